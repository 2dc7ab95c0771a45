//! What differs between two documents in one frame.
//!
//! Things are paired first. Then alignments are compared place by place, shapes by the distance
//! between their surfaces, and all else by the model's list of facts.

mod alignment;
mod comparing;
mod element;
mod extent;
mod facts;
mod pairing;
mod size;
mod surface;

use chainage_model::{Aspect, Aspects, Document, InvalidGeometry, LengthUnit, Member};
use serde::Serialize;

pub use self::alignment::{AlignmentDifference, Largest};
pub use self::size::Size;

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
    /// Its shape differs within its extent, or something else that is said of it.
    Changed,
}

/// One way in which a thing differs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Alteration {
    /// The part of the model that it is in.
    pub aspect: Aspect,
    /// For people.
    pub text: String,
    /// For geometry, the size in metres.
    pub size: Option<f64>,
    /// What the second document says.
    pub new: Option<String>,
    /// Whether the second document only says more.
    pub is_addition: bool,
}

impl Alteration {
    fn new(aspect: Aspect, text: impl Into<String>) -> Self {
        Self {
            aspect,
            text: text.into(),
            size: None,
            new: None,
            is_addition: false,
        }
    }
}

/// One change to an element or a group, to the project, or to what is said of an alignment.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ElementDifference {
    /// What happened.
    pub change: Change,
    /// The element's name.
    pub name: String,
    /// Its class.
    pub class: String,
    /// How far it moved, or how far its surfaces lie apart, in metres.
    pub size: Option<f64>,
    /// What changed.
    pub details: Vec<String>,
    /// The volumes before and after in cubic metres, if a solid has changed its shape.
    pub volumes: Option<[f64; 2]>,
    /// The same as the details, for programs.
    #[serde(skip)]
    pub alterations: Vec<Alteration>,
    /// Which thing it is in the first document, or in the second if it was added. The project is
    /// none.
    #[serde(skip)]
    pub member: Option<Member>,
}

/// All that differs between two documents.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The tolerance that they were compared with.
    pub tolerance: f64,
    /// One for each pair of alignments, whether they differ or not.
    pub alignments: Vec<AlignmentDifference>,
    /// All other changes.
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
                each.further_height.as_mut(),
                each.cant.as_mut(),
                each.pivot.as_mut(),
            ];
            for largest in deviations.into_iter().flatten() {
                largest.station = unit.express(largest.station);
            }
        }
        self
    }
}

/// What to compare, and how closely.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Scope {
    /// For alignments, in metres.
    pub tolerance: f64,
    /// For the places and shapes of elements, in metres.
    pub shape_tolerance: f64,
    /// The aspects whose facts and surfaces are compared.
    pub aspects: Aspects,
    /// Whether the second document has a point for each of the first one's shapes.
    pub are_points: bool,
}

impl Scope {
    /// Everything, within one tolerance.
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            shape_tolerance: tolerance,
            aspects: Aspects::ALL,
            are_points: false,
        }
    }
}

/// Compares all that two documents in one frame hold. What formats add by themselves does not
/// count: ids and names where the first has none, and a lone container.
pub fn diff(
    first: &Document,
    second: &Document,
    tolerance: f64,
) -> Result<Difference, InvalidGeometry> {
    diff_within(first, second, &Scope::new(tolerance))
}

/// The same as [`diff`], within a scope.
pub fn diff_within(
    first: &Document,
    second: &Document,
    scope: &Scope,
) -> Result<Difference, InvalidGeometry> {
    comparing::Comparing::new(first, second, scope)?.difference()
}

fn name_of(document: &Document, member: Member) -> &str {
    let details = match member {
        Member::Alignment(index) => document.alignments.get(index).map(|each| &each.details),
        Member::Element(index) => document.elements.get(index).map(|each| &each.details),
        Member::Group(index) => document.groups.get(index).map(|each| &each.details),
        _ => None,
    };
    details
        .and_then(|details| details.name.as_deref().or(details.id.as_deref()))
        .unwrap_or("unnamed")
}
