//! The outline of triangles that have been flattened into a plane.

use chainage_model::DVec2;
use rustc_hash::FxHashSet;

use crate::polygons::{Polygon, mean_width, simplify};

/// A ring thinner than this many metres is noise from rounding, or a face seen edge on.
const SLIVER: f64 = 2e-5;

/// A triangle thinner than this many metres is seen edge on.
const EDGE_ON: f64 = 1e-7;

/// The polygons without slivers, and with no more points than `tolerance` needs.
pub(super) fn tidy(mut polygons: Vec<Polygon>, tolerance: f64) -> Vec<Polygon> {
    polygons.retain(|rings| mean_width(&rings[..1]) > SLIVER);
    for rings in &mut polygons {
        rings.retain(|ring| mean_width(&[ring]) > SLIVER);
        for ring in rings.iter_mut() {
            *ring = simplify(ring, tolerance);
        }
    }
    polygons
}

/// Rings that wind round the same area as the triangles. An edge between two that face the same way
/// cancels out.
pub(super) fn silhouettes(points: &[DVec2], triangles: &[[u32; 3]]) -> Vec<Vec<DVec2>> {
    let mut edges: Vec<([u32; 2], i32)> = Vec::with_capacity(triangles.len() * 3);
    for &[a, b, c] in triangles {
        let sense = facing([a, b, c].map(|index| points[index as usize]));
        edges.extend([[a, b], [b, c], [c, a]].map(|[from, to]| {
            if from < to {
                ([from, to], sense)
            } else {
                ([to, from], -sense)
            }
        }));
    }
    edges.sort_unstable_by_key(|([low, high], _)| u64::from(*low) << u32::BITS | u64::from(*high));
    let mut leaving: Vec<Vec<u32>> = vec![Vec::new(); points.len()];
    for same in edges.chunk_by(|a, b| a.0 == b.0) {
        let [low, high] = same[0].0;
        let count = same.iter().map(|(_, sense)| sense).sum::<i32>();
        let (from, to) = if count > 0 { (low, high) } else { (high, low) };
        leaving[from as usize].extend(std::iter::repeat_n(to, count.unsigned_abs() as usize));
    }
    // As many edges leave each point as reach it, so every walk comes back to its start.
    let mut rings = Vec::new();
    for start in 0..points.len() {
        let mut ring = Vec::new();
        let mut here = start;
        while let Some(next) = leaving[here].pop() {
            ring.push(points[here]);
            here = next as usize;
        }
        rings.extend((ring.len() > 2).then_some(ring));
    }
    rings
}

/// 1 for a triangle that runs anticlockwise, and -1 for one that runs clockwise.
///
/// All that are seen edge on count as the first. By their rounding errors, a rail's web would give a
/// tangle of edges on one line, which takes the overlay seconds.
fn facing([a, b, c]: [DVec2; 3]) -> i32 {
    let double_area = (b - a).perp_dot(c - a);
    let size = (a.max(b).max(c) - a.min(b).min(c)).max_element();
    if double_area < -EDGE_ON * size { -1 } else { 1 }
}

/// The silhouettes of each short run of the triangles.
pub(super) fn silhouettes_in_runs(
    points: &[DVec2],
    triangles: &[[u32; 3]],
) -> Vec<Vec<Vec<DVec2>>> {
    const RUN: usize = 32;
    let of_run = |run: &[[u32; 3]]| {
        let mut used = run.as_flattened().to_vec();
        used.sort_unstable();
        used.dedup();
        let renumbered: Vec<[u32; 3]> = run
            .iter()
            .map(|triangle| {
                triangle.map(|corner| used.partition_point(|other| *other < corner) as u32)
            })
            .collect();
        silhouettes(
            &used
                .iter()
                .map(|index| points[*index as usize])
                .collect::<Vec<_>>(),
            &renumbered,
        )
    };
    triangles.chunks(RUN).map(of_run).collect()
}

/// The lines that upright triangles stand on, joined where one starts at the end of the last.
pub(super) fn bases(points: &[DVec2], triangles: &[[u32; 3]]) -> Vec<Vec<DVec2>> {
    let mut lines: Vec<Vec<DVec2>> = Vec::new();
    let mut seen = FxHashSet::default();
    for [a, b, c] in triangles
        .iter()
        .map(|triangle| triangle.map(|index| points[index as usize]))
    {
        let longest = [[a, b], [b, c], [c, a]]
            .into_iter()
            .max_by(|p, q| p[0].distance(p[1]).total_cmp(&q[0].distance(q[1])));
        let Some([from, to]) = longest.filter(|[from, to]| from.distance(*to) > SLIVER) else {
            continue;
        };
        let mut key = [from, to].map(|point| (point / SLIVER).round().as_i64vec2().to_array());
        key.sort_unstable();
        if let Some(line) = lines.last_mut().filter(|line| {
            line.len() == 2 && [from, to].iter().all(|end| end.distance(line[1]) >= SLIVER)
        }) {
            line.reverse();
        }
        match lines.last_mut() {
            _ if !seen.insert(key) => {}
            Some(line) if line[line.len() - 1].distance(from) < SLIVER => line.push(to),
            Some(line) if line[line.len() - 1].distance(to) < SLIVER => line.push(from),
            _ => lines.push(vec![from, to]),
        }
    }
    lines
}

/// Whether any point lies clearly outside the box around the polygons.
pub(super) fn reaches_beyond(points: &[DVec2], polygons: &[Polygon], tolerance: f64) -> bool {
    let corners = || polygons.iter().flat_map(|rings| &rings[0]).copied();
    let low = corners().fold(DVec2::INFINITY, DVec2::min) - 2.0 * tolerance;
    let high = corners().fold(DVec2::NEG_INFINITY, DVec2::max) + 2.0 * tolerance;
    points
        .iter()
        .any(|point| point.cmplt(low).any() || point.cmpgt(high).any())
}

/// Drops the lines of upright faces that the polygons stand for already, but not a wall that stands apart.
pub(super) fn keep_strays(lines: &mut Vec<Vec<DVec2>>, polygons: &[Polygon], tolerance: f64) {
    if !polygons.is_empty() {
        lines.retain(|line| reaches_beyond(line, polygons, tolerance));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_upright_strip_has_only_its_border_whatever_the_rounding() {
        let mut points = Vec::new();
        let mut triangles = Vec::new();
        for step in 0..20_u32 {
            let noise = [1e-10, -1e-10, 0.0][step as usize % 3];
            let foot = DVec2::new(f64::from(step), 0.0);
            points.extend([foot, foot + DVec2::new(0.001, noise)]);
        }
        for first in (0..38).step_by(2) {
            triangles.extend([
                [first, first + 2, first + 1],
                [first + 1, first + 2, first + 3],
            ]);
        }
        let rings = silhouettes(&points, &triangles);
        assert_eq!(rings.iter().map(Vec::len).collect::<Vec<_>>(), [40]);
    }
}
