//! A feature for each row of assets or segments.

use chainage_core::{Error, Result, Salvage};
use chainage_crs::{Area, Fit};
use chainage_features::{Feature, Geometry, Referencing, referencing_of};
use chainage_model::{Crs, DVec2, DVec3, Report, Setting, Value};
use chainage_tables::{COLUMN_ASSUMED, Column, Kind, Role, Row, Table};

use crate::well_known_text;

/// These attributes stay text, however much they look like numbers.
const NAMES: [&str; 6] = [
    "id",
    "name",
    "description",
    "alignment",
    "parent_id",
    "prefix",
];

/// This many rows show which way round a table has its coordinates.
const WITNESSES: usize = 20;

pub(super) fn is_in_degrees(table: &Table) -> bool {
    !(table.has(Role::X) && table.has(Role::Y))
        && table.has(Role::Longitude)
        && table.has(Role::Latitude)
}

/// Surveyors in many countries call the northing X. They are believed if only that puts the points
/// in the area of their CRS.
pub(super) fn settle_axes(table: &mut Table, crs: Option<&Crs>, report: &mut Report) {
    let (Some(x), Some(y)) = (table.column(Role::X), table.column(Role::Y)) else {
        return;
    };
    let Some(crs) =
        crs.filter(|crs| !crs.geographic && !crs.is_left_handed && table.kind != Kind::Features)
    else {
        return;
    };
    if !table.columns[x].heading.starts_with(['X', 'Ｘ']) {
        return;
    }
    let Ok(area) = Area::of(crs) else {
        return;
    };
    let point = |row: &Row| {
        Some(
            DVec2::new(
                table.length(row, Role::X).ok()??,
                table.length(row, Role::Y).ok()??,
            ) * crs.unit.metres(),
        )
    };
    let points: Vec<DVec2> = table
        .rows
        .iter()
        .filter_map(point)
        .take(WITNESSES)
        .collect();
    let is_turned = |point: &DVec2| {
        area.fit(*point) != Fit::Inside && area.fit(DVec2::new(point.y, point.x)) == Fit::Inside
    };
    if !points.is_empty() && points.iter().all(is_turned) {
        table.columns[x].role = Some(Role::Y);
        table.columns[y].role = Some(Role::X);
        let message = format!(
            "it is read as the northing, since only so do the points lie in the area of {}",
            crs.label()
        );
        report.add(
            COLUMN_ASSUMED
                .entry(message)
                .about(table.heading(x))
                .mended_by(&[Setting::Columns]),
        );
    }
}

/// A heading of ours that a database has put in capitals, as we write it. A property of a set stays
/// in capitals.
fn our_spelling(heading: &str) -> String {
    if heading == "PREDEFINEDTYPE" {
        return "PredefinedType".to_owned();
    }
    let Some(point) = heading.find('.') else {
        return heading.to_lowercase();
    };
    let (owner, property) = heading.split_at(heading[..point].find(':').unwrap_or(0));
    owner.to_lowercase() + property
}

/// What becomes of the cells of each column.
pub(super) struct Attributes<'a> {
    table: &'a Table,
    names: Vec<String>,
    is_typed: Vec<bool>,
}

impl<'a> Attributes<'a> {
    pub(super) fn of(table: &'a Table) -> Self {
        let has_small_letters = |column: &Column| column.heading.contains(char::is_lowercase);
        let is_ours_in_capitals =
            table.kind == Kind::Features && !table.columns.iter().any(has_small_letters);
        let name = |index: usize| match table.columns[index].role {
            Some(role) if !role.is_numeric() && role != Role::Side => role.name().to_owned(),
            Some(role) if [Kind::Segments, Kind::Features].contains(&table.kind) => {
                role.name().to_owned()
            }
            _ if is_ours_in_capitals => our_spelling(&table.heading(index)),
            _ => table.heading(index),
        };
        let names: Vec<String> = (0..table.columns.len()).map(name).collect();
        let is_name = |name: &str| {
            NAMES.iter().any(|known| {
                name.rsplit(':')
                    .next()
                    .is_some_and(|own| own.eq_ignore_ascii_case(known))
            })
        };
        let is_typed = names
            .iter()
            .enumerate()
            .map(|(index, name)| !is_name(name) && table.is_typed(index))
            .collect();
        Self {
            table,
            names,
            is_typed,
        }
    }

    /// The name and the value of a cell that is not blank, as a property.
    pub(super) fn property(&self, row: &Row, column: usize) -> Option<(String, Value)> {
        let cell = row.cell(column)?;
        let typed = if self.is_typed[column] {
            self.table.typed(cell, column)
        } else {
            None
        };
        Some((
            self.names[column].clone(),
            typed.unwrap_or_else(|| cell.clone()),
        ))
    }

