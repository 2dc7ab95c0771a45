//! The dataset, and its features.

mod alignment;

use std::io;

use chainage_core::{Output, Result, TargetCrs, WriteOptions, map};
use chainage_features::Feature;
use chainage_model::{Document, Report, Value};
use rustc_hash::FxHashMap;
use serde_json::Value as Json;

use self::alignment::Context;
use super::DESIGN;
use crate::names::{GML, XLINK, some};
use crate::write::geometry::File;
use crate::write::spelled;

const NAMESPACES: [(&str, &str); 7] = [
    ("xmlns", "infragml/core/1.0"),
    ("xmlns:lia", "infragml/alignment/1.0"),
    ("xmlns:lif", "infragml/facility/1.0"),
    ("xmlns:lifrw", "infragml/railway/1.0"),
    ("xmlns:lilf", "infragml/landfeature/1.0"),
    ("xmlns:gmllr", "gml/3.3/lr"),
    ("xmlns:tin", "gml/3.3/tin"),
];

pub(crate) fn document(
    document: &Document,
    output: &mut Output<'_>,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    let document = map::on_one_map(document, options, report)?;
    let (mut options, crs) = (options.clone(), document.georeference.crs.as_ref());
    let mut unused = WriteOptions::default();
    unused.layers.clone_from(&options.layers);
    unused.report_gis_options(report);
    (options.target_crs, options.layers, options.units) = (
        TargetCrs::Native,
        Vec::new(),
        options.units.filter(|_| crs.is_none()),
    );
    let (dataset, alignments) = (
        chainage_features::to_dataset(&document, &Default::default(), &options, report)?,
        map::alignments_on_map(&document, report)?,
    );
    let (mut designs, mut others) = (FxHashMap::<String, Vec<&Feature>>::default(), Vec::new());
    for feature in dataset.features() {
        match feature.text("alignment_no").filter(|_| {
            feature
                .get("design_version")
                .or(feature.get("index"))
                .is_some()
        }) {
            Some(number) => designs.entry(number).or_default().push(feature),
            None => others.push(feature),
        }
    }
    let mut file = File::new(output, crs, report)?;
    // With a short name eastings come first, which leaves no doubt which way a curve turns.
    if std::mem::take(&mut file.swapped) {
        file.crs_name = crs.and_then(|crs| crs.code());
    }
    open_dataset(&mut file, &document, &options)?;
    let (unit, tolerance) = (
        document.output_unit(options.units),
        options.alignment_tolerance(),
    );
    for (index, alignment) in alignments.iter().enumerate() {
        let (id, details, mut found) = (
            format!("alignment{}", index + 1),
            &alignment.details,
            Report::new(),
        );
        file.xml
            .open_all(&["feature", "lia:Alignment"], &[("gml:id", some(&id))])?;
        file.optional("gml:description", details.description.as_deref())?;
        file.optional("gml:name", details.name.as_deref())?;
        let rows = designs
            .get(&(index + 1).to_string())
            .into_iter()
            .flatten()
            .map(|feature| json(feature));
        property(&mut file, DESIGN, "json", rows)?;
        identifier(
            &mut file,
            "lia",
            "alignmentID",
            details.id.as_deref().unwrap_or(&id),
        )?;
        let mut context = Context {
            file: &mut file,
            alignment,
            id,
            unit,
            tolerance,
        };
        context.curve(&mut found)?;
        context.file.xml.close_all(2)?;
        context.linear_element()?;
        report.absorb(found, Some(alignment.name()));
    }
    let (elements, others): (Vec<&Feature>, Vec<&Feature>) = others
        .into_iter()
        .partition(|feature| feature.text("kind").as_deref() == Some("element"));
    if !elements.is_empty() || alignments.iter().any(|alignment| alignment.cant.is_some()) {
        file.open_object(&["feature", "lifrw:Railway"])?;
        identifier(&mut file, "lif", "facilityPartID", "railway")?;
        file.xml
            .leaf("lif:type", &[("xlink:title", some("Railway"))], "")?;
        file.xml
            .leaf("lif:status", &[("nilReason", some("unknown"))], "")?;
        identifier(&mut file, "lifrw", "railwayID", "railway")?;
        for element in elements {
            open_feature(
                &mut file,
                ["lifrw:element", "lifrw:RailwayElement"],
                element,
                true,
            )?;
            identifier(
                &mut file,
                "lifrw",
                "railwayElementID",
                &element.text("id").unwrap_or_default(),
            )?;
            file.xml.leaf(
                "lifrw:railwayElementType",
                &[(
                    "xlink:title",
                    element.text("predefined_type").or(element.text("class")),
                )],
                "",
            )?;
            file.xml.close_all(2)?;
        }
        for (index, alignment) in alignments.iter().enumerate() {
            let (mut context, mut found) = (
                Context {
                    file: &mut file,
                    alignment,
                    id: format!("alignment{}", index + 1),
                    unit,
                    tolerance,
                },
                Report::new(),
            );
            alignment
                .cant
                .iter()
                .try_for_each(|cant| context.cant(cant, &mut found))?;
            report.absorb(found, Some(alignment.name()));
        }
        file.xml.close_all(2)?;
    }
    for feature in others {
        let is_tin = feature.text("kind").as_deref() == Some("surface")
            && feature.geometry.points.is_empty()
            && feature.geometry.lines.is_empty()
            && feature
                .geometry
                .polygons
                .iter()
                .all(|rings| rings.len() == 1 && rings[0].len() == 4);
        open_feature(
            &mut file,
            [
                "feature",
                if is_tin {
                    "lilf:LandSurface"
                } else {
                    "Feature"
                },
            ],
            feature,
            !is_tin,
        )?;
        if is_tin {
            land_surface(&mut file, feature)?;
        }
        file.xml.close_all(2)?;
    }
    Ok(file.xml.finish(report)?)
}

