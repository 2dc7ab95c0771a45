//! Files that go with tables: a user's headings, and the output of sampling and locating.

use std::path::Path;

use chainage_core::text;
use chainage_model::LengthUnit;

use crate::registry::extension;
use crate::{Error, ErrorKind, Report, Result, write_file};

/// The words in a file of headings, for [`TableOptions::words`](crate::TableOptions::words).
pub fn load_headings(path: impl AsRef<Path>) -> Result<Vec<(String, String)>> {
    let path = path.as_ref();
    let read = || {
        chainage_tables::parse_headings(&text::decode(&std::fs::read(path)?, &mut Report::new()))
    };
    read().map_err(|error| error.in_file(path.display()))
}

/// Saves what [`write_samples`](crate::write_samples) or
/// [`write_locations`](crate::write_locations) has written, as `.csv` or as the sheet `name` of an
/// `.xlsx`.
pub fn save_table(
    table: &[u8],
    name: &str,
    unit: LengthUnit,
    path: &Path,
    overwrite: bool,
) -> Result<()> {
    match extension(path).as_str() {
        "csv" | "txt" => write_file(path, table, overwrite),
        "xlsx" => {
            let mut bytes = Vec::new();
            chainage_csv::table_as_workbook(table, name, unit, &mut bytes)?;
            write_file(path, &bytes, overwrite)
        }
        _ => Err(
            Error::new(ErrorKind::Usage, "a table is written as .csv or .xlsx")
                .in_file(path.display()),
        ),
    }
}
