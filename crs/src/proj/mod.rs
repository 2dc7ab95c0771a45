//! A safe face on PROJ's C API.
//!
//! The calls are sound for these reasons. Every pointer that PROJ returns is checked for null,
//! owned by one wrapper and freed once. An object keeps its context alive, and `Rc` keeps both on
//! one thread. Strings that PROJ lends are copied before the next call.

mod building;
mod operation;
mod parts;
mod shared;

use std::ffi::{CStr, CString, c_char, c_int};
use std::ptr::null;
use std::rc::Rc;

use proj_sys::*;

pub(crate) use self::building::Method;
pub(crate) use self::shared::SharedOperation;

/// Enough results to tell a unique name from one that several CRSs share.
const MAX_NAMESAKES: usize = 9;

struct Context(*mut PJ_CONTEXT);

thread_local! {
    static CONTEXT: Rc<Context> = Context::for_this_thread();
}

/// Opens PROJ's database for this thread now, and not at its first use. A caller that waits for
/// other threads can spend the time on this.
pub fn open_database() {
    CONTEXT.with(|_| ());
}

impl Context {
    fn for_this_thread() -> Rc<Self> {
        let context = Rc::new(Self::new());
        // The main thread ends with the process, and closing the database would only delay that.
        if std::thread::current().name() == Some("main") {
            std::mem::forget(Rc::clone(&context));
        }
        context
    }

    /// QGIS and conda point `PROJ_DATA` at a database that may be too old to open. So the embedded
    /// database is opened first, with the search path emptied, and only then are those folders
    /// added for their grids.
    fn new() -> Self {
        let embedded = Self::quiet();
        embedded.search(&[CString::from(c"/nonexistent")]);
        // SAFETY: the context is live and the key is a C string.
        if unsafe { proj_context_get_database_metadata(embedded.0, c"EPSG.VERSION".as_ptr()) }
            .is_null()
        {
            return Self::quiet();
        }
        // SAFETY: the context is live.
        let user = text(unsafe { proj_context_get_user_writable_directory(embedded.0, 0) });
        let folders = crate::grids::folders()
            .into_iter()
            .map(|path| path.to_string_lossy().into_owned());
        embedded.search(
            &folders
                .chain(user)
                .filter_map(|path| CString::new(path).ok())
                .collect::<Vec<_>>(),
        );
        embedded
    }

    fn quiet() -> Self {
        // SAFETY: a null context stands for PROJ's default one.
        unsafe {
            let context = proj_context_create();
            proj_log_level(context, PJ_LOG_LEVEL_PJ_LOG_NONE);
            proj_context_set_enable_network(context, 0);
            Self(context)
        }
    }

    fn search(&self, folders: &[CString]) {
        let pointers: Vec<*const c_char> = folders.iter().map(|folder| folder.as_ptr()).collect();
        // SAFETY: PROJ copies the strings during the call.
        unsafe { proj_context_set_search_paths(self.0, pointers.len() as c_int, pointers.as_ptr()) }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: no object of this context is left, since each holds a count on it.
        unsafe { proj_context_destroy(self.0) };
    }
}

fn text(pointer: *const c_char) -> Option<String> {
    // SAFETY: PROJ returns null or a terminated string that lives until the next call.
    (!pointer.is_null()).then(|| {
        unsafe { CStr::from_ptr(pointer) }
            .to_string_lossy()
            .into_owned()
    })
}

/// What a PROJ object is, as far as it matters here.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Projected,
    Geographic,
    Vertical,
    Compound,
    Bound,
    VerticalDatum,
    Other,
}

/// A CRS or a coordinate operation.
pub(crate) struct Object {
    pointer: *mut PJ,
    context: Rc<Context>,
}

impl Drop for Object {
    fn drop(&mut self) {
        // SAFETY: the pointer is owned, and the context is dropped after it.
        unsafe { proj_destroy(self.pointer) };
    }
}

impl Object {
    fn make(create: impl FnOnce(*mut PJ_CONTEXT) -> *mut PJ) -> Option<Self> {
        let context = CONTEXT.with(Rc::clone);
        let pointer = create(context.0);
        (!pointer.is_null()).then(|| Self { pointer, context })
    }

    /// Takes over a list that PROJ returned.
    fn list(create: impl FnOnce(*mut PJ_CONTEXT) -> *mut PJ_OBJ_LIST) -> Vec<Self> {
        let list = CONTEXT.with(|context| create(context.0));
        if list.is_null() {
            return Vec::new();
        }
        // SAFETY: the list is live until destroyed here, and each item is a new object.
        unsafe {
            let items = (0..proj_list_get_count(list))
                .filter_map(|i| Self::make(|c| proj_list_get(c, list, i)));
            let items = items.collect();
            proj_list_destroy(list);
            items
        }
    }

    /// From a code, WKT or a PROJ string. Given anything else, PROJ guesses by name, so callers
    /// must not.
    pub(crate) fn parse(definition: &str) -> Option<Self> {
        let definition = CString::new(definition).ok()?;
        // SAFETY: see the module's note.
        Self::make(|context| unsafe { proj_create(context, definition.as_ptr()) })
    }

    /// Every CRS with exactly this name or alias.
    pub(crate) fn named(name: &str) -> Vec<Self> {
        Self::of_name(name, PJ_TYPE_PJ_TYPE_CRS)
    }

