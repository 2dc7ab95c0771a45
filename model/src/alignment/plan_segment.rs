use std::f64::consts::{PI, TAU};

use super::{Law, Parabola};
use crate::quadrature::integrate_past;
use crate::{DVec2, Details, InvalidGeometry, MILLIMETRE};

/// No segment may turn further than this many radians. It bounds the work of one evaluation.
const MAX_TURN: f64 = 200.0;

/// The largest value of 420·ξ²(1 − ξ)²(1 − 2ξ), the Viennese law's second derivative, rounded up.
const MAX_SWAY: f64 = 7.6;

/// A place on a plan curve.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Pose {
    /// The position.
    pub point: DVec2,
    /// Anticlockwise from the x axis.
    pub direction: f64,
    /// Positive in a left turn.
    pub curvature: f64,
}

impl Pose {
    /// The unit vector along the curve.
    pub fn tangent(&self) -> DVec2 {
        DVec2::from_angle(self.direction)
    }
}

/// The turn from direction `from` to direction `to`, between −π and π.
pub fn angle_between(from: f64, to: f64) -> f64 {
    let turn = to - from;
    if turn.abs() <= PI {
        turn
    } else {
        (turn + PI).rem_euclid(TAU) - PI
    }
}

/// How a vehicle rolls through a Viennese bend. The track swings out so that the centre of gravity
/// follows the law.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Roll {
    /// The height of the centre of gravity above the track.
    pub gravity_height: f64,
    /// The change over the segment of (right cant − left cant) / rail head distance.
    pub tilt_change: f64,
}

/// The kind of curve of a plan segment.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum PlanShape {
    /// A straight.
    Line,
    /// A circular arc.
    Arc,
    /// Curvature follows the law along the arc: clothoid, Bloss, Helmert, cosine or sine.
    Spiral(Law),
    /// A Viennese bend.
    Viennese(Roll),
    /// The second derivative follows a law along the tangent: the cubic parabola and its kin.
    Parabola(Parabola),
}

impl PlanShape {
    /// The transition of `law` along the arc. A Viennese bend starts without roll.
    pub fn spiral(law: Law) -> Self {
        if law == Law::Viennese {
            Self::Viennese(Roll::default())
        } else {
            Self::Spiral(law)
        }
    }

    /// The transition's law. Lines and arcs have none.
    pub fn law(&self) -> Option<Law> {
        match self {
            Self::Line | Self::Arc => None,
            Self::Spiral(law) | Self::Parabola(Parabola { law, .. }) => Some(*law),
            Self::Viennese(_) => Some(Law::Viennese),
        }
    }

    /// The engineer's name for the shape, in lower case.
    pub fn name(&self) -> &'static str {
        match (self, self.law()) {
            (Self::Line, _) => "line",
            (_, None) => "arc",
            (Self::Parabola(_), Some(Law::Linear)) => "cubic",
            (_, Some(Law::Linear)) => "clothoid",
            (_, Some(law)) => law.name(),
        }
    }
}

/// One element of a plan, anchored at its own start so that rounding never adds up.
///
/// ```
/// use chainage_model::*;
///
/// // 120 m of clothoid, from a straight into a left-hand radius of 900 m. It turns by L/2R.
/// let clothoid = PlanShape::Spiral(Law::Linear);
/// let transition = PlanSegment::new(clothoid, DVec2::ZERO, 0.0, 120.0, [0.0, 900.0]);
/// assert!((transition.end().direction - 120.0 / 1800.0).abs() < 1e-15);
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct PlanSegment {
    /// Id, name and properties.
    pub details: Details,
    /// The kind of curve.
    pub shape: PlanShape,
    /// The start point.
    pub start: DVec2,
    /// The direction at the start, anticlockwise from the x axis.
    pub direction: f64,
    /// The length along the curve.
    pub length: f64,
    /// Positive in a left turn, and infinite where straight.
    #[cfg_attr(feature = "serde", serde(with = "crate::stored::radius"))]
    pub start_radius: f64,
    /// As `start_radius`, at the end.
    #[cfg_attr(feature = "serde", serde(with = "crate::stored::radius"))]
    pub end_radius: f64,
}

