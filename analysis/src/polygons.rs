//! Polygons in plan.

use chainage_model::DVec2;
use geo::{InteriorPoint, LineString, Simplify};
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
    let shapes = Overlay::from_subj_custom(&contours, IntOverlayOptions::ogc(), Default::default())
        .overlay(OverlayRule::Subject, rule);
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

/// Twice the area over the perimeter: the width of a thin ring.
pub(crate) fn thickness(ring: &[DVec2]) -> f64 {
    2.0 * area(ring).abs() / perimeter(ring)
}

/// It is negative for a clockwise ring.
fn area(ring: &[DVec2]) -> f64 {
    ring.windows(2)
        .map(|pair| (pair[0] - ring[0]).perp_dot(pair[1] - ring[0]))
        .sum::<f64>()
        / 2.0
}

fn perimeter(ring: &[DVec2]) -> f64 {
    ring.iter()
        .zip(ring.iter().cycle().skip(1))
        .map(|(a, b)| a.distance(*b))
        .sum()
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
    let simple = line_string(&turned).simplify(tolerance.min(thickness(ring) / 4.0));
    simple
        .0
        .iter()
        .skip(1)
        .map(|point| DVec2::new(point.x, point.y))
        .collect()
}

/// A point inside the polygons, near their middle.
pub fn interior_point(polygons: &[Polygon]) -> Option<DVec2> {
    let polygon = |rings: &Polygon| {
        Some(geo::Polygon::new(
            line_string(rings.first()?),
            rings[1..].iter().map(|ring| line_string(ring)).collect(),
        ))
    };
    let point =
        geo::MultiPolygon(polygons.iter().filter_map(polygon).collect()).interior_point()?;
    Some(DVec2::new(point.x(), point.y()))
}
