//! The rows of the schema tables, by their names in any letter case.

use std::hash::{Hash, Hasher};
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{Schema, TABLES};

/// An entity, an enumeration or a type of value, as some of the schemas have it.
#[derive(Clone, Copy)]
pub(super) struct Row {
    /// The proper spelling.
    pub(super) name: &'static str,
    kind: &'static str,
    /// A bit for each schema that has it.
    schemas: u32,
    /// The further columns.
    pub(super) rest: &'static str,
}

static ROWS: LazyLock<FxHashMap<AnyCase<'static>, Vec<Row>>> = LazyLock::new(|| {
    let mut rows: FxHashMap<AnyCase<'static>, Vec<Row>> = FxHashMap::default();
    let lines = TABLES.iter().flat_map(|table| table.lines());
    for row in lines.filter_map(Row::parse) {
        rows.entry(AnyCase(row.name)).or_default().push(row);
    }
    rows
});

impl Row {
    /// A comment has no columns, and is no row.
    fn parse(line: &'static str) -> Option<Self> {
        let mut columns = line.splitn(4, ['\t']);
        Some(Self {
            name: columns.next().filter(|name| !name.starts_with('#'))?,
            kind: columns.next()?,
            schemas: u32::from_str_radix(columns.next()?, 16).ok()?,
            rest: columns.next().unwrap_or_default(),
        })
    }

    pub(super) fn find(schema: Schema, kind: &str, name: &str) -> Option<Self> {
        let namesakes = ROWS.get(&AnyCase(name))?;
        let is_meant = |row: &&Self| row.schemas >> schema.0 & 1 == 1 && row.kind == kind;
        namesakes.iter().find(is_meant).copied()
    }
}

/// A name as a key, without a copy of it in one case.
#[derive(Eq)]
struct AnyCase<'a>(&'a str);

impl PartialEq for AnyCase<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(other.0)
    }
}

impl Hash for AnyCase<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        /// In each of eight bytes, the bit that makes a letter small.
        const SMALL: u64 = 0x2020_2020_2020_2020;
        let (words, rest) = self.0.as_bytes().as_chunks();
        for word in words {
            state.write_u64(u64::from_le_bytes(*word) | SMALL);
        }
        for letter in rest {
            state.write_u8(letter.to_ascii_lowercase());
        }
    }
}
