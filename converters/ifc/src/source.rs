//! An IFC file as native data: its text, the document as it was read from it, and what the reader
//! found out on the way.
//!
//! The writer compares the document that it is given with that one, and copies from the text
//! whatever is still true.

use chainage_model::{Details, Document, Entry, NativeKey};

use crate::read::units::Units;

pub(crate) const FAMILY: &str = "ifc";

pub(crate) struct Source {
    pub(crate) key: NativeKey,
    pub(crate) text: String,
    /// The ledger, as reading has left it.
    pub(crate) marks: Vec<u32>,
    pub(crate) as_read: Document,
    pub(crate) units: Units,
    pub(crate) findings: Findings,
}

/// Which of an alignment's curves a curve of the file is.
#[derive(Clone, Copy)]
pub(crate) enum CurveKind {
    Plan,
    Gradient,
    Canted,
}

/// What the reader knows of the file's entities, by their numbers.
#[derive(Default)]
pub(crate) struct Findings {
    /// The alignment, the distance and the offset of each referent.
    pub(crate) referent_places: rustc_hash::FxHashMap<u64, (u64, chainage_model::Distance, f64)>,
    /// What is lost unless the entity is put back.
    pub(crate) unless_put_back: Vec<(u64, Entry)>,
    /// Each curve of an alignment. It has its `IfcAlignment` and its kind if things along it lie as
    /// they would along the curve that we write.
    pub(crate) curves: Vec<(u64, Option<(u64, CurveKind)>)>,
    /// The closing segment of each layout, which the model leaves out.
    pub(crate) closing_segments: Vec<(u64, Details)>,
    /// The products whose placement or shape the model has in a form of its own.
    pub(crate) rebuilt: rustc_hash::FxHashSet<u64>,
    /// Our own values for how far a product leans from its station.
    pub(crate) leans: Vec<(u64, [f64; 2])>,
    /// The representations and items whose presentation layer an element has.
    pub(crate) on_layers: Vec<u64>,
    /// Whether the axes of linear placements are read otherwise than the standard has them.
    pub(crate) has_absolute_axes: bool,
    /// Whether the caller has named the CRS, so that the file's own statement no longer holds.
    pub(crate) is_crs_given: bool,
    /// Whether the unit of length is taken to be another than the file says.
    pub(crate) is_unit_repaired: bool,
}
