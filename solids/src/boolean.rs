//! Booleans of closed meshes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use chainage_model::{DVec3, Mesh, Operation, Solid, Style};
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
            apply(
                &united(first, token)?,
                &united(second, token)?,
                operation,
                token,
            )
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

fn apply(
    first: &Manifold,
    second: &Manifold,
    operation: Operation,
    token: &CancelToken,
) -> Result<Manifold, Failure> {
    let kind = match operation {
        Operation::Union => OpType::Add,
        Operation::Difference => OpType::Subtract,
        Operation::Intersection => OpType::Intersect,
        _ => return Err(Failure::Degenerate),
    };
    let result =
        first.boolean_with_engine_and_token(second, kind, BooleanEngine::Auto, Some(token));
    match result.status() {
        Error::NoError => Ok(result),
        _ if token.is_cancelled() => Err(Failure::TooLong),
        _ => Err(Failure::Degenerate),
    }
}

/// The union of the meshes, by halves, so that the work grows little faster than their number.
fn united(meshes: &[Mesh], token: &CancelToken) -> Result<Manifold, Failure> {
    match meshes {
        [] => Ok(Manifold::empty()),
        [only] => imported(only),
        _ => {
            let (low, high) = meshes.split_at(meshes.len() / 2);
            apply(
                &united(low, token)?,
                &united(high, token)?,
                Operation::Union,
                token,
            )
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
