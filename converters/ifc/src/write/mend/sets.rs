//! Sets that claim a name of buildingSMART's without keeping to the standard.

use chainage_model::{Code, Report};

use super::edits::{Edits, numbers, spelled};
use crate::entity::Entities;
use crate::names::SET_PREFIX;
use crate::rules::sets::{BASE_QUANTITIES, claims};
use crate::step::Encode;
use crate::write::object::label;

const RENAMED: Code = Code::note("set-renamed");

/// Moves what is not standard into a set whose name has our prefix.
pub(super) fn mend<'a>(entities: &'a Entities<'a>, edits: &mut Edits<'a, '_>, report: &mut Report) {
    for claim in claims(entities) {
        let name = format!("{SET_PREFIX}{}", claim.name);
        let name = label(&name);
        let is_all_strange = claim.strangers.len() == claim.set.peek_all(claim.list()).len();
        if claim.fault.is_some() || is_all_strange {
            let fault = claim
                .fault
                .unwrap_or("none of its members is as IFC 4.3 has it");
            edits.set(claim.set, "Name", name);
            let entry = RENAMED.entry(format!("{fault}, so it is written as {name}"));
            report.add(
                entry
                    .about(&claim.name)
                    .at(format!("{}.Name", claim.set.name())),
            );
            continue;
        }

        if !claim.strangers.is_empty() {
            let attributes: [(&str, &dyn Encode); 3] = [
                ("Name", &name),
                ("OwnerHistory", &spelled(claim.set, "OwnerHistory")),
                (claim.list(), &numbers(&claim.strangers)),
            ];
            let rest = edits.add_rooted(claim.set.name(), claim.set, &attributes);
            edits.assign(rest, &claim.owners);
            edits.remove_from(claim.set, claim.list(), &claim.strangers);
            report.add(
                RENAMED
                    .entry(format!(
                        "the members that IFC 4.3 does not give it are written in {name}"
                    ))
                    .about(&claim.name),
            );
        }
        if claim.lacks_method() {
            edits.set(claim.set, "MethodOfMeasurement", BASE_QUANTITIES);
        }
    }
}
