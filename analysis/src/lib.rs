//! Questions about a design, and changes to one. All are functions of the model alone.
//!
//! | Job | Start at |
//! |---|---|
//! | Find what an engineer would query | [`check`], [`check_continuity`] |
//! | Compare two documents, or two alignments at equal distances | [`diff`], [`deviation`] |
//! | From a point to its station and offset, and back | [`Locator`], [`place_by_chainage`] |
//! | Recover a design from points | [`fit`], [`join`] |
//! | Find what intrudes into a clearance outline | [`Envelope`] |
//! | Join tracks at their junctions | [`Network`] |
//! | Follow the ground along a plan | [`GroundProfile`] |
//! | Outline solids in plan | [`Footprints`], [`union`] |
//! | Move a design to another map, and keep it a design | [`reproject`] |
//!
//! [`Locator`] is the spatial index that comparing, placing and fitting share. Nothing here calls
//! PROJ: [`reproject`] takes the change of map as a function.

mod chainage;
mod check;
mod clearance;
mod continuity;
mod deviation;
mod diff;
mod fit;
mod footprint;
mod ground;
mod locate;
mod marker;
mod network;
mod polygons;
mod reproject;
mod separation;

pub use chainage::place_by_chainage;
pub use check::{Finding, check};
pub use clearance::{Approach, CLEARANCE_REACH, Envelope, is_obstacle};
pub use continuity::check_continuity;
pub use deviation::{Deviation, Peak, deviation};
pub use diff::{
    AlignmentDifference, Alteration, Change, Difference, ElementDifference, Largest, Scope, Size,
    diff, diff_within,
};
pub use fit::{Fit, fit, join};
pub use footprint::{Footprint, Footprints};
pub use ground::{GroundProfile, add_ground_lines};
pub use locate::{Location, Locator};
pub use marker::FINDINGS;
pub use network::{Link, Network, Spokes};
pub use polygons::{Polygon, interior_point, mean_width, union, untangle};
pub use reproject::{Moved, Mover, reproject};
pub use separation::polyline_separation;
