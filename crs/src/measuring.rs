//! Projections in which to measure data that has none that is true to scale.

use chainage_model::{Crs, DVec2, DVec3};

use crate::area::{direction_of, wrapped};
use crate::proj::{Method, Object};
use crate::resolve::{describe, horizontal};
use crate::{Area, CrsError, resolve, with_heights_of};

const EARTH_RADIUS: f64 = 6_380_000.0;

/// Zone 1 starts at 180° west, and each is this many degrees wide.
const ZONE_WIDTH: f64 = 6.0;
const ZONES: u32 = 60;
const UTM_SCALE: f64 = 0.9996;
const UTM_FALSE_EASTING: f64 = 500_000.0;
const UTM_FALSE_NORTHING_IN_THE_SOUTH: f64 = 10_000_000.0;
const UTM_LATITUDES: std::ops::RangeInclusive<f64> = -80.0..=84.0;

/// This many metres from its meridian, a UTM zone is 0.3 % from true scale.
const UTM_REACH: f64 = 520_000.0;

/// A grid on the datum of `crs`, with its heights and its epoch, in which lengths around these
/// points are lengths on the ground.
///
/// It is their UTM zone. For points near a pole, or too far apart for one zone, it is a
/// stereographic projection about their middle.
pub fn fit_projection(crs: &Crs, points: &[DVec2]) -> Result<Crs, CrsError> {
    let nowhere = || CrsError(format!("no point lies on Earth in {}", crs.label()));
    let area = Area::of(crs)?;
    let places: Vec<DVec2> = points
        .iter()
        .filter_map(|point| area.locate(*point))
        .collect();
    let middle = middle(&places).ok_or_else(nowhere)?;
    let base = horizontal(crs)?.geodetic().ok_or_else(nowhere)?;

    let meridian = central_meridian(zone_number(middle.x));
    let is_in_reach = |place: &DVec2| {
        let up = direction_of(DVec2::new(place.x - meridian, place.y));
        up.x > 0.0 && up.y.abs() * EARTH_RADIUS < UTM_REACH
    };
    let grid = if UTM_LATITUDES.contains(&middle.y) && places.iter().all(is_in_reach) {
        utm_on(&base, middle)
    } else {
        let centre = middle.round();
        let name = format!(
            "{} / stereographic at {}, {}",
            base.name(),
            centre.x,
            centre.y
        );
        let origin = DVec2::new(wrapped(centre.x - base.prime_meridian()), centre.y);
        base.projected(&name, &Method::Stereographic { origin })
    };
    let mut grid = grid.as_ref().and_then(describe).ok_or_else(nowhere)?;
    grid.epoch = crs.epoch;
    if crs.has_heights() {
        with_heights_of(&grid, crs)
    } else {
        Ok(grid)
    }
}

/// The middle of the places' box, whichever way round the Earth is shorter. Places all around a
/// pole have no such box, and their mean stands for it.
fn middle(places: &[DVec2]) -> Option<DVec2> {
    let first = *places.first()?;
    let mut low = first;
    let mut high = first;
    let mut sum = DVec3::ZERO;
    for place in places {
        let beside_first = DVec2::new(first.x + wrapped(place.x - first.x), place.y);
        low = low.min(beside_first);
        high = high.max(beside_first);
        sum += direction_of(*place);
    }
    if high.x - low.x > 180.0 {
        return Some(
            DVec2::new(sum.y.atan2(sum.x), sum.z.atan2(sum.truncate().length()))
                .map(f64::to_degrees),
        );
    }
    let middle = low.midpoint(high);
    Some(DVec2::new(wrapped(middle.x), middle.y))
}

fn zone_number(longitude: f64) -> u32 {
    (((longitude + 180.0).rem_euclid(360.0) / ZONE_WIDTH) as u32 + 1).min(ZONES)
}

fn central_meridian(zone: u32) -> f64 {
    (f64::from(zone) - 0.5) * ZONE_WIDTH - 180.0
}

