//! Two elements, compared by their extent, class, name and properties.

use std::collections::BTreeMap;

use chainage_model::{Class, DVec3, Element, Source, Value};

use crate::chainage::UNPLACED_PROPERTIES;

/// Numbers that differ by this share are one number, written with fewer digits.
const SAME_NUMBER: f64 = 1e-9;

/// The box around an element.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    low: DVec3,
    high: DVec3,
}

impl Extent {
    pub(super) fn of(element: &Element) -> Option<Self> {
        let mut extent = None;
        for body in element.placed_bodies() {
            for vertex in body.shape.vertices() {
                let vertex = body.transform.transform_point3(vertex);
                let extent = extent.get_or_insert(Self::point(vertex));
                extent.low = extent.low.min(vertex);
                extent.high = extent.high.max(vertex + DVec3::Z * body.shape.height);
            }
        }
        extent.or_else(|| element.landmark().map(Self::point))
    }

    fn point(point: DVec3) -> Self {
        Self {
            low: point,
            high: point,
        }
    }

    pub(super) fn middle(self) -> DVec3 {
        self.low.midpoint(self.high)
    }

    /// How far the corner that moved most lies from the other's.
    pub(super) fn distance(self, other: Self, is_flat: bool) -> f64 {
        let axes = if is_flat {
            DVec3::new(1.0, 1.0, 0.0)
        } else {
            DVec3::ONE
        };
        let low = ((self.low - other.low) * axes).length();
        let high = ((self.high - other.high) * axes).length();
        low.max(high)
    }
}

/// The element's properties with those that it inherits, by their full names.
///
/// A set that either source's format has added is left out of the name, or left aside altogether.
fn properties<'a>(element: &'a Element, sources: [&Source; 2]) -> BTreeMap<String, &'a Value> {
    let inherited = element
        .element_type
        .iter()
        .flat_map(|shared| &shared.details.properties);
    let mut found = BTreeMap::new();
    for property in inherited.chain(&element.details.properties) {
        let set = &property.set;
        let is_attribute = sources
            .iter()
            .any(|source| source.attribute_sets.contains(set));
        if is_attribute || property.value.to_string().is_empty() {
            continue;
        }
        let has_no_set = sources
            .iter()
            .any(|source| source.placeholder_sets.contains(set));
        let name = if has_no_set {
            property.name.clone()
        } else {
            property.full_name()
        };
        found.insert(name, &property.value);
    }
    found
}

/// A line for each change of the class, the name or a property.
pub(super) fn changes(first: &Element, second: &Element, sources: [&Source; 2]) -> Vec<String> {
    let mut lines = Vec::new();
    let [our_class, their_class] = [first, second]
        .map(|each| Class::new(&each.class.name, each.predefined_type()).to_string());
    if !first.class.name.is_empty() && !our_class.eq_ignore_ascii_case(&their_class) {
        lines.push(format!("class: {our_class} → {their_class}"));
    }
    if first.details.name.is_some() && first.details.name != second.details.name {
        lines.push(format!("name: {} → {}", first.name(), second.name()));
    }

    let ours = properties(first, sources);
    let theirs = properties(second, sources);
    let mut names: Vec<&String> = ours.keys().collect();
    for name in theirs.keys() {
        // A format may give every element a station, which comes back as properties off the ends of
        // an alignment.
        if !ours.contains_key(name) && !UNPLACED_PROPERTIES.contains(&name.as_str()) {
            names.push(name);
        }
    }
    names.sort();
    for name in names {
        let [old, new] = [&ours, &theirs].map(|side| side.get(name).copied());
        if !are_same_number(old, new) && text(old) != text(new) {
            lines.push(format!("{name}: {} → {}", text(old), text(new)));
        }
    }
    lines
}

fn text(value: Option<&Value>) -> String {
    value.map_or("none".to_owned(), Value::to_string)
}

fn are_same_number(old: Option<&Value>, new: Option<&Value>) -> bool {
    match (
        old.and_then(Value::as_number),
        new.and_then(Value::as_number),
    ) {
        (Some(old), Some(new)) => (old - new).abs() <= SAME_NUMBER * old.abs(),
        _ => false,
    }
}
