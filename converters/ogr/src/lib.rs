//! GeoPackage, Shapefile, FlatGeobuf, DXF and KML, through GDAL.
//!
//! `chainage_features` makes the layers. This crate fits them to what each format can hold, and
//! passes their geometry to GDAL as well-known binary. GDAL works in a folder of its own, so it
//! sees no file but the one that it is given.
//!
//! The plain entities of DXF need no GDAL. Without the feature `gdal` the other formats are still
//! recognised, so that the error can say how to get them.
//!
//! ```
//! use chainage_core::{Format, Input};
//! use chainage_ogr::Ogr;
//!
//! assert!(Ogr::KML.sniff(&Input::new(b"<kml><Document/></kml>")));
//! assert_eq!(Ogr::SHAPEFILE.extensions(), ["shp", "zip"]);
//! ```

#[cfg(feature = "gdal")]
mod altitude;
#[cfg(feature = "gdal")]
mod dbase;

#[cfg(feature = "gdal")]
mod driver;
mod dxf;
#[cfg(feature = "gdal")]
mod layer_files;
#[cfg(feature = "gdal")]
mod read;
#[cfg(feature = "gdal")]
mod unpack;
#[cfg(feature = "gdal")]
mod unseen;
#[cfg(feature = "gdal")]
mod wkb;
#[cfg(feature = "gdal")]
mod write;

use chainage_core::{Carries, Format, Input, Output, ReadOptions, Result, WriteOptions, xml};
use chainage_model::{Aspect, Aspects, Document, Report};

/// One of the formats that GDAL reads and writes for us. No other driver of GDAL's is ever used.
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

    #[cfg(not(feature = "gdal"))]
    fn missing(self) -> chainage_core::Error {
        let hint = "install GDAL's development files, and build with `make install` or `cargo install --features gdal`; GeoJSON and GML need nothing";
        chainage_core::Error::unsupported(format!(
            "{} needs GDAL's {} driver, and this build has no GDAL",
            self.name(),
            self.drivers[0]
        ))
        .hint(hint)
    }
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

    #[cfg(feature = "gdal")]
    fn companions(&self, path: &std::path::Path) -> Vec<std::path::PathBuf> {
        layer_files::companions(path)
    }

    #[cfg(feature = "gdal")]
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

    #[cfg(feature = "gdal")]
    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        if *self == Self::DXF {
            return dxf::read(input, options, report);
        }
        chainage_features::to_document(
            &read::dataset(*self, input, options, report)?,
            options,
            report,
        )
    }

    #[cfg(feature = "gdal")]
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

    #[cfg(not(feature = "gdal"))]
    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        if *self == Self::DXF {
            return dxf::read(input, options, report);
        }
        Err(self.missing())
    }

    #[cfg(not(feature = "gdal"))]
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
        Err(self.missing())
    }
}
