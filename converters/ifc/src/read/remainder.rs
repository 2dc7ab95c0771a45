//! What reading has looked at and still left, which the ledger alone would not show.

use std::cell::LazyCell;

use chainage_core::NOT_CONVERTED;
use chainage_model::{Code, Details, Document, Report};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use super::alignment::Alignments;
use super::associations::Associations;
use super::products::is_alignment_part;
use crate::entity::Entity;
use crate::guid;
use crate::names::OWN;

const FOLDED: Code = Code::note("alignment-part-folded");

impl<'a> Context<'a> {
    pub(super) fn note_remainder(
        &self,
        document: &Document,
        alignments: &Alignments,
        associations: &Associations,
        in_spans: &FxHashSet<[u64; 2]>,
    ) {
        for context in self.entities.all("IfcRepresentationContext") {
            // A context says how shapes are to be drawn, and its world frame has been read.
            context.take_all();
        }
        for alignment in self.entities.all("IfcAlignment") {
            // China Railway BIM says by this type that a chainage system follows.
            if alignment
                .peek("PredefinedType")
                .enumeration()
                .is_some_and(|word| word == "CHAINAGESYSTEM")
            {
                alignment.get("PredefinedType");
            }
        }
        self.note_alignment_parts(document, alignments);
        self.note_positions(document, alignments, in_spans);
        for links in [
            &self.property_sets,
            &associations.classifications,
            &associations.materials,
            &associations.typed,
            &self.shapes.styles,
        ] {
            for [source, relation] in links.left(self.entities) {
                if source.marks() != 0 {
                    self.note_link(relation, source);
                }
            }
        }
    }

    /// Notes that the model does not hold what a relation says of one entity.
    pub(super) fn note_link(&self, relation: Entity<'a>, end: Entity<'a>) {
        let entry = NOT_CONVERTED
            .entry("this content is not converted")
            .about(format!("{} of {}", relation.name(), end.name()))
            .at(relation);
        self.findings().unless_put_back.push((relation.id(), entry));
    }

    fn note_alignment_parts(&self, document: &Document, alignments: &Alignments) {
        let mut kept = FxHashSet::default();
        let mut kept_names = FxHashSet::default();
        for alignment in &document.alignments {
            for details in alignment
                .part_details()
                .into_iter()
                .chain([&alignment.details])
            {
                kept.extend(details.native.object_in(self.key));
                kept_names.extend(details.name.as_deref());
            }
        }
        let made_up = self.note_closing_segments(&kept);
        for part in self.entities.all("IfcProduct") {
            if !is_alignment_part(part) && !alignments.referents.contains(&part.id()) {
                continue;
            }
            take_curves(part);
            if kept.contains(&part.id()) {
                continue;
            }
            let (details, own) = self.details(part, &mut Report::new());
            part.get("PredefinedType");
            let is_ours = own
                .property(OWN, "Filler")
                .or(own.property(OWN, "DesignSpeed"))
                .is_some();
            let says_more = details.description.is_some() || !details.properties.is_empty();
            let has_own_name = details
                .name
                .as_deref()
                .is_some_and(|name| !kept_names.contains(name));
            let entry = if is_ours {
                continue;
            } else if says_more {
                NOT_CONVERTED
                    .entry("it has no length or geometry of its own, so its details are not kept")
            } else if has_own_name
                || (part.is("IfcAlignmentSegment") && !made_up.contains(&part.id()))
            {
                FOLDED.entry(
                    "it has no length or geometry of its own, so its id and name are not kept",
                )
            } else {
                continue;
            };
            self.findings()
                .unless_put_back
                .push((part.id(), entry.about(part.name()).at(part)));
        }
    }

    /// Keeps the details of the segments that only close a layout.
    ///
    /// It returns those whose ids we have made up, which say nothing.
    fn note_closing_segments(&self, kept: &FxHashSet<u64>) -> FxHashSet<u64> {
        let mut made_up = FxHashSet::default();
        let layouts = self
            .entities
            .all("IfcProduct")
            .filter(|each| is_alignment_part(*each));
        for layout in layouts {
            if let Some((index, Ok(last))) = self.nested.of(layout).enumerate().last()
                && last.is("IfcAlignmentSegment")
                && !kept.contains(&last.id())
            {
                let details: Details = self.details(last, &mut Report::new()).0;
                let guid_of =
                    |entity: Entity<'a>| entity.peek("GlobalId").text().unwrap_or_default();
                if guid::is_made_for_segment(&guid_of(last), &guid_of(layout), index) {
                    made_up.insert(last.id());
                }
                self.findings()
                    .closing_segments
                    .push((layout.id(), details));
            }
        }
        made_up
    }

    /// An alignment may position or hold a product that is not placed along it.
    fn note_positions(
        &self,
        document: &Document,
        alignments: &Alignments,
        in_spans: &FxHashSet<[u64; 2]>,
    ) {
        let along = LazyCell::new(|| {
            let mut along = FxHashMap::default();
            for element in &document.elements {
                if let Some(id) = element.details.native.object_in(self.key) {
                    along.insert(id, element.placement.along.map(|along| along.alignment));
                }
            }
            along
        });
        for (class, from, to) in [
            (
                "IfcRelPositions",
                "RelatingPositioningElement",
                "RelatedProducts",
            ),
            ("IfcRelNests", "RelatingObject", "RelatedObjects"),
            ("IfcRelAggregates", "RelatingObject", "RelatedObjects"),
        ] {
            for relation in self.entities.all(class) {
                let holder = relation
                    .peek(from)
                    .reference()
                    .and_then(|id| alignments.indices.get(&id));
                if holder.is_none() && class != "IfcRelPositions" {
                    continue;
                }
                for product in relation.peek_all(to) {
                    if !is_alignment_part(product)
                        && !alignments.referents.contains(&product.id())
                        && let Some(place) = along.get(&product.id())
                        && (holder.is_none() || place.as_ref() != holder)
                        && !in_spans.contains(&[relation.id(), product.id()])
                    {
                        self.note_link(relation, product);
                    }
                }
            }
        }
    }
}

/// An alignment's curves and the placements of its parts follow from its design.
fn take_curves(part: Entity<'_>) {
    for attribute in ["ObjectPlacement", "Axis"] {
        for each in part.list(attribute).flatten() {
            each.take_all();
        }
    }
    if part.is("IfcReferent") {
        return;
    }
    for shape in part.list("Representation").flatten() {
        for representation in shape.list("Representations").flatten() {
            let is_of_curves = |item: &Entity<'_>| {
                item.is("IfcCurve") || item.is("IfcSegment") || item.is("IfcCompositeCurveSegment")
            };
            if representation.peek_all("Items").iter().all(is_of_curves) {
                representation.take_all();
            }
        }
    }
}
