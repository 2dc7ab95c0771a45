use super::{Alignment, Distance, Plan, Profile, ProfileSegment};
use crate::{DVec3, Edge, InvalidGeometry};

/// An edge shorter than this many metres is a repeated vertex, and has no direction.
const REPEATED: f64 = 1e-7;

impl Alignment {
    /// An alignment of straights through `vertices`. A vertex whose `z` is NaN has no height.
    ///
    /// Constant gradients join neighbours that both have a height. Vertices that repeat in plan add
    /// no segment.
    pub fn from_polyline(name: &str, vertices: &[DVec3]) -> Result<Self, InvalidGeometry> {
        Self::from_edges(name, &Edge::polyline(vertices).collect::<Vec<_>>())
    }

    /// An alignment of straights and arcs, with heights as in
    /// [`from_polyline`](Self::from_polyline).
    pub fn from_edges(name: &str, edges: &[Edge]) -> Result<Self, InvalidGeometry> {
        let mut segments = Vec::new();
        let mut gradients = Vec::new();
        let mut distance = Distance(0.0);
        for edge in edges {
            let segment = edge.in_plan();
            if segment.length < REPEATED {
                continue;
            }
            let rise = edge.end.z - edge.start.z;
            if !rise.is_nan() {
                gradients.push(ProfileSegment::gradient(
                    distance,
                    segment.length,
                    edge.start.z,
                    rise / segment.length,
                ));
            }
            distance = distance + segment.length;
            segments.push(segment);
        }
        let mut alignment = Self::new(name, Plan::new(segments)?);
        if !gradients.is_empty() {
            alignment.profiles.push(Profile::new(gradients)?);
        }
        Ok(alignment)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_are_in_plan_and_missing_heights_stay_missing() {
        let vertices = [
            [0.0, 0.0, 10.0],
            [3.0, 4.0, 11.0],
            [3.0, 4.0, 11.0],
            [3.0, 9.0, f64::NAN],
        ]
        .map(DVec3::from);
        let alignment = Alignment::from_polyline("siding", &vertices).unwrap();
        assert_eq!(
            (alignment.length(), alignment.plan.segments().len()),
            (10.0, 2)
        );
        assert_eq!(
            alignment
                .sample(Distance(2.5))
                .unwrap()
                .level
                .unwrap()
                .height,
            10.5
        );
        assert_eq!(alignment.sample(Distance(7.0)).unwrap().level, None);
    }
}
