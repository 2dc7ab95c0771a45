//! The content of KML and DXF that GDAL passes over without a word.

use chainage_core::xml::{Element, Reader};
use chainage_core::{Input, NOT_CONVERTED, Result, text};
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

/// The entities of DXF that GDAL reads.
const DXF_READ: [&str; 25] = [
    "POINT",
    "LINE",
    "LWPOLYLINE",
    "POLYLINE",
    "VERTEX",
    "SEQEND",
    "CIRCLE",
    "ARC",
    "ELLIPSE",
    "SPLINE",
    "TEXT",
    "MTEXT",
    "ATTRIB",
    "ATTDEF",
    "INSERT",
    "DIMENSION",
    "HATCH",
    "SOLID",
    "TRACE",
    "3DFACE",
    "LEADER",
    "MULTILEADER",
    "MLINE",
    "VIEWPORT",
    "ENDSEC",
];
/// The group code that starts an application's own data on an entity.
const APPLICATION: &str = "1001";

pub(crate) fn report(format: Ogr, input: &Input<'_>, report: &mut Report) -> Result<()> {
    if format == Ogr::KML {
        let text = text::decode(input.bytes(), &mut Report::new());
        let mut reader = Reader::new(&text);
        if let Some(root) = reader.next_child()? {
            in_kml(&reader.load(root)?, report);
        }
    } else if format == Ogr::DXF {
        in_dxf(&String::from_utf8_lossy(input.bytes()), report);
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

fn in_dxf(text: &str, report: &mut Report) {
    let mut lines = text.lines().map(str::trim);
    let mut is_in_entities = false;
    while let (Some(code), Some(value)) = (lines.next(), lines.next()) {
        let subject = match (code, value) {
            ("2", "ENTITIES") => {
                is_in_entities = true;
                continue;
            }
            ("0", "ENDSEC") => {
                is_in_entities = false;
                continue;
            }
            ("0", entity) if is_in_entities && !DXF_READ.contains(&entity) => {
                format!("{entity:.40}")
            }
            (APPLICATION, name) if is_in_entities => format!("extended data of {name:.40}"),
            ("62" | "420", _) if is_in_entities => "colours".to_owned(),
            _ => continue,
        };
        report.add(
            NOT_CONVERTED
                .entry("this content is not converted")
                .about(subject),
        );
    }
}
