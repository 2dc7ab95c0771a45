//! Voxel grids.

use chainage_model::{DVec3, Mesh};
use rustc_hash::FxHashMap;

/// The outside of the voxels that are `filled`, in a grid of `counts` voxels of one `size`. The
/// list runs along x, then y, then z.
pub fn voxels(counts: [usize; 3], size: DVec3, filled: &[bool]) -> Mesh {
    let strides = [1, counts[0], counts[0] * counts[1]];
    let mut mesh = Mesh::default();
    mesh.closed = true;
    let mut numbers: FxHashMap<[usize; 3], u32> = FxHashMap::default();
    for index in (0..filled.len().min(strides[2] * counts[2])).filter(|index| filled[*index]) {
        let cell = [0, 1, 2].map(|axis| index / strides[axis] % counts[axis]);
        for axis in 0..3 {
            let is_open_below = cell[axis] == 0 || !filled[index - strides[axis]];
            let is_open_above =
                cell[axis] + 1 == counts[axis] || filled.get(index + strides[axis]) != Some(&true);
            for (is_open, side) in [(is_open_below, 0), (is_open_above, 1)] {
                if !is_open {
                    continue;
                }
                let [a, b, c, d] = corners(cell, axis, side).map(|corner| {
                    let point = DVec3::from(corner.map(|steps| steps as f64)) * size;
                    *numbers
                        .entry(corner)
                        .or_insert_with(|| mesh.add_points([point])[0])
                });
                mesh.triangles.extend([[a, b, c], [a, c, d]]);
            }
        }
    }
    mesh
}

/// The corners of a cell's lower (0) or upper (1) face across `axis`, anticlockwise seen from
/// outside.
fn corners(cell: [usize; 3], axis: usize, side: usize) -> [[usize; 3]; 4] {
    let mut corners = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[first, second]| {
        let mut corner = cell;
        corner[axis] += side;
        corner[(axis + 1) % 3] += first;
        corner[(axis + 2) % 3] += second;
        corner
    });
    if side == 0 {
        corners.reverse();
    }
    corners
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_have_no_face_between_them() {
        let mesh = voxels([2, 2, 1], DVec3::splat(2.0), &[true, true, false, true]);
        assert_eq!(mesh.volume(), 24.0);
        assert_eq!(mesh.triangles.len(), 2 * (3 * 6 - 2 * 2));
    }
}
