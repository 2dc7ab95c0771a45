//! Object placements.

use chainage_core::Result;
use chainage_model::DAffine3;

use super::Context;
use crate::entity::Entity;

/// Placements may be relative to one another to this depth.
const MAX_DEPTH: u32 = 100;

/// A distance along a curve and the offsets from there, in metres.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) distance: f64,
    pub(super) lateral: f64,
    pub(super) vertical: f64,
    pub(super) longitudinal: f64,
}

/// The distance expression of a linear placement, and the curve that it is measured along.
pub(super) fn expression(placement: Entity<'_>) -> Result<Option<(Entity<'_>, Entity<'_>)>> {
    if !placement.is("IfcLinearPlacement") {
        return Ok(None);
    }
    let expression = match placement.optional("Distance")? {
        Some(expression) => expression,
        None => placement.entity("RelativePlacement")?.entity("Location")?,
    };
    let curve = expression.optional("BasisCurve")?.or(placement.optional("PlacementMeasuredAlong")?);
    Ok(Some((expression, curve.map_or_else(|| placement.entity("PlacementRelTo"), Ok)?)))
}

impl<'a> Context<'a> {
    /// An `IfcPointByDistanceExpression`, or the `IfcDistanceExpression` of IFC 4.1.
    pub(super) fn place_along(&self, expression: Entity<'a>) -> Result<Place> {
        let offset =
            |name| Ok::<_, chainage_core::Error>(self.optional_length(expression, name)?.unwrap_or(0.0));
        Ok(Place {
            distance: self.length(expression, "DistanceAlong")?,
            lateral: offset("OffsetLateral")?,
            vertical: offset("OffsetVertical")?,
            longitudinal: offset("OffsetLongitudinal")?,
        })
    }

    /// The place that a linear placement names. Other placements have none.
    pub(super) fn linear_place(&self, placement: Entity<'a>) -> Result<Option<Place>> {
        expression(placement)?.map(|(expression, _)| self.place_along(expression)).transpose()
    }

    /// The frame of a product that has a local placement, or none.
    pub(super) fn cartesian_placement(&self, product: Entity<'a>) -> Result<DAffine3> {
        let (mut frame, mut next) = (DAffine3::IDENTITY, product.optional("ObjectPlacement")?);
        for _ in 0..MAX_DEPTH {
            let Some(placement) = next else { return Ok(frame) };
            if !placement.is("IfcLocalPlacement") {
                return Err(placement.unsupported("the placement of an alignment"));
            }
            frame = self.frame_in(placement, "RelativePlacement")? * frame;
            next = placement.optional("PlacementRelTo")?;
        }
        Err(product.error("its placement is relative to itself"))
    }
}
