//! The commands that read a file and print something about it.

use chainage::mappings::BuiltIn;
use chainage::{Error, ErrorKind, Places, Registry, Report, Result, Summary};

use crate::arguments::{Info, Sample, read_to_examine};
use crate::console::{self, Console};

pub(crate) fn info(arguments: &Info, registry: &Registry, console: &Console) -> Result<()> {
    let mut report = Report::new();
    let mut options = arguments.reading.options()?;
    options.allows_loose_layouts = true;
    let summary = Summary::of(&read_to_examine(
        &arguments.file,
        options,
        registry,
        &mut report,
    )?);
    console.report(&report);
    if arguments.json {
        console::print_json(&summary)
    } else {
        console::print(summary)
    }
}

pub(crate) fn sample(arguments: &Sample, registry: &Registry, console: &Console) -> Result<()> {
    let mut report = Report::new();
    let document = arguments
        .reading
        .read(&arguments.file, registry, &mut report)?;
    let places = match &arguments.places {
        given if !given.at.is_empty() => Places::Distances(given.at.clone()),
        given if !given.station.is_empty() => {
            Places::Stations(given.station.iter().map(|station| station.0).collect())
        }
        given => Places::Every(given.every.unwrap_or_default()),
    };
    let result =
        chainage::select(&document, arguments.alignment.as_deref()).and_then(|alignments| {
            let unit = document.output_unit(arguments.units);
            arguments
                .table
                .deliver("Samples", unit, &[&arguments.file], |output| {
                    chainage::write_samples(
                        &document,
                        &alignments,
                        &places,
                        unit,
                        output,
                        &mut report,
                    )
                })
        });
    console.report(&report);
    result.map_err(|error| error.in_file(arguments.file.display()))
}

pub(crate) fn formats(registry: &Registry) -> Result<()> {
    for format in registry.formats() {
        let extensions: Vec<String> = format
            .extensions()
            .iter()
            .map(|extension| format!(".{extension}"))
            .collect();
        console::print(format_args!(
            "{:10}{:18}{}",
            format.name(),
            extensions.join(" "),
            format.description()
        ))?;
    }
    Ok(())
}

pub(crate) fn mappings(name: Option<&str>) -> Result<()> {
    let Some(name) = name else {
        for table in BuiltIn::ALL {
            console::print(format_args!(
                "{:12}{}",
                table.name(),
                table.mapping().description()
            ))?;
        }
        return Ok(());
    };
    let Some(table) = BuiltIn::named(name) else {
        let error = Error::new(ErrorKind::Usage, format!("there is no table \"{name}\""));
        return Err(error.hint("`chainage mappings` lists them"));
    };
    console::print(table.text())
}

pub(crate) fn templates(name: Option<&str>) -> Result<()> {
    use chainage::templates::{BUILT_IN, EXAMPLE_GAUGE};
    const GAUGE: &str = "example-clearance";
    match name {
        Some(GAUGE) => console::print(EXAMPLE_GAUGE.trim_end()),
        Some(name) => {
            let advice = chainage::mappings::advice(
                name,
                BUILT_IN.iter().map(|(name, _)| *name).chain([GAUGE]),
            );
            let unknown = || {
                chainage::Error::new(
                    chainage::ErrorKind::Usage,
                    format!("there is no built-in template \"{name}\"{advice}"),
                )
            };
            console::print(
                chainage::templates::built_in(name)
                    .ok_or_else(unknown)?
                    .trim_end(),
            )
        }
        None => {
            for (name, _) in BUILT_IN {
                console::print(format_args!(
                    "{name:19}{}",
                    chainage::load_template(name)?.description()
                ))?;
            }
            console::print(format_args!(
                "{GAUGE:19}An outline for check --clearance, which is no national gauge"
            ))
        }
    }
}
