//! Vocabularies as tables of rules, and the engine that applies them.
//!
//! The built-in tables are the TOML files in `tables/`. A user's own table has the same form.

mod apply;
mod built_in;
mod pattern;
mod properties;
mod rule;
mod table;

pub use apply::class_of_term;
pub use built_in::{BuiltIn, Concept, concept, discipline};
pub use rule::Rule;
pub use table::{KnownClass, MAPPING_VERSION, Mapping, MappingError};
