//! Instances with their classes, so that attributes can be asked for by name in every dialect.

use std::borrow::Cow;
use std::fmt;

use chainage_core::{Error, Result};
use chainage_model::Report;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::schema::{Class, classes_of};
use crate::step::{File, Parameter, Record};

/// Enough to make a thread's job worth its start.
const RELATIONS_PER_JOB: usize = 1000;

/// An indexed IFC file.
pub(crate) struct Entities<'a> {
    file: File<'a>,
    classes: Vec<Class>,
    /// The indices of each class's records.
    members: Vec<Vec<u32>>,
    /// Whether the file is China Railway BIM.
    pub(crate) is_crbim: bool,
}

impl<'a> Entities<'a> {
    pub(crate) fn index(text: &'a str, report: &mut Report) -> Result<Self> {
        let file = File::index(text, report)?;
        let is_crbim = crate::schema::is_crbim(&file);
        let classes = classes_of(&file, is_crbim);
        let mut members = vec![Vec::new(); classes.len()];
        for (index, record) in file.records.iter().enumerate() {
            members[record.kind as usize].push(index as u32);
        }
        Ok(Self {
            file,
            classes,
            members,
            is_crbim,
        })
    }

    /// The schema that the header names.
    pub(crate) fn stated_schema(&self) -> Option<&str> {
        self.file.schema.as_deref()
    }

    /// Every instance of `class` or of a subtype, in order of number.
    pub(crate) fn all(&'a self, class: &str) -> impl Iterator<Item = Entity<'a>> + use<'a> {
        let kinds = self
            .classes
            .iter()
            .zip(&self.members)
            .filter(|(known, _)| known.is(class));
        let mut indices: Vec<u32> = kinds.flat_map(|(_, members)| members).copied().collect();
        indices.sort();
        indices
            .into_iter()
            .map(|index| self.entity(&self.file.records[index as usize]))
    }

    /// Each class that the file has, with its instances.
    pub(crate) fn by_class(
        &'a self,
    ) -> impl Iterator<Item = (&'a Class, impl ExactSizeIterator<Item = Entity<'a>>)> {
        let instances = |members: &'a Vec<u32>| {
            members
                .iter()
                .map(|index| self.entity(&self.file.records[*index as usize]))
        };
        self.classes.iter().zip(self.members.iter().map(instances))
    }

    pub(crate) fn by_id(&'a self, id: u64) -> Option<Entity<'a>> {
        self.file.record(id).map(|record| self.entity(record))
    }

    fn entity(&'a self, record: &'a Record<'a>) -> Entity<'a> {
        Entity {
            entities: self,
            record,
            class: &self.classes[record.kind as usize],
        }
    }

    /// What the instances of `relation` lead to, from the entities in attribute `from` to those in
    /// `to`.
    pub(crate) fn links(&'a self, relation: &str, from: &str, to: &str) -> Links {
        let mut links: FxHashMap<u64, Vec<u64>> = FxHashMap::default();
        let relations: Vec<Entity<'a>> = self.all(relation).collect();
        let ends = |each: &Entity<'a>| [from, to].map(|name| each.get(name).untyped());
        for ends in relations
            .par_iter()
            .with_min_len(RELATIONS_PER_JOB)
            .map(ends)
            .collect::<Vec<_>>()
        {
            let [sources, targets] = ends.map(|end| end.items().filter_map(Parameter::reference));
            let targets: Vec<u64> = targets.collect();
            for source in sources {
                links.entry(source).or_default().extend(&targets);
            }
        }
        Links(links)
    }
}

/// One direction of a kind of relation.
pub(crate) struct Links(FxHashMap<u64, Vec<u64>>);

impl Links {
    /// The entities that `source` leads to, in the file's order.
    pub(crate) fn of<'a>(&self, source: Entity<'a>) -> impl Iterator<Item = Result<Entity<'a>>> {
        self.0
            .get(&source.id())
            .into_iter()
            .flatten()
            .map(move |id| source.follow(*id))
    }
}

/// One instance.
#[derive(Clone, Copy)]
pub(crate) struct Entity<'a> {
    entities: &'a Entities<'a>,
    record: &'a Record<'a>,
    pub(crate) class: &'a Class,
}

impl<'a> Entity<'a> {
    pub(crate) fn id(self) -> u64 {
        self.record.id
    }

