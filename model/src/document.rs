use crate::{
    Alignment, Connection, Details, Element, Georeference, Group, LengthUnit, LooseLayout, Member,
    Native, Role,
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
    /// Profiles and cant from tables that hold no plan. Reading gives them to their alignments,
    /// which empties this.
    pub loose_layouts: Vec<LooseLayout>,
    /// What each of its source files holds beyond the model.
    pub native: Vec<Native>,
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
        other.renumber_after(self);
        if self.elements.is_empty() {
            // A table of assets that joins its line is large, and is not copied.
            std::mem::swap(&mut self.elements, &mut other.elements);
        }
        self.elements.append(&mut other.elements);
        self.alignments.append(&mut other.alignments);
        self.groups.append(&mut other.groups);
        self.connections.append(&mut other.connections);
        self.loose_layouts.append(&mut other.loose_layouts);
        self.native.append(&mut other.native);
        self.source.is_ground_survey |= other.source.is_ground_survey;
        self.source.columns.append(&mut other.source.columns);
        add_missing(
            &mut self.source.placeholder_sets,
            other.source.placeholder_sets,
        );
        add_missing(&mut self.source.attribute_sets, other.source.attribute_sets);

        if self.details.name.is_none() {
            self.details.id = other.details.id;
            self.details.native = other.details.native;
            self.details.name = other.details.name;
            self.details.description = other.details.description;
        }
        let mut properties = other.details.properties;
        properties.retain(|property| {
            self.details
                .property(&property.set, &property.name)
                .is_none()
        });
        self.details.properties.append(&mut properties);
    }

    /// Makes every index what it will be once this document follows `first`.
    fn renumber_after(&mut self, first: &Self) {
        let shift = |member: &mut Member| match member {
            Member::Element(index) => *index += first.elements.len(),
            Member::Alignment(index) => *index += first.alignments.len(),
            Member::Group(index) => *index += first.groups.len(),
        };
        for element in &mut self.elements {
            if let Some(parent) = &mut element.parent {
                parent.element += first.elements.len();
            }
            if let Some(along) = &mut element.placement.along {
                along.alignment += first.alignments.len();
            }
            for end in element
                .placement
                .span
                .iter_mut()
                .flat_map(|span| span.ends_mut())
            {
                end.alignment += first.alignments.len();
            }
            for member in &mut element.references {
                shift(member);
            }
        }
        for group in &mut self.groups {
            for member in &mut group.members {
                shift(member);
            }
        }
        for connection in &mut self.connections {
            connection.from += first.elements.len();
            connection.to += first.elements.len();
        }
    }

    /// Takes the parent from one element of each cycle in the tree, and returns those elements.
    pub fn break_cycles(&mut self) -> Vec<usize> {
        // Each element is visited once. A walk that meets its own trail has gone round a cycle.
        let mut walked_from = vec![None; self.elements.len()];
        let mut freed = Vec::new();
        for start in 0..self.elements.len() {
            let mut here = start;
            while walked_from[here].is_none() {
                walked_from[here] = Some(start);
                let Some(parent) = self.elements[here].parent else {
                    break;
                };
                let Some(&trail) = walked_from.get(parent.element) else {
                    break;
                };
                if trail == Some(start) {
                    self.elements[here].parent = None;
                    freed.push(here);
                }
                here = parent.element;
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

fn add_missing(names: &mut Vec<String>, others: Vec<String>) {
    for name in others {
        if !names.contains(&name) {
            names.push(name);
        }
    }
}

/// The format that a document was read from.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Source {
    /// The format's name, such as `landxml`.
    pub format: String,
    /// The version or schema that the file states, such as `1.2` or `IFC4X3_ADD2`.
    pub version: Option<String>,
    /// The classification system that holds the source's own classes, where those are not IFC's.
    pub vocabulary: Option<String>,
    /// Whether the source says what part each element plays. If not, that follows from its class.
    pub states_roles: bool,
    /// The names that the format gives to the set of properties which have none.
    pub placeholder_sets: Vec<String>,
    /// The sets in which the reader keeps the format's own attributes, which are no user's
    /// properties.
    pub attribute_sets: Vec<String>,
    /// Whether it holds heights that are there to give alignments their ground profiles.
    pub is_ground_survey: bool,
    /// How the columns of its tables are understood.
    pub columns: Vec<ColumnUse>,
}

/// How one column of a table is understood.
#[derive(Debug, Clone, Default, PartialEq, serde::Serialize)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize))]
#[non_exhaustive]
pub struct ColumnUse {
    /// The sheet's name, in a workbook.
    pub sheet: Option<String>,
    /// What the rows of its table are.
    pub table: String,
    /// Its heading.
    pub heading: String,
    /// What it is for. Without a role its cells are properties.
    pub role: Option<String>,
    /// The unit of its numbers.
    pub unit: Option<String>,
    /// Whether the heading states that unit.
    pub is_unit_stated: bool,
    /// Its first cell.
    pub example: Option<String>,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Parent, Relation};

    fn with_parents(parents: &[Option<usize>]) -> Document {
        let mut document = Document::default();
        for parent in parents {
            let parent = parent.map(|element| Parent {
                element,
                relation: Relation::Part,
            });
            document.elements.push(Element {
                parent,
                ..Element::default()
            });
        }
        document
    }

    #[test]
    fn each_cycle_is_broken_once() {
        let mut document = with_parents(&[Some(1), Some(2), Some(1), Some(3), Some(99), None]);
        assert_eq!(document.break_cycles(), [2, 3]);
        assert!(document.break_cycles().is_empty());
    }

    #[test]
    fn an_appended_element_keeps_its_parent() {
        let mut document = with_parents(&[None, None]);
        document.append(with_parents(&[None, Some(0)]));
        assert_eq!(document.elements[3].parent.unwrap().element, 2);
    }
}
