//! Results that threads share.
use std::sync::{Arc, PoisonError, RwLock};

use chainage_core::Result;
use rustc_hash::FxHashMap;

/// What has been made of entities that many others share, by entity number.
pub(super) struct Cache<T>(RwLock<FxHashMap<u64, Arc<T>>>);

impl<T> Cache<T> {
    pub(super) fn get(&self, id: u64) -> Option<Arc<T>> {
        self.0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&id)
            .cloned()
    }

    /// Keeps `value`, unless the entity has one already, and returns the one that is kept.
    pub(super) fn insert(&self, id: u64, value: T) -> Arc<T> {
        self.0
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(id)
            .or_insert_with(|| Arc::new(value))
            .clone()
    }

    /// No lock is held during `make`, which may need other entries.
    pub(super) fn get_or_try(&self, id: u64, make: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        self.get(id)
            .map_or_else(|| Ok(self.insert(id, make()?)), Ok)
    }
}

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self(RwLock::default())
    }
}
