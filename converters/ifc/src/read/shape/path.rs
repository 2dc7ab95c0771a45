//! Curves as lines, and as the directrices of sweeps.

use chainage_core::Result;
use chainage_model::{DVec3, Directrix, Distance, Edge, MICROMETRE, Piece, Shape};

use super::parameters::{filleted, length_of};
use crate::entity::Entity;
use crate::read::Context;
use crate::read::alignment::is_segmented;

/// Whether a curve is given as an alignment is, by segments along a plan.
pub(in crate::read) fn is_alignment_curve(curve: Entity<'_>) -> bool {
    is_segmented(curve)
        || curve.is("IfcOffsetCurve")
        || curve.is("IfcAlignmentCurve")
        || curve.get("BaseCurve").is_set()
}

impl<'a> Context<'a> {
    /// Adds any bounded curve as a line that knows its arcs and spirals.
    pub(super) fn add_line(&self, curve: Entity<'a>, shape: &mut Shape) -> Result<()> {
        if !is_alignment_curve(curve) {
            shape.add_edges(&self.edges(curve)?, self.tolerance);
            return Ok(());
        }
        match Piece::of_alignment(&self.guide(curve)?.alignment) {
            Some(pieces) => shape.add_pieces(&pieces, self.tolerance),
            None => shape.lines.push(self.polyline(curve)?),
        }
        Ok(())
    }

    /// Any bounded curve as a polyline.
    pub(super) fn polyline(&self, curve: Entity<'a>) -> Result<Vec<DVec3>> {
        if !is_alignment_curve(curve) {
            return Ok(Edge::flatten(&self.edges(curve)?, self.tolerance));
        }
        let alignment = &self.guide(curve)?.alignment;
        let vertices = alignment.flatten(
            (Distance(0.0), Distance(alignment.length())),
            alignment.profile(),
            self.tolerance,
        )?;
        Ok(vertices
            .into_iter()
            .map(|(distance, _)| alignment.frame_at(distance, true).translation)
            .collect())
    }

    /// An alignment's curve, between the distances at which a sweep starts and ends.
    fn along_alignment(&self, solid: Entity<'a>, curve: Entity<'a>) -> Result<Directrix> {
        let guide = self.guide(curve)?;
        let length = guide.alignment.length();
        let end = |parameter, distance, default: f64| -> Result<Distance> {
            let stated = match solid.optional(distance)? {
                Some(expression) => Some(self.length(expression, "DistanceAlong")?),
                None => self.optional_length(solid, parameter)?,
            };
            Ok(Distance(stated.map_or(default, |stated| {
                (stated - guide.shift).clamp(0.0, length)
            })))
        };
        let range = [
            end("StartParam", "StartDistance", 0.0)?,
            end("EndParam", "EndDistance", length)?,
        ];
        Ok(Directrix::Alignment(guide.alignment.clone(), range))
    }

    /// The axis with an inclination that a sweep of a release candidate follows.
    pub(super) fn inclined_axis(&self, solid: Entity<'a>) -> Option<Entity<'a>> {
        if !solid.get("Inclinating").is_set() {
            return None;
        }
        let is_this = |axis: &Entity<'a>| {
            ["Directrix", "Inclinating"]
                .iter()
                .all(|name| axis.get(name).reference() == solid.get(name).reference())
        };
        self.entities
            .all("IfcLinearAxisWithInclination")
            .find(is_this)
    }

    /// The solid's directrix, and whether that is exact. Arcs that are trimmed become polylines.
    pub(super) fn path(&self, solid: Entity<'a>) -> Result<(Directrix, bool)> {
        let curve = solid.entity("Directrix")?;
        if is_alignment_curve(curve) || solid.is("IfcDirectrixDistanceSweptAreaSolid") {
            return Ok((
                self.along_alignment(solid, self.inclined_axis(solid).unwrap_or(curve))?,
                true,
            ));
        }
        let line = self.swept_part(solid, curve)?;
        if let Some(radius) = self.optional_length(solid, "FilletRadius")? {
            return Ok((Directrix::Edges(filleted(&line, radius)), true));
        }
        let whole = if curve.is("IfcLine") {
            Vec::new()
        } else {
            self.edges(curve)?
        };
        let is_whole = (length_of(&Edge::flatten(&whole, self.tolerance)) - length_of(&line)).abs()
            < MICROMETRE;
        if is_whole
            && whole
                .first()
                .zip(line.first())
                .is_some_and(|(edge, start)| edge.start.distance(*start) < MICROMETRE)
        {
            return Ok((Directrix::Edges(whole), true));
        }
        let is_exact = whole.iter().all(|edge| edge.through.is_none());
        Ok((Directrix::Edges(Edge::polyline(&line).collect()), is_exact))
    }
}
