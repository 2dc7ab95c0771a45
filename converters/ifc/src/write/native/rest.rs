//! The source's relations and all else that hangs on its objects, and the report on what is left.

use chainage_core::NOT_CONVERTED;
use chainage_model::{Code, Report};

use super::objects::is_rewritten;
use super::{Original, Said};
use crate::entity::Entity;
use crate::step::{Encode, Id, Spelled};
use crate::write::associations::Gathered;
use crate::write::file::File;
use crate::write::mend::MENDED;
use crate::write::relations::REFERS;

const REWRITTEN: Code = Code::note("rewritten");

/// The relations that the model holds, between its elements, groups and alignments.
const STRUCTURE: [&str; 10] = [
    "IfcRelDecomposes",
    "IfcRelVoidsElement",
    "IfcRelProjectsElement",
    "IfcRelAdheresToElement",
    "IfcRelContainedInSpatialStructure",
    "IfcRelReferencedInSpatialStructure",
    "IfcRelServicesBuildings",
    "IfcRelAssignsToGroup",
    "IfcRelFillsElement",
    "IfcRelPositions",
];
const JOINTS: [&str; 4] = [
    "IfcRelConnectsElements",
    "IfcRelConnectsPorts",
    "IfcRelConnectsPortToElement",
    "IfcRelInterferesElements",
];
/// The shapes that say more than the triangles which stand for them.
const EXACT_SHAPES: [&str; 7] = [
    "IfcSolidModel",
    "IfcCsgPrimitive3D",
    "IfcBooleanResult",
    "IfcBoundedSurface",
    "IfcSweptSurface",
    "IfcEllipse",
    "IfcBSplineCurve",
];

/// The name of the attribute at one end of a relation: `Relating` or `Related`.
fn end_name(relation: Entity<'_>, start: &str) -> Option<&'static str> {
    let is_end = |name: &&str| {
        name.starts_with(start) && !name.ends_with("Type") && !name.ends_with("Priorities")
    };
    let names = || {
        relation
            .class
            .attributes
            .iter()
            .map(|attribute| attribute.name)
    };
    names()
        .find(is_end)
        .or_else(|| names().find(|name| *name == "RelatingType" && start == "Relating"))
}

pub(super) fn ends<'a>(relation: Entity<'a>, start: &str) -> Vec<Entity<'a>> {
    end_name(relation, start).map_or(Vec::new(), |name| relation.peek_all(name))
}

fn is_part_of_alignment(entity: Entity<'_>, original: &Original<'_>) -> bool {
    (entity.name().starts_with("IfcAlignment") && !entity.is("IfcAlignment"))
        || (entity.is("IfcReferent") && !original.elements.contains_key(&entity.id()))
}

/// What becomes of one link of a relation.
enum Fate {
    Copied,
    /// The model says it, or has said something else in its place.
    Modelled,
    /// A rule forbids it, and the file says it in the way that this text tells.
    Mended(&'static str),
    Lost,
}

impl<'a> Original<'a> {
    fn fate(
        &mut self,
        relation: Entity<'a>,
        start: Entity<'a>,
        end: Entity<'a>,
        gathered: &mut Gathered,
    ) -> Fate {
        let is_in_model = |entity: Entity<'a>| {
            self.elements.contains_key(&entity.id()) || self.groups.contains_key(&entity.id())
        };
        if let Some(said) = Said::ALL
            .into_iter()
            .find(|said| relation.is(said.relation()[0]))
        {
            let is_read = is_in_model(end)
                || (said == Said::Properties && self.details.contains_key(&end.id()));
            let is_written_anew =
                end.is("IfcTypeObject") && self.origins.values().any(|each| each.id() == end.id());
            if (said == Said::Properties && is_rewritten(start, end))
                || is_written_anew
                || (is_read && !self.left_to_source.contains(&(said, end.id())))
            {
                return Fate::Modelled;
            }
        } else if STRUCTURE
            .iter()
            .chain(&JOINTS)
            .any(|class| relation.is(class))
            && let Some(fate) = self.fate_in_structure(relation, start, end, gathered)
        {
            return fate;
        }

