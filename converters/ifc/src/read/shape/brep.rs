//! Boundary representations and surface models.

use std::f64::consts::TAU;

use chainage_core::Result;
use chainage_model::{DVec3, Edge, Mesh, Shape, angle_between};
use rustc_hash::FxHashMap;

use super::approximated;
use super::spline_surface::grid;
use crate::entity::Entity;
use crate::read::Context;
use crate::read::curve::between;

/// A mesh whose faces share their corners, so that it stays closed.
#[derive(Default)]
struct Skin {
    mesh: Mesh,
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
            return Ok(approximated(
                self.patch(item)?.0.into(),
                "a spline surface is cut into flat faces",
            ));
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
        let mut is_curved = false;
        for shell in &shells {
            for face in shell.list("CfsFaces") {
                is_curved |= self.add_face(face?, &mut skin)?;
            }
            if shell.is("IfcFace") {
                is_curved |= self.add_face(*shell, &mut skin)?;
            }
        }
        let mut mesh = skin.mesh;
        mesh.closed = !is_curved && shells.iter().all(|shell| shell.is("IfcClosedShell"));
        Ok(if is_curved {
            approximated(
                mesh.into(),
                "curved faces are replaced by flat ones between their edges",
            )
        } else {
            mesh.into()
        })
    }

    /// Adds a face, and returns whether it is curved.
    fn add_face(&self, face: Entity<'a>, skin: &mut Skin) -> Result<bool> {
        let mut rings = self.bounds(face)?;
        self.shapes.spend(rings.iter().map(Vec::len).sum(), face)?;
        let surface = face
            .optional("FaceSurface")?
            .filter(|surface| !surface.is("IfcPlane"));
        if let Some(surface) = surface
            && let Some(curved) = self.curved_face(surface, &mut rings)?
        {
            let corners = skin.numbers_of(&curved.points);
            for triangle in &curved.triangles {
                skin.mesh
                    .triangles
                    .push(triangle.map(|corner| corners[corner as usize]));
            }
        } else {
            let rings: Vec<Vec<u32>> = rings.iter().map(|ring| skin.numbers_of(ring)).collect();
            skin.mesh.add_face(&rings);
        }
        Ok(surface.is_some())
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

    /// The triangles of a face on a curved surface, where a flat face through its rings would be
    /// far off.
    fn curved_face(&self, surface: Entity<'a>, rings: &mut [Vec<DVec3>]) -> Result<Option<Mesh>> {
        if surface.is("IfcBSplineSurface") {
            let (patch, corners) = self.patch(surface)?;
            let is_bounded_at = |corner: &DVec3| {
                rings
                    .iter()
                    .flatten()
                    .any(|point| point.distance(*corner) < 4.0 * self.tolerance)
            };
            return Ok(corners.iter().all(is_bounded_at).then_some(patch));
        }
        let [first, second] = rings else {
            let (Some(ring), true) = (rings.first(), surface.is("IfcCylindricalSurface")) else {
                return Ok(None);
            };
            // The cylinder is unrolled, and the ring is filled there.
            let local = self.frame_in(surface, "Position")?.inverse();
            let mut turn = 0.0;
            let unrolled = ring
                .iter()
                .map(|point| local.transform_point3(*point))
                .map(|point| {
                    turn += angle_between(turn % TAU, point.truncate().to_angle());
                    DVec3::new(turn, point.z, 0.0)
                });
            let mut mesh = Mesh::default();
            let corners = mesh.add_points(unrolled);
            mesh.add_face(&[corners]);
            mesh.points.clone_from(ring);
            return Ok(Some(mesh));
        };
        // A band between two rings.
        second.reverse();
        let nearest = (0..second.len()).min_by(|&a, &b| {
            second[a]
                .distance(first[0])
                .total_cmp(&second[b].distance(first[0]))
        });
        second.rotate_left(nearest.unwrap_or(0));
        let count = first.len().max(second.len());
        let row = |ring: &[DVec3]| {
            (0..=count)
                .map(|step| ring[step * ring.len() / count % ring.len()])
                .collect::<Vec<_>>()
        };
        Ok(Some(grid(count + 1, [row(first), row(second)].concat())))
    }
}
