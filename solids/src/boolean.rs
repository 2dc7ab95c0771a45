//! Booleans of closed meshes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use chainage_model::{DVec3, Form, Mesh, Operation, Solid, Style};
use manifold_rust::cancel::CancelToken;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{BooleanEngine, Error, MeshGL64, OpType};

use crate::Failure;
use crate::shell::welded;

/// One operation may take this long. Ordinary ones take milliseconds.
const PATIENCE: Duration = Duration::from_secs(20);

/// Coordinates are rounded to micrometres, so that faces which are meant to be flush are so, and
/// leave no film.
const STEPS_PER_METRE: f64 = 1e6;

/// The closed mesh that the operation makes of two sets of solids. It has the look of the first,
/// and may be empty.
pub fn combine(first: &[Mesh], second: &[Mesh], operation: Operation) -> Result<Mesh, Failure> {
    let token = CancelToken::new();
    let (done, waiting) = mpsc::channel::<()>();
    let result = std::thread::scope(|scope| {
        let token = &token;
        scope.spawn(move || {
            if waiting.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                token.cancel();
            }
        });
        let result = catch_unwind(AssertUnwindSafe(|| {
            let by = |engine| Work { engine, token }.run(first, second, operation); // Searching the operands for self-intersections takes ten times as long as the operation.
            let are_plain = first
                .iter()
                .chain(second)
                .all(|mesh| mesh.solid().is_some_and(is_plain));
            if are_plain && let Ok(result) = by(BooleanEngine::Exact) {
                return Ok(result);
            }
            by(BooleanEngine::Auto)
        }));
        drop(done);
        result
    });

    let exported = result.map_err(|_| Failure::Degenerate)??.get_mesh_gl64(-1);
    let points = exported
        .vert_properties
        .chunks((exported.num_prop as usize).max(3))
        .map(DVec3::from_slice)
        .collect();
    let triangles = exported
        .tri_verts
        .as_chunks::<3>()
        .0
        .iter()
        .map(|corners| corners.map(|corner| corner as u32))
        .collect();
    let mut mesh = Mesh::new(points, triangles);
    mesh.closed = true;
    if let Some(model) = first.first() {
        mesh.colour = model.colour;
        mesh.style = model.style.as_deref().map(without_faces);
    }
    mesh.set_solid(Solid::of_boolean(first, second, operation));
    Ok(mesh)
}

fn without_faces(style: &Style) -> Arc<Style> {
    let mut named = Style::default();
    named.name.clone_from(&style.name);
    Arc::new(named)
}

/// Whether the solid's faces cannot cross each other, as those of a sweep or of a file's own triangles can.
fn is_plain(solid: &Solid) -> bool {
    match &solid.form {
        Form::Extrusion { end, .. } => end.is_none(),
        Form::Cone { .. } | Form::Sphere { .. } => true,
        Form::Boolean { first, second, .. } => is_plain(first) && is_plain(second),
        _ => false,
    }
}

/// One attempt at an operation.
struct Work<'a> {
    engine: BooleanEngine,
    token: &'a CancelToken,
}

impl Work<'_> {
    fn run(
        &self,
        first: &[Mesh],
        second: &[Mesh],
        operation: Operation,
    ) -> Result<Manifold, Failure> {
        self.apply(&self.united(first)?, &self.united(second)?, operation)
    }

    fn apply(
        &self,
        first: &Manifold,
        second: &Manifold,
        operation: Operation,
    ) -> Result<Manifold, Failure> {
        let kind = match operation {
            Operation::Union => OpType::Add,
            Operation::Difference => OpType::Subtract,
            Operation::Intersection => OpType::Intersect,
            _ => return Err(Failure::Degenerate),
        };
        let result =
            first.boolean_with_engine_and_token(second, kind, self.engine, Some(self.token));
        match result.status() {
            Error::NoError => Ok(result),
            _ if self.token.is_cancelled() => Err(Failure::TooLong),
            _ => Err(Failure::Degenerate),
        }
    }

    /// The union of the meshes, by halves, so that the work grows little faster than their number.
    fn united(&self, meshes: &[Mesh]) -> Result<Manifold, Failure> {
        match meshes {
            [] => Ok(Manifold::empty()),
            [only] => imported(only),
            _ => {
                let (low, high) = meshes.split_at(meshes.len() / 2);
                self.apply(&self.united(low)?, &self.united(high)?, Operation::Union)
            }
        }
    }
}

fn imported(mesh: &Mesh) -> Result<Manifold, Failure> {
    let mut rounded = mesh.clone();
    for point in &mut rounded.points {
        *point = (*point * STEPS_PER_METRE).round() / STEPS_PER_METRE;
    }
    let mut solid = welded(&rounded);
    if solid.volume() < 0.0 {
        solid.turn_round();
    }
    let exchanged = MeshGL64 {
        num_prop: 3,
        vert_properties: solid.points.iter().flat_map(DVec3::to_array).collect(),
        tri_verts: solid
            .triangles
            .as_flattened()
            .iter()
            .map(|corner| u64::from(*corner))
            .collect(),
        ..MeshGL64::default()
    };
    let manifold = Manifold::from_mesh_gl64_robust(&exchanged);
    if manifold.status() == Error::NoError {
        Ok(manifold)
    } else {
        Err(Failure::NotClosed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::voxels;

    fn cube(corner: f64) -> Mesh {
        let mut cube = voxels([1; 3], DVec3::splat(2.0), &[true]);
        for point in &mut cube.points {
            *point += corner;
        }
        cube
    }

    #[test]
    fn two_cubes_share_an_eighth() {
        for (operation, volume) in [
            (Operation::Union, 15.0),
            (Operation::Difference, 7.0),
            (Operation::Intersection, 1.0),
        ] {
            assert!(
                (combine(&[cube(0.0)], &[cube(1.0)], operation)
                    .unwrap()
                    .volume()
                    - volume)
                    .abs()
                    < 1e-9
            );
        }
    }

    #[test]
    fn an_open_mesh_is_refused() {
        let mut open = cube(1.0);
        open.triangles.pop();
        assert_eq!(
            combine(&[cube(0.0)], &[open], Operation::Difference),
            Err(Failure::NotClosed)
        );
    }
}
