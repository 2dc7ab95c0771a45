//! Polygons in plan.

use chainage_model::DVec2;
use geo::{Area, Euclidean, Length, LineString, Simplify};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

/// The overlay's products of coordinates must fit in 128 bits.
const GRID_LIMIT: i64 = 1 << 56;

/// An anticlockwise outer ring, and then clockwise holes. No ring repeats its first point.
pub type Polygon = Vec<Vec<DVec2>>;

/// The area that the rings wind round, as polygons that are valid by OGC's rules, on a grid of
/// `decimals` places.
///
/// All the work is in whole numbers on that grid, so rounding cannot make the result invalid
/// afterwards.
pub fn union<'a>(rings: impl IntoIterator<Item = &'a Vec<DVec2>>, decimals: i32) -> Vec<Polygon> {
    fill(rings, decimals, FillRule::NonZero)
}

/// The polygons that a GIS draws for an outer ring and its holes, if those cross or a hole lies
/// outside.
pub fn untangle(rings: &[Vec<DVec2>]) -> Option<Vec<Polygon>> {
    const DECIMALS: i32 = 7;
    if rings.len() < 2 && rings.iter().all(|ring| ring.len() < 4) {
        return None;
    }
    let drawn = fill(rings, DECIMALS, FillRule::EvenOdd);
    // The outer ring less its holes. If the drawn area is another, the rings cross.
    let stated =
        2.0 * area(&rings[0]).abs() - rings.iter().map(|ring| area(ring).abs()).sum::<f64>();
    let noise = rings.iter().map(|ring| perimeter(ring)).sum::<f64>() * 10_f64.powi(1 - DECIMALS);
    let drawn_area: f64 = drawn.iter().flatten().map(|ring| area(ring)).sum();
    ((drawn_area - stated).abs() > noise).then_some(drawn)
}

fn fill<'a>(
    rings: impl IntoIterator<Item = &'a Vec<DVec2>>,
    decimals: i32,
    rule: FillRule,
) -> Vec<Polygon> {
    let scale = 10_f64.powi(decimals);
    let on_grid = |point: &DVec2| {
        let [x, y] = (*point * scale)
            .round()
            .to_array()
            .map(|coordinate| (coordinate as i64).clamp(-GRID_LIMIT, GRID_LIMIT));
        IntPoint::new(x, y)
    };
    let contours: Vec<Vec<IntPoint<i64>>> = rings
        .into_iter()
        .map(|ring| ring.iter().map(on_grid).collect())
        .collect();
    let shapes = match lone_convex_ring(&contours) {
        Some(ring) => vec![vec![ring]],
        None => Overlay::from_subj_custom(&contours, IntOverlayOptions::ogc(), Default::default())
            .overlay(OverlayRule::Subject, rule),
    };
    let ring = |contour: Vec<IntPoint<i64>>| {
        contour
            .into_iter()
            .map(|point| DVec2::new(point.x as f64, point.y as f64) / scale)
            .collect()
    };
    shapes
        .into_iter()
        .map(|shape| shape.into_iter().map(ring).collect())
        .collect()
}

/// The only ring as the overlay would give it, if it is convex. Most footprints are, and so need
/// no overlay.
fn lone_convex_ring(contours: &[Vec<IntPoint<i64>>]) -> Option<Vec<IntPoint<i64>>> {
    let [contour] = contours else {
        return None;
    };
    let mut ring = contour.clone();
    if ring.first() == ring.last() {
        ring.pop();
    }
    let count = ring.len();
    let mut left_turns = 0;
    let mut westernmost = Vec::new();
    for (index, &here) in ring.iter().enumerate() {
        let before = ring[(index + count - 1) % count];
        let after = ring[(index + 1) % count];
        let turn = i128::from(here.x - before.x) * i128::from(after.y - here.y)
            - i128::from(here.y - before.y) * i128::from(after.x - here.x);
        if turn == 0 {
            return None;
        }
        left_turns += usize::from(turn > 0);
        if here < before && here < after {
            westernmost.push(here);
        }
    }
    // A star also turns one way throughout, but it goes round more than once.
    let [start] = westernmost[..] else {
        return None;
    };
    if left_turns == 0 {
        ring.reverse();
    } else if left_turns < count {
        return None;
    }
    let first = ring.iter().position(|point| *point == start)?;
    // The overlay starts one point before the westernmost.
    ring.rotate_left((first + count - 1) % count);
    Some(ring)
}

/// Twice the area over the perimeter, which for a long and thin polygon is its width. Holes run the
/// other way than their outer ring.
pub fn mean_width(rings: &[impl AsRef<[DVec2]>]) -> f64 {
    let inside: f64 = rings.iter().map(|ring| area(ring.as_ref())).sum();
    let around: f64 = rings.iter().map(|ring| perimeter(ring.as_ref())).sum();
    if around > 0.0 {
        2.0 * inside.abs() / around
    } else {
        0.0
    }
}

/// It is negative for a clockwise ring.
fn area(ring: &[DVec2]) -> f64 {
    geo::Polygon::new(line_string(ring), Vec::new()).signed_area()
}

fn perimeter(ring: &[DVec2]) -> f64 {
    Euclidean.length(&line_string(ring))
}

fn line_string(ring: &[DVec2]) -> LineString {
    ring.iter()
        .chain(ring.first())
        .map(|point| (point.x, point.y))
        .collect()
}

