//! Alignments and elements alike, as shapes on the map with flat attributes.

use std::borrow::Cow;
use std::sync::Arc;

use chainage_core::{HEIGHT_ASSUMED, NOT_CONVERTED, Result};
use chainage_features::{Descriptions, SharedShapes, described_alignment};
use chainage_model::{Alignment, Body, Distance, Document, Element, Report, Role, Shape, Value};

use crate::figure::Colour;

const OF_ALIGNMENTS: Colour = [0.84, 0.27, 0.18, 1.0];
const OF_GROUND: Colour = [0.55, 0.62, 0.45, 1.0];
const OF_SPACES: Colour = [0.4, 0.6, 0.9, 0.2];
const OF_OTHERS: Colour = [0.75, 0.75, 0.73, 1.0];

pub(crate) type Attributes = Vec<(Cow<'static, str>, Value)>;

pub(crate) struct Thing<'a> {
    pub(crate) name: &'a str,
    subject: Subject<'a>,
    /// Each with its transform to the map.
    pub(crate) bodies: Vec<Body>,
    /// The colour of what has none of its own.
    pub(crate) colour: Colour,
    /// The same bodies as one use of a shape that is worth sharing.
    pub(crate) instance: Option<Body>,
}

/// Where a thing's attributes come from. They take more memory than the model, so they are made
/// only as they are written.
enum Subject<'a> {
    Alignment(&'a Alignment),
    Element(usize, Arc<Descriptions<'a>>),
}

pub(crate) fn all<'a>(
    document: &'a Document,
    tolerance: f64,
    report: &mut Report,
) -> Result<Vec<Thing<'a>>> {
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
    let descriptions = Arc::new(Descriptions::new(document, document.output_unit(None)));
    for (index, element) in document.elements.iter().enumerate() {
        if element.role == Role::Opening {
            report.add(
                NOT_CONVERTED
                    .entry("an opening is only cut out of its element")
                    .about("openings"),
            );
        } else {
            things.push(Thing {
                name: element.name(),
                subject: Subject::Element(index, Arc::clone(&descriptions)),
                bodies: element.shown_bodies(&document.alignments, tolerance),
                colour: colour_of(element),
                instance: shared.instance_of(element),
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

fn colour_of(element: &Element) -> Colour {
    match element.role {
        Role::Terrain => OF_GROUND,
        _ if element.is_space() => OF_SPACES,
        _ => OF_OTHERS,
    }
}

impl<'a> Thing<'a> {
    fn of_alignment(alignment: &'a Alignment, tolerance: f64) -> Result<Self> {
        let whole = (Distance(0.0), Distance(alignment.length()));
        let vertices = alignment.flatten(whole, alignment.profile(), tolerance)?;
        Ok(Self {
            name: alignment.name(),
            subject: Subject::Alignment(alignment),
            bodies: vec![Shape::line(vertices.into_iter().map(|(_, vertex)| vertex)).into()],
            colour: OF_ALIGNMENTS,
            instance: None,
        })
    }

    /// Those that JSON has a value for.
    pub(crate) fn attributes(&self) -> Attributes {
        let feature = match &self.subject {
            Subject::Alignment(alignment) => described_alignment(alignment),
            Subject::Element(index, descriptions) => descriptions.of(*index),
        };
        let mut attributes = feature.attributes;
        attributes.retain(|(_, value)| match value {
            Value::Null => false,
            Value::Real(number) => number.is_finite(),
            _ => true,
        });
        attributes
    }
}
