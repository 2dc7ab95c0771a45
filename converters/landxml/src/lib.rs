//! LandXML 1.0 to 2.0, Inframodel and J-LandXML in; LandXML 1.2 out.

mod feature;
mod pivot;
mod pvi;
mod read;
mod spiral_type;
mod write;

use chainage_core::{Format, Input, Output, ReadOptions, Result, WriteOptions, xml};
use chainage_model::{Document, Report};

/// The LandXML format.
#[derive(Debug, Clone, Copy, Default)]
pub struct LandXml;

impl Format for LandXml {
    fn name(&self) -> &'static str {
        "landxml"
    }

    fn description(&self) -> &'static str {
        "LandXML 1.0 to 2.0, Inframodel and J-LandXML; writes LandXML 1.2"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["xml", "landxml"]
    }

    fn sniff(&self, input: &Input<'_>) -> bool {
        xml::root_name(&input.head()).is_some_and(|root| root.eq_ignore_ascii_case("LandXML"))
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        read::document(input, options, report)
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        write::document(document, output, options, report)
    }
}
