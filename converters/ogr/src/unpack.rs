//! The copy of an input that GDAL sees. It is in a folder of its own, so GDAL can reach no other
//! file.

use std::fmt::Display;
use std::fs;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use chainage_core::{Error, Format, Input, NOT_CONVERTED, Result, text};
use chainage_model::Report;

use crate::Ogr;

/// An archive may unpack to this many times its size and some more, up to a limit.
const MAX_RATIO: u64 = 200;
const FREE_BYTES: u64 = 10 << 20;
const MAX_UNZIPPED: u64 = 4 << 30;

/// Puts the input's files in the folder, and returns what to open.
pub(crate) fn lay_out(
    format: Ogr,
    input: &Input<'_>,
    folder: &Path,
    report: &mut Report,
) -> Result<PathBuf> {
    let stem = input.stem().unwrap_or("input".to_owned());
    let path = folder.join(format!("{stem}.{}", format.name()));
    if format == Ogr::KML {
        // GDAL knows few encodings. Without its declaration, the text is UTF-8.
        let text = text::decode(input.bytes(), report);
        let declared = text
            .trim_start()
            .strip_prefix("<?xml")
            .and_then(|rest| rest.split_once("?>"));
        fs::write(&path, declared.map_or(&*text, |(_, body)| body))?;
    } else if crate::holds_shapefile(input.bytes()) {
        unzip_shapefiles(input.bytes(), folder, report)?;
        return Ok(folder.to_owned());
    } else {
        fs::write(&path, input.bytes())?;
        for part in format.side_extensions() {
            if let Some(bytes) = input.side_file(part)? {
                fs::write(path.with_extension(part), bytes)?;
            }
        }
    }
    Ok(path)
}

fn damaged(cause: impl Display) -> Error {
    Error::invalid(format!("the archive is damaged: {cause}"))
}

fn unzip_shapefiles(bytes: &[u8], folder: &Path, report: &mut Report) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = MAX_UNZIPPED.min(MAX_RATIO * bytes.len() as u64 + FREE_BYTES);
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        let path = member.name().map_err(damaged)?.to_string();
        let Some(name) = shapefile_part(&path) else {
            if says_something(&path) {
                report.add(
                    NOT_CONVERTED
                        .entry("this file of the archive is not read")
                        .about(path),
                );
            }
            continue;
        };
        let mut file = fs::File::create_new(folder.join(&name))
            .map_err(|_| damaged(format!("it holds {name} twice")))?;
        room -= std::io::copy(&mut member.take(room), &mut file).map_err(damaged)?;
        if room == 0 {
            return Err(Error::invalid(
                "the archive unpacks to over 200 times its size, or over 4 GB",
            )
            .hint("unpack it first"));
        }
    }
    Ok(())
}

/// The file name for a member that is part of a Shapefile, with its extension in lower case.
fn shapefile_part(path: &str) -> Option<String> {
    let (stem, extension) = path.rsplit(['/', '\\']).next()?.rsplit_once('.')?;
    let extension = extension.to_ascii_lowercase();
    let is_part = extension == "shp"
        || Ogr::SHAPEFILE
            .side_extensions()
            .contains(&extension.as_str());
    // macOS adds a hidden twin of each file.
    (is_part && !stem.starts_with('.')).then(|| format!("{stem}.{extension}"))
}

/// Whether an archive's member is more than a folder, a spatial index or macOS's hidden twin of a
/// file.
fn says_something(path: &str) -> bool {
    let name = path
        .rsplit(['/', '\\'])
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase();
    let is_index = [".qix", ".sbn", ".sbx", ".fix"]
        .iter()
        .any(|ending| name.ends_with(ending));
    !name.is_empty() && !name.starts_with('.') && !is_index
}
