//! Changes to the instances of a file of ours, which has one on each line.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::Draft;
use crate::entity::{Entities, Entity};
use crate::rules::{sets::ownerships, word_of};
use crate::step::{Encode, Spelled, Typed};
use crate::write::file::Attributes;

/// The line after the last instance.
const END_OF_DATA: &str = "ENDSEC;\nEND-ISO";

/// The number of an instance, old or new.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Number(pub(super) u64);

impl Encode for Number {
    fn encode(&self, out: &mut String) {
        out.push_str(&format!("#{}", self.0));
    }
}

/// An instance with its parameters as they are spelled.
struct Instance {
    class: String,
    parameters: Vec<String>,
}

impl Instance {
    fn of(entity: Entity<'_>) -> Self {
        Self {
            class: entity.name().to_owned(),
            parameters: entity
                .parameters()
                .map(|each| each.raw().to_owned())
                .collect(),
        }
    }

    fn write(&self, number: u64, out: &mut String) {
        let class = self.class.to_ascii_uppercase();
        out.push_str(&format!(
            "#{number}={class}({});\n",
            self.parameters.join(",")
        ));
    }
}

pub(super) struct Edits<'a, 'd> {
    entities: &'a Entities<'a>,
    pub(super) draft: &'d mut Draft,
    changed: FxHashMap<u64, Instance>,
    added: Vec<(u64, Instance)>,
    /// The sets of each object, which few files need.
    sets: OnceCell<FxHashMap<u64, Vec<Entity<'a>>>>,
}

fn spell(value: &dyn Encode) -> String {
    let mut text = String::new();
    value.encode(&mut text);
    text
}

