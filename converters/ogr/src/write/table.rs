//! The layers of a Shapefile or a FlatGeobuf, as GDAL writes them: the fields, and then the features.

use chainage_core::{HEIGHT_ASSUMED, NOT_CONVERTED, Result};
use chainage_features::{Field, FieldType, Geometry, Layer, Row, Uniform};
use chainage_model::{Aspect, Code, Crs, Report, Value};

use super::cells::{DATABASE_FIELDS, report_no_room, typed};
use super::layers::{IN_NAMED_FIELDS, field_names};
use crate::gdal::{Memory, Target};
use crate::{Ogr, dbase, wkb};

const TEXT_CUT: Code = Code::loss("text-shortened");

/// The most bytes in a Shapefile's text, and the most fields in it.
const SHAPEFILE_TEXT: usize = 254;
const SHAPEFILE_FIELDS: usize = 255;

/// A width and decimal places.
const DRIVER_DEFAULT: [i32; 2] = [0, 0];

/// The name of the file of a format that has only one.
pub(super) const ONE_FILE: &str = "out.fgb";

pub(super) fn write(
    format: Ogr,
    layers: &[Layer],
    crs: Option<&Crs>,
    date: &str,
    memory: &Memory<'_>,
    report: &mut Report,
) -> Result<()> {
    let file = memory.create(
        format.drivers[0],
        (format != Ogr::SHAPEFILE).then_some(ONE_FILE),
        crs,
    )?;
    let dated = format!("DBF_DATE_LAST_UPDATE={date}");
    for layer in layers {
        let settings = match format {
            Ogr::SHAPEFILE => vec!["ENCODING=UTF-8", &dated],
            // The index would put the features in another order. With no index and no feature, GDAL writes no header.
            _ if geometries(layer).next().is_some() => vec!["SPATIAL_INDEX=NO"],
            _ => Vec::new(),
        };
        let uniform = Uniform::of(geometries(layer));
        let mut target = file.add_layer(
            &layer.name,
            geometry_type(format, layer, uniform, report),
            &settings,
        )?;
        add_features(
            format,
            layer,
            uniform.is_some_and(|each| each.is_multi),
            &mut target,
            report,
        )?;
    }
    Ok(())
}

fn geometries(layer: &Layer) -> impl Iterator<Item = &Geometry> {
    layer
        .features
        .iter()
        .map(|feature| &feature.geometry)
        .filter(|geometry| !geometry.is_empty())
}

fn geometry_type(format: Ogr, layer: &Layer, uniform: Option<Uniform>, report: &mut Report) -> u32 {
    let heights = geometries(layer).any(|each| each.has_heights());
    let measures = uniform.is_some() && geometries(layer).any(|each| !each.measures.is_empty());
    if format == Ogr::SHAPEFILE && heights && !geometries(layer).all(|each| each.has_heights()) {
        let message = "a Shapefile has heights for all features or for none, so some get 0";
        report.add(
            HEIGHT_ASSUMED
                .entry(message)
                .about(&layer.name)
                .explaining_all(&[Aspect::Flatness]),
        );
    }
    wkb::layer_type(uniform, wkb::Extras { heights, measures })
}

fn add_features(
    format: Ogr,
    layer: &Layer,
    is_multi: bool,
    target: &mut Target<'_>,
    report: &mut Report,
) -> Result<()> {
    let (fields, rows) = layer.table();
    let indices = add_fields(format, target, &fields, &rows, report);
    for (feature, row) in layer.features.iter().zip(rows) {
        let has_geometry = !feature.geometry.is_empty();
        if !has_geometry && format == Ogr::FLATGEOBUF {
            let entry =
                NOT_CONVERTED.entry("GDAL writes no feature without geometry to FlatGeobuf");
            let aspects = [
                Aspect::ShapelessElements,
                Aspect::Groups,
                Aspect::Tree,
                Aspect::Membership,
                Aspect::Connections,
            ];
            report.add(
                entry
                    .about(feature.text("kind").unwrap_or_default())
                    .explaining_all(&aspects),
            );
            continue;
        }
        let mut bytes = Vec::new();
        if has_geometry {
            wkb::write(&feature.geometry, is_multi, &mut bytes)?;
        }
        let values = row.into_iter().filter_map(|(column, value)| {
            Some((
                indices[column]?,
                cell(format, &fields[column], value, report),
            ))
        });
        target.add_record(values, has_geometry.then_some(&bytes))?;
    }
    Ok(())
}

/// Each field's index in the target, unless the format has no room for it.
fn add_fields(
    format: Ogr,
    target: &mut Target<'_>,
    fields: &[Field],
    rows: &[Row<'_>],
    report: &mut Report,
) -> Vec<Option<usize>> {
    let limit = if format == Ogr::SHAPEFILE {
        SHAPEFILE_FIELDS
    } else {
        DATABASE_FIELDS
    };
    let mut columns = vec![Vec::new(); fields.len()];
    for (column, value) in rows.iter().flatten().filter(|_| format == Ogr::SHAPEFILE) {
        columns[*column].push(*value);
    }
    let mut indices = Vec::new();
    for (column, name) in field_names(format, fields, report).into_iter().enumerate() {
        let mut index = None;
        if column < limit {
            let size = if format == Ogr::SHAPEFILE {
                size(&fields[column], &columns[column], report)
            } else {
                DRIVER_DEFAULT
            };
            index = target.add_field(&name, fields[column].kind, size);
        }
        if index.is_none() {
            report_no_room(&name, limit, report);
        }
        indices.push(index);
    }
    indices
}

fn cell(format: Ogr, field: &Field, value: &Value, report: &mut Report) -> Value {
    let value = typed(field.kind, value, report).into_owned();
    if format == Ogr::SHAPEFILE
        && matches!(&value, Value::Text(text) if text.len() > SHAPEFILE_TEXT)
    {
        let entry = TEXT_CUT
            .entry(format!("a text is cut to {SHAPEFILE_TEXT} bytes"))
            .about(&field.name);
        let in_texts = [
            Aspect::Name,
            Aspect::Description,
            Aspect::Membership,
            Aspect::Connections,
            Aspect::Materials,
        ];
        report.add(
            entry
                .explaining_all(IN_NAMED_FIELDS)
                .explaining_all(&in_texts),
        );
    }
    value
}

/// The size of a Shapefile's field for these values. Every row takes that room, whether it has a value or not.
fn size(field: &Field, values: &[&Value], report: &mut Report) -> [i32; 2] {
    let numbers = || values.iter().filter_map(|value| value.as_number());
    match field.kind {
        FieldType::Integer => [
            values
                .iter()
                .map(|value| value.to_string().len() + 1)
                .max()
                .unwrap_or(1) as i32,
            0,
        ],
        FieldType::Real => {
            let size = dbase::real_size(numbers());
            if let Some(number) = numbers().find(|number| !dbase::holds(size, *number)) {
                let message = format!(
                    "a Shapefile has no exponents, and no room for all digits of {number:e}"
                );
                report.add(
                    TEXT_CUT
                        .entry(message)
                        .about(&field.name)
                        .explaining_all(IN_NAMED_FIELDS),
                );
            }
            size.map(|count| count as i32)
        }
        _ => DRIVER_DEFAULT,
    }
}
