//! An axis that is drawn as lines and arcs, as one line.

use chainage_analysis::Locator;
use chainage_features::Feature;
use chainage_model::{Alignment, Distance, Edge, Profile, ProfileSegment, angle_between};

use super::LAYER;

/// Ends meet if they are this near in the drawing's unit, and run on if they turn by less than this
/// many radians.
const MEETING: f64 = 1e-4;
const TANGENT: f64 = 1e-3;

/// The one straight or arc of an entity that is no more than that.
fn lone_edge(feature: &Feature) -> Option<Edge> {
    match (&feature.geometry.lines[..], &feature.geometry.curves[..]) {
        ([line], []) if line.len() == 2 => Edge::polyline(line).next(),
        ([], [edges]) if edges.len() == 1 => Some(edges[0]),
        _ => None,
    }
}

/// Whether one edge runs on into the next, and one of them is an arc.
fn runs_on(first: Edge, second: Edge) -> bool {
    let step = first.end - second.start;
    let meets = step.truncate().length() < MEETING
        && (step.z.abs() < MEETING || (first.end.z.is_nan() && second.start.z.is_nan()));
    let is_tangent = || {
        angle_between(first.in_plan().end().direction, second.in_plan().direction).abs() < TANGENT
    };
    meets && (first.through.is_some() || second.through.is_some()) && is_tangent()
}

/// Joins each line or arc to the one before it on its layer, if it goes on from there. An arc is
/// always drawn anticlockwise, so either may have to be turned round.
pub(super) fn join(features: Vec<Feature>) -> Vec<Feature> {
    let mut joined: Vec<Feature> = Vec::new();
    let mut run: Vec<Edge> = Vec::new();
    for feature in features {
        let edge = lone_edge(&feature);
        if let (Some(edge), Some(owner)) = (edge, joined.last_mut())
            && owner.get(LAYER) == feature.get(LAYER)
            && owner.get("Linetype") == feature.get("Linetype")
            && extend(&mut run, edge)
        {
            owner.geometry.lines.clear();
            owner.geometry.curves.resize(1, Vec::new());
            let known = &mut owner.geometry.curves[0];
            if run.len() == 2 {
                known.clone_from(&run)
            } else {
                known.extend(run.last())
            }
            continue;
        }
        run = Vec::from_iter(edge);
        joined.push(feature);
    }
    joined
}

fn extend(run: &mut Vec<Edge>, edge: Edge) -> bool {
    let Some(&last) = run.last() else {
        return false;
    };
    let ends = [last, last.reversed()]
        .into_iter()
        .take(if run.len() == 1 { 2 } else { 1 });
    let mut pairs = ends.flat_map(|end| [[end, edge], [end, edge.reversed()]]);
    let Some([end, mut next]) = pairs.find(|[end, next]| runs_on(*end, *next)) else {
        return false;
    };
    next.start = end.end;
    run.pop();
    run.extend([end, next]);
    true
}

/// The profile of a polyline, at the distances that its vertices have along the exact `plan`.
pub(super) fn stretched(line: &Alignment, plan: &Alignment) -> Vec<Profile> {
    let Ok(locator) = Locator::new(std::slice::from_ref(plan)) else {
        return line.profiles.clone();
    };
    let along = |distance: Distance| {
        // Where a plan crosses itself, the foot may be on the other branch.
        let found = locator
            .on(0, line.plan.pose_at(distance).point)
            .map(|found| found.distance);
        found
            .filter(|found| (*found - distance).abs() < 1.0)
            .unwrap_or(distance)
    };
    let moved = |slope: &ProfileSegment| {
        let start = along(slope.start);
        let length = along(slope.end()) - start;
        (length > 0.0).then(|| {
            ProfileSegment::gradient(
                start,
                length,
                slope.height,
                (slope.end_level().height - slope.height) / length,
            )
        })
    };
    line.profiles
        .iter()
        .filter_map(|profile| {
            Profile::new(profile.segments().iter().filter_map(moved).collect()).ok()
        })
        .collect()
}
