//! The dataset, and its features.

mod alignment;
mod cant;
mod context;
mod stationing;

use std::io;

use chainage_core::{Output, Result, TargetCrs, WriteOptions, map};
use chainage_features::{Dataset, Feature};
use chainage_model::{Alignment, Document, LengthUnit, Report, Value};
use rustc_hash::FxHashMap;

use self::context::Context;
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
    let mut document = map::on_one_map(document, options, report)?;
    // Profiles and surfaces must count their heights alike.
    if let Some(crs) = document
        .georeference
        .crs
        .as_ref()
        .filter(|crs| crs.has_depths)
        .map(chainage_crs::with_plain_heights)
    {
        document.to_mut().georeference.crs = Some(crs);
    }
    let crs = document.georeference.crs.as_ref();
    super::refuse_left_handed(crs)?;
    let options = feature_options(options, crs.is_some(), report);
    let dataset = chainage_features::to_dataset(&document, &Default::default(), &options, report)?;
    let alignments = map::alignments_on_map(&document, report)?;
    let features = Sorted::of(&dataset);

    let mut file = File::new(output, crs, report)?;
    // With a short name eastings come first, which leaves no doubt which way a curve turns.
    if std::mem::take(&mut file.swapped) {
        file.crs_name = crs.and_then(|crs| crs.code());
    }
    open_dataset(&mut file, &document, &options)?;

    let lines = Lines {
        alignments: &alignments,
        unit: document.output_unit(options.units),
        tolerance: options.alignment_tolerance(),
    };
    lines.write_alignments(&mut file, &features, report)?;
    if !features.elements.is_empty() || alignments.iter().any(|each| each.cant.is_some()) {
        lines.write_railway(&mut file, &features.elements, report)?;
    }
    for feature in features.others {
        other_feature(&mut file, feature)?;
    }
    Ok(file.xml.finish(report)?)
}

/// The options for features that share a map with the alignments, which need all their layers.
fn feature_options(options: &WriteOptions, has_crs: bool, report: &mut Report) -> WriteOptions {
    let mut options = options.clone();
    let mut ignored = WriteOptions::default();
    ignored.layers = std::mem::take(&mut options.layers);
    ignored.report_gis_options(report);
    options.target_crs = TargetCrs::Native;
    if has_crs {
        options.units = None;
    }
    options
}

/// The features, by where they go in the file.
#[derive(Default)]
struct Sorted<'a> {
    /// The design attributes of each alignment, by its number.
    designs: FxHashMap<String, Vec<&'a Feature>>,
    elements: Vec<&'a Feature>,
    others: Vec<&'a Feature>,
}

impl<'a> Sorted<'a> {
    fn of(dataset: &'a Dataset) -> Self {
        let mut sorted = Self::default();
        for feature in dataset.features() {
            if let Some(number) = feature.text("alignment_no")
                && feature
                    .get("design_version")
                    .or(feature.get("index"))
                    .is_some()
            {
                sorted.designs.entry(number).or_default().push(feature);
            } else if feature.text("kind").as_deref() == Some("element") {
                sorted.elements.push(feature);
            } else {
                sorted.others.push(feature);
            }
        }
        sorted
    }
}

struct Lines<'a> {
    alignments: &'a [Alignment],
    unit: LengthUnit,
    tolerance: f64,
}

impl Lines<'_> {
    fn context<'a, 'f>(&'a self, file: &'a mut File<'f>, index: usize) -> Context<'a, 'f> {
        Context {
            file,
            alignment: &self.alignments[index],
            id: format!("alignment{}", index + 1),
            unit: self.unit,
            tolerance: self.tolerance,
        }
    }

    fn write_alignments(
        &self,
        file: &mut File<'_>,
        features: &Sorted<'_>,
        report: &mut Report,
    ) -> io::Result<()> {
        for (index, alignment) in self.alignments.iter().enumerate() {
            let mut context = self.context(file, index);
            let details = &alignment.details;
            context.open_named(&["feature", "lia:Alignment"], "")?;
            context
                .file
                .optional("gml:description", details.description.as_deref())?;
            context.file.optional("gml:name", details.name.as_deref())?;
            let design = features.designs.get(&(index + 1).to_string());
            let rows = design
                .into_iter()
                .flatten()
                .map(|feature| feature.to_json().to_string());
            property(context.file, DESIGN, "json", rows)?;
            let id = details.id.as_ref().unwrap_or(&context.id);
            identifier(context.file, "lia", "alignmentID", id)?;

            let mut findings = Report::new();
            context.curve(&mut findings)?;
            context.file.xml.close_all(2)?;
            context.linear_element()?;
            report.absorb(findings, Some(alignment.name()));
        }
        Ok(())
    }

    /// Writes the one `Railway`, which holds the elements and the cant.
    fn write_railway(
        &self,
        file: &mut File<'_>,
        elements: &[&Feature],
        report: &mut Report,
    ) -> io::Result<()> {
        file.open_object(&["feature", "lifrw:Railway"])?;
        identifier(file, "lif", "facilityPartID", "railway")?;
        file.xml
            .leaf("lif:type", &[("xlink:title", some("Railway"))], "")?;
        file.xml
            .leaf("lif:status", &[("nilReason", some("unknown"))], "")?;
        identifier(file, "lifrw", "railwayID", "railway")?;
        for element in elements {
            let id = element.text("id").unwrap_or_default();
            let kind = element.text("predefined_type").or(element.text("class"));
            open_feature(
                file,
                ["lifrw:element", "lifrw:RailwayElement"],
                element,
                true,
            )?;
            identifier(file, "lifrw", "railwayElementID", &id)?;
            file.xml
                .leaf("lifrw:railwayElementType", &[("xlink:title", kind)], "")?;
            file.xml.close_all(2)?;
        }
        for (index, alignment) in self.alignments.iter().enumerate() {
            if let Some(cant) = &alignment.cant {
                let mut findings = Report::new();
                self.context(file, index).cant(cant, &mut findings)?;
                report.absorb(findings, Some(alignment.name()));
            }
        }
        file.xml.close_all(2)
    }
}

fn other_feature(file: &mut File<'_>, feature: &Feature) -> io::Result<()> {
    let geometry = &feature.geometry;
    let is_triangle = |rings: &Vec<Vec<_>>| rings.len() == 1 && rings[0].len() == 4;
    let is_tin = feature.text("kind").as_deref() == Some("surface")
        && geometry.points.is_empty()
        && geometry.lines.is_empty()
        && geometry.polygons.iter().all(is_triangle);
    if is_tin {
        open_feature(file, ["feature", "lilf:LandSurface"], feature, false)?;
        land_surface(file, feature)?;
    } else {
        open_feature(file, ["feature", "Feature"], feature, true)?;
    }
    file.xml.close_all(2)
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
    for (name, text) in texts.iter() {
        file.xml.leaf(name, &[], text)?;
    }
    file.xml
        .leaf("defaultCRS", &[("xlink:href", file.crs_name.clone())], "")
}

fn identifier(file: &mut File<'_>, prefix: &str, name: &str, text: &str) -> io::Result<()> {
    file.xml
        .open_all(&[&format!("{prefix}:{name}"), &format!("{prefix}:ID")], &[])?;
    file.xml.leaf("identifier", &[], text)?;
    file.xml.close_all(2)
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
    for value in values {
        file.xml.leaf("value", &[], &value)?;
    }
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
