//! The model under serde. What is read back passes the same checks as what is built in code.

mod document;
pub(crate) mod layouts;
mod mesh;

/// A straight's radius is infinite, which JSON cannot hold, so it is stored as nothing.
pub(crate) mod radius {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(crate) fn serialize<S: Serializer>(radius: &f64, to: S) -> Result<S::Ok, S::Error> {
        radius.is_finite().then_some(radius).serialize(to)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
        Ok(Option::deserialize(from)?.unwrap_or(f64::INFINITY))
    }
}

/// The names of measures and report codes, of which each is kept once until the program ends.
pub(crate) mod names {
    use std::collections::BTreeSet;
    use std::sync::{Mutex, PoisonError};

    use serde::{Deserialize, Deserializer};

    fn keep(name: String) -> &'static str {
        static KEPT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = kept.get(name.as_str()) {
            return known;
        }
        let new: &'static str = name.leak();
        kept.insert(new);
        new
    }

    pub(crate) fn one<'de, D: Deserializer<'de>>(from: D) -> Result<&'static str, D::Error> {
        String::deserialize(from).map(keep)
    }

    pub(crate) fn optional<'de, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Option<&'static str>, D::Error> {
        Ok(Option::deserialize(from)?.map(keep))
    }
}
