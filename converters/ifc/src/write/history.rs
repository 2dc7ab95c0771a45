//! The owner history that the rules ask of an alignment.

use super::file::Attributes;
use crate::names::APPLICATION;
use crate::step::{Encode, Enumeration};

/// Adds a history that names the program and no person. The schema allows each `application` once, so one that is there already is used.
pub(super) fn add<Id: Encode>(
    mut add: impl FnMut(&'static str, &Attributes<'_>) -> Id,
    application: Option<Id>,
    timestamp: i64,
) -> Id {
    let person = add("IfcPerson", &[("Identification", &"unknown")]);
    let organisation = add("IfcOrganization", &[("Name", &APPLICATION)]);
    let user = add(
        "IfcPersonAndOrganization",
        &[("ThePerson", &person), ("TheOrganization", &organisation)],
    );
    let application = application.unwrap_or_else(|| {
        add(
            "IfcApplication",
            &[
                ("ApplicationDeveloper", &organisation),
                ("Version", &env!("CARGO_PKG_VERSION")),
                ("ApplicationFullName", &APPLICATION),
                ("ApplicationIdentifier", &APPLICATION),
            ],
        )
    });
    add(
        "IfcOwnerHistory",
        &[
            ("OwningUser", &user),
            ("OwningApplication", &application),
            ("State", &Enumeration("READWRITE")),
            ("ChangeAction", &Enumeration("ADDED")),
            ("LastModifiedDate", &timestamp),
            ("CreationDate", &timestamp),
        ],
    )
}
