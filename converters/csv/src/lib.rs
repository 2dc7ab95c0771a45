//! Tables: the segments of alignments, and assets by coordinates or by station and offset.
//!
//! A [`Sheet`] is the cells, found among title rows and under any delimiter. Reading makes a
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

mod columns;
mod notation;
mod read;
mod segments;
mod sheet;
mod well_known_text;
mod write;

use chainage_core::{Carries, Format, Input, Output, ReadOptions, Result, WriteOptions};
use chainage_model::{Document, Report};

pub use sheet::Sheet;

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
        Sheet::is_table(input)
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
        chainage_features::to_document(&read::dataset(input, options, report)?, options, report)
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
            chainage_features::to_dataset(document, &Default::default(), options, report)?,
            output,
        )
    }
}
