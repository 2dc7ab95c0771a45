use std::f64::consts::{FRAC_PI_2, TAU};
use std::io;

use chainage_core::number;
use chainage_model::{
    Distance, Law, Plan, PlanSegment, PlanShape, Pose, Report, Value, clothoid_chain,
};

use super::{APPROXIMATED, Context, text};
use crate::{feature, spiral_type};

pub(super) fn write(plan: &Plan, context: &mut Context<'_>, report: &mut Report) -> io::Result<()> {
    let details = &plan.details;
    let attributes = [
        ("name", details.name.clone()),
        ("desc", details.description.clone()),
        ("oID", details.id.clone()),
        ("state", feature::state(details)),
    ];
    context.xml.open("CoordGeom", &attributes)?;
    for (mut distance, segment) in plan.placed_segments() {
        for part in one_handed(segment, context.tolerance, report) {
            element(&part, distance, context)?;
            distance = distance + part.length;
        }
    }
    feature::write(&mut context.xml, details, &[])?;
    context.xml.close()
}

/// A `Spiral` turns one way only. A clothoid is cut at its inflection, and clothoids stand in for other laws.
fn one_handed(segment: &PlanSegment, tolerance: f64, report: &mut Report) -> Vec<PlanSegment> {
    let [first, last] = segment.curvatures();
    if first * last >= 0.0 {
        return vec![segment.clone()];
    }
    let mut parts = if segment.shape == PlanShape::Spiral(Law::Linear) {
        let inflection = segment.length * first / (first - last);
        let Pose {
            point, direction, ..
        } = segment.pose_at(inflection);
        vec![
            PlanSegment::new(
                segment.shape,
                segment.start,
                segment.direction,
                inflection,
                [segment.start_radius, 0.0],
            ),
            PlanSegment::new(
                segment.shape,
                point,
                direction,
                segment.length - inflection,
                [0.0, segment.end_radius],
            ),
        ]
    } else {
        let (chain, deviation) = clothoid_chain(
            &|along| segment.pose_at(along),
            0.0,
            segment.length,
            tolerance / 4.0,
        );
        let message = format!(
            "LandXML has no {} from a left to a right turn, so clothoids stand in for it",
            segment.shape.name()
        );
        report.add(APPROXIMATED.entry(message).size(deviation));
        chain
            .iter()
            .flat_map(|(_, piece)| one_handed(piece, tolerance, report))
            .collect()
    };
    parts[0].details = segment.details.clone();
    parts
}

/// The schema counts directions anticlockwise from north.
fn direction(direction: f64) -> Option<String> {
    Some(number::format((direction - FRAC_PI_2).rem_euclid(TAU)))
}

fn element(segment: &PlanSegment, distance: Distance, context: &mut Context<'_>) -> io::Result<()> {
    let (details, start, end) = (&segment.details, segment.pose_at(0.0), segment.end());
    let mut attributes = vec![
        ("name", details.name.clone()),
        ("desc", details.description.clone()),
        ("oID", details.id.clone()),
        ("state", feature::state(details)),
        ("staStart", Some(context.station(distance))),
        ("length", context.length(segment.length)),
    ];
    let left = segment.curvatures().iter().sum::<f64>() >= 0.0;
    let turning = [
        ("rot", text(if left { "ccw" } else { "cw" })),
        ("dirStart", direction(start.direction)),
        ("dirEnd", direction(end.direction)),
    ];
    let (name, middle) = match (segment.shape, segment.shape.law()) {
        (PlanShape::Line, _) => {
            attributes.push(("dir", direction(start.direction)));
            ("Line", None)
        }
        (_, None) => {
            attributes.extend([
                ("crvType", text("arc")),
                ("radius", context.length(segment.start_radius.abs())),
            ]);
            (
                "Curve",
                Some((
                    "Center",
                    start.point + start.tangent().perp() * segment.start_radius,
                )),
            )
        }
        (shape, Some(law)) => {
            attributes.extend([
                (
                    "spiType",
                    text(spiral_type::name(
                        law,
                        matches!(shape, PlanShape::Parabola(_)),
                    )),
                ),
                ("radiusStart", context.length(segment.start_radius.abs())),
                ("radiusEnd", context.length(segment.end_radius.abs())),
            ]);
            // Tangents that are parallel, or meet behind the start, give no PI. A point on the first stands in.
            let tangent = (end.point - start.point).perp_dot(end.tangent())
                / start.tangent().perp_dot(end.tangent());
            let tangent = if (0.01..1e3).contains(&(tangent / segment.length)) {
                tangent
            } else {
                segment.length / 2.0
            };
            (
                "Spiral",
                Some(("PI", start.point + start.tangent() * tangent)),
            )
        }
    };
    if middle.is_some() {
        attributes.extend(turning);
    }
    context.xml.open(name, &attributes)?;
    for (name, point) in [
        Some(("Start", start.point)),
        middle,
        Some(("End", end.point)),
    ]
    .into_iter()
    .flatten()
    {
        context.point(name, point)?;
    }
    let own: Vec<(&str, Value)> = match segment.shape {
        PlanShape::Parabola(parabola) => {
            vec![
                ("rampLength", parabola.ramp_length.into()),
                ("gain", parabola.gain.into()),
            ]
        }
        PlanShape::Viennese(roll) => {
            vec![
                ("gravityHeight", roll.gravity_height.into()),
                ("tiltChange", roll.tilt_change.into()),
            ]
        }
        _ => Vec::new(),
    };
    feature::write(&mut context.xml, details, &own)?;
    context.xml.close()
}
