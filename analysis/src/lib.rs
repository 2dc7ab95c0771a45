//! Checks and comparisons: functions of the model alone.

mod chainage;
mod continuity;
mod deviation;
mod footprint;
mod locate;
mod polygons;
mod separation;

pub use chainage::place_by_chainage;
pub use continuity::check_continuity;
pub use deviation::{Deviation, Peak, deviation};
pub use footprint::{Footprint, Footprints};
pub use locate::{Location, Locator};
pub use polygons::{Polygon, interior_point, union};
pub use separation::polyline_separation;
