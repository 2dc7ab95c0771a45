//! A `CoordinateSystem`, under whichever attribute its producer names it.
use chainage_core::map::{CRS_UNKNOWN, code_or_definition};
use chainage_core::xml::Element;
use chainage_model::{Code, Crs, Details, Property, Report, Setting};

use crate::feature;

const GRID_ROTATION: Code = Code::warning("crs-rotation-ignored");

/// Where producers name the horizontal CRS, most reliable first.
const HORIZONTAL: [&str; 7] = [
    "compoundCoordinateSystemName",
    "epsgCode",
    "ogcWktCode",
    "projectedCoordinateSystemName",
    "horizontalCoordinateSystemName",
    "horizontalDatum",
    "name",
];
const VERTICAL: [&str; 2] = ["verticalCoordinateSystemName", "verticalDatum"];

const DESCRIPTIONS: [&str; 10] = [
    "desc",
    "datum",
    "ellipsoidName",
    "fileLocation",
    "fittedCoordinateSystemName",
    "geocentricCoordinateSystemName",
    "geographicCoordinateSystemName",
    "localCoordinateSystemName",
    "rotationAngle",
    "state",
];

/// The CRS of a `CoordinateSystem`. What it says that PROJ cannot use is kept as properties of the
/// project.
pub(super) fn read(system: &Element, project: &mut Details, report: &mut Report) -> Option<Crs> {
    feature::collect(system, project);
    if system
        .number("rotationAngle")
        .is_ok_and(|angle| angle.is_some_and(|angle| angle != 0.0))
    {
        report.add(
            GRID_ROTATION
                .entry("the CoordinateSystem's rotationAngle is not applied")
                .at(system.place()),
        );
    }
    // The other attributes describe the CRS, which PROJ knows better.
    for key in DESCRIPTIONS {
        system.attribute(key);
    }
    let zone = japanese_zone(system);
    let names: Vec<&str> = zone
        .as_deref()
        .into_iter()
        .chain(HORIZONTAL.iter().filter_map(|key| system.attribute(key)))
        .collect();
    let mut crs = names.iter().find_map(|name| {
        chainage_crs::resolve_stated(name)
            .ok()
            .filter(|crs| !crs.geographic)
    });
    let defined = system
        .attribute("ogcWktCode")
        .and_then(|wkt| chainage_crs::resolve_stated(wkt).ok());
    crs = code_or_definition(crs, defined.filter(|crs| !crs.geographic), report);
    if let (None, Some(name)) = (&crs, names.first()) {
        let name: String = name.chars().take(60).collect();
        let message = format!("\"{name}\" is not a projected CRS that PROJ knows; name one");
        let entry = CRS_UNKNOWN.entry(message).at(system.place());
        report.add(entry.mended_by(&[Setting::SourceCrs]));
    }
    for (key, name) in VERTICAL
        .iter()
        .filter_map(|key| Some((key, system.attribute(key)?)))
    {
        match crs.as_ref().map(|crs| {
            (
                crs.vertical.is_some(),
                chainage_crs::with_vertical(crs, name),
            )
        }) {
            Some((true, _)) => {}
            Some((false, Ok(compound))) => crs = Some(compound),
            _ if project.property(feature::ATTRIBUTES, key).is_some() => {}
            _ => project
                .properties
                .push(Property::new(feature::ATTRIBUTES, key, name)),
        }
    }
    crs
}

/// J-LandXML names a datum and one of Japan's 19 plane zones, as in `JGD2011` and `8(X,Y)`.
fn japanese_zone(system: &Element) -> Option<String> {
    let zone = system
        .attribute("horizontalCoordinateSystemName")?
        .split_once('(')?
        .0;
    let zone = zone
        .trim()
        .parse::<u32>()
        .ok()
        .filter(|zone| (1..=19).contains(zone))?;
    // EPSG numbers the zones of each datum in a row.
    let before_first = match system.keyword("horizontalDatum")?.as_str() {
        "jgd2011" | "jgd2024" => 6668,
        "jgd2000" => 2442,
        "td" => 30160,
        _ => return None,
    };
    Some(format!("EPSG:{}", before_first + zone))
}
