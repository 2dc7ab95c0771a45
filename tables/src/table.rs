//! A table: its columns with their roles, and its rows of data.

use chainage_core::{NOT_CONVERTED, Result, TableOptions};
use chainage_model::{Code, ColumnUse, LengthUnit, Report, Setting, Value};

use crate::vocabulary::Vocabulary;
use crate::{Column, Kind, Role, header};

/// A column is read in a way that its heading does not state.
pub const COLUMN_ASSUMED: Code = Code::warning("column-assumed");

const ROW_PASSED_OVER: Code = Code::note("row-passed-over");

/// One row of cells.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// Its line in the file, or its row in the sheet, from 1.
    pub line: u64,
    /// The cells. A blank one is null or a text of spaces.
    pub cells: Vec<Value>,
}

impl Row {
    /// A row of these cells.
    pub fn new(line: u64, cells: Vec<Value>) -> Self {
        Self { line, cells }
    }

    /// A row of texts.
    pub fn of_text<T: Into<String>>(line: u64, cells: impl IntoIterator<Item = T>) -> Self {
        Self::new(
            line,
            cells
                .into_iter()
                .map(|cell| Value::Text(cell.into()))
                .collect(),
        )
    }

    /// The cell in a column, unless it is blank.
    pub fn cell(&self, column: usize) -> Option<&Value> {
        self.cells.get(column).filter(|cell| match cell {
            Value::Null => false,
            Value::Text(text) => !text.trim().is_empty(),
            _ => true,
        })
    }

    /// The cells that are not blank.
    pub fn filled(&self) -> impl Iterator<Item = &Value> {
        (0..self.cells.len()).filter_map(|column| self.cell(column))
    }
}

/// The cells of a table, with its titles and its header.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Grid {
    /// The name of the sheet or the layer, if the file has several.
    pub name: Option<String>,
    /// The rows.
    pub rows: Vec<Row>,
    /// Whether the format has only text, so that a number is known by its spelling.
    pub is_text: bool,
    /// Whether its delimiter is the one of countries that have decimal commas.
    pub hints_at_commas: bool,
    /// What a report calls a row.
    pub row_word: &'static str,
}

impl Grid {
    /// The lines of a text file.
    pub fn of_text(rows: Vec<Row>) -> Self {
        Self {
            rows,
            is_text: true,
            row_word: "line",
            ..Self::default()
        }
    }

    /// Rows whose cells have types of their own, and the word for one of those rows.
    pub fn named(name: &str, rows: Vec<Row>, row_word: &'static str) -> Self {
        Self {
            name: (!name.is_empty()).then(|| name.to_owned()),
            rows,
            row_word,
            ..Self::default()
        }
    }

    /// The number of columns in its header, if it has one that says where things lie.
    pub fn header_width(&self, options: &TableOptions) -> Result<usize> {
        let (header, _) = header::find(&self.rows, options, &Vocabulary::with(&options.words))?;
        Ok(header.columns.len())
    }
}

/// A table that is understood.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Table {
    /// What its rows are.
    pub kind: Kind,
    /// Its columns.
    pub columns: Vec<Column>,
    /// Its rows of data, without blank rows and totals.
    pub rows: Vec<Row>,
    /// The unit of the lengths that it gives, which is also that of a plain number.
    pub unit: LengthUnit,
    /// The texts above the header.
    titles: Vec<String>,
    /// All that the grid says beside its rows.
    pub(crate) source: Grid,
    pub(crate) vocabulary: Vocabulary,
}

impl Table {
    /// Finds the header and what each column is for. `unit` is that of the CRS or of the alignment
    /// that the table goes with.
    pub fn find(
        grid: Grid,
        options: &TableOptions,
        unit: LengthUnit,
        report: &mut Report,
    ) -> Result<Self> {
        let mut table = Self::outline(grid, options, report)?;
        table.settle_units(unit, report)?;
        Ok(table)
    }

