//! The heights that a file gives, and those of them that every TIN must have.

use chainage_core::{Error, Result};
use chainage_model::{Crs, DVec2, DVec3};
use geo::ConvexHull;
use glam::DAffine2;

/// A grid may have this many cells.
const MAX_CELLS: usize = 100_000_000;

/// No coordinate or height has this many metres or feet. A larger height is a code for no data.
pub(crate) const MAX_COORDINATE: f64 = 1e9;

/// No ground lies this deep, and files use this number and lower ones for no data.
const DEEPEST: f64 = -9999.0;

/// The first triangles are about this many samples wide, which keeps the work in step with the
/// size.
const SEED_SPACING: usize = 64;

/// A cell of fewer units than this, within the range of degrees, is measured in those.
const LARGEST_CELL_IN_DEGREES: f64 = 0.01;

pub(crate) struct Samples {
    /// A grid's are its columns and rows, which are exact. A `z` of NaN is no data.
    pub(crate) points: Vec<DVec3>,
    /// The indices of the points to start with. They enclose all others.
    pub(crate) seeds: Vec<usize>,
    pub(crate) to_map: DAffine2,
    pub(crate) crs: Option<Crs>,
}

/// The number of cells, unless it is too large or makes no area.
pub(crate) fn cell_count(columns: usize, rows: usize) -> Result<usize> {
    match columns.saturating_mul(rows) {
        _ if columns < 2 || rows < 2 => Err(Error::invalid(
            "a grid needs at least two rows and two columns",
        )),
        count @ ..=MAX_CELLS => Ok(count),
        _ => Err(
            Error::unsupported(format!("the grid has over {MAX_CELLS} cells"))
                .hint("cut out the corridor first"),
        ),
    }
}

/// The height, or NaN if it is a code for no data.
pub(crate) fn height(number: f64) -> f64 {
    if number > DEEPEST && number < MAX_COORDINATE {
        number
    } else {
        f64::NAN
    }
}

impl Samples {
    /// `to_map` leads from a column and a row to the middle of that cell.
    pub(crate) fn of_grid(heights: Vec<f64>, columns: usize, to_map: DAffine2) -> Result<Self> {
        let rows = heights.len() / columns;
        let far_corner = to_map.transform_point2(DVec2::new(columns as f64, rows as f64));
        let is_on_earth =
            |point: DVec2| point.is_finite() && point.abs().max_element() < MAX_COORDINATE;
        if !to_map.matrix2.determinant().is_normal()
            || !is_on_earth(far_corner)
            || !is_on_earth(to_map.translation)
        {
            return Err(Error::invalid(
                "the grid's cells have no size, or lie nowhere on Earth",
            ));
        }
        let has_gaps = heights.iter().any(|height| height.is_nan());
        let is_seed_line =
            |index: usize, count: usize| index.is_multiple_of(SEED_SPACING) || index + 1 == count;
        let mut samples = Self {
            points: Vec::with_capacity(heights.len()),
            seeds: Vec::new(),
            to_map,
            crs: None,
        };
        for (index, height) in heights.iter().enumerate() {
            let row = index / columns;
            let column = index % columns;
            let differs_in = |row: usize| {
                let beside = column.saturating_sub(1)..(column + 2).min(columns);
                heights[row * columns..][beside]
                    .iter()
                    .any(|other| other.is_nan() != height.is_nan())
            };
            let is_at_gap =
                has_gaps && (row.saturating_sub(1)..(row + 2).min(rows)).any(differs_in);
            if is_at_gap || (is_seed_line(row, rows) && is_seed_line(column, columns)) {
                samples.seeds.push(index);
            }
            samples
                .points
                .push(DVec3::new(column as f64, row as f64, *height));
        }
        Ok(samples)
    }

    pub(crate) fn of_list(mut points: Vec<DVec3>) -> Self {
        // In strips, each point is found near the one before it.
        points.sort_by(|a, b| a.y.total_cmp(&b.y));
        let strip = points.len().isqrt().max(1) * SEED_SPACING;
        for strip in points.chunks_mut(strip) {
            strip.sort_by(|a, b| a.x.total_cmp(&b.x));
        }
        let hull = points
            .iter()
            .map(|point| (point.x, point.y))
            .collect::<geo::LineString>()
            .convex_hull();
        let corners: std::collections::HashSet<[u64; 2]> = hull
            .exterior()
            .coords()
            .map(|each| [each.x, each.y].map(f64::to_bits))
            .collect();
        let is_seed = |index: &usize| {
            index.is_multiple_of(SEED_SPACING * SEED_SPACING)
                || corners.contains(&[points[*index].x, points[*index].y].map(f64::to_bits))
        };
        Self {
            seeds: (0..points.len()).filter(is_seed).collect(),
            points,
            to_map: DAffine2::IDENTITY,
            crs: None,
        }
    }

    pub(crate) fn is_in_degrees(&self) -> bool {
        let is_on_globe = |index: &usize| {
            self.to_map
                .transform_point2(self.points[*index].truncate())
                .abs()
                .cmple(DVec2::new(360.0, 90.0))
                .all()
        };
        self.to_map.matrix2.x_axis.length() < LARGEST_CELL_IN_DEGREES
            && self.seeds.iter().all(is_on_globe)
    }
}
