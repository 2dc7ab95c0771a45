use std::f64::consts::TAU;

use crate::{DVec3, PlanSegment, PlanShape};

/// Even a small circle must look round.
const MAX_STEP: f64 = TAU / 40.0;

/// This bounds the work for a huge radius or a tiny tolerance.
const MAX_STEPS: usize = 100_000;

/// An angle of exactly so many steps must not get one more from rounding.
const ROUNDING: f64 = 1e-9;

/// A gap or a bulge of this many metres is the rounding of map coordinates.
const NEGLIGIBLE: f64 = 1e-7;

/// Three points whose chords meet at this sine or less lie on a straight.
const COLLINEAR: f64 = 1e-12;

/// How many chords follow an arc of `radius` through `angle` within `tolerance`. A full turn has at
/// least forty, so that even a thin bar has its volume within 0.5 %.
///
/// A chord over the angle θ lies R·θ²/8 from its arc, to the first order.
pub fn arc_steps(radius: f64, angle: f64, tolerance: f64) -> usize {
    let step = (8.0 * tolerance / radius.abs()).sqrt().min(MAX_STEP);
    let steps = (angle.abs() / step - ROUNDING).ceil() as usize;
    steps.clamp(1, MAX_STEPS)
}

/// A straight, or the circular arc through three points: how drawings and GIS files give curves.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Edge {
    /// The first point.
    pub start: DVec3,
    /// For an arc, any point between the ends.
    pub through: Option<DVec3>,
    /// The last point.
    pub end: DVec3,
}

impl Edge {
    /// The straights between neighbouring vertices.
    pub fn polyline(vertices: &[DVec3]) -> impl Iterator<Item = Self> {
        vertices.windows(2).map(|pair| Self {
            start: pair[0],
            through: None,
            end: pair[1],
        })
    }

    /// The same edge with each point moved.
    #[must_use]
    pub fn map(self, moved: impl Fn(DVec3) -> DVec3) -> Self {
        Self {
            start: moved(self.start),
            through: self.through.map(&moved),
            end: moved(self.end),
        }
    }

    /// The same edge from its other end.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self {
            start: self.end,
            end: self.start,
            ..self
        }
    }

    /// The straight or arc through the points in plan.
    pub fn in_plan(&self) -> PlanSegment {
        let start = self.start.truncate();
        let end = self.end.truncate();
        let chord = PlanSegment::line(start, end);
        let Some(through) = self.through.map(DVec3::truncate) else {
            return chord;
        };
        // The chords on either side of a point on an arc meet at half the arc's turn.
        let half = (through - start)
            .perp_dot(end - through)
            .atan2((through - start).dot(end - through));
        if (half * chord.length).abs() < NEGLIGIBLE || half.sin().abs() < COLLINEAR {
            return chord;
        }
        let radius = chord.length / (2.0 * half.sin());
        PlanSegment::new(
            PlanShape::Arc,
            start,
            chord.direction - half,
            2.0 * half * radius,
            [radius; 2],
        )
    }

    /// The vertices of a polyline that follows the edges within `tolerance`. An arc may lie in any
    /// plane.
    pub fn flatten(edges: &[Self], tolerance: f64) -> Vec<DVec3> {
        let mut vertices: Vec<DVec3> = Vec::with_capacity(edges.len() + 1);
        for edge in edges {
            if vertices
                .last()
                .is_none_or(|last| last.distance(edge.start) > NEGLIGIBLE)
            {
                vertices.push(edge.start);
            }
            vertices.extend(edge.inner_vertices(tolerance).into_iter().flatten());
            vertices.push(edge.end);
        }
        vertices
    }

    /// The vertices between the ends of an arc, found in the arc's own plane.
    fn inner_vertices(&self, tolerance: f64) -> Option<impl Iterator<Item = DVec3> + use<>> {
        let start = self.start;
        let through = self.through?;
        let x = (self.end - start).try_normalize()?;
        let y = (through - start)
            .reject_from_normalized(x)
            .try_normalize()?;
        let flat =
            self.map(|point| DVec3::new((point - start).dot(x), (point - start).dot(y), 0.0));
        let arc = flat.in_plan();
        let steps = arc_steps(arc.start_radius, arc.length / arc.start_radius, tolerance);
        Some((1..steps).map(move |step| {
            let point = arc.pose_at(arc.length * step as f64 / steps as f64).point;
            start + x * point.x + y * point.y
        }))
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn three_points_give_the_arc_of_their_circle() {
        let edge = Edge {
            start: DVec3::X * 10.0,
            through: Some(DVec3::NEG_X * 10.0),
            end: DVec3::Y * 10.0,
        };
        let arc = edge.in_plan();
        assert!((arc.start_radius + 10.0).abs() < 1e-12 && (arc.length - 15.0 * PI).abs() < 1e-12);
        assert!(arc.end().point.distance(edge.end.truncate()) < 1e-12);
    }

    #[test]
    fn an_upright_arc_is_flattened_within_tolerance() {
        let edge = Edge {
            start: DVec3::X * 5.0,
            through: Some(DVec3::Z * 5.0),
            end: DVec3::NEG_X * 5.0,
        };
        for pair in Edge::flatten(&[edge], 0.002).windows(2) {
            assert!((pair[0].length() - 5.0).abs() < 1e-12 && pair[0].z >= 0.0);
            assert!(5.0 - pair[0].midpoint(pair[1]).length() <= 0.002);
        }
    }
}
