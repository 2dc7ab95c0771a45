use super::{Distance, PlanSegment, Pose};
use crate::{Details, InvalidGeometry, MILLIMETRE};

/// The horizontal layout: segments in order, each anchored at its own start.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(try_from = "crate::stored::layouts::PlanParts")
)]
pub struct Plan {
    /// Id, name and properties.
    pub details: Details,
    segments: Vec<PlanSegment>,
    /// The distance at which each segment starts, and then the length.
    #[cfg_attr(feature = "serde", serde(skip))]
    starts: Vec<f64>,
}

impl Plan {
    /// A plan of these segments, less those of zero length. Gaps between segments are kept as they
    /// are.
    pub fn new(mut segments: Vec<PlanSegment>) -> Result<Self, InvalidGeometry> {
        for (index, segment) in segments
            .iter()
            .enumerate()
            .filter(|(_, segment)| segment.length != 0.0)
        {
            segment
                .validate()
                .map_err(|error| error.in_segment("plan", index))?;
        }
        segments.retain(|segment| segment.length > 0.0);
        if segments.is_empty() {
            return Err(InvalidGeometry(
                "the plan has no segment of any length".to_owned(),
            ));
        }
        let mut starts = vec![0.0];
        for segment in &segments {
            starts.push(starts[starts.len() - 1] + segment.length);
        }
        InvalidGeometry::length(starts[segments.len()])?;
        Ok(Self {
            details: Details::default(),
            segments,
            starts,
        })
    }

    /// The segments. There is at least one.
    pub fn segments(&self) -> &[PlanSegment] {
        &self.segments
    }

    /// The segments, each with the distance at which it starts.
    pub fn placed_segments(&self) -> impl Iterator<Item = (Distance, &PlanSegment)> {
        self.starts
            .iter()
            .map(|&start| Distance(start))
            .zip(&self.segments)
    }

    /// The sum of the segments' lengths.
    pub fn length(&self) -> f64 {
        self.starts[self.segments.len()]
    }

    /// The segment at `distance` and its start. At a joint it is the segment ahead; off an end, the
    /// nearest.
    pub fn segment_at(&self, distance: Distance) -> (Distance, &PlanSegment) {
        let index =
            self.starts[1..self.segments.len()].partition_point(|&start| start <= distance.0);
        (Distance(self.starts[index]), &self.segments[index])
    }

    /// The pose at `distance`. Off either end the plan goes straight on.
    pub fn pose_at(&self, distance: Distance) -> Pose {
        let (start, segment) = self.segment_at(distance);
        let pose = segment.pose_at((distance - start).clamp(0.0, segment.length));
        let beyond = distance.0 - distance.0.clamp(0.0, self.length());
        if beyond == 0.0 {
            return pose;
        }
        Pose {
            point: pose.point + pose.tangent() * beyond,
            curvature: 0.0,
            ..pose
        }
    }

    /// `distance` if it is on the plan, the end if it passes that by under a millimetre, and
    /// otherwise `None`.
    pub fn snap(&self, distance: Distance) -> Option<Distance> {
        let inside = distance.0.clamp(0.0, self.length());
        ((inside - distance.0).abs() < MILLIMETRE).then_some(Distance(inside))
    }

    /// The distances of all joints, with the start and the end.
    pub(super) fn joints(&self) -> &[f64] {
        &self.starts
    }
}
