//! The tree, groups and connections.

use chainage_core::{NOT_CONVERTED, UNREADABLE};
use chainage_model::{
    Connection, Document, Element, Group, Member, Parent, Relation, Report, Role,
};
use rustc_hash::FxHashMap;

use super::Context;
use super::alignment::Alignments;
use super::associations::Associations;
use super::products::is_alignment_part;
use crate::entity::Entity;
use crate::names::{JOINTS, RELATIONS};
use crate::schema::Schema;

/// The relations by which a spatial element refers to what it does not contain.
const REFERENCES: [[&str; 3]; 2] = [
    [
        "IfcRelReferencedInSpatialStructure",
        "RelatingStructure",
        "RelatedElements",
    ],
    [
        "IfcRelServicesBuildings",
        "RelatedBuildings",
        "RelatingSystem",
    ],
];

const ASSIGNS: [&str; 3] = ["IfcRelAssignsToGroup", "RelatingGroup", "RelatedObjects"];

/// What each entity has become in the document, by its number.
type Members = FxHashMap<u64, Member>;

impl<'a> Context<'a> {
    /// Relates the document's elements, which are those of `products`.
    pub(super) fn add_relations(
        &self,
        document: &mut Document,
        products: &[Entity<'a>],
        alignments: &Alignments,
        associations: &Associations,
        report: &mut Report,
    ) {
        let mut members: Members = products
            .iter()
            .enumerate()
            .map(|(index, product)| (product.id(), Member::Element(index)))
            .collect();
        members.extend(
            alignments
                .indices
                .iter()
                .map(|(id, index)| (*id, Member::Alignment(*index))),
        );
        for entity in self.entities.all("IfcGroup") {
            let mut group = Group::default();
            let (details, own) = self.details(entity, report);
            group.details = details;
            group.class = associations.class(entity, &own, report);
            self.add_attributes(entity, &mut group.details);
            members.insert(entity.id(), Member::Group(document.groups.len()));
            document.groups.push(group);
        }
        self.add_tree(document, &members, report);
        self.add_memberships(document, &members, report);
        for (joint, names) in JOINTS {
            for pair in self.pairs(names, &members, report) {
                if let (Member::Element(from), Member::Element(to)) = pair {
                    document.connections.push(Connection { from, to, joint });
                }
            }
        }
        self.add_drill_hole_layers(&mut document.elements, &members);
        for group in &mut document.groups {
            let mut seen = rustc_hash::FxHashSet::default();
            group.members.retain(|member| seen.insert(*member));
        }
        for index in document.break_cycles() {
            report.add(
                NOT_CONVERTED
                    .entry("an element that is a part of itself is put at the top of the tree")
                    .about("cycles")
                    .at(products[index]),
            );
        }
    }

    fn add_tree(&self, document: &mut Document, members: &Members, report: &mut Report) {
        let elements = &mut document.elements;
        for (relation, names) in RELATIONS {
            for pair in self.pairs(names, members, report) {
                match pair {
                    (Member::Element(parent), Member::Element(child)) => adopt(
                        elements,
                        child,
                        Parent {
                            element: parent,
                            relation,
                        },
                    ),
                    (Member::Element(parent), other) => elements[parent].references.push(other),
                    (Member::Group(parent), member) => document.groups[parent].members.push(member),
                    // The model's alignments hold nothing, and `note_remainder` names what they do
                    // in the file.
                    _ => {}
                }
            }
        }
    }

    fn add_memberships(&self, document: &mut Document, members: &Members, report: &mut Report) {
        for names in REFERENCES.into_iter().chain([ASSIGNS]) {
            for (holder, member) in self.pairs(names, members, report) {
                match holder {
                    Member::Element(index) => document.elements[index].references.push(member),
                    Member::Group(index) => document.groups[index].members.push(member),
                    _ => {}
                }
            }
        }
    }

    /// China Railway BIM's drill holes hold their layers in an attribute, and not by a relation.
    fn add_drill_hole_layers(&self, elements: &mut [Element], members: &Members) {
        for hole in self.entities.all("IfcDrillHole") {
            for layer in hole.list("DrillHoleLayers").flatten() {
                if let Some(&Member::Element(parent)) = members.get(&hole.id())
                    && let Some(&Member::Element(child)) = members.get(&layer.id())
                {
                    elements[child].parent = Some(Parent {
                        element: parent,
                        relation: Relation::Part,
                    });
                }
            }
        }
    }

    /// What each instance of a relation leads from and to, where both are in the document.
    fn pairs(
        &self,
        [class, from, to]: [&'static str; 3],
        members: &Members,
        report: &mut Report,
    ) -> Vec<(Member, Member)> {
        let mut pairs = Vec::new();
        for relation in self.entities.all(class) {
            let [sources, targets] = [from, to].map(|attribute| {
                let mut lost = |error: chainage_core::Error| {
                    report.add(error.as_entry(UNREADABLE, "a link").about("relations"))
                };
                let ends: Vec<Entity<'a>> = relation
                    .list(attribute)
                    .filter_map(|end| end.map_err(&mut lost).ok())
                    .collect();
                self.note_strangers(relation, &ends, members);
                ends.iter()
                    .filter_map(|end| members.get(&end.id()).copied())
                    .collect::<Vec<_>>()
            });
            // One end is a single entity in every schema.
            let sources = &sources[..if targets.len() > 1 {
                sources.len().min(1)
            } else {
                sources.len()
            }];
            pairs.extend(
                sources
                    .iter()
                    .flat_map(|source| targets.iter().map(|target| (*source, *target))),
            );
        }
        pairs
    }

    /// Notes the ends of a relation that are not in the document. The project holds everything, and
    /// an alignment its own parts.
    fn note_strangers(&self, relation: Entity<'a>, ends: &[Entity<'a>], members: &Members) {
        for end in ends.iter().filter(|end| !members.contains_key(&end.id())) {
            let is_implied = end.is("IfcProject")
                || ((is_alignment_part(*end) || end.is("IfcReferent"))
                    && !relation.is("IfcRelAssigns")
                    && !relation.is("IfcRelConnects"));
            if !is_implied {
                self.note_link(relation, *end);
            }
        }
    }
}

/// Gives `child` its parent. A second place that contains it only refers to it.
fn adopt(elements: &mut [Element], child: usize, parent: Parent) {
    if parent.relation == Relation::Contained
        && elements[parent.element].role == Role::Physical
        && Schema::all()
            .all(|(schema, _)| schema.class(&elements[parent.element].class.name).is_none())
    {
        elements[parent.element].role = Role::Spatial;
    }
    match elements[child].parent {
        None => elements[child].parent = Some(parent),
        Some(first) if first.relation == Relation::Contained && first != parent => elements
            [parent.element]
            .references
            .push(Member::Element(child)),
        Some(_) => {}
    }
}
