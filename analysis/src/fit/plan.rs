//! Lines, arcs and clothoids through points in plan.

use std::ops::Range;

use chainage_model::{DVec2, Distance, Law, Plan, PlanSegment, PlanShape, angle_between};

use super::solve::{Layout, solve, solve_plain, weigh};
use super::spline::{Kind, Observation, Piece, Spline};

/// A plan that misses a point by this many metres, beyond what the tolerance explains, has lost its line.
const ASTRAY: f64 = 20.0;

/// A point to fit. A guide is none of the given ones: it only keeps the plan near a long edge of the line.
#[derive(Clone, Copy)]
struct Target {
    point: DVec2,
    source: Option<usize>,
}

/// The plan as far as it is settled.
struct Track {
    targets: Vec<Target>,
    first: (DVec2, f64),
    /// The point and the direction at which the next piece starts.
    next: (DVec2, f64),
    segments: Vec<PlanSegment>,
}

fn segment(piece: &Piece, (start, direction): (DVec2, f64)) -> PlanSegment {
    PlanSegment::new(
        PlanShape::Spiral(Law::Linear),
        start,
        direction,
        piece.length(),
        piece
            .bend
            .map(|bend| if bend.abs() < 1e-9 { 0.0 } else { bend.recip() }),
    )
}

impl Track {
    /// Finds the foot of each point on the spline's pieces, and returns the points' offsets.
    fn project(&self, spline: &Spline, data: &mut [Observation], range: Range<usize>) -> Vec<f64> {
        let mut start = self.next;
        let segments: Vec<PlanSegment> = spline
            .pieces
            .iter()
            .map(|piece| {
                let segment = segment(piece, start);
                let end = if segment.validate().is_ok() {
                    segment
                } else {
                    PlanSegment::new(PlanShape::Line, start.0, start.1, piece.length(), [0.0; 2])
                };
                start = (end.end().point, end.end().direction);
                end
            })
            .collect();
        // An offset in a curve also shifts all that follows along the track, and that again sideways.
        let (mut offsets, mut moves, mut last) = (Vec::new(), Vec::new(), f64::MIN);
        for (each, target) in data[range.clone()]
            .iter_mut()
            .zip(&self.targets[range.clone()])
        {
            let (mut offset, mut bend) = (0.0, 0.0);
            for _ in 0..5 {
                let index = spline
                    .pieces
                    .partition_point(|piece| piece.to < each.at)
                    .min(segments.len() - 1);
                let along = each.at - spline.pieces[index].from;
                let pose = segments[index].pose_at(along.clamp(0.0, segments[index].length));
                let apart = target.point - pose.point;
                (offset, bend) = (pose.tangent().perp_dot(apart), pose.curvature);
                let ahead = (apart.dot(pose.tangent())
                    - (along - along.clamp(0.0, segments[index].length)))
                    / (1.0 - bend * offset).max(0.5);
                each.at += ahead;
                if ahead.abs() < 1e-3 {
                    break;
                }
            }
            (each.at, last) = (each.at.max(last), each.at.max(last));
            offsets.push(offset);
            // The plan will not move to a guide.
            moves.push((bend, if target.source.is_some() { offset } else { 0.0 }));
        }
        let (near, mut slip, mut drift) = (&mut data[range], 0.0, 0.0);
        let values: Vec<f64> = spline.values(near.iter().map(|each| each.at)).collect();
        for index in 0..near.len() {
            let before = index.saturating_sub(1);
            let turn =
                (moves[before].0 + moves[index].0) / 2.0 * (near[index].at - near[before].at);
            let gain = turn * (moves[before].1 + moves[index].1) / 2.0;
            (drift, slip) = (drift + turn * (slip + gain / 2.0), slip + gain);
            near[index].value = values[index] + offsets[index] + drift;
        }
        offsets
    }
}

impl Layout for Track {
    fn rewind(&mut self) {
        (self.next, self.segments) = (self.first, Vec::new());
    }

    fn observe(&mut self, spline: &mut Spline, data: &mut [Observation], range: Range<usize>) {
        if self.segments.is_empty() {
            // The spline's slope is the direction, and the plan starts beside the first point.
            self.first = (
                self.targets[0].point
                    + DVec2::from_angle(spline.origin[1]).perp()
                        * (spline.origin[0] - data[0].value),
                spline.origin[1],
            );
            self.next = self.first;
        }
        self.project(spline, data, range);
    }

    fn settle(&mut self, piece: &Piece) {
        self.segments.push(segment(piece, self.next));
        if let Some(last) = self.segments.last().filter(|last| last.validate().is_ok()) {
            self.next = (last.end().point, last.end().direction);
        }
    }
}

