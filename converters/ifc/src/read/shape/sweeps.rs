//! Extrusions, revolutions, and profiles that are swept along a curve.

use chainage_core::Result;
use chainage_model::{DAffine3, DVec2, DVec3, Mesh, Section, Shape, arc_steps};

use super::parametric::ellipse;
use super::profile::{Sections, blended};
use super::{approximated, check_size};
use crate::entity::Entity;
use crate::read::Context;
use crate::read::frame::direction;

impl<'a> Context<'a> {
    pub(super) fn swept_disk(&self, solid: Entity<'a>) -> Result<Shape> {
        let radii = [self.length(solid, "Radius")?]
            .into_iter()
            .chain(self.optional_length(solid, "InnerRadius")?);
        let disk = Section::area(
            radii
                .map(|radius| ellipse(DVec2::splat(radius), self.tolerance))
                .collect(),
        );
        let frames = self.path(solid, None)?;
        check_size(solid, frames.len(), disk.points().count())?;
        Ok(Mesh::sweep(&disk, frames).into())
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
            (self.revolution(solid, axis, &profile)?, None)
        } else {
            let surface = solid.optional("ReferenceSurface")?;
            let normal = surface
                .filter(|surface| surface.is("IfcPlane"))
                .map(|plane| self.frame_in(plane, "Position"))
                .transpose()?;
            let frames = self.path(
                solid,
                direction(solid, "FixedReference")?.or(normal.map(|frame| frame.z_axis)),
            )?;
            (
                frames,
                (surface.is_some() && normal.is_none())
                    .then_some("its profile does not turn with its reference surface"),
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
                points.extend(blended(&first, &last, share, frame));
            }
            shape.meshes.push(Mesh::loft(&first, &last, points));
        }
        shape.transform(&self.frame_in(solid, "Position")?);
        Ok(how.into_iter().fold(shape, approximated))
    }

    /// The frames of a profile that turns about `axis`.
    fn revolution(
        &self,
        solid: Entity<'a>,
        axis: Entity<'a>,
        profile: &Sections,
    ) -> Result<Vec<DAffine3>> {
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
        Ok((0..=steps).map(turned).collect())
    }
}
