//! From a file's coordinates to the engineering frame.

use chainage_core::{ReadOptions, Result, number};
use chainage_crs::Transformer;
use chainage_model::{Crs, DMat3, DVec2, DVec3, Georeference, LengthUnit, MapConversion, Report};

use super::crs::MAX_LANDMARKS;
use crate::{Dataset, Geometry, Layer};

/// The most metres in a degree, which is one of latitude at a pole.
const METRES_PER_DEGREE: f64 = 111_700.0;
/// GIS tools keep at least this many decimal places, so a coarser grid is the design's own.
const FEWEST_PLACES_OF_DEGREES: i32 = 6;
const FEWEST_PLACES_OF_LENGTHS: i32 = 3;
/// Rounding to this many places moves nothing that matters.
const AMPLE_PLACES: i32 = 10;

/// Moves every layer that has a CRS of its own into the dataset's.
pub(super) fn move_into_one_crs(
    dataset: &mut Dataset,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<()> {
    let (Some(common), None) = (&dataset.crs, &options.source_crs) else {
        return Ok(());
    };
    for layer in &mut dataset.layers {
        if let Some(own) = layer.crs.clone().filter(|own| own != common) {
            move_layer(layer, &own, common, report)?;
        }
    }
    Ok(())
}

fn move_layer(layer: &mut Layer, from: &Crs, to: &Crs, report: &mut Report) -> Result<()> {
    let vertices: Vec<&mut DVec3> = layer
        .features
        .iter_mut()
        .flat_map(|feature| feature.geometry.vertices_mut())
        .collect();
    let mut moved: Vec<DVec3> = vertices
        .iter()
        .map(|vertex| from.to_model(**vertex))
        .collect();
    let points: Vec<DVec2> = moved
        .iter()
        .step_by(moved.len() / MAX_LANDMARKS + 1)
        .map(|vertex| vertex.truncate())
        .collect();
    if points.is_empty() {
        return Ok(());
    }
    Transformer::covering(from, to, &points, report)?.transform(&mut moved)?;
    for (vertex, moved) in vertices.into_iter().zip(moved) {
        *vertex = to.to_coordinates(moved);
    }
    Ok(())
}

pub(super) struct Frame {
    /// The file's CRS, or one that has only its unit.
    axes: Crs,
    /// From the document's CRS to the file's, which is the way that our own files were written.
    transformer: Option<Transformer>,
    conversion: MapConversion,
}

impl Frame {
    /// For a file in `crs`, or else in `unit`, that holds a document at these `points` of its map.
    pub(super) fn new(
        crs: Option<&Crs>,
        unit: LengthUnit,
        georeference: &Georeference,
        points: &[DVec2],
        report: &mut Report,
    ) -> Result<Self> {
        let ends = georeference
            .crs
            .as_ref()
            .zip(crs)
            .filter(|(ours, theirs)| ours != theirs);
        Ok(Self {
            axes: crs.cloned().unwrap_or_else(|| Crs::unnamed(unit)),
            transformer: ends
                .map(|(ours, theirs)| Transformer::covering(ours, theirs, points, report))
                .transpose()?,
            conversion: georeference.conversion,
        })
    }

    pub(super) fn restore(&self, geometry: &Geometry) -> Result<Geometry> {
        let mut restored = geometry.clone();
        let mut vertices: Vec<DVec3> = restored
            .vertices_mut()
            .map(|vertex| self.axes.to_model(*vertex))
            .collect();
        if let Some(transformer) = &self.transformer {
            transformer.transform_back(&mut vertices)?;
        }
        for (vertex, moved) in restored.vertices_mut().zip(vertices) {
            *vertex = self.conversion.invert(moved);
        }
        for body in &mut restored.instances {
            let columns = body
                .transform
                .matrix3
                .to_cols_array_2d()
                .map(|column| self.axes.to_model(column.into()).to_array());
            body.transform.matrix3 = DMat3::from_cols_array_2d(&columns);
        }
        Ok(restored)
    }

    /// The model's height for one that an attribute states at a point of the file. Attributes count
    /// upwards, also beside depths.
    pub(super) fn height(&self, mut point: DVec3) -> Result<f64> {
        if self.axes.has_depths {
            point.z = -point.z;
        }
        let mut place = [self.axes.to_model(point)];
        if let Some(transformer) = &self.transformer
            && transformer.changes_heights()
        {
            transformer.transform_back(&mut place)?;
        }
        Ok(self.conversion.invert(place[0]).z)
    }

    /// How many metres a vertex may have moved, by the decimal places that a GIS tool saved the
    /// geometry with.
    pub(super) fn rounding(&self, geometry: &Geometry) -> f64 {
        let in_plan = || geometry.vertices().flat_map(|vertex| [vertex.x, vertex.y]);
        let across = if self.axes.geographic {
            grid_step(in_plan, FEWEST_PLACES_OF_DEGREES) * METRES_PER_DEGREE
        } else {
            grid_step(in_plan, FEWEST_PLACES_OF_LENGTHS) * self.axes.unit.metres()
        };
        let heights = || geometry.vertices().map(|vertex| vertex.z);
        across.hypot(grid_step(heights, FEWEST_PLACES_OF_LENGTHS) * self.axes.height_unit.metres())
    }
}

/// The step of the coarsest decimal grid that holds all the values, or zero.
fn grid_step<I: Iterator<Item = f64>>(values: impl Fn() -> I, fewest_places: i32) -> f64 {
    for places in fewest_places..AMPLE_PLACES {
        if values().all(|value| value.is_nan() || number::round(value, places) == value) {
            return 10_f64.powi(-places);
        }
    }
    0.0
}
