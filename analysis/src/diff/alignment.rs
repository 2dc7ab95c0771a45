//! Two alignments, compared place by place.

use chainage_model::{Alignment, Distance, InvalidGeometry, MILLIMETRE};
use serde::Serialize;

use crate::Locator;

/// The largest deviation of one kind, in metres.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Largest {
    /// Its size.
    pub size: f64,
    /// Where it lies, as a station of the first alignment.
    pub station: f64,
}

/// How an alignment of the first document differs from its match in the second.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AlignmentDifference {
    /// Its name in the first document.
    pub name: String,
    /// Its name in the second.
    pub other_name: String,
    /// Square to the track.
    pub plan: Largest,
    /// Between the profiles, where both have one.
    pub height: Option<Largest>,
    /// Between the applied cants, where both have one.
    pub cant: Option<Largest>,
    /// Between the stations of one place.
    pub chainage: Largest,
    /// The length of plan that only one of them has.
    pub unshared_plan: f64,
    /// The length over which only one has heights.
    pub unshared_height: f64,
    /// The length over which only one has cant other than zero.
    pub unshared_cant: f64,
    /// The length over which they agree within the tolerance.
    pub agreeing: f64,
}

impl AlignmentDifference {
    /// Whether nothing differs by more than `tolerance`.
    pub fn is_within(&self, tolerance: f64) -> bool {
        let sizes = [Some(self.plan), self.height, self.cant, Some(self.chainage)]
            .into_iter()
            .flatten()
            .map(|largest| largest.size);
        sizes
            .chain([self.unshared_plan, self.unshared_height, self.unshared_cant])
            .all(|size| size <= tolerance)
    }
}

/// The distances at which to compare: every metre or so, and just inside each end of each segment.
fn places(alignment: &Alignment) -> Vec<f64> {
    let mut cuts: Vec<f64> = alignment
        .plan
        .placed_segments()
        .map(|(start, _)| start.0)
        .collect();
    cuts.extend(
        alignment
            .profile()
            .iter()
            .flat_map(|profile| profile.segments())
            .flat_map(|segment| [segment.start.0, segment.end().0]),
    );
    cuts.extend(
        alignment
            .cant
            .iter()
            .flat_map(|cant| cant.segments())
            .flat_map(|segment| [segment.start.0, segment.end().0]),
    );
    cuts.extend(
        alignment
            .stationing
            .equations()
            .iter()
            .map(|equation| equation.distance.0),
    );
    cuts.retain(|cut| (0.0..alignment.length()).contains(cut));
    cuts.push(alignment.length());
    cuts.sort_by(f64::total_cmp);
    // A joint is passed over, since a step in the source lies on either side of it as rounding has it.
    let (margin, step) = (20.0 * MILLIMETRE, (alignment.length() / 1e6).max(1.0));
    let inside = |pair: &[f64]| {
        let (from, length) = (pair[0] + margin, pair[1] - pair[0] - 2.0 * margin);
        let steps = (length / step).ceil().max(2.0);
        (0..=steps as usize).map(move |index| from + length * index as f64 / steps)
    };
    cuts.windows(2)
        .filter(|pair| pair[1] - pair[0] > 2.0 * margin)
        .flat_map(inside)
        .collect()
}

/// Compares each place of `first` with the place beside it on `second`.
pub(super) fn compare(
    first: &Alignment,
    second: &Alignment,
    tolerance: f64,
) -> Result<AlignmentDifference, InvalidGeometry> {
    let locator = Locator::new(std::slice::from_ref(second))?;
    let mut found = AlignmentDifference {
        name: first.name().to_owned(),
        other_name: second.name().to_owned(),
        ..AlignmentDifference::default()
    };
    let (mut last, mut lead) = (0.0, 0.0);
    for ours in places(first)
        .into_iter()
        .filter_map(|distance| first.sample(Distance(distance)))
    {
        let step = ours.distance.0 - std::mem::replace(&mut last, ours.distance.0);
        // On a line that comes back to itself, the place that follows on from the last is the right one.
        let onward = second
            .plan
            .snap(ours.distance + lead)
            .map(|distance| (distance, second.plan.pose_at(distance)))
            .filter(|(_, pose)| pose.point.distance(ours.point) < 0.02);
        let beside = onward
            .map(|(distance, pose)| distance + (ours.point - pose.point).dot(pose.tangent()))
            .or_else(|| {
                locator
                    .nearest(ours.point)
                    .map(|location| location.distance)
            });
        let Some(theirs) = beside.and_then(|distance| second.sample(distance)) else {
            continue;
        };
        lead = theirs.distance - ours.distance;
        let sense = if (ours.direction - theirs.direction).cos() < 0.0 {
            -1.0
        } else {
            1.0
        };
        let height = ours
            .level
            .zip(theirs.level)
            .map(|(a, b)| (a.height - b.height).abs());
        let cant = ours
            .cant
            .zip(theirs.cant)
            .map(|(a, b)| (a.difference() - sense * b.difference()).abs());
        let (plan, chainage) = (
            ours.point.distance(theirs.point),
            (ours.station.0 - theirs.station.0).abs(),
        );
        let note = |largest: &mut Largest, size: f64| {
            if size > largest.size {
                *largest = Largest {
                    size,
                    station: ours.station.0,
                }
            }
        };
        note(&mut found.plan, plan);
        note(&mut found.chainage, chainage);
        height
            .into_iter()
            .for_each(|size| note(found.height.get_or_insert_default(), size));
        cant.into_iter()
            .for_each(|size| note(found.cant.get_or_insert_default(), size));
        found.unshared_height += if ours.level.is_some() != theirs.level.is_some() {
            step
        } else {
            0.0
        };
        found.unshared_cant += if cant.is_none()
            && ours
                .cant
                .or(theirs.cant)
                .is_some_and(|rails| rails.difference().abs() > tolerance)
        {
            step
        } else {
            0.0
        };
        found.agreeing += if [Some(plan), Some(chainage), height, cant]
            .into_iter()
            .flatten()
            .all(|size| size <= tolerance)
        {
            step
        } else {
            0.0
        };
    }
    // How far the ends of each lie along the track from the other's ends.
    let ends = |alignment: &Alignment| {
        [0.0, alignment.length()].map(|end| alignment.plan.pose_at(Distance(end)))
    };
    let ([a, b], [c, d]) = (ends(first), ends(second));
    let apart = |pairs: [(chainage_model::Pose, chainage_model::Pose); 2]| {
        pairs
            .map(|(ours, theirs)| {
                let step = theirs.point - ours.point;
                if step.length() < 1.0 {
                    step.dot(ours.tangent()).abs()
                } else {
                    step.length()
                }
            })
            .into_iter()
            .fold(0.0, f64::max)
    };
    found.unshared_plan = apart([(a, c), (b, d)]).min(apart([(a, d), (b, c)]));
    Ok(found)
}
