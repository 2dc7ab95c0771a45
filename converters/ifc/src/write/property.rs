//! Property sets and quantities.

use std::collections::BTreeMap;

use chainage_model::{Details, Property, PropertyKind, Value};

use super::file::{File, add};
use super::object::label;
use super::standard::{bound_of, in_standard_form};
use crate::names::{self, LENGTH, UNNAMED_SET};
use crate::rules::sets::BASE_QUANTITIES;
use crate::schema::StandardSet;
use crate::step::{Derived, Encode, Enumeration, Id, Typed};

/// A real with more digits than this is no exact count.
const MAX_COUNT: f64 = 1e15;

impl File<'_> {
    pub(super) fn property_sets(
        &mut self,
        owner: &str,
        object: &Details,
        details: &Details,
    ) -> Vec<Id> {
        let mut sets = Vec::new();
        for (set, properties) in named_sets(details) {
            let [plain, quantities] = self.members(set, properties);
            for (class, attribute, members) in [
                ("IfcPropertySet", "HasProperties", plain),
                ("IfcElementQuantity", "Quantities", quantities),
            ] {
                if members.is_empty() {
                    continue;
                }
                if let Some(original) = self.original_set(object, set, class) {
                    sets.push(
                        self.add_in_place_of(original, &[("Name", &set), (attribute, &members)]),
                    );
                } else {
                    let guid = self.guids.make(&format!("{owner}/{class}/{set}"));
                    let mut attributes: Vec<(&str, &dyn Encode)> =
                        vec![("GlobalId", &guid), ("Name", &set), (attribute, &members)];
                    if attribute == "Quantities"
                        && set.starts_with("Qto_")
                        && StandardSet::named(set).is_some()
                    {
                        attributes.push(("MethodOfMeasurement", &BASE_QUANTITIES));
                    }
                    sets.push(self.add(class, &attributes));
                }
            }
        }
        sets
    }

    /// Writes the properties and the quantities of one set.
    fn members(&mut self, set: &str, properties: Vec<&Property>) -> [Vec<Id>; 2] {
        let standard = StandardSet::named(set);
        let mut plain = Vec::new();
        let mut quantities = Vec::new();
        let mut bounded: BTreeMap<&str, Vec<(&str, &Property)>> = BTreeMap::new();
        let mut taken = rustc_hash::FxHashSet::default();
        for property in properties {
            // Names must be unique within a set.
            let numbered = format!("{:.240} ({})", property.name, taken.len() + 1);
            let is_first = taken.insert(label(&property.name).to_owned());
            let name = if is_first {
                label(&property.name)
            } else {
                &numbered
            };
            taken.insert(name.to_owned());

            let bound = standard
                .as_ref()
                .and_then(|standard| bound_of(property, standard));
            if let Some((whole, attribute)) = bound
                && is_first
            {
                bounded
                    .entry(whole)
                    .or_default()
                    .push((attribute, property));
                continue;
            }
            let is_reference = standard
                .as_ref()
                .and_then(|set| set.member(name))
                .is_some_and(|member| member.values == "IfcExternalReference");
            if let Value::Text(text) = &property.value
                && is_reference
                && property.measure.is_none()
                && label(text) == text
            {
                plain.push(add!(self, "IfcPropertyReferenceValue", Name: name, PropertyReference: add!(self, "IfcDocumentReference", Name: text)));
                continue;
            }
            let property = in_standard_form(property, standard.as_ref());
            match self.quantity(name, &property) {
                Some(quantity) => quantities.push(quantity),
                None => plain.push(self.property(name, &property)),
            }
        }
        for (name, bounds) in bounded {
            plain.extend(self.bounded(name, &bounds, taken.contains(name)));
        }
        [plain, quantities]
    }

    /// Writes the bounds as one property, or one by one if they differ in type or the name
    /// `is_taken`.
    fn bounded(&mut self, name: &str, bounds: &[(&str, &Property)], is_taken: bool) -> Vec<Id> {
        let (_, first) = bounds[0];
        let values: Vec<_> = bounds
            .iter()
            .filter_map(|(_, each)| self.value(&each.value, each))
            .collect();
        let are_alike = values.len() == bounds.len()
            && values.iter().all(|value| value.0 == values[0].0)
            && bounds.iter().all(|(_, each)| each.unit == first.unit);
        if is_taken || !are_alike {
            return bounds
                .iter()
                .map(|(_, each)| self.property(&each.name, each))
                .collect();
        }
        let unit = first.unit.as_deref().map(|unit| self.named_unit(unit));
        let mut attributes: Vec<(&str, &dyn Encode)> = vec![("Name", &name), ("Unit", &unit)];
        for ((attribute, _), value) in bounds.iter().zip(&values) {
            attributes.push((attribute, value));
        }
        vec![self.add("IfcPropertyBoundedValue", &attributes)]
    }

    fn quantity(&mut self, name: &str, property: &Property) -> Option<Id> {
        let number = property
            .value
            .as_number()
            .filter(|n| property.kind == PropertyKind::Quantity && *n >= 0.0)?;
        let measure = property.measure.unwrap_or_default();
        let number = self.measure(number, measure);
        let (kind, value): (&str, Box<dyn Encode>) = match measure {
            LENGTH => ("Length", Box::new(number)),
            "IfcAreaMeasure" => ("Area", Box::new(number)),
            "IfcVolumeMeasure" => ("Volume", Box::new(number)),
            "IfcMassMeasure" => ("Weight", Box::new(number)),
            "IfcTimeMeasure" => ("Time", Box::new(number)),
            "IfcCountMeasure" if number.fract() == 0.0 => ("Count", Box::new(number as i64)),
            _ => ("Number", Box::new(number)),
        };
        Some(self.add(
            &format!("IfcQuantity{kind}"),
            &[("Name", &name), (&format!("{kind}Value"), &value)],
        ))
    }

    /// Equal properties are written once, since thousands of sleepers may have the same ones.
    fn property(&mut self, name: &str, property: &Property) -> Id {
        let members = match &property.value {
            Value::List(members) if !members.is_empty() => &members[..],
            single => std::slice::from_ref(single),
        };
        // The members of a list must all be of one type.
        let mixed = members
            .iter()
            .any(|member| std::mem::discriminant(member) != std::mem::discriminant(&members[0]));
        let as_text = |member: &Value| {
            if mixed {
                Value::Text(member.to_string())
            } else {
                member.clone()
            }
        };
        let values: Vec<_> = members
            .iter()
            .filter_map(|member| self.value(&as_text(member), property))
            .collect();
        let mut key = format!(
            "{:?} {name} {:?} {}",
            property.kind,
            property.unit,
            matches!(property.value, Value::List(_))
        );
        values.encode(&mut key);
        self.once(&key, |out| {
            let unit = property.unit.as_deref().map(|unit| out.named_unit(unit));
            match &property.value {
                _ if values.is_empty() => add!(out, "IfcPropertySingleValue", Name: name),
                _ if property.kind == PropertyKind::Enumerated => {
                    add!(out, "IfcPropertyEnumeratedValue", Name: name, EnumerationValues: values)
                }
                Value::List(_) => {
                    add!(out, "IfcPropertyListValue", Name: name, ListValues: values, Unit: unit)
                }
                _ => add!(out, "IfcPropertySingleValue", Name: name, NominalValue: values[0], Unit: unit),
            }
        })
    }

    /// The value with its stated type if it suits that, and with a plain type otherwise.
    fn value(&self, value: &Value, property: &Property) -> Option<Typed<'static, Box<dyn Encode>>> {
        let (measure, primitive) = property
            .measure
            .and_then(|measure| self.schema.value_type(measure))
            .unwrap_or_default();
        let or = |suits: bool, plain| if suits { measure } else { plain };
        let real = |number: f64| {
            let is_length = property.unit.is_none()
                && names::unit_type(measure).is_some_and(|unit| unit == "LENGTHUNIT");
            let in_range = (number > 0.0 || !measure.contains("Positive"))
                && (number >= 0.0 || !measure.contains("NonNegative"));
            let name = or(
                primitive == "REAL" && in_range,
                if is_length { LENGTH } else { "IfcReal" },
            );
            Typed(
                name,
                Box::new(if property.unit.is_none() {
                    self.measure(number, name)
                } else {
                    number
                }) as Box<dyn Encode>,
            )
        };
        let counts = ["INTEGER", "NUMBER"].contains(&primitive);
        Some(match value {
            Value::Null => return None,
            Value::Boolean(truth) => {
                Typed(or(primitive == "LOGICAL", "IfcBoolean"), Box::new(*truth))
            }
            Value::Integer(number) if primitive == "REAL" => real(*number as f64),
            Value::Integer(number) => Typed(or(counts, "IfcInteger"), Box::new(*number)),
            Value::Real(number) if counts && number.fract() == 0.0 && number.abs() < MAX_COUNT => {
                Typed(measure, Box::new(*number as i64))
            }
            Value::Real(number) => real(Some(*number).filter(|number| number.is_finite())?),
            other => {
                let text = other.to_string();
                Typed(
                    if label(&text) == text {
                        or(primitive == "STRING", "IfcLabel")
                    } else {
                        "IfcText"
                    },
                    Box::new(text),
                )
            }
        })
    }

    fn named_unit(&mut self, name: &str) -> Id {
        self.once(&format!("unit {name}"), |out| match name {
            "°C" => add!(out, "IfcSIUnit",
                Dimensions: Derived,
                UnitType: Enumeration("THERMODYNAMICTEMPERATUREUNIT"),
                Name: Enumeration("DEGREE_CELSIUS")),
            _ => add!(out, "IfcContextDependentUnit",
                Dimensions: out.dimensions(0),
                UnitType: Enumeration("USERDEFINED"),
                Name: label(name)),
        })
    }
}

/// The sets under the names that they have in the file, where no two may have one name.
fn named_sets(details: &Details) -> Vec<(&str, Vec<&Property>)> {
    let mut sets: Vec<(&str, Vec<&Property>)> = Vec::new();
    let mut indices = BTreeMap::new();
    for (set, properties) in details.property_sets() {
        let name = if set.is_empty() {
            UNNAMED_SET
        } else {
            label(set)
        };
        let index = *indices.entry(name).or_insert(sets.len());
        if index == sets.len() {
            sets.push((name, Vec::new()));
        }
        sets[index].1.extend(properties);
    }
    sets
}
