//! The one translation between a document and flat GIS layers. Every GIS format reads and writes a [`Dataset`].
//!
//! An alignment becomes a line, and each of its segments and referents a feature with its exact parameters as
//! ordinary attributes. GIS tools keep those when they save, so reading the layers restores the design.

mod assets;
mod attributes;
mod dataset;
mod design;
mod fields;
mod geometry;
mod read;
mod write;

pub use dataset::{Dataset, Feature, Layer};
pub use design::DESIGN_VERSION;
pub use fields::{Field, FieldType, Row};
pub use geometry::{Geometry, Polygon, Uniform};
pub use read::to_document;
pub use write::{Needs, project, to_dataset};
