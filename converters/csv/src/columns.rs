//! The headings of tables, and the attributes that they stand for.

/// For each kind of segment: its IFC entity, and its attributes with their headings in buildingSMART's tables.
pub(crate) type SegmentTable = (
    &'static str,
    &'static str,
    &'static [(&'static str, &'static str)],
);

pub(crate) const SEGMENT_TABLES: [SegmentTable; 3] = [
    (
        "segment",
        "IfcAlignmentHorizontalSegment",
        &[
            ("start_x", "Start Point X"),
            ("start_y", "Start Point Y"),
            ("direction", "Start Direction"),
            ("start_radius", "Start Radius of Curvature"),
            ("end_radius", "End Radius of Curvature"),
            ("length", "Segment Length"),
        ],
    ),
    (
        "vertical",
        "IfcAlignmentVerticalSegment",
        &[
            ("distance", "Start Dist Along"),
            ("length", "Horizontal Length"),
            ("height", "Start Height"),
            ("start_gradient", "Start Gradient"),
            ("end_gradient", "End Gradient"),
            ("radius", "RadiusOfCurvature"),
        ],
    ),
    (
        "cant",
        "IfcAlignmentCantSegment",
        &[
            ("distance", "Start Dist Along"),
            ("length", "Horizontal Length"),
            ("start_left", "Start Cant left"),
            ("end_left", "End Cant left"),
            ("start_right", "Start Cant right"),
            ("end_right", "End Cant right"),
        ],
    ),
];

/// The types of segments: the kind that each is for, or none for all; our word; and IFC's.
pub(crate) const TYPES: [(&str, &str, &str); 14] = [
    ("", "line", "LINE"),
    ("segment", "arc", "CIRCULARARC"),
    ("vertical", "circle", "CIRCULARARC"),
    ("", "clothoid", "CLOTHOID"),
    ("", "cubic", "CUBIC"),
    ("", "bloss", "BLOSSCURVE"),
    ("", "helmert", "HELMERTCURVE"),
    ("", "cosine", "COSINECURVE"),
    ("", "sine", "SINECURVE"),
    ("", "viennese", "VIENNESEBEND"),
    ("", "gradient", "CONSTANTGRADIENT"),
    ("", "parabola", "PARABOLICARC"),
    ("", "constant", "CONSTANTCANT"),
    ("", "linear", "LINEARTRANSITION"),
];

/// The attributes of assets, each with the other headings that it goes by.
const ALIASES: [(&str, &[&str]); 18] = [
    ("x", &["easting", "east", "e"]),
    ("y", &["northing", "north", "n"]),
    ("z", &["elevation", "h"]),
    ("longitude", &["lon", "long", "lng"]),
    ("latitude", &["lat"]),
    ("wkt", &["geometry", "geom"]),
    ("station", &["chainage", "mileage", "stationing"]),
    ("distance", &["distancealong"]),
    (
        "offset",
        &["offsethorizontal", "offsetlateral", "lateraloffset"],
    ),
    ("rise", &["offsetvertical", "verticaloffset"]),
    ("rotation", &[]),
    ("type", &["typeofelement"]),
    ("predefined_type", &[]),
    ("entity", &[]),
    ("name", &[]),
    ("alignment", &[]),
    ("class", &[]),
    ("crs", &[]),
];

/// The heading in lower case, without spaces, marks or a unit in brackets.
fn bare(heading: &str) -> String {
    heading
        .split(['(', '['])
        .next()
        .unwrap_or_default()
        .chars()
        .filter(|letter| letter.is_alphanumeric() || *letter == '.')
        .flat_map(char::to_lowercase)
        .collect()
}

/// The attribute that a heading stands for, if it is one that we know.
pub(crate) fn attribute(heading: &str) -> Option<&'static str> {
    let heading = bare(heading);
    let mut published = SEGMENT_TABLES.iter().flat_map(|(.., columns)| *columns);
    let alias = ALIASES
        .iter()
        .find(|(name, others)| bare(name) == heading || others.contains(&heading.as_str()));
    alias.map(|(name, _)| *name).or_else(|| {
        published
            .find(|(name, title)| bare(title) == heading || bare(name) == heading)
            .map(|(name, _)| *name)
    })
}

/// Whether a table with these attributes says where anything lies.
pub(crate) fn has_places(attributes: &[&str]) -> bool {
    let sets: [&[&str]; 8] = [
        &["x", "y"],
        &["longitude", "latitude"],
        &["wkt"],
        &["station"],
        &["distance", "offset"],
        &["start_x", "start_y"],
        &["distance", "start_gradient"],
        &["distance", "start_left"],
    ];
    sets.iter()
        .any(|set| set.iter().all(|name| attributes.contains(name)))
}
