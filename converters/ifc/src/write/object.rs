//! Objects with their names and property sets.

use chainage_model::{Code, Details, Property, PropertyKind, Report, Value};

use super::file::{Attributes, File, add};
use crate::names::{self, ATTRIBUTES, LENGTH, OWN};
use crate::step::{Derived, Encode, Enumeration, Id, Typed};

const SHORTENED: Code = Code::warning("name-shortened");

/// The set for properties that have none, as plain GIS attributes do.
const UNNAMED_SET: &str = "Attributes";
/// The most characters in a label or an identifier.
const MAX_LABEL: usize = 255;

/// An object that has been written.
pub(super) struct Object {
    pub(super) id: Id,
    /// It also seeds the GlobalIds of the object's parts.
    pub(super) guid: String,
}

/// One of our own values.
pub(super) fn own(name: &str, value: impl Into<Value>) -> Property {
    Property::new(OWN, name, value)
}

pub(super) fn own_length(name: &str, metres: f64) -> Property {
    own(name, metres).measuring(LENGTH)
}

/// Marks an object that is there only because IFC's rules ask for it.
pub(super) fn filler() -> Property {
    own("Filler", true)
}

/// The text of an IFC attribute that the model keeps as a property.
pub(super) fn kept_attribute(details: &Details, name: &str) -> Option<String> {
    details
        .property(ATTRIBUTES, name)
        .map(|value| label(&value.to_string()).to_owned())
}

pub(super) fn label(text: &str) -> &str {
    text.char_indices()
        .nth(MAX_LABEL)
        .map_or(text, |(end, _)| &text[..end])
}

impl File<'_> {
    /// Writes an object of `class` with its details and `extra` properties. `key` makes a GlobalId
    /// if it has none.
    pub(super) fn object(
        &mut self,
        class: &str,
        key: &str,
        (details, extra): (&Details, &[Property]),
        attributes: &Attributes<'_>,
        report: &mut Report,
    ) -> Object {
        let adopted = details.id.as_deref().and_then(|id| self.guids.adopt(id));
        let guid = adopted.unwrap_or_else(|| {
            self.guids
                .make(&format!("{key}/{}", details.id.as_deref().unwrap_or("")))
        });
        let mut all = Details::default();
        all.properties.extend(
            details
                .properties
                .iter()
                .filter(|p| p.set != ATTRIBUTES)
                .chain(extra)
                .cloned(),
        );
        all.properties.extend(
            details
                .id
                .as_deref()
                .filter(|id| *id != guid)
                .map(|id| own("SourceId", id)),
        );
        let name = details.name.as_deref().map(label);
        if name != details.name.as_deref() {
            report.add(SHORTENED.entry(format!(
                "a name is cut to {MAX_LABEL} characters; the whole of it is in {OWN}.Name"
            )));
            all.properties.push(own("Name", details.name.clone()));
        }
        let sets = self.property_sets(&guid, &all);

        let is_type = self.class(class).is("IfcTypeObject");
        let object_type = kept_attribute(details, "ObjectType");
        let type_sets = Some(&sets).filter(|sets| !sets.is_empty());
        let mut named: Vec<(&str, &dyn Encode)> = attributes.to_vec();
        named.extend([
            ("GlobalId", &guid as &dyn Encode),
            ("Name", &name),
            ("Description", &details.description),
        ]);
        named.push(if is_type {
            ("HasPropertySets", &type_sets)
        } else {
            ("ObjectType", &object_type)
        });
        let id = self.add(class, &named);
        for set in sets.iter().filter(|_| !is_type).enumerate() {
            let key = format!("{guid}/{}", set.0);
            self.relate(
                "IfcRelDefinesByProperties",
                &key,
                ("RelatingPropertyDefinition", *set.1),
                ("RelatedObjects", &[id]),
            );
        }
        Object { id, guid }
    }

    fn property_sets(&mut self, owner: &str, details: &Details) -> Vec<Id> {
        let mut sets = Vec::new();
        for (set, properties) in details.property_sets() {
            let set = if set.is_empty() {
                UNNAMED_SET
            } else {
                label(set)
            };
            let mut plain = Vec::new();
            let mut quantities = Vec::new();
            let mut taken = rustc_hash::FxHashSet::default();
            for property in properties {
                // Names must be unique within a set.
                let numbered = format!("{:.240} ({})", property.name, taken.len() + 1);
                let name = if taken.insert(label(&property.name).to_owned()) {
                    label(&property.name)
                } else {
                    &numbered
                };
                taken.insert(name.to_owned());
                match self.quantity(name, property) {
                    Some(quantity) => quantities.push(quantity),
                    None => plain.push(self.property(name, property)),
                }
            }
            for (class, attribute, members) in [
                ("IfcPropertySet", "HasProperties", plain),
                ("IfcElementQuantity", "Quantities", quantities),
            ] {
                if !members.is_empty() {
                    let guid = self.guids.make(&format!("{owner}/{class}/{set}"));
                    sets.push(self.add(
                        class,
                        &[("GlobalId", &guid), ("Name", &set), (attribute, &members)],
                    ));
                }
            }
        }
        sets
    }

    fn quantity(&mut self, name: &str, property: &Property) -> Option<Id> {
        let number = property
            .value
            .as_number()
            .filter(|n| property.kind == PropertyKind::Quantity && *n >= 0.0)?;
        let (kind, value): (&str, Box<dyn Encode>) = match property.measure.unwrap_or_default() {
            LENGTH => ("Length", Box::new(self.length(number))),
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
                Box::new(if is_length {
                    self.length(number)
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
            Value::Real(number) if counts && number.fract() == 0.0 && number.abs() < 1e15 => {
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
