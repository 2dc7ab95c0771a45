//! From layers to a document.

mod crs;
mod design;
mod edits;
mod element;
mod fields;
mod frame;
mod lines;
mod measures;
mod plain;
mod referencing;
mod repair;
mod sections;
mod surface;
mod ties;

use std::collections::HashMap;

use chainage_core::{Error, NOT_CONVERTED, ReadOptions, Result, Salvage};
use chainage_model::{Alignment, Code, Crs, DVec3, Document, Report};
use rayon::prelude::*;

use self::design::Design;
use self::plain::{Address, PlainReader};
pub use self::referencing::referencing_of;
use crate::assets::{EDGE, NODE, SOLID};
use crate::attributes::{DISPLACED, details_under};
use crate::design::{ALIGNMENT, PARTS, SEGMENT};
use crate::{Dataset, Feature, Layer};

const INCOMPLETE: Code = Code::loss("design-incomplete");

const KEEP_TOGETHER: &str = "keep all of its layers in one file, or Shapefiles in one .zip";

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

fn is_kind(feature: &Feature, kind: &str) -> bool {
    feature.word("kind") == Some(kind) && feature.get("alignment_no").is_some()
}

/// The document that the layers hold. Design attributes restore exact alignments, and other lines
/// become polylines.
pub fn to_document(
    dataset: &Dataset,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    into_document(dataset.clone(), options, report)
}

/// The same as [`to_document`] in about half the memory, since each feature goes once it is read.
pub fn into_document(
    mut dataset: Dataset,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    frame::move_into_one_crs(&mut dataset, options, report)?;
    repair::all(&mut dataset, report);
    referencing::read_all(&mut dataset, options, report)?;
    let mut reader = Reader::default();
    let mut plain = reader.add_designs(&dataset, report)?;
    if !reader.designs.is_empty() {
        plain.retain(|address| !is_of_network(address.find(&dataset.layers)));
    }

    let frame = match reader.designs.first() {
        Some(first) => {
            let design_crs = first.whole.feature.text("design_crs");
            crs::settle_by_design(
                &mut reader.document,
                &dataset,
                design_crs.as_deref(),
                !plain.is_empty(),
                options,
                report,
            )?
        }
        None => crs::settle_by_file(&mut reader.document, &dataset, options, report)?,
    };
    let designs = reader.designs.par_iter().zip(&reader.document.alignments);
    let edited: Vec<Result<Report>> = designs
        .map(|(design, alignment)| edits::check(design, alignment, &frame))
        .collect();
    for found in edited {
        report.absorb(found?, None);
    }

    let Reader {
        mut document,
        mut salvage,
        ..
    } = reader;
    let mut plain_reader = PlainReader {
        document: &mut document,
        salvage: &mut salvage,
        frame: &frame,
        options,
    };
    plain_reader.add_all(&plain, dataset.layers, report)?;
    salvage.finish(document.is_empty())?;

    let source = &mut document.source;
    source.placeholder_sets.push(DISPLACED.to_owned());
    source.attribute_sets.push(SOLID.to_owned());
    Ok(document)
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
    let Some(kind @ (NODE | EDGE)) = feature.word("kind") else {
        return false;
    };
    feature
        .word("id")
        .is_some_and(|id| id.starts_with(&format!("{kind}@")))
}

#[derive(Default)]
struct Reader<'a> {
    document: Document,
    /// One for each of the document's first alignments.
    designs: Vec<Design<'a>>,
    salvage: Salvage,
}

impl<'a> Reader<'a> {
    /// Restores the alignments that have design attributes, and returns where all other features are.
    fn add_designs(&mut self, dataset: &'a Dataset, report: &mut Report) -> Result<Vec<Address>> {
        let mut parts: HashMap<Key, Vec<&Feature>> = HashMap::new();
        let mut others = Vec::new();
        for (layer, Layer { features, .. }) in dataset.layers.iter().enumerate() {
            for (index, feature) in features.iter().enumerate() {
                if PARTS.iter().any(|(kind, _)| is_kind(feature, kind)) {
                    parts.entry(Key::of(feature)).or_default().push(feature);
                } else {
                    others.push(Address {
                        layer,
                        feature: index,
                    });
                }
            }
        }
        // A spatial index may have put the features in another order.
        others.sort_by_cached_key(|other| {
            let number = other
                .find(&dataset.layers)
                .get("alignment_no")
                .and_then(|number| number.as_number());
            number.map_or(i64::MAX, |number| number.abs() as i64)
        });

        let mut plain = Vec::new();
        for other in others {
            let feature = other.find(&dataset.layers);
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
}
