//! The parameters of bounded curves, by which sweeps are trimmed and places are named.

use std::f64::consts::TAU;

use chainage_core::Result;
use chainage_model::{Code, DVec3, Edge};

use crate::entity::Entity;
use crate::read::Context;
use crate::read::frame::direction;
use crate::read::spline::Spline;

const WHOLE_ASSUMED: Code = Code::warning("sweep-range-assumed");

/// Composite curves may hold one another to this depth.
const MAX_DEPTH: u32 = 8;

/// A stated end is one of the curve's own measures if it is within this share of it.
const ROUNDED: f64 = 1e-3;

/// Lengths along a curve are measured on a polyline that is this many times finer than the meshes.
const MEASURING_FINENESS: f64 = 256.0;

/// A vertex of a curve's polyline, with the curve's parameter there.
#[derive(Clone, Copy)]
struct Mark {
    parameter: f64,
    point: DVec3,
}

/// Adds the vertices at equal steps of a parameter that rises by `range` along them.
fn add_marks(marks: &mut Vec<Mark>, vertices: &[DVec3], range: f64) {
    let start = marks.last().map_or(0.0, |last| last.parameter);
    let steps = vertices.len().saturating_sub(1).max(1) as f64;
    marks.extend(vertices.iter().enumerate().map(|(step, &point)| Mark {
        parameter: start + range * step as f64 / steps,
        point,
    }));
}

/// The polyline between two parameters.
fn between(marks: &[Mark], from: f64, to: f64) -> Vec<DVec3> {
    let mut part = Vec::new();
    for pair in marks.windows(2) {
        let range = pair[1].parameter - pair[0].parameter;
        if range > 0.0 && pair[1].parameter > from && pair[0].parameter < to {
            part.extend([from, to].map(|end| {
                pair[0].point.lerp(
                    pair[1].point,
                    ((end - pair[0].parameter) / range).clamp(0.0, 1.0),
                )
            }));
        }
    }
    part
}

