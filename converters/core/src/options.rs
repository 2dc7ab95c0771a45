use std::str::FromStr;

use chainage_model::{Code, Crs, LengthUnit, MICROMETRE, MILLIMETRE, Report};
use time::OffsetDateTime;

use crate::{Error, ErrorKind, Result};

const OPTION_IGNORED: Code = Code::warning("option-ignored");

/// Tolerances in metres. Map coordinates cannot hold a finer one.
const TOLERANCES: std::ops::RangeInclusive<f64> = MICROMETRE..=1e6;

/// What becomes of content that only the source's format can say.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NativeMode {
    /// It is reported as a loss, and kept in case the document is written in its own format.
    #[default]
    Keep,
    /// The document will be written in this family of formats. Its writer puts back what it can of
    /// that family's content, and reports the rest. Any other family's is reported and dropped.
    For(&'static str),
    /// It is reported and dropped, which saves memory.
    Drop,
    /// It is dropped without a word, for a caller that only asks questions of the document.
    Unreported,
}

/// How to read.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The CRS of the input's coordinates. It takes the place of any that the file names.
    pub source_crs: Option<Crs>,
    /// The projected CRS to work in, where the input has only longitude and latitude or a map of
    /// the whole world. The default is its UTM zone.
    pub working_crs: Option<Crs>,
    /// The CRS of a table or layer that names none. Merging takes it from the other inputs.
    pub assumed_crs: Option<Crs>,
    /// The unit of a table or layer that names none, and of its stations. Merging takes it from the
    /// other inputs.
    pub assumed_unit: Option<LengthUnit>,
    /// The table that sets classes, layers and properties.
    pub mapping: Option<chainage_mappings::Mapping>,
    /// How closely meshes follow curved shapes, in metres. The default is 5 mm.
    pub mesh_tolerance: Option<f64>,
    /// What becomes of content that the model has no place for.
    pub native: NativeMode,
    /// Where the input's own origin lies in `source_crs`, for a model without georeferencing.
    pub origin: Option<crate::map::MapOrigin>,
    /// The unit of a drawing's coordinates. It takes the place of the one that the drawing states.
    pub source_unit: Option<LengthUnit>,
    /// Whether the report also names the rules of the format's own that the input breaks.
    pub check_rules: bool,
    /// The encoding of a text that is not UTF-8, such as `gbk`. The default is detected.
    pub encoding: Option<String>,
    /// How to read tables.
    pub table: TableOptions,
    /// How closely a TIN that is made from a grid or from points follows each height, in metres.
    pub terrain_tolerance: Option<f64>,
    /// The lines that such a TIN has as edges.
    pub break_lines: BreakLines,
}

/// Lines in map coordinates, in metres.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct BreakLines {
    /// Their CRS, if it is known.
    pub crs: Option<Crs>,
    /// Their vertices.
    pub lines: Vec<Vec<chainage_model::DVec3>>,
}

/// How to read tables.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// The only sheet of a workbook to read.
    pub sheet: Option<String>,
    /// Roles, each with the heading of its column or its position from 1. A role may have a unit,
    /// as in `offset:mm`.
    pub columns: Vec<(String, String)>,
    /// Further words for headings and cells, each after its meaning.
    pub words: Vec<(String, String)>,
}

impl ReadOptions {
    /// The tolerance for meshes. It is half the default for footprints, which are simplified by the
    /// other half.
    pub fn mesh_tolerance(&self) -> f64 {
        self.mesh_tolerance
            .unwrap_or(5.0 * MILLIMETRE)
            .max(MICROMETRE)
    }

    /// The tolerance for a TIN that is made on reading: a centimetre unless one is given.
    pub fn terrain_tolerance(&self) -> f64 {
        self.terrain_tolerance.unwrap_or(10.0 * MILLIMETRE)
    }

    /// The unit of the stations and offsets of a table or a layer that is in the `stated` CRS.
    pub fn table_unit(&self, stated: Option<&Crs>) -> LengthUnit {
        let crs = self
            .source_crs
            .as_ref()
            .or(stated)
            .or(self.assumed_crs.as_ref());
        let measured = crs.and_then(|crs| {
            if crs.geographic {
                self.working_crs.as_ref()
            } else {
                Some(crs)
            }
        });
        self.assumed_unit
            .or(measured.map(|crs| crs.unit))
            .unwrap_or_default()
    }
}

