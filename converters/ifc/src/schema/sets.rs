//! IFC 4.3's standard property and quantity sets, from the table that `tools/ifc_sets.py`
//! generates.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Class;

/// The rest of each set's row, by its name.
static ROWS: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    let rows = include_str!("sets.tsv")
        .lines()
        .filter(|line| !line.starts_with('#'));
    rows.filter_map(|row| row.split_once('\t')).collect()
});

/// A set that the standard defines.
pub(crate) struct StandardSet {
    /// `type`, `occurrence` or `both`.
    owners: &'static str,
    classes: &'static str,
    members: &'static str,
}

/// A property or a quantity of a standard set.
pub(crate) struct StandardMember {
    /// The word that tells its class from the others, such as `Bounded` or `Volume`.
    pub(crate) kind: &'static str,
    /// Its type of value, or the values that it chooses from.
    pub(crate) values: &'static str,
}

impl StandardSet {
    pub(crate) fn named(name: &str) -> Option<Self> {
        if !name.starts_with("Pset_") && !name.starts_with("Qto_") {
            return None;
        }
        let (owners, rest) = ROWS.get(name)?.split_once('\t')?;
        let (classes, members) = rest.split_once('\t')?;
        Some(Self {
            owners,
            classes,
            members,
        })
    }

    /// Whether an object of this class and predefined type may have the set.
    pub(crate) fn suits(&self, class: &Class, predefined_type: &str) -> bool {
        let barred = if class.is("IfcTypeObject") {
            "occurrence"
        } else {
            "type"
        };
        if self.owners == barred {
            return false;
        }
        self.classes
            .split(',')
            .any(|allowed| match allowed.split_once('/') {
                Some((name, kind)) => class.is(name) && kind.eq_ignore_ascii_case(predefined_type),
                None => class.is(allowed),
            })
    }

    pub(crate) fn member(&self, name: &str) -> Option<StandardMember> {
        let mut members = self.members.split('\t');
        let rest = members.find_map(|member| member.strip_prefix(name)?.strip_prefix(':'))?;
        let (kind, values) = rest.split_once(':')?;
        Some(StandardMember { kind, values })
    }
}

impl StandardMember {
    /// Whether the text is one of the values to choose from.
    pub(crate) fn offers(&self, text: &str) -> bool {
        self.values.split('|').any(|value| value == text)
    }
}
