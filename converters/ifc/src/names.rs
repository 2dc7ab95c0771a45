//! IFC's words for the model's values, shared by reading and writing. The first match is the one
//! that is written.

use chainage_model::{Joint, Law, Purpose, ReferentKind, Relation, Visibility};

use crate::entity::Entity;

/// The property set that holds what IFC has no attribute for. Names that begin `Pset_` are
/// buildingSMART's.
pub(crate) const OWN: &str = "Chainage_Design";
/// Our properties for how far slope and cant have moved an element's origin from its station, and
/// from its offset.
pub(crate) const LEANS: [&str; 2] = ["LeanAhead", "LeanLeft"];
/// The property set that holds IFC attributes for which the model has no field.
pub(crate) const ATTRIBUTES: &str = "IFC";

/// The set for properties that have none, since every IFC property is in one.
pub(crate) const UNNAMED_SET: &str = "Attributes";

/// buildingSMART's property set for chainage.
pub(crate) const STATIONING: &str = "Pset_Stationing";
/// The measure of a length.
pub(crate) const LENGTH: &str = "IfcLengthMeasure";

/// The transitions of the plan and the cant, with the names of the release candidates, IFC 4.1 and
/// CRBIM last.
pub(crate) const LAWS: [(&str, Law); 12] = [
    ("CLOTHOID", Law::Linear),
    ("BLOSSCURVE", Law::Bloss),
    ("HELMERTCURVE", Law::Helmert),
    ("COSINECURVE", Law::Cosine),
    ("SINECURVE", Law::Sine),
    ("VIENNESEBEND", Law::Viennese),
    ("LINEARTRANSITION", Law::Linear),
    ("CLOTHOIDCURVE", Law::Linear),
    ("BIQUADRATICPARABOLA", Law::Helmert),
    ("CONSTANTCANT", Law::Linear),
    ("SINUSOIDALCURVE", Law::Sine),
    ("COSINSOIDALCURVE", Law::Cosine),
];

pub(crate) const REFERENTS: [(&str, ReferentKind); 10] = [
    ("KILOPOINT", ReferentKind::KilometrePost),
    ("MILEPOINT", ReferentKind::MilePost),
    ("STATION", ReferentKind::Station),
    ("POSITION", ReferentKind::Position),
    ("REFERENCEMARKER", ReferentKind::Marker),
    ("LANDMARK", ReferentKind::Landmark),
    ("BOUNDARY", ReferentKind::Boundary),
    ("INTERSECTION", ReferentKind::Intersection),
    ("SUPERELEVATIONEVENT", ReferentKind::SuperelevationEvent),
    ("WIDTHEVENT", ReferentKind::WidthEvent),
];

/// The terms of a polynomial spiral, by their power.
pub(crate) const TERMS: [&str; 8] = [
    "ConstantTerm",
    "LinearTerm",
    "QuadraticTerm",
    "CubicTerm",
    "QuarticTerm",
    "QuinticTerm",
    "SexticTerm",
    "SepticTerm",
];

pub(crate) fn value_of<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table
        .iter()
        .find(|(known, _)| *known == word)
        .map(|(_, value)| *value)
}

