//! Profiles as straights and arcs.

use std::f64::consts::FRAC_PI_2;

use super::Section;
use crate::{DAffine3, DVec2, DVec3, Edge};

/// The exact profile of a solid, in its own plane. A [`Section`] is made from it at a tolerance.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Outline {
    /// The name, such as `60E1`.
    pub name: Option<String>,
    /// An area's outer ring and then its holes, or the one line. Every `z` is zero.
    pub rings: Vec<Vec<Edge>>,
    /// Whether it is an area.
    pub closed: bool,
}

impl Outline {
    /// An area. A ring that does not end at its start is closed by a straight.
    pub fn area(rings: Vec<Vec<Edge>>) -> Self {
        Self {
            name: None,
            rings,
            closed: true,
        }
    }

    /// An open line.
    pub fn line(edges: Vec<Edge>) -> Self {
        Self {
            name: None,
            rings: vec![edges],
            closed: false,
        }
    }

    /// The area within these corners.
    pub fn polygon(corners: &[DVec2]) -> Self {
        let vertices: Vec<DVec3> = corners
            .iter()
            .chain(corners.first())
            .map(|corner| corner.extend(0.0))
            .collect();
        Self::area(vec![Edge::polyline(&vertices).collect()])
    }

    /// A disk about the origin, with a hole for each further radius.
    pub fn disk(radii: impl IntoIterator<Item = f64>) -> Self {
        Self::area(radii.into_iter().map(quarters).collect())
    }

    /// The outline after a transform of its plane. Under one that does not keep angles, arcs become
    /// polylines within `tolerance`.
    #[must_use]
    pub fn moved(&self, transform: DAffine3, tolerance: f64) -> Self {
        let mut moved = self.clone();
        for ring in &mut moved.rings {
            if !Self::keeps_arcs(transform) {
                let scale = transform.x_axis.length().max(transform.y_axis.length());
                *ring = Edge::polyline(&Edge::flatten(ring, tolerance / scale)).collect();
            }
            for edge in ring {
                *edge = edge.map(|point| transform.transform_point3(point).with_z(0.0));
            }
        }
        moved
    }

    /// Whether a circle is still a circle after this transform of its plane.
    pub fn keeps_arcs(transform: DAffine3) -> bool {
        const NOISE: f64 = 1e-9;
        let x = transform.x_axis.truncate();
        let y = transform.y_axis.truncate();
        (x.length() - y.length()).abs() < NOISE && x.dot(y).abs() < NOISE
    }

    /// The polygons that follow it within `tolerance`.
    pub fn section(&self, tolerance: f64) -> Section {
        let flattened = |ring: &Vec<Edge>| {
            Edge::flatten(ring, tolerance)
                .into_iter()
                .map(DVec3::truncate)
                .collect()
        };
        let mut rings: Vec<Vec<DVec2>> = self.rings.iter().map(flattened).collect();
        if self.closed {
            Section::area(rings)
        } else {
            Section::line(rings.pop().unwrap_or_default())
        }
    }
}

/// A circle in quarters, so that its extent along both axes is exact.
fn quarters(radius: f64) -> Vec<Edge> {
    let axes = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y];
    let quarter = |axis: DVec2| Edge {
        start: (axis * radius).extend(0.0),
        through: Some((DVec2::from_angle(FRAC_PI_2 / 2.0).rotate(axis) * radius).extend(0.0)),
        end: (axis.perp() * radius).extend(0.0),
    };
    axes.map(quarter).to_vec()
}
