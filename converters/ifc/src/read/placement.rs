//! Object placements.

use chainage_core::Result;
use chainage_model::{Along, Code, DAffine3, DMat3, DVec3, Distance, Report};
use rayon::prelude::*;

use super::Context;
use super::frame::{axes, axes_of, direction};
use super::shape::is_alignment_curve;
use crate::entity::Entity;

const ABSOLUTE_AXES: Code = Code::warning("placement-axes-absolute");

/// Placements may be relative to one another to this depth.
const MAX_DEPTH: u32 = 100;

/// A smaller offset is the noise of arithmetic.
const NOISE: f64 = 1e-9;
/// A direction within this sine of a map axis looks the same whether it is absolute or relative.
const NEAR_AXIS: f64 = 0.01;
/// Two directions that differ by less than this many radians are one.
const SAME_DIRECTION: f64 = 1e-3;
/// This many placements decide for the whole file. They are sought in batches.
const VOTES: usize = 100;
const BATCH: usize = 4096;

/// A distance along a curve and the offsets from there, in metres.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) distance: f64,
    pub(super) lateral: f64,
    pub(super) vertical: f64,
    pub(super) longitudinal: f64,
}

impl Place {
    /// The offsets in the curve's frame.
    pub(super) fn offsets(&self) -> DVec3 {
        DVec3::new(self.longitudinal, self.lateral, self.vertical)
    }
}

/// Where a placement lies.
#[derive(Clone, Copy, Default)]
pub(super) struct Placed {
    pub(super) frame: DAffine3,
    /// The `IfcAlignment` that it is placed along, and the place there. The alignment's index is
    /// not set.
    pub(super) along: Option<(u64, Along)>,
    /// How far the Cartesian fallback lies from the place along the curve.
    pub(super) disagreement: f64,
    /// Whether the curve could not be used, so that the frame is the Cartesian fallback.
    pub(super) fell_back: bool,
}

/// The axes that a linear placement or a section's position gives, relative to the curve.
pub(super) fn relative_axes(holder: Entity<'_>) -> Result<DMat3> {
    let Some(orientation) = holder.optional("Orientation")? else {
        return axes_of(holder);
    };
    let y = direction(orientation, "LateralAxisDirection")?;
    let z = direction(orientation, "VerticalAxisDirection")?;
    Ok(axes(z, y.map(|y| y.cross(z.unwrap_or(DVec3::Z)))))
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
    let curve = expression
        .optional("BasisCurve")?
        .or(placement.optional("PlacementMeasuredAlong")?);
    Ok(Some((
        expression,
        curve.map_or_else(|| placement.entity("PlacementRelTo"), Ok)?,
    )))
}

impl<'a> Context<'a> {
    /// An `IfcPointByDistanceExpression`, or the `IfcDistanceExpression` of IFC 4.1.
    pub(super) fn place_along(&self, expression: Entity<'a>) -> Result<Place> {
        let offset = |name| {
            Ok::<_, chainage_core::Error>(self.optional_length(expression, name)?.unwrap_or(0.0))
        };
        let stated = expression.get("DistanceAlong").typed();
        let is_parameter =
            stated.is_some_and(|(name, _)| name.eq_ignore_ascii_case("IfcParameterValue"));
        // On an alignment's curves the parameter is the distance.
        let distance = match expression.peek_all("BasisCurve").first() {
            Some(&curve) if is_parameter && !is_alignment_curve(curve) => {
                self.distance_at_parameter(curve, expression.number("DistanceAlong")?)?
            }
            _ => self.length(expression, "DistanceAlong")?,
        };
        Ok(Place {
            distance,
            lateral: offset("OffsetLateral")?,
            vertical: offset("OffsetVertical")?,
            longitudinal: offset("OffsetLongitudinal")?,
        })
    }

    /// The place that a linear placement names. Other placements have none.
    pub(super) fn linear_place(&self, placement: Entity<'a>) -> Result<Option<Place>> {
        expression(placement)?
            .map(|(expression, _)| self.place_along(expression))
            .transpose()
    }

    /// A placement of any kind.
    pub(super) fn placed(&self, placement: Entity<'a>, depth: u32) -> Result<Placed> {
        if depth > MAX_DEPTH {
            return Err(placement.error("the placement is relative to itself"));
        }
        let parent = placement
            .optional("PlacementRelTo")?
            .filter(|parent| parent.is("IfcObjectPlacement"));
        let parent = parent
            .map(|parent| {
                self.placements
                    .get_or_try(parent.id(), || self.placed(parent, depth + 1))
            })
            .transpose()?;
        let base = parent.as_ref().map(|parent| parent.frame);
        if placement.is("IfcGridPlacement") {
            return Ok(Placed {
                frame: self.on_grid(placement, base, depth)?,
                ..Placed::default()
            });
        }
        if !placement.is("IfcLinearPlacement") {
            let local = self.frame_in(placement, "RelativePlacement")?;
            // What lies at the very origin of a linear placement has that place along the alignment
            // too.
            let is_at_origin = local.translation.truncate().length() < NOISE;
            let along = match parent {
                Some(parent) if is_at_origin => parent.along,
                _ => None,
            };
            return Ok(Placed {
                frame: base.unwrap_or_default() * local,
                along,
                ..Placed::default()
            });
        }
        let fallback = placement
            .optional("CartesianPosition")
            .ok()
            .flatten()
            .and_then(|position| self.frame(position).ok());
        self.linear(placement, base, fallback).or_else(|error| {
            fallback
                .map(|frame| Placed {
                    frame: base.unwrap_or_default() * frame,
                    fell_back: true,
                    ..Placed::default()
                })
                .ok_or(error)
        })
    }

