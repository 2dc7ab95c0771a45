//! From the engineering frame to a file's coordinates.

use chainage_core::{Result, TargetCrs, WriteOptions, map, number};
use chainage_crs::Transformer;
use chainage_model::{Crs, DVec3, Document, MILLIMETRE, MapConversion, Report};

use crate::Geometry;

/// The share of a tolerance for the bow that a straight edge gets on another map.
const BOW_SHARE: f64 = 0.15;

/// An edge bows on another map by less than its length squared over this many metres. So one of ten
/// metres bows by a millimetre at the very most, and usually by a few micrometres.
const BOW_RADIUS: f64 = 1e5;
/// About the metres in a degree, which is near enough for counting decimal places.
const METRES_PER_DEGREE: f64 = 1e5;

pub(super) struct Projection {
    /// The file's CRS.
    pub(super) crs: Option<Crs>,
    transformer: Option<Transformer>,
    /// The metres in one unit of each of the file's axes, or 1 for degrees.
    units: DVec3,
    /// The decimal places of eastings and northings, and of heights.
    pub(super) decimals: [i32; 2],
    /// Whether the file is in the CRS that the source had, where its edges are straight.
    is_source: bool,
}

impl Projection {
    pub(super) fn new(
        document: &Document,
        default_crs: Option<Crs>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<Self> {
        let original = &document.georeference.projected_from;
        let target = match &options.target_crs {
            TargetCrs::Crs(crs) => Some(crs.clone()),
            TargetCrs::Native => original.clone(),
            _ => default_crs.or(original.clone()),
        };
        let source = document.georeference.crs.as_ref();
        let points = map::landmarks(document);
        let transformer = match &target {
            Some(target) if !points.is_empty() => {
                Some(map::transformer(source, target, &points, report)?)
            }
            _ => None,
        };
        let crs = target.or(source.cloned());
        let plain = document.output_unit(options.units);
        let [unit, height_unit] = crs
            .as_ref()
            .map_or([plain; 2], |crs| [crs.unit, crs.height_unit])
            .map(|unit| unit.metres());
        // Rounding moves a vertex by no more than a hundredth of the tolerance.
        let least = options.alignment_tolerance().min(MILLIMETRE) / 100.0;
        let places = |metres: f64| (metres / least).log10().ceil().max(0.0) as i32;
        let degrees = crs.as_ref().is_some_and(|crs| crs.geographic);
        let decimals = [
            places(if degrees {
                METRES_PER_DEGREE
            } else {
                unit * 10.0
            }),
            places(height_unit),
        ];
        Ok(Self {
            is_source: crs == *original,
            crs,
            transformer,
            units: DVec3::new(unit, unit, height_unit),
            decimals,
        })
    }

    /// Heights at a point of the engineering frame, as the file has them.
    pub(super) fn heights(
        &self,
        point: DVec3,
        heights: [f64; 2],
        frame: &MapConversion,
    ) -> Result<[f64; 2]> {
        let mut points = heights.map(|height| frame.apply(point.with_z(height)));
        if let Some(transformer) = &self.transformer
            && transformer.changes_heights()
        {
            transformer.transform(&mut points)?;
        }
        Ok(points.map(|point| number::round(point.z / self.units.z, self.decimals[1])))
    }

    /// Moves a geometry onto the map by `frame`, and from there into the file's CRS and units.
    pub(super) fn apply(
        &self,
        geometry: &mut Geometry,
        frame: &MapConversion,
        tolerance: f64,
    ) -> Result<()> {
        if *frame != MapConversion::IDENTITY {
            for vertex in geometry.vertices_mut() {
                *vertex = frame.apply(*vertex);
            }
        }
        if let Some(transformer) = &self.transformer {
            self.transform(transformer, geometry, tolerance)?;
        }
        let [across, up] = self.decimals;
        for vertex in geometry.vertices_mut() {
            let DVec3 { x, y, z } = *vertex / self.units;
            *vertex = DVec3::new(
                number::round(x, across),
                number::round(y, across),
                number::round(z, up),
            );
        }
        Ok(())
    }

    /// Transforms the vertices, and adds some where a long edge would bow.
    fn transform(
        &self,
        transformer: &Transformer,
        geometry: &mut Geometry,
        tolerance: f64,
    ) -> Result<()> {
        transformer.transform(&mut geometry.points)?;
        let is_short = |edge: &[DVec3]| {
            edge[0].truncate().distance_squared(edge[1].truncate()) < BOW_RADIUS * tolerance
        };
        let rings = geometry.polygons.iter_mut().flatten();
        for line in geometry.lines.iter_mut().chain(rings) {
            if self.is_source || line.windows(2).all(is_short) {
                transformer.transform(line)?;
                continue;
            }
            let moved = transformer.transform_line(line, tolerance * BOW_SHARE)?;
            if !geometry.measures.is_empty() {
                geometry.measures = moved
                    .iter()
                    .map(|(place, _)| measure_at(&geometry.measures, *place))
                    .collect();
            }
            *line = moved.into_iter().map(|(_, vertex)| vertex).collect();
        }
        Ok(())
    }
}

/// The measure at `place`, which is a vertex's index plus a share of the edge after it.
fn measure_at(measures: &[f64], place: f64) -> f64 {
    let before = measures[place as usize];
    let after = measures[place.ceil() as usize];
    before + place.fract() * (after - before)
}
