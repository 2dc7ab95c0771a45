//! Lines that go with a command, from a file in any format: profiles, and break lines.

use std::path::Path;

use chainage_core::{BreakLines, Error, Result, text};
use chainage_model::{DVec3, Distance, Document, Edge, MILLIMETRE, Piece, Report};

use crate::{NativeMode, Options};

pub(crate) fn text_of(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).map_err(|error| Error::from(error).in_file(path.display()))?;
    Ok(text::decode(&bytes, &mut Report::new()).into_owned())
}

/// A file of which nothing is lost in reading, since a line that is left out would go unseen.
fn read_whole(path: &Path) -> Result<Document> {
    let mut options = Options::default();
    options.read.native = NativeMode::Unreported;
    let (document, report) = crate::read(path, &options)?;
    match report
        .entries()
        .iter()
        .find(|entry| entry.code == "unreadable")
    {
        Some(entry) => Err(Error::invalid(entry.message.clone()).in_file(path.display())),
        None => Ok(document),
    }
}

/// The closed lines of a drawing, whose path counts from the folder of the file that names it.
pub(crate) fn outlines_beside(file: &Path, drawing: &str) -> Result<Vec<Vec<Edge>>> {
    outlines(&file.with_file_name(drawing))
}

pub(crate) fn outlines(path: &Path) -> Result<Vec<Vec<Edge>>> {
    let document = read_whole(path)?;
    let edges = |pieces: &[Piece]| {
        pieces
            .iter()
            .flat_map(|piece| piece.edges(MILLIMETRE / 10.0, false))
            .collect::<Vec<Edge>>()
    };
    let mut lines = Vec::new();
    for alignment in &document.alignments {
        lines.push(edges(
            &alignment
                .plan
                .segments()
                .iter()
                .map(|segment| Piece::new(segment.clone(), [0.0; 2]))
                .collect::<Vec<_>>(),
        ));
    }
    for body in document
        .elements
        .iter()
        .flat_map(|element| element.placed_bodies())
    {
        let shape = body.baked();
        for (index, line) in shape.lines.iter().enumerate() {
            lines.push(
                shape
                    .pieces(index)
                    .map_or_else(|| Edge::polyline(line).collect(), |pieces| edges(&pieces)),
            );
        }
        lines.extend(
            shape
                .polygons
                .iter()
                .flatten()
                .map(|ring| Edge::polyline(ring).collect::<Vec<_>>()),
        );
    }

    for edge in lines.iter_mut().flatten() {
        *edge = edge.map(|point| point.with_z(0.0));
    }
    lines.retain(|line| {
        line.first()
            .zip(line.last())
            .is_some_and(|(first, last)| first.start.distance(last.end) < MILLIMETRE)
    });
    if lines.is_empty() {
        return Err(Error::invalid("the drawing has no closed line").in_file(path.display()));
    }
    Ok(lines)
}

/// Every line of a file, for [`ReadOptions::break_lines`](crate::ReadOptions::break_lines).
pub fn load_break_lines(path: impl AsRef<Path>) -> Result<BreakLines> {
    let path = path.as_ref();
    let document = read_whole(path)?;
    let mut found = BreakLines::default();
    let mut is_flat = false;
    for alignment in &document.alignments {
        is_flat |= alignment.profile().is_none();
        let vertices = alignment.flatten(
            (Distance(0.0), Distance(alignment.length())),
            alignment.profile(),
            MILLIMETRE,
        )?;
        found
            .lines
            .push(vertices.into_iter().map(|(_, vertex)| vertex).collect());
    }
    for element in &document.elements {
        for body in element.placed_bodies() {
            let shape = body.baked();
            let of_terrain = shape
                .tins
                .iter()
                .flat_map(|tin| &tin.lines)
                .filter(|line| !line.flat)
                .map(|line| &line.points);
            let lines: Vec<Vec<DVec3>> = shape
                .lines
                .iter()
                .chain(shape.polygons.iter().flatten())
                .chain(of_terrain)
                .cloned()
                .collect();
            is_flat |= element.placement.flat && !lines.is_empty();
            found.lines.extend(lines);
        }
    }
    if is_flat || found.lines.is_empty() {
        return Err(
            Error::invalid("break lines need lines that all have heights").in_file(path.display()),
        );
    }

    for point in found.lines.iter_mut().flatten() {
        *point = document.georeference.conversion.apply(*point);
    }
    found.crs = document.georeference.crs;
    Ok(found)
}
