//! Boundary representations and surface models.

use std::f64::consts::TAU;

use chainage_core::Result;
use chainage_model::{DVec3, Edge, Mesh, Section, Shape, angle_between};
use rustc_hash::FxHashMap;

use super::{approximated, check_size};
use crate::entity::Entity;
use crate::read::Context;
use crate::read::curve::between;
use crate::read::spline::Knots;

/// A spline surface is cut into this many steps between two knots.
const STEPS: usize = 8;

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
            let mut mesh = Mesh::default();
            let frame = self.frame_in(item.entity("BasisSurface")?, "Position")?;
            let rings = item
                .list("OuterBoundary")
                .chain(item.list("InnerBoundaries"))
                .map(|curve| self.polyline(curve?))
                .collect::<Result<Vec<_>>>()?;
            let rings: Vec<_> = rings
                .iter()
                .map(|ring| {
                    mesh.add_points(ring.iter().map(|point| frame.transform_point3(*point)))
                })
                .collect();
            mesh.add_face(&rings);
            return Ok(mesh.into());
        }
        let mut shells: Vec<Entity<'a>> = ["Outer", "Voids", "SbsmBoundary", "FbsmFaces"]
            .iter()
            .flat_map(|list| item.list(list))
            .collect::<Result<_>>()?;
        shells.extend((item.is("IfcConnectedFaceSet") || item.is("IfcFace")).then_some(item));
        if shells.is_empty() {
            return Err(item.unsupported("a shape"));
        }
        let mut mesh = Mesh::default();
        let mut numbers = FxHashMap::default();
        let mut is_curved = false;
        for face in shells.iter().flat_map(|shell| {
            shell
                .list("CfsFaces")
                .chain(shell.is("IfcFace").then_some(Ok(*shell)))
        }) {
            let face = face?;
            let mut rings = self.bounds(face)?;
            self.shapes.spend(rings.iter().map(Vec::len).sum(), face)?;
            // Faces share their corners, so that the mesh stays closed.
            let mut number = |mesh: &mut Mesh, point: &DVec3| {
                *numbers
                    .entry((*point + 0.0).to_array().map(f64::to_bits))
                    .or_insert_with(|| mesh.add_points([*point])[0])
            };
            let surface = face
                .optional("FaceSurface")?
                .filter(|surface| !surface.is("IfcPlane"));
            is_curved |= surface.is_some();
            if let Some(curved) = surface
                .map(|surface| self.curved_face(surface, &mut rings))
                .transpose()?
                .flatten()
            {
                let corners: Vec<u32> = curved
                    .points
                    .iter()
                    .map(|point| number(&mut mesh, point))
                    .collect();
                mesh.triangles.extend(
                    curved
                        .triangles
                        .iter()
                        .map(|triangle| triangle.map(|corner| corners[corner as usize])),
                );
            } else {
                let rings: Vec<Vec<u32>> = rings
                    .iter()
                    .map(|ring| ring.iter().map(|point| number(&mut mesh, point)).collect())
                    .collect();
                mesh.add_face(&rings);
            }
        }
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
            let Some(ring) = rings
                .first()
                .filter(|_| surface.is("IfcCylindricalSurface"))
            else {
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

    /// A whole spline surface, and its corners.
    fn patch(&self, surface: Entity<'a>) -> Result<(Mesh, [DVec3; 4])> {
        let mut weights = surface
            .get("WeightsData")
            .items()
            .flat_map(|row| row.items());
        let mut control = Vec::new();
        for row in surface.get("ControlPointsList").items() {
            let points = row.items().map(|point| {
                let weight = weights
                    .next()
                    .and_then(|weight| weight.number())
                    .unwrap_or(1.0);
                Ok((
                    self.point(surface.resolve(point, "ControlPointsList")?)? * weight,
                    weight,
                ))
            });
            control.push(points.collect::<Result<Vec<_>>>()?);
        }
        let knots = [
            Knots::read(surface, "U", control.len())?,
            Knots::read(
                surface,
                "V",
                control.iter().map(Vec::len).min().unwrap_or(0),
            )?,
        ];
        let [us, vs] = knots.each_ref().map(|knots| {
            let breaks = knots.breaks();
            let inner = breaks.windows(2).flat_map(|span| {
                (0..STEPS).map(|step| span[0] + (span[1] - span[0]) * step as f64 / STEPS as f64)
            });
            inner.chain(breaks.last().copied()).collect::<Vec<f64>>()
        });
        check_size(surface, us.len(), vs.len())?;
        let at = |u: f64, v: f64| {
            let (point, weight) =
                knots[0].evaluate(u, |row| knots[1].evaluate(v, |column| control[row][column]));
            point / weight
        };
        let points: Vec<DVec3> = us
            .iter()
            .flat_map(|u| vs.iter().map(|v| at(*u, *v)))
            .collect();
        if points.is_empty() {
            return Err(surface.error("the surface has no extent"));
        }
        let corners =
            [0, vs.len() - 1, points.len() - vs.len(), points.len() - 1].map(|index| points[index]);
        Ok((grid(vs.len(), points), corners))
    }
}

/// The surface through rows of `width` points.
fn grid(width: usize, points: Vec<DVec3>) -> Mesh {
    let row = Section::line(vec![Default::default(); width]);
    Mesh::loft(&row, &row, points)
}
