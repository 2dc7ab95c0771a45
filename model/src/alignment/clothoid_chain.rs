use super::{Law, PlanSegment, PlanShape, Pose, angle_between};
use crate::quadrature::{SECANT_STEP, integrate, secant};
use crate::{DVec2, MICROMETRE};

/// A range is halved at most this many times.
const MAX_DEPTH: u32 = 10;

/// A piece is compared with its curve at the points that cut it into this many parts.
const CHECKS: u32 = 8;

/// A point lies within the tolerance of its piece, so its foot is found in very few steps.
const FOOT_STEPS: usize = 3;

/// A piece turns by less than a full circle, and each panel is good for a radian or two.
const PANELS: usize = 4;

/// Lines, arcs and clothoids that follow `curve` from parameter `from` to `to` within `tolerance`.
///
/// Returns each piece with the parameter at which it starts, and the largest deviation. The pieces
/// meet without gap or kink. Clothoids are used because every format and design tool has them, and
/// few are needed.
pub fn clothoid_chain(
    curve: &dyn Fn(f64) -> Pose,
    from: f64,
    to: f64,
    tolerance: f64,
) -> (Vec<(f64, PlanSegment)>, f64) {
    let mut pieces = Vec::new();
    let mut worst = 0.0_f64;
    let mut open = vec![(from, to, 0)];
    while let Some((from, to, depth)) = open.pop() {
        let piece = through(curve(from), curve(to));
        let off_at = |share: f64| sideways(&piece, share, curve(from + (to - from) * share).point);
        let deviation = match piece.validate() {
            Ok(()) => (1..CHECKS)
                .map(|step| off_at(f64::from(step) / f64::from(CHECKS)))
                .fold(0.0, f64::max),
            Err(_) => f64::INFINITY,
        };
        if deviation > tolerance && depth < MAX_DEPTH {
            let middle = (from + to) / 2.0;
            open.extend([(middle, to, depth + 1), (from, middle, depth + 1)]);
        } else {
            worst = worst.max(deviation);
            pieces.push((from, piece));
        }
    }
    (pieces, worst)
}

/// The distance from `point` to `piece`, near fraction `share` of its length.
fn sideways(piece: &PlanSegment, share: f64, point: DVec2) -> f64 {
    let mut along = share * piece.length;
    for _ in 0..FOOT_STEPS {
        let pose = piece.pose_at(along);
        along = (along + (point - pose.point).dot(pose.tangent())).clamp(0.0, piece.length);
    }
    piece.pose_at(along).point.distance(point)
}

/// The one clothoid that has both poses' points and directions.
///
/// This is G1 Hermite interpolation as Bertolazzi and Frego reduce it to one unknown ("G1 fitting
/// with clothoids", 2015). Measured from the chord, the direction at share u is `first + (turn −
/// bend)·u + bend·u²`, and `bend` must bring the end back onto the chord.
fn through(from: Pose, to: Pose) -> PlanSegment {
    let chord = to.point - from.point;
    let first = angle_between(chord.to_angle(), from.direction);
    let last = angle_between(chord.to_angle(), to.direction);
    let turn = last - first;
    let unit_end = |bend: f64| {
        integrate(0.0, 1.0, PANELS, |u| {
            DVec2::from_angle(first + (turn - bend) * u + bend * u * u)
        })
    };
    // A bend that moves the curve by under a micrometre is rounding noise on a line or an arc.
    let without_noise = |angle: f64| {
        if (angle * chord.length()).abs() < MICROMETRE {
            0.0
        } else {
            angle
        }
    };

    // For small angles this is the solution.
    let guess = 3.0 * (first + last);
    let bend = without_noise(secant(guess, guess + SECANT_STEP, |bend| unit_end(bend).y));
    let length = chord.length() / unit_end(bend).x;
    let radii = [turn - bend, turn + bend].map(|angle| length / without_noise(angle));
    PlanSegment::new(
        PlanShape::Spiral(Law::Linear),
        from.point,
        from.direction,
        length,
        radii,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_arc_stays_one_arc() {
        let arc = PlanSegment::new(
            PlanShape::Arc,
            DVec2::new(2.6e6, 1.2e6),
            1.0,
            300.0,
            [-500.0; 2],
        );
        let (pieces, _) = clothoid_chain(&|along| arc.pose_at(along), 0.0, 300.0, 1e-4);
        assert_eq!((pieces.len(), pieces[0].1.shape), (1, PlanShape::Arc));
        assert!((pieces[0].1.start_radius + 500.0).abs() < 1e-6);
    }

    #[test]
    fn a_sine_curve_is_followed_within_tolerance() {
        let sine = PlanSegment::new(
            PlanShape::Spiral(Law::Sine),
            DVec2::ZERO,
            0.0,
            200.0,
            [0.0, 400.0],
        );
        let (pieces, _) = clothoid_chain(&|along| sine.pose_at(along), 0.0, 200.0, 1e-4);
        assert!(pieces.len() <= 16);
        for (start, piece) in pieces {
            assert!(
                piece
                    .pose_at(piece.length * 0.4)
                    .point
                    .distance(sine.pose_at(start + piece.length * 0.4).point)
                    < 1.1e-4
            );
        }
    }
}
