//! One layer as one of GDAL's: its fields, and then its features.

use chainage_core::{CHARACTER_REPLACED, HEIGHT_ASSUMED, NOT_CONVERTED, xml};
use chainage_features::{Field, FieldType, Layer, Row, Uniform};
use chainage_model::{Aspect, Code, Report, Value};
use gdal::errors::Result;
use gdal::spatial_ref::SpatialRef;
use gdal::vector::{Feature, Geometry, LayerAccess, LayerOptions};

use super::layers::{IN_NAMED_FIELDS, field_names};
use crate::driver::add_field;
use crate::{Ogr, dbase, wkb};

const TEXT_CUT: Code = Code::loss("text-shortened");
/// The most bytes in a Shapefile's text, and the most fields in it and in a GeoPackage's table.
const SHAPEFILE_TEXT: usize = 254;
const SHAPEFILE_FIELDS: usize = 255;
const DATABASE_FIELDS: usize = 1990;
/// Widths and decimal places.
const SHORT_INTEGER: [i32; 2] = [9, 0];
const DRIVER_DEFAULT: [i32; 2] = [0, 0];

/// What all layers of a file are written with.
pub(super) struct Tables<'a> {
    pub(super) format: Ogr,
    pub(super) system: Option<&'a SpatialRef>,
    pub(super) date: &'a str,
}

