//! Two alignments, compared place by place.

use chainage_model::{
    Alignment, Aspect, Distance, InvalidGeometry, MILLIMETRE, Pose, Sample, Station,
};
use serde::Serialize;

use super::{Alteration, Size};
use crate::Locator;

/// A joint is passed over by this much, since a step in the source lies on either side of it as
/// rounding has it.
const MARGIN: f64 = 20.0 * MILLIMETRE;

/// An alignment is compared every metre, unless that makes more places than this.
const MAX_PLACES: f64 = 1e6;

/// The place that follows on from the last is the right one if it lies this near, in metres.
const FOLLOWS_ON: f64 = 0.02;

/// Ends that lie this near, in metres, differ along the track only: the rest is a deviation in
/// plan.
const SAME_END: f64 = 1.0;

/// A deviation below this is printed as 0.0 mm, and needs no station.
const PRINTED_DEVIATION: f64 = 0.05 * MILLIMETRE;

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
    /// The length of the first.
    pub length: f64,
    /// Between the heights of the tracks' centres above their profiles, which the pivot of the cant
    /// sets.
    pub pivot: Option<Largest>,
    /// Between the profiles after the first, in order, where both have one.
    pub further_height: Option<Largest>,
    /// The length over which only one has heights in those.
    pub unshared_further_height: f64,
    /// The first one's index in its document.
    #[serde(skip)]
    pub index: usize,
    /// The stretches that differ, as distances along the first.
    #[serde(skip)]
    pub stretches: Vec<[Distance; 2]>,
}

impl AlignmentDifference {
    /// Whether nothing differs by more than `tolerance`.
    pub fn is_within(&self, tolerance: f64) -> bool {
        self.alterations(tolerance).is_empty()
    }

    /// Each deviation above `least`, in words.
    pub fn alterations(&self, least: f64) -> Vec<Alteration> {
        let mut found = Vec::new();
        let mut add = |aspect, text: String, size| {
            let mut alteration = Alteration::new(aspect, text);
            alteration.size = Some(size);
            found.push(alteration);
        };
        let deviations = [
            (Aspect::Plan, "plan", Some(self.plan)),
            (Aspect::Heights, "height", self.height),
            (
                Aspect::FurtherProfiles,
                "further heights",
                self.further_height,
            ),
            (Aspect::Cant, "cant", self.cant),
            (Aspect::Pivot, "pivot", self.pivot),
            (Aspect::Chainage, "chainage", Some(self.chainage)),
        ];
        for (aspect, what, largest) in deviations {
            let Some(Largest { size, station }) = largest else {
                continue;
            };
            if size > least && size >= PRINTED_DEVIATION {
                add(
                    aspect,
                    format!("{what} {} at {}", Size::of(size), Station(station)),
                    size,
                );
            } else if size > least && aspect != Aspect::Pivot {
                add(aspect, format!("{what} {}", Size::of(size)), size);
            }
        }
        let unshared = [
            (Aspect::Plan, "plan", self.unshared_plan),
            (Aspect::Heights, "heights", self.unshared_height),
            (
                Aspect::FurtherProfiles,
                "further heights",
                self.unshared_further_height,
            ),
            (Aspect::Cant, "cant", self.unshared_cant),
        ];
        for (aspect, what, length) in unshared {
            if length > least && (least >= 0.0 || length >= PRINTED_DEVIATION) {
                add(
                    aspect,
                    format!("{what} on one side only over {}", Size::of(length)),
                    length,
                );
            }
        }
        found
    }

    /// Takes in two places that lie side by side, and stand for `step` metres of track.
    fn add(
        &mut self,
        ours: &Sample,
        theirs: &Sample,
        further: &[[Option<f64>; 2]],
        step: f64,
        tolerance: f64,
    ) {
        let mut agrees = true;
        let unshared_before =
            self.unshared_height + self.unshared_further_height + self.unshared_cant;
        let mut note = |largest: &mut Largest, size: f64| {
            if size > largest.size {
                *largest = Largest {
                    size,
                    station: ours.station.0,
                };
            }
            agrees &= size <= tolerance;
        };
        note(&mut self.plan, ours.point.distance(theirs.point));
        note(
            &mut self.chainage,
            (ours.station.0 - theirs.station.0).abs(),
        );

        match (ours.level, theirs.level) {
            (Some(a), Some(b)) => note(
                self.height.get_or_insert_default(),
                (a.height - b.height).abs(),
            ),
            (None, None) => {}
            _ => self.unshared_height += step,
        }
        for heights in further {
            match heights {
                [Some(a), Some(b)] => {
                    note(self.further_height.get_or_insert_default(), (a - b).abs())
                }
                [None, None] => {}
                _ => self.unshared_further_height += step,
            }
        }
        // On a line that runs the other way, left and right change places.
        let sense = if (ours.direction - theirs.direction).cos() < 0.0 {
            -1.0
        } else {
            1.0
        };
        match (ours.cant, theirs.cant) {
            (Some(a), Some(b)) => {
                let size = (a.difference() - sense * b.difference()).abs();
                note(self.cant.get_or_insert_default(), size);
                // Where the cants differ, so do the centres, and that says nothing of the pivot.
                let lift = (a.lift() - b.lift()).abs() - size / 2.0;
                note(self.pivot.get_or_insert_default(), lift);
            }
            (Some(only), None) | (None, Some(only)) if only.difference().abs() > tolerance => {
                self.unshared_cant += step
            }
            _ => {}
        }
        let unshared = self.unshared_height + self.unshared_further_height + self.unshared_cant;
        if agrees {
            self.agreeing += step;
        }
        if !agrees || unshared > unshared_before {
            self.add_stretch(ours.distance + -step, ours.distance);
        }
    }

