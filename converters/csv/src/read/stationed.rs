//! Profiles and cant from tables that go by station.

use chainage_core::{CONTRADICTION, Error, Result};
use chainage_model::{
    CantPoint, Chainage, LooseLayout, Property, RailHeights, Report, Rounding, StationedPvi,
};
use chainage_tables::{Kind, Role, Row, Table};

use super::rows::Attributes;

/// A stated gradient is rounded, and so may differ from that between its PVIs by this much.
const ROUNDED_GRADIENT: f64 = 1e-4;

/// A vertical curve's stated length may differ from what its radius gives by this share.
const ROUNDED_LENGTH: f64 = 0.01;

/// One layout for each alignment in the table.
pub(super) fn layouts(table: &Table, report: &mut Report) -> Result<Vec<LooseLayout>> {
    let attributes = Attributes::of(table);
    let mut layouts = Vec::new();
    for rows in table
        .rows
        .chunk_by(|a, b| table.text(a, Role::Alignment) == table.text(b, Role::Alignment))
    {
        let mut layout = LooseLayout::default();
        layout.alignment = table.text(&rows[0], Role::Alignment);
        if rows.len() < 2 {
            return Err(
                Error::invalid("a profile or a cant needs two stations").at(table.place(&rows[0]))
            );
        }
        for (number, row) in (1..).zip(rows) {
            attributes.check_width(row)?;
            let mut others: Vec<_> = attributes.others(row).collect();
            if table.kind == Kind::Pvis {
                layout.pvis.push(pvi(table, row)?);
                // No segment starts at the last PVI, to have its name.
                let name = layout
                    .pvis
                    .last_mut()
                    .and_then(|pvi| pvi.name.take_if(|_| number == rows.len()));
                others.extend(name.map(|name| ("name".to_owned(), name.into())));
            } else {
                layout.cant_points.push(cant_point(table, row)?);
                for (known, role) in layout
                    .gauge
                    .iter_mut()
                    .zip([Role::Gauge, Role::RailHeadDistance])
                {
                    *known = known.or(metres(table, row, role)?);
                }
            }
            let set = format!("Point {number}");
            layout.details.properties.extend(
                others
                    .into_iter()
                    .map(|(name, value)| Property::new(&set, &name, value)),
            );
        }
        if table.kind == Kind::Pvis {
            check_profile(table, rows, &layout.pvis, report)?;
        }
        layouts.push(layout);
    }
    Ok(layouts)
}

fn metres(table: &Table, row: &Row, role: Role) -> Result<Option<f64>> {
    Ok(table
        .length(row, role)?
        .map(|length| table.unit.to_metres(length)))
}

fn place(table: &Table, row: &Row) -> Result<Chainage> {
    table
        .chainage(row)?
        .ok_or_else(|| Error::invalid("the row has no station").at(table.place(row)))
}

/// Beside gradients, a column that is only called length is that of the stretch to the next PVI.
fn curve_length(table: &Table, row: &Row) -> Result<Option<f64>> {
    let role = if table.has(Role::CurveLength) || table.has(Role::Gradient) {
        Role::CurveLength
    } else {
        Role::Length
    };
    Ok(metres(table, row, role)?
        .map(f64::abs)
        .filter(|length| *length > 0.0))
}

/// A radius makes a circle, and a length alone a parabola.
fn pvi(table: &Table, row: &Row) -> Result<StationedPvi> {
    let height = metres(table, row, Role::Z)?.or(metres(table, row, Role::Height)?);
    let height =
        height.ok_or_else(|| Error::invalid("the PVI has no height").at(table.place(row)))?;
    let mut pvi = StationedPvi::new(place(table, row)?, height);
    pvi.name = table.text(row, Role::Pvi).or(table.text(row, Role::Name));
    pvi.rounding = match (
        metres(table, row, Role::Radius)?.filter(|radius| *radius != 0.0),
        curve_length(table, row)?,
    ) {
        (Some(radius), _) => Rounding::Circle(radius.abs()),
        (None, Some(length)) => Rounding::Parabola(length / 2.0, length / 2.0),
        (None, None) => Rounding::None,
    };
    Ok(pvi)
}

/// Compares the gradients and lengths that a table states with those that its PVIs give.
fn check_profile(
    table: &Table,
    rows: &[Row],
    pvis: &[StationedPvi],
    report: &mut Report,
) -> Result<()> {
    let station = |pvi: &StationedPvi| pvi.place.station.unwrap_or_default().0;
    let gradients: Vec<f64> = pvis
        .windows(2)
        .map(|pair| (pair[1].height - pair[0].height) / (station(&pair[1]) - station(&pair[0])))
        .collect();
    for (index, row) in rows.iter().enumerate() {
        let around = &gradients[index.saturating_sub(1)..gradients.len().min(index + 1)];
        if around.len() < 2 && pvis[index].rounding != Rounding::None {
            return Err(Error::invalid(
                "an end of the profile has a curve, and no gradient beyond it",
            )
            .at(table.place(row)));
        }
        if let Some(stated) = table.gradient(row, Role::Gradient)?
            && around
                .iter()
                .all(|gradient| (gradient - stated).abs() > ROUNDED_GRADIENT)
        {
            let message =
                format!("its gradient of {stated} is not that between its PVIs, which are used");
            report.add(CONTRADICTION.entry(message).about(table.place(row)));
        }
        if let (Rounding::Circle(radius), Some(stated), [before, after]) =
            (pvis[index].rounding, curve_length(table, row)?, around)
            && (stated / (radius * (after - before).abs()) - 1.0).abs() > ROUNDED_LENGTH
        {
            let message =
                "its curve's length is not what its radius and gradients give, which are used";
            report.add(CONTRADICTION.entry(message).about(table.place(row)));
        }
    }
    Ok(())
}

fn cant_point(table: &Table, row: &Row) -> Result<CantPoint> {
    let mut point = CantPoint::default();
    point.place = place(table, row)?;
    point.turns_left = table
        .side(row)?
        .filter(|side| *side != 0.0)
        .map(|side| side > 0.0);
    match (
        metres(table, row, Role::CantLeft)?,
        metres(table, row, Role::CantRight)?,
        metres(table, row, Role::Cant)?,
    ) {
        (None, None, Some(applied)) => point.applied = applied,
        (None, None, None) => {
            return Err(Error::invalid("the row has no cant").at(table.place(row)));
        }
        (left, right, _) => {
            point.rails = Some(RailHeights {
                left: left.unwrap_or(0.0),
                right: right.unwrap_or(0.0),
            })
        }
    }
    Ok(point)
}