        if self.copier.can_copy(start) && self.copier.can_copy(end) {
            Fate::Copied
        }
        // A part of an alignment that has no object of its own is reported as that.
        else if self.copier.is_barred(end) {
            Fate::Modelled
        } else {
            Fate::Lost
        }
    }

    /// It is `None` for a link that the model knows nothing of.
    fn fate_in_structure(
        &self,
        relation: Entity<'a>,
        start: Entity<'a>,
        end: Entity<'a>,
        gathered: &mut Gathered,
    ) -> Option<Fate> {
        let is_layout_tie = relation.is("IfcRelDecomposes") || relation.is("IfcRelPositions");
        let is_child =
            start.is("IfcAlignment") && end.is("IfcAlignment") && self.copier.is_barred(end);
        if is_layout_tie
            && (is_child
                || (is_part_of_alignment(end, self) && start.name().starts_with("IfcAlignment")))
        {
            return Some(Fate::Modelled);
        }
        // A referent that we wrote only for a span is written anew with it.
        let has_span = self
            .elements
            .get(&end.id())
            .is_some_and(|element| element.placement.span.is_some());
        if relation.is("IfcRelPositions")
            && has_span
            && start.is("IfcReferent")
            && self.copier.written(start).is_none()
        {
            return Some(Fate::Modelled);
        }
        // An alignment is a part of the project, and can be a part of nothing else.
        if relation.is("IfcRelAggregates")
            && end.is("IfcAlignment")
            && !start.is("IfcProject")
            && !start.is("IfcAlignment")
        {
            let ends = self.copier.written(start).zip(self.copier.written(end));
            let Some((from, to)) = ends.filter(|_| start.is("IfcSpatialElement")) else {
                return Some(Fate::Lost);
            };
            if !gathered.has(from, to) {
                gathered.add(REFERS, from, to);
            }
            return Some(Fate::Mended(
                "an alignment is referred to by its facility, and is no part of it",
            ));
        }
        if relation.is("IfcRelContainedInSpatialStructure") && start.is("IfcProject") {
            relation.take_all();
            return Some(Fate::Mended(
                "a project can contain nothing itself, so the element is in the project's site",
            ));
        }
        let (from, to) = self.copier.written(start).zip(self.copier.written(end))?;
        if !self.origins.contains_key(&from) || !self.origins.contains_key(&to) {
            return None;
        }

        if !self.copier.has_class(relation) {
            return Some(Fate::Modelled);
        }
        if gathered.take(from, to, |class| relation.is(class)) {
            return Some(Fate::Copied);
        }
        let is_as_read = self.is_structure_unchanged
            && !self.reclassed.contains(&start.id())
            && !self.reclassed.contains(&end.id());
        if !is_as_read {
            return Some(if self.is_structure_unchanged && !gathered.has(from, to) {
                Fate::Lost
            } else {
                Fate::Modelled
            });
        }
        // The model has its own way to say some relations, and the source's way stands.
        if !relation.is("IfcRelPositions") {
            let is_stand_in = |class: &str| {
                [
                    "IfcRelAssignsToGroup",
                    "IfcRelReferencedInSpatialStructure",
                    "IfcRelAggregates",
                ]
                .contains(&class)
            };
            let _ = gathered.take(from, to, is_stand_in)
                || gathered.take(to, from, |class| {
                    relation.is("IfcRelServicesBuildings") && is_stand_in(class)
                });
        }
        Some(Fate::Copied)
    }

    /// Bars the source's shapes of the products that have ours, so that no style or layer brings
    /// them along.
    fn bar_replaced_shapes(&mut self) {
        let mut open: Vec<Entity<'a>> = self
            .entities
            .all("IfcProduct")
            .flat_map(|product| {
                [product.peek_all("Representation"), product.peek_all("Axis")].concat()
            })
            .collect();
        while let Some(next) = open.pop() {
            let is_shape = [
                "IfcProductRepresentation",
                "IfcRepresentation",
                "IfcRepresentationItem",
            ]
            .iter()
            .any(|class| next.is(class));
            let is_shared = ["IfcCartesianPoint", "IfcDirection", "IfcPlacement"]
                .iter()
                .any(|class| next.is(class));
            if is_shape
                && !is_shared
                && self.copier.written(next).is_none()
                && !self.copier.is_barred(next)
            {
                self.copier.bar(next);
                open.extend(next.parts());
            }
        }
        // A connection's geometry is in the frames of its elements, which may have moved.
        if !self.is_georeference_unchanged {
            for geometry in self.entities.all("IfcConnectionGeometry") {
                self.copier.bar(geometry);
            }
        }
        self.copier.check_anew();
    }
}

