//! The cells of each sheet.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Dimensions, Ods, Range, Reader, Xls, Xlsx};
use chainage_core::archive::{Allowance, damaged};
use chainage_core::{Error, Result, number};
use chainage_model::Value;
use chainage_tables::{Grid, Row};

/// A workbook may have this many cells, with the blanks before each in its row.
const MAX_CELLS: usize = 40_000_000;

/// A spreadsheet holds whole numbers exactly up to here.
pub(super) const LARGEST_WHOLE: f64 = 1e15;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Family {
    Xlsx,
    Xls,
    Ods,
}

impl Family {
    pub(super) fn of(bytes: &[u8]) -> Option<Self> {
        const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
        const OPEN_DOCUMENT: &[u8] = b"opendocument.spreadsheet";
        if bytes.starts_with(COMPOUND_FILE) {
            return Some(Self::Xls);
        }
        if !bytes.starts_with(b"PK") {
            return None;
        }
        if bytes[..bytes.len().min(100)]
            .windows(OPEN_DOCUMENT.len())
            .any(|part| part == OPEN_DOCUMENT)
        {
            return Some(Self::Ods);
        }
        let archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
        let has = |name: &str| archive.index_for_name(name).is_some();
        if has("xl/workbook.xml") {
            Some(Self::Xlsx)
        } else {
            (has("content.xml") && has("mimetype")).then_some(Self::Ods)
        }
    }
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the workbook cannot be read ({cause})"))
        .hint("save it again as .xlsx, without a password")
}

pub(super) fn grids(bytes: &[u8]) -> Result<Vec<Grid>> {
    let family = Family::of(bytes).ok_or_else(|| unreadable("it is none, or is cut short"))?;
    if family != Family::Xls {
        check_size(bytes)?;
    }
    let read = || match family {
        Family::Xlsx => from_xlsx(bytes),
        Family::Xls => {
            let mut book = Xls::new(Cursor::new(bytes)).map_err(unreadable)?;
            let merged = |book: &Xls<_>, name: &str| {
                book.merge_cells_by_sheet_name(name).unwrap_or_default()
            };
            book.worksheets()
                .into_iter()
                .map(|(name, range)| Cells::of(&range)?.grid(&name, &merged(&book, &name)))
                .collect()
        }
        Family::Ods => {
            let mut book = Ods::new(Cursor::new(bytes)).map_err(unreadable)?;
            let names = book.sheet_names();
            let sheet = |name: String| {
                Cells::of(&book.worksheet_range(&name).map_err(unreadable)?)?.grid(&name, &[])
            };
            names.into_iter().map(sheet).collect()
        }
    };
    catch_unwind(AssertUnwindSafe(read)).map_err(|_| unreadable("it is damaged"))?
}

fn check_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut allowance = Allowance::of(bytes);
    for index in 0..archive.len() {
        allowance.unpack(
            archive.by_index(index).map_err(damaged)?,
            &mut std::io::sink(),
        )?;
    }
    Ok(())
}