    pub(crate) fn name(self) -> &'a str {
        &self.class.name
    }

    pub(crate) fn is(self, class: &str) -> bool {
        self.class.is(class)
    }

    pub(crate) fn error(self, cause: impl ToString) -> Error {
        Error::invalid(cause.to_string()).at(self)
    }

    /// The error for an entity of a class that cannot serve as `role`.
    pub(crate) fn unsupported(self, role: &str) -> Error {
        Error::unsupported(format!("{} is not supported as {role}", self.name())).at(self)
    }

    /// Fails if there are too many parameters, as after a decimal comma. All that follow it would
    /// be misread.
    pub(crate) fn check_length(self) -> Result<()> {
        if self.record.parameters.items().count() > self.class.attributes.len() {
            Err(self.error("it has too many parameters; a number may have a decimal comma"))
        } else {
            Ok(())
        }
    }

    /// The attribute's value. It is unset where this dialect has no such attribute.
    pub(crate) fn get(self, attribute: &str) -> Parameter<'a> {
        let position = self.class.position(attribute);
        position
            .and_then(|index| self.record.parameters.items().nth(index))
            .unwrap_or(Parameter::UNSET)
    }

    pub(crate) fn is_crbim(self) -> bool {
        self.entities.is_crbim
    }

    /// Every attribute with its value.
    pub(crate) fn attributes(
        self,
    ) -> impl Iterator<Item = (&'a crate::schema::Attribute, Parameter<'a>)> {
        self.class
            .attributes
            .iter()
            .zip(self.record.parameters.items())
    }

    pub(crate) fn text(self, attribute: &str) -> Option<Cow<'a, str>> {
        self.get(attribute)
            .text()
            .filter(|text| !text.trim().is_empty())
    }

    /// An enumeration's value, or an empty text.
    pub(crate) fn word(self, attribute: &str) -> Cow<'a, str> {
        self.get(attribute).enumeration().unwrap_or_default()
    }

    pub(crate) fn optional_number(self, attribute: &str) -> Result<Option<f64>> {
        let value = self.get(attribute);
        value
            .is_set()
            .then(|| self.parse(value, attribute))
            .transpose()
    }

    pub(crate) fn number(self, attribute: &str) -> Result<f64> {
        self.parse(self.get(attribute), attribute)
    }

    /// The numbers of a list attribute.
    pub(crate) fn numbers(self, attribute: &str) -> Result<Vec<f64>> {
        self.get(attribute)
            .items()
            .map(|item| self.parse(item, attribute))
            .collect()
    }

    /// `value` as a number, where it is or is part of `attribute`.
    pub(crate) fn parse(self, value: Parameter<'_>, attribute: &str) -> Result<f64> {
        value
            .number()
            .ok_or_else(|| self.wrong(value, attribute, "a number"))
    }

    pub(crate) fn optional(self, attribute: &str) -> Result<Option<Self>> {
        let value = self.get(attribute);
        value
            .is_set()
            .then(|| self.resolve(value, attribute))
            .transpose()
    }

    pub(crate) fn entity(self, attribute: &str) -> Result<Self> {
        self.resolve(self.get(attribute), attribute)
    }

    pub(crate) fn list(self, attribute: &'static str) -> impl Iterator<Item = Result<Self>> {
        self.get(attribute)
            .items()
            .map(move |item| self.resolve(item, attribute))
    }

    /// The entity that `value` refers to, where it is or is part of `attribute`.
    pub(crate) fn resolve(self, value: Parameter<'_>, attribute: &str) -> Result<Self> {
        self.follow(
            value
                .reference()
                .ok_or_else(|| self.wrong(value, attribute, "a reference"))?,
        )
    }

    fn follow(self, id: u64) -> Result<Self> {
        self.entities
            .by_id(id)
            .ok_or_else(|| self.error(format!("it needs #{id}, which is not in the file")))
    }

    fn wrong(self, value: Parameter<'_>, attribute: &str, wanted: &str) -> Error {
        self.error(if value.is_set() {
            format!(
                "{attribute} holds {:.40} where {wanted} belongs",
                value.raw()
            )
        } else {
            format!("{attribute} is missing")
        })
    }
}

impl fmt::Display for Entity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{} {}", self.id(), self.name())
    }
}