impl<'a> File<'a> {
    /// Whether the source's relation between the two is copied, whatever the model makes of it.
    pub(in crate::write) fn is_related_as_original(&self, from: Id, to: Id) -> bool {
        self.original.as_ref().is_some_and(|original| {
            let is_as_read = |id: Id| {
                original
                    .origins
                    .get(&id)
                    .is_some_and(|entity| !original.reclassed.contains(&entity.id()))
            };
            original.has_units
                && original.is_structure_unchanged
                && is_as_read(from)
                && is_as_read(to)
        })
    }

    /// Whether a relation of the source has led from the referent to the product.
    pub(in crate::write) fn was_positioned_by(&self, referent: Id, product: Id) -> bool {
        let Some(original) = &self.original else {
            return false;
        };
        let Some((referent, product)) = original
            .origins
            .get(&referent)
            .zip(original.origins.get(&product))
        else {
            return false;
        };
        let mut relations = original
            .relations_from
            .get(&referent.id())
            .into_iter()
            .flatten();
        relations.any(|relation| {
            relation
                .peek_all("RelatedProducts")
                .iter()
                .any(|each| each.id() == product.id())
        })
    }

    /// The source's relation of this class that starts at `from` and leads to one of the `targets`.
    pub(in crate::write) fn original_relation(
        &self,
        class: &str,
        from: Id,
        targets: &[Id],
    ) -> Option<Entity<'a>> {
        let original = self.original.as_ref()?;
        let start = original.origins.get(&from)?;
        let is_wanted = |relation: &&Entity<'a>| {
            let mut written = ends(**relation, "Related")
                .into_iter()
                .filter_map(|end| original.copier.written(end));
            relation.name() == class
                && original.copier.written(**relation).is_none()
                && written.any(|id| targets.contains(&id))
        };
        original
            .relations_from
            .get(&start.id())?
            .iter()
            .find(is_wanted)
            .copied()
    }

    /// Writes a set or a relation from the model, with the id, name and history of the entity that
    /// it stands for.
    pub(in crate::write) fn add_in_place_of(
        &mut self,
        entity: Entity<'a>,
        attributes: &[(&str, &dyn Encode)],
    ) -> Id {
        let wanted = self.class(entity.name()).attributes.clone();
        let mut identity: Vec<(&str, Spelled)> = Vec::new();
        if let Some((original, mut target)) = self.copying() {
            for attribute in wanted
                .iter()
                .filter(|each| attributes.iter().all(|(given, _)| *given != each.name))
            {
                identity.extend(
                    original
                        .copier
                        .attribute(entity, attribute, Some(&mut target))
                        .map(|value| (attribute.name, value)),
                );
            }
        }
        let guid = identity
            .iter()
            .all(|(name, _)| *name != "GlobalId")
            .then(|| self.guids.make(&entity.to_string()));
        let mut all = attributes.to_vec();
        all.extend(
            identity
                .iter()
                .map(|(name, value)| (*name, value as &dyn Encode)),
        );
        all.push(("GlobalId", &guid));
        let id = self.add(entity.name(), &all);
        self.stand_for(entity, id);
        id
    }

    /// Copies the source's relations, and takes from `gathered` the links that they say.
    pub(in crate::write) fn put_back_relations(
        &mut self,
        gathered: &mut Gathered,
        report: &mut Report,
    ) {
        let Some((original, mut target)) = self.copying() else {
            return;
        };
        original.bar_replaced_shapes();
        for relation in original.entities.all("IfcRelationship") {
            let (Some(related), [start, ..]) = (
                end_name(relation, "Related"),
                &ends(relation, "Relating")[..],
            ) else {
                continue;
            };
            let mut copied = Vec::new();
            for end in relation.peek_all(related) {
                match original.fate(relation, *start, end, gathered) {
                    Fate::Copied => copied.push(end),
                    Fate::Lost if relation.marks() != 0 || original.copier.can_copy(*start) => {
                        report.add(
                            NOT_CONVERTED
                                .entry("this content is not converted")
                                .about(format!("{} of {}", relation.name(), end.name()))
                                .at(relation),
                        )
                    }
                    Fate::Mended(how) => {
                        report.add(MENDED.entry(how).about(relation.name()).at(relation))
                    }
                    Fate::Modelled | Fate::Lost => {}
                }
            }
            let ids: Vec<Id> = copied
                .iter()
                .filter_map(|end| original.copier.copy(*end, &mut target))
                .collect();
            let Some(first) = ids.first() else {
                continue;
            };
            let value: &dyn Encode = if relation.peek(related).is_list() {
                &ids
            } else {
                first
            };
            if original
                .copier
                .copy_with(relation, &[(related, value)], &mut target)
                .is_none()
            {
                gathered.give_back();
                report.add(
                    NOT_CONVERTED
                        .entry("this content is not converted")
                        .about(relation.name())
                        .at(relation),
                );
            }
            gathered.settle();
        }
    }

    /// Copies all that nothing refers to, such as styles, layers and shape aspects, and reports
    /// what is left.
    pub(in crate::write) fn put_back_rest(&mut self, report: &mut Report) {
        let Some((original, mut target)) = self.copying() else {
            return;
        };
        let entities = original.entities;
        let mut is_part = vec![false; entities.count()];
        for index in 0..entities.count() {
            for part in entities.at(index).parts() {
                is_part[part.index] = true;
            }
        }
        for entity in (0..entities.count()).map(|index| entities.at(index)) {
            let is_whole =
                !is_part[entity.index] || (entity.is("IfcObjectDefinition") && entity.marks() == 0);
            if is_whole && !entity.is("IfcRelationship") {
                original.copier.copy(entity, &mut target);
            }
        }
        self.report_left(report);
    }

    fn report_left(&self, report: &mut Report) {
        let Some(original) = &self.original else {
            return;
        };
        for solid in original
            .stated
            .iter()
            .filter_map(|id| original.entities.by_id(*id))
        {
            // A solid of the model has the names of its profiles.
            for profile in solid.parts() {
                if profile.is("IfcProfileDef") {
                    profile.get("ProfileName");
                }
            }
        }
        let mut left = original.copier.losses.clone();
        for (id, entry) in &original.source.findings.unless_put_back {
            if original
                .entities
                .by_id(*id)
                .is_none_or(|entity| original.copier.written(entity).is_none())
            {
                left.add(entry.clone());
            }
        }
        crate::ledger::report_left(original.entities, true, &mut left);

        for (class, instances) in original.entities.by_class() {
            let is_modelled =
                |each: &Entity<'a>| each.marks() != 0 && original.copier.written(*each).is_none();
            let modelled: Vec<Entity<'a>> = instances.filter(is_modelled).collect();
            let Some(first) = modelled.first() else {
                continue;
            };
            // An alignment's curves are taken whole, and are written anew from its design.
            let of_shapes = modelled
                .iter()
                .filter(|each| each.marks() != u32::MAX && !original.stated.contains(&each.id()))
                .count();
            let is_written = self.step.has_written(&class.name);
            if of_shapes > 0
                && EXACT_SHAPES.iter().any(|exact| class.is(exact))
                && !class.is("IfcCsgSolid")
                && !(is_written && class.is("IfcSectionedSolid"))
            {
                let entry = NOT_CONVERTED.entry("the exact shape is written as triangles or lines");
                left.add(entry.about(&class.name).at(first).times(of_shapes));
            } else if !is_written {
                let entry = REWRITTEN.entry("what it says is written in another form");
                left.add(entry.about(&class.name).at(first).times(modelled.len()));
            }
        }
        report.absorb(left, None);
    }
}
