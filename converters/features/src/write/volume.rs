//! The volumes of elements.

use std::sync::Arc;

use chainage_model::{Document, Element, Shape};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A cubic millimetre. Less is the rounding of a flat shape.
const LEAST_VOLUME: f64 = 1e-9;

/// The volume of each shape of a document, by its address. A shape that is not closed has none.
pub(super) struct Volumes(FxHashMap<usize, Option<f64>>);

fn address(shape: &Arc<Shape>) -> usize {
    Arc::as_ptr(shape).addr()
}

impl Volumes {
    pub(super) fn of(document: &Document) -> Self {
        let bodies = document.elements.iter().flat_map(|element| &element.bodies);
        let shapes: FxHashMap<usize, &Shape> = bodies
            .map(|body| (address(&body.shape), &*body.shape))
            .collect();
        let volume = |shape: &Shape| shape.meshes.iter().map(chainage_solids::volume).sum();
        Self(
            shapes
                .into_par_iter()
                .map(|(address, shape)| (address, volume(shape)))
                .collect(),
        )
    }

    /// The cubic metres in the element's solids, if all of its meshes are closed.
    pub(super) fn of_element(&self, element: &Element) -> Option<f64> {
        let mut total = 0.0;
        for body in &element.bodies {
            total += self.0[&address(&body.shape)]? * body.transform.matrix3.determinant().abs();
        }
        let scale = element
            .placement
            .frame
            .unwrap_or_default()
            .matrix3
            .determinant()
            .abs();
        (total > LEAST_VOLUME).then_some(total * scale)
    }
}
