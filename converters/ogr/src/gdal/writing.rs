//! A file that GDAL writes in its memory. Its drivers do not all notice a failed write, so they
//! never write to a disk.

use std::ffi::c_int;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicU64, Ordering};

use chainage_core::Result;
use chainage_features::FieldType;
use chainage_model::{Crs, Value};

use super::library::Handle;
use super::{BOOLEAN, INTEGER, LONG_INTEGER, Owned, REAL, STRING, Session, terminated, with_list};

/// The order of axes that has the easting first.
const TRADITIONAL_ORDER: c_int = 0;

/// The most digits of a number that always fits 32 bits.
const SHORT_DIGITS: i32 = 9;

/// A folder in GDAL's memory.
pub(crate) struct Memory<'a> {
    session: &'a Session,
    folder: String,
}

pub(crate) struct File<'a> {
    file: Owned<'a>,
    system: Option<Owned<'a>>,
}

/// A layer that is being written.
pub(crate) struct Target<'a> {
    session: &'a Session,
    handle: Handle,
    field_count: c_int,
}

impl<'a> Memory<'a> {
    pub(crate) fn new(session: &'a Session) -> Self {
        static FOLDERS: AtomicU64 = AtomicU64::new(0);
        Self {
            session,
            folder: format!(
                "/vsimem/chainage-{}",
                FOLDERS.fetch_add(1, Ordering::Relaxed)
            ),
        }
    }

    /// A new file in the folder. Without a name, the folder itself is the file.
    pub(crate) fn create(
        &self,
        driver: &str,
        name: Option<&str>,
        crs: Option<&Crs>,
    ) -> Result<File<'_>> {
        let api = self.session.api;
        let path = terminated(&name.map_or(self.folder.clone(), |name| {
            format!("{}/{name}", self.folder)
        }));
        let system = crs.map(|crs| self.system(crs)).transpose()?;
        // SAFETY: see the module's note.
        let handle = unsafe {
            let driver = (api.GDALGetDriverByName)(terminated(driver).as_ptr());
            if driver.is_null() {
                driver
            } else {
                (api.GDALCreate)(driver, path.as_ptr(), 0, 0, 0, 0, null())
            }
        };
        Ok(File {
            file: self.session.own(handle, api.GDALClose)?,
            system,
        })
    }

    fn system(&self, crs: &Crs) -> Result<Owned<'_>> {
        let api = self.session.api;
        // SAFETY: see the module's note.
        unsafe {
            let system = self
                .session
                .own((api.OSRNewSpatialReference)(null()), api.OSRRelease)?;
            let define = |text: &str| {
                (api.OSRSetFromUserInput)(system.handle, terminated(text).as_ptr()) == 0
            };
            // GDAL has a PROJ of its own, which may be too old to know the code.
            let is_known = crs.is_named_by_code() && crs.code().is_some_and(|code| define(&code));
            self.session.failure();
            if !is_known && !define(&chainage_crs::to_wkt(crs)?) {
                return Err(self.session.error());
            }
            (api.OSRSetAxisMappingStrategy)(system.handle, TRADITIONAL_ORDER);
            (api.OSRSetCoordinateEpoch)(system.handle, crs.epoch.unwrap_or(0.0));
            self.session.failure();
            Ok(system)
        }
    }

    /// The bytes of a file, if it is there.
    pub(crate) fn read(&self, name: &str) -> Option<Vec<u8>> {
        let mut length = 0;
        // SAFETY: GDAL lends `length` bytes until the file is changed.
        unsafe {
            let bytes = (self.session.api.VSIGetMemFileBuffer)(
                terminated(&format!("{}/{name}", self.folder)).as_ptr(),
                &mut length,
                0,
            );
            (!bytes.is_null()).then(|| std::slice::from_raw_parts(bytes, length as usize).to_vec())
        }
    }
}

impl Drop for Memory<'_> {
    fn drop(&mut self) {
        // SAFETY: see the module's note.
        unsafe { (self.session.api.VSIRmdirRecursive)(terminated(&self.folder).as_ptr()) };
    }
}

