//! The attributes of a city object: its own, generic ones, and those of an extension.

use chainage_core::xml::Element;
use chainage_core::{NOT_CONVERTED, number};
use chainage_features::Feature;
use chainage_model::{Report, Value};

use crate::read::geometry::is_geometry;

/// The attributes that hold names or codes, however much those look like numbers.
const CODES: [&str; 8] = [
    "name",
    "description",
    "class",
    "function",
    "usage",
    "roofType",
    "surfaceMaterial",
    "species",
];

/// A repeated attribute follows its like closely, so only the latest are searched.
const RECENT: usize = 20;

/// Adds what a property says. What is nested gets a dotted name, and what is repeated becomes a list.
pub(super) fn add(property: &Element, prefix: &str, feature: &mut Feature, report: &mut Report) {
    if let Some((name, generic)) = as_generic(property) {
        return add_generic(generic, &joined(prefix, name), feature, report);
    }
    add_named(property, &joined(prefix, &property.name), feature, report);
}

fn joined(prefix: &str, name: &str) -> String {
    if prefix.is_empty() {
        name.to_owned()
    } else {
        format!("{prefix}.{name}")
    }
}

fn add_named(property: &Element, name: &str, feature: &mut Feature, report: &mut Report) {
    for child in &property.children {
        if is_geometry(child) {
            child.take_all();
            report.add(
                NOT_CONVERTED
                    .entry("an attribute holds no geometry")
                    .about(name)
                    .at(child.place()),
            );
        } else if child.name.starts_with(char::is_uppercase) && !child.children.is_empty() {
            // GML wraps each value in an element for its type, which adds nothing to the name.
            add_named(child, name, feature, report);
        } else {
            add(child, name, feature, report);
        }
    }
    let text = property.content().trim();
    let Some(text) = Some(text)
        .filter(|text| !text.is_empty())
        .or_else(|| property.attribute("href"))
    else {
        return;
    };
    let code_space = property.attribute("codeSpace");
    let is_code = code_space.is_some() || CODES.iter().any(|code| property.is(code));
    let value = if is_code {
        None
    } else {
        chainage_features::spelled_value(text)
    };
    set(feature, name, value.unwrap_or(text.into()));
    feature.set(format!("{name}#unit"), property.attribute("uom"));
    if let Some(code_space) = code_space {
        set(feature, &format!("{name}_codeSpace"), code_space.into());
    }
}

fn set(feature: &mut Feature, name: &str, value: Value) {
    // An object has one name, so a second stays an attribute of its own.
    let known = feature
        .attributes
        .iter_mut()
        .rev()
        .take(RECENT)
        .find(|(known, _)| known == name && name != "name");
    match known {
        Some((_, first)) if *first == value && name.ends_with("_codeSpace") => {}
        Some((_, Value::List(values))) => values.push(value),
        Some((_, first)) => *first = Value::List(vec![first.clone(), value]),
        None => feature.set(name.to_owned(), value),
    }
}

/// The name and the element of a generic attribute. Version 2 has the name as an XML attribute.
fn as_generic(property: &Element) -> Option<(&str, &Element)> {
    if property.is("genericAttribute") {
        let generic = property.children.first()?;
        return Some((generic.child("name")?.content(), generic));
    }
    let is_generic = property.name.ends_with("Attribute") || property.is("genericAttributeSet");
    is_generic
        .then(|| property.attribute("name"))
        .flatten()
        .map(|name| (name, property))
}

fn add_generic(generic: &Element, name: &str, feature: &mut Feature, report: &mut Report) {
    if generic.is("genericAttributeSet") {
        for member in generic.children.iter().filter(|member| !member.is("name")) {
            add(member, name, feature, report);
        }
        return;
    }
    let Some(stated) = generic.child("value") else {
        return;
    };
    let text = stated.content();
    let number = if generic.is("IntAttribute") {
        text.trim().parse().ok().map(Value::Integer)
    } else if generic.is("DoubleAttribute") || generic.is("MeasureAttribute") {
        number::parse(text).map(Value::Real)
    } else {
        None
    };
    feature.set(name.to_owned(), number.unwrap_or(text.into()));
    feature.set(format!("{name}#unit"), stated.attribute("uom"));
    feature.set(format!("{name}_codeSpace"), stated.attribute("codeSpace"));
}
