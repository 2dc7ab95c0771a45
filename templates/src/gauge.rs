//! Clearance outlines.

use chainage_core::Result;
use chainage_model::Outline;
use serde::Deserialize;
use toml::Spanned;

use crate::file::{self, Fault};
use crate::formula::{Formula, Values, or_zero};
use crate::profile::{self, Drawings, Profile};

/// The text of a clearance outline to start from. It is no national gauge.
pub const EXAMPLE_GAUGE: &str = include_str!("../built-in/example-clearance.toml");

/// The space that trains need, with x to the left and y upwards from the middle between the rails'
/// tops.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Gauge {
    /// Its outline on a straight.
    pub outline: Outline,
    /// On the inside and the outside of a curve, it is wider by these square metres over the
    /// radius.
    pub widening: [f64; 2],
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stated {
    #[serde(rename = "version")]
    _version: i64,
    #[serde(default, rename = "description")]
    _description: String,
    widening_inside: Option<Formula>,
    widening_outside: Option<Formula>,
    profile: Spanned<Profile>,
}

impl Gauge {
    /// Reads its TOML.
    pub fn parse(text: &str, drawings: Drawings<'_>) -> Result<Self> {
        Self::of(file::parse(text)?, drawings).map_err(|fault| fault.in_text(text))
    }

    fn of(mut stated: Stated, drawings: Drawings<'_>) -> std::result::Result<Self, Fault> {
        let values = Values::new();
        stated.profile.get_mut().load(drawings)?;
        let outline = profile::outline(&stated.profile, &values)?;
        if outline.rings.len() > 1 {
            return Err(Fault::at(
                &stated.profile,
                "a clearance outline is one closed line",
            ));
        }
        let inside = or_zero(stated.widening_inside.as_ref(), &values)?;
        let outside = or_zero(stated.widening_outside.as_ref(), &values)?;
        Ok(Self {
            outline,
            widening: [inside, outside],
        })
    }
}
