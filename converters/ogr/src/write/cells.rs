//! Values as the fields of each format can hold them.

use std::borrow::Cow;

use chainage_core::{CHARACTER_REPLACED, NOT_CONVERTED};
use chainage_features::FieldType;
use chainage_model::{Report, Value};

use super::layers::IN_NAMED_FIELDS;

/// The most fields in a table of SQLite, less a few for keys.
pub(super) const DATABASE_FIELDS: usize = 1990;

/// The value in the type of its field.
pub(super) fn typed<'a>(kind: FieldType, value: &'a Value, report: &mut Report) -> Cow<'a, Value> {
    match (kind, value) {
        (FieldType::Boolean, Value::Boolean(_)) | (FieldType::Integer, Value::Integer(_)) => {
            Cow::Borrowed(value)
        }
        (FieldType::Real, _) => Cow::Owned(Value::Real(value.as_number().unwrap_or(f64::NAN))),
        (_, Value::Text(text)) if !text.contains('\0') => Cow::Borrowed(value),
        _ => {
            let text = value.to_string();
            if text.contains('\0') {
                report.add(
                    CHARACTER_REPLACED
                        .entry("a control character that the format forbids became U+FFFD"),
                );
            }
            Cow::Owned(text.replace('\0', "\u{fffd}").into())
        }
    }
}

pub(super) fn report_no_room(name: &str, limit: usize, report: &mut Report) {
    let message = format!("the format holds {limit} fields in a layer, so this one is left out");
    report.add(
        NOT_CONVERTED
            .entry(message)
            .about(name)
            .explaining_all(IN_NAMED_FIELDS),
    );
}
