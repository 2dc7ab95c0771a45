//! Many uses of one shape in a tile, by `EXT_mesh_gpu_instancing` and `EXT_instance_features`.

use chainage_model::{DAffine3, DVec3};
use serde_json::{Value as Json, json};

use crate::figure::Figure;
use crate::file::{File, Y_UP};

pub(crate) const EXTENSIONS: [&str; 2] = ["EXT_mesh_gpu_instancing", "EXT_instance_features"];

/// The node that shows `figures` under each transform, with the number of its feature.
pub(crate) fn node(
    figures: &[Figure],
    uses: &[(usize, DAffine3)],
    origin: DVec3,
    file: &mut File,
) -> Option<Json> {
    let mesh = file.mesh(figures.iter().map(|figure| (0, figure)), DVec3::ZERO, false)?;
    let [mut shifts, mut turns, mut scales, mut features] = [const { Vec::new() }; 4];
    for (feature, transform) in uses {
        let local = Y_UP * DAffine3::from_translation(-origin) * *transform * Y_UP.inverse();
        let (scale, turn, shift) = local.to_scale_rotation_translation();
        shifts.extend(shift.as_vec3().to_array());
        turns.extend(turn.normalize().as_quat().to_array());
        scales.extend(scale.as_vec3().to_array());
        features.push(*feature as f32);
    }
    let attributes = json!({
        "TRANSLATION": file.numbers(&shifts, "VEC3", uses.len()),
        "ROTATION": file.numbers(&turns, "VEC4", uses.len()),
        "SCALE": file.numbers(&scales, "VEC3", uses.len()),
        "_FEATURE_ID_0": file.numbers(&features, "SCALAR", uses.len()),
    });
    let [instancing, picking] = EXTENSIONS;
    let ids =
        json!({"featureIds": [{"featureCount": uses.len(), "attribute": 0, "propertyTable": 0}]});
    let extensions = json!({instancing: {"attributes": attributes}, picking: ids});
    Some(
        json!({"mesh": mesh, "translation": Y_UP.transform_vector3(origin).to_array(), "extensions": extensions}),
    )
}
