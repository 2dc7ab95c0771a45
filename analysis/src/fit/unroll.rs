//! A line of points as a function of distance: the integral of its direction.

use chainage_model::{DVec2, angle_between};

use super::spline::Observation;

/// Noise makes a path through close points too long. So the path follows chords of this many
/// tolerances, within the range of metres below.
const CHORD_TOLERANCES: f64 = 10.0;
const MIN_CHORD: f64 = 1.0;
const MAX_CHORD: f64 = 15.0;

/// A chord gets guides if it is this many times as long as its shorter neighbour. It never does
/// below the first length in metres, and always above the second.
const LONG_CHORD_RATIO: f64 = 4.0;
const NEVER_GUIDED: f64 = 20.0;
const ALWAYS_GUIDED: f64 = 100.0;

/// A guide weighs at most this much beside a given point.
const MAX_GUIDE_WEIGHT: f64 = 0.3;

/// A point to fit. A guide is none of the given ones: it only keeps the plan near a long edge of
/// the line.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub(super) point: DVec2,
    /// Its index among the given points.
    pub(super) source: Option<usize>,
}

/// The targets in order along the line, and the observation that each makes.
pub(super) fn unroll(points: &[DVec2], tolerance: f64) -> (Vec<Target>, Vec<Observation>) {
    let corners = corners(
        points,
        (CHORD_TOLERANCES * tolerance).clamp(MIN_CHORD, MAX_CHORD),
    );
    let chords = Chords(
        corners
            .windows(2)
            .map(|pair| points[pair[1]] - points[pair[0]])
            .collect(),
    );

    let mut all = Vec::new();
    let mut at = 0.0;
    let mut value = 0.0;
    let mut direction = chords.0[0].to_angle();
    for (index, (chord, ends)) in chords.0.iter().zip(corners.windows(2)).enumerate() {
        direction += chords.turn_before(index).unwrap_or(0.0);
        let start = points[ends[0]];
        let tangent = chord.normalize_or(DVec2::X);
        let curvature = chords.curvature(index);
        // An arc is longer than its chord by (κ·c)²/24 of it.
        let stretch = 1.0 + (curvature * chord.length()).powi(2) / 24.0;
        let mut add = |point: DVec2, source, weight| {
            let along = (point - start).dot(tangent).clamp(0.0, chord.length()) * stretch;
            let offset = tangent.perp_dot(point - start);
            let observation = Observation {
                at: at + along,
                value: value + direction * along + offset,
                weight,
            };
            all.push((Target { point, source }, observation));
        };

        let first = if index == 0 { 0 } else { ends[0] + 1 };
        for (source, point) in (first..).zip(&points[first..=ends[1]]) {
            add(*point, Some(source), 1.0);
        }
        if chords.is_long(index) {
            let weight = (tolerance / (curvature * chord.length_squared())).min(MAX_GUIDE_WEIGHT);
            for share in [0.25, 0.5, 0.75] {
                add(start + *chord * share, None, weight);
            }
        }
        at += chord.length() * stretch;
        value += direction * chord.length() * stretch;
    }
    all[1..].sort_by(|(_, a), (_, b)| a.at.total_cmp(&b.at));
    all.into_iter().unzip()
}

/// The indices of both ends, and of points between them that are at least `reach` apart.
fn corners(points: &[DVec2], reach: f64) -> Vec<usize> {
    let mut corners = vec![0];
    for (index, point) in points.iter().enumerate() {
        if point.distance(points[corners[corners.len() - 1]]) >= reach {
            corners.push(index);
        }
    }
    // The last corner gives way to the end, which would otherwise make a short chord.
    corners.truncate((corners.len() - 1).max(1));
    corners.push(points.len() - 1);
    corners
}

struct Chords(Vec<DVec2>);

impl Chords {
    /// The angle at the start of a chord, if it has one before it.
    fn turn_before(&self, index: usize) -> Option<f64> {
        let before = self.0.get(index.checked_sub(1)?)?;
        Some(angle_between(
            before.to_angle(),
            self.0.get(index)?.to_angle(),
        ))
    }

    /// The smaller of the unsigned curvatures that the corners at a chord's ends show.
    fn curvature(&self, index: usize) -> f64 {
        let at_start_of = |index: usize| {
            let turn = self.turn_before(index)?;
            let length = (self.0[index - 1].length() + self.0[index].length()) / 2.0;
            Some((turn / length).abs())
        };
        let curvatures = [index, index + 1].into_iter().filter_map(at_start_of);
        curvatures.reduce(f64::min).unwrap_or(0.0)
    }

    fn is_long(&self, index: usize) -> bool {
        let neighbours = [index.wrapping_sub(1), index + 1]
            .into_iter()
            .filter_map(|other| self.0.get(other));
        let shortest = neighbours
            .map(|other| other.length())
            .fold(f64::MAX, f64::min);
        self.0[index].length() > (LONG_CHORD_RATIO * shortest).clamp(NEVER_GUIDED, ALWAYS_GUIDED)
    }
}
