//! Reading a table, and saying where it is wrong.

use serde::Deserialize;
use toml::Spanned;

use crate::pattern::nearest;
use crate::rule::split;
use crate::{BuiltIn, Rule};

/// The version of the form of mapping files. Users store those, so a change of meaning needs a new
/// one.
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

impl MappingError {
    /// An error at the byte `offset` of `text`.
    pub fn at(text: &str, offset: usize, cause: String) -> Self {
        let line_ends = text.bytes().take(offset).filter(|byte| *byte == b'\n');
        Self {
            line: 1 + line_ends.count(),
            cause,
        }
    }

    fn of_toml(text: &str, failure: &toml::de::Error) -> Self {
        // The message quotes the unknown name first, and then the valid ones.
        let message = failure.message();
        let mut quoted = message.split('`').skip(1).step_by(2);
        let cause = match quoted.next() {
            Some(name) if message.starts_with("unknown") => {
                format!("\"{name}\" is not known here{}", advice(name, quoted))
            }
            _ => message.to_owned(),
        };
        Self::at(text, failure.span().map_or(0, |span| span.start), cause)
    }
}

/// The end of a message that names the nearest of the `known` names, or nothing.
pub fn advice<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(name, known).map_or(String::new(), |near| {
        format!("; the nearest valid name is {near}")
    })
}

impl Mapping {
    /// Reads a table, and checks its classes against `classes` unless that is empty.
    pub fn parse(text: &str, classes: &[KnownClass]) -> Result<Self, MappingError> {
        let mut mapping: Self = parse_versioned(text, MAPPING_VERSION)?;
        if !classes.is_empty() {
            mapping.check_classes(text, classes)?;
        }
        mapping.add_extended_tables(text)?;
        Ok(mapping)
    }

    /// Gives each class the schema's spelling.
    fn check_classes(&mut self, text: &str, classes: &[KnownClass]) -> Result<(), MappingError> {
        let check = |name: &mut Option<Spanned<String>>, is_target| {
            if let Some(name) = name {
                *name.get_mut() = checked(name.get_ref(), is_target, classes)
                    .map_err(|cause| MappingError::at(text, name.span().start, cause))?;
            }
            Ok(())
        };
        for rule in &mut self.rules {
            check(&mut rule.from, false)?;
            check(&mut rule.to, true)?;
        }
        check(&mut self.container, true)
    }

    fn add_extended_tables(&mut self, text: &str) -> Result<(), MappingError> {
        for name in std::mem::take(&mut self.extends) {
            let Some(table) = BuiltIn::named(name.get_ref()) else {
                let advice = advice(
                    name.get_ref(),
                    BuiltIn::ALL.iter().map(|table| table.name()),
                );
                let cause = format!("there is no built-in table \"{}\"{advice}", name.get_ref());
                return Err(MappingError::at(text, name.span().start, cause));
            };
            let base = table.mapping();
            self.rules.extend(base.rules.iter().cloned());
            self.system = self.system.take().or(base.system.clone());
            self.container = self.container.take().or(base.container.clone());
        }
        Ok(())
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

/// Reads a TOML file that must state this `version`. An unknown key gets the nearest valid name.
pub fn parse_versioned<T: serde::de::DeserializeOwned>(
    text: &str,
    version: i64,
) -> Result<T, MappingError> {
    let syntax = |failure| MappingError::of_toml(text, &failure);
    // The version comes first, since a newer file may have keys that this program would call wrong.
    let table: toml::Table = toml::from_str(text).map_err(syntax)?;
    if table.get("version").and_then(toml::Value::as_integer) != Some(version) {
        let cause = format!(
            "the file must begin with `version = {version}`; a higher version needs a newer chainage"
        );
        return Err(MappingError::at(text, 0, cause));
    }
    toml::from_str(text).map_err(syntax)
}

/// `Class` or `Class.TYPE` in the schema's spelling, or why nothing can be given that class.
pub fn checked_class(name: &str, classes: &[KnownClass]) -> Result<String, String> {
    checked(name, true, classes)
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
