//! From exact curves to polylines.

use super::{Alignment, Distance, Profile, ProfileSegment};
use crate::{DVec2, DVec3, InvalidGeometry};

/// One line may have this many vertices: 20,000 km of curve at a millimetre.
const MAX_VERTICES: usize = 10_000_000;

impl Alignment {
    /// The vertices of a polyline between two distances that stays within `tolerance` of the curve, in 3D.
    ///
    /// Heights come from `profile`, and are zero where it has none. Every joint is a vertex, and a gap in the plan
    /// shows as two vertices at one distance. Steps follow from the curvature, so the bound holds everywhere.
    pub fn flatten(
        &self,
        (from, to): (Distance, Distance),
        profile: Option<&Profile>,
        tolerance: f64,
    ) -> Result<Vec<(Distance, DVec3)>, InvalidGeometry> {
        // An end that rounding has put just past a joint must not reach across a gap there.
        let (after, before) = (from.0 + 1e-7, to.0 - 1e-7);
        let inside = |distance: &f64| *distance > after && *distance < before;
        let joints = self.plan.joints();
        let mut cuts = vec![from.0, to.0];
        cuts.extend(
            joints[joints.partition_point(|&joint| joint <= after)..]
                .iter()
                .copied()
                .take_while(inside),
        );
        let slopes = profile.map_or(&[][..], Profile::segments);
        let first_slope = slopes
            .partition_point(|segment| segment.start <= from)
            .saturating_sub(1);
        let touched = slopes[first_slope..]
            .iter()
            .take_while(|segment| segment.start < to);
        cuts.extend(
            touched
                .flat_map(|segment| profile_cuts(segment, tolerance))
                .filter(inside),
        );
        cuts.sort_by(f64::total_cmp);

        let mut vertices: Vec<(Distance, DVec3)> = Vec::new();
        for pair in cuts.windows(2) {
            let (length, middle) = (pair[1] - pair[0], Distance((pair[0] + pair[1]) / 2.0));
            let (segment_start, segment) = self.plan.segment_at(middle);
            let slope = profile
                .and_then(|profile| super::layout::find(profile.segments(), middle))
                .map(|found| found.0);
            let bend = slope.filter(|slope| !is_steep(slope)).map_or(0.0, |slope| {
                let [first, last] = slope.curvatures().map(f64::abs);
                first.max(last)
                    * slope
                        .start_gradient
                        .abs()
                        .max(slope.end_gradient.abs())
                        .hypot(1.0)
                        .powi(3)
            });
            let steps = (length * (segment.max_curvature().hypot(bend) / (8.0 * tolerance)).sqrt())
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
                let height = slope.map_or(0.0, |s| {
                    s.level_at((distance - s.start).clamp(0.0, s.length)).height
                });
                let vertex = point.extend(height);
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
}

fn is_steep(segment: &ProfileSegment) -> bool {
    segment.start_gradient.abs().max(segment.end_gradient.abs()) > 2.0
}

/// A segment's ends. Even steps in plan do not suit a curve that nears the vertical, so that is cut where it bows.
fn profile_cuts(segment: &ProfileSegment, tolerance: f64) -> Vec<f64> {
    let at = |along: f64| DVec2::new(along, segment.level_at(along).height);
    let mut cuts = vec![segment.start.0, segment.end().0];
    let mut open = Vec::from_iter(is_steep(segment).then_some((0.0, segment.length)));
    while let Some((from, to)) = open.pop().filter(|_| cuts.len() < 10_000) {
        let (middle, chord) = ((from + to) / 2.0, at(to) - at(from));
        if chord.perp_dot(at(middle) - at(from)).abs() > chord.length() * tolerance / 2.0
            && to - from > 1e-9
        {
            cuts.push(segment.start.0 + middle);
            open.extend([(from, middle), (middle, to)]);
        }
    }
    cuts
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
