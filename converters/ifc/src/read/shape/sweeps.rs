//! Extrusions, revolutions, and profiles that are swept along a curve.

use std::f64::consts::TAU;
use std::sync::Arc;

use chainage_core::Result;
use chainage_model::{DVec3, Directrix, Form, Outline, Shape, Solid, StationedOutline};

use super::{approximated, refusal};
use crate::entity::Entity;
use crate::read::Context;
use crate::read::frame::direction;

impl<'a> Context<'a> {
    /// The shape of an item that is this solid. An `exact` one says all that the item does.
    pub(super) fn meshed(&self, item: Entity<'a>, form: Form, exact: bool) -> Result<Shape> {
        let mut solid = Solid::new(form, self.frame_in(item, "Position")?);
        if exact {
            solid.native = self.key.at(item.id());
        }
        let mesh = chainage_solids::mesh(&solid, self.tolerance)
            .map_err(|failure| refusal(item, failure))?;
        Ok(mesh.into())
    }

    pub(super) fn swept_disk(&self, solid: Entity<'a>) -> Result<Shape> {
        let radius = self.radius(solid, "Radius")?;
        let inner_radius = self.optional_length(solid, "InnerRadius")?;
        let (directrix, exact) = self.path(solid)?;
        self.meshed(
            solid,
            Form::SweptDisk {
                directrix,
                radius,
                inner_radius,
            },
            exact,
        )
    }

    /// An `IfcSweptAreaSolid` or `IfcSweptSurface` of any kind.
    pub(super) fn swept(&self, solid: Entity<'a>) -> Result<Shape> {
        let profile = solid
            .optional("SweptCurve")?
            .map_or_else(|| solid.entity("SweptArea"), Ok)?;
        let profile = self.sections(profile, 0)?;
        let end = solid
            .optional("EndSweptArea")?
            .map(|end| self.sections(end, 0))
            .transpose()?;
        let is_profile_exact =
            !profile.is_flattened && end.as_ref().is_none_or(|end| !end.is_flattened);

        let mut shape = Shape::default();
        for (index, outline) in profile.outlines.iter().enumerate() {
            let end = end
                .as_ref()
                .and_then(|end| end.outlines.get(index))
                .cloned();
            let (form, exact) = self.swept_form(solid, outline.clone(), end)?;
            shape.append(self.meshed(solid, form, exact && is_profile_exact)?);
        }
        if solid.optional("ReferenceSurface")?.is_some() && self.reference(solid)?.is_none() {
            shape = approximated(
                shape,
                "its profile does not turn with its reference surface",
            );
        }
        Ok(shape)
    }

    /// The solid of one part of the profile, and whether its way is exact.
    fn swept_form(
        &self,
        solid: Entity<'a>,
        outline: Arc<Outline>,
        end: Option<Arc<Outline>>,
    ) -> Result<(Form, bool)> {
        if solid.get("Depth").is_set() {
            let along = direction(solid, "ExtrudedDirection")?.unwrap_or(DVec3::Z)
                * self.length(solid, "Depth")?;
            return Ok((
                Form::Extrusion {
                    outline,
                    end,
                    along,
                },
                true,
            ));
        }
        if let Some(about) = solid.optional("Axis")?.or(solid.optional("AxisPosition")?) {
            let origin = self.point(about.entity("Location")?)?;
            let axis = direction(about, "Axis")?.unwrap_or(DVec3::Z);
            let mut angle = TAU;
            if solid.get("Angle").is_set() {
                angle = self.angle(solid, "Angle")?;
            }
            // Further turns of one profile fill no more space, and only lie in one another.
            if end.is_none() {
                angle = angle.clamp(-TAU, TAU);
            }
            return Ok((
                Form::Revolution {
                    outline,
                    end,
                    origin,
                    axis,
                    angle,
                },
                true,
            ));
        }

        let reference = self.reference(solid)?;
        let (directrix, exact) = self.path(solid)?;
        if let (Directrix::Alignment(alignment, range), None) = (&directrix, reference) {
            // The sweeps of the release candidates stand their profile as a sectioned solid does.
            let sections = range
                .map(|distance| StationedOutline::new(outline.clone(), distance))
                .to_vec();
            let plumb = solid.get("FixedAxisVertical").boolean() == Some(true)
                && self.inclined_axis(solid).is_none();
            return Ok((
                Form::Sectioned {
                    alignment: alignment.clone(),
                    sections,
                    plumb,
                },
                exact,
            ));
        }
        let follows_cant = solid.is("IfcDirectrixDerivedReferenceSweptAreaSolid");
        Ok((
            Form::Sweep {
                outline,
                directrix,
                reference,
                follows_cant,
            },
            exact,
        ))
    }

    /// The direction that the profile's x axis stays nearest to, if that is the same all along.
    fn reference(&self, solid: Entity<'a>) -> Result<Option<DVec3>> {
        match solid.optional("ReferenceSurface")? {
            Some(plane) if plane.is("IfcPlane") => {
                Ok(Some(self.frame_in(plane, "Position")?.z_axis))
            }

            _ => direction(solid, "FixedReference"),
        }
    }
}
