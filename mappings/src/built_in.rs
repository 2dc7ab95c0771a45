//! The tables that come with chainage.

use std::sync::OnceLock;

use crate::Mapping;
use crate::rule::{names, split};

/// A built-in table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BuiltIn(usize);

macro_rules! tables {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../tables/", $name, ".toml")))),*] };
}

const TABLES: [(&str, &str); 7] = tables![
    "ifc-rail",
    "ifc-tunnel",
    "ifc4x4",
    "ifc-older",
    "crbim",
    "osm",
    "inframodel"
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
    /// Every table.
    pub const ALL: &[Self] = &[
        Self(0),
        Self(1),
        Self(2),
        Self(3),
        Self(4),
        Self(5),
        Self(6),
    ];

    /// The table of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|table| table.name().eq_ignore_ascii_case(name))
    }

    /// Its name for `--mapping`.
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
pub fn discipline(class: &str, predefined_type: Option<&str>) -> Option<&'static str> {
    let newer = BuiltIn::OLDER.mapping().translate(class, predefined_type);
    let row = |class, kind| {
        BuiltIn::RAIL.mapping().rules.iter().find(|rule| {
            rule.source()
                .is_some_and(|source| names(source, class, kind))
        })
    };
    let (old_class, old_kind) = (class, predefined_type);
    let (class, kind) = newer.as_ref().map_or((class, predefined_type), |newer| {
        (&newer.name, newer.predefined_type.as_deref())
    });
    let rail = row(class, kind).or_else(|| row(old_class, old_kind));
    let is_tunnel = || BuiltIn::DRAFT.mapping().translate(class, kind).is_some();
    rail.and_then(|rule| rule.discipline.as_deref())
        .or_else(|| {
            is_tunnel().then_some(if class.starts_with("IfcGeoScience") {
                "geology"
            } else {
                "tunnel"
            })
        })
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
    let newer = tunnel.translate(class, predefined_type);
    let (class, kind) = newer.as_ref().map_or((class, predefined_type), |newer| {
        (&newer.name, newer.predefined_type.as_deref())
    });
    let rule = tunnel
        .backwards(class, kind)
        .filter(|_| discipline(class, kind) == Some("tunnel"))?;
    Some(Concept {
        term: rule.terms.first()?,
        group: rule.group.as_deref(),
    })
}

impl Mapping {
    /// The class that the first rule for this one gives.
    pub fn translate(
        &self,
        class: &str,
        predefined_type: Option<&str>,
    ) -> Option<chainage_model::Class> {
        let mut rules = self
            .rules
            .iter()
            .filter(|rule| rule.attributes.is_empty() && rule.layer.is_none());
        rules.find_map(|rule| {
            rule.source()
                .filter(|source| names(source, class, predefined_type))
                .and_then(|_| rule.class_for(class, predefined_type))
        })
    }

    /// The rule that classifies this class. One that names its type comes first.
    pub(crate) fn backwards(
        &self,
        class: &str,
        predefined_type: Option<&str>,
    ) -> Option<&crate::Rule> {
        let rules = self.rules.iter().filter(|rule| {
            rule.back
                && rule
                    .target()
                    .is_some_and(|target| names(target, class, predefined_type))
        });
        rules.min_by_key(|rule| rule.target().and_then(|target| split(target).1).is_none())
    }
}
