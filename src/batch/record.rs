//! What each output of a batch was made with, so that a later run knows whether it is up to date.
//!
//! Each output folder has one hidden file. A line is added for each output as it is finished, so a
//! run that is killed loses nothing, and the last line for a name counts.

use std::collections::HashMap;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::Path;
use std::time::UNIX_EPOCH;

use crate::Options;

pub(super) const FILE_NAME: &str = ".chainage";
/// The first word of each line. A line of another version is passed over.
const VERSION: &str = "1";

/// The record of one folder: each output's stamp, by its name.
#[derive(Default)]
pub(super) struct Record(HashMap<String, String>);

/// What the outputs of a run are made with.
pub(super) struct Recipe(u64);

impl Recipe {
    pub(super) fn of(options: &Options) -> Self {
        let options = Options {
            overwrite: false,
            progress: Default::default(),
            ..options.clone()
        };
        let mut hasher = DefaultHasher::new();
        (env!("CARGO_PKG_VERSION"), format!("{options:?}")).hash(&mut hasher);
        Self(hasher.finish())
    }

    /// The recipe with the output's size and time, so that a file which something else has replaced
    /// does not pass.
    fn stamp(&self, output: &Path) -> Option<String> {
        let found = fs::metadata(output).ok()?;
        let time = found.modified().ok()?.duration_since(UNIX_EPOCH).ok()?;
        Some(format!("{:x}-{}-{}", self.0, found.len(), time.as_nanos()))
    }

    /// Records an output. One that is not `sound` is made again by every later run.
    ///
    /// A record that cannot be written costs only a later conversion, so that is no error.
    pub(super) fn note(&self, output: &Path, is_sound: bool) {
        let stamp = match self.stamp(output) {
            Some(stamp) if is_sound => stamp,
            _ => "unsound".to_owned(),
        };
        let line = format!("{VERSION} {stamp} {}\n", name_of(output));
        let record = File::options()
            .create(true)
            .append(true)
            .open(output.with_file_name(FILE_NAME));
        _ = record.and_then(|mut file| file.write_all(line.as_bytes()));
    }
}

fn name_of(output: &Path) -> String {
    format!("{:?}", output.file_name().unwrap_or_default())
}

impl Record {
    /// Reads the folder's record, and writes it again without the lines that later ones replace.
    pub(super) fn open(folder: &Path) -> Self {
        let path = folder.join(FILE_NAME);
        let text = fs::read_to_string(&path).unwrap_or_default();
        let mut stamps = HashMap::new();
        for line in text.lines() {
            if let [VERSION, stamp, name] = line.splitn(3, ' ').collect::<Vec<_>>()[..] {
                stamps.insert(name.to_owned(), stamp.to_owned());
            }
        }
        if text.lines().count() > 2 * stamps.len() {
            let lines: Vec<String> = stamps
                .iter()
                .map(|(name, stamp)| format!("{VERSION} {stamp} {name}\n"))
                .collect();
            _ = crate::write_file(&path, lines.concat().as_bytes(), true);
        }
        Self(stamps)
    }

    /// Whether the output was made with this recipe, if the record knows of it.
    pub(super) fn was_made_with(&self, recipe: &Recipe, output: &Path) -> Option<bool> {
        Some(Some(self.0.get(&name_of(output))?) == recipe.stamp(output).as_ref())
    }
}
