//! Which features are written, and in which layer.

use std::collections::{BTreeMap, BTreeSet};

use chainage_core::{Error, LEFT_OUT_ON_REQUEST, Result};
use chainage_model::{Aspect, Code, Element, Report, Setting};

use super::lazy::{LazyLayer, Member};
use crate::assets::{self, kind_of};
use crate::{Feature, design};

const NO_SUCH_LAYER: Code = Code::warning("layer-not-found");

/// The layers that are being filled.
pub(super) struct Layers<'a> {
    wanted: &'a [String],
    /// Every name that would have chosen something.
    offered: BTreeSet<String>,
    layers: Vec<LazyLayer<'a>>,
    /// The kinds of feature that are not wanted, each with its count.
    left_out: BTreeMap<String, usize>,
    /// The names of the elements that are not wanted.
    unwanted: Vec<String>,
}

fn is_meant(wanted: &str, name: &str) -> bool {
    let wanted = wanted.trim();
    wanted.eq_ignore_ascii_case(name)
        || wanted
            .strip_suffix('s')
            .is_some_and(|one| one.eq_ignore_ascii_case(name))
}

impl<'a> Layers<'a> {
    /// With no `wanted` names, all features are written.
    pub(super) fn new(wanted: &'a [String]) -> Self {
        Self {
            wanted,
            offered: BTreeSet::new(),
            layers: Vec::new(),
            left_out: BTreeMap::new(),
            unwanted: Vec::new(),
        }
    }

    /// The first of `names` that is wanted.
    pub(super) fn choose<'n>(&mut self, names: &[&'n str]) -> Option<&'n str> {
        for name in names.iter().filter(|name| !name.is_empty()) {
            if !self.offered.contains(*name) {
                self.offered.insert((*name).to_owned());
            }
        }
        names
            .iter()
            .copied()
            .find(|name| self.wanted.iter().any(|wanted| is_meant(wanted, name)))
    }

    /// The element's layer, if it is to be written. A class or discipline that is asked for gets a
    /// layer of its own.
    pub(super) fn for_element<'e>(
        &mut self,
        element: &'e Element,
        discipline: Option<&'e str>,
    ) -> Option<&'e str> {
        let kind = kind_of(element.role);
        let own = element.layer.as_deref();
        if self.wanted.is_empty() {
            return Some(own.unwrap_or(kind));
        }
        let chosen = self.choose(&[
            &element.class.name,
            discipline.unwrap_or_default(),
            own.unwrap_or_default(),
            "discipline",
            kind,
        ]);
        let Some(chosen) = chosen else {
            *self.left_out.entry(kind.to_owned()).or_default() += 1;
            self.unwanted.push(element.name().to_owned());
            return None;
        };
        Some(if chosen == "discipline" {
            discipline.or(own).unwrap_or(kind)
        } else {
            chosen
        })
    }

    /// Adds a feature to the layer of its kind, if that is to be written.
    pub(super) fn add(&mut self, kind: &str, feature: Feature) {
        // `discipline` alone only splits the elements, and leaves nothing out.
        if self
            .wanted
            .iter()
            .all(|wanted| is_meant(wanted, "discipline"))
            || self.choose(&[kind]).is_some()
        {
            self.push(kind, Member::Made(Box::new(feature)));
        } else {
            *self.left_out.entry(kind.to_owned()).or_default() += 1;
        }
    }

    pub(super) fn push(&mut self, name: &str, member: Member<'a>) {
        let known = self.layers.iter().rposition(|layer| layer.name == name);
        let index = known.unwrap_or(self.layers.len());
        if known.is_none() {
            self.layers.push(LazyLayer::named(name));
        }
        self.layers[index].members.push(member);
    }

    /// The layers, with those of the alignments first.
    pub(super) fn finish(mut self, report: &mut Report) -> Result<Vec<LazyLayer<'a>>> {
        let offered = self
            .offered
            .iter()
            .map(String::as_str)
            .collect::<Vec<_>>()
            .join(", ");
        if self.layers.is_empty() && !self.offered.is_empty() {
            return Err(
                Error::unsupported("the chosen layers name nothing that the input has")
                    .hint(format!("it has {offered}"))
                    .mended_by(&[Setting::Layers]),
            );
        }
        for wanted in self
            .wanted
            .iter()
            .filter(|wanted| !self.offered.iter().any(|name| is_meant(wanted, name)))
        {
            report.add(
                NO_SUCH_LAYER
                    .entry(format!("the input has nothing of this name, but {offered}"))
                    .about(wanted),
            );
        }
        self.report_left_out(report);
        let kinds = [design::ALIGNMENT]
            .into_iter()
            .chain(design::PARTS.map(|(kind, _)| kind))
            .chain(assets::KINDS.map(|(kind, _)| kind));
        self.layers.sort_by_key(|layer| {
            kinds
                .clone()
                .position(|kind| kind == layer.name)
                .unwrap_or(usize::MAX)
        });
        Ok(self.layers)
    }

    fn report_left_out(&self, report: &mut Report) {
        for (kind, count) in &self.left_out {
            let entry = LEFT_OUT_ON_REQUEST.entry("these are not among the chosen layers");
            let mut entry = entry
                .about(kind)
                .times(*count)
                .explaining_all(held_by(kind));
            // Without their alignments, nodes and edges read back as plain points and lines.
            if kind == design::ALIGNMENT
                && self
                    .layers
                    .iter()
                    .any(|layer| [assets::NODE, assets::EDGE].contains(&layer.name.as_str()))
            {
                entry = entry.explaining_all(&[
                    Aspect::Elements,
                    Aspect::ShapelessElements,
                    Aspect::Id,
                    Aspect::Name,
                    Aspect::Description,
                ]);
            }
            if assets::KINDS.iter().any(|(known, _)| known == kind) {
                for name in &self.unwanted {
                    entry = entry.explaining(name, &[Aspect::Elements, Aspect::ShapelessElements]);
                }
            }
            report.add(entry);
        }
    }
}

