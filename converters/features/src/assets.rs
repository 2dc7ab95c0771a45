//! The names in the features of elements, terrain and groups.

use chainage_model::{Role, Visibility};

/// The kind of feature for each role.
pub(crate) const KINDS: [(&str, Role); 6] = [
    ("element", Role::Physical),
    ("spatial", Role::Spatial),
    ("opening", Role::Opening),
    ("port", Role::Port),
    ("annotation", Role::Annotation),
    ("surface", Role::Terrain),
];
/// The attributes that most elements have.
pub(crate) const USUAL_NAMES: [&str; 16] = [
    "kind",
    "id",
    "name",
    "class",
    "predefined_type",
    "discipline",
    "alignment",
    "station",
    "offset",
    "z_min",
    "z_max",
    VOLUME,
    "parent_id",
    "container",
    "type_name",
    "material",
];

/// The kind for a surface's hidden triangles.
pub(crate) const VOID: &str = "void";
/// The kind for a surface's break lines and boundaries.
pub(crate) const BREAKLINE: &str = "breakline";
/// The kind for an element's cross sections.
pub(crate) const SECTION: &str = "section";
/// The kind for the line through the points of one code in those sections.
pub(crate) const STRING_LINE: &str = "stringline";
pub(crate) const GROUP: &str = "group";

/// The types of hidden triangles.
pub(crate) const HIDDEN: [(&str, Visibility); 2] =
    [("void", Visibility::Void), ("hole", Visibility::Hole)];

/// The start of an attribute that holds a classification. The system's name follows.
pub(crate) const CLASSIFICATION: &str = "classification:";

/// What stands between the members of a list in one attribute.
pub(crate) const SEPARATOR: &str = "; ";

pub(crate) fn kind_of(role: Role) -> &'static str {
    KINDS
        .iter()
        .find(|(_, known)| *known == role)
        .map_or("annotation", |(kind, _)| kind)
}

/// The set and the name of the property that keeps the volume of a solid of which only the
/// footprint is left.
pub(crate) const SOLID: &str = "Solid";
pub(crate) const VOLUME: &str = "volume";

/// The attributes of one end of a span.
pub(crate) struct EndNames {
    pub(crate) station: &'static str,
    pub(crate) offset: &'static str,
    /// It is there only if the alignment has equations.
    pub(crate) distance: &'static str,
    /// It is there only if it is not the feature's `alignment`.
    pub(crate) alignment: &'static str,
}

pub(crate) const SPAN_ENDS: [EndNames; 2] = [
    EndNames {
        station: "start_station",
        offset: "start_offset",
        distance: "start_distance",
        alignment: "start_alignment",
    },
    EndNames {
        station: "end_station",
        offset: "end_offset",
        distance: "end_distance",
        alignment: "end_alignment",
    },
];

/// The attribute which says that the geometry is only the line of the span, and no shape.
pub(crate) const DRAWN: &str = "drawn_from";

/// The kinds of the track network, which follows from the alignments.
pub(crate) const NODE: &str = "node";
pub(crate) const EDGE: &str = "edge";

/// The attribute that lists the names of an element's lines, in their order.
pub(crate) const LINE_NAMES: &str = "line_names";