    fn linear(
        &self,
        placement: Entity<'a>,
        base: Option<DAffine3>,
        fallback: Option<DAffine3>,
    ) -> Result<Placed> {
        let (expression, curve) =
            expression(placement)?.ok_or_else(|| placement.unsupported("a linear placement"))?;
        let directrix = self.guide(curve)?;
        let place = self.place_along(expression)?;
        let relative = placement.optional("RelativePlacement")?;
        let mut local = DAffine3::from_mat3_translation(
            relative_axes(relative.unwrap_or(placement))?,
            place.offsets(),
        );
        // The release candidates add a Cartesian placement to the distance.
        if let Some(relative) = relative
            && placement.get("Distance").is_set()
        {
            local.translation += self.point(relative.entity("Location")?)?;
        }
        let on_curve = directrix.frame_at(place.distance);
        let mut frame = on_curve * local;
        // A curve lies in its alignment's frame, whatever the placement says that it is relative
        // to.
        let base = directrix
            .owner
            .map(|(_, frame)| frame)
            .or(base)
            .unwrap_or_default();
        let apart = |other: DAffine3| {
            [frame, base * frame]
                .map(|ours| ours.translation.distance(other.translation))
                .into_iter()
                .fold(f64::MAX, f64::min)
        };
        let disagreement = fallback.map_or(0.0, apart);
        if let Some(relative) = relative
            && self.absolute_axes
        {
            frame.matrix3 = axes(
                direction(relative, "Axis")?.or(Some(on_curve.z_axis)),
                direction(relative, "RefDirection")?.or(Some(on_curve.x_axis)),
            );
        }
        let mut along = Along::new(
            0,
            Distance(place.distance - directrix.shift + local.translation.x),
            local.translation.y,
        );
        along.canted = directrix.alignment.cant.is_some();
        Ok(Placed {
            frame: base * frame,
            along: directrix.owner.map(|(owner, _)| (owner, along)),
            disagreement,
            fell_back: false,
        })
    }

    /// Whether the file means the axes of its linear placements as absolute, and not as relative to
    /// the curve.
    ///
    /// Such axes turn with the curve, or are those of the Cartesian fallback.
    pub(super) fn has_absolute_axes(&self, report: &mut Report) -> bool {
        let vote = |placement| self.looks_absolute(placement);
        let placements: Vec<Entity<'a>> = self.entities.all("IfcLinearPlacement").collect();
        let count = |some: &[Entity<'a>]| {
            some.par_iter()
                .copied()
                .filter_map(vote)
                .collect::<Vec<_>>()
        };
        let votes: Vec<bool> = placements
            .chunks(BATCH)
            .flat_map(count)
            .take(VOTES)
            .collect();
        let are_absolute = 2 * votes.iter().filter(|vote| **vote).count() > votes.len();
        if are_absolute {
            report.add(
                ABSOLUTE_AXES.entry(
                    "the axes of linear placements turn with their curves, so they are read as absolute",
                ),
            );
        }
        are_absolute
    }

    /// Whether one placement's axes look absolute, if they show it at all.
    fn looks_absolute(&self, placement: Entity<'a>) -> Option<bool> {
        let relative = placement.optional("RelativePlacement").ok()??;
        if !relative.is("IfcAxis2PlacementLinear") {
            return None;
        }
        let x = direction(relative, "RefDirection").ok()??.truncate();
        if x.abs().min_element() <= NEAR_AXIS {
            return None;
        }
        let (expression, curve) = expression(placement).ok()??;
        let directrix = self.guide(curve).ok()?;
        let distance = self.place_along(expression).ok()?.distance;
        let tangent = directrix.frame_at(distance).x_axis.truncate().normalize();
        if tangent.y.is_nan() || tangent.y.abs() <= NEAR_AXIS {
            return None;
        }
        let fallback = placement.optional("CartesianPosition").ok()?;
        Some(match fallback.and_then(|position| axes_of(position).ok()) {
            Some(axes) => axes.x_axis.truncate().distance(x) < SAME_DIRECTION,
            // It runs along the curve or square to it.
            None => (2.0 * (tangent.to_angle() - x.to_angle())).sin().abs() < SAME_DIRECTION,
        })
    }

    /// The frame of a product that has a local placement, or none.
    pub(super) fn cartesian_placement(&self, product: Entity<'a>) -> Result<DAffine3> {
        let mut frame = DAffine3::IDENTITY;
        let mut next = product.optional("ObjectPlacement")?;
        for _ in 0..MAX_DEPTH {
            let Some(placement) = next else {
                return Ok(frame);
            };
            if !placement.is("IfcLocalPlacement") {
                return Err(placement.unsupported("the placement of an alignment"));
            }
            frame = self.frame_in(placement, "RelativePlacement")? * frame;
            next = placement.optional("PlacementRelTo")?;
        }
        Err(product.error("its placement is relative to itself"))
    }
}
