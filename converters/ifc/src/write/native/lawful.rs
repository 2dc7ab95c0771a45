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

/// A value that a rule of the schema asks for, and that the source lacks.
pub(super) struct Filler {
    pub(super) value: String,
    pub(super) why: &'static str,
}

/// What the attribute must hold for the instance to keep one of the rules that programs often
/// break.
pub(super) fn filler(entity: Entity<'_>, attribute: &str) -> Option<Filler> {
    let lacks = |name: &str| !entity.peek(name).is_set();
    match (entity.name(), attribute) {
        ("IfcPerson", "Identification")
            if ["Identification", "Id", "FamilyName", "GivenName"]
                .into_iter()
                .all(lacks) =>
        {
            Some(Filler {
                value: "'unknown'".to_owned(),
                why: "a person must have a name, and is called unknown",
            })
        }
        ("IfcOwnerHistory", "LastModifiedDate") if lacks(attribute) => {
            let action = entity.peek("ChangeAction").enumeration()?;
            let created = entity.peek("CreationDate").integer()?;
            let why = "a change must have a date, and gets that of the creation";
            (action != "NOTDEFINED" && action != "NOCHANGE").then(|| Filler {
                value: created.to_string(),
                why,
            })
        }
        _ => None,
    }
}
