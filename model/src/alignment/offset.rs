//! Alignments that are defined by their offsets from another.

use super::{Alignment, Distance, Level, Plan, Pose, Profile, ProfileSegment, clothoid_chain};
use crate::InvalidGeometry;
use crate::quadrature::integrate;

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
    /// The alignment that runs beside this one, and how far it deviates from the exact offset curve.
    ///
    /// Offsets change evenly between the given ones and stay constant outside them. Lines and arcs at a constant
    /// offset are exact. The offset of a transition is no transition, so clothoids follow it within `tolerance`.
    pub fn offset(
        &self,
        name: &str,
        offsets: &[Offset],
        tolerance: f64,
    ) -> Result<(Self, f64), InvalidGeometry> {
        let mut offsets = offsets.to_vec();
        offsets.sort_by(|a, b| a.distance.0.total_cmp(&b.distance.0));
        let (mut segments, mut slopes, mut worst) = (Vec::new(), Vec::new(), 0.0_f64);
        let mut length = Distance(0.0);
        let given = || offsets.iter().map(|offset| offset.distance.0);
        for pair in self
            .cuts(self.plan.joints().iter().copied().chain(given()))
            .windows(2)
        {
            let stretch = Stretch::new(self, &offsets, pair[0], pair[1]);
            let (pieces, deviation) =
                clothoid_chain(&|at| stretch.pose(at), pair[0], pair[1], tolerance);
            worst = worst.max(deviation);
            if let Some(profile) = self.profile() {
                let joints = profile
                    .segments()
                    .iter()
                    .flat_map(|segment| [segment.start.0, segment.end().0]);
                let mut cuts = self.cuts(joints.chain(pair.iter().copied()));
                cuts.retain(|cut| (pair[0] - 1e-6..=pair[1] + 1e-6).contains(cut));
                for cut in cuts.windows(2) {
                    stretch.follow(profile, length, [cut[0], cut[1]], tolerance, &mut slopes);
                }
            }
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

    /// The distinct distances on the plan among `distances`, in order.
    fn cuts(&self, distances: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut cuts: Vec<f64> = distances
            .map(|distance| distance.clamp(0.0, self.length()))
            .collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|a, b| *a - *b < 1e-6);
        cuts
    }
}

/// A part of the basis with one plan segment and evenly changing offsets.
struct Stretch<'a> {
    segment: (Distance, &'a super::PlanSegment),
    from: f64,
    known: Offset,
    /// The change of the lateral and vertical offsets per metre.
    rates: [f64; 2],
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
        let known = *behind.last().or(ahead.first()).unwrap_or(&none);
        let rates = behind.last().zip(ahead.first()).map_or([0.0; 2], |(a, b)| {
            [b.lateral - a.lateral, b.vertical - a.vertical]
                .map(|change| change / (b.distance - a.distance))
        });
        Self {
            segment: basis.plan.segment_at(middle),
            from,
            known,
            rates,
        }
    }

    /// The basis's pose, the lateral offset, and how fast the offset curve advances along the basis's tangent.
    fn frame(&self, at: f64) -> (Pose, f64, f64) {
        let pose = self.segment.1.pose_at(at - self.segment.0.0);
        let lateral = self.known.lateral + self.rates[0] * (at - self.known.distance.0);
        (pose, lateral, 1.0 - pose.curvature * lateral)
    }

    fn pose(&self, at: f64) -> Pose {
        let (pose, lateral, advance) = self.frame(at);
        Pose {
            point: pose.point + pose.tangent().perp() * lateral,
            direction: pose.direction + self.rates[0].atan2(advance),
            curvature: pose.curvature / advance,
        }
    }

    fn speed(&self, at: f64) -> f64 {
        self.frame(at).2.hypot(self.rates[0])
    }

    /// Appends the offset curve's profile over `range` of the basis. The stretch begins at `start` on the new plan.
    fn follow(
        &self,
        profile: &Profile,
        start: Distance,
        range: [f64; 2],
        tolerance: f64,
        out: &mut Vec<ProfileSegment>,
    ) {
        let middle = (range[0] + range[1]) / 2.0;
        let Some((slope, _)) = super::layout::find(profile.segments(), Distance(middle)) else {
            return;
        };
        let place = |at: f64| {
            let level = slope.level_at(at - slope.start.0);
            let height =
                level.height + self.known.vertical + self.rates[1] * (at - self.known.distance.0);
            let level = Level {
                height,
                gradient: (level.gradient + self.rates[1]) / self.speed(at),
            };
            (
                start + integrate(self.from, at, 2, |at| self.speed(at)),
                level,
            )
        };
        let ((from, first), (to, last)) = (place(range[0]), place(range[1]));
        let single = ProfileSegment::new(
            super::ProfileShape::Parabola,
            from,
            to - from,
            first.height,
            [first.gradient, last.gradient],
        );
        let fits = [0.25, 0.5, 0.75, 1.0].iter().all(|share| {
            let (distance, level) = place(range[0] + (range[1] - range[0]) * share);
            (single.level_at(distance - from).height - level.height).abs() <= tolerance
        });
        if fits || range[1] - range[0] < (slope.length / 1024.0).max(0.1) {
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
