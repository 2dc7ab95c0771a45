//! Whether coordinates can belong to a CRS.

use chainage_model::{Crs, DVec2, DVec3};

use crate::CrsError;
use crate::proj::Object;
use crate::resolve::horizontal;

/// On a sphere of the Earth's mean radius.
const METRES_PER_DEGREE: f64 = 111_195.0;
/// The registry's boxes are rounded, and a line may cross a border by a little.
pub(crate) const MARGIN: f64 = 5_000.0;
/// Countries stretch a zone by some hundred kilometres. Further off than this, the CRS is simply
/// the wrong one.
const NONSENSE: f64 = 1_000_000.0;

/// A projection's scale is measured over this many metres.
const PROBE: f64 = 100.0;

const HALF_TURN: f64 = 180.0;
const FULL_TURN: f64 = 360.0;

/// How well a point suits a CRS.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Fit {
    /// In the area of use, or the CRS states none.
    Inside,
    /// This many metres outside the area of use.
    Outside(f64),
    /// Nowhere on Earth, or over 1000 km outside.
    Nonsense,
}

/// A CRS's area of use.
pub struct Area {
    crs: Crs,
    to_geodetic: Object,
    semi_axes: [f64; 2],
    degrees_per_unit: f64,
    prime_meridian: f64,
    bounds: Option<[f64; 4]>,
}

impl Area {
    /// The area of `crs`.
    pub fn of(crs: &Crs) -> Result<Self, CrsError> {
        let object = horizontal(crs)?;
        let area = object.unbound().and_then(|plain| {
            let geodetic = plain.geodetic()?;
            Some(Self {
                to_geodetic: plain.operation_to(&geodetic)?,
                crs: crs.clone(),
                semi_axes: geodetic.semi_axes()?,
                degrees_per_unit: geodetic.axes().first()?.unit.to_degrees(),
                prime_meridian: geodetic.prime_meridian(),
                bounds: plain
                    .area_of_use()
                    .or_else(|| Object::parse(&plain.code()?)?.area_of_use()),
            })
        });
        area.ok_or_else(|| {
            CrsError(format!(
                "PROJ cannot compute the projection of {}",
                crs.name
            ))
        })
    }

    /// The Greenwich longitude and the latitude of a point, in degrees on the CRS's own datum.
    pub fn locate(&self, point: DVec2) -> Option<DVec2> {
        let given = self.crs.to_coordinates(point.extend(0.0));
        let mut place = [given];
        self.to_geodetic.forward(&mut place, None);
        let mut position = place[0].truncate() * self.degrees_per_unit;
        // Far outside their range, projections give an answer that does not lead back.
        self.to_geodetic.inverse(&mut place, None);
        let leads_back = self.crs.geographic || place[0].distance(given) < 1.0;
        let is_possible = leads_back && position.y.abs() <= 90.0 && position.x.abs() <= 360.0;
        position.x = wrapped(position.x + self.prime_meridian);
        is_possible.then_some(position)
    }

    /// The point at a Greenwich longitude and a latitude. It undoes [`locate`](Self::locate).
    pub(crate) fn point_at(&self, position: DVec2) -> DVec2 {
        let own = DVec2::new(wrapped(position.x - self.prime_meridian), position.y);
        let mut place = [(own / self.degrees_per_unit).extend(0.0)];
        self.to_geodetic.inverse(&mut place, None);
        self.crs.to_model(place[0]).truncate()
    }

    /// The middle of the area of use, as a Greenwich longitude and a latitude.
    pub(crate) fn middle(&self) -> Option<DVec2> {
        let bounds @ [west, south, _, north] = self.bounds?;
        Some(DVec2::new(
            wrapped(west + width(bounds) / 2.0),
            (south + north) / 2.0,
        ))
    }

    /// Whether the CRS is a map of the whole world, such as Web Mercator. Those are made to be
    /// looked at, and not to be measured in.
    pub fn is_worldwide(&self) -> bool {
        self.bounds.is_some_and(|bounds @ [_, south, _, north]| {
            width(bounds) >= HALF_TURN && south < 0.0 && north > 0.0
        })
    }

