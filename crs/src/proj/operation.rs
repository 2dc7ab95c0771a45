//! Coordinate operations: finding them, asking about them, and running them.

use std::ptr::{null, null_mut};

use chainage_model::{DVec2, DVec3};
use proj_sys::*;

use super::{Object, text};

/// PROJ wants an area of interest and no point, so the area is this many degrees wide.
const SPOT: f64 = 1e-6;

impl Object {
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
    pub(crate) fn known_operations_to(&self, target: &Self, place: DVec2) -> Vec<Self> {
        // SAFETY: the factory is checked for null and destroyed here.
        Self::list(|c| unsafe {
            let factory = proj_create_operation_factory_context(c, null());
            if factory.is_null() {
                return null_mut();
            }
            proj_operation_factory_context_set_area_of_interest(
                c,
                factory,
                place.x,
                place.y,
                place.x + SPOT,
                place.y + SPOT,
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

    /// Whether PROJ has the methods and the grids to run it.
    pub(crate) fn can_run(&self) -> bool {
        // SAFETY: see the module's note.
        unsafe { proj_coordoperation_is_instantiable(self.context.0, self.pointer) != 0 }
    }

    /// Whether its result depends on the coordinates' epoch.
    pub(crate) fn needs_epoch(&self) -> bool {
        // SAFETY: see the module's note.
        unsafe {
            proj_coordoperation_requires_per_coordinate_input_time(self.context.0, self.pointer)
                != 0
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

    /// Transforms in place. A point that fails becomes infinite. Without an `epoch`, an operation
    /// that changes with time takes its own.
    pub(crate) fn forward(&self, points: &mut [DVec3], epoch: Option<f64>) {
        self.run(PJ_DIRECTION_PJ_FWD, points, epoch);
    }

    pub(crate) fn inverse(&self, points: &mut [DVec3], epoch: Option<f64>) {
        self.run(PJ_DIRECTION_PJ_INV, points, epoch);
    }

    fn run(&self, direction: PJ_DIRECTION, points: &mut [DVec3], epoch: Option<f64>) {
        if points.is_empty() {
            return;
        }
        let stride = size_of::<DVec3>();
        let count = points.len();
        // PROJ takes one time for all points, and infinity for none.
        let mut time = epoch.unwrap_or(f64::INFINITY);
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
                &mut time,
                0,
                1,
            );
        }
    }
}
