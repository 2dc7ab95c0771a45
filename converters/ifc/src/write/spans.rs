//! Spans, as products that two referents position.

use chainage_model::{Along, Document, Element, MICROMETRE};

use super::file::File;
use super::model::Model;
use super::relations::POSITIONS;
use crate::names::SPAN_ENDS;
use crate::step::Id;

/// A referent that has been written.
pub(super) struct Mark {
    pub(super) distance: f64,
    pub(super) offset: f64,
    pub(super) id: Id,
}

/// For each alignment, the places at which a span starts or ends, in order.
pub(super) fn ends(document: &Document) -> Vec<Vec<Along>> {
    let mut ends = vec![Vec::new(); document.alignments.len()];
    for span in document
        .elements
        .iter()
        .filter_map(|element| element.placement.span.as_ref())
    {
        for end in [span.start, span.end] {
            if let Some(own) = ends.get_mut(end.alignment) {
                own.push(end);
            }
        }
    }
    for own in &mut ends {
        own.sort_by(|a: &Along, b| {
            a.distance
                .0
                .total_cmp(&b.distance.0)
                .then(a.offset.total_cmp(&b.offset))
        });
        own.dedup_by(|next, kept| is_at(next, kept.distance.0, kept.offset));
    }
    ends
}

pub(super) fn is_at(end: &Along, distance: f64, offset: f64) -> bool {
    (end.distance.0 - distance).abs() < MICROMETRE && (end.offset - offset).abs() < MICROMETRE
}

impl File<'_> {
    pub(super) fn position_span(&mut self, element: &Element, product: Id, model: &mut Model<'_>) {
        let Some(span) = &element.placement.span else {
            return;
        };
        for (end, name) in [span.start, span.end].iter().zip(SPAN_ENDS) {
            let marks = model
                .alignments
                .get(end.alignment)
                .map_or(&[][..], |written| &written.marks);
            let near =
                &marks[marks.partition_point(|mark| mark.distance < end.distance.0 - MICROMETRE)..];
            let there = near
                .iter()
                .take_while(|mark| mark.distance < end.distance.0 + MICROMETRE)
                .filter(|mark| is_at(end, mark.distance, mark.offset));
            // Of several referents at one place, it keeps the one that it had.
            if let Some(mark) = there.min_by_key(|mark| !self.was_positioned_by(mark.id, product)) {
                model.gathered.add_named(POSITIONS, name, mark.id, product);
            }
        }
    }
}