/// The UTM zone of a position on the datum of `base`, by its code if it has one.
fn utm_on(base: &Object, position: DVec2) -> Option<Object> {
    if base.code().as_deref() == Some("EPSG:4326") {
        return horizontal(&utm_zone(position).ok()?).ok();
    }
    let zone = zone_number(position.x);
    let (hemisphere, false_northing) = if position.y < 0.0 {
        ('S', UTM_FALSE_NORTHING_IN_THE_SOUTH)
    } else {
        ('N', 0.0)
    };
    let method = Method::TransverseMercator {
        origin: DVec2::new(wrapped(central_meridian(zone) - base.prime_meridian()), 0.0),
        scale: UTM_SCALE,
        false_origin: DVec2::new(UTM_FALSE_EASTING, false_northing),
    };
    let grid = base.projected(
        &format!("{} / UTM zone {zone}{hemisphere}", base.name()),
        &method,
    )?;
    let registered = grid
        .likenesses()
        .into_iter()
        .find(|other| other.is_equivalent(&grid));
    Some(registered.unwrap_or(grid))
}

/// The WGS 84 UTM zone that holds a longitude and latitude.
pub fn utm_zone(position: DVec2) -> Result<Crs, CrsError> {
    // EPSG numbers the zones from 32601 in the north, and from 32701 in the south.
    let series = if position.y < 0.0 { 32700 } else { 32600 };
    resolve(&format!("EPSG:{}", series + zone_number(position.x)))
}

/// A grid on `geographic` that is true to scale and to north at `origin` (degrees, degrees,
/// height).
///
/// It is a transverse Mercator, which every GIS can use. It leaves the tangent plane by 0.01 mm at
/// 1 km.
pub fn local_grid(geographic: &Crs, origin: DVec3) -> Result<Crs, CrsError> {
    /// No ground lies this many metres from the ellipsoid.
    const MAX_HEIGHT: f64 = 1e5;

    let nowhere = || {
        CrsError(format!(
            "longitude {} and latitude {} are no place on Earth",
            origin.x, origin.y
        ))
    };
    let base = horizontal(geographic)?.geodetic().ok_or_else(nowhere)?;
    let is_possible =
        origin.x.abs() <= 360.0 && origin.y.abs() < 90.0 && origin.z.abs() < MAX_HEIGHT;
    if !is_possible {
        return Err(nowhere());
    }

    // Lengths at the origin's height are longer than those on the ellipsoid below it.
    let scale = 1.0 + origin.z / EARTH_RADIUS;
    let name = format!(
        "{} / local grid at {}, {}",
        geographic.name, origin.x, origin.y
    );
    let method = Method::TransverseMercator {
        origin: origin.truncate(),
        scale,
        false_origin: DVec2::ZERO,
    };
    let grid = base.projected(&name, &method);
    grid.as_ref().and_then(describe).ok_or_else(nowhere)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fitted(crs: &str, points: &[[f64; 2]]) -> Crs {
        let points: Vec<DVec2> = points.iter().copied().map(DVec2::from).collect();
        fit_projection(&resolve(crs).unwrap(), &points).unwrap()
    }

    #[test]
    fn the_zone_is_on_the_datas_own_datum() {
        assert_eq!(
            fitted("EPSG:4258+5710", &[[4.35, 50.85]]).label(),
            "EPSG:25831+5710"
        );
        assert_eq!(
            fitted("EPSG:4283", &[[151.2, -33.87]]).label(),
            "EPSG:28356"
        );
        // Ferro is 17° 40′ west of Greenwich.
        assert!(fitted("EPSG:4805", &[[34.0, 48.2]]).name.ends_with("33N"));
    }

    #[test]
    fn the_antimeridian_is_no_edge() {
        assert_eq!(
            fitted("EPSG:4326", &[[179.0, -16.8], [-179.9, -16.8]]).label(),
            "EPSG:32760"
        );
    }

    #[test]
    fn polar_and_wide_data_get_a_projection_of_their_own() {
        for points in [
            [[0.0, 89.0], [120.0, 89.0], [-120.0, 89.0]],
            [[-9.1, 38.7], [0.0, 50.0], [24.9, 60.2]],
        ] {
            assert!(fitted("EPSG:4326", &points).name.contains("stereographic"));
        }
    }
}
