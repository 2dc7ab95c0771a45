//! The tables that come with chainage.

use std::sync::OnceLock;

use crate::rule::{names, split};
use crate::{Mapping, Rule};
use chainage_model::Class;

/// A built-in table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BuiltIn(usize);

macro_rules! tables {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../tables/", $name, ".toml")))),*] };
}

const TABLES: [(&str, &str); 10] = tables![
    "ifc-rail",
    "ifc-tunnel",
    "ifc4x4",
    "ifc-older",
    "crbim",
    "osm",
    "inframodel",
    "crbim-tunnel",
    "from-city",
    "to-city"
];

impl BuiltIn {
    /// IFC Rail's classes, by discipline.
    pub const RAIL: Self = Self(0);
    /// IFC Tunnel's taxonomy.
    pub const TUNNEL: Self = Self(1);
    /// The tunnel draft's classes as IFC 4.3.
    pub const DRAFT: Self = Self(2);
    /// Older names as IFC 4.3.
    pub const OLDER: Self = Self(3);
    /// China Railway BIM.
    pub const CRBIM: Self = Self(4);
    /// China Railway BIM as the tunnel draft.
    pub const CRBIM_TUNNEL: Self = Self(7);
    /// The types of CityGML and CityJSON as IFC 4.3.
    pub const FROM_CITY: Self = Self(8);
    /// IFC 4.3 as those types.
    pub const TO_CITY: Self = Self(9);
    /// Every table.
    pub const ALL: &[Self] = &[
        Self(0),
        Self(1),
        Self(2),
        Self(3),
        Self(4),
        Self(5),
        Self(6),
        Self(7),
        Self(8),
        Self(9),
    ];

    /// The table of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|table| table.name().eq_ignore_ascii_case(name))
    }

    /// The name by which users choose it.
    pub fn name(self) -> &'static str {
        TABLES[self.0].0
    }

    /// Its TOML.
    pub fn text(self) -> &'static str {
        TABLES[self.0].1
    }

    /// Its rules.
    pub fn mapping(self) -> &'static Mapping {
        static PARSED: [OnceLock<Mapping>; TABLES.len()] =
            [const { OnceLock::new() }; TABLES.len()];
        PARSED[self.0].get_or_init(|| {
            Mapping::parse(self.text(), &[]).expect("a test reads every built-in table")
        })
    }
}

/// The discipline of a class, such as `track` or `tunnel`.
///
/// ```
/// assert_eq!(chainage_mappings::discipline("IfcRail", None), Some("track"));
/// ```
pub fn discipline(class: &str, predefined_type: Option<&str>) -> Option<&'static str> {
    let newer = BuiltIn::OLDER
        .mapping()
        .translate(class, predefined_type)
        .unwrap_or_else(|| Class::new(class, predefined_type));
    let newer_type = newer.predefined_type.as_deref();
    let rail = rail_rule(&newer.name, newer_type).or_else(|| rail_rule(class, predefined_type));
    if let Some(discipline) = rail.and_then(|rule| rule.discipline.as_deref()) {
        return Some(discipline);
    }

    // All that the tunnel draft adds is tunnel or geology.
    BuiltIn::DRAFT
        .mapping()
        .translate(&newer.name, newer_type)?;
    Some(if newer.name.starts_with("IfcGeoScience") {
        "geology"
    } else {
        "tunnel"
    })
}

fn rail_rule(class: &str, predefined_type: Option<&str>) -> Option<&'static Rule> {
    let rules = &BuiltIn::RAIL.mapping().rules;
    rules
        .iter()
        .find(|rule| rule.is_from(class, predefined_type))
}

/// A concept of the tunnel taxonomy.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Concept {
    /// Its name, such as `invert fill`.
    pub term: &'static str,
    /// The part of the taxonomy, such as `interior`.
    pub group: Option<&'static str>,
}

/// The concept that a class of the tunnel draft stands for.
pub fn concept(class: &str, predefined_type: Option<&str>) -> Option<Concept> {
    let tunnel = BuiltIn::TUNNEL.mapping();
    let newer = tunnel
        .translate(class, predefined_type)
        .unwrap_or_else(|| Class::new(class, predefined_type));
    let newer_type = newer.predefined_type.as_deref();
    let rule = tunnel.backwards(&newer.name, newer_type)?;
    if discipline(&newer.name, newer_type) != Some("tunnel") {
        return None;
    }
    Some(Concept {
        term: rule.terms.first()?,
        group: rule.group.as_deref(),
    })
}

impl Mapping {
    /// The class that the first rule for this one gives.
    pub fn translate(&self, class: &str, predefined_type: Option<&str>) -> Option<Class> {
        self.rules
            .iter()
            .filter(|rule| rule.attributes.is_empty() && rule.layer.is_none())
            .filter(|rule| rule.is_from(class, predefined_type))
            .find_map(|rule| rule.class_for(class, predefined_type))
    }

    /// The layer that the first rule for this class gives.
    pub fn layer_for(&self, class: &str, predefined_type: Option<&str>) -> Option<&str> {
        let mut rules = self
            .rules
            .iter()
            .filter(|rule| rule.is_from(class, predefined_type));
        rules.find_map(|rule| rule.to_layer.as_deref())
    }

    /// The same for a class with a type and a function. A rule that names the function comes first.
    pub fn translate_by_function(
        &self,
        class: &str,
        predefined_type: Option<&str>,
        function: Option<&str>,
    ) -> Option<Class> {
        let named = function.map(|function| format!("{class}.{function}"));
        let is_named = self
            .rules
            .iter()
            .any(|rule| rule.source().is_some() && rule.source() == named.as_deref());
        self.translate(class, if is_named { function } else { predefined_type })
    }

    /// The rule that classifies this class. One that names its type comes first.
    pub(crate) fn backwards(&self, class: &str, predefined_type: Option<&str>) -> Option<&Rule> {
        let rules = self.rules.iter().filter(|rule| {
            rule.back
                && rule
                    .target()
                    .is_some_and(|target| names(target, class, predefined_type))
        });
        rules.min_by_key(|rule| rule.target().and_then(|target| split(target).1).is_none())
    }
}
