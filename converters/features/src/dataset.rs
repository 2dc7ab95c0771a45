use std::borrow::Cow;

use chainage_model::{Chainage, Crs, Value};

use crate::Geometry;

/// The most characters in a Shapefile's field name.
const SHORT_NAME: usize = 10;

/// Layers in one CRS, with coordinates as a file has them: degrees, or the CRS's own unit.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Dataset {
    /// The CRS, if it is known.
    pub crs: Option<Crs>,
    /// The layers.
    pub layers: Vec<Layer>,
}

impl Dataset {
    /// A dataset of these layers.
    pub fn new(crs: Option<Crs>, layers: Vec<Layer>) -> Self {
        Self { crs, layers }
    }

    /// The features of all layers.
    pub fn features(&self) -> impl Iterator<Item = &Feature> {
        self.layers.iter().flat_map(|layer| &layer.features)
    }
}

/// Features of one kind.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// The name. It is empty in a format that has no layers.
    pub name: String,
    /// The features.
    pub features: Vec<Feature>,
    /// The CRS of a layer that is read, where that is not the dataset's.
    pub crs: Option<Crs>,
}

impl Layer {
    /// A layer of these features.
    pub fn new(name: &str, features: Vec<Feature>) -> Self {
        Self {
            name: name.to_owned(),
            features,
            crs: None,
        }
    }
}

/// A geometry with attributes.
///
/// ```
/// use chainage_features::Feature;
///
/// let mut feature = Feature::default();
/// feature.set("START_RADI", 500.0);
/// // A Shapefile has cut the name, and put it in capitals.
/// assert_eq!(feature.get("start_radius"), Some(&500.0.into()));
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Feature {
    /// The names and values, in order.
    pub attributes: Vec<(Cow<'static, str>, Value)>,
    /// The geometry, which may be empty.
    pub geometry: Geometry,
    /// What a reader has found out of its place along an alignment.
    pub referencing: Referencing,
    /// The index of the element that it was made from.
    pub element: Option<usize>,
}

/// Whether a feature is placed by station.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Referencing {
    /// Its attributes may say so.
    #[default]
    InAttributes,
    /// It is not, whatever its attributes are called.
    Absent,
    /// It is, and the attributes that said so are gone.
    Stated(Box<Chainage>),
}

impl Feature {
    /// The value of an attribute that is neither null nor blank. The name may be in any case, or
    /// cut as in a Shapefile.
    pub fn get(&self, name: &str) -> Option<&Value> {
        let (_, value) = self
            .attributes
            .iter()
            .find(|(known, _)| same_name(known, name))?;
        match value {
            Value::Null => None,
            Value::Text(text) if text.is_empty() => None,
            _ => Some(value),
        }
    }

    /// An attribute as text.
    pub fn text(&self, name: &str) -> Option<String> {
        self.get(name).map(Value::to_string)
    }

    /// An attribute that is a text, without a copy of it.
    pub(crate) fn word(&self, name: &str) -> Option<&str> {
        match self.get(name)? {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Adds an attribute, unless it is null.
    pub fn set(&mut self, name: impl Into<Cow<'static, str>>, value: impl Into<Value>) {
        let value = value.into();
        if value != Value::Null {
            self.attributes.push((name.into(), value));
        }
    }
}

/// Whether a file's attribute `found` is our attribute `name`.
#[inline]
pub(crate) fn same_name(found: &str, name: &str) -> bool {
    let mut name = name.as_bytes();
    if found.len() == SHORT_NAME {
        name = name.get(..SHORT_NAME).unwrap_or(name);
    }
    found.as_bytes().eq_ignore_ascii_case(name)
}