    /// The length on the map of a metre on the ellipsoid, along whichever axis is further from
    /// true.
    pub fn scale_at(&self, point: DVec2) -> Option<f64> {
        let here = self.on_ellipsoid(point)?;
        let along_x = PROBE / here.distance(self.on_ellipsoid(point + DVec2::X * PROBE)?);
        let along_y = PROBE / here.distance(self.on_ellipsoid(point + DVec2::Y * PROBE)?);
        Some(if (along_x - 1.0).abs() > (along_y - 1.0).abs() {
            along_x
        } else {
            along_y
        })
    }

    /// The Earth-centred position of a point. Unlike degrees, it has no seam and no pole.
    pub(crate) fn on_ellipsoid(&self, point: DVec2) -> Option<DVec3> {
        let [major, minor] = self.semi_axes;
        let normal = direction_of(self.locate(point)?);
        let squares = DVec3::new(major * major, major * major, minor * minor);
        Some(normal * squares / (normal * normal).dot(squares).sqrt())
    }

    /// How well the point suits the CRS.
    pub fn fit(&self, point: DVec2) -> Fit {
        let Some(position) = self.locate(point) else {
            return Fit::Nonsense;
        };
        let Some(bounds) = self.bounds else {
            return Fit::Inside;
        };
        match distance_outside(bounds, position) {
            distance if distance <= MARGIN => Fit::Inside,
            distance if distance <= NONSENSE => Fit::Outside(distance),
            _ => Fit::Nonsense,
        }
    }

    /// The worst fit among the points.
    pub fn worst_fit(&self, points: impl IntoIterator<Item = DVec2>) -> Fit {
        points
            .into_iter()
            .map(|point| self.fit(point))
            .fold(Fit::Inside, |a, b| if b > a { b } else { a })
    }
}

/// The same longitude between 180° west and 180° east.
pub(crate) fn wrapped(longitude: f64) -> f64 {
    if longitude.abs() <= HALF_TURN {
        return longitude;
    }
    (longitude + HALF_TURN).rem_euclid(FULL_TURN) - HALF_TURN
}

/// The unit vector that points up at a longitude and latitude.
pub(crate) fn direction_of(position: DVec2) -> DVec3 {
    let (sin, cos) = position.y.to_radians().sin_cos();
    (DVec2::from_angle(position.x.to_radians()) * cos).extend(sin)
}

/// An area may reach across the antimeridian, so longitudes count eastwards from its west edge.
fn width([west, _, east, _]: [f64; 4]) -> f64 {
    if east < west {
        east - west + FULL_TURN
    } else {
        east - west
    }
}

/// About how many metres a longitude and latitude lie outside the bounds.
pub(crate) fn distance_outside(bounds: [f64; 4], position: DVec2) -> f64 {
    let [west, south, _, north] = bounds;
    let eastwards = (position.x - west).rem_euclid(FULL_TURN);
    let beside = (eastwards - width(bounds))
        .min(FULL_TURN - eastwards)
        .max(0.0);
    let across = beside * position.y.to_radians().cos();
    across.hypot(position.y - position.y.clamp(south, north)) * METRES_PER_DEGREE
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::resolve;

    fn fit(crs: &str, x: f64, y: f64) -> Fit {
        Area::of(&resolve(crs).unwrap())
            .unwrap()
            .fit(DVec2::new(x, y))
    }

    #[test]
    fn tells_inside_from_outside_from_nonsense() {
        assert_eq!(fit("EPSG:2056", 2_600_000.0, 1_200_000.0), Fit::Inside);
        assert!(matches!(
            fit("EPSG:2056", 2_600_000.0, 1_600_000.0),
            Fit::Outside(_)
        ));
        assert_eq!(fit("EPSG:2056", 0.0, 0.0), Fit::Nonsense);
        assert_eq!(fit("EPSG:3879", 5000.0, 1520.0), Fit::Nonsense);
        assert_eq!(fit("EPSG:4326", 2_600_000.0, 1_200_000.0), Fit::Nonsense);
    }

    #[test]
    fn grads_from_paris_and_the_date_line_are_handled() {
        assert_eq!(fit("EPSG:27572", 600_000.0, 2_200_000.0), Fit::Inside);
        assert_eq!(fit("EPSG:3460", 2_150_000.0, 4_000_000.0), Fit::Inside);
    }
}
