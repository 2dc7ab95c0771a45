use std::path::{Path, PathBuf};

use chainage_core::{TableOptions, file_beside};
use chainage_model::Setting;
use chainage_ogr::Ogr;

use crate::world_file::WorldFiles;
use crate::{Error, ErrorKind, Format, Input, Result};

/// The formats that can be read and written. The default holds all that are built in.
///
/// ```
/// use chainage::{Destination, Options, Origin, Registry, Report};
///
/// let mut table = "name,x,y\nM 7,2642400,1243990\n".as_bytes();
/// let mut written = Vec::new();
/// let mut options = Options::default();
/// options.to = Some("landxml".to_owned());
///
/// let origin = Origin::Stream(&mut table);
/// let destination = Destination::Stream(&mut written);
/// Registry::default().convert(origin, destination, &options, &mut Report::new())?;
/// assert!(String::from_utf8_lossy(&written).contains("1243990 2642400"));
/// # Ok::<(), chainage::Error>(())
/// ```
pub struct Registry {
    formats: Vec<Box<dyn Format>>,
}

impl Default for Registry {
    fn default() -> Self {
        Self {
            formats: vec![
                Box::new(chainage_ifc::Ifc),
                Box::new(chainage_ifc::TunnelDraft),
                Box::new(chainage_landxml::LandXml),
                Box::new(chainage_cityjson::CityJson),
                Box::new(chainage_geojson::GeoJson),
                Box::new(chainage_gml::CityGml),
                Box::new(chainage_gml::InfraGml),
                Box::new(chainage_gml::Inspire),
                Box::new(chainage_gml::Gml),
                Box::new(Ogr::GEOPACKAGE),
                Box::new(Ogr::SHAPEFILE),
                Box::new(Ogr::FLATGEOBUF),
                Box::new(Ogr::DXF),
                Box::new(Ogr::KML),
                Box::new(chainage_dem::Dem),
                Box::new(chainage_csv::Workbook),
                Box::new(chainage_csv::Csv),
                Box::new(chainage_gltf::Glb),
                Box::new(chainage_gltf::Tiles),
                Box::new(chainage_ifc::IfcOwl),
                Box::new(chainage_html::Html),
                Box::new(chainage_html::Svg),
            ],
        }
    }
}

impl Registry {
    /// Adds a format. It comes before those that are there, so it may take over a name or an
    /// extension.
    pub fn register(&mut self, format: impl Format + 'static) {
        self.formats.insert(0, Box::new(format));
    }

    /// Every format.
    pub fn formats(&self) -> impl Iterator<Item = &dyn Format> {
        self.formats.iter().map(AsRef::as_ref)
    }

    /// The format of this name or extension.
    pub fn named(&self, name: &str) -> Result<&dyn Format> {
        let name = name.to_ascii_lowercase();
        let found = self
            .formats()
            .find(|format| format.name() == name)
            .or_else(|| self.by_extension(&name));
        found.ok_or_else(|| {
            Error::new(ErrorKind::Usage, format!("there is no format \"{name}\""))
                .hint(format!("use one of {}", self.names()))
        })
    }

    /// The format that a file of this name is written in.
    pub fn for_output(&self, path: &Path) -> Result<&dyn Format> {
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_ascii_lowercase();
        if let Some(format) = self.formats().find(|format| format.takes_file_name(&name)) {
            return Ok(format);
        }
        self.by_extension(&extension(path)).ok_or_else(|| {
            let error = Error::new(ErrorKind::Usage, "the extension names no format")
                .in_file(path.display());
            error
                .hint(format!("name one of {}", self.names()))
                .mended_by(&[Setting::OutputFormat])
        })
    }

    /// The format of this content.
    pub fn sniff(&self, input: &Input<'_>) -> Result<&dyn Format> {
        self.formats()
            .find(|format| format.sniff(input))
            .ok_or_else(|| self.unknown(input))
    }

