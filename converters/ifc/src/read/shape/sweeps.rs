//! Extrusions, revolutions, and profiles that are swept along a curve.

use chainage_core::Result;
use chainage_model::{
    DAffine3, DMat3, DQuat, DVec2, DVec3, Distance, Edge, Mesh, Section, Shape, arc_steps,
};

use super::parametric::ellipse;
use super::sectioned::{ACROSS, frames, upright};
use super::{approximated, check_size};
use crate::entity::Entity;
use crate::read::Context;
use crate::read::alignment::is_segmented;
use crate::read::frame::{axes, direction};

/// Whether a curve is given as an alignment is, by segments along a plan.
fn is_alignment_curve(curve: Entity<'_>) -> bool {
    is_segmented(curve)
        || curve.is("IfcOffsetCurve")
        || curve.is("IfcAlignmentCurve")
        || curve.get("BaseCurve").is_set()
}

/// A frame at each vertex, with z along the line and a mitre at each corner. Without a `reference`
/// for x, the frames do not twist.
fn mitred(line: &[DVec3], reference: Option<DVec3>) -> Vec<DAffine3> {
    let mut line = line.to_vec();
    line.dedup_by(|a, b| a.distance(*b) < 1e-7);
    let tangents: Vec<DVec3> = line
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).normalize())
        .collect();
    let Some(&first) = tangents.first() else {
        return Vec::new();
    };
    let mut x = axes(Some(first), Some(DVec3::Z)).x_axis;
    let frame = |(index, point): (usize, &DVec3)| {
        let arriving = tangents[index.saturating_sub(1)];
        let leaving = tangents[index.min(tangents.len() - 1)];
        let square = axes(Some(arriving), reference.or(Some(x)));
        x = DQuat::from_rotation_arc(arriving, leaving) * square.x_axis;
        let normal = (arriving + leaving).normalize_or(arriving);
        let slide =
            |axis: DVec3| axis - arriving * axis.dot(normal) / arriving.dot(normal).max(0.2);
        DAffine3::from_cols(slide(square.x_axis), slide(square.y_axis), normal, *point)
    };
    line.iter().enumerate().map(frame).collect()
}

/// The part of a polyline between two lengths along it.
fn trimmed(line: &[DVec3], from: f64, to: f64) -> Vec<DVec3> {
    let mut part = Vec::new();
    let mut passed = 0.0;
    for pair in line.windows(2) {
        let length = pair[0].distance(pair[1]);
        if length > 0.0 && passed + length > from && passed < to {
            part.extend(
                [from, to]
                    .map(|end| pair[0].lerp(pair[1], ((end - passed) / length).clamp(0.0, 1.0))),
            );
        }
        passed += length;
    }
    part
}

