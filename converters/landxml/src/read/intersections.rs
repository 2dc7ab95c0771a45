//! Plans that give only points of intersection, with the curves that round them.

use std::f64::consts::FRAC_PI_2;

use chainage_core::Result;
use chainage_core::xml::Element;
use chainage_model::{
    Code, DVec2, Details, MICROMETRE, MILLIMETRE, PlanSegment, PlanShape, Report, angle_between,
    fit_into_corner,
};

use super::{Context, spiral};

/// Two spirals that are meant to touch may overlap by this many metres, from rounded lengths.
const SPIRAL_OVERLAP: f64 = 0.01;

const FROM_INTERSECTIONS: Code = Code::warning("plan-from-intersections");
const CURVES_OVERLAP: Code = Code::warning("plan-overlap");

/// Lays out `AlignPIs`: straights between the PIs, and at each its spirals and arcs.
pub(super) fn from_align_pis(
    list: &Element,
    context: &Context,
    report: &mut Report,
) -> Result<Vec<PlanSegment>> {
    let mut corners = Vec::new();
    for corner in list.all("AlignPI") {
        let point = context
            .child_point(corner, "PI")?
            .ok_or_else(|| corner.error("AlignPI has no PI"))?;
        corners.push((corner, point.truncate()));
    }
    let [(_, first), .., (_, last)] = corners[..] else {
        return Ok(Vec::new());
    };
    let mut segments = Vec::new();
    let mut reached = first;
    for window in corners.windows(3) {
        let (corner, point) = window[1];
        let before = (point - window[0].1).normalize();
        let after = (window[2].1 - point).normalize();
        let mut curves = rounding(
            corner,
            angle_between(before.to_angle(), after.to_angle()),
            context,
            report,
        )?;
        fit_into_corner(&mut curves, point, before, after);
        let start = curves.first().map_or(point, |first| first.start);
        segments.extend(straight(reached, start, before, corner, report));
        reached = curves.last().map_or(point, |last| last.end().point);
        segments.extend(curves);
    }
    let (corner, point) = corners[corners.len() - 2];
    segments.extend(straight(
        reached,
        last,
        (last - point).normalize(),
        corner,
        report,
    ));
    report.add(
        FROM_INTERSECTIONS
            .entry("the plan is computed from its points of intersection")
            .at(list.place()),
    );
    Ok(segments)
}

fn straight(
    from: DVec2,
    to: DVec2,
    along: DVec2,
    element: &Element,
    report: &mut Report,
) -> Option<PlanSegment> {
    let length = (to - from).dot(along);
    if length < -MILLIMETRE {
        report.add(
            CURVES_OVERLAP
                .entry("two curves need more room than their tangent has")
                .at(element.place())
                .size(length),
        );
    }
    (length > MICROMETRE).then(|| PlanSegment::line(from, to))
}

/// The spirals and arcs of one PI. The last arc takes what is left
/// of `turn`.
fn rounding(
    corner: &Element,
    turn: f64,
    context: &Context,
    report: &mut Report,
) -> Result<Vec<PlanSegment>> {
    let holders = ["InSpiral", "Curve1", "ConnSpiral", "Curve2", "OutSpiral"];
    let parts: Vec<&Element> = holders
        .iter()
        .filter_map(|name| corner.child(name)?.children.first())
        .collect();
    let free = parts.iter().rposition(|part| part.is("Curve"));
    let mut curves = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let radius = |name| {
            context
                .length(part, name)
                .map(|radius| radius.unwrap_or(0.0).abs() * turn.signum())
        };
        let length = if free == Some(index) {
            0.0
        } else {
            context.units.length.to_metres(part.required("length")?)
        };
        let (shape, radii) = if part.is("Curve") {
            (PlanShape::Arc, [radius("radius")?; 2])
        } else {
            (
                spiral::shape(part, length, &Details::default(), report).0,
                [radius("radiusStart")?, radius("radiusEnd")?],
            )
        };
        let curve = PlanSegment::new(shape, DVec2::ZERO, 0.0, length, radii);
        curve
            .validate()
            .map_err(|error| part.error(error.to_string()))?;
        curves.push(curve);
    }
    let left = turn
        - curves
            .iter()
            .map(|curve| curve.end().direction)
            .sum::<f64>();
    if let Some(arc) = free
        .map(|index| &mut curves[index])
        .filter(|arc| arc.shape == PlanShape::Arc)
    {
        arc.length = left * arc.start_radius;
        if arc.length < -SPIRAL_OVERLAP {
            return Err(corner.error("the spirals turn further than the tangents do"));
        }
    }
    curves.retain(|curve| curve.length > 0.0);

    Ok(curves)
}

