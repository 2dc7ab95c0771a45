//! Whether coordinates can belong to a CRS.

use chainage_model::{Crs, DVec2};

use crate::CrsError;
use crate::proj::Object;
use crate::resolve::horizontal;

/// On a sphere of the Earth's mean radius.
const METRES_PER_DEGREE: f64 = 111_195.0;
/// The registry's boxes are rounded, and a line may cross a border by a little.
const MARGIN: f64 = 5_000.0;
/// Countries stretch a zone by some hundred kilometres. Further off than this, the CRS is simply
/// the wrong one.
const NONSENSE: f64 = 1_000_000.0;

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
    to_geodetic: Object,
    unit: f64,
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
                unit: crs.unit.metres(),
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
        let given = point / self.unit;
        let mut place = [given.extend(0.0)];
        self.to_geodetic.forward(&mut place);
        let position = place[0].truncate() * self.degrees_per_unit;
        // Far outside their range, projections give an answer that does not lead back.
        self.to_geodetic.inverse(&mut place);
        let possible = place[0].truncate().distance(given) < 1.0
            && position.y.abs() <= 90.0
            && position.x.abs() <= 360.0;
        possible.then_some(position + DVec2::X * self.prime_meridian)
    }

    /// How well the point suits the CRS.
    pub fn fit(&self, point: DVec2) -> Fit {
        let Some(position) = self.locate(point) else {
            return Fit::Nonsense;
        };
        let Some([west, south, east, north]) = self.bounds else {
            return Fit::Inside;
        };
        // An area may reach across the antimeridian, so longitudes count eastwards from its west
        // edge.
        let width = if east < west {
            east - west + 360.0
        } else {
            east - west
        };
        let eastwards = (position.x - west).rem_euclid(360.0);
        let across =
            (eastwards - width).min(360.0 - eastwards).max(0.0) * position.y.to_radians().cos();
        match across.hypot(position.y - position.y.clamp(south, north)) * METRES_PER_DEGREE {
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
