//! Bounded curves as straights and arcs. Ellipses and splines become short straights.

use std::f64::consts::{PI, TAU};

use chainage_core::Result;
use chainage_model::{DVec3, Edge, arc_steps};

use super::spline::Spline;
use super::{Context, frame};
use crate::entity::Entity;

/// Composite curves may hold one another to this depth.
const MAX_DEPTH: u32 = 8;
/// One curve may have this many edges.
const MAX_EDGES: usize = 2_000_000;

/// An angle or a share of an edge that is smaller than this is the noise of arithmetic.
const NOISE: f64 = 1e-9;
/// A trim within this share of an edge from a vertex is at that vertex.
const AT_VERTEX: f64 = 1e-6;

/// One end of an `IfcTrimmedCurve`.
#[derive(Clone, Copy)]
enum Trim {
    Point(DVec3),
    Parameter(f64),
}

impl<'a> Context<'a> {
    /// The edges of `curve` in metres. Points with two coordinates get a height of zero.
    pub(super) fn edges(&self, curve: Entity<'a>) -> Result<Vec<Edge>> {
        let mut edges = Vec::new();
        self.add_edges(curve, 0, &mut edges)?;
        Ok(edges)
    }

    /// Whether the curve's points have three coordinates.
    pub(super) fn has_heights(&self, curve: Entity<'a>) -> bool {
        let mut part = Some(curve);
        for _ in 0..4 * MAX_DEPTH {
            let Some(here) = part else { break };
            if let Some(first) = here.get("CoordList").items().next() {
                return first.items().count() > 2;
            }
            if here.is("IfcCartesianPoint") {
                return here.get("Coordinates").items().count() > 2;
            }
            let ways = [
                "Points",
                "ControlPointsList",
                "Segments",
                "ParentCurve",
                "BasisCurve",
                "Position",
                "Location",
                "Pnt",
            ];
            part = ways.iter().find_map(|way| here.list(way).next()?.ok());
        }
        false
    }

    fn add_edges(&self, curve: Entity<'a>, depth: u32, edges: &mut Vec<Edge>) -> Result<()> {
        let before = edges.len();
        if depth > MAX_DEPTH || before > MAX_EDGES {
            return Err(curve.error("the curve is nested too deeply or has too many parts"));
        }
        match curve.name() {
            "IfcPolyline" => {
                let points: Vec<DVec3> = curve
                    .list("Points")
                    .map(|point| self.point(point?))
                    .collect::<Result<_>>()?;
                edges.extend(Edge::polyline(&points));
            }
            "IfcIndexedPolyCurve" => self.add_indexed(curve, edges)?,
            "IfcCircle" | "IfcEllipse" => self.add_conic(curve, 0.0, TAU, edges)?,
            "IfcTrimmedCurve" => self.add_trimmed(curve, depth, edges)?,
            _ if curve.is("IfcBSplineCurve") => {
                edges.extend(Edge::polyline(
                    &Spline::curve(self, curve)?.flatten(self.tolerance),
                ));
            }
            _ if curve.is("IfcCurveSegment2D") => {
                let segment = self.legacy_plan_segment(curve)?;
                let [start, through, end] =
                    [0.0, 0.5, 1.0].map(|x| segment.pose_at(segment.length * x).point.extend(0.0));
                edges.push(Edge {
                    start,
                    through: Some(through),
                    end,
                });
            }
            _ if curve.is("IfcCompositeCurve") => {
                for segment in curve.list("Segments") {
                    let segment = segment?;
                    let first = edges.len();
                    self.add_edges(segment.entity("ParentCurve")?, depth + 1, edges)?;
                    if segment.get("SameSense").boolean() == Some(false) {
                        reverse(&mut edges[first..]);
                    }
                }
            }
            _ => return Err(curve.unsupported("a bounded curve")),
        }
        if edges.len() == before {
            Err(curve.error("the curve has no length"))
        } else {
            Ok(())
        }
    }

    fn add_indexed(&self, curve: Entity<'a>, edges: &mut Vec<Edge>) -> Result<()> {
        let points = self.point_list(curve.entity("Points")?)?;
        if curve.get("Segments").items().next().is_none() {
            edges.extend(Edge::polyline(&points));
        }
        for segment in curve.get("Segments").items() {
            let indices = frame::indices(curve, segment.untyped(), points.len())?;
            let chosen: Vec<DVec3> = indices
                .into_iter()
                .map(|index| points[index as usize])
                .collect();
            let is_arc = segment
                .typed()
                .is_some_and(|(name, _)| name.eq_ignore_ascii_case("IfcArcIndex"));
            match chosen[..] {
                [start, through, end] if is_arc => edges.push(Edge {
                    start,
                    through: Some(through),
                    end,
                }),
                _ => edges.extend(Edge::polyline(&chosen)),
            }
        }
        Ok(())
    }

    pub(super) fn semi_axes(&self, conic: Entity<'a>) -> Result<DVec3> {
        let [x, y] = if conic.is("IfcCircle") {
            ["Radius"; 2]
        } else {
            ["SemiAxis1", "SemiAxis2"]
        };
        Ok(DVec3::new(
            self.length(conic, x)?,
            self.length(conic, y)?,
            1.0,
        ))
    }

