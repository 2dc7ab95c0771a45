//! Alignments that are defined by their offsets from another.

use super::{
    Alignment, Distance, Level, Plan, PlanSegment, Pose, Profile, ProfileSegment, ProfileShape,
    clothoid_chain, layout,
};
use crate::quadrature::integrate;
use crate::{InvalidGeometry, MICROMETRE};

/// A vertical segment is halved until it is this share of its length, or else this many metres.
const SMALLEST_SHARE: f64 = 1.0 / 1024.0;
const SHORTEST_PARABOLA: f64 = 0.1;

/// The offsets from a basis alignment at one distance along it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Offset {
    /// Along the basis.
    pub distance: Distance,
    /// To the left.
    pub lateral: f64,
    /// Upwards.
    pub vertical: f64,
}

impl Alignment {
    /// The alignment that runs beside this one, and how far it deviates from the exact offset
    /// curve.
    ///
    /// Offsets change evenly between the given ones and stay constant outside them. Lines and arcs
    /// at a constant offset are exact. The offset of a transition is no transition, so clothoids
    /// follow it within `tolerance`.
    pub fn offset(
        &self,
        name: &str,
        offsets: &[Offset],
        tolerance: f64,
    ) -> Result<(Self, f64), InvalidGeometry> {
        let mut offsets = offsets.to_vec();
        offsets.sort_by(|a, b| a.distance.0.total_cmp(&b.distance.0));
        let given = offsets.iter().map(|offset| offset.distance.0);
        let cuts = self.cuts(self.plan.joints().iter().copied().chain(given));

        let mut segments = Vec::new();
        let mut slopes = Vec::new();
        let mut worst = 0.0_f64;
        let mut length = Distance(0.0);
        for pair in cuts.windows(2) {
            let stretch = Stretch::new(self, &offsets, pair[0], pair[1]);
            if let Some(profile) = self.profile() {
                for part in self.profile_cuts(profile, pair[0], pair[1]).windows(2) {
                    stretch.follow(profile, length, [part[0], part[1]], tolerance, &mut slopes);
                }
            }
            let (pieces, deviation) =
                clothoid_chain(&|at| stretch.pose(at), pair[0], pair[1], tolerance);
            worst = worst.max(deviation);
            for (_, piece) in pieces {
                length = length + piece.length;
                segments.push(piece);
            }
        }

        let mut alignment = Self::new(name, Plan::new(segments)?);
        if !slopes.is_empty() {
            alignment.profiles.push(Profile::new(slopes)?);
        }
        Ok((alignment, worst))
    }

    /// Both distances, and the profile's joints between them.
    fn profile_cuts(&self, profile: &Profile, from: f64, to: f64) -> Vec<f64> {
        let joints = profile
            .segments()
            .iter()
            .flat_map(|segment| [segment.start.0, segment.end().0]);
        let mut cuts = self.cuts(joints.chain([from, to]));
        cuts.retain(|cut| (from - MICROMETRE..=to + MICROMETRE).contains(cut));
        cuts
    }

    /// The distinct distances on the plan among `distances`, in order.
    fn cuts(&self, distances: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut cuts: Vec<f64> = distances
            .map(|distance| distance.clamp(0.0, self.length()))
            .collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|a, b| *a - *b < MICROMETRE);
        cuts
    }
}

/// A part of the basis with one plan segment and evenly changing offsets.
struct Stretch<'a> {
    segment: &'a PlanSegment,
    segment_start: f64,
    from: f64,
    /// The offsets at one distance, from which the rates count.
    known: Offset,
    /// The change of each offset per metre of the basis.
    lateral_rate: f64,
    vertical_rate: f64,
}

impl<'a> Stretch<'a> {
    fn new(basis: &'a Alignment, offsets: &[Offset], from: f64, to: f64) -> Self {
        let middle = Distance((from + to) / 2.0);
        let (behind, ahead) =
            offsets.split_at(offsets.partition_point(|offset| offset.distance <= middle));
        let none = Offset {
            distance: middle,
            lateral: 0.0,
            vertical: 0.0,
        };
        let rate = |part: fn(&Offset) -> f64| match (behind.last(), ahead.first()) {
            (Some(a), Some(b)) => (part(b) - part(a)) / (b.distance - a.distance),
            _ => 0.0,
        };
        let (segment_start, segment) = basis.plan.segment_at(middle);
        Self {
            segment,
            segment_start: segment_start.0,
            from,
            known: *behind.last().or(ahead.first()).unwrap_or(&none),
            lateral_rate: rate(|offset| offset.lateral),
            vertical_rate: rate(|offset| offset.vertical),
        }
    }

