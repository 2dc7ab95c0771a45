//! Alignments from lines that have no design attributes.

use chainage_core::Result;
use chainage_model::{Alignment, Details, Edge};

use crate::Geometry;

/// One alignment for each run of lines that meet end to end.
pub(super) fn alignments(geometry: &Geometry, details: &Details) -> Result<Vec<Alignment>> {
    let mut runs: Vec<Vec<Edge>> = Vec::new();
    for edges in geometry
        .lines
        .iter()
        .map(|line| Edge::polyline(line).collect())
        .chain(geometry.curves.iter().cloned())
    {
        let meets = |run: &&mut Vec<Edge>| {
            run.last()
                .zip(edges.first())
                .is_some_and(|(a, b)| a.end.truncate() == b.start.truncate())
        };
        match runs.last_mut().filter(meets) {
            Some(run) => run.extend(edges),
            None => runs.push(edges),
        }
    }
    let mut alignments = Vec::new();
    for (index, edges) in runs.iter().enumerate() {
        let mut alignment = Alignment::from_edges("", edges)?;
        alignment.details = details.clone();
        if runs.len() > 1 {
            let numbered = |text: &String| format!("{text} ({})", index + 1);
            alignment.details.id = details.id.as_ref().map(numbered);
            alignment.details.name = details.name.as_ref().map(numbered);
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
        let found = alignments(&geometry, &Details::named("Siding")).unwrap();
        let found: Vec<_> = found
            .iter()
            .map(|each| (each.name(), each.length()))
            .collect();
        assert_eq!(found, [("Siding (1)", 30.0), ("Siding (2)", 5.0)]);
    }
}