fn from_xlsx(bytes: &[u8]) -> Result<Vec<Grid>> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut grids = Vec::new();
    let mut count = 0;
    for sheet in book.sheets_metadata().to_vec() {
        if sheet.typ != calamine::SheetType::WorkSheet {
            continue;
        }
        let mut cells = Cells {
            count,
            ..Cells::default()
        };
        let mut reader = book
            .worksheet_cells_reader(&sheet.name)
            .map_err(unreadable)?;
        while let Some(cell) = reader.next_cell_with_formula().map_err(unreadable)? {
            let value = match (Data::from(cell.value), cell.formula) {
                // No program has computed it, and it must not pass for a blank.
                (Data::Empty, Some(formula)) => Value::Text(format!("={formula}")),
                (data, _) => value(&data),
            };
            cells.set(cell.pos, value)?;
        }
        drop(reader);

        let mut reader = book
            .worksheet_cells_reader(&sheet.name)
            .map_err(unreadable)?;
        let is_per_cent = |style: &calamine::Style| {
            style
                .number_format
                .as_ref()
                .is_some_and(|format| format.format_code.ends_with("0%"))
        };
        let in_per_cent: Vec<bool> = reader.styles().iter().map(is_per_cent).collect();
        while in_per_cent.contains(&true)
            && let Some((row, column, style)) = reader.next_style_id().map_err(unreadable)?
        {
            if in_per_cent.get(style) == Some(&true)
                && let Some(ratio) = cells.get((row, column)).and_then(Value::as_number)
            {
                cells.set(
                    (row, column),
                    format!("{} %", number::round(ratio * 100.0, 12)).into(),
                )?;
            }
        }
        drop(reader);
        count = cells.count;
        grids.push(
            cells.grid(
                &sheet.name,
                &book
                    .merge_cells_by_sheet_name(&sheet.name)
                    .map_err(unreadable)?,
            )?,
        );
    }
    Ok(grids)
}

fn value(data: &Data) -> Value {
    match data {
        Data::Empty => Value::Null,
        Data::Int(whole) => Value::Integer(*whole),
        Data::Float(real) if real.fract() == 0.0 && real.abs() < LARGEST_WHOLE => {
            Value::Integer(*real as i64)
        }
        Data::Float(real) => Value::Real(*real),
        Data::Bool(truth) => Value::Boolean(*truth),
        Data::DateTime(moment) if moment.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let date = format!("{year:04}-{month:02}-{day:02}");
            Value::Text(if [hour, minute, second] == [0; 3] {
                date
            } else {
                format!("{date}T{hour:02}:{minute:02}:{second:02}")
            })
        }
        Data::DateTime(duration) => Value::Text(format!("{} days", duration.as_f64())),
        other => Value::Text(other.to_string()),
    }
}

/// The rows of a sheet that have anything in them, by their index.
#[derive(Default)]
struct Cells {
    rows: BTreeMap<u32, Vec<Value>>,
    count: usize,
}

impl Cells {
    fn of(range: &Range<Data>) -> Result<Self> {
        let (top, left) = range.start().unwrap_or_default();
        let mut cells = Self::default();
        for (row, column, data) in range.used_cells() {
            cells.set((top + row as u32, left + column as u32), value(data))?;
        }
        Ok(cells)
    }

    fn get(&self, (row, column): (u32, u32)) -> Option<&Value> {
        self.rows.get(&row)?.get(column as usize)
    }

    fn set(&mut self, (row, column): (u32, u32), value: Value) -> Result<()> {
        if value == Value::Null {
            return Ok(());
        }
        let cells = self.rows.entry(row).or_default();
        let width = cells.len().max(column as usize + 1);
        self.count += (width - cells.len()).max(1);
        if self.count > MAX_CELLS {
            return Err(
                Error::unsupported(format!("the workbook has over {MAX_CELLS} cells"))
                    .hint("save its tables as CSV"),
            );
        }
        cells.resize(width, Value::Null);
        cells[column as usize] = value;
        Ok(())
    }

    /// A cell that is merged downwards holds for each of its rows. One that is merged across stays
    /// in its first column, as in a CSV file.
    fn grid(mut self, name: &str, merged: &[Dimensions]) -> Result<Grid> {
        for area in merged.iter().filter(|area| area.end.0 > area.start.0) {
            let value = self.get(area.start).cloned().unwrap_or(Value::Null);
            let rows: Vec<u32> = self
                .rows
                .range(area.start.0..=area.end.0)
                .map(|(row, _)| *row)
                .collect();
            for row in rows {
                self.set((row, area.start.1), value.clone())?;
            }
        }
        let rows = self
            .rows
            .into_iter()
            .map(|(index, cells)| Row::new(u64::from(index) + 1, cells));
        Ok(Grid::named(name, rows.collect(), "row"))
    }
}
