//! From a file to layers.

use chainage_core::text::ENCODING_ASSUMED;
use chainage_core::{Error, Input, NOT_CONVERTED, ReadOptions, Result, map};
use chainage_features::{Dataset, Feature, Layer};
use chainage_model::{Code, Crs, Report, Value};

use crate::gdal::{Record, Session, Source, System};
use crate::unpack::lay_out;
use crate::{Ogr, altitude, wkb};

const DRAWING_ARCS: Code = Code::note("drawing-arcs");

pub(crate) fn dataset(
    format: Ogr,
    input: &Input<'_>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Dataset> {
    let settings = [
        ("LIBKML_EXTERNAL_STYLE", "NO"),
        ("SHAPE_RESTORE_SHX", "YES"),
        ("OGR_ARC_STEPSIZE", "1"),
        (
            "DXF_ENCODING",
            if input.bytes().starts_with(b"AutoCAD") {
                "CP1252"
            } else {
                "UTF-8"
            },
        ),
        ("DXF_FEATURE_LIMIT_PER_BLOCK", "100000"),
    ];
    let session = Session::start(format, &settings)?;
    let folder = tempfile::tempdir()?;
    let without_folder =
        |message: &str| message.replace(&format!("{}/", folder.path().display()), "");
    let path = lay_out(format, input, folder.path(), report)?;
    let file = session
        .open(&path, format.drivers)
        .map_err(|error| Error::invalid(without_folder(error.cause())))?;
    crate::unseen::report(format, input, report)?;
    if format == Ogr::DXF {
        report
            .add(DRAWING_ARCS.entry(
                "splines, ellipses, and the arcs of hatches, blocks and binary drawings become polylines",
            ));
    }
    let mut dataset = Dataset::default();
    for source in file.layers() {
        let crs = source
            .system()
            .and_then(|system| crs_of(system, options, report));
        // A CRS that GDAL could not look up is no damage to the features.
        session.failure();
        let mut layer = layer(format, &source, crs.as_ref(), report)?;
        if let Some(cause) = session.failure() {
            return Err(Error::invalid(format!(
                "it is damaged or cut short; GDAL says: {}",
                without_folder(&cause)
            ))
            .at(format_args!("layer {}", layer.name)));
        }
        dataset.crs = dataset.crs.take().or(crs.clone());
        layer.crs = crs;
        dataset.layers.push(layer);
    }
    Ok(dataset)
}

fn crs_of(system: System, options: &ReadOptions, report: &mut Report) -> Option<Crs> {
    let by_code = system
        .code
        .and_then(|code| chainage_crs::resolve_stated(&code).ok());
    let defined = chainage_crs::resolve_stated(&system.wkt);
    // A CRS that the caller replaces needs no complaint.
    let mut findings = Report::new();
    if let (Err(error), None) = (&defined, &by_code) {
        findings.add(map::unknown_crs(error));
    }
    let mut crs = map::code_or_definition(by_code, defined.ok(), &mut findings);
    if options.source_crs.is_none() {
        report.absorb(findings, None);
    }
    if let Some(crs) = &mut crs {
        crs.epoch = system.epoch;
    }
    crs
}

fn layer(
    format: Ogr,
    source: &Source<'_>,
    crs: Option<&Crs>,
    report: &mut Report,
) -> Result<Layer> {
    for column in source.geometry_columns.iter().skip(1) {
        report.add(
            NOT_CONVERTED
                .entry("only a feature's first geometry is converted")
                .about(column),
        );
    }
    let mut keys = Vec::new();
    let mut layer = Layer::new(&source.name, Vec::new());
    let is_drawn = [Ogr::KML, Ogr::DXF].contains(&format);
    while let Some(Record {
        key,
        geometry,
        values,
    }) = source.next_record()
    {
        let mut feature = Feature::default();
        if let Some(bytes) = geometry {
            let place = || format!("layer {}, feature {}", layer.name, layer.features.len() + 1);
            feature.geometry = wkb::decode(&bytes, crs, report)
                .ok_or_else(|| Error::invalid("its geometry cannot be read").at(place()))?;
            // A drawing gives a height of zero where there is none.
            if format == Ogr::DXF && feature.geometry.vertices().all(|vertex| vertex.z == 0.0) {
                for vertex in feature.geometry.vertices_mut() {
                    vertex.z = f64::NAN;
                }
            }
        }
        for (index, value) in values {
            let name = &source.field_names[index];
            if !is_drawn || !is_default(name, &value) {
                feature.set(name.clone(), value);
            }
        }
        if format == Ogr::KML {
            altitude::settle(&mut feature, report);
        }
        keys.push(u64::try_from(key).ok());
        layer.features.push(feature);
    }
    add_keys(&mut layer, &source.key_column, &keys);
    if format == Ogr::SHAPEFILE {
        report_unread_letters(&layer, report);
    }
    Ok(layer)
}

/// Whether a field that KML or DXF gives every feature says nothing.
fn is_default(name: &str, value: &Value) -> bool {
    match name {
        "SubClasses" => true,
        "tessellate" | "visibility" => *value == Value::Integer(-1),
        "extrude" => *value == Value::Integer(0),
        _ => false,
    }
}

/// Keeps the key column, unless it has a usual name and only counts the rows.
fn add_keys(layer: &mut Layer, column: &str, keys: &[Option<u64>]) {
    let is_usual = ["fid", "ogc_fid"].contains(&column.trim_end_matches('_'));
    let counts_rows = (1..).zip(keys).all(|(row, key)| *key == Some(row));
    if column.is_empty() || (is_usual && counts_rows) {
        return;
    }
    for (feature, key) in layer.features.iter_mut().zip(keys) {
        feature.set(column.to_owned(), key.map(|key| key as i64));
    }
}

/// GDAL leaves text as it is if it does not know the code page.
fn report_unread_letters(layer: &Layer, report: &mut Report) {
    for (name, value) in layer
        .features
        .iter()
        .flat_map(|feature| &feature.attributes)
    {
        if matches!(value, Value::Text(text) if text.contains(char::REPLACEMENT_CHARACTER)) {
            let message = format!(
                "{name} has letters that could not be decoded; name the encoding in the .cpg"
            );
            return report.add(ENCODING_ASSUMED.entry(message).about(&layer.name));
        }
    }
}
