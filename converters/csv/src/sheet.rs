//! One table as its headings and the texts of its cells.

use chainage_core::{Error, Format, Input, Result, TableOptions};
use chainage_model::{LengthUnit, Report};
use chainage_tables::{Role, Table};

use crate::{Workbook, delimited, workbook};

/// The cells of a table.
pub struct Sheet {
    /// The headings, as the file spells them.
    pub headings: Vec<String>,
    /// Each row that is not blank, with its line in the file.
    pub rows: Vec<(u64, Vec<String>)>,
    /// What the columns are for. It has no rows.
    table: Table,
}

impl Sheet {
    /// Whether the input starts like a table that has columns for a place.
    pub fn is_table(input: &Input<'_>) -> bool {
        delimited::is_table(input)
    }

    /// Reads a table that has columns for a place.
    pub fn read(bytes: &[u8], report: &mut Report) -> Result<Self> {
        Self::read_with(bytes, &TableOptions::default(), report)
    }

    /// Reads a CSV file, or the first such table of a workbook.
    pub fn read_with(bytes: &[u8], options: &TableOptions, report: &mut Report) -> Result<Self> {
        let mut table = if Workbook.sniff(&Input::new(bytes)) {
            workbook::tables(bytes, options, report)?.swap_remove(0)
        } else {
            Table::outline(delimited::grid(bytes, options, report)?, options, report)?
        };
        table.settle_units(LengthUnit::METRE, report)?;
        let rows = std::mem::take(&mut table.rows).into_iter();
        Ok(Self {
            headings: table
                .columns
                .iter()
                .map(|column| column.heading.clone())
                .collect(),
            rows: rows
                .map(|row| {
                    (
                        row.line,
                        row.cells.iter().map(ToString::to_string).collect(),
                    )
                })
                .collect(),
            table,
        })
    }

    /// The column of an attribute such as `x`, under any of its headings.
    pub fn column(&self, attribute: &str) -> Option<usize> {
        let by_role = Role::named(attribute).and_then(|role| self.table.column(role));
        by_role.or_else(|| {
            self.headings
                .iter()
                .position(|heading| heading.eq_ignore_ascii_case(attribute))
        })
    }

    /// Whether the heading of a column states its unit.
    pub fn states_unit(&self, column: usize) -> bool {
        self.table
            .columns
            .get(column)
            .is_some_and(|column| column.is_unit_stated)
    }

    /// The number in a cell of a row, unless the cell is blank.
    pub fn number(&self, (line, cells): &(u64, Vec<String>), column: usize) -> Result<Option<f64>> {
        let parse = |cell: &String| {
            let found = self.table.plain_number(&cell.as_str().into(), column);
            found.ok_or_else(|| {
                Error::invalid(format!(
                    "\"{cell:.40}\" under {} is not a number",
                    self.table.heading(column)
                ))
                .at(format_args!("line {line}"))
            })
        };
        cells
            .get(column)
            .filter(|cell| !cell.trim().is_empty())
            .map(parse)
            .transpose()
    }
}
