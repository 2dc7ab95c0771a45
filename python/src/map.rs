//! Between the model's frame and what Python sees: places on the map, in the document's unit.

use chainage::Document;
use chainage::model::{DVec3, Georeference, LengthUnit, angle_between};

pub(crate) struct Map<'a> {
    georeference: &'a Georeference,
    pub(crate) unit: LengthUnit,
}

impl<'a> Map<'a> {
    pub(crate) fn of(document: &'a Document) -> Self {
        Self {
            georeference: &document.georeference,
            unit: document.output_unit(None),
        }
    }

    pub(crate) fn length(&self, metres: f64) -> f64 {
        self.unit.express(metres)
    }

    pub(crate) fn metres(&self, length: f64) -> f64 {
        self.unit.to_metres(length)
    }

    /// A point without a height keeps its `z` of NaN.
    pub(crate) fn coordinates(&self, point: DVec3) -> [f64; 3] {
        let on_map = self.in_other_order(self.georeference.conversion.apply(point));
        on_map.to_array().map(|metres| self.length(metres))
    }

    pub(crate) fn point(&self, coordinates: [f64; 3]) -> DVec3 {
        let on_map = DVec3::from(coordinates.map(|length| self.metres(length)));
        let conversion = &self.georeference.conversion;
        conversion.invert(self.in_other_order(on_map))
    }

    pub(crate) fn direction(&self, direction: f64) -> f64 {
        angle_between(0.0, self.georeference.conversion.direction(direction))
    }

    pub(crate) fn model_direction(&self, on_map: f64) -> f64 {
        let mut turning = self.georeference.conversion;
        turning.origin = DVec3::ZERO;
        let along = DVec3::new(on_map.cos(), on_map.sin(), 0.0);
        turning.invert(along).truncate().to_angle()
    }

    /// Whether the map's coordinates are a mirror image of the model's.
    pub(crate) fn is_mirrored(&self) -> bool {
        let crs = self.georeference.crs.as_ref();
        crs.is_some_and(|crs| crs.is_left_handed)
    }

    fn in_other_order(&self, point: DVec3) -> DVec3 {
        match &self.georeference.crs {
            Some(crs) => crs.in_other_order(point),
            None => point,
        }
    }
}
