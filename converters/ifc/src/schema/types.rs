//! The declared types of IFC 4.3, from the table that `tools/ifc_types.py` generates.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Class;

/// By entity and attribute, or by a defined type and an empty text.
static TYPES: LazyLock<FxHashMap<(&str, &str), &str>> = LazyLock::new(|| {
    let mut types = FxHashMap::default();
    for row in include_str!("types.tsv").lines() {
        let mut cells = row.split('\t');
        let mut next = || cells.next().unwrap_or_default();
        types.insert((next(), next()), next());
    }
    types
});

/// The proper spelling of each defined type, by its name in upper case.
static SPELLINGS: LazyLock<FxHashMap<String, &str>> = LazyLock::new(|| {
    let defined = TYPES.keys().filter(|(_, attribute)| attribute.is_empty());
    defined
        .map(|(name, _)| (name.to_ascii_uppercase(), *name))
        .collect()
});

/// The proper spelling of a defined type.
pub(crate) fn defined_type(name: &str) -> Option<&'static str> {
    SPELLINGS.get(&name.to_ascii_uppercase()).copied()
}

/// What a type is in the end: `REAL` for `IfcPositiveLengthMeasure`, `LIST IfcPositiveInteger` for
/// `IfcLineIndex`.
pub(crate) fn underlying_type(mut name: &'static str) -> &'static str {
    while let Some(inner) = TYPES.get(&(name, "")) {
        name = inner;
    }
    name
}

impl Class {
    /// The entity that declares an attribute, and its type, such as `LIST IfcLengthMeasure`.
    pub(crate) fn declaration_of(
        &self,
        attribute: &'static str,
    ) -> Option<(&'static str, &'static str)> {
        self.lineage
            .iter()
            .find_map(|owner| Some((*owner, *TYPES.get(&(*owner, attribute))?)))
    }
}
