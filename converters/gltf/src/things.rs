//! Alignments and elements alike, as shapes on the map with flat attributes.

use chainage_core::{HEIGHT_ASSUMED, NOT_CONVERTED, Result, number};
use chainage_model::{
    Alignment, Along, Body, DAffine3, DVec3, Details, Distance, Document, Element, Report, Role,
    Shape, Value,
};

use crate::figure::Colour;

const OF_ALIGNMENTS: Colour = [0.84, 0.27, 0.18, 1.0];
const OF_GROUND: Colour = [0.55, 0.62, 0.45, 1.0];
const OF_SPACES: Colour = [0.4, 0.6, 0.9, 0.2];
const OF_OTHERS: Colour = [0.75, 0.75, 0.73, 1.0];

/// Stations are computed, so they are given to a micrometre.
const STATION_PLACES: i32 = 6;

pub(crate) struct Thing {
    pub(crate) name: String,
    pub(crate) attributes: Vec<(String, Value)>,
    /// Each with its transform to the map.
    pub(crate) bodies: Vec<Body>,
    /// The colour of what has none of its own.
    pub(crate) colour: Colour,
}

pub(crate) fn all(document: &Document, tolerance: f64, report: &mut Report) -> Result<Vec<Thing>> {
    let mut things = Vec::new();
    for alignment in &document.alignments {
        if alignment.profile().is_none() {
            report.add(
                HEIGHT_ASSUMED
                    .entry("it has no profile, so it is drawn at height 0")
                    .about(alignment.name()),
            );
        }
        things.push(Thing::of_alignment(alignment, tolerance)?);
    }
    for element in &document.elements {
        if element.role == Role::Opening {
            report.add(
                NOT_CONVERTED
                    .entry("an opening is only cut out of its element")
                    .about("openings"),
            );
        } else {
            things.push(Thing::of_element(element, document, tolerance));
        }
    }
    let to_map = document.georeference.conversion.to_affine();
    for body in things.iter_mut().flat_map(|thing| &mut thing.bodies) {
        body.transform = to_map * body.transform;
    }
    Ok(things)
}

fn line(vertices: Vec<DVec3>) -> Body {
    let mut shape = Shape::default();
    shape.lines.push(
        vertices
            .into_iter()
            .map(|vertex| {
                if vertex.z.is_nan() {
                    vertex.with_z(0.0)
                } else {
                    vertex
                }
            })
            .collect(),
    );
    shape.into()
}

impl Thing {
    fn new(name: &str, kind: &str, details: &Details, colour: Colour) -> Self {
        let mut thing = Self {
            name: name.to_owned(),
            attributes: Vec::new(),
            bodies: Vec::new(),
            colour,
        };
        thing.set("kind", kind);
        thing.set("id", details.id.clone());
        thing.set("name", details.name.clone());
        thing.set("description", details.description.clone());
        thing
    }

    /// A name that is taken gets a number, so that no value is lost.
    fn set(&mut self, name: &str, value: impl Into<Value>) {
        let value = match value.into() {
            Value::Null => return,
            Value::Real(number) if !number.is_finite() => return,
            list @ Value::List(_) => list.to_string().into(),
            other => other,
        };
        let is_taken = self.attributes.iter().any(|(known, _)| known == name);
        self.attributes.push((
            if is_taken {
                format!("{name}#{}", self.attributes.len())
            } else {
                name.to_owned()
            },
            value,
        ));
    }

    fn set_station(&mut self, prefix: &str, place: Along, document: &Document) {
        if let Some(alignment) = document.alignments.get(place.alignment) {
            let length =
                |metres| number::round(document.output_unit(None).express(metres), STATION_PLACES);
            self.set(&format!("{prefix}alignment"), alignment.name());
            self.set(
                &format!("{prefix}station"),
                length(alignment.stationing.station_at(place.distance).0),
            );
            self.set(&format!("{prefix}offset"), length(place.offset));
        }
    }

    fn of_alignment(alignment: &Alignment, tolerance: f64) -> Result<Self> {
        let mut thing = Self::new(
            alignment.name(),
            "alignment",
            &alignment.details,
            OF_ALIGNMENTS,
        );
        thing.set("class", "IfcAlignment");
        for property in &alignment.details.properties {
            thing.set(&property.full_name(), property.value.clone());
        }
        let vertices = alignment.flatten(
            (Distance(0.0), Distance(alignment.length())),
            alignment.profile(),
            tolerance,
        )?;
        thing.bodies.push(line(
            vertices.into_iter().map(|(_, vertex)| vertex).collect(),
        ));
        Ok(thing)
    }

    fn of_element(element: &Element, document: &Document, tolerance: f64) -> Self {
        let (kind, colour) = match element.role {
            Role::Physical => ("element", OF_OTHERS),
            Role::Terrain => ("surface", OF_GROUND),
            Role::Spatial => ("spatial", OF_SPACES),
            Role::Port => ("port", OF_OTHERS),
            _ => ("annotation", OF_OTHERS),
        };
        let mut thing = Self::new(element.name(), kind, &element.details, colour);
        thing.set_class_and_place(element, document);
        thing.set_properties(element);
        thing.bodies = element.placed_bodies().collect();
        if thing.bodies.is_empty() {
            if let Some(place) = element.landmark() {
                let mut point = Shape::default();
                point.points.push(DVec3::ZERO);
                thing.bodies.push(Body {
                    shape: point.into(),
                    transform: DAffine3::from_translation(place),
                });
            } else if let Some(span) = &element.placement.span {
                thing.bodies.extend(
                    span.line(&document.alignments, 0.0, tolerance)
                        .ok()
                        .map(line),
                );
            }
        }
        thing
    }

    fn set_class_and_place(&mut self, element: &Element, document: &Document) {
        self.set(
            "class",
            Some(element.class.name.as_str()).filter(|name| !name.is_empty()),
        );
        self.set("predefined_type", element.predefined_type());
        self.set("layer", element.layer.as_deref());
        if let Some(parent) = document.ancestors(element).next() {
            self.set("parent", parent.name());
            self.set("parent_id", parent.details.id.clone());
        }
        if let Some(along) = element.placement.along {
            self.set_station("", along, document);
        }
        if let Some(span) = &element.placement.span {
            self.set_station("start_", span.start, document);
            self.set_station("end_", span.end, document);
        }
    }

    /// Its own, and those of its type that it does not replace.
    fn set_properties(&mut self, element: &Element) {
        let shared = element.element_type.as_deref();
        self.set(
            "type_name",
            shared.and_then(|shared| shared.details.name.clone()),
        );
        let materials = shared
            .filter(|_| element.materials.is_empty())
            .map_or(&element.materials, |shared| &shared.materials);
        let names: Vec<&str> = materials.iter().map(|each| each.name.as_str()).collect();
        self.set("material", (!names.is_empty()).then(|| names.join("; ")));
        for entry in element.class.classifications.iter().chain(
            shared
                .iter()
                .flat_map(|shared| &shared.class.classifications),
        ) {
            self.set(
                &format!("classification:{}", entry.system),
                entry.code.as_str(),
            );
        }
        let inherited = shared
            .iter()
            .flat_map(|shared| &shared.details.properties)
            .filter(|each| element.details.property(&each.set, &each.name).is_none());
        for property in element.details.properties.iter().chain(inherited) {
            self.set(&property.full_name(), property.value.clone());
        }
    }
}
