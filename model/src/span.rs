//! Ranges along alignments.

use crate::{Alignment, Along, Chainage, DVec3, Distance, InvalidGeometry, MILLIMETRE};

/// From one place along an alignment to another. A turnout's two ends are on different alignments.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Span {
    /// Where it starts.
    pub start: Along,
    /// Where it ends.
    pub end: Along,
}

impl Span {
    /// The span between two places.
    pub fn new(start: Along, end: Along) -> Self {
        Self { start, end }
    }

    /// Both ends, to be changed.
    pub fn ends_mut(&mut self) -> [&mut Along; 2] {
        [&mut self.start, &mut self.end]
    }

    /// The line from its start to its end within `tolerance`, at a `rise` above the profile. It is
    /// straight between two alignments. Where there is no profile, `z` is NaN.
    pub fn line(
        &self,
        alignments: &[Alignment],
        rise: f64,
        tolerance: f64,
    ) -> Result<Vec<DVec3>, InvalidGeometry> {
        let from = self.start.distance;
        let to = self.end.distance;
        let mut places = vec![self.start];
        if let Some(alignment) = alignments
            .get(self.start.alignment)
            .filter(|_| self.start.alignment == self.end.alignment)
        {
            let [low, high] = [from.0.min(to.0), from.0.max(to.0)]
                .map(|end| Distance(end.clamp(0.0, alignment.length())));
            // A chord sags more on the outside of a curve, so half of the tolerance is kept for
            // that.
            for (distance, _) in
                alignment.flatten((low, high), alignment.profile(), tolerance / 2.0)?
            {
                if distance - low > MILLIMETRE && high - distance > MILLIMETRE {
                    let offset = self.start.offset
                        + (self.end.offset - self.start.offset) * (distance - from) / (to - from);
                    places.push(Along::new(self.start.alignment, distance, offset));
                }
            }
            if to < from {
                places[1..].reverse();
            }
        }
        places.push(self.end);

        let point = |along: Along| {
            let alignment = alignments.get(along.alignment)?;
            let point = alignment
                .frame_at(along.distance, false)
                .transform_point3(DVec3::new(0.0, along.offset, rise));
            let has_height = alignment
                .profile()
                .is_some_and(|profile| profile.level_at(along.distance).is_some());
            Some(if has_height {
                point
            } else {
                point.with_z(f64::NAN)
            })
        };
        Ok(places.into_iter().filter_map(point).collect())
    }
}

/// A span as a table gives it, which becomes a [`Span`] once its alignments are at hand.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct StatedSpan {
    /// Its start and its end.
    pub ends: [Chainage; 2],
    /// Whether the line between them is the element's shape.
    pub is_shape: bool,
}
