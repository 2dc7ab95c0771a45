//! Coordinate reference systems, through PROJ. No other crate touches PROJ.
//!
//! | Part | Job |
//! |---|---|
//! | [`resolve`], [`resolve_stated`] | From any way to name a CRS to the model's `Crs`, which holds no PROJ object |
//! | [`to_wkt`], [`to_urn`], [`is_north_first`] | From there to what a file states |
//! | [`with_vertical`], [`with_plain_heights`] | The vertical part of a CRS |
//! | [`fit_projection`], [`local_grid`] | A projection to measure in |
//! | [`Area`] | Whether coordinates can belong to a CRS |
//! | [`Transformer`] | One operation between two CRSs, chosen once and reported with its accuracy |
//!
//! `x` is always easting or longitude, whatever a CRS's official axis order. Projected coordinates
//! and all heights are metres on both sides of every call, whatever the CRS's unit. They are
//! right-handed and heights count upwards, as `Crs::to_model` makes them. PROJ starts on first use,
//! once a thread.
//!
//! ```
//! use chainage_crs::{Transformer, resolve, wgs84};
//! use chainage_model::{DVec3, Report};
//!
//! // The origin of the Swiss grid lies in Bern.
//! let mut points = [DVec3::new(2_600_000.0, 1_200_000.0, 550.0)];
//! let swiss = resolve("EPSG:2056")?;
//! let transformer = Transformer::new(&swiss, &wgs84(), points[0].truncate(), &mut Report::new())?;
//! transformer.transform(&mut points)?;
//! assert_eq!(format!("{:.4} E, {:.4} N", points[0].x, points[0].y), "7.4386 E, 46.9511 N");
//! # Ok::<(), chainage_crs::CrsError>(())
//! ```

mod area;
mod choice;
mod grids;
mod heights;
mod measuring;
#[allow(unsafe_code)]
mod proj;
mod resolve;
mod transformer;

pub use area::{Area, Fit};
pub use heights::{with_heights_of, with_plain_heights, with_vertical};
pub use measuring::{fit_projection, local_grid, utm_zone};
pub use proj::open_database;
pub use resolve::{
    contradicts, is_dynamic, is_north_first, resolve, resolve_stated, to_old_wkt, to_text, to_url,
    to_urn, to_urn_or_wkt, to_wkt, wgs84,
};
pub use transformer::Transformer;

/// A CRS that PROJ does not know, or coordinates that it cannot transform.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct CrsError(pub(crate) String);

impl CrsError {
    /// A point, in its CRS's own numbers, that has no image on the way that `label` names.
    pub(crate) fn at_point(point: chainage_model::DVec3, label: &str) -> Self {
        Self(format!(
            "the point ({}, {}) cannot be transformed {label}",
            point.x, point.y
        ))
    }
}
