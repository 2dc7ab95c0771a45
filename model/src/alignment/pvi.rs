//! A profile as points of vertical intersection, some rounded by a curve.

use crate::{Details, Distance, ProfileSegment, ProfileShape};

/// Curves that overlap or fall short of each other by less than this are meant to touch.
const TOUCH: f64 = 1e-6;

/// The curve at a PVI.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Rounding {
    /// A plain change of gradient.
    None,
    /// The lengths before and after the PVI.
    Parabola(f64, f64),
    /// The unsigned radius.
    Circle(f64),
}

/// A point of vertical intersection.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Pvi {
    /// Along the plan.
    pub distance: Distance,
    /// Where its two gradients meet.
    pub height: f64,
    /// Its curve.
    pub rounding: Rounding,
    /// The description of the segment that starts or lies here.
    pub description: Option<String>,
}

impl Pvi {
    /// One without a curve.
    pub fn plain(distance: Distance, height: f64) -> Self {
        Self {
            distance,
            height,
            rounding: Rounding::None,
            description: None,
        }
    }

    /// The same with a curve and a description.
    #[must_use]
    pub fn rounded(self, rounding: Rounding, description: Option<String>) -> Self {
        Self {
            rounding,
            description,
            ..self
        }
    }

    /// The gradient from this one to the next.
    pub fn gradient_to(&self, next: &Self) -> f64 {
        (next.height - self.height) / (next.distance - self.distance)
    }

    fn details(&self) -> Details {
        Details::new(None, None, self.description.as_deref())
    }

    /// The curve that rounds this PVI between two gradients: none, one segment, or two parabolas.
    fn curve(&self, [before, after]: [f64; 2]) -> Vec<ProfileSegment> {
        let from = |shape, back: f64, length, gradients| {
            ProfileSegment::new(
                shape,
                self.distance + -back,
                length,
                self.height - before * back,
                gradients,
            )
        };
        let mut segments = match self.rounding {
            _ if !(before.is_finite() && after.is_finite()) => Vec::new(),
            Rounding::None => Vec::new(),
            Rounding::Parabola(back, ahead) if back == ahead => {
                vec![from(
                    ProfileShape::Parabola,
                    back,
                    back + ahead,
                    [before, after],
                )]
            }
            Rounding::Parabola(back, ahead) => {
                let middle = (before * back + after * ahead) / (back + ahead);
                let first = from(ProfileShape::Parabola, back, back, [before, middle]);
                let height = first.end_level().height;
                vec![
                    first,
                    ProfileSegment::new(
                        ProfileShape::Parabola,
                        self.distance,
                        ahead,
                        height,
                        [middle, after],
                    ),
                ]
            }
            Rounding::Circle(radius) => {
                let tangent = radius * ((after.atan() - before.atan()) / 2.0).tan().abs();
                let [back, ahead] = [before, after].map(|gradient| tangent / gradient.hypot(1.0));
                vec![from(
                    ProfileShape::Circle,
                    back,
                    back + ahead,
                    [before, after],
                )]
            }
        };
        segments.retain(|segment| segment.length > 0.0);
        segments
    }
}

/// How far the curve at a PVI reaches into its neighbour.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PviOverlap {
    /// The index of the PVI.
    pub pvi: usize,
    /// In metres.
    pub size: f64,
}

/// The segments through PVIs in order of distance, and each overlap of a curve with its neighbour,
/// by PVI.
///
/// Where two curves overlap, the earlier one is kept whole. A curve is cut off at a PVI that has
/// none.
pub fn segments_through(pvis: &[Pvi]) -> (Vec<ProfileSegment>, Vec<PviOverlap>) {
    let mut segments = Vec::<ProfileSegment>::new();
    let mut overlaps = Vec::new();
    let Some(mut reached) = pvis.first().map(|pvi| pvi.distance) else {
        return (segments, overlaps);
    };
    for (index, pair) in pvis.windows(2).enumerate() {
        let previous = &pair[0];
        let pvi = &pair[1];
        let gradient = previous.gradient_to(pvi);
        let next = pvis.get(index + 2);
        let curve = next.map_or(Vec::new(), |next| {
            pvi.curve([gradient, pvi.gradient_to(next)])
        });

        let straight = curve.first().map_or(pvi.distance, |first| first.start) - reached;
        if straight > TOUCH {
            let height = previous.height + gradient * (reached - previous.distance);
            let details = if previous.rounding == Rounding::None {
                previous.details()
            } else {
                Details::default()
            };
            segments.push(
                ProfileSegment::gradient(reached, straight, height, gradient).with_details(details),
            );
            reached = reached + straight;
        } else if straight < -TOUCH {
            overlaps.push(PviOverlap {
                pvi: index + 1,
                size: -straight,
            });
        }
        let limit = next
            .filter(|next| next.rounding == Rounding::None || index + 3 == pvis.len())
            .map(|next| next.distance);
        for segment in curve {
            let from = reached - segment.start;
            let to = limit.map_or(segment.length, |limit| {
                (limit - segment.start).min(segment.length)
            });
            if to < segment.length - TOUCH {
                overlaps.push(PviOverlap {
                    pvi: index + 1,
                    size: segment.length - to,
                });
            }
            let kept = if from <= TOUCH && to >= segment.length - TOUCH {
                segment
            } else {
                segment.part(from.max(0.0), to)
            };
            if kept.length > 0.0 {
                reached = kept.end();
                segments.push(kept.with_details(pvi.details()));
            }
        }
    }
    (segments, overlaps)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn crest(rounding: Rounding) -> Vec<Pvi> {
        let top = Pvi {
            rounding,
            ..Pvi::plain(Distance(100.0), 3.0)
        };
        vec![
            Pvi::plain(Distance(0.0), 0.0),
            top,
            Pvi::plain(Distance(200.0), 2.0),
        ]
    }

    #[test]
    fn an_unsymmetrical_parabola_has_the_textbook_offset() {
        // The offset at the PVI is L₁·L₂·(g₂ − g₁) / 2(L₁ + L₂).
        let (segments, overlaps) = segments_through(&crest(Rounding::Parabola(20.0, 60.0)));
        assert_eq!((segments.len(), overlaps.len()), (4, 0));
        assert!((segments[2].height - (3.0 - 20.0 * 60.0 * 0.04 / 160.0)).abs() < 1e-12);
        assert!((segments[2].end_level().height - 2.4).abs() < 1e-12);
    }

    #[test]
    fn a_curve_that_is_too_long_is_cut_and_reported() {
        let (segments, overlaps) = segments_through(&crest(Rounding::Parabola(110.0, 110.0)));
        assert_eq!(
            (segments[0].start, segments[0].length),
            (Distance(0.0), 200.0)
        );
        assert_eq!(overlaps, [PviOverlap { pvi: 1, size: 10.0 }; 2]);
    }
}
