//! From exact curves to polylines.

use super::{Alignment, Distance, Profile, ProfileSegment};
use crate::{DVec2, DVec3, InvalidGeometry};

/// One line may have this many vertices: 20,000 km of curve at a millimetre.
const MAX_VERTICES: usize = 10_000_000;

/// This bounds the work on one steep segment.
const MAX_CUTS: usize = 10_000;

/// Near the vertical, halving in plan stops making progress at about this many metres.
const SHORTEST_CUT: f64 = 1e-9;

/// Beyond this gradient, the curvature says little about the bow of a step in plan.
const STEEP: f64 = 2.0;

/// An end that rounding has put this far past a joint must not reach across a gap there.
const ROUNDING: f64 = 1e-7;

impl Alignment {
    /// The vertices of a polyline between two distances that stays within `tolerance` of the curve,
    /// in 3D.
    ///
    /// Heights come from `profile`, and are zero where it has none. Every joint is a vertex, and a
    /// gap in the plan shows as two vertices at one distance. Steps follow from the curvature, so
    /// the bound holds everywhere.
    pub fn flatten(
        &self,
        (from, to): (Distance, Distance),
        profile: Option<&Profile>,
        tolerance: f64,
    ) -> Result<Vec<(Distance, DVec3)>, InvalidGeometry> {
        let mut vertices: Vec<(Distance, DVec3)> = Vec::new();
        for pair in self.joints_between(from, to, profile, tolerance).windows(2) {
            let length = pair[1] - pair[0];
            let middle = Distance((pair[0] + pair[1]) / 2.0);
            let (segment_start, segment) = self.plan.segment_at(middle);
            let slope = profile
                .and_then(|profile| super::layout::find(profile.segments(), middle))
                .map(|(slope, _)| slope);

            // A chord of length l lies κ·l²/8 from a curve of curvature κ.
            let curvature = segment
                .max_curvature()
                .hypot(slope.map_or(0.0, vertical_bend));
            let steps = (length * (curvature / (8.0 * tolerance)).sqrt())
                .ceil()
                .max(1.0);
            let total = vertices.len() as f64 + steps;
            InvalidGeometry::require(
                total <= MAX_VERTICES as f64,
                "a line with a vertex count",
                total,
            )?;

            for step in 0..=steps as usize {
                let distance = Distance(pair[0] + length * step as f64 / steps);
                let point = segment
                    .pose_at((distance - segment_start).clamp(0.0, segment.length))
                    .point;
                let height = slope.map_or(0.0, |slope| {
                    let along = (distance - slope.start).clamp(0.0, slope.length);
                    slope.level_at(along).height
                });
                let vertex = point.extend(height);
                // Two segments that meet share one vertex.
                if vertices
                    .last()
                    .is_none_or(|(_, last)| last.distance(vertex) > tolerance / 10.0)
                {
                    vertices.push((distance, vertex));
                }
            }
        }
        Ok(vertices)
    }

    /// Both distances, and every joint of the plan and the profile between them, in order.
    fn joints_between(
        &self,
        from: Distance,
        to: Distance,
        profile: Option<&Profile>,
        tolerance: f64,
    ) -> Vec<f64> {
        let after = from.0 + ROUNDING;
        let before = to.0 - ROUNDING;
        let is_inside = |distance: &f64| *distance > after && *distance < before;
        let mut cuts = vec![from.0, to.0];

        let joints = self.plan.joints();
        let first_joint = joints.partition_point(|&joint| joint <= after);
        cuts.extend(joints[first_joint..].iter().copied().take_while(is_inside));

        let slopes = profile.map_or(&[][..], Profile::segments);
        let first_slope = slopes
            .partition_point(|slope| slope.start <= from)
            .saturating_sub(1);
        for slope in slopes[first_slope..]
            .iter()
            .take_while(|slope| slope.start < to)
        {
            cuts.extend(profile_cuts(slope, tolerance).into_iter().filter(is_inside));
        }
        cuts.sort_by(f64::total_cmp);
        cuts
    }
}

fn is_steep(segment: &ProfileSegment) -> bool {
    segment.start_gradient.abs().max(segment.end_gradient.abs()) > STEEP
}

/// A segment's ends. Even steps in plan do not suit a curve that nears the vertical, so that is cut
/// where it bows.
fn profile_cuts(segment: &ProfileSegment, tolerance: f64) -> Vec<f64> {
    let at = |along: f64| DVec2::new(along, segment.level_at(along).height);
    let mut cuts = vec![segment.start.0, segment.end().0];
    if !is_steep(segment) {
        return cuts;
    }
    let mut open = vec![(0.0, segment.length)];
    while cuts.len() < MAX_CUTS
        && let Some((from, to)) = open.pop()
    {
        let middle = (from + to) / 2.0;
        let chord = at(to) - at(from);
        if chord.perp_dot(at(middle) - at(from)).abs() > chord.length() * tolerance / 2.0
            && to - from > SHORTEST_CUT
        {
            cuts.push(segment.start.0 + middle);
            open.extend([(from, middle), (middle, to)]);
        }
    }
    cuts
}

/// An upper bound of the second derivative of height by distance: z″ = κ·(1 + z′²)^1.5.
fn vertical_bend(slope: &ProfileSegment) -> f64 {
    if is_steep(slope) {
        // Its cuts are already close enough.
        return 0.0;
    }
    let [first, last] = slope.curvatures().map(f64::abs);
    let steepest = slope.start_gradient.abs().max(slope.end_gradient.abs());
    first.max(last) * steepest.hypot(1.0).powi(3)
}

#[cfg(test)]
mod tests {
    use crate::*;

    fn arc() -> Alignment {
        let arc = PlanSegment::new(
            PlanShape::Arc,
            DVec2::new(0.0, -300.0),
            0.0,
            400.0,
            [300.0; 2],
        );
        Alignment::new("arc", Plan::new(vec![arc]).unwrap())
    }

    #[test]
    fn chords_use_the_tolerance_without_passing_it() {
        let vertices = arc()
            .flatten((Distance(0.0), Distance(400.0)), None, 0.001)
            .unwrap();
        for pair in vertices.windows(2) {
            let sagitta = 300.0 - pair[0].1.midpoint(pair[1].1).length();
            assert!((0.00098..=0.001).contains(&sagitta), "{sagitta}");
        }
    }

    #[test]
    fn an_end_that_is_rounded_past_a_joint_stays_on_its_side_of_the_gap() {
        let line = |x: f64, y: f64| PlanSegment::line(DVec2::new(x, y), DVec2::new(x + 10.0, y));
        let plan = Plan::new(vec![line(0.0, 0.0), line(10.0, 1.0), line(20.0, 2.0)]).unwrap();
        let range = (Distance(10.0 - 1e-12), Distance(20.0 + 1e-12));
        let vertices = Alignment::new("", plan)
            .flatten(range, None, 0.001)
            .unwrap();
        assert_eq!(
            vertices
                .iter()
                .map(|(_, vertex)| vertex.y)
                .collect::<Vec<_>>(),
            [1.0; 2]
        );
    }

    #[test]
    fn an_absurd_tolerance_is_refused() {
        assert!(
            arc()
                .flatten((Distance(0.0), Distance(400.0)), None, 1e-18)
                .is_err()
        );
    }
}
