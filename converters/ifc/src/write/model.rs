//! What the elements of one document are written with, and what is known of those that have been.

use chainage_model::{Alignment, Along, Document, Element, Relation, Role};

use super::alignment::Written;
use super::associations::Gathered;
use super::object::Object;
use super::placement::Placed;
use super::shape::SharedShapes;
use crate::step::Id;

/// The relations that tie a feature to its element, and the class that each is for.
pub(super) const FEATURES: [(Relation, &str); 3] = [
    (Relation::Void, "IfcFeatureElementSubtraction"),
    (Relation::Projection, "IfcFeatureElementAddition"),
    (Relation::Adhering, "IfcSurfaceFeature"),
];

/// An element that has been written.
#[derive(Clone)]
pub(super) struct Product {
    pub(super) id: Id,
    pub(super) class: String,
    pub(super) guid: String,
    /// The placement that its parts may be relative to.
    pub(super) placed: Option<Placed>,
}

/// What the elements of one document are written with.
pub(super) struct Model<'a> {
    pub(super) document: &'a Document,
    pub(super) project: &'a Object,
    pub(super) alignments: &'a [Written],
    /// One for each element, once it is written.
    pub(super) products: Vec<Option<Product>>,
    pub(super) gathered: Gathered,
    pub(super) shapes: SharedShapes,
    pub(super) has_spatial_elements: bool,
}

impl<'a> Model<'a> {
    pub(super) fn new(
        document: &'a Document,
        project: &'a Object,
        alignments: &'a [Written],
    ) -> Self {
        Self {
            document,
            project,
            alignments,
            products: vec![None; document.elements.len()],
            gathered: Gathered::default(),
            shapes: SharedShapes::of(&document.elements),
            has_spatial_elements: document
                .elements
                .iter()
                .any(|each| each.role == Role::Spatial),
        }
    }

    /// The element's place along an alignment, that alignment, and its curves in the file.
    pub(super) fn along(&self, element: &Element) -> Option<(Along, &'a Alignment, &'a Written)> {
        let along = element.placement.along?;
        let alignment = self.document.alignments.get(along.alignment)?;
        Some((along, alignment, self.alignments.get(along.alignment)?))
    }
}
