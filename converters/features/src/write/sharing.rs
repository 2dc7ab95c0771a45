//! The shapes that are worth writing once for all the elements that have them.

use std::sync::Arc;

use chainage_model::{Body, DAffine3, Document, Element, Role, Shape};
use rustc_hash::FxHashMap;

/// Some programs draw no instances, so a shape is shared only where that saves this many triangles.
const WORTH_SHARING: usize = 200_000;

/// The addresses of an element's shapes, with the bits of their transforms if there are several.
type Key = Vec<(usize, [u64; 12])>;

/// A railway of 9,000 sleepers may have 40 million triangles, and 4,000 of them differ.
#[derive(Default)]
pub struct SharedShapes(FxHashMap<Key, Arc<Shape>>);

fn key(element: &Element) -> Key {
    let is_alone = element.bodies.len() == 1;
    let place = |body: &Body| {
        if is_alone {
            DAffine3::IDENTITY
        } else {
            body.transform
        }
    };
    element
        .bodies
        .iter()
        .map(|body| {
            (
                Arc::as_ptr(&body.shape).addr(),
                place(body).to_cols_array().map(f64::to_bits),
            )
        })
        .collect()
}

fn is_candidate(element: &Element) -> bool {
    let is_shared_mesh = |body: &Body| {
        let Shape {
            tins,
            lines,
            points,
            polygons,
            ..
        } = &*body.shape;
        Arc::strong_count(&body.shape) > 1
            && tins.len() + lines.len() + points.len() + polygons.len() == 0
    };
    element.role != Role::Terrain
        && !element.placement.flat
        && !element.bodies.is_empty()
        && element.bodies.iter().all(is_shared_mesh)
}

impl SharedShapes {
    /// Those of a document.
    pub fn of(document: &Document) -> Self {
        let mut uses: FxHashMap<Key, (&Element, usize)> = FxHashMap::default();
        for element in document
            .elements
            .iter()
            .filter(|element| is_candidate(element))
        {
            uses.entry(key(element)).or_insert((element, 0)).1 += 1;
        }
        let mut shared = Self::default();
        for (key, (element, count)) in uses {
            let meshes = element.bodies.iter().flat_map(|body| &body.shape.meshes);
            if (count - 1) * meshes.map(|mesh| mesh.triangles.len()).sum::<usize>() > WORTH_SHARING
            {
                shared.0.insert(key, as_one_shape(&element.bodies));
            }
        }
        shared
    }

    /// The element's bodies as one use of a shared shape, in the engineering frame.
    pub fn instance_of(&self, element: &Element) -> Option<Body> {
        if self.0.is_empty() || !is_candidate(element) {
            return None;
        }
        let shape = self.0.get(&key(element))?.clone();
        let frame = element.placement.frame.unwrap_or_default();
        let transform = match &element.bodies[..] {
            [only] => frame * only.transform,
            _ => frame,
        };
        Some(Body { shape, transform })
    }
}

fn as_one_shape(bodies: &[Body]) -> Arc<Shape> {
    if let [only] = bodies {
        return only.shape.clone();
    }
    let mut shape = Shape::default();
    for body in bodies {
        shape.append(Arc::unwrap_or_clone(body.baked()));
    }
    Arc::new(shape)
}
