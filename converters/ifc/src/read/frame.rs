//! Points, directions and Cartesian frames.

use chainage_core::Result;
use chainage_model::{DAffine3, DMat3, DVec2, DVec3};

pub(super) use chainage_solids::path::axes;

use super::Context;
use crate::entity::Entity;
use crate::step::Parameter;

/// One to three numbers in `list`, which is part of `attribute`. Missing ones are zero.
pub(super) fn vector(holder: Entity<'_>, list: Parameter<'_>, attribute: &str) -> Result<DVec3> {
    let mut items = list.items();
    let x = holder.parse(items.next().unwrap_or(Parameter::UNSET), attribute)?;
    let mut next = || {
        items
            .next()
            .map_or(Ok(0.0), |item| holder.parse(item, attribute))
    };
    Ok(DVec3::new(x, next()?, next()?))
}

/// A list of indices from 1 into `count` things, as indices from 0.
pub(super) fn indices(holder: Entity<'_>, list: Parameter<'_>, count: usize) -> Result<Vec<u32>> {
    list.items()
        .map(|item| index(holder, item, count))
        .collect()
}

pub(super) fn index(holder: Entity<'_>, item: Parameter<'_>, count: usize) -> Result<u32> {
    let index = item
        .integer()
        .filter(|index| (1..=count as i64).contains(index));
    index.map(|index| index as u32 - 1).ok_or_else(|| {
        holder.error(format!(
            "{:.20} is no index into {count} points",
            item.raw()
        ))
    })
}

/// The unit vector in an optional attribute. One of no length counts as absent.
pub(super) fn direction(holder: Entity<'_>, attribute: &str) -> Result<Option<DVec3>> {
    let Some(direction) = holder.optional(attribute)? else {
        return Ok(None);
    };
    Ok(vector(
        direction,
        direction.get("DirectionRatios"),
        "DirectionRatios",
    )?
    .try_normalize())
}

/// The axes of an `IfcAxis2Placement` of any kind.
pub(super) fn axes_of(placement: Entity<'_>) -> Result<DMat3> {
    Ok(axes(
        direction(placement, "Axis")?,
        direction(placement, "RefDirection")?,
    ))
}

impl Context<'_> {
    /// A length in metres.
    pub(super) fn length(&self, holder: Entity<'_>, attribute: &str) -> Result<f64> {
        Ok(self.units.length.to_metres(holder.number(attribute)?))
    }

    pub(super) fn optional_length(
        &self,
        holder: Entity<'_>,
        attribute: &str,
    ) -> Result<Option<f64>> {
        Ok(holder
            .optional_number(attribute)?
            .map(|length| self.units.length.to_metres(length)))
    }

    /// An angle in radians.
    pub(super) fn angle(&self, holder: Entity<'_>, attribute: &str) -> Result<f64> {
        Ok(holder.number(attribute)? * self.units.angle)
    }

    /// An `IfcCartesianPoint` in metres.
    pub(super) fn point(&self, point: Entity<'_>) -> Result<DVec3> {
        Ok(vector(point, point.get("Coordinates"), "Coordinates")? * self.units.length.metres())
    }

    pub(super) fn point_in_plan(&self, holder: Entity<'_>, attribute: &str) -> Result<DVec2> {
        Ok(self.point(holder.entity(attribute)?)?.truncate())
    }

    /// The points of an `IfcCartesianPointList` in metres.
    pub(super) fn point_list(&self, list: Entity<'_>) -> Result<Vec<DVec3>> {
        let points = list.get("CoordList").items();
        points
            .map(|point| Ok(vector(list, point, "CoordList")? * self.units.length.metres()))
            .collect()
    }

    /// An `IfcAxis2Placement2D` or `3D`.
    pub(super) fn frame(&self, placement: Entity<'_>) -> Result<DAffine3> {
        Ok(DAffine3::from_mat3_translation(
            axes_of(placement)?,
            self.point(placement.entity("Location")?)?,
        ))
    }

    /// The frame in an optional attribute.
    pub(super) fn frame_in(&self, holder: Entity<'_>, attribute: &str) -> Result<DAffine3> {
        holder
            .optional(attribute)?
            .map_or(Ok(DAffine3::IDENTITY), |placement| self.frame(placement))
    }
}
