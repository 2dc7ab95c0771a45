//! The kinds of table, and the columns that each has a use for.

use chainage_model::Value;

use crate::Role::{self, *};
use crate::{Column, Row};

/// What the rows of a table are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Things that have coordinates, a station, or a range of stations.
    Assets,
    /// The segments of a plan, a profile or a cant.
    Segments,
    /// The corners of a plan, each with its radius and its transitions.
    IntersectionPoints,
    /// The corners of a profile, each with its vertical curve.
    Pvis,
    /// The cant at each station where it starts or stops changing.
    CantByStation,
    /// The layers that we write, whose attributes have fixed names.
    Features,
}

const OF_ASSETS: &[Role] = &[
    X,
    Y,
    Z,
    Longitude,
    Latitude,
    Wkt,
    Crs,
    Station,
    Kilometre,
    Metres,
    StartStation,
    EndStation,
    Distance,
    Offset,
    EndOffset,
    OffsetLeft,
    OffsetRight,
    Side,
    Rise,
    Rotation,
    Name,
    Type,
    PredefinedType,
    Entity,
    Class,
    Alignment,
];

/// The roles that our own tables have under their published headings.
pub(crate) const PUBLISHED: &[Role] = &[
    Entity,
    StartX,
    StartY,
    Direction,
    StartRadius,
    EndRadius,
    Length,
    Distance,
    Height,
    StartGradient,
    EndGradient,
    Radius,
    StartLeft,
    EndLeft,
    StartRight,
    EndRight,
];

impl Kind {
    /// What a report calls it.
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Assets => "assets",
            Self::Segments => "segments",
            Self::IntersectionPoints => "intersection points",
            Self::Pvis => "points of vertical intersection",
            Self::CantByStation => "cant by station",
            Self::Features => "chainage's own layers",
        }
    }

    /// The kind of a table with these columns, if they say where anything lies.
    pub(crate) fn of(columns: &[Column], rows: &[Row]) -> Option<Self> {
        let has = |role: Role| columns.iter().any(|column| column.role == Some(role));
        let any = |roles: &[Role]| roles.iter().any(|role| has(*role));
        let is_called = |name: &str| {
            columns.iter().any(|column| {
                column
                    .heading
                    .split(" (")
                    .next()
                    .is_some_and(|own| own.eq_ignore_ascii_case(name))
            })
        };
        let has_point = has(X) && has(Y);
        let has_station = any(&[Station, Kilometre])
            || (has(StartStation) && any(&[EndStation, Length, Radius, StartRadius]));
        let has_offset = any(&[Offset, OffsetLeft, OffsetRight]);
        let has_radius = any(&[Radius, StartRadius, EndRadius]);
        let is_along_track = has_station && !has_point && !has_offset;
        let has_open_ends = has_open_ends(columns, rows);

        let is_published = (has(StartX) && has(StartY) && any(&[Direction, Bearing, StartRadius]))
            || (has(Distance) && any(&[StartGradient, StartLeft]));
        let is_list = has_radius
            && (has_station || has(Length))
            && !has_offset
            && (any(&[Direction, Bearing, StartRadius])
                || (any(&[Type, PredefinedType, Length]) && !has_point));
        if is_called("kind")
            && (is_called("alignment_no")
                || (is_called("id") && is_called("name") && is_called("x")))
        {
            Some(Self::Features)
        } else if is_published
            || (has(Distance) && has(Gradient) && has(Length) && any(&[Z, Height]))
        {
            Some(Self::Segments)
        } else if has_point
            && (any(&[Transition, TransitionIn, TransitionOut]) || has(Pi) || has_open_ends)
            && has(Radius)
        {
            Some(Self::IntersectionPoints)
        } else if is_along_track
            && any(&[Z, Height])
            && (any(&[Pvi, CurveLength, Gradient]) || has_open_ends)
        {
            Some(Self::Pvis)
        } else if is_list {
            Some(Self::Segments)
        } else if is_along_track && any(&[Cant, CantLeft, CantRight]) {
            Some(Self::CantByStation)
        } else {
            let is_placed = has_point
                || (has(Longitude) && has(Latitude))
                || has(Wkt)
                || has_station
                || (has(Distance) && has_offset);
            is_placed.then_some(Self::Assets)
        }
    }

    pub(crate) fn uses(self, role: Role) -> bool {
        let own: &[Role] = match self {
            Self::Assets => return OF_ASSETS.contains(&role),
            Self::Segments => {
                return ![
                    Pi,
                    Pvi,
                    Cant,
                    CantLeft,
                    CantRight,
                    Transition,
                    TransitionIn,
                    TransitionOut,
                    CurveLength,
                    Longitude,
                    Latitude,
                    Wkt,
                ]
                .contains(&role);
            }
            Self::Features => return true,
            Self::IntersectionPoints => &[
                X,
                Y,
                Crs,
                Radius,
                Transition,
                TransitionIn,
                TransitionOut,
                Parameter,
                Pi,
                Name,
            ],
            Self::Pvis => &[Z, Height, Radius, CurveLength, Length, Gradient, Pvi, Name],
            Self::CantByStation => &[Cant, CantLeft, CantRight, Side, Gauge, RailHeadDistance],
        };
        own.contains(&role) || [Station, Kilometre, Metres, Alignment].contains(&role)
    }
}

/// Whether only the first and the last row lack a radius, as the ends of a line of curves do.
fn has_open_ends(columns: &[Column], rows: &[Row]) -> bool {
    let Some(index) = columns
        .iter()
        .position(|column| column.role == Some(Radius))
    else {
        return false;
    };
    let has_radius = |row: &Row| {
        row.cell(index)
            .is_some_and(|cell| cell.as_number() != Some(0.0) && *cell != Value::from("-"))
    };
    let has_other_sign = columns.iter().any(|column| {
        matches!(
            column.role,
            Some(Type | PredefinedType | Direction | Bearing | Class)
        )
    });
    match rows {
        [first, inner @ .., last] => {
            !has_other_sign
                && !inner.is_empty()
                && !has_radius(first)
                && !has_radius(last)
                && inner.iter().all(has_radius)
        }
        _ => false,
    }
}
