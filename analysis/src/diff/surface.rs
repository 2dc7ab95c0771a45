//! How far the surfaces of two elements lie apart.
//!
//! This is the Hausdorff distance, sampled at the corners, the middles of the edges and the centre
//! of each triangle. The nearest triangle of the other side comes from an R-tree.

use std::sync::Arc;

use chainage_model::{DVec3, Element, Mesh, Shape};
use rayon::prelude::*;
use rstar::{AABB, PointDistance, RTree, RTreeObject};

/// A triangle. A line's edge has two corners in one place, and a point all three.
#[derive(Clone, Copy)]
struct Facet([DVec3; 3]);

/// All that an element shows.
pub(super) struct Surface {
    facets: Vec<Facet>,
    /// The volume, if all its meshes are closed.
    pub(super) volume: Option<f64>,
}

impl Surface {
    /// `axes` is 1 for each coordinate that counts, and 0 for heights that mean nothing.
    pub(super) fn of(element: &Element, axes: DVec3) -> Self {
        let mut surface = Self {
            facets: Vec::new(),
            volume: None,
        };
        let mut is_closed = true;
        let mut volume = 0.0;
        for body in element.placed_bodies() {
            let mut shape = body.baked();
            if shape.height != 0.0 || !shape.polygons.is_empty() {
                Arc::make_mut(&mut shape).triangulate();
            }
            for mesh in &shape.meshes {
                is_closed &= mesh.closed;
                volume += mesh.volume().abs();
            }
            surface.add(&shape);
        }
        if is_closed && volume > 0.0 {
            surface.volume = Some(volume);
        }
        for Facet(corners) in &mut surface.facets {
            *corners = corners.map(|corner| corner * axes);
        }
        surface
    }

    fn add(&mut self, shape: &Shape) {
        self.facets
            .extend(shape.meshes.iter().flat_map(Mesh::corners).map(Facet));
        for tin in &shape.tins {
            self.facets.extend(tin.visible_triangles().map(Facet));
            if tin.mesh.triangles.is_empty() {
                self.add_points(&tin.mesh.points);
            }
            for line in &tin.lines {
                if !line.flat {
                    self.add_line(&line.points);
                }
            }
        }
        for line in &shape.lines {
            self.add_line(line);
        }
        self.add_points(&shape.points);
    }

    fn add_line(&mut self, line: &[DVec3]) {
        self.facets.extend(
            line.windows(2)
                .map(|edge| Facet([edge[0], edge[1], edge[1]])),
        );
    }

    fn add_points(&mut self, points: &[DVec3]) {
        self.facets
            .extend(points.iter().map(|point| Facet([*point; 3])));
    }

    pub(super) fn area(&self) -> f64 {
        self.facets
            .iter()
            .map(|Facet([a, b, c])| (*b - *a).cross(*c - *a).length() / 2.0)
            .sum()
    }

    /// The furthest that a point of either lies from the other. A result up to `tolerance` says
    /// only that it is no more.
    pub(super) fn distance(&self, other: &Self, tolerance: f64) -> f64 {
        // Most formats keep the triangles in order, and then no search is needed.
        let is_twin = |(Facet(ours), Facet(theirs)): (&Facet, &Facet)| {
            ours.iter()
                .all(|a| theirs.iter().any(|b| a.distance(*b) <= tolerance))
                && theirs
                    .iter()
                    .all(|a| ours.iter().any(|b| a.distance(*b) <= tolerance))
        };
        if self.facets.len() == other.facets.len()
            && self.facets.iter().zip(&other.facets).all(is_twin)
        {
            return 0.0;
        }
        self.furthest_from(other).max(other.furthest_from(self))
    }

    fn furthest_from(&self, other: &Self) -> f64 {
        let is_finite = |Facet(corners): &Facet| corners.iter().all(|corner| corner.is_finite());
        let index = RTree::bulk_load(other.facets.iter().copied().filter(is_finite).collect());
        let distance = |point: DVec3| {
            index
                .nearest_neighbor(point.to_array())
                .map_or(0.0, |facet| facet.distance(point))
        };
        let furthest = |&Facet([a, b, c]): &Facet| {
            let samples = [
                a,
                b,
                c,
                a.midpoint(b),
                b.midpoint(c),
                c.midpoint(a),
                (a + b + c) / 3.0,
            ];
            samples.into_iter().map(distance).fold(0.0, f64::max)
        };
        self.facets
            .par_iter()
            .filter(|facet| is_finite(facet))
            .map(furthest)
            .reduce(|| 0.0, f64::max)
    }
}

impl Facet {
    /// The distance to the plane if the point lies over the triangle, and else to the nearest edge.
    fn distance(&self, point: DVec3) -> f64 {
        let Self([a, b, c]) = *self;
        let edges = [(a, b), (b, c), (c, a)];
        if let Some(normal) = (b - a).cross(c - a).try_normalize()
            && edges
                .iter()
                .all(|(from, to)| (*to - *from).cross(point - *from).dot(normal) >= 0.0)
        {
            return (point - a).dot(normal).abs();
        }
        let to_edge = |(from, to): (DVec3, DVec3)| {
            let step = to - from;
            let share = (point - from).dot(step) / step.length_squared().max(f64::MIN_POSITIVE);
            point.distance(from + step * share.clamp(0.0, 1.0))
        };
        edges.into_iter().map(to_edge).fold(f64::INFINITY, f64::min)
    }
}

impl RTreeObject for Facet {
    type Envelope = AABB<[f64; 3]>;

    fn envelope(&self) -> Self::Envelope {
        let Self([a, b, c]) = *self;
        AABB::from_corners(a.min(b).min(c).to_array(), a.max(b).max(c).to_array())
    }
}

impl PointDistance for Facet {
    fn distance_2(&self, point: &[f64; 3]) -> f64 {
        self.distance(DVec3::from(*point)).powi(2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A square of 10 m, cut along one diagonal or the other, with one corner lifted.
    fn square(triangles: [[u32; 3]; 2], lift: f64) -> Surface {
        let points = vec![
            DVec3::ZERO,
            DVec3::X * 10.0,
            DVec3::new(10.0, 10.0, lift),
            DVec3::Y * 10.0,
        ];
        let mut element = Element::default();
        element
            .bodies
            .push(Shape::from(Mesh::new(points, triangles.to_vec())).into());
        Surface::of(&element, DVec3::ONE)
    }

    #[test]
    fn another_diagonal_matters_only_where_the_ground_is_not_flat() {
        let apart = |lift| {
            square([[0, 1, 2], [0, 2, 3]], lift)
                .distance(&square([[0, 1, 3], [1, 2, 3]], lift), 1e-3)
        };
        assert!(apart(0.0) < 1e-12);
        // One diagonal passes the middle at half the lift, and the other at zero.
        assert!((apart(0.1) - 0.05).abs() < 1e-5);
    }
}
