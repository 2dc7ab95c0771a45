//! Converting one file, several into one, or a batch.

use std::collections::BTreeSet;
use std::path::Path;

use chainage::model::{Entry, Setting, Severity};
use chainage::{
    Batch, Destination, Error, ErrorKind, Options, Outcome, Registry, Report, Result, Status,
};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

use crate::arguments::{Convert, is_standard, with_origin};
use crate::console::{self, Console};
use crate::hints;

/// What shells expect of a program that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// Returns whether all went well.
pub(crate) fn run(
    arguments: &Convert,
    options: Options,
    registry: &Registry,
    console: &Console,
) -> Result<bool> {
    check_report_path(arguments, &options)?;
    if let Some(jobs) = arguments.jobs {
        _ = rayon::ThreadPoolBuilder::new()
            .num_threads(jobs.into())
            .build_global();
    }
    _ = ctrlc::set_handler(|| chainage::discard_and_exit(INTERRUPTED));
    if is_batch(arguments, &options, registry) {
        return batch(arguments, &options, registry, console);
    }

    let mut report = Report::new();
    let mut stdout = std::io::stdout();
    let destination = if is_standard(&arguments.output) {
        Destination::Stream(&mut stdout)
    } else {
        Destination::Path(&arguments.output)
    };
    let result =
        crate::progress::shown(&options.progress, console, || match &arguments.input[..] {
            [only] => with_origin(only, |origin| {
                registry.convert(origin, destination, &options, &mut report)
            }),
            several => registry.merge(several, destination, &options, &mut report),
        });

    console.report(&report);
    let entries = hints::entries_with_flags(report.entries());
    let error = result.as_ref().err().map(hints::error_text);
    save_report(
        arguments,
        &options,
        &json!({"entries": entries, "error": error}),
    )?;
    result?;
    Ok(!differs(&entries))
}

fn is_batch(arguments: &Convert, options: &Options, registry: &Registry) -> bool {
    let output = &arguments.output;
    let names_folder =
        output.is_dir() || output.to_string_lossy().ends_with(std::path::is_separator);
    let first = &arguments.input[0];
    let names_file = !names_folder && (is_standard(output) || registry.for_output(output).is_ok());
    let is_one_input = !first.is_dir() || (names_file && registry.folder_format(first).is_some());
    let has_many_inputs = arguments.input.len() > 1 || !is_one_input;
    !arguments.merge && (has_many_inputs || (names_folder && options.to.is_some()))
}

/// Whether an output was read back, and differs from its input.
fn differs(entries: &[Entry]) -> bool {
    entries.iter().any(|entry| entry.code == "verify-differs")
}

/// The report is written last, when a refusal would cost the whole run's.
fn check_report_path(arguments: &Convert, options: &Options) -> Result<()> {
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
    } else if report.is_file() && !options.overwrite && !arguments.update {
        Error::new(ErrorKind::OutputExists, "the file exists")
            .hint("allow it to be replaced")
            .mended_by(&[Setting::Overwrite])
    } else {
        return Ok(());
    };
    Err(error.in_file(report.display()))
}

fn save_report(arguments: &Convert, options: &Options, report: &serde_json::Value) -> Result<()> {
    let Some(path) = &arguments.report else {
        return Ok(());
    };
    let overwrite = options.overwrite || arguments.update;
    chainage::write_file(path, console::json(report)?.as_bytes(), overwrite)
}

fn batch(
    arguments: &Convert,
    options: &Options,
    registry: &Registry,
    console: &Console,
) -> Result<bool> {
    let mut batch = Batch::plan(registry, &arguments.input, &arguments.output, options)?;
    batch.update = arguments.update;
    if let Some(jobs) = arguments.jobs {
        batch.jobs = jobs.into();
    }
    let bar = progress_bar(batch.files.len(), console);
    let mut outcomes = batch.run(registry, options, &|_| bar.inc(1));
    bar.finish_and_clear();

    for outcome in &mut outcomes {
        outcome.entries = hints::entries_with_flags(&outcome.entries);
        if let Some(error) = &mut outcome.error {
            *error = hints::with_flags(&error, outcome.settings);
        }
        if outcome.status == Status::Warned {
            console.say(format_args!(
                "warned  {}: {}",
                outcome.input,
                codes(outcome)
            ));
        }
    }
    // Errors come last, where they are seen.
    for error in outcomes.iter().filter_map(|outcome| outcome.error.as_ref()) {
        console.error(error);
    }

    let count = |status| {
        outcomes
            .iter()
            .filter(|outcome| outcome.status == status)
            .count()
    };
    let totals = [
        ("converted", count(Status::Converted)),
        ("warned", count(Status::Warned)),
        ("failed", count(Status::Failed)),
        ("up_to_date", count(Status::UpToDate)),
        ("passed_over", batch.passed_over.len()),
    ];
    let mut summary = serde_json::Map::new();
    for (name, count) in totals {
        console.say(format_args!("{:12}{count:7}", name.replace('_', " ")));
        summary.insert(name.to_owned(), json!(count));
    }
    let passed_over: Vec<_> = batch
        .passed_over
        .iter()
        .map(|path| path.to_string_lossy())
        .collect();
    let report = json!({"summary": summary, "files": outcomes, "passed_over": passed_over});
    save_report(arguments, options, &report)?;
    Ok(count(Status::Failed) == 0 && !outcomes.iter().any(|outcome| differs(&outcome.entries)))
}

/// The bar shows only on a terminal.
fn progress_bar(files: usize, console: &Console) -> ProgressBar {
    if console.quiet {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(files as u64).with_style(style)
}

/// The codes of a file's warnings and losses.
fn codes(outcome: &Outcome) -> String {
    let codes: BTreeSet<&str> = outcome
        .entries
        .iter()
        .filter(|entry| entry.severity > Severity::Note)
        .map(|entry| entry.code)
        .collect();
    Vec::from_iter(codes).join(", ")
}
