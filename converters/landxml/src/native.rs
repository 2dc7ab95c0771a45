//! What a LandXML file holds beyond the model, kept for the LandXML writer.

use chainage_core::xml::Element;
use chainage_model::{Document, LengthUnit, Report};

pub(crate) const FAMILY: &str = "landxml";

/// A file as it was read, but for the points and faces of its surfaces.
pub(crate) struct Remainder {
    /// The tree, whose marks say what the model has taken.
    pub(crate) root: Element,
    /// The document that the tree gave.
    pub(crate) document: Document,
    pub(crate) originals: Vec<Original>,
    /// The elements from this index on are parcels and pipe networks, which the tree has as
    /// leftovers.
    pub(crate) first_whole: usize,
    /// What is lost even if the rest is put back.
    pub(crate) losses: Report,
    /// Whether LandXML 1.2 can state the file's units, without which its numbers cannot be copied.
    pub(crate) has_lawful_units: bool,
    pub(crate) is_imperial: bool,
}

/// A plan feature or a ground profile. The model has only its line, so it is written as it was
/// read.
pub(crate) struct Original {
    /// Its index among the document's elements.
    pub(crate) element: usize,
    /// The alignment of a ground profile.
    pub(crate) alignment: Option<usize>,
    pub(crate) source: Element,
}

impl Remainder {
    /// Whether all that was read is still as it was. The leftovers hold stations and coordinates
    /// that we do not understand, so they cannot follow a change.
    pub(crate) fn is_true_of(
        &self,
        document: &Document,
        unit: LengthUnit,
        is_imperial: bool,
    ) -> bool {
        let read = &self.document;
        let has_same_frame = self.has_lawful_units
            && self.is_imperial == is_imperial
            && read.length_unit == unit
            && read.georeference == document.georeference;
        if !has_same_frame
            || !document.alignments.starts_with(&read.alignments)
            || document.elements.len() < read.elements.len()
        {
            return false;
        }
        let has_same_details = |original: &Original| {
            let before = &read.elements[original.element];
            let now = &document.elements[original.element];
            before.details == now.details && before.class.name == now.class.name
        };
        let whole = self.first_whole..read.elements.len();
        let is_whole_unchanged = document.elements[whole.clone()] == read.elements[whole]
            && document.groups.starts_with(&read.groups);
        let mut pairs = read.elements.iter().zip(&document.elements);
        is_whole_unchanged
            && pairs.all(|(before, now)| before.has_geometry_of(now))
            && self.originals.iter().all(has_same_details)
    }
}
