//! Tables in CSV files and workbooks: alignments, and assets by coordinates or by station.
//!
//! A format gives a grid of cells, and `chainage_tables` finds what they mean. Reading makes a
//! feature of each row, and `chainage_features` makes the document from those. Segment tables have
//! the headings that buildingSMART publishes.
//!
//! ```
//! use chainage_core::{Format, Input};
//! use chainage_model::{DVec3, Report};
//!
//! let table = Input::new(b"Name;Easting;Northing;H\nMast 1;250,5;-3,2;412\n");
//! let document = chainage_csv::Csv.read(&table, &Default::default(), &mut Report::new())?;
//! assert_eq!(document.elements[0].landmark(), Some(DVec3::new(250.5, -3.2, 412.0)));
//! # Ok::<(), chainage_core::Error>(())
//! ```

mod delimited;
mod read;
mod segments;
mod sheet;
mod well_known_text;
mod workbook;
mod write;

use chainage_core::{Carries, Format, Input, Output, ReadOptions, Result, WriteOptions};
use chainage_model::{Document, Report};
use chainage_tables::Table;

pub use sheet::Sheet;
pub use workbook::{Workbook, table_as_workbook};

/// The CSV format.
pub struct Csv;

impl Format for Csv {
    fn name(&self) -> &'static str {
        "csv"
    }

    fn description(&self) -> &'static str {
        "Tables of segments, and of assets by x,y or by station and offset"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["csv"]
    }

    fn sniff(&self, input: &Input<'_>) -> bool {
        delimited::is_table(input)
    }

    fn is_known_by_content(&self) -> bool {
        false
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        let grid = delimited::grid(input.bytes(), &options.table, report)?;
        let table = Table::outline(grid, &options.table, report)?;
        read::document(vec![table], input.stem(), options, report)
    }

    fn carries(&self, options: &WriteOptions) -> Option<Carries> {
        Some(chainage_features::carries(
            chainage_features::CARRIED,
            options,
        ))
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        write::dataset(
            chainage_features::to_lazy_dataset(document, &Default::default(), options, report)?,
            output,
        )
    }
}
