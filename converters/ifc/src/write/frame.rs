//! Frames as IFC can state them.

use chainage_model::{DAffine3, DMat3, DVec3};

/// Axes that differ by less than this are the same, but for the noise of arithmetic.
pub(super) const SAME_AXES: f64 = 1e-12;

/// The nearest frame that neither scales nor mirrors.
pub(super) fn rigid(frame: DAffine3) -> DAffine3 {
    let z = frame.z_axis.normalize_or(DVec3::Z);
    let x = frame
        .x_axis
        .reject_from_normalized(z)
        .normalize_or(z.any_orthonormal_vector());
    let axes = DMat3::from_cols(x, z.cross(x), z);
    if axes.abs_diff_eq(frame.matrix3, SAME_AXES) {
        frame
    } else {
        DAffine3::from_mat3_translation(axes, frame.translation)
    }
}

/// Whether the frame neither scales nor mirrors, but for the rounding of a file's directions.
pub(super) fn is_rigid(frame: DAffine3) -> bool {
    const ROUNDING: f64 = 1e-9;
    rigid(frame).abs_diff_eq(frame, ROUNDING)
}

/// The vector without the noise of arithmetic in its components that are whole.
pub(super) fn tidy(vector: DVec3, noise: f64) -> DVec3 {
    vector.map(|component| {
        if (component - component.round()).abs() < noise {
            component.round()
        } else {
            component
        }
    })
}
