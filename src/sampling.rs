//! Tables of an alignment's state along its length.

use std::io::Write;

use chainage_analysis::GroundProfile;
use chainage_core::{number, text};
use chainage_model::{
    Alignment, Code, Distance, LengthUnit, MICROMETRE, Sample, Station, angle_between,
};

use crate::{Document, Error, ErrorKind, Report, Result};

const OFF_ALIGNMENT: Code = Code::warning("place-off-alignment");

/// A table may have this many rows for one alignment: every millimetre of 100 km.
const MAX_ROWS: f64 = 1e8;

const HEADINGS: [&str; 11] = [
    "alignment",
    "distance",
    "station",
    "x",
    "y",
    "z",
    "direction",
    "curvature",
    "gradient",
    "cant_left",
    "cant_right",
];

/// Steps are rounded to this many places, so that three of 0.1 are 0.3.
const STEP_DECIMALS: i32 = 10;

/// An error lists this many of the alignments that there are.
const MAX_LISTED: usize = 20;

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
        .take(MAX_LISTED)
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
///
/// ```
/// let (document, mut report) = chainage::read("samples/railway.xml", &Default::default())?;
/// let tracks = chainage::select(&document, Some("Track 1"))?;
/// let places = chainage::Places::Stations(vec![12_780.0]);
/// let unit = document.output_unit(None);
/// let mut table = Vec::new();
/// chainage::write_samples(&document, &tracks, &places, unit, &mut table, &mut report)?;
/// assert!(String::from_utf8_lossy(&table).contains("Track 1,380,12780,"));
/// # Ok::<(), chainage::Error>(())
/// ```
pub fn write_samples(
    document: &Document,
    alignments: &[&Alignment],
    places: &Places,
    unit: LengthUnit,
    output: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    match places {
        Places::Every(step) => check_step(alignments, *step, unit)?,
        Places::Distances(values) | Places::Stations(values) => {
            for value in values {
                check_place(alignments, places, *value, unit, report)?;
            }
        }
    }

    let mut table = csv::Writer::from_writer(output);
    let grounds = alignments
        .iter()
        .map(|alignment| GroundProfile::of(document, alignment))
        .collect::<std::result::Result<Vec<_>, _>>()?;
    let has_ground = grounds.iter().any(|ground| !ground.stretches.is_empty());
    table
        .write_record(HEADINGS.into_iter().chain(has_ground.then_some("ground")))
        .map_err(table_error)?;
    for (alignment, ground) in alignments.iter().zip(grounds) {
        for sample in samples(alignment, places, unit) {
            let mut on_map = sample.on_map(&document.georeference.conversion);
            if let Some(crs) = &document.georeference.crs {
                on_map.point = crs.in_other_order(on_map.point.extend(0.0)).truncate();
            }
            let mut cells = row(alignment.name(), on_map, unit);
            if has_ground {
                let on_ground = ground.height_at(sample.distance).map(|height| {
                    document
                        .georeference
                        .conversion
                        .apply(sample.point.extend(height))
                });
                cells.push(
                    on_ground.map_or(String::new(), |point| number::format(unit.express(point.z))),
                );
            }
            table.write_record(cells).map_err(table_error)?;
        }
    }
    Ok(table.flush()?)
}

fn samples<'a>(
    alignment: &'a Alignment,
    places: &'a Places,
    unit: LengthUnit,
) -> Box<dyn Iterator<Item = Sample> + 'a> {
    match places {
        Places::Every(step) => {
            let distances = (0_u64..)
                .map(move |count| unit.to_metres(number::round(count as f64 * step, STEP_DECIMALS)))
                .take_while(|distance| *distance < alignment.length() - MICROMETRE)
                .chain([alignment.length()]);
            Box::new(distances.filter_map(|distance| alignment.sample(Distance(distance))))
        }
        Places::Distances(values) | Places::Stations(values) => Box::new(
            values
                .iter()
                .flat_map(move |value| at(alignment, places, unit.to_metres(*value))),
        ),
    }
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
    for sample in samples.iter_mut() {
        sample.station = Station(metres);
    }
    samples
}

fn check_step(alignments: &[&Alignment], step: f64, unit: LengthUnit) -> Result<()> {
    let has_room = |each: &&Alignment| each.length() / unit.to_metres(step) <= MAX_ROWS;
    if step > 0.0 && step.is_finite() && alignments.iter().all(has_room) {
        return Ok(());
    }
    let error = Error::new(
        ErrorKind::Usage,
        format!("a step of {step:?} is not possible"),
    );
    Err(error.hint(format!(
        "give a positive length that makes at most {MAX_ROWS} rows"
    )))
}

/// Reports the alignments that lack one of the `places`, and fails if all of them do.
fn check_place(
    alignments: &[&Alignment],
    places: &Places,
    value: f64,
    unit: LengthUnit,
    report: &mut Report,
) -> Result<()> {
    let is_station = matches!(places, Places::Stations(_));
    let what = if is_station { "station" } else { "distance" };
    let mut missing = alignments.to_vec();
    missing.retain(|each| at(each, places, unit.to_metres(value)).is_empty());

    if let Some(first) = missing.first()
        && missing.len() == alignments.len()
    {
        let stationing = &first.stationing;
        let ends = if is_station {
            [
                stationing.station_at(Distance(0.0)).0,
                stationing.station_back(Distance(first.length())).0,
            ]
        } else {
            [0.0, first.length()]
        };
        let [from, to] = ends.map(|metres| unit.express(metres));
        let mut hint = format!(
            "the {what}s of {} run from {from:.3} to {to:.3} {unit}",
            first.name()
        );
        if is_station && !stationing.equations().is_empty() {
            hint += ", with equations between";
        }
        return Err(Error::unsupported(format!("{what} {value} is on no alignment")).hint(hint));
    }
    for each in missing {
        let message = format!("{what} {value} is not on this alignment, so it has no row");
        report.add(OFF_ALIGNMENT.entry(message).about(each.name()));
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
