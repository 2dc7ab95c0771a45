//! The headings of tables, and the attributes that they stand for.

use crate::segments::SEGMENT_TABLES;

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
    let mut published = SEGMENT_TABLES.iter().flat_map(|table| table.columns);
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
