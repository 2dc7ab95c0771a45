//! The attributes of a tile's features, as a table of `EXT_structural_metadata`.

use std::collections::BTreeMap;

use chainage_model::Value;
use serde_json::{Map, Value as Json, json};

use crate::file::File;
use crate::things::{Attributes, Thing};

/// What stands for no number. No text is an empty one.
const NO_NUMBER: f64 = -9e99;

/// 64 bits hold every whole number below this exactly.
const MAX_EXACT: u64 = 1 << 53;

/// The extension's object, with a row for each thing.
pub(crate) fn table(things: &[&Thing<'_>], file: &mut File) -> Json {
    let rows: Vec<Attributes> = things.iter().map(|thing| thing.attributes()).collect();
    let mut columns: BTreeMap<&str, Vec<Option<&Value>>> = BTreeMap::new();
    for (row, attributes) in rows.iter().enumerate() {
        for (name, value) in attributes
            .iter()
            .filter(|(_, value)| *value != Value::Text(String::new()))
        {
            columns
                .entry(name)
                .or_insert_with(|| vec![None; things.len()])[row] = Some(value);
        }
    }
    let mut declared = Map::new();
    let mut stored = Map::new();
    for (name, cells) in columns {
        let mut id = identifier(name);
        while declared.contains_key(&id) {
            id.push('_');
        }
        let (mut kind, values) = if cells.iter().flatten().all(|value| number(value).is_some()) {
            numbers(&cells, file)
        } else {
            texts(&cells, file)
        };
        kind["name"] = name.into();
        declared.insert(id.clone(), kind);
        stored.insert(id, values);
    }
    json!({
        "schema": {"id": "chainage", "classes": {"feature": {"properties": declared}}},
        "propertyTables": [{"class": "feature", "count": things.len(), "properties": stored}],
    })
}

/// An id has only ASCII letters, digits and underscores, and starts with no digit. The name stands beside it as it is.
fn identifier(name: &str) -> String {
    let id: String = name
        .chars()
        .map(|letter| {
            if letter.is_ascii_alphanumeric() {
                letter
            } else {
                '_'
            }
        })
        .collect();
    if id.starts_with(|first: char| first.is_ascii_alphabetic()) {
        id
    } else {
        format!("_{id}")
    }
}

fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Real(number) => Some(*number),
        Value::Integer(number) if number.unsigned_abs() < MAX_EXACT => Some(*number as f64),
        _ => None,
    }
}

fn numbers(cells: &[Option<&Value>], file: &mut File) -> (Json, Json) {
    let bytes = cells
        .iter()
        .flat_map(|cell| cell.and_then(number).unwrap_or(NO_NUMBER).to_le_bytes());
    (
        json!({"type": "SCALAR", "componentType": "FLOAT64", "noData": NO_NUMBER}),
        json!({"values": file.view(bytes)}),
    )
}

fn texts(cells: &[Option<&Value>], file: &mut File) -> (Json, Json) {
    let mut text = String::new();
    let mut offsets = vec![0_u32];
    for cell in cells {
        text.extend(cell.map(Value::to_string));
        offsets.push(text.len() as u32);
    }
    let values = file.view(text.into_bytes());
    let offsets = file.view(offsets.into_iter().flat_map(u32::to_le_bytes));
    (
        json!({"type": "STRING", "noData": ""}),
        json!({"values": values, "stringOffsets": offsets}),
    )
}