/// The ring with fewer points, within `tolerance`, by Douglas and Peucker's method. A thin ring
/// keeps its width.
pub(crate) fn simplify(ring: &[DVec2], tolerance: f64) -> Vec<DVec2> {
    // The first point is always kept, so it should be a corner.
    let corner = (0..ring.len())
        .max_by(|&a, &b| ring[a].element_sum().total_cmp(&ring[b].element_sum()))
        .unwrap_or(0);
    let turned = [&ring[corner..], &ring[..corner]].concat();
    let simple = line_string(&turned).simplify(tolerance.min(mean_width(&[ring]) / 4.0));
    simple
        .0
        .iter()
        .skip(1)
        .map(|point| DVec2::new(point.x, point.y))
        .collect()
}

/// A point inside the polygons, near their middle.
///
/// `geo` has the same method, but it also crosses all edges with one another and builds a graph of
/// the polygon. Footprints are valid and many, so one pass over the edges does.
pub fn interior_point(polygons: &[Polygon]) -> Option<DVec2> {
    let widest = polygons
        .iter()
        .filter_map(widest_crossing)
        .reduce(|best, next| if next.0 > best.0 { next } else { best });
    widest
        .map(|(_, middle)| middle)
        .or_else(|| polygons.iter().flatten().flatten().next().copied())
}

/// The width and the middle of the longest stretch inside a polygon, on a line from west to east through its middle.
fn widest_crossing(rings: &Polygon) -> Option<(f64, DVec2)> {
    let northings = || rings.iter().flatten().map(|point| point.y);
    let mut north = northings()
        .reduce(f64::min)?
        .midpoint(northings().reduce(f64::max)?);
    if northings().any(|each| each == north) {
        // A line through a corner could run along an edge, so it moves halfway to the next corner.
        let nearest = northings()
            .filter(|each| *each != north)
            .min_by(|a, b| (a - north).abs().total_cmp(&(b - north).abs()))?;
        north = north.midpoint(nearest);
    }
    let mut eastings = Vec::new();
    for (from, to) in rings.iter().flat_map(|ring| edges(ring)) {
        if (from.y < north) != (to.y < north) {
            eastings.push(from.x + (north - from.y) / (to.y - from.y) * (to.x - from.x));
        }
    }
    eastings.sort_by(f64::total_cmp);
    let inside = eastings
        .as_chunks()
        .0
        .iter()
        .map(|[west, east]| (east - west, DVec2::new(west.midpoint(*east), north)));
    inside.reduce(|best, next| if next.0 > best.0 { next } else { best })
}

fn edges(ring: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    ring.iter()
        .copied()
        .zip(ring.iter().copied().cycle().skip(1))
}

/// Whether the rings cross so often that one sweep over them all would take quadratic time.
///
/// Each edge is tried against one other, so the hits are about twice the crossings per edge.
pub(crate) fn cross_often<'a>(rings: impl IntoIterator<Item = &'a Vec<DVec2>>) -> bool {
    const FEW_EDGES: usize = 100;
    const MANY_HITS: usize = 6;
    /// Multiples of the golden ratio spread evenly, and fall in step with no pattern of a mesh.
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let all: Vec<(DVec2, DVec2)> = rings.into_iter().flat_map(|ring| edges(ring)).collect();
    if all.len() < FEW_EDGES {
        return false;
    }
    let parts = |(a, b): (DVec2, DVec2), (c, d): (DVec2, DVec2)| {
        (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0
    };
    let partner = |index: usize| all[((index as f64 * GOLDEN).fract() * all.len() as f64) as usize];
    let hits = all
        .iter()
        .enumerate()
        .filter(|(index, edge)| parts(**edge, partner(*index)) && parts(partner(*index), **edge));
    hits.count() >= MANY_HITS
}

/// The union of parts that each wind round an area of their own, two halves at a time. The edges that
/// a half covers are gone before they meet those of the other.
pub(crate) fn union_by_halves(parts: &[Vec<Vec<DVec2>>], decimals: i32) -> Vec<Polygon> {
    if parts.len() <= 2 {
        return union(parts.iter().flatten(), decimals);
    }
    let (first, second) = parts.split_at(parts.len() / 2);
    let halves = [first, second].map(|half| union_by_halves(half, decimals));
    union(halves.iter().flatten().flatten(), decimals)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_convex_ring_comes_out_as_the_overlay_gives_it() {
        const SIDE: i64 = 3;
        const CELLS: i64 = SIDE * SIDE;
        let mut convex_rings = 0;
        // Every ring of five points on a small grid: convex, dented, crossed, flat and repeating.
        for number in 0..CELLS.pow(5) {
            let cells = (0..5).map(|place| number / CELLS.pow(place) % CELLS);
            let contours = [Vec::from_iter(
                cells.map(|cell| IntPoint::new(cell % SIDE, cell / SIDE)),
            )];
            let Some(ring) = lone_convex_ring(&contours) else {
                continue;
            };
            let options = IntOverlayOptions::ogc();
            let expected = Overlay::from_subj_custom(&contours[..], options, Default::default())
                .overlay(OverlayRule::Subject, FillRule::NonZero);
            assert_eq!(vec![vec![ring]], expected, "{contours:?}");
            convex_rings += 1;
        }
        // GEOS finds 70 convex quadrilaterals and 20 pentagons. Each runs both ways from each corner.
        assert_eq!(convex_rings, 2 * (70 * 4 + 20 * 5));
    }
}