pub(crate) fn word_for<T: PartialEq>(
    table: &[(&'static str, T)],
    value: T,
) -> Option<&'static str> {
    table
        .iter()
        .find(|(_, known)| *known == value)
        .map(|(word, _)| *word)
}

/// The kind of project unit that a measure is in: `AREAUNIT` for `IfcAreaMeasure`.
pub(crate) fn unit_type(measure: &str) -> Option<String> {
    let quantity = measure.strip_prefix("Ifc")?.strip_suffix("Measure")?;
    let plain = quantity
        .trim_start_matches("Positive")
        .trim_start_matches("NonNegative");
    Some(format!("{}UNIT", plain.to_ascii_uppercase()))
}

/// The relations that make the tree, strongest first: the class, the parent's attribute and the
/// children's.
pub(crate) const RELATIONS: [(Relation, [&str; 3]); 7] = [
    (
        Relation::Void,
        [
            "IfcRelVoidsElement",
            "RelatingBuildingElement",
            "RelatedOpeningElement",
        ],
    ),
    (
        Relation::Projection,
        [
            "IfcRelProjectsElement",
            "RelatingElement",
            "RelatedFeatureElement",
        ],
    ),
    (
        Relation::Adhering,
        [
            "IfcRelAdheresToElement",
            "RelatingElement",
            "RelatedSurfaceFeatures",
        ],
    ),
    (
        Relation::Part,
        ["IfcRelAggregates", "RelatingObject", "RelatedObjects"],
    ),
    (
        Relation::Nested,
        ["IfcRelNests", "RelatingObject", "RelatedObjects"],
    ),
    (
        Relation::Nested,
        [
            "IfcRelConnectsPortToElement",
            "RelatedElement",
            "RelatingPort",
        ],
    ),
    (
        Relation::Contained,
        [
            "IfcRelContainedInSpatialStructure",
            "RelatingStructure",
            "RelatedElements",
        ],
    ),
];

/// The relations that join two elements: the class and the attributes of its ends.
pub(crate) const JOINTS: [(Joint, [&str; 3]); 4] = [
    (
        Joint::Ports,
        ["IfcRelConnectsPorts", "RelatingPort", "RelatedPort"],
    ),
    (
        Joint::Elements,
        [
            "IfcRelConnectsElements",
            "RelatingElement",
            "RelatedElement",
        ],
    ),
    (
        Joint::Filling,
        [
            "IfcRelFillsElement",
            "RelatingOpeningElement",
            "RelatedBuildingElement",
        ],
    ),
    (
        Joint::Interference,
        [
            "IfcRelInterferesElements",
            "RelatingElement",
            "RelatedElement",
        ],
    ),
];

/// The attributes that have a place in the model, and so are not kept as properties.
pub(crate) const MODELLED: [&str; 6] = [
    "GlobalId",
    "Name",
    "Description",
    "ObjectType",
    "PredefinedType",
    "?",
];

/// The start of the name of a presentation layer that holds a terrain's lines of one kind.
pub(crate) const TERRAIN_LAYER: &str = "Chainage_Terrain_";

/// The flags of a TIN's triangles that are no part of the ground.
pub(crate) const HIDDEN: [(i64, Visibility); 2] = [(-1, Visibility::Hole), (-2, Visibility::Void)];

/// What a set's name is given when buildingSMART's rules deny it the name alone.
pub(crate) const SET_PREFIX: &str = "Chainage_";

/// The name of our application and its maker in an owner history.
pub(crate) const APPLICATION: &str = "chainage";

/// Whether the name begins as those of buildingSMART's property sets do, in any letter case.
pub(crate) fn looks_like_pset(name: &str) -> bool {
    name.get(..4)
        .is_some_and(|start| start.eq_ignore_ascii_case("pset"))
}

/// A set's name without the prefix that the rules have made us add.
pub(crate) fn plain_set_name(name: &str) -> &str {
    match name.strip_prefix(SET_PREFIX) {
        Some(rest) if looks_like_pset(rest) || rest.starts_with("Qto_") => rest,
        _ => name,
    }
}

/// The start of the WKT of a grid that is tied to no place on Earth.
pub(crate) const LOCAL_CRS: &str = "ENGCRS[";

/// The name of a segment that has none, before its number.
pub(crate) const SEGMENT_NAME: &str = "Segment no. ";

pub(crate) fn is_our_application(application: Entity<'_>) -> bool {
    application
        .peek("ApplicationIdentifier")
        .text()
        .is_some_and(|name| name == APPLICATION)
}

/// The identifiers of the representations that show something other than the body.
pub(crate) const PURPOSES: [(&str, Purpose); 3] = [
    ("Axis", Purpose::Axis),
    ("FootPrint", Purpose::Footprint),
    ("Clearance", Purpose::Clearance),
];

/// The names of the relations that position the two ends of a span.
pub(crate) const SPAN_ENDS: [&str; 2] = ["Start", "End"];
