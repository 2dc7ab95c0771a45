//! What is done to every document after its format has read it.

use chainage_core::{Error, ErrorKind, Result, map};
use chainage_model::{Code, Document, Report, Setting};

use crate::Options;

const EMPTY: Code = Code::warning("nothing-to-convert");

/// Ties together what was read, and reports where it does not hang together.
pub(crate) fn settle(
    document: &mut Document,
    options: &Options,
    report: &mut Report,
) -> Result<()> {
    options.progress.begin(crate::Step::Preparing);
    if !(options.allows_loose_layouts && document.alignments.is_empty()) {
        crate::layouts::attach(document, report)?;
    }
    if options.fit {
        crate::fit(document, options.write.footprint_tolerance(), report)?;
    }
    chainage_analysis::place_by_chainage(document, report)?;
    crate::mapping::apply(document, options.read.mapping.as_ref(), report);
    if options.ground || document.source.is_ground_survey {
        chainage_analysis::add_ground_lines(document)?;
    }
    if let Some(build) = &options.build {
        build.apply(document, options, report)?;
    }
    if let Some(interval) = options.referents {
        crate::marking::add_referents(document, interval)?;
    }
    if options.markers {
        crate::marking::add_markers(document, report);
    }
    for alignment in &document.alignments {
        chainage_analysis::check_continuity(alignment, document.output_unit(None), report);
    }
    if document.is_empty() {
        report.add(EMPTY.entry("the input holds nothing that can be converted"));
    }
    let Some(crs) = &document.georeference.crs else {
        return Ok(());
    };
    if crs.geographic {
        let cause = format!(
            "{} is in degrees, and this file's coordinates are lengths",
            crs.label()
        );
        return Err(Error::new(ErrorKind::Crs, cause)
            .hint("name the projected CRS")
            .mended_by(&[Setting::SourceCrs]));
    }
    // Coordinates far from the CRS's area are an error only for a writer that transforms them. A
    // CRS that we chose to measure in may be stretched beyond its area.
    let is_ours = document.georeference.projected_from.is_some()
        && options.for_reading().working_crs.is_none();
    if !is_ours {
        map::check_area(crs, &map::landmarks(document), report)?;
    }
    map::check_scale(document, report)
}
