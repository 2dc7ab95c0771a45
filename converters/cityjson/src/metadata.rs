//! What a file says of the whole: its CRS and its title.

use chainage_core::{CRS_NOT_STATED, ReadOptions, Result, map};
use chainage_crs::{Area, Fit};
use chainage_features::city::City;
use chainage_features::from_json;
use chainage_model::{Crs, DVec3, Property, Report, Setting};
use serde_json::{Map, Value as Json, json};

/// `referenceSystem` holds one code. Our own member beside it holds a CRS that needs more.
const WHOLE_CRS: &str = "fullReferenceSystem";

pub(crate) fn write(city: &City, extent: Option<[DVec3; 2]>, report: &mut Report) -> Result<Json> {
    let mut metadata = json!({});
    if let Some(title) = &city.details.name {
        metadata["title"] = title.as_str().into();
    }
    if let Some(corners) = extent {
        metadata["geographicalExtent"] = corners.iter().flat_map(DVec3::to_array).collect();
    }
    let Some(crs) = &city.crs else {
        return Ok(metadata);
    };
    match crs.compound.as_deref().or(crs.horizontal_code()) {
        Some(code) => {
            metadata["referenceSystem"] = format!(
                "https://www.opengis.net/def/crs/{}",
                code.replacen(':', "/0/", 1)
            )
            .into()
        }
        None => {
            let message = "CityJSON names a CRS by its code, and this one has none, so other programs see no CRS; choose one that has";
            report.add(
                CRS_NOT_STATED
                    .entry(message)
                    .about(&crs.name)
                    .mended_by(&[Setting::TargetCrs]),
            );
        }
    }
    if !crs.is_named_by_code() || (crs.compound.is_none() && crs.vertical.is_some()) {
        metadata[WHOLE_CRS] = chainage_crs::to_text(crs)?.into();
    }
    Ok(metadata)
}

pub(crate) fn read(
    mut metadata: Map<String, Json>,
    city: &mut City,
    options: &ReadOptions,
    report: &mut Report,
) {
    let mut text = |name: &str| {
        Some(from_json(metadata.shift_remove(name)?).to_string()).filter(|text| !text.is_empty())
    };
    city.details.id = text("identifier");
    city.details.name = text("title");
    let [named, whole] = ["referenceSystem", WHOLE_CRS].map(|name| {
        match chainage_crs::resolve_stated(&text(name)?) {
            Ok(crs) => Some(crs),
            Err(error) => {
                if options.source_crs.is_none() {
                    report.add(map::unknown_crs(error));
                }
                None
            }
        }
    });
    // A program that reprojects the file changes only the member that it knows.
    let whole = whole.filter(|whole| {
        named
            .as_ref()
            .is_none_or(|named| named.horizontal == whole.horizontal)
    });
    city.crs = whole.or(named);
    for (name, json) in metadata {
        // These follow from the geometry.
        if !["geographicalExtent", "presentLoDs"].contains(&name.as_str()) {
            city.details
                .properties
                .push(Property::new("", &name, from_json(json)));
        }
    }
}

/// Whether a file with this vertex has its northings or latitudes first. Most have not, whatever
/// their CRS says, but one that was made from CityGML may keep that order.
pub(crate) fn is_north_first(crs: &Crs, vertex: DVec3) -> bool {
    let Ok(area) = Area::of(crs) else {
        return false;
    };
    let lies_inside = |x: f64, y: f64| {
        area.worst_fit([crs.to_model(DVec3::new(x, y, 0.0)).truncate()]) == Fit::Inside
    };
    chainage_crs::is_north_first(crs).unwrap_or(false)
        && !lies_inside(vertex.x, vertex.y)
        && lies_inside(vertex.y, vertex.x)
}
