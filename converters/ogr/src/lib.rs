//! GeoPackage, Shapefile, FlatGeobuf, DXF and KML.
//!
//! `chainage_features` makes the layers, and this crate fits them to what each format can hold.
//! It writes GeoPackage, KML and the plain entities of DXF itself, and reads those of DXF.
//!
//! For the rest it loads GDAL, when that is first needed, and passes geometry as well-known binary.
//! GDAL works in a folder of its own, so it sees no file but the one that it is given. Without GDAL
//! the formats are still recognised, so that the error can say how to get them.
//!
//! ```
//! use chainage_core::{Format, Input};
//! use chainage_ogr::Ogr;
//!
//! assert!(Ogr::KML.sniff(&Input::new(b"<kml><Document/></kml>")));
//! assert_eq!(Ogr::SHAPEFILE.extensions(), ["shp", "zip"]);
//! ```

mod altitude;
mod dbase;

mod dxf;
mod gdal;
mod layer_files;
mod read;
mod unpack;
mod unseen;
pub mod wkb;
mod write;

use chainage_core::{Carries, Format, Input, Output, ReadOptions, Result, WriteOptions, xml};
use chainage_model::{Aspect, Aspects, Document, Report};

/// One of those formats. No other driver of GDAL's is ever used.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ogr {
    /// The first is also the format's name.
    extensions: &'static [&'static str],
    description: &'static str,
    /// GDAL's names for it, best first.
    drivers: &'static [&'static str],
}

impl Ogr {
    /// GeoPackage.
    pub const GEOPACKAGE: Self = Self {
        extensions: &["gpkg"],
        description: "GeoPackage, with a layer for each kind",
        drivers: &["GPKG"],
    };
    /// Shapefile.
    pub const SHAPEFILE: Self = Self {
        extensions: &["shp", "zip"],
        description: "Shapefiles, one for each kind; loose or zipped",
        drivers: &["ESRI Shapefile"],
    };
    /// FlatGeobuf.
    pub const FLATGEOBUF: Self = Self {
        extensions: &["fgb"],
        description: "FlatGeobuf, with all kinds in one layer",
        drivers: &["FlatGeobuf"],
    };
    /// DXF.
    pub const DXF: Self = Self {
        extensions: &["dxf"],
        description: "DXF drawings, with exact arcs",
        drivers: &["DXF"],
    };
    /// KML.
    pub const KML: Self = Self {
        extensions: &["kml"],
        description: "KML, in WGS 84",
        drivers: &["LIBKML", "KML"],
    };
}

/// Whether the bytes are a zip archive that holds a Shapefile.
fn holds_shapefile(bytes: &[u8]) -> bool {
    let names = |archive: zip::ZipArchive<_>| {
        archive
            .file_names()
            .flatten()
            .any(|name| name.to_ascii_lowercase().ends_with(".shp"))
    };
    bytes.starts_with(b"PK") && zip::ZipArchive::new(std::io::Cursor::new(bytes)).is_ok_and(names)
}

impl Format for Ogr {
    fn name(&self) -> &'static str {
        self.extensions[0]
    }

    fn description(&self) -> &'static str {
        self.description
    }

    fn extensions(&self) -> &'static [&'static str] {
        self.extensions
    }

    fn side_extensions(&self) -> &'static [&'static str] {
        match *self {
            Self::SHAPEFILE => &["shx", "dbf", "prj", "cpg"],
            // While a GIS has a GeoPackage open, the saved edits are in SQLite's log beside it.
            Self::GEOPACKAGE => &["gpkg-wal", "gpkg-shm", "gpkg-journal"],
            _ => &[],
        }
    }

    fn carries(&self, options: &WriteOptions) -> Option<Carries> {
        use Aspect::*;
        if *self == Self::DXF {
            // A drawing has lines, and neither attributes nor the heights that footprints rise to.
            return Some(Carries::new(Aspects::of(&[
                Alignments, Plan, Heights, Curves,
            ])));
        }
        let arcs: &[Aspect] = if *self == Self::GEOPACKAGE {
            &[Curves]
        } else {
            &[]
        };
        Some(chainage_features::carries(
            chainage_features::CARRIED.with(arcs),
            options,
        ))
    }

    fn is_placed_by_world_file(&self) -> bool {
        *self == Self::DXF
    }

    fn companions(&self, path: &std::path::Path) -> Vec<std::path::PathBuf> {
        layer_files::companions(path)
    }

    fn reads_folder(&self, path: &std::path::Path) -> bool {
        *self == Self::SHAPEFILE && !layer_files::in_folder(path).is_empty()
    }

    fn may_have_left(&self, ending: &str) -> bool {
        *self == Self::SHAPEFILE && ending.starts_with('_') && ending.ends_with(".shp")
    }

    fn sniff(&self, input: &Input<'_>) -> bool {
        let bytes = input.bytes();
        match *self {
            Self::GEOPACKAGE => {
                bytes.starts_with(b"SQLite format 3\0") && bytes.get(68..70) == Some(b"GP")
            }
            Self::SHAPEFILE => bytes.starts_with(&[0, 0, 0x27, 0x0a]) || holds_shapefile(bytes),
            Self::FLATGEOBUF => bytes.starts_with(b"fgb"),
            Self::KML => {
                xml::root_name(&input.head()).is_some_and(|root| root.eq_ignore_ascii_case("kml"))
            }
            _ => dxf::sniff(input),
        }
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        if *self == Self::DXF {
            return dxf::read(input, options, report);
        }
        chainage_features::into_document(
            read::dataset(*self, input, options, report)?,
            options,
            report,
        )
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        if *self == Self::DXF {
            return dxf::write(document, output, options, report);
        }
        write::document(*self, document, output, options, report)
    }
}
