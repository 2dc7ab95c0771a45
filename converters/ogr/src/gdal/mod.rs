//! A safe face on GDAL's C API.
//!
//! The calls are sound for these reasons. Every handle is checked for null when it is made, and is
//! freed once by its owner. A layer borrows its file, and a file its session. Text that GDAL lends
//! is copied before the next call.
#![allow(unsafe_code)]

mod library;
mod reading;
mod writing;

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_int};
use std::ptr::null;

use chainage_core::{Error, Format, Result};

use self::library::{Api, Handle, Text, VARIABLE};
pub(crate) use self::reading::{Record, Source, System};
pub(crate) use self::writing::{Memory, Target};
use crate::Ogr;

/// GDAL's numbers for the types of field, and for the subtype of truth values.
const INTEGER: c_int = 0;
const REAL: c_int = 2;
const STRING: c_int = 4;
const DATE: c_int = 9;
const DATE_TIME: c_int = 11;
const LONG_INTEGER: c_int = 12;
const BOOLEAN: c_int = 1;

/// Messages from this class on are errors.
const FAILURE: c_int = 3;

thread_local! {
    /// The first error that GDAL has raised on this thread. Its iterators pass over errors in silence.
    static FIRST_FAILURE: RefCell<Option<String>> = const { RefCell::new(None) };
}

extern "C" fn note_failure(class: c_int, _: c_int, message: Text) {
    if class >= FAILURE {
        FIRST_FAILURE.with_borrow_mut(|first| _ = first.get_or_insert_with(|| owned(message)));
    }
}

fn owned(text: Text) -> String {
    if text.is_null() {
        return String::new();
    }
    // SAFETY: GDAL gives null or a terminated string.
    unsafe { CStr::from_ptr(text) }
        .to_string_lossy()
        .into_owned()
}

fn terminated(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// Calls `use_list` with the texts as a list that ends with null.
fn with_list<T>(texts: &[&str], use_list: impl FnOnce(*const Text) -> T) -> T {
    let texts: Vec<CString> = texts.iter().map(|text| terminated(text)).collect();
    let pointers: Vec<Text> = texts
        .iter()
        .map(|text| text.as_ptr())
        .chain([null()])
        .collect();
    use_list(pointers.as_ptr())
}

/// GDAL's settings for one job on this thread, which go when this is dropped.
pub(crate) struct Session {
    api: &'static Api,
    keys: Vec<CString>,
}

/// An object that is ours to free.
struct Owned<'a> {
    session: &'a Session,
    handle: Handle,
    free: unsafe extern "C" fn(Handle),
}

impl Drop for Owned<'_> {
    fn drop(&mut self) {
        // SAFETY: see the module's note.
        unsafe { (self.free)(self.handle) };
    }
}

impl Session {
    pub(crate) fn start(format: Ogr, settings: &[(&str, &str)]) -> Result<Self> {
        let api = library::api().map_err(|cause| {
            let error = Error::unsupported(format!(
                "{} needs GDAL's {} driver, and {cause}",
                format.name(),
                format.drivers[0]
            ));
            error.hint(format!(
                "install GDAL, or name its library in {VARIABLE}; GeoJSON and GML need nothing"
            ))
        })?;
        FIRST_FAILURE.take();
        let session = Self {
            api,
            keys: settings.iter().map(|(key, _)| terminated(key)).collect(),
        };
        // SAFETY: GDAL copies the texts, and the handler is taken off when the session ends.
        unsafe {
            (api.CPLPushErrorHandler)(note_failure);
            for (key, (_, value)) in session.keys.iter().zip(settings) {
                (api.CPLSetThreadLocalConfigOption)(key.as_ptr(), terminated(value).as_ptr());
            }
        }
        Ok(session)
    }

    /// The first error that GDAL has raised since the last call.
    pub(crate) fn failure(&self) -> Option<String> {
        FIRST_FAILURE.take()
    }

    fn error(&self) -> Error {
        Error::invalid(format!(
            "GDAL says: {}",
            self.failure().unwrap_or("it cannot do this".to_owned())
        ))
    }

    fn own(&self, handle: Handle, free: unsafe extern "C" fn(Handle)) -> Result<Owned<'_>> {
        if handle.is_null() {
            Err(self.error())
        } else {
            Ok(Owned {
                session: self,
                handle,
                free,
            })
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        // SAFETY: these undo what `start` has done.
        unsafe {
            for key in &self.keys {
                (self.api.CPLSetThreadLocalConfigOption)(key.as_ptr(), null());
            }
            (self.api.CPLPopErrorHandler)();
        }
    }
}
