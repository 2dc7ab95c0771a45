//! From layers to a document.

mod crs;
mod design;
mod edits;
mod element;
mod fields;
mod frame;
mod lines;
mod measures;
mod referencing;
mod repair;
mod sections;
mod surface;
mod ties;

use std::collections::{HashMap, HashSet};

use chainage_core::{Error, NOT_CONVERTED, ReadOptions, Result, Salvage};
use chainage_model::{Alignment, Code, Crs, DVec3, Document, Element, Property, Report};
use rayon::prelude::*;

use self::design::Design;
use self::frame::Frame;
pub use self::referencing::referencing_of;
use crate::assets::{BREAKLINE, EDGE, GROUP, NODE, SECTION, SOLID, STRING_LINE, VOID};
use crate::attributes::{self, details_under, is_design_name};
use crate::design::{ALIGNMENT, PARTS, SEGMENT};
use crate::{Dataset, Feature, Geometry, Layer};

const INCOMPLETE: Code = Code::loss("design-incomplete");

const KEEP_TOGETHER: &str = "keep all of its layers in one file, or Shapefiles in one .zip";

/// So many features are read at a time, on all threads.
const BATCH: usize = 1024;

/// What ties a part to its alignment.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Key {
    number: Option<String>,
    name: Option<String>,
}

impl Key {
    fn of(feature: &Feature) -> Self {
        Self {
            number: feature.text("alignment_no"),
            name: feature.text("alignment"),
        }
    }
}

/// A feature that is no part of a design, and the name of its layer.
struct Plain<'a> {
    layer: &'a str,
    feature: &'a Feature,
}

/// What a plain feature stands for.
enum Meaning {
    CentreLine,
    /// A group, or a part of an element.
    Attached,
    /// The element with its ties, and what reading it has to report.
    Element(Box<(Result<(Element, element::Ties)>, Report)>),
}

fn is_kind(feature: &Feature, kind: &str) -> bool {
    feature.get("alignment_no").is_some() && feature.text("kind").is_some_and(|found| found == kind)
}

/// The document that the layers hold. Design attributes restore exact alignments, and other lines
/// become polylines.
pub fn to_document(
    dataset: &Dataset,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    let mut dataset = frame::in_one_crs(dataset, options, report)?;
    repair::all(&mut dataset, report);
    referencing::read_all(&mut dataset, options, report)?;
    let dataset = &*dataset;
    let mut reader = Reader::default();
    let mut plain = reader.add_designs(dataset, report)?;
    if !reader.designs.is_empty() {
        plain.retain(|each| !is_of_network(each.feature));
    }

    let frame = match reader.designs.first() {
        Some(first) => {
            let design_crs = first.whole.feature.text("design_crs");
            crs::settle_by_design(
                &mut reader.document,
                dataset,
                design_crs.as_deref(),
                !plain.is_empty(),
                options,
                report,
            )?
        }
        None => crs::settle_by_file(&mut reader.document, dataset, options, report)?,
    };
    let designs = reader.designs.par_iter().zip(&reader.document.alignments);
    let edited: Vec<Result<Report>> = designs
        .map(|(design, alignment)| edits::check(design, alignment, &frame))
        .collect();
    for found in edited {
        report.absorb(found?, None);
    }
    reader.add_plain(plain, &frame, options, report)?;

    reader.salvage.finish(reader.document.is_empty())?;
    reader
        .document
        .source
        .placeholder_sets
        .push(attributes::DISPLACED.to_owned());
    reader.document.source.attribute_sets.push(SOLID.to_owned());
    Ok(reader.document)
}

/// An empty document that is placed as one with these points of a file in `crs` would be, and the
/// points in its frame.
pub fn place_points(
    points: Vec<DVec3>,
    crs: Option<Crs>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<(Document, Vec<DVec3>)> {
    let mut feature = Feature::default();
    feature.geometry.points = points;
    let dataset = Dataset::new(crs, vec![Layer::new("", vec![feature])]);
    let mut document = Document::default();
    let frame = crs::settle_by_file(&mut document, &dataset, options, report)?;
    Ok((
        document,
        frame
            .restore(&dataset.layers[0].features[0].geometry)?
            .points,
    ))
}

/// Whether the feature is a node or an edge that we have made of the alignments.
fn is_of_network(feature: &Feature) -> bool {
    feature
        .text("kind")
        .zip(feature.text("id"))
        .is_some_and(|(kind, id)| {
            [NODE, EDGE].contains(&kind.as_str()) && id.starts_with(&format!("{kind}@"))
        })
}

#[derive(Default)]
struct Reader<'a> {
    document: Document,
    /// One for each of the document's first alignments.
    designs: Vec<Design<'a>>,
    salvage: Salvage,
}