impl<'a> Context<'a> {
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
            self.tolerance,
        )?
        .into_iter()
        .map(|(_, frame)| frame)
        .collect())
    }

    /// The part of a plain curve that a sweep runs along, and whether its parameters could be
    /// followed.
    fn along_curve(&self, solid: Entity<'a>, curve: Entity<'a>) -> Result<(Vec<DVec3>, bool)> {
        let line = self.polyline(curve)?;
        let ends = ["StartParam", "EndParam"].map(|name| solid.get(name));
        let lengths: Vec<f64> = line
            .windows(2)
            .map(|pair| pair[0].distance(pair[1]))
            .collect();
        let is_length = ends.iter().any(|end| {
            end.typed()
                .is_some_and(|(name, _)| name.to_ascii_uppercase().ends_with("LENGTHMEASURE"))
        });
        let length = |parameter: f64| match curve.name() {
            _ if is_length => Some(self.units.length.to_metres(parameter)),
            "IfcCircle" => Some(
                parameter * self.units.angle / std::f64::consts::TAU * lengths.iter().sum::<f64>(),
            ),
            // Producers give 0 and 1 for a whole polyline, although each edge counts as one.
            "IfcPolyline" if parameter != 1.0 => Some(
                lengths
                    .iter()
                    .enumerate()
                    .map(|(index, length)| length * (parameter - index as f64).clamp(0.0, 1.0))
                    .sum(),
            ),
            _ => None,
        };
        let [from, to] = ends.map(|end| end.number().and_then(length));
        let is_followed = from.is_some() || ends[0].number().is_none_or(|start| start == 0.0);
        Ok((
            trimmed(&line, from.unwrap_or(0.0), to.unwrap_or(f64::MAX)),
            is_followed,
        ))
    }

    pub(super) fn swept_disk(&self, solid: Entity<'a>) -> Result<Shape> {
        let radii = [self.length(solid, "Radius")?]
            .into_iter()
            .chain(self.optional_length(solid, "InnerRadius")?);
        let disk = Section::area(
            radii
                .map(|radius| ellipse(DVec2::splat(radius), self.tolerance))
                .collect(),
        );
        let (frames, how) = self.path(solid, None)?;
        check_size(solid, frames.len(), disk.points().count())?;
        let shape = Mesh::sweep(&disk, frames).into();
        let how = how.or(solid
            .get("FilletRadius")
            .is_set()
            .then_some("the corners of its path are not rounded"));
        Ok(how.into_iter().fold(shape, approximated))
    }

    /// The frames of a profile along the solid's directrix, and how they fall short.
    fn path(
        &self,
        solid: Entity<'a>,
        reference: Option<DVec3>,
    ) -> Result<(Vec<DAffine3>, Option<&'static str>)> {
        let curve = solid.entity("Directrix")?;
        if !is_alignment_curve(curve) && !solid.is("IfcDirectrixDistanceSweptAreaSolid") {
            let (line, is_followed) = self.along_curve(solid, curve)?;
            return Ok((
                mitred(&line, reference),
                (!is_followed)
                    .then_some("it runs along all of its directrix, although it names a part"),
            ));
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
        Ok((
            self.along_alignment(solid, inclined.unwrap_or(curve))?
                .into_iter()
                .map(place)
                .collect(),
            None,
        ))
    }

    /// An `IfcSweptAreaSolid` or `IfcSweptSurface` of any kind.
    pub(super) fn swept(&self, solid: Entity<'a>) -> Result<Shape> {
        let profile = self.sections(
            solid
                .optional("SweptCurve")?
                .map_or_else(|| solid.entity("SweptArea"), Ok)?,
            0,
        )?;
        let end = solid
            .optional("EndSweptArea")?
            .map_or(Ok(profile.clone()), |end| self.sections(end, 0))?;
        let (frames, how) = if solid.get("Depth").is_set() {
            let along = direction(solid, "ExtrudedDirection")?.unwrap_or(DVec3::Z)
                * self.length(solid, "Depth")?;
            (
                vec![DAffine3::IDENTITY, DAffine3::from_translation(along)],
                None,
            )
        } else if let Some(axis) = solid.optional("Axis")?.or(solid.optional("AxisPosition")?) {
            let origin = self.point(axis.entity("Location")?)?;
            let about = direction(axis, "Axis")?.unwrap_or(DVec3::Z);
            let angle = if solid.get("Angle").is_set() {
                self.angle(solid, "Angle")?
            } else {
                std::f64::consts::TAU
            };
            let reach = profile.parts.iter().flat_map(Section::points).map(|point| {
                (point.extend(0.0) - origin)
                    .reject_from_normalized(about)
                    .length()
            });
            let steps = arc_steps(reach.fold(0.0, f64::max), angle, self.tolerance);
            let turned = |step| {
                DAffine3::from_translation(origin)
                    * DAffine3::from_axis_angle(about, angle * step as f64 / steps as f64)
                    * DAffine3::from_translation(-origin)
            };
            ((0..=steps).map(turned).collect(), None)
        } else {
            let surface = solid.optional("ReferenceSurface")?;
            let normal = surface
                .filter(|surface| surface.is("IfcPlane"))
                .map(|plane| self.frame_in(plane, "Position"))
                .transpose()?;
            let (frames, how) = self.path(
                solid,
                direction(solid, "FixedReference")?.or(normal.map(|frame| frame.z_axis)),
            )?;
            (
                frames,
                how.or((surface.is_some() && normal.is_none())
                    .then_some("its profile does not turn with its reference surface")),
            )
        };
        let mut shape = Shape::default();
        for (first, last) in profile.parts.iter().zip(&end.parts) {
            let [first, last] = first
                .paired(last)
                .ok_or_else(|| solid.error("its two profiles have different holes"))?;
            check_size(solid, frames.len(), first.points().count())?;
            let mut points = Vec::new();
            for (step, frame) in frames.iter().enumerate() {
                let share = step as f64 / (frames.len() - 1).max(1) as f64;
                points.extend(
                    first
                        .points()
                        .zip(last.points())
                        .map(|(a, b)| frame.transform_point3(a.lerp(b, share).extend(0.0))),
                );
            }
            shape.meshes.push(Mesh::loft(&first, &last, points));
        }
        shape.transform(&self.frame_in(solid, "Position")?);
        Ok(how.into_iter().fold(shape, approximated))
    }
}
