//! A plan as a `CoordGeom`.
use std::io;

use chainage_model::{
    DVec2, Distance, Law, Piece, Plan, PlanSegment, PlanShape, Pose, Report, Value, clothoid_chain,
};

use super::{APPROXIMATED, Attribute, Context, text};
use crate::{feature, spiral_type};

/// The lengths of a spiral's first tangent, as shares of its own, at which a PI fixes its direction
/// well.
const TANGENT_SHARES: std::ops::Range<f64> = 0.01..1e3;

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
            element(
                &Piece::new(part.clone(), [f64::NAN; 2]),
                Some(distance),
                context,
            )?;
            distance = distance + part.length;
        }
    }
    feature::write(&mut context.xml, details, &[])?;
    context.xml.close()
}

/// The `CoordGeom` of a plan feature's line, whose heights stand on the ends of its elements unless
/// it is `flat`.
pub(super) fn write_pieces(
    pieces: &[Piece],
    flat: bool,
    context: &mut Context<'_>,
    report: &mut Report,
) -> io::Result<()> {
    context.xml.open("CoordGeom", &[])?;
    for piece in pieces {
        let height = |along: f64| {
            if flat {
                f64::NAN
            } else {
                piece.point_at(along / piece.segment.length).z
            }
        };
        let mut along = 0.0;
        for part in one_handed(&piece.segment, context.tolerance, report) {
            let heights = [height(along), height(along + part.length)];
            along += part.length;
            element(&Piece::new(part, heights), None, context)?;
        }
    }
    context.xml.close()
}

/// A `Spiral` turns one way only. A clothoid is cut at its inflection, and clothoids stand in for
/// other laws.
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

fn element(piece: &Piece, distance: Option<Distance>, context: &mut Context<'_>) -> io::Result<()> {
    let segment = &piece.segment;
    let details = &segment.details;
    let start = segment.pose_at(0.0);
    let end = segment.end();
    let mut attributes = vec![
        ("name", details.name.clone()),
        ("desc", details.description.clone()),
        ("oID", details.id.clone()),
        ("state", feature::state(details)),
        (
            "staStart",
            distance.map(|distance| context.station(distance)),
        ),
        ("length", context.length(segment.length)),
    ];
    let (name, middle) = match segment.shape.law() {
        None if segment.shape == PlanShape::Line => {
            attributes.push(("dir", context.direction(start.direction)));
            ("Line", None)
        }
        None => {
            let radius = context.length(segment.start_radius.abs());
            attributes.extend([("crvType", text("arc")), ("radius", radius)]);
            attributes.extend(turning(segment, context));
            let centre = start.point + start.tangent().perp() * segment.start_radius;
            ("Curve", Some(("Center", centre)))
        }
        Some(law) => {
            attributes.extend(spiral_attributes(segment, law, context));
            attributes.extend(turning(segment, context));
            ("Spiral", Some(("PI", intersection(segment))))
        }
    };
    context.xml.open(name, &attributes)?;
    context.point("Start", start.point.extend(piece.heights[0]))?;
    if let Some((name, point)) = middle {
        context.point(name, point.extend(f64::NAN))?;
    }
    context.point("End", end.point.extend(piece.heights[1]))?;
    let own = own_values(segment.shape);
    feature::write(&mut context.xml, details, &own)?;
    context.xml.close()
}

/// The parameters of a shape that LandXML has no attribute for.
fn own_values(shape: PlanShape) -> Vec<(&'static str, Value)> {
    match shape {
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
    }
}

fn turning(segment: &PlanSegment, context: &Context<'_>) -> [Attribute<'static>; 3] {
    let is_left = segment.curvatures().iter().sum::<f64>() >= 0.0;
    [
        ("rot", text(if is_left { "ccw" } else { "cw" })),
        (
            "dirStart",
            context.direction(segment.pose_at(0.0).direction),
        ),
        ("dirEnd", context.direction(segment.end().direction)),
    ]
}

fn spiral_attributes(
    segment: &PlanSegment,
    law: Law,
    context: &Context<'_>,
) -> [Attribute<'static>; 3] {
    let is_parabola = matches!(segment.shape, PlanShape::Parabola(_));
    [
        ("spiType", text(spiral_type::name(law, is_parabola))),
        ("radiusStart", context.length(segment.start_radius.abs())),
        ("radiusEnd", context.length(segment.end_radius.abs())),
    ]
}

/// Where the tangents at both ends meet. If they are parallel, or meet behind the start, a point on
/// the first stands in.
fn intersection(segment: &PlanSegment) -> DVec2 {
    let start = segment.pose_at(0.0);
    let end = segment.end();
    let mut tangent =
        (end.point - start.point).perp_dot(end.tangent()) / start.tangent().perp_dot(end.tangent());
    if !TANGENT_SHARES.contains(&(tangent / segment.length)) {
        tangent = segment.length / 2.0;
    }
    start.point + start.tangent() * tangent
}
