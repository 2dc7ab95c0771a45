//! Models that are placed by a longitude and a latitude.

use chainage_core::{Result, map};
use chainage_model::{Code, DVec2, DVec3, Georeference, MapConversion, Report, Setting};

use super::conversion::REPAIRED;
use super::{Context, frame};
use crate::entity::Entity;

/// No site reaches this many metres from its origin, so a model that does is at map coordinates.
const MAX_SITE: f64 = 100_000.0;

/// Whether only a zero has the angle's sign, as in `(-0,7,39)`. The schema wants the sign on every
/// part.
fn is_minus_zero(parts: &[f64]) -> bool {
    parts
        .first()
        .is_some_and(|degrees| degrees.is_sign_negative())
        && parts.iter().all(|part| *part >= 0.0)
}

/// An `IfcCompoundPlaneAngleMeasure`: degrees, minutes, seconds and millionths of a second.
fn degrees(site: Entity<'_>, attribute: &str) -> Option<f64> {
    let parts = site
        .numbers(attribute)
        .ok()
        .filter(|parts| !parts.is_empty())?;
    let size: f64 = parts
        .iter()
        .zip([1.0, 60.0, 3600.0, 3.6e9])
        .map(|(part, per)| part.abs() / per)
        .sum();
    let is_negative = parts.iter().any(|part| *part < 0.0) || is_minus_zero(&parts);
    Some(if is_negative { -size } else { size })
}

const SITE_POSITION: Code = Code::warning("georeference-from-site");

pub(super) const IGNORED: Code = Code::warning("georeference-ignored");

/// The georeference that a site's latitude and longitude give, with true north as the only clue to
/// the rotation.
pub(super) fn from_site<'a>(
    context: &Context<'a>,
    model: Option<Entity<'a>>,
    points: &[DVec2],
    report: &mut Report,
) -> Result<Option<Georeference>> {
    let placed = context.entities.all("IfcSite").find_map(|site| {
        let position = DVec2::new(
            degrees(site, "RefLongitude")?,
            degrees(site, "RefLatitude")?,
        );
        (position != DVec2::ZERO && position.x.abs() <= 360.0 && position.y.abs() < 90.0)
            .then_some((site, position))
    });
    let Some((site, position)) = placed else {
        return Ok(None);
    };
    for attribute in ["RefLongitude", "RefLatitude"] {
        if is_minus_zero(&site.numbers(attribute)?) {
            report.add(
                REPAIRED
                    .entry(format!(
                        "{attribute} has its sign only on -0 degrees, and is read as negative"
                    ))
                    .at(site),
            );
        }
    }
    let at = context.cartesian_placement(site)?.translation;
    // A model at map coordinates has a CRS that the file does not name, and the latitude is only a
    // label.
    if points.iter().any(|point| point.length() > MAX_SITE) {
        let message =
            "the site's latitude is not used, since the model is at map coordinates; name its CRS";
        report.add(
            IGNORED
                .entry(message)
                .at(site)
                .mended_by(&[Setting::SourceCrs]),
        );
        return Ok(None);
    }
    let north = model
        .map_or(Ok(None), |model| frame::direction(model, "TrueNorth"))?
        .unwrap_or(DVec3::Y);
    let mut conversion = MapConversion {
        rotation: north.truncate().angle_to(DVec2::Y),
        ..MapConversion::IDENTITY
    };
    conversion.origin = DVec3::Z
        * context
            .optional_length(site, "RefElevation")?
            .unwrap_or(at.z)
        - conversion.apply(at);
    let message = "the model is placed by its site's latitude and longitude, which are often only a tool's default; its true origin can be given";
    report.add(
        SITE_POSITION
            .entry(message)
            .at(site)
            .mended_by(&[Setting::Origin]),
    );
    map::tangent_frame(&chainage_crs::wgs84(), position, conversion).map(Some)
}
