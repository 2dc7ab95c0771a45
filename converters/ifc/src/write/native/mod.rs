//! Putting back what the source says beyond the model, as far as it is still true.
//!
//! Each object is written from the model. Where the model still says of it what it did when it was
//! read, the source's own geometry, properties, associations and relations are copied in place of
//! the model's, with all that hangs on them. What is neither copied nor in the model is reported.

mod copier;
mod heading;
mod lawful;
mod literal;
mod objects;
mod rest;

use chainage_model::{Details, Document, Element, Group, LengthUnit};
use rustc_hash::{FxHashMap, FxHashSet};

use self::copier::{Copier, Target};
pub(super) use self::objects::Curves;
use super::file::File;
use crate::entity::{Entities, Entity};
use crate::links::Links;
use crate::schema::Schema;
use crate::source::Source;
use crate::step::Id;

/// What the source says of an object through a relation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Said {
    Properties,
    Classifications,
    Materials,
    Type,
}

impl Said {
    const ALL: [Self; 4] = [
        Self::Properties,
        Self::Classifications,
        Self::Materials,
        Self::Type,
    ];

    /// The relation's class, and the attribute that holds what is said.
    fn relation(self) -> [&'static str; 2] {
        match self {
            Self::Properties => ["IfcRelDefinesByProperties", "RelatingPropertyDefinition"],
            Self::Classifications => ["IfcRelAssociatesClassification", "RelatingClassification"],
            Self::Materials => ["IfcRelAssociatesMaterial", "RelatingMaterial"],
            Self::Type => ["IfcRelDefinesByType", "RelatingType"],
        }
    }
}

/// The source of the document that is being written.
pub(super) struct Original<'a> {
    pub(super) source: &'a Source,
    entities: &'a Entities<'a>,
    copier: Copier<'a>,
    /// Whether numbers are written in the source's units, without which none can be copied.
    pub(super) has_units: bool,
    is_georeference_unchanged: bool,
    is_structure_unchanged: bool,
    /// The details, elements and groups as they were read, by their entities' numbers.
    details: FxHashMap<u64, &'a Details>,
    elements: FxHashMap<u64, &'a Element>,
    groups: FxHashMap<u64, &'a Group>,
    links: FxHashMap<Said, Links>,
    /// What the model has left for the source to say of each object.
    left_to_source: FxHashSet<(Said, u64)>,
    /// The objects that are written under another class than they had.
    reclassed: FxHashSet<u64>,
    /// The solids that the model has written exactly.
    stated: FxHashSet<u64>,
    /// The entity that each thing from the model stands for.
    origins: FxHashMap<Id, Entity<'a>>,
    /// The relations that start at each entity.
    relations_from: FxHashMap<u64, Vec<Entity<'a>>>,
    leans: FxHashMap<u64, [f64; 2]>,
}

impl<'a> Original<'a> {
    pub(super) fn new(
        source: &'a Source,
        entities: &'a Entities<'a>,
        document: &Document,
        schema: Schema,
        unit: LengthUnit,
    ) -> Self {
        let as_read = &source.as_read;
        let has_units = unit == source.units.length
            && !source.findings.is_unit_repaired
            && heading::are_units_copyable(entities, schema);
        let number = |details: &Details| details.native.object_in(source.key);
        let mut original = Self {
            source,
            entities,
            copier: Copier::new(entities, schema, has_units),
            has_units,
            is_georeference_unchanged: document.georeference == as_read.georeference
                && !source.findings.is_crs_given,
            is_structure_unchanged: has_structure_of(document, as_read),
            details: all_details(source)
                .filter_map(|each| Some((number(each)?, each)))
                .collect(),
            elements: as_read
                .elements
                .iter()
                .filter_map(|each| Some((number(&each.details)?, each)))
                .collect(),
            groups: as_read
                .groups
                .iter()
                .filter_map(|each| Some((number(&each.details)?, each)))
                .collect(),
            links: FxHashMap::default(),
            left_to_source: FxHashSet::default(),
            reclassed: FxHashSet::default(),
            stated: FxHashSet::default(),
            origins: FxHashMap::default(),
            relations_from: FxHashMap::default(),
            leans: source.findings.leans.iter().copied().collect(),
        };
        for said in Said::ALL {
            let [class, attribute] = said.relation();
            original
                .links
                .insert(said, entities.links(class, "RelatedObjects", attribute));
        }
        for relation in entities.all("IfcRelationship") {
            for start in rest::ends(relation, "Relating") {
                original
                    .relations_from
                    .entry(start.id())
                    .or_default()
                    .push(relation);
            }
        }
        original.bar_what_the_model_stands_for();
        original
    }

    fn bar_what_the_model_stands_for(&mut self) {
        for class in ["IfcProduct", "IfcGroup", "IfcProject"] {
            for object in self.entities.all(class) {
                self.copier.bar(object);
            }
        }
        for (curve, _) in &self.source.findings.curves {
            if let Some(curve) = self.entities.by_id(*curve) {
                self.copier.bar(curve);
            }
        }
        if self.source.findings.has_absolute_axes {
            for placement in self.entities.all("IfcLinearPlacement") {
                self.copier.bar(placement);
            }
        }
    }

    /// The entity that something with these details was read from.
    fn entity_of(&self, details: &Details) -> Option<Entity<'a>> {
        self.entities
            .by_id(details.native.object_in(self.source.key)?)
    }

    fn bind(&mut self, entity: Entity<'a>, id: Id) {
        self.copier.bind(entity, id);
        self.origins.insert(id, entity);
    }
}

impl<'a> File<'a> {
    /// The source, and this file as a target for copies.
    fn copying(&mut self) -> Option<(&mut Original<'a>, Target<'_, 'a>)> {
        Some((
            self.original.as_mut()?,
            Target {
                step: &mut self.step,
                guids: &mut self.guids,
            },
        ))
    }

    fn copy(&mut self, entity: Entity<'a>) -> Option<Id> {
        let (original, mut target) = self.copying()?;
        original.copier.copy(entity, &mut target)
    }
}

fn all_details(source: &Source) -> impl Iterator<Item = &Details> {
    let document = &source.as_read;
    let mut all = vec![&document.details];
    for alignment in &document.alignments {
        all.push(&alignment.details);
        all.extend(alignment.part_details());
    }
    all.extend(document.elements.iter().map(|element| &element.details));
    all.extend(document.groups.iter().map(|group| &group.details));
    all.extend(
        source
            .findings
            .closing_segments
            .iter()
            .map(|(_, details)| details),
    );
    all.into_iter()
}

/// Whether all that was read still has its place in the tree, its groups and its connections. More
/// may have been added.
fn has_structure_of(document: &Document, as_read: &Document) -> bool {
    let has_same_ties = |(now, then): (&Element, &Element)| {
        now.details.id == then.details.id
            && now.parent == then.parent
            && now.references == then.references
    };
    let has_same_members = |(now, then): (&Group, &Group)| now.members == then.members;
    document.elements.len() >= as_read.elements.len()
        && document.groups.len() >= as_read.groups.len()
        && document.connections.starts_with(&as_read.connections)
        && document
            .elements
            .iter()
            .zip(&as_read.elements)
            .all(has_same_ties)
        && document
            .groups
            .iter()
            .zip(&as_read.groups)
            .all(has_same_members)
}
