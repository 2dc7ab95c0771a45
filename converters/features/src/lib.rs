//! The one translation between a document and flat GIS layers. Every GIS format reads and writes a
//! [`Dataset`], so all of them hold the same features under the same names.
//!
//! An alignment becomes a line, and each of its segments and referents a feature with its exact
//! parameters as ordinary attributes. GIS tools keep those when they save, so reading the layers
//! restores the design. An element becomes its footprint, a point or its triangles.
//!
//! | Part | Job |
//! |---|---|
//! | [`Dataset`], [`Layer`], [`Feature`], [`Geometry`] | What a GIS file holds, in the file's own coordinates |
//! | [`to_dataset`], [`to_lazy_dataset`] | From a document to layers, for a format's writer: all at once, or as they are written |
//! | [`to_document`], [`into_document`] | From layers to a document, for a format's reader |
//! | [`city`] | The same features as the objects of a city model |
//! | [`Layer::table`], [`PackedRows`], [`Layer::infer_types`] | For formats that have typed columns, or only text |
//!
//! ```
//! use chainage_features::{Needs, to_dataset, to_document};
//! use chainage_model::*;
//!
//! let arc = PlanSegment::new(PlanShape::Arc, DVec2::ZERO, 0.0, 200.0, [500.0; 2]);
//! let mut document = Document::default();
//! document.alignments.push(Alignment::new("Track 1", Plan::new(vec![arc])?));
//!
//! let mut report = Report::new();
//! let layers = to_dataset(&document, &Needs::default(), &Default::default(), &mut report)?;
//! let back = to_document(&layers, &Default::default(), &mut report)?;
//! assert_eq!(back.alignments[0].plan.segments()[0].start_radius, 500.0);
//! # Ok::<(), chainage_core::Error>(())
//! ```

mod assets;
mod attributes;
mod carries;
pub mod city;
mod dataset;
mod design;
mod fields;
mod geometry;
mod json;
mod packed;
mod read;
mod well_known_text;
mod write;

pub use carries::{CARRIED, carries};
pub use dataset::{Dataset, Feature, Layer, Referencing};
pub use design::DESIGN_VERSION;
pub use fields::{Field, FieldType, Row, spelled_value};
pub use geometry::{Geometry, Polygon, Uniform};
pub use json::{JsonAttributes, JsonMembers, from_json, json_syntax, to_json};
pub use packed::PackedRows;
pub use read::{into_document, place_points, referencing_of, to_document};
pub use write::{
    Descriptions, LazyDataset, LazyLayer, Needs, SharedShapes, described_alignment, project,
    to_dataset, to_lazy_dataset,
};
