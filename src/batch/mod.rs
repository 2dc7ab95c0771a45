//! Many files in one run.

mod inputs;
use std::collections::BTreeSet;
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use chainage_core::{Error, ErrorKind, Format, Result};
use chainage_model::{Entry, Report, Setting, Severity};
use serde::Serialize;

use self::inputs::Search;
use crate::{Destination, Options, Origin, Registry, staging};

/// The conversions of one run, each from a file to its place in a tree that mirrors the inputs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Batch {
    /// Each input with its output.
    pub files: Vec<(PathBuf, PathBuf)>,
    /// The side files, and the files in the folders that are in no known format.
    pub passed_over: Vec<PathBuf>,
    /// How many files are converted at a time. The default is the number of processors.
    pub jobs: usize,
    /// Whether an output that is newer than its input is left alone, and any other is replaced.
    pub update: bool,
}

/// How one file of a batch ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// With no warning and no loss.
    Converted,
    /// With a warning or a loss.
    Warned,
    /// With an error, and no output.
    Failed,
    /// Its output was there already.
    UpToDate,
}

/// What became of one file.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The input's path.
    pub input: String,
    /// The output's path.
    pub output: String,
    /// How it ended.
    pub status: Status,
    /// The error, if it failed.
    pub error: Option<String>,
    /// The settings that would mend the error, for a front end to name.
    #[serde(skip)]
    pub settings: &'static [Setting],
    /// Its report.
    pub entries: Vec<Entry>,
}

impl Batch {
    /// Finds the files in `inputs` and below them. Two that would get one output are an error,
    /// before any work.
    pub fn plan(
        registry: &Registry,
        inputs: &[impl AsRef<Path>],
        folder: &Path,
        options: &Options,
    ) -> Result<Self> {
        let Some(name) = &options.to else {
            return Err(Error::new(
                ErrorKind::Usage,
                "several inputs need a format for their outputs",
            )
            .hint("name one, or merge them into one output")
            .mended_by(&[Setting::OutputFormat, Setting::Merge]));
        };
        let extension = output_extension(registry.named(name)?, name);
        options.write.validate()?;
        if folder.is_file() {
            return Err(
                Error::new(ErrorKind::Usage, format!("{} is a file", folder.display()))
                    .hint("name a folder, or merge the inputs into one output")
                    .mended_by(&[Setting::Merge]),
            );
        }

        let mut search = Search::new(registry, options, folder, extension);
        for input in inputs {
            let input = input.as_ref();
            // With several folders, each keeps its own name in the output.
            let is_only_folder = input.is_dir() && inputs.len() == 1;
            let root = match input.parent() {
                Some(parent) if !is_only_folder && input.file_name().is_some() => parent,
                _ => input,
            };
            search.add(input, root)?;
        }
        Ok(Self {
            files: search.files,
            passed_over: search.passed_over,
            jobs: std::thread::available_parallelism().map_or(1, Into::into),
            update: false,
        })
    }

    /// Converts the files, and tells `progress` of each as it ends. One that fails does not stop
    /// the rest.
    pub fn run(
        &self,
        registry: &Registry,
        options: &Options,
        progress: &(dyn Fn(&Outcome) + Sync),
    ) -> Vec<Outcome> {
        let folders: BTreeSet<&Path> = self
            .files
            .iter()
            .filter_map(|(_, output)| output.parent())
            .collect();
        for folder in folders {
            staging::sweep(folder);
        }

        let options = Options {
            overwrite: options.overwrite || self.update,
            ..options.clone()
        };
        let next = AtomicUsize::new(0);
        let outcomes = Mutex::new(vec![None; self.files.len()]);
        let work = || loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some((input, output)) = self.files.get(index) else {
                break;
            };
            let outcome = self.convert(registry, input, output, &options);
            progress(&outcome);
            outcomes.lock().unwrap_or_else(PoisonError::into_inner)[index] = Some(outcome);
        };
        // Threads of our own hold one file each, where a pool would start more while it waits.
        std::thread::scope(|scope| {
            for _ in 0..self.jobs.clamp(1, self.files.len().max(1)) {
                scope.spawn(work);
            }
        });
        let outcomes = outcomes
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        outcomes.into_iter().flatten().collect()
    }

    fn convert(
        &self,
        registry: &Registry,
        input: &Path,
        output: &Path,
        options: &Options,
    ) -> Outcome {
        let mut outcome = Outcome {
            input: input.display().to_string(),
            output: output.display().to_string(),
            status: Status::UpToDate,
            error: None,
            settings: &[],
            entries: Vec::new(),
        };
        if self.update && is_up_to_date(registry, input, output) {
            return outcome;
        }

        let mut report = Report::new();
        let result = convert_guarded(registry, input, output, options, &mut report);
        outcome.entries = report.entries().to_vec();
        outcome.status = match result {
            Err(error) => {
                outcome.error = Some(error.to_string());
                outcome.settings = error.settings();
                Status::Failed
            }
            Ok(())
                if outcome
                    .entries
                    .iter()
                    .any(|entry| entry.severity > Severity::Note) =>
            {
                Status::Warned
            }
            Ok(()) => Status::Converted,
        };
        outcome
    }
}

/// An edit of a Shapefile's attributes changes only its `.dbf`, so the side files count too.
fn is_up_to_date(registry: &Registry, input: &Path, output: &Path) -> bool {
    let modified = |path: &Path| fs::metadata(path).and_then(|found| found.modified()).ok();
    let Some((changed, written)) = modified(input).zip(modified(output)) else {
        return false;
    };
    changed <= written
        && registry
            .side_files(input)
            .iter()
            .all(|side| modified(side) <= Some(written))
}

/// Converts one file into a folder that may be new. A format that someone else has registered may
/// panic, which costs only this file.
fn convert_guarded(
    registry: &Registry,
    input: &Path,
    output: &Path,
    options: &Options,
    report: &mut Report,
) -> Result<()> {
    if let Some(folder) = output.parent() {
        fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(output.display()))?;
    }
    let convert = || {
        registry.convert(
            Origin::Path(input),
            Destination::Path(output),
            options,
            report,
        )
    };
    match catch_unwind(AssertUnwindSafe(convert)) {
        Ok(result) => result,
        Err(_) => Err(Error::unsupported("its converter has a fault").in_file(input.display())),
    }
}

/// The extension of the outputs. A name such as `ifczip` chooses one of its format's forms.
fn output_extension(format: &dyn Format, name: &str) -> &'static str {
    for extension in format.extensions() {
        if extension.eq_ignore_ascii_case(name) && *extension != format.name() {
            return extension;
        }
    }
    format.output_extension()
}
