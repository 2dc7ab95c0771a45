//! The shapes of elements.

mod corridor;
mod curves;
mod loft;
mod mesh;
mod outline;
mod prism;
mod solid;
mod style;
mod tin;

use std::sync::Arc;

pub use curves::{Bend, Piece};
pub use loft::Section;
pub use mesh::Mesh;
pub use outline::Outline;
pub use solid::{Directrix, Form, Operation, Solid, StationedOutline};
pub use style::{Purpose, Style, View};
pub use tin::{TerrainLine, TerrainLineKind, Tin, Visibility};

use crate::{DAffine3, DVec3};

/// A transform that tilts the vertical by less than this keeps a height a height.
const UPRIGHT: f64 = 1e-12;

/// Geometry in its own coordinates. A shape that is used 9,000 times is held once.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Shape {
    /// Solids and surfaces.
    pub meshes: Vec<Mesh>,
    /// Ground surfaces.
    pub tins: Vec<Tin>,
    /// Polylines.
    pub lines: Vec<Vec<DVec3>>,
    /// The names of those polylines that have one, by their indices.
    pub line_names: std::collections::BTreeMap<usize, String>,
    /// The stretches of those polylines that stand for arcs and spirals, in order.
    pub bends: Vec<Bend>,
    /// Points.
    pub points: Vec<DVec3>,
    /// Polygons as a GIS gives them: an outer ring and then holes, each ending with its first
    /// vertex.
    pub polygons: Vec<Vec<Vec<DVec3>>>,
    /// How far the points, polylines and polygons reach upwards, which makes them posts, walls and
    /// solids.
    pub height: f64,
    /// How it falls short of its source, if by more than the tolerance.
    pub approximation: Option<String>,
}

impl Shape {
    /// One polyline. A vertex whose `z` is NaN is put at height zero.
    pub fn line(vertices: impl IntoIterator<Item = DVec3>) -> Self {
        let level = |vertex: DVec3| {
            if vertex.z.is_nan() {
                vertex.with_z(0.0)
            } else {
                vertex
            }
        };
        Self {
            lines: vec![vertices.into_iter().map(level).collect()],
            ..Self::default()
        }
    }

    /// Every vertex, in lists. The first are those of the meshes, one for each.
    pub fn vertex_lists(&self) -> impl Iterator<Item = &[DVec3]> {
        let meshes = self
            .meshes
            .iter()
            .chain(self.tins.iter().map(|tin| &tin.mesh))
            .map(|mesh| &mesh.points);
        let of_tins = self
            .tins
            .iter()
            .flat_map(|tin| &tin.lines)
            .map(|line| &line.points);
        meshes
            .chain(of_tins)
            .chain(&self.lines)
            .chain(self.polygons.iter().flatten())
            .chain([&self.points])
            .map(Vec::as_slice)
    }

    /// Every vertex.
    pub fn vertices(&self) -> impl Iterator<Item = DVec3> {
        self.vertex_lists().flatten().copied()
    }

    /// The eight corners of the box around its vertices.
    pub fn box_corners(&self) -> [DVec3; 8] {
        let low = self.vertices().reduce(DVec3::min).unwrap_or_default();
        let high = self.vertices().reduce(DVec3::max).unwrap_or_default();
        std::array::from_fn(|corner| {
            DVec3::from_array(std::array::from_fn(|axis| {
                if corner >> axis & 1 == 0 {
                    low[axis]
                } else {
                    high[axis]
                }
            }))
        })
    }

    /// Whether there is no vertex.
    pub fn is_empty(&self) -> bool {
        self.vertices().next().is_none()
    }

    /// Moves every vertex.
    pub fn map_vertices(&mut self, mut moved: impl FnMut(&mut [DVec3])) {
        for mesh in &mut self.meshes {
            moved(&mut mesh.points);
        }
        for tin in &mut self.tins {
            moved(&mut tin.mesh.points);
            for line in &mut tin.lines {
                moved(&mut line.points);
            }
        }
        for line in &mut self.lines {
            moved(line);
        }
        for ring in self.polygons.iter_mut().flatten() {
            moved(ring);
        }
        moved(&mut self.points);
    }

    /// Applies a transform. A mirror image has its triangles turned round, so that they still face
    /// outwards.
    pub fn transform(&mut self, transform: &DAffine3) {
        let up = transform.matrix3.z_axis;
        if self.height != 0.0 && (up.truncate().length() > UPRIGHT || up.z < 0.0) {
            self.triangulate();
        }
        self.height *= up.z.abs();
        let solids: Vec<Option<Solid>> = self
            .meshes
            .iter()
            .map(|mesh| mesh.solid().cloned())
            .collect();
        self.map_vertices(|points| {
            for point in points.iter_mut() {
                *point = transform.transform_point3(*point);
            }
        });
        if transform.matrix3.determinant() < 0.0 {
            for mesh in &mut self.meshes {
                mesh.turn_round();
            }
            for tin in &mut self.tins {
                tin.mesh.turn_round();
            }
        }
        for (mesh, solid) in self.meshes.iter_mut().zip(solids) {
            mesh.set_solid(solid.map(|solid| solid.moved(*transform)));
        }
    }

    /// Adds all that `other` has.
    pub fn append(&mut self, mut other: Shape) {
        if self.height != other.height {
            self.triangulate();
            other.triangulate();
        }
        self.polygons.extend(other.polygons);
        self.meshes.extend(other.meshes);
        self.tins.extend(other.tins);
        for mut bend in other.bends {
            bend.line += self.lines.len();
            self.bends.push(bend);
        }
        self.line_names.extend(
            other
                .line_names
                .into_iter()
                .map(|(index, name)| (index + self.lines.len(), name)),
        );
        self.lines.extend(other.lines);
        self.points.extend(other.points);
        self.approximation = self.approximation.take().or(other.approximation);
    }
}

impl From<Mesh> for Shape {
    fn from(mesh: Mesh) -> Self {
        Self {
            meshes: vec![mesh],
            ..Self::default()
        }
    }
}

/// One use of a shape.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Body {
    /// The shape.
    pub shape: Arc<Shape>,
    /// From the shape's coordinates to its user's.
    pub transform: DAffine3,
}

impl Body {
    /// The shape in its user's coordinates. It is copied only if it moves.
    pub fn baked(&self) -> Arc<Shape> {
        let mut shape = self.shape.clone();
        if self.transform != DAffine3::IDENTITY {
            Arc::make_mut(&mut shape).transform(&self.transform);
        }
        shape
    }
}

impl From<Shape> for Body {
    fn from(shape: Shape) -> Self {
        Self {
            shape: Arc::new(shape),
            transform: DAffine3::IDENTITY,
        }
    }
}
