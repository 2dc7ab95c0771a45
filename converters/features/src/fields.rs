//! Layers as tables, with one type for each field.

use chainage_core::number;
use chainage_model::Value;
use rustc_hash::FxHashMap;

use crate::{Feature, Layer};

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
    /// The name, as the first feature that has it spells it.
    pub name: String,
    /// The type.
    pub kind: FieldType,
}

/// The values of one feature, each with the index of its field, in the fields' order.
pub type Row<'a> = Vec<(usize, &'a Value)>;

impl Layer {
    /// The fields, and each feature's row. Names that differ only in case are one field, as databases have it.
    pub fn table(&self) -> (Vec<Field>, Vec<Row<'_>>) {
        let (mut fields, mut exact, mut folded) = (
            Vec::<(&str, Option<FieldType>)>::new(),
            FxHashMap::default(),
            FxHashMap::default(),
        );
        let mut rows = Vec::with_capacity(self.features.len());
        for feature in &self.features {
            let mut row = Row::new();
            for (name, value) in &feature.attributes {
                let index = *exact.entry(&**name).or_insert_with(|| {
                    *folded.entry(name.to_lowercase()).or_insert_with(|| {
                        fields.push((name, None));
                        fields.len() - 1
                    })
                });
                let Some(kind) = FieldType::of(value) else {
                    continue;
                };
                fields[index].1 = Some(fields[index].1.map_or(kind, |known| known.or(kind)));
                row.push((index, value));
            }
            row.sort_by_key(|(index, _)| *index);
            row.dedup_by_key(|(index, _)| *index);
            rows.push(row);
        }
        (
            fields
                .into_iter()
                .map(|(name, kind)| Field {
                    name: name.to_owned(),
                    kind: kind.unwrap_or(FieldType::Text),
                })
                .collect(),
            rows,
        )
    }

    /// For a format that has only text: makes numbers or truth values of each field whose every value spells one.
    ///
    /// `plain` gives a number's text with a decimal point and no grouping. Names and codes such as `007` stay text.
    pub fn infer_types(&mut self, plain: impl Fn(&str) -> String) {
        let typed = |text: &str| {
            let text = plain(text.trim());
            let digits = text.trim_start_matches(['+', '-']).as_bytes();
            let is_code = (digits.len() > 1 && digits[0] == b'0' && digits[1].is_ascii_digit())
                || (digits.len() > 18 && digits.iter().all(u8::is_ascii_digit));
            match text.to_ascii_lowercase().as_str() {
                _ if is_code => None,
                "true" | "false" => Some(Value::Boolean(text.len() == 4)),
                _ => text.parse().ok().map(Value::Integer).or_else(|| {
                    number::parse(&text)
                        .filter(|number| number.is_finite())
                        .map(Value::Real)
                }),
            }
        };
        let mut is_text: FxHashMap<String, bool> = FxHashMap::default();
        for (name, value) in self
            .features
            .iter()
            .flat_map(|feature: &Feature| &feature.attributes)
        {
            let Value::Text(text) = value else { continue };
            let is_name = [
                "id",
                "name",
                "description",
                "alignment",
                "parent_id",
                "prefix",
            ]
            .iter()
            .any(|ours| {
                name.rsplit(':')
                    .next()
                    .is_some_and(|end| end.eq_ignore_ascii_case(ours))
            });
            *is_text.entry(name.to_string()).or_default() |= is_name || typed(text).is_none();
        }
        for (name, value) in self
            .features
            .iter_mut()
            .flat_map(|feature| &mut feature.attributes)
        {
            if let Value::Text(text) = value
                && !is_text[&**name]
                && let Some(found) = typed(text)
            {
                *value = found;
            }
        }
    }
}
