//! From a file to layers. GDAL sees a copy in a folder of its own, so it can reach no other file.

use std::fs;
use std::io::{Cursor, Read};
use std::path::PathBuf;

use chainage_core::{Error, Format, Input, ReadOptions, Result, map};
use chainage_features::{Dataset, Feature, Layer};
use chainage_model::{Code, Crs, Report, Value};
use gdal::vector::{FieldValue, LayerAccess};
use gdal::{DatasetOptions, GdalOpenFlags};

use crate::driver::{Session, is_boolean};
use crate::{Ogr, wkb};

const DRAWING_ARCS: Code = Code::note("drawing-arcs");

/// An archive may unpack to this many bytes.
const MAX_UNZIPPED: u64 = 4 << 30;
/// The fields that KML and DXF have for how a feature is drawn.
const STYLE_FIELDS: [&str; 12] = [
    "timestamp",
    "begin",
    "end",
    "altitudeMode",
    "tessellate",
    "extrude",
    "visibility",
    "drawOrder",
    "icon",
    "PaperSpace",
    "SubClasses",
    "Linetype",
];

/// Puts the input's files in the session's folder, and returns what to open.
fn lay_out(
    format: Ogr,
    input: &Input<'_>,
    session: &Session,
    report: &mut Report,
) -> Result<PathBuf> {
    let path = session.folder().join(format!(
        "{}.{}",
        input.stem().unwrap_or("input".to_owned()),
        format.name()
    ));
    if format == Ogr::KML {
        // GDAL knows few encodings. Without its declaration, the text is UTF-8.
        let text = chainage_core::text::decode(input.bytes(), report);
        let declared = text
            .trim_start()
            .strip_prefix("<?xml")
            .and_then(|rest| rest.split_once("?>"));
        fs::write(&path, declared.map_or(&*text, |(_, body)| body))?;
        return Ok(path);
    }
    if !crate::holds_shapefile(input.bytes()) {
        fs::write(&path, input.bytes())?;
        for part in format.side_extensions() {
            input
                .side_file(part)?
                .map_or(Ok(()), |bytes| fs::write(path.with_extension(part), bytes))?;
        }
        return Ok(path);
    }
    let damaged =
        |error: &dyn std::fmt::Display| Error::invalid(format!("the archive is damaged: {error}"));
    let (mut archive, mut room) = (
        zip::ZipArchive::new(Cursor::new(input.bytes())).map_err(|error| damaged(&error))?,
        MAX_UNZIPPED.min(2000 * input.bytes().len() as u64 / 10 + (10 << 20)),
    );
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(|error| damaged(&error))?;
        let name = member
            .name()
            .map_err(|error| damaged(&error))?
            .rsplit(['/', '\\'])
            .next()
            .unwrap_or_default()
            .to_owned();
        let Some((stem, part)) = name
            .rsplit_once('.')
            .map(|(stem, part)| (stem, part.to_ascii_lowercase()))
        else {
            continue;
        };
        if stem.starts_with('.')
            || (part != "shp" && !format.side_extensions().contains(&part.as_str()))
        {
            continue;
        }
        let mut file = fs::File::create_new(session.folder().join(format!("{stem}.{part}")))
            .map_err(|_| damaged(&format!("it holds {name} twice")))?;
        room -=
            std::io::copy(&mut member.take(room), &mut file).map_err(|error| damaged(&error))?;
        if room == 0 {
            return Err(Error::invalid(
                "the archive unpacks to over 200 times its size, or over 4 GB",
            )
            .hint("unpack it first"));
        }
    }
    Ok(session.folder().to_owned())
}

pub(crate) fn dataset(
    format: Ogr,
    input: &Input<'_>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Dataset> {
    let settings = [
        ("LIBKML_EXTERNAL_STYLE", "NO"),
        ("SHAPE_RESTORE_SHX", "YES"),
        ("OGR_ARC_STEPSIZE", "0.1"),
        ("DXF_FEATURE_LIMIT_PER_BLOCK", "100000"),
    ];
    let session = Session::start(&settings)?;
    let how = DatasetOptions {
        open_flags: GdalOpenFlags::GDAL_OF_VECTOR | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
        allowed_drivers: Some(format.drivers),
        ..DatasetOptions::default()
    };
    let source = gdal::Dataset::open_ex(lay_out(format, input, &session, report)?, how)
        .map_err(|error| session.error(error))?;
    if format == Ogr::DXF {
        report
            .add(DRAWING_ARCS.entry(
                "any arcs of the drawing become polylines, in steps of a tenth of a degree",
            ));
    }
    let mut dataset = Dataset::default();
    for mut source in source.layers() {
        let crs = crs_of(&source, options, report);
        // A CRS that GDAL could not look up is no damage to the features.
        session.failure();
        let mut layer = layer(format, &mut source, crs.as_ref())?;
        if let Some(cause) = session.failure() {
            return Err(
                Error::invalid(format!("it is damaged or cut short; GDAL says: {cause}"))
                    .at(format_args!("layer {}", layer.name)),
            );
        }
        dataset.crs = dataset.crs.take().or(crs.clone());
        layer.crs = crs;
        if format != Ogr::DXF {
            dataset.layers.push(layer);
            continue;
        }
        for run in layer
            .features
            .chunk_by(|a, b| a.get("Layer") == b.get("Layer"))
        {
            let mut layer = Layer::new(&run[0].text("Layer").unwrap_or_default(), run.to_vec());
            layer.features.iter_mut().for_each(|feature| {
                feature.attributes.retain(|(name, _)| {
                    name != "Layer"
                        || feature.geometry.lines.len() + feature.geometry.curves.len() > 0
                })
            });
            dataset.layers.push(layer);
        }
    }
    Ok(dataset)
}

