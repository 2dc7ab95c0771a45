//! `Feature` elements: the source's own properties, and ours for what LandXML has no attribute for.

use std::io;

use chainage_core::xml::{Element, Writer};
use chainage_model::{Details, Property, Role, Value};

/// The code of the features that hold our exact values. Lengths in them are metres.
pub(crate) const OWN: &str = "chainage";
/// The code of a feature that is a referent.
pub(crate) const REFERENT: &str = "chainage.referent";
/// The property set that holds LandXML attributes for which the model has no field.
pub(crate) const ATTRIBUTES: &str = "LandXML";
/// The code of a feature that holds the details of a segment.
pub(crate) const PART: &str = "chainage.part";
/// The property that names a point's group.
pub(crate) const GROUP: &str = "group";

/// The property of an alignment that names its `Profile`, where that has a name of its own.
pub(crate) const PROFILE_NAME: &str = "profileName";

/// The property of a line that stands for a `ProfSurf`, which names its alignment.
pub(crate) const GROUND_OF: &str = "groundOf";

/// The property set of a referent that stands for a `Superelevation`.
pub(crate) const SUPERELEVATION: &str = "Superelevation";

/// The starts of the names of our own values for the two ends of a span.
pub(crate) const SPAN_ENDS: [&str; 2] = ["start", "end"];
/// Our own value which says that a line is only that of a span, and no shape.
pub(crate) const DRAWN_FROM: &str = "drawnFrom";
/// The roles that our own values can name.
pub(crate) const ROLES: [(&str, Role); 5] = [
    ("physical", Role::Physical),
    ("spatial", Role::Spatial),
    ("opening", Role::Opening),
    ("port", Role::Port),
    ("annotation", Role::Annotation),
];

/// The property set of a feature with neither code nor name.
pub(crate) const UNNAMED: &str = "Feature";

/// An element's id, name, description and properties, and apart from them our own values.
pub(crate) fn read(element: &Element) -> (Details, Details) {
    let mut details = Details::new(
        element.attribute("oID"),
        element.attribute("name"),
        element.attribute("desc"),
    );
    details.properties.extend(
        element
            .attribute("state")
            .map(|state| Property::new(ATTRIBUTES, "state", state)),
    );
    collect(element, &mut details);
    let own = details.take_set(OWN);
    for (field, name) in [
        (&mut details.id, "id"),
        (&mut details.name, "name"),
        (&mut details.description, "desc"),
    ] {
        *field = own
            .property(OWN, name)
            .map(Value::to_string)
            .or(field.take());
    }
    (details, own)
}

/// Adds the properties of every feature in `element`.
pub(crate) fn collect(element: &Element, details: &mut Details) {
    for feature in &element.children {
        if feature.is("Feature") && !has_code(feature, REFERENT) && !has_code(feature, PART) {
            collect_one(feature, details);
        }
    }
}

/// Adds the properties of a feature, and of the features in it.
pub(crate) fn collect_one(feature: &Element, details: &mut Details) {
    let set = feature
        .attribute("code")
        .or_else(|| feature.attribute("name"))
        .unwrap_or(UNNAMED);
    let before = details.properties.len();
    for property in feature.all("Property") {
        if let Some(label) = property.attribute("label") {
            let value = property.attribute("value").unwrap_or("");
            details.properties.push(Property::new(set, label, value));
        }
    }
    collect(feature, details);
    if details.properties.len() == before {
        feature.give_back();
    }
}

/// Whether the element is a feature with this code. Asking takes nothing.
pub(crate) fn has_code(element: &Element, code: &str) -> bool {
    element.is("Feature")
        && element
            .attributes
            .iter()
            .any(|(name, value)| name == "code" && value == code)
}

/// Our own values alone.
pub(crate) fn own(element: &Element) -> Details {
    let mut own = Details::default();
    for feature in element.children.iter().filter(|child| has_code(child, OWN)) {
        feature.attribute("code");
        for property in feature.all("Property") {
            let label = property.attribute("label").unwrap_or("");
            own.properties.push(Property::new(
                OWN,
                label,
                property.attribute("value").unwrap_or(""),
            ));
        }
    }
    own
}

/// One of our own numbers.
pub(crate) fn own_number(own: &Details, name: &str) -> Option<f64> {
    own.property(OWN, name)?.as_number()
}

/// One of our own texts.
pub(crate) fn own_text(own: &Details, name: &str) -> Option<String> {
    own.property(OWN, name).map(Value::to_string)
}

/// The `state` attribute, if it has one of the schema's values.
pub(crate) fn state(details: &Details) -> Option<String> {
    let state = details.property(ATTRIBUTES, "state")?.to_string();
    ["abandoned", "destroyed", "existing", "proposed"]
        .contains(&state.as_str())
        .then_some(state)
}

/// Writes the properties, and then those of our own values that are not null.
pub(crate) fn write(
    xml: &mut Writer<'_>,
    details: &Details,
    own: &[(&str, Value)],
) -> io::Result<()> {
    let as_attribute =
        |p: &&&Property| p.set == ATTRIBUTES && p.name == "state" && state(details).is_some();
    for (set, properties) in details.property_sets() {
        let pairs = properties
            .iter()
            .filter(|p| !as_attribute(p))
            .map(|p| (p.name.as_str(), &p.value));
        write_set(
            xml,
            Some(set).filter(|set| !["", UNNAMED].contains(set)),
            pairs,
        )?;
    }
    write_set(
        xml,
        Some(OWN),
        own.iter()
            .filter(|(_, value)| *value != Value::Null)
            .map(|(name, value)| (*name, value)),
    )
}

fn write_set<'a>(
    xml: &mut Writer<'_>,
    code: Option<&str>,
    pairs: impl Iterator<Item = (&'a str, &'a Value)>,
) -> io::Result<()> {
    let mut pairs = pairs.peekable();
    if pairs.peek().is_none() {
        return Ok(());
    }
    xml.open("Feature", &[("code", code.map(str::to_owned))])?;
    for (label, value) in pairs {
        xml.leaf(
            "Property",
            &[
                ("label", Some(label.to_owned())),
                ("value", Some(value.to_string())),
            ],
            "",
        )?;
    }
    xml.close()
}
