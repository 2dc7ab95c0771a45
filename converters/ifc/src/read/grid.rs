//! Placements at the crossings of a grid's axes.

use chainage_core::Result;
use chainage_model::{DAffine3, DVec2, DVec3, Edge, MILLIMETRE};

use super::Context;
use super::frame::{axes, direction, vector};
use crate::entity::Entity;

/// Every edge of one axis is tried with every edge of the other, so each has no more than this.
const MAX_EDGES: usize = 5000;

/// A straight piece of an axis.
#[derive(Clone, Copy)]
struct Piece {
    start: DVec2,
    step: DVec2,
}

impl Piece {
    /// Where this piece's line meets the other's, and how far that is beyond the two pieces.
    fn meeting(self, other: Self) -> (DVec2, f64) {
        let between = other.start - self.start;
        let ours = between.perp_dot(other.step) / self.step.perp_dot(other.step);
        let theirs = between.perp_dot(self.step) / self.step.perp_dot(other.step);
        (
            self.start + self.step * ours,
            self.beyond(ours) + other.beyond(theirs),
        )
    }

    fn beyond(self, share: f64) -> f64 {
        (share - share.clamp(0.0, 1.0)).abs() * self.step.length()
    }
}

impl<'a> Context<'a> {
    pub(super) fn on_grid(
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
        let mut sides = [Vec::new(), Vec::new()];
        for (index, axis) in intersection.list("IntersectingAxes").take(2).enumerate() {
            sides[index] = self.pieces(axis?, offsets[index])?;
        }

        let mut best = None;
        let mut least_beyond = f64::INFINITY;
        for first in &sides[0] {
            for second in &sides[1] {
                let (point, beyond) = first.meeting(*second);
                if beyond < least_beyond {
                    least_beyond = beyond;
                    best = Some((point.extend(offsets.z), first.step.extend(0.0)));
                }
            }
        }
        best.ok_or_else(|| intersection.error("the axes do not cross"))
    }

    fn pieces(&self, axis: Entity<'a>, offset: f64) -> Result<Vec<Piece>> {
        let mut line = Edge::flatten(&self.edges(axis.entity("AxisCurve")?)?, MILLIMETRE / 10.0);
        if axis.get("SameSense").boolean() == Some(false) {
            line.reverse();
        }
        let moved = |pair: &[DVec3]| {
            let step = (pair[1] - pair[0]).truncate();
            let start = pair[0].truncate() + step.perp().normalize_or_zero() * offset;
            Piece { start, step }
        };
        Ok(line.windows(2).take(MAX_EDGES).map(moved).collect())
    }
}
