//! Objects of any class, with the attributes that the schema asks of it.

use chainage_mappings::BuiltIn;
use chainage_model::{Class, Classification, Code, Details, Property, Report, Value};

use super::file::{Attributes, File};
use super::object::{Object, label, own};
use crate::names::{ATTRIBUTES, MODELLED, unit_type};
use crate::schema::{Attribute, Schema};
use crate::step::{Encode, Enumeration};

const CLASS_MAPPED: Code = Code::note("class-mapped");
const CLASS_REPLACED: Code = Code::loss("class-replaced");

/// The class that an object is written as.
pub(super) struct Choice {
    pub(super) name: String,
    pub(super) predefined_type: Option<String>,
    /// Our own values that restore the source's class.
    pub(super) extra: Vec<Property>,
}

impl File<'_> {
    /// Whether an object can be of this class, and needs no attribute that the model lacks.
    pub(super) fn can_write(&mut self, name: &str, supertype: &str) -> bool {
        let class = self.class(name);
        let is_known = |attribute: &Attribute| {
            attribute.optional
                || attribute.name == "GlobalId"
                || attribute.kind.is_some_and(|kind| kind.ends_with("Enum"))
        };
        // These need relations that the model lacks.
        let is_tied = ["IfcAlignment", "IfcStructural"]
            .iter()
            .any(|start| class.name.starts_with(start));
        class.is(supertype)
            && !class.is_abstract
            && class.attributes.iter().all(is_known)
            && !is_tied
    }

    /// Whether the schema has the class with its type.
    fn has(&mut self, class: &Class) -> bool {
        let schema = self.schema;
        let known = self.class(&class.name);
        let choices = known
            .attributes
            .iter()
            .find(|attribute| attribute.name == "PredefinedType")
            .and_then(|attribute| attribute.kind);
        let is_listed = |kind: &String| {
            choices.is_some_and(|choices| {
                schema
                    .values(choices)
                    .any(|known| known.eq_ignore_ascii_case(kind))
            })
        };
        !known.lineage.is_empty()
            && !known.is_abstract
            && class.predefined_type.iter().all(is_listed)
    }

    /// The class under the name that the schema has for it. One of another vocabulary keeps its own
    /// as a classification.
    pub(super) fn nearest(
        &mut self,
        source: &Class,
        inherited: Option<&str>,
        report: &mut Report,
    ) -> Class {
        let mut class = source.clone();
        for table in [
            BuiltIn::OLDER,
            BuiltIn::TUNNEL,
            BuiltIn::DRAFT,
            BuiltIn::CRBIM,
        ] {
            let is_foreign = table == BuiltIn::CRBIM && !self.class(&class.name).lineage.is_empty();
            if class.name.is_empty() || self.has(&class) || is_foreign {
                break;
            }
            let kind = class.predefined_type.as_deref().or(inherited);
            let Some(found) = table.mapping().translate(&class.name, kind) else {
                continue;
            };
            if let Some(system) = table
                .mapping()
                .system()
                .filter(|_| table != BuiltIn::TUNNEL)
            {
                class.classifications.push(Classification::new(
                    system,
                    &Class::new(
                        &source.name,
                        source.predefined_type.as_deref().or(inherited),
                    )
                    .to_string(),
                ));
            }
            report.add(
                CLASS_MAPPED
                    .entry(format!("it is written as {}", found.name))
                    .about(&class.name),
            );
            class.name = found.name;
            class.predefined_type = found.predefined_type;
        }
        class
    }

    /// The class itself if the schema has it as a `supertype`, and otherwise `fallback`.
    pub(super) fn choose(
        &mut self,
        class: &Class,
        supertype: &str,
        fallback: &str,
        report: &mut Report,
    ) -> Choice {
        let mut choice = Choice {
            name: fallback.to_owned(),
            predefined_type: class.predefined_type.clone(),
            extra: Vec::new(),
        };
        if self.can_write(&class.name, supertype) {
            choice.name.clone_from(&self.class(&class.name).name);
        } else if !class.name.is_empty() {
            report.add(
                CLASS_REPLACED
                    .entry(format!(
                        "it is written as {fallback}, with its own class as a property"
                    ))
                    .about(&class.name),
            );
            choice.extra.push(own("Class", class.name.as_str()));
            choice.extra.extend(
                choice
                    .predefined_type
                    .take()
                    .map(|name| own("PredefinedType", name)),
            );
        }
        choice
    }

    /// Writes an object. Properties of the set for attributes become attributes where its class has
    /// them.
    pub(super) fn classed(
        &mut self,
        choice: Choice,
        key: &str,
        details: &Details,
        attributes: &Attributes<'_>,
        report: &mut Report,
    ) -> Object {
        let Choice {
            name,
            predefined_type,
            mut extra,
        } = choice;
        let schema = self.schema;
        let unit = self.unit;
        let known = self.class(&name).attributes.clone();
        let is_type = self.class(&name).is("IfcTypeObject");
        let mut values: Vec<(&str, Box<dyn Encode>)> = Vec::new();
        for property in details.properties.iter().filter(|property| {
            property.set == ATTRIBUTES && (is_type || property.name != "ObjectType")
        }) {
            let attribute = known.iter().find(|attribute| {
                attribute.name == property.name && !MODELLED.contains(&attribute.name)
            });
            match attribute.and_then(|attribute| {
                Some((
                    attribute.name,
                    encode(schema, attribute.kind?, &property.value, unit)?,
                ))
            }) {
                Some(value) => values.push(value),
                None => extra.push(property.clone()),
            }
        }
        // A type that the enumeration lacks is a user's own, and its name stands in another
        // attribute.
        let holder = if is_type { "ElementType" } else { "ObjectType" };
        let choices = known
            .iter()
            .find(|attribute| attribute.name == "PredefinedType")
            .and_then(|attribute| attribute.kind);
        let stated = details.property(ATTRIBUTES, holder).map(Value::to_string);
        if let Some(word) = predefined_type {
            let listed = choices.and_then(|choices| {
                schema
                    .values(choices)
                    .find(|known| known.eq_ignore_ascii_case(&word))
            });
            if listed.is_none_or(|word| word == "USERDEFINED")
                && stated.is_none()
                && known.iter().any(|attribute| attribute.name == holder)
            {
                let text = details
                    .name
                    .as_deref()
                    .filter(|_| listed.is_some())
                    .unwrap_or(&word);
                values.push((holder, Box::new(label(text).to_owned())));
            }
            if listed.is_none() {
                extra.extend([own("Class", name.as_str()), own("PredefinedType", word)]);
            }
            values.extend(choices.map(|_| {
                (
                    "PredefinedType",
                    Box::new(Enumeration(listed.unwrap_or("USERDEFINED"))) as _,
                )
            }));
        }
        for attribute in known.iter().filter(|attribute| {
            !attribute.optional && attribute.kind.is_some_and(|kind| kind.ends_with("Enum"))
        }) {
            let word = schema
                .values(attribute.kind.unwrap_or_default())
                .max_by_key(|word| *word == "NOTDEFINED")
                .unwrap_or_default();
            values.push((attribute.name, Box::new(Enumeration(word))));
        }
        // Several classes must have a name.
        let needs_name = details.name.is_none() && (is_type || name == "IfcBuildingElementProxy");
        values.extend(needs_name.then(|| {
            (
                "Name",
                Box::new(label(details.id.as_deref().unwrap_or(&name[3..])).to_owned()) as _,
            )
        }));
        let named: Vec<(&str, &dyn Encode)> = attributes
            .iter()
            .copied()
            .chain(values.iter().map(|(name, value)| (*name, &**value)))
            .collect();
        self.object(&name, key, (details, &extra), &named, report)
    }
}

/// The value as an attribute of the type `kind`, if it suits that.
fn encode(
    schema: Schema,
    kind: &str,
    value: &Value,
    unit: chainage_model::LengthUnit,
) -> Option<Box<dyn Encode>> {
    let Some((_, primitive)) = schema.value_type(kind) else {
        let word = schema.values(kind).find(|word| {
            !word.is_empty() && *word != "USERDEFINED" && *word == value.to_string()
        })?;
        return Some(Box::new(Enumeration(word)));
    };
    Some(match (primitive, value) {
        ("STRING", Value::Text(text)) if kind == "IfcText" || label(text) == text => {
            Box::new(text.clone())
        }
        ("BOOLEAN" | "LOGICAL", Value::Boolean(truth)) => Box::new(*truth),
        ("INTEGER", Value::Integer(number)) => Box::new(*number),
        ("REAL", _) => {
            let number = value.as_number().filter(|number| {
                *number > 0.0 || !(kind.contains("Positive") || kind.contains("NonNegative"))
            })?;
            Box::new(
                if unit_type(kind).is_some_and(|unit| unit == "LENGTHUNIT") {
                    unit.express(number)
                } else {
                    number
                },
            )
        }
        _ => return None,
    })
}
