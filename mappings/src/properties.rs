//! Dropping, converting and renaming properties.

use std::collections::BTreeMap;

use chainage_model::{Code, Details, Property, Report, Value};
use serde::Deserialize;

use crate::pattern::{capture, fits};

const NOT_CONVERTIBLE: Code = Code::warning("property-not-converted");

/// An `f64` holds every whole number below this exactly.
const MAX_INTEGER: f64 = 9e15;

/// How a property's value is changed: looked up, then scaled, then given a type.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Conversion {
    values: BTreeMap<String, toml::Value>,
    factor: Option<f64>,
    #[serde(rename = "as")]
    kind: Option<Kind>,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Text,
    Integer,
    Real,
    Boolean,
    Length,
}

impl Conversion {
    /// The converted value, unless the value does not suit the conversion.
    fn of(&self, value: &Value) -> Option<Value> {
        let mut value = self.look_up(value)?;
        if let Some(factor) = self.factor {
            value = Value::Real(scaled(value.as_number()?, factor)?);
        }
        match self.kind {
            Some(kind) => kind.of(&value),
            None => Some(value),
        }
    }

    fn look_up(&self, value: &Value) -> Option<Value> {
        Some(match self.values.get(value.to_string().trim()) {
            Some(toml::Value::Boolean(truth)) => Value::Boolean(*truth),
            Some(toml::Value::Integer(number)) => Value::Integer(*number),
            Some(toml::Value::Float(number)) => Value::Real(*number),
            Some(other) => other.as_str()?.into(),
            None => value.clone(),
        })
    }
}

fn scaled(number: f64, factor: f64) -> Option<f64> {
    // Dividing makes 1435 mm exactly 1.435 m, where multiplying may leave noise in the last digit.
    let divisor = factor.recip();
    let result = if divisor.fract() == 0.0 {
        number / divisor
    } else {
        number * factor
    };
    result.is_finite().then_some(result)
}

impl Kind {
    fn of(self, value: &Value) -> Option<Value> {
        match self {
            Self::Text => Some(value.to_string().into()),
            Self::Integer => {
                let number = value.as_number()?;
                let is_whole = number.fract() == 0.0 && number.abs() < MAX_INTEGER;
                is_whole.then_some(Value::Integer(number as i64))
            }
            Self::Real | Self::Length => value.as_number().map(Value::Real),
            Self::Boolean => match value.to_string().to_ascii_lowercase().as_str() {
                "yes" => Some(Value::Boolean(true)),
                "no" => Some(Value::Boolean(false)),
                _ => value.as_bool().map(Value::Boolean),
            },
        }
    }
}

/// What one rule does to properties. Each is named by a pattern for its `Set.Name`.
pub(crate) struct Changes<'a> {
    pub(crate) drop: &'a [String],
    pub(crate) convert: &'a BTreeMap<String, Conversion>,
    pub(crate) rename: &'a BTreeMap<String, String>,
}

impl Changes<'_> {
    pub(crate) fn is_empty(&self) -> bool {
        self.drop.is_empty() && self.convert.is_empty() && self.rename.is_empty()
    }

    /// Drops, then converts, then renames, all by the names that the properties had before.
    pub(crate) fn apply(&self, details: &mut Details, report: &mut Report) {
        if self.is_empty() {
            return;
        }
        let mut identity = Details::default();
        for mut property in std::mem::take(&mut details.properties) {
            let name = property.full_name();
            if self.drop.iter().any(|pattern| fits(pattern, &name)) {
                continue;
            }
            self.convert(&mut property, &name, report);
            let field = match self.new_name(&property, &name).as_deref() {
                Some("id") => &mut identity.id,
                Some("name") => &mut identity.name,
                Some("description") => &mut identity.description,
                renamed => {
                    if let Some(renamed) = renamed {
                        let (set, name) = renamed.split_once('.').unwrap_or(("", renamed));
                        property.set = set.to_owned();
                        property.name = name.to_owned();
                    }
                    details.properties.push(property);
                    continue;
                }
            };
            field.get_or_insert_with(|| property.value.to_string());
        }
        details.id = identity.id.or(details.id.take());
        details.name = identity.name.or(details.name.take());
        details.description = identity.description.or(details.description.take());
    }

    fn convert(&self, property: &mut Property, name: &str, report: &mut Report) {
        let Some((_, conversion)) = self.convert.iter().find(|(pattern, _)| fits(pattern, name))
        else {
            return;
        };
        let Some(value) = conversion.of(&property.value) else {
            let text = property.value.to_string();
            let message =
                format!("\"{text:.40}\" does not suit its conversion, and stays as it is");
            return report.add(NOT_CONVERTIBLE.entry(message).about(name));
        };
        property.value = value;
        property.measure = (conversion.kind == Some(Kind::Length)).then_some("IfcLengthMeasure");
    }

    /// The pattern with the most letters says most, and wins. A lone star takes only what is in no
    /// set.
    fn new_name(&self, property: &Property, name: &str) -> Option<String> {
        let mut best = None;
        for (pattern, new) in self.rename {
            if pattern == "*" && !property.set.is_empty() {
                continue;
            }
            if let Some(captured) = capture(pattern, name) {
                best = best.max(Some((pattern.len(), new.replacen('*', captured, 1))));
            }
        }
        best.map(|(_, new)| new)
    }
}
