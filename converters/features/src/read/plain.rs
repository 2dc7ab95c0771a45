//! The features that are no part of a design: centre lines, elements, and what belongs to elements.

use chainage_core::{NOT_CONVERTED, ReadOptions, Result, Salvage};
use chainage_model::{Document, Element, LengthUnit, Property, Report, Role};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::Frame;
use super::{element, fields, is_kind, lines, sections, ties};
use crate::assets::{BREAKLINE, GROUP, SECTION, STRING_LINE, VOID};
use crate::attributes::{self, is_design_name};
use crate::design::ALIGNMENT;
use crate::{Feature, Geometry, Layer};

/// So many features are read at a time, on all threads.
const BATCH: usize = 1024;

/// Where a feature is in its dataset.
#[derive(Clone, Copy)]
pub(super) struct Address {
    pub(super) layer: usize,
    pub(super) feature: usize,
}

impl Address {
    pub(super) fn find(self, layers: &[Layer]) -> &Feature {
        &layers[self.layer].features[self.feature]
    }
}

/// What a plain feature stands for.
enum Meaning {
    CentreLine(Box<Feature>),
    /// A group, or a part of an element.
    Attached(Box<Feature>),
    /// The element with its ties, and what reading it has to report.
    Element(Box<(Result<(Element, element::Ties)>, Report)>),
}

/// What the plain features are read with and into.
pub(super) struct PlainReader<'a> {
    pub(super) document: &'a mut Document,
    pub(super) salvage: &'a mut Salvage,
    pub(super) frame: &'a Frame,
    pub(super) options: &'a ReadOptions,
}

impl PlainReader<'_> {
    /// Reads the features at these addresses. Each is freed once it is read, so that the elements
    /// take the features' room.
    pub(super) fn add_all(
        &mut self,
        addresses: &[Address],
        mut layers: Vec<Layer>,
        report: &mut Report,
    ) -> Result<()> {
        let owners = owners_of_sections(addresses, &layers);
        let names: Vec<String> = layers.iter().map(|layer| layer.name.clone()).collect();
        let has_many_layers = addresses
            .iter()
            .any(|each| names[each.layer] != names[addresses[0].layer]);
        let mut all_ties = Vec::new();
        let mut attached = Vec::new();
        let mut number = 0;
        self.document.elements.reserve(addresses.len());

        for batch in addresses.chunks(BATCH) {
            let mut features = Vec::with_capacity(batch.len());
            for address in batch {
                let feature = &mut layers[address.layer].features[address.feature];
                features.push((std::mem::take(feature), &names[address.layer]));
            }
            let unit = self.document.length_unit;
            let read = |(feature, layer): (Feature, &String)| {
                let has_measures = !feature.geometry.measures.is_empty();
                (self.meaning(feature, layer, unit, &owners), has_measures)
            };
            let meanings: Vec<(Meaning, bool)> = features.into_par_iter().map(read).collect();

            for (address, (meaning, has_measures)) in batch.iter().zip(meanings) {
                number += 1;
                let place = format_args!("feature {number}");
                if has_measures && !matches!(meaning, Meaning::CentreLine(_)) {
                    let entry = NOT_CONVERTED.entry("the model has no place for these");
                    report.add(entry.about("M values").at(place));
                }
                match meaning {
                    Meaning::CentreLine(feature) => {
                        let layer = has_many_layers.then_some(names[address.layer].as_str());
                        self.add_line(&feature, layer, number, report);
                    }
                    Meaning::Attached(feature) => attached.push(*feature),
                    Meaning::Element(read) => {
                        let (read, found) = *read;
                        report.absorb(found, None);
                        let read = read.map_err(|error| error.at(place));
                        if let Some((element, ties)) =
                            self.salvage.keep(read, "a feature", "features", report)
                        {
                            self.document.elements.push(element);
                            all_ties.push(ties);
                        }
                    }
                }
            }
        }
        drop(layers);
        drop_usual_disciplines(&mut self.document.elements);
        ties::tie_up(self.document, &all_ties, &attached, self.frame, report)?;
        sections::make_shapes(self.document, self.options.mesh_tolerance())
    }

    fn meaning(
        &self,
        feature: Feature,
        layer: &str,
        unit: LengthUnit,
        owners: &FxHashSet<String>,
    ) -> Meaning {
        if is_attached(&feature, owners) {
            return Meaning::Attached(Box::new(feature));
        }
        if is_centre_line(&feature, layer, self.options) {
            return Meaning::CentreLine(Box::new(feature));
        }
        let mut found = Report::new();
        let mut read = element::read(&feature, layer, self.frame, unit, &mut found);
        if let Ok((element, ties)) = &mut read
            && element.role == Role::Terrain
        {
            ties.surface = Some(Box::new(feature.geometry));
        }
        Meaning::Element(Box::new((read, found)))
    }

    /// `layer` is named where it tells this line from others.
    fn add_line(
        &mut self,
        feature: &Feature,
        layer: Option<&str>,
        number: usize,
        report: &mut Report,
    ) {
        let ours = is_kind(feature, ALIGNMENT);
        let mut details =
            attributes::details(feature, if ours { is_design_name } else { is_identity });
        let name = details
            .name
            .clone()
            .or(details.id.clone())
            .unwrap_or_else(|| format!("Line {number}"));
        details.name = Some(name.clone());
        if let Some(layer) = layer
            && !ours
            && feature.get("layer").is_none()
        {
            details.properties.push(Property::new("", "layer", layer));
        }
        let read = self.frame.restore(&feature.geometry).and_then(|geometry| {
            lines::alignments(&geometry, &details, self.document.length_unit, report)
        });
        let alignments = self.salvage.keep(read, "the line", &name, report);
        self.document
            .alignments
            .extend(alignments.into_iter().flatten());
    }
}

/// The ids that cross sections and string lines name as their parent, and that some feature has.
fn owners_of_sections(addresses: &[Address], layers: &[Layer]) -> FxHashSet<String> {
    let features = || addresses.iter().map(|address| address.find(layers));
    let is_of_sections =
        |feature: &&Feature| matches!(feature.word("kind"), Some(SECTION | STRING_LINE));
    let named: FxHashSet<String> = features()
        .filter(is_of_sections)
        .filter_map(|feature| feature.text("parent_id"))
        .collect();
    if named.is_empty() {
        return named;
    }
    features()
        .filter_map(|feature| feature.text("id"))
        .filter(|id| named.contains(id))
        .collect()
}

/// Whether the feature is a group, or a part of an element.
fn is_attached(feature: &Feature, owners: &FxHashSet<String>) -> bool {
    match feature.word("kind") {
        Some(GROUP) => feature.geometry.is_empty(),
        Some(VOID | BREAKLINE) => feature.get("parent_id").is_some(),
        Some(SECTION | STRING_LINE) => feature
            .text("parent_id")
            .is_some_and(|id| owners.contains(&id)),
        _ => false,
    }
}

/// A discipline that follows from the class is no statement of the element's.
fn drop_usual_disciplines(elements: &mut [Element]) {
    let mut usual = FxHashMap::default();
    for Element { class, .. } in elements {
        if class.discipline.is_none() {
            continue;
        }
        let name = class.name.as_str();
        let kind = class.predefined_type.as_deref();
        let of_class = *usual
            .entry((name, kind))
            .or_insert_with(|| chainage_mappings::discipline(name, kind));
        if class.discipline.as_deref() == of_class {
            class.discipline = None;
        }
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
