//! From layers to a document.

mod design;
mod edits;
mod element;
mod frame;
mod lines;
mod ties;

use std::collections::HashMap;

use chainage_core::{Error, ReadOptions, Result, Salvage, map};
use chainage_crs::Transformer;
use chainage_model::{Alignment, Code, Crs, DVec2, Document, Georeference, Report};

use self::design::Design;
use self::frame::Frame;
use crate::assets::{BREAKLINE, GROUP, VOID};
use crate::attributes::{self, details_under, is_design_name};
use crate::design::{ALIGNMENT, PARTS, SEGMENT};
use crate::{Dataset, Feature, Geometry};

const INCOMPLETE: Code = Code::loss("design-incomplete");
const WORKING_CRS: Code = Code::note("working-crs");

const KEEP_TOGETHER: &str = "keep all of its layers in one file, or Shapefiles in one .zip";

/// What ties a part to its alignment.
type Key = [Option<String>; 2];

fn key(feature: &Feature) -> Key {
    [feature.text("alignment_no"), feature.text("alignment")]
}

fn is_kind(feature: &Feature, kind: &str) -> bool {
    feature.get("alignment_no").is_some() && feature.text("kind").is_some_and(|found| found == kind)
}

/// The document that the layers hold. Design attributes restore exact alignments, and other lines become polylines.
pub fn to_document(
    dataset: &Dataset,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    let dataset = &*frame::in_one_crs(dataset, options, report)?;
    let (mut parts, mut others) = (HashMap::<Key, Vec<&Feature>>::new(), Vec::new());
    for (layer, feature) in dataset.layers.iter().flat_map(|layer| {
        layer
            .features
            .iter()
            .map(|feature| (layer.name.as_str(), feature))
    }) {
        match PARTS.iter().any(|(kind, _)| is_kind(feature, kind)) {
            true => parts.entry(key(feature)).or_default().push(feature),
            false => others.push((layer, feature)),
        }
    }
    let mut reader = Reader {
        document: Document::default(),
        designs: Vec::new(),
        salvage: Salvage::default(),
    };
    // A spatial index may have put the features in another order.
    others.sort_by_cached_key(|(_, feature)| {
        feature
            .get("alignment_no")
            .and_then(|number| number.as_number())
            .map_or(i64::MAX, |number| number.abs() as i64)
    });
    let mut plain = Vec::new();
    for (layer, feature) in others {
        let own = parts
            .remove(&key(feature))
            .filter(|_| is_kind(feature, ALIGNMENT))
            .unwrap_or_default();
        if !is_kind(feature, ALIGNMENT)
            || feature.get("design_version").is_none()
            || !reader.add_design(feature, &own, report)?
        {
            plain.push((layer, feature));
        }
    }
    let mut orphans: Vec<Key> = parts.into_keys().collect();
    orphans.sort();
    for [_, name] in orphans {
        let error = Error::invalid("its parts are there, but not its feature of kind alignment")
            .hint(KEEP_TOGETHER);
        reader.salvage.keep::<()>(
            Err(error),
            "an alignment",
            &name.unwrap_or_default(),
            report,
        );
    }

    let frame = reader.settle_frame(dataset, options, !plain.is_empty(), report)?;
    for (design, alignment) in reader.designs.iter().zip(&reader.document.alignments) {
        edits::check(design, alignment, &frame, report)?;
    }
    let (mut sources, mut attached) = (Vec::new(), Vec::new());
    for (index, (layer, feature)) in plain.into_iter().enumerate() {
        let kind = feature.text("kind").unwrap_or_default();
        if (kind == GROUP && feature.geometry.is_empty())
            || ([VOID, BREAKLINE].contains(&kind.as_str()) && feature.get("parent_id").is_some())
        {
            attached.push(feature);
        } else if is_centre_line(feature, layer, options) {
            reader.add_line(feature, index, &frame, report);
        } else {
            let read = element::read(feature, layer, &frame, reader.document.length_unit, report)
                .map_err(|error| error.at(format_args!("feature {}", index + 1)));
            if let Some((element, ties)) =
                reader.salvage.keep(read, "a feature", "features", report)
            {
                reader.document.elements.push(element);
                sources.push((feature, ties));
            }
        }
    }
    ties::tie_up(&mut reader.document, &sources, &attached, &frame, report)?;
    reader.salvage.finish(reader.document.is_empty())?;
    Ok(reader.document)
}

struct Reader<'a> {
    document: Document,
    /// One for each of the document's first alignments.
    designs: Vec<Design<'a>>,
    salvage: Salvage,
}

