//! The profiles of templates, as outlines.

use chainage_core::Result as CoreResult;
use chainage_model::{DVec2, Edge, MICROMETRE, MILLIMETRE, Outline};
use geo::Validation;
use serde::Deserialize;
use toml::Spanned;

use crate::file::Fault;
use crate::formula::{Formula, Values, evaluate, or_zero};

/// Gives the closed lines of the drawing that a template names, in metres.
pub type Drawings<'a> = &'a dyn Fn(&str) -> CoreResult<Vec<Vec<Edge>>>;

/// Checking that an outline does not cross itself takes quadratic time.
const MAX_POINTS: usize = 5000;

/// To the left, upwards, and the bulge of an arc to the next point if there is one.
type Point = Spanned<Vec<Formula>>;

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Profile {
    #[serde(default)]
    points: Vec<Point>,
    /// Whether the points are one half, from the bottom to the top.
    #[serde(default)]
    mirror: bool,
    #[serde(default)]
    holes: Vec<Vec<Point>>,
    /// Radii about the origin.
    #[serde(default)]
    circles: Vec<Formula>,
    dxf: Option<Spanned<String>>,
    #[serde(skip)]
    drawn: Vec<Vec<Edge>>,
}

#[derive(Clone, Copy)]
struct Corner {
    point: DVec2,
    /// The tangent of a quarter of the angle to the next corner, anticlockwise, as in DXF.
    bulge: f64,
}

impl Profile {
    /// Reads its drawing, if it has one.
    pub(crate) fn load(&mut self, drawings: Drawings<'_>) -> Result<(), Fault> {
        if let Some(path) = &self.dxf {
            self.drawn =
                drawings(path.get_ref()).map_err(|error| Fault::at(path, error.to_string()))?;
            self.drawn
                .sort_by(|a, b| area_within(b).total_cmp(&area_within(a)));
        }
        Ok(())
    }
}

/// The outline that a profile has with these values. Its first ring is the outer one.
pub(crate) fn outline(spanned: &Spanned<Profile>, values: &Values) -> Result<Outline, Fault> {
    let profile = spanned.get_ref();
    let mut rings = profile.drawn.clone();
    if !profile.points.is_empty() {
        let half = corners(&profile.points, values)?;
        rings.push(ring(&if profile.mirror {
            mirrored(&half)
        } else {
            half
        }));
    }
    for radius in &profile.circles {
        match evaluate(radius, values)? {
            metres if metres >= MILLIMETRE => rings.extend(Outline::disk([metres]).rings),
            metres => {
                return Err(Fault::at(
                    radius,
                    format!("a circle cannot have the radius {metres}"),
                ));
            }
        }
    }
    for hole in &profile.holes {
        rings.push(ring(&corners(hole, values)?));
    }
    let outline = Outline::area(rings);
    if outline.rings.is_empty() || outline.rings.iter().map(Vec::len).sum::<usize>() > MAX_POINTS {
        return Err(Fault::at(
            spanned,
            format!("a profile needs points, circles or a dxf, with at most {MAX_POINTS} points"),
        ));
    }
    if !is_sound(&outline) {
        return Err(Fault::at(
            spanned,
            "this profile has no area, crosses itself, or has a hole outside it",
        ));
    }
    Ok(outline)
}

fn corners(points: &[Point], values: &Values) -> Result<Vec<Corner>, Fault> {
    let mut corners = Vec::new();
    for point in points {
        let ([left, up] | [left, up, _]) = &point.get_ref()[..] else {
            return Err(Fault::at(
                point,
                "a point is [left, up], or [left, up, bulge] at the start of an arc",
            ));
        };
        corners.push(Corner {
            point: DVec2::new(evaluate(left, values)?, evaluate(up, values)?),
            bulge: or_zero(point.get_ref().get(2), values)?,
        });
    }
    Ok(corners)
}

/// The half and then its mirror image, which runs the other way.
fn mirrored(half: &[Corner]) -> Vec<Corner> {
    let mut whole = half.to_vec();
    for (index, corner) in half.iter().enumerate().rev() {
        let bulge = half[..index].last().map_or(0.0, |before| before.bulge);
        whole.push(Corner {
            point: corner.point.with_x(-corner.point.x),
            bulge,
        });
    }
    whole
}

fn ring(corners: &[Corner]) -> Vec<Edge> {
    let mut edges = Vec::new();
    for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let chord = to.point - from.point;
        if chord.length() > MICROMETRE {
            let through = from.point + chord / 2.0 - chord.perp() * from.bulge / 2.0;
            edges.push(Edge {
                start: from.point.extend(0.0),
                through: (from.bulge != 0.0).then_some(through.extend(0.0)),
                end: to.point.extend(0.0),
            });
        }
    }
    edges
}

fn is_sound(outline: &Outline) -> bool {
    let mut rings = outline.rings.iter().map(|ring| {
        Edge::flatten(ring, MILLIMETRE)
            .iter()
            .map(|point| (point.x, point.y))
            .collect::<geo::LineString>()
    });
    let is_valid = rings
        .next()
        .is_some_and(|outer| geo::Polygon::new(outer, rings.collect()).is_valid());
    is_valid && area(outline) > MILLIMETRE * MILLIMETRE
}

/// The exact area, less that of the holes.
pub(crate) fn area(outline: &Outline) -> f64 {
    let holes: f64 = outline
        .rings
        .iter()
        .skip(1)
        .map(|hole| area_within(hole))
        .sum();
    outline
        .rings
        .first()
        .map_or(0.0, |outer| area_within(outer) - holes)
}

fn area_within(ring: &[Edge]) -> f64 {
    let mut doubled = 0.0;
    for edge in ring {
        doubled += edge.start.truncate().perp_dot(edge.end.truncate());
        let arc = edge.in_plan();
        if edge.through.is_some() && arc.start_radius.is_normal() {
            let angle = arc.length / arc.start_radius;
            doubled += arc.start_radius.powi(2) * (angle - angle.sin());
        }
    }
    doubled.abs() / 2.0
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn a_mirrored_half_with_an_arc_is_a_horseshoe() {
        let corner = |x, y, bulge| Corner {
            point: DVec2::new(x, y),
            bulge,
        };
        let half = [
            corner(4.0, 0.0, 0.0),
            corner(4.0, 3.0, (PI / 8.0).tan()),
            corner(0.0, 7.0, 0.0),
        ];
        let whole = Outline::area(vec![ring(&mirrored(&half))]);
        assert!((area(&whole) - (24.0 + 8.0 * PI)).abs() < 1e-9);
        assert!((area(&Outline::disk([5.0, 4.0])) - 9.0 * PI).abs() < 1e-9);
    }
}
