//! Station equations and referents.
use std::io;

use chainage_model::{
    Alignment, MICROMETRE, Referent, ReferentKind, StationEquation, Stationing, Value,
};

use super::{Context, text};
use crate::feature;

/// Writes the equations, the kilometre posts as equations that change nothing, and other referents
/// as features.
pub(super) fn write(alignment: &Alignment, context: &mut Context<'_>) -> io::Result<()> {
    let stationing = &alignment.stationing;
    // Only an equation can say that the chainage falls from the start.
    let equations = if stationing.start().increasing {
        stationing.equations()
    } else {
        stationing.sections()
    };
    for equation in equations {
        write_equation(equation, stationing, context)?;
    }

    for referent in alignment
        .referents
        .iter()
        .filter(|referent| !super::corridor::is_superelevation(referent))
    {
        if referent.kind == ReferentKind::KilometrePost && equations.is_empty() {
            let station = Some(context.station(referent.distance));
            let name = referent.details.name.clone();
            context.xml.open(
                "StaEquation",
                &[
                    ("staInternal", station.clone()),
                    ("staAhead", station),
                    ("desc", name),
                ],
            )?;
        } else {
            context.xml.open(
                "Feature",
                &[
                    ("code", text(feature::REFERENT)),
                    ("name", referent.details.name.clone()),
                ],
            )?;
        }
        feature::write(&mut context.xml, &referent.details, &own_values(referent))?;
        context.xml.close()?;
    }
    Ok(())
}

fn write_equation(
    equation: &StationEquation,
    stationing: &Stationing,
    context: &mut Context<'_>,
) -> io::Result<()> {
    let before = stationing.section_at(equation.distance + -MICROMETRE);
    let back = before.unscaled_station_at(equation.distance);
    let details = &equation.details;
    let attributes = [
        ("staInternal", Some(context.station(equation.distance))),
        ("staBack", Some(context.computed(back.0))),
        ("staAhead", context.length(equation.ahead.0)),
        (
            "staIncrement",
            text(if equation.increasing {
                "increasing"
            } else {
                "decreasing"
            }),
        ),
        ("desc", details.description.clone()),
    ];
    context.xml.open("StaEquation", &attributes)?;
    let own = [
        ("id", details.id.clone()),
        ("name", details.name.clone()),
        ("stationPrefix", equation.prefix.clone()),
        (
            "stationScale",
            (equation.scale != 1.0).then(|| equation.scale.to_string()),
        ),
    ];
    feature::write(
        &mut context.xml,
        details,
        &own.map(|(name, value)| (name, value.into())),
    )?;
    context.xml.close()
}

fn own_values(referent: &Referent) -> [(&'static str, Value); 7] {
    let unless_zero = |value: f64| Some(value).filter(|value| *value != 0.0).into();
    [
        ("referent", referent.kind.name().into()),
        ("id", referent.details.id.clone().into()),
        ("description", referent.details.description.clone().into()),
        ("distance", referent.distance.0.into()),
        ("offset", unless_zero(referent.offset)),
        ("rise", unless_zero(referent.rise)),
        (
            "postedStation",
            referent.posted_station.map(|station| station.0).into(),
        ),
    ]
}
