//! Features other than alignments, and the properties of all.

use chainage_core::xml::Element;
use chainage_core::{Result, number};
use chainage_features::Feature;
use chainage_model::{Report, Value};

use crate::read::geometry::Geometries;

/// The properties through which one feature holds others.
const HOLDERS: [&str; 12] = [
    "feature",
    "featureMember",
    "featureMembers",
    "member",
    "element",
    "part",
    "surface",
    "stringLineSet",
    "stringLine",
    "railwayElementSet",
    "roadElementSet",
    "surfaceSet",
];

/// Adds the features that `holder` holds, and those that they hold.
pub(super) fn add_features<'a>(holder: &'a Element, all: &mut Vec<&'a Element>) {
    for feature in HOLDERS
        .iter()
        .flat_map(|name| holder.all(name))
        .flat_map(|property| &property.children)
    {
        all.push(feature);
        add_features(feature, all);
    }
}

/// The properties of a feature and of its property sets, each with its name.
pub(super) fn properties(source: &Element) -> impl Iterator<Item = (String, &Element)> {
    let sets = source
        .all("propertySet")
        .flat_map(|holder| &holder.children);
    let in_sets = sets.flat_map(|set| {
        set.all("propertyMember").map(|member| {
            (
                set.child_text("name")
                    .map_or(String::new(), |name| format!("{name}.")),
                member,
            )
        })
    });
    let all = source
        .all("property")
        .map(|member| (String::new(), member))
        .chain(in_sets);
    all.filter_map(|(set, member)| {
        member
            .child("Property")
            .and_then(|property| Some((set + property.child_text("name")?, property)))
    })
}

fn typed(property: &Element) -> Value {
    let text = property
        .all("value")
        .map(|value| value.content())
        .collect::<Vec<_>>()
        .join(", ");
    let found = match property
        .child_text("valueType")
        .unwrap_or_default()
        .to_ascii_lowercase()
        .as_str()
    {
        "boolean" => Value::from(text.as_str()).as_bool().map(Value::Boolean),
        "integer" | "int" | "long" => text.trim().parse().ok().map(Value::Integer),
        "double" | "real" | "float" | "decimal" => number::parse(&text).map(Value::Real),
        _ => None,
    };
    found.unwrap_or(Value::Text(text))
}

/// Any feature but an alignment. It is `None` if it only holds others.
pub(super) fn feature(
    source: &Element,
    geometries: &mut Geometries<'_>,
    report: &mut Report,
) -> Result<Option<Feature>> {
    let mut feature = Feature::default();
    let holders = source.children.iter().filter(|child| {
        ["spatialRepresentation", "geometry", "footprint"]
            .iter()
            .any(|name| child.is(name))
    });
    if let Some(found) = holders
        .filter_map(|holder| {
            geometries.in_property(
                holder
                    .path(&["SpatialRepresentation", "geometry"])
                    .unwrap_or(holder),
            )
        })
        .next()
    {
        feature.geometry = geometries.read(found, report)?;
    }
    for (name, property) in properties(source) {
        feature.set(name.clone(), typed(property));
        feature.set(name + "#unit", property.child_text("units"));
    }
    if feature.geometry.is_empty() && feature.attributes.is_empty() {
        return Ok(None);
    }
    for name in ["name", "description"] {
        feature.set(name, source.child_text(name));
    }
    if feature.get("kind").is_none() {
        describe_foreign(source, &mut feature);
    }
    Ok(Some(feature))
}

/// Gives a feature from another program the attributes that ours carry as properties.
fn describe_foreign(source: &Element, feature: &mut Feature) {
    let id = source
        .children
        .iter()
        .rev()
        .find_map(|child| child.child("ID")?.child_text("identifier"));
    feature.set("id", id.or(source.attribute("id")));
    let is_ground =
        (source.is("LandSurface") || source.is("Surface")) && !feature.geometry.polygons.is_empty();
    feature.set(
        "kind",
        if is_ground {
            Some("surface")
        } else if source.is("StringLine") {
            Some("stringline")
        } else {
            source.name.ends_with("Element").then_some("element")
        },
    );
    let kind = source
        .children
        .iter()
        .find(|child| child.name.ends_with("lementType"))
        .and_then(|kind| kind.attribute("title").or(kind.attribute("href")));
    feature.set("type", kind);
    feature.set("material", source.child_text("material"));
}
