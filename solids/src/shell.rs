//! Meshes as the skins of solids.

use chainage_model::{DVec3, Mesh};
use rustc_hash::FxHashMap;

/// A skin is open if more than this share of it has nothing opposite.
const OPEN_SHARE: f64 = 1e-4;

/// The mesh with one point for each place, and without the triangles that this collapses.
pub(crate) fn welded(mesh: &Mesh) -> Mesh {
    let mut result = Mesh::default();
    let mut known = FxHashMap::default();
    let mut numbers = Vec::with_capacity(mesh.points.len());
    for point in &mesh.points {
        // Adding zero gives -0.0 the bits of 0.0.
        let bits = (*point + 0.0).to_array().map(f64::to_bits);
        let number = *known.entry(bits).or_insert(result.points.len() as u32);
        if number as usize == result.points.len() {
            result.points.push(*point);
        }
        numbers.push(number);
    }
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle.map(|corner| numbers[corner as usize]);
        if a != b && b != c && c != a {
            result.triangles.push([a, b, c]);
        }
    }
    result
}

fn edges([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// Whether the areas of the faces, each along its normal, add up to nothing, as a closed skin's do
/// even where its points do not quite meet.
fn faces_cancel(mesh: &Mesh) -> bool {
    let mut sum = DVec3::ZERO;
    let mut total = 0.0;
    for [a, b, c] in mesh.corners() {
        let area = (b - a).cross(c - a);
        sum += area;
        total += area.length();
    }
    sum.length() <= OPEN_SHARE * total
}

/// The volume that a mesh holds, if it is closed. Many producers leave a closed mesh unmarked, and
/// some mark an open one.
pub fn volume(mesh: &Mesh) -> Option<f64> {
    if mesh.closed && !faces_cancel(mesh) {
        return None;
    }
    if !mesh.closed {
        let mut along: Vec<[u32; 2]> = welded(mesh).triangles.into_iter().flat_map(edges).collect();
        let mut against: Vec<[u32; 2]> = along.iter().map(|&[a, b]| [b, a]).collect();
        along.sort_unstable();
        against.sort_unstable();
        if along != against {
            return None;
        }
    }
    Some(mesh.volume().abs())
}

/// Turns the triangles of one closed shell so that neighbours agree and all face outwards.
pub fn face_outwards(mesh: &mut Mesh) {
    let unordered = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
    let mut neighbours: FxHashMap<[u32; 2], Vec<usize>> = FxHashMap::default();
    for (index, triangle) in mesh.triangles.iter().enumerate() {
        for edge in edges(*triangle) {
            neighbours.entry(unordered(edge)).or_default().push(index);
        }
    }

    let mut is_settled = vec![false; mesh.triangles.len()];
    for start in 0..mesh.triangles.len() {
        let mut open = if is_settled[start] {
            Vec::new()
        } else {
            vec![start]
        };
        is_settled[start] = true;
        while let Some(index) = open.pop() {
            for edge in edges(mesh.triangles[index]) {
                // Where more than two triangles meet, none says which way another faces.
                let &[first, second] = &neighbours[&unordered(edge)][..] else {
                    continue;
                };
                let other = if first == index { second } else { first };
                if std::mem::replace(&mut is_settled[other], true) {
                    continue;
                }
                if edges(mesh.triangles[other]).contains(&edge) {
                    mesh.triangles[other].swap(1, 2);
                }
                open.push(other);
            }
        }
    }
    if mesh.volume() < 0.0 {
        mesh.turn_round();
    }
}

#[cfg(test)]
mod tests {
    use chainage_model::DVec3;

    use super::*;

    #[test]
    fn a_block_with_some_faces_turned_in_is_mended() {
        let mut block = crate::voxels([1; 3], DVec3::new(1.0, 2.0, 3.0), &[true]);
        block.closed = false;
        for triangle in &mut block.triangles[..5] {
            triangle.swap(0, 1);
        }
        assert_eq!(volume(&block), None);
        face_outwards(&mut block);
        assert_eq!(block.volume(), 6.0);
        assert_eq!(volume(&block), Some(6.0));
    }

    #[test]
    fn an_open_mesh_that_is_marked_closed_has_no_volume() {
        let mut mesh = Mesh::new(
            vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z],
            vec![[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]],
        );
        mesh.closed = true;
        assert!((volume(&mesh).unwrap() - 1.0 / 6.0).abs() < 1e-12);
        mesh.triangles.pop();
        assert_eq!(volume(&mesh), None);
    }
}
