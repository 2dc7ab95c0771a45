use super::Distance;
use super::layout::Span;
use crate::quadrature::{SECANT_STEP, integrate, secant};
use crate::{DVec2, Details, InvalidGeometry};

/// No gradient may be steeper than this: a shaft rather than a slope.
const MAX_GRADIENT: f64 = 1e9;

/// Gradients that differ by less than this are one number, rounded in two ways.
const SAME_GRADIENT: f64 = 1e-13;

/// A plain clothoid that misses its end by less than this many metres is what the file means.
const ROUNDED_HEIGHT: f64 = 1e-5;

/// A start share outside this range would make the clothoid an S, and comes from a wrong height.
const PLAUSIBLE_SHARES: std::ops::RangeInclusive<f64> = -2.0..=3.0;

/// A place on a profile.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Level {
    /// The height.
    pub height: f64,
    /// Rise over distance in plan.
    pub gradient: f64,
}

/// The kind of curve of a profile segment.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum ProfileShape {
    /// A constant gradient.
    Gradient,
    /// The gradient changes evenly with distance. An unsymmetrical parabola is two of these.
    Parabola,
    /// A true circle.
    Circle,
    /// Curvature changes evenly along the slope.
    Clothoid {
        /// The start curvature over the sum of both: 0 leaves a constant gradient, and 1 runs into
        /// one.
        start_share: f64,
    },
}

impl ProfileShape {
    /// The engineer's name for the shape, in lower case.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Gradient => "gradient",
            Self::Parabola => "parabola",
            Self::Circle => "circle",
            Self::Clothoid { .. } => "clothoid",
        }
    }
}

/// One element of a profile. Its radius follows from the gradients, so no sign convention can spoil
/// it.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ProfileSegment {
    /// Id, name and properties.
    pub details: Details,
    /// The kind of curve.
    pub shape: ProfileShape,
    /// Where it starts.
    pub start: Distance,
    /// The length in plan.
    pub length: f64,
    /// The height at the start.
    pub height: f64,
    /// The gradient at the start.
    pub start_gradient: f64,
    /// The gradient at the end.
    pub end_gradient: f64,
}

impl ProfileSegment {
    /// A segment of any shape. A curve between equal gradients is a constant gradient.
    pub fn new(
        shape: ProfileShape,
        start: Distance,
        length: f64,
        height: f64,
        gradients: [f64; 2],
    ) -> Self {
        let [start_gradient, last] = gradients;
        let (shape, end_gradient) =
            if shape == ProfileShape::Gradient || (last - start_gradient).abs() < SAME_GRADIENT {
                (ProfileShape::Gradient, start_gradient)
            } else {
                (shape, last)
            };
        Self {
            details: Details::default(),
            shape,
            start,
            length,
            height,
            start_gradient,
            end_gradient,
        }
    }

    /// A constant gradient.
    pub fn gradient(start: Distance, length: f64, height: f64, gradient: f64) -> Self {
        Self::new(ProfileShape::Gradient, start, length, height, [gradient; 2])
    }

    /// The same segment with these details.
    #[must_use]
    pub fn with_details(self, details: Details) -> Self {
        Self { details, ..self }
    }

    /// Where it ends.
    pub fn end(&self) -> Distance {
        self.start + self.length
    }

    /// The level at the end.
    pub fn end_level(&self) -> Level {
        self.level_at(self.length)
    }

    /// The radius of a circle, or of a parabola at its vertex. It is positive in a sag.
    pub fn radius(&self) -> Option<f64> {
        match self.shape {
            ProfileShape::Parabola => Some(self.length / (self.end_gradient - self.start_gradient)),
            ProfileShape::Circle => {
                Some(self.length / (sine(self.end_gradient) - sine(self.start_gradient)))
            }
            _ => None,
        }
    }

    /// The curvature at the start and at the end, positive in a sag.
    pub fn curvatures(&self) -> [f64; 2] {
        let ProfileShape::Clothoid { start_share } = self.shape else {
            return [self.radius().map_or(0.0, f64::recip); 2];
        };
        let sum =
            2.0 * (self.end_gradient.atan() - self.start_gradient.atan()) / self.slope_length();
        [sum * start_share, sum * (1.0 - start_share)]
    }

    /// The length along the slope.
    pub fn slope_length(&self) -> f64 {
        match self.shape {
            ProfileShape::Clothoid { start_share } => {
                self.length / self.unit_clothoid(start_share, 1.0).x
            }
            _ => integrate(0.0, self.length, 2, |along| {
                self.level_at(along).gradient.hypot(1.0)
            }),
        }
    }

    /// The level at `along` metres in plan from the segment's start.
    pub fn level_at(&self, along: f64) -> Level {
        let first = self.start_gradient;
        let last = self.end_gradient;
        let x = if self.length > 0.0 {
            along / self.length
        } else {
            0.0
        };
        let (rise, gradient) = match self.shape {
            ProfileShape::Gradient => (first * along, first),
            ProfileShape::Parabola => (
                along * (first + (last - first) * x / 2.0),
                first + (last - first) * x,
            ),
            ProfileShape::Circle => {
                // The sine of the slope angle is linear in distance, and the chord has the mean
                // angle.
                let angle = (sine(first) + (sine(last) - sine(first)) * x).asin();
                (along * ((first.atan() + angle) / 2.0).tan(), angle.tan())
            }
            ProfileShape::Clothoid { start_share } => {
                // The clothoid's parameter runs along the slope, so the one above `along` is solved
                // for.
                let run = self.unit_clothoid(start_share, 1.0).x;
                let u = secant(x, x + SECANT_STEP, |u| {
                    self.unit_clothoid(start_share, u).x - x * run
                });
                (
                    self.unit_clothoid(start_share, u).y * self.length / run,
                    self.clothoid_angle(start_share, u).tan(),
                )
            }
        };
        Level {
            height: self.height + rise,
            gradient,
        }
    }

