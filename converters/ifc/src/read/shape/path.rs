//! The frames that a profile passes through along a curve.

use chainage_core::Result;
use chainage_model::{
    DAffine3, DMat3, DQuat, DVec3, Distance, Edge, MICROMETRE, Piece, Shape, angle_between,
};

use super::parameters::filleted;
use crate::entity::Entity;
use crate::read::Context;
use crate::read::alignment::{Directrix, is_segmented};
use crate::read::frame::axes;

/// A frame this close to an end of the sweep would make a sliver, and is left out.
const SLIVER: f64 = 1e-4;
/// Two distances that differ by less than this are one place.
const SAME_PLACE: f64 = 1e-5;
/// Two vertices that are closer than this give no direction.
const SAME_POINT: f64 = 1e-7;
/// A smaller kink in radians needs no mitre.
const KINK: f64 = 1e-3;
/// A mitre widens a section by no more than the reciprocal of this, however sharp the corner.
const MITRE_LIMIT: f64 = 0.2;

/// A profile's x lies to the left, its y is the frame's Axis, and its normal is the frame's
/// RefDirection.
pub(super) const ACROSS: DAffine3 = DAffine3::from_cols(DVec3::Y, DVec3::Z, DVec3::X, DVec3::ZERO);

/// A cant ramp is cut into this many steps.
const RAMP_STEPS: usize = 8;

/// The curve's frame at each distance from `from` to `to` that a sweep needs, and at the `stops`
/// between. A corner gets a mitre.
pub(super) fn frames(
    directrix: &Directrix,
    from: f64,
    to: f64,
    stops: &[f64],
    tolerance: f64,
) -> Result<Vec<(f64, DAffine3)>> {
    let alignment = &directrix.alignment;
    let shift = directrix.shift;
    let [low, high] = [from.min(to), from.max(to)]
        .map(|distance| Distance((distance - shift).clamp(0.0, alignment.length())));
    let mut distances: Vec<f64> = alignment
        .flatten((low, high), alignment.profile(), tolerance)?
        .into_iter()
        .map(|(distance, _)| distance.0)
        .collect();
    let ramps = alignment
        .cant
        .as_ref()
        .map_or(&[][..], |cant| cant.segments());
    let ramps = ramps[ramps.partition_point(|ramp| ramp.end() < low)..]
        .iter()
        .take_while(|ramp| ramp.start < high)
        .filter(|ramp| ramp.law.is_some());
    distances.extend(ramps.flat_map(|ramp| {
        (0..=RAMP_STEPS).map(|step| ramp.start.0 + ramp.length * step as f64 / RAMP_STEPS as f64)
    }));
    for distance in distances.iter_mut() {
        *distance += shift;
    }
    distances.extend(stops);
    distances
        .retain(|distance| *distance > from.min(to) + SLIVER && *distance < from.max(to) - SLIVER);
    distances.extend([from, to]);
    distances.sort_by(|a, b| {
        if from <= to {
            a.total_cmp(b)
        } else {
            b.total_cmp(a)
        }
    });
    distances.dedup_by(|a, b| (*a - *b).abs() < SAME_PLACE && *a != to);
    let frame = |distance| (distance, mitred_frame(directrix, distance));
    Ok(distances.into_iter().map(frame).collect())
}

fn mitred_frame(directrix: &Directrix, distance: f64) -> DAffine3 {
    let plan = &directrix.alignment.plan;
    let mut frame = directrix.frame_at(distance);
    let at = Distance(distance - directrix.shift);
    let (start, segment) = plan.segment_at(at + MICROMETRE);
    if (at - start).abs() < SAME_PLACE && start.0 > 0.0 {
        let arriving = plan.pose_at(start + -MICROMETRE).direction;
        let kink = angle_between(arriving, segment.direction);
        if kink.abs() > KINK {
            let widening = 1.0 / (kink / 2.0).cos().max(MITRE_LIMIT);
            let mitre = DMat3::from_diagonal(DVec3::new(1.0, widening, 1.0));
            let leaving = directrix
                .frame_at(start.0 + directrix.shift + SAME_POINT)
                .matrix3;
            frame.matrix3 = DMat3::from_rotation_z(-kink / 2.0) * leaving * mitre;
        }
    }
    frame
}

/// The frame with its z axis made vertical.
pub(super) fn upright(frame: DAffine3) -> DAffine3 {
    DAffine3::from_mat3_translation(
        axes(None, Some(frame.x_axis))
            * DMat3::from_diagonal(DVec3::new(1.0, frame.y_axis.length(), 1.0)),
        frame.translation,
    )
}

