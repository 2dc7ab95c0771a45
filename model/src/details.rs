use std::collections::BTreeMap;
use std::fmt;

use crate::NativeKey;

/// What any object carries beside its geometry.
///
/// ```
/// use chainage_model::{Details, Property};
///
/// let mut mast = Details::named("M 7");
/// mast.properties.push(Property::new("Mast", "Height", 7.5));
/// assert_eq!(mast.number("Mast", "Height"), Some(7.5));
/// assert_eq!(mast.properties[0].full_name(), "Mast.Height");
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Details {
    /// The source's identifier: an IFC GlobalId, a LandXML `oID`, a feature id.
    pub id: Option<String>,
    /// The name, as the source spells it.
    pub name: Option<String>,
    /// Free text.
    pub description: Option<String>,
    /// Typed properties, in source order.
    pub properties: Vec<Property>,
    /// Where its native data is.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub native: NativeKey,
}

impl Details {
    /// Details of the given texts. Blank ones count as absent.
    pub fn new(id: Option<&str>, name: Option<&str>, description: Option<&str>) -> Self {
        let keep = |text: Option<&str>| {
            text.filter(|text| !text.trim().is_empty())
                .map(str::to_owned)
        };
        Self {
            id: keep(id),
            name: keep(name),
            description: keep(description),
            ..Self::default()
        }
    }

    /// Details with only a name.
    pub fn named(name: &str) -> Self {
        Self::new(None, Some(name), None)
    }

    /// The value of the property `name` in `set`.
    pub fn property(&self, set: &str, name: &str) -> Option<&Value> {
        self.properties
            .iter()
            .find(|p| *p.set == *set && *p.name == *name)
            .map(|p| &p.value)
    }

    /// The number in the property `name` of `set`.
    pub fn number(&self, set: &str, name: &str) -> Option<f64> {
        self.property(set, name)?.as_number()
    }

    /// Sets a property's value, and returns the property. One that is there keeps its measure,
    /// unless the new value is of another type.
    ///
    /// ```
    /// let mut details = chainage_model::Details::named("S 12");
    /// details.set_property("Asset", "Owner", "Infrastructure");
    /// details.set_property("Asset", "Owner", "Operator");
    /// assert_eq!(details.properties.len(), 1);
    /// assert_eq!(details.property("Asset", "Owner"), Some(&"Operator".into()));
    /// ```
    pub fn set_property(
        &mut self,
        set: &str,
        name: &str,
        value: impl Into<Value>,
    ) -> &mut Property {
        let value = value.into();
        let is_it = |property: &Property| property.set == set && property.name == name;
        let Some(index) = self.properties.iter().position(is_it) else {
            self.properties.push(Property::new(set, name, value));
            let last = self.properties.len() - 1;
            return &mut self.properties[last];
        };
        let property = &mut self.properties[index];
        match (&property.value, value) {
            (Value::Real(_), Value::Integer(whole)) => property.value = Value::Real(whole as f64),
            (old, new) if std::mem::discriminant(old) == std::mem::discriminant(&new) => {
                property.value = new;
            }
            (_, new) => *property = Property::new(set, name, new),
        }
        property
    }

    /// Removes the properties of `set` and returns them.
    pub fn take_set(&mut self, set: &str) -> Details {
        let properties = self
            .properties
            .extract_if(.., |property| *property.set == *set)
            .collect();
        Details {
            properties,
            ..Details::default()
        }
    }

    /// The properties grouped by set, in order of first appearance.
    pub fn property_sets(&self) -> Vec<(&str, Vec<&Property>)> {
        let mut sets: Vec<(&str, Vec<&Property>)> = Vec::new();
        let mut indices = BTreeMap::new();
        for run in self.properties.chunk_by(|a, b| a.set == b.set) {
            let set = run[0].set.as_str();
            let index = *indices.entry(set).or_insert(sets.len());
            if index == sets.len() {
                sets.push((set, Vec::new()));
            }
            sets[index].1.extend(run);
        }
        sets
    }
}

/// A name that lives as long as the program. Under this alias serde does not try to borrow it.
pub(crate) type StaticName = &'static str;

/// A named, typed value in a named set.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Property {
    /// The property set. It is empty for a plain GIS attribute.
    pub set: String,
    /// The name within the set.
    pub name: String,
    /// The value. A measure with no `unit` is in SI units.
    pub value: Value,
    /// What the value measures, in IFC's words: `IfcLengthMeasure`, `IfcLabel`.
    #[cfg_attr(
        feature = "serde",
        serde(deserialize_with = "crate::stored::names::optional")
    )]
    pub measure: Option<StaticName>,
    /// The unit's name, where the value could not be converted to SI units.
    pub unit: Option<String>,
    /// What kind of statement it is.
    pub kind: PropertyKind,
}

/// What kind of statement a property is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum PropertyKind {
    /// A value, or a list of values.
    #[default]
    Plain,
    /// A choice among fixed values.
    Enumerated,
    /// A quantity taken off the design, such as a length or a volume.
    Quantity,
}

impl Property {
    /// `Set.Name`, or the name alone where there is no set.
    pub fn full_name(&self) -> String {
        if self.set.is_empty() {
            self.name.clone()
        } else {
            format!("{}.{}", self.set, self.name)
        }
    }
    /// A property with no stated measure or unit.
    pub fn new(set: &str, name: &str, value: impl Into<Value>) -> Self {
        let set = set.to_owned();
        let name = name.to_owned();
        Self {
            set,
            name,
            value: value.into(),
            measure: None,
            unit: None,
            kind: PropertyKind::Plain,
        }
    }

    /// The same property with this measure.
    #[must_use]
    pub fn measuring(self, measure: &'static str) -> Self {
        Self {
            measure: Some(measure),
            ..self
        }
    }
}

/// The value of a property or of a GIS attribute.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Value {
    /// Stated, but without a value.
    Null,
    /// True or false.
    Boolean(bool),
    /// A whole number.
    Integer(i64),
    /// Any other number.
    Real(f64),
    /// Text.
    Text(String),
    /// Several values in order.
    List(Vec<Value>),
}

impl Value {
    /// The value as a finite number. Text counts if it spells one, since GIS tools retype fields.
    pub fn as_number(&self) -> Option<f64> {
        let number = match self {
            Self::Integer(value) => *value as f64,
            Self::Real(value) => *value,
            Self::Text(text) => text.trim().parse().ok()?,
            _ => return None,
        };
        number.is_finite().then_some(number)
    }

    /// The value as a truth value, also from `1`, `0`, `true` and `false`.
    pub fn as_bool(&self) -> Option<bool> {
        match self.to_string().trim().to_ascii_lowercase().as_str() {
            "true" | "1" => Some(true),
            "false" | "0" => Some(false),
            _ => None,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Boolean(value) => value.fmt(f),
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) => value.fmt(f),
            Self::Text(value) => value.fmt(f),
            Self::List(values) => {
                let texts: Vec<String> = values.iter().map(Self::to_string).collect();
                f.write_str(&texts.join(", "))
            }
        }
    }
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
value_from!(bool => Boolean, i64 => Integer, f64 => Real, String => Text, &str => Text);

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
