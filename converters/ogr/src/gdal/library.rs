//! Loading GDAL. That takes longer than most conversions, so it waits until a format needs it.

use std::ffi::{OsString, c_char, c_int, c_uint, c_void};
use std::sync::OnceLock;

use libloading::Library;

/// Any of GDAL's objects.
pub(super) type Handle = *mut c_void;
pub(super) type Text = *const c_char;
type Texts = *const Text;

/// Names the library's file, where the system does not find it by itself.
pub(super) const VARIABLE: &str = "CHAINAGE_GDAL";

/// The numbers in the library's file name, from GDAL 3.4 on.
const VERSIONS: std::ops::RangeInclusive<u32> = 30..=50;

macro_rules! functions {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        /// The functions of GDAL's C API that we call.
        #[allow(non_snake_case)]
        pub(super) struct Api {
            $(pub(super) $name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
            _library: Library,
        }

        impl Api {
            fn of(library: Library) -> Result<Self, libloading::Error> {
                // SAFETY: these are the signatures in GDAL's headers, and the library stays loaded with them.
                unsafe { Ok(Self { $($name: *library.get(stringify!($name).as_bytes())?,)* _library: library }) }
            }
        }
    };
}

functions! {
    CPLPopErrorHandler();
    CPLPushErrorHandler(extern "C" fn(c_int, c_int, Text));
    CPLSetThreadLocalConfigOption(Text, Text);
    GDALAllRegister();
    GDALClose(Handle);
    GDALCreate(Handle, Text, c_int, c_int, c_int, c_int, Texts) -> Handle;
    GDALDatasetCreateLayer(Handle, Text, Handle, c_uint, Texts) -> Handle;
    GDALDatasetGetLayer(Handle, c_int) -> Handle;
    GDALDatasetGetLayerCount(Handle) -> c_int;
    GDALGetDriverByName(Text) -> Handle;
    GDALOpenEx(Text, c_uint, Texts, Texts, Texts) -> Handle;
    OGR_F_Create(Handle) -> Handle;
    OGR_F_Destroy(Handle);
    OGR_F_GetFID(Handle) -> i64;
    OGR_F_GetFieldAsDouble(Handle, c_int) -> f64;
    OGR_F_GetFieldAsInteger64(Handle, c_int) -> i64;
    OGR_F_GetFieldAsString(Handle, c_int) -> Text;
    OGR_F_GetGeometryRef(Handle) -> Handle;
    OGR_F_IsFieldSetAndNotNull(Handle, c_int) -> c_int;
    OGR_F_SetFieldDouble(Handle, c_int, f64);
    OGR_F_SetFieldInteger64(Handle, c_int, i64);
    OGR_F_SetFieldString(Handle, c_int, Text);
    OGR_F_SetGeometryDirectly(Handle, Handle) -> c_int;
    OGR_FD_GetFieldCount(Handle) -> c_int;
    OGR_FD_GetFieldDefn(Handle, c_int) -> Handle;
    OGR_FD_GetGeomFieldCount(Handle) -> c_int;
    OGR_FD_GetGeomFieldDefn(Handle, c_int) -> Handle;
    OGR_Fld_Create(Text, c_int) -> Handle;
    OGR_Fld_Destroy(Handle);
    OGR_Fld_GetNameRef(Handle) -> Text;
    OGR_Fld_GetSubType(Handle) -> c_int;
    OGR_Fld_GetType(Handle) -> c_int;
    OGR_Fld_SetPrecision(Handle, c_int);
    OGR_Fld_SetSubType(Handle, c_int);
    OGR_Fld_SetWidth(Handle, c_int);
    OGR_G_CreateFromWkbEx(*const u8, Handle, *mut Handle, usize) -> c_int;
    OGR_G_ExportToIsoWkb(Handle, c_int, *mut u8) -> c_int;
    OGR_G_WkbSizeEx(Handle) -> usize;
    OGR_GFld_GetNameRef(Handle) -> Text;
    OGR_L_CreateFeature(Handle, Handle) -> c_int;
    OGR_L_CreateField(Handle, Handle, c_int) -> c_int;
    OGR_L_GetFIDColumn(Handle) -> Text;
    OGR_L_GetLayerDefn(Handle) -> Handle;
    OGR_L_GetName(Handle) -> Text;
    OGR_L_GetNextFeature(Handle) -> Handle;
    OGR_L_GetSpatialRef(Handle) -> Handle;
    OSRExportToWkt(Handle, *mut *mut c_char) -> c_int;
    OSRGetAuthorityCode(Handle, Text) -> Text;
    OSRGetAuthorityName(Handle, Text) -> Text;
    OSRGetCoordinateEpoch(Handle) -> f64;
    OSRGetName(Handle) -> Text;
    OSRIsLocal(Handle) -> c_int;
    OSRNewSpatialReference(Text) -> Handle;
    OSRRelease(Handle);
    OSRSetAxisMappingStrategy(Handle, c_int);
    OSRSetCoordinateEpoch(Handle, f64);
    OSRSetFromUserInput(Handle, Text) -> c_int;
    VSIFree(Handle);
    VSIGetMemFileBuffer(Text, *mut u64, c_int) -> *const u8;
    VSIRmdirRecursive(Text) -> c_int;
}

/// GDAL with its drivers registered, or why there is none.
pub(super) fn api() -> Result<&'static Api, &'static str> {
    static API: OnceLock<Result<Api, String>> = OnceLock::new();
    API.get_or_init(load).as_ref().map_err(String::as_str)
}

fn load() -> Result<Api, String> {
    // SAFETY: loading GDAL runs only its own initialisers.
    let open = |name: OsString| unsafe { Library::new(name) };
    let library = match std::env::var_os(VARIABLE) {
        Some(name) => {
            open(name).map_err(|error| format!("{VARIABLE} names no library ({error})"))?
        }
        None => file_names()
            .into_iter()
            .find_map(|name| open(name.into()).ok())
            .ok_or("GDAL is not installed")?,
    };
    let api = Api::of(library)
        .map_err(|error| format!("the installed GDAL is older than 3.4 ({error})"))?;
    // SAFETY: it takes no arguments.
    unsafe { (api.GDALAllRegister)() };
    Ok(api)
}

fn file_names() -> Vec<String> {
    if cfg!(windows) {
        return vec!["gdal.dll".to_owned()];
    }
    if cfg!(target_os = "macos") {
        return ["", "/opt/homebrew/lib/", "/usr/local/lib/"]
            .map(|folder| format!("{folder}libgdal.dylib"))
            .into();
    }
    let numbered = VERSIONS.rev().map(|number| format!("libgdal.so.{number}"));
    ["libgdal.so".to_owned()]
        .into_iter()
        .chain(numbered)
        .collect()
}
