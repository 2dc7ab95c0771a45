//! Object placements.

use chainage_core::Result;
use chainage_model::{Along, Code, DAffine3, DMat3, DVec3, Distance, Edge, MILLIMETRE, Report};
use rayon::prelude::*;

use super::Context;
use super::frame::{axes, axes_of, direction, vector};
use crate::entity::Entity;

const ABSOLUTE_AXES: Code = Code::warning("placement-axes-absolute");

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
        Ok(Place {
            distance: self.length(expression, "DistanceAlong")?,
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
            let along = parent
                .and_then(|parent| parent.along)
                .filter(|_| local.translation.truncate().length() < 1e-9);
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
        if let Some(relative) = relative.filter(|_| placement.get("Distance").is_set()) {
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
        if let Some(relative) = relative.filter(|_| self.absolute_axes) {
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
        let vote = |placement: Entity<'a>| {
            let relative = placement
                .optional("RelativePlacement")
                .ok()?
                .filter(|relative| relative.is("IfcAxis2PlacementLinear"))?;
            let x = direction(relative, "RefDirection")
                .ok()?
                .filter(|x| x.x.abs().min(x.y.abs()) > 0.01)?;
            let (expression, curve) = expression(placement).ok()??;
            let tangent = self
                .guide(curve)
                .ok()?
                .frame_at(self.place_along(expression).ok()?.distance)
                .x_axis
                .truncate()
                .normalize();
            let fallback = placement
                .optional("CartesianPosition")
                .ok()?
                .and_then(|position| axes_of(position).ok());
            let is_square = (2.0 * (tangent.to_angle() - x.truncate().to_angle()))
                .sin()
                .abs()
                < 1e-3;
            (tangent.y.abs() > 0.01).then(|| {
                fallback.map_or(is_square, |axes| {
                    axes.x_axis.truncate().distance(x.truncate()) < 1e-3
                })
            })
        };
        let placements: Vec<Entity<'a>> = self.entities.all("IfcLinearPlacement").collect();
        let count = |some: &[Entity<'a>]| {
            some.par_iter()
                .copied()
                .filter_map(vote)
                .collect::<Vec<_>>()
        };
        let votes: Vec<bool> = placements.chunks(4096).flat_map(count).take(100).collect();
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

    fn on_grid(
        &self,
        placement: Entity<'a>,
        base: Option<DAffine3>,
        depth: u32,
    ) -> Result<DAffine3> {
        let location = placement.entity("PlacementLocation")?;
        let (point, tangent) = self.crossing(location)?;
        let x = match placement.optional("PlacementRefDirection")? {
            Some(towards) if towards.is("IfcVirtualGridIntersection") => {
                self.crossing(towards)?.0 - point
            }
            _ => direction(placement, "PlacementRefDirection")?.unwrap_or(tangent),
        };
        let axis = location
            .get("IntersectingAxes")
            .items()
            .next()
            .and_then(|axis| axis.reference());
        let has_axis = |grid: &Entity<'a>| {
            ["UAxes", "VAxes", "WAxes"]
                .iter()
                .any(|list| grid.get(list).items().any(|each| each.reference() == axis))
        };
        let grid = self
            .entities
            .all("IfcGrid")
            .find(has_axis)
            .map(|grid| grid.optional("ObjectPlacement"))
            .transpose()?
            .flatten();
        let base = grid
            .map(|grid| self.placed(grid, depth + 1))
            .transpose()?
            .map(|grid| grid.frame)
            .or(base);
        Ok(base.unwrap_or_default() * DAffine3::from_mat3_translation(axes(None, Some(x)), point))
    }

    /// Where two grid axes cross, each moved to its left by its offset, and the first one's
    /// direction there.
    fn crossing(&self, intersection: Entity<'a>) -> Result<(DVec3, DVec3)> {
        let offsets = vector(
            intersection,
            intersection.get("OffsetDistances"),
            "OffsetDistances",
        )? * self.units.length.metres();
        let mut sides = Vec::new();
        for (axis, offset) in intersection
            .list("IntersectingAxes")
            .zip([offsets.x, offsets.y])
        {
            let axis = axis?;
            let mut line =
                Edge::flatten(&self.edges(axis.entity("AxisCurve")?)?, MILLIMETRE / 10.0);
            if axis.get("SameSense").boolean() == Some(false) {
                line.reverse();
            }
            let moved = |pair: &[DVec3]| {
                let step = (pair[1] - pair[0]).truncate();
                (
                    pair[0].truncate() + step.perp().normalize_or_zero() * offset,
                    step,
                )
            };
            sides.push(line.windows(2).take(5000).map(moved).collect::<Vec<_>>());
        }
        let pairs = sides
            .first()
            .into_iter()
            .flatten()
            .flat_map(|a| sides.get(1).into_iter().flatten().map(move |b| (a, b)));
        let crossings = pairs.filter_map(|(&(p, r), &(q, s))| {
            let shares =
                [(q - p).perp_dot(s), (q - p).perp_dot(r)].map(|area| area / r.perp_dot(s));
            let beyond = (shares[0] - shares[0].clamp(0.0, 1.0)).abs() * r.length()
                + (shares[1] - shares[1].clamp(0.0, 1.0)).abs() * s.length();
            beyond
                .is_finite()
                .then(|| (beyond, (p + r * shares[0]).extend(offsets.z), r.extend(0.0)))
        });
        let (_, point, tangent) = crossings
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .ok_or_else(|| intersection.error("the axes do not cross"))?;
        Ok((point, tangent))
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