    /// The same, where the caller's words for columns may make a table of any text.
    pub(crate) fn recognise(&self, input: &Input<'_>, table: &TableOptions) -> Result<&dyn Format> {
        let has_own_words = !table.columns.is_empty() || !table.words.is_empty();
        match self.sniff(input) {
            Err(_) if has_own_words && is_delimited(&input.head()) => self.named("csv"),
            found => found,
        }
    }

    /// Why no format takes this content.
    fn unknown(&self, input: &Input<'_>) -> Error {
        let head = input.head();
        let formats = format!("the formats are {}", self.names());
        let is_zip = input.bytes().starts_with(b"PK\x03\x04");
        let (cause, hint) = match chainage_core::xml::root_name(&head) {
            _ if head.is_empty() => return Error::invalid("the file is empty"),
            _ if is_zip || input.bytes().starts_with(b"\x1f\x8b") => (
                "this archive is cut short, or lies within another".to_owned(),
                "copy it again, or unpack it first",
            ),
            None if input.has_text_before_json() => (
                "this is JSON with other text before it".to_owned(),
                "remove the lines before the first brace, and any after the last",
            ),
            None if is_delimited(&head) => {
                let error = Error::new(
                    ErrorKind::UnknownFormat,
                    "the content is in no known format; if it is a table, no header says where things lie",
                );
                return error
                    .hint("name its columns by their headings or positions, such as x=3")
                    .mended_by(&[Setting::Columns]);
            }
            Some(root) => (
                format!("XML with the root element \"{root:.40}\" is in no known format"),
                &*formats,
            ),
            None => ("the content is in no known format".to_owned(), &*formats),
        };
        Error::new(ErrorKind::UnknownFormat, cause).hint(hint)
    }

    /// The file beside `path` of which it holds a part, as a `.dbf` does of its `.shp`.
    pub(crate) fn main_file(&self, path: &Path) -> Option<PathBuf> {
        let format = self
            .formats()
            .find(|format| format.side_extensions().contains(&&*extension(path)))?;
        file_beside(path, format.output_extension())
    }

    /// The files that hold parts of `path`, or say where it lies.
    pub(crate) fn side_files(&self, path: &Path) -> Vec<PathBuf> {
        let Some(format) = self.by_extension(&extension(path)) else {
            return Vec::new();
        };
        let mut found = format.companions(path);
        for main in found.clone().iter().map(PathBuf::as_path).chain([path]) {
            found.extend(
                format
                    .side_extensions()
                    .iter()
                    .filter_map(|extension| file_beside(main, extension)),
            );
        }
        if format.is_placed_by_world_file() {
            found.extend(WorldFiles::beside(path).paths().cloned());
        }
        found
    }

    /// The other inputs that are read with the one at `path`.
    pub(crate) fn companions(&self, path: &Path) -> Vec<PathBuf> {
        self.by_extension(&extension(path))
            .map_or(Vec::new(), |format| format.companions(path))
    }

    /// The format that reads the folder at `path` as one input, as it does a folder of Shapefiles.
    pub fn folder_format(&self, path: &Path) -> Option<&dyn Format> {
        self.formats().find(|format| format.reads_folder(path))
    }

    fn by_extension(&self, extension: &str) -> Option<&dyn Format> {
        self.formats()
            .find(|format| format.extensions().contains(&extension))
    }

    fn names(&self) -> String {
        self.formats()
            .map(Format::name)
            .collect::<Vec<_>>()
            .join(", ")
    }
}

/// The extension in lower case, or an empty text.
pub(crate) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

/// Whether the text starts with lines that have a delimiter in them.
fn is_delimited(head: &str) -> bool {
    const TITLES: usize = 30;
    let has_delimiter = |line: &str| line.contains([',', ';', '\t', '|']);
    !head.starts_with(['<', '{', '['])
        && !head.contains('\0')
        && head.lines().take(TITLES).any(has_delimiter)
}
