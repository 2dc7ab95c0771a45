//! Lines, arcs and clothoids through points in plan.

use std::ops::Range;

use chainage_model::{DVec2, Distance, Law, MILLIMETRE, Plan, PlanSegment, PlanShape, Pose};

use super::Miss;
use super::solve::{Layout, solve, solve_plain, weigh};
use super::spline::{Kind, Observation, Piece, Spline};
use super::unroll::{Target, unroll};

/// A plan that misses a point by this many metres, beyond ten tolerances, has lost its line.
const ASTRAY: f64 = 20.0;

/// Where points are sparse the search can stall. With these times the weight, they lead it another
/// way.
const TRUSTS: [f64; 3] = [1.0, 1.7, 3.0];

/// A curvature below this is a straight.
const STRAIGHT: f64 = 1e-9;

/// A foot starts within a few metres of its place, and Newton's method needs no more steps than
/// this.
const FOOT_STEPS: usize = 5;

const KINDS: [Kind; 3] = [Kind::Line, Kind::Arc, Kind::Clothoid];

/// A plan, and where each point lies on it.
pub(super) struct Found {
    pub(super) plan: Plan,
    pub(super) feet: Vec<Miss>,
}

/// The first plan that is within the tolerance, or else the plainest that follows the line at all.
pub(super) fn fit(points: &[DVec2], tolerance: f64) -> Option<Found> {
    let mut plainest = None;
    for trust in TRUSTS {
        let Some(found) = attempt(points, tolerance, trust) else {
            continue;
        };
        let is_within = |limit: f64| found.feet.iter().all(|foot| foot.size <= limit);
        if is_within(tolerance) {
            return Some(found);
        }
        if plainest.is_none() && is_within(ASTRAY + 10.0 * tolerance) {
            plainest = Some(found);
        }
    }
    plainest
}

/// The given points, as heights over their own length.
pub(super) fn unrolled(points: &[DVec2], tolerance: f64) -> Vec<Observation> {
    let (targets, data) = unroll(points, tolerance);
    data.into_iter()
        .zip(targets)
        .filter(|(_, target)| target.source.is_some())
        .map(|(each, _)| each)
        .collect()
}

fn attempt(points: &[DVec2], tolerance: f64, trust: f64) -> Option<Found> {
    let (targets, mut data) = unroll(points, tolerance);
    weigh(&mut data, tolerance);
    for each in &mut data {
        each.weight *= trust;
    }

    // Points find their feet only on a plan that is near them, so the unrolled line is fitted
    // roughly first, to a metre or so.
    let is_given = |index: usize| targets[index].source.is_some();
    let rough = solve_plain(&mut data, &KINDS, (1.5 * tolerance).max(1.0), is_given)?;
    let start = Pose {
        point: points[0],
        direction: 0.0,
        curvature: 0.0,
    };
    let mut track = Track {
        targets,
        point_count: points.len(),
        first: start,
        next: start,
        segments: Vec::new(),
    };
    let (segments, distances) = solve(
        &mut data,
        &mut track,
        rough.pieces,
        &KINDS,
        tolerance,
        Track::judge,
    )?;

    // What is reported is measured on the result itself.
    let plan = Plan::new(segments).ok()?;
    let mut feet = Vec::new();
    for (distance, point) in distances.iter().zip(points) {
        let distance = distance.clamp(0.0, plan.length());
        let size = plan.pose_at(Distance(distance)).point.distance(*point);
        feet.push(Miss { distance, size });
    }
    Some(Found { plan, feet })
}

/// The plan as far as it is settled.
struct Track {
    targets: Vec<Target>,
    point_count: usize,
    /// Where the plan starts.
    first: Pose,
    /// Where the next piece starts.
    next: Pose,
    segments: Vec<PlanSegment>,
}

/// A plan's segments, and the distance along them of each given point.
type Outcome = (Vec<PlanSegment>, Vec<f64>);

/// How a target lies to the curve.
struct Foot {
    offset: f64,
    curvature: f64,
    /// How far the plan is to move there. It does not move to a guide.
    pull: f64,
}

fn segment(piece: &Piece, start: Pose) -> PlanSegment {
    let radii = piece.bend.map(|bend| {
        if bend.abs() < STRAIGHT {
            0.0
        } else {
            bend.recip()
        }
    });
    PlanSegment::new(
        PlanShape::Spiral(Law::Linear),
        start.point,
        start.direction,
        piece.length(),
        radii,
    )
}

