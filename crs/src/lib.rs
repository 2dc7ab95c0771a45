//! Coordinate reference systems, through PROJ.
//!
//! `x` is always easting or longitude, whatever a CRS's official axis order. Projected coordinates and all
//! heights are metres on both sides of every call, whatever the CRS's unit. PROJ starts on first use, once a thread.

mod area;
mod grids;
#[allow(unsafe_code)]
mod proj;
mod resolve;
mod transformer;

pub use area::{Area, Fit};
pub use resolve::{
    is_north_first, local_grid, resolve, resolve_stated, to_urn, to_wkt, utm_zone, wgs84,
    with_vertical,
};
pub use transformer::Transformer;

/// A CRS that PROJ does not know, or coordinates that it cannot transform.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct CrsError(pub(crate) String);
