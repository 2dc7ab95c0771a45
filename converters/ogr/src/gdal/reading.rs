//! The layers of a file that GDAL has opened.

use std::ffi::c_int;
use std::path::Path;
use std::ptr::{null, null_mut};

use chainage_core::Result;
use chainage_model::Value;

use super::library::Handle;
use super::{
    BOOLEAN, DATE, DATE_TIME, INTEGER, LONG_INTEGER, Owned, REAL, Session, owned, terminated,
    with_list,
};

/// The flags for opening vector data with full errors.
const OPEN_FLAGS: u32 = 0x04 | 0x40;
const LITTLE_ENDIAN: c_int = 1;

pub(crate) struct File<'a>(Owned<'a>);

/// One layer.
pub(crate) struct Source<'a> {
    session: &'a Session,
    handle: Handle,
    pub(crate) name: String,
    /// The name of its key column, which is empty in a format that has none.
    pub(crate) key_column: String,
    pub(crate) geometry_columns: Vec<String>,
    pub(crate) field_names: Vec<String>,
    /// The type and the subtype of each field.
    types: Vec<[c_int; 2]>,
}

/// A layer's CRS, as GDAL knows it.
pub(crate) struct System {
    pub(crate) code: Option<String>,
    pub(crate) wkt: String,
    pub(crate) epoch: Option<f64>,
}

/// One feature.
pub(crate) struct Record {
    pub(crate) key: i64,
    /// Its geometry as ISO WKB. That is empty if GDAL cannot give it.
    pub(crate) geometry: Option<Vec<u8>>,
    /// The values that are set, each with the index of its field.
    pub(crate) values: Vec<(usize, Value)>,
}

impl Session {
    /// Opens a file with none but these drivers.
    pub(crate) fn open(&self, path: &Path, drivers: &[&str]) -> Result<File<'_>> {
        let path = terminated(&path.to_string_lossy());
        // SAFETY: see the module's note.
        let handle = with_list(drivers, |drivers| unsafe {
            (self.api.GDALOpenEx)(path.as_ptr(), OPEN_FLAGS, drivers, null(), null())
        });
        self.own(handle, self.api.GDALClose).map(File)
    }
}

impl File<'_> {
    pub(crate) fn layers(&self) -> impl Iterator<Item = Source<'_>> {
        let Owned {
            session, handle, ..
        } = self.0;
        // SAFETY: see the module's note.
        let count = unsafe { (session.api.GDALDatasetGetLayerCount)(handle) };
        let handles = (0..count)
            .map(move |index| unsafe { (session.api.GDALDatasetGetLayer)(handle, index) });
        handles
            .filter(|layer| !layer.is_null())
            .map(move |layer| Source::new(session, layer))
    }
}

impl<'a> Source<'a> {
    fn new(session: &'a Session, handle: Handle) -> Self {
        let api = session.api;
        // SAFETY: a layer always has a definition, and that has each field below its count.
        unsafe {
            let definition = (api.OGR_L_GetLayerDefn)(handle);
            let fields = || {
                (0..(api.OGR_FD_GetFieldCount)(definition))
                    .map(|index| (api.OGR_FD_GetFieldDefn)(definition, index))
            };
            let columns = (0..(api.OGR_FD_GetGeomFieldCount)(definition))
                .map(|index| (api.OGR_FD_GetGeomFieldDefn)(definition, index));
            Self {
                session,
                handle,
                name: owned((api.OGR_L_GetName)(handle)),
                key_column: owned((api.OGR_L_GetFIDColumn)(handle)),
                geometry_columns: columns
                    .map(|column| owned((api.OGR_GFld_GetNameRef)(column)))
                    .collect(),
                field_names: fields()
                    .map(|field| owned((api.OGR_Fld_GetNameRef)(field)))
                    .collect(),
                types: fields()
                    .map(|field| {
                        [
                            (api.OGR_Fld_GetType)(field),
                            (api.OGR_Fld_GetSubType)(field),
                        ]
                    })
                    .collect(),
            }
        }
    }

    /// Its CRS, unless that only says that there is none.
    pub(crate) fn system(&self) -> Option<System> {
        let api = self.session.api;
        // SAFETY: the layer owns the system, and the WKT is ours to free.
        unsafe {
            let system = (api.OGR_L_GetSpatialRef)(self.handle);
            if system.is_null()
                || (api.OSRIsLocal)(system) != 0
                || owned((api.OSRGetName)(system)).starts_with("Undefined")
            {
                return None;
            }
            let [authority, number] = [api.OSRGetAuthorityName, api.OSRGetAuthorityCode]
                .map(|get| owned(get(system, null())));
            let mut text = null_mut();
            (api.OSRExportToWkt)(system, &mut text);
            let wkt = owned(text);
            (api.VSIFree)(text.cast());
            let code = (!number.is_empty()).then(|| format!("{authority}:{number}"));
            Some(System {
                code,
                wkt,
                epoch: Some((api.OSRGetCoordinateEpoch)(system)).filter(|year| *year > 0.0),
            })
        }
    }

    pub(crate) fn next_record(&self) -> Option<Record> {
        let api = self.session.api;
        // SAFETY: the feature is ours, and owns its geometry. The buffer has the size that GDAL asks for.
        unsafe {
            let handle =
                Some((api.OGR_L_GetNextFeature)(self.handle)).filter(|handle| !handle.is_null())?;
            let feature = self.session.own(handle, api.OGR_F_Destroy).ok()?;
            let geometry = Some((api.OGR_F_GetGeometryRef)(handle))
                .filter(|geometry| !geometry.is_null())
                .map(|geometry| {
                    let mut bytes = vec![0; (api.OGR_G_WkbSizeEx)(geometry)];
                    if (api.OGR_G_ExportToIsoWkb)(geometry, LITTLE_ENDIAN, bytes.as_mut_ptr()) != 0
                    {
                        bytes.clear();
                    }
                    bytes
                });
            let set = (0..self.types.len())
                .filter(|index| (api.OGR_F_IsFieldSetAndNotNull)(handle, *index as c_int) != 0);
            let values = set
                .map(|index| (index, self.value(&feature, index)))
                .collect();
            Some(Record {
                key: (api.OGR_F_GetFID)(handle),
                geometry,
                values,
            })
        }
    }

    fn value(&self, feature: &Owned<'_>, index: usize) -> Value {
        let api = self.session.api;
        // SAFETY: the feature is of this layer, so it has the field.
        let integer = || unsafe { (api.OGR_F_GetFieldAsInteger64)(feature.handle, index as c_int) };
        let real = || unsafe { (api.OGR_F_GetFieldAsDouble)(feature.handle, index as c_int) };
        let text =
            || owned(unsafe { (api.OGR_F_GetFieldAsString)(feature.handle, index as c_int) });
        match self.types[index] {
            [INTEGER, BOOLEAN] => Value::Boolean(integer() != 0),
            [INTEGER | LONG_INTEGER, _] => Value::Integer(integer()),
            [REAL, _] => Value::Real(real()),
            // GDAL spells these as 2020/03/04 10:00:00. Its text keeps the fraction of a second and the zone.
            [DATE | DATE_TIME, _] => text().replace('/', "-").replace(' ', "T").into(),
            _ => Some(text()).filter(|text| !text.is_empty()).into(),
        }
    }
}