impl<'a, 'd> Edits<'a, 'd> {
    pub(super) fn new(entities: &'a Entities<'a>, draft: &'d mut Draft) -> Self {
        Self {
            entities,
            draft,
            changed: FxHashMap::default(),
            added: Vec::new(),
            sets: OnceCell::new(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.changed.is_empty() && self.added.is_empty()
    }

    fn instance(&mut self, entity: Entity<'a>) -> &mut Instance {
        self.changed
            .entry(entity.id())
            .or_insert_with(|| Instance::of(entity))
    }

    fn parameter(&mut self, entity: Entity<'a>, attribute: &str) -> Option<&mut String> {
        self.instance(entity)
            .parameters
            .get_mut(entity.class.position(attribute)?)
    }

    pub(super) fn set(&mut self, entity: Entity<'a>, attribute: &str, value: impl Encode) {
        if let Some(parameter) = self.parameter(entity, attribute) {
            *parameter = spell(&value);
        }
    }

    pub(super) fn unset(&mut self, entity: Entity<'a>, attribute: &str) {
        self.set(entity, attribute, None::<bool>);
    }

    /// Adds to a list, which may be unset.
    pub(super) fn append(&mut self, entity: Entity<'a>, attribute: &str, member: Number) {
        if let Some(list) = self.parameter(entity, attribute) {
            let member = spell(&member);
            *list = match list.strip_suffix(')') {
                Some(open) => format!("{open},{member})"),
                None => format!("({member})"),
            };
        }
    }

    /// Gives the entity another class with the same attributes.
    pub(super) fn set_class(&mut self, entity: Entity<'a>, class: &str) {
        class.clone_into(&mut self.instance(entity).class);
    }

    /// Leaves a list with those members that are not `gone`.
    pub(super) fn remove_from(&mut self, entity: Entity<'a>, attribute: &str, gone: &[Entity<'a>]) {
        let mut members = entity.peek_all(attribute);
        members.retain(|member| gone.iter().all(|other| other.id() != member.id()));
        self.set(entity, attribute, numbers(&members));
    }

    pub(super) fn add(&mut self, class: &str, attributes: &Attributes<'_>) -> Number {
        let mut parameters = Vec::new();
        for attribute in self
            .draft
            .schema
            .class(class)
            .unwrap_or_default()
            .attributes
        {
            let given = attributes.iter().find(|(name, _)| *name == attribute.name);
            parameters.push(given.map_or("$".to_owned(), |(_, value)| spell(*value)));
        }
        self.push(Instance {
            class: class.to_owned(),
            parameters,
        })
    }

    fn push(&mut self, instance: Instance) -> Number {
        self.draft.last_number += 1;
        self.added.push((self.draft.last_number, instance));
        Number(self.draft.last_number)
    }

    /// Adds a copy of the entity with one attribute changed.
    pub(super) fn add_copy(&mut self, entity: Entity<'a>, attribute: &str, value: Number) {
        let mut copy = Instance::of(entity);
        if let Some(position) = entity.class.position(attribute) {
            copy.parameters[position] = spell(&value);
        }
        self.push(copy);
    }

    /// Adds an instance with a GlobalId, which follows from that of `seed`.
    pub(super) fn add_rooted(
        &mut self,
        class: &str,
        seed: Entity<'a>,
        attributes: &Attributes<'_>,
    ) -> Number {
        let guid = self
            .draft
            .guids
            .make(&format!("{}/mended/{class}", word_of(seed, "GlobalId")));
        self.add(
            class,
            &[attributes, &[("GlobalId", &guid as &dyn Encode)]].concat(),
        )
    }

    /// Gives a new set to objects and types.
    pub(super) fn assign(&mut self, set: Number, owners: &[Entity<'a>]) {
        let mut objects = Vec::new();
        for &owner in owners {
            if owner.is("IfcTypeObject") {
                self.append(owner, "HasPropertySets", set);
            } else {
                objects.push(owner);
            }
        }
        if let Some(&first) = objects.first() {
            self.add_rooted(
                "IfcRelDefinesByProperties",
                first,
                &[
                    ("RelatedObjects", &numbers(&objects)),
                    ("RelatingPropertyDefinition", &set),
                ],
            );
        }
    }

    /// Gives the object these labels in one of our own sets, unless that has the first of them.
    pub(super) fn keep_labels(
        &mut self,
        object: Entity<'a>,
        set_name: &str,
        labels: &[(&str, &str)],
    ) {
        let is_wanted =
            |set: &&Entity<'a>| set.is("IfcPropertySet") && word_of(**set, "Name") == set_name;
        let set = self
            .sets()
            .get(&object.id())
            .and_then(|sets| sets.iter().find(is_wanted))
            .copied();
        let present = set.map_or(Vec::new(), |set| set.peek_all("HasProperties"));
        if present
            .iter()
            .any(|each| word_of(*each, "Name") == labels[0].0)
        {
            return;
        }

        let mut members = Vec::new();
        for (name, text) in labels {
            members.push(self.add(
                "IfcPropertySingleValue",
                &[("Name", name), ("NominalValue", &Typed("IfcLabel", text))],
            ));
        }
        if let Some(set) = set {
            for member in members {
                self.append(set, "HasProperties", member);
            }
        } else {
            let set = self.add_rooted(
                "IfcPropertySet",
                object,
                &[("Name", &set_name), ("HasProperties", &members)],
            );
            self.assign(set, &[object]);
        }
    }

    fn sets(&self) -> &FxHashMap<u64, Vec<Entity<'a>>> {
        self.sets.get_or_init(|| {
            let mut sets: FxHashMap<u64, Vec<Entity<'a>>> = FxHashMap::default();
            for [set, owner] in ownerships(self.entities) {
                sets.entry(owner.id()).or_default().push(set);
            }
            sets
        })
    }

    /// The text that was indexed, with the changes.
    pub(super) fn apply(self, text: &str) -> String {
        let (data, end) = text.split_at(text.rfind(END_OF_DATA).unwrap_or(text.len()));
        let mut out = String::with_capacity(text.len());
        for line in data.split_inclusive('\n') {
            let number = line
                .strip_prefix('#')
                .and_then(|rest| rest.split_once('=')?.0.parse().ok());
            match number.and_then(|number| self.changed.get_key_value(&number)) {
                Some((number, instance)) => instance.write(*number, &mut out),
                None => out.push_str(line),
            }
        }
        for (number, instance) in &self.added {
            instance.write(*number, &mut out);
        }
        out + end
    }
}

pub(super) fn numbers(entities: &[Entity<'_>]) -> Vec<Number> {
    entities.iter().map(|entity| Number(entity.id())).collect()
}

/// An attribute's value as it is spelled, for another instance.
pub(super) fn spelled(entity: Entity<'_>, attribute: &str) -> Spelled {
    Spelled(entity.peek(attribute).raw().to_owned())
}
