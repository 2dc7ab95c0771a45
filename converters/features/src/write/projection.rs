//! From the engineering frame to a file's coordinates.

use chainage_core::{Result, TargetCrs, WriteOptions, map, number};
use chainage_crs::Transformer;
use chainage_model::{
    Crs, DAffine3, DMat3, DVec3, Document, Edge, MILLIMETRE, MapConversion, Report,
};

use super::antimeridian;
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
    /// The file's CRS, or one that has only its unit.
    axes: Crs,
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
        let crs = match (target, source) {
            (Some(target), Some(source)) => Some(map::with_epoch_of(target, source)),
            (target, _) => target.or(source.cloned()),
        };
        let axes = crs
            .clone()
            .unwrap_or_else(|| Crs::unnamed(document.output_unit(options.units)));
        // Rounding moves a vertex by no more than a hundredth of the tolerance.
        let least = options.alignment_tolerance().min(MILLIMETRE) / 100.0;
        let places = |metres: f64| (metres / least).log10().ceil().max(0.0) as i32;
        let across = if axes.geographic {
            METRES_PER_DEGREE
        } else {
            axes.unit.metres() * 10.0
        };
        let decimals = [places(across), places(axes.height_unit.metres())];
        Ok(Self {
            is_source: crs.as_ref().map(|crs| &crs.horizontal)
                == original.as_ref().map(|crs| &crs.horizontal),
            crs,
            transformer,
            axes,
            decimals,
        })
    }

    /// Heights at a point of the engineering frame, in the file's datum and unit.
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
        Ok(points
            .map(|point| number::round(point.z / self.axes.height_unit.metres(), self.decimals[1])))
    }

    /// Whether circles in plan stay circles on the way from `frame` into the file.
    pub(super) fn keeps_arcs(&self, frame: &MapConversion) -> bool {
        frame.is_conformal()
            && self
                .transformer
                .as_ref()
                .is_none_or(Transformer::keeps_positions)
    }

    /// Moves a geometry onto the map by `frame`, and from there into the file's CRS and units. Its
    /// longitudes may pass 180°, so that it stays in one piece.
    pub(super) fn apply(
        &self,
        geometry: &mut Geometry,
        frame: &MapConversion,
        tolerance: f64,
    ) -> Result<()> {
        for body in &mut geometry.instances {
            body.transform.matrix3 = self.axes_of(body.transform, frame)?;
        }
        if *frame != MapConversion::IDENTITY {
            for vertex in geometry.vertices_mut() {
                *vertex = frame.apply(*vertex);
            }
        }
        if let Some(transformer) = &self.transformer {
            self.transform(transformer, geometry, tolerance)?;
        }
        antimeridian::join(geometry, &self.axes);
        let [across, up] = self.decimals;
        for vertex in geometry.vertices_mut() {
            let DVec3 { x, y, z } = self.axes.to_coordinates(*vertex);
            *vertex = DVec3::new(
                number::round(x, across),
                number::round(y, across),
                number::round(z, up),
            );
        }
        Ok(())
    }

    /// The axes of a shared shape in the file. Over the size of such a shape a projection is linear.
    fn axes_of(&self, transform: DAffine3, frame: &MapConversion) -> Result<DMat3> {
        const PLACES: i32 = 8;
        let mut ends = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z]
            .map(|end| frame.apply(transform.transform_point3(end)));
        if let Some(transformer) = &self.transformer {
            transformer.transform(&mut ends)?;
        }
        let [origin, x, y, z] = ends.map(|end| self.axes.to_coordinates(end));
        let [x, y, z] =
            [x, y, z].map(|end| (end - origin).map(|share| number::round(share, PLACES)));
        Ok(DMat3::from_cols(x, y, z))
    }

    /// Transforms the vertices, and adds some where a long edge would bow.
    fn transform(
        &self,
        transformer: &Transformer,
        geometry: &mut Geometry,
        tolerance: f64,
    ) -> Result<()> {
        transformer.transform(&mut geometry.points)?;
        for body in &mut geometry.instances {
            transformer.transform(std::slice::from_mut(&mut body.transform.translation))?;
        }
        for mesh in &mut geometry.meshes {
            transformer.transform(&mut mesh.points)?;
        }
        for edge in geometry.curves.iter_mut().flatten() {
            let mut points = [edge.start, edge.through.unwrap_or(edge.start), edge.end];
            transformer.transform(&mut points)?;
            *edge = Edge {
                start: points[0],
                through: edge.through.and(Some(points[1])),
                end: points[2],
            };
        }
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
