//! The shapes of elements.

mod corridor;
mod loft;
mod mesh;
mod tin;

use std::sync::Arc;

pub use loft::Section;
pub use mesh::Mesh;
pub use tin::{TerrainLine, TerrainLineKind, Tin, Visibility};

use crate::{DAffine3, DVec3};

/// Geometry in its own coordinates. A shape that is used 9,000 times is held once.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// Solids and surfaces.
    pub meshes: Vec<Mesh>,
    /// Ground surfaces.
    pub tins: Vec<Tin>,
    /// Polylines.
    pub lines: Vec<Vec<DVec3>>,
    /// Points.
    pub points: Vec<DVec3>,
    /// Polygons as a GIS gives them: an outer ring and then holes, each ending with its first vertex.
    pub polygons: Vec<Vec<Vec<DVec3>>>,
    /// How far the points, polylines and polygons reach upwards, which makes them posts, walls and solids.
    pub height: f64,
    /// How it falls short of its source, if by more than the tolerance.
    pub approximation: Option<String>,
}

impl Shape {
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

    /// Whether there is no vertex.
    pub fn is_empty(&self) -> bool {
        self.vertices().next().is_none()
    }

    /// Moves every vertex.
    pub fn map_vertices(&mut self, mut moved: impl FnMut(&mut [DVec3])) {
        self.meshes
            .iter_mut()
            .for_each(|mesh| moved(&mut mesh.points));
        for tin in &mut self.tins {
            moved(&mut tin.mesh.points);
            tin.lines
                .iter_mut()
                .for_each(|line| moved(&mut line.points));
        }
        self.lines
            .iter_mut()
            .chain(self.polygons.iter_mut().flatten())
            .chain([&mut self.points])
            .for_each(|points| moved(points));
    }

    /// Applies a transform. A mirror image has its triangles turned round, so that they still face outwards.
    pub fn transform(&mut self, transform: &DAffine3) {
        let up = transform.matrix3.z_axis;
        if self.height != 0.0 && (up.truncate().length() > 1e-12 || up.z < 0.0) {
            self.triangulate();
        }
        self.height *= up.z.abs();
        self.map_vertices(|points| {
            points
                .iter_mut()
                .for_each(|point| *point = transform.transform_point3(*point))
        });
        if transform.matrix3.determinant() < 0.0 {
            self.meshes
                .iter_mut()
                .chain(self.tins.iter_mut().map(|tin| &mut tin.mesh))
                .for_each(Mesh::turn_round);
        }
    }

    /// Makes meshes of the polygons, and of all that has a height.
    pub fn triangulate(&mut self) {
        let (up, mut mesh) = (DVec3::Z * std::mem::take(&mut self.height), Mesh::default());
        let wall = |mesh: &mut Mesh, feet: &[u32], heads: &[u32], sides: usize| {
            for (a, b) in (0..sides).map(|side| (side, (side + 1) % feet.len())) {
                mesh.triangles
                    .extend([[feet[a], feet[b], heads[b]], [feet[a], heads[b], heads[a]]]);
            }
        };
        for mut polygon in std::mem::take(&mut self.polygons) {
            for (index, ring) in polygon.iter_mut().enumerate() {
                let area: f64 = ring
                    .windows(2)
                    .map(|pair| (pair[0] - ring[0]).cross(pair[1] - ring[0]).z)
                    .sum();
                if up.z != 0.0 && (area < 0.0) == (index == 0) {
                    ring.reverse();
                }
                if ring.first() == ring.last() {
                    ring.pop();
                }
            }
            let mut feet: Vec<Vec<u32>> = polygon
                .iter()
                .map(|ring| mesh.add_points(ring.iter().copied()))
                .collect();
            if up.z != 0.0 {
                let heads: Vec<Vec<u32>> = polygon
                    .iter()
                    .map(|ring| mesh.add_points(ring.iter().map(|point| *point + up)))
                    .collect();
                feet.iter()
                    .zip(&heads)
                    .for_each(|(feet, heads)| wall(&mut mesh, feet, heads, feet.len()));
                mesh.add_face(&heads);
                feet.iter_mut().for_each(|ring| ring.reverse());
            }
            mesh.add_face(&feet);
        }
        if up.z != 0.0 {
            mesh.closed = self.lines.is_empty();
            for line in std::mem::take(&mut self.lines) {
                let [feet, heads] = [DVec3::ZERO, up]
                    .map(|rise| mesh.add_points(line.iter().map(|point| *point + rise)));
                wall(&mut mesh, &feet, &heads, line.len().saturating_sub(1));
            }
            self.lines
                .extend(self.points.drain(..).map(|point| vec![point, point + up]));
        }
        self.meshes
            .extend((!mesh.triangles.is_empty()).then_some(mesh));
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
