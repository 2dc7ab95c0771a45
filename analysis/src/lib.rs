//! Checks and comparisons: functions of the model alone.

mod continuity;
mod deviation;
mod locate;
mod separation;

pub use continuity::check_continuity;
pub use deviation::{Deviation, Peak, deviation};
pub use locate::{Location, Locator};
pub use separation::polyline_separation;
