//! Writing `.xlsx`: bold, frozen headers, and numbers as numbers.

use std::io::Write;

use chainage_core::{Error, Result, WriteOptions, number};
use chainage_model::{LengthUnit, Value};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::read::LARGEST_WHOLE;
use super::sheets::Page;

/// Columns are between these many letters wide.
const WIDTHS: [usize; 2] = [12, 40];

/// The format for each unit that a heading may end with. It changes only what is shown.
const SHOWN: [(&str, &str); 5] = [
    ("(m)", "0.0000"),
    ("ft)", "0.0000"),
    ("(rad)", "0.000000000"),
    ("(m/m)", "0.000000"),
    ("(degrees)", "0.000000"),
];

pub(super) fn workbook(
    pages: &[Page],
    options: &WriteOptions,
    output: &mut dyn Write,
) -> Result<()> {
    let build = || -> std::result::Result<Vec<u8>, XlsxError> {
        let mut book = Workbook::new();
        book.set_properties(
            &DocProperties::new()
                .set_creation_datetime(&ExcelDateTime::from_timestamp(options.seconds())?),
        );
        for page in pages {
            fill(book.add_worksheet(), page)?;
        }
        book.save_to_buffer()
    };
    let bytes = build().map_err(|error| {
        Error::unsupported(format!("a workbook cannot hold this: {error}")).hint("write CSV")
    })?;
    Ok(output.write_all(&bytes)?)
}

fn fill(sheet: &mut Worksheet, page: &Page) -> std::result::Result<(), XlsxError> {
    sheet.set_name(&page.name)?.set_freeze_panes(1, 0)?;
    let bold = Format::new().set_bold();
    for (index, heading) in page.headings.iter().enumerate() {
        let column = u16::try_from(index).map_err(|_| XlsxError::RowColumnLimitError)?;
        sheet.write_string_with_format(0, column, heading, &bold)?;
        sheet.set_column_width(
            column,
            (heading.chars().count() + 4).clamp(WIDTHS[0], WIDTHS[1]) as f64,
        )?;
        if let Some((_, shown)) = SHOWN.iter().find(|(unit, _)| heading.ends_with(unit)) {
            sheet.set_column_format(column, &Format::new().set_num_format(*shown))?;
        }
    }
    for (row, cells) in (1..).zip(&page.rows) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Value::Null => continue,
                Value::Boolean(truth) => sheet.write_boolean(row, column, *truth)?,
                Value::Real(real) if real.is_finite() => sheet.write_number(row, column, *real)?,
                Value::Integer(whole) if (*whole as f64).abs() < LARGEST_WHOLE => {
                    sheet.write_number(row, column, *whole as f64)?
                }
                // A text is written as one, so no spreadsheet runs it.
                other => sheet.write_string(row, column, other.to_string())?,
            };
        }
    }
    Ok(())
}

/// Writes a table that we have written as CSV as the sheet `name` of a workbook. Its lengths are in
/// `unit`.
pub fn table_as_workbook(
    table: &[u8],
    name: &str,
    unit: LengthUnit,
    output: &mut dyn Write,
) -> Result<()> {
    let text = String::from_utf8_lossy(table);
    let mut records = crate::delimited::records(&text, b',');
    let texts = |record: &csv::StringRecord| {
        record
            .iter()
            .map(|cell| crate::delimited::unguarded(cell).to_owned())
            .collect::<Vec<_>>()
    };
    let headings = records.next().as_ref().map(texts).unwrap_or_default();
    let cells: Vec<Vec<String>> = records.map(|record| texts(&record)).collect();

    // A code such as 007 or 1.10 is not spelled as its number would be.
    let as_number = |cell: &str| {
        number::parse(cell).filter(|found| found.is_finite() && number::format(*found) == cell)
    };
    let is_numeric = |column: usize| {
        !["alignment", "name", "id"].contains(&headings[column].as_str())
            && cells
                .iter()
                .all(|row| row[column].is_empty() || as_number(&row[column]).is_some())
    };
    let are_numeric: Vec<bool> = (0..headings.len()).map(is_numeric).collect();
    let typed = |(cell, is_numeric): (String, &bool)| match as_number(&cell).filter(|_| *is_numeric)
    {
        Some(found) => Value::Real(found),
        None if cell.is_empty() => Value::Null,
        None => Value::Text(cell),
    };
    let rows = cells
        .into_iter()
        .map(|row| row.into_iter().zip(&are_numeric).map(typed).collect())
        .collect();
    let mut page = Page {
        name: name.to_owned(),
        headings,
        rows,
    };
    page.add_units(unit, true);
    workbook(&page.within_limits(), &WriteOptions::default(), output)
}
