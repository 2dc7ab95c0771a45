//! The report codes that several formats use.

use chainage_model::{Aspect, Code};

/// A part of the input is damaged and is left out.
pub const UNREADABLE: Code = Code::loss("unreadable");
/// The input holds something that is not converted.
pub const NOT_CONVERTED: Code = Code::loss("not-converted");
/// A curve is replaced by others that follow it closely.
pub const APPROXIMATED: Code = Code::loss("curve-approximated").explaining(&[
    Aspect::Plan,
    Aspect::Heights,
    Aspect::FurtherProfiles,
    Aspect::Cant,
    Aspect::Pivot,
    Aspect::PartDetails,
]);

/// The arcs or spirals of an element's lines are replaced by others that follow them closely.
pub const LINE_APPROXIMATED: Code = Code::loss("curve-approximated").explaining(&[Aspect::Curves]);

/// A geometry of the input has a fault, and is mended.
pub const GEOMETRY_REPAIRED: Code = Code::warning("geometry-repaired");

/// The file states one thing in two ways, and they disagree.
pub const CONTRADICTION: Code = Code::warning("values-disagree");

/// An alignment has no geometry.
pub const EMPTY_ALIGNMENT: Code = Code::loss("alignment-empty");
/// The file does not state a unit.
pub const UNITS_ASSUMED: Code = Code::warning("units-assumed");
/// A transition's stated end shows it to be a national form of its type.
pub const TRANSITION_VARIANT: Code = Code::note("transition-variant");
/// Stations are out of order, and are sorted.
pub const UNORDERED: Code = Code::warning("stations-unordered");
/// The file has cant and no usable gauge.
pub const GAUGE_ASSUMED: Code = Code::warning("gauge-assumed");
/// An element's shape is replaced by a simpler one.
pub const SHAPE_APPROXIMATED: Code = Code::loss("shape-approximated");
/// The source gives no height where the format needs one.
pub const HEIGHT_ASSUMED: Code = Code::warning("height-assumed");
/// The output cannot state the CRS.
pub const CRS_NOT_STATED: Code = Code::loss("crs-not-stated");
/// A control character that the format cannot hold became U+FFFD.
pub const CHARACTER_REPLACED: Code = Code::loss("character-replaced").explaining(&[
    Aspect::Name,
    Aspect::Description,
    Aspect::Properties,
    Aspect::PartDetails,
    Aspect::Project,
    Aspect::Referents,
]);

/// The caller's options leave something out.
pub const LEFT_OUT_ON_REQUEST: Code = Code::note("left-out-on-request");
