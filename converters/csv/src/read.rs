//! From tables to a document.

mod intersections;
mod plan;
mod rows;
mod stationed;

use chainage_core::{Error, ReadOptions, Result, map};
use chainage_features::{Dataset, Layer};
use chainage_model::{Crs, Document, LengthUnit, Report};
use chainage_tables::{Kind, Role, Table, Unit};

use crate::segments;

pub(crate) use self::rows::features;

/// The document of a file's tables, as merging them would give it. `stem` names an alignment that
/// has no name.
pub(crate) fn document(
    tables: Vec<Table>,
    stem: Option<String>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    // Our own layers refer to one another, so they are read as one.
    let (own, others): (Vec<Table>, Vec<Table>) = tables
        .into_iter()
        .partition(|table| table.kind == Kind::Features);
    let mut parts = vec![own];
    parts.extend(others.into_iter().map(|table| vec![table]));
    parts.retain(|part| !part.is_empty());

    let mut options = options.clone();
    let mut merged: Option<Document> = None;
    for part in parts {
        let mut document = read_part(part, stem.clone(), &options, report)?;
        let Some(first) = &mut merged else {
            options.assumed_crs = document.georeference.crs.clone().or(options.assumed_crs);
            options.working_crs = document.georeference.crs.clone().or(options.working_crs);
            options.assumed_unit = options
                .assumed_crs
                .as_ref()
                .map(|crs| crs.unit)
                .or(options.assumed_unit);
            merged = Some(document);
            continue;
        };
        match (&first.georeference.crs, &document.georeference.crs) {
            (Some(common), Some(own)) if map::needs_reprojecting(own, common) => {
                map::reproject(&mut document, common, chainage_model::MILLIMETRE, report)?
            }
            (None, Some(_)) => first.georeference = document.georeference.clone(),
            _ => {}
        }
        first.append(document);
    }
    Ok(merged.unwrap_or_default())
}

fn read_part(
    tables: Vec<Table>,
    stem: Option<String>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    let mut dataset = Dataset::default();
    let mut uses = Vec::new();
    let mut layouts = Vec::new();
    let mut unit = LengthUnit::METRE;
    for mut table in tables {
        let crs = crs_of(&table, options)?;
        unit = own_unit(&table).unwrap_or(options.table_unit(crs.as_ref()));
        table.settle_units(unit, report)?;
        table.report_titles(report);
        rows::settle_axes(
            &mut table,
            options
                .source_crs
                .as_ref()
                .or(crs.as_ref())
                .or(options.assumed_crs.as_ref()),
            report,
        );
        dataset.crs = dataset.crs.or(crs);
        uses.extend(table.uses());

        let mut layer = Layer::default();
        match table.kind {
            Kind::Pvis | Kind::CantByStation => layouts.extend(stationed::layouts(&table, report)?),
            Kind::IntersectionPoints => layer.features = intersections::segments(&table, report)?,
            _ => layer.features = features(&table, report)?,
        }
        if table.kind == Kind::Segments {
            plan::complete(&mut layer.features, &table, report)?;
        }
        let is_unit_known = options.source_crs.is_some()
            || options.assumed_unit.is_some()
            || table.columns.iter().any(|column| column.is_unit_stated);
        segments::as_design(&mut layer, stem.as_deref(), unit, is_unit_known, report);
        dataset.layers.push(layer);
    }

    let stated_crs = dataset.crs.clone();
    let mut document = chainage_features::into_document(dataset, options, report)?;
    if document.georeference.crs.is_none()
        && !document.alignments.is_empty()
        && stated_crs
            .as_ref()
            .is_some_and(|crs| crs.unit == unit && !crs.geographic)
    {
        document.georeference.crs = stated_crs;
    }
    document.loose_layouts.extend(layouts);
    document.source.columns = uses;
    Ok(document)
}

/// The unit that our own layers state, in their headings or in an attribute.
fn own_unit(table: &Table) -> Option<LengthUnit> {
    if table.kind == Kind::Features {
        return table
            .columns
            .iter()
            .filter(|column| column.role.is_some())
            .find_map(|column| match column.unit {
                Some(Unit::Length(unit)) => Some(unit),
                _ => None,
            });
    }
    let column = table
        .columns
        .iter()
        .position(|column| column.heading == "length_unit")?;
    LengthUnit::from_symbol(
        &table
            .rows
            .iter()
            .find_map(|row| row.cell(column))?
            .to_string(),
    )
}

fn crs_of(table: &Table, options: &ReadOptions) -> Result<Option<Crs>> {
    let mut stated = table
        .rows
        .iter()
        .filter_map(|row| Some((row, table.text(row, Role::Crs)?)));
    if options.source_crs.is_none()
        && let Some((_, name)) = stated.next()
    {
        if let Some((row, other)) =
            stated.find(|(_, other)| !other.trim().eq_ignore_ascii_case(name.trim()))
        {
            let cause = format!("its rows are in {name:.40} and in {other:.40}");
            return Err(Error::unsupported(cause)
                .at(table.place(row))
                .hint("make a table for each CRS, and merge them"));
        }
        return Ok(Some(chainage_crs::resolve_stated(&name)?));
    }
    Ok(rows::is_in_degrees(table).then(chainage_crs::wgs84))
}
