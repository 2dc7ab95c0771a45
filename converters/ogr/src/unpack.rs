//! The copy of an input that GDAL sees. It is in a folder of its own, so GDAL can reach no other
//! file.

use std::fmt::Display;
use std::fs;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use chainage_core::archive::Allowance;
use chainage_core::{Error, Format, Input, NOT_CONVERTED, Result, text};
use chainage_model::Report;

use crate::{Ogr, dbase, layer_files};

/// Puts the input's files in the folder, and returns what to open.
pub(crate) fn lay_out(
    format: Ogr,
    input: &Input<'_>,
    folder: &Path,
    report: &mut Report,
) -> Result<PathBuf> {
    let stem = input.stem().unwrap_or("input".to_owned());
    let path = folder.join(format!("{stem}.{}", format.name()));
    if format == Ogr::SHAPEFILE {
        lay_out_shapefiles(input, &path, folder, report)?;
        return Ok(if layer_files::in_folder(folder) == [path.clone()] {
            path
        } else {
            folder.to_owned()
        });
    }
    if format == Ogr::KML {
        // GDAL knows few encodings. Without its declaration, the text is UTF-8.
        let text = text::decode(input.bytes(), report);
        let declared = text
            .trim_start()
            .strip_prefix("<?xml")
            .and_then(|rest| rest.split_once("?>"));
        fs::write(&path, declared.map_or(&*text, |(_, body)| body))?;
    } else {
        copy(format, input, &path)?;
    }
    Ok(path)
}

fn copy(format: Ogr, input: &Input<'_>, path: &Path) -> Result<()> {
    fs::write(path, input.bytes())?;
    for part in format.side_extensions() {
        if let Some(bytes) = input.side_file(part)? {
            fs::write(path.with_extension(part), bytes)?;
        }
    }
    Ok(())
}

/// Lays out a zip's Shapefiles, a folder's, or one at `path` with the other layers of its design.
fn lay_out_shapefiles(
    input: &Input<'_>,
    path: &Path,
    folder: &Path,
    report: &mut Report,
) -> Result<()> {
    let mut others = Vec::new();
    if let Some(source) = input.path().filter(|source| source.is_dir()) {
        others = layer_files::in_folder(source);
    } else if crate::holds_shapefile(input.bytes()) {
        unzip_shapefiles(input.bytes(), folder, report)?;
    } else {
        copy(Ogr::SHAPEFILE, input, path)?;
        others.extend(
            input
                .path()
                .map(layer_files::companions)
                .unwrap_or_default(),
        );
    }
    for other in others {
        let copied = folder
            .join(other.file_name().unwrap_or_default())
            .with_extension("shp");
        copy(
            Ogr::SHAPEFILE,
            &Input::new(&fs::read(&other)?).at(&other),
            &copied,
        )?;
    }

    for shapefile in layer_files::in_folder(folder) {
        let table = fs::read(shapefile.with_extension("dbf")).unwrap_or_default();
        let stated = fs::read_to_string(shapefile.with_extension("cpg")).ok();
        let name = shapefile.file_stem().unwrap_or_default().to_string_lossy();
        if let Some(page) = dbase::code_page(&table, stated.as_deref(), &name, report) {
            fs::write(shapefile.with_extension("cpg"), page)?;
        }
    }
    Ok(())
}

fn damaged(cause: impl Display) -> Error {
    Error::invalid(format!("the archive is damaged: {cause}"))
}

fn unzip_shapefiles(bytes: &[u8], folder: &Path, report: &mut Report) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut allowance = Allowance::of(bytes);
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
        allowance.unpack(member, &mut file)?;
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
