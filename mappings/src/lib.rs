//! Vocabularies as tables of rules, and the engine that applies them.
//!
//! A [`Mapping`] is a list of [`Rule`]s, read from TOML. Each rule has conditions on an element's
//! class, layer and attributes, and actions that set its class, layer and discipline or change its
//! properties. The [`BuiltIn`] tables are the TOML files in `tables/`, and a user's own table has
//! the same form. [`discipline`], [`concept`] and [`class_of_term`] look things up in the built-in
//! ones.
//!
//! ```
//! use chainage_mappings::Mapping;
//! use chainage_model::{Document, Element, Property, Report};
//!
//! let table = r#"
//!     version = 1
//!     rules = [{ where = { use = "catenary" }, to = "IfcElementAssembly.MAST" }]
//! "#;
//! let mut mast = Element::default();
//! mast.details.properties.push(Property::new("", "use", "Catenary"));
//! let mut document = Document::default();
//! document.elements.push(mast);
//!
//! Mapping::parse(table, &[])?.apply(&mut document, &mut Report::new());
//! assert_eq!(document.elements[0].class.to_string(), "IfcElementAssembly.MAST");
//! # Ok::<(), chainage_mappings::MappingError>(())
//! ```

mod apply;
mod built_in;
mod pattern;
mod properties;
mod rule;
mod table;

pub use apply::{class_of_common_term, class_of_term, term_of};
pub use built_in::{BuiltIn, Concept, concept, discipline};
pub use rule::Rule;
pub use table::{
    KnownClass, MAPPING_VERSION, Mapping, MappingError, advice, checked_class, parse_versioned,
};
