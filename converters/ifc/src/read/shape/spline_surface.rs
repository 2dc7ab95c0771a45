//! B-spline surfaces as grids of triangles.

use chainage_core::Result;
use chainage_model::{DVec3, Mesh, Section};

use super::check_size;
use crate::entity::Entity;
use crate::read::Context;
use crate::read::spline::Knots;

/// A spline surface is cut into this many steps between two knots.
const STEPS: usize = 8;

impl<'a> Context<'a> {
    /// A whole spline surface, and its corners.
    pub(super) fn patch(&self, surface: Entity<'a>) -> Result<(Mesh, [DVec3; 4])> {
        let mut weights = surface
            .get("WeightsData")
            .items()
            .flat_map(|row| row.items());
        let mut control = Vec::new();
        for row in surface.get("ControlPointsList").items() {
            let points = row.items().map(|point| {
                let weight = weights
                    .next()
                    .and_then(|weight| weight.number())
                    .unwrap_or(1.0);
                Ok((
                    self.point(surface.resolve(point, "ControlPointsList")?)? * weight,
                    weight,
                ))
            });
            control.push(points.collect::<Result<Vec<_>>>()?);
        }
        let knots = [
            Knots::read(surface, "U", control.len())?,
            Knots::read(
                surface,
                "V",
                control.iter().map(Vec::len).min().unwrap_or(0),
            )?,
        ];
        let [us, vs] = knots.each_ref().map(|knots| {
            let breaks = knots.breaks();
            let inner = breaks.windows(2).flat_map(|span| {
                (0..STEPS).map(|step| span[0] + (span[1] - span[0]) * step as f64 / STEPS as f64)
            });
            inner.chain(breaks.last().copied()).collect::<Vec<f64>>()
        });
        check_size(surface, us.len(), vs.len())?;
        let at = |u: f64, v: f64| {
            let (point, weight) =
                knots[0].evaluate(u, |row| knots[1].evaluate(v, |column| control[row][column]));
            point / weight
        };
        let points: Vec<DVec3> = us
            .iter()
            .flat_map(|u| vs.iter().map(|v| at(*u, *v)))
            .collect();
        if points.is_empty() {
            return Err(surface.error("the surface has no extent"));
        }
        let corners =
            [0, vs.len() - 1, points.len() - vs.len(), points.len() - 1].map(|index| points[index]);
        Ok((grid(vs.len(), points), corners))
    }
}

/// The surface through rows of `width` points.
pub(super) fn grid(width: usize, points: Vec<DVec3>) -> Mesh {
    let row = Section::line(vec![Default::default(); width]);
    Mesh::loft(&row, &row, points)
}
