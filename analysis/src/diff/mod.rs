//! What differs between two documents in one frame.

mod alignment;
mod element;
mod pairing;

use chainage_model::{
    Alignment, Distance, Document, Element, InvalidGeometry, LengthUnit, Role, Source,
};
use serde::Serialize;

pub use self::alignment::{AlignmentDifference, Largest};
use self::element::{Extent, changes};
use self::pairing::{Candidate, Pairing};

const ALIGNMENT_CLASS: &str = "IfcAlignment";

/// What happened to an element.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Change {
    /// Only the second document has it.
    Added,
    /// Only the first has it.
    Removed,
    /// Its extent differs.
    Moved,
    /// Its class, name or a property differs.
    Changed,
}

/// One change to an element, or an alignment that only one document has.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ElementDifference {
    /// What happened.
    pub change: Change,
    /// The element's name.
    pub name: String,
    /// Its class.
    pub class: String,
    /// How far it moved, in metres.
    pub size: Option<f64>,
    /// What changed.
    pub details: Vec<String>,
}

impl ElementDifference {
    fn new(change: Change, name: &str, class: &str) -> Self {
        Self {
            change,
            name: name.to_owned(),
            class: class.to_owned(),
            size: None,
            details: Vec::new(),
        }
    }
    fn of(change: Change, element: &Element) -> Self {
        Self::new(change, element.name(), &element.class.name)
    }
}

/// All that differs between two documents.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The tolerance that they were compared with.
    pub tolerance: f64,
    /// One for each pair of alignments, whether they differ or not.
    pub alignments: Vec<AlignmentDifference>,
    /// The changes to elements.
    pub elements: Vec<ElementDifference>,
}

impl Difference {
    /// Whether nothing differs by more than the tolerance.
    pub fn is_none(&self) -> bool {
        self.elements.is_empty()
            && self
                .alignments
                .iter()
                .all(|each| each.is_within(self.tolerance))
    }

    /// Turns the stations from metres into the unit that the drawings show. Sizes stay in metres.
    pub fn with_stations_in(mut self, unit: LengthUnit) -> Self {
        for each in &mut self.alignments {
            let deviations = [
                Some(&mut each.plan),
                Some(&mut each.chainage),
                each.height.as_mut(),
                each.cant.as_mut(),
            ];
            for largest in deviations.into_iter().flatten() {
                largest.station = unit.express(largest.station);
            }
        }
        self
    }

    fn add_alignments(
        &mut self,
        first: &[Alignment],
        second: &[Alignment],
    ) -> Result<(), InvalidGeometry> {
        let [ours, theirs] = [first, second].map(|side| Vec::from_iter(side.iter().map(by_middle)));
        let mut pairing = Pairing::of(&ours, &theirs);
        pairing.match_by_course(first, second)?;

        for (index, each) in first.iter().enumerate() {
            match pairing.partner(index) {
                Some(partner) => self.alignments.push(alignment::compare(
                    each,
                    &second[partner],
                    self.tolerance,
                )?),
                None => self.elements.push(ElementDifference::new(
                    Change::Removed,
                    each.name(),
                    ALIGNMENT_CLASS,
                )),
            }
        }
        for index in pairing.free() {
            self.elements.push(ElementDifference::new(
                Change::Added,
                second[index].name(),
                ALIGNMENT_CLASS,
            ));
        }
        Ok(())
    }

    fn add_elements(&mut self, first: &Document, second: &Document) {
        let ours = measured(first);
        let theirs = measured(second);
        let [our_keys, their_keys] =
            [&ours, &theirs].map(|side| Vec::from_iter(side.iter().map(Measured::candidate)));
        let pairing = Pairing::of(&our_keys, &their_keys);

        for (index, each) in ours.iter().enumerate() {
            match pairing.partner(index) {
                Some(partner) => {
                    self.add_pair(each, &theirs[partner], [&first.source, &second.source])
                }
                None => self
                    .elements
                    .push(ElementDifference::of(Change::Removed, each.element)),
            }
        }
        for index in pairing.free() {
            self.elements
                .push(ElementDifference::of(Change::Added, theirs[index].element));
        }
    }

    fn add_pair(&mut self, ours: &Measured<'_>, theirs: &Measured<'_>, sources: [&Source; 2]) {
        let element = ours.element;
        let other = theirs.element;
        let changed = |details| ElementDifference {
            details,
            ..ElementDifference::of(Change::Changed, element)
        };
        if let (Some(old), Some(new)) = (ours.extent, theirs.extent) {
            let size = old.distance(new, element.placement.flat || other.placement.flat);
            if size > self.tolerance {
                self.elements.push(ElementDifference {
                    size: Some(size),
                    ..ElementDifference::of(Change::Moved, element)
                });
            }
        } else if !element.bodies.is_empty() || !other.bodies.is_empty() {
            self.elements
                .push(changed(vec!["only one has a shape".to_owned()]));
        }

        let details = changes(element, other, sources);
        if !details.is_empty() {
            self.elements.push(changed(details));
        }
    }
}

/// Compares two documents that are in one frame. Spatial elements that are at most a point, which
/// formats add and drop, do not count.
pub fn diff(
    first: &Document,
    second: &Document,
    tolerance: f64,
) -> Result<Difference, InvalidGeometry> {
    let mut difference = Difference {
        tolerance,
        ..Difference::default()
    };
    difference.add_alignments(&first.alignments, &second.alignments)?;
    difference.add_elements(first, second);
    Ok(difference)
}

fn by_middle(alignment: &Alignment) -> Candidate<'_> {
    let middle = alignment.plan.pose_at(Distance(alignment.length() / 2.0));
    Candidate {
        details: &alignment.details,
        position: Some(middle.point),
    }
}

struct Measured<'a> {
    element: &'a Element,
    extent: Option<Extent>,
}

impl<'a> Measured<'a> {
    fn candidate(&self) -> Candidate<'a> {
        Candidate {
            details: &self.element.details,
            position: self.extent.map(|extent| extent.middle().truncate()),
        }
    }
}

/// The elements that count, each with its extent.
fn measured(document: &Document) -> Vec<Measured<'_>> {
    document
        .elements
        .iter()
        .filter(|element| element.role != Role::Spatial || !element.is_at_most_a_point())
        .map(|element| Measured {
            element,
            extent: Extent::of(element),
        })
        .collect()
}
