//! Instances with their classes, so that attributes can be asked for by name in every dialect.

use std::borrow::Cow;
use std::fmt;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use chainage_core::{Error, Result};
use chainage_model::Report;

use crate::schema::{Class, classes_of};
use crate::step::{File, Items, Parameter, Record};

/// The mark of an instance that has been looked at. The bits below it are for its attributes.
const ENTERED: u32 = 1 << 31;

/// An attribute past the last bit cannot be marked, so it always counts as left over.
pub(crate) fn attribute_bit(position: usize) -> u32 {
    if position < 31 { 1 << position } else { 0 }
}

/// An indexed IFC file.
pub(crate) struct Entities<'a> {
    file: File<'a>,
    classes: Vec<Class>,
    /// The indices of each class's records.
    members: Vec<Vec<u32>>,
    /// The ledger: for each record, which of its attributes have been taken.
    marks: Vec<AtomicU32>,
    /// Whether the file is China Railway BIM.
    pub(crate) is_crbim: bool,
}

impl<'a> Entities<'a> {
    pub(crate) fn index(text: &'a str, report: &mut Report) -> Result<Self> {
        let file = File::index(text, report)?;
        let is_crbim = crate::schema::is_crbim(&file);
        let sort_by_class = || {
            let mut members = vec![Vec::new(); file.types.len()];
            for (index, record) in file.records.iter().enumerate() {
                members[record.kind as usize].push(index as u32);
            }
            members
        };
        let describe = || {
            let marks = file.records.iter().map(|_| AtomicU32::new(0)).collect();
            (classes_of(&file, is_crbim), marks)
        };
        let (members, (classes, marks)) = rayon::join(sort_by_class, describe);
        Ok(Self {
            file,
            classes,
            members,
            marks,
            is_crbim,
        })
    }

    /// The schema that the header names.
    pub(crate) fn stated_schema(&self) -> Option<&str> {
        self.file.schema.as_deref()
    }

    /// Fails if the file has no project, product or other object.
    pub(crate) fn require_objects(&'a self) -> Result<()> {
        if self.classes.iter().any(|class| class.is("IfcRoot")) {
            return Ok(());
        }
        let schema = self.stated_schema().unwrap_or("not stated");
        Err(Error::invalid(format!(
            "this STEP file holds no IFC objects; its schema is {schema}"
        )))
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
        indices.into_iter().map(|index| self.at(index as usize))
    }

    /// Each class that the file has, with its instances.
    pub(crate) fn by_class(
        &'a self,
    ) -> impl Iterator<Item = (&'a Class, impl ExactSizeIterator<Item = Entity<'a>>)> {
        let instances =
            |members: &'a Vec<u32>| members.iter().map(|index| self.at(*index as usize));
        self.classes.iter().zip(self.members.iter().map(instances))
    }

    pub(crate) fn by_id(&'a self, id: u64) -> Option<Entity<'a>> {
        self.file.position(id).map(|index| self.at(index))
    }

    pub(crate) fn count(&self) -> usize {
        self.marks.len()
    }

    /// The instance at this index, in order of number.
    pub(crate) fn at(&'a self, index: usize) -> Entity<'a> {
        let record = &self.file.records[index];
        Entity {
            entities: self,
            record,
            index,
            class: &self.classes[record.kind as usize],
        }
    }

    /// The class of each of the file's types. [`Entity::kind`] is an index into these.
    pub(crate) fn classes(&self) -> &[Class] {
        &self.classes
    }

    pub(crate) fn marks(&self) -> Vec<u32> {
        self.marks.iter().map(|mark| mark.load(Relaxed)).collect()
    }

    /// Goes on with the ledger of an earlier reading of the same text.
    pub(crate) fn restore_marks(&mut self, marks: &[u32]) {
        self.marks = marks.iter().copied().map(AtomicU32::new).collect();
    }
}

/// One instance.
#[derive(Clone, Copy)]
pub(crate) struct Entity<'a> {
    entities: &'a Entities<'a>,
    record: &'a Record,
    /// Its place among the file's instances.
    pub(crate) index: usize,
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
        if self.parameters().nth(self.class.attributes.len()).is_some() {
            Err(self.error("it has too many parameters; a number may have a decimal comma"))
        } else {
            Ok(())
        }
    }

    /// The attribute's value, which is thereby taken. It is unset where this dialect has no such
    /// attribute.
    pub(crate) fn get(self, attribute: &str) -> Parameter<'a> {
        let position = self.class.position(attribute);
        self.mark(ENTERED | position.map_or(0, attribute_bit));
        self.parameter(position)
    }

    /// The attribute's value, for a look that takes nothing.
    pub(crate) fn peek(self, attribute: &str) -> Parameter<'a> {
        self.parameter(self.class.position(attribute))
    }

    /// The entities that an attribute refers to, for a look that takes nothing.
    pub(crate) fn peek_all(self, attribute: &str) -> Vec<Self> {
        self.referred_to(self.peek(attribute))
    }

    /// The entities that any attribute refers to, without taking anything.
    pub(crate) fn parts(self) -> Vec<Self> {
        self.referred_to(self.entities.file.parameter_list(self.record))
    }

    /// Adds the number of each entity that any attribute refers to.
    pub(crate) fn add_references(self, ids: &mut Vec<u64>) {
        self.entities
            .file
            .parameter_list(self.record)
            .add_references(ids);
    }

    fn referred_to(self, value: Parameter<'_>) -> Vec<Self> {
        let mut ids = Vec::new();
        value.add_references(&mut ids);
        ids.into_iter()
            .filter_map(|id| self.entities.by_id(id))
            .collect()
    }

    fn parameter(self, position: Option<usize>) -> Parameter<'a> {
        position
            .and_then(|index| self.parameters().nth(index))
            .unwrap_or(Parameter::UNSET)
    }

    pub(crate) fn parameters(self) -> Items<'a> {
        self.entities.file.parameters(self.record)
    }

    pub(crate) fn kind(self) -> usize {
        self.record.kind as usize
    }

    pub(crate) fn marks(self) -> u32 {
        self.entities.marks[self.index].load(Relaxed)
    }

    fn mark(self, bits: u32) {
        if self.marks() & bits != bits {
            self.entities.marks[self.index].fetch_or(bits, Relaxed);
        }
    }

    /// Takes the instance, and none of its attributes.
    pub(crate) fn enter(self) {
        self.mark(ENTERED);
    }

    pub(crate) fn take_at(self, position: usize) {
        self.mark(ENTERED | attribute_bit(position));
    }

    /// Takes it with all that it refers to, because that is rebuilt from something else or has been
    /// reported. Other objects are not taken with it.
    pub(crate) fn take_all(self) {
        let mut open = vec![self];
        while let Some(next) = open.pop() {
            if next.marks() != u32::MAX {
                next.mark(u32::MAX);
                open.extend(next.parts().into_iter().filter(|part| !part.is("IfcRoot")));
            }
        }
    }

    pub(crate) fn is_crbim(self) -> bool {
        self.entities.is_crbim
    }

    /// Every attribute with its value.
    pub(crate) fn attributes(
        self,
    ) -> impl Iterator<Item = (&'a crate::schema::Attribute, Parameter<'a>)> {
        self.class.attributes.iter().zip(self.parameters())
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

    /// The entity with this number, which this one needs.
    pub(crate) fn follow(self, id: u64) -> Result<Self> {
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