    fn add_conic(
        &self,
        conic: Entity<'a>,
        from: f64,
        sweep: f64,
        edges: &mut Vec<Edge>,
    ) -> Result<()> {
        let frame = self.frame_in(conic, "Position")?;
        let radii = self.semi_axes(conic)?;
        let round = radii.x == radii.y;
        // Quarters, so that a whole circle's extent is exact along its own axes.
        let parts = if round {
            (sweep.abs() / (PI / 2.0) - NOISE).ceil().max(1.0) as usize
        } else {
            arc_steps(radii.x.max(radii.y), sweep, self.tolerance)
        };
        let at = |part: f64| {
            let (sin, cos) = (from + sweep * part / parts as f64).sin_cos();
            frame.transform_point3(DVec3::new(cos, sin, 0.0) * radii)
        };
        let parts = (0..parts).map(|part| part as f64);
        edges.extend(parts.map(|part| Edge {
            start: at(part),
            through: round.then(|| at(part + 0.5)),
            end: at(part + 1.0),
        }));
        Ok(())
    }

    /// A point cannot be in the wrong unit, so it is preferred to a parameter.
    fn trim(&self, curve: Entity<'a>, attribute: &str) -> Result<Trim> {
        let choices = || curve.get(attribute).items();
        if let Some(point) = choices().find(|item| item.reference().is_some()) {
            return Ok(Trim::Point(self.point(curve.resolve(point, attribute)?)?));
        }
        match choices().find_map(|item| item.number()) {
            Some(parameter) => Ok(Trim::Parameter(parameter)),
            None => Err(curve.error(format!("{attribute} is missing"))),
        }
    }

    fn add_trimmed(&self, curve: Entity<'a>, depth: u32, edges: &mut Vec<Edge>) -> Result<()> {
        let basis = curve.entity("BasisCurve")?;
        let forwards = curve.get("SenseAgreement").boolean() != Some(false);
        let trims = [self.trim(curve, "Trim1")?, self.trim(curve, "Trim2")?];
        if basis.is("IfcLine") {
            edges.push(self.trimmed_line(basis, trims)?);
            return Ok(());
        }
        if basis.is("IfcConic") {
            let [from, to] = self.trim_angles(basis, trims)?;
            let sense = if forwards { 1.0 } else { -1.0 };
            let sweep = ((to - from) * sense).rem_euclid(TAU);
            let sweep = if sweep > NOISE { sweep } else { TAU };
            return self.add_conic(basis, from, sweep * sense, edges);
        }
        let mut whole = Vec::new();
        self.add_edges(basis, depth + 1, &mut whole)?;
        let [Trim::Point(start), Trim::Point(end)] = trims else {
            return Err(basis.unsupported("a curve that is trimmed by parameters"));
        };
        let line = Edge::flatten(&whole, self.tolerance);
        edges.extend(Edge::polyline(&between(&line, start, end, forwards)));
        Ok(())
    }

    fn trimmed_line(&self, line: Entity<'a>, trims: [Trim; 2]) -> Result<Edge> {
        let origin = self.point(line.entity("Pnt")?)?;
        let vector = line.entity("Dir")?;
        let direction = frame::direction(vector, "Orientation")?.unwrap_or(DVec3::X);
        let step = direction * self.length(vector, "Magnitude")?;
        let [start, end] = trims.map(|trim| match trim {
            Trim::Point(point) => point,
            Trim::Parameter(steps) => origin + step * steps,
        });
        Ok(Edge {
            start,
            through: None,
            end,
        })
    }

    fn trim_angles(&self, conic: Entity<'a>, trims: [Trim; 2]) -> Result<[f64; 2]> {
        let local = self.frame_in(conic, "Position")?.inverse();
        let radii = self.semi_axes(conic)?;
        Ok(trims.map(|trim| match trim {
            Trim::Point(point) => (local.transform_point3(point) / radii)
                .truncate()
                .to_angle(),
            Trim::Parameter(angle) => angle * self.units.angle,
        }))
    }
}

pub(super) fn reverse(edges: &mut [Edge]) {
    edges.reverse();
    for edge in edges.iter_mut() {
        *edge = edge.reversed();
    }
}

/// The part of a polyline from one point on it to another. On a closed one it may pass the seam.
pub(super) fn between(line: &[DVec3], start: DVec3, end: DVec3, forwards: bool) -> Vec<DVec3> {
    let mut line = line.to_vec();
    if !forwards {
        line.reverse();
    }
    let place = |point: DVec3| {
        let on = |(index, pair): (usize, &[DVec3])| {
            let step = pair[1] - pair[0];
            let share =
                ((point - pair[0]).dot(step) / step.length_squared().max(1e-300)).clamp(0.0, 1.0);
            (point.distance(pair[0] + step * share), index as f64 + share)
        };
        line.windows(2)
            .enumerate()
            .map(on)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0.0, |(_, place)| place)
    };
    let count = line.len().saturating_sub(1).max(1);
    let from = place(start);
    let to = place(end);
    let to = if to <= from + NOISE {
        to + count as f64
    } else {
        to
    };
    let inner = ((from + AT_VERTEX).ceil() as usize..(to - AT_VERTEX).ceil() as usize)
        .map(|index| line[index % count]);
    std::iter::once(start).chain(inner).chain([end]).collect()
}
