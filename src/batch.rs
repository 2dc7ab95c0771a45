//! Many files in one run.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use chainage_core::{Error, ErrorKind, Input, Result};
use chainage_model::{Entry, Report, Severity};
use serde::Serialize;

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
    /// Its report.
    pub entries: Vec<Entry>,
}

impl Batch {
    /// Finds the files in `inputs` and below them. Two that would get one output are an error, before any work.
    pub fn plan(
        registry: &Registry,
        inputs: &[impl AsRef<Path>],
        folder: &Path,
        options: &Options,
    ) -> Result<Self> {
        let usage = |cause: String, hint: &str| Error::new(ErrorKind::Usage, cause).hint(hint);
        let name = options.to.as_deref().ok_or_else(|| {
            usage(
                "several inputs need a format for their outputs".to_owned(),
                "give --to, or --merge for one output",
            )
        })?;
        let format = registry.named(name)?;
        // A name such as `ifczip` chooses one of its format's forms.
        let extension = format
            .extensions()
            .iter()
            .find(|each| each.eq_ignore_ascii_case(name) && **each != format.name())
            .copied()
            .unwrap_or(format.output_extension());
        options.write.validate()?;
        if folder.is_file() {
            return Err(usage(
                format!("{} is a file", folder.display()),
                "name a folder, or give --merge for one output",
            ));
        }
        let mut batch = Self {
            files: Vec::new(),
            passed_over: Vec::new(),
            jobs: std::thread::available_parallelism().map_or(1, Into::into),
            update: false,
        };
        let (mut taken, own) = (HashMap::new(), fs::canonicalize(folder).ok());
        for input in inputs.iter().map(AsRef::as_ref) {
            // With several folders, each keeps its own name in the output.
            let root = if input.is_dir() && inputs.len() == 1 {
                input
            } else {
                input.file_name().and(input.parent()).unwrap_or(input)
            };
            let mut open = vec![input.to_owned()];
            while let Some(path) = open.pop() {
                if path.is_dir() {
                    let mut entries: Vec<PathBuf> = fs::read_dir(&path)
                        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
                        .map_err(|error| Error::from(error).in_file(path.display()))?;
                    let is_left_out = |entry: &PathBuf| {
                        entry
                            .file_name()
                            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
                            || (entry.is_dir()
                                && (entry.is_symlink() || fs::canonicalize(entry).ok() == own))
                    };
                    entries.retain(|entry| !is_left_out(entry));
                    entries.sort_by(|a, b| b.cmp(a));
                    open.append(&mut entries);
                } else if registry.main_file(&path).is_some()
                    || (path != input && !is_input(registry, &path, options))
                {
                    batch.passed_over.push(path);
                } else {
                    let output = folder
                        .join(path.strip_prefix(root).unwrap_or(&path))
                        .with_extension(extension);
                    // Some file systems do not tell capitals from small letters.
                    let rival = taken.insert(output.to_string_lossy().to_lowercase(), path.clone());
                    if let Some(rival) = rival.or(fs::canonicalize(&output)
                        .ok()
                        .filter(|output| fs::canonicalize(&path).is_ok_and(|path| path == *output)))
                    {
                        return Err(usage(
                            format!(
                                "{} and {} would both be {}",
                                rival.display(),
                                path.display(),
                                output.display()
                            ),
                            "rename one, or convert them into different folders",
                        ));
                    }
                    batch.files.push((path, output));
                }
            }
        }
        Ok(batch)
    }

    /// Converts the files, and tells `progress` of each as it ends. One that fails does not stop the rest.
    pub fn run(
        &self,
        registry: &Registry,
        options: &Options,
        progress: &(dyn Fn(&Outcome) + Sync),
    ) -> Vec<Outcome> {
        self.files
            .iter()
            .filter_map(|(_, output)| output.parent())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .for_each(staging::sweep);
        let options = Options {
            overwrite: options.overwrite || self.update,
            ..options.clone()
        };
        let (next, outcomes) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
        let work = || {
            while let Some((index, (input, output))) = Some(next.fetch_add(1, Ordering::Relaxed))
                .and_then(|index| Some((index, self.files.get(index)?)))
            {
                let outcome = self.convert(registry, input, output, &options);
                progress(&outcome);
                outcomes
                    .lock()
                    .unwrap_or_else(std::sync::PoisonError::into_inner)
                    .push((index, outcome));
            }
        };
        // Threads of our own hold one file each, where a pool would start more while it waits.
        std::thread::scope(|scope| {
            (0..self.jobs.clamp(1, self.files.len().max(1))).for_each(|_| _ = scope.spawn(work))
        });
        let mut outcomes = outcomes
            .into_inner()
            .unwrap_or_else(std::sync::PoisonError::into_inner);
        outcomes.sort_by_key(|(index, _)| *index);
        outcomes.into_iter().map(|(_, outcome)| outcome).collect()
    }

    fn convert(
        &self,
        registry: &Registry,
        input: &Path,
        output: &Path,
        options: &Options,
    ) -> Outcome {
        let mut report = Report::new();
        let is_current = self.update && is_up_to_date(registry, input, output);
        let convert = AssertUnwindSafe(|| {
            output
                .parent()
                .map_or(Ok(()), fs::create_dir_all)
                .map_err(|error| Error::from(error).in_file(output.display()))?;
            registry.convert(
                Origin::Path(input),
                Destination::Path(output),
                options,
                &mut report,
            )
        });
        // A format that someone else has registered may panic.
        let error = (!is_current)
            .then(|| {
                catch_unwind(convert)
                    .unwrap_or_else(|_| {
                        Err(Error::unsupported("its converter has a fault")
                            .in_file(input.display()))
                    })
                    .err()
            })
            .flatten();
        let status = match error {
            _ if is_current => Status::UpToDate,
            Some(_) => Status::Failed,
            None if report
                .entries()
                .iter()
                .any(|entry| entry.severity > Severity::Note) =>
            {
                Status::Warned
            }
            None => Status::Converted,
        };
        Outcome {
            input: input.display().to_string(),
            output: output.display().to_string(),
            status,
            error: error.map(|error| error.to_string()),
            entries: report.entries().to_vec(),
        }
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

/// Whether a file in a folder is to be converted. One that is damaged counts if its extension is a format's own.
fn is_input(registry: &Registry, path: &Path, options: &Options) -> bool {
    let mut bytes = Vec::new();
    if !path.is_file()
        || fs::File::open(path)
            .and_then(|file| file.take(1 << 16).read_to_end(&mut bytes))
            .is_err()
    {
        return !path.exists() || path.is_file();
    }
    if bytes.starts_with(b"PK") {
        bytes = fs::read(path).unwrap_or_default();
    }
    let is_general = ["xml", "json", "csv", "zip", "html", "svg"]
        .contains(&crate::registry::extension(path).as_str());
    let format = registry
        .sniff(&Input::new(&bytes))
        .ok()
        .filter(|format| format.name() != "csv" || crate::registry::extension(path) == "csv");
    let wanted = options
        .from
        .as_deref()
        .and_then(|name| registry.named(name).ok());
    format
        .or(registry.for_output(path).ok().filter(|_| !is_general))
        .is_some_and(|format| wanted.is_none_or(|wanted| wanted.name() == format.name()))
}
