//! From features to one table. Segments have the columns of buildingSMART's tables.

use std::io::Write;

use chainage_core::{Error, Result, number, text};
use chainage_features::{Feature, Geometry, LazyDataset, PackedRows};
use chainage_model::{Crs, Value};

use crate::segments::SegmentTable;

/// Under these headings a user's own attribute would be read back as a place.
const RESERVED: [&str; 6] = ["x", "y", "z", "wkt", "crs", "entity"];
/// A computed middle keeps this many decimal places, which is ample even for degrees.
const MIDDLE_PLACES: i32 = 10;

pub(crate) fn crs_text(crs: Option<&Crs>) -> Result<Option<String>> {
    Ok(crs.map(chainage_crs::to_text).transpose()?)
}

pub(crate) fn dataset(mut dataset: LazyDataset<'_>, output: &mut dyn Write) -> Result<()> {
    let crs = crs_text(dataset.crs.as_ref())?;
    let is_segment = |feature: &Feature| SegmentTable::of(feature).is_some();
    // The first row gives the order of the columns, so segments come first.
    let has_segments = dataset.move_to_front(is_segment);
    let encode = |mut feature: Feature| {
        // All names share the column that the published tables have.
        if has_segments
            && !is_segment(&feature)
            && let Some((name, _)) = feature
                .attributes
                .iter_mut()
                .find(|(name, _)| name == "name")
        {
            *name = "Name".into();
        }
        as_row(feature, crs.as_deref())
    };
    let mut rows = PackedRows::default();
    for layer in dataset.layers {
        layer.for_each(encode, |row| {
            rows.push(&row);
            Ok(())
        })?;
    }
    write_table(&rows, output)
}

fn write_table(rows: &PackedRows, output: &mut dyn Write) -> Result<()> {
    let failed = |error: csv::Error| Error::from(std::io::Error::from(error));
    let fields = rows.fields();
    let mut table = csv::Writer::from_writer(output);

    let mut headings: Vec<String> = fields
        .iter()
        .map(|field| text::cell(&field.name).into_owned())
        .collect();
    if headings.is_empty() {
        headings = vec!["x".to_owned(), "y".to_owned()];
    }
    table.write_record(headings).map_err(failed)?;

    for row in rows.iter() {
        let mut cells = vec![String::new(); fields.len()];
        for (index, value) in row {
            cells[index] = match value {
                Value::Real(real) => number::format(real),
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
    row.attributes
        .reserve(feature.attributes.len() + RESERVED.len());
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
