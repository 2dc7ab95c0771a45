//! A template as its file states it.

use std::collections::BTreeMap;

use chainage_core::Error;
use chainage_mappings::{KnownClass, advice, checked_class};
use chainage_model::{Cant, Class, MILLIMETRE, Outline, Property, Value};
use serde::Deserialize;
use toml::Spanned;

use crate::file::{self, Fault};
use crate::formula::{Formula, Values, evaluate, or_zero};
use crate::profile::{self, Drawings, Profile};

/// Profiles, and the parts that are made of them.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Template {
    #[serde(skip)]
    name: String,
    #[serde(skip)]
    text: String,
    #[serde(rename = "version")]
    _version: i64,
    #[serde(default)]
    description: String,
    /// The class of the spatial element for the whole, and of that for each range.
    pub(crate) facility: Option<Spanned<String>>,
    pub(crate) container: Option<Spanned<String>>,
    #[serde(default)]
    parameters: BTreeMap<String, Formula>,
    profiles: BTreeMap<String, Spanned<Profile>>,
    pub(crate) parts: Vec<Part>,
}

/// What a part stays square to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Follows {
    Cant,
    Gradient,
    Upright,
}

/// A profile that is swept, or extruded and repeated.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Part {
    pub(crate) name: Spanned<String>,
    pub(crate) class: Spanned<String>,
    #[serde(rename = "type")]
    pub(crate) type_name: Option<String>,
    pub(crate) material: Option<String>,
    colour: Option<Spanned<String>>,
    profile: Spanned<String>,
    pub(crate) follows: Follows,
    offset: Option<Formula>,
    rise: Option<Formula>,
    spacing: Option<Formula>,
    length: Option<Formula>,
    when: Option<Formula>,
    /// The set for its length and its volume.
    pub(crate) quantities: Option<String>,
    #[serde(default)]
    properties: BTreeMap<String, Spanned<toml::Value>>,
}

/// What a part is with one set of values.
pub(crate) struct Sized {
    pub(crate) outline: Outline,
    pub(crate) offset: f64,
    pub(crate) rise: f64,
    /// The spacing and the length of a part that is repeated.
    pub(crate) repeat: Option<[f64; 2]>,
    pub(crate) colour: Option<[f64; 4]>,
    pub(crate) properties: Vec<Property>,
}

/// The state of the track, which formulas may use.
#[derive(Clone, Copy)]
pub(crate) struct Track {
    pub(crate) rail_distance: f64,
    /// The height that the cant adds for each metre to the left.
    pub(crate) tilt: f64,
    /// The height that it adds on the centre line.
    pub(crate) lift: f64,
}

impl Track {
    pub(crate) const LEVEL: Self = Self {
        rail_distance: Cant::STANDARD_RAIL_HEAD_DISTANCE,
        tilt: 0.0,
        lift: 0.0,
    };
}

/// The class in `Class` or `Class.TYPE`.
pub(crate) fn class_of(name: &Spanned<String>) -> Class {
    match name.get_ref().split_once('.') {
        Some((class, kind)) => Class::new(class, Some(kind)),
        None => Class::new(name.get_ref(), None),
    }
}

impl Template {
    /// Reads a template, and checks its classes against `classes` unless that is empty.
    pub fn parse(
        name: &str,
        text: &str,
        classes: &[KnownClass],
        drawings: Drawings<'_>,
    ) -> chainage_core::Result<Self> {
        let mut template: Self = file::parse(text)?;
        name.clone_into(&mut template.name);
        text.clone_into(&mut template.text);
        template
            .check(classes, drawings)
            .map_err(|fault| fault.in_text(text))?;
        Ok(template)
    }

    /// The name by which a table of ranges knows it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// One line on what it builds.
    pub fn description(&self) -> &str {
        &self.description
    }

    pub(crate) fn parameter_names(&self) -> impl Iterator<Item = &str> {
        self.parameters.keys().map(String::as_str)
    }

    pub(crate) fn error(&self, fault: Fault) -> Error {
        fault.in_text(&self.text).in_file(&self.name)
    }

    fn check(&mut self, classes: &[KnownClass], drawings: Drawings<'_>) -> Result<(), Fault> {
        let names = self
            .parts
            .iter_mut()
            .map(|part| &mut part.class)
            .chain(&mut self.facility)
            .chain(&mut self.container);
        for name in names.filter(|_| !classes.is_empty()) {
            *name.get_mut() =
                checked_class(name.get_ref(), classes).map_err(|cause| Fault::at(name, cause))?;
        }
        for profile in self.profiles.values_mut() {
            profile.get_mut().load(drawings)?;
        }
        let values = self.values(&Values::new(), Track::LEVEL)?;
        for part in &self.parts {
            self.sized(part, &values)?;
        }
        Ok(())
    }

