use super::{Distance, Station};
use crate::Details;

/// What a referent marks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum ReferentKind {
    /// A kilometre post.
    KilometrePost,
    /// A mile post.
    MilePost,
    /// A tick of the chainage.
    Station,
    /// The place of something else, such as a signal.
    Position,
    /// A marker beside the line.
    Marker,
    /// A landmark.
    Landmark,
    /// A boundary, such as that of a maintenance district.
    Boundary,
    /// A crossing with another line.
    Intersection,
    /// A change of superelevation.
    SuperelevationEvent,
    /// A change of width.
    WidthEvent,
    /// Anything else.
    Other,
}

const NAMES: [(ReferentKind, &str); 11] = [
    (ReferentKind::KilometrePost, "kilometre_post"),
    (ReferentKind::MilePost, "mile_post"),
    (ReferentKind::Station, "station"),
    (ReferentKind::Position, "position"),
    (ReferentKind::Marker, "marker"),
    (ReferentKind::Landmark, "landmark"),
    (ReferentKind::Boundary, "boundary"),
    (ReferentKind::Intersection, "intersection"),
    (ReferentKind::SuperelevationEvent, "superelevation_event"),
    (ReferentKind::WidthEvent, "width_event"),
    (ReferentKind::Other, "other"),
];

impl ReferentKind {
    /// The kind's name in lower case.
    pub fn name(self) -> &'static str {
        NAMES
            .iter()
            .find(|(kind, _)| *kind == self)
            .map_or("other", |(_, name)| name)
    }

    /// The kind of this [name](Self::name), or [`Other`](Self::Other).
    pub fn from_name(name: &str) -> Self {
        NAMES
            .iter()
            .find(|(_, known)| known.eq_ignore_ascii_case(name))
            .map_or(Self::Other, |(kind, _)| *kind)
    }
}

/// A named place along an alignment that does not change its chainage.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Referent {
    /// Id, name and properties.
    pub details: Details,
    /// What it marks.
    pub kind: ReferentKind,
    /// Where it lies. A kilometre post may lie off the ends of the plan.
    pub distance: Distance,
    /// To the left of the plan.
    pub offset: f64,
    /// Above the profile.
    pub rise: f64,
    /// The station written on it, where that is not the alignment's own chainage there.
    pub posted_station: Option<Station>,
}

impl Referent {
    /// A referent on the centre line.
    pub fn new(kind: ReferentKind, distance: Distance, details: Details) -> Self {
        Self {
            details,
            kind,
            distance,
            offset: 0.0,
            rise: 0.0,
            posted_station: None,
        }
    }

    /// The number that a kilometre post is named after.
    pub fn kilometre(&self) -> Option<f64> {
        let name = self
            .details
            .name
            .as_ref()
            .or(self.details.description.as_ref())?;
        let number = name
            .trim()
            .trim_start_matches(char::is_alphabetic)
            .trim()
            .parse::<u32>()
            .ok()?;
        (self.kind == ReferentKind::KilometrePost).then_some(f64::from(number))
    }
}

/// The design speed from one place on.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct DesignSpeed {
    /// Where it begins to hold.
    pub distance: Distance,
    /// In metres per second.
    pub speed: f64,
}

impl DesignSpeed {
    /// The speed of `kilometres_per_hour` from `distance` on.
    pub fn from_kmh(distance: Distance, kilometres_per_hour: f64) -> Self {
        Self {
            distance,
            speed: kilometres_per_hour / 3.6,
        }
    }

    /// The speed in kilometres per hour, free of rounding noise.
    pub fn kmh(&self) -> f64 {
        (self.speed * 3.6e9).round() / 1e9
    }
}
