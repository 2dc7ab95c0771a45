//! The sheets that a document's layers go on.

use chainage_core::Result;
use chainage_features::{Dataset, Feature, Layer};
use chainage_model::{LengthUnit, Value};
use chainage_tables::{Column, Grid, Role, Unit};

use super::corners;
use crate::write::{as_row, crs_text};

pub(super) const ALIGNMENTS: &str = "Alignments";
pub(super) const PLAN: &str = "Plan";

/// The sheet for each kind of feature, in their order. All other kinds are assets.
const SHEETS: [(&str, &str); 6] = [
    ("alignment", ALIGNMENTS),
    ("segment", PLAN),
    ("vertical", "Profile"),
    ("cant", "Cant"),
    ("referent", "Equations and posts"),
    ("speed", "Speeds"),
];

/// A cell holds at most 32,767 UTF-16 units, and a letter has at most two.
const LONGEST_TEXT: usize = 16_000;

/// The heading of a column that goes on with the texts of the one before it.
const CONTINUED: &str = "(continued)";

/// A sheet has at most this many rows below its header.
const MAX_ROWS: usize = 1_048_575;

/// The cells of one sheet.
pub(super) struct Page {
    pub(super) name: String,
    pub(super) headings: Vec<String>,
    pub(super) rows: Vec<Vec<Value>>,
}

pub(super) fn of(dataset: Dataset, unit: LengthUnit) -> Result<Vec<Page>> {
    let crs = crs_text(dataset.crs.as_ref())?;
    let has_plain_coordinates = dataset
        .crs
        .as_ref()
        .is_none_or(|crs| !crs.geographic && crs.unit == unit && crs.height_unit == unit);
    let mut features: Vec<Feature> = dataset
        .layers
        .into_iter()
        .flat_map(|layer| layer.features)
        .collect();
    let mut pages = Vec::new();
    for (kind, name) in SHEETS.into_iter().chain([("", "Assets")]) {
        let is_wanted = |feature: &mut Feature| {
            kind.is_empty()
                || (feature.get("alignment_no").is_some()
                    && feature.text("kind").as_deref() == Some(kind))
        };
        let own: Vec<Feature> = features.extract_if(.., is_wanted).collect();
        let derived = (name == PLAN && !own.is_empty()).then(|| corners::page(&own, unit));
        let layer = Layer::new(
            name,
            own.into_iter()
                .map(|feature| as_row(feature, crs.as_deref()))
                .collect(),
        );
        let mut page = Page::of(&layer);
        page.add_units(unit, has_plain_coordinates);
        pages.extend(page.within_limits());
        pages.extend(derived);
    }
    if pages.is_empty() {
        pages.push(Page {
            name: "Assets".to_owned(),
            headings: vec!["x".to_owned(), "y".to_owned()],
            rows: Vec::new(),
        });
    }
    Ok(pages)
}

impl Page {
    fn of(layer: &Layer) -> Self {
        let (fields, rows) = layer.table();
        let filled = |row: Vec<(usize, &Value)>| {
            let mut cells = vec![Value::Null; fields.len()];
            for (index, value) in row {
                cells[index] = if matches!(value, Value::List(_)) {
                    value.to_string().into()
                } else {
                    value.clone()
                };
            }
            cells
        };
        let rows = rows.into_iter().map(filled).collect();
        Self {
            name: layer.name.clone(),
            headings: fields.into_iter().map(|field| field.name).collect(),
            rows,
        }
    }

    /// Adds its unit to each heading of ours that has numbers of one.
    pub(super) fn add_units(&mut self, unit: LengthUnit, has_plain_coordinates: bool) {
        let columns = Column::all(
            self.headings.iter().map(String::as_str),
            &Default::default(),
        );
        for (index, column) in columns.iter().enumerate() {
            let is_numeric = self.rows.iter().all(|row| {
                matches!(
                    row.get(index),
                    None | Some(Value::Null | Value::Real(_) | Value::Integer(_))
                )
            });
            let Some(role) = column.role.filter(|role| {
                role.is_numeric() && is_numeric && column.is_ours() && column.unit.is_none()
            }) else {
                continue;
            };
            let found = match role {
                Role::X | Role::Y | Role::Z if !has_plain_coordinates => continue,
                Role::Direction => Unit::Radian,
                Role::Gradient | Role::StartGradient | Role::EndGradient => Unit::Ratio,
                Role::X
                | Role::Y
                | Role::Z
                | Role::Station
                | Role::StartStation
                | Role::EndStation
                | Role::Offset
                | Role::Distance
                | Role::Rise
                | Role::RailHeadDistance
                | Role::CantLeft
                | Role::CantRight => Unit::Length(unit),
                _ if !column.is_named_after_role() => Unit::Length(unit),
                _ => continue,
            };
            if Unit::parse(&found.to_string()) == Some(found) {
                self.headings[index] += &format!(" ({found})");
            }
        }
    }

    /// As many pages as its rows need, with further columns for texts that no cell holds.
    pub(super) fn within_limits(mut self) -> Vec<Self> {
        let mut column = 0;
        while column < self.headings.len() {
            let is_long = |row: &Vec<Value>| matches!(&row[column], Value::Text(text) if text.chars().nth(LONGEST_TEXT).is_some());
            if self.rows.iter().any(is_long) {
                self.headings.insert(column + 1, CONTINUED.to_owned());
                for row in &mut self.rows {
                    let rest = match &mut row[column] {
                        Value::Text(text) => text
                            .char_indices()
                            .nth(LONGEST_TEXT)
                            .map(|(at, _)| at)
                            .map(|at| text.split_off(at)),
                        _ => None,
                    };
                    row.insert(column + 1, rest.into());
                }
            }
            column += 1;
        }
        let mut pages = Vec::new();
        while !self.rows.is_empty() {
            let rest = self.rows.split_off(self.rows.len().min(MAX_ROWS));
            let name = if pages.is_empty() {
                self.name.clone()
            } else {
                format!("{} {}", self.name, pages.len() + 1)
            };
            pages.push(Self {
                name,
                headings: self.headings.clone(),
                rows: std::mem::replace(&mut self.rows, rest),
            });
        }
        pages
    }
}

/// Puts the texts together that [`Page::within_limits`] has cut.
pub(super) fn join_long_texts(grid: &mut Grid) {
    let Some(header) = grid.rows.first().map(|row| row.cells.clone()) else {
        return;
    };
    for column in (1..header.len())
        .rev()
        .filter(|column| header[*column] == CONTINUED.into())
    {
        for row in grid.rows.iter_mut().filter(|row| row.cells.len() > column) {
            if let (Value::Text(rest), Value::Text(start)) =
                (row.cells.remove(column), &mut row.cells[column - 1])
                && rest != CONTINUED
            {
                start.push_str(&rest);
            }
        }
    }
}
