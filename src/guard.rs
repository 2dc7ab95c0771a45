//! The files that an output must not replace.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::{Error, ErrorKind, Registry, Result};

/// The inputs of a run, and in a batch the outputs of its files.
#[derive(Default)]
pub(crate) struct Guard {
    inputs: Vec<PathBuf>,
    /// The input of each output, by the output's whole path in lower case.
    outputs: HashMap<String, PathBuf>,
}

/// The path with its links resolved, also where the file itself is not there yet.
fn whole(path: &Path) -> PathBuf {
    if let Ok(found) = fs::canonicalize(path) {
        return found;
    }
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) if !folder.as_os_str().is_empty() => whole(folder).join(name),
        _ => std::path::absolute(path).unwrap_or(path.to_owned()),
    }
}

/// Some file systems do not tell capitals from small letters.
fn key(path: &Path) -> String {
    whole(path).to_string_lossy().to_lowercase()
}

impl Guard {
    /// Guards these inputs and their side files.
    pub(crate) fn of<'a>(registry: &Registry, inputs: impl IntoIterator<Item = &'a Path>) -> Self {
        let mut guard = Self::default();
        let mut files = Vec::new();
        for input in inputs {
            match fs::read_dir(input) {
                Ok(entries) => files.extend(
                    entries
                        .flatten()
                        .filter_map(|entry| registry.main_file(&entry.path())),
                ),
                Err(_) => files.push(input.to_owned()),
            }
        }
        for input in files.iter().filter(|input| input.is_file()) {
            guard.inputs.push(whole(input));
            guard
                .inputs
                .extend(registry.side_files(input).iter().map(|side| whole(side)));
        }
        guard.inputs.sort();
        guard
    }

    /// Keeps `output` for `input` alone.
    pub(crate) fn reserve(&mut self, output: &Path, input: &Path) {
        self.outputs.insert(key(output), input.to_owned());
    }

    /// Whether the file is an input, or the output of one.
    pub(crate) fn holds(&self, path: &Path) -> bool {
        self.check_output(path).is_err() || self.outputs.contains_key(&key(path))
    }

    pub(crate) fn check_output(&self, path: &Path) -> Result<()> {
        if self.inputs.binary_search(&whole(path)).is_ok() {
            let error = Error::new(
                ErrorKind::Usage,
                "this is an input, and an output never replaces one",
            );
            return Err(error.in_file(path.display()).hint("write to another file"));
        }
        Ok(())
    }

    pub(crate) fn check_side_file(&self, path: &Path, of: &Path) -> Result<()> {
        self.check_output(path)?;
        if let Some(input) = self.outputs.get(&key(path)) {
            let cause = format!(
                "a part of {} and the output of {} would both be {}",
                of.display(),
                input.display(),
                path.display()
            );
            return Err(Error::new(ErrorKind::Usage, cause)
                .hint("rename one input, or convert them into different folders"));
        }
        Ok(())
    }
}
