//! Products that run from one referent to another.

use chainage_model::{Along, Document, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use super::alignment::Alignments;
use crate::entity::Entity;
use crate::names::SPAN_ENDS;

impl<'a> Context<'a> {
    /// Gives a span to each element that two referents position, and returns the numbers of each
    /// relation and product that this has taken.
    pub(super) fn add_spans(
        &self,
        document: &mut Document,
        alignments: &Alignments,
    ) -> FxHashSet<[u64; 2]> {
        let places = std::mem::take(&mut self.findings().referent_places);
        let mut ends: FxHashMap<u64, Vec<(Entity<'a>, Along)>> = FxHashMap::default();
        for relation in self.entities.all("IfcRelPositions") {
            if let Some((owner, distance, offset)) = relation
                .peek("RelatingPositioningElement")
                .reference()
                .and_then(|id| places.get(&id))
                && let Some(&alignment) = alignments.indices.get(owner)
            {
                for product in relation.peek_all("RelatedProducts") {
                    ends.entry(product.id())
                        .or_default()
                        .push((relation, Along::new(alignment, *distance, *offset)));
                }
            }
        }

        let mut taken = FxHashSet::default();
        for element in &mut document.elements {
            let Some(product) = element.details.native.object_in(self.key) else {
                continue;
            };
            let Some(&[mut start, mut end]) = ends.get(&product).map(Vec::as_slice) else {
                continue;
            };
            let is_backwards = match (end_named(start.0), end_named(end.0)) {
                (Some(first), Some(second)) if first != second => first > second,
                _ => start.1.alignment == end.1.alignment && start.1.distance > end.1.distance,
            };
            if is_backwards {
                std::mem::swap(&mut start, &mut end);
            }
            element.placement.span = Some(Box::new(Span::new(start.1, end.1)));
            for (relation, _) in [start, end] {
                taken.insert([relation.id(), product]);
                if end_named(relation).is_some() {
                    relation.get("Name");
                }
            }
        }
        taken
    }
}

/// 0 if the relation is called the start, and 1 if the end.
fn end_named(relation: Entity<'_>) -> Option<usize> {
    let name = relation.peek("Name").text()?;
    SPAN_ENDS
        .iter()
        .position(|known| known.eq_ignore_ascii_case(name.trim()))
}