/// The CRS to write in.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum TargetCrs {
    /// The format's own choice: WGS 84 for GeoJSON, and the source's CRS otherwise.
    #[default]
    Default,
    /// The source's map coordinates, unprojected.
    Native,
    /// This CRS.
    Crs(Crs),
}

/// Reads `native`, or a CRS in any form that [`chainage_crs::resolve`] takes.
impl FromStr for TargetCrs {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(if text.eq_ignore_ascii_case("native") {
            Self::Native
        } else {
            Self::Crs(chainage_crs::resolve(text)?)
        })
    }
}

/// What stands for an element in a GIS.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShapeMode {
    /// Its true outline in plan.
    #[default]
    Footprint,
    /// One point.
    Point,
    /// Its triangles, in 3D.
    Mesh,
}

/// Reads `footprint`, `point` or `mesh`.
impl FromStr for ShapeMode {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_str() {
            "footprint" => Ok(Self::Footprint),
            "point" => Ok(Self::Point),
            "mesh" => Ok(Self::Mesh),
            _ => Err(
                Error::new(ErrorKind::Usage, format!("there is no shape \"{text}\""))
                    .hint("use footprint, point or mesh"),
            ),
        }
    }
}

/// How to write.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The CRS to write in.
    pub target_crs: TargetCrs,
    /// The most that a curve and what stands in for it may differ, in metres.
    pub tolerance: Option<f64>,
    /// The unit of lengths, in place of the CRS's or the source's.
    pub units: Option<LengthUnit>,
    /// The time stamp, in seconds since 1970. The default is `SOURCE_DATE_EPOCH`, or else the
    /// present.
    pub timestamp: Option<i64>,
    /// What stands for an element in a GIS format.
    pub shape: ShapeMode,
    /// The only layers of a GIS format to write: kinds, classes, disciplines or layer names. Empty
    /// means all.
    pub layers: Vec<String>,
    /// Whether the caller has chosen footprints, which are otherwise the default and a loss.
    pub is_shape_chosen: bool,
    /// Whether glTF and 3D Tiles are compressed, without loss. Not every viewer reads that.
    pub compress: bool,
    /// What the IRIs of linked data start with.
    pub base_iri: Option<String>,
}

impl WriteOptions {
    /// Refuses values that no writer can serve.
    pub fn validate(&self) -> Result<()> {
        match self.tolerance {
            Some(tolerance) if !TOLERANCES.contains(&tolerance) => {
                let cause = format!("a tolerance of {tolerance:?} m is out of range");
                Err(Error::new(ErrorKind::Usage, cause).hint("give at least 0.000001"))
            }
            _ => Ok(()),
        }
    }

    /// The tolerance for alignments: a millimetre unless one is given.
    pub fn alignment_tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(MILLIMETRE)
    }

    /// The tolerance for footprints: a centimetre unless one is given.
    pub fn footprint_tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(10.0 * MILLIMETRE)
    }

    /// For a format that is no set of GIS layers: says which of the options it passes over.
    pub fn report_gis_options(&self, report: &mut Report) {
        // Scripts match these subjects, so they stay as released.
        let ignored = |subject| {
            OPTION_IGNORED
                .entry("this applies only to GIS layers")
                .about(subject)
        };
        if self.shape != ShapeMode::default() {
            report.add(ignored("--shape"));
        }
        if !self.layers.is_empty() {
            report.add(ignored("--layers"));
        }
    }

    /// The time stamp as an ISO 8601 date and time of day, in UTC.
    pub fn date_and_time(&self) -> (String, String) {
        let moment = self.moment();
        (
            moment.date().to_string(),
            format!(
                "{:02}:{:02}:{:02}",
                moment.hour(),
                moment.minute(),
                moment.second()
            ),
        )
    }

    /// The same moment in seconds since 1970.
    pub fn seconds(&self) -> i64 {
        self.moment().unix_timestamp()
    }

    fn moment(&self) -> OffsetDateTime {
        let fixed = self
            .timestamp
            .or_else(|| std::env::var("SOURCE_DATE_EPOCH").ok()?.trim().parse().ok());
        let moment = fixed.and_then(|seconds| OffsetDateTime::from_unix_timestamp(seconds).ok());
        moment.unwrap_or_else(OffsetDateTime::now_utc)
    }
}
