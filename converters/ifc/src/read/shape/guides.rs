//! String lines: the offset curves that the tagged points of cross sections follow.

use chainage_core::Result;
use chainage_model::{DVec2, Section};
use rustc_hash::FxHashMap;

use super::profile::Sections;
use crate::entity::{Entities, Entity};
use crate::read::Context;

/// A string line is a point's own if it passes this near to it in the cross section. Several shapes
/// may use one tag.
const NEAR: f64 = 0.05;

/// The numbers of the offset curves that have each tag.
pub(super) fn by_tag<'a>(entities: &'a Entities<'a>) -> FxHashMap<String, Vec<u64>> {
    let mut found: FxHashMap<String, Vec<u64>> = FxHashMap::default();
    for curve in entities.all("IfcOffsetCurveByDistances") {
        if let Some(tag) = curve.peek("Tag").text() {
            found.entry(tag.into_owned()).or_default().push(curve.id());
        }
    }
    found
}

/// The string line of one point of a section.
pub(super) struct Guide {
    /// The point's index among the section's.
    pub(super) point: usize,
    /// Distances in order, each with the offsets to the left and upwards.
    offsets: Vec<(f64, DVec2)>,
}

impl Guide {
    pub(super) fn distances(&self) -> impl Iterator<Item = f64> {
        self.offsets.iter().map(|(distance, _)| *distance)
    }

    /// The offsets at a distance, which run on unchanged beyond both ends.
    pub(super) fn at(&self, distance: f64) -> DVec2 {
        let next = self.offsets.partition_point(|(known, _)| *known < distance);
        let (from, before) = self.offsets[next.saturating_sub(1)];
        let (to, after) = self.offsets[next.min(self.offsets.len() - 1)];
        if to > from {
            before.lerp(after, (distance - from) / (to - from))
        } else {
            before
        }
    }
}

impl<'a> Context<'a> {
    /// The string lines along `directrix` for a `section` of `profile`, which stands at `distance`
    /// with its origin at these offsets.
    pub(super) fn guides(
        &self,
        directrix: Entity<'a>,
        profile: &Sections,
        section: &Section,
        (distance, origin): (f64, DVec2),
    ) -> Result<Vec<Guide>> {
        let mut guides = Vec::new();
        for (tag, tagged) in &profile.tagged_points {
            let Some(point) = section.points().position(|point| point == *tagged) else {
                continue;
            };
            for id in self.shapes.guides.get(tag).into_iter().flatten() {
                let Some(curve) = self
                    .entities
                    .by_id(*id)
                    .filter(|curve| curve.peek("BasisCurve").reference() == Some(directrix.id()))
                else {
                    continue;
                };
                let guide = Guide {
                    point,
                    offsets: self.offsets_of(curve)?,
                };
                if !guide.offsets.is_empty() && guide.at(distance).distance(origin + *tagged) < NEAR
                {
                    curve.text("Tag");
                    guides.push(guide);
                    break;
                }
            }
        }
        Ok(guides)
    }

    fn offsets_of(&self, curve: Entity<'a>) -> Result<Vec<(f64, DVec2)>> {
        let mut offsets = Vec::new();
        for value in curve.list("OffsetValues") {
            let place = self.place_along(value?)?;
            offsets.push((place.distance, DVec2::new(place.lateral, place.vertical)));
        }
        offsets.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(offsets)
    }
}
