//! The elements of one part over one stretch.

use std::collections::HashMap;
use std::sync::Arc;

use chainage_core::number;
use chainage_model::{
    Alignment, Along, Body, DAffine3, DMat3, DVec3, Details, Distance, Edge, Element, ElementType,
    Form, MILLIMETRE, Material, Outline, Property, PropertyKind, Role, Shape, Solid, Span,
    StationedOutline,
};

use crate::Template;
use crate::file::Fault;
use crate::profile::area;
use crate::ranges::Stretch;
use crate::template::{Follows, Part, Sized, Track, class_of};

/// A longer sweep is cut into equal pieces, so that no mesh grows without bound.
const LONGEST_SWEEP: f64 = 10_000.0;

/// One part may be repeated this often in one stretch.
const MAX_REPEATS: f64 = 5e6;

/// A profile that depends on the cant is stated this often along a ramp.
const RAMP_STEPS: u32 = 16;

/// The set for the length and the volume of a part that names none.
const QUANTITIES: &str = "Quantities";
const QUANTITY_PLACES: i32 = 6;

/// What many elements share.
#[derive(Default)]
pub(crate) struct Catalogue {
    outlines: HashMap<String, Arc<Outline>>,
    types: Vec<Arc<ElementType>>,
    /// How many elements have each name so far.
    counts: HashMap<String, usize>,
}

impl Catalogue {
    fn outline(&mut self, outline: Outline) -> Arc<Outline> {
        self.outlines
            .entry(format!("{outline:?}"))
            .or_insert_with(|| Arc::new(outline))
            .clone()
    }

    fn element_type(&mut self, part: &Part, properties: Vec<Property>) -> Arc<ElementType> {
        let mut wanted = ElementType::default();
        wanted.details = Details::named(part.type_name.as_ref().unwrap_or(part.name.get_ref()));
        wanted.details.properties = properties;
        wanted.class = class_of(&part.class);
        wanted
            .materials
            .extend(part.material.as_deref().map(Material::named));
        if let Some(known) = self.types.iter().find(|known| ***known == wanted) {
            return known.clone();
        }
        self.types.push(Arc::new(wanted));
        self.types[self.types.len() - 1].clone()
    }

    fn element(&mut self, part: &Part, shared: &Arc<ElementType>) -> Element {
        let count = self.counts.entry(part.name.get_ref().clone()).or_default();
        *count += 1;
        let details = Details::named(&format!("{} {count}", part.name.get_ref()));
        let mut element = Element::new(
            details,
            chainage_model::Class::new(&shared.class.name, None),
            Role::Physical,
        );
        element.element_type = Some(shared.clone());
        element
    }
}

/// Where a template is built.
pub(crate) struct Site<'a> {
    pub(crate) template: &'a Template,
    pub(crate) stretch: &'a Stretch,
    /// The alignment with its cant, and without.
    pub(crate) canted: &'a Arc<Alignment>,
    pub(crate) level: &'a Arc<Alignment>,
    pub(crate) tolerance: f64,
}

/// IfcOpenShell 0.9, which most viewers use, cannot sweep an arc along an alignment.
fn without_arcs(mut outline: Outline) -> Outline {
    for ring in &mut outline.rings {
        *ring = Edge::polyline(&Edge::flatten(ring, MILLIMETRE / 2.0)).collect();
    }
    outline
}

fn quantities(part: &Part, length: f64, volume: f64) -> [Property; 2] {
    let set = part.quantities.as_deref().unwrap_or(QUANTITIES);
    [
        ("Length", length, "IfcLengthMeasure"),
        ("Volume", volume, "IfcVolumeMeasure"),
    ]
    .map(|(name, value, measure)| {
        let mut quantity =
            Property::new(set, name, number::round(value, QUANTITY_PLACES)).measuring(measure);
        quantity.kind = PropertyKind::Quantity;
        quantity
    })
}