fn open_dataset(
    file: &mut File<'_>,
    document: &Document,
    options: &WriteOptions,
) -> io::Result<()> {
    let mut root = vec![
        ("xmlns:gml", some(GML)),
        ("xmlns:xlink", some(XLINK)),
        ("gml:id", some("dataset")),
    ];
    root.extend(
        NAMESPACES
            .map(|(prefix, path)| (prefix, some(format_args!("http://www.opengis.net/{path}")))),
    );
    file.xml.open("LandInfraDataset", &root)?;
    file.xml.open_all(&["datasetID", "ID"], &[])?;
    file.xml.leaf(
        "identifier",
        &[],
        document.details.id.as_deref().unwrap_or("dataset"),
    )?;
    file.xml.close_all(2)?;
    file.optional("name", document.details.name.as_deref())?;
    file.optional("description", document.details.description.as_deref())?;
    let (date, time) = options.date_and_time();
    let texts = [
        ("dateTime", &*format!("{date}T{time}Z")),
        ("datasetVersion", "1"),
        (
            "application",
            concat!("chainage ", env!("CARGO_PKG_VERSION")),
        ),
        ("author", ""),
        ("infraVersion", "1.0"),
        ("language", ""),
    ];
    texts
        .iter()
        .try_for_each(|(name, text)| file.xml.leaf(name, &[], text))?;
    file.xml
        .leaf("defaultCRS", &[("xlink:href", file.crs_name.clone())], "")
}

fn identifier(file: &mut File<'_>, prefix: &str, name: &str, text: &str) -> io::Result<()> {
    file.xml
        .open_all(&[&format!("{prefix}:{name}"), &format!("{prefix}:ID")], &[])?;
    file.xml.leaf("identifier", &[], text)?;
    file.xml.close_all(2)
}

fn json(feature: &Feature) -> String {
    let value = |value: &Value| match value {
        Value::Null => Json::Null,
        Value::Boolean(truth) => (*truth).into(),
        Value::Integer(number) => (*number).into(),
        Value::Real(number) => (*number).into(),
        other => other.to_string().into(),
    };
    Json::Object(
        feature
            .attributes
            .iter()
            .map(|(name, each)| (name.to_string(), value(each)))
            .collect(),
    )
    .to_string()
}

fn property(
    file: &mut File<'_>,
    name: &str,
    kind: &str,
    values: impl IntoIterator<Item = String>,
) -> io::Result<()> {
    file.open_object(&["property", "Property"])?;
    file.xml.leaf("gml:name", &[], name)?;
    file.xml.leaf("valueType", &[], kind)?;
    values
        .into_iter()
        .try_for_each(|value| file.xml.leaf("value", &[], &value))?;
    file.xml.close_all(2)
}

/// Opens a feature, and writes its name, its properties and, if `with_geometry`, its geometry.
fn open_feature(
    file: &mut File<'_>,
    names: [&str; 2],
    feature: &Feature,
    with_geometry: bool,
) -> io::Result<()> {
    file.open_object(&names)?;
    file.optional("gml:description", feature.text("description").as_deref())?;
    file.optional("gml:name", feature.text("name").as_deref())?;
    if with_geometry && !feature.geometry.is_empty() {
        file.xml.open_all(
            &["spatialRepresentation", "SpatialRepresentation", "geometry"],
            &[],
        )?;
        file.geometry(&feature.geometry, false)?;
        file.xml.close_all(3)?;
    }
    for (name, value) in feature
        .attributes
        .iter()
        .filter(|(name, _)| !["name", "description"].contains(&&**name))
    {
        let kind = match value {
            Value::Null => continue,
            Value::Boolean(_) => "boolean",
            Value::Integer(_) => "integer",
            Value::Real(_) => "double",
            _ => "string",
        };
        property(file, name, kind, [spelled(value)])?;
    }
    Ok(())
}

fn land_surface(file: &mut File<'_>, feature: &Feature) -> io::Result<()> {
    file.xml.leaf("lilf:state", &[], "existing")?;
    identifier(
        file,
        "lilf",
        "landSurfaceID",
        &feature.text("id").unwrap_or_default(),
    )?;
    file.xml.open("lilf:spatialRepresentation", &[])?;
    file.open_geometry("tin:TIN", 3)?;
    file.xml.open("gml:patches", &[])?;
    for rings in &feature.geometry.polygons {
        file.xml.open("tin:SimpleTrianglePatch", &[])?;
        file.positions("gml:posList", &rings[0][..3], 3)?;
        file.xml.close()?;
    }
    file.xml.close_all(3)
}
