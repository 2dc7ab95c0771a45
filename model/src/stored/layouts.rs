//! The stored parts of the types whose constructors check them.

use serde::Deserialize;

use crate::{
    Cant, CantSegment, Details, InvalidGeometry, LengthUnit, Plan, PlanSegment, Profile,
    ProfileSegment, Station, StationEquation, Stationing,
};

#[derive(Deserialize)]
pub(crate) struct Layout<Segment> {
    details: Details,
    segments: Vec<Segment>,
}

pub(crate) type PlanParts = Layout<PlanSegment>;
pub(crate) type ProfileParts = Layout<ProfileSegment>;

impl TryFrom<PlanParts> for Plan {
    type Error = InvalidGeometry;

    fn try_from(parts: PlanParts) -> Result<Self, InvalidGeometry> {
        let mut plan = Self::new(parts.segments)?;
        plan.details = parts.details;
        Ok(plan)
    }
}

impl TryFrom<ProfileParts> for Profile {
    type Error = InvalidGeometry;

    fn try_from(parts: ProfileParts) -> Result<Self, InvalidGeometry> {
        let mut profile = Self::new(parts.segments)?;
        profile.details = parts.details;
        Ok(profile)
    }
}

#[derive(Deserialize)]
pub(crate) struct CantParts {
    details: Details,
    gauge: Option<f64>,
    rail_head_distance: f64,
    segments: Vec<CantSegment>,
}

impl TryFrom<CantParts> for Cant {
    type Error = InvalidGeometry;

    fn try_from(parts: CantParts) -> Result<Self, InvalidGeometry> {
        let mut cant = Self::new(parts.rail_head_distance, parts.segments)?;
        cant.details = parts.details;
        cant.gauge = parts.gauge;
        Ok(cant)
    }
}

#[derive(Deserialize)]
pub(crate) struct StationingParts {
    sections: Vec<StationEquation>,
}

impl TryFrom<StationingParts> for Stationing {
    type Error = InvalidGeometry;

    fn try_from(parts: StationingParts) -> Result<Self, InvalidGeometry> {
        // The first section is at distance zero, so it replaces this start.
        Self::new(Station(0.0), parts.sections)
    }
}

impl TryFrom<f64> for LengthUnit {
    type Error = InvalidGeometry;

    fn try_from(metres: f64) -> Result<Self, InvalidGeometry> {
        Self::new(metres)
            .ok_or_else(|| InvalidGeometry(format!("a unit of {metres} m is not possible")))
    }
}
