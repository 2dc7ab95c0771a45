//! Boundary representations and surface models.

use chainage_core::Result;
use chainage_model::{DVec3, Edge, Mesh, Shape};
use rustc_hash::FxHashMap;

use super::approximated;

use crate::entity::Entity;
use crate::read::Context;
use crate::read::curve::between;

/// A mesh whose faces share their corners, so that it stays closed.
#[derive(Default)]
struct Skin {
    mesh: Mesh,
    /// Whether a face lies on a curved surface.
    is_curved: bool,
    /// Why a curved face is flat.
    fault: Option<String>,
    /// The number of each point, by the bits of its coordinates.
    numbers: FxHashMap<[u64; 3], u32>,
}

impl Skin {
    fn numbers_of(&mut self, points: &[DVec3]) -> Vec<u32> {
        let number = |point: &DVec3| {
            // Adding zero gives -0.0 the bits of 0.0.
            let bits = (*point + 0.0).to_array().map(f64::to_bits);
            *self
                .numbers
                .entry(bits)
                .or_insert_with(|| self.mesh.add_points([*point])[0])
        };
        points.iter().map(number).collect()
    }
}

impl<'a> Context<'a> {
    /// Anything that is made of faces.
    pub(super) fn faces(&self, item: Entity<'a>) -> Result<Shape> {
        if item.is("IfcBSplineSurface") {
            let mesh = self
                .surface(item, &[])?
                .face(&[], self.tolerance)
                .map_err(|failure| item.error(failure))?;
            return Ok(mesh.into());
        }
        if item.is("IfcCurveBoundedPlane") {
            return self.bounded_plane(item);
        }
        let mut shells: Vec<Entity<'a>> = ["Outer", "Voids", "SbsmBoundary", "FbsmFaces"]
            .iter()
            .flat_map(|list| item.list(list))
            .collect::<Result<_>>()?;
        if item.is("IfcConnectedFaceSet") || item.is("IfcFace") {
            shells.push(item);
        }
        if shells.is_empty() {
            return Err(item.unsupported("a shape"));
        }
        let mut skin = Skin::default();
        for (index, shell) in shells.iter().enumerate() {
            let mut before = std::mem::take(&mut skin.mesh.triangles);
            for face in shell.list("CfsFaces") {
                self.add_face(face?, &mut skin)?;
            }
            if shell.is("IfcFace") {
                self.add_face(*shell, &mut skin)?;
            }
            if shell.is("IfcClosedShell") && (skin.is_curved || shells.len() > 1) {
                chainage_solids::face_outwards(&mut skin.mesh);
                // The outside of a solid is the inside of its voids.
                if index > 0 && item.get("Voids").is_set() {
                    skin.mesh.turn_round();
                }
            }
            before.append(&mut skin.mesh.triangles);
            skin.mesh.triangles = before;
        }
        skin.mesh.closed =
            skin.fault.is_none() && shells.iter().all(|shell| shell.is("IfcClosedShell"));
        Ok(skin
            .fault
            .iter()
            .map(String::as_str)
            .fold(skin.mesh.into(), approximated))
    }

    /// Adds a face. A curved one that cannot be made is replaced by a flat one.
    fn add_face(&self, face: Entity<'a>, skin: &mut Skin) -> Result<()> {
        let rings = self.bounds(face)?;
        self.shapes.spend(rings.iter().map(Vec::len).sum(), face)?;
        if let Some(surface) = face
            .optional("FaceSurface")?
            .filter(|surface| !surface.is("IfcPlane"))
        {
            skin.is_curved = true;
            match self.curved_face(face, surface, &rings) {
                Ok(curved) => {
                    self.shapes.spend(curved.points.len(), face)?;
                    let corners = skin.numbers_of(&curved.points);
                    let triangles = curved
                        .triangles
                        .iter()
                        .map(|triangle| triangle.map(|corner| corners[corner as usize]));
                    // The triangles along a pole have two corners in it.
                    skin.mesh
                        .triangles
                        .extend(triangles.filter(|[a, b, c]| a != b && b != c && c != a));
                    return Ok(());
                }
                Err(error) => {
                    skin.fault = Some(format!(
                        "a curved face is replaced by a flat one between its edges: {}",
                        error.cause()
                    ))
                }
            }
        }
        let rings: Vec<Vec<u32>> = rings.iter().map(|ring| skin.numbers_of(ring)).collect();
        skin.mesh.add_face(&rings);
        Ok(())
    }

