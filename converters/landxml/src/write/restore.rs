//! Puts what was left over from the source back into the tree that we write.

use std::collections::{HashMap, VecDeque};

use chainage_core::number;
use chainage_core::xml::Element;

use crate::feature;
use crate::schema::Content;

/// The lists that we write once, and that a source may have several of.
const LISTS: [&str; 7] = [
    "Alignments",
    "Surfaces",
    "PlanFeatures",
    "Profile",
    "Boundaries",
    "Breaklines",
    "Contours",
];
/// The elements whose children have nothing but their order to tell them apart.
const SEQUENCES: [&str; 3] = ["CoordGeom", "ProfAlign", "DesignCrossSectSurf"];
/// The attributes that say where along an alignment, or how high, an element is.
const POSITIONS: [&str; 4] = ["station", "sta", "staInternal", "elev"];
/// The elements that are known by their name.
const NAMED: [&str; 10] = [
    "Alignment",
    "Surface",
    "PlanFeature",
    "ProfAlign",
    "ProfSurf",
    "CrossSects",
    "CgPoints",
    "CgPoint",
    "Boundary",
    "Breakline",
];
/// Two positions are the same if they agree to this many decimal places.
const POSITION_PLACES: i32 = 5;

/// Adds the leftovers of `source` to `ours`, which says the same, as far as the schema allows. All
/// that is added is marked as taken.
pub(super) fn merge(ours: &mut Element, source: &Element) {
    let Some(content) = Content::of(&ours.name) else {
        return;
    };
    copy_attributes(ours, source, content);
    for list in LISTS {
        split_like(ours, source, list);
    }
    let counterparts = counterparts(ours, source);
    let mut added = Vec::new();
    for (child, counterpart) in source.children.iter().zip(counterparts) {
        match counterpart {
            Some(index) => merge(&mut ours.children[index], child),
            None if content.rank(&child.name).is_none() => {}
            None if !child.is_taken() => added.extend(copy(child)),
            None if child.name == "SourceData" => added.extend(leftovers_alone(child)),
            None => {}
        }
    }
    for child in added {
        let rank = content.rank(&child.name);
        let last_before = ours
            .children
            .iter()
            .rposition(|each| content.rank(&each.name) <= rank);
        ours.children
            .insert(last_before.map_or(0, |index| index + 1), child);
    }
}

/// A source's attribute that the model has not taken replaces the value that we assume.
fn copy_attributes(ours: &mut Element, source: &Element, content: &Content) {
    for (name, value) in source.attributes_left() {
        if content.allows(name, value) {
            source.attribute(name);
            set_attribute(ours, name, value);
        }
    }
}

pub(super) fn set_attribute(element: &mut Element, name: &str, value: &str) {
    element.attributes.retain(|(key, _)| key != name);
    element.attributes.push((name.to_owned(), value.to_owned()));
}

fn empty(name: &str) -> Element {
    let mut element = Element::default();
    name.clone_into(&mut element.name);
    element
}

/// As much of an element as the schema allows.
fn copy(source: &Element) -> Option<Element> {
    let content = Content::of(&source.name)?;
    let is_empty_list = source.name.ends_with('s') && source.is_blank();
    if is_empty_list || !content.has_required_attributes(source) {
        return None;
    }
    let mut copied = empty(&source.name);
    copy_attributes(&mut copied, source, content);
    // A required attribute may be blank, which is no leftover.
    for (name, value) in &source.attributes {
        if value.trim().is_empty() && content.allows(name, value) {
            set_attribute(&mut copied, name, value);
        }
    }
    for child in &source.children {
        if content.rank(&child.name).is_some() {
            copied.children.extend(copy(child));
        }
    }
    if copied.children.is_empty() {
        source.content().trim().clone_into(&mut copied.text);
    }
    Some(copied)
}

