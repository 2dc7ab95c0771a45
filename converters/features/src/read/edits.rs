//! Whether features still lie where their design attributes say.

use chainage_analysis::polyline_separation;
use chainage_core::Result;
use chainage_model::{Alignment, Code, Distance, MICROMETRE, MILLIMETRE, Report};

use super::design::{Design, Row};
use super::frame::Frame;
use crate::design::{ALIGNMENT, REFERENT, SPEED, VERTICAL};
use crate::write::outline;

const EDITED: Code = Code::loss("geometry-edited");

pub(super) fn check(design: &Design<'_>, alignment: &Alignment, frame: &Frame) -> Result<Report> {
    let mut report = Report::new();
    let tolerance = design
        .whole
        .optional("tolerance")?
        .unwrap_or(MILLIMETRE)
        .max(MICROMETRE);
    let allowance = tolerance.max(MILLIMETRE) + frame.rounding(&design.whole.feature.geometry);
    for row in [&design.whole]
        .into_iter()
        .chain(&design.parts)
        .filter(|row| !row.feature.geometry.is_empty())
    {
        let expected = expected(row, alignment, tolerance)?;
        let found = frame.restore(&row.feature.geometry)?;
        let [expected, found] =
            [expected, found].map(|geometry| geometry.vertices().collect::<Vec<_>>());
        let apart = polyline_separation(&expected, &found);
        if apart > allowance {
            let message = "the geometry no longer matches the design attributes; the attributes are used. \
                           To use the line instead, delete the alignment's design_version";
            report.add(
                EDITED
                    .entry(message)
                    .about(alignment.name())
                    .at(row.place())
                    .size(apart),
            );
        }
    }
    Ok(report)
}

fn expected(row: &Row<'_>, alignment: &Alignment, tolerance: f64) -> Result<crate::Geometry> {
    if row.is(ALIGNMENT) {
        return outline::line(
            alignment,
            (Distance(0.0), Distance(alignment.length())),
            alignment.profile(),
            tolerance,
        );
    }
    let start = row.distance()?;
    if row.is(REFERENT) || row.is(SPEED) {
        let [offset, rise] = [row.optional_length("offset")?, row.optional_length("rise")?]
            .map(|length| length.unwrap_or(0.0));
        return Ok(outline::point(alignment, start, offset, rise));
    }
    let number = if row.is(VERTICAL) {
        row.optional("profile_no")?.unwrap_or(1.0) as usize
    } else {
        1
    };
    outline::line(
        alignment,
        (start, start + row.length("length")?),
        alignment.profiles.get(number.saturating_sub(1)),
        tolerance,
    )
}
