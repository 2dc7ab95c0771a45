//! What China Railway BIM says in ways of its own: its tunnels' classes, and its property sets.

use chainage_mappings::BuiltIn;
use chainage_model::{Aspect, Class, Code, Details, Element, Report};

use super::class::CLASS_MAPPED;
use crate::names::ATTRIBUTES;

const PROPERTY_MAPPED: Code = Code::note("property-mapped");

/// The class and the type that the element had in China Railway BIM.
fn source_class(element: &Element) -> Option<(&str, Option<&str>)> {
    let own = element
        .class
        .classifications
        .iter()
        .find(|each| each.system == "CRBIM")?;
    Some(
        own.code
            .split_once('.')
            .map_or((&own.code, None), |(name, kind)| (name, Some(kind))),
    )
}

/// The element's class in the tunnel draft, unless it has been given another since it was read.
pub(super) fn draft_class(element: &Element, report: &mut Report) -> Option<Class> {
    let (name, kind) = source_class(element)?;
    let function = element
        .details
        .property(ATTRIBUTES, "FunctionType")
        .map(ToString::to_string);
    let [as_read, in_draft] = [BuiltIn::CRBIM, BuiltIn::CRBIM_TUNNEL].map(|table| {
        table
            .mapping()
            .translate_by_function(name, kind, function.as_deref())
    });
    let found =
        in_draft.filter(|_| as_read.is_some_and(|class| class.name == element.class.name))?;
    report.add(
        CLASS_MAPPED
            .entry(format!("it is written as {}", found.name))
            .about(&element.class.name)
            .becoming(found.to_string()),
    );
    let mut class = element.class.clone();
    class.name = found.name;
    class.predefined_type = found.predefined_type;
    Some(class)
}

/// The element's details with its properties in IFC 4.3's standard sets, if any move there.
pub(super) fn standard_details(element: &Element, report: &mut Report) -> Option<Details> {
    source_class(element)?;
    let mut details = BuiltIn::CRBIM.mapping().details_of(element, report);
    if details == element.details {
        return None;
    }
    for (property, before) in details
        .properties
        .iter_mut()
        .zip(&element.details.properties)
    {
        if property.set != before.set {
            property.measure = None;
            let entry = PROPERTY_MAPPED.entry(format!(
                "it is written as {}, with the standard's type of value",
                property.full_name()
            ));
            report.add(
                entry
                    .about(before.full_name())
                    .explaining(element.name(), &[Aspect::Properties, Aspect::Measures]),
            );
        }
    }
    Some(details)
}
