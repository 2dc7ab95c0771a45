use std::str::FromStr;

use chainage_model::{Crs, LengthUnit, MILLIMETRE};
use time::OffsetDateTime;

use crate::{Error, ErrorKind, Result};

/// How to read.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The CRS of the input's coordinates. It takes the place of any that the file names.
    pub source_crs: Option<Crs>,
    /// The projected CRS to work in, where the input has only longitude and latitude. The default is its UTM zone.
    pub working_crs: Option<Crs>,
    /// How closely meshes follow curved shapes, in metres. The default is 5 mm.
    pub mesh_tolerance: Option<f64>,
}

impl ReadOptions {
    /// The tolerance for meshes. It is half the default for footprints, which are simplified by the other half.
    pub fn mesh_tolerance(&self) -> f64 {
        self.mesh_tolerance.unwrap_or(5.0 * MILLIMETRE).max(1e-6)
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
    /// The time stamp, in seconds since 1970. The default is `SOURCE_DATE_EPOCH`, or else the present.
    pub timestamp: Option<i64>,
}

impl WriteOptions {
    /// Refuses values that no writer can serve.
    pub fn validate(&self) -> Result<()> {
        match self.tolerance {
            Some(tolerance) if !(1e-6..=1e6).contains(&tolerance) => {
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

    /// The time stamp as an ISO 8601 date and time of day, in UTC.
    pub fn date_and_time(&self) -> (String, String) {
        let fixed = self.timestamp.or_else(|| std::env::var("SOURCE_DATE_EPOCH").ok()?.trim().parse().ok());
        let moment = fixed.and_then(|seconds| OffsetDateTime::from_unix_timestamp(seconds).ok());
        let moment = moment.unwrap_or_else(OffsetDateTime::now_utc);
        (
            moment.date().to_string(),
            format!("{:02}:{:02}:{:02}", moment.hour(), moment.minute(), moment.second()),
        )
    }
}
