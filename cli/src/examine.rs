//! The commands that measure and judge: locate, check and diff.

use std::io::Read;
use std::path::Path;

use chainage::analysis::Finding;
use chainage::model::{Element, Severity, Station};
use chainage::{
    Comparison, Destination, Document, Input, Options, Registry, Report, Result, TargetCrs,
};

use crate::arguments::{
    Check, Diff, LayerOutput, Locate, is_standard, read_to_examine, refuse_input, with_origin,
};
use crate::console::{self, Console};
use crate::hints;

pub(crate) fn locate(arguments: &Locate, registry: &Registry, console: &Console) -> Result<()> {
    let mut report = Report::new();
    let document = arguments
        .reading
        .read(&arguments.file, registry, &mut report)?;
    let alignments = chainage::select(&document, arguments.alignment.as_deref())
        .map_err(|error| error.in_file(arguments.file.display()))?;
    let mut options = Options::default();
    options.write.units = arguments.units;
    options.read.table = arguments.reading.options()?.read.table;

    let result = read_bytes(&arguments.points).and_then(|bytes| {
        let points = Input::new(&bytes).at(&arguments.points);
        let unit = document.output_unit(arguments.units);
        arguments.table.deliver(
            "Points",
            unit,
            &[&arguments.file, &arguments.points],
            |output| {
                chainage::write_locations(
                    registry,
                    &document,
                    &alignments,
                    &points,
                    &options,
                    output,
                    &mut report,
                )
            },
        )
    });
    console.report(&report);
    result.map_err(|error| error.in_file(arguments.points.display()))
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    if !is_standard(path) {
        return Ok(std::fs::read(path)?);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Returns whether there is no fault.
pub(crate) fn check(arguments: &Check, registry: &Registry) -> Result<bool> {
    let mut found = Report::new();
    let gauge = arguments
        .clearance
        .as_ref()
        .map(chainage::load_gauge)
        .transpose()?;
    let options = arguments.reading.options()?.for_checking(gauge.is_some());
    let document = match &arguments.file[..] {
        [only] => read_to_examine(only, options, registry, &mut found)?,
        several => registry.read_merged(several, &options, &mut found)?,
    };
    let mut report = Report::new();
    for entry in hints::entries_with_flags(found.entries()) {
        report.add(entry);
    }

    let mut findings = chainage::check(&document, &report);
    let tracks = if gauge.is_some() {
        chainage::select(&document, arguments.alignment.as_deref())?
    } else {
        Vec::new()
    };
    let clearance = chainage::Clearance::of(&document, gauge.as_ref(), &tracks)?;
    let mut layer = clearance.layer;
    let mut context = clearance.zones;
    for finding in &findings {
        let marker = finding.marker(&document);
        if marker.bodies.is_empty() {
            context.push(marker);
        } else {
            layer.elements.push(marker);
        }
    }
    findings.extend(clearance.findings);
    let inputs: Vec<&Path> = arguments
        .file
        .iter()
        .chain(&arguments.clearance)
        .map(AsRef::as_ref)
        .collect();
    write_layer(
        layer,
        (&document, context),
        &arguments.layer,
        &inputs,
        registry,
    )?;

    let unit = document.output_unit(None);
    for finding in &mut findings {
        finding.station = finding.station.map(|station| unit.express(station));
    }
    let faults = findings
        .iter()
        .filter(|finding| finding.severity > Severity::Note)
        .count();
    if arguments.json {
        console::print_json(&serde_json::json!({"findings": findings}))?;
    } else {
        for finding in &findings {
            console::print(line_of(finding))?;
        }
        console::print(format_args!("Faults found: {faults}"))?;
    }
    Ok(faults == 0)
}

fn line_of(finding: &Finding) -> String {
    let mut line = format!("{} [{}] ", finding.severity, finding.code);
    if let Some(subject) = &finding.subject {
        line += &format!("{subject}: ");
    }
    if let Some(station) = finding.station {
        line += &format!("{}: ", Station(station));
    }
    line += &finding.message;
    match finding.size {
        Some(size) if size < 1.0 => format!("{line} ({:.1} mm)", size * 1e3),
        Some(size) => format!("{line} ({size:.3} m)"),
        None => line,
    }
}

/// Returns whether the files agree.
pub(crate) fn diff(arguments: &Diff, registry: &Registry, console: &Console) -> Result<bool> {
    let mut options = Options::default();
    options.write.tolerance = Some(arguments.tolerance);
    options.write.validate()?;
    options.write.tolerance = None;
    options.read.native = chainage::NativeMode::Drop;
    let read = |path: &Path, options: &Options| {
        let mut report = Report::new();
        let mut document = with_origin(path, |origin| registry.read(origin, options, &mut report))?;
        // What is lost in reading is not compared. The files' other faults are for `check` to name.
        let mut losses = report.entries().to_vec();
        losses.retain(|entry| entry.severity == Severity::Loss);
        for line in crate::digest::lines(&losses) {
            console.say(format_args!("{}: {line}", path.display()));
        }
        document.georeference.crs = document
            .georeference
            .crs
            .take()
            .or(arguments.source_crs.clone());
        Result::Ok(document)
    };
    let first = read(&arguments.first, &options)?;
    let mut report = Report::new();
    options.read.working_crs.clone_from(&first.georeference.crs);
    let second = read(&arguments.second, &options)?;
    if arguments.layer.output.is_some() {
        let changes = chainage::changes(&first, &second, arguments.tolerance)?;
        write_layer(
            changes,
            (&first, Vec::new()),
            &arguments.layer,
            &[&arguments.first, &arguments.second],
            registry,
        )?;
    }
    let difference = chainage::compare(&first, &second, arguments.tolerance, &mut report)?
        .with_stations_in(first.output_unit(None));
    console.report(&report);
    if arguments.json {
        console::print_json(&difference)?
    } else {
        console::print(Comparison(&difference))?
    }
    Ok(difference.is_none())
}

/// A format that is for looking at gets the `model` too, and the `context`.
fn write_layer(
    mut layer: Document,
    (model, context): (&Document, Vec<Element>),
    arguments: &LayerOutput,
    inputs: &[&Path],
    registry: &Registry,
) -> Result<()> {
    let Some(output) = &arguments.output else {
        return Ok(());
    };
    refuse_input(output, inputs)?;
    let mut options = Options::default();
    options.to.clone_from(&arguments.to);
    options.overwrite = arguments.overwrite;
    if layer.georeference.crs.is_none() {
        options.write.target_crs = TargetCrs::Native;
    }
    let format = match &arguments.to {
        Some(name) => registry.named(name)?,
        None => registry.for_output(output)?,
    };
    if format.shows_context() {
        let mut whole = model.clone();
        if whole.georeference != layer.georeference {
            chainage::onto_map(&mut whole)?;
        }
        whole.elements.extend(context);
        whole.append(layer);
        layer = whole;
    }
    // The layer only points at what was found, so what its format loses of that is no news.
    registry.write(
        &layer,
        Destination::Path(output),
        &options,
        &mut Report::new(),
    )
}
