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
    let alignment = |(index, edges): (usize, &Vec<Edge>)| {
        let mut alignment = Alignment::from_edges("", edges)?;
        alignment.details = details.clone();
        if runs.len() > 1 {
            for text in [&mut alignment.details.id, &mut alignment.details.name]
                .into_iter()
                .flatten()
            {
                *text = format!("{text} ({})", index + 1);
            }
        }
        Ok(alignment)
    };
    runs.iter().enumerate().map(alignment).collect()
}
