//! LandXML 1.0 to 2.0, Inframodel and J-LandXML in; LandXML 1.2 out.
//!
//! `read` and `write` each have one module for each part of a file: plan, profile, cant,
//! stationing, cross sections, points and surfaces. What both need stands beside them: a profile
//! as points of vertical intersection, the pivot of a cant, the names of transitions, and
//! the `Feature` elements that hold properties.
//!
//! LandXML has its northing first, and states most things twice. Points are trusted over stated
//! directions and lengths, since producers count those in different ways.
//!
//! ```
//! use chainage_core::{Format, Input};
//! use chainage_model::{DVec2, Report};
//!
//! let file = br#"<LandXML><Alignments><Alignment name="Track 1"><CoordGeom>
//!     <Line><Start>0 0</Start><End>30 40</End></Line>
//! </CoordGeom></Alignment></Alignments></LandXML>"#;
//! let input = Input::new(file);
//! let document = chainage_landxml::LandXml.read(&input, &Default::default(), &mut Report::new())?;
//! let end = document.alignments[0].plan.segments()[0].end().point;
//! assert!(end.distance(DVec2::new(40.0, 30.0)) < 1e-9);
//! # Ok::<(), chainage_core::Error>(())
//! ```

mod drainage;
mod feature;
mod native;
mod parts;
mod pivot;

mod read;
mod schema;
mod spiral_type;
mod units;
mod write;

use chainage_core::{Carries, Format, Input, Output, ReadOptions, Result, WriteOptions, xml};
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

    fn carries(&self, _options: &WriteOptions) -> Option<Carries> {
        Some(write::CARRIES)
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
