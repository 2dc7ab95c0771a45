//! The parts of facilities, and alignments and their referents in spatial elements.

use chainage_model::Report;
use rustc_hash::{FxHashMap, FxHashSet};

use super::MENDED;
use super::edits::{Edits, numbers, spelled};
use super::objects::keep_class;
use crate::entity::{Entities, Entity};
use crate::rules::tree::{class_of_parts, may_hold};
use crate::rules::{pairs, word_of};
use crate::schema::Class;
use crate::step::Enumeration;

pub(super) fn mend<'a>(entities: &'a Entities<'a>, edits: &mut Edits<'a, '_>, report: &mut Report) {
    mend_parts(entities, edits, report);
    let mut of_alignments: FxHashSet<u64> = entities.all("IfcAlignment").map(Entity::id).collect();
    for [whole, part] in pairs(entities, "IfcRelNests", "RelatingObject") {
        if whole.is("IfcAlignment") {
            of_alignments.insert(part.id());
        }
    }
    for relation in entities.all("IfcRelContainedInSpatialStructure") {
        refer_to_alignments(relation, &of_alignments, edits, report);
    }
}

/// Gives each part of a facility a class that its whole may hold, from the top down.
fn mend_parts<'a>(entities: &'a Entities<'a>, edits: &mut Edits<'a, '_>, report: &mut Report) {
    let mut parts: FxHashMap<u64, Vec<Entity<'a>>> = FxHashMap::default();
    for [whole, part] in pairs(entities, "IfcRelAggregates", "RelatingObject") {
        if part.is("IfcFacilityPart") {
            parts.entry(whole.id()).or_default().push(part);
        }
    }
    let mut open: Vec<(u64, Class)> = entities
        .all("IfcFacility")
        .map(|each| (each.id(), each.class.clone()))
        .collect();
    while let Some((id, whole)) = open.pop() {
        for part in parts.remove(&id).unwrap_or_default() {
            let mut class = part.class.clone();
            if !may_hold(&whole, &class)
                && let Some(lawful) =
                    class_of_parts(&whole).and_then(|name| edits.draft.schema.class(name))
            {
                class = lawful;
                change_class(part, &class.name, edits);
                report.add(
                    MENDED
                        .entry(format!(
                            "an {} in an {} is written as {}",
                            part.name(),
                            whole.name,
                            class.name
                        ))
                        .about("SPS002"),
                );
            }
            open.push((part.id(), class));
        }
    }
}

/// Its predefined type becomes a user's own, since each class of part has other types.
fn change_class<'a>(part: Entity<'a>, class: &str, edits: &mut Edits<'a, '_>) {
    keep_class(part, edits);
    edits.set_class(part, class);
    let word = word_of(part, "PredefinedType");
    if ["", "NOTDEFINED"].contains(&word.as_str()) {
        return;
    }
    edits.set(part, "PredefinedType", Enumeration("USERDEFINED"));
    if !part.peek("ObjectType").is_set() {
        edits.set(part, "ObjectType", word);
    }
}

/// A spatial element may refer to an alignment or a part of one, and may not contain it.
fn refer_to_alignments<'a>(
    relation: Entity<'a>,
    of_alignments: &FxHashSet<u64>,
    edits: &mut Edits<'a, '_>,
    report: &mut Report,
) {
    const REFERS: &str = "IfcRelReferencedInSpatialStructure";
    let mut alignments = relation.peek_all("RelatedElements");
    let count = alignments.len();
    alignments.retain(|each| of_alignments.contains(&each.id()));
    if alignments.is_empty() {
        return;
    }
    if alignments.len() == count {
        edits.set_class(relation, REFERS);
    } else {
        edits.remove_from(relation, "RelatedElements", &alignments);
        edits.add_rooted(
            REFERS,
            relation,
            &[
                ("RelatedElements", &numbers(&alignments)),
                ("RelatingStructure", &spelled(relation, "RelatingStructure")),
            ],
        );
    }
    let entry = MENDED.entry("an alignment or a referent is referred to, and not contained");
    report.add(entry.about("SPS007").at(relation.name()));
}
