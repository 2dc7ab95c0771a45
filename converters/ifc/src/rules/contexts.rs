//! What places a model and its products: GRF001, GRF003, GRF006, GEM051, GEM052 and LIP002.

use chainage_model::Report;

use super::{report_broken, word_of};
use crate::entity::{Entities, Entity};

const CONTEXT: &str = "IfcGeometricRepresentationContext";
const CONTEXT_TYPES: &str = "Model Plan NotDefined";
const IDENTIFIERS: &str = "Annotation Axis Body Body-Fallback Box Clearance CoG FootPrint Lighting Profile Reference Surface";

pub(super) fn check<'a>(entities: &'a Entities<'a>, report: &mut Report) {
    let mut systems = entities.all("IfcCoordinateReferenceSystem").peekable();
    if systems.peek().is_none()
        && let Some(facility) = entities.all("IfcFacility").next()
    {
        report_broken(
            "GRF003",
            "the file has a facility and no CRS",
            facility,
            report,
        );
    }
    for system in systems {
        let name = word_of(system, "Name");
        let has_text = entities
            .all("IfcWellKnownText")
            .any(|text| text.peek("CoordinateReferenceSystem").reference() == Some(system.id()));
        let is_named_rightly = if has_text {
            name == "WKT"
        } else {
            name.starts_with("EPSG:")
        };
        if !is_named_rightly {
            report_broken(
                "GRF006",
                "a CRS is named neither by an EPSG code nor as WKT with its text",
                system,
                report,
            );
        }
    }
    check_contexts(entities, report);
    for placement in entities.all("IfcLinearPlacement") {
        if !placement.peek("CartesianPosition").is_set() {
            report_broken(
                "LIP002",
                "a linear placement has no Cartesian fallback",
                placement,
                report,
            );
        }
    }
}

pub(crate) fn without_subcontext<'a>(entities: &'a Entities<'a>) -> Vec<Entity<'a>> {
    contexts_without(
        entities,
        "IfcGeometricRepresentationSubContext",
        "ParentContext",
    )
}

pub(crate) fn without_operation<'a>(entities: &'a Entities<'a>) -> Vec<Entity<'a>> {
    contexts_without(entities, "IfcCoordinateOperation", "SourceCRS")
}

/// The main contexts to which no instance of the class refers by this attribute.
fn contexts_without<'a>(
    entities: &'a Entities<'a>,
    class: &str,
    attribute: &str,
) -> Vec<Entity<'a>> {
    let served: Vec<u64> = entities
        .all(class)
        .filter_map(|each| each.peek(attribute).reference())
        .collect();
    let mut contexts: Vec<Entity<'a>> = entities.all(CONTEXT).collect();
    contexts.retain(|each| each.name() == CONTEXT && !served.contains(&each.id()));
    contexts
}

fn check_contexts<'a>(entities: &'a Entities<'a>, report: &mut Report) {
    for context in without_subcontext(entities) {
        report_broken("GEM052", "a context has no subcontext", context, report);
    }
    if entities.all("IfcCoordinateOperation").next().is_some() {
        for context in without_operation(entities) {
            report_broken(
                "GRF001",
                "not every context is placed on the map",
                context,
                report,
            );
        }
    }
    for context in entities.all(CONTEXT) {
        let (rule, attribute, allowed) = if context.name() == CONTEXT {
            ("GEM051", "ContextType", CONTEXT_TYPES)
        } else {
            ("GEM052", "ContextIdentifier", IDENTIFIERS)
        };
        let word = word_of(context, attribute);
        if !allowed.split(' ').any(|known| known == word) {
            report_broken(
                rule,
                format!("\"{word}\" is no standard {attribute}"),
                context,
                report,
            );
        }
    }
}
