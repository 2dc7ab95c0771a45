//! What an object leaves to its type, and the history that an alignment must have.

use chainage_model::Report;

use super::MENDED;
use super::edits::{Edits, Number, spelled};
use crate::entity::{Entities, Entity};
use crate::names::{ATTRIBUTES, OWN, is_our_application};
use crate::rules::objects::{Repeated, repeated, unnamed_types};
use crate::rules::word_of;

pub(super) fn mend<'a>(entities: &'a Entities<'a>, edits: &mut Edits<'a, '_>, report: &mut Report) {
    for each in repeated(entities) {
        leave_to_type(&each, edits, report);
    }

    for (object, attribute) in unnamed_types(entities) {
        if object.peek("Name").is_set() {
            edits.set(object, attribute, spelled(object, "Name"));
        }
    }

    let mut history = None;
    for alignment in entities.all("IfcAlignment") {
        if !alignment.peek("OwnerHistory").is_set() {
            let history = *history.get_or_insert_with(|| add_history(entities, edits));
            edits.set(alignment, "OwnerHistory", history);
        }
    }
}

fn leave_to_type<'a>(each: &Repeated<'a>, edits: &mut Edits<'a, '_>, report: &mut Report) {
    let Repeated {
        rule,
        object,
        shared,
        attribute,
    } = *each;
    let word = word_of(object, attribute);
    edits.unset(object, attribute);
    if word == "NOTDEFINED" {
        return;
    }
    if attribute != "PredefinedType" {
        edits.keep_labels(object, ATTRIBUTES, &[(attribute, &word)]);
    } else if word != word_of(shared, attribute) {
        keep_class(object, edits);
    } else {
        // A user's type without a name of its own was named by the word alone.
        if word_of(object, "ObjectType") == word && word == "USERDEFINED" {
            edits.unset(object, "ObjectType");
        }
        return;
    }
    report.add(
        MENDED
            .entry(format!(
                "only a type may state the {attribute}, so an object's own is written as a property"
            ))
            .about(rule),
    );
}

/// Notes the object's class and predefined type, so that reading restores them.
pub(super) fn keep_class<'a>(object: Entity<'a>, edits: &mut Edits<'a, '_>) {
    let word = word_of(object, "PredefinedType");
    let labels = [("Class", object.name()), ("PredefinedType", &word)];
    let is_defined = !["", "NOTDEFINED"].contains(&word.as_str());
    edits.keep_labels(object, OWN, if is_defined { &labels } else { &labels[..1] });
}

/// A history that names the program and no person.
fn add_history<'a>(entities: &'a Entities<'a>, edits: &mut Edits<'a, '_>) -> Number {
    let ours = entities
        .all("IfcApplication")
        .find(|each| is_our_application(*each));
    let timestamp = edits.draft.timestamp;
    crate::write::history::add(
        |class, attributes| edits.add(class, attributes),
        ours.map(|each| Number(each.id())),
        timestamp,
    )
}
