//! From a file's coordinates to the engineering frame.

use std::borrow::Cow;

use chainage_core::{ReadOptions, Result, map};
use chainage_crs::Transformer;
use chainage_model::{Crs, DVec2, DVec3, Georeference, LengthUnit, MapConversion, Report};

use crate::{Dataset, Geometry};

/// The dataset with every layer that has a CRS of its own moved into the dataset's.
pub(super) fn in_one_crs<'a>(
    dataset: &'a Dataset,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Cow<'a, Dataset>> {
    let mut unified = Cow::Borrowed(dataset);
    for (index, layer) in dataset
        .layers
        .iter()
        .enumerate()
        .filter(|_| options.source_crs.is_none())
    {
        let Some((own, common)) = layer
            .crs
            .as_ref()
            .zip(dataset.crs.as_ref())
            .filter(|(own, common)| own != common)
        else {
            continue;
        };
        let units = |crs: &Crs| {
            DVec3::new(
                crs.unit.metres(),
                crs.unit.metres(),
                crs.height_unit.metres(),
            )
        };
        let geometries = &mut unified.to_mut().layers[index].features;
        let mut vertices: Vec<DVec3> = geometries
            .iter_mut()
            .flat_map(|feature| feature.geometry.vertices_mut())
            .map(|vertex| *vertex * units(own))
            .collect();
        let Some(centre) = map::centre(vertices.iter().map(|vertex| vertex.truncate())) else {
            continue;
        };
        Transformer::new(own, common, centre, report)?.transform(&mut vertices)?;
        geometries
            .iter_mut()
            .flat_map(|feature| feature.geometry.vertices_mut())
            .zip(vertices)
            .for_each(|(vertex, moved)| *vertex = moved / units(common));
    }
    Ok(unified)
}

pub(super) struct Frame {
    /// The metres in one unit of each of the file's axes, or 1 for degrees.
    units: DVec3,
    geographic: bool,
    /// From the document's CRS to the file's, which is the way that our own files were written.
    transformer: Option<Transformer>,
    conversion: MapConversion,
}

impl Frame {
    /// For a file in `crs`, or else in `unit`, that holds a document around `centre` on its map.
    pub(super) fn new(
        crs: Option<&Crs>,
        unit: LengthUnit,
        georeference: &Georeference,
        centre: DVec2,
        report: &mut Report,
    ) -> Result<Self> {
        let [unit, height_unit] = crs
            .map_or([unit; 2], |crs| [crs.unit, crs.height_unit])
            .map(LengthUnit::metres);
        let ends = georeference
            .crs
            .as_ref()
            .zip(crs)
            .filter(|(ours, theirs)| ours != theirs);
        Ok(Self {
            units: DVec3::new(unit, unit, height_unit),
            geographic: crs.is_some_and(|crs| crs.geographic),
            transformer: ends
                .map(|(ours, theirs)| Transformer::new(ours, theirs, centre, report))
                .transpose()?,
            conversion: georeference.conversion,
        })
    }

    pub(super) fn restore(&self, geometry: &Geometry) -> Result<Geometry> {
        let mut restored = geometry.clone();
        let mut vertices: Vec<DVec3> = restored
            .vertices_mut()
            .map(|vertex| *vertex * self.units)
            .collect();
        self.transformer
            .iter()
            .try_for_each(|transformer| transformer.transform_back(&mut vertices))?;
        restored
            .vertices_mut()
            .zip(vertices)
            .for_each(|(vertex, moved)| *vertex = self.conversion.invert(moved));
        Ok(restored)
    }

    /// The height of a point of the file.
    pub(super) fn height(&self, point: DVec3) -> Result<f64> {
        Ok(self.restore(&Geometry::point(point))?.points[0].z)
    }

    /// How many metres a vertex may have moved, by the decimal places that a GIS tool saved the geometry with.
    pub(super) fn rounding(&self, geometry: &Geometry) -> f64 {
        let step = |coordinates: fn(DVec3) -> [f64; 2], coarsest: i32| {
            let on_grid = |places: &i32| {
                geometry
                    .vertices()
                    .flat_map(coordinates)
                    .all(|c| c.is_nan() || chainage_core::number::round(c, *places) == c)
            };
            (coarsest..10)
                .find(on_grid)
                .map_or(0.0, |places| 10_f64.powi(-places))
        };
        let (coarsest, metres) = if self.geographic {
            (6, 111_700.0)
        } else {
            (3, self.units.x)
        };
        (step(|vertex| [vertex.x, vertex.y], coarsest) * metres)
            .hypot(step(|vertex| [vertex.z; 2], 3) * self.units.z)
    }
}