    /// The first half of [`find`](Self::find), for a caller that needs the table's CRS to know its
    /// unit. [`settle_units`](Self::settle_units) is the other.
    pub fn outline(mut grid: Grid, options: &TableOptions, report: &mut Report) -> Result<Self> {
        let vocabulary = Vocabulary::with(&options.words);
        let mut rows = std::mem::take(&mut grid.rows);
        rows.retain(|row| row.filled().next().is_some());
        let (header, missing) = header::find(&rows, options, &vocabulary)?;
        for heading in missing {
            let entry = COLUMN_ASSUMED.entry("a table has no such column, and is read without it");
            report.add(entry.about(heading).mended_by(&[Setting::Columns]));
        }

        let above: Vec<Row> = rows.drain(..header.end).collect();
        let mut titles: Vec<String> = above[..header.start]
            .iter()
            .flat_map(Row::filled)
            .map(Value::to_string)
            .collect();
        // A spreadsheet's `sep=` line names the delimiter, and a merged title stands in each cell.
        titles.retain(|title| !title.trim().starts_with("sep="));
        titles.dedup();
        let mut table = Self {
            kind: Kind::Assets,
            columns: header.columns,
            rows,
            unit: LengthUnit::METRE,
            titles,
            source: grid,
            vocabulary,
        };
        if Kind::of(&table.columns, &[]) != Some(Kind::Features) {
            table.pass_over_totals(&above[header.start..], report);
        }
        table.settle_roles(report);
        Ok(table)
    }

    /// Takes out the totals, and the header where it is repeated for a new page.
    fn pass_over_totals(&mut self, header: &[Row], report: &mut Report) {
        let mut rows = std::mem::take(&mut self.rows);
        rows.retain(|row| {
            let is_total = self.is_total(row);
            let is_header = header.iter().any(|each| each.cells == row.cells);
            if is_total || is_header {
                let what = if is_total {
                    "a total"
                } else {
                    "the header again"
                };
                report.add(
                    ROW_PASSED_OVER
                        .entry(format!("the row is {what}, and no part of the data"))
                        .about(self.place(row)),
                );
            }
            !is_total && !is_header
        });
        self.rows = rows;
    }

    /// Whether the row starts with a word for a total, or has one anywhere and names no place.
    fn is_total(&self, row: &Row) -> bool {
        let is_word = |cell: &Value| {
            let Value::Text(text) = cell else {
                return false;
            };
            let word = text
                .split([':', '(', '：', '（'])
                .next()
                .unwrap_or_default();
            self.vocabulary.means(word, "total")
        };
        let first_text = row.filled().find(|cell| matches!(cell, Value::Text(_)));
        let places = [
            Role::X,
            Role::Longitude,
            Role::Wkt,
            Role::Station,
            Role::Kilometre,
            Role::StartStation,
        ];
        let has_place = places.into_iter().any(|role| {
            self.filled(row, role)
                .is_some_and(|(_, cell)| !is_word(cell))
        });
        first_text.is_some_and(is_word) || (!has_place && row.filled().any(is_word))
    }

    /// Reports the texts above the header, for a caller that keeps only the rows.
    pub fn report_titles(&self, report: &mut Report) {
        if let [only] = &self.titles[..] {
            report.add(
                ROW_PASSED_OVER
                    .entry(format!("\"{only:.80}\" is read as a title"))
                    .about("the row above the header"),
            );
        } else if let Some(first) = self.titles.first() {
            let entry = NOT_CONVERTED.entry(format!("\"{first:.40}\" is no part of the table"));
            report.add(
                entry
                    .about("cells above the header")
                    .times(self.titles.len()),
            );
        }
    }

    /// The name of the sheet or the layer.
    pub fn name(&self) -> Option<&str> {
        self.source.name.as_deref()
    }

    /// The index of the column that has this role.
    pub fn column(&self, role: Role) -> Option<usize> {
        self.columns
            .iter()
            .position(|column| column.role == Some(role))
    }

    /// Whether a column has this role.
    pub fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    /// The heading of a column, or its position if it has none.
    pub fn heading(&self, column: usize) -> String {
        match self.columns.get(column) {
            Some(known) if !known.heading.is_empty() => known.heading.clone(),
            _ => format!("column {}", column + 1),
        }
    }

    /// Where a row is, for a report.
    pub fn place(&self, row: &Row) -> String {
        self.place_of_line(row.line)
    }

    pub(crate) fn place_of_line(&self, line: u64) -> String {
        match self.name() {
            Some(name) => format!("{name}, {} {line}", self.source.row_word),
            None => format!("{} {line}", self.source.row_word),
        }
    }

    /// How each column is understood.
    pub fn uses(&self) -> Vec<ColumnUse> {
        let mut uses = Vec::new();
        for (index, column) in self.columns.iter().enumerate() {
            let mut found = ColumnUse::default();
            found.sheet = self.source.name.clone();
            found.table = self.kind.phrase().to_owned();
            found.heading = self.heading(index);
            found.role = column.role.map(|role| role.name().to_owned());
            found.unit = column.role.and(column.unit).map(|unit| unit.to_string());
            found.is_unit_stated = column.is_unit_stated;
            found.example = self
                .rows
                .iter()
                .find_map(|row| row.cell(index))
                .map(|cell| format!("{:.40}", cell.to_string()));
            uses.push(found);
        }
        uses
    }
}
