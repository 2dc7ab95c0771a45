//! Alignments from lines that have no design attributes.

use chainage_core::{NOT_CONVERTED, Result, UNREADABLE};
use chainage_model::{Alignment, Code, DVec3, Details, Edge, LengthUnit, MICROMETRE, Report};

use super::measures;
use crate::Geometry;

const FROM_MEASURES: Code = Code::note("chainage-from-measures");

/// Lines that meet end to end, and the M values at their vertices.
#[derive(Default)]
struct Run {
    edges: Vec<Edge>,
    vertices: Vec<DVec3>,
    measures: Vec<f64>,
}

fn runs(geometry: &Geometry) -> Vec<Run> {
    let mut parts = Vec::new();
    let is_measured = geometry.measures.len() == geometry.vertices().count();
    let mut measures = geometry.measures.iter().copied().filter(|_| is_measured);
    for line in &geometry.lines {
        parts.push(Run {
            edges: Edge::polyline(line).collect(),
            vertices: line.clone(),
            measures: measures.by_ref().take(line.len()).collect(),
        });
    }
    for edges in &geometry.curves {
        parts.push(Run {
            edges: edges.clone(),
            ..Run::default()
        });
    }

    let mut runs: Vec<Run> = Vec::new();
    for part in parts {
        let meets = |run: &&mut Run| {
            run.edges
                .last()
                .zip(part.edges.first())
                .is_some_and(|(a, b)| a.end.truncate().distance(b.start.truncate()) < MICROMETRE)
        };
        match runs.last_mut().filter(meets) {
            Some(run) => {
                run.edges.extend(part.edges);
                run.vertices.extend(part.vertices);
                run.measures.extend(part.measures);
            }
            None => runs.push(part),
        }
    }
    runs
}

/// One alignment for each run of lines that meet end to end. Its M values, in `unit`, are its
/// chainage if they can be.
pub(super) fn alignments(
    geometry: &Geometry,
    details: &Details,
    unit: LengthUnit,
    report: &mut Report,
) -> Result<Vec<Alignment>> {
    let mut runs = runs(geometry);
    let has_length = |run: &Run| {
        run.edges
            .iter()
            .any(|edge| edge.in_plan().length >= MICROMETRE)
    };
    if runs.iter().any(has_length) {
        for _ in runs.extract_if(.., |run| !has_length(run)) {
            report.add(
                UNREADABLE
                    .entry("a part is left out: it has no length in plan")
                    .about("lines"),
            );
        }
    }

    let mut alignments = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        let mut alignment = Alignment::from_edges("", &run.edges)?;
        alignment.details = details.clone();
        if runs.len() > 1 {
            let numbered = |text: &String| format!("{text} ({})", index + 1);
            alignment.details.id = details.id.as_ref().map(numbered);
            alignment.details.name = details.name.as_ref().map(numbered);
        }
        let metres: Vec<f64> = run
            .measures
            .iter()
            .map(|measure| unit.to_metres(*measure))
            .collect();
        let stationing =
            measures::stationing(&run.vertices, &metres).filter(|_| geometry.curves.is_empty());
        alignment.has_chainage = stationing.is_some();
        if let Some(stationing) = stationing {
            alignment.stationing = stationing;
            report.add(
                FROM_MEASURES
                    .entry("its M values run with its length, and are its chainage")
                    .about(alignment.name()),
            );
        } else if !geometry.measures.is_empty() {
            report.add(
                NOT_CONVERTED
                    .entry(format!(
                        "they do not run with the line's length in {unit}, so they are no chainage"
                    ))
                    .about("M values")
                    .at(alignment.name()),
            );
        }
        alignments.push(alignment);
    }
    Ok(alignments)
}

#[cfg(test)]
mod tests {
    use super::*;

    use chainage_model::DVec3;

    #[test]
    fn lines_that_meet_are_one_alignment() {
        let line = |from: f64, to: f64| vec![DVec3::X * from, DVec3::X * to];
        let geometry = Geometry {
            lines: vec![line(0.0, 10.0), line(10.0, 30.0), line(50.0, 55.0)],
            ..Geometry::default()
        };
        let found = alignments(
            &geometry,
            &Details::named("Siding"),
            LengthUnit::METRE,
            &mut Report::new(),
        )
        .unwrap();
        let found: Vec<_> = found
            .iter()
            .map(|each| (each.name(), each.length()))
            .collect();
        assert_eq!(found, [("Siding (1)", 30.0), ("Siding (2)", 5.0)]);
    }
}