    /// The value of each parameter, where a range has `chosen` some.
    pub(crate) fn values(&self, chosen: &Values, track: Track) -> Result<Values, Fault> {
        let given = [
            ("rail_distance", track.rail_distance),
            ("tilt", track.tilt),
            ("lift", track.lift),
        ];
        let mut values: Values = given
            .into_iter()
            .map(|(name, value)| (name.to_owned(), value))
            .collect();
        let mut in_order: Vec<_> = self.parameters.iter().collect();
        in_order.sort_by_key(|(_, formula)| formula.span().start);
        for (name, formula) in in_order {
            let value = match chosen.get(name) {
                Some(value) => *value,
                None => evaluate(formula, &values)?,
            };
            values.insert(name.clone(), value);
        }
        Ok(values)
    }

    /// The part with these values, unless they leave it out.
    pub(crate) fn sized(&self, part: &Part, values: &Values) -> Result<Option<Sized>, Fault> {
        let name = part.profile.get_ref();
        let Some(profile) = self.profiles.get(name) else {
            let advice = advice(name, self.profiles.keys().map(String::as_str));
            return Err(Fault::at(
                &part.profile,
                format!("there is no profile \"{name}\"{advice}"),
            ));
        };
        if part.when.is_some() && or_zero(part.when.as_ref(), values)? <= 0.0 {
            return Ok(None);
        }
        let mut outline = profile::outline(profile, values)?;
        outline.name = Some(name.clone());
        Ok(Some(Sized {
            outline,
            offset: or_zero(part.offset.as_ref(), values)?,
            rise: or_zero(part.rise.as_ref(), values)?,
            repeat: part.repeat(values)?,
            colour: part.colour.as_ref().map(colour).transpose()?,
            properties: part
                .properties
                .iter()
                .map(|(name, value)| property(name, value, values))
                .collect::<Result<_, _>>()?,
        }))
    }
}

impl Part {
    fn repeat(&self, values: &Values) -> Result<Option<[f64; 2]>, Fault> {
        let positive = |formula: &Formula| match evaluate(formula, values)? {
            metres if metres >= MILLIMETRE => Ok(metres),
            metres => Err(Fault::at(
                formula,
                format!("this comes to {metres}, and must be at least 0.001"),
            )),
        };
        match (&self.spacing, &self.length) {
            (None, None) => Ok(None),
            (Some(spacing), Some(length)) => Ok(Some([positive(spacing)?, positive(length)?])),
            _ => Err(Fault::at(
                &self.name,
                "a part that is repeated needs both a spacing and a length",
            )),
        }
    }
}

fn colour(text: &Spanned<String>) -> Result<[f64; 4], Fault> {
    let digits = text
        .get_ref()
        .strip_prefix('#')
        .filter(|digits| [6, 8].contains(&digits.len()));
    let bits = digits.and_then(|digits| u32::from_str_radix(&format!("{digits:f<8}"), 16).ok());
    let bits = bits.ok_or_else(|| {
        Fault::at(
            text,
            "a colour is \"#rrggbb\", or \"#rrggbbaa\" with its opacity",
        )
    })?;
    Ok(bits
        .to_be_bytes()
        .map(|byte| f64::from(byte) / f64::from(u8::MAX)))
}

/// A text that starts with `=` is a formula.
fn property(name: &str, stated: &Spanned<toml::Value>, values: &Values) -> Result<Property, Fault> {
    let value: Value = match stated.get_ref() {
        toml::Value::Boolean(truth) => (*truth).into(),
        toml::Value::Integer(number) => (*number).into(),
        toml::Value::Float(number) => (*number).into(),
        toml::Value::String(text) => match text.strip_prefix('=') {
            Some(formula) => evaluate(&Spanned::new(stated.span(), formula.into()), values)?.into(),
            None => text.as_str().into(),
        },
        _ => {
            return Err(Fault::at(
                stated,
                "a property is a text, a number or a truth value, and \"Set.Name\" needs its quotes",
            ));
        }
    };
    let (set, name) = name.split_once('.').unwrap_or(("", name));
    Ok(Property::new(set, name, value))
}
