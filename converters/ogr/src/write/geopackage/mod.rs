//! GeoPackage 1.3, straight into SQLite.

mod index;
mod shapes;
mod system;
mod table;

use std::io::{Seek, SeekFrom, Write};
use std::path::Path;

use chainage_core::{Error, ErrorKind, Result};
use chainage_features::{LazyDataset, LazyLayer};
use chainage_model::Report;
use rusqlite::Connection;

use self::table::Table;
use super::layers::{EMPTY_LAYER, fit_names};

/// The file is temporary until it is whole, so it needs no journal. The id spells `GPKG`.
const START: &str = "
    PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA application_id = 1196444487; PRAGMA user_version = 10300;
    BEGIN;
    CREATE TABLE gpkg_contents (
        table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
        last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
        min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
    CREATE TABLE gpkg_geometry_columns (
        table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name), column_name TEXT NOT NULL,
        geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
        z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
    CREATE TABLE gpkg_extensions (
        table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL,
        UNIQUE (table_name, column_name, extension_name));";

/// SQLite writes at most this many bytes at once.
const LARGEST_PAGE: usize = 1 << 16;

/// What all tables of a file are written with.
struct Package<'a> {
    database: Connection,
    /// The id of the CRS.
    system: i32,
    time_stamp: &'a str,
}

fn failed(error: rusqlite::Error) -> Error {
    match error.sqlite_error_code() {
        Some(rusqlite::ErrorCode::TooBig) => {
            Error::unsupported("a GeoPackage holds no geometry of over 1 GB")
                .hint("give a coarser tolerance")
        }
        _ => Error::new(ErrorKind::Io, format!("SQLite says: {error}")),
    }
}

/// A name as an identifier of SQL.
fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\"").replace('\0', " "))
}

pub(super) fn write(
    mut dataset: LazyDataset<'_>,
    time_stamp: &str,
    output: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    if dataset.layers.is_empty() {
        dataset.layers.push(LazyLayer::named(EMPTY_LAYER));
    }
    fit_names(dataset.layers.iter_mut().map(|layer| &mut layer.name));
    let mut file = tempfile::NamedTempFile::new()?;
    if let Err(error) = fill(file.path(), dataset, time_stamp, report) {
        // SQLite keeps the system's reason to itself, and one more write to its file shows it.
        if error.kind() == ErrorKind::Io {
            file.seek(SeekFrom::End(0))?;
            file.write_all(&[0; LARGEST_PAGE])?;
        }
        return Err(error);
    }
    std::io::copy(&mut file, output)?;
    Ok(())
}

fn fill(
    path: &Path,
    dataset: LazyDataset<'_>,
    time_stamp: &str,
    report: &mut Report,
) -> Result<()> {
    let database = Connection::open(path).map_err(failed)?;
    database.execute_batch(START).map_err(failed)?;
    let mut package = Package {
        database,
        system: 0,
        time_stamp,
    };
    package.add_systems(dataset.crs.as_ref())?;
    for layer in dataset.layers {
        package
            .add_table(&Table::of(layer)?, report)
            .map_err(failed)?;
    }
    package.database.execute_batch("COMMIT").map_err(failed)?;
    package.database.close().map_err(|(_, error)| failed(error))
}

impl Package<'_> {
    /// Declares an extension for a column. `clause` is where the standard defines it.
    fn add_extension(
        &self,
        [table, column]: [&str; 2],
        name: &str,
        clause: &str,
        scope: &str,
    ) -> rusqlite::Result<()> {
        let definition = format!("http://www.geopackage.org/spec/#{clause}");
        self.database
            .execute(
                "INSERT INTO gpkg_extensions VALUES (?, ?, ?, ?, ?)",
                (table, column, name, definition, scope),
            )
            .map(drop)
    }
}
