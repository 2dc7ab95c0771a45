//! Solids and surfaces through cross sections along an alignment.

use chainage_core::Result;
use chainage_model::{
    CrossSection, DAffine3, DMat3, DQuat, DVec2, DVec3, Distance, Form, Mesh, Section, Shape,
    Solid, StationedOutline,
};
use chainage_solids::path::span;

use super::guides::Guide;
use super::profile::Sections;
use super::{approximated, check_size, refusal};
use crate::entity::Entity;
use crate::read::Context;

use crate::read::placement::relative_axes;
use crate::step::Parameter;

/// Matching tags compares each with each, so larger profiles are paired by their points.
const MAX_TAG_PAIRS: usize = 1_000_000;

/// The offsets of a cross section to the left and upwards.
fn in_section(station: &StationedOutline) -> DVec2 {
    DVec2::new(station.offsets.y, station.offsets.z)
}

/// One part of the profiles, through all the spans in which it keeps its points.
struct Skin {
    first: Section,
    last: Section,
    points: Vec<DVec3>,
}

/// The parts of two profiles, with a point in one for each point in the other.
fn paired(a: &Sections, b: &Sections) -> Option<Vec<[Section; 2]>> {
    let is_tagged = |each: &Sections| {
        each.parts.len() == 1 && each.parts[0].points().count() == each.tags.len()
    };
    if a.tags == b.tags
        || !is_tagged(a)
        || !is_tagged(b)
        || a.tags.len() * b.tags.len() > MAX_TAG_PAIRS
    {
        if a.parts.len() != b.parts.len() {
            return None;
        }
        return a
            .parts
            .iter()
            .zip(&b.parts)
            .map(|(a, b)| a.paired(b))
            .collect();
    }
    // A point whose tag the other profile lacks runs into its neighbour there.
    let mut i = 0;
    let mut j = 0;
    let mut pairs = vec![[0, 0]];
    while i + 1 < a.tags.len() || j + 1 < b.tags.len() {
        match (a.tags.get(i + 1), b.tags.get(j + 1)) {
            (Some(ours), Some(theirs)) if ours == theirs => (i, j) = (i + 1, j + 1),
            (Some(ours), _) if !b.tags[j + 1..].contains(ours) => i += 1,
            _ => j += 1,
        }
        pairs.push([i, j]);
    }
    Some(vec![[(0, a), (1, b)].map(|(side, each)| {
        Section::line(
            pairs
                .iter()
                .map(|pair| each.parts[0].rings[0][pair[side]])
                .collect(),
        )
    })])
}

impl<'a> Context<'a> {
    /// Where a profile stands. `shift` is the distance that the file gives to the curve's start.
    fn stationed(
        &self,
        solid: Entity<'a>,
        stated: Parameter<'a>,
        profile: &Sections,
        shift: f64,
    ) -> Result<StationedOutline> {
        let outline = profile.outlines.first().cloned().unwrap_or_default();
        // One release candidate has plain distances here.
        if let Some(distance) = stated.number() {
            return Ok(StationedOutline::new(
                outline,
                Distance(self.units.length.to_metres(distance) - shift),
            ));
        }
        let position = solid.resolve(stated, "CrossSectionPositions")?;
        let place = self.place_along(position.optional("Location")?.unwrap_or(position))?;
        let mut station = StationedOutline::new(outline, Distance(place.distance - shift));
        station.offsets = place.offsets();
        station.turn = DQuat::from_mat3(&relative_axes(position)?);
        Ok(station)
    }

