//! The contexts' precision, subcontexts and place on the map.

use super::edits::{Edits, Number};
use crate::entity::Entities;
use crate::read::georeference::is_model_context;
use crate::rules::contexts::{without_operation, without_subcontext};
use crate::step::{Derived, Enumeration};

pub(super) fn mend<'a>(entities: &'a Entities<'a>, edits: &mut Edits<'a, '_>) {
    if let Some(needed) = edits.draft.precision {
        // The schema asks for one precision in all contexts.
        for context in entities.all("IfcGeometricRepresentationContext") {
            let is_derived = context.is("IfcGeometricRepresentationSubContext");
            let stated = context.peek("Precision").number();
            if !is_derived && stated.is_none_or(|stated| stated < needed) {
                edits.set(context, "Precision", needed);
            }
        }
    }

    if let Some(operation) = entities.all("IfcCoordinateOperation").next() {
        for context in without_operation(entities) {
            edits.add_copy(operation, "SourceCRS", Number(context.id()));
        }
    }

    for context in without_subcontext(entities) {
        let [identifier, kind, view] = if is_model_context(context) {
            ["Body", "Model", "MODEL_VIEW"]
        } else {
            ["Annotation", "Plan", "PLAN_VIEW"]
        };
        edits.add(
            "IfcGeometricRepresentationSubContext",
            &[
                ("ContextIdentifier", &identifier),
                ("ContextType", &kind),
                ("CoordinateSpaceDimension", &Derived),
                ("Precision", &Derived),
                ("WorldCoordinateSystem", &Derived),
                ("TrueNorth", &Derived),
                ("ParentContext", &Number(context.id())),
                ("TargetView", &Enumeration(view)),
            ],
        );
    }
}
