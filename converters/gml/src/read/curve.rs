//! GML's curve segments as straight and circular edges.

use std::f64::consts::TAU;

use chainage_core::xml::Element;
use chainage_core::{APPROXIMATED, Result};
use chainage_crs::Transformer;
use chainage_model::{Crs, DVec2, DVec3, Edge, Report};

use super::systems::System;
use super::units::{self, Unit};

/// Three points fix an arc badly as it nears a full circle, so a longer one is halved.
const MAX_SWEEP: f64 = 0.75 * TAU;

/// The edges of one segment, from the points that it lists.
pub(super) fn edges(
    segment: &Element,
    points: &[DVec3],
    system: Option<&System>,
    report: &mut Report,
) -> Result<Vec<Edge>> {
    let name = segment.name.to_ascii_lowercase();
    match *points {
        [centre] if name.ends_with("centerpoint") => around_centre(segment, centre, system),
        _ if name.ends_with("bulge") => bulged(segment, points, system),
        [start, through, end] if name == "circle" => Ok(circle(arc(start, through, end))),
        _ if name.contains("arc") && points.len() % 2 == 1 => {
            let threes = points.windows(3).step_by(2);
            Ok(threes
                .map(|three| arc(three[0], three[1], three[2]))
                .collect())
        }
        _ => {
            if ["arc", "spline", "bezier"]
                .iter()
                .any(|kind| name.contains(kind))
            {
                let message = "it is replaced by straights through its points";
                report.add(APPROXIMATED.entry(message).about(&segment.name));
            }
            Ok(Edge::polyline(points).collect())
        }
    }
}

fn arc(start: DVec3, through: DVec3, end: DVec3) -> Edge {
    Edge {
        start,
        through: Some(through),
        end,
    }
}

/// Its angles count from the first axis towards the second, so clockwise from north where the
/// northing comes first.
fn around_centre(segment: &Element, centre: DVec3, system: Option<&System>) -> Result<Vec<Edge>> {
    let stated = segment
        .child("radius")
        .ok_or_else(|| segment.error("it has no radius"))?;
    let radius = stated.parse(stated.content(), "radius")?;
    let angle = |name: &str| segment.child(name).map(units::angle).transpose();
    let (from, sweep) = match (angle("startAngle")?, angle("endAngle")?) {
        (Some(from), Some(to)) => (from, to - from),
        _ => (0.0, TAU),
    };

    let crs = system.and_then(|system| system.crs.as_ref());
    let steps = if sweep.abs() > MAX_SWEEP { 4 } else { 2 };
    let mut directions = Vec::new();
    for step in 0..=steps {
        let along = DVec2::from_angle(from + sweep * f64::from(step) / f64::from(steps));
        let is_north_first = system.is_some_and(|system| system.is_north_first);
        directions.push(if is_north_first {
            DVec2::new(along.y, along.x)
        } else {
            along
        });
    }

    let around = |radius: f64| {
        directions
            .iter()
            .map(|direction| centre + (*direction * radius).extend(0.0))
            .collect()
    };
    let points: Vec<DVec3> = match (units::of(stated)?, crs) {
        (Some(Unit::Metres(size)), Some(crs)) if crs.geographic => {
            on_the_ground(centre, &directions, radius * size, crs)?
        }
        (Some(Unit::Metres(size)), _) => {
            around(radius * size / crs.map_or(1.0, |crs| crs.unit.metres()))
        }
        (Some(Unit::Radians(size)), _) => {
            around((radius * size).to_degrees() / crs.map_or(1.0, |crs| crs.angle_unit))
        }
        (None, _) => around(radius),
    };
    Ok(points
        .windows(3)
        .step_by(2)
        .map(|three| arc(three[0], three[1], three[2]))
        .collect())
}

/// The points that lie so many `metres` from a centre in the geographic `crs`.
fn on_the_ground(
    centre: DVec3,
    directions: &[DVec2],
    metres: f64,
    crs: &Crs,
) -> Result<Vec<DVec3>> {
    let grid = chainage_crs::local_grid(crs, (centre * crs.angle_unit).with_z(0.0))?;
    let mut points: Vec<DVec3> = directions
        .iter()
        .map(|direction| (*direction * metres).extend(f64::NAN))
        .collect();
    Transformer::new(&grid, crs, DVec2::ZERO, &mut Report::new())?.transform(&mut points)?;
    Ok(points
        .into_iter()
        .map(|point| point.with_z(centre.z))
        .collect())
}

/// GML's bulge is the height of the arc over its chord, on the side that the normal's sign gives.
fn bulged(segment: &Element, points: &[DVec3], system: Option<&System>) -> Result<Vec<Edge>> {
    // The side is that of the file's own order of axes, which is a mirror image where the northing
    // comes first.
    let hand = if system.is_some_and(|system| system.is_north_first) {
        -1.0
    } else {
        1.0
    };
    let mut edges = Vec::new();
    let bulges = segment.all("bulge").zip(segment.all("normal"));
    for (chord, (bulge, normal)) in points.windows(2).zip(bulges) {
        let height = bulge.parse(bulge.content(), "bulge")?;
        let side = normal.numbers()?.last().map_or(1.0, |side| side.signum());
        let left = (chord[1] - chord[0]).truncate().perp().normalize_or_zero();
        let through = chord[0].midpoint(chord[1]) + (left * (height * side * hand)).extend(0.0);
        edges.push(arc(chord[0], through, chord[1]));
    }
    Ok(edges)
}

/// The arc, and the rest of its circle.
fn circle(first: Edge) -> Vec<Edge> {
    let plan = first.in_plan();
    let half_round = plan.start_radius.abs() * TAU / 2.0;
    let opposite = plan.pose_at(plan.length / 2.0 + half_round).point;
    vec![
        first,
        arc(first.end, opposite.extend(first.start.z), first.start),
    ]
}