fn crs_of(
    layer: &gdal::vector::Layer<'_>,
    options: &ReadOptions,
    report: &mut Report,
) -> Option<Crs> {
    let system = layer.spatial_ref().filter(|system| {
        !system.is_local()
            && system
                .name()
                .is_none_or(|name| !name.starts_with("Undefined"))
    })?;
    let by_code = system
        .authority()
        .ok()
        .and_then(|code| chainage_crs::resolve_stated(&code).ok());
    let found = by_code.map_or_else(
        || chainage_crs::resolve_stated(&system.to_wkt().unwrap_or_default()),
        Ok,
    );
    if let (Err(error), None) = (&found, &options.source_crs) {
        report.add(map::CRS_UNKNOWN.entry(format!("{error}; name the CRS with --source-crs")));
    }
    found.ok()
}

fn layer(format: Ogr, source: &mut gdal::vector::Layer<'_>, crs: Option<&Crs>) -> Result<Layer> {
    let fields: Vec<(String, bool)> = source
        .defn()
        .fields()
        .enumerate()
        .map(|(index, field)| (field.name(), is_boolean(source, index)))
        .collect();
    let (mut layer, metres) = (
        Layer::new(&source.name(), Vec::new()),
        if crs.is_some_and(|crs| crs.geographic) {
            1e5
        } else {
            1.0
        },
    );
    let is_drawn = [Ogr::KML, Ogr::DXF].contains(&format);
    for found in source.features() {
        let mut feature = Feature::default();
        if let Ok(geometry) = found.geometry_by_index(0) {
            let decoded = geometry
                .iso_wkb()
                .ok()
                .and_then(|bytes| wkb::decode(&bytes, metres));
            feature.geometry = decoded.ok_or_else(|| {
                Error::invalid("its geometry cannot be read").at(format_args!(
                    "layer {}, feature {}",
                    layer.name,
                    layer.features.len() + 1
                ))
            })?;
            // These formats give a height of zero where there is none.
            if is_drawn && feature.geometry.vertices().all(|vertex| vertex.z == 0.0) {
                feature
                    .geometry
                    .vertices_mut()
                    .for_each(|vertex| vertex.z = f64::NAN);
            }
        }
        let text = |index| {
            found
                .field_as_string(index)
                .ok()
                .flatten()
                .filter(|text| !text.is_empty())
        };
        for (index, (name, is_boolean)) in fields
            .iter()
            .enumerate()
            .filter(|(_, (name, _))| !is_drawn || !STYLE_FIELDS.contains(&name.as_str()))
        {
            feature.set(
                name.clone(),
                match found.field(index) {
                    Ok(None) => Value::Null,
                    // The crate gives zero for a field that is unset, as FlatGeobuf's and KML's are where others are null.
                    Ok(Some(
                        FieldValue::IntegerValue(0)
                        | FieldValue::Integer64Value(0)
                        | FieldValue::RealValue(0.0),
                    )) if text(index).is_none() => Value::Null,
                    Ok(Some(FieldValue::IntegerValue(number))) if *is_boolean => {
                        Value::Boolean(number != 0)
                    }
                    Ok(Some(FieldValue::IntegerValue(number))) => Value::Integer(number.into()),
                    Ok(Some(FieldValue::Integer64Value(number))) => Value::Integer(number),
                    Ok(Some(FieldValue::RealValue(number))) => Value::Real(number),
                    // GDAL spells these as 2020/03/04 10:00:00. Its text keeps the fraction of a second and the zone.
                    Ok(Some(FieldValue::DateValue(_) | FieldValue::DateTimeValue(_))) => {
                        text(index)
                            .map(|date| date.replace('/', "-").replace(' ', "T"))
                            .into()
                    }
                    _ => text(index).into(),
                },
            );
        }
        layer.features.push(feature);
    }
    Ok(layer)
}
