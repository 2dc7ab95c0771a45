//! The context's `WorldCoordinateSystem`, which is the frame that a map conversion places.

use chainage_model::{DAffine3, DVec2, DVec3, MapConversion, Report, Setting};

use super::conversion::{MAP_OFFSET, NEAR_SHARE, REPAIRED, SUSPECT};
use super::site::IGNORED;

/// A frame that leans by less than this many radians is upright.
const UPRIGHT: f64 = 1e-9;

/// The world frame, as the move from its own coordinates to the model's.
pub(super) struct World(MapConversion);

impl World {
    pub(super) fn new(frame: DAffine3, report: &mut Report) -> Self {
        if frame.z_axis.distance(DVec3::Z) > UPRIGHT {
            report.add(IGNORED.entry("the WorldCoordinateSystem is tilted, and only its origin and its turn in plan are used"));
        }
        Self(MapConversion {
            origin: frame.translation,
            rotation: frame.x_axis.truncate().to_angle(),
            scale: DVec3::ONE,
        })
    }

    pub(super) fn is_unmoved(&self) -> bool {
        self.0 == MapConversion::IDENTITY
    }

    /// Whether it lies at map coordinates, and the point near it.
    fn is_far_and_near(&self, point: DVec2) -> bool {
        let origin = self.0.origin.truncate();
        origin.length() > MAP_OFFSET && point.distance(origin) < NEAR_SHARE * origin.length()
    }

    /// The map conversion of a file that has none, and whose model lies around `centre`.
    ///
    /// The standard gives the frame no meaning there. Some producers put the map's offset in it,
    /// and some repeat the placements' coordinates.
    pub(super) fn alone(&self, centre: DVec2, report: &mut Report) -> MapConversion {
        if self.is_unmoved() {
            return MapConversion::IDENTITY;
        }
        if self.is_far_and_near(centre) {
            report.add(REPAIRED.entry("the model is at the coordinates of its WorldCoordinateSystem already, so that is not added").about("position"));
            return MapConversion::IDENTITY;
        }
        let message = "there is no map conversion, so the WorldCoordinateSystem is taken for one; an origin of 0,0 leaves it out";
        report.add(
            SUSPECT
                .entry(message)
                .about("position")
                .mended_by(&[Setting::Origin]),
        );
        self.0
    }

    /// The frame to take off before a map conversion with this `offset`. It is none if it only
    /// repeats the offset for a model near zero, which would otherwise land at the map's zero.
    pub(super) fn before(self, offset: DVec2, centre: DVec2, report: &mut Report) -> Self {
        if self.is_far_and_near(offset) && centre.length() < NEAR_SHARE * offset.length() {
            report.add(REPAIRED.entry("the WorldCoordinateSystem repeats the map conversion's offset and the model does not, so it is not taken off").about("position"));
            return Self(MapConversion::IDENTITY);
        }
        self
    }

    /// A point of the model in this frame.
    pub(super) fn local(&self, point: DVec2) -> DVec2 {
        self.0.invert(point.extend(0.0)).truncate()
    }

    /// From the model to the map, where `conversion` leads there from this frame.
    pub(super) fn then(&self, conversion: MapConversion, report: &mut Report) -> MapConversion {
        if self.is_unmoved() {
            return conversion;
        }
        if self.0.rotation != 0.0 && !conversion.is_conformal() {
            report.add(IGNORED.entry("the WorldCoordinateSystem is turned, and the map conversion's two scales are applied along the model's axes instead of its own"));
        }
        MapConversion {
            origin: conversion.apply(self.0.invert(DVec3::ZERO)),
            rotation: conversion.rotation - self.0.rotation,
            scale: conversion.scale,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;

    #[test]
    fn the_conversion_places_a_turned_world_frame() {
        let frame = DAffine3::from_translation(DVec3::new(1000.0, 2000.0, 5.0))
            * DAffine3::from_rotation_z(FRAC_PI_2);
        let conversion = MapConversion {
            origin: DVec3::new(5e5, 55e5, 100.0),
            ..MapConversion::IDENTITY
        };
        let mut report = Report::new();
        let whole = World::new(frame, &mut report).then(conversion, &mut report);
        // Ten metres along the frame's x axis, which is the model's y axis.
        assert!(
            whole
                .apply(DVec3::new(1000.0, 2010.0, 5.0))
                .distance(DVec3::new(500_010.0, 55e5, 100.0))
                < 1e-9
        );
    }
}
