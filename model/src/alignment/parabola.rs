use super::{Law, Pose};
use crate::quadrature::integrate_past;
use crate::{DVec2, InvalidGeometry};

/// Every known form has a gain, and a ratio of ramp to arc length, within a few per cent of 1.
const PLAUSIBLE_FACTORS: std::ops::RangeInclusive<f64> = 0.5..=2.0;

/// Newton's method starts within a per cent of the abscissa, and needs about three of these.
const MAX_NEWTON_STEPS: usize = 20;

/// After a step of this many metres, the next would be rounding error.
const CONVERGED: f64 = 1e-10;

/// A transition set out as offsets y from the tangent x, with y″ = `gain` · f(x / `ramp_length`) /
/// R.
///
/// With the linear law this is the cubic parabola, y = x³/6RL. With the others it is the form that
/// some railways use in place of the true spiral. x runs from the flatter end, whichever way the
/// track runs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Parabola {
    /// The law that y″ follows.
    pub law: Law,
    /// The distance along the tangent over which the law runs from 0 to 1.
    pub ramp_length: f64,
    /// The factor by which some national forms steepen the curve; otherwise 1.
    pub gain: f64,
}

impl Parabola {
    /// The cubic parabola y = x³/6RL.
    pub fn cubic(length: f64) -> Self {
        Self {
            law: Law::Linear,
            ramp_length: length,
            gain: 1.0,
        }
    }

    pub(super) fn validate(&self, length: f64) -> Result<(), InvalidGeometry> {
        let plausible = length == 0.0 || PLAUSIBLE_FACTORS.contains(&(self.ramp_length / length));
        InvalidGeometry::require(plausible, "a ramp length", self.ramp_length)?;
        InvalidGeometry::require(PLAUSIBLE_FACTORS.contains(&self.gain), "a gain", self.gain)
    }

    /// For a cubic between two arcs: the x of its flatter end, from the point where its curvature
    /// is zero.
    ///
    /// It is zero where that point is too far off for the curve to be a part of one parabola.
    pub fn flat_end_abscissa(&self, curvatures: [f64; 2]) -> f64 {
        let [flat, sharp] = flat_end_first(curvatures);
        let abscissa = self.ramp_length * flat / (sharp - flat);
        if self.law == Law::Linear && (flat * abscissa).abs() < 1.0 {
            abscissa
        } else {
            0.0
        }
    }

    /// The length along the tangent of a curve with these nominal curvatures and this arc length.
    pub fn tangent_length(&self, curvatures: [f64; 2], length: f64) -> f64 {
        self.graph(curvatures).abscissa_at(length)
    }

    /// The arc length of the curve over `tangent_length` of its tangent.
    pub fn arc_length(&self, curvatures: [f64; 2], tangent_length: f64) -> f64 {
        self.graph(curvatures).arc_length(tangent_length)
    }

    /// The pose at `along`, with the start at the origin, heading along x.
    pub(super) fn pose_at(&self, curvatures: [f64; 2], length: f64, along: f64) -> Pose {
        let graph = self.graph(curvatures);
        let reversed = curvatures[0].abs() > curvatures[1].abs();
        let (start, here) = if reversed {
            (graph.pose_at(length), graph.pose_at(length - along))
        } else {
            (graph.pose_at(0.0), graph.pose_at(along))
        };
        let point = DVec2::from_angle(-start.direction).rotate(here.point - start.point);
        let turn = here.direction - start.direction;
        // Run backwards, the graph bends the other way, so it is mirrored too.
        let (point, direction) = if reversed {
            (DVec2::new(-point.x, point.y), -turn)
        } else {
            (point, turn)
        };
        Pose {
            point,
            direction,
            curvature: here.curvature,
        }
    }

    fn graph(&self, curvatures: [f64; 2]) -> Graph {
        let [flat, sharp] = flat_end_first(curvatures).map(|curvature| curvature * self.gain);
        let start_slope = flat * self.flat_end_abscissa(curvatures) / 2.0;
        Graph {
            law: self.law,
            ramp: self.ramp_length,
            flat,
            change: sharp - flat,
            start_slope,
        }
    }
}

fn flat_end_first([first, last]: [f64; 2]) -> [f64; 2] {
    if first.abs() > last.abs() {
        [last, first]
    } else {
        [first, last]
    }
}

/// y as a function of x, from the flatter end.
struct Graph {
    law: Law,
    ramp: f64,
    flat: f64,
    change: f64,
    start_slope: f64,
}

impl Graph {
    fn slope(&self, x: f64) -> f64 {
        self.start_slope
            + self.flat * x
            + self.change * self.ramp * self.law.integral(x / self.ramp)
    }

    fn arc_length(&self, x: f64) -> f64 {
        integrate_past(self.law.corner(self.ramp), x, 1, |x| {
            (1.0 + self.slope(x).powi(2)).sqrt()
        })
    }

    /// The x at which the curve has this length, by Newton's method with ds/dx = √(1 + y′²).
    fn abscissa_at(&self, arc_length: f64) -> f64 {
        let mut x = arc_length;
        for _ in 0..MAX_NEWTON_STEPS {
            let step = (self.arc_length(x) - arc_length) / self.slope(x).hypot(1.0);
            x -= step;
            if step.abs() < CONVERGED {
                break;
            }
        }
        x
    }

    fn pose_at(&self, arc_length: f64) -> Pose {
        let x = self.abscissa_at(arc_length);
        let slope = self.slope(x);
        Pose {
            point: DVec2::new(
                x,
                integrate_past(self.law.corner(self.ramp), x, 1, |x| self.slope(x)),
            ),
            direction: slope.atan(),
            curvature: (self.flat + self.change * self.law.value(x / self.ramp))
                / slope.hypot(1.0).powi(3),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cubic_is_x_cubed_over_6rl() {
        for along in [10.0, 55.0, 100.0] {
            let point = Parabola::cubic(100.0)
                .pose_at([0.0, 1.0 / 300.0], 100.0, along)
                .point;
            assert!((point.y - point.x.powi(3) / 180_000.0).abs() < 1e-12);
            // The first terms of the series for the arc length.
            let x = point.x;
            let slope = point.x.powi(2) / 60_000.0;
            assert!((x * (1.0 + slope.powi(2) / 10.0 - slope.powi(4) / 72.0) - along).abs() < 2e-5);
        }
    }

    #[test]
    fn leaving_a_curve_mirrors_entering_it() {
        let cubic = Parabola::cubic(100.0);
        let entering = cubic.pose_at([0.0, 1.0 / 300.0], 100.0, 100.0);
        let leaving = cubic.pose_at([1.0 / 300.0, 0.0], 100.0, 100.0);
        assert!((entering.direction - leaving.direction).abs() < 1e-14);
        assert!(
            (entering.point.to_angle() + leaving.point.to_angle() - entering.direction).abs()
                < 1e-14
        );
    }
}
