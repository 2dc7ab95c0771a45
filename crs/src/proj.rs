//! A safe face on PROJ's C API.
//!
//! The calls are sound for these reasons. Every pointer that PROJ returns is checked for null,
//! owned by one wrapper and freed once. An object keeps its context alive, and `Rc` keeps both on
//! one thread. Strings that PROJ lends are copied before the next call.

use std::ffi::{CStr, CString, c_char, c_int};
use std::ptr::{null, null_mut};
use std::rc::Rc;

use chainage_model::DVec3;
use proj_sys::*;

/// Enough results to tell a unique name from one that several CRSs share.
const MAX_NAMESAKES: usize = 9;

/// What PROJ gives for the bounds of an area that has only a name.
const UNKNOWN_BOUND: f64 = -1000.0;

/// PROJ wants an area of interest and no point, so the area is this many degrees wide.
const SPOT: f64 = 1e-6;

struct Context(*mut PJ_CONTEXT);

thread_local! {
    static CONTEXT: Rc<Context> = Rc::new(Context::new());
}

impl Context {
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
    Other,
}

/// One axis of a CRS.
pub(crate) struct Axis {
    /// The size of its unit, in metres or radians.
    pub(crate) unit: f64,
    /// Such as `east` or `up`.
    pub(crate) direction: String,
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
        let Ok(name) = CString::new(name) else {
            return Vec::new();
        };
        let kinds = [PJ_TYPE_PJ_TYPE_CRS];
        // SAFETY: see the module's note.
        Self::list(|c| unsafe {
            proj_create_from_name(
                c,
                c"EPSG".as_ptr(),
                name.as_ptr(),
                kinds.as_ptr(),
                1,
                0,
                MAX_NAMESAKES,
                null(),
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
        let options = [c"MULTILINE=NO".as_ptr(), null()];
        // SAFETY: the options end with a null.
        text(unsafe {
            proj_as_wkt(
                self.context.0,
                self.pointer,
                PJ_WKT_TYPE_PJ_WKT2_2019,
                options.as_ptr(),
            )
        })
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

    /// A part of a compound CRS.
    pub(crate) fn part(&self, index: c_int) -> Option<Self> {
        // SAFETY: see the module's note.
        Self::make(|context| unsafe { proj_crs_get_sub_crs(context, self.pointer, index) })
    }

    /// The CRS without any datum shift that is bound to it.
    pub(crate) fn unbound(&self) -> Option<Self> {
        // SAFETY: see the module's note.
        Self::make(|context| unsafe {
            match self.kind() {
                Kind::Bound => proj_get_source_crs(context, self.pointer),
                _ => proj_clone(context, self.pointer),
            }
        })
    }

    pub(crate) fn geodetic(&self) -> Option<Self> {
        // SAFETY: see the module's note.
        Self::make(|context| unsafe { proj_crs_get_geodetic_crs(context, self.pointer) })
    }

    pub(crate) fn without_heights(&self) -> Option<Self> {
        // SAFETY: see the module's note.
        Self::make(|context| unsafe { proj_crs_demote_to_2D(context, null(), self.pointer) })
    }

    pub(crate) fn compound(horizontal: &Self, vertical: &Self) -> Option<Self> {
        let name = CString::new(format!("{} + {}", horizontal.name(), vertical.name())).ok()?;
        // SAFETY: see the module's note.
        Self::make(|c| unsafe {
            proj_create_compound_crs(c, name.as_ptr(), horizontal.pointer, vertical.pointer)
        })
    }

    /// A transverse Mercator grid on this geographic CRS, with its origin at the given degrees.
    pub(crate) fn transverse_mercator(
        &self,
        name: &str,
        longitude: f64,
        latitude: f64,
        scale: f64,
    ) -> Option<Self> {
        let name = CString::new(name).ok()?;
        // SAFETY: see the module's note. Null unit names stand for degrees and metres.
        unsafe {
            let conversion = Self::make(|c| {
                proj_create_conversion_transverse_mercator(
                    c,
                    latitude,
                    longitude,
                    scale,
                    0.0,
                    0.0,
                    null(),
                    0.0,
                    null(),
                    0.0,
                )
            })?;
            let order = PJ_CARTESIAN_CS_2D_TYPE_PJ_CART2D_EASTING_NORTHING;
            let axes = Self::make(|c| proj_create_cartesian_2D_cs(c, order, null(), 0.0))?;
            Self::make(|c| {
                proj_create_projected_crs(
                    c,
                    name.as_ptr(),
                    self.pointer,
                    conversion.pointer,
                    axes.pointer,
                )
            })
        }
    }

    /// The axes in their official order.
    pub(crate) fn axes(&self) -> Vec<Axis> {
        // SAFETY: see the module's note. PROJ skips the outputs that are null.
        unsafe {
            let Some(system) = Self::make(|c| proj_crs_get_coordinate_system(c, self.pointer))
            else {
                return Vec::new();
            };
            let axis = |index| {
                let mut unit = 1.0;
                let mut direction = null();
                let no = null_mut();
                proj_cs_get_axis_info(
                    self.context.0,
                    system.pointer,
                    index,
                    no,
                    no,
                    &mut direction,
                    &mut unit,
                    no,
                    no,
                    no,
                );
                Axis {
                    unit,
                    direction: text(direction).unwrap_or_default(),
                }
            };
            (0..proj_cs_get_axis_count(self.context.0, system.pointer))
                .map(axis)
                .collect()
        }
    }

    /// The longitude of the prime meridian from Greenwich, in degrees.
    pub(crate) fn prime_meridian(&self) -> f64 {
        let mut longitude = 0.0;
        let mut unit = 0.0;
        // SAFETY: see the module's note.
        unsafe {
            if let Some(meridian) =
                Self::make(|context| proj_get_prime_meridian(context, self.pointer))
            {
                proj_prime_meridian_get_parameters(
                    self.context.0,
                    meridian.pointer,
                    &mut longitude,
                    &mut unit,
                    null_mut(),
                );
            }
        }
        (longitude * unit).to_degrees()
    }

    /// West, south, east and north of the area of use, in degrees.
    pub(crate) fn area_of_use(&self) -> Option<[f64; 4]> {
        let [mut west, mut south, mut east, mut north] = [0.0; 4];
        // SAFETY: see the module's note.
        let known = unsafe {
            proj_get_area_of_use(
                self.context.0,
                self.pointer,
                &mut west,
                &mut south,
                &mut east,
                &mut north,
                null_mut(),
            )
        };
        (known != 0 && west > UNKNOWN_BOUND).then_some([west, south, east, north])
    }

    /// The usable operations from this CRS to `target`, of which PROJ picks one for each point.
    pub(crate) fn operation_to(&self, target: &Self) -> Option<Self> {
        // SAFETY: see the module's note.
        Self::make(|c| unsafe {
            proj_create_crs_to_crs_from_pj(c, self.pointer, target.pointer, null_mut(), null())
        })?
        .east_first()
    }

    /// All operations to `target` that hold at a place, best first, whether or not their grids are
    /// installed.
    pub(crate) fn known_operations_to(
        &self,
        target: &Self,
        longitude: f64,
        latitude: f64,
    ) -> Vec<Self> {
        // SAFETY: the factory is checked for null and destroyed here.
        Self::list(|c| unsafe {
            let factory = proj_create_operation_factory_context(c, null());
            if factory.is_null() {
                return null_mut();
            }
            proj_operation_factory_context_set_area_of_interest(
                c,
                factory,
                longitude,
                latitude,
                longitude + SPOT,
                latitude + SPOT,
            );
            let ignored = PROJ_GRID_AVAILABILITY_USE_PROJ_GRID_AVAILABILITY_IGNORED;
            proj_operation_factory_context_set_grid_availability_use(c, factory, ignored);
            let list = proj_create_operations(c, self.pointer, target.pointer, factory);
            proj_operation_factory_context_destroy(factory);
            list
        })
    }

    /// The one operation that the last call of [`forward`](Self::forward) used.
    pub(crate) fn last_used(&self) -> Option<Self> {
        // SAFETY: see the module's note.
        Self::make(|_| unsafe { proj_trans_get_last_used_operation(self.pointer) })
    }

    /// The operation's stated accuracy in metres.
    pub(crate) fn accuracy(&self) -> Option<f64> {
        // SAFETY: see the module's note.
        Some(unsafe { proj_coordoperation_get_accuracy(self.context.0, self.pointer) })
            .filter(|metres| *metres >= 0.0)
    }

    pub(crate) fn is_ballpark(&self) -> bool {
        // SAFETY: see the module's note.
        unsafe {
            proj_coordoperation_has_ballpark_transformation(self.context.0, self.pointer) != 0
        }
    }

    /// The grid files that the operation needs and PROJ cannot find.
    pub(crate) fn missing_grids(&self) -> Vec<String> {
        let context = self.context.0;
        let no = null_mut();
        // SAFETY: see the module's note. PROJ skips the outputs that are null.
        unsafe {
            let missing = |index| {
                let mut name = null();
                let mut available = 0;
                proj_coordoperation_get_grid_used(
                    context,
                    self.pointer,
                    index,
                    &mut name,
                    no,
                    no,
                    no,
                    null_mut(),
                    null_mut(),
                    &mut available,
                );
                if available == 0 { text(name) } else { None }
            };
            (0..proj_coordoperation_get_grid_used_count(context, self.pointer))
                .filter_map(missing)
                .collect()
        }
    }

    /// Transforms in place. A point that fails becomes infinite.
    pub(crate) fn forward(&self, points: &mut [DVec3]) {
        self.run(PJ_DIRECTION_PJ_FWD, points);
    }

    pub(crate) fn inverse(&self, points: &mut [DVec3]) {
        self.run(PJ_DIRECTION_PJ_INV, points);
    }

    fn run(&self, direction: PJ_DIRECTION, points: &mut [DVec3]) {
        if points.is_empty() {
            return;
        }
        let stride = size_of::<DVec3>();
        let count = points.len();
        let x = points.as_mut_ptr().cast::<f64>();
        // SAFETY: `DVec3` is three `f64` in C layout, so each of the three runs stays inside the
        // slice.
        unsafe {
            proj_errno_reset(self.pointer);
            let y = x.add(1);
            let z = x.add(2);
            proj_trans_generic(
                self.pointer,
                direction,
                x,
                stride,
                count,
                y,
                stride,
                count,
                z,
                stride,
                count,
                null_mut(),
                0,
                0,
            );
        }
    }
}
