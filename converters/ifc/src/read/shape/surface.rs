//! The surfaces that faces lie on.

use std::f64::consts::{FRAC_PI_2, TAU};

use chainage_core::Result;
use chainage_model::{DAffine3, DVec2, DVec3};
use chainage_solids::Surface;

use crate::entity::Entity;
use crate::read::Context;
use crate::read::frame::direction;
use crate::read::spline::Knots;

/// A face's tolerance is spent on its triangles, so a swept curve is followed this many times more
/// closely.
const CURVE_FINENESS: f64 = 16.0;

impl<'a> Context<'a> {
    /// The surface by its parameters. One that has no end reaches as far as the `rings` on it do.
    pub(super) fn surface(
        &self,
        surface: Entity<'a>,
        rings: &[Vec<DVec3>],
    ) -> Result<Surface<'static>> {
        if surface.is("IfcBSplineSurface") {
            return self.spline_surface(surface);
        }
        let frame = self.frame_in(surface, "Position")?;
        let placed = move |around: f64, radius: f64, height: f64| {
            frame.transform_point3((DVec2::from_angle(around) * radius).extend(height))
        };
        Ok(match surface.name() {
            "IfcCylindricalSurface" => {
                let radius = self.length(surface, "Radius")?;
                let [low, high] = reach(rings, frame, DVec3::Z, &[DVec3::ZERO]);
                Surface::new(
                    move |at| placed(at.x, radius, at.y),
                    DVec2::new(0.0, low),
                    DVec2::new(TAU, high),
                )
            }
            "IfcSphericalSurface" => {
                let radius = self.length(surface, "Radius")?;
                Surface::new(
                    move |at| placed(at.x, radius * at.y.cos(), radius * at.y.sin()),
                    DVec2::new(0.0, -FRAC_PI_2),
                    DVec2::new(TAU, FRAC_PI_2),
                )
            }
            "IfcToroidalSurface" => {
                let major = self.length(surface, "MajorRadius")?;
                let minor = self.length(surface, "MinorRadius")?;
                Surface::new(
                    move |at| placed(at.x, major + minor * at.y.cos(), minor * at.y.sin()),
                    DVec2::ZERO,
                    DVec2::splat(TAU),
                )
            }
            _ if surface.is("IfcSweptSurface") => self.swept_surface(surface, frame, rings)?,
            _ => return Err(surface.unsupported("the surface of a face")),
        })
    }

    /// An `IfcSurfaceOfLinearExtrusion` or `IfcSurfaceOfRevolution`.
    fn swept_surface(
        &self,
        surface: Entity<'a>,
        frame: DAffine3,
        rings: &[Vec<DVec3>],
    ) -> Result<Surface<'static>> {
        let profile = surface.entity("SweptCurve")?;
        let curve = profile
            .optional("Curve")?
            .map_or_else(|| profile.entity("OuterCurve"), Ok)?;

        let line = self.for_scale(CURVE_FINENESS).polyline(curve)?;
        let last = line.len().saturating_sub(1) as f64;
        let along = direction(surface, "ExtrudedDirection")?.unwrap_or(DVec3::Z);
        let [low, high] = reach(rings, frame, along, &line);
        let on_line =
            move |place: f64| line[place as usize].lerp(line[place.ceil() as usize], place.fract());
        let Some(axis) = surface.optional("AxisPosition")? else {
            return Ok(Surface::new(
                move |at| frame.transform_point3(on_line(at.x) + along * at.y),
                DVec2::new(0.0, low),
                DVec2::new(last, high),
            ));
        };
        let origin = self.point(axis.entity("Location")?)?;
        let about = direction(axis, "Axis")?.unwrap_or(DVec3::Z);
        let point = move |at: DVec2| {
            frame.transform_point3(origin + (on_line(at.y) - origin).rotate_axis(about, at.x))
        };
        Ok(Surface::new(point, DVec2::ZERO, DVec2::new(TAU, last)))
    }

    fn spline_surface(&self, surface: Entity<'a>) -> Result<Surface<'static>> {
        let mut weights = surface
            .get("WeightsData")
            .items()
            .flat_map(|row| row.items());
        let mut control = Vec::new();
        for row in surface.get("ControlPointsList").items() {
            let mut points = Vec::new();
            for point in row.items() {
                let weight = weights
                    .next()
                    .and_then(|weight| weight.number())
                    .unwrap_or(1.0);
                points.push((
                    self.point(surface.resolve(point, "ControlPointsList")?)? * weight,
                    weight,
                ));
            }
            control.push(points);
        }
        let along_u = Knots::read(surface, "U", control.len())?;
        let along_v = Knots::read(
            surface,
            "V",
            control.iter().map(Vec::len).min().unwrap_or(0),
        )?;
        let [us, vs] = [&along_u, &along_v].map(Knots::breaks);
        let point = move |at: DVec2| {
            let (point, weight) = along_u.evaluate(at.x, |row| {
                along_v.evaluate(at.y, |column| control[row][column])
            });
            point / weight
        };
        Ok(Surface::new(
            point,
            DVec2::new(us[0], vs[0]),
            DVec2::new(us[us.len() - 1], vs[vs.len() - 1]),
        ))
    }
}

/// How far the `curve` in `frame` must be moved along a direction to pass all the rings, with a
/// metre to spare.
fn reach(rings: &[Vec<DVec3>], frame: DAffine3, along: DVec3, curve: &[DVec3]) -> [f64; 2] {
    let into_frame = frame.inverse();
    let range = |points: &mut dyn Iterator<Item = DVec3>| {
        points
            .map(|point| point.dot(along))
            .fold([0.0_f64; 2], |[low, high], each| {
                [low.min(each), high.max(each)]
            })
    };
    let [low, high] = range(
        &mut rings
            .iter()
            .flatten()
            .map(|point| into_frame.transform_point3(*point)),
    );
    let [first, last] = range(&mut curve.iter().copied());
    [low - last - 1.0, high - first + 1.0]
}
