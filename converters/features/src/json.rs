//! Attributes as JSON, and back.

use std::borrow::Cow;

use chainage_core::Error;
use chainage_model::Value;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::Value as Json;
use serde_json::value::RawValue;

use crate::Feature;
use crate::assets::USUAL_NAMES;

/// The attribute's value for a JSON value. An object stays JSON, as text.
pub fn from_json(json: Json) -> Value {
    match json {
        Json::Null => Value::Null,
        Json::Bool(truth) => truth.into(),
        Json::Number(number) if number.is_u64() && !number.is_i64() => number.to_string().into(),
        Json::Number(number) => number
            .as_i64()
            .map_or(number.as_f64().into(), Value::Integer),
        Json::String(text) => text.into(),
        Json::Array(items) => Value::List(items.into_iter().map(from_json).collect()),
        object => object.to_string().into(),
    }
}

/// The JSON value for an attribute's. A number that is not finite is null.
pub fn to_json(value: &Value) -> Json {
    match value {
        Value::Null => Json::Null,
        Value::Boolean(truth) => (*truth).into(),
        Value::Integer(number) => (*number).into(),
        Value::Real(number) => (*number).into(),
        Value::List(items) => items.iter().map(to_json).collect(),
        other => other.to_string().into(),
    }
}

impl Feature {
    /// The attributes as a JSON object.
    pub fn to_json(&self) -> Json {
        self.attributes
            .iter()
            .map(|(name, value)| (name.clone(), to_json(value)))
            .collect()
    }

    /// The feature without geometry that has the members of a JSON object as its attributes.
    pub fn from_json(object: Json) -> Option<Self> {
        let Json::Object(members) = object else {
            return None;
        };
        let mut feature = Self::default();
        for (name, json) in members {
            feature.set(name, from_json(json));
        }
        Some(feature)
    }
}

/// The error for text that is not JSON.
pub fn json_syntax(error: serde_json::Error) -> Error {
    if error.is_eof() {
        Error::truncated("its last bracket").at(format_args!("line {}", error.line()))
    } else {
        Error::invalid(format!("this is not valid JSON: {error}"))
    }
}

/// The members of a JSON object as a feature's attributes. Both of two with one name are kept.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct JsonAttributes {
    /// The names and the values.
    pub attributes: Vec<(Cow<'static, str>, Value)>,
}

/// A member's name, which is copied only if it has an escape.
#[derive(serde::Deserialize)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'a> Visitor<'a> for JsonAttributes {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        self.attributes.reserve(USUAL_NAMES.len());
        while let Some((Name(name), json)) = map.next_entry()? {
            // The features of a large file share the names that all of them have.
            let name = match USUAL_NAMES.iter().find(|usual| **usual == name) {
                Some(usual) => Cow::Borrowed(*usual),
                None => Cow::Owned(name.into_owned()),
            };
            self.attributes.push((name, from_json(json)));
        }
        self.attributes.shrink_to_fit();
        Ok(self)
    }
}

impl<'a> Deserialize<'a> for JsonAttributes {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

/// The members of a JSON object, not yet parsed. A map would lose their order, and any whose name is repeated.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct JsonMembers<'a> {
    /// The names and the values.
    pub members: Vec<(String, &'a RawValue)>,
}

impl<'a> Visitor<'a> for JsonMembers<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.members.push(member);
        }
        Ok(self)
    }
}

impl<'a> Deserialize<'a> for JsonMembers<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}
