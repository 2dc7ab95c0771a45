//! Places along an alignment, from the attributes of other people's layers.

use chainage_core::{ReadOptions, Result, UNREADABLE};
use chainage_model::{LengthUnit, Report, Value};
use chainage_tables::{Column, Grid, Kind, Role, Row, Table};
use rustc_hash::FxHashSet;

use super::fields::role_of;
use crate::{Dataset, Feature, Layer, Referencing};

/// The place that a row of assets names. One that cannot be read is a loss, and no place.
pub fn referencing_of(table: &Table, row: &Row, report: &mut Report) -> Referencing {
    match table.chainage(row) {
        Ok(Some(chainage)) => Referencing::Stated(Box::new(chainage)),
        Ok(None) => Referencing::Absent,
        Err(error) => {
            let entry = UNREADABLE.entry(format!(
                "its place along the alignment is left out: {}",
                error.cause()
            ));
            report.add(entry.about(table.place(row)));
            Referencing::Absent
        }
    }
}

/// Whether the feature is another program's point, polygon or plain row. A line may become an
/// alignment, which keeps all of its attributes.
fn is_open(feature: &Feature) -> bool {
    let is_line = !feature.geometry.lines.is_empty() || !feature.geometry.curves.is_empty();
    let is_ours = feature
        .get("kind")
        .is_some_and(|kind| role_of(kind).is_some() || feature.get("id").is_some());
    feature.referencing == Referencing::InAttributes
        && !is_line
        && !is_ours
        && feature.get("length_unit").is_none()
        && feature.get("alignment_no").is_none()
}

/// Reads the stations and offsets of each layer as those of a table.
pub(super) fn read_all(
    dataset: &mut Dataset,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<()> {
    for index in 0..dataset.layers.len() {
        let Some((headings, grid)) = chainage_columns(&dataset.layers[index], options) else {
            continue;
        };
        let design = dataset
            .features()
            .find(|feature| feature.get("design_version").is_some());
        let design_unit =
            design.and_then(|feature| LengthUnit::from_symbol(&feature.text("length_unit")?));
        let unit = design_unit.unwrap_or(options.table_unit(dataset.crs.as_ref()));
        let mut found = Report::new();
        let Ok(table) = Table::find(grid, &options.table, unit, &mut found) else {
            continue;
        };
        // A station that is a town's is no chainage.
        let has_places = table.rows.iter().any(|row| {
            table
                .station(row, Role::Station)
                .is_ok_and(|station| station.is_some())
        });
        if table.kind == Kind::Assets && (has_places || is_plain_table(&dataset.layers[index])) {
            report.absorb(found, None);
            apply(&table, &headings, &mut dataset.layers[index], report);
        }
    }
    Ok(())
}

fn is_plain_table(layer: &Layer) -> bool {
    layer
        .features
        .iter()
        .filter(|feature| is_open(feature))
        .all(|feature| feature.geometry.is_empty())
}

/// The names of the layer's attributes that may say a place, and their cells.
fn chainage_columns(layer: &Layer, options: &ReadOptions) -> Option<(Vec<String>, Grid)> {
    let open = || {
        (1..)
            .zip(&layer.features)
            .filter(|(_, feature)| is_open(feature))
    };
    let mut seen = FxHashSet::default();
    let names: Vec<&str> = open()
        .flat_map(|(_, feature)| &feature.attributes)
        .map(|(name, _)| &**name)
        .filter(|name| seen.insert(*name))
        .collect();
    if names.is_empty() {
        return None;
    }
    let is_chosen = |column: &Column| {
        options
            .table
            .columns
            .iter()
            .any(|(_, heading)| heading.eq_ignore_ascii_case(&column.heading))
    };
    let is_plain = is_plain_table(layer);
    let mut columns = Column::all(names.iter().copied(), &options.table);
    let mut headings = names.iter();
    let mut kept = Vec::new();
    columns.retain(|column| {
        let name = headings.next().copied().unwrap_or_default();
        let is_wanted = is_chosen(column)
            || column.role.is_some_and(|role| {
                Table::CHAINAGE_ROLES.contains(&role) || (is_plain && role == Role::Z)
            });
        kept.extend(is_wanted.then(|| name.to_owned()));
        is_wanted
    });
    // Beside a geometry, only an attribute that is called a station may move anything.
    let is_station = |column: &Column| {
        is_chosen(column)
            || (column.role == Some(Role::Station)
                && column.heading.to_lowercase().starts_with("station"))
    };
    if columns.is_empty() || (!is_plain && !columns.iter().any(is_station)) {
        return None;
    }

    let mut rows = vec![Row::of_text(0, &kept)];
    for (number, feature) in open() {
        let cell = |heading: &String| {
            feature
                .attributes
                .iter()
                .find(|(name, _)| name == heading)
                .map_or(Value::Null, |(_, value)| value.clone())
        };
        rows.push(Row::new(number, kept.iter().map(cell).collect()));
    }
    Some((kept, Grid::named(&layer.name, rows, "feature")))
}

fn apply(table: &Table, headings: &[String], layer: &mut Layer, report: &mut Report) {
    for row in &table.rows {
        let feature = &mut layer.features[row.line as usize - 1];
        feature.referencing = referencing_of(table, row, report);
        let Referencing::Stated(chainage) = &feature.referencing else {
            continue;
        };
        if chainage.station.is_none() && !feature.geometry.is_empty() {
            feature.referencing = Referencing::Absent;
            continue;
        }
        let is_taken = |name: &str| {
            headings
                .iter()
                .position(|heading| heading == name)
                .is_some_and(|column| table.is_taken_by(chainage, column))
        };
        feature.attributes.retain(|(name, _)| !is_taken(name));
    }
}
