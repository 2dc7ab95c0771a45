//! From features to one table. Segments have the columns of buildingSMART's tables.

use std::io::Write;

use chainage_core::{Error, Result, number, text};
use chainage_features::{Dataset, Feature, Geometry, Layer};
use chainage_model::Value;

use crate::segments::SegmentTable;

/// Under these headings a user's own attribute would be read back as a place.
const RESERVED: [&str; 6] = ["x", "y", "z", "wkt", "crs", "entity"];
/// A computed middle keeps this many decimal places, which is ample even for degrees.
const MIDDLE_PLACES: i32 = 10;

pub(crate) fn crs_text(dataset: &Dataset) -> Result<Option<String>> {
    Ok(dataset
        .crs
        .as_ref()
        .map(chainage_crs::to_text)
        .transpose()?)
}

pub(crate) fn dataset(dataset: Dataset, output: &mut dyn Write) -> Result<()> {
    let crs = crs_text(&dataset)?;
    let mut features: Vec<Feature> = dataset
        .layers
        .into_iter()
        .flat_map(|layer| layer.features)
        .collect();
    // The first row gives the order of the columns, so segments come first.
    features.sort_by_key(|feature| SegmentTable::of(feature).is_none());
    let has_segments = features
        .first()
        .is_some_and(|first| SegmentTable::of(first).is_some());
    let mut rows = Vec::new();
    for mut feature in features {
        let is_segment = SegmentTable::of(&feature).is_some(); // All names share the column that the published tables have.
        if has_segments
            && !is_segment
            && let Some((name, _)) = feature
                .attributes
                .iter_mut()
                .find(|(name, _)| name == "name")
        {
            *name = "Name".into();
        }
        rows.push(as_row(feature, crs.as_deref()));
    }
    write_table(&Layer::new("", rows), output)
}

fn write_table(layer: &Layer, output: &mut dyn Write) -> Result<()> {
    let failed = |error: csv::Error| Error::from(std::io::Error::from(error));
    let (fields, rows) = layer.table();
    let mut table = csv::Writer::from_writer(output);

    let mut headings: Vec<String> = fields
        .iter()
        .map(|field| text::cell(&field.name).into_owned())
        .collect();
    if headings.is_empty() {
        headings = vec!["x".to_owned(), "y".to_owned()];
    }
    table.write_record(headings).map_err(failed)?;

    for row in rows {
        let mut cells = vec![String::new(); fields.len()];
        for (index, value) in row {
            cells[index] = match value {
                Value::Real(real) => number::format(*real),
                other => text::cell(&other.to_string()).into_owned(),
            };
        }
        table.write_record(&cells).map_err(failed)?;
    }
    Ok(table.flush()?)
}

/// Puts a segment's attributes under their published headings, and an element's geometry in
/// columns.
pub(crate) fn as_row(mut feature: Feature, crs: Option<&str>) -> Feature {
    let mut row = match SegmentTable::of(&feature) {
        Some(table) => table.take_row(&mut feature),
        None => Feature::default(),
    };
    let is_design = feature
        .attributes
        .iter()
        .any(|(name, _)| name == "alignment_no");
    if is_design {
        row.attributes.extend(feature.attributes);
        return row;
    }
    for (mut name, value) in feature.attributes {
        if RESERVED.iter().any(|ours| name.eq_ignore_ascii_case(ours)) {
            name = format!("Attributes.{name}").into();
        }
        row.attributes.push((name, value));
    }
    put_place(&mut row, &feature.geometry, crs);
    row
}

fn put_place(row: &mut Feature, geometry: &Geometry, crs: Option<&str>) {
    let middle = geometry.middle();
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let coordinate = middle
            .map(|point| number::round(point[axis], MIDDLE_PLACES))
            .filter(|coordinate| !coordinate.is_nan());
        row.attributes.push((name.into(), coordinate.into()));
    }
    if middle.is_some() {
        row.set("crs", crs);
    }
    if geometry.vertices().nth(1).is_some() {
        row.set("WKT", geometry.to_wkt(geometry.has_heights()));
    }
}