/// The points with the distance along them and the integral of their direction.
///
/// Both are taken along chords of some length, since noise makes a path through close points too long.
fn unroll(points: &[DVec2], tolerance: f64) -> (Vec<Target>, Vec<Observation>) {
    let (reach, mut corners) = ((10.0 * tolerance).clamp(1.0, 15.0), vec![0]);
    for (index, point) in points.iter().enumerate() {
        if point.distance(points[corners[corners.len() - 1]]) >= reach {
            corners.push(index);
        }
    }
    corners.truncate((corners.len() - 1).max(1));
    corners.push(points.len() - 1);
    let chords: Vec<DVec2> = corners
        .windows(2)
        .map(|pair| points[pair[1]] - points[pair[0]])
        .collect();
    let turn = |corner: usize| {
        chords
            .get(corner.wrapping_sub(1))
            .zip(chords.get(corner))
            .map(|(a, b)| {
                (
                    angle_between(a.to_angle(), b.to_angle()),
                    (a.length() + b.length()) / 2.0,
                )
            })
    };
    let (mut all, mut at, mut value, mut direction) = (Vec::new(), 0.0, 0.0, chords[0].to_angle());
    for (index, (chord, ends)) in chords.iter().zip(corners.windows(2)).enumerate() {
        direction += turn(index).map_or(0.0, |(angle, _)| angle);
        let bend = [turn(index), turn(index + 1)]
            .into_iter()
            .flatten()
            .map(|(angle, length)| (angle / length).abs())
            .reduce(f64::min)
            .unwrap_or(0.0);
        let (stretch, tangent) = (
            1.0 + (bend * chord.length()).powi(2) / 24.0,
            chord.normalize_or(DVec2::X),
        );
        let mut add = |point: DVec2, source, weight| {
            let (along, offset) = (
                (point - points[ends[0]])
                    .dot(tangent)
                    .clamp(0.0, chord.length())
                    * stretch,
                tangent.perp_dot(point - points[ends[0]]),
            );
            all.push((
                Target { point, source },
                Observation {
                    at: at + along,
                    value: value + direction * along + offset,
                    weight,
                },
            ));
        };
        (ends[0] + usize::from(index > 0)..=ends[1])
            .for_each(|source| add(points[source], Some(source), 1.0));
        let neighbours = [index.wrapping_sub(1), index + 1]
            .into_iter()
            .filter_map(|other| chords.get(other))
            .map(|other| other.length())
            .fold(f64::MAX, f64::min);
        if chord.length() > (4.0 * neighbours).clamp(20.0, 100.0) {
            let weight = (tolerance / (bend * chord.length_squared())).min(0.3);
            [0.25, 0.5, 0.75]
                .into_iter()
                .for_each(|share| add(points[ends[0]] + *chord * share, None, weight));
        }
        (at, value) = (
            at + chord.length() * stretch,
            value + direction * chord.length() * stretch,
        );
    }
    all[1..].sort_by(|a, b| a.1.at.total_cmp(&b.1.at));
    all.into_iter().unzip()
}

/// A plan, and for each point its distance along it and how far it lies from there.
type Found = (Plan, Vec<[f64; 2]>);

/// The first plan that is within the tolerance, or else the plainest that follows the line at all.
pub(super) fn fit(points: &[DVec2], tolerance: f64) -> Option<Found> {
    let mut plainest = None;
    // Where points are sparse the search can stall. With more weight, they lead it another way.
    for found in [1.0, 1.7, 3.0]
        .into_iter()
        .filter_map(|trust| attempt(points, tolerance, trust))
    {
        let is_within = |limit: f64| found.1.iter().all(|[_, apart]| *apart <= limit);
        if is_within(tolerance) {
            return Some(found);
        }
        if plainest.is_none() && is_within(ASTRAY + 10.0 * tolerance) {
            plainest = Some(found);
        }
    }
    plainest
}

fn attempt(points: &[DVec2], tolerance: f64, trust: f64) -> Option<Found> {
    let (targets, mut data) = unroll(points, tolerance);
    weigh(&mut data, tolerance);
    data.iter_mut().for_each(|each| each.weight *= trust);
    // Points find their feet only on a plan that is near them, so the unrolled line is fitted roughly first.
    let kinds = [Kind::Line, Kind::Arc, Kind::Clothoid];
    let rough = solve_plain(&mut data, &kinds, (1.5 * tolerance).max(1.0), |index| {
        targets[index].source.is_some()
    })?;
    let mut track = Track {
        targets,
        first: (points[0], 0.0),
        next: (points[0], 0.0),
        segments: Vec::new(),
    };
    let (segments, feet) = solve(
        &mut data,
        &mut track,
        rough.pieces,
        &kinds,
        tolerance,
        |track, spline, data| {
            track.next = track.first;
            let (offsets, mut feet) = (
                track.project(spline, data, 0..data.len()),
                vec![0.0; points.len()],
            );
            for (target, each) in track.targets.iter().zip(&*data) {
                target
                    .source
                    .into_iter()
                    .for_each(|source| feet[source] = each.at - spline.pieces[0].from);
            }
            let sizes = offsets
                .iter()
                .zip(&track.targets)
                .map(|(offset, target)| {
                    if target.source.is_some() {
                        offset.abs()
                    } else {
                        0.0
                    }
                })
                .collect();
            ((track.segments.clone(), feet), sizes)
        },
    )?;
    // What is reported is measured on the result itself.
    let plan = Plan::new(segments).ok()?;
    let feet = feet.iter().zip(points).map(|(foot, point)| {
        let foot = foot.clamp(0.0, plan.length());
        [foot, plan.pose_at(Distance(foot)).point.distance(*point)]
    });
    let feet = feet.collect();
    Some((plan, feet))
}
