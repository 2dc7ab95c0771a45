//! Alignments and elements alike, as shapes on the map with flat attributes.

use std::borrow::Cow;

use chainage_core::{HEIGHT_ASSUMED, NOT_CONVERTED, Result};
use chainage_features::{Feature, SharedShapes, described, described_alignment, to_json};
use chainage_model::{Alignment, Body, Distance, Document, Element, Report, Role, Shape, Value};

use crate::figure::Colour;

const OF_ALIGNMENTS: Colour = [0.84, 0.27, 0.18, 1.0];
const OF_GROUND: Colour = [0.55, 0.62, 0.45, 1.0];
const OF_SPACES: Colour = [0.4, 0.6, 0.9, 0.2];
const OF_OTHERS: Colour = [0.75, 0.75, 0.73, 1.0];

pub(crate) struct Thing {
    pub(crate) name: String,
    pub(crate) attributes: Vec<(Cow<'static, str>, Value)>,
    /// Each with its transform to the map.
    pub(crate) bodies: Vec<Body>,
    /// The colour of what has none of its own.
    pub(crate) colour: Colour,
    /// The same bodies as one use of a shape that is worth sharing.
    pub(crate) instance: Option<Body>,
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
    let shared = SharedShapes::of(document);
    for (element, feature) in document
        .elements
        .iter()
        .zip(described(document, document.output_unit(None)))
    {
        if element.role == Role::Opening {
            report.add(
                NOT_CONVERTED
                    .entry("an opening is only cut out of its element")
                    .about("openings"),
            );
        } else {
            things.push(Thing {
                instance: shared.instance_of(element),
                ..Thing::of_element(element, feature, document, tolerance)
            });
        }
    }
    let to_map = document.georeference.conversion.to_affine();
    for body in things
        .iter_mut()
        .flat_map(|thing| thing.bodies.iter_mut().chain(&mut thing.instance))
    {
        body.transform = to_map * body.transform;
    }
    Ok(things)
}

impl Thing {
    fn new(name: &str, feature: Feature, colour: Colour) -> Self {
        let mut attributes = feature.attributes;
        attributes.retain(|(_, value)| !to_json(value).is_null());
        Self {
            name: name.to_owned(),
            attributes,
            bodies: Vec::new(),
            instance: None,
            colour,
        }
    }

    fn of_alignment(alignment: &Alignment, tolerance: f64) -> Result<Self> {
        let mut thing = Self::new(
            alignment.name(),
            described_alignment(alignment),
            OF_ALIGNMENTS,
        );
        let vertices = alignment.flatten(
            (Distance(0.0), Distance(alignment.length())),
            alignment.profile(),
            tolerance,
        )?;
        thing
            .bodies
            .push(Shape::line(vertices.into_iter().map(|(_, vertex)| vertex)).into());
        Ok(thing)
    }

    fn of_element(
        element: &Element,
        feature: Feature,
        document: &Document,
        tolerance: f64,
    ) -> Self {
        let colour = match element.role {
            Role::Terrain => OF_GROUND,
            _ if element.is_space() => OF_SPACES,
            _ => OF_OTHERS,
        };
        let mut thing = Self::new(element.name(), feature, colour);
        thing.bodies = element.shown_bodies(&document.alignments, tolerance);
        thing
    }
}
