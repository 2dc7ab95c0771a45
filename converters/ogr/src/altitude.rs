//! KML's `altitudeMode`, which says what a third coordinate is measured from.

use chainage_core::{HEIGHT_ASSUMED, NOT_CONVERTED};
use chainage_features::Feature;
use chainage_model::{Code, Report};

const CLAMPED: Code = Code::note("altitude-ignored");

const FIELD: &str = "altitudeMode";

/// Leaves a placemark only those altitudes that are heights.
pub(crate) fn settle(feature: &mut Feature, report: &mut Report) {
    let mode = feature.text(FIELD);
    feature.attributes.retain(|(name, _)| name != FIELD);
    // GDAL gives an altitude of zero where there is none.
    let has_altitudes = feature
        .geometry
        .vertices()
        .any(|vertex| vertex.z != 0.0 && !vertex.z.is_nan());
    match mode.as_deref() {
        Some("absolute") => return,
        _ if !has_altitudes => {}
        None => {
            if feature.get("kind").is_none() {
                let message = "a placemark has altitudes and no altitudeMode, so a viewer lays it on the ground; they are read as heights above the sea";
                report.add(HEIGHT_ASSUMED.entry(message).about(FIELD));
            }
            return;
        }
        Some(mode) if mode.starts_with("clamp") => report.add(
            CLAMPED
                .entry(format!(
                    "its altitudeMode is {mode}, so its altitudes mean nothing"
                ))
                .about(FIELD),
        ),
        Some(mode) => report.add(
            NOT_CONVERTED
                .entry(format!(
                    "altitudes that are {mode} are no heights, and the ground is not known"
                ))
                .about(FIELD),
        ),
    }
    for vertex in feature.geometry.vertices_mut() {
        vertex.z = f64::NAN;
    }
}