    pub(super) fn sectioned(&self, solid: Entity<'a>) -> Result<Shape> {
        let directrix = self.guide(solid.entity("Directrix")?)?;
        let mut stations = Vec::new();
        let positions = solid.get("CrossSectionPositions").items();
        for (position, profile) in positions.zip(solid.list("CrossSections")) {
            let profile = self.sections(profile?, 0)?;
            stations.push((
                self.stationed(solid, position, &profile, directrix.shift)?,
                profile,
            ));
        }
        let [(_, first), _, ..] = &stations[..] else {
            return Err(solid.error("it has fewer than two cross sections"));
        };
        // Sections that all match make one skin. Otherwise each span is a solid of its own.
        let is_one = stations.iter().all(|(_, each)| each.matches(first));

        let plumb = solid.get("FixedAxisVertical").boolean() == Some(true);
        let mut is_guided = false;
        let mut skins: Vec<Skin> = Vec::new();
        for ((from, before), (to, after)) in stations.iter().zip(&stations[1..]) {
            let parts = paired(before, after).ok_or_else(|| {
                solid.error("two neighbouring cross sections have different parts or holes")
            })?;
            for (index, [start, end]) in parts.into_iter().enumerate() {
                let guides = self.guides(
                    solid.entity("Directrix")?,
                    before,
                    &start,
                    (from.distance.0 + directrix.shift, in_section(from)),
                )?;
                is_guided |= !guides.is_empty();
                let stops: Vec<f64> = guides
                    .iter()
                    .flat_map(Guide::distances)
                    .map(|stop| stop - directrix.shift)
                    .collect();
                let steps = span(
                    &directrix.alignment,
                    [from, to],
                    &stops,
                    plumb,
                    self.tolerance,
                )
                .map_err(|failure| refusal(solid, failure))?;
                let number = if is_one { index } else { skins.len() };
                if number == skins.len() {
                    skins.push(Skin {
                        first: start.clone(),
                        last: end.clone(),
                        points: Vec::new(),
                    });
                }
                let skin = &mut skins[number];
                check_size(solid, steps.len(), start.points().count())?;
                check_size(solid, 1, skin.points.len())?;
                // A span starts with the section that ended the one before.
                for (share, frame) in steps.iter().skip(usize::from(!skin.points.is_empty())) {
                    let row = skin.points.len();
                    skin.points.extend(start.blended(&end, *share, *frame));
                    for guide in &guides {
                        let offsets = guide.at(directrix.shift
                            + from.distance.0
                            + share * (to.distance - from.distance));
                        let point = offsets - in_section(from).lerp(in_section(to), *share);
                        skin.points[row + guide.point] = frame.transform_point3(point.extend(0.0));
                    }
                }
                skin.last = end;
            }
        }
        let mut shape = Shape::default();
        for skin in skins {
            shape
                .meshes
                .push(Mesh::loft(&skin.first, &skin.last, skin.points));
        }
        if let [mesh] = &mut shape.meshes[..]
            && mesh.closed
            && is_one
            && !is_guided
        {
            let is_exact = stations.iter().all(|(_, profile)| !profile.is_flattened);
            let sections = stations.into_iter().map(|(station, _)| station).collect();
            let mut recipe = Solid::from(Form::Sectioned {
                alignment: directrix.alignment.clone(),
                sections,
                plumb,
            });
            if is_exact {
                recipe.native = self.key.at(solid.id());
            }
            mesh.set_solid(Some(recipe));
        }
        Ok(shape)
    }

    /// The product's alignment and cross sections, if its shape is one item of upright sections on
    /// an alignment's plan.
    pub(in crate::read) fn cross_sections(
        &self,
        product: Entity<'a>,
    ) -> Option<(u64, Vec<CrossSection>)> {
        let definition = product.optional("Representation").ok()??;
        let mut items = definition
            .peek_all("Representations")
            .into_iter()
            .flat_map(|each| each.peek_all("Items"));
        let solid = items.next()?;
        if !solid.peek("CrossSectionPositions").is_set() || items.next().is_some() {
            return None;
        }
        let directrix = self.guide(solid.optional("Directrix").ok()??).ok()?;
        let mut slopes = directrix
            .alignment
            .profiles
            .iter()
            .flat_map(|profile| profile.segments());
        let is_level = slopes
            .all(|slope| [slope.height, slope.start_gradient, slope.end_gradient] == [0.0; 3]);
        let (owner, frame) = directrix.owner?;
        if !is_level || directrix.alignment.cant.is_some() || frame != DAffine3::IDENTITY {
            return None;
        }

        let mut sections = Vec::new();
        for (position, profile) in solid
            .list("CrossSectionPositions")
            .zip(solid.list("CrossSections"))
        {
            sections.push(self.cross_section(position.ok()?, profile.ok()?, directrix.shift)?);
        }
        Some((owner, sections))
    }

    /// The cross section, if it stands square to the curve and is one line or ring.
    fn cross_section(
        &self,
        position: Entity<'a>,
        profile: Entity<'a>,
        shift: f64,
    ) -> Option<CrossSection> {
        if position.get("Location").is_set() && relative_axes(position).ok()? != DMat3::IDENTITY {
            return None;
        }
        let place = self
            .place_along(position.optional("Location").ok()?.unwrap_or(position))
            .ok()?;
        let found = self.sections(profile, 0).ok()?;
        let [part] = &found.parts[..] else {
            return None;
        };
        let [ring] = &part.rings[..] else { return None };
        let offset = DVec2::new(place.lateral, place.vertical);
        let mut section = CrossSection::default();
        section.points = ring.iter().map(|point| *point + offset).collect();
        section.distance = Distance(place.distance - shift);
        section.closed = part.closed;
        section.name = profile.text("ProfileName").map(Into::into);
        section.codes = found.tags.clone();
        Some(section)
    }

    /// An `IfcSectionedSpine`, whose sections have Cartesian positions.
    pub(super) fn spine(&self, solid: Entity<'a>) -> Result<Shape> {
        let placed = solid
            .list("CrossSectionPositions")
            .zip(solid.list("CrossSections"));
        let placed = placed
            .map(|(position, profile)| Ok((self.frame(position?)?, self.sections(profile?, 0)?)))
            .collect::<Result<Vec<_>>>()?;
        let mut shape = Shape::default();
        for span in placed.windows(2) {
            for [a, b] in paired(&span[0].1, &span[1].1)
                .ok_or_else(|| solid.error("two neighbouring cross sections differ in kind"))?
            {
                shape.meshes.push(Mesh::loft(
                    &a,
                    &b,
                    a.placed(span[0].0).chain(b.placed(span[1].0)).collect(),
                ));
            }
        }
        Ok(approximated(
            shape,
            "its cross sections are joined by straight lines",
        ))
    }
}
