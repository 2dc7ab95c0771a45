//! Exact conversion of railway and tunnel data between IFC, LandXML and GIS formats.
//!
//! [`convert`] is the whole job in one call. [`read`] gives the neutral [`model`], and [`write()`]
//! takes it. A [`Registry`] does the same on streams, and with formats of your own. Nothing is
//! printed: whatever was assumed, repaired, approximated or left out is in the [`Report`].
//!
//! | Step | Where |
//! |---|---|
//! | Find the format, by content or by extension | [`Registry`] |
//! | Read one input, or several as one | [`Registry::read`], [`Registry::read_merged`] |
//! | Fit lines, place assets by chainage, and apply the mapping | Part of reading, as [`Options`] say |
//! | Write, read back and compare, and only then let the output appear | [`Registry::write`] |
//! | All of that for many files | [`Batch`] |
//!
//! Every command of the program is a call, and each call has an example:
//!
//! | Command | Call |
//! |---|---|
//! | `convert` | [`convert`], [`Registry::merge`] for several inputs, and [`Batch`] |
//! | `info` | [`Summary::of`] |
//! | `sample` | [`write_samples`], or [`model::Alignment::sample`] for one place |
//! | `locate` | [`write_locations`], or [`analysis::Locator`] for one point |
//! | `check` | [`check`], and [`Clearance::of`] for `--clearance` |
//! | `diff` | [`compare`], and [`changes`] for the layer of changes |
//! | `fit` | [`fit`] |
//! | `build`, `templates` | [`build`], [`load_template`] |
//! | `formats`, `mappings`, `headings` | [`Registry::formats`], [`mappings::BuiltIn`], [`HEADINGS`] |
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let output = folder.path().join("railway.ifc");
//! let report = chainage::convert("samples/railway.xml", &output, &chainage::Options::default())?;
//! assert!(!report.has_loss());
//!
//! let (document, _) = chainage::read(&output, &chainage::Options::default())?;
//! let sample = document.alignments[0].sample(chainage::model::Distance(100.0)).expect("on the plan");
//! println!("km {}: {}", sample.station, sample.point);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod archive;
mod batch;
mod building;
mod changes;
mod clearance;
mod compare;
mod content;
mod drawn;
mod fitting;
mod guard;
mod layouts;
mod locating;
mod mapping;
mod marking;
mod merge;
mod options;
mod pipeline;
mod progress;
mod registry;
mod sampling;
mod settle;
mod staging;
mod summary;
mod table_files;
mod verify;
mod world_file;
mod writing;

use std::path::Path;

pub use self::building::{Build, build, load_template};
pub use self::changes::changes;
pub use self::clearance::{Clearance, load_gauge};
pub use self::compare::{Comparison, check, compare, onto_map};
pub use self::drawn::load_break_lines;
pub use self::fitting::fit;
pub use self::locating::write_locations;
pub use self::mapping::load_mapping;
pub use chainage_analysis as analysis;
pub use chainage_core::BreakLines;
pub use chainage_core::map::MapOrigin;
pub use chainage_core::{
    Carries, Error, ErrorKind, Format, Input, NativeMode, Output, ReadOptions, Result, ShapeMode,
    SideFile, TableOptions, TargetCrs, WriteOptions,
};
pub use chainage_crs as crs;
pub use chainage_mappings as mappings;
pub use chainage_model as model;
pub use chainage_model::{Document, Report};
pub use chainage_templates as templates;

pub use self::batch::{Batch, Outcome, Status};
pub use self::options::Options;
pub use self::pipeline::Origin;
pub use self::progress::{Progress, Step};
pub use self::registry::Registry;
pub use self::sampling::{Places, select, write_samples};
pub use self::staging::{discard_and_exit, write_file};
pub use self::summary::{AlignmentSummary, NetworkSummary, Summary, SurfaceSummary};
pub use self::table_files::{load_headings, save_table};
pub use self::writing::Destination;
pub use chainage_tables::HEADINGS;

/// Converts one file. The output appears whole or not at all.
pub fn convert(
    input: impl AsRef<Path>,
    output: impl AsRef<Path>,
    options: &Options,
) -> Result<Report> {
    let mut report = Report::new();
    Registry::default().convert(
        Origin::Path(input.as_ref()),
        Destination::Path(output.as_ref()),
        options,
        &mut report,
    )?;
    Ok(report)
}

/// Reads a file, whose format comes from its content.
///
/// ```
/// let (document, _) = chainage::read("samples/railway.xml", &chainage::Options::default())?;
/// assert_eq!(document.alignments[0].length(), 4600.0);
/// # Ok::<(), chainage::Error>(())
/// ```
pub fn read(input: impl AsRef<Path>, options: &Options) -> Result<(Document, Report)> {
    let mut report = Report::new();
    let document = Registry::default().read(Origin::Path(input.as_ref()), options, &mut report)?;
    Ok((document, report))
}

/// Writes a file, whose format comes from its extension.
pub fn write(document: &Document, output: impl AsRef<Path>, options: &Options) -> Result<Report> {
    let mut report = Report::new();
    Registry::default().write(
        document,
        Destination::Path(output.as_ref()),
        options,
        &mut report,
    )?;
    Ok(report)
}
