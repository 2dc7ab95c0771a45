//! ESRI's ASCII grids, and lists of x, y and z.

use std::collections::HashMap;

use chainage_core::{Error, NOT_CONVERTED, Result, UNREADABLE, number};
use chainage_model::{DVec2, DVec3, Report};
use glam::DAffine2;

use crate::samples::{MAX_COORDINATE, Samples, cell_count, height};

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

pub(crate) fn is_grid(head: &str) -> bool {
    head.split_whitespace()
        .next()
        .is_some_and(|word| KEYS[..2].iter().any(|key| key.eq_ignore_ascii_case(word)))
}

fn decimal(word: &str) -> Option<f64> {
    number::parse(word).or_else(|| word.replace(',', ".").parse().ok())
}

pub(crate) fn grid(text: &str) -> Result<Samples> {
    let parse = |word: &str| {
        decimal(word).ok_or_else(|| Error::invalid(format!("\"{word:.40}\" is not a number")))
    };
    let mut words = text.split_whitespace().peekable();
    let mut header = HashMap::new();
    while let Some(key) = words
        .peek()
        .and_then(|word| KEYS.into_iter().find(|key| key.eq_ignore_ascii_case(word)))
    {
        header.insert(key, parse(words.nth(1).unwrap_or_default())?);
    }
    let needed = |key: &str| {
        header
            .get(key)
            .copied()
            .ok_or_else(|| Error::invalid(format!("the grid's header lacks {key}")))
    };
    let [columns, rows] = [needed("ncols")? as usize, needed("nrows")? as usize];
    let count = cell_count(columns, rows)?;
    let cell = DVec2::new(
        needed("dx").or(needed("cellsize"))?,
        needed("dy").or(needed("cellsize"))?,
    );
    let west = needed("xllcenter").or(needed("xllcorner").map(|edge| edge + cell.x / 2.0))?;
    let south = needed("yllcenter").or(needed("yllcorner").map(|edge| edge + cell.y / 2.0))?;

    let no_data = header.get("nodata_value").copied();
    let mut heights = Vec::new();
    for word in words {
        let number = parse(word)
            .map_err(|error| error.at(format_args!("row {}", heights.len() / columns + 1)))?;
        heights.push(if Some(number) == no_data {
            f64::NAN
        } else {
            height(number)
        });
    }
    if heights.len() < count {
        return Err(Error::truncated("its last row"));
    }
    if heights.len() > count {
        return Err(Error::invalid(format!(
            "the grid has {} numbers, and its header says {count}",
            heights.len()
        )));
    }
    let north_west = DVec2::new(west, south + cell.y * (rows - 1) as f64);
    Samples::of_grid(
        heights,
        columns,
        DAffine2::from_cols(DVec2::X * cell.x, DVec2::NEG_Y * cell.y, north_west),
    )
}

pub(crate) fn list(text: &str, report: &mut Report) -> Result<Samples> {
    let mut points = Vec::new();
    let mut is_northing_first = false;
    let mut has_further_columns = false;
    let line_end = if text.contains('\n') { '\n' } else { '\r' };
    for (index, line) in text.split(line_end).enumerate() {
        let place = || format!("line {}", index + 1);
        let cells = cells(line);
        if cells.is_empty() || line.starts_with('#') {
            continue;
        }
        let coordinate = |column: usize| {
            decimal(cells.get(column)?)
                .filter(|number| column == 2 || number.abs() < MAX_COORDINATE)
        };
        match [0, 1, 2].map(coordinate) {
            [Some(x), Some(y), Some(z)] if is_northing_first => {
                points.push(DVec3::new(y, x, height(z)))
            }
            [Some(x), Some(y), Some(z)] => points.push(DVec3::new(x, y, height(z))),
            [None, None, None] if points.is_empty() => {
                is_northing_first = cells[0].starts_with(['y', 'Y', 'n', 'N'])
            }
            _ => report.add(
                UNREADABLE
                    .entry(format!("\"{:.40}\" is not x, y and z", line.trim()))
                    .about("points")
                    .at(place()),
            ),
        }
        if cells.len() > 3 && !points.is_empty() && !has_further_columns {
            has_further_columns = true;
            report.add(
                NOT_CONVERTED
                    .entry("only the first three are read, as x, y and z")
                    .about("further columns")
                    .at(place()),
            );
        }
    }
    if has_further_columns
        && points.iter().all(|point| point.x.fract() == 0.0)
        && points.is_sorted_by(|a, b| a.x < b.x)
    {
        return Err(
            Error::unsupported("the first column seems to number the points")
                .hint("leave only x, y and z"),
        );
    }
    Ok(Samples::of_list(points))
}

/// A comma parts the cells only if nothing else does.
fn cells(line: &str) -> Vec<&str> {
    let split = |marks: &[char]| {
        line.trim()
            .split(marks)
            .map(|cell| cell.trim_matches([',', '"']))
            .filter(|cell| !cell.is_empty())
            .collect::<Vec<_>>()
    };
    let cells = split(&[' ', '\t', ';']);
    if cells.len() >= 3 {
        cells
    } else {
        split(&[' ', ','])
    }
}
