//! Many files in one run.

mod inputs;
mod record;

pub(crate) use self::inputs::recognisable_part;

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use chainage_core::{Error, ErrorKind, Format, Result};
use chainage_model::{Entry, Report, Setting, Severity};
use serde::Serialize;

use self::inputs::Search;
use self::record::{Recipe, Record};
use crate::guard::Guard;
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
    /// Whether an output that is newer than its input, and was made with the same options, is left
    /// alone. Any other is replaced.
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
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// let registry = chainage::Registry::default();
    /// let mut options = chainage::Options::default();
    /// options.to = Some("ifc".to_owned());
    /// let batch = chainage::Batch::plan(&registry, &["samples/railway.xml"], folder.path(), &options)?;
    /// let outcomes = batch.run(&registry, &options, &|done| println!("{}", done.output));
    /// assert_eq!(outcomes[0].status, chainage::Status::Converted);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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
        let mut records = HashMap::new();
        for folder in folders {
            staging::sweep(folder);
            records.insert(folder, Record::open(folder));
        }
        let mut guard = Guard::of(
            registry,
            self.files.iter().map(|(input, _)| input.as_path()),
        );
        for (input, output) in &self.files {
            guard.reserve(output, input);
        }

        let options = Options {
            overwrite: options.overwrite || self.update,
            ..options.clone()
        };
        let run = Run {
            registry,
            options: &options,
            update: self.update,
            guard,
            recipe: Recipe::of(&options),
            records,
        };
        let next = AtomicUsize::new(0);
        let outcomes = Mutex::new(vec![None; self.files.len()]);
        let work = || loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some((input, output)) = self.files.get(index) else {
                break;
            };
            let outcome = run.convert(input, output);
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
}

/// What all the files of a batch are converted with.
struct Run<'a> {
    registry: &'a Registry,
    options: &'a Options,
    update: bool,
    guard: Guard,
    recipe: Recipe,
    records: HashMap<&'a Path, Record>,
}

impl Run<'_> {
    fn convert(&self, input: &Path, output: &Path) -> Outcome {
        let mut outcome = Outcome {
            input: input.display().to_string(),
            output: output.display().to_string(),
            status: Status::UpToDate,
            error: None,
            settings: &[],
            entries: Vec::new(),
        };
        if self.update && self.is_up_to_date(input, output) {
            return outcome;
        }

        let mut report = Report::new();
        let result = self.convert_unwinding(input, output, &mut report);
        if result.is_ok() {
            self.recipe
                .note(output, report.find("verify-differs").is_none());
        }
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

    fn is_up_to_date(&self, input: &Path, output: &Path) -> bool {
        let record = output.parent().and_then(|folder| self.records.get(folder));
        // An output without a record goes by its time alone, unless this run is to vouch for it.
        let is_same_recipe = record
            .and_then(|record| record.was_made_with(&self.recipe, output))
            .unwrap_or(!self.options.verify && !self.options.strict);

        // An edit of a Shapefile's attributes changes only its `.dbf`, so the side files count too.
        let modified = |path: &Path| fs::metadata(path).and_then(|found| found.modified()).ok();
        let Some((changed, written)) = modified(input).zip(modified(output)) else {
            return false;
        };
        is_same_recipe
            && changed <= written
            && self
                .registry
                .side_files(input)
                .iter()
                .all(|side| modified(side) <= Some(written))
    }

    /// Converts one file into a folder that may be new. A format that someone else has registered
    /// may panic, which costs only this file.
    fn convert_unwinding(&self, input: &Path, output: &Path, report: &mut Report) -> Result<()> {
        if let Some(folder) = output.parent() {
            fs::create_dir_all(folder)
                .map_err(|error| Error::from(error).in_file(output.display()))?;
        }
        let convert = || {
            self.registry.convert_guarded(
                Origin::Path(input),
                Destination::Path(output),
                &self.guard,
                self.options,
                report,
            )
        };
        match catch_unwind(AssertUnwindSafe(convert)) {
            Ok(result) => result,
            Err(_) => Err(Error::unsupported("its converter has a fault").in_file(input.display())),
        }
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
