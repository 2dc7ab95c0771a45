//! Workbooks: `.xlsx`, `.xls` and `.ods` in, and `.xlsx` out.

mod corners;
mod read;
mod sheets;
mod write;

use chainage_core::{
    Carries, Error, Format, Input, LEFT_OUT_ON_REQUEST, NOT_CONVERTED, Output, ReadOptions, Result,
    TableOptions, WriteOptions,
};
use chainage_model::{Document, Report, Setting};
use chainage_tables::{Kind, Table};

pub use self::write::table_as_workbook;

/// The formats of spreadsheets.
#[derive(Debug, Clone, Copy, Default)]
pub struct Workbook;

impl Format for Workbook {
    fn name(&self) -> &'static str {
        "xlsx"
    }

    fn description(&self) -> &'static str {
        "Workbooks of alignments and assets; reads .xls and .ods too"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["xlsx"]
    }

    fn sniff(&self, input: &Input<'_>) -> bool {
        read::Family::of(input.bytes()).is_some()
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        crate::read::document(
            tables(input.bytes(), &options.table, report)?,
            input.stem(),
            options,
            report,
        )
    }

    fn carries(&self, options: &WriteOptions) -> Option<Carries> {
        crate::Csv.carries(options)
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        let dataset =
            chainage_features::to_dataset(document, &Default::default(), options, report)?;
        let unit = document.output_unit(options.units);
        write::workbook(&sheets::of(dataset, unit)?, options, output)
    }
}

/// The tables of the chosen sheet, or of all. There is at least one.
pub(crate) fn tables(
    bytes: &[u8],
    options: &TableOptions,
    report: &mut Report,
) -> Result<Vec<Table>> {
    let mut grids = read::grids(bytes)?;
    if let Some(wanted) = &options.sheet {
        let names: Vec<String> = grids.iter().filter_map(|grid| grid.name.clone()).collect();
        grids.retain(|grid| {
            grid.name
                .as_ref()
                .is_some_and(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase())
        });
        if grids.is_empty() {
            return Err(Error::invalid(format!("there is no sheet \"{wanted}\""))
                .hint(format!("there are: {}", names.join(", ")))
                .mended_by(&[Setting::Sheet]));
        }
        if names.len() > 1 {
            report.add(
                LEFT_OUT_ON_REQUEST
                    .entry("only one is chosen")
                    .about("sheets")
                    .times(names.len() - 1),
            );
        }
    }
    grids.retain(|grid| grid.rows.iter().any(|row| row.filled().next().is_some()));
    let is_ours = options.sheet.is_none()
        && grids
            .iter()
            .any(|grid| grid.name.as_deref() == Some(sheets::ALIGNMENTS));
    let derived: Vec<_> = grids
        .extract_if(.., |grid| {
            is_ours && grid.name.as_deref() == Some(corners::NAME)
        })
        .collect();

    let mut tables = Vec::new();
    let mut first_error = None;
    for mut grid in grids {
        let name = grid.name.clone().unwrap_or_default();
        sheets::join_long_texts(&mut grid);
        match Table::outline(grid, options, report) {
            Ok(table) => tables.push(table),
            Err(error) => {
                report.add(
                    NOT_CONVERTED
                        .entry("the sheet has no header that says where things lie")
                        .about(format!("sheet {name}"))
                        .mended_by(&[Setting::Sheet, Setting::Columns]),
                );
                first_error.get_or_insert(error.at(format_args!("sheet {name}")));
            }
        }
    }
    for grid in derived {
        if tables.iter().any(|table| table.kind == Kind::Features) {
            corners::check(&grid, &tables, report)?;
        } else {
            tables.push(Table::outline(grid, options, report)?);
        }
    }
    if tables.is_empty() {
        return Err(first_error.unwrap_or_else(|| Error::invalid("the workbook is empty")));
    }
    Ok(tables)
}
