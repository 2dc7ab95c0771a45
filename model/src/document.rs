use crate::{
    Alignment, Cant, Connection, Details, Element, Georeference, Group, LengthUnit, Member,
    Profile, Role,
};

/// Everything that one file holds, in the source's engineering frame.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Document {
    /// The project's id, name and properties.
    pub details: Details,
    /// Where the document was read from.
    pub source: Source,
    /// Where the engineering frame lies on Earth.
    pub georeference: Georeference,
    /// The source's unit. The model itself is in metres; this is remembered for writing.
    pub length_unit: LengthUnit,
    /// The alignments, in source order.
    pub alignments: Vec<Alignment>,
    /// Everything else that has a place: physical things, the spatial tree, terrain.
    pub elements: Vec<Element>,
    /// Systems and other groups.
    pub groups: Vec<Group>,
    /// The links between elements.
    pub connections: Vec<Connection>,
    /// Profiles and cant from tables that hold no plan. Reading gives them to their alignments, which empties this.
    pub loose_layouts: Vec<LooseLayout>,
}

impl Document {
    /// Whether there is nothing in it.
    pub fn is_empty(&self) -> bool {
        self.alignments.is_empty()
            && self.elements.is_empty()
            && self.groups.is_empty()
            && self.loose_layouts.is_empty()
    }

    /// The elements that are ground surfaces.
    pub fn surfaces(&self) -> impl Iterator<Item = &Element> {
        self.elements
            .iter()
            .filter(|element| element.role == Role::Terrain)
    }

    /// The parent of `element`, then that one's parent, and so on.
    pub fn ancestors<'a>(&'a self, element: &'a Element) -> impl Iterator<Item = &'a Element> {
        let parent = |child: &&'a Element| self.elements.get(child.parent?.element);
        std::iter::successors(Some(element), parent)
            .skip(1)
            .take(self.elements.len())
    }

    /// Adds all that `other` holds. Both must be in one frame.
    pub fn append(&mut self, mut other: Self) {
        let (elements, alignments, groups) = (
            self.elements.len(),
            self.alignments.len(),
            self.groups.len(),
        );
        let shift = |member: &mut Member| match member {
            Member::Element(index) => *index += elements,
            Member::Alignment(index) => *index += alignments,
            Member::Group(index) => *index += groups,
        };
        for element in &mut other.elements {
            element
                .parent
                .iter_mut()
                .for_each(|parent| parent.element += elements);
            element
                .placement
                .along
                .iter_mut()
                .for_each(|along| along.alignment += alignments);
            element.references.iter_mut().for_each(shift);
        }
        other
            .groups
            .iter_mut()
            .flat_map(|group| &mut group.members)
            .for_each(shift);
        self.connections
            .extend(other.connections.into_iter().map(|link| Connection {
                from: link.from + elements,
                to: link.to + elements,
                ..link
            }));
        self.elements.append(&mut other.elements);
        self.alignments.append(&mut other.alignments);
        self.groups.append(&mut other.groups);
        self.loose_layouts.append(&mut other.loose_layouts);
        if self.details.name.is_none() {
            (self.details.id, self.details.name, self.details.description) = (
                other.details.id,
                other.details.name,
                other.details.description,
            );
        }
        other.details.properties.retain(|property| {
            self.details
                .property(&property.set, &property.name)
                .is_none()
        });
        self.details
            .properties
            .append(&mut other.details.properties);
    }

    /// Takes the parent from one element of each cycle in the tree, and returns those elements.
    pub fn break_cycles(&mut self) -> Vec<usize> {
        let (mut walked_from, mut freed) = (vec![usize::MAX; self.elements.len()], Vec::new());
        for start in 0..self.elements.len() {
            let mut next = Some(start);
            while let Some(here) = next.filter(|here| walked_from[*here] == usize::MAX) {
                walked_from[here] = start;
                next = self.elements[here]
                    .parent
                    .map(|parent| parent.element)
                    .filter(|parent| *parent < walked_from.len());
                if next.is_some_and(|parent| walked_from[parent] == start) {
                    self.elements[here].parent = None;
                    freed.push(here);
                }
            }
        }
        freed
    }

    /// The unit that lengths come out in: the one asked for, else the CRS's, else the source's.
    pub fn output_unit(&self, requested: Option<LengthUnit>) -> LengthUnit {
        requested
            .or(self.georeference.crs.as_ref().map(|crs| crs.unit))
            .unwrap_or(self.length_unit)
    }
}

/// Profiles or cant whose plan is in another file.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct LooseLayout {
    /// The name of their alignment. Without one, the only alignment is meant.
    pub alignment: Option<String>,
    /// The profiles.
    pub profiles: Vec<Profile>,
    /// The cant.
    pub cant: Option<Cant>,
}

/// The format that a document was read from.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// The format's name, such as `landxml`.
    pub format: String,
    /// The version or schema that the file states, such as `1.2` or `IFC4X3_ADD2`.
    pub version: Option<String>,
    /// The classification system that holds the source's own classes, where those are not IFC's.
    pub vocabulary: Option<String>,
}