impl PlanSegment {
    /// A segment of any shape. A radius of zero is straight, and a transition between equal radii
    /// is an arc or line.
    pub fn new(
        shape: PlanShape,
        start: DVec2,
        direction: f64,
        length: f64,
        radii: [f64; 2],
    ) -> Self {
        let [first, last] = radii.map(|r| {
            if r == 0.0 || r.is_infinite() {
                f64::INFINITY
            } else {
                r
            }
        });
        let (start_radius, end_radius) = match shape {
            PlanShape::Line => (f64::INFINITY, f64::INFINITY),
            PlanShape::Arc => (first, first),
            _ => (first, last),
        };
        let shape = match shape {
            // A Viennese bend on one radius still swings out if the cant changes.
            PlanShape::Viennese(roll) if roll.gravity_height * roll.tilt_change != 0.0 => shape,
            _ if start_radius != end_radius => shape,
            _ if start_radius.is_infinite() => PlanShape::Line,
            _ => PlanShape::Arc,
        };
        Self {
            details: Details::default(),
            shape,
            start,
            direction,
            length,
            start_radius,
            end_radius,
        }
    }

    /// The straight from `start` to `end`.
    pub fn line(start: DVec2, end: DVec2) -> Self {
        Self::new(
            PlanShape::Line,
            start,
            (end - start).to_angle(),
            start.distance(end),
            [0.0; 2],
        )
    }

    /// The same segment with these details.
    #[must_use]
    pub fn with_details(self, details: Details) -> Self {
        Self { details, ..self }
    }

    /// The nominal curvature at the start and at the end.
    pub fn curvatures(&self) -> [f64; 2] {
        [1.0 / self.start_radius, 1.0 / self.end_radius]
    }

    /// The pose at `along` metres from the segment's start.
    ///
    /// The direction is a closed form, and the position is its integral by Gauss-Legendre
    /// quadrature, good to rounding error.
    pub fn pose_at(&self, along: f64) -> Pose {
        let local = self.local_pose(along);
        Pose {
            point: self.start + DVec2::from_angle(self.direction).rotate(local.point),
            direction: self.direction + local.direction,
            curvature: local.curvature,
        }
    }

    /// The pose at the end.
    pub fn end(&self) -> Pose {
        self.pose_at(self.length)
    }

    /// The pose in a frame with the start at the origin, heading along x.
    fn local_pose(&self, along: f64) -> Pose {
        let has_length = self.length > 0.0;
        match (self.shape, self.shape.law()) {
            (PlanShape::Parabola(parabola), _) if has_length => {
                parabola.pose_at(self.curvatures(), self.length, along)
            }
            (_, Some(law)) if has_length => self.spiral_pose(law, along),
            _ => self.arc_pose(along),
        }
    }

    /// The chord of an arc points halfway between its end directions. In this form a huge radius
    /// loses no digits.
    fn arc_pose(&self, along: f64) -> Pose {
        let [curvature, _] = self.curvatures();
        let half_turn = curvature * along / 2.0;
        let chord = if half_turn == 0.0 {
            along
        } else {
            along * half_turn.sin() / half_turn
        };
        Pose {
            point: DVec2::from_angle(half_turn) * chord,
            direction: 2.0 * half_turn,
            curvature,
        }
    }

    /// The curvature is κ₁ + (κ₂ − κ₁)·f(ξ). A Viennese bend takes off h·Δψ·f″(ξ)/L² for its roll,
    /// as IFC 4.3 defines it.
    fn spiral_pose(&self, law: Law, along: f64) -> Pose {
        let [first, last] = self.curvatures();
        let length = self.length;
        let swing = self.swing();
        let turn = |s: f64| {
            let x = s / length;
            first * s + (last - first) * length * law.integral(x)
                - swing / length * Law::Viennese.slope(x)
        };
        // One panel of the quadrature for each radian of turn.
        let panels = (self.max_curvature() * length).clamp(1.0, MAX_TURN).ceil() as usize;
        let x = along / length;
        let sway = 420.0 * swing / (length * length) * (x * (1.0 - x)).powi(2) * (1.0 - 2.0 * x);
        Pose {
            point: integrate_past(law.corner(length), along, panels, |s| {
                DVec2::from_angle(turn(s))
            }),
            direction: turn(along),
            curvature: first + (last - first) * law.value(x) - sway,
        }
    }