    /// Every vertical datum with exactly this name or alias.
    pub(crate) fn vertical_datums_named(name: &str) -> Vec<Self> {
        Self::of_name(name, PJ_TYPE_PJ_TYPE_VERTICAL_REFERENCE_FRAME)
    }

    fn of_name(name: &str, kind: PJ_TYPE) -> Vec<Self> {
        let Ok(name) = CString::new(name) else {
            return Vec::new();
        };
        // SAFETY: see the module's note.
        Self::list(|c| unsafe {
            proj_create_from_name(
                c,
                c"EPSG".as_ptr(),
                name.as_ptr(),
                &kind,
                1,
                0,
                MAX_NAMESAKES,
                null(),
            )
        })
    }

    /// The datum with this EPSG number.
    pub(crate) fn datum_numbered(number: &str) -> Option<Self> {
        let number = CString::new(number).ok()?;
        // SAFETY: see the module's note.
        Self::make(|c| unsafe {
            proj_create_from_database(
                c,
                c"EPSG".as_ptr(),
                number.as_ptr(),
                PJ_CATEGORY_PJ_CATEGORY_DATUM,
                0,
                null(),
            )
        })
    }

    /// Every vertical CRS of EPSG that is not deprecated.
    pub(crate) fn vertical_systems() -> Vec<Self> {
        let mut numbers = Vec::new();
        // SAFETY: the list ends with a null, and is live until it is destroyed here.
        CONTEXT.with(|context| unsafe {
            let list = proj_get_codes_from_database(
                context.0,
                c"EPSG".as_ptr(),
                PJ_TYPE_PJ_TYPE_VERTICAL_CRS,
                0,
            );
            while !list.is_null()
                && let Some(number) = text(*list.add(numbers.len()))
            {
                numbers.push(number);
            }
            proj_string_list_destroy(list);
        });
        numbers
            .iter()
            .filter_map(|number| Self::parse(&format!("EPSG:{number}")))
            .collect()
    }

    /// The EPSG entries that resemble this CRS, best first.
    pub(crate) fn likenesses(&self) -> Vec<Self> {
        // SAFETY: see the module's note. PROJ skips the confidences if their address is null.
        Self::list(|c| unsafe {
            proj_identify(
                c,
                self.pointer,
                c"EPSG".as_ptr(),
                null(),
                std::ptr::null_mut(),
            )
        })
    }

    #[allow(non_upper_case_globals)]
    pub(crate) fn kind(&self) -> Kind {
        // SAFETY: see the module's note.
        match unsafe { proj_get_type(self.pointer) } {
            PJ_TYPE_PJ_TYPE_PROJECTED_CRS | PJ_TYPE_PJ_TYPE_DERIVED_PROJECTED_CRS => {
                Kind::Projected
            }
            PJ_TYPE_PJ_TYPE_GEOGRAPHIC_2D_CRS | PJ_TYPE_PJ_TYPE_GEOGRAPHIC_3D_CRS => {
                Kind::Geographic
            }
            PJ_TYPE_PJ_TYPE_VERTICAL_CRS => Kind::Vertical,
            PJ_TYPE_PJ_TYPE_COMPOUND_CRS => Kind::Compound,
            PJ_TYPE_PJ_TYPE_BOUND_CRS => Kind::Bound,
            PJ_TYPE_PJ_TYPE_VERTICAL_REFERENCE_FRAME
            | PJ_TYPE_PJ_TYPE_DYNAMIC_VERTICAL_REFERENCE_FRAME => Kind::VerticalDatum,
            _ => Kind::Other,
        }
    }

    pub(crate) fn name(&self) -> String {
        // SAFETY: see the module's note.
        text(unsafe { proj_get_name(self.pointer) }).unwrap_or_default()
    }

    /// The code that the object claims, such as `EPSG:2056`.
    pub(crate) fn code(&self) -> Option<String> {
        // SAFETY: see the module's note.
        let parts = unsafe {
            (
                proj_get_id_auth_name(self.pointer, 0),
                proj_get_id_code(self.pointer, 0),
            )
        };
        Some(format!("{}:{}", text(parts.0)?, text(parts.1)?))
    }

    pub(crate) fn wkt(&self) -> Option<String> {
        self.as_wkt(PJ_WKT_TYPE_PJ_WKT2_2019)
    }

    pub(crate) fn wkt_of_version_1(&self) -> Option<String> {
        self.as_wkt(PJ_WKT_TYPE_PJ_WKT1_GDAL)
    }

    fn as_wkt(&self, version: PJ_WKT_TYPE) -> Option<String> {
        let options = [c"MULTILINE=NO".as_ptr(), null()];
        // SAFETY: the options end with a null.
        text(unsafe { proj_as_wkt(self.context.0, self.pointer, version, options.as_ptr()) })
    }

    pub(crate) fn is_equivalent(&self, other: &Self) -> bool {
        let criterion = PJ_COMPARISON_CRITERION_PJ_COMP_EQUIVALENT;
        // SAFETY: see the module's note.
        unsafe {
            proj_is_equivalent_to_with_ctx(self.context.0, self.pointer, other.pointer, criterion)
                != 0
        }
    }

    /// The CRS with easting or longitude first, or the operation between two such.
    pub(crate) fn east_first(&self) -> Option<Self> {
        // SAFETY: see the module's note.
        Self::make(|context| unsafe { proj_normalize_for_visualization(context, self.pointer) })
    }
}
