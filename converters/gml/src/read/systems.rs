//! The CRSs that a file names.

use chainage_core::{Result, map};
use chainage_crs::{Area, Fit};
use chainage_model::{Crs, DVec3, Report};

/// A CRS as the file names it.
pub(super) struct System {
    pub(super) name: String,
    pub(super) crs: Option<Crs>,
    pub(super) is_north_first: bool,
}

impl System {
    /// `is_replaced` says that the caller names a CRS, so that an unknown one needs no complaint.
    pub(super) fn named(name: &str, is_replaced: bool, report: &mut Report) -> Result<Self> {
        let crs = chainage_crs::resolve_stated(name);
        if let Err(error) = &crs
            && !is_replaced
        {
            report.add(map::unknown_crs(error));
        }
        let is_north_first = match &crs {
            Ok(crs) if has_official_axes(name) => chainage_crs::is_north_first(crs)?,
            _ => false,
        };
        Ok(Self {
            name: name.to_owned(),
            crs: crs.ok(),
            is_north_first,
        })
    }

    /// Whether the numbers, taken `size` at a time, are all places in the CRS's area.
    pub(super) fn holds(&self, numbers: &[f64], size: usize) -> bool {
        let Some((crs, Ok(area))) = self.crs.as_ref().map(|crs| (crs, Area::of(crs))) else {
            return false;
        };
        let place = |position: &[f64]| {
            let [x, y] = if self.is_north_first {
                [position[1], position[0]]
            } else {
                [position[0], position[1]]
            };
            crs.to_model(DVec3::new(x, y, 0.0)).truncate()
        };
        area.worst_fit(numbers.chunks_exact(size).map(place)) == Fit::Inside
    }
}

/// Whether a CRS under this name has the axis order of its authority. CRS84 has longitude first.
fn has_official_axes(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let is_uri = name.starts_with("urn:") || name.contains("/def/crs");
    is_uri && !name.ends_with("crs84") && !name.ends_with("crs84h")
}
