//! The many places in which a file may name its CRS.

use chainage_core::map::{CRS_UNKNOWN, code_or_definition, unknown_crs};
use chainage_model::{Crs, Report};

use crate::names::LOCAL_CRS;

/// Reads a CRS from the attributes of an `IfcCoordinateReferenceSystem`, and from its WKT if it has
/// any.
pub(super) fn read(
    text: &dyn Fn(&str) -> Option<String>,
    wkt: Option<String>,
    geographic: bool,
    report: &mut Report,
) -> Option<Crs> {
    if wkt.as_deref().is_some_and(|wkt| wkt.starts_with(LOCAL_CRS)) {
        return None;
    }
    let name = text("Name");
    let is_zone_a_code =
        text("MapProjection").is_some_and(|name| name.eq_ignore_ascii_case("EPSG"));
    let zone = if is_zone_a_code {
        text("MapZone")
    } else {
        None
    };
    let coded = |name: &String| name.to_ascii_uppercase().starts_with("EPSG");
    let leading_code = name
        .as_ref()
        .filter(|name| coded(name))
        .and_then(|name| name.split_whitespace().next());
    let candidates = [
        name.clone().filter(coded),
        wkt.clone(),
        name.clone(),
        leading_code.map(str::to_owned),
        zone,
        text("GeodeticDatum").filter(coded),
        text("Description"),
    ];
    let resolved = |candidate: String| {
        chainage_crs::resolve_stated(&candidate)
            .ok()
            .filter(|crs| crs.geographic == geographic)
    };
    let first = candidates.into_iter().flatten().find_map(resolved);
    let Some(crs) = code_or_definition(first, wkt.and_then(resolved), report) else {
        let kind = if geographic {
            "geographic"
        } else {
            "projected"
        };
        let name = name.or(text("Description")).unwrap_or_default();
        report.add(unknown_crs(format!(
            "\"{name:.60}\" is no {kind} CRS that PROJ knows"
        )));
        return None;
    };
    match text("VerticalDatum") {
        Some(datum) if crs.vertical.is_none() => Some(with_heights(crs, &datum, report)),
        _ => Some(crs),
    }
}

fn with_heights(crs: Crs, datum: &str, report: &mut Report) -> Crs {
    for spelling in std::iter::once(datum).chain(datum.split(':')) {
        if let Ok(compound) = chainage_crs::with_vertical(&crs, spelling) {
            return compound;
        }
    }
    let message =
        format!("\"{datum:.60}\" is no vertical CRS that PROJ knows, so the heights have none");
    report.add(CRS_UNKNOWN.entry(message).about("heights"));
    crs
}
