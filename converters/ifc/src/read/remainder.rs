//! The report on every object that has no place in the document.

use chainage_core::NOT_CONVERTED;
use chainage_model::{Alignment, Code, Details, Document, Report};
use rustc_hash::FxHashSet;

use super::Context;
use super::alignment::Alignments;
use super::associations::Associations;
use super::products::is_alignment_part;
use super::relations::REFERENCES;
use crate::entity::Entity;
use crate::names::{JOINTS, RELATIONS};

const FOLDED: Code = Code::note("alignment-part-folded");

/// What is read, beside the relations that have tables of their own.
const READ: [&str; 11] = [
    "IfcProduct",
    "IfcProject",
    "IfcGroup",
    "IfcPropertySetDefinition",
    "IfcRelAssignsToGroup",
    "IfcRelAssociatesClassification",
    "IfcRelAssociatesMaterial",
    "IfcRelDeclares",
    "IfcRelDefinesByProperties",
    "IfcRelDefinesByType",
    "IfcRelPositions",
];

impl<'a> Context<'a> {
    pub(super) fn report_remainder(
        &self,
        document: &Document,
        alignments: &Alignments,
        associations: &Associations,
        report: &mut Report,
    ) {
        let relations = RELATIONS
            .map(|(_, names)| names)
            .into_iter()
            .chain(JOINTS.map(|(_, names)| names))
            .chain(REFERENCES);
        let read: Vec<&str> = relations.map(|[class, ..]| class).chain(READ).collect();
        let kept: FxHashSet<&str> = document
            .alignments
            .iter()
            .flat_map(details_in)
            .filter_map(|details| details.id.as_deref())
            .collect();
        let is_kept = |part: Entity<'a>| {
            part.text("GlobalId").is_some_and(|id| kept.contains(&*id))
                || self
                    .details(part, &mut Report::new())
                    .0
                    .id
                    .is_some_and(|id| kept.contains(&*id))
        };
        for (class, instances) in self.entities.by_class() {
            let (entry, left): (_, Vec<Entity<'a>>) = if class.is("IfcProduct") {
                let is_part = |each: &Entity<'a>| {
                    is_alignment_part(*each) || alignments.referents.contains(&each.id())
                };
                let message = "it has no length or geometry of its own, so its id is not kept";
                (
                    FOLDED.entry(message),
                    instances
                        .filter(is_part)
                        .filter(|part| !is_kept(*part))
                        .collect(),
                )
            } else if (class.is("IfcRoot") && !read.iter().any(|known| class.is(known)))
                || class.is("IfcExtendedProperties")
            {
                (
                    NOT_CONVERTED.entry("this content is not converted"),
                    instances
                        .filter(|each| !associations.types.contains_key(&each.id()))
                        .collect(),
                )
            } else {
                continue;
            };
            if let Some(first) = left.first() {
                report.add(entry.about(&class.name).at(first).times(left.len()));
            }
        }
    }
}

/// The details of an alignment and of all its parts.
fn details_in(alignment: &Alignment) -> Vec<&Details> {
    let mut all = vec![&alignment.details, &alignment.plan.details];
    all.extend(
        alignment
            .plan
            .segments()
            .iter()
            .map(|segment| &segment.details),
    );
    for profile in &alignment.profiles {
        all.extend(
            profile
                .segments()
                .iter()
                .map(|segment| &segment.details)
                .chain([&profile.details]),
        );
    }
    if let Some(cant) = &alignment.cant {
        all.extend(
            cant.segments()
                .iter()
                .map(|segment| &segment.details)
                .chain([&cant.details]),
        );
    }
    all.extend(
        alignment
            .stationing
            .sections()
            .iter()
            .map(|section| &section.details),
    );
    all.extend(alignment.referents.iter().map(|referent| &referent.details));
    all
}
