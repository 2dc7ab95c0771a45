//! The sheet of intersection points. It follows from the plan, so reading only checks it.

use chainage_core::{NOT_CONVERTED, Result, number};
use chainage_features::Feature;
use chainage_model::{DVec2, LengthUnit, MILLIMETRE, PlanSegment, PlanShape, Report, Value};
use chainage_tables::{Grid, Table};

use super::sheets::{PLAN, Page};
use crate::segments::plan_segment;

pub(super) const NAME: &str = "Intersection points";

/// Tangents that meet at a smaller sine have no point of intersection that is of use.
const PARALLEL: f64 = 1e-9;

/// Micrometres.
const PLACES: i32 = 6;

pub(super) fn page(segments: &[Feature], unit: LengthUnit) -> Page {
    let lengths = [
        "Easting",
        "Northing",
        "Radius",
        "Transition in",
        "Transition out",
        "Tangent in",
        "Tangent out",
    ];
    let mut headings = vec!["Alignment".to_owned(), "PI".to_owned()];
    headings.extend(lengths.map(|name| format!("{name} ({unit})")));
    headings.push("Deflection to the left (degrees)".to_owned());
    Page {
        name: NAME.to_owned(),
        headings,
        rows: rows(segments),
    }
}

fn rows(segments: &[Feature]) -> Vec<Vec<Value>> {
    let mut rows = Vec::new();
    for features in segments.chunk_by(|a, b| a.text("alignment_no") == b.text("alignment_no")) {
        let Some(plan) = features
            .iter()
            .map(plan_segment)
            .collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let mut add = |name: String, point: DVec2, rest: &[f64]| {
            let numbers = point.to_array().into_iter().chain(rest.iter().copied());
            let mut row = vec![features[0].text("alignment").into(), name.into()];
            row.extend(numbers.map(|each| Value::Real(number::round(each, PLACES))));
            rows.push(row);
        };
        add("Start".to_owned(), plan[0].start, &[]);
        // A curve goes on until its curvature is gone or changes its hand.
        let curves = plan.chunk_by(|a, b| a.end().curvature * b.pose_at(0.0).curvature > 0.0);
        for (number, (point, rest)) in (1..).zip(curves.filter_map(corner)) {
            add(format!("PI {number}"), point, &rest);
        }
        add("End".to_owned(), plan[plan.len() - 1].end().point, &[]);
    }
    rows
}

/// Where a curve's tangents meet, and the other numbers of its row. A compound curve has its least
/// radius.
fn corner(curve: &[PlanSegment]) -> Option<(DVec2, [f64; 6])> {
    let first = curve.first()?;
    let last = curve.last()?;
    let end = last.end();
    let before = DVec2::from_angle(first.direction);
    let sine = Some(before.perp_dot(end.tangent())).filter(|sine| sine.abs() > PARALLEL)?;
    let tangent_in = (end.point - first.start).perp_dot(end.tangent()) / sine;
    let point = first.start + before * tangent_in;
    let transition = |segment: &PlanSegment| {
        if segment.shape == PlanShape::Arc {
            0.0
        } else {
            segment.length
        }
    };
    let exit = if curve.len() > 1 {
        transition(last)
    } else {
        0.0
    };
    let sharpest = curve
        .iter()
        .map(PlanSegment::max_curvature)
        .fold(0.0, f64::max);
    let deflection: f64 = curve
        .iter()
        .map(|segment| segment.end().direction - segment.direction)
        .sum();
    Some((
        point,
        [
            sharpest.recip(),
            transition(first),
            exit,
            tangent_in,
            (end.point - point).dot(end.tangent()),
            deflection.to_degrees(),
        ],
    ))
}

/// Reports a sheet of intersection points that someone has changed, or whose plan they have.
pub(super) fn check(grid: &Grid, tables: &[Table], report: &mut Report) -> Result<()> {
    let mut segments = Vec::new();
    for table in tables.iter().filter(|table| table.name() == Some(PLAN)) {
        let mut table = table.clone();
        // Its numbers are compared as they stand.
        for column in &mut table.columns {
            column.unit = None;
        }
        table.settle_units(LengthUnit::METRE, &mut Report::new())?;
        segments.extend(crate::read::features(&table, &mut Report::new())?);
    }
    let expected = rows(&segments);
    let agree = |(ours, theirs): (&Value, &Value)| {
        ours.as_number()
            .zip(theirs.as_number())
            .is_none_or(|(a, b)| (a - b).abs() < MILLIMETRE)
    };
    let is_same = grid.rows.len() == expected.len() + 1
        && expected
            .iter()
            .zip(&grid.rows[1..])
            .all(|(ours, theirs)| ours.iter().zip(&theirs.cells).all(agree));
    if !is_same {
        let message =
            "it no longer agrees with the plan, which is used; choose that sheet to use it instead";
        report.add(
            NOT_CONVERTED
                .entry(message)
                .about(format!("sheet {NAME}"))
                .mended_by(&[chainage_model::Setting::Sheet]),
        );
    }
    Ok(())
}
