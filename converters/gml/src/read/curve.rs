//! GML's curve segments as straight and circular edges.

use std::f64::consts::TAU;

use chainage_core::xml::Element;
use chainage_core::{APPROXIMATED, Result};
use chainage_model::{DVec2, DVec3, Edge, Report};

/// Three points fix an arc badly as it nears a full circle, so a longer one is halved.
const MAX_SWEEP: f64 = 0.75 * TAU;

/// The edges of one segment, from the points that it lists.
pub(super) fn edges(segment: &Element, points: &[DVec3], report: &mut Report) -> Result<Vec<Edge>> {
    let name = segment.name.to_ascii_lowercase();
    match *points {
        [centre] if name.ends_with("centerpoint") => around_centre(segment, centre),
        _ if name.ends_with("bulge") => bulged(segment, points),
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

fn around_centre(segment: &Element, centre: DVec3) -> Result<Vec<Edge>> {
    let number = |name: &str| {
        segment
            .child(name)
            .map(|child| child.parse(child.content(), name))
            .transpose()
    };
    let radius = number("radius")?.ok_or_else(|| segment.error("it has no radius"))?;
    let in_radians = segment
        .child("startAngle")
        .and_then(|angle| angle.attribute("uom"))
        .is_some_and(|unit| unit.contains("rad") && !unit.contains("grad"));
    let radians = |angle: f64| {
        if in_radians {
            angle
        } else {
            angle.to_radians()
        }
    };
    let (from, sweep) = match (number("startAngle")?, number("endAngle")?) {
        (Some(from), Some(to)) => (radians(from), radians(to) - radians(from)),
        _ => (0.0, TAU),
    };
    let at = |share: f64| centre + (DVec2::from_angle(from + sweep * share) * radius).extend(0.0);
    if sweep.abs() > MAX_SWEEP {
        return Ok(vec![
            arc(at(0.0), at(0.25), at(0.5)),
            arc(at(0.5), at(0.75), at(1.0)),
        ]);
    }
    Ok(vec![arc(at(0.0), at(0.5), at(1.0))])
}

/// GML's bulge is the height of the arc over its chord, on the side that the normal's sign gives.
fn bulged(segment: &Element, points: &[DVec3]) -> Result<Vec<Edge>> {
    let mut edges = Vec::new();
    let bulges = segment.all("bulge").zip(segment.all("normal"));
    for (chord, (bulge, normal)) in points.windows(2).zip(bulges) {
        let height = bulge.parse(bulge.content(), "bulge")?;
        let side = normal.numbers()?.last().map_or(1.0, |side| side.signum());
        let left = (chord[1] - chord[0]).truncate().perp().normalize_or_zero();
        let through = chord[0].midpoint(chord[1]) + (left * (height * side)).extend(0.0);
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
