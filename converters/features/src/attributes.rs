//! Details as attributes: a property becomes `Set.Name`.

use chainage_model::{Details, Property, Value};

use crate::dataset::same_name;
use crate::{Feature, design};

/// The set that a property with none is put in where its name is one of ours.
pub(crate) const DISPLACED: &str = "Attributes";
/// The ids that GIS tools add to our features when they save them.
const ROW_IDS: [&str; 3] = ["fid", "gml_id", "ogc_fid"];

/// The end of the attribute that names a property's unit.
const UNIT: &str = "#unit";

/// This and a number end the name of an attribute that would otherwise be another's, in any letter
/// case.
const REPEATED: &str = "#same";

/// The name for the property or column at this `place` that repeats another's name.
pub(crate) fn repeated(name: &str, place: usize) -> String {
    match name.strip_suffix(UNIT) {
        Some(measured) => format!("{measured}{REPEATED}{UNIT}"),
        None => format!("{name}{REPEATED}{place}"),
    }
}

fn without_repetition(mut name: &str) -> &str {
    while let Some((first, place)) = name.rsplit_once(REPEATED)
        && place.bytes().all(|digit| digit.is_ascii_digit())
    {
        name = first;
    }
    name
}

/// A property's name is compared with this many before it. Comparing with all would take too long
/// for a feature with thousands.
const MAX_NAMES_SEARCHED: usize = 500;

/// Adds properties, each name after `prefix`. `reserved` says which names are taken.
pub(crate) fn put_properties<'a>(
    feature: &mut Feature,
    prefix: &str,
    properties: impl IntoIterator<Item = &'a Property>,
    reserved: fn(&str) -> bool,
) {
    let own_count = feature.attributes.len();
    for property in properties {
        let (own, added) = feature.attributes.split_at(own_count);
        let is_taken = |name: &str| {
            reserved(name)
                || (prefix.is_empty() && own.iter().any(|(ours, _)| same_name(name, ours)))
        };
        let mut name = if !property.set.is_empty() {
            [prefix, &property.set, ".", &property.name].concat()
        } else if is_taken(&property.name) {
            [prefix, DISPLACED, ".", &property.name].concat()
        } else {
            [prefix, &property.name].concat()
        };
        let mut recent = added.iter().rev().take(MAX_NAMES_SEARCHED);
        if recent.any(|(known, _)| known.eq_ignore_ascii_case(&name)) {
            let namesakes = added
                .iter()
                .filter(|(known, _)| without_repetition(known).eq_ignore_ascii_case(&name));
            name = repeated(&name, namesakes.count() + 1);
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
    let mut taken: Vec<&str> = Vec::new();
    for (name, value) in &feature.attributes {
        if !kind.is_empty() && ROW_IDS.contains(&&**name) {
            continue;
        }
        // Only the first of two names that differ in letter case has been understood.
        if reserved(name) && !taken.iter().any(|known| known.eq_ignore_ascii_case(name)) {
            taken.push(name);
        } else {
            add_property(&mut details, name, value);
        }
    }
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
    if *value == Value::Null {
        return;
    }
    if let Some(measured) = name.strip_suffix(UNIT)
        && let Some(last) = details.properties.last_mut()
        && set_and_name(measured) == (&last.set, &last.name)
    {
        last.unit = Some(value.to_string());
        return;
    }
    let (set, name) = set_and_name(name);
    details
        .properties
        .push(Property::new(set, name, value.clone()));
}

fn set_and_name(attribute: &str) -> (&str, &str) {
    let attribute = without_repetition(attribute);
    match attribute.split_once('.') {
        Some((set, name)) if !set.is_empty() && !name.is_empty() => (set, name),
        _ => ("", attribute),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_property_with_a_unit_comes_back_whole() {
        let mut height = Property::new("Mast", "Height", 8.5);
        height.unit = Some("m".to_owned());
        let mut feature = Feature::default();
        put_properties(&mut feature, "", [&height], |_| false);

        assert_eq!(feature.text("Mast.Height#unit").as_deref(), Some("m"));
        assert_eq!(details(&feature, |_| false).properties, [height]);
    }

    #[test]
    fn a_property_never_replaces_one_of_our_attributes() {
        let mut feature = Feature::default();
        feature.set("station", 100.0);
        put_properties(
            &mut feature,
            "",
            &[Property::new("", "Station", "Bern")],
            |_| false,
        );

        assert_eq!(feature.get("station"), Some(&Value::Real(100.0)));
        assert_eq!(feature.text("Attributes.Station").as_deref(), Some("Bern"));
    }

    #[test]
    fn the_details_of_two_owners_stay_apart() {
        let mut feature = Feature::default();
        put_under(&mut feature, "plan", &Details::named("Axis"));
        put_under(&mut feature, "profile", &Details::named("Top of rail"));

        assert_eq!(details_under(&feature, "plan"), Details::named("Axis"));
        assert_eq!(details_under(&feature, "cant"), Details::default());
    }
}