impl File<'_> {
    pub(crate) fn add_layer(
        &self,
        name: &str,
        geometry_type: u32,
        settings: &[&str],
    ) -> Result<Target<'_>> {
        let session = self.file.session;
        let system = self
            .system
            .as_ref()
            .map_or(null_mut(), |system| system.handle);
        // SAFETY: see the module's note.
        let create = |settings| unsafe {
            (session.api.GDALDatasetCreateLayer)(
                self.file.handle,
                terminated(name).as_ptr(),
                system,
                geometry_type,
                settings,
            )
        };
        let handle = with_list(settings, create);
        if handle.is_null() {
            Err(session.error())
        } else {
            Ok(Target {
                session,
                handle,
                field_count: 0,
            })
        }
    }
}

impl Target<'_> {
    /// Adds a field, and returns its index if that worked. A width of zero is the driver's own.
    pub(crate) fn add_field(
        &mut self,
        name: &str,
        kind: FieldType,
        [width, precision]: [i32; 2],
    ) -> Option<usize> {
        let api = self.session.api;
        let stored = match kind {
            FieldType::Boolean => INTEGER,
            FieldType::Integer if (1..=SHORT_DIGITS).contains(&width) => INTEGER,
            FieldType::Integer => LONG_INTEGER,
            FieldType::Real => REAL,
            FieldType::Text => STRING,
        };
        // SAFETY: the definition is ours, and the layer copies it.
        unsafe {
            let field = self
                .session
                .own(
                    (api.OGR_Fld_Create)(terminated(name).as_ptr(), stored),
                    api.OGR_Fld_Destroy,
                )
                .ok()?;
            if kind == FieldType::Boolean {
                (api.OGR_Fld_SetSubType)(field.handle, BOOLEAN);
            }
            (api.OGR_Fld_SetWidth)(field.handle, width);
            (api.OGR_Fld_SetPrecision)(field.handle, precision);
            if (api.OGR_L_CreateField)(self.handle, field.handle, 1) != 0 {
                return None;
            }
        }
        self.field_count += 1;
        Some(self.field_count as usize - 1)
    }

    /// Adds a feature with these values, each with the index of its field, and this WKB.
    pub(crate) fn add_record(
        &self,
        values: impl Iterator<Item = (usize, Value)>,
        geometry: Option<&[u8]>,
    ) -> Result<()> {
        let api = self.session.api;
        // SAFETY: the feature is ours, and takes over the geometry. GDAL passes over an index that it lacks.
        unsafe {
            let feature = self.session.own(
                (api.OGR_F_Create)((api.OGR_L_GetLayerDefn)(self.handle)),
                api.OGR_F_Destroy,
            )?;
            for (index, value) in values {
                match value {
                    Value::Boolean(truth) => {
                        (api.OGR_F_SetFieldInteger64)(feature.handle, index as c_int, truth.into())
                    }
                    Value::Integer(number) => {
                        (api.OGR_F_SetFieldInteger64)(feature.handle, index as c_int, number)
                    }
                    Value::Real(number) => {
                        (api.OGR_F_SetFieldDouble)(feature.handle, index as c_int, number)
                    }
                    other => (api.OGR_F_SetFieldString)(
                        feature.handle,
                        index as c_int,
                        terminated(&other.to_string()).as_ptr(),
                    ),
                }
            }
            if let Some(bytes) = geometry {
                let mut made = null_mut();
                if (api.OGR_G_CreateFromWkbEx)(bytes.as_ptr(), null_mut(), &mut made, bytes.len())
                    != 0
                {
                    return Err(self.session.error());
                }
                (api.OGR_F_SetGeometryDirectly)(feature.handle, made);
            }
            if (api.OGR_L_CreateFeature)(self.handle, feature.handle) != 0 {
                Err(self.session.error())
            } else {
                Ok(())
            }
        }
    }
}