impl<'a> Reader<'a> {
    /// Restores the alignments that have design attributes, and returns all other features.
    fn add_designs(&mut self, dataset: &'a Dataset, report: &mut Report) -> Result<Vec<Plain<'a>>> {
        let mut parts: HashMap<Key, Vec<&Feature>> = HashMap::new();
        let mut others = Vec::new();
        for layer in &dataset.layers {
            for feature in &layer.features {
                if PARTS.iter().any(|(kind, _)| is_kind(feature, kind)) {
                    parts.entry(Key::of(feature)).or_default().push(feature);
                } else {
                    others.push(Plain {
                        layer: &layer.name,
                        feature,
                    });
                }
            }
        }
        // A spatial index may have put the features in another order.
        others.sort_by_cached_key(|other| {
            let number = other
                .feature
                .get("alignment_no")
                .and_then(|number| number.as_number());
            number.map_or(i64::MAX, |number| number.abs() as i64)
        });

        let mut plain = Vec::new();
        for other in others {
            let feature = other.feature;
            if !is_kind(feature, ALIGNMENT) {
                plain.push(other);
                continue;
            }
            let own_parts = parts.remove(&Key::of(feature)).unwrap_or_default();
            let has_design = feature.get("design_version").is_some();
            if !has_design && !own_parts.is_empty() {
                let entry = NOT_CONVERTED
                    .entry("their alignment has no design_version, so its line is used");
                report.add(entry.about("parts of a design").times(own_parts.len()));
            }
            if !has_design || !self.add_design(feature, &own_parts, report)? {
                plain.push(other);
            }
        }

        let mut orphans: Vec<Key> = parts.into_keys().collect();
        orphans.sort();
        for orphan in orphans {
            let cause = "its parts are there, but not its feature of kind alignment";
            let error = Error::invalid(cause).hint(KEEP_TOGETHER);
            self.salvage.keep::<()>(
                Err(error),
                "an alignment",
                &orphan.name.unwrap_or_default(),
                report,
            );
        }
        Ok(plain)
    }

    /// Reads each feature as a centre line, an element, or something that belongs to elements.
    fn add_plain(
        &mut self,
        plain: Vec<Plain<'_>>,
        frame: &Frame,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        let mut sources = Vec::new();
        let mut attached = Vec::new();
        let ids: HashSet<String> = plain
            .iter()
            .filter_map(|each| each.feature.text("id"))
            .collect();
        let has_many_layers = plain.iter().any(|each| each.layer != plain[0].layer);
        let unit = self.document.length_unit;
        let read = |each: &Plain<'_>| {
            let Plain { layer, feature } = *each;
            if is_attached(feature, &ids) {
                return Meaning::Attached;
            }
            if is_centre_line(feature, layer, options) {
                return Meaning::CentreLine;
            }
            let mut found = Report::new();
            let element = element::read(feature, layer, frame, unit, &mut found);
            Meaning::Element(Box::new((element, found)))
        };
        let meanings = plain
            .chunks(BATCH)
            .flat_map(|batch| batch.par_iter().map(read).collect::<Vec<Meaning>>());

        for (index, (&Plain { layer, feature }, meaning)) in plain.iter().zip(meanings).enumerate()
        {
            if !feature.geometry.measures.is_empty() && !matches!(meaning, Meaning::CentreLine) {
                let entry = NOT_CONVERTED.entry("the model has no place for these");
                report.add(
                    entry
                        .about("M values")
                        .at(format_args!("feature {}", index + 1)),
                );
            }
            match meaning {
                Meaning::CentreLine => self.add_line(
                    feature,
                    has_many_layers.then_some(layer),
                    index,
                    frame,
                    report,
                ),
                Meaning::Attached => attached.push(feature),
                Meaning::Element(read) => {
                    let (read, found) = *read;
                    report.absorb(found, None);
                    let read =
                        read.map_err(|error| error.at(format_args!("feature {}", index + 1)));
                    if let Some((element, ties)) =
                        self.salvage.keep(read, "a feature", "features", report)
                    {
                        self.document.elements.push(element);
                        sources.push(ties::Source { feature, ties });
                    }
                }
            }
        }
        ties::tie_up(&mut self.document, &sources, &attached, frame, report)?;
        sections::make_shapes(&mut self.document, options.mesh_tolerance())
    }