impl Track {
    /// The spline's pieces as true curves. A straight stands in for one that is impossible.
    fn curves(&self, spline: &Spline) -> Vec<PlanSegment> {
        let mut start = self.next;
        let mut curves = Vec::new();
        for piece in &spline.pieces {
            let mut curve = segment(piece, start);
            if curve.validate().is_err() {
                curve = PlanSegment::new(
                    PlanShape::Line,
                    start.point,
                    start.direction,
                    piece.length(),
                    [0.0; 2],
                );
            }
            start = curve.end();
            curves.push(curve);
        }
        curves
    }

    /// Moves each observation to its target's foot on the true curves, and makes it say how far the
    /// target lies from there.
    fn project(&self, spline: &Spline, data: &mut [Observation], range: Range<usize>) -> Vec<Foot> {
        let curves = self.curves(spline);
        let near = &mut data[range.clone()];
        let mut feet = Vec::new();
        let mut last = f64::MIN;
        for (each, target) in near.iter_mut().zip(&self.targets[range]) {
            feet.push(find_foot(target, &mut each.at, spline, &curves));
            each.at = each.at.max(last);
            last = each.at;
        }

        // An offset in a curve also shifts all that follows along the track, and that again
        // sideways. Both are integrated by the trapezoidal rule.
        let values: Vec<f64> = spline.values(near.iter().map(|each| each.at)).collect();
        let mut slip = 0.0;
        let mut drift = 0.0;
        for index in 0..near.len() {
            let before = index.saturating_sub(1);
            let curvature = (feet[before].curvature + feet[index].curvature) / 2.0;
            let turn = curvature * (near[index].at - near[before].at);
            let gain = turn * (feet[before].pull + feet[index].pull) / 2.0;
            drift += turn * (slip + gain / 2.0);
            slip += gain;
            near[index].value = values[index] + feet[index].offset + drift;
        }
        feet
    }

    /// The finished plan, and how far each target lies from it. A guide never counts.
    fn judge(&mut self, spline: &Spline, data: &mut [Observation]) -> (Outcome, Vec<f64>) {
        self.next = self.first;
        let feet = self.project(spline, data, 0..data.len());
        let mut distances = vec![0.0; self.point_count];
        for (target, each) in self.targets.iter().zip(&*data) {
            if let Some(source) = target.source {
                distances[source] = each.at - spline.pieces[0].from;
            }
        }
        let sizes = feet.iter().map(|foot| foot.pull.abs()).collect();
        ((self.segments.clone(), distances), sizes)
    }
}

/// Moves `at` to the foot of the perpendicular from the target, by Newton's method.
fn find_foot(target: &Target, at: &mut f64, spline: &Spline, curves: &[PlanSegment]) -> Foot {
    let mut offset = 0.0;
    let mut curvature = 0.0;
    for _ in 0..FOOT_STEPS {
        let index = spline
            .pieces
            .partition_point(|piece| piece.to < *at)
            .min(curves.len() - 1);
        let along = *at - spline.pieces[index].from;
        let within = along.clamp(0.0, curves[index].length);
        let pose = curves[index].pose_at(within);
        let apart = target.point - pose.point;
        offset = pose.tangent().perp_dot(apart);
        curvature = pose.curvature;
        // Near the centre of curvature the step would have no bound, so it is at most doubled.
        let ahead =
            (apart.dot(pose.tangent()) - (along - within)) / (1.0 - curvature * offset).max(0.5);
        *at += ahead;
        if ahead.abs() < MILLIMETRE {
            break;
        }
    }
    let pull = if target.source.is_some() { offset } else { 0.0 };
    Foot {
        offset,
        curvature,
        pull,
    }
}

impl Layout for Track {
    fn rewind(&mut self) {
        self.next = self.first;
        self.segments.clear();
    }

    fn observe(&mut self, spline: &mut Spline, data: &mut [Observation], range: Range<usize>) {
        if self.segments.is_empty() {
            // The spline's slope is the direction, and the plan starts beside the first point.
            let left = DVec2::from_angle(spline.origin.slope).perp();
            self.first.point = self.targets[0].point + left * (spline.origin.value - data[0].value);
            self.first.direction = spline.origin.slope;
            self.next = self.first;
        }
        self.project(spline, data, range);
    }

    fn settle(&mut self, piece: &Piece) {
        let segment = segment(piece, self.next);
        if segment.validate().is_ok() {
            self.next = segment.end();
        }
        self.segments.push(segment);
    }
}
