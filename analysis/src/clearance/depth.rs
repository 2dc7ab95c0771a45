//! How deep a figure reaches into an outline, in the plane of a cross section.

use chainage_model::{DVec2, DVec3, MILLIMETRE};

/// The depth that is found is short of the true one by no more than this.
const PRECISION: f64 = MILLIMETRE / 2.0;

/// The corners of a closed outline.
pub(super) struct Ring(pub(super) Vec<DVec2>);

/// A point with its offset, its height and its distance along the track, and how deep it lies.
/// Outside, that is negative.
#[derive(Clone, Copy)]
pub(super) struct Deepest {
    pub(super) place: DVec3,
    pub(super) depth: f64,
}

fn separation(point: DVec2, [from, to]: [DVec2; 2]) -> f64 {
    point.distance(from.lerp(to, share_nearest(point, [from, to])))
}

fn share_nearest(point: DVec2, [from, to]: [DVec2; 2]) -> f64 {
    ((point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE))
        .clamp(0.0, 1.0)
}

impl Ring {
    fn sides(&self) -> impl Iterator<Item = [DVec2; 2]> {
        self.0
            .iter()
            .zip(self.0.iter().cycle().skip(1))
            .map(|(from, to)| [*from, *to])
    }

    fn depth_at(&self, point: DVec2) -> f64 {
        let mut nearest = f64::INFINITY;
        let mut is_inside = false;
        for [from, to] in self.sides() {
            nearest = nearest.min(separation(point, [from, to]));
            is_inside ^= (from.y > point.y) != (to.y > point.y)
                && ((to - from).perp_dot(point - from) > 0.0) == (to.y > from.y);
        }
        if is_inside { nearest } else { -nearest }
    }

    /// Whether the triangle and the outline overlap, though no corner of the triangle is inside.
    fn is_crossed_by(&self, [a, b, c]: [DVec2; 3]) -> bool {
        let side_of = |point: DVec2, [from, to]: [DVec2; 2]| (to - from).perp_dot(point - from);
        let parts = |line: [DVec2; 2], [first, second]: [DVec2; 2]| {
            side_of(first, line) * side_of(second, line) < 0.0
        };
        let edges = [[a, b], [b, c], [c, a]];
        let turns = edges.map(|edge| side_of(self.0[0], edge));
        let encloses = turns.iter().all(|turn| *turn > 0.0) || turns.iter().all(|turn| *turn < 0.0);
        encloses
            || self.sides().any(|side| {
                edges
                    .iter()
                    .any(|edge| parts(side, *edge) && parts(*edge, side))
            })
    }

    /// Makes `best` the triangle's deepest point, if that is deeper.
    pub(super) fn deepen(&self, triangle: [DVec3; 3], best: &mut Deepest) {
        let consider = |place: DVec3, best: &mut Deepest| {
            let depth = self.depth_at(place.truncate());
            // Of equal depths the first along the track counts, whatever the order of the
            // triangles.
            if depth > best.depth + 1e-9 || (depth > best.depth - 1e-9 && place.z < best.place.z) {
                *best = Deepest { place, depth };
            }
            depth
        };
        let mut waiting = vec![triangle];
        while let Some(corners @ [a, b, c]) = waiting.pop() {
            let flat = corners.map(DVec3::truncate);
            let deepest = corners
                .map(|corner| consider(corner, best))
                .into_iter()
                .fold(f64::MIN, f64::max);
            let [longest, next, apex] = [[a, b, c], [b, c, a], [c, a, b]]
                .into_iter()
                .max_by(|x, y| span(x).total_cmp(&span(y)))
                .unwrap_or(corners);
            if deepest + span(&[longest, next, apex]) < best.depth + PRECISION {
                continue;
            }
            if deepest < -PRECISION && !self.is_crossed_by(flat) {
                // Two figures that are apart are nearest at a corner of one of them.
                for [from, to] in [[a, b], [b, c], [c, a]] {
                    for corner in &self.0 {
                        consider(
                            from.lerp(to, share_nearest(*corner, [from.truncate(), to.truncate()])),
                            best,
                        );
                    }
                }
                continue;
            }
            // No point is further from a side than the furthest corner is.
            let furthest = |side| {
                flat.map(|corner| separation(corner, side))
                    .into_iter()
                    .fold(0.0, f64::max)
            };
            if self.sides().map(furthest).fold(f64::INFINITY, f64::min) > best.depth + PRECISION {
                let middle = longest.midpoint(next);
                waiting.extend([[longest, middle, apex], [middle, next, apex]]);
            }
        }
    }
}

/// The length of a triangle's first edge in the cross section.
fn span([from, to, _]: &[DVec3; 3]) -> f64 {
    from.truncate().distance(to.truncate())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_is_measured_between_its_corners() {
        let square = Ring(
            [[-2.0, 0.0], [2.0, 0.0], [2.0, 4.0], [-2.0, 4.0]]
                .map(DVec2::from)
                .to_vec(),
        );
        let depth_of = |corners: [[f64; 2]; 3]| {
            let mut best = Deepest {
                place: DVec3::ZERO,
                depth: -100.0,
            };
            square.deepen(corners.map(|[x, y]| DVec3::new(x, y, 0.0)), &mut best);
            best.depth
        };
        assert!((depth_of([[-9.0, 3.7], [8.0, 3.7], [0.0, 20.0]]) - 0.3).abs() < 1e-3);
        assert!((depth_of([[-50.0, -9.0], [60.0, -9.0], [0.0, 70.0]]) - 2.0).abs() < 1e-3);
        assert!((depth_of([[0.0, 8.0], [8.0, 0.0], [8.0, 8.0]]) + 2.0_f64.sqrt()).abs() < 1e-9);
    }
}
