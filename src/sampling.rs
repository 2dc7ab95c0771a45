//! Tables of an alignment's state along its length.

use std::io::Write;

use chainage_core::{number, text};
use chainage_model::{Alignment, Code, Distance, LengthUnit, Sample, Station, angle_between};

use crate::{Document, Error, ErrorKind, Report, Result};

const OFF_ALIGNMENT: Code = Code::warning("place-off-alignment");

/// A table may have this many rows for one alignment: every millimetre of 100 km.
const MAX_ROWS: f64 = 1e8;

/// Where to sample. The numbers are in the unit of the table.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Places {
    /// From the start in steps of this length, and at the end.
    Every(f64),
    /// At these distances from the start.
    Distances(Vec<f64>),
    /// Wherever the chainage has these values. After an equation, one may name two places or none.
    Stations(Vec<f64>),
}

/// The alignments that have this name or id, or all of them. It is an error if there is none.
pub fn select<'a>(document: &'a Document, name: Option<&str>) -> Result<Vec<&'a Alignment>> {
    let is_meant = |each: &&Alignment| {
        name.is_none_or(|name| each.name() == name || each.details.id.as_deref() == Some(name))
    };
    let found: Vec<&Alignment> = document.alignments.iter().filter(is_meant).collect();
    let names: Vec<&str> = document
        .alignments
        .iter()
        .take(20)
        .map(Alignment::name)
        .collect();
    match name {
        _ if !found.is_empty() => Ok(found),
        Some(name) if !names.is_empty() => Err(Error::unsupported(format!(
            "there is no alignment \"{name}\""
        ))
        .hint(format!("there are: {}", names.join(", ")))),
        _ => Err(Error::unsupported("there is no alignment in the file")),
    }
}

/// Writes CSV at full precision, in map coordinates, with lengths in `unit`.
///
/// A place that none of the alignments has is an error, and nothing is written.
pub fn write_samples(
    document: &Document,
    alignments: &[&Alignment],
    places: &Places,
    unit: LengthUnit,
    output: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    check(alignments, places, unit, report)?;
    let mut table = csv::Writer::from_writer(output);
    let mut write = |row: &[String]| table.write_record(row).map_err(table_error);
    let header =
        "alignment,distance,station,x,y,z,direction,curvature,gradient,cant_left,cant_right";
    write(&header.split(',').map(str::to_owned).collect::<Vec<_>>())?;
    for alignment in alignments {
        let samples: Box<dyn Iterator<Item = Sample>> = match places {
            Places::Every(step) => {
                let steps = (0_u64..)
                    .map(move |count| unit.to_metres(number::round(count as f64 * step, 10)));
                let inner = steps.take_while(|distance| *distance < alignment.length() - 1e-6);
                Box::new(
                    inner
                        .chain([alignment.length()])
                        .filter_map(|distance| alignment.sample(Distance(distance))),
                )
            }
            Places::Distances(values) | Places::Stations(values) => Box::new(
                values
                    .iter()
                    .flat_map(|value| at(alignment, places, unit.to_metres(*value))),
            ),
        };
        for sample in samples {
            write(&row(
                alignment.name(),
                sample.on_map(&document.georeference.conversion),
                unit,
            ))?;
        }
    }
    Ok(table.flush()?)
}

pub(crate) fn table_error(error: csv::Error) -> Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error.into(),
        other => Error::invalid(format!("{other:?}")),
    }
}

fn at(alignment: &Alignment, places: &Places, metres: f64) -> Vec<Sample> {
    if !matches!(places, Places::Stations(_)) {
        return alignment.sample(Distance(metres)).into_iter().collect();
    }
    let mut samples: Vec<Sample> = alignment
        .distances_at(Station(metres))
        .into_iter()
        .filter_map(|at| alignment.sample(at))
        .collect();
    // On an equation the sample has the station ahead, which may not be the one that was asked for.
    samples
        .iter_mut()
        .for_each(|sample| sample.station = Station(metres));
    samples
}

fn check(
    alignments: &[&Alignment],
    places: &Places,
    unit: LengthUnit,
    report: &mut Report,
) -> Result<()> {
    let (what, values) = match places {
        Places::Every(step)
            if *step > 0.0
                && step.is_finite()
                && alignments
                    .iter()
                    .all(|each| each.length() / unit.to_metres(*step) <= MAX_ROWS) =>
        {
            return Ok(());
        }
        Places::Every(step) => {
            let hint = format!("give a positive length that makes at most {MAX_ROWS} rows");
            return Err(Error::new(
                ErrorKind::Usage,
                format!("a step of {step:?} is not possible"),
            )
            .hint(hint));
        }
        Places::Distances(values) => ("distance", values),
        Places::Stations(values) => ("station", values),
    };
    for value in values {
        let missing: Vec<_> = alignments
            .iter()
            .filter(|each| at(each, places, unit.to_metres(*value)).is_empty())
            .collect();
        if let Some(first) = missing
            .first()
            .filter(|_| missing.len() == alignments.len())
        {
            let (start, end) = (Distance(0.0), Distance(first.length()));
            let stations = [
                first.stationing.station_at(start).0,
                first.stationing.station_back(end).0,
            ];
            let [from, to] = if what == "station" {
                stations
            } else {
                [start.0, end.0]
            }
            .map(|metres| unit.express(metres));
            let hint = format!(
                "the {what}s of {} run from {from:.3} to {to:.3} {unit}",
                first.name()
            );
            let hint = hint
                + if what == "station" && !first.stationing.equations().is_empty() {
                    ", with equations between"
                } else {
                    ""
                };
            return Err(
                Error::unsupported(format!("{what} {value} is on no alignment")).hint(hint),
            );
        }
        for each in missing {
            report.add(
                OFF_ALIGNMENT
                    .entry(format!(
                        "{what} {value} is not on this alignment, so it has no row"
                    ))
                    .about(each.name()),
            );
        }
    }
    Ok(())
}

fn row(name: &str, sample: Sample, unit: LengthUnit) -> Vec<String> {
    let length = |metres: f64| Some(unit.express(metres));
    let values = [
        length(sample.distance.0),
        length(sample.station.0),
        length(sample.point.x),
        length(sample.point.y),
        sample.level.and_then(|level| length(level.height)),
        Some(angle_between(0.0, sample.direction)),
        Some(sample.curvature * unit.metres()),
        sample.level.map(|level| level.gradient),
        sample.cant.and_then(|rails| length(rails.left)),
        sample.cant.and_then(|rails| length(rails.right)),
    ];
    [text::cell(name).into_owned()]
        .into_iter()
        .chain(values.map(|value| value.map(number::format).unwrap_or_default()))
        .collect()
}