/// Whether a curve is given as an alignment is, by segments along a plan.
pub(in crate::read) fn is_alignment_curve(curve: Entity<'_>) -> bool {
    is_segmented(curve)
        || curve.is("IfcOffsetCurve")
        || curve.is("IfcAlignmentCurve")
        || curve.get("BaseCurve").is_set()
}

/// A frame at each vertex, with z along the line and a mitre at each corner. Without a `reference`
/// for x, the frames do not twist.
fn mitred(line: &[DVec3], reference: Option<DVec3>) -> Vec<DAffine3> {
    let mut line = line.to_vec();
    line.dedup_by(|a, b| a.distance(*b) < SAME_POINT);
    let tangents: Vec<DVec3> = line
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).normalize())
        .collect();
    let Some(&first) = tangents.first() else {
        return Vec::new();
    };
    // A line that closes has a mitre where its ends meet.
    let last = tangents[tangents.len() - 1];
    let is_closed = line.len() > 3 && line[0].distance(line[line.len() - 1]) < SAME_POINT;
    let [before_start, after_end] = if is_closed {
        [last, first]
    } else {
        [first, last]
    };
    let mut x = axes(Some(before_start), Some(DVec3::Z)).x_axis;
    let frame = |(index, point): (usize, &DVec3)| {
        let arriving = index
            .checked_sub(1)
            .map_or(before_start, |previous| tangents[previous]);
        let leaving = tangents.get(index).copied().unwrap_or(after_end);
        let square = axes(Some(arriving), reference.or(Some(x)));
        x = DQuat::from_rotation_arc(arriving, leaving) * square.x_axis;
        let normal = (arriving + leaving).normalize_or(arriving);
        let slide = |axis: DVec3| {
            axis - arriving * axis.dot(normal) / arriving.dot(normal).max(MITRE_LIMIT)
        };
        DAffine3::from_cols(slide(square.x_axis), slide(square.y_axis), normal, *point)
    };
    line.iter().enumerate().map(frame).collect()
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

    /// The frames of an alignment's curve, between the distances at which a sweep starts and ends.
    fn along_alignment(&self, solid: Entity<'a>, curve: Entity<'a>) -> Result<Vec<DAffine3>> {
        let directrix = self.guide(curve)?;
        let end = |parameter, distance| match solid.optional(distance)? {
            Some(expression) => self.length(expression, "DistanceAlong").map(Some),
            None => self.optional_length(solid, parameter),
        };
        let first = directrix.shift;
        let last = directrix.shift + directrix.alignment.length();
        let from = end("StartParam", "StartDistance")?.unwrap_or(first);
        let to = end("EndParam", "EndDistance")?.unwrap_or(last);
        Ok(frames(
            &directrix,
            from.clamp(first, last),
            to.clamp(first, last),
            &[],
            self.tolerance,
        )?
        .into_iter()
        .map(|(_, frame)| frame)
        .collect())
    }

    /// The frames of a profile along the solid's directrix.
    pub(super) fn path(
        &self,
        solid: Entity<'a>,
        reference: Option<DVec3>,
    ) -> Result<Vec<DAffine3>> {
        let curve = solid.entity("Directrix")?;
        if !is_alignment_curve(curve) && !solid.is("IfcDirectrixDistanceSweptAreaSolid") {
            let mut line = self.swept_part(solid, curve)?;
            if let Some(radius) = self.optional_length(solid, "FilletRadius")? {
                line = filleted(&line, radius, self.tolerance);
            }
            return Ok(mitred(&line, reference));
        }
        let is_this = |axis: &Entity<'a>| {
            ["Directrix", "Inclinating"]
                .iter()
                .all(|name| axis.get(name).reference() == solid.get(name).reference())
        };
        let inclined = solid
            .get("Inclinating")
            .is_set()
            .then(|| {
                self.entities
                    .all("IfcLinearAxisWithInclination")
                    .find(is_this)
            })
            .flatten();
        let place = |frame: DAffine3| {
            let Some(reference) = reference else {
                return if solid.get("FixedAxisVertical").boolean() == Some(true)
                    && inclined.is_none()
                {
                    upright(frame)
                } else {
                    frame
                } * ACROSS;
            };
            let mut square = axes(Some(frame.x_axis), Some(reference));
            if solid.is("IfcDirectrixDerivedReferenceSweptAreaSolid") {
                // It tilts as the curve's own frame does against a level one.
                let level = axes(Some(frame.x_axis), Some(DVec3::Z)).x_axis;
                square =
                    DMat3::from_quat(DQuat::from_rotation_arc(level, frame.z_axis.normalize()))
                        * square;
            }
            DAffine3::from_mat3_translation(square, frame.translation)
        };
        Ok(self
            .along_alignment(solid, inclined.unwrap_or(curve))?
            .into_iter()
            .map(place)
            .collect())
    }
}
