//! Geometry that crosses 180°. RFC 7946 has it cut there, and a GIS would draw it round the world
//! otherwise.

use chainage_model::{Crs, DVec3};

use crate::{Geometry, Polygon};

/// Gives each vertex the longitude nearest to that of the one before, so that no edge leads round
/// the world.
pub(super) fn join(geometry: &mut Geometry, crs: &Crs) {
    if !crs.geographic {
        return;
    }
    for line in &mut geometry.lines {
        join_line(line, None, crs);
    }
    let first = geometry.polygons.iter().flatten().flatten().next().copied();
    for ring in geometry.polygons.iter_mut().flatten() {
        join_line(ring, first, crs);
        // A ring around a pole ends a full turn from its start, and has no better form than it had.
        if ring.first().map(|start| start.x) != ring.last().map(|end| end.x) {
            for vertex in ring {
                *vertex = crs.beside(DVec3::ZERO, *vertex);
            }
        }
    }
}

fn join_line(line: &mut [DVec3], mut neighbour: Option<DVec3>, crs: &Crs) {
    for vertex in line {
        *vertex = crs.beside(neighbour.unwrap_or(*vertex), *vertex);
        neighbour = Some(*vertex);
    }
}

/// Cuts the lines and polygons of a geometry that [`join`] has made, and brings each piece within
/// ±180°.
pub(super) fn cut(geometry: &mut Geometry, crs: &Crs) {
    let limit = 180.0 / crs.angle_unit;
    if !crs.geographic || geometry.vertices().all(|vertex| vertex.x.abs() <= limit) {
        return;
    }
    let mut measures = std::mem::take(&mut geometry.measures).into_iter();
    for line in std::mem::take(&mut geometry.lines) {
        let vertices = line.into_iter().map(|point| Vertex {
            point,
            measure: measures.next(),
        });
        for piece in pieces(vertices, limit) {
            let middle = piece[0].point.midpoint(piece[piece.len() / 2].point);
            geometry.lines.push(
                piece
                    .iter()
                    .map(|vertex| shifted(vertex.point, middle.x, limit))
                    .collect(),
            );
            geometry
                .measures
                .extend(piece.iter().filter_map(|vertex| vertex.measure));
        }
    }
    for polygon in std::mem::take(&mut geometry.polygons) {
        for middle in [-2.0 * limit, 0.0, 2.0 * limit] {
            geometry
                .polygons
                .extend(part_around(&polygon, middle, limit));
        }
    }
}

#[derive(Clone, Copy)]
struct Vertex {
    point: DVec3,
    measure: Option<f64>,
}

/// The point moved by the whole turns that bring `middle` within the limit.
fn shifted(point: DVec3, middle: f64, limit: f64) -> DVec3 {
    point.with_x(point.x - 2.0 * limit * turns(middle, limit))
}

/// How many turns east of the usual range a longitude lies. The limit itself is within the range.
fn turns(longitude: f64, limit: f64) -> f64 {
    ((longitude.abs() - limit) / (2.0 * limit))
        .ceil()
        .copysign(longitude)
}

/// The stretches of a line between its crossings.
fn pieces(vertices: impl Iterator<Item = Vertex>, limit: f64) -> Vec<Vec<Vertex>> {
    let mut pieces = Vec::new();
    let mut piece: Vec<Vertex> = Vec::new();
    for next in vertices {
        if let Some(&last) = piece.last()
            && turns(last.point.x, limit) != turns(next.point.x, limit)
        {
            let seam = limit * (turns(last.point.x, limit) + turns(next.point.x, limit));
            let share = (seam - last.point.x) / (next.point.x - last.point.x);
            let crossing = Vertex {
                point: last.point.lerp(next.point, share).with_x(seam),
                measure: last
                    .measure
                    .zip(next.measure)
                    .map(|(from, to)| from + share * (to - from)),
            };
            if share > 0.0 {
                piece.push(crossing);
            }
            pieces.push(std::mem::take(&mut piece));
            if share < 1.0 {
                piece.push(crossing);
            }
        }
        piece.push(next);
    }
    pieces.push(piece);
    pieces.retain(|piece| piece.len() > 1);
    pieces
}

/// The part of a polygon within `limit` of the longitude `middle`, moved into the usual range.
fn part_around(polygon: &Polygon, middle: f64, limit: f64) -> Option<Polygon> {
    let mut rings = Vec::new();
    for ring in polygon {
        let moved: Vec<DVec3> = ring
            .iter()
            .map(|vertex| *vertex - DVec3::X * middle)
            .collect();
        let inside = clipped(&clipped(&moved, limit), -limit);
        if inside.iter().any(|vertex| vertex.x != inside[0].x) {
            rings.push(inside);
        } else if rings.is_empty() {
            return None;
        }
    }
    Some(rings)
}

/// The closed ring less what lies beyond `seam`, by Sutherland and Hodgman's clipping.
fn clipped(ring: &[DVec3], seam: f64) -> Vec<DVec3> {
    let beyond = |vertex: DVec3| vertex.x / seam - 1.0;
    let mut kept = Vec::new();
    for edge in ring.windows(2) {
        let [from, to] = [beyond(edge[0]), beyond(edge[1])];
        if from <= 0.0 {
            kept.push(edge[0]);
        }
        if from * to < 0.0 {
            kept.push(edge[0].lerp(edge[1], from / (from - to)).with_x(seam));
        }
    }
    kept.extend(kept.first().copied());
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(mut geometry: Geometry) -> Geometry {
        let crs = chainage_crs::wgs84();
        join(&mut geometry, &crs);
        cut(&mut geometry, &crs);
        geometry
    }

    fn points(pairs: &[[f64; 2]]) -> Vec<DVec3> {
        pairs.iter().map(|[x, y]| DVec3::new(*x, *y, 0.0)).collect()
    }

    #[test]
    fn a_line_is_cut_with_its_measures() {
        let mut line = Geometry::line(points(&[[179.0, 10.0], [-177.0, 14.0]]));
        line.measures = vec![0.0, 400.0];
        let line = written(line);
        assert_eq!(
            line.lines,
            [
                points(&[[179.0, 10.0], [180.0, 11.0]]),
                points(&[[-180.0, 11.0], [-177.0, 14.0]])
            ]
        );
        assert_eq!(line.measures, [0.0, 100.0, 100.0, 400.0]);
    }

    #[test]
    fn a_polygon_falls_into_two() {
        let ring = points(&[
            [179.0, 0.0],
            [-179.0, 0.0],
            [-179.0, 1.0],
            [179.0, 1.0],
            [179.0, 0.0],
        ]);
        let parts = written(Geometry {
            polygons: vec![vec![ring]],
            ..Geometry::default()
        })
        .polygons;
        assert_eq!(
            parts[0],
            [points(&[
                [179.0, 0.0],
                [180.0, 0.0],
                [180.0, 1.0],
                [179.0, 1.0],
                [179.0, 0.0]
            ])]
        );
        assert_eq!(
            parts[1],
            [points(&[
                [-180.0, 0.0],
                [-179.0, 0.0],
                [-179.0, 1.0],
                [-180.0, 1.0],
                [-180.0, 0.0]
            ])]
        );
    }
}
