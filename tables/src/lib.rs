//! Tables as engineers write them: what each column is for, and what each cell says. This crate
//! knows no file format, so CSV, workbooks and the attributes of a GIS are all read alike.
//!
//! | Part | Job |
//! |---|---|
//! | [`Grid`] | The cells as a format gives them |
//! | [`Table`] | The header among them, each [`Column`]'s [`Role`] and [`Unit`], and the [`Kind`] of table |
//! | [`Table::length`], [`Table::station`], [`Table::chainage`] | A cell's value, or an error that quotes it. Never a default |
//! | [`HEADINGS`], [`parse_headings`] | The words of ten languages, and a user's own |
//!
//! ```
//! use chainage_model::{LengthUnit, Report, Station};
//! use chainage_tables::{Grid, Row, Table};
//!
//! let lines = [["Signal", "Chainage (km)", "Abstand [mm]", "Seite"], ["S 12", "12,650", "3200", "rechts"]];
//! let grid = Grid::of_text((1..).zip(lines).map(|(line, cells)| Row::of_text(line, cells)).collect());
//! let mut report = Report::new();
//! let table = Table::find(grid, &Default::default(), LengthUnit::METRE, &mut report)?;
//! let place = table.chainage(&table.rows[0])?.expect("it has a station");
//! assert_eq!((place.station, place.offset), (Some(Station(12_650.0)), Some(-3.2)));
//! # Ok::<(), chainage_core::Error>(())
//! ```

mod angle;
mod cells;
mod chainage;
mod column;
mod header;
mod kind;
mod notation;
mod role;
mod settle;
mod station;
mod table;
mod unit;
mod vocabulary;

pub use column::Column;
pub use kind::Kind;
pub use role::Role;
pub use table::{COLUMN_ASSUMED, Grid, Row, Table};
pub use unit::Unit;
pub use vocabulary::{HEADINGS, parse_headings};
