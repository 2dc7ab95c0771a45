//! The form that the standard gives a property, for one that comes without: from a GIS or a table.

use std::borrow::Cow;

use chainage_model::{Property, PropertyKind, Value};

use crate::schema::{Schema, StandardMember, StandardSet};

/// The parts of a bounded value, as the ends of their names in the model and as IFC's attributes.
pub(super) const BOUNDS: [(&str, &str); 3] = [
    (".Lower", "LowerBoundValue"),
    (".Upper", "UpperBoundValue"),
    (".SetPoint", "SetPointValue"),
];

/// The name of the standard's bounded value that the property is a part of, and the part's
/// attribute.
pub(super) fn bound_of<'p>(
    property: &'p Property,
    set: &StandardSet,
) -> Option<(&'p str, &'static str)> {
    property.value.as_number()?;
    for (suffix, attribute) in BOUNDS {
        if let Some(name) = property.name.strip_suffix(suffix)
            && set.member(name)?.kind == "Bounded"
        {
            return Some((name, attribute));
        }
    }
    None
}

/// The property with the standard's kind and type, unless it states its own.
pub(super) fn in_standard_form<'p>(
    property: &'p Property,
    set: Option<&StandardSet>,
) -> Cow<'p, Property> {
    let is_bare = property.measure.is_none()
        && property.unit.is_none()
        && property.kind == PropertyKind::Plain;
    let member = set
        .filter(|_| is_bare)
        .and_then(|set| set.member(&property.name));
    let Some((kind, measure)) = member.and_then(|member| form_of(&member, &property.value)) else {
        return Cow::Borrowed(property);
    };
    let mut property = property.clone();
    property.kind = kind;
    property.measure = Schema::IFC4X3_ADD2
        .value_type(&measure)
        .map(|(name, _)| name);
    Cow::Owned(property)
}

fn form_of(member: &StandardMember, value: &Value) -> Option<(PropertyKind, String)> {
    match member.kind {
        "Single" => Some((PropertyKind::Plain, member.values.to_owned())),
        "Enumerated" if member.offers(&value.to_string()) => {
            Some((PropertyKind::Enumerated, "IfcLabel".to_owned()))
        }
        "Weight" => Some((PropertyKind::Quantity, "IfcMassMeasure".to_owned())),
        "Length" | "Area" | "Volume" | "Count" | "Time" => {
            Some((PropertyKind::Quantity, format!("Ifc{}Measure", member.kind)))
        }
        _ => None,
    }
}
