//! One name covers several national forms of a transition. The stated end tells which one a file means.

use super::{Law, Parabola, PlanSegment, PlanShape, angle_between};
use crate::{DVec2, MILLIMETRE};

/// What a source says about the end of a segment.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StatedEnd {
    /// The end point.
    pub point: DVec2,
    /// The direction at the end, if it is known.
    pub direction: Option<f64>,
    /// Whether the segment's start direction is known. If not, only the length of the chord can be compared.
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
    /// The known form of this transition that ends as stated, if it is clearly better than this one.
    ///
    /// The forms are the true spiral and the [`Parabola`], with the length taken along the arc or along the
    /// tangent, and for the cubic with the Czech and the New South Wales factors.
    pub fn variant_ending_at(&self, stated: &StatedEnd) -> Option<PlanSegment> {
        let law = self.shape.law()?;
        let misfit = stated.misfit(self);
        // A cubic has no single true form, so even a small difference decides. A spiral is taken at its word
        // unless the difference is more than coordinates rounded to the millimetre explain.
        let noise = if matches!(self.shape, PlanShape::Parabola(_)) {
            0.02 * MILLIMETRE
        } else {
            1.5 * MILLIMETRE
        };
        if misfit <= noise || self.validate().is_err() {
            return None;
        }
        let variants = self
            .variants(law)
            .into_iter()
            .filter(|variant| variant.validate().is_ok());
        let (best, variant) = variants
            .map(|v| (stated.misfit(&v), v))
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        (best < misfit / 3.0 && best < 5.0 * MILLIMETRE).then_some(variant)
    }

    fn variants(&self, law: Law) -> Vec<PlanSegment> {
        let curvatures = self.curvatures();
        let sharp = curvatures[0].abs().max(curvatures[1].abs());
        let with = |shape, length| PlanSegment {
            shape,
            length,
            ..self.clone()
        };
        let mut variants = vec![
            with(PlanShape::spiral(law), self.length),
            with(
                PlanShape::Parabola(Parabola {
                    law,
                    ramp_length: self.length,
                    gain: 1.0,
                }),
                self.length,
            ),
        ];
        // Each gives the gain from X/2R and from the gain so far.
        let gains: [fn(f64, f64) -> f64; 3] = [
            |_, _| 1.0,
            |turn, _| 1.0 / (1.0 - turn * turn).sqrt(),
            |turn, gain| (gain * turn).hypot(1.0).powi(3),
        ];
        for gain in &gains[..if law == Law::Linear { 3 } else { 1 }] {
            for length_is_tangent in [false, true] {
                let mut parabola = Parabola {
                    law,
                    ramp_length: self.length,
                    gain: 1.0,
                };
                for _ in 0..40 {
                    parabola.gain = gain(sharp * parabola.ramp_length / 2.0, parabola.gain);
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
