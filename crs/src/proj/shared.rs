//! A coordinate operation that several threads run at once.

use std::rc::Rc;
use std::sync::{Mutex, MutexGuard, PoisonError};

use chainage_model::DVec3;
use proj_sys::proj_clone;

use super::{Context, Object};

/// An object with a context that nothing else uses.
struct Portable(Object);

// SAFETY: PROJ lets an object move between threads together with its context. The only count on that context is the
// object's own, and it is never lent.
unsafe impl Send for Portable {}

impl Portable {
    fn copy_of(object: &Object) -> Option<Self> {
        let context = Rc::new(Context::new());
        // SAFETY: see the module's note.
        let pointer = unsafe { proj_clone(context.0, object.pointer) };
        (!pointer.is_null()).then(|| Self(Object { pointer, context }))
    }
}

/// PROJ runs an operation on one thread at a time, so a thread borrows a copy for each call.
pub(crate) struct SharedOperation {
    original: Mutex<Portable>,
    idle: Mutex<Vec<Portable>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl SharedOperation {
    pub(crate) fn new(operation: &Object) -> Option<Self> {
        Some(Self {
            original: Mutex::new(Portable::copy_of(operation)?),
            idle: Mutex::default(),
        })
    }

    /// See [`Object::forward`].
    pub(crate) fn forward(&self, points: &mut [DVec3], epoch: Option<f64>) {
        self.with_copy(|operation| operation.forward(points, epoch));
    }

    pub(crate) fn inverse(&self, points: &mut [DVec3], epoch: Option<f64>) {
        self.with_copy(|operation| operation.inverse(points, epoch));
    }

    fn with_copy(&self, run: impl FnOnce(&Object)) {
        if let Ok(original) = self.original.try_lock() {
            return run(&original.0);
        }
        let idle = locked(&self.idle).pop();
        match idle.or_else(|| Portable::copy_of(&locked(&self.original).0)) {
            Some(copy) => {
                run(&copy.0);
                locked(&self.idle).push(copy);
            }
            None => run(&locked(&self.original).0),
        }
    }
}