    /// Restores an alignment. It returns false if so much is missing that only the line can be
    /// used.
    fn add_design(
        &mut self,
        whole: &'a Feature,
        parts: &[&'a Feature],
        report: &mut Report,
    ) -> Result<bool> {
        let name = whole.text("alignment").unwrap_or_default();
        let design =
            Design::new(whole, parts).map_err(|error| error.at(format!("alignment {name}")))?;
        if design.rows(SEGMENT).next().is_none() && design.is_foreign() {
            let mut layout = design.layouts()?;
            layout.alignment = whole.text("alignment");
            self.document.loose_layouts.push(layout);
            return Ok(true);
        }
        for (kind, count) in PARTS {
            let found = design.rows(kind).count();
            let stated = design.whole.optional(count)?.unwrap_or(0.0) as usize;
            let only_line = kind == SEGMENT && (found < stated || found == 0);
            if found < stated || only_line {
                let result = if only_line {
                    ", so its line is read as a polyline"
                } else {
                    ""
                };
                report.add(
                    INCOMPLETE
                        .entry(format!(
                            "only {found} of its {stated} {kind} features are there{result}; {KEEP_TOGETHER}"
                        ))
                        .about(&name),
                );
            }
            if only_line {
                return Ok(false);
            }
        }
        let alignment = self.restore(&design, report);
        if let Some(alignment) = self.salvage.keep(alignment, "the alignment", &name, report) {
            self.document.alignments.push(alignment);
            self.designs.push(design);
        }
        Ok(true)
    }

    fn restore(&mut self, design: &Design<'a>, report: &mut Report) -> Result<Alignment> {
        let mut alignment = design.alignment(report)?;
        if design.is_mirror_image() {
            alignment.plan = alignment.plan.mirrored()?;
        }
        let frame = design.frame()?;
        let whole = design.whole;
        match self.designs.first() {
            Some(first)
                if first.whole.feature.get("design_crs") != whole.feature.get("design_crs")
                    || first.frame()? != frame =>
            {
                return Err(Error::unsupported(
                    "it was designed in another CRS than the first alignment",
                ));
            }
            Some(_) => {}
            None => {
                self.document.details = details_under(whole.feature, "project");
                self.document.length_unit = whole.unit;
                self.document.georeference.conversion = frame;
            }
        }
        Ok(alignment)
    }

    /// `layer` is named where it tells this line from others.
    fn add_line(
        &mut self,
        feature: &Feature,
        layer: Option<&str>,
        index: usize,
        frame: &Frame,
        report: &mut Report,
    ) {
        let ours = is_kind(feature, ALIGNMENT);
        let mut details =
            attributes::details(feature, if ours { is_design_name } else { is_identity });
        let name = details
            .name
            .clone()
            .or(details.id.clone())
            .unwrap_or_else(|| format!("Line {}", index + 1));
        details.name = Some(name.clone());
        if let Some(layer) = layer
            && !ours
            && feature.get("layer").is_none()
        {
            details.properties.push(Property::new("", "layer", layer));
        }
        let read = frame.restore(&feature.geometry).and_then(|geometry| {
            lines::alignments(&geometry, &details, self.document.length_unit, report)
        });
        self.document.alignments.extend(
            self.salvage
                .keep(read, "the line", &name, report)
                .into_iter()
                .flatten(),
        );
    }
}

/// Whether the feature is a group, or a part of an element with one of these ids.
fn is_attached(feature: &Feature, ids: &HashSet<String>) -> bool {
    match feature.text("kind").as_deref() {
        Some(GROUP) => feature.geometry.is_empty(),
        Some(VOID | BREAKLINE) => feature.get("parent_id").is_some(),
        Some(SECTION | STRING_LINE) => feature
            .text("parent_id")
            .is_some_and(|id| ids.contains(&id)),
        _ => false,
    }
}

/// Whether the feature is a line that nothing marks as an element.
fn is_centre_line(feature: &Feature, layer: &str, options: &ReadOptions) -> bool {
    let Geometry {
        points,
        polygons,
        meshes,
        ..
    } = &feature.geometry;
    if feature.geometry.is_empty()
        || !points.is_empty()
        || !polygons.is_empty()
        || !meshes.is_empty()
    {
        return false;
    }
    let class = feature.get("class").and_then(fields::ifc_class);
    let has_other_class = class.is_some_and(|class| !class.eq_ignore_ascii_case("IfcAlignment"));
    if has_other_class || feature.get("kind").and_then(fields::role_of).is_some() {
        return false;
    }

    let details = attributes::details(feature, is_identity);
    if let Some(mapping) = &options.mapping
        && let Some(class) = mapping.class_of_feature(&details, Some(layer))
    {
        return class.name == "IfcAlignment";
    }
    // A line that is called a track or a tunnel is the centre line of one.
    let has_centre_line = ["IfcAlignment", "IfcRailwayPart", "IfcRoadPart", "IfcTunnel"];
    chainage_mappings::class_of_term(&details, &mut Report::new())
        .is_none_or(|class| has_centre_line.contains(&class.name.as_str()))
}

fn is_identity(name: &str) -> bool {
    ["id", "name", "description"]
        .iter()
        .any(|ours| name.eq_ignore_ascii_case(ours))
}
