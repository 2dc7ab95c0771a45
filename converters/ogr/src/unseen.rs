//! The content of KML that GDAL passes over without a word.

use chainage_core::xml::{Element, Reader};
use chainage_core::{Input, Result, text};
use chainage_model::Report;

use crate::Ogr;

/// The elements of KML that become features, geometry or fields, or that hold such.
const KML_READ: [&str; 36] = [
    "kml",
    "Document",
    "Folder",
    "Placemark",
    "name",
    "description",
    "snippet",
    "Schema",
    "SimpleField",
    "ExtendedData",
    "SchemaData",
    "SimpleData",
    "Data",
    "value",
    "MultiGeometry",
    "Point",
    "LineString",
    "LinearRing",
    "Polygon",
    "outerBoundaryIs",
    "innerBoundaryIs",
    "coordinates",
    "Track",
    "MultiTrack",
    "coord",
    "TimeStamp",
    "TimeSpan",
    "when",
    "begin",
    "end",
    "altitudeMode",
    "tessellate",
    "extrude",
    "visibility",
    "drawOrder",
    "open",
];
const KML_ATTRIBUTES: [&str; 5] = ["id", "name", "type", "schemaUrl", "xmlns"];

pub(crate) fn report(format: Ogr, input: &Input<'_>, report: &mut Report) -> Result<()> {
    if format == Ogr::KML {
        let text = text::decode(input.bytes(), &mut Report::new());
        let mut reader = Reader::new(&text);
        if let Some(root) = reader.next_child()? {
            in_kml(&reader.load(root)?, report);
        }
    }
    Ok(())
}

fn in_kml(element: &Element, report: &mut Report) {
    if is_default_style(element) {
        return;
    }
    if !KML_READ.iter().any(|name| element.is(name)) {
        return element.report_whole(report);
    }
    for (name, _) in element.attributes_left() {
        if !KML_ATTRIBUTES.contains(&name) {
            element.report_attribute(name, report);
        }
    }
    // A description may be HTML.
    if !element.is("description") {
        for child in &element.children {
            in_kml(child, report);
        }
    }
}

/// Whether it is the red outline that GDAL gives every line and polygon.
fn is_default_style(element: &Element) -> bool {
    let expected = [
        ("Style", ""),
        ("LineStyle", ""),
        ("color", "ff0000ff"),
        ("PolyStyle", ""),
        ("fill", "0"),
    ];
    let found = element
        .descendants()
        .map(|each| (each.name.as_str(), each.text.trim()));
    found.eq(expected) && element.descendants().all(|each| each.attributes.is_empty())
}
