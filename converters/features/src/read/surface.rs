//! A terrain surface from the features of its triangles, voids and lines.

use chainage_model::{
    Body, DVec3, Details, Element, Mesh, Shape, TerrainLine, TerrainLineKind, Tin, Visibility,
};
use rustc_hash::FxHashMap;

use crate::assets::HIDDEN;
use crate::geometry::normal;
use crate::{Geometry, Polygon};

/// A TIN that is being put together from polygons.
#[derive(Default)]
pub(super) struct Patchwork {
    tin: Tin,
    /// The number of each point in the TIN, by the bits of its coordinates.
    numbers: FxHashMap<[u64; 3], u32>,
}

fn with_height(point: &DVec3) -> DVec3 {
    if point.z.is_nan() {
        point.with_z(0.0)
    } else {
        *point
    }
}

impl Patchwork {
    pub(super) fn new(geometry: &Geometry) -> Self {
        let mut surface = Self::default();
        surface.add_faces(&geometry.polygons, Visibility::Visible);
        for mesh in &geometry.meshes {
            surface.add_mesh(mesh);
        }
        if geometry.is_tin {
            // The model's triangles face upwards, and a Shapefile's run clockwise.
            let mesh = &mut surface.tin.mesh;
            for triangle in &mut mesh.triangles {
                if normal(&triangle.map(|corner| mesh.points[corner as usize])).z < 0.0 {
                    triangle.swap(1, 2);
                }
            }
        }
        let loose_points = geometry.points.iter().filter(|point| point.is_finite());
        surface.tin.mesh.points.extend(loose_points);
        surface
    }

    pub(super) fn add_void(&mut self, polygons: &[Polygon], type_name: &str) {
        let known = HIDDEN.iter().find(|(name, _)| *name == type_name);
        self.add_faces(
            polygons,
            known.map_or(Visibility::Void, |(_, hidden)| *hidden),
        );
    }

    pub(super) fn add_line(&mut self, points: &[DVec3], type_name: &str, details: Details) {
        let kind = TerrainLineKind::from_name(type_name).unwrap_or(TerrainLineKind::Break);
        let mut line = TerrainLine::new(kind, points.iter().map(with_height).collect());
        line.details = details;
        line.flat = points.iter().any(|point| point.z.is_nan());
        self.tin.lines.push(line);
    }

    /// Makes the TIN the element's only body.
    pub(super) fn give_to(self, element: &mut Element) {
        let mut shape = Shape::default();
        shape.tins.push(self.tin);
        element.bodies = vec![Body::from(shape)];
        element.placement.frame = Some(Default::default());
    }

    fn add_mesh(&mut self, mesh: &Mesh) {
        let numbers: Vec<u32> = mesh
            .points
            .iter()
            .map(|point| self.number_of(point))
            .collect();
        let triangles = mesh
            .triangles
            .iter()
            .map(|triangle| triangle.map(|corner| numbers[corner as usize]));
        self.tin.mesh.triangles.extend(triangles);
        self.tin.mesh.colour = self.tin.mesh.colour.or(mesh.colour);
        self.tin
            .visibility
            .resize(self.tin.mesh.triangles.len(), Visibility::Visible);
    }

    fn add_faces(&mut self, polygons: &[Polygon], visibility: Visibility) {
        for polygon in polygons {
            let mut rings: Vec<Vec<u32>> = Vec::new();
            for ring in polygon {
                let open = &ring[..ring.len().saturating_sub(1)];
                rings.push(open.iter().map(|point| self.number_of(point)).collect());
            }
            self.tin.mesh.add_face(&rings);
            self.tin
                .visibility
                .resize(self.tin.mesh.triangles.len(), visibility);
        }
    }

    fn number_of(&mut self, point: &DVec3) -> u32 {
        let point = with_height(point);
        // Adding zero gives -0.0 the bits of 0.0.
        let bits = (point + 0.0).to_array().map(f64::to_bits);
        *self
            .numbers
            .entry(bits)
            .or_insert_with(|| self.tin.mesh.add_points([point])[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_void_shares_its_edge_with_the_surface() {
        let triangle = |apex| vec![vec![DVec3::ZERO, DVec3::X, apex, DVec3::ZERO]];
        let geometry = Geometry {
            polygons: vec![triangle(DVec3::Y)],
            ..Geometry::default()
        };
        let mut surface = Patchwork::new(&geometry);
        surface.add_void(&[triangle(-DVec3::Y)], "hole");

        assert_eq!(surface.tin.mesh.points.len(), 4);
        assert_eq!(
            surface.tin.visibility,
            [Visibility::Visible, Visibility::Hole]
        );
    }
}