    /// How far a Viennese bend's roll moves the track to the right, from start to end.
    pub fn swing(&self) -> f64 {
        match self.shape {
            PlanShape::Viennese(roll) => roll.gravity_height * roll.tilt_change,
            _ => 0.0,
        }
    }

    /// An upper bound of the absolute curvature.
    pub fn max_curvature(&self) -> f64 {
        let [first, last] = self.curvatures();
        let nominal = first.abs().max(last.abs());
        match self.shape {
            PlanShape::Parabola(parabola) => nominal * parabola.gain,
            PlanShape::Viennese(_) if self.length > 0.0 => {
                nominal + MAX_SWAY * self.swing().abs() / self.length.powi(2)
            }
            _ => nominal,
        }
    }

    /// Checks that the parameters describe a real curve.
    pub fn validate(&self) -> Result<(), InvalidGeometry> {
        InvalidGeometry::bounded("an easting", self.start.x)?;
        InvalidGeometry::bounded("a northing", self.start.y)?;
        InvalidGeometry::bounded("a direction", self.direction)?;
        InvalidGeometry::length(self.length)?;
        for radius in [self.start_radius, self.end_radius] {
            InvalidGeometry::require(radius.abs() >= MILLIMETRE, "a radius", radius)?;
        }
        if let PlanShape::Parabola(parabola) = self.shape {
            parabola.validate(self.length)?;
        }
        InvalidGeometry::bounded("a swing", self.swing())?;
        let turn = self.max_curvature() * self.length;
        InvalidGeometry::require(turn <= MAX_TURN, "a turn in radians", turn)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clothoid_matches_the_fresnel_integrals() {
        // C(1) and S(1), from Abramowitz and Stegun, table 7.7.
        let clothoid = PlanSegment::new(
            PlanShape::Spiral(Law::Linear),
            DVec2::ZERO,
            0.0,
            1.0,
            [0.0, 1.0 / PI],
        );
        assert!(clothoid.end().point.abs_diff_eq(
            DVec2::new(0.779_893_400_376_823, 0.438_259_147_390_355),
            1e-14
        ));
    }

    #[test]
    fn a_negative_radius_turns_right() {
        let arc = PlanSegment::new(PlanShape::Arc, DVec2::ZERO, 0.0, 50.0 * PI, [-100.0; 2]);
        assert!(
            arc.end()
                .point
                .abs_diff_eq(DVec2::new(100.0, -100.0), 1e-12)
        );
    }

    #[test]
    fn a_spiral_with_equal_radii_is_an_arc() {
        let shape = |radius| {
            PlanSegment::new(
                PlanShape::Spiral(Law::Bloss),
                DVec2::ZERO,
                0.0,
                9.0,
                [radius; 2],
            )
            .shape
        };
        assert_eq!(
            (shape(300.0), shape(0.0)),
            (PlanShape::Arc, PlanShape::Line)
        );
    }

    #[test]
    fn a_viennese_bend_on_a_straight_moves_aside_by_its_swing() {
        let roll = Roll {
            gravity_height: 1.8,
            tilt_change: 0.1,
        };
        let bend = PlanSegment::new(PlanShape::Viennese(roll), DVec2::ZERO, 0.0, 100.0, [0.0; 2]);
        assert!((bend.end().point.y + 0.18).abs() < 1e-6);
        let turn_rate = (bend.pose_at(30.001).direction - bend.pose_at(29.999).direction) / 0.002;
        assert!((turn_rate - bend.pose_at(30.0).curvature).abs() < 1e-11);
    }

    #[test]
    fn impossible_parameters_are_refused() {
        for (length, radius) in [
            (1e300, 0.0),
            (-1.0, 0.0),
            (10.0, 1e-300),
            (f64::NAN, 0.0),
            (10.0, f64::NAN),
            (1e6, 1.0),
        ] {
            assert!(
                PlanSegment::new(PlanShape::Arc, DVec2::ZERO, 0.0, length, [radius; 2])
                    .validate()
                    .is_err()
            );
        }
    }
}
