//! Profiles and cant from tables that hold no plan.

use crate::{Cant, Chainage, Details, Profile, RailHeights, Rounding};

/// Profiles or cant whose plan is in another file.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LooseLayout {
    /// The name of their alignment. Without one, the only alignment is meant.
    pub alignment: Option<String>,
    /// The profiles.
    pub profiles: Vec<Profile>,
    /// The cant.
    pub cant: Option<Cant>,
    /// A profile by stations, which only its alignment can turn into distances.
    pub pvis: Vec<StationedPvi>,
    /// Cant by stations.
    pub cant_points: Vec<CantPoint>,
    /// The gauge and the rail head distance of that cant, as far as they are stated.
    pub gauge: [Option<f64>; 2],
    /// The details of that profile or cant.
    pub details: Details,
}

/// A point of vertical intersection at a station.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct StationedPvi {
    /// Its station.
    pub place: Chainage,
    /// Where its two gradients meet.
    pub height: f64,
    /// Its curve.
    pub rounding: Rounding,
    /// Its name.
    pub name: Option<String>,
}

impl StationedPvi {
    /// One without a curve or a name.
    pub fn new(place: Chainage, height: f64) -> Self {
        Self {
            place,
            height,
            rounding: Rounding::None,
            name: None,
        }
    }
}

/// A station at which the cant starts or stops changing.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CantPoint {
    /// Its station.
    pub place: Chainage,
    /// The height of each rail, if the table gives those.
    pub rails: Option<RailHeights>,
    /// Otherwise, how much higher the outer rail is.
    pub applied: f64,
    /// Whether the curve turns left, if the table says so.
    pub turns_left: Option<bool>,
}
