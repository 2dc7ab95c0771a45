use std::sync::Arc;

use super::Style;
use super::solid::Recipe;
use crate::{DVec2, DVec3};

/// Ear clipping multiplies coordinates, and never ends if their products overflow.
const OVERFLOW: f64 = 1e100;

/// Triangles over shared points.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The points.
    pub points: Vec<DVec3>,
    /// Indices into the points, anticlockwise seen from outside or from above.
    pub triangles: Vec<[u32; 3]>,
    /// Whether the triangles enclose a solid.
    pub closed: bool,
    /// Red, green, blue and opacity, each from 0 to 1.
    pub colour: Option<[f64; 4]>,
    /// How it looks beyond that.
    pub style: Option<Arc<Style>>,
    pub(super) recipe: Option<Arc<Recipe>>,
}

impl Mesh {
    /// An open mesh. Every index must be that of a point.
    pub fn new(points: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Self {
        Self {
            points,
            triangles,
            ..Self::default()
        }
    }

    /// The colour of each triangle, if each has its own.
    pub fn face_colours(&self) -> Option<&[[f64; 4]]> {
        let colours = &self.style.as_ref()?.face_colours;
        (!colours.is_empty() && colours.len() == self.triangles.len()).then_some(colours)
    }

    /// The corners of each triangle.
    pub fn corners(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.triangles
            .iter()
            .map(|triangle| triangle.map(|index| self.points[index as usize]))
    }

    /// Adds points, and returns their indices.
    pub fn add_points(&mut self, points: impl IntoIterator<Item = DVec3>) -> Vec<u32> {
        let first = self.points.len() as u32;
        self.points.extend(points);
        (first..self.points.len() as u32).collect()
    }

    /// Adds the triangles of a flat face, given as its outer ring and then its holes. It faces as
    /// the outer ring runs.
    pub fn add_face(&mut self, rings: &[Vec<u32>]) {
        let Some(outer) = rings.first().filter(|outer| outer.len() >= 3) else {
            return;
        };
        if let (&[a, b, c], 1) = (&outer[..], rings.len()) {
            return self.triangles.push([a, b, c]);
        }
        let origin = self.points[outer[0] as usize];
        let at = |index: &u32| self.points[*index as usize] - origin;
        // The sum over a fan of triangles is Newell's normal, which holds for a concave face too.
        let normal: DVec3 = outer
            .windows(2)
            .map(|pair| at(&pair[0]).cross(at(&pair[1])))
            .sum();
        let Some(normal) = normal.try_normalize() else {
            return;
        };
        let (x, y) = normal.any_orthonormal_pair();
        let flat: Vec<Vec<DVec2>> = rings
            .iter()
            .map(|ring| {
                ring.iter()
                    .map(|index| DVec2::new(at(index).dot(x), at(index).dot(y)))
                    .collect()
            })
            .collect();
        let indices = rings.concat();
        self.triangles.extend(
            triangulate(&flat)
                .into_iter()
                .map(|triangle| triangle.map(|corner| indices[corner as usize])),
        );
    }

    /// The volume that a closed mesh holds. It is negative if the triangles face inwards.
    pub fn volume(&self) -> f64 {
        // Signed tetrahedra from one of the points, since map coordinates would cost digits.
        let origin = self.points.first().copied().unwrap_or_default();
        self.corners()
            .map(|[a, b, c]| (a - origin).dot((b - origin).cross(c - origin)))
            .sum::<f64>()
            / 6.0
    }

    /// Makes every triangle face the other way.
    pub fn turn_round(&mut self) {
        for triangle in self.triangles.iter_mut() {
            triangle.swap(1, 2);
        }
    }

    /// Drops the points that no triangle uses.
    pub fn drop_unused_points(&mut self) {
        let mut is_used = vec![false; self.points.len()];
        for &index in self.triangles.as_flattened() {
            is_used[index as usize] = true;
        }
        let mut new_indices = vec![0; self.points.len()];
        let mut count = 0;
        for (index, is_used) in is_used.into_iter().enumerate() {
            if is_used {
                self.points[count] = self.points[index];
                new_indices[index] = count as u32;
                count += 1;
            }
        }
        self.points.truncate(count);
        for index in self.triangles.as_flattened_mut() {
            *index = new_indices[*index as usize];
        }
    }

    /// Cuts away what lies on the side of a plane that `normal` points to. The cut is left open.
    pub fn clip(&mut self, origin: DVec3, normal: DVec3) {
        // Sutherland and Hodgman's clipping, one triangle at a time.
        for triangle in std::mem::take(&mut self.triangles) {
            let heights = triangle.map(|index| (self.points[index as usize] - origin).dot(normal));
            let mut kept = Vec::new();
            for (here, next) in [(0, 1), (1, 2), (2, 0)] {
                kept.extend((heights[here] <= 0.0).then_some(triangle[here]));
                if heights[here] * heights[next] < 0.0 {
                    let [a, b] = [here, next].map(|corner| self.points[triangle[corner] as usize]);
                    kept.extend(
                        self.add_points([
                            a.lerp(b, heights[here] / (heights[here] - heights[next]))
                        ]),
                    );
                }
            }
            self.closed &= kept == triangle;
            self.triangles
                .extend((2..kept.len()).map(|last| [kept[0], kept[last - 1], kept[last]]));
        }
        self.drop_unused_points();
    }
}

/// The anticlockwise triangles of an outer ring with holes, as indices into the rings' points in
/// order.
pub(super) fn triangulate(rings: &[Vec<DVec2>]) -> Vec<[u32; 3]> {
    let points = rings.concat();
    if !points
        .iter()
        .all(|point| point.abs().max_element() < OVERFLOW && point.is_finite())
    {
        return Vec::new();
    }
    let mut hole_starts: Vec<u32> = Vec::new();
    let mut end = 0;
    for ring in rings.iter().filter(|ring| !ring.is_empty()) {
        end += ring.len();
        if end < points.len() {
            hole_starts.push(end as u32);
        }
    }
    let mut corners: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(
        points.iter().map(|point| point.to_array()),
        &hole_starts,
        &mut corners,
    );

    let anticlockwise = |&[a, b, c]: &[u32; 3]| {
        let [p, q, r] = [a, b, c].map(|index| points[index as usize]);
        if (q - p).perp_dot(r - p) < 0.0 {
            [a, c, b]
        } else {
            [a, b, c]
        }
    };
    corners.as_chunks().0.iter().map(anticlockwise).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_face_with_a_hole_keeps_its_area_and_its_side() {
        let square = |size: f64| {
            [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
                .map(|(x, z)| DVec3::new(x * size, 7.0, z * size))
        };
        let mut mesh = Mesh::default();
        let rings = [mesh.add_points(square(2.0)), mesh.add_points(square(1.0))];
        mesh.add_face(&rings);
        let area = |mesh: &Mesh| {
            mesh.corners()
                .map(|[a, b, c]| (b - a).cross(c - a) / 2.0)
                .sum::<DVec3>()
        };
        assert_eq!(area(&mesh), DVec3::NEG_Y * 12.0);
        mesh.clip(DVec3::X * 1.5, DVec3::X);
        assert!(area(&mesh).distance(DVec3::NEG_Y * 10.0) < 1e-12);
    }
}
