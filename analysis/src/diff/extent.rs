//! The box around an element.

use chainage_model::{DVec3, Element, Shape};

#[derive(Clone, Copy)]
pub(super) struct Extent {
    low: DVec3,
    high: DVec3,
}

impl Extent {
    pub(super) fn of(element: &Element) -> Option<Self> {
        let mut extent = Self {
            low: DVec3::INFINITY,
            high: DVec3::NEG_INFINITY,
        };
        for body in element.placed_bodies() {
            let up = body.transform.z_axis * body.shape.height;
            visit_vertices(&body.shape, |vertex| {
                let foot = body.transform.transform_point3(vertex);
                extent.low = extent.low.min(foot).min(foot + up);
                extent.high = extent.high.max(foot).max(foot + up);
            });
        }
        if extent.low.is_finite() {
            return Some(extent);
        }
        // What is placed by a station has its place there, whatever its role.
        let by_station = element
            .placement
            .along
            .and(element.placement.frame)
            .map(|frame| frame.translation);
        element.landmark().or(by_station).map(|point| Self {
            low: point,
            high: point,
        })
    }

    pub(super) fn middle(self) -> DVec3 {
        self.low.midpoint(self.high)
    }

    pub(super) fn diagonal(self) -> f64 {
        self.low.distance(self.high)
    }

    /// How far the corner that moved most lies from the other's, along these axes.
    pub(super) fn distance(self, other: Self, axes: DVec3) -> f64 {
        let low = ((self.low - other.low) * axes).length();
        let high = ((self.high - other.high) * axes).length();
        low.max(high)
    }
}

/// A surface reaches as far as its triangles and lines do, whatever other points it lists.
fn visit_vertices(shape: &Shape, mut visit: impl FnMut(DVec3)) {
    for mesh in &shape.meshes {
        for point in &mesh.points {
            visit(*point);
        }
    }
    for tin in &shape.tins {
        if tin.mesh.triangles.is_empty() {
            for point in &tin.mesh.points {
                visit(*point);
            }
        }
        for corner in tin.mesh.corners().flatten() {
            visit(corner);
        }
        for line in &tin.lines {
            if !line.flat && line.points.len() > 1 {
                for point in &line.points {
                    visit(*point);
                }
            }
        }
    }
    for point in shape
        .lines
        .iter()
        .chain(shape.polygons.iter().flatten())
        .flatten()
    {
        visit(*point);
    }
    for point in &shape.points {
        visit(*point);
    }
}
