//! Output that appears whole or not at all.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use chainage_model::Setting;
use tempfile::{TempDir, TempPath};

use crate::guard::Guard;
use crate::{Error, ErrorKind, Result, SideFile};

const PREFIX: &str = ".chainage-";

/// A writer may add a file while its folder is being removed, so removing is tried this often.
const REMOVAL_TRIES: usize = 5;

/// The folders of the outputs that are being written. It is locked while an output is moved into
/// place.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every output that is half written, and ends the process. This is for a handler of
/// Ctrl-C.
pub fn discard_and_exit(code: i32) -> ! {
    let folders = unfinished();
    for folder in folders.iter() {
        for _ in 0..REMOVAL_TRIES {
            if fs::remove_dir_all(folder).is_ok() {
                break;
            }
        }
    }
    std::process::exit(code)
}

/// Removes what runs that were killed have left in `folder`. A living run holds a lock on its own.
pub(crate) fn sweep(folder: &Path) {
    let Ok(entries) = fs::read_dir(folder) else {
        return;
    };
    for entry in entries.flatten() {
        let is_ours = entry.file_name().to_string_lossy().starts_with(PREFIX);
        if is_ours && fs::File::open(entry.path()).is_ok_and(|left| left.try_lock().is_ok()) {
            _ = fs::remove_dir_all(entry.path());
        }
    }
}

/// A hidden folder beside an output, in which it is written. It goes when this is dropped.
pub(crate) struct Stage {
    folder: TempDir,
    target: PathBuf,
    _lock: Option<fs::File>,
}

impl Drop for Stage {
    fn drop(&mut self) {
        let mut folders = unfinished();
        _ = fs::remove_dir_all(self.folder.path());
        folders.retain(|folder| folder != self.folder.path());
    }
}

impl Stage {
    pub(crate) fn beside(path: &Path) -> Result<Self> {
        // Through a link, it is the file behind it that is replaced.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let parent = target.parent().filter(|parent| parent.is_dir());
        let parent =
            parent.ok_or_else(|| Error::new(ErrorKind::Io, "its folder does not exist"))?;
        let mut folders = unfinished();
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent)?;
        folders.push(folder.path().to_owned());
        Ok(Self {
            _lock: fs::File::open(folder.path())
                .ok()
                .filter(|held| held.try_lock().is_ok()),
            folder,
            target,
        })
    }

    /// Where the output is to be written.
    pub(crate) fn path(&self) -> PathBuf {
        self.folder
            .path()
            .join(self.target.file_name().unwrap_or_default())
    }

    /// The output's name without its extension.
    pub(crate) fn stem(&self) -> String {
        self.target
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    /// Writes the side files, and returns those of an earlier output that must go.
    pub(crate) fn add(&self, side_files: Vec<SideFile>, guard: &Guard) -> Result<Vec<PathBuf>> {
        let mut stale = Vec::new();
        for (ending, bytes) in side_files {
            let mut name = self.target.file_stem().unwrap_or_default().to_owned();
            name.push(ending.replace(['/', '\\'], "_"));
            if Some(&*name) == self.target.file_name() {
                let cause = format!("{ending} is the extension of a side file of this format");
                return Err(Error::new(ErrorKind::Usage, cause));
            }
            let earlier = self.target.with_file_name(&name);
            match bytes {
                Some(bytes) => {
                    guard.check_side_file(&earlier, &self.target)?;
                    fs::write(self.folder.path().join(name), bytes)?;
                }
                None if self.target.exists() && earlier.is_file() && !guard.holds(&earlier) => {
                    stale.push(earlier)
                }
                None => {}
            }
        }
        Ok(stale)
    }

    /// The files beside an earlier output that this one does not replace, and whose names after the
    /// stem pass the test.
    pub(crate) fn left_behind(&self, is_ours: impl Fn(&str) -> bool) -> Vec<PathBuf> {
        let (true, Some(Ok(entries))) =
            (self.target.exists(), self.target.parent().map(fs::read_dir))
        else {
            return Vec::new();
        };
        let stem = self.stem();
        let mut found = Vec::new();
        for entry in entries.flatten() {
            let name = entry.file_name();
            if name
                .to_string_lossy()
                .strip_prefix(&stem)
                .is_some_and(&is_ours)
                && !self.folder.path().join(&name).exists()
            {
                found.push(entry.path());
            }
        }
        found.sort();
        found
    }

    /// Moves all that was written into place, the output itself last, and removes what is `stale`.
    pub(crate) fn commit(self, stale: Vec<PathBuf>, overwrite: bool) -> Result<()> {
        let mut moves = Vec::new();
        for entry in fs::read_dir(self.folder.path())? {
            let entry = entry?;
            let target = self.target.with_file_name(entry.file_name());
            check_free(&target, overwrite)?;
            if target.exists() {
                // The old file must not go before the new one is on the disk.
                fs::File::options()
                    .write(true)
                    .open(entry.path())?
                    .sync_all()?;
            }
            // A private output stays private, and so do its new side files.
            if let Ok(earlier) = fs::metadata(&target).or_else(|_| fs::metadata(&self.target)) {
                fs::set_permissions(entry.path(), earlier.permissions())?;
            }
            moves.push((entry.path(), target));
        }
        moves.sort_by_key(|(_, target)| *target == self.target);
        let _uninterrupted = unfinished();
        for (written, target) in moves {
            let written = TempPath::try_from_path(written)?;
            let moved = if overwrite {
                written.persist(&target)
            } else {
                written.persist_noclobber(&target)
            };
            moved.map_err(|failure| {
                check_free(&target, overwrite)
                    .err()
                    .unwrap_or(failure.error.into())
            })?;
        }
        for path in stale {
            fs::remove_file(path)?;
        }
        Ok(())
    }
}

/// Whether `path` is a pipe or a device, which is written to and not replaced.
pub(crate) fn is_device(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

pub(crate) fn check_free(path: &Path, overwrite: bool) -> Result<()> {
    let error = match fs::metadata(path) {
        Ok(found) if found.is_dir() => {
            Error::new(ErrorKind::OutputExists, "this is a folder").hint("name a file")
        }
        Ok(found) if found.is_file() && !overwrite => {
            Error::new(ErrorKind::OutputExists, "the file exists")
                .hint("allow it to be replaced")
                .mended_by(&[Setting::Overwrite])
        }
        _ => return Ok(()),
    };
    Err(error.in_file(path.display()))
}

/// Writes a file as outputs are written: whole or not at all, and over another only if `overwrite`
/// says so.
pub fn write_file(path: &Path, bytes: &[u8], overwrite: bool) -> Result<()> {
    let write = || {
        if is_device(path) {
            return Ok(fs::write(path, bytes)?);
        }
        let stage = Stage::beside(path)?;
        fs::write(stage.path(), bytes)?;
        stage.commit(Vec::new(), overwrite)
    };
    write().map_err(|error| error.in_file(path.display()))
}
