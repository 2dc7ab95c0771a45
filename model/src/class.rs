//! What an element is, and what it is made of.

use crate::Details;

/// What something is, in IFC's words.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Class {
    /// The entity's name, such as `IfcTrackElement`. It is empty where the source does not say.
    pub name: String,
    /// The kind within the class, such as `SLEEPER`.
    pub predefined_type: Option<String>,
    /// What other vocabularies call it.
    pub classifications: Vec<Classification>,
    /// The discipline, where a mapping has set one. Otherwise it follows from the class.
    pub discipline: Option<String>,
}

impl Class {
    /// A class with no classifications.
    pub fn new(name: &str, predefined_type: Option<&str>) -> Self {
        Self {
            name: name.to_owned(),
            predefined_type: predefined_type.map(str::to_owned),
            ..Self::default()
        }
    }
}

/// Prints `Name` or `Name.TYPE`.
impl std::fmt::Display for Class {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)?;
        if let Some(kind) = &self.predefined_type {
            write!(f, ".{kind}")?;
        }
        Ok(())
    }
}

/// An entry of a classification system.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Classification {
    /// The system's name.
    pub system: String,
    /// The entry's code.
    pub code: String,
    /// The entry's name.
    pub name: Option<String>,
    /// Where the entry is defined, as a URI.
    pub location: Option<String>,
}

impl Classification {
    /// The entry `code` of `system`.
    pub fn new(system: &str, code: &str) -> Self {
        Self {
            system: system.to_owned(),
            code: code.to_owned(),
            name: None,
            location: None,
        }
    }
}

/// A material, or one layer of several.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Material {
    /// The name.
    pub name: String,
    /// The family, such as `concrete`.
    pub category: Option<String>,
    /// A layer's thickness.
    pub thickness: Option<f64>,
}

impl Material {
    /// The material of this name.
    pub fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }
}

/// What many elements have in common. They inherit its properties, classifications and materials.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ElementType {
    /// Id, name and properties.
    pub details: Details,
    /// What it is.
    pub class: Class,
    /// What it is made of.
    pub materials: Vec<Material>,
}
