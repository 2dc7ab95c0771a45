//! What only the source's format can say.

use std::any::Any;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::Entry;

/// Data that only one format understands.
pub trait Opaque: Any + Send + Sync + UnwindSafe + RefUnwindSafe {}

impl<T: Any + Send + Sync + UnwindSafe + RefUnwindSafe> Opaque for T {}

/// What one file holds beyond the model. The writer of its family of formats puts it back, as far
/// as it is still true.
///
/// It is no part of what a document says, so any two are equal.
#[derive(Clone)]
#[non_exhaustive]
pub struct Native {
    /// The formats that understand it, such as `ifc`.
    pub family: &'static str,
    /// What is lost unless it is put back. It is empty if reading has reported that already.
    pub losses: Vec<Entry>,
    data: Arc<dyn Opaque>,
}

impl Native {
    /// Native `data` of a family of formats.
    pub fn new(family: &'static str, data: impl Opaque, losses: Vec<Entry>) -> Self {
        Self {
            family,
            losses,
            data: Arc::new(data),
        }
    }

    /// The data, if it is a `T`.
    pub fn data<T: Any>(&self) -> Option<&T> {
        let data: &dyn Any = &*self.data;
        data.downcast_ref()
    }
}

impl PartialEq for Native {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Native {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Native({})", self.family)
    }
}

/// Which object of its source's [`Native`] data something was read from. Any two are equal.
#[derive(Clone, Copy, Default)]
pub struct NativeKey {
    /// Zero stands for no file.
    file: u64,
    object: u64,
}

impl NativeKey {
    /// The key of a file that is being read. No other file in this process has it.
    pub fn new_file() -> Self {
        static FILES: AtomicU64 = AtomicU64::new(1);
        Self {
            file: FILES.fetch_add(1, Ordering::Relaxed),
            object: 0,
        }
    }

    /// The key of an object in this key's file.
    #[must_use]
    pub fn at(self, object: u64) -> Self {
        Self { object, ..self }
    }

    /// The object's number, if it is in that file.
    pub fn object_in(self, file: Self) -> Option<u64> {
        (self.file == file.file && self.file != 0).then_some(self.object)
    }
}

impl PartialEq for NativeKey {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for NativeKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "NativeKey({})", self.object)
    }
}
