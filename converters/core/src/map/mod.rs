//! The rules for CRSs and units that hold in every format.
//!
//! Readers choose a CRS and a unit. Writers ask for the document on the map that they need.

mod area;
mod choice;
mod moving;
mod origin;

pub use area::{centre, check_area, check_scale, landmarks};
pub use choice::{
    CRS_UNKNOWN, choose_crs, code_or_definition, coordinate_unit, report_epoch, stated_unit,
    unknown_crs,
};
pub use moving::{
    alignments_on_map, in_target_crs, in_target_crs_at_epoch, is_in, move_through,
    needs_reprojecting, on_one_map, reproject, transformer, with_epoch_of,
};
pub use origin::{MapOrigin, place_at, tangent_frame};
