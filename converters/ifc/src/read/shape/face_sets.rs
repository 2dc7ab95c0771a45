//! Indexed face sets and TINs.

use chainage_core::Result;
use chainage_model::{Mesh, Shape, Tin, Visibility};

use crate::entity::Entity;
use crate::names::HIDDEN;
use crate::read::Context;
use crate::read::frame::{index, indices};
use crate::step::Parameter;

impl<'a> Context<'a> {
    /// A mesh of the face set's points, in the order that its faces index them.
    fn points_of(&self, set: Entity<'a>) -> Result<Mesh> {
        let mut points = self.point_list(set.entity("Coordinates")?)?;
        if set.get("PnIndex").is_list()
            && set
                .get("PnIndex")
                .items()
                .next()
                .is_some_and(|first| !first.is_list())
        {
            points = indices(set, set.get("PnIndex"), points.len())?
                .into_iter()
                .map(|index| points[index as usize])
                .collect();
        }
        let mut mesh = Mesh::new(points, Vec::new());
        // Closed has had two places among the attributes, in schemas that nothing else tells apart.
        mesh.closed = set
            .attributes()
            .any(|(_, value)| value.boolean() == Some(true));
        Ok(mesh)
    }

    /// An `IfcTriangulatedFaceSet` or a TIN. A triangle with a corner that is not there costs only
    /// itself.
    pub(super) fn triangulated(&self, set: Entity<'a>) -> Result<Shape> {
        let mut tin = Tin::new(self.points_of(set)?);
        let mut breaks = Vec::new();
        let mut lost = 0;
        let mut first_error = None;
        let mut flags = set.get("Flags").items();
        for triangle in set.get("CoordIndex").items() {
            let flag = flags
                .next()
                .map(|flag| set.parse(flag, "Flags"))
                .transpose()?
                .map(|flag| flag as i64);
            let triangle = match corners(set, triangle, tin.mesh.points.len()) {
                Ok(corners) => corners,
                Err(error) => {
                    lost += 1;
                    first_error.get_or_insert(error);
                    continue;
                }
            };
            tin.mesh.triangles.push(triangle);
            let Some(flag) = flag else { continue };
            tin.visibility.push(
                HIDDEN
                    .iter()
                    .find(|(known, _)| *known == flag)
                    .map_or(Visibility::Visible, |(_, hidden)| *hidden),
            );
            for edge in 0..3 {
                if flag > 0 && flag >> edge & 1 == 1 {
                    breaks.push([triangle[edge], triangle[(edge + 1) % 3]]);
                }
            }
        }

        let mut shape = Shape::default();
        if let Some(error) = first_error {
            shape.approximation = Some(format!("{lost} triangles are left out: {}", error.cause()));
            if tin.mesh.triangles.is_empty() {
                return Err(error);
            }
        }
        if set.is("IfcTriangulatedIrregularNetwork") {
            tin.add_break_edges(breaks);
            shape.tins.push(tin);
        } else {
            tin.mesh.drop_unused_points();
            shape.meshes.push(tin.mesh);
        }
        Ok(shape)
    }

    pub(super) fn polygonal(&self, set: Entity<'a>) -> Result<Mesh> {
        let mut mesh = self.points_of(set)?;
        for face in set.list("Faces") {
            let face = face?;
            let rings = [face.get("CoordIndex")]
                .into_iter()
                .chain(face.get("InnerCoordIndices").items());
            mesh.add_face(
                &rings
                    .map(|ring| indices(face, ring, mesh.points.len()))
                    .collect::<Result<Vec<_>>>()?,
            );
        }
        mesh.drop_unused_points();
        Ok(mesh)
    }
}

fn corners(set: Entity<'_>, triangle: Parameter<'_>, count: usize) -> Result<[u32; 3]> {
    let mut items = triangle.items();
    let mut next = || match items.next() {
        Some(corner) => index(set, corner, count),
        None => Err(set.error("a triangle has too few corners")),
    };
    Ok([next()?, next()?, next()?])
}
