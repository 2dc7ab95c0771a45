//! DXF drawings, with their arcs, circles and bulges exact.
//!
//! GDAL makes polylines of all of those, so the plain entities are read and written here. Splines,
//! ellipses, hatches and dimensions, and binary drawings, still go to GDAL.

mod entities;
mod groups;
mod joining;
mod unit;
mod write;

use chainage_core::{Input, NOT_CONVERTED, ReadOptions, Result};
use chainage_features::{Dataset, Feature, Layer};
use chainage_model::{Document, Report, Value};

use self::groups::Drawing;
pub(crate) use self::write::write;

const BINARY: &[u8] = b"AutoCAD Binary DXF";

/// The application of our extended data, which ties a line with heights to its exact plan.
const APPLICATION: &str = "CHAINAGE";
const HEIGHTS_OF_PLAN: &str = "heights of the plan before";

/// The attribute that marks such a line while it is read.
const HEIGHTS_MARK: &str = "chainage:heights";

/// The attribute of an insert that names its block.
const BLOCK: &str = "block";

/// The attribute of a line that names its layer. An alignment has no layer of its own.
const LAYER: &str = "Layer";

pub(crate) fn sniff(input: &Input<'_>) -> bool {
    let head = input.head();
    let lines: Vec<&str> = groups::lines(&head).take(50).map(str::trim).collect();
    input.bytes().starts_with(BINARY)
        || lines.windows(3).any(|lines| lines == ["0", "SECTION", "2"])
}

pub(crate) fn read(
    input: &Input<'_>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    let mut text = std::borrow::Cow::default();
    let mut features = Vec::new();
    if input.bytes().starts_with(BINARY) {
        features = by_gdal(input, options, report)?;
    } else {
        text = groups::decode(input.bytes(), report);
        let drawing = Drawing::parse(&text)?;
        let found = entities::read(&drawing, report);
        features.extend(joining::join(found.features));
        if !found.others.is_empty() {
            let rest = drawing.with_only(&found.others);
            match by_gdal(&Input::new(rest.as_bytes()), options, report) {
                Ok(more) => features.extend(more),
                Err(error) => {
                    for entity in found.others {
                        report.add(
                            NOT_CONVERTED
                                .entry(format!("this content is not converted: {}", error.cause()))
                                .about(entity.kind),
                        );
                    }
                }
            }
        }
    }
    let mut dataset = Dataset::new(None, layers(features));
    let options = unit::apply_unit(&mut dataset, &text, options, report);
    let mut document = chainage_features::into_document(dataset, &options, report)?;
    add_heights(&mut document);
    Ok(document)
}

fn by_gdal(input: &Input<'_>, options: &ReadOptions, report: &mut Report) -> Result<Vec<Feature>> {
    let dataset = crate::read::dataset(crate::Ogr::DXF, input, options, report)?;
    Ok(dataset
        .layers
        .into_iter()
        .flat_map(|layer| layer.features)
        .collect())
}

/// A layer for each run of entities on one of the drawing's.
fn layers(entities: Vec<Feature>) -> Vec<Layer> {
    let mut layers: Vec<Layer> = Vec::new();
    for mut entity in entities {
        let name = entity.text(LAYER).unwrap_or_default();
        let is_line = !entity.geometry.lines.is_empty() || !entity.geometry.curves.is_empty();
        if !is_line || entity.get("kind").is_some() {
            entity.attributes.retain(|(known, _)| known != LAYER);
        }
        if entity.get("kind").is_some() {
            entity.set("layer", name.as_str());
        }
        match layers.last_mut().filter(|layer| layer.name == name) {
            Some(layer) => layer.features.push(entity),
            None => layers.push(Layer::new(&name, vec![entity])),
        }
    }
    layers
}

/// Gives each exact plan the heights of the line that follows it, if that is still as long.
fn add_heights(document: &mut Document) {
    const SAME_LENGTH: f64 = 1e-4;
    for mut line in std::mem::take(&mut document.alignments) {
        let is_marked = line.details.property("", HEIGHTS_MARK) == Some(&Value::Boolean(true));
        line.details
            .properties
            .retain(|property| property.name != HEIGHTS_MARK);
        let is_its_plan = |plan: &&mut chainage_model::Alignment| {
            is_marked
                && plan.profiles.is_empty()
                && (plan.length() / line.length() - 1.0).abs() < SAME_LENGTH
                && plan.plan.segments()[0].start == line.plan.segments()[0].start
        };
        match document.alignments.last_mut().filter(is_its_plan) {
            Some(plan) => plan.profiles = joining::stretched(&line, plan),
            None => document.alignments.push(line),
        }
    }
}
