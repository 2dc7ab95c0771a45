//! Objects of any class, with the attributes that the schema asks of it.

use chainage_mappings::BuiltIn;
use chainage_model::{Aspect, Class, Classification, Code, Details, Property, Report, Value};

use super::file::{Attributes, File};
use super::object::{Object, label, own};
use crate::names::{ATTRIBUTES, MODELLED};
use crate::schema::{self, Attribute, Schema};
use crate::step::{Encode, Enumeration};

pub(super) const CLASS_MAPPED: Code =
    Code::note("class-mapped").explaining(&[Aspect::Class, Aspect::Classifications, Aspect::Role]);
const CLASS_REPLACED: Code = Code::loss("class-replaced").explaining(&[Aspect::Role]);

/// The enumerations for which another attribute names a user's own value.
const HAVE_USERS_OWN: [&str; 2] = ["IfcDoorTypeOperationEnum", "IfcWindowTypePartitioningEnum"];

/// The class that an object is written as.
pub(super) struct Choice {
    pub(super) name: String,
    pub(super) predefined_type: Option<String>,
    /// Our own values that restore the source's class.
    pub(super) extra: Vec<Property>,
}

impl Choice {
    /// The class as it is.
    pub(super) fn of(class: &Class) -> Self {
        Self {
            name: class.name.clone(),
            predefined_type: class.predefined_type.clone(),
            extra: Vec::new(),
        }
    }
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
            if table != BuiltIn::TUNNEL
                && let Some(system) = table.mapping().system()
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
            let read_back = Class::new(&found.name, found.predefined_type.as_deref().or(inherited));
            let entry = CLASS_MAPPED.entry(format!("it is written as {}", found.name));
            report.add(entry.about(&source.name).becoming(read_back.to_string()));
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
            extra,
        } = choice;
        let class = self.class(&name).clone();
        let express = |value: f64, measure: &str| self.measure(value, measure);
        let mut filled = Filled {
            schema: self.schema,
            class: &class,
            values: Vec::new(),
            extra,
        };
        filled.add_kept(details, &express);
        if let Some(word) = predefined_type {
            filled.add_predefined_type(&word, details);
        }
        filled.add_required(details);

        let Filled { values, extra, .. } = filled;
        let mut named = attributes.to_vec();
        named.extend(values.iter().map(|(name, value)| (*name, &**value)));
        self.object(&name, key, (details, &extra), &named, report)
    }
}

/// From a value of a measure in SI units to the file's unit.
type Express<'a> = &'a dyn Fn(f64, &str) -> f64;

/// The attributes of one object, as they are filled in.
struct Filled<'a> {
    schema: Schema,
    class: &'a schema::Class,
    values: Vec<(&'static str, Box<dyn Encode>)>,
    /// What no attribute can hold, and so becomes a property.
    extra: Vec<Property>,
}

impl Filled<'_> {
    fn attribute(&self, name: &str) -> Option<Attribute> {
        Some(self.class.attributes[self.class.position(name)?])
    }

    fn set(&mut self, name: &'static str, value: impl Encode + 'static) {
        self.values.push((name, Box::new(value)));
    }

    /// Adds the attributes that the model keeps as properties.
    fn add_kept(&mut self, details: &Details, express: Express<'_>) {
        let is_type = self.class.is("IfcTypeObject");
        for property in &details.properties {
            if property.set != ATTRIBUTES || (property.name == "ObjectType" && !is_type) {
                continue;
            }
            if let Some(Attribute {
                name,
                kind: Some(kind),
                ..
            }) = self.attribute(&property.name)
                && !MODELLED.contains(&name)
                && let Some(value) = encode(self.schema, kind, &property.value, express)
            {
                self.values.push((name, value));
            } else {
                self.extra.push(property.clone());
            }
        }
    }

    /// A type that the enumeration lacks is a user's own, and its name stands in another attribute.
    fn add_predefined_type(&mut self, word: &str, details: &Details) {
        let choices = self
            .attribute("PredefinedType")
            .and_then(|attribute| attribute.kind);
        let listed = choices.and_then(|choices| {
            self.schema
                .values(choices)
                .find(|known| known.eq_ignore_ascii_case(word))
        });
        let holder = if self.class.is("IfcTypeObject") {
            "ElementType"
        } else {
            "ObjectType"
        };
        let is_users_own = listed.is_none_or(|word| word == "USERDEFINED");
        if is_users_own
            && details.property(ATTRIBUTES, holder).is_none()
            && self.attribute(holder).is_some()
        {
            let text = match &details.name {
                Some(name) if listed.is_some() => name,
                _ => word,
            };
            self.set(holder, label(text).to_owned());
        }
        if listed.is_none() {
            self.extra.push(own("Class", self.class.name.as_str()));
            self.extra.push(own("PredefinedType", word));
        }
        if choices.is_some() {
            self.set(
                "PredefinedType",
                Enumeration(listed.unwrap_or("USERDEFINED")),
            );
        }
    }

    /// Adds what the schema asks for. An earlier value of the same attribute wins.
    fn add_required(&mut self, details: &Details) {
        for attribute in &self.class.attributes {
            if let Some(kind) = attribute.kind
                && kind.ends_with("Enum")
                && !attribute.optional
            {
                let word = self
                    .schema
                    .values(kind)
                    .max_by_key(|word| *word == "NOTDEFINED");
                self.set(attribute.name, Enumeration(word.unwrap_or_default()));
            }
        }
        let needs_name =
            self.class.is("IfcTypeObject") || self.class.name == "IfcBuildingElementProxy";
        if needs_name && details.name.is_none() {
            let name = details
                .id
                .as_deref()
                .unwrap_or(self.class.name.trim_start_matches("Ifc"));
            self.set("Name", label(name).to_owned());
        }
    }
}

/// The value as an attribute of the type `kind`, if it suits that.
fn encode(
    schema: Schema,
    kind: &str,
    value: &Value,
    express: Express<'_>,
) -> Option<Box<dyn Encode>> {
    let Some((_, primitive)) = schema.value_type(kind) else {
        let word = schema.values(kind).find(|word| {
            !word.is_empty()
                && (*word != "USERDEFINED" || HAVE_USERS_OWN.contains(&kind))
                && *word == value.to_string()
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
            Box::new(express(number, kind))
        }
        _ => return None,
    })
}
