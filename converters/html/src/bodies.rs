//! The shapes of a document, for the 3D view and the cross section. A shared shape is held once.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use chainage_model::{Body, DAffine3, DVec3, Document, Element, LengthUnit, Purpose, Role, Shape};
use serde::Serialize;

/// A line that stands for a span follows it within this many metres.
const TOLERANCE: f64 = 0.005;

#[derive(Default, Serialize)]
pub(crate) struct Bodies {
    parts: Vec<Part>,
    /// For each use of a part, as 64-bit numbers in base 64: the element's record, the part,
    /// whether it is air, and the four columns of its transform to the map.
    uses: String,
}

/// Triangles, edges or points of one colour.
#[derive(Serialize)]
struct Part {
    /// 3, 2 or 1.
    corners: usize,
    colour: Option<[f64; 4]>,
    closed: bool,
    low: [f64; 3],
    high: [f64; 3],
    /// Each coordinate as a share of the way from `low` to `high`, in 32 bits and base 64.
    points: String,
    indices: String,
}

fn encoded(numbers: impl Iterator<Item = u32>) -> String {
    BASE64_STANDARD.encode(numbers.flat_map(u32::to_le_bytes).collect::<Vec<u8>>())
}

impl Part {
    fn new(corners: usize, points: &[DVec3], indices: impl Iterator<Item = u32>) -> Self {
        let low = points.iter().copied().fold(DVec3::INFINITY, DVec3::min);
        let high = points.iter().copied().fold(DVec3::NEG_INFINITY, DVec3::max);
        let size = (high - low).max(DVec3::splat(f64::MIN_POSITIVE));
        let shares = points.iter().flat_map(|point| {
            ((*point - low) / size * f64::from(u32::MAX))
                .round()
                .as_uvec3()
                .to_array()
        });
        Self {
            corners,
            colour: None,
            closed: false,
            low: low.to_array(),
            high: high.to_array(),
            points: encoded(shares),
            indices: encoded(indices),
        }
    }
}

impl Bodies {
    /// `records` has the record of each element that is shown.
    pub(crate) fn of(document: &Document, records: &[Option<usize>], unit: LengthUnit) -> Self {
        let to_map = DAffine3::from_scale(DVec3::splat(unit.express(1.0)))
            * document.georeference.conversion.to_affine();
        // What has no height would lie hundreds of metres under a track that has one.
        let has_heights = document
            .alignments
            .iter()
            .any(|each| each.profile().is_some());
        let is_shown = |element: &Element| {
            element.role != Role::Opening && !(element.placement.flat && has_heights)
        };

        let mut bodies = Self::default();
        let mut known: HashMap<*const Shape, (Arc<Shape>, Range<usize>)> = HashMap::new();
        let mut uses: Vec<f64> = Vec::new();
        for (element, record) in document.elements.iter().zip(records) {
            let Some(record) = record.filter(|_| is_shown(element)) else {
                continue;
            };
            for (body, is_air) in with_clearances(element, document) {
                // Holding the shape keeps its address from being used again.
                let (_, parts) = known
                    .entry(Arc::as_ptr(&body.shape))
                    .or_insert_with(|| (body.shape.clone(), bodies.add_parts(&body.shape)));
                for part in parts.clone() {
                    uses.extend([record as f64, part as f64, f64::from(is_air)]);
                    uses.extend((to_map * body.transform).to_cols_array());
                }
            }
        }
        bodies.uses = BASE64_STANDARD.encode(
            uses.into_iter()
                .flat_map(f64::to_le_bytes)
                .collect::<Vec<u8>>(),
        );
        bodies
    }

    fn add_parts(&mut self, shape: &Shape) -> Range<usize> {
        let first = self.parts.len();
        let shape = shape.triangulated();
        for mesh in shape
            .meshes
            .iter()
            .filter(|mesh| !mesh.triangles.is_empty())
        {
            let part = Part::new(3, &mesh.points, mesh.triangles.iter().flatten().copied());
            self.parts.push(Part {
                colour: mesh.colour,
                closed: mesh.closed,
                ..part
            });
        }
        let mut points = shape.points.clone();
        for tin in &shape.tins {
            if tin.mesh.triangles.is_empty() {
                points.extend(&tin.mesh.points);
            } else {
                let part = Part::new(3, &tin.mesh.points, tin.visible_faces().flatten());
                self.parts.push(Part {
                    colour: tin.mesh.colour,
                    ..part
                });
            }
        }
        let ends: Vec<DVec3> = shape
            .lines
            .iter()
            .flat_map(|line| line.windows(2))
            .flatten()
            .copied()
            .collect();
        for (corners, vertices) in [(2, ends), (1, points)] {
            if !vertices.is_empty() {
                self.parts
                    .push(Part::new(corners, &vertices, 0..vertices.len() as u32));
            }
        }
        first..self.parts.len()
    }
}

/// The element's bodies and its clearances in the engineering frame, each with whether it is air.
fn with_clearances(element: &Element, document: &Document) -> Vec<(Body, bool)> {
    let own = element.shown_bodies(&document.alignments, TOLERANCE);
    let mut bodies: Vec<(Body, bool)> = own
        .into_iter()
        .map(|body| (body, element.is_space()))
        .collect();
    let clearances = element
        .views
        .iter()
        .filter(|view| view.purpose == Purpose::Clearance);
    for mut body in clearances.flat_map(|view| view.bodies.clone()) {
        body.transform = element.placement.frame.unwrap_or_default() * body.transform;
        bodies.push((body, true));
    }
    bodies
}
