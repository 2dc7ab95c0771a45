//! One name covers several national forms of a transition. The stated end tells which one a file
//! means.

use super::{Law, Parabola, PlanSegment, PlanShape, angle_between};
use crate::{DVec2, MILLIMETRE};

/// A cubic has no single true form, so even this small a misfit decides.
const CUBIC_NOISE: f64 = 0.02 * MILLIMETRE;

/// A spiral is taken at its word if coordinates rounded to the millimetre explain its misfit.
const SPIRAL_NOISE: f64 = 1.5 * MILLIMETRE;

/// A variant must fit this many times better than the plain form.
const CLEARLY_BETTER: f64 = 3.0;

/// A variant that still misses by this much fits better only by chance.
const MAX_MISFIT: f64 = 5.0 * MILLIMETRE;

/// The gain and the ramp length depend on each other, and are found by fixed-point iteration.
const ITERATIONS: usize = 40;

/// The factor by which a national form steepens the cubic parabola, y = gain·x³/6RX.
#[derive(Clone, Copy)]
enum Gain {
    None,
    Czech,
    NewSouthWales,
}

impl Gain {
    /// The gain for `turn`, which is X/2R, from the gain found so far.
    fn next(self, turn: f64, so_far: f64) -> f64 {
        match self {
            Self::None => 1.0,
            Self::Czech => 1.0 / (1.0 - turn * turn).sqrt(),
            Self::NewSouthWales => (so_far * turn).hypot(1.0).powi(3),
        }
    }
}

/// What a source says about the end of a segment.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StatedEnd {
    /// The end point.
    pub point: DVec2,
    /// The direction at the end, if it is known.
    pub direction: Option<f64>,
    /// Whether the segment's start direction is known. If not, only the length of the chord can be
    /// compared.
    pub start_direction_known: bool,
}

impl StatedEnd {
    /// How far `segment` is from ending so, in metres.
    pub fn misfit(&self, segment: &PlanSegment) -> f64 {
        let end = segment.end();
        if !self.start_direction_known {
            return (segment.start.distance(end.point) - segment.start.distance(self.point)).abs();
        }
        let kink = self.direction.map_or(0.0, |direction| {
            angle_between(end.direction, direction).abs()
        });
        // A wrong end direction bows the curve by about a seventh of the angle times the length.
        end.point
            .distance(self.point)
            .max(kink * segment.length / 7.0)
    }
}

impl PlanSegment {
    /// The known form of this transition that ends as stated, if it is clearly better than this
    /// one.
    ///
    /// The forms are the true spiral and the [`Parabola`], with the length taken along the arc or
    /// along the tangent, and for the cubic with the Czech and the New South Wales factors.
    pub fn variant_ending_at(&self, stated: &StatedEnd) -> Option<PlanSegment> {
        let law = self.shape.law()?;
        let misfit = stated.misfit(self);
        let noise = match self.shape {
            PlanShape::Parabola(_) => CUBIC_NOISE,
            _ => SPIRAL_NOISE,
        };
        if misfit <= noise || self.validate().is_err() {
            return None;
        }

        let variants = self
            .variants(law)
            .into_iter()
            .filter(|variant| variant.validate().is_ok());
        let (best, variant) = variants
            .map(|variant| (stated.misfit(&variant), variant))
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        (best < misfit / CLEARLY_BETTER && best < MAX_MISFIT).then_some(variant)
    }

    fn variants(&self, law: Law) -> Vec<PlanSegment> {
        let with = |shape, length| PlanSegment {
            shape,
            length,
            ..self.clone()
        };
        let plain = Parabola {
            law,
            ramp_length: self.length,
            gain: 1.0,
        };
        let mut variants = vec![
            with(PlanShape::spiral(law), self.length),
            with(PlanShape::Parabola(plain), self.length),
        ];

        let gains: &[Gain] = match law {
            Law::Linear => &[Gain::None, Gain::Czech, Gain::NewSouthWales],
            _ => &[Gain::None],
        };
        let curvatures = self.curvatures();
        let sharpest = curvatures[0].abs().max(curvatures[1].abs());
        for gain in gains {
            for length_is_tangent in [false, true] {
                let mut parabola = plain;
                for _ in 0..ITERATIONS {
                    parabola.gain = gain.next(sharpest * parabola.ramp_length / 2.0, parabola.gain);
                    if !length_is_tangent {
                        parabola.ramp_length = parabola.tangent_length(curvatures, self.length);
                    }
                }
                let length = if length_is_tangent {
                    parabola.arc_length(curvatures, self.length)
                } else {
                    self.length
                };
                variants.push(with(PlanShape::Parabola(parabola), length));
            }
        }
        variants
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ending_at(x: f64, y: f64) -> StatedEnd {
        StatedEnd {
            point: DVec2::new(x, y),
            direction: None,
            start_direction_known: true,
        }
    }

    #[test]
    fn a_cubic_whose_length_is_its_tangent_is_recognised() {
        let cubic = PlanSegment::new(
            PlanShape::Parabola(Parabola::cubic(100.0)),
            DVec2::ZERO,
            0.0,
            100.0,
            [0.0, 300.0],
        );
        let stated = ending_at(100.0, 100.0 * 100.0 / 1800.0);
        let variant = cubic.variant_ending_at(&stated).unwrap();
        assert!(stated.misfit(&variant) < 1e-9 && variant.length > 100.27);
    }

    #[test]
    fn the_japanese_half_wave_is_recognised() {
        let cosine = PlanSegment::new(
            PlanShape::Spiral(Law::Cosine),
            DVec2::ZERO,
            0.0,
            120.0,
            [0.0, 600.0],
        );
        let stated = ending_at(
            120.0,
            (0.25 - std::f64::consts::PI.powi(-2)) * 120.0 * 120.0 / 600.0,
        );
        assert!(stated.misfit(&cosine.variant_ending_at(&stated).unwrap()) < 1e-9);
    }

    #[test]
    fn an_end_that_no_form_reaches_changes_nothing() {
        let clothoid = PlanSegment::new(
            PlanShape::Spiral(Law::Linear),
            DVec2::ZERO,
            0.0,
            100.0,
            [0.0, 300.0],
        );
        assert_eq!(clothoid.variant_ending_at(&ending_at(99.0, 7.0)), None);
    }
}
