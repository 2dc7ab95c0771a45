//! Meshes from the polygons, lines and points of a GIS, raised by their height.

use std::borrow::Cow;

use super::{Mesh, Shape};
use crate::{DAffine3, DVec3, MICROMETRE};

/// A face that leans by less than this many radians is level or upright.
const SQUARE: f64 = 1e-6;

impl Shape {
    /// Makes meshes of the polygons, and of all that has a height.
    pub fn triangulate(&mut self) {
        let up = DVec3::Z * std::mem::take(&mut self.height);
        let mut mesh = Mesh::default();
        for polygon in std::mem::take(&mut self.polygons) {
            add_polygon(&mut mesh, polygon, up);
        }
        if up.z != 0.0 {
            mesh.closed = self.lines.is_empty();
            self.bends.clear();
            for line in std::mem::take(&mut self.lines) {
                let feet = add_raised(&mut mesh, &line, DVec3::ZERO);
                let heads = add_raised(&mut mesh, &line, up);
                add_wall(&mut mesh, &feet, &heads, line.len().saturating_sub(1));
            }
            for point in self.points.drain(..) {
                self.lines.push(vec![point, point + up]);
            }
        }
        if !mesh.triangles.is_empty() {
            self.meshes.push(mesh);
        }
    }

    /// The shape with meshes in place of its polygons and its height. It is copied only if it has any.
    pub fn triangulated(&self) -> Cow<'_, Self> {
        let mut shape = Cow::Borrowed(self);
        if self.height != 0.0 || !self.polygons.is_empty() {
            shape.to_mut().triangulate();
        }
        shape
    }
}

impl Mesh {
    /// Whether, under `transform`, it is closed by a level top, a level bottom and upright walls.
    pub(crate) fn is_upright_prism(&self, transform: &DAffine3) -> bool {
        let Some(first) = self.points.first() else {
            return false;
        };
        let turned = |point: DVec3| transform.transform_vector3(point - *first);
        // The first point is on one of the two levels.
        let mut other_level = None;
        for point in &self.points {
            let height = turned(*point).z;
            if height.abs() > MICROMETRE
                && (height - *other_level.get_or_insert(height)).abs() > MICROMETRE
            {
                return false;
            }
        }
        let is_level_or_upright = |corners: [DVec3; 3]| {
            let [a, b, c] = corners.map(turned);
            let normal = (b - a).cross(c - a).normalize_or(DVec3::Z);
            normal.z.abs() < SQUARE || normal.truncate().length() < SQUARE
        };
        // Many producers leave a closed mesh unmarked, so its walls are taken as proof.
        self.corners().all(is_level_or_upright)
            && (other_level.is_none() || self.closed || self.has_lid(transform))
    }

    /// Whether as much level area faces up as down, and some does.
    fn has_lid(&self, transform: &DAffine3) -> bool {
        let mut up = 0.0;
        let mut down = 0.0;
        for [a, b, c] in self.corners() {
            let area = transform
                .transform_vector3(b - a)
                .cross(transform.transform_vector3(c - a))
                .z;
            if area > 0.0 {
                up += area;
            } else {
                down -= area;
            }
        }
        up > 0.0 && (up - down).abs() < SQUARE * up
    }
}

/// Adds the polygon's face, or the prism that reaches `up` from it.
fn add_polygon(mesh: &mut Mesh, mut rings: Vec<Vec<DVec3>>, up: DVec3) {
    let is_prism = up.z != 0.0;
    for (index, ring) in rings.iter_mut().enumerate() {
        // Walls face outwards if the outer ring runs anticlockwise and the holes clockwise.
        if is_prism && is_clockwise(ring) == (index == 0) {
            ring.reverse();
        }
        if ring.first() == ring.last() {
            ring.pop();
        }
    }
    let mut feet: Vec<Vec<u32>> = rings
        .iter()
        .map(|ring| mesh.add_points(ring.iter().copied()))
        .collect();
    if is_prism {
        let heads: Vec<Vec<u32>> = rings
            .iter()
            .map(|ring| add_raised(mesh, ring, up))
            .collect();
        for (feet, heads) in feet.iter().zip(&heads) {
            add_wall(mesh, feet, heads, feet.len());
        }
        mesh.add_face(&heads);
        // The bottom faces down.
        for ring in &mut feet {
            ring.reverse();
        }
    }
    mesh.add_face(&feet);
}

fn is_clockwise(ring: &[DVec3]) -> bool {
    let areas = ring
        .windows(2)
        .map(|pair| (pair[0] - ring[0]).cross(pair[1] - ring[0]).z);
    areas.sum::<f64>() < 0.0
}

fn add_raised(mesh: &mut Mesh, points: &[DVec3], rise: DVec3) -> Vec<u32> {
    mesh.add_points(points.iter().map(|point| *point + rise))
}

/// Adds two triangles for each of the first `sides` edges.
fn add_wall(mesh: &mut Mesh, feet: &[u32], heads: &[u32], sides: usize) {
    for a in 0..sides {
        let b = (a + 1) % feet.len();
        mesh.triangles.push([feet[a], feet[b], heads[b]]);
        mesh.triangles.push([feet[a], heads[b], heads[a]]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clockwise_polygon_becomes_a_solid_that_faces_outwards() {
        let ring = [(0.0, 0.0), (0.0, 3.0), (2.0, 3.0), (2.0, 0.0), (0.0, 0.0)]
            .map(|(x, y)| DVec3::new(x, y, 7.0));
        let mut shape = Shape {
            polygons: vec![vec![ring.to_vec()]],
            height: 1.5,
            ..Shape::default()
        };
        shape.triangulate();
        assert!(shape.meshes[0].closed);
        assert_eq!(shape.meshes[0].volume(), 9.0);
    }
}
