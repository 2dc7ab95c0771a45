//! Dropping, converting and renaming properties.

use std::collections::BTreeMap;

use chainage_model::{Code, Details, Report, Value};
use serde::Deserialize;

use crate::Rule;
use crate::pattern::{capture, fits};
use crate::rule::full_name;

const NOT_CONVERTIBLE: Code = Code::warning("property-not-converted");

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
    fn of(&self, value: &Value) -> Option<Value> {
        let mut value = match self.values.get(value.to_string().trim()) {
            Some(toml::Value::Boolean(truth)) => Value::Boolean(*truth),
            Some(toml::Value::Integer(number)) => Value::Integer(*number),
            Some(toml::Value::Float(number)) => Value::Real(*number),
            Some(other) => other.as_str()?.into(),
            None => value.clone(),
        };
        if let Some(factor) = self.factor {
            // Dividing makes 1435 mm exactly 1.435 m, where multiplying may leave noise in the last digit.
            let (number, divisor) = (value.as_number()?, factor.recip());
            value = Value::Real(
                Some(if divisor.fract() == 0.0 {
                    number / divisor
                } else {
                    number * factor
                })
                .filter(|number| number.is_finite())?,
            );
        }
        Some(match self.kind {
            None => value,
            Some(Kind::Text) => value.to_string().into(),
            Some(Kind::Integer) => Value::Integer(
                value
                    .as_number()
                    .filter(|number| number.fract() == 0.0 && number.abs() < 9e15)?
                    as i64,
            ),
            Some(Kind::Real | Kind::Length) => Value::Real(value.as_number()?),
            Some(Kind::Boolean) => Value::Boolean(
                value.as_bool().or(["no", "yes"]
                    .iter()
                    .position(|word| word.eq_ignore_ascii_case(&value.to_string()))
                    .map(|index| index == 1))?,
            ),
        })
    }
}

impl Rule {
    pub(crate) fn changes_properties(&self) -> bool {
        !(self.drop.is_empty() && self.convert.is_empty() && self.rename.is_empty())
    }

    /// Drops, then converts, then renames, all by the names that the properties had before.
    pub(crate) fn change_properties(&self, details: &mut Details, report: &mut Report) {
        details.properties.retain(|property| {
            !self
                .drop
                .iter()
                .any(|pattern| fits(pattern, &full_name(property)))
        });
        let mut identity = Vec::new();
        for (index, property) in details.properties.iter_mut().enumerate() {
            let name = full_name(property);
            if let Some((_, conversion)) = self
                .convert
                .iter()
                .find(|(pattern, _)| fits(pattern, &name))
            {
                match conversion.of(&property.value) {
                    Some(value) => {
                        (property.value, property.measure) = (
                            value,
                            (conversion.kind == Some(Kind::Length)).then_some("IfcLengthMeasure"),
                        )
                    }
                    None => report.add(
                        NOT_CONVERTIBLE
                            .entry(format!(
                                "\"{:.40}\" does not suit its conversion, and stays as it is",
                                property.value.to_string()
                            ))
                            .about(&name),
                    ),
                }
            }
            // The pattern with the most letters says most, and wins. A lone star takes only what is in no set.
            let renamed = self
                .rename
                .iter()
                .filter(|(pattern, _)| *pattern != "*" || property.set.is_empty())
                .filter_map(|(pattern, new)| {
                    Some((
                        pattern.len(),
                        new.replacen('*', capture(pattern, &name)?, 1),
                    ))
                })
                .max();
            let Some((_, new)) = renamed else { continue };
            let (set, name) = new.split_once('.').unwrap_or(("", &new));
            (property.set, property.name) = (set.to_owned(), name.to_owned());
            identity.extend(
                ["id", "name", "description"]
                    .iter()
                    .position(|field| *field == new)
                    .map(|field| (index, field)),
            );
        }
        for (index, field) in identity.into_iter().rev() {
            let text = details.properties.remove(index).value.to_string();
            *[&mut details.id, &mut details.name, &mut details.description][field] = Some(text);
        }
    }
}
