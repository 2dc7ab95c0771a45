//! Checks and comparisons: functions of the model alone.

mod continuity;
mod deviation;

pub use continuity::check_continuity;
pub use deviation::{Deviation, Peak, deviation};
