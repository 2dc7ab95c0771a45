//! Objects with their ids and names.

use chainage_model::{Code, Details, Property, Report, Value};

use super::file::{Attributes, File};
use crate::names;
use crate::names::{ATTRIBUTES, LENGTH, OWN};
use crate::step::{Encode, Id};

const SHORTENED: Code = Code::warning("name-shortened");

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
        let stated = self.original_guid(details).or(details.id.clone());
        let adopted = stated.and_then(|id| self.guids.adopt(&id));
        let guid = adopted.unwrap_or_else(|| {
            self.guids
                .make(&format!("{key}/{}", details.id.as_deref().unwrap_or("")))
        });

        let copied = self.original_attributes(class, details);
        let are_copied = self.leaves_properties(details);
        let mut extra = extra.to_vec();
        if are_copied {
            // A set that is called like ours for attributes is among the copies.
            extra.retain(|each| {
                each.set != ATTRIBUTES || self.is_original_attribute(details, &each.name)
            });
        }
        let mut all = all_properties(details, are_copied, &extra, &guid, report);
        all.properties.retain(|each| {
            each.set != ATTRIBUTES || copied.iter().all(|(name, _)| *name != each.name)
        });
        let sets = self.property_sets(&guid, details, &all);

        // Of two values for one attribute, the first counts.
        let is_type = self.class(class).is("IfcTypeObject");
        let name = details.name.as_deref().map(label);
        let object_type = kept_attribute(details, "ObjectType");
        let type_sets = Some(&sets).filter(|sets| !sets.is_empty());
        let mut named: Vec<(&str, &dyn Encode)> = attributes.to_vec();
        named.extend(
            copied
                .iter()
                .map(|(name, value)| (*name, value as &dyn Encode)),
        );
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
        let history = self.history.filter(|_| class == "IfcAlignment");
        named.push(("OwnerHistory", &history));
        let id = self.add(class, &named);
        self.bind_object(details, class, id);

        if !is_type {
            for (index, set) in sets.iter().enumerate() {
                self.relate(
                    "IfcRelDefinesByProperties",
                    &format!("{guid}/{index}"),
                    ("RelatingPropertyDefinition", *set),
                    ("RelatedObjects", &[id]),
                );
            }
        }
        Object { id, guid }
    }
}

/// The properties to write, with an id or a name that IFC cannot hold as it is.
fn all_properties(
    details: &Details,
    are_copied: bool,
    extra: &[Property],
    guid: &str,
    report: &mut Report,
) -> Details {
    let mut all = Details::default();
    let in_sets = details.properties.iter().filter(|each| {
        each.set != ATTRIBUTES
            && (!are_copied
                || (each.set == names::STATIONING && extra.iter().any(|more| more.set == each.set)))
    });

    all.properties.extend(in_sets.chain(extra).cloned());
    if let Some(id) = &details.id
        && id != guid
    {
        all.properties.push(own("SourceId", id.as_str()));
    }
    if let Some(name) = &details.name
        && label(name) != name
    {
        let message =
            format!("a name is cut to {MAX_LABEL} characters; the whole of it is in {OWN}.Name");
        report.add(SHORTENED.entry(message));
        all.properties.push(own("Name", name.as_str()));
    }
    all
}
