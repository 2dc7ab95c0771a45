//! The faults of a geometry that cost only a ring or a part.

use chainage_core::{GEOMETRY_REPAIRED, UNREADABLE};
use chainage_model::{DVec3, Entry, Report};

use crate::geometry::normal;
use crate::{Dataset, Geometry, Polygon};

/// A ring has three corners at least, and ends with its first.
const MIN_RING: usize = 4;

/// A hole at height zero may lie in its polygon's plane if that passes within this many metres.
const IN_PLANE: f64 = 0.1;

/// Mends the geometries that need it.
pub(super) fn all(dataset: &mut Dataset, report: &mut Report) {
    for layer in &mut dataset.layers {
        for (index, feature) in layer.features.iter_mut().enumerate() {
            for entry in mend(&mut feature.geometry) {
                let place = feature
                    .text("name")
                    .or(feature.text("id"))
                    .unwrap_or(format!("feature {}", index + 1));
                report.add(entry.at(place));
            }
        }
    }
}

fn is_closed(ring: &[DVec3]) -> bool {
    ring.first().map(|vertex| vertex.truncate()) == ring.last().map(|vertex| vertex.truncate())
}

/// The height over a point of the plane of a ring.
fn height_on(ring: &[DVec3], point: DVec3) -> f64 {
    let normal = normal(ring);
    ring[0].z - normal.truncate().dot((point - ring[0]).truncate()) / normal.z
}

/// Whether a hole has only the zeros that editors give to new vertices, in a polygon that lies
/// elsewhere.
fn lacks_heights(hole: &[DVec3], outer: &[DVec3]) -> bool {
    let is_apart = |vertex: &DVec3| {
        let height = height_on(outer, *vertex);
        height.is_finite() && height.abs() > IN_PLANE
    };
    hole.iter()
        .all(|vertex| (vertex.z == 0.0 || vertex.z.is_nan()) && is_apart(vertex))
}

fn mend(geometry: &mut Geometry) -> Vec<Entry> {
    let mut entries = Vec::new();
    for line in geometry.lines.extract_if(.., |line| line.len() < 2) {
        entries.push(left_out("line", &line));
    }
    for _ in geometry.curves.extract_if(.., |edges| edges.is_empty()) {
        entries.push(left_out("line", &[]));
    }
    for rings in &mut geometry.polygons {
        mend_polygon(rings, &mut entries);
    }
    geometry.polygons.retain(|rings| !rings.is_empty());
    entries
}

fn mend_polygon(rings: &mut Polygon, entries: &mut Vec<Entry>) {
    for ring in rings.iter_mut() {
        if !is_closed(ring) {
            ring.push(ring[0]);
            entries.push(
                GEOMETRY_REPAIRED
                    .entry("a ring does not end with its first vertex, and is closed")
                    .about("open rings"),
            );
        }
    }
    let has_outer_ring = rings.first().is_some_and(|outer| outer.len() >= MIN_RING);
    if rings.is_empty() {
        entries.push(left_out("ring", &[]));
    }
    for ring in rings.extract_if(.., |ring| !has_outer_ring || ring.len() < MIN_RING) {
        entries.push(left_out("ring", &ring));
    }

    let Some((outer, holes)) = rings.split_first_mut() else {
        return;
    };
    for hole in holes {
        if lacks_heights(hole, outer) {
            for vertex in hole {
                vertex.z = height_on(outer, *vertex);
            }
            entries.push(GEOMETRY_REPAIRED.entry("a hole has no heights or only zeros, and is put into the plane of its polygon").about("holes"));
        }
    }
}

/// An empty ring or line says nothing, so only one with vertices is a loss.
fn left_out(kind: &str, vertices: &[DVec3]) -> Entry {
    if vertices.is_empty() {
        return GEOMETRY_REPAIRED
            .entry(format!("an empty {kind} is left out"))
            .about(format!("empty {kind}s"));
    }
    UNREADABLE
        .entry(format!(
            "a {kind} is left out: it or its outer ring has too few vertices"
        ))
        .about(format!("{kind}s"))
}