impl Tables<'_> {
    pub(super) fn write(
        &self,
        file: &mut gdal::Dataset,
        layer: &Layer,
        report: &mut Report,
    ) -> Result<()> {
        let (fields, rows) = layer.table();
        let uniform = Uniform::of(layer.features.iter().map(|feature| &feature.geometry));
        let settings = self.settings(layer, &fields);
        let target = file.create_layer(LayerOptions {
            name: &layer.name,
            srs: self.system,
            ty: self.geometry_type(layer, uniform, report),
            options: Some(&settings.iter().map(String::as_str).collect::<Vec<_>>()),
        })?;
        let indices = self.add_fields(&target, &fields, &rows, report);

        let is_multi = uniform.is_some_and(|each| each.is_multi);
        for (source, row) in layer.features.iter().zip(rows) {
            let mut feature = Feature::new(target.defn())?;
            for (column, value) in row {
                if let Some(index) = indices[column] {
                    self.set(&mut feature, index, &fields[column], value, report)?;
                }
            }
            if !source.geometry.is_empty() {
                let bytes = wkb::encode(&source.geometry, is_multi);
                feature.set_geometry(Geometry::from_wkb(&bytes)?)?;
            } else if self.format == Ogr::FLATGEOBUF {
                let entry =
                    NOT_CONVERTED.entry("GDAL writes no feature without geometry to FlatGeobuf");
                report.add(
                    entry
                        .about(source.text("kind").unwrap_or_default())
                        .explaining_all(&[
                            Aspect::ShapelessElements,
                            Aspect::Groups,
                            Aspect::Tree,
                            Aspect::Membership,
                            Aspect::Connections,
                        ]),
                );
                continue;
            }
            feature.create(&target)?;
        }
        Ok(())
    }

    fn settings(&self, layer: &Layer, fields: &[Field]) -> Vec<String> {
        let free = |name: &str| {
            let mut name = name.to_owned();
            while fields
                .iter()
                .any(|field| field.name.eq_ignore_ascii_case(&name))
            {
                name.push('_');
            }
            name
        };
        match self.format {
            Ogr::GEOPACKAGE => vec![
                format!("FID={}", free("fid")),
                format!("GEOMETRY_NAME={}", free("geom")),
            ],
            Ogr::SHAPEFILE => vec![
                "ENCODING=UTF-8".to_owned(),
                format!("DBF_DATE_LAST_UPDATE={}", self.date),
            ],
            // The index would put the features in another order. With no index and no feature, GDAL
            // writes no header.
            Ogr::FLATGEOBUF if geometries(layer).next().is_some() => {
                vec!["SPATIAL_INDEX=NO".to_owned()]
            }
            _ => Vec::new(),
        }
    }

    fn geometry_type(&self, layer: &Layer, uniform: Option<Uniform>, report: &mut Report) -> u32 {
        if self.format == Ogr::GEOPACKAGE && geometries(layer).next().is_none() {
            return gdal_sys::OGRwkbGeometryType::wkbNone;
        }
        let heights = geometries(layer).any(|each| each.has_heights());
        let measures = uniform.is_some() && geometries(layer).any(|each| !each.measures.is_empty());
        if self.format == Ogr::SHAPEFILE
            && heights
            && !geometries(layer).all(|each| each.has_heights())
        {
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

    /// Each field's index in the target, unless the format has no room for it.
    fn add_fields(
        &self,
        target: &gdal::vector::Layer<'_>,
        fields: &[Field],
        rows: &[Row<'_>],
        report: &mut Report,
    ) -> Vec<Option<usize>> {
        let limit = if self.format == Ogr::SHAPEFILE {
            SHAPEFILE_FIELDS
        } else {
            DATABASE_FIELDS
        };
        let mut indices = Vec::new();
        for (column, name) in field_names(self.format, fields, report)
            .into_iter()
            .enumerate()
        {
            let kind = fields[column].kind;
            let size = match (self.format, kind) {
                (Ogr::SHAPEFILE, FieldType::Real) => {
                    real_size(&fields[column], rows, column, report)
                }
                // KML has no long integers, and GDAL would call them text.
                (Ogr::KML, FieldType::Integer) if is_short(rows, column) => SHORT_INTEGER,
                _ => DRIVER_DEFAULT,
            };
            // KML has some fields from the start.
            let mut index = target.defn().field_index(&name).ok();
            if index.is_none() && column < limit && add_field(target, &name, kind, size) {
                index = Some(target.defn().fields().count() - 1);
            }
            if index.is_none() {
                let message =
                    format!("the format holds {limit} fields in a layer, so this one is left out");
                report.add(
                    NOT_CONVERTED
                        .entry(message)
                        .about(name)
                        .explaining_all(IN_NAMED_FIELDS),
                );
            }
            indices.push(index);
        }
        indices
    }

    fn set(
        &self,
        feature: &mut Feature<'_>,
        index: usize,
        field: &Field,
        value: &Value,
        report: &mut Report,
    ) -> Result<()> {
        match (field.kind, value) {
            (FieldType::Boolean, Value::Boolean(truth)) => {
                feature.set_field_integer(index, i32::from(*truth))
            }
            (FieldType::Integer, Value::Integer(number)) => {
                feature.set_field_integer64(index, *number)
            }
            (FieldType::Real, _) => {
                feature.set_field_double(index, value.as_number().unwrap_or(f64::NAN))
            }
            _ => feature.set_field_string(index, &self.text(field, value, report)),
        }
    }

    fn text(&self, field: &Field, value: &Value, report: &mut Report) -> String {
        let is_forbidden =
            |each: char| each == '\0' || (self.format == Ogr::KML && xml::is_forbidden(each));
        let mut text = value.to_string();
        if text.contains(is_forbidden) {
            text = text.replace(is_forbidden, "\u{fffd}");
            let message = "a control character that the format forbids became U+FFFD";
            report.add(CHARACTER_REPLACED.entry(message));
        }
        if self.format == Ogr::SHAPEFILE && text.len() > SHAPEFILE_TEXT {
            let message = format!("a text is cut to {SHAPEFILE_TEXT} bytes");
            report.add(
                TEXT_CUT
                    .entry(message)
                    .about(&field.name)
                    .explaining_all(IN_NAMED_FIELDS)
                    .explaining_all(&[
                        Aspect::Name,
                        Aspect::Description,
                        Aspect::Membership,
                        Aspect::Connections,
                        Aspect::Materials,
                    ]),
            );
        }
        text
    }
}

fn geometries(layer: &Layer) -> impl Iterator<Item = &chainage_features::Geometry> {
    layer
        .features
        .iter()
        .map(|feature| &feature.geometry)
        .filter(|geometry| !geometry.is_empty())
}

/// Whether no number in the column has more than nine digits.
fn is_short(rows: &[Row<'_>], column: usize) -> bool {
    numbers(rows, column).all(|number| number.abs() < 1e9)
}

fn numbers<'a>(rows: &'a [Row<'_>], column: usize) -> impl Iterator<Item = f64> + 'a {
    let values = rows
        .iter()
        .flatten()
        .filter(move |(index, _)| *index == column);
    values.filter_map(|(_, value)| value.as_number())
}

/// The size of a Shapefile's field for the numbers in the column. One that no size holds is
/// reported.
fn real_size(field: &Field, rows: &[Row<'_>], column: usize, report: &mut Report) -> [i32; 2] {
    let size = dbase::real_size(numbers(rows, column));
    if let Some(number) = numbers(rows, column).find(|number| !dbase::holds(size, *number)) {
        let message =
            format!("a Shapefile has no exponents, and no room for all digits of {number:e}");
        report.add(
            TEXT_CUT
                .entry(message)
                .about(&field.name)
                .explaining_all(IN_NAMED_FIELDS),
        );
    }
    size.map(|count| count as i32)
}