impl<'a> Reader<'a> {
    /// Restores an alignment. It returns false if so much is missing that only the line can be used.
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
            let (found, stated) = (
                design.rows(kind).count(),
                design.whole.optional(count)?.unwrap_or(0.0) as usize,
            );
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
        let (alignment, frame, whole) = (design.alignment(report)?, design.frame()?, design.whole);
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
                (
                    self.document.length_unit,
                    self.document.georeference.conversion,
                ) = (whole.unit, frame);
            }
        }
        Ok(alignment)
    }

    /// Gives the document its CRS: the design's, else the file's, else one that suits its longitude and latitude.
    fn settle_frame(
        &mut self,
        dataset: &Dataset,
        options: &ReadOptions,
        has_plain: bool,
        report: &mut Report,
    ) -> Result<Frame> {
        let vertices = || {
            dataset
                .features()
                .flat_map(|feature| feature.geometry.vertices())
                .map(|vertex| vertex.truncate())
        };
        let are_degrees =
            vertices().all(|vertex| vertex.abs().cmple(DVec2::new(360.0, 90.0)).all());
        let stated = dataset
            .crs
            .clone()
            .filter(|crs| !crs.geographic || are_degrees);
        let document = &mut self.document;
        if let Some(first) = self.designs.first() {
            let text = first.whole.feature.text("design_crs");
            let designed = match text
                .map(|text| chainage_crs::resolve_stated(&text))
                .transpose()
            {
                // A Shapefile cuts WKT short. If the file's CRS is another, the geometry will be seen not to match.
                Err(_) if stated.as_ref().is_some_and(|crs| !crs.geographic) => {
                    report.add(
                        map::CRS_UNKNOWN
                            .entry("the design_crs cannot be read, so the file's CRS is used"),
                    );
                    stated.clone()
                }
                found => found?,
            };
            let file_crs = designed
                .as_ref()
                .map(|designed| stated.unwrap_or_else(|| designed.clone()));
            document.georeference.crs = designed.clone();
            let centre = map::centre(map::landmarks(document)).unwrap_or_default();
            let mut found = Report::new();
            let frame = Frame::new(
                file_crs.as_ref(),
                document.length_unit,
                &document.georeference,
                centre,
                &mut found,
            )?;
            report.absorb(if has_plain { found } else { Report::new() }, None);
            if options
                .source_crs
                .as_ref()
                .is_none_or(|given| !given.geographic)
            {
                document.georeference.crs = map::choose_crs(designed, options, report);
            }
            return Ok(frame);
        }
        if dataset.crs.is_some() && stated.is_none() && options.source_crs.is_none() {
            report.add(map::CRS_UNKNOWN.entry(
                "the coordinates are no longitudes and latitudes; name their CRS with --source-crs",
            ));
        }
        let file_crs = map::choose_crs(stated, options, report).or(options.assumed_crs.clone());
        let mut centre = map::centre(vertices()).unwrap_or_default();
        document.georeference = Georeference::default();
        document.georeference.crs = match &file_crs {
            Some(crs) if crs.geographic && vertices().next().is_none() => None,
            Some(crs) if crs.geographic => Some(working_crs(crs, &mut centre, options, report)?),
            other => other.clone(),
        };
        document.georeference.projected_from = file_crs.clone().filter(|crs| crs.geographic);
        document.length_unit = document.output_unit(options.assumed_unit);
        Frame::new(
            file_crs.as_ref(),
            document.length_unit,
            &document.georeference,
            centre,
            report,
        )
    }

    fn add_line(&mut self, feature: &Feature, index: usize, frame: &Frame, report: &mut Report) {
        let ours = is_kind(feature, ALIGNMENT);
        let mut details =
            attributes::details(feature, if ours { is_design_name } else { is_identity });
        let name = details
            .name
            .clone()
            .or(details.id.clone())
            .unwrap_or_else(|| format!("Line {}", index + 1));
        details.name = Some(name.clone());
        let read = frame
            .restore(&feature.geometry)
            .and_then(|geometry| lines::alignments(&geometry, &details));
        self.document.alignments.extend(
            self.salvage
                .keep(read, "the line", &name, report)
                .into_iter()
                .flatten(),
        );
    }
}

/// Whether the feature is a line that nothing marks as an element.
fn is_centre_line(feature: &Feature, layer: &str, options: &ReadOptions) -> bool {
    let Geometry {
        points, polygons, ..
    } = &feature.geometry;
    let class = feature
        .get("class")
        .and_then(element::ifc_class)
        .filter(|class| !class.eq_ignore_ascii_case("IfcAlignment"));
    !feature.geometry.is_empty()
        && points.is_empty()
        && polygons.is_empty()
        && class.is_none()
        && feature.get("kind").and_then(element::role_of).is_none()
        && {
            let details = attributes::details(feature, is_identity);
            let mapped = options
                .mapping
                .as_ref()
                .and_then(|mapping| mapping.class_of_feature(&details, Some(layer)));
            // A line that is called a track or a tunnel is the centre line of one.
            let by_term = || {
                chainage_mappings::class_of_term(&details, &mut Report::new()).filter(|class| {
                    !["IfcRailwayPart", "IfcRoadPart", "IfcTunnel"].contains(&class.name.as_str())
                })
            };
            mapped
                .or_else(by_term)
                .is_none_or(|class| class.name == "IfcAlignment")
        }
}

fn is_identity(name: &str) -> bool {
    ["id", "name", "description"]
        .iter()
        .any(|ours| name.eq_ignore_ascii_case(ours))
}

/// The projected CRS for data around `centre` in degrees, which is moved onto it.
fn working_crs(
    geographic: &Crs,
    centre: &mut DVec2,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Crs> {
    let crs = options
        .working_crs
        .clone()
        .map_or_else(|| chainage_crs::utm_zone(*centre), Ok)?;
    let mut point = [centre.extend(f64::NAN)];
    Transformer::new(geographic, &crs, *centre, &mut Report::new())?.transform(&mut point)?;
    *centre = point[0].truncate();
    let choice = if options.working_crs.is_some() {
        ""
    } else {
        "; --target-crs chooses another"
    };
    report.add(WORKING_CRS.entry(format!(
        "lengths are measured in {} ({}){choice}",
        crs.name,
        crs.label()
    )));
    Ok(crs)
}
