//! The hierarchy of 3D Tiles. Each tile adds the largest things in its space, and halves the rest along its longest side.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Arc;

use chainage_core::text::percent_encoded;
use chainage_core::{Error, ErrorKind, Output, Result, WriteOptions};
use chainage_model::{DVec3, Document, Report};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use crate::figure::{Extent, extent_of};
use crate::file::{File, Y_UP};
use crate::globe::{self, Piece};
use crate::{archive, metadata, things};
use crate::{figure, instances};

/// A tile holds about this many vertices, unless one piece has more.
const VERTICES_PER_TILE: usize = 100_000;

/// An instance counts as this many vertices, so a tile has about 200.
const VERTICES_PER_INSTANCE: usize = 500;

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
    let is_archive = output.extension() == "3tz";
    let Some(stem) = (if is_archive {
        Some("tile".to_owned())
    } else {
        output.stem().map(percent_encoded)
    }) else {
        return Err(Error::new(
            ErrorKind::Usage,
            "a tileset is several files, so it cannot go to a stream",
        )
        .hint("name a FOLDER/tileset.json, or the format 3tz"));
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
        .map(|pieces| content(pieces, options.compress))
        .collect::<Result<_>>()?;
    let error = ERROR_PER_SIZE * low.distance(high).max(LEAST_SIZE);
    let tileset = json!({"asset": {"version": "1.1"}, "geometricError": error, "root": root});
    let endings = (0..).map(|index| format!("-{index}.glb"));
    if is_archive {
        let mut members = vec![("tileset.json".to_owned(), tileset.to_string().into_bytes())];
        members.extend(endings.map(|ending| format!("{stem}{ending}")).zip(files));
        return Ok(output.write_all(&archive::pack(&members, options.compress)?)?);
    }
    for (ending, bytes) in endings.zip(files) {
        output.set_side_file(&ending, Some(bytes));
    }
    Ok(writeln!(output, "{tileset}")?)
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
            .sum::<usize>()
            + if piece.transform.is_some() {
                VERTICES_PER_INSTANCE
            } else {
                0
            };
        vertices <= VERTICES_PER_TILE
    };
    let rest = pieces.split_off(pieces.iter().take_while(fits).count().max(1));
    // The list still has the room of all the tiles below.
    pieces.shrink_to_fit();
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

fn content(pieces: &[Piece<'_>], is_compressed: bool) -> Result<Vec<u8>> {
    let mut file = File::new(is_compressed);
    // A shape's address would order the groups differently in each run, so its first use does.
    let mut first_uses = FxHashMap::default();
    let mut groups: BTreeMap<([i64; 3], Option<usize>), Vec<usize>> = BTreeMap::new();
    for (index, piece) in pieces.iter().enumerate() {
        let shared = piece.transform.and(piece.thing.instance.as_ref());
        let first_use = shared.map(|body| {
            *first_uses
                .entry((
                    Arc::as_ptr(&body.shape),
                    piece.thing.colour.map(f64::to_bits),
                ))
                .or_insert(index)
        });
        groups
            .entry((
                (piece.extent[0] / WIDEST_MESH)
                    .floor()
                    .as_i64vec3()
                    .to_array(),
                first_use,
            ))
            .or_default()
            .push(index);
    }
    let mut nodes = Vec::new();
    for ((_, first_use), group) in &groups {
        let [low, high] = extent_of(group.iter().flat_map(|index| pieces[*index].extent));
        let middle = low.midpoint(high);
        let thing = pieces[group[0]].thing;
        let node = if let Some(body) = first_use.and(thing.instance.as_ref()) {
            let uses: Vec<_> = group
                .iter()
                .filter_map(|index| Some((*index, pieces[*index].transform?)))
                .collect();
            instances::node(
                &figure::of(&body.shape, thing.colour),
                &uses,
                middle,
                &mut file,
            )
        } else {
            let figures = group.iter().flat_map(|index| {
                pieces[*index]
                    .figures
                    .iter()
                    .map(move |figure| (*index, figure))
            });
            file.mesh(figures, middle, true).map(|mesh| json!({"mesh": mesh, "translation": Y_UP.transform_vector3(middle).to_array()}))
        };
        nodes.extend(node.map(|node| file.add("nodes", node)));
    }

    let table = metadata::table(
        &pieces.iter().map(|piece| piece.thing).collect::<Vec<_>>(),
        &mut file,
    );
    let mut used = vec!["EXT_mesh_features", "EXT_structural_metadata"];
    if !first_uses.is_empty() {
        used.extend(instances::EXTENSIONS);
    }
    file.finish(
        &nodes,
        json!({"extensionsUsed": used, "extensions": {"EXT_structural_metadata": table}}),
    )
}