    /// The basis's pose, and the lateral offset there.
    fn basis(&self, at: f64) -> (Pose, f64) {
        let pose = self.segment.pose_at(at - self.segment_start);
        let lateral = self.known.lateral + self.lateral_rate * (at - self.known.distance.0);
        (pose, lateral)
    }

    fn pose(&self, at: f64) -> Pose {
        let (pose, lateral) = self.basis(at);
        // A parallel at d to the left advances by 1 − κ·d for each metre of the basis.
        let advance = 1.0 - pose.curvature * lateral;
        Pose {
            point: pose.point + pose.tangent().perp() * lateral,
            direction: pose.direction + self.lateral_rate.atan2(advance),
            curvature: pose.curvature / advance,
        }
    }

    /// The metres of the offset curve for each metre of the basis.
    fn speed(&self, at: f64) -> f64 {
        let (pose, lateral) = self.basis(at);
        (1.0 - pose.curvature * lateral).hypot(self.lateral_rate)
    }

    /// Appends the offset curve's profile over `range` of the basis. The stretch begins at `start`
    /// on the new plan.
    fn follow(
        &self,
        profile: &Profile,
        start: Distance,
        range: [f64; 2],
        tolerance: f64,
        out: &mut Vec<ProfileSegment>,
    ) {
        let middle = (range[0] + range[1]) / 2.0;
        let Some((slope, _)) = layout::find(profile.segments(), Distance(middle)) else {
            return;
        };
        let place = |at: f64| {
            let level = slope.level_at(at - slope.start.0);
            let height = level.height
                + self.known.vertical
                + self.vertical_rate * (at - self.known.distance.0);
            let level = Level {
                height,
                gradient: (level.gradient + self.vertical_rate) / self.speed(at),
            };
            (
                start + integrate(self.from, at, 2, |at| self.speed(at)),
                level,
            )
        };
        let (from, first) = place(range[0]);
        let (to, last) = place(range[1]);
        // One parabola is tried, and the range is halved if that strays.
        let single = ProfileSegment::new(
            ProfileShape::Parabola,
            from,
            to - from,
            first.height,
            [first.gradient, last.gradient],
        );
        let fits = [0.25, 0.5, 0.75, 1.0].iter().all(|share| {
            let (distance, level) = place(range[0] + (range[1] - range[0]) * share);
            (single.level_at(distance - from).height - level.height).abs() <= tolerance
        });
        if fits || range[1] - range[0] < (slope.length * SMALLEST_SHARE).max(SHORTEST_PARABOLA) {
            out.push(single);
        } else {
            self.follow(profile, start, [range[0], middle], tolerance, out);
            self.follow(profile, start, [middle, range[1]], tolerance, out);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::*;

    #[test]
    fn the_inside_of_an_arc_is_a_shorter_and_steeper_arc() {
        let arc = PlanSegment::new(PlanShape::Arc, DVec2::ZERO, 0.0, 200.0, [400.0; 2]);
        let mut basis = Alignment::new("basis", Plan::new(vec![arc]).unwrap());
        basis.profiles.push(
            Profile::new(vec![ProfileSegment::gradient(
                Distance(0.0),
                200.0,
                5.0,
                0.0099,
            )])
            .unwrap(),
        );
        let offset = Offset {
            distance: Distance(0.0),
            lateral: 4.0,
            vertical: 1.0,
        };
        let (inner, _) = basis.offset("inner", &[offset], 1e-4).unwrap();
        assert!(
            (inner.plan.segments()[0].start_radius - 396.0).abs() < 1e-9
                && (inner.length() - 198.0).abs() < 1e-9
        );
        assert!((inner.sample(Distance(100.0)).unwrap().level.unwrap().height - 7.0).abs() < 1e-9);
    }

    #[test]
    fn a_changing_offset_from_a_transition_ends_where_it_must() {
        let bloss = PlanSegment::new(
            PlanShape::Spiral(Law::Bloss),
            DVec2::ZERO,
            0.0,
            120.0,
            [0.0, -300.0],
        );
        let end = bloss.end();
        let basis = Alignment::new("basis", Plan::new(vec![bloss]).unwrap());
        let offsets = [(0.0, 4.0), (120.0, 6.0)].map(|(at, lateral)| Offset {
            distance: Distance(at),
            lateral,
            vertical: 0.0,
        });
        let (beside, deviation) = basis.offset("beside", &offsets, 1e-4).unwrap();
        let reached = beside.plan.pose_at(Distance(beside.length())).point;
        assert!(
            deviation <= 1e-4 && reached.distance(end.point + end.tangent().perp() * 6.0) < 1e-6
        );
    }
}
