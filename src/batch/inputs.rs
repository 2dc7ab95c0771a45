//! Which files a batch converts, and where each goes.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use chainage_core::{Error, ErrorKind, Input, Result};

use crate::registry::extension;
use crate::{Options, Registry, archive};

/// Files of all kinds have these extensions, so a damaged one is not known to be meant as an input.
const GENERAL_EXTENSIONS: [&str; 6] = ["xml", "json", "csv", "zip", "html", "svg"];

/// The files that have been found so far.
pub(super) struct Search<'a> {
    registry: &'a Registry,
    options: &'a Options,
    /// Where the outputs go, and their extension.
    folder: &'a Path,
    extension: &'a str,
    /// The input of each output. Outputs are in lower case, since some file systems do not tell
    /// capitals from small letters.
    taken: HashMap<String, PathBuf>,
    pub(super) files: Vec<(PathBuf, PathBuf)>,
    pub(super) passed_over: Vec<PathBuf>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        registry: &'a Registry,
        options: &'a Options,
        folder: &'a Path,
        extension: &'a str,
    ) -> Self {
        Self {
            registry,
            options,
            folder,
            extension,
            taken: HashMap::new(),
            files: Vec::new(),
            passed_over: Vec::new(),
        }
    }

    /// Adds `input` or the files below it. Their outputs mirror their paths from `root`.
    pub(super) fn add(&mut self, input: &Path, root: &Path) -> Result<()> {
        let mut open = vec![input.to_owned()];
        while let Some(path) = open.pop() {
            if path.is_dir() {
                let mut entries = self
                    .entries_of(&path)
                    .map_err(|error| Error::from(error).in_file(path.display()))?;
                let read_with_others: Vec<PathBuf> = entries
                    .iter()
                    .flat_map(|entry| self.registry.companions(entry))
                    .collect();
                self.passed_over
                    .extend(entries.extract_if(.., |entry| read_with_others.contains(entry)));
                open.extend(entries.into_iter().rev());
                continue;
            }
            // A file that is named outright is converted whatever it holds, so that it gets an
            // error.
            let is_side_file = self.registry.main_file(&path).is_some();
            if is_side_file || (path != input && !self.is_input(&path)) {
                self.passed_over.push(path);
            } else {
                let below_root = path.strip_prefix(root).unwrap_or(&path);
                let output = self
                    .folder
                    .join(archive::without_gz(below_root))
                    .with_extension(self.extension);
                self.claim(path, output)?;
            }
        }
        Ok(())
    }

    /// What a folder holds, in order. Hidden files, links to folders and the outputs are left out.
    fn entries_of(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let outputs = fs::canonicalize(self.folder).ok();
        let mut entries = Vec::new();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let path = entry.path();
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            let is_barred =
                path.is_dir() && (path.is_symlink() || fs::canonicalize(&path).ok() == outputs);
            if !is_hidden && !is_barred {
                entries.push(path);
            }
        }
        entries.sort();
        Ok(entries)
    }

    /// Gives `output` to `input`, unless another input has it or it is the input itself.
    fn claim(&mut self, input: PathBuf, output: PathBuf) -> Result<()> {
        let mut rival = self
            .taken
            .insert(output.to_string_lossy().to_lowercase(), input.clone());
        if let Ok(existing) = fs::canonicalize(&output)
            && fs::canonicalize(&input).is_ok_and(|input| input == existing)
        {
            rival.get_or_insert(existing);
        }
        if let Some(rival) = rival {
            let cause = format!(
                "{} and {} would both be {}",
                rival.display(),
                input.display(),
                output.display()
            );
            return Err(Error::new(ErrorKind::Usage, cause)
                .hint("rename one, or convert them into different folders"));
        }
        self.files.push((input, output));
        Ok(())
    }

    /// Whether a file in a folder is to be converted. One that is damaged counts if its extension
    /// is a format's own.
    fn is_input(&self, path: &Path) -> bool {
        if path.exists() && !path.is_file() {
            return false;
        }
        let Ok(bytes) = recognisable_part(path) else {
            // Converting it gives the error that says why it cannot be read.
            return true;
        };

        let bytes = if archive::is_gzip(&bytes) {
            unpacked_start(&bytes)
        } else {
            bytes
        };
        let extension = extension(&archive::without_gz(path));
        let extension = extension.as_str();
        let mut format = self
            .registry
            .sniff(&Input::new(&bytes))
            .ok()
            .filter(|format| {
                format.is_known_by_content() || format.extensions().contains(&extension)
            });
        if format.is_none() && !GENERAL_EXTENSIONS.contains(&extension) {
            format = self.registry.for_output(path).ok();
        }
        let wanted = self
            .options
            .from
            .as_deref()
            .and_then(|name| self.registry.named(name).ok());
        format.is_some_and(|format| wanted.is_none_or(|wanted| wanted.name() == format.name()))
    }
}

/// The start of a file, or all of a zip archive, whose directory is at its end.
pub(crate) fn recognisable_part(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = fs::File::open(path)?;
    let mut bytes = Vec::new();
    file.by_ref()
        .take(Input::HEAD_SIZE as u64)
        .read_to_end(&mut bytes)?;
    if bytes.starts_with(b"PK") {
        file.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

/// As much as the start of a `.gz` file gives.
fn unpacked_start(bytes: &[u8]) -> Vec<u8> {
    let mut start = Vec::new();
    // The stream is cut short, which is no fault here.
    _ = flate2::read::MultiGzDecoder::new(bytes)
        .take(Input::HEAD_SIZE as u64)
        .read_to_end(&mut start);
    start
}
