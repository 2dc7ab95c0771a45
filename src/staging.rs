//! Output that appears whole or not at all.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::{TempDir, TempPath};

use crate::{Error, ErrorKind, Result};

/// A hidden folder beside an output, in which it is written. It goes when this is dropped.
pub(crate) struct Stage {
    folder: TempDir,
    target: PathBuf,
}

impl Stage {
    pub(crate) fn beside(path: &Path) -> Result<Self> {
        // Through a link, it is the file behind it that is replaced.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let parent = target.parent().filter(|parent| parent.is_dir());
        let parent = parent.ok_or_else(|| Error::new(ErrorKind::Io, "its folder does not exist"))?;
        Ok(Self { folder: tempfile::Builder::new().prefix(".chainage-").tempdir_in(parent)?, target })
    }

    /// Where the output is to be written.
    pub(crate) fn path(&self) -> PathBuf {
        self.folder.path().join(self.target.file_name().unwrap_or_default())
    }

    /// Moves all that was written into place, the output itself last.
    pub(crate) fn commit(self, overwrite: bool) -> Result<()> {
        let mut moves = Vec::new();
        for entry in fs::read_dir(self.folder.path())? {
            let entry = entry?;
            let target = self.target.with_file_name(entry.file_name());
            check_free(&target, overwrite)?;
            if target.exists() {
                // The old file must not go before the new one is on the disk.
                fs::File::options().write(true).open(entry.path())?.sync_all()?;
            }
            moves.push((entry.path(), target));
        }
        moves.sort_by_key(|(_, target)| *target == self.target);
        for (written, target) in moves {
            let written = TempPath::try_from_path(written)?;
            let moved = if overwrite { written.persist(&target) } else { written.persist_noclobber(&target) };
            moved.map_err(|failure| check_free(&target, overwrite).err().unwrap_or(failure.error.into()))?;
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
            Error::new(ErrorKind::OutputExists, "the file exists").hint("give --overwrite to replace it")
        }
        _ => return Ok(()),
    };
    Err(error.in_file(path.display()))
}

/// Writes a file as outputs are written: whole or not at all, and over another only if `overwrite` says so.
pub fn write_file(path: &Path, bytes: &[u8], overwrite: bool) -> Result<()> {
    let write = || {
        if is_device(path) {
            return Ok(fs::write(path, bytes)?);
        }
        let stage = Stage::beside(path)?;
        fs::write(stage.path(), bytes)?;
        stage.commit(overwrite)
    };
    write().map_err(|error| error.in_file(path.display()))
}