pub(super) fn length_of(line: &[DVec3]) -> f64 {
    line.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// The angle through which an arc turns, in whatever plane it lies.
fn turn(edge: &Edge) -> Option<f64> {
    edge.through
        .map(|through| 2.0 * (through - edge.start).angle_between(edge.end - through))
}

impl<'a> Context<'a> {
    /// The curve's polyline with its parameters. `angle_unit` is the radians in one unit of an
    /// arc's.
    fn marks(&self, curve: Entity<'a>, angle_unit: f64, depth: u32) -> Result<Vec<Mark>> {
        let mut marks = Vec::new();
        if curve.is("IfcBSplineCurve") {
            let vertices = Spline::curve(self, curve)?.vertices(self.tolerance);
            return Ok(vertices
                .into_iter()
                .map(|(parameter, point)| Mark { parameter, point })
                .collect());
        }
        if curve.is("IfcCompositeCurve") && depth < MAX_DEPTH {
            for segment in curve.list("Segments") {
                let segment = segment?;
                let mut part = self.marks(segment.entity("ParentCurve")?, angle_unit, depth + 1)?;
                if segment.get("SameSense").boolean() == Some(false) {
                    part.reverse();
                }
                let start = marks.last().map_or(0.0, |last: &Mark| last.parameter);
                let first = part.first().map_or(0.0, |first| first.parameter);
                marks.extend(part.into_iter().map(|mark| Mark {
                    parameter: start + (mark.parameter - first).abs(),
                    ..mark
                }));
            }
            return Ok(marks);
        }

        let basis = curve.optional("BasisCurve")?.unwrap_or(curve);
        for edge in self.edges(curve)? {
            let range = match turn(&edge) {
                Some(angle) => angle / angle_unit,
                None if basis.is("IfcLine") => {
                    edge.start.distance(edge.end)
                        / self.length(basis.entity("Dir")?, "Magnitude")?
                }
                None if basis.is("IfcEllipse") => self.turn_on_ellipse(basis, &edge)? / angle_unit,
                None => 1.0,
            };
            add_marks(&mut marks, &Edge::flatten(&[edge], self.tolerance), range);
        }
        Ok(marks)
    }

    fn turn_on_ellipse(&self, ellipse: Entity<'a>, chord: &Edge) -> Result<f64> {
        let into_frame = self.frame_in(ellipse, "Position")?.inverse();
        let radii = self.semi_axes(ellipse)?;
        let [from, to] =
            [chord.start, chord.end].map(|point| into_frame.transform_point3(point) / radii);
        Ok(from.angle_between(to))
    }

    /// The length in plan from a curve's start to a parameter.
    pub(in crate::read) fn distance_at_parameter(
        &self,
        curve: Entity<'a>,
        parameter: f64,
    ) -> Result<f64> {
        let marks = self
            .for_scale(MEASURING_FINENESS)
            .marks(curve, self.units.angle, 0)?;
        let in_plan: Vec<DVec3> = between(&marks, f64::MIN, parameter)
            .into_iter()
            .map(|point| point.with_z(0.0))
            .collect();
        Ok(length_of(&in_plan))
    }

    /// The part of a plain curve that a sweep runs along.
    pub(super) fn swept_part(&self, solid: Entity<'a>, curve: Entity<'a>) -> Result<Vec<DVec3>> {
        let ends = ["StartParam", "EndParam"].map(|name| solid.get(name));
        let is_length = ends.iter().any(|end| {
            end.typed()
                .is_some_and(|(name, _)| name.to_ascii_uppercase().ends_with("LENGTHMEASURE"))
        });
        let [from, to] = ends.map(|end| {
            end.number().map(|number| {
                if is_length {
                    self.units.length.to_metres(number)
                } else {
                    number
                }
            })
        });
        if let (true, Some(from), Some(to)) = (curve.is("IfcLine"), from, to) {
            let vector = curve.entity("Dir")?;
            let step = direction(vector, "Orientation")?.unwrap_or(DVec3::X)
                * if is_length {
                    1.0
                } else {
                    self.length(vector, "Magnitude")?
                };
            let origin = self.point(curve.entity("Pnt")?)?;
            return Ok(vec![origin + step * from, origin + step * to]);
        }
        if from.is_none() && to.is_none() {
            return self.polyline(curve);
        }

        let mut marks = self.marks(curve, self.units.angle, 0)?;
        if is_length {
            for index in 1..marks.len() {
                marks[index].parameter = marks[index - 1].parameter
                    + marks[index - 1].point.distance(marks[index].point);
            }
        }
        let [mut from, mut to] = [from.unwrap_or(f64::MIN), to.unwrap_or(f64::MAX)];
        let end = marks.last().map_or(0.0, |last| last.parameter);
        if curve.is("IfcConic") && from > f64::MIN && to < f64::MAX {
            // A conic goes round, so a part may pass its start.
            let range = if to > from {
                (to - from).min(end)
            } else {
                (to - from).rem_euclid(end)
            };
            from = from.rem_euclid(end);
            to = from + range;
            marks.extend(marks.clone().into_iter().map(|mark| Mark {
                parameter: mark.parameter + end,
                ..mark
            }));
        } else if !is_length
            && from <= 0.0
            && to < end * (1.0 - ROUNDED)
            && self.means_the_whole(curve, &marks, to)?
        {
            let message = format!(
                "its parameters end at {to}, which is a measure of its whole directrix and not the standard's {end:.4}, so it runs along all of it"
            );
            self.note(solid, WHOLE_ASSUMED.entry(message));
            to = end;
        }
        Ok(between(&marks, from.min(to), from.max(to)))
    }

    /// Whether a sweep's end is how some producers name the end of a curve of several parts: as 1,
    /// as its length, or with its arcs in the other unit.
    fn means_the_whole(&self, curve: Entity<'a>, marks: &[Mark], end: f64) -> Result<bool> {
        if curve.is("IfcTrimmedCurve") || curve.is("IfcBSplineCurve") {
            return Ok(false);
        }
        let points: Vec<DVec3> = marks.iter().map(|mark| mark.point).collect();
        let in_radians = self
            .marks(curve, 1.0, 0)?
            .last()
            .map_or(0.0, |last| last.parameter);
        let measures = [
            1.0,
            self.units.length.express(length_of(&points)),
            in_radians,
        ];
        Ok(measures
            .into_iter()
            .any(|measure| (end / measure - 1.0).abs() < ROUNDED))
    }
}

/// The polyline with each corner rounded by an arc of `radius`, or of less where its edges are too
/// short for that.
pub(super) fn filleted(line: &[DVec3], radius: f64) -> Vec<Edge> {
    let mut corners = line.to_vec();
    corners.dedup();
    let mut rounded = Vec::new();
    let mut reached = corners.first().copied().unwrap_or_default();
    for (index, three) in corners.windows(3).enumerate() {
        let back = (three[0] - three[1]).normalize();
        let ahead = (three[2] - three[1]).normalize();
        let half_turn = (TAU / 2.0 - back.angle_between(ahead)) / 2.0;
        // An edge between two corners is shared by both of their arcs.
        let room_ahead =
            three[1].distance(three[2]) / if index + 3 == corners.len() { 1.0 } else { 2.0 };
        let room_back = three[1].distance(reached);
        let tangent = (radius * half_turn.tan()).min(room_back).min(room_ahead);
        let through =
            three[1] + (back + ahead).normalize_or_zero() * tangent * (half_turn / 2.0).tan();
        let arc = Edge {
            start: three[1] + back * tangent,
            through: Some(through),
            end: three[1] + ahead * tangent,
        };
        rounded.extend(Edge::polyline(&[reached, arc.start]));
        rounded.push(arc);
        reached = arc.end;
    }
    rounded.extend(corners.last().map(|&end| Edge {
        start: reached,
        through: None,
        end,
    }));
    rounded
}
