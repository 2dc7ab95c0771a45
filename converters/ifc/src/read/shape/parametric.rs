//! Profiles that are given by their dimensions. Each is centred on its bounding box.

use std::f64::consts::TAU;

use chainage_core::Result;
use chainage_model::{DVec2, arc_steps};

use crate::entity::Entity;
use crate::read::Context;

/// A corner, and the radius that it is rounded with.
type Corner = (f64, f64, f64);

/// An ellipse with a vertex at the end of each axis.
pub(super) fn ellipse(radii: DVec2, tolerance: f64) -> Vec<DVec2> {
    let steps = arc_steps(radii.max_element(), TAU, tolerance).next_multiple_of(4);
    (0..steps)
        .map(|step| DVec2::from_angle(TAU * step as f64 / steps as f64) * radii)
        .collect()
}

fn rounded(corners: &[Corner], tolerance: f64) -> Vec<DVec2> {
    let at = |index: usize| {
        DVec2::new(
            corners[index % corners.len()].0,
            corners[index % corners.len()].1,
        )
    };
    let mut ring = Vec::new();
    for (index, &(.., radius)) in corners.iter().enumerate() {
        let arriving = at(index) - at(index + corners.len() - 1);
        let leaving = at(index + 1) - at(index);
        let turn = arriving.perp_dot(leaving).atan2(arriving.dot(leaving));
        if radius <= 0.0 || turn.abs() < 1e-9 {
            ring.push(at(index));
            continue;
        }
        let start = at(index) - arriving.normalize_or_zero() * radius * (turn / 2.0).tan().abs();
        let centre = start + arriving.normalize_or_zero().perp() * radius.copysign(turn);
        let steps = arc_steps(radius, turn, tolerance);
        ring.extend((0..=steps).map(|step| {
            centre + DVec2::from_angle(turn * step as f64 / steps as f64).rotate(start - centre)
        }));
    }
    ring
}

/// The corners, and then their images in reverse order under these factors for x and y.
fn mirrored(half: &[Corner], [along_x, along_y]: [f64; 2]) -> Vec<Corner> {
    half.iter()
        .copied()
        .chain(
            half.iter()
                .rev()
                .map(|&(x, y, radius)| (x * along_x, y * along_y, radius)),
        )
        .collect()
}

fn rectangle(x: f64, y: f64, radius: f64) -> Vec<Corner> {
    mirrored(&[(x, -y, radius), (x, y, radius)], [-1.0, 1.0])
}

