use super::{Distance, Level, ProfileSegment, layout};
use crate::{Details, InvalidGeometry};

/// A vertical layout. It may cover only part of the plan, or run past its ends.
///
/// ```
/// use chainage_model::*;
///
/// // A crest of 60 m between gradients of +1 % and −1 %.
/// let crest = ProfileSegment::new(ProfileShape::Parabola, Distance(0.0), 60.0, 400.0, [0.01, -0.01]);
/// assert_eq!(crest.radius(), Some(-3000.0));
///
/// let profile = Profile::new(vec![crest])?;
/// assert!((profile.level_at(Distance(30.0)).unwrap().height - 400.15).abs() < 1e-12);
/// assert_eq!(profile.level_at(Distance(70.0)), None);
/// # Ok::<(), InvalidGeometry>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(try_from = "crate::stored::layouts::ProfileParts")
)]
pub struct Profile {
    /// Id, name and properties.
    pub details: Details,
    segments: Vec<ProfileSegment>,
}

impl Profile {
    /// A profile of these segments in order of distance, less those of zero length.
    pub fn new(mut segments: Vec<ProfileSegment>) -> Result<Self, InvalidGeometry> {
        for (index, segment) in segments
            .iter()
            .enumerate()
            .filter(|(_, segment)| segment.length != 0.0)
        {
            segment
                .validate()
                .map_err(|error| error.in_segment("profile", index))?;
        }
        layout::tidy(&mut segments);
        if segments.is_empty() {
            return Err(InvalidGeometry(
                "the profile has no segment of any length".to_owned(),
            ));
        }
        Ok(Self {
            details: Details::default(),
            segments,
        })
    }

    /// The same profile, moved `along` the plan and `up`.
    pub fn moved(&self, along: f64, up: f64) -> Result<Self, InvalidGeometry> {
        let mut segments = self.segments.clone();
        for segment in &mut segments {
            segment.start = segment.start + along;
            segment.height += up;
        }
        Ok(Self {
            details: self.details.clone(),
            ..Self::new(segments)?
        })
    }

    /// The segments. There is at least one.
    pub fn segments(&self) -> &[ProfileSegment] {
        &self.segments
    }

    /// Where the first segment starts and the last one ends.
    pub fn range(&self) -> (Distance, Distance) {
        (
            self.segments[0].start,
            self.segments[self.segments.len() - 1].end(),
        )
    }

    /// The level at `distance`, or `None` a millimetre or more from any segment: no height is
    /// invented.
    pub fn level_at(&self, distance: Distance) -> Option<Level> {
        layout::find(&self.segments, distance).map(|(segment, along)| segment.level_at(along))
    }

    /// Whether every distance between `from` and `to` has a height.
    pub fn covers(&self, from: Distance, to: Distance) -> bool {
        let first = self
            .segments
            .partition_point(|segment| segment.start <= from)
            .saturating_sub(1);
        let gaps = self.segments[first..]
            .windows(2)
            .take_while(|pair| pair[0].end() < to);
        let middles = gaps.map(|pair| pair[0].end() + (pair[1].start - pair[0].end()) / 2.0);
        middles
            .filter(|middle| *middle > from && *middle < to)
            .chain([from, to])
            .all(|at| self.level_at(at).is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_is_no_height_in_a_gap_or_off_the_ends() {
        let parts =
            [10.0, 50.0].map(|start| ProfileSegment::gradient(Distance(start), 20.0, 5.0, 0.0));
        let profile = Profile::new(parts.to_vec()).unwrap();
        let known = |distance| profile.level_at(Distance(distance)).is_some();
        assert!(known(9.9995) && known(30.0005) && known(49.9995) && known(70.0));
        assert!(!known(9.99) && !known(40.0) && !known(70.01));
        assert!(
            profile.covers(Distance(50.0), Distance(70.0))
                && !profile.covers(Distance(10.0), Distance(70.0))
        );
    }
}
