//! The geometries of a table, as the blobs that its rows hold.

use std::io::{self, Write};

use chainage_features::{Geometry, Uniform};
use chainage_model::DVec2;

use super::index::Extent;
use crate::wkb;

/// A geometry with more triangles than this goes into its row piece by piece, and is never whole in memory.
const MANY_TRIANGLES: usize = 50_000;

/// A geometry starts with `GP`, the version, and the flags for little-endian numbers and a box in plan.
const MAGIC: [u8; 4] = [b'G', b'P', 0, 0b11];

/// A geometry that is not empty, with what its table must know of it.
pub(super) struct Shape {
    pub(super) extent: Extent,
    pub(super) uniform: Option<Uniform>,
    pub(super) extras: wkb::Extras,
    pub(super) has_arcs: bool,
    body: Body,
}

enum Body {
    /// Well-known binary.
    Encoded(Box<[u8]>),
    Large(Box<Geometry>),
}

impl Shape {
    pub(super) fn of(geometry: Geometry) -> io::Result<Option<Self>> {
        if geometry.is_empty() {
            return Ok(None);
        }
        Ok(Some(Self {
            extent: extent_of(&geometry),
            uniform: Uniform::of([&geometry]),
            extras: wkb::Extras::of(&geometry),
            has_arcs: !geometry.curves.is_empty(),
            body: if geometry.triangle_count() > MANY_TRIANGLES {
                Body::Large(Box::new(geometry))
            } else {
                let mut bytes = Vec::new();
                wkb::write(&geometry, false, &mut bytes)?;
                Body::Encoded(bytes.into())
            },
        }))
    }

    pub(super) fn is_large(&self) -> bool {
        matches!(self.body, Body::Large(_))
    }

    /// Writes the blob for a table in the CRS `system`, whose geometries have `common` in common.
    pub(super) fn write(
        &self,
        system: i32,
        common: Option<Uniform>,
        sink: &mut dyn Write,
    ) -> io::Result<()> {
        let [low, high] = self.extent;
        let corners = [low.x, high.x, low.y, high.y];
        sink.write_all(&MAGIC)?;
        sink.write_all(&system.to_le_bytes())?;
        sink.write_all(corners.map(f64::to_le_bytes).as_flattened())?;
        if let Some(common) = common
            && self.uniform != Some(common)
        {
            sink.write_all(&wkb::collection_of_one(common, self.extras))?;
        }
        match &self.body {
            Body::Encoded(bytes) => sink.write_all(bytes),
            Body::Large(geometry) => wkb::write(geometry, false, sink),
        }
    }
}

/// What the shapes have in common, as [`Uniform::of`] finds it for geometries.
pub(super) fn common_to<'a>(mut shapes: impl Iterator<Item = &'a Shape>) -> Option<Uniform> {
    let mut common = shapes.next()?.uniform?;
    for shape in shapes {
        let own = shape.uniform?;
        if own.dimension != common.dimension {
            return None;
        }
        common.is_multi |= own.is_multi;
    }
    Some(common)
}

/// The box around a geometry. An arc may reach beyond its three points.
fn extent_of(geometry: &Geometry) -> Extent {
    const CLOSE: f64 = 1e-4;
    let on_arcs = geometry
        .curves
        .iter()
        .flat_map(|edges| Geometry::flatten(edges, CLOSE));
    let points = geometry
        .vertices()
        .chain(on_arcs)
        .map(|vertex| vertex.truncate());
    points.fold(
        [DVec2::INFINITY, DVec2::NEG_INFINITY],
        |[low, high], point| [low.min(point), high.max(point)],
    )
}
