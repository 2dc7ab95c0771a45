//! Calling GDAL: its settings, its messages, and the calls that the `gdal` crate lacks.

use std::cell::RefCell;
use std::ffi::CString;
use std::path::Path;
use std::sync::Once;
use std::sync::atomic::{AtomicU64, Ordering};

use chainage_core::{Error, ErrorKind, Result};
use chainage_features::FieldType;
use gdal::errors::{CplErrType, GdalError};
use gdal::spatial_ref::SpatialRef;
use gdal::vector::{Layer, LayerAccess};
use gdal_sys::{OGRFieldSubType, OGRFieldType};

/// A damaged file can raise an error for each feature, and only the first is shown.
const MAX_FAILURES: usize = 10;

thread_local! {
    /// The errors that GDAL has raised on this thread. Its iterators pass over them in silence.
    static FAILURES: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// GDAL's settings for one job on this thread, which go when this is dropped.
pub(crate) struct Session {
    keys: Vec<&'static str>,
}

impl Session {
    pub(crate) fn start(settings: &[(&'static str, &str)]) -> Result<Self> {
        static QUIET: Once = Once::new();
        QUIET.call_once(|| {
            gdal::config::set_error_handler(|class, _, message| {
                if matches!(class, CplErrType::Failure | CplErrType::Fatal) {
                    FAILURES.with_borrow_mut(|all| {
                        if all.len() < MAX_FAILURES {
                            all.push(message.to_owned());
                        }
                    });
                }
            });
        });
        FAILURES.take();
        let session = Self {
            keys: settings.iter().map(|(key, _)| *key).collect(),
        };
        for (key, value) in settings {
            gdal::config::set_thread_local_config_option(key, value)
                .map_err(|error| session.error(error))?;
        }
        Ok(session)
    }

    /// The first error that GDAL has raised since the last call.
    pub(crate) fn failure(&self) -> Option<String> {
        FAILURES.take().into_iter().next()
    }

    pub(crate) fn error(&self, error: GdalError) -> Error {
        Error::new(
            ErrorKind::InvalidInput,
            format!(
                "GDAL says: {}",
                self.failure().unwrap_or_else(|| error.to_string())
            ),
        )
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        for key in &self.keys {
            _ = gdal::config::clear_thread_local_config_option(key);
        }
    }
}

/// Adds a field, and says whether that worked. A width of zero is the driver's own.
#[allow(unsafe_code)]
pub(crate) fn add_field(
    layer: &Layer<'_>,
    name: &str,
    kind: FieldType,
    [width, precision]: [i32; 2],
) -> bool {
    let name = CString::new(name.replace('\0', " ")).unwrap_or_default();
    let stored = match kind {
        FieldType::Boolean => OGRFieldType::OFTInteger,
        FieldType::Integer if (1..=9).contains(&width) => OGRFieldType::OFTInteger,
        FieldType::Integer => OGRFieldType::OFTInteger64,
        FieldType::Real => OGRFieldType::OFTReal,
        FieldType::Text => OGRFieldType::OFTString,
    };
    // SAFETY: the layer is alive for the borrow, and the definition is ours from its creation to
    // its destruction.
    unsafe {
        let field = gdal_sys::OGR_Fld_Create(name.as_ptr(), stored);
        if kind == FieldType::Boolean {
            gdal_sys::OGR_Fld_SetSubType(field, OGRFieldSubType::OFSTBoolean);
        }
        gdal_sys::OGR_Fld_SetWidth(field, width);
        gdal_sys::OGR_Fld_SetPrecision(field, precision);
        let status = gdal_sys::OGR_L_CreateField(layer.c_layer(), field, 1);
        gdal_sys::OGR_Fld_Destroy(field);
        status == gdal_sys::OGRErr::OGRERR_NONE
    }
}

/// Whether the field at `index` holds truth values.
#[allow(unsafe_code)]
pub(crate) fn is_boolean(layer: &Layer<'_>, index: usize) -> bool {
    // SAFETY: the definition is alive for the borrow, and GDAL gives null for an index that it
    // lacks.
    unsafe {
        let field = gdal_sys::OGR_FD_GetFieldDefn(layer.defn().c_defn(), index as i32);
        !field.is_null() && gdal_sys::OGR_Fld_GetSubType(field) == OGRFieldSubType::OFSTBoolean
    }
}

/// The name of the layer's key column, which is empty in a format that has none.
#[allow(unsafe_code)]
pub(crate) fn key_column(layer: &Layer<'_>) -> String {
    // SAFETY: the layer is alive for the borrow, and GDAL gives an empty text and never null.
    unsafe { std::ffi::CStr::from_ptr(gdal_sys::OGR_L_GetFIDColumn(layer.c_layer())) }
        .to_string_lossy()
        .into_owned()
}

/// The coordinate epoch, for which GDAL has zero where there is none.
#[allow(unsafe_code)]
pub(crate) fn epoch(system: &SpatialRef) -> Option<f64> {
    // SAFETY: the system is alive for the borrow.
    let year = unsafe { gdal_sys::OSRGetCoordinateEpoch(system.to_c_hsrs()) };
    (year > 0.0).then_some(year)
}

#[allow(unsafe_code)]
pub(crate) fn set_epoch(system: &mut SpatialRef, year: f64) {
    // SAFETY: the system is alive, and ours alone for the borrow.
    unsafe { gdal_sys::OSRSetCoordinateEpoch(system.to_c_hsrs(), year) }
}

/// A folder in GDAL's memory. Its drivers do not all notice a failed write, so they never write to
/// a disk.
pub(crate) struct Memory(String);

impl Memory {
    pub(crate) fn new() -> Self {
        static FOLDERS: AtomicU64 = AtomicU64::new(0);
        Self(format!(
            "/vsimem/chainage-{}",
            FOLDERS.fetch_add(1, Ordering::Relaxed)
        ))
    }

    pub(crate) fn folder(&self) -> &Path {
        Path::new(&self.0)
    }

    /// Takes a file out, if it is there.
    pub(crate) fn take(&self, name: &str) -> Option<Vec<u8>> {
        gdal::vsi::get_vsi_mem_file_bytes_owned(self.folder().join(name)).ok()
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        for name in gdal::vsi::read_dir(self.folder(), false).unwrap_or_default() {
            _ = gdal::vsi::unlink_mem_file(self.folder().join(name));
        }
        _ = gdal::vsi::unlink_mem_file(self.folder());
    }
}
