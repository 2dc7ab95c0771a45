//! Reading a table, and saying where it is wrong.

use serde::Deserialize;
use toml::Spanned;

use crate::pattern::nearest;
use crate::rule::split;
use crate::{BuiltIn, Rule};

/// The version of the form of mapping files. Users store those, so a change of meaning needs a new one.
pub const MAPPING_VERSION: i64 = 1;

/// A table of rules.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mapping {
    version: i64,
    #[serde(default)]
    pub(crate) description: String,
    #[serde(default)]
    extends: Vec<Spanned<String>>,
    /// The classification system in which rows with `back` classify.
    pub(crate) system: Option<String>,
    /// The class of a spatial element for the whole.
    pub(crate) container: Option<Spanned<String>>,
    #[serde(default)]
    pub(crate) rules: Vec<Rule>,
}

/// What is wrong with a table, and where.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
#[non_exhaustive]
pub struct MappingError {
    /// The line, from 1.
    pub line: usize,
    /// What is wrong.
    pub cause: String,
}

/// A class that tables may name.
#[derive(Debug, Clone)]
pub struct KnownClass {
    /// Its name.
    pub name: &'static str,
    /// Its predefined types, if it can be written. A class of older schemas can only be matched.
    pub types: Option<Vec<&'static str>>,
}

/// `, and the nearest is …`, or nothing.
fn advice<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(name, known).map_or(String::new(), |near| {
        format!("; the nearest valid name is {near}")
    })
}

impl Mapping {
    /// Reads a table, and checks its classes against `classes` unless that is empty.
    pub fn parse(text: &str, classes: &[KnownClass]) -> Result<Self, MappingError> {
        let error = |offset: usize, cause: String| MappingError {
            line: 1 + text
                .bytes()
                .take(offset)
                .filter(|byte| *byte == b'\n')
                .count(),
            cause,
        };
        let syntax = |failure: toml::de::Error| {
            // The message quotes the unknown name first, and then the valid ones.
            let mut quoted = failure.message().split('`').skip(1).step_by(2);
            let cause = match quoted
                .next()
                .filter(|_| failure.message().starts_with("unknown"))
            {
                Some(name) => format!("\"{name}\" is not known here{}", advice(name, quoted)),
                None => failure.message().to_owned(),
            };
            error(failure.span().map_or(0, |span| span.start), cause)
        };
        if toml::from_str::<toml::Table>(text)
            .map_err(syntax)?
            .get("version")
            .and_then(toml::Value::as_integer)
            != Some(MAPPING_VERSION)
        {
            return Err(error(
                0,
                format!(
                    "the file must begin with `version = {MAPPING_VERSION}`; a higher version needs a newer chainage"
                ),
            ));
        }
        let mut mapping: Self = toml::from_str(text).map_err(syntax)?;
        let sources = mapping
            .rules
            .iter_mut()
            .flat_map(|rule| [(rule.from.as_mut(), false), (rule.to.as_mut(), true)]);
        for (name, is_target) in sources
            .chain([(mapping.container.as_mut(), true)])
            .filter(|_| !classes.is_empty())
        {
            let Some(name) = name else { continue };
            *name.get_mut() = checked(name.get_ref(), is_target, classes)
                .map_err(|cause| error(name.span().start, cause))?;
        }
        for name in std::mem::take(&mut mapping.extends) {
            let unknown = || {
                error(
                    name.span().start,
                    format!(
                        "there is no built-in table \"{}\"{}",
                        name.get_ref(),
                        advice(
                            name.get_ref(),
                            BuiltIn::ALL.iter().map(|table| table.name())
                        )
                    ),
                )
            };
            let base = BuiltIn::named(name.get_ref())
                .ok_or_else(unknown)?
                .mapping();
            mapping.rules.extend(base.rules.iter().cloned());
            (mapping.system, mapping.container) = (
                mapping.system.take().or(base.system.clone()),
                mapping.container.take().or(base.container.clone()),
            );
        }
        Ok(mapping)
    }

    /// One line on what it is for.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The classification system that it stands for, if any.
    pub fn system(&self) -> Option<&str> {
        self.system.as_deref()
    }

    /// The rules, with its own before those that it extends.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }
}

/// The name in the schema's spelling.
fn checked(name: &str, is_target: bool, classes: &[KnownClass]) -> Result<String, String> {
    let (class, kind) = split(name);
    if !is_target && class.contains('*') {
        return Ok(name.to_owned());
    }
    let candidates = || {
        classes
            .iter()
            .filter(|known| !is_target || known.types.is_some())
    };
    let Some(known) = candidates().find(|known| known.name.eq_ignore_ascii_case(class)) else {
        return Err(format!(
            "there is no class \"{class}\"{}",
            advice(class, candidates().map(|known| known.name))
        ));
    };
    let (Some(kind), Some(types), true) = (kind, &known.types, is_target) else {
        return Ok(name.replacen(class, known.name, 1));
    };
    let found = types.iter().find(|known| known.eq_ignore_ascii_case(kind));
    found
        .map(|kind| format!("{}.{kind}", known.name))
        .ok_or_else(|| {
            format!(
                "{} has no type \"{kind}\"{}",
                known.name,
                advice(kind, types.iter().copied())
            )
        })
}
