//! The bytes of an input. A large file is mapped, and only the part that is being read takes memory.

use std::fs::{self, File, Metadata};
use std::ops::Deref;
use std::path::Path;
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;
use std::time::Duration;

use memmap2::Mmap;

use crate::{Error, ErrorKind, Result};

/// A smaller file is read whole, so that nothing can happen to it meanwhile.
const LARGE: u64 = 64 << 20;

/// A mapped file's pages are given back after a millisecond for each so many of its bytes. A reader
/// passes about a tenth of the file in that time.
const BYTES_PER_MILLISECOND: u64 = 20 << 20;

pub(crate) enum Content {
    Held(Vec<u8>),
    Mapped(Box<MappedFile>),
}

impl Content {
    pub(crate) fn of_file(path: &Path) -> Result<Self> {
        Self::mapped_from(path, LARGE)
    }

    fn mapped_from(path: &Path, least_size: u64) -> Result<Self> {
        let is_large = |found: Metadata| found.is_file() && found.len() >= least_size;
        // Not every file system can map a file.
        if fs::metadata(path).is_ok_and(is_large)
            && let Ok(mapped) = MappedFile::open(path)
        {
            return Ok(Self::Mapped(Box::new(mapped)));
        }
        Ok(Self::Held(fs::read(path)?))
    }

    /// Fails if another program has written to a mapped file, since what was read is then a mixture.
    pub(crate) fn check_unchanged(&self) -> Result<()> {
        let Self::Mapped(mapped) = self else {
            return Ok(());
        };
        let state = |found: &Metadata| (found.len(), found.modified().ok());
        if state(&mapped.file.metadata()?) != state(&mapped.as_opened) {
            let error = Error::new(ErrorKind::Io, "the file has changed while it was read");
            return Err(error.hint("wait until it is saved, and try again"));
        }
        Ok(())
    }
}

impl Deref for Content {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Held(bytes) => bytes,
            Self::Mapped(mapped) => &mapped.map,
        }
    }
}

pub(crate) struct MappedFile {
    file: File,
    as_opened: Metadata,
    map: Arc<Mmap>,
    /// The thread that gives pages back, and the signal that ends it.
    trimmer: Option<(JoinHandle<()>, mpsc::Sender<()>)>,
}

impl MappedFile {
    #[allow(unsafe_code)]
    fn open(path: &Path) -> std::io::Result<Self> {
        let file = File::open(path)?;
        let as_opened = file.metadata()?;
        // SAFETY: we never write to an input. If another program does, `check_unchanged` refuses the result.
        let map = Arc::new(unsafe { Mmap::map(&file)? });
        let pause = Duration::from_millis(1 + as_opened.len() / BYTES_PER_MILLISECOND);
        let (stop, stopped) = mpsc::channel();
        let shared = Arc::clone(&map);
        let thread = std::thread::Builder::new().spawn(move || {
            while stopped.recv_timeout(pause) == Err(mpsc::RecvTimeoutError::Timeout) {
                give_pages_back(&shared);
            }
        })?;
        Ok(Self {
            file,
            as_opened,
            map,
            trimmer: Some((thread, stop)),
        })
    }
}

impl Drop for MappedFile {
    fn drop(&mut self) {
        if let Some((thread, stop)) = self.trimmer.take() {
            drop(stop);
            _ = thread.join();
        }
    }
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn give_pages_back(map: &Mmap) {
    // SAFETY: the map is shared and read-only, so a page that is touched again comes back from the file unchanged.
    _ = unsafe { map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
}

#[cfg(not(unix))]
fn give_pages_back(_: &Mmap) {}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_mapped_file_has_its_bytes_after_its_pages_are_given_back() {
        let bytes: Vec<u8> = (0..100_000_u32).flat_map(u32::to_le_bytes).collect();
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&bytes).unwrap();

        let content = Content::mapped_from(file.path(), 1).unwrap();
        let Content::Mapped(mapped) = &content else {
            panic!("the file is not mapped");
        };
        assert!(*content == *bytes);
        give_pages_back(&mapped.map);
        assert!(*content == *bytes);
        assert!(content.check_unchanged().is_ok());

        file.write_all(b"more").unwrap();
        let error = content.check_unchanged().unwrap_err();
        assert_eq!(error.cause(), "the file has changed while it was read");
    }
}