    fn bounded_plane(&self, item: Entity<'a>) -> Result<Shape> {
        let mut mesh = Mesh::default();
        let frame = self.frame_in(item.entity("BasisSurface")?, "Position")?;
        let rings = item
            .list("OuterBoundary")
            .chain(item.list("InnerBoundaries"))
            .map(|curve| self.polyline(curve?))
            .collect::<Result<Vec<_>>>()?;
        let rings: Vec<_> = rings
            .iter()
            .map(|ring| mesh.add_points(ring.iter().map(|point| frame.transform_point3(*point))))
            .collect();
        mesh.add_face(&rings);
        Ok(mesh.into())
    }

    /// The rings of a face, with the outer one first.
    fn bounds(&self, face: Entity<'a>) -> Result<Vec<Vec<DVec3>>> {
        let mut rings = Vec::new();
        for bound in face.list("Bounds") {
            let bound = bound?;
            let mut ring = Vec::new();
            let path = bound.entity("Bound")?;
            for point in path.list("Polygon") {
                ring.push(self.point(point?)?);
            }
            for edge in path.list("EdgeList") {
                ring.extend(self.edge(edge?)?.into_iter().skip(1));
            }
            if bound.get("Orientation").boolean() == Some(false) {
                ring.reverse();
            }
            rings.push(ring);
        }
        // Not every producer marks the outer bound, and it is the one that reaches furthest.
        let size = |ring: &Vec<DVec3>| {
            ring.iter()
                .copied()
                .fold(DVec3::MIN, DVec3::max)
                .distance(ring.iter().copied().fold(DVec3::MAX, DVec3::min))
        };
        rings.retain(|ring| ring.len() > 2);
        rings.sort_by(|a, b| size(b).total_cmp(&size(a)));
        Ok(rings)
    }

    pub(super) fn edge(&self, oriented: Entity<'a>) -> Result<Vec<DVec3>> {
        let edge = oriented.optional("EdgeElement")?.unwrap_or(oriented);
        let vertex = |name| self.point(edge.entity(name)?.entity("VertexGeometry")?);
        let start = vertex("EdgeStart")?;
        let end = vertex("EdgeEnd")?;
        let curve = edge
            .optional("EdgeGeometry")?
            .map(|curve| {
                curve
                    .optional("Curve3D")
                    .map(|inner| inner.unwrap_or(curve))
            })
            .transpose()?;
        let mut line = match curve.filter(|curve| !curve.is("IfcLine")) {
            Some(curve) => between(
                &Edge::flatten(&self.edges(curve)?, self.tolerance),
                start,
                end,
                edge.get("SameSense").boolean() != Some(false),
            ),
            None => vec![start, end],
        };
        if oriented.get("Orientation").boolean() == Some(false) {
            line.reverse();
        }
        Ok(line)
    }

    /// The triangles of a face on a curved surface, which face as the face does.
    fn curved_face(
        &self,
        face: Entity<'a>,
        surface: Entity<'a>,
        rings: &[Vec<DVec3>],
    ) -> Result<Mesh> {
        let is_reversed = face.get("SameSense").boolean() == Some(false);
        let mut rings = rings.to_vec();
        if is_reversed {
            for ring in &mut rings {
                ring.reverse();
            }
        }
        let mut mesh = self
            .surface(surface, &rings)?
            .face(&rings, self.tolerance)
            .map_err(|failure| face.error(failure))?;
        if is_reversed {
            mesh.turn_round();
        }
        Ok(mesh)
    }
}
