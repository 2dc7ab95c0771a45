//! What a CRS is made of.

use std::ffi::c_int;
use std::ptr::{null, null_mut};

use proj_sys::*;

use super::{Kind, Object, text};

/// One axis of a CRS.
pub(crate) struct Axis {
    /// Such as `Easting`.
    pub(crate) name: String,
    /// The size of its unit, in metres or radians.
    pub(crate) unit: f64,
    /// Such as `east` or `up`.
    pub(crate) direction: String,
}

impl Object {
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

    /// The datum of a single CRS. An ensemble counts as one datum.
    pub(crate) fn datum(&self) -> Option<Self> {
        // SAFETY: see the module's note.
        Self::make(|context| unsafe { proj_crs_get_datum_forced(context, self.pointer) })
    }

    /// Whether it is a datum in which the ground moves.
    pub(crate) fn is_dynamic(&self) -> bool {
        // SAFETY: see the module's note.
        unsafe { proj_get_type(self.pointer) == PJ_TYPE_PJ_TYPE_DYNAMIC_GEODETIC_REFERENCE_FRAME }
    }

    /// The ellipsoid's semi-major and semi-minor axes, in metres.
    pub(crate) fn semi_axes(&self) -> Option<[f64; 2]> {
        let [mut major, mut minor] = [0.0; 2];
        // SAFETY: see the module's note. PROJ skips the outputs that are null.
        unsafe {
            let ellipsoid = Self::make(|context| proj_get_ellipsoid(context, self.pointer))?;
            proj_ellipsoid_get_parameters(
                self.context.0,
                ellipsoid.pointer,
                &mut major,
                &mut minor,
                null_mut(),
                null_mut(),
            );
        }
        Some([major, minor])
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
                let mut name = null();
                let mut direction = null();
                let no = null_mut();
                proj_cs_get_axis_info(
                    self.context.0,
                    system.pointer,
                    index,
                    &mut name,
                    no,
                    &mut direction,
                    &mut unit,
                    no,
                    no,
                    no,
                );
                Axis {
                    name: text(name).unwrap_or_default(),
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
}

/// What PROJ gives for the bounds of an area that has only a name.
const UNKNOWN_BOUND: f64 = -1000.0;
