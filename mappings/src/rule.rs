//! One row of a table.

use std::collections::BTreeMap;

use chainage_model::{Class, Details, Property};
use serde::Deserialize;
use toml::Spanned;

use crate::pattern::{fits, same_term};
use crate::properties::{Changes, Conversion};

/// The attributes in which a GIS feature says what it is.
const TERM_ATTRIBUTES: [&str; 4] = ["class", "type", "predefined_type", "concept"];

/// What an element must be like, and what is done to it then. Every condition that is given must
/// hold.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rule {
    pub(crate) from: Option<Spanned<String>>,
    pub(crate) layer: Option<String>,
    #[serde(rename = "where")]
    pub(crate) attributes: BTreeMap<String, toml::Value>,
    /// Words for the class. They match what has no class, in place of `from`.
    pub(crate) terms: Vec<String>,
    /// Those of the terms that mean something else outside a tunnel.
    pub(crate) in_tunnels: Vec<String>,
    pub(crate) to: Option<Spanned<String>>,
    pub(crate) to_layer: Option<String>,
    pub(crate) discipline: Option<String>,
    pub(crate) rename: BTreeMap<String, String>,
    pub(crate) drop: Vec<String>,
    pub(crate) convert: BTreeMap<String, Conversion>,
    /// The part of a taxonomy that it is in.
    pub(crate) group: Option<String>,
    /// Whether it also classifies what is of its `to` class.
    pub(crate) back: bool,
    /// Whether no standard gives it.
    pub(crate) ours: bool,
    pub(crate) note: Option<String>,
}

/// What a rule is tried on.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) class: &'a str,
    pub(crate) predefined_type: Option<&'a str>,
    pub(crate) layer: Option<&'a str>,
    pub(crate) details: &'a Details,
    pub(crate) inherited: &'a [Property],
    /// Whether a term that is only for tunnels does not count.
    pub(crate) is_in_the_open: bool,
}

pub(crate) fn holds_term(property: &Property) -> bool {
    property.set.is_empty()
        && TERM_ATTRIBUTES
            .iter()
            .any(|name| name.eq_ignore_ascii_case(&property.name))
}

/// The class and type in `Class.TYPE`.
pub(crate) fn split(name: &str) -> (&str, Option<&str>) {
    name.split_once('.')
        .map_or((name, None), |(class, kind)| (class, Some(kind)))
}

/// Whether `pattern`, which is `Class` or `Class.TYPE`, fits.
pub(crate) fn names(pattern: &str, class: &str, predefined_type: Option<&str>) -> bool {
    let (wanted, kind) = split(pattern);
    fits(wanted, class)
        && kind.is_none_or(|kind| predefined_type.is_some_and(|found| fits(kind, found)))
}

impl Rule {
    /// The class that it matches, as `Class` or `Class.TYPE`.
    pub fn source(&self) -> Option<&str> {
        self.from.as_ref().map(|name| name.get_ref().as_str())
    }

    /// The class that it gives, as `Class` or `Class.TYPE`.
    pub fn target(&self) -> Option<&str> {
        self.to.as_ref().map(|name| name.get_ref().as_str())
    }

    /// The words that it knows the class by.
    pub fn terms(&self) -> &[String] {
        &self.terms
    }

    /// Whether its `from` names this class.
    pub(crate) fn is_from(&self, class: &str, predefined_type: Option<&str>) -> bool {
        self.source()
            .is_some_and(|source| names(source, class, predefined_type))
    }

    pub(crate) fn changes(&self) -> Changes<'_> {
        Changes {
            drop: &self.drop,
            convert: &self.convert,
            rename: &self.rename,
        }
    }

    pub(crate) fn matches(&self, subject: Subject<'_>) -> bool {
        let is_term = |property: &Property| {
            holds_term(property)
                && self
                    .terms
                    .iter()
                    .filter(|term| !subject.is_in_the_open || !self.in_tunnels.contains(term))
                    .any(|term| same_term(term, &property.value.to_string()))
        };
        let has_class = match self.source() {
            _ if subject.class.is_empty() && !self.terms.is_empty() => {
                subject.details.properties.iter().any(is_term)
            }
            Some(pattern) => names(pattern, subject.class, subject.predefined_type),
            None => self.terms.is_empty(),
        };
        has_class
            && self
                .layer
                .as_ref()
                .is_none_or(|layer| subject.layer.is_some_and(|found| fits(layer, found)))
            && self
                .attributes
                .iter()
                .all(|(name, wanted)| holds(subject, name, wanted))
    }

    /// The class that it gives to what it matches. A type that neither side names is kept.
    pub(crate) fn class_for(&self, class: &str, predefined_type: Option<&str>) -> Option<Class> {
        let target = match self.target() {
            Some(target) => target,
            // A rule with terms and no `to` gives its `from` to what has no class.
            None if class.is_empty() && !self.terms.is_empty() => self.source()?,
            None => return None,
        };
        let (name, kind) = split(target);
        let keeps_type = self
            .source()
            .is_some_and(|source| split(source).1.is_none());
        let kept = if keeps_type { predefined_type } else { None };
        Some(Class::new(name, kind.or(kept)))
    }
}

/// Whether an attribute that fits `name` has the wanted value, or one of them.
fn holds(subject: Subject<'_>, name: &str, wanted: &toml::Value) -> bool {
    let Subject {
        details, inherited, ..
    } = subject;
    let choices = wanted
        .as_array()
        .map_or(std::slice::from_ref(wanted), Vec::as_slice);
    let is_wanted = |found: &str| choices.iter().any(|choice| is_value(choice, found));
    let own = match name.to_ascii_lowercase().as_str() {
        "id" => details.id.as_deref(),
        "name" => details.name.as_deref(),
        "description" => details.description.as_deref(),
        _ => None,
    };
    let mut properties = details.properties.iter().chain(inherited);
    own.is_some_and(is_wanted)
        || properties.any(|property| {
            fits(name, &property.full_name()) && is_wanted(&property.value.to_string())
        })
}

/// Whether `found` spells the value that a table wants.
fn is_value(wanted: &toml::Value, found: &str) -> bool {
    match wanted {
        toml::Value::String(pattern) => fits(pattern, found.trim()),
        toml::Value::Boolean(truth) => found.eq_ignore_ascii_case(&truth.to_string()),
        toml::Value::Integer(number) => found.trim().parse() == Ok(*number as f64),
        toml::Value::Float(number) => found.trim().parse() == Ok(*number),
        _ => false,
    }
}