    fn add_stretch(&mut self, from: Distance, to: Distance) {
        match self.stretches.last_mut() {
            Some([_, end]) if from - *end < MILLIMETRE => *end = to,
            _ => self.stretches.push([from, to]),
        }
    }

    /// The length of track over which they differ.
    pub fn differing(&self) -> f64 {
        let along: f64 = self.stretches.iter().map(|[from, to]| *to - *from).sum();
        (along + self.unshared_plan).min(self.length.max(self.unshared_plan))
    }
}

/// The distances at which to compare: every metre or so, and just inside each end of each segment.
fn places(alignment: &Alignment) -> Vec<f64> {
    let mut cuts = alignment.joints();
    cuts.retain(|cut| (0.0..alignment.length()).contains(cut));
    cuts.push(alignment.length());
    cuts.sort_by(f64::total_cmp);

    let step = (alignment.length() / MAX_PLACES).max(1.0);
    let mut places = Vec::new();
    for pair in cuts.windows(2) {
        let length = pair[1] - pair[0] - 2.0 * MARGIN;
        if length <= 0.0 {
            continue;
        }
        let steps = (length / step).ceil().max(2.0);
        for index in 0..=steps as usize {
            places.push(pair[0] + MARGIN + length * index as f64 / steps);
        }
    }
    places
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
        unshared_plan: unshared_length(first, second),
        length: first.length(),
        ..AlignmentDifference::default()
    };

    let mut last = 0.0;
    // How much further along the second alignment the last place lay.
    let mut lead = 0.0;
    for distance in places(first) {
        let Some(ours) = first.sample(Distance(distance)) else {
            continue;
        };
        let step = ours.distance.0 - last;
        last = ours.distance.0;
        // On a line that comes back to itself, the nearest place may be on the other lap.
        let beside = following_on(second, &ours, lead).or_else(|| {
            locator
                .nearest(ours.point)
                .map(|location| location.distance)
        });
        if let Some(theirs) = beside.and_then(|distance| second.sample(distance)) {
            lead = theirs.distance - ours.distance;
            let further = further_heights([first, second], [ours.distance, theirs.distance]);
            found.add(&ours, &theirs, &further, step, tolerance);
        }
    }
    Ok(found)
}

/// The place beside `ours`, if it lies about `lead` metres further along `second`.
fn following_on(second: &Alignment, ours: &Sample, lead: f64) -> Option<Distance> {
    let distance = second.plan.snap(ours.distance + lead)?;
    let pose = second.plan.pose_at(distance);
    let apart = ours.point - pose.point;
    (apart.length() < FOLLOWS_ON).then(|| distance + apart.dot(pose.tangent()))
}

/// How far the ends of one lie from those of the other, whichever way the two run.
fn unshared_length(first: &Alignment, second: &Alignment) -> f64 {
    let ends = |alignment: &Alignment| {
        [0.0, alignment.length()].map(|end| alignment.plan.pose_at(Distance(end)))
    };
    let apart = |ours: Pose, theirs: Pose| {
        let step = theirs.point - ours.point;
        if step.length() < SAME_END {
            step.dot(ours.tangent()).abs()
        } else {
            step.length()
        }
    };
    let [our_start, our_end] = ends(first);
    let [their_start, their_end] = ends(second);
    let forwards = apart(our_start, their_start).max(apart(our_end, their_end));
    let backwards = apart(our_start, their_end).max(apart(our_end, their_start));
    forwards.min(backwards)
}

/// The heights of both alignments at their places, for each profile after the first.
fn further_heights(alignments: [&Alignment; 2], places: [Distance; 2]) -> Vec<[Option<f64>; 2]> {
    let count = alignments[0]
        .profiles
        .len()
        .max(alignments[1].profiles.len());
    let height = |side: usize, profile: usize| {
        Some(
            alignments[side]
                .profiles
                .get(profile)?
                .level_at(places[side])?
                .height,
        )
    };
    (1..count)
        .map(|profile| [height(0, profile), height(1, profile)])
        .collect()
}
