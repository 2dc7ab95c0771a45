//! Checks and comparisons: functions of the model alone.

mod chainage;
mod check;
mod continuity;
mod deviation;
mod diff;
mod fit;
mod footprint;
mod locate;
mod polygons;
mod reproject;
mod separation;

pub use chainage::place_by_chainage;
pub use check::{Finding, check};
pub use continuity::check_continuity;
pub use deviation::{Deviation, Peak, deviation};
pub use diff::{AlignmentDifference, Change, Difference, ElementDifference, Largest, diff};
pub use fit::{Fit, fit, join};
pub use footprint::{Footprint, Footprints};
pub use locate::{Location, Locator};
pub use polygons::{Polygon, interior_point, union, untangle};
pub use reproject::{Moved, Mover, reproject};
pub use separation::polyline_separation;
