//! Faults of the source that a copy must not bring into our file.

use crate::entity::Entity;
use crate::schema::{Class, Form};
use crate::step::Parameter;

/// Whether a value's lists nest as the form says, and are long enough.
pub(super) fn has_form(value: Parameter<'_>, form: &Form) -> bool {
    let mut inner = value;
    for _ in 0..form.depth {
        if !inner.is_list() {
            return false;
        }
        match inner.items().next() {
            Some(first) => inner = first,
            None => return form.least == 0,
        }
    }
    let is_long_enough = form.least < 2 || value.items().nth(form.least - 1).is_some();
    is_long_enough && !inner.is_list()
}

/// Whether the form may refer to an instance of this class.
pub(super) fn may_refer_to(class: &Class, form: &Form) -> bool {
    form.targets.iter().any(|target| class.is(target))
}

/// Whether the instance breaks one of the schema's rules that programs often break.
pub(super) fn breaks_a_rule(entity: Entity<'_>) -> bool {
    let lacks = |name: &str| !entity.peek(name).is_set();
    match entity.name() {
        "IfcPerson" => ["Identification", "Id", "FamilyName", "GivenName"]
            .into_iter()
            .all(lacks),
        _ => false,
    }
}

/// Whether the attribute's value breaks a rule that the instance keeps without it.
pub(super) fn is_unlawful_value(entity: Entity<'_>, attribute: &str, value: Parameter<'_>) -> bool {
    // A history may name a change only with its date.
    attribute == "ChangeAction"
        && !entity.peek("LastModifiedDate").is_set()
        && value
            .enumeration()
            .is_some_and(|word| word != "NOTDEFINED" && word != "NOCHANGE")
}