impl<'a> Context<'a> {
    /// The outer ring and the holes. Flanges are taken as parallel, at their stated thickness.
    pub(super) fn parametric(&self, profile: Entity<'a>) -> Result<Vec<Vec<DVec2>>> {
        let length = |name| self.length(profile, name);
        let half = |name| Result::Ok(length(name)? / 2.0);
        let or = |name, default: f64| {
            Result::Ok(self.optional_length(profile, name)?.unwrap_or(default))
        };
        let fillet = or("FilletRadius", 0.0)?;
        let edge = or("EdgeRadius", or("FlangeEdgeRadius", 0.0)?)?;
        let rings: Vec<Vec<Corner>> = match profile.name() {
            "IfcCircleProfileDef" | "IfcCircleHollowProfileDef" => {
                let radius = length("Radius")?;
                let radii = [radius].into_iter().chain(
                    self.optional_length(profile, "WallThickness")?
                        .map(|wall| radius - wall),
                );
                return Ok(radii
                    .map(|radius| ellipse(DVec2::splat(radius), self.tolerance))
                    .collect());
            }
            "IfcEllipseProfileDef" => {
                return Ok(vec![ellipse(
                    DVec2::new(length("SemiAxis1")?, length("SemiAxis2")?),
                    self.tolerance,
                )]);
            }
            "IfcRectangleProfileDef" | "IfcRoundedRectangleProfileDef" => {
                vec![rectangle(
                    half("XDim")?,
                    half("YDim")?,
                    or("RoundingRadius", 0.0)?,
                )]
            }
            "IfcRectangleHollowProfileDef" => {
                let x = half("XDim")?;
                let y = half("YDim")?;
                let wall = length("WallThickness")?;
                vec![
                    rectangle(x, y, or("OuterFilletRadius", 0.0)?),
                    rectangle(x - wall, y - wall, or("InnerFilletRadius", 0.0)?),
                ]
            }
            "IfcTrapeziumProfileDef" => {
                let x = half("BottomXDim")?;
                let y = half("YDim")?;
                let left = length("TopXOffset")? - x;
                vec![vec![
                    (-x, -y, 0.0),
                    (x, -y, 0.0),
                    (left + length("TopXDim")?, y, 0.0),
                    (left, y, 0.0),
                ]]
            }
            "IfcIShapeProfileDef" | "IfcAsymmetricIShapeProfileDef" => {
                let either = |first, second| {
                    self.optional_length(profile, first)?
                        .map_or_else(|| length(second), Ok)
                };
                let width = either("BottomFlangeWidth", "OverallWidth")?;
                let low = either("BottomFlangeThickness", "FlangeThickness")?;
                let x = width / 2.0;
                let top = or("TopFlangeWidth", width)? / 2.0;
                let y = half("OverallDepth")?;
                let web = half("WebThickness")?;
                let high = or("TopFlangeThickness", low)?;
                let right = [
                    (x, -y, 0.0),
                    (x, low - y, or("BottomFlangeEdgeRadius", edge)?),
                    (web, low - y, or("BottomFlangeFilletRadius", fillet)?),
                    (web, y - high, or("TopFlangeFilletRadius", fillet)?),
                    (top, y - high, or("TopFlangeEdgeRadius", edge)?),
                    (top, y, 0.0),
                ];
                vec![mirrored(&right, [-1.0, 1.0])]
            }
            "IfcLShapeProfileDef" => {
                let x = or("Width", length("Depth")?)? / 2.0;
                let y = half("Depth")?;
                let wall = length("Thickness")?;
                vec![vec![
                    (-x, -y, 0.0),
                    (x, -y, 0.0),
                    (x, wall - y, edge),
                    (wall - x, wall - y, fillet),
                    (wall - x, y, edge),
                    (-x, y, 0.0),
                ]]
            }
            "IfcCShapeProfileDef" => {
                let x = half("Width")?;
                let y = half("Depth")?;
                let wall = length("WallThickness")?;
                let girth = length("Girth")?;
                let inner = or("InternalFilletRadius", 0.0)?;
                let outer = if inner > 0.0 { inner + wall } else { 0.0 };
                let lower = [
                    (-x, -y, outer),
                    (x, -y, outer),
                    (x, girth - y, 0.0),
                    (x - wall, girth - y, 0.0),
                    (x - wall, wall - y, inner),
                    (wall - x, wall - y, inner),
                ];
                vec![mirrored(&lower, [1.0, -1.0])]
            }
            "IfcTShapeProfileDef" | "IfcUShapeProfileDef" | "IfcZShapeProfileDef" => {
                let x = half("FlangeWidth")?;
                let y = half("Depth")?;
                let web = half("WebThickness")?;
                let flange = length("FlangeThickness")?;
                vec![match profile.name() {
                    "IfcTShapeProfileDef" => mirrored(
                        &[
                            (web, -y, or("WebEdgeRadius", 0.0)?),
                            (web, y - flange, fillet),
                            (x, y - flange, edge),
                            (x, y, 0.0),
                        ],
                        [-1.0, 1.0],
                    ),
                    "IfcUShapeProfileDef" => mirrored(
                        &[
                            (-x, -y, 0.0),
                            (x, -y, 0.0),
                            (x, flange - y, edge),
                            (2.0 * web - x, flange - y, fillet),
                        ],
                        [1.0, -1.0],
                    ),
                    _ => {
                        let lower = [
                            (-web, -y, 0.0),
                            (2.0 * x - web, -y, 0.0),
                            (2.0 * x - web, flange - y, edge),
                            (web, flange - y, fillet),
                        ];
                        lower
                            .into_iter()
                            .chain(lower.map(|(x, y, radius)| (-x, -y, radius)))
                            .collect()
                    }
                }]
            }
            _ => return Err(profile.unsupported("a profile")),
        };
        Ok(rings
            .iter()
            .map(|corners| rounded(corners, self.tolerance))
            .collect())
    }
}
