//! The hierarchy of 3D Tiles. Each tile adds the largest things in its space, and halves the rest along its longest side.

use std::io::Write;

use chainage_core::{Error, ErrorKind, Output, Result, WriteOptions};
use chainage_model::{DVec3, Document, Report};
use rayon::prelude::*;
use serde_json::{Value as Json, json};

use crate::figure::{Extent, extent_of};
use crate::file::{File, Y_UP};
use crate::globe::{self, Piece};
use crate::{metadata, things};

/// A tile holds about this many vertices, unless one piece has more.
const VERTICES_PER_TILE: usize = 100_000;

/// A tile's pieces are meshed in groups no wider than this many metres, which 32 bits hold within 0.1 mm.
const WIDEST_MESH: f64 = 2048.0;

/// Viewers load a tile when its parent's error fills 16 pixels, so a thing appears when it fills about 4.
const ERROR_PER_SIZE: f64 = 4.0;

/// A point has no size, and is loaded as a thing of this many metres would be.
const LEAST_SIZE: f64 = 2.0;

/// Whether this ending after the tileset's stem is that of a tile.
pub(crate) fn is_tile(ending: &str) -> bool {
    ending
        .strip_prefix('-')
        .and_then(|rest| rest.strip_suffix(".glb"))
        .is_some_and(|number| number.parse::<usize>().is_ok())
}

pub(crate) fn write(
    document: &Document,
    output: &mut Output<'_>,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    let Some(stem) = output.stem().map(escaped) else {
        return Err(Error::new(
            ErrorKind::Usage,
            "a tileset is several files, so it cannot go to a stream",
        )
        .hint("name a FOLDER/tileset.json"));
    };
    let things = things::all(document, options.alignment_tolerance(), report)?;
    let mut pieces = globe::pieces(&things, document, report)?;
    if pieces.is_empty() {
        return Err(Error::unsupported(
            "the input has nothing with a place to show",
        ));
    }
    pieces.sort_by(|a, b| b.size().total_cmp(&a.size()));
    let [low, high] = extent_of(pieces.iter().flat_map(|piece| piece.extent));
    let mut contents = Vec::new();
    let mut root = tile(pieces, &stem, &mut contents);
    root["refine"] = "ADD".into();

    let files: Vec<Vec<u8>> = contents
        .par_iter()
        .map(|pieces| content(pieces))
        .collect::<Result<_>>()?;
    for (index, bytes) in files.into_iter().enumerate() {
        output.set_side_file(&format!("-{index}.glb"), Some(bytes));
    }
    let error = ERROR_PER_SIZE * low.distance(high).max(LEAST_SIZE);
    let tileset = json!({"asset": {"version": "1.1"}, "geometricError": error, "root": root});
    Ok(writeln!(output, "{tileset}")?)
}

/// A file's name as a part of a URI.
fn escaped(name: &str) -> String {
    let escape = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    name.bytes().map(escape).collect()
}

/// The tile for pieces that are in order of falling size. Its own go to `contents`.
fn tile<'a>(mut pieces: Vec<Piece<'a>>, stem: &str, contents: &mut Vec<Vec<Piece<'a>>>) -> Json {
    let extent = extent_of(pieces.iter().flat_map(|piece| piece.extent));
    let mut vertices = 0;
    let fits = |piece: &&Piece<'_>| {
        vertices += piece
            .figures
            .iter()
            .map(|figure| figure.vertices.len())
            .sum::<usize>();
        vertices <= VERTICES_PER_TILE
    };
    let rest = pieces.split_off(pieces.iter().take_while(fits).count().max(1));
    let error = rest.first().map_or(0.0, |largest| {
        ERROR_PER_SIZE * largest.size().max(LEAST_SIZE)
    });
    let mut json = json!({"boundingVolume": {"box": as_box(extent)}, "geometricError": error, "content": {"uri": format!("{stem}-{}.glb", contents.len())}});
    contents.push(pieces);
    if !rest.is_empty() {
        json["children"] = halves(rest)
            .into_iter()
            .filter(|half| !half.is_empty())
            .map(|half| tile(half, stem, contents))
            .collect();
    }
    json
}

/// The pieces on each side of their median along their longest axis, each in the order that they had.
fn halves(pieces: Vec<Piece<'_>>) -> [Vec<Piece<'_>>; 2] {
    let middle = |piece: &Piece<'_>| piece.extent[0].midpoint(piece.extent[1]);
    let [low, high] = extent_of(pieces.iter().map(middle));
    let axis = (high - low).max_position();
    let mut order: Vec<usize> = (0..pieces.len()).collect();
    order.sort_by(|a, b| middle(&pieces[*a])[axis].total_cmp(&middle(&pieces[*b])[axis]));
    let mut sides = vec![0; pieces.len()];
    for index in &order[order.len() / 2..] {
        sides[*index] = 1;
    }
    let mut halves = [Vec::new(), Vec::new()];
    for (piece, side) in pieces.into_iter().zip(sides) {
        halves[side].push(piece);
    }
    halves
}

/// The centre, and half of each axis. The margin covers the rounding of the vertices.
fn as_box([low, high]: Extent) -> Vec<f64> {
    const MARGIN: f64 = 0.01;
    let half = (high - low) / 2.0 + MARGIN;
    [
        low.midpoint(high),
        half * DVec3::X,
        half * DVec3::Y,
        half * DVec3::Z,
    ]
    .iter()
    .flat_map(DVec3::to_array)
    .collect()
}

fn content(pieces: &[Piece<'_>]) -> Result<Vec<u8>> {
    let mut file = File::default();
    let mut groups: std::collections::BTreeMap<[i64; 3], Vec<usize>> = Default::default();
    for (index, piece) in pieces.iter().enumerate() {
        groups
            .entry(
                (piece.extent[0] / WIDEST_MESH)
                    .floor()
                    .as_i64vec3()
                    .to_array(),
            )
            .or_default()
            .push(index);
    }
    let mut nodes = Vec::new();
    for group in groups.values() {
        let [low, high] = extent_of(group.iter().flat_map(|index| pieces[*index].extent));
        let middle = low.midpoint(high);
        let figures = group.iter().flat_map(|index| {
            pieces[*index]
                .figures
                .iter()
                .map(move |figure| (*index, figure))
        });
        if let Some(mesh) = file.mesh(figures, middle, true) {
            nodes.push(file.add(
                "nodes",
                json!({"mesh": mesh, "translation": Y_UP.transform_vector3(middle).to_array()}),
            ));
        }
    }
    let table = metadata::table(
        &pieces.iter().map(|piece| piece.thing).collect::<Vec<_>>(),
        &mut file,
    );
    file.finish(&nodes, json!({"extensionsUsed": ["EXT_mesh_features", "EXT_structural_metadata"], "extensions": {"EXT_structural_metadata": table}}))
}
