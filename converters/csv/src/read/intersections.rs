//! A plan from a table of intersection points.

use chainage_core::{Error, Result};
use chainage_features::Feature;
use chainage_model::{Code, DVec2, IntersectionPoint, PlanSegment, PlanShape, Report};
use chainage_tables::{Role, Row, Table};

use super::rows::Attributes;

const FROM_INTERSECTIONS: Code = Code::warning("plan-from-intersections");

/// The rows of a segment table, for each alignment in the table.
pub(super) fn segments(table: &Table, report: &mut Report) -> Result<Vec<Feature>> {
    let mut features = Vec::new();
    for rows in table
        .rows
        .chunk_by(|a, b| table.text(a, Role::Alignment) == table.text(b, Role::Alignment))
    {
        features.extend(plan(table, rows)?);
    }
    report.add(FROM_INTERSECTIONS.entry("the plan is computed from its points of intersection"));
    Ok(features)
}

/// The corner in metres. The tangents show its hand, so a sign or a side says nothing more.
fn corner(table: &Table, row: &Row) -> Result<IntersectionPoint> {
    let metres = |role| {
        Ok::<_, Error>(
            table
                .sided_length(row, role)?
                .map(|(length, _)| table.unit.to_metres(length)),
        )
    };
    let (Some(x), Some(y)) = (metres(Role::X)?, metres(Role::Y)?) else {
        return Err(
            Error::invalid("the intersection point lacks a coordinate").at(table.place(row))
        );
    };
    let mut corner = IntersectionPoint::default();
    corner.point = DVec2::new(x, y);
    corner.radius = metres(Role::Radius)?.unwrap_or(0.0).abs();
    let by_parameter = metres(Role::Parameter)?
        .filter(|_| corner.radius > 0.0)
        .map(|a| a * a / corner.radius);
    let both = metres(Role::Transition)?.or(by_parameter);
    corner.transitions = [metres(Role::TransitionIn)?, metres(Role::TransitionOut)?]
        .map(|own| own.or(both).unwrap_or(0.0).abs());
    Ok(corner)
}

fn plan(table: &Table, rows: &[Row]) -> Result<Vec<Feature>> {
    let attributes = Attributes::of(table);
    let mut corners = Vec::new();
    for row in rows {
        attributes.check_width(row)?;
        corners.push(corner(table, row)?);
    }
    let legs = IntersectionPoint::legs(&corners).map_err(|(index, cause)| {
        let error = Error::invalid(cause.to_string()).at(table.place(&rows[index]));
        let is_end = index == 0 || index == corners.len() - 1;
        if is_end && corners[index].radius != 0.0 {
            return error.hint("add rows for the start and the end");
        }
        error
    })?;

    let mut features: Vec<Feature> = Vec::new();
    for (leg, row) in legs.iter().zip(&rows[1..]) {
        let arc = leg
            .iter()
            .position(|segment| segment.shape == PlanShape::Arc)
            .map(|arc| features.len() + arc);
        for segment in leg {
            features.push(feature(segment, table, &rows[0]));
        }
        if let Some(holder) = arc.or(features.len().checked_sub(1)) {
            add_details(
                &mut features[holder],
                if arc.is_some() { "PI" } else { "End" },
                row,
                table,
                &attributes,
            );
        }
    }
    if let Some(first) = features.first_mut() {
        add_details(first, "Start", &rows[0], table, &attributes);
        first.set("station", table.number(&rows[0], Role::Station)?);
    }
    Ok(features)
}

fn feature(segment: &PlanSegment, table: &Table, row: &Row) -> Feature {
    let mut feature = Feature::default();
    feature.set("alignment", table.text(row, Role::Alignment));
    feature.set("type", segment.shape.name());
    feature.set("direction", segment.direction);
    let lengths = [
        ("start_x", segment.start.x),
        ("start_y", segment.start.y),
        ("length", segment.length),
        ("start_radius", segment.start_radius),
        ("end_radius", segment.end_radius),
    ];
    for (name, metres) in lengths.into_iter().filter(|(_, metres)| metres.is_finite()) {
        feature.set(name, table.unit.express(metres));
    }
    feature
}

/// Keeps the name and the other cells of an intersection point, as a `set` of a segment's
/// properties.
fn add_details(
    segment: &mut Feature,
    set: &str,
    row: &Row,
    table: &Table,
    attributes: &Attributes<'_>,
) {
    let described = [Role::Pi, Role::Name, Role::Station]
        .into_iter()
        .filter_map(|role| attributes.property(row, table.column(role)?));
    for (name, value) in described.chain(attributes.others(row)) {
        segment.set(format!("{set}.{name}"), value);
    }
}
