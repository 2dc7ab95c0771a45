//! Layers as tables, with one type for each field.

use chainage_core::number;
use chainage_model::Value;
use rustc_hash::FxHashMap;

use crate::{Feature, Layer, attributes};

/// A whole number with more digits than this may not fit 64 bits, so it is a code.
const MAX_DIGITS: usize = 18;
/// These attributes stay text, however much they look like numbers.
const NAMES: [&str; 6] = [
    "id",
    "name",
    "description",
    "alignment",
    "parent_id",
    "prefix",
];

/// The narrowest type that holds all of a field's values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FieldType {
    /// True or false.
    Boolean,
    /// Whole numbers.
    Integer,
    /// Any numbers.
    Real,
    /// Anything.
    Text,
}

impl FieldType {
    fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Null => None,
            Value::Boolean(_) => Some(Self::Boolean),
            Value::Integer(_) => Some(Self::Integer),
            Value::Real(_) => Some(Self::Real),
            _ => Some(Self::Text),
        }
    }

    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Integer, Self::Real) | (Self::Real, Self::Integer) => Self::Real,
            _ if self == other => self,
            _ => Self::Text,
        }
    }
}

/// A column of a layer.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Field {
    /// The name.
    pub name: String,
    /// The type.
    pub kind: FieldType,
}

/// The values of one feature, each with the index of its field, in the fields' order.
pub type Row<'a> = Vec<(usize, &'a Value)>;

impl Layer {
    /// The fields, and each feature's row. Databases take names that differ only in case for one,
    /// so a second spelling gets an ending, which reading takes off.
    pub fn table(&self) -> (Vec<Field>, Vec<Row<'_>>) {
        let mut columns = Columns::default();
        let rows = self.features.iter().map(|feature| columns.row_of(feature));
        let rows = rows.collect();
        (columns.fields(), rows)
    }

    /// For a format that has only text: makes numbers or truth values of each field whose every
    /// value spells one.
    ///
    /// `plain` gives a number's text with a decimal point and no grouping. Names and codes such as
    /// `007` stay text.
    pub fn infer_types(&mut self, plain: impl Fn(&str) -> String) {
        let typed = |text: &str| spelled_value(&plain(text.trim()));
        let mut is_text: FxHashMap<String, bool> = FxHashMap::default();
        for (name, value) in self.features.iter().flat_map(|feature| &feature.attributes) {
            if let Value::Text(text) = value {
                *is_text.entry(name.to_string()).or_default() |=
                    is_name(name) || typed(text).is_none();
            }
        }
        for feature in &mut self.features {
            for (name, value) in &mut feature.attributes {
                if let Value::Text(text) = value
                    && !is_text[&**name]
                    && let Some(found) = typed(text)
                {
                    *value = found;
                }
            }
        }
    }
}

/// The fields of a layer, as its features show them one by one.
#[derive(Default)]
pub(crate) struct Columns {
    names: Vec<String>,
    /// A field has no type until a feature has a value for it.
    kinds: Vec<Option<FieldType>>,
    by_spelling: FxHashMap<String, usize>,
    /// How many spellings each name has.
    by_lower_case: FxHashMap<String, usize>,
}

impl Columns {
    /// The feature's row. The fields grow to hold it.
    pub(crate) fn row_of<'a>(&mut self, feature: &'a Feature) -> Row<'a> {
        let mut row = Row::with_capacity(feature.attributes.len());
        for (name, value) in &feature.attributes {
            let index = self.index_of(name);
            if let Some(kind) = FieldType::of(value) {
                self.widen(index, kind);
                row.push((index, value));
            }
        }
        row.sort_by_key(|(index, _)| *index);
        row.dedup_by_key(|(index, _)| *index);
        row
    }

    fn index_of(&mut self, name: &str) -> usize {
        if let Some(&index) = self.by_spelling.get(name) {
            return index;
        }
        let spellings = self.by_lower_case.entry(name.to_lowercase()).or_default();
        *spellings += 1;
        let index = self.names.len();
        self.names.push(if *spellings == 1 {
            name.to_owned()
        } else {
            attributes::repeated(name, *spellings)
        });
        self.kinds.push(None);
        self.by_spelling.insert(name.to_owned(), index);
        index
    }

    fn widen(&mut self, index: usize, kind: FieldType) {
        self.kinds[index] = Some(self.kinds[index].map_or(kind, |known| known.or(kind)));
    }

    pub(crate) fn fields(&self) -> Vec<Field> {
        let field = |(name, kind): (&String, &Option<FieldType>)| Field {
            name: name.clone(),
            kind: kind.unwrap_or(FieldType::Text),
        };
        self.names.iter().zip(&self.kinds).map(field).collect()
    }
}

fn is_name(attribute: &str) -> bool {
    let without_owner = attribute.rsplit(':').next().unwrap_or(attribute);
    NAMES
        .iter()
        .any(|name| without_owner.eq_ignore_ascii_case(name))
}

/// The number or truth value that a text spells.
pub fn spelled_value(text: &str) -> Option<Value> {
    let digits = text.trim_start_matches(['+', '-']).as_bytes();
    let has_leading_zero = matches!(digits, [b'0', b'0'..=b'9', ..]);
    let is_too_long = digits.len() > MAX_DIGITS && digits.iter().all(u8::is_ascii_digit);
    if has_leading_zero || is_too_long {
        return None;
    }
    if let Ok(truth) = text.to_ascii_lowercase().parse() {
        return Some(Value::Boolean(truth));
    }
    if let Ok(integer) = text.parse() {
        return Some(Value::Integer(integer));
    }
    number::parse(text)
        .filter(|number| number.is_finite())
        .map(Value::Real)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(name: &'static str, values: impl IntoIterator<Item = Value>) -> Layer {
        let feature = |value| {
            let mut feature = Feature::default();
            feature.set(name, value);
            feature
        };
        Layer::new("", values.into_iter().map(feature).collect())
    }

    fn inferred(name: &'static str, cells: [&str; 2]) -> FieldType {
        let mut layer = column(name, cells.map(Value::from));
        layer.infer_types(str::to_owned);
        layer.table().0[0].kind
    }

    #[test]
    fn a_field_has_the_narrowest_type_that_holds_its_values() {
        assert_eq!(inferred("lit", ["TRUE", "false"]), FieldType::Boolean);
        assert_eq!(inferred("count", ["7", "-12"]), FieldType::Integer);
        assert_eq!(inferred("height", ["7", "0.5"]), FieldType::Real);
        assert_eq!(inferred("height", ["7", "tall"]), FieldType::Text);
    }

    #[test]
    fn codes_and_names_stay_text() {
        assert_eq!(inferred("code", ["007", "12"]), FieldType::Text);
        assert_eq!(
            inferred("code", ["1234567890123456789012", "1"]),
            FieldType::Text
        );
        assert_eq!(inferred("plan:name", ["1", "2"]), FieldType::Text);
    }
}
