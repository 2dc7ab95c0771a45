use chainage_model::DVec3;
use rstar::primitives::Line;
use rstar::{PointDistance, RTree};

/// The index cannot order distances whose squares overflow.
const OVERFLOW: f64 = 1e50;

/// The index divides by an edge's squared length, so an edge below this counts as a point.
const UNDERFLOW: f64 = 1e-200;

/// The furthest that a vertex of either polyline lies from the other one. A polyline may be a
/// single point.
///
/// Heights count only if every vertex has one. With no vertex on either side the result is zero.
pub fn polyline_separation(a: &[DVec3], b: &[DVec3]) -> f64 {
    let flat = a.iter().chain(b).any(|vertex| vertex.z.is_nan());

    let tame = |vertex: &DVec3| {
        vertex
            .with_z(if flat { 0.0 } else { vertex.z })
            .clamp(DVec3::splat(-OVERFLOW), DVec3::splat(OVERFLOW))
    };
    let [a, b] = [a, b].map(|line| {
        line.iter()
            .map(|vertex| tame(vertex).to_array())
            .collect::<Vec<_>>()
    });
    furthest(&a, &b).max(furthest(&b, &a))
}

fn furthest(vertices: &[[f64; 3]], line: &[[f64; 3]]) -> f64 {
    let edges = line.windows(2).map(|pair| Line::new(pair[0], pair[1]));
    let edges = RTree::bulk_load(edges.filter(|edge| edge.length_2() > UNDERFLOW).collect());
    let distance = |vertex: &[f64; 3]| match edges.nearest_neighbor(*vertex) {
        Some(edge) => edge.distance_2(vertex),
        None => line.first().map_or(0.0, |point| point.distance_2(vertex)),
    };
    vertices.iter().map(distance).fold(0.0, f64::max).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_moved_or_missing_vertex_shows() {
        let straight = [DVec3::ZERO, DVec3::X * 10.0];
        let bent = [DVec3::ZERO, DVec3::new(5.0, 0.3, 0.4), DVec3::X * 10.0];
        assert_eq!(polyline_separation(&straight, &bent), 0.5);
        assert_eq!(
            polyline_separation(&bent, &straight.map(|vertex| vertex.with_z(f64::NAN))),
            0.3
        );
        assert_eq!(polyline_separation(&straight[..1], &straight), 10.0);
    }
}
