//! Two documents with their things paired, and the changes of each pair.

use chainage_model::{
    Alignment, Aspect, Distance, Document, Fact, Facts, Group, InvalidGeometry, Member, Role,
    Statement,
};
use rayon::prelude::*;

use super::element::{Measured, changed_views, movement, reshaping};
use super::facts::Sides;
use super::pairing::{Candidate, Pairing};
use super::{Alteration, Change, Difference, ElementDifference, Scope, alignment, name_of};

pub(super) struct Comparing<'a> {
    documents: [&'a Document; 2],
    scope: &'a Scope,
    facts: [Facts<'a>; 2],
    measured: [Vec<Measured<'a>>; 2],
    /// The index of each document's lone container, unless the other has it too.
    containers: [Option<usize>; 2],
    alignments: Pairing,
    elements: Pairing,
    groups: Pairing,
}

impl<'a> Comparing<'a> {
    pub(super) fn new(
        first: &'a Document,
        second: &'a Document,
        scope: &'a Scope,
    ) -> Result<Self, InvalidGeometry> {
        let documents = [first, second];
        let [ours, theirs] =
            documents.map(|each| Vec::from_iter(each.alignments.iter().map(by_middle)));
        let mut alignments = Pairing::of(&ours, &theirs);
        alignments.match_by_course(&first.alignments, &second.alignments)?;

        let measured: [Vec<Measured<'a>>; 2] =
            documents.map(|each| each.elements.par_iter().map(Measured::of).collect());
        let [ours, theirs] = measured
            .each_ref()
            .map(|side| Vec::from_iter(side.iter().map(by_extent)));
        let elements = Pairing::of(&ours, &theirs);
        let containers = [
            lone_container(first).filter(|index| elements.partner(*index).is_none()),
            lone_container(second).filter(|index| elements.free().contains(index)),
        ];

        let [ours, theirs] =
            documents.map(|each| Vec::from_iter(each.groups.iter().map(by_details)));
        let groups = Pairing::of(&ours, &theirs);
        let facts = [
            Facts::new(first, scope.aspects, &[&second.source]),
            Facts::new(second, scope.aspects, &[&first.source]),
        ];
        Ok(Self {
            documents,
            scope,
            facts,
            measured,
            containers,
            alignments,
            elements,
            groups,
        })
    }

    pub(super) fn difference(&self) -> Result<Difference, InvalidGeometry> {
        let [first, second] = self.documents;
        let mut difference = Difference {
            tolerance: self.scope.tolerance,
            ..Difference::default()
        };
        for (index, ours) in first.alignments.iter().enumerate() {
            if let Some(partner) = self.alignments.partner(index) {
                let mut found =
                    alignment::compare(ours, &second.alignments[partner], self.scope.tolerance)?;
                found.index = index;
                difference.alignments.push(found);
            }
        }

        let members: Vec<Member> = self.facts[0].members().collect();
        difference.elements = members
            .par_iter()
            .flat_map_iter(|member| self.changes(*member))
            .collect();
        let added = self
            .alignments
            .free()
            .into_iter()
            .map(Member::Alignment)
            .chain(self.elements.free().into_iter().map(Member::Element))
            .chain(self.groups.free().into_iter().map(Member::Group));
        difference
            .elements
            .extend(added.filter_map(|member| self.unpaired(1, member)));

        let of_project = self.compare_facts(self.facts[0].of_project(), self.facts[1].of_project());
        if !of_project.is_empty() {
            difference
                .elements
                .push(describe(Change::Changed, first, None, of_project));
        }
        Ok(difference)
    }

    fn partner(&self, member: Member) -> Option<Member> {
        match member {
            Member::Alignment(index) => self.alignments.partner(index).map(Member::Alignment),
            Member::Element(index) => self.elements.partner(index).map(Member::Element),
            Member::Group(index) => self.groups.partner(index).map(Member::Group),
            _ => None,
        }
    }

    /// The change for a thing that only the document on this side has.
    fn unpaired(&self, side: usize, member: Member) -> Option<ElementDifference> {
        let document = self.documents[side];
        let aspect = match member {
            Member::Element(index) if Some(index) == self.containers[side] => return None,
            Member::Element(index) if document.elements[index].bodies.is_empty() => {
                Aspect::ShapelessElements
            }
            Member::Element(_) => Aspect::Elements,
            Member::Group(_) => Aspect::Groups,
            _ => Aspect::Alignments,
        };
        let (change, text) = if side == 0 {
            (Change::Removed, "removed")
        } else {
            (Change::Added, "added")
        };
        let mut alteration = Alteration::new(aspect, text);
        alteration.is_addition = side == 1;
        Some(describe(change, document, Some(member), vec![alteration]))
    }

    fn changes(&self, member: Member) -> Vec<ElementDifference> {
        let first = self.documents[0];
        let Some(partner) = self.partner(member) else {
            return Vec::from_iter(self.unpaired(0, member));
        };
        let mut changes = Vec::new();
        let mut alterations = Vec::new();
        let mut volumes = None;
        if let (Member::Element(ours), Member::Element(theirs)) = (member, partner) {
            let ours = &self.measured[0][ours];
            let theirs = &self.measured[1][theirs];
            match movement(ours, theirs, self.scope) {
                Some(moved) if moved.size.is_some() => {
                    changes.push(describe(Change::Moved, first, Some(member), vec![moved]))
                }
                Some(other) => alterations.push(other),
                None => {
                    if let Some((reshaped, both)) =
                        reshaping(ours.element, theirs.element, self.scope)
                    {
                        alterations.push(reshaped);
                        volumes = both;
                    }
                    alterations.extend(changed_views(ours.element, theirs.element, self.scope));
                }
            }
        }
        alterations.extend(self.compare_facts(self.facts_of(0, member), self.facts_of(1, partner)));
        if !alterations.is_empty() {
            changes.push(ElementDifference {
                volumes,
                ..describe(Change::Changed, first, Some(member), alterations)
            });
        }
        changes
    }

    fn facts_of(&self, side: usize, member: Member) -> Vec<Fact> {
        let mut facts = self.facts[side].of(member);
        if let Some(container) = self.containers[side] {
            facts.retain(|fact| fact.statement != Statement::Link(Member::Element(container)));
        }
        facts
    }

    fn compare_facts(&self, ours: Vec<Fact>, theirs: Vec<Fact>) -> Vec<Alteration> {
        let sides = Sides {
            documents: self.documents,
            partner: &|member| self.partner(member),
            tolerance: self.scope.tolerance,
        };
        sides.compare(ours, theirs)
    }
}

fn describe(
    change: Change,
    document: &Document,
    member: Option<Member>,
    alterations: Vec<Alteration>,
) -> ElementDifference {
    let class = match member {
        Some(Member::Element(index)) => &document.elements[index].class.name,
        Some(Member::Group(index)) => &document.groups[index].class.name,
        Some(_) => "IfcAlignment",
        None => "IfcProject",
    };
    let name = match member {
        Some(member) => name_of(document, member),
        None => document.details.name.as_deref().unwrap_or("unnamed"),
    };
    let mut details = Vec::new();
    if change == Change::Changed {
        details.extend(alterations.iter().map(|each| each.text.clone()));
    }
    let is_of_geometry = |each: &&Alteration| {
        matches!(
            each.aspect,
            Aspect::Extent | Aspect::Shape | Aspect::Solids | Aspect::Terrain
        )
    };
    ElementDifference {
        change,
        name: name.to_owned(),
        class: class.to_owned(),
        size: alterations
            .iter()
            .find(is_of_geometry)
            .and_then(|each| each.size),
        details,
        volumes: None,
        alterations,
        member,
    }
}

/// The only spatial element, if it says nothing but that all else is in it. Formats add and drop
/// such a one.
fn lone_container(document: &Document) -> Option<usize> {
    let mut spatial = document
        .elements
        .iter()
        .enumerate()
        .filter(|(_, element)| element.role == Role::Spatial);
    let (Some((index, only)), None) = (spatial.next(), spatial.next()) else {
        return None;
    };
    let is_attribute = |set: &String| document.source.attribute_sets.contains(set);
    (only.is_at_most_a_point()
        && only
            .details
            .properties
            .iter()
            .all(|each| is_attribute(&each.set)))
    .then_some(index)
}

fn by_middle(alignment: &Alignment) -> Candidate<'_> {
    let middle = alignment.plan.pose_at(Distance(alignment.length() / 2.0));
    Candidate {
        details: &alignment.details,
        position: Some(middle.point),
    }
}

fn by_extent<'a>(measured: &Measured<'a>) -> Candidate<'a> {
    Candidate {
        details: &measured.element.details,
        position: measured.extent.map(|extent| extent.middle().truncate()),
    }
}

fn by_details(group: &Group) -> Candidate<'_> {
    Candidate {
        details: &group.details,
        position: None,
    }
}
