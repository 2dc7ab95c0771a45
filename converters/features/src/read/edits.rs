//! Whether features still lie where their design attributes say.

use chainage_analysis::polyline_separation;
use chainage_core::Result;
use chainage_model::{Alignment, Code, DVec3, Distance, MICROMETRE, MILLIMETRE, Report};
use rayon::prelude::*;

use super::design::{Design, Row};
use super::frame::Frame;
use crate::Geometry;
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
    let mut rows = vec![&design.whole];
    rows.extend(&design.parts);
    rows.retain(|row| !row.feature.geometry.is_empty());
    let measure = |row: &&Row<'_>| {
        let expected = expected(row, alignment, tolerance)?;
        let found = frame.restore(&row.feature.geometry)?;
        Ok(separation_beyond(allowance, &expected, &found))
    };
    let separations: Vec<Result<Option<f64>>> =
        rows.par_iter().with_max_len(1).map(measure).collect();

    for (row, apart) in rows.iter().zip(separations) {
        if let Some(apart) = apart? {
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

/// How far two lines are apart, if that is more than `allowance`.
fn separation_beyond(allowance: f64, expected: &Geometry, found: &Geometry) -> Option<f64> {
    let [expected, found] = [expected, found].map(|line| line.vertices().collect::<Vec<_>>());
    if follows(&expected, &found, allowance) {
        return None;
    }
    Some(polyline_separation(&expected, &found)).filter(|apart| *apart > allowance)
}

/// Whether `found` has each expected vertex in turn, and others only on the edges between them.
///
/// A line that nobody has edited does, and so needs no search for the nearest edge.
fn follows(expected: &[DVec3], found: &[DVec3], allowance: f64) -> bool {
    let is_flat = expected.iter().chain(found).any(|vertex| vertex.z.is_nan());
    let compared = |vertex: &DVec3| if is_flat { vertex.with_z(0.0) } else { *vertex };
    let mut ahead = expected.iter().map(compared).peekable();
    let mut behind = None;
    for vertex in found.iter().map(compared) {
        if let Some(reached) = ahead.next_if(|next| next.distance(vertex) <= allowance) {
            behind = Some(reached);
            continue;
        }
        let (Some(start), Some(&end)) = (behind, ahead.peek()) else {
            return false;
        };
        let share = (vertex - start).dot(end - start) / start.distance_squared(end);
        let is_on_edge = start.lerp(end, share.clamp(0.0, 1.0)).distance(vertex) <= allowance;
        if !is_on_edge {
            return false;
        }
    }
    ahead.next().is_none()
}

fn expected(row: &Row<'_>, alignment: &Alignment, tolerance: f64) -> Result<Geometry> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vertex_on_an_edge_is_no_edit_and_one_beside_it_is() {
        let line = |vertices: &[[f64; 3]]| {
            Geometry::line(vertices.iter().map(|&each| each.into()).collect())
        };
        let straight = line(&[[0.0, 0.0, 0.0], [10.0, 0.0, 0.0]]);
        let apart = |found: &[[f64; 3]]| separation_beyond(0.001, &straight, &line(found));

        assert_eq!(
            apart(&[[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [10.0, 0.0, 0.0]]),
            None
        );
        assert_eq!(
            apart(&[[0.0, 0.0, 0.0], [4.0, 0.0, 0.5], [10.0, 0.0, 0.0]]),
            Some(0.5)
        );
        assert_eq!(
            apart(&[[0.0, 0.0, 0.0], [12.0, 0.0, 0.0], [10.0, 0.0, 0.0]]),
            Some(2.0)
        );
        assert_eq!(apart(&[[0.0, 0.0, 0.0], [4.0, 0.0, 0.0]]), Some(6.0));
    }
}
