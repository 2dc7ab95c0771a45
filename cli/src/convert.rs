//! Converting one file, several into one, or a batch.

use std::path::Path;

use chainage::model::Severity;
use chainage::{
    Batch, Destination, Error, ErrorKind, Options, Outcome, Registry, Report, Result, Status,
};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

use crate::arguments::{Convert, is_standard, with_origin};
use crate::console::{self, Console};

/// Returns whether all went well.
pub(crate) fn run(arguments: &Convert, registry: &Registry, console: &Console) -> Result<bool> {
    let (options, output) = (arguments.options()?, &arguments.output);
    check_report_path(arguments, options.overwrite || arguments.update)?;
    if let Some(jobs) = arguments.jobs {
        _ = rayon::ThreadPoolBuilder::new()
            .num_threads(jobs.into())
            .build_global();
    }
    _ = ctrlc::set_handler(|| chainage::discard_and_exit(130));
    let is_folder = options.to.is_some()
        && (output.is_dir()
            || output
                .as_os_str()
                .to_string_lossy()
                .ends_with(std::path::is_separator));
    if !arguments.merge && (arguments.input.len() > 1 || arguments.input[0].is_dir() || is_folder) {
        return batch(arguments, &options, registry, console);
    }
    let (mut report, mut stdout) = (Report::new(), std::io::stdout());
    let destination = if is_standard(output) {
        Destination::Stream(&mut stdout)
    } else {
        Destination::Path(output)
    };
    let result = match &arguments.input[..] {
        [only] => with_origin(only, |origin| {
            registry.convert(origin, destination, &options, &mut report)
        }),
        several => registry.merge(several, destination, &options, &mut report),
    };
    console.report(&report);
    save(
        arguments.report.as_deref(),
        &json!({"entries": report.entries(), "error": result.as_ref().err().map(ToString::to_string)}),
        options.overwrite || arguments.update,
    )?;
    result.map(|()| report.find("verify-differs").is_none())
}

/// The report is written last, when a refusal would cost the whole run's.
fn check_report_path(arguments: &Convert, overwrite: bool) -> Result<()> {
    let Some(report) = &arguments.report else {
        return Ok(());
    };
    let whole = |path: &Path| {
        path.canonicalize()
            .or_else(|_| std::path::absolute(path))
            .ok()
    };
    let error = if arguments
        .input
        .iter()
        .chain([&arguments.output])
        .any(|path| whole(path) == whole(report))
    {
        Error::new(ErrorKind::Usage, "--report names an input or the output")
            .hint("give it a file of its own")
    } else if report.is_file() && !overwrite {
        Error::new(ErrorKind::OutputExists, "the file exists")
            .hint("give --overwrite to replace it")
    } else {
        return Ok(());
    };
    Err(error.in_file(report.display()))
}

fn save(path: Option<&Path>, report: &serde_json::Value, overwrite: bool) -> Result<()> {
    path.map_or(Ok(()), |path| {
        chainage::write_file(path, console::json(report)?.as_bytes(), overwrite)
    })
}

fn batch(
    arguments: &Convert,
    options: &Options,
    registry: &Registry,
    console: &Console,
) -> Result<bool> {
    let mut batch = Batch::plan(registry, &arguments.input, &arguments.output, options)?;
    (batch.jobs, batch.update) = (
        arguments.jobs.map_or(batch.jobs, Into::into),
        arguments.update,
    );
    // The bar shows only on a terminal.
    let bar = if console.quiet {
        ProgressBar::hidden()
    } else {
        ProgressBar::new(batch.files.len() as u64)
    };
    bar.set_style(
        ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    let outcomes = batch.run(registry, options, &|_| bar.inc(1));
    bar.finish_and_clear();
    let count = |status| {
        outcomes
            .iter()
            .filter(|outcome| outcome.status == status)
            .count()
    };
    for outcome in outcomes
        .iter()
        .filter(|outcome| outcome.status == Status::Warned)
    {
        console.say(format_args!(
            "warned  {}: {}",
            outcome.input,
            codes(outcome)
        ));
    }
    outcomes
        .iter()
        .filter_map(|outcome| outcome.error.as_ref())
        .for_each(|error| console.error(error));
    let totals = [
        ("converted", count(Status::Converted)),
        ("warned", count(Status::Warned)),
        ("failed", count(Status::Failed)),
        ("up_to_date", count(Status::UpToDate)),
        ("passed_over", batch.passed_over.len()),
    ];
    totals.iter().for_each(|(name, count)| {
        console.say(format_args!("{:12}{count:7}", name.replace('_', " ")))
    });
    let passed_over: Vec<_> = batch
        .passed_over
        .iter()
        .map(|path| path.to_string_lossy())
        .collect();
    let summary: serde_json::Map<_, _> = totals
        .iter()
        .map(|(name, count)| ((*name).to_owned(), json!(count)))
        .collect();
    save(
        arguments.report.as_deref(),
        &json!({"summary": summary, "files": outcomes, "passed_over": passed_over}),
        options.overwrite || batch.update,
    )?;
    Ok(count(Status::Failed) == 0
        && outcomes
            .iter()
            .flat_map(|outcome| &outcome.entries)
            .all(|entry| entry.code != "verify-differs"))
}

/// The codes of a file's warnings and losses.
fn codes(outcome: &Outcome) -> String {
    let codes: std::collections::BTreeSet<&str> = outcome
        .entries
        .iter()
        .filter(|entry| entry.severity > Severity::Note)
        .map(|entry| entry.code)
        .collect();
    Vec::from_iter(codes).join(", ")
}
