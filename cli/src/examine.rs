//! The commands that measure and judge: locate, check and diff.

use std::io::Read;
use std::path::Path;

use chainage::model::{Severity, Station};
use chainage::{Comparison, Error, Input, Options, Registry, Report, Result};

use crate::arguments::{Diff, Info, Locate, is_standard, with_origin};
use crate::console::{self, Console};

pub(crate) fn locate(arguments: &Locate, registry: &Registry, console: &Console) -> Result<()> {
    let (mut report, mut options, mut bytes) = (Report::new(), Options::default(), Vec::new());
    let document = arguments
        .reading
        .read(&arguments.file, registry, &mut report)?;
    let alignments = chainage::select(&document, arguments.alignment.as_deref())
        .map_err(|error| error.in_file(arguments.file.display()))?;
    options.write.units = arguments.units;
    let read = if is_standard(&arguments.points) {
        std::io::stdin().read_to_end(&mut bytes)
    } else {
        std::fs::File::open(&arguments.points).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    let points = Input::new(&bytes).at(&arguments.points);
    let result = read.map_err(Error::from).and_then(|_| {
        chainage::write_locations(
            registry,
            &document,
            &alignments,
            &points,
            &options,
            &mut std::io::stdout().lock(),
            &mut report,
        )
    });
    console.report(&report);
    result.map_err(|error| error.in_file(arguments.points.display()))
}

/// Returns whether there is no fault.
pub(crate) fn check(arguments: &Info, registry: &Registry) -> Result<bool> {
    let mut report = Report::new();
    let document = arguments
        .reading
        .read(&arguments.file, registry, &mut report)?;
    let (mut findings, unit) = (
        chainage::check(&document, &report),
        document.output_unit(None),
    );
    findings
        .iter_mut()
        .for_each(|finding| finding.station = finding.station.map(|station| unit.express(station)));
    let faults = findings
        .iter()
        .filter(|finding| finding.severity > Severity::Note)
        .count();
    if arguments.json {
        return console::print_json(&serde_json::json!({"findings": findings}))
            .map(|()| faults == 0);
    }
    for finding in &findings {
        let place = finding
            .subject
            .iter()
            .cloned()
            .chain(finding.station.map(|station| Station(station).to_string()))
            .map(|part| part + ": ")
            .collect::<String>();
        let size = finding.size.map_or(String::new(), |size| {
            if size < 1.0 {
                format!(" ({:.1} mm)", size * 1e3)
            } else {
                format!(" ({size:.3} m)")
            }
        });
        console::print(format_args!(
            "{} [{}] {place}{}{size}",
            finding.severity, finding.code, finding.message
        ))?;
    }
    console::print(format_args!("Faults found: {faults}")).map(|()| faults == 0)
}

/// Returns whether the files agree.
pub(crate) fn diff(arguments: &Diff, registry: &Registry, console: &Console) -> Result<bool> {
    let mut options = Options::default();
    options.write.tolerance = Some(arguments.tolerance);
    options.write.validate()?;
    options.write.tolerance = None;
    let read = |path: &Path, options: &Options| {
        let mut report = Report::new();
        let mut document = with_origin(path, |origin| registry.read(origin, options, &mut report))?;
        // What is lost in reading is not compared. The files' other faults are for `check` to name.
        for loss in report
            .entries()
            .iter()
            .filter(|entry| entry.severity == Severity::Loss)
        {
            console.say(format_args!("{}: {loss}", path.display()));
        }
        document.georeference.crs = document
            .georeference
            .crs
            .take()
            .or(arguments.source_crs.clone());
        Result::Ok(document)
    };
    let (first, mut report) = (read(&arguments.first, &options)?, Report::new());
    options.read.working_crs.clone_from(&first.georeference.crs);
    let difference = chainage::compare(
        &first,
        &read(&arguments.second, &options)?,
        arguments.tolerance,
        &mut report,
    )?
    .with_stations_in(first.output_unit(None));
    console.report(&report);
    if arguments.json {
        console::print_json(&difference)?
    } else {
        console::print(Comparison(&difference))?
    }
    Ok(difference.is_none())
}
