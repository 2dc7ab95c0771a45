//! How far a conversion is, for another thread to show.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};

/// What a conversion is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Reading an input.
    Reading,
    /// Fitting, placing, mapping and building.
    Preparing,
    /// Writing the output.
    Writing,
    /// Reading the output back, and comparing it.
    Verifying,
}

/// How far a conversion is. A clone watches the same one.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let options = chainage::Options::default();
/// let watched = options.progress.clone();
/// chainage::convert("samples/railway.xml", folder.path().join("railway.ifc"), &options)?;
/// assert_eq!((watched.step(), watched.bytes_written() > 0), (chainage::Step::Writing, true));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Progress {
    step: Arc<AtomicU8>,
    written: Arc<AtomicU64>,
}

impl Progress {
    /// The step that was begun last.
    pub fn step(&self) -> Step {
        [
            Step::Reading,
            Step::Preparing,
            Step::Writing,
            Step::Verifying,
        ][usize::from(self.step.load(Relaxed))]
    }

    /// The size of the output so far.
    pub fn bytes_written(&self) -> u64 {
        self.written.load(Relaxed)
    }

    pub(crate) fn begin(&self, step: Step) {
        self.step.store(step as u8, Relaxed);
    }

    /// A sink that counts what goes through it.
    pub(crate) fn counting<W: Write>(&self, sink: W) -> Counting<'_, W> {
        self.written.store(0, Relaxed);
        Counting {
            sink,
            written: &self.written,
        }
    }
}

pub(crate) struct Counting<'a, W> {
    sink: W,
    written: &'a AtomicU64,
}

impl<W: Write> Write for Counting<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.sink.write(bytes)?;
        self.written.fetch_add(count as u64, Relaxed);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