impl Site<'_> {
    pub(crate) fn build(
        &self,
        part: &Part,
        catalogue: &mut Catalogue,
    ) -> Result<Vec<Element>, Fault> {
        let Some(sized) = self.sized(part, None)? else {
            return Ok(Vec::new());
        };
        if let Some(repeat) = sized.repeat {
            return self.repeated(part, &sized, repeat, catalogue);
        }
        let Stretch { from, to, .. } = *self.stretch;
        let pieces = ((to - from) / LONGEST_SWEEP).ceil();
        let cut = |index: u32| {
            if f64::from(index) == pieces {
                to
            } else {
                from + (to - from) * f64::from(index) / pieces
            }
        };
        (0..pieces as u32)
            .map(|index| self.swept(part, &sized, [cut(index), cut(index + 1)], catalogue))
            .collect()
    }

    /// The part with the cant that the track has at a distance, or with none.
    fn sized(&self, part: &Part, distance: Option<Distance>) -> Result<Option<Sized>, Fault> {
        let mut track = Track::LEVEL;
        if let Some(cant) = &self.canted.cant {
            let rails = distance
                .and_then(|distance| cant.heights_at(distance))
                .unwrap_or_default();
            track = Track {
                rail_distance: cant.rail_head_distance(),
                tilt: -cant.angle(rails).sin(),
                lift: rails.lift(),
            };
        }
        self.template
            .sized(part, &self.template.values(&self.stretch.chosen, track)?)
    }

    fn shape(&self, part: &Part, sized: &Sized, solid: &Solid) -> Result<Shape, Fault> {
        let mut mesh = chainage_solids::mesh(solid, self.tolerance).map_err(|failure| {
            Fault::at(&part.name, format!("this part cannot be built: {failure}"))
        })?;
        mesh.colour = sized.colour;
        Ok(mesh.into())
    }

    fn swept(
        &self,
        part: &Part,
        sized: &Sized,
        [from, to]: [Distance; 2],
        catalogue: &mut Catalogue,
    ) -> Result<Element, Fault> {
        let is_canted = part.follows == Follows::Cant;
        let mut sections: Vec<StationedOutline> = Vec::new();
        for distance in if is_canted {
            vec![from, to]
        } else {
            self.changes_of_cant(from, to)
        } {
            let Some(here) = self.sized(part, (!is_canted).then_some(distance))? else {
                return Err(Fault::at(
                    &part.name,
                    "whether a part is there cannot depend on the cant",
                ));
            };
            let mut section =
                StationedOutline::new(catalogue.outline(without_arcs(here.outline)), distance);
            section.offsets = DVec3::new(0.0, here.offset, here.rise);
            let is_same = |other: &StationedOutline| {
                other.outline == section.outline && other.offsets == section.offsets
            };
            if matches!(&sections[..], [.., before, last] if is_same(before) && is_same(last)) {
                sections.pop();
            }
            sections.push(section);
        }

        let alignment = if is_canted { self.canted } else { self.level };
        let [length, volume] = self.measure(part, alignment, &sections)?;
        let solid = Form::Sectioned {
            alignment: alignment.clone(),
            sections,
            plumb: false,
        }
        .into();
        let shared = catalogue.element_type(part, Vec::new());
        let mut element = catalogue.element(part, &shared);
        element.details.properties.clone_from(&sized.properties);
        element
            .details
            .properties
            .extend(quantities(part, length, volume));
        element.bodies.push(self.shape(part, sized, &solid)?.into());
        element.placement.frame = Some(DAffine3::IDENTITY);
        let end = |distance| Along::new(self.stretch.alignment, distance, 0.0);
        element.placement.span = Some(Box::new(Span::new(end(from), end(to))));
        Ok(element)
    }

    /// The length and the volume of a sweep along the line of its profile's origin.
    fn measure(
        &self,
        part: &Part,
        alignment: &Alignment,
        sections: &[StationedOutline],
    ) -> Result<[f64; 2], Fault> {
        let mut length = 0.0;
        let mut volume = 0.0;
        for pair in sections.windows(2) {
            let steps = chainage_solids::path::span(
                alignment,
                [&pair[0], &pair[1]],
                &[],
                false,
                MILLIMETRE,
            );
            let steps = steps.map_err(|failure| Fault::at(&part.name, failure.to_string()))?;
            let run: f64 = steps
                .windows(2)
                .map(|step| step[0].1.translation.distance(step[1].1.translation))
                .sum();
            length += run;
            volume += run * (area(&pair[0].outline) + area(&pair[1].outline)) / 2.0;
        }
        Ok([length, volume])
    }

    /// Both ends, and the distances between them from each of which the cant changes evenly to the
    /// next.
    fn changes_of_cant(&self, from: Distance, to: Distance) -> Vec<Distance> {
        let mut distances = Vec::new();
        if let Some(cant) = &self.canted.cant {
            for segment in cant
                .segments()
                .iter()
                .filter(|segment| segment.end() >= from && segment.start <= to)
            {
                let steps = if segment.law.is_some() { RAMP_STEPS } else { 1 };
                distances.extend((0..=steps).map(|step| {
                    segment.start + segment.length * f64::from(step) / f64::from(steps)
                }));
                for joint in [segment.start, segment.end()] {
                    let sides = [joint + -2.0 * MILLIMETRE, joint + 2.0 * MILLIMETRE];
                    let [before, after] =
                        sides.map(|side| cant.heights_at(side).unwrap_or_default());
                    if before.distance(after) > MILLIMETRE / 2.0 {
                        distances.extend(sides);
                    }
                }
            }
        }
        distances.retain(|distance| *distance - from > MILLIMETRE && to - *distance > MILLIMETRE);
        distances.extend([from, to]);
        distances.sort_by(|a, b| a.0.total_cmp(&b.0));
        distances.dedup_by(|next, kept| *next - *kept < MILLIMETRE);
        distances
    }

    /// Each piece stands in the middle of its spacing. Pieces that are longer than the gaps between
    /// them are cut at the end of the stretch.
    fn repeated(
        &self,
        part: &Part,
        sized: &Sized,
        [spacing, length]: [f64; 2],
        catalogue: &mut Catalogue,
    ) -> Result<Vec<Element>, Fault> {
        const CONTINUOUS: f64 = 0.9;
        let Stretch { from, to, .. } = *self.stretch;
        let count = ((to - from) / spacing).ceil();
        if count > MAX_REPEATS {
            return Err(Fault::at(
                &part.name,
                format!("this part would be repeated over {MAX_REPEATS} times"),
            ));
        }
        let whole = self.piece(part, sized, length, catalogue)?;
        let mut elements = Vec::new();
        for index in 0..count as u32 {
            let start = from + f64::from(index) * spacing + (spacing - length) / 2.0;
            let room = to - start;
            if room > length - MILLIMETRE {
                elements.push(self.placed(part, sized, start + length / 2.0, &whole, catalogue));
            } else if room > MILLIMETRE && length > CONTINUOUS * spacing {
                let rest = self.piece(part, sized, room, catalogue)?;
                elements.push(self.placed(part, sized, start + room / 2.0, &rest, catalogue));
            }
        }
        Ok(elements)
    }

    /// The shape and the type of a piece that reaches half of its length to each side of its
    /// origin.
    fn piece(
        &self,
        part: &Part,
        sized: &Sized,
        length: f64,
        catalogue: &mut Catalogue,
    ) -> Result<(Body, Arc<ElementType>), Fault> {
        let across = DAffine3::from_cols(DVec3::Y, DVec3::Z, DVec3::X, DVec3::X * -length / 2.0);
        let solid = Solid::extrusion(sized.outline.clone(), DVec3::Z * length).moved(across);
        let mut properties = sized.properties.clone();
        properties.extend(quantities(part, length, length * area(&sized.outline)));
        Ok((
            self.shape(part, sized, &solid)?.into(),
            catalogue.element_type(part, properties),
        ))
    }

    fn placed(
        &self,
        part: &Part,
        sized: &Sized,
        distance: Distance,
        (body, shared): &(Body, Arc<ElementType>),
        catalogue: &mut Catalogue,
    ) -> Element {
        let mut along = Along::new(self.stretch.alignment, distance, sized.offset);
        along.canted = part.follows == Follows::Cant;
        let mut frame = self.canted.frame_at(distance, along.canted);
        if part.follows == Follows::Upright {
            frame.matrix3 = DMat3::from_rotation_z(self.canted.plan.pose_at(distance).direction);
        }
        let mut element = catalogue.element(part, shared);
        element.placement.frame =
            Some(frame * DAffine3::from_translation(DVec3::new(0.0, sized.offset, sized.rise)));
        element.placement.along = Some(along);
        element.bodies.push(body.clone());
        element
    }
}
