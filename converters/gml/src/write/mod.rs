//! Simple features, with the application schema that gives their fields types.

pub(crate) mod geometry;
mod schema;

use std::io;

use chainage_core::text::percent_encoded;
use chainage_core::{Output, Result, number};
use chainage_features::{Dataset, Layer};
use chainage_model::{Code, Report, Value};

use self::geometry::File;
use self::schema::{FeatureType, NAMESPACE, schema};
use crate::names::{GML, XSI, some};

/// Larger numbers are spelled with an exponent, which marks them as reals too.
const MAX_PLAIN: f64 = 1e15;

const NO_SCHEMA: Code = Code::warning("schema-not-written");

/// A value as XML Schema spells it.
pub(crate) fn spelled(value: &Value) -> String {
    match value {
        Value::Real(real) if real.is_infinite() => {
            if *real > 0.0 { "INF" } else { "-INF" }.to_owned()
        }
        // Without the point, a reader that has no schema would take the field for whole numbers.
        Value::Real(real) if real.fract() == 0.0 && real.abs() < MAX_PLAIN => format!("{real:.1}"),
        Value::Real(real) => number::format(*real),
        other => other.to_string(),
    }
}

pub(crate) fn dataset(
    dataset: &Dataset,
    output: &mut Output<'_>,
    report: &mut Report,
) -> Result<()> {
    let location = output
        .stem()
        .map(|stem| format!("{NAMESPACE} {}.xsd", percent_encoded(stem)));
    if location.is_none() {
        report.add(NO_SCHEMA.entry(
            "a stream has no application schema beside it, so GIS tools guess the fields' types",
        ));
    }
    let mut file = File::new(output, dataset.crs.as_ref(), report)?;
    let root = [
        ("xmlns:ch", some(NAMESPACE)),
        ("xmlns:gml", some(GML)),
        ("xmlns:xsi", some(XSI)),
        ("xsi:schemaLocation", location),
        ("gml:id", some("collection")),
    ];
    file.xml.open("ch:FeatureCollection", &root)?;
    file.bounds(dataset.features().map(|feature| &feature.geometry))?;
    let mut types = Vec::new();
    for layer in &dataset.layers {
        types.push(write_layer(&mut file, layer)?);
    }
    file.xml.finish(report)?;
    let mut bytes = Vec::new();
    schema(&types, &mut bytes)?;
    output.set_side_file(".xsd", Some(bytes));
    // GDAL keeps what it guessed of an earlier file in this one, and would trust it.
    output.set_side_file(".gfs", None);
    Ok(())
}

fn write_layer(file: &mut File<'_>, layer: &Layer) -> io::Result<FeatureType> {
    let (fields, rows) = layer.table();
    let kind = FeatureType::new(layer, fields);
    let is_multi = kind.uniform.is_some_and(|uniform| uniform.is_multi);
    let tags: Vec<String> = kind
        .fields
        .iter()
        .map(|field| format!("ch:{}", field.name))
        .collect();
    for (feature, row) in layer.features.iter().zip(rows) {
        file.open_object(&["ch:featureMember", &format!("ch:{}", kind.name)])?;
        if !feature.geometry.is_empty() {
            file.xml.open(&format!("ch:{}", kind.geometry), &[])?;
            file.geometry(&feature.geometry, is_multi)?;
            file.xml.close()?;
        }
        for (index, value) in row {
            file.xml.leaf(&tags[index], &[], &spelled(value))?;
        }
        file.xml.close_all(2)?;
    }
    Ok(kind)
}