    /// The slope angle at fraction `u` of the slope length: the integral of a linear curvature.
    fn clothoid_angle(&self, start_share: f64, u: f64) -> f64 {
        let first = self.start_gradient.atan();
        let last = self.end_gradient.atan();
        first + (last - first) * u * (2.0 * start_share + (1.0 - 2.0 * start_share) * u)
    }

    /// The point at fraction `u` of a clothoid of slope length 1 between this segment's gradients.
    fn unit_clothoid(&self, start_share: f64, u: f64) -> DVec2 {
        integrate(0.0, u, 1, |u| {
            DVec2::from_angle(self.clothoid_angle(start_share, u))
        })
    }

    /// The vertical clothoid between this segment's gradients that ends at `height`.
    ///
    /// Length and gradients leave a clothoid one degree of freedom, which the end height settles.
    #[must_use]
    pub fn clothoid_ending_at(&self, height: f64) -> Self {
        let with = |start_share| Self {
            shape: ProfileShape::Clothoid { start_share },
            ..self.clone()
        };
        let miss = |share| with(share).end_level().height - height;
        let plain = if miss(0.0).abs() <= miss(1.0).abs() {
            0.0
        } else {
            1.0
        };
        let solved = secant(0.0, 1.0, miss);
        with(
            if miss(plain).abs() < ROUNDED_HEIGHT || !PLAUSIBLE_SHARES.contains(&solved) {
                plain
            } else {
                solved
            },
        )
    }

    /// The part between two lengths along the segment.
    #[must_use]
    pub fn part(&self, from: f64, to: f64) -> Self {
        let first = self.level_at(from);
        let last = self.level_at(to);
        let part = Self::new(
            self.shape,
            self.start + from,
            to - from,
            first.height,
            [first.gradient, last.gradient],
        );
        let part = part.with_details(self.details.clone());
        if matches!(part.shape, ProfileShape::Clothoid { .. }) {
            part.clothoid_ending_at(last.height)
        } else {
            part
        }
    }

    /// Two parabolas that run from one level to another with no kink. They follow any smooth
    /// profile closely.
    pub fn parabola_pair(start: Distance, length: f64, from: Level, to: Level) -> [Self; 2] {
        let half = length / 2.0;
        let middle = 2.0 * (to.height - from.height) / length - (from.gradient + to.gradient) / 2.0;
        let first = Self::new(
            ProfileShape::Parabola,
            start,
            half,
            from.height,
            [from.gradient, middle],
        );
        let second = Self::new(
            ProfileShape::Parabola,
            start + half,
            half,
            first.end_level().height,
            [middle, to.gradient],
        );
        [first, second]
    }

    /// Checks that the parameters describe a real curve.
    pub fn validate(&self) -> Result<(), InvalidGeometry> {
        InvalidGeometry::bounded("a distance", self.start.0)?;
        InvalidGeometry::length(self.length)?;
        InvalidGeometry::bounded("a height", self.height)?;
        for gradient in [self.start_gradient, self.end_gradient] {
            InvalidGeometry::require(gradient.abs() <= MAX_GRADIENT, "a gradient", gradient)?;
        }
        InvalidGeometry::bounded("an end height", self.end_level().height)
    }
}

impl Span for ProfileSegment {
    fn start(&self) -> Distance {
        self.start
    }

    fn length(&self) -> f64 {
        self.length
    }
}

fn sine(gradient: f64) -> f64 {
    gradient / gradient.hypot(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(shape: ProfileShape, gradients: [f64; 2]) -> ProfileSegment {
        ProfileSegment::new(shape, Distance(0.0), 60.0, 10.0, gradients)
    }

    #[test]
    fn a_circle_follows_pythagoras() {
        let sag = curve(ProfileShape::Circle, [0.0, 0.75]);
        assert!((sag.radius().unwrap() - 100.0).abs() < 1e-12);
        assert!((sag.level_at(28.0).height - 14.0).abs() < 1e-12);
        assert!((sag.end_level().height - 30.0).abs() < 1e-12);
    }

    #[test]
    fn a_crest_has_a_negative_radius() {
        assert_eq!(
            curve(ProfileShape::Parabola, [0.01, -0.01]).radius(),
            Some(-3000.0)
        );
    }

    #[test]
    fn a_flat_clothoid_rises_a_third_of_its_end_gradient() {
        let clothoid = curve(ProfileShape::Clothoid { start_share: 0.0 }, [0.0, 0.003]);
        assert!((clothoid.end_level().height - 10.06).abs() < 1e-6);
        assert_eq!(
            clothoid.clothoid_ending_at(10.12).shape,
            ProfileShape::Clothoid { start_share: 1.0 }
        );
    }

    #[test]
    fn a_part_lies_on_the_whole() {
        for shape in [
            ProfileShape::Parabola,
            ProfileShape::Circle,
            ProfileShape::Clothoid { start_share: 1.0 },
        ] {
            let whole = curve(shape, [-0.02, 0.04]);
            assert!(
                (whole.part(10.0, 50.0).level_at(15.0).height - whole.level_at(25.0).height).abs()
                    < 1e-9
            );
        }
    }
}
