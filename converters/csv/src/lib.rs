//! Tables: the segments of alignments, and assets by coordinates or by station and offset.

mod columns;
mod notation;
mod read;
mod sheet;
mod write;

use chainage_core::{Format, Input, Output, ReadOptions, Result, WriteOptions};
use chainage_model::{Document, Report};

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
        let head = input.head();
        !head.starts_with(['<', '{']) && sheet::find_header(&head).is_some()
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        chainage_features::to_document(&read::dataset(input, options, report)?, options, report)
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

pub use sheet::Sheet;