    /// The cells of the columns that have no role.
    pub(super) fn others(&self, row: &Row) -> impl Iterator<Item = (String, Value)> {
        let plain =
            (0..self.names.len()).filter(|column| self.table.columns[*column].role.is_none());
        plain.filter_map(move |column| self.property(row, column))
    }

    /// Fails if cells lie beyond the header, as they do after a decimal comma.
    pub(super) fn check_width(&self, row: &Row) -> Result<()> {
        if (self.names.len()..row.cells.len()).any(|column| row.cell(column).is_some()) {
            return Err(Error::invalid(
                "the row has more cells than the header; a number may have a decimal comma",
            )
            .at(self.table.place(row)));
        }
        Ok(())
    }

    fn feature(&self, row: &Row, report: &mut Report) -> Result<Feature> {
        let table = self.table;
        self.check_width(row)?;
        let mut feature = Feature::default();
        if table.kind != Kind::Segments {
            feature.geometry = geometry(table, row)?;
        }
        if table.kind == Kind::Assets {
            feature.referencing = referencing_of(table, row, report);
        }
        let axes = if is_in_degrees(table) {
            [Role::Longitude, Role::Latitude, Role::Z]
        } else {
            [Role::X, Role::Y, Role::Z]
        };
        let has_axes = table.kind != Kind::Segments
            && !feature.geometry.is_empty()
            && table.has(axes[0])
            && table.has(axes[1]);

        for (index, column) in table.columns.iter().enumerate() {
            let is_place = column.role.is_some_and(|role| {
                [Role::Wkt, Role::Crs].contains(&role) || (has_axes && axes.contains(&role))
            });
            let is_taken = matches!(&feature.referencing, Referencing::Stated(chainage) if table.is_taken_by(chainage, index));
            let Some((name, value)) = self.property(row, index).filter(|_| !is_place && !is_taken)
            else {
                continue;
            };
            let number = match column.role.filter(|role| role.is_numeric()) {
                Some(role) if table.kind == Kind::Segments => segment_number(table, row, role)?,
                // Our own layers may have a user's text under such a name.
                Some(role)
                    if table.kind == Kind::Features
                        && (column.is_unit_stated || !self.is_typed[index]) =>
                {
                    table.number(row, role).unwrap_or_default()
                }
                _ => None,
            };
            feature.set(name, number.map_or(value, Value::Real));
        }
        Ok(feature)
    }
}

/// A radius may have its hand in its cell, or in a column of sides.
fn segment_number(table: &Table, row: &Row, role: Role) -> Result<Option<f64>> {
    if ![Role::Radius, Role::StartRadius, Role::EndRadius].contains(&role) {
        return table.number(row, role);
    }
    let Some((radius, hand)) = table.sided_length(row, role)? else {
        return Ok(None);
    };
    Ok(Some(
        hand.or(table.side(row)?)
            .map_or(radius, |hand| radius.abs() * hand),
    ))
}

fn geometry(table: &Table, row: &Row) -> Result<Geometry> {
    if let Some(text) = table.text(row, Role::Wkt) {
        return well_known_text::read(&text);
    }
    let coordinates = if is_in_degrees(table) {
        (
            table.degrees(row, Role::Longitude)?,
            table.degrees(row, Role::Latitude)?,
        )
    } else if table.has(Role::X) && table.has(Role::Y) {
        (table.length(row, Role::X)?, table.length(row, Role::Y)?)
    } else {
        (None, None)
    };
    match coordinates {
        (Some(x), Some(y)) => Ok(Geometry::point(DVec3::new(
            x,
            y,
            table.length(row, Role::Z)?.unwrap_or(f64::NAN),
        ))),
        (None, None) => Ok(Geometry::default()),
        _ => Err(Error::invalid("it has only one of its two coordinates")),
    }
}

pub(crate) fn features(table: &Table, report: &mut Report) -> Result<Vec<Feature>> {
    let attributes = Attributes::of(table);
    let mut features = Vec::with_capacity(table.rows.len());
    let mut salvage = Salvage::default();
    for row in &table.rows {
        let mut read = attributes
            .feature(row, report)
            .map_err(|error| error.at(table.place(row)));
        if let Ok(feature) = &mut read {
            feature.attributes.shrink_to_fit();
        }
        if table.kind == Kind::Segments || (table.kind == Kind::Features && table.has(Role::Length))
        {
            // Without one of its rows an alignment would be wrong, and not only incomplete.
            features.push(read?);
        } else {
            features.extend(salvage.keep(read, "a row", "rows", report));
        }
    }
    salvage.finish(features.is_empty())?;
    Ok(features)
}
