//! The rows of a layer in little memory, for a format that must know its fields before its first row.

use chainage_model::Value;

use crate::fields::Columns;
use crate::{Feature, Field};

// The byte before each value says what it is.
const BOOLEAN: u8 = 0;
const INTEGER: u8 = 1;
const REAL: u8 = 2;
const TEXT: u8 = 3;

/// What [`Layer::table`](crate::Layer::table) gives, gathered one feature at a time. A list is kept
/// as its text.
///
/// ```
/// use chainage_features::{Feature, FieldType, PackedRows};
///
/// let mut mast = Feature::default();
/// mast.set("name", "M 7");
/// mast.set("height", 7.5);
/// let mut rows = PackedRows::default();
/// rows.push(&mast);
///
/// assert_eq!(rows.fields()[1].kind, FieldType::Real);
/// assert_eq!(Vec::from_iter(rows.iter().flatten()), [(0, "M 7".into()), (1, 7.5.into())]);
/// ```
#[derive(Default)]
pub struct PackedRows {
    columns: Columns,
    /// For each value its field's index, its kind, and eight bytes or a text with its length.
    bytes: Vec<u8>,
    /// Where each row ends.
    ends: Vec<usize>,
}

impl PackedRows {
    /// Adds the feature's attributes as a row.
    pub fn push(&mut self, feature: &Feature) {
        for (index, value) in self.columns.row_of(feature) {
            push_count(&mut self.bytes, index);
            match value {
                Value::Boolean(truth) => self.push_word(BOOLEAN, u64::from(*truth)),
                Value::Integer(number) => self.push_word(INTEGER, number.cast_unsigned()),
                Value::Real(number) => self.push_word(REAL, number.to_bits()),
                Value::Text(text) => self.push_text(text),
                other => self.push_text(&other.to_string()),
            }
        }
        self.ends.push(self.bytes.len());
    }

    fn push_word(&mut self, kind: u8, word: u64) {
        self.bytes.push(kind);
        self.bytes.extend(word.to_le_bytes());
    }

    fn push_text(&mut self, text: &str) {
        self.bytes.push(TEXT);
        push_count(&mut self.bytes, text.len());
        self.bytes.extend(text.as_bytes());
    }

    /// The fields of the rows so far.
    pub fn fields(&self) -> Vec<Field> {
        self.columns.fields()
    }

    /// The values of each row, with the indices of their fields.
    pub fn iter(&self) -> impl Iterator<Item = impl Iterator<Item = (usize, Value)>> {
        let starts = [0].iter().chain(&self.ends);
        starts.zip(&self.ends).map(|(start, end)| {
            let mut rest = &self.bytes[*start..*end];
            std::iter::from_fn(move || Some((take_count(&mut rest)?, take_value(&mut rest)?)))
        })
    }
}

/// The bit of a count's byte which says that another byte follows.
const MORE: u8 = 1 << 7;

/// Seven bits to a byte, so that most counts take one.
fn push_count(bytes: &mut Vec<u8>, mut count: usize) {
    while count >= usize::from(MORE) {
        bytes.push(count as u8 | MORE);
        count >>= 7;
    }
    bytes.push(count as u8);
}

fn take_count(rest: &mut &[u8]) -> Option<usize> {
    let byte = *rest.split_off_first()?;
    let higher = if byte < MORE { 0 } else { take_count(rest)? };
    Some(higher << 7 | usize::from(byte & !MORE))
}

fn take_value(rest: &mut &[u8]) -> Option<Value> {
    let kind = *rest.split_off_first()?;
    if kind == TEXT {
        let length = take_count(rest)?;
        return Some(str::from_utf8(rest.split_off(..length)?).ok()?.into());
    }
    let word = u64::from_le_bytes(rest.split_off(..size_of::<u64>())?.try_into().ok()?);
    Some(match kind {
        BOOLEAN => Value::Boolean(word != 0),
        INTEGER => Value::Integer(word.cast_signed()),
        _ => Value::Real(f64::from_bits(word)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_of_a_wide_row_comes_back() {
        let mut values = vec![
            true.into(),
            i64::MIN.into(),
            (-0.1).into(),
            Value::from("ü".repeat(20_000)),
        ];
        values.extend((0..300).map(|length| Value::from("x".repeat(length))));
        let mut feature = Feature::default();
        for (index, value) in values.iter().enumerate() {
            feature.set(index.to_string(), value.clone());
        }
        let mut rows = PackedRows::default();
        rows.push(&Feature::default());
        rows.push(&feature);

        let back: Vec<Vec<_>> = rows.iter().map(Vec::from_iter).collect();
        assert_eq!(
            back,
            [vec![], Vec::from_iter(values.into_iter().enumerate())]
        );
    }
}