/// What reads back differently without the features of this kind.
pub(crate) fn held_by(kind: &str) -> &'static [Aspect] {
    use Aspect::*;
    match kind {
        // Parts cannot be read without their alignment, and its line alone is a polyline.
        design::ALIGNMENT | design::SEGMENT => &[
            Project,
            Alignments,
            Heights,
            FurtherProfiles,
            Cant,
            Gauge,
            Chainage,
            Referents,
            Speeds,
            PartDetails,
            Along,
            Spans,
            Sections,
            Orientation,
            Properties,
            Plan,
        ],
        design::VERTICAL => &[Heights, FurtherProfiles, PartDetails],
        design::CANT => &[Cant, Gauge, PartDetails],
        design::REFERENT => &[Chainage, Referents, PartDetails, Along, Spans, Sections],
        design::SPEED => &[Speeds],
        assets::GROUP => &[
            Groups,
            Membership,
            Class,
            Id,
            Description,
            Properties,
            Attributes,
            Classifications,
        ],
        assets::SECTION => &[Sections],
        assets::STRING_LINE => &[],
        assets::VOID => &[Terrain, Holes, Extent],
        assets::BREAKLINE => &[Terrain, TerrainLines, TerrainLineDetails, Extent],
        _ => &[Tree, Connections, Sections],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_layer_may_be_named_in_the_plural() {
        let wanted = ["Segments".to_owned(), "bridges".to_owned()];
        let mut layers = Layers::new(&wanted);
        layers.add("alignment", Feature::default());
        layers.add("segment", Feature::default());

        let mut report = Report::new();
        let written = layers.finish(&mut report).unwrap();
        let sizes: Vec<_> = written
            .iter()
            .map(|layer| (&*layer.name, layer.members.len()))
            .collect();
        assert_eq!(sizes, [("segment", 1)]);
        assert_eq!(
            report.find("layer-not-found").unwrap().subject.as_deref(),
            Some("bridges")
        );
    }
}
