//! Which thing of the second document is which of the first.

use std::collections::HashMap;
use std::hash::Hash;

use chainage_model::{Alignment, DVec2, Details, Distance, InvalidGeometry};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::Locator;

/// Things with neither id nor name in common are the same if they lie this near, in metres.
const SAME_PLACE: f64 = 5.0;

/// A key that more things than this share says nothing, so those are paired by position.
const MAX_NAMESAKES: usize = 50;

/// An alignment's course is tried at the points that cut it into this many parts.
const COURSE_PARTS: u32 = 10;

/// Something to find a partner for.
pub(super) struct Candidate<'a> {
    pub(super) details: &'a Details,
    pub(super) position: Option<DVec2>,
}

impl<'a> Candidate<'a> {
    fn id(&self) -> Option<&'a str> {
        self.details.id.as_deref()
    }

    fn name(&self) -> Option<&'a str> {
        self.details.name.as_deref()
    }

    /// Two without a position are as near as can be, and one without is as far from one with.
    fn distance(&self, other: &Self) -> f64 {
        match (self.position, other.position) {
            (Some(ours), Some(theirs)) => ours.distance(theirs),
            (None, None) => 0.0,
            _ => f64::MAX,
        }
    }
}

/// Pairs of things, by their indices in the two documents.
pub(super) struct Pairing {
    /// For each thing of the first, its partner.
    partners: Vec<Option<usize>>,
    /// For each thing of the second, whether it is a partner.
    taken: Vec<bool>,
}

impl Pairing {
    pub(super) fn of<'a>(first: &[Candidate<'a>], second: &[Candidate<'a>]) -> Self {
        let mut pairing = Self {
            partners: vec![None; first.len()],
            taken: vec![false; second.len()],
        };
        // Some files give one id to several things, which their names tell apart.
        pairing.match_by_key(first, second, |each| Some((each.id()?, each.name())));
        pairing.match_by_key(first, second, Candidate::id);
        pairing.match_by_key(first, second, Candidate::name);
        pairing.match_in_order(first, second);
        pairing.match_by_position(first, second);
        pairing
    }

    pub(super) fn partner(&self, ours: usize) -> Option<usize> {
        *self.partners.get(ours)?
    }

    /// The things of the first that have no partner.
    fn waiting(&self) -> Vec<usize> {
        (0..self.partners.len())
            .filter(|ours| self.partners[*ours].is_none())
            .collect()
    }

    /// The things of the second that are nobody's partner.
    pub(super) fn free(&self) -> Vec<usize> {
        (0..self.taken.len())
            .filter(|theirs| !self.taken[*theirs])
            .collect()
    }

    fn pair(&mut self, ours: usize, theirs: usize) {
        self.partners[ours] = Some(theirs);
        self.taken[theirs] = true;
    }

    /// Among several with one key, the nearest is the partner.
    fn match_by_key<'a, Key: Eq + Hash>(
        &mut self,
        first: &[Candidate<'a>],
        second: &[Candidate<'a>],
        key: fn(&Candidate<'a>) -> Option<Key>,
    ) {
        let mut by_key: HashMap<Key, Vec<usize>> = HashMap::new();
        for theirs in self.free() {
            if let Some(key) = key(&second[theirs]) {
                by_key.entry(key).or_default().push(theirs);
            }
        }
        for ours in self.waiting() {
            let Some(namesakes) = key(&first[ours]).and_then(|key| by_key.get(&key)) else {
                continue;
            };
            if namesakes.len() > MAX_NAMESAKES {
                continue;
            }
            let distance = |theirs: &usize| first[ours].distance(&second[*theirs]);
            let nearest = namesakes
                .iter()
                .copied()
                .filter(|theirs| !self.taken[*theirs])
                .min_by(|a, b| distance(a).total_cmp(&distance(b)));
            if let Some(theirs) = nearest {
                self.pair(ours, theirs);
            }
        }
    }

    /// Things without a position are paired in file order.
    fn match_in_order(&mut self, first: &[Candidate<'_>], second: &[Candidate<'_>]) {
        let mut waiting = self.waiting();
        let mut free = self.free();
        waiting.retain(|ours| first[*ours].position.is_none());
        free.retain(|theirs| second[*theirs].position.is_none());
        for (ours, theirs) in waiting.into_iter().zip(free) {
            self.pair(ours, theirs);
        }
    }

    fn match_by_position(&mut self, first: &[Candidate<'_>], second: &[Candidate<'_>]) {
        let mut points = Vec::new();
        for theirs in self.free() {
            if let Some(position) = second[theirs].position {
                points.push(GeomWithData::new(position.to_array(), theirs));
            }
        }
        let mut index = RTree::bulk_load(points);
        for ours in self.waiting() {
            if let Some(position) = first[ours].position
                && let Some(&nearest) = index.nearest_neighbor(position.to_array())
                && first[ours].distance(&second[nearest.data]) < SAME_PLACE
            {
                index.remove(&nearest);
                self.pair(ours, nearest.data);
            }
        }
    }

    /// Pairs alignments that run together for most of their length, though their ends differ.
    pub(super) fn match_by_course(
        &mut self,
        first: &[Alignment],
        second: &[Alignment],
    ) -> Result<(), InvalidGeometry> {
        let free = self.free();
        let candidates: Vec<Alignment> =
            free.iter().map(|theirs| second[*theirs].clone()).collect();
        let locator = Locator::new(&candidates)?;
        for ours in self.waiting() {
            if let Some(companion) = companion(&first[ours], &locator)
                && !self.taken[free[companion]]
            {
                self.pair(ours, free[companion]);
            }
        }
        Ok(())
    }
}

/// The alignment of `locator` that most of `alignment` runs beside.
fn companion(alignment: &Alignment, locator: &Locator<'_>) -> Option<usize> {
    let mut votes = Vec::new();
    for part in 1..COURSE_PARTS {
        let distance = alignment.length() * f64::from(part) / f64::from(COURSE_PARTS);
        let point = alignment.plan.pose_at(Distance(distance)).point;
        if let Some(found) = locator.nearest(point)
            && found.separation < SAME_PLACE
        {
            votes.push(found.alignment);
        }
    }
    votes.sort_unstable();
    let majority = COURSE_PARTS as usize / 2;
    votes
        .chunk_by(|a, b| a == b)
        .find(|same| same.len() >= majority)
        .map(|same| same[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn partners(first: &[(&Details, f64)], second: &[(&Details, f64)]) -> Vec<Option<usize>> {
        let [first, second] = [first, second].map(|side| {
            let candidates = side.iter().map(|&(details, x)| Candidate {
                details,
                position: Some(DVec2::X * x),
            });
            candidates.collect::<Vec<_>>()
        });
        Pairing::of(&first, &second).partners
    }

    #[test]
    fn an_id_counts_before_a_name_and_a_name_before_a_position() {
        let with_id = Details::new(Some("1"), Some("Mast"), None);
        let renamed = Details::new(Some("1"), Some("Post"), None);
        let named = Details::named("Mast");
        let found = partners(
            &[(&with_id, 0.0), (&named, 50.0)],
            &[(&named, 0.0), (&renamed, 50.0)],
        );
        assert_eq!(found, [Some(1), Some(0)]);
    }

    #[test]
    fn things_without_names_are_paired_only_near_by() {
        let plain = Details::default();
        let found = partners(
            &[(&plain, 0.0), (&plain, 100.0)],
            &[(&plain, 106.0), (&plain, 4.0)],
        );
        assert_eq!(found, [Some(1), None]);
    }
}
