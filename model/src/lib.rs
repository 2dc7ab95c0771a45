//! The neutral model that every format is read into and written from.
//!
//! Lengths are metres, angles are radians, `x` is easting and `y` is northing. An [`Alignment`] holds exact
//! design parameters, never sampled points. This crate knows no file format and no PROJ.

mod alignment;
mod details;
mod document;
mod edge;
mod element;
mod error;
mod georeference;
mod quadrature;
mod report;
mod shape;
mod units;

pub use alignment::*;
pub use details::{Details, Property, PropertyKind, Value};
pub use document::{Document, LooseLayout, Source};
pub use edge::{Edge, arc_steps};
pub use element::*;
pub use error::InvalidGeometry;
pub use georeference::{Crs, Georeference, MapConversion, TangentOrigin};
pub use glam::{DAffine3, DMat3, DQuat, DVec2, DVec3};
pub use report::{Code, Entry, Report, Severity};
pub use shape::*;
pub use units::LengthUnit;

/// One millimetre: the size below which two statements about a track count as the same.
pub const MILLIMETRE: f64 = 1e-3;