/// An arc that is given by its PI, its directions and its station.
struct Bend<'a> {
    element: &'a Element,
    intersection: DVec2,
    /// Positive in a left turn.
    radius: f64,
    directions: [f64; 2],
    station: Option<f64>,
}

impl<'a> Bend<'a> {
    fn read(element: &'a Element, context: &Context) -> Result<Option<Self>> {
        let has_only_pi = element.is("Curve") && context.child_point(element, "Start")?.is_none();
        let intersection = match context.child_point(element, "PI")? {
            Some(point) if has_only_pi => point.truncate(),
            _ => return Ok(None),
        };
        let size = context
            .units
            .length
            .to_metres(element.required("radius")?)
            .abs();
        let is_right_turn = element.keyword("rot").as_deref() == Some("cw");
        let directions = [element.required("dirStart")?, element.required("dirEnd")?];
        Ok(Some(Self {
            element,
            intersection,
            radius: if is_right_turn { -size } else { size },
            directions: directions.map(|dir| context.units.direction(dir)),
            station: context.length(element, "staStart")?,
        }))
    }
}

/// Lays out a `CoordGeom` of arcs that have only a PI, with the straights implied. Any other gives
/// `None`.
///
/// Here `dir` is all there is. Its sense comes from `rot`, and its zero from the line between two
/// PIs.
pub(super) fn from_curve_pis(
    elements: &[&Element],
    start_station: f64,
    length: Option<f64>,
    context: &Context,
    report: &mut Report,
) -> Result<Option<Vec<PlanSegment>>> {
    let mut bends = Vec::new();
    for element in elements {
        let Some(bend) = Bend::read(element, context)? else {
            return Ok(None);
        };
        bends.push(bend);
    }
    let Some(first) = bends.first() else {
        return Ok(None);
    };
    let sense = (angle_between(first.directions[0], first.directions[1]) * first.radius).signum();
    let zero = bends.get(1).map_or(FRAC_PI_2, |second| {
        let measured =
            (second.intersection - first.intersection).to_angle() - sense * first.directions[1];
        (measured / FRAC_PI_2).round() * FRAC_PI_2
    });

    let mut segments = lay_out(&bends, |dir| zero + sense * dir, start_station, report);
    let rest = length.unwrap_or(0.0) - segments.iter().map(|segment| segment.length).sum::<f64>();
    if rest > MILLIMETRE
        && let Some(end) = segments.last().map(PlanSegment::end)
    {
        segments.push(PlanSegment::new(
            PlanShape::Line,
            end.point,
            end.direction,
            rest,
            [0.0; 2],
        ));
    }
    let message = format!(
        "the curves have only a PI, so the plan rests on their directions, read as {}wise{}",
        if sense > 0.0 { "anticlock" } else { "clock" },
        if bends.len() == 1 { " from north" } else { "" }
    );
    report.add(FROM_INTERSECTIONS.entry(message).at(first.element.place()));
    Ok(Some(segments))
}

/// Each bend's arc and the straight before it. `direction_of` turns a stated direction into ours.
fn lay_out(
    bends: &[Bend<'_>],
    direction_of: impl Fn(f64) -> f64,
    start_station: f64,
    report: &mut Report,
) -> Vec<PlanSegment> {
    let mut segments: Vec<PlanSegment> = Vec::new();
    for bend in bends {
        let [before, after] = bend.directions.map(&direction_of);
        let turn = angle_between(before, after).abs();
        let along = DVec2::from_angle(before);
        let start = bend.intersection - along * bend.radius.abs() * (turn / 2.0).tan();
        let lead = bend
            .station
            .map_or(0.0, |station| (station - start_station).max(0.0));
        let reached = segments
            .last()
            .map_or(start - along * lead, |last| last.end().point);
        segments.extend(straight(reached, start, along, bend.element, report));
        segments.push(PlanSegment::new(
            PlanShape::Arc,
            start,
            before,
            turn * bend.radius.abs(),
            [bend.radius; 2],
        ));
    }
    segments
}
