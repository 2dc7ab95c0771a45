//! The rules of buildingSMART's validation service that need no geometry, by their names there.

pub(crate) mod contexts;
pub(crate) mod objects;
mod resources;
pub(crate) mod sets;
pub(crate) mod tree;

use chainage_model::{Code, Report};

use crate::entity::{Entities, Entity};
use crate::schema::Schema;

const BROKEN: Code = Code::warning("ifc-rule-broken");
const PRACTICE: Code = Code::note("ifc-practice");

/// The rules that the service calls industry practice, and only warns of.
const PRACTICES: [&str; 7] = [
    "GEM051", "GEM052", "GRF003", "IFC106", "LIP002", "PSE002", "SPS008",
];

/// Reports each rule that an IFC 4.3 file breaks. Other schemas have other rules.
pub(crate) fn check<'a>(entities: &'a Entities<'a>, report: &mut Report) {
    let schema = entities.stated_schema().and_then(Schema::named);
    if !schema.is_some_and(Schema::is_released_4x3) || entities.is_crbim {
        return;
    }
    sets::check(entities, report);
    objects::check(entities, report);
    tree::check(entities, report);
    contexts::check(entities, report);
    resources::check(entities, report);
}

fn report_broken(rule: &str, how: impl Into<String>, entity: Entity<'_>, report: &mut Report) {
    let code = if PRACTICES.contains(&rule) {
        PRACTICE
    } else {
        BROKEN
    };
    report.add(code.entry(how).about(rule).at(entity));
}

/// Each link of the relations of one class: the start, and one of the `RelatedObjects`.
pub(crate) fn pairs<'a>(
    entities: &'a Entities<'a>,
    relation: &str,
    start: &str,
) -> Vec<[Entity<'a>; 2]> {
    let mut pairs = Vec::new();
    for each in entities.all(relation) {
        let ends = each.peek_all("RelatedObjects");
        for start in each.peek_all(start) {
            pairs.extend(ends.iter().map(|end| [start, *end]));
        }
    }
    pairs
}

/// A text or an enumeration's value, which is empty if the attribute is unset.
pub(crate) fn word_of(entity: Entity<'_>, attribute: &str) -> String {
    let value = entity.peek(attribute);
    value
        .enumeration()
        .or_else(|| value.text())
        .unwrap_or_default()
        .into_owned()
}
