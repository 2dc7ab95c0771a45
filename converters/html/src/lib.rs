//! Pictures of a document: one offline page to explore, and a static plan.
//!
//! Both draw one scene, which has each alignment as a table of samples and everything else as its
//! GIS features. [`Html`] puts the scene in the page as JSON, and [`Svg`] draws it at once.
//!
//! ```
//! use chainage_core::{Format, Output};
//! use chainage_model::*;
//!
//! let straight = PlanSegment::line(DVec2::ZERO, DVec2::new(300.0, 0.0));
//! let mut document = Document::default();
//! document.alignments.push(Alignment::new("Track 1", Plan::new(vec![straight])?));
//!
//! let mut picture = Vec::new();
//! let mut output = Output::new(&mut picture, "svg");
//! chainage_html::Svg.write(&document, &mut output, &Default::default(), &mut Report::new())?;
//! assert!(String::from_utf8_lossy(&picture).contains("0+100"));
//! # Ok::<(), chainage_core::Error>(())
//! ```

mod bodies;
mod page;
mod scene;
mod svg;
mod track;

use chainage_core::{Format, Output, Result, WriteOptions};
use chainage_model::{Document, Report};

use self::scene::Scene;

/// One page with the plan, the bands, a cross section, a 3D view and the report. It needs no
/// network.
pub struct Html;

/// The plan as a picture.
pub struct Svg;

impl Format for Html {
    fn name(&self) -> &'static str {
        "html"
    }

    fn description(&self) -> &'static str {
        "An offline page with plan, bands, cross section and 3D; written only"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["html"]
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        page::write(document, output, options, report)
    }

    fn shows_context(&self) -> bool {
        true
    }
}

impl Format for Svg {
    fn name(&self) -> &'static str {
        "svg"
    }

    fn description(&self) -> &'static str {
        "A picture of the plan; written only"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["svg"]
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        let document = chainage_core::map::on_one_map(document, options, report)?;
        svg::write(&Scene::of(&document, options, report)?, output, report)
    }
}
