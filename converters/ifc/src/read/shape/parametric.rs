//! Profiles that are given by their dimensions. Each is centred on its bounding box.

use std::f64::consts::TAU;

use chainage_core::Result;
use chainage_model::{DVec2, Edge, Outline, arc_steps};

use super::primitives::MAX_RADIUS;
use crate::entity::Entity;
use crate::read::Context;

/// A corner that turns by fewer radians has nothing to round.
const STRAIGHT: f64 = 1e-9;

/// A corner, and the radius that it is rounded with.
type Corner = (f64, f64, f64);

/// An ellipse with a vertex at the end of each axis.
fn ellipse(radii: DVec2, tolerance: f64) -> Vec<DVec2> {
    let steps = arc_steps(radii.max_element(), TAU, tolerance).next_multiple_of(4);
    (0..steps)
        .map(|step| DVec2::from_angle(TAU * step as f64 / steps as f64) * radii)
        .collect()
}

fn rounded(corners: &[Corner]) -> Vec<Edge> {
    let at = |index: usize| {
        DVec2::new(
            corners[index % corners.len()].0,
            corners[index % corners.len()].1,
        )
    };
    let rounding = |index: usize| {
        let radius = corners[index].2;
        let arriving = (at(index) - at(index + corners.len() - 1)).normalize_or_zero();
        let leaving = (at(index + 1) - at(index)).normalize_or_zero();
        let turn = arriving.perp_dot(leaving).atan2(arriving.dot(leaving));
        if radius <= 0.0 || turn.abs() < STRAIGHT {
            let corner = at(index).extend(0.0);
            return Edge {
                start: corner,
                through: None,
                end: corner,
            };
        }
        let start = at(index) - arriving * radius * (turn / 2.0).tan().abs();
        let centre = start + arriving.perp() * radius.copysign(turn);
        let on_arc = |share: f64| {
            (centre + DVec2::from_angle(turn * share).rotate(start - centre)).extend(0.0)
        };
        Edge {
            start: on_arc(0.0),
            through: Some(on_arc(0.5)),
            end: on_arc(1.0),
        }
    };
    let roundings: Vec<Edge> = (0..corners.len()).map(rounding).collect();
    let mut ring = Vec::new();
    for (index, arc) in roundings.iter().enumerate() {
        if arc.through.is_some() {
            ring.push(*arc);
        }
        ring.extend(Edge::polyline(&[
            arc.end,
            roundings[(index + 1) % roundings.len()].start,
        ]));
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

impl<'a> Context<'a> {
    /// The outer ring and the holes. Flanges are taken as parallel, at their stated thickness.
    pub(super) fn parametric(&self, profile: Entity<'a>) -> Result<Outline> {
        let size = Dimensions {
            context: self,
            profile,
        };

        let rings = match profile.name() {
            "IfcCircleProfileDef" | "IfcCircleHollowProfileDef" => {
                let radius = self.radius(profile, "Radius")?;
                let bore = self
                    .optional_length(profile, "WallThickness")?
                    .map(|wall| radius - wall);
                return Ok(Outline::disk([radius].into_iter().chain(bore)));
            }
            "IfcEllipseProfileDef" => {
                let radii = DVec2::new(
                    self.radius(profile, "SemiAxis1")?,
                    self.radius(profile, "SemiAxis2")?,
                );
                return Ok(Outline::polygon(&ellipse(radii, self.tolerance)));
            }
            "IfcRectangleProfileDef" | "IfcRoundedRectangleProfileDef" => {
                vec![size.rectangle(0.0, "RoundingRadius")?]
            }
            "IfcRectangleHollowProfileDef" => vec![
                size.rectangle(0.0, "OuterFilletRadius")?,
                size.rectangle(size.of("WallThickness")?, "InnerFilletRadius")?,
            ],
            "IfcTrapeziumProfileDef" => vec![size.trapezium()?],
            "IfcIShapeProfileDef" | "IfcAsymmetricIShapeProfileDef" => vec![size.i_shape()?],
            "IfcLShapeProfileDef" => vec![size.l_shape()?],
            "IfcCShapeProfileDef" => vec![size.c_shape()?],
            "IfcTShapeProfileDef" | "IfcUShapeProfileDef" | "IfcZShapeProfileDef" => {
                vec![size.flanged()?]
            }
            _ => return Err(profile.unsupported("a profile")),
        };
        if !rings.iter().all(|corners| has_room_for_radii(corners)) {
            return Err(profile.error("the radius of a corner is larger than the profile"));
        }
        Ok(Outline::area(
            rings.iter().map(|corners| rounded(corners)).collect(),
        ))
    }
}

/// Whether no radius is more than the ring's width or depth. A larger arc crosses the others, and
/// such a face takes minutes to triangulate.
fn has_room_for_radii(corners: &[Corner]) -> bool {
    let points = || corners.iter().map(|&(x, y, _)| DVec2::new(x, y));
    let size = points().fold(DVec2::MIN, DVec2::max) - points().fold(DVec2::MAX, DVec2::min);
    let room = size.min_element().min(MAX_RADIUS);
    corners.iter().all(|(.., radius)| radius.abs() <= room)
}

/// The dimensions of one profile, in metres.
struct Dimensions<'c, 'a> {
    context: &'c Context<'a>,
    profile: Entity<'a>,
}

impl Dimensions<'_, '_> {
    fn of(&self, name: &str) -> Result<f64> {
        self.context.length(self.profile, name)
    }

    fn half(&self, name: &str) -> Result<f64> {
        Ok(self.of(name)? / 2.0)
    }

    fn or(&self, name: &str, default: f64) -> Result<f64> {
        Ok(self
            .context
            .optional_length(self.profile, name)?
            .unwrap_or(default))
    }

    fn either(&self, first: &str, second: &str) -> Result<f64> {
        self.of(if self.profile.get(first).is_set() {
            first
        } else {
            second
        })
    }

    /// The radii of the inner corners, and of the flanges' edges.
    fn roundings(&self) -> Result<[f64; 2]> {
        let edge = self.or("EdgeRadius", self.or("FlangeEdgeRadius", 0.0)?)?;
        Ok([self.or("FilletRadius", 0.0)?, edge])
    }

    fn rectangle(&self, inset: f64, radius: &str) -> Result<Vec<Corner>> {
        let x = self.half("XDim")? - inset;
        let y = self.half("YDim")? - inset;
        let radius = self.or(radius, 0.0)?;
        Ok(mirrored(&[(x, -y, radius), (x, y, radius)], [-1.0, 1.0]))
    }

    fn trapezium(&self) -> Result<Vec<Corner>> {
        let x = self.half("BottomXDim")?;
        let y = self.half("YDim")?;
        let left = self.of("TopXOffset")? - x;
        let right = left + self.of("TopXDim")?;
        Ok(vec![
            (-x, -y, 0.0),
            (x, -y, 0.0),
            (right, y, 0.0),
            (left, y, 0.0),
        ])
    }

    fn i_shape(&self) -> Result<Vec<Corner>> {
        let [fillet, edge] = self.roundings()?;
        let width = self.either("BottomFlangeWidth", "OverallWidth")?;
        let low = self.either("BottomFlangeThickness", "FlangeThickness")?;
        let high = self.or("TopFlangeThickness", low)?;
        let x = width / 2.0;
        let top = self.or("TopFlangeWidth", width)? / 2.0;
        let y = self.half("OverallDepth")?;
        let web = self.half("WebThickness")?;
        let right = [
            (x, -y, 0.0),
            (x, low - y, self.or("BottomFlangeEdgeRadius", edge)?),
            (web, low - y, self.or("BottomFlangeFilletRadius", fillet)?),
            (web, y - high, self.or("TopFlangeFilletRadius", fillet)?),
            (top, y - high, self.or("TopFlangeEdgeRadius", edge)?),
            (top, y, 0.0),
        ];
        Ok(mirrored(&right, [-1.0, 1.0]))
    }

    fn l_shape(&self) -> Result<Vec<Corner>> {
        let [fillet, edge] = self.roundings()?;
        let x = self.either("Width", "Depth")? / 2.0;
        let y = self.half("Depth")?;
        let wall = self.of("Thickness")?;
        Ok(vec![
            (-x, -y, 0.0),
            (x, -y, 0.0),
            (x, wall - y, edge),
            (wall - x, wall - y, fillet),
            (wall - x, y, edge),
            (-x, y, 0.0),
        ])
    }

    fn c_shape(&self) -> Result<Vec<Corner>> {
        let x = self.half("Width")?;
        let y = self.half("Depth")?;
        let wall = self.of("WallThickness")?;
        let girth = self.of("Girth")?;
        let inner = self.or("InternalFilletRadius", 0.0)?;
        let outer = if inner > 0.0 { inner + wall } else { 0.0 };
        let lower = [
            (-x, -y, outer),
            (x, -y, outer),
            (x, girth - y, 0.0),
            (x - wall, girth - y, 0.0),
            (x - wall, wall - y, inner),
            (wall - x, wall - y, inner),
        ];
        Ok(mirrored(&lower, [1.0, -1.0]))
    }

    /// A T, a U or a Z.
    fn flanged(&self) -> Result<Vec<Corner>> {
        let [fillet, edge] = self.roundings()?;
        let x = self.half("FlangeWidth")?;
        let y = self.half("Depth")?;
        let web = self.half("WebThickness")?;
        let flange = self.of("FlangeThickness")?;
        Ok(match self.profile.name() {
            "IfcTShapeProfileDef" => {
                let right = [
                    (web, -y, self.or("WebEdgeRadius", 0.0)?),
                    (web, y - flange, fillet),
                    (x, y - flange, edge),
                    (x, y, 0.0),
                ];
                mirrored(&right, [-1.0, 1.0])
            }
            "IfcUShapeProfileDef" => {
                let lower = [
                    (-x, -y, 0.0),
                    (x, -y, 0.0),
                    (x, flange - y, edge),
                    (2.0 * web - x, flange - y, fillet),
                ];
                mirrored(&lower, [1.0, -1.0])
            }
            _ => {
                let lower = [
                    (-web, -y, 0.0),
                    (2.0 * x - web, -y, 0.0),
                    (2.0 * x - web, flange - y, edge),
                    (web, flange - y, fillet),
                ];
                let upper = lower.map(|(x, y, radius)| (-x, -y, radius));
                [lower, upper].concat()
            }
        })
    }
}
