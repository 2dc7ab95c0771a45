//! New CRSs from others.

use std::ffi::CString;
use std::ptr::null;

use chainage_model::DVec2;
use proj_sys::*;

use super::Object;

/// A projection that keeps angles. Origins are degrees, from the datum's own prime meridian.
pub(crate) enum Method {
    TransverseMercator {
        origin: DVec2,
        scale: f64,
        false_origin: DVec2,
    },
    Stereographic {
        origin: DVec2,
    },
}

impl Object {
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

    /// A grid in metres on this geographic CRS.
    pub(crate) fn projected(&self, name: &str, method: &Method) -> Option<Self> {
        let name = CString::new(name).ok()?;
        // SAFETY: see the module's note. Null unit names stand for degrees and metres.
        unsafe {
            let conversion = Self::make(|c| match *method {
                Method::TransverseMercator {
                    origin,
                    scale,
                    false_origin,
                } => proj_create_conversion_transverse_mercator(
                    c,
                    origin.y,
                    origin.x,
                    scale,
                    false_origin.x,
                    false_origin.y,
                    null(),
                    0.0,
                    null(),
                    0.0,
                ),
                Method::Stereographic { origin } => proj_create_conversion_stereographic(
                    c,
                    origin.y,
                    origin.x,
                    1.0,
                    0.0,
                    0.0,
                    null(),
                    0.0,
                    null(),
                    0.0,
                ),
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

    pub(crate) fn with_ellipsoidal_heights(&self) -> Option<Self> {
        // SAFETY: see the module's note.
        Self::make(|context| unsafe { proj_crs_promote_to_3D(context, null(), self.pointer) })
    }

    /// A vertical CRS that counts metres upwards from this datum.
    pub(crate) fn heights_above(&self) -> Option<Self> {
        let datum = CString::new(self.name()).ok()?;
        let name = CString::new(format!("{} height", self.name())).ok()?;
        // SAFETY: see the module's note. A null unit name stands for metres.
        Self::make(|c| unsafe {
            proj_create_vertical_crs(c, name.as_ptr(), datum.as_ptr(), null(), 0.0)
        })
    }
}
