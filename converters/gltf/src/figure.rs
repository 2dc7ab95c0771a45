//! Shapes as loose triangles, edges and points, cut along a grid.

use std::collections::BTreeMap;

use chainage_model::{DVec3, Shape};

/// Red, green, blue and opacity, as a screen shows them.
pub(crate) type Colour = [f64; 4];

/// A shape is cut into no more cells than this along each axis, however far it reaches.
const MAX_CELLS: f64 = 2000.0;

/// Its triangles are cut into about this many squares at most, since each costs some kilobytes.
/// On the globe, 50 km by 50 km then still follow the Earth's curve within 2 mm.
const MAX_SQUARES: f64 = 50_000.0;

/// Triangles, edges or points of one colour.
#[derive(Clone)]
pub(crate) struct Figure {
    pub(crate) colour: Colour,
    /// 3, 2 or 1.
    pub(crate) corners: usize,
    /// So many for each.
    pub(crate) vertices: Vec<DVec3>,
}

/// The lowest and the highest corner of a box.
pub(crate) type Extent = [DVec3; 2];

pub(crate) fn extent_of(points: impl IntoIterator<Item = DVec3>) -> Extent {
    points.into_iter().fold(
        [DVec3::INFINITY, DVec3::NEG_INFINITY],
        |[low, high], point| [low.min(point), high.max(point)],
    )
}

pub(crate) fn extent(figures: &[Figure]) -> Extent {
    extent_of(
        figures
            .iter()
            .flat_map(|figure| figure.vertices.iter().copied()),
    )
}

pub(crate) fn of(shape: &Shape, colour: Colour) -> Vec<Figure> {
    let shape = shape.triangulated();
    let mut figures = Vec::new();
    let mut points = shape.points.clone();
    for mesh in &shape.meshes {
        figures.push(Figure {
            colour: mesh.colour.unwrap_or(colour),
            corners: 3,
            vertices: mesh.corners().flatten().collect(),
        });
    }
    for tin in &shape.tins {
        figures.push(Figure {
            colour: tin.mesh.colour.unwrap_or(colour),
            corners: 3,
            vertices: tin.visible_triangles().flatten().collect(),
        });
        if tin.mesh.triangles.is_empty() {
            points.extend(&tin.mesh.points);
        }
    }
    let edges = shape
        .lines
        .iter()
        .flat_map(|line| line.windows(2))
        .flatten();
    figures.push(Figure {
        colour,
        corners: 2,
        vertices: edges.copied().collect(),
    });
    figures.push(Figure {
        colour,
        corners: 1,
        vertices: points,
    });
    figures.retain(|figure| !figure.vertices.is_empty());
    figures
}

/// The figures in each square of a grid in plan. Those that together are no larger than one stay whole.
pub(crate) fn cut(figures: Vec<Figure>, side: f64) -> Vec<Vec<Figure>> {
    let [low, high] = extent(&figures);
    let reach = (high - low).truncate().max_element();
    if reach <= side {
        return Vec::from_iter((!figures.is_empty()).then_some(figures));
    }
    let side = side
        .max(reach / MAX_CELLS)
        .max((area_in_plan(&figures) / MAX_SQUARES).sqrt());
    let mut cells: BTreeMap<([i64; 2], usize), Figure> = BTreeMap::new();
    for (index, figure) in figures.iter().enumerate() {
        for whole in figure.vertices.chunks(figure.corners) {
            for (column, strip) in slices(whole.to_vec(), 0, side, figure.corners) {
                for (row, piece) in slices(strip, 1, side, figure.corners) {
                    let cell = cells
                        .entry(([column, row], index))
                        .or_insert_with(|| Figure {
                            vertices: Vec::new(),
                            ..*figure
                        });
                    cell.add(&piece);
                }
            }
        }
    }
    let mut groups: BTreeMap<[i64; 2], Vec<Figure>> = BTreeMap::new();
    for ((cell, _), figure) in cells {
        groups.entry(cell).or_default().push(figure);
    }
    groups.into_values().collect()
}

fn area_in_plan(figures: &[Figure]) -> f64 {
    let mut area = 0.0;
    for figure in figures.iter().filter(|figure| figure.corners == 3) {
        for [a, b, c] in figure.vertices.as_chunks().0 {
            area += (b - a).cross(c - a).z.abs() / 2.0;
        }
    }
    area
}

impl Figure {
    /// Adds a convex polygon, an edge or a point.
    fn add(&mut self, piece: &[DVec3]) {
        if self.corners < 3 {
            return self.vertices.extend(piece);
        }
        for last in 2..piece.len() {
            self.vertices
                .extend([piece[0], piece[last - 1], piece[last]]);
        }
    }
}

/// The parts of a convex figure between the grid's lines across one axis, each with the number of its strip.
fn slices(mut rest: Vec<DVec3>, axis: usize, side: f64, corners: usize) -> Vec<(i64, Vec<DVec3>)> {
    let [first, last] =
        extent_of(rest.iter().copied()).map(|corner| (corner[axis] / side).floor() as i64);
    let mut parts = Vec::new();
    for strip in first..last {
        let line = (strip + 1) as f64 * side;
        let [mut before, mut after] = [Vec::new(), Vec::new()];
        for (index, from) in rest.iter().enumerate() {
            if from[axis] <= line {
                before.push(*from);
            }
            if from[axis] >= line {
                after.push(*from);
            }
            let next = rest
                .get(index + 1)
                .or(rest.first().filter(|_| corners == 3));
            if let Some(to) = next.filter(|to| (from[axis] - line) * (to[axis] - line) < 0.0) {
                let crossing = from.lerp(*to, (line - from[axis]) / (to[axis] - from[axis]));
                before.push(crossing);
                after.push(crossing);
            }
        }
        parts.push((strip, before));
        rest = after;
    }
    parts.push((last, rest));
    parts.retain(|(_, part)| part.len() >= corners);
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_as_wide_as_the_earth_is_cut_into_a_bounded_number_of_cells() {
        let huge = Figure {
            colour: [1.0; 4],
            corners: 3,
            vertices: vec![DVec3::ZERO, DVec3::X * 4e7, DVec3::Y * 4e7],
        };
        assert!((cut(vec![huge], 1000.0).len() as f64) < 1.02 * MAX_SQUARES);
    }

    #[test]
    fn cutting_keeps_the_area_and_bounds_each_piece() {
        let corners = vec![
            DVec3::new(-300.0, 5.0, 0.0),
            DVec3::new(900.0, 5.0, 0.0),
            DVec3::new(100.0, 505.0, 0.0),
        ];
        let cells = cut(
            vec![Figure {
                colour: [1.0; 4],
                corners: 3,
                vertices: corners,
            }],
            100.0,
        );
        let mut area = 0.0;
        for cell in &cells {
            let [low, high] = extent(cell);
            assert!((high - low).max_element() < 100.000_001);
            area += cell[0]
                .vertices
                .chunks(3)
                .map(|each| (each[1] - each[0]).cross(each[2] - each[0]).z / 2.0)
                .sum::<f64>();
        }
        assert!((area - 1200.0 * 500.0 / 2.0).abs() < 1e-6);
    }
}
