//! The loose Shapefiles that hold the layers of one design.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use chainage_core::file_beside;

use crate::dbase;

/// A table's header is at most this many bytes.
const MAX_HEADER: u64 = 1 << 16;

/// The `.shp` files of a folder, in order.
pub(crate) fn in_folder(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let is_shapefile = |path: &PathBuf| {
        let is_hidden = path
            .file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        !is_hidden
            && path.is_file()
            && path
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("shp"))
    };
    let mut found: Vec<PathBuf> = entries
        .map(|entry| entry.path())
        .filter(is_shapefile)
        .collect();
    found.sort();
    found
}

/// The other layers of the design whose alignments are in the Shapefile at `path`.
///
/// Beside `line.shp` they are `line_segment.shp` and so on. Beside the `alignment.shp` of an
/// unpacked zip they are `segment.shp` and so on.
pub(crate) fn companions(path: &Path) -> Vec<PathBuf> {
    if !has_design(path) {
        return Vec::new();
    }
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let (designs, mut layers): (Vec<PathBuf>, Vec<PathBuf>) = in_folder(folder)
        .into_iter()
        .partition(|other| has_design(other));
    let stem = |path: &Path| {
        path.file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    // Of `line` and `line_2`, the longer name owns `line_2_segment`.
    let owner = |layer: &Path| {
        let named = designs
            .iter()
            .map(|design| stem(design))
            .filter(|design| stem(layer).starts_with(&format!("{design}_")));
        named
            .max_by_key(String::len)
            .unwrap_or("alignment".to_owned())
    };
    layers.retain(|layer| owner(layer) == stem(path) && has_field(layer, "kind"));
    layers
        .iter()
        .filter_map(|layer| Some(path.with_file_name(layer.file_name()?)))
        .collect()
}

fn has_design(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("shp"))
        && has_field(path, "design_ver")
}

fn has_field(shapefile: &Path, name: &str) -> bool {
    let mut header = Vec::new();
    let table = file_beside(shapefile, "dbf").and_then(|table| File::open(table).ok());
    table.is_some_and(|table| table.take(MAX_HEADER).read_to_end(&mut header).is_ok())
        && dbase::field_names(&header).any(|field| field.eq_ignore_ascii_case(name.as_bytes()))
}