/// A list that we do not write, for the sake of the members that are left over.
fn leftovers_alone(source: &Element) -> Option<Element> {
    if source
        .children
        .iter()
        .all(|child| child.is_taken() || child.is_blank())
    {
        return None;
    }
    let mut list = empty(&source.name);
    merge(&mut list, source);
    (!list.children.is_empty()).then_some(list)
}

/// Splits our one list of this name into as many as the source has, each with its own members.
fn split_like(ours: &mut Element, source: &Element, list: &str) {
    let lists: Vec<&Element> = source
        .children
        .iter()
        .filter(|child| child.name == list && child.is_taken())
        .collect();
    if lists.len() < 2 {
        return;
    }
    let Some(place) = ours.children.iter().position(|child| child.name == list) else {
        return;
    };
    let mut whole = empty(list);
    std::mem::swap(&mut whole, &mut ours.children[place]);
    let mut parts = Vec::new();
    for each in lists {
        let mut part = empty(list);
        part.attributes.clone_from(&whole.attributes);
        for index in counterparts(&whole, each).into_iter().flatten() {
            part.children
                .push(std::mem::take(&mut whole.children[index]));
        }
        whole.children.retain(|child| !child.name.is_empty());
        if !part.children.is_empty() {
            parts.push(part);
        }
    }
    if !whole.children.is_empty() {
        parts.push(whole);
    }
    ours.children.splice(place..=place, parts);
}

/// For each child of the source, the index of the child of ours that says the same.
fn counterparts(ours: &Element, source: &Element) -> Vec<Option<usize>> {
    let names = |owner: &Element| -> Vec<String> {
        owner
            .children
            .iter()
            .filter(|child| !child.is("Feature"))
            .map(|child| child.name.clone())
            .collect()
    };
    let is_out_of_step = SEQUENCES.contains(&ours.name.as_str()) && names(ours) != names(source);
    let mut waiting: HashMap<_, VecDeque<usize>> = HashMap::new();
    for (index, child) in ours.children.iter().enumerate() {
        if child.is("Feature") || !is_out_of_step {
            waiting
                .entry((child.name.as_str(), key(child)))
                .or_default()
                .push_back(index);
        }
    }
    let mut found = Vec::new();
    for child in &source.children {
        let queue = waiting
            .get_mut(&(child.name.as_str(), key(child)))
            .filter(|_| child.is_taken());
        found.push(queue.and_then(VecDeque::pop_front));
    }
    found
}

/// What tells an element from its siblings of the same kind. Asking takes nothing.
fn key(element: &Element) -> String {
    let given = |name: &str| {
        let mut attributes = element.attributes.iter();
        attributes
            .find(|(key, value)| key == name && !value.trim().is_empty())
            .map(|(_, value)| value.as_str())
    };
    let position = match element.name.as_str() {
        "Feature" => {
            return given("code")
                .or(given("name"))
                .unwrap_or(feature::UNNAMED)
                .to_owned();
        }
        "Property" => return given("label").unwrap_or_default().to_owned(),
        // A list is known by its first member, as ours has no name.
        list if LISTS.contains(&list) => {
            let first = element
                .children
                .iter()
                .find(|child| !child.is("Feature") && !child.is("ProfSurf"));
            return first.map(key).unwrap_or_default();
        }
        // A cross section may have many surfaces of one name, so their first offset counts too.
        "CrossSectSurf" | "DesignCrossSectSurf" => {
            let offset = element
                .descendants()
                .find_map(|each| each.text.split_whitespace().next());
            return format!("{} {}", rounded(offset), given("name").unwrap_or_default());
        }
        name if NAMED.contains(&name) => return given("name").unwrap_or_default().to_owned(),
        "Superelevation" => given("staStart"),
        _ => POSITIONS.into_iter().find_map(given),
    };
    rounded(position)
}
fn rounded(position: Option<&str>) -> String {
    let position = position.and_then(number::parse);
    position
        .map(|value| number::format(number::round(value, POSITION_PLACES) + 0.0))
        .unwrap_or_default()
}
