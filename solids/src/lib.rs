//! The meshes that need more than the model's own arithmetic. This crate knows no file format.
//!
//! | Part | Job |
//! |---|---|
//! | [`mesh`] | The triangles of an exact solid, at a tolerance |
//! | [`path`] | The frames that a profile passes through |
//! | [`combine`] | Unions, differences and intersections, by the Manifold library |
//! | [`Surface`] | A face on a curved surface, within its trimming loops |
//! | [`voxels`] | The outside of a set of voxels |
//! | [`face_outwards`], [`volume`] | The sides and the content of a closed mesh |
//!
//! ```
//! use chainage_model::DVec3;
//! use chainage_solids::{Operation, combine, voxels};
//!
//! let wall = voxels([1, 1, 1], DVec3::new(6.0, 0.5, 3.0), &[true]);
//! let door = voxels([1, 1, 1], DVec3::new(1.0, 0.5, 2.0), &[true]);
//! assert_eq!(combine(&[wall], &[door], Operation::Difference)?.volume(), 8.0);
//! # Ok::<(), chainage_solids::Failure>(())
//! ```

mod boolean;
mod face;
mod meshing;
pub mod path;
mod shell;
mod surface;
mod voxel;

pub use boolean::combine;
pub use chainage_model::Operation;
pub use meshing::mesh;
pub use shell::{face_outwards, volume};
pub use surface::Surface;
pub use voxel::voxels;

/// One solid may have this many points.
pub const MAX_POINTS: usize = 10_000_000;

/// Why a mesh could not be made.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// An operand has no inside.
    #[error("a shape is not closed")]
    NotClosed,
    /// The work was given up.
    #[error("it takes too long")]
    TooLong,
    /// The library could not do it.
    #[error("the shapes are degenerate")]
    Degenerate,
    /// A face's loops cross each other, or do not lie on its surface.
    #[error("its edges do not bound a part of its surface")]
    BadLoops,
    /// The tolerance is too fine for the shape's size.
    #[error("the shape would have over {MAX_POINTS} points")]
    TooLarge,
    /// Two profiles of one solid cannot be joined.
    #[error("its profiles have different holes")]
    Unpaired,
}
