//! Details as attributes: a property becomes `Set.Name`.

use chainage_model::{Details, Property, Value};

use crate::dataset::same_name;
use crate::{Feature, design};

/// The set that a property with none is put in where its name is one of ours.
const DISPLACED: &str = "Attributes";
/// The ids that GIS tools add to our features when they save them.
const ROW_IDS: [&str; 3] = ["fid", "gml_id", "ogc_fid"];

/// The end of the attribute that names a property's unit.
const UNIT: &str = "#unit";

/// Adds properties, each name after `prefix`. `reserved` says which names are taken.
pub(crate) fn put_properties<'a>(
    feature: &mut Feature,
    prefix: &str,
    properties: impl IntoIterator<Item = &'a Property>,
    reserved: fn(&str) -> bool,
) {
    let own = feature.attributes.len();
    for property in properties {
        let is_taken = |name: &str| {
            reserved(name)
                || (prefix.is_empty()
                    && feature.attributes[..own]
                        .iter()
                        .any(|(ours, _)| same_name(name, ours)))
        };
        let set = if property.set.is_empty() && is_taken(&property.name) {
            DISPLACED
        } else {
            &property.set
        };
        let mut name = [
            prefix,
            set,
            if set.is_empty() { "" } else { "." },
            &property.name,
        ]
        .concat();
        // Only a few are searched, since a feature with thousands of properties would take too long.
        if feature.attributes[own..]
            .iter()
            .rev()
            .take(500)
            .any(|(known, _)| known.eq_ignore_ascii_case(&name))
        {
            name = format!("{name} ({})", feature.attributes.len());
        }
        let unit = property
            .unit
            .clone()
            .map(|unit| (format!("{name}{UNIT}").into(), unit.into()));
        feature
            .attributes
            .push((name.into(), property.value.clone()));
        feature.attributes.extend(unit);
    }
}

/// Adds the details of something that has no feature of its own, such as a profile, under `owner:`.
pub(crate) fn put_under(feature: &mut Feature, owner: &str, details: &Details) {
    for (key, text) in [
        ("id", &details.id),
        ("name", &details.name),
        ("description", &details.description),
    ] {
        feature.set(format!("{owner}:{key}"), text.clone());
    }
    put_properties(feature, &format!("{owner}:"), &details.properties, |name| {
        ["id", "name", "description"].contains(&name)
    });
}

/// Whether an alignment or its part has an attribute of this name, or it is one of another owner's.
pub(crate) fn is_design_name(name: &str) -> bool {
    design::names().any(|ours| same_name(name, ours)) || owner_of(name).is_some()
}

fn owner_of(name: &str) -> Option<(&str, &str)> {
    name.split_once(':')
        .filter(|(owner, _)| ["project", "plan", "profile", "cant"].contains(owner))
}

/// The feature's own details. Every attribute that is not `reserved` is a property.
pub(crate) fn details(feature: &Feature, reserved: impl Fn(&str) -> bool) -> Details {
    let kind = feature.text("kind").unwrap_or_default();
    let id = feature
        .text("id")
        .filter(|id| !design::is_made_up(id, &kind));
    let mut details = Details::new(
        id.as_deref(),
        feature.text("name").as_deref(),
        feature.text("description").as_deref(),
    );
    let others = feature
        .attributes
        .iter()
        .filter(|(name, _)| !reserved(name) && (kind.is_empty() || !ROW_IDS.contains(&&**name)));
    others.for_each(|(name, value)| add_property(&mut details, name, value));
    details
}

/// What [`put_under`] added.
pub(crate) fn details_under(feature: &Feature, owner: &str) -> Details {
    let mut details = Details::default();
    for (name, value) in feature
        .attributes
        .iter()
        .filter(|(_, value)| *value != Value::Null)
    {
        match owner_of(name)
            .filter(|(found, _)| *found == owner)
            .map(|(_, key)| key)
        {
            Some("id") => details.id = Some(value.to_string()),
            Some("name") => details.name = Some(value.to_string()),
            Some("description") => details.description = Some(value.to_string()),
            Some(key) => add_property(&mut details, key, value),
            None => {}
        }
    }
    details
}

/// A table gives every feature every field, so a null is no statement.
fn add_property(details: &mut Details, name: &str, value: &Value) {
    let split = |name| {
        str::split_once(name, '.')
            .filter(|(set, rest)| !set.is_empty() && !rest.is_empty())
            .unwrap_or(("", name))
    };
    let measured = name.strip_suffix(UNIT).map(split);
    match details
        .properties
        .last_mut()
        .filter(|last| measured == Some((&last.set, &last.name)))
    {
        _ if *value == Value::Null => {}
        Some(last) => last.unit = Some(value.to_string()),
        None => details
            .properties
            .push(Property::new(split(name).0, split(name).1, value.clone())),
    }
}
