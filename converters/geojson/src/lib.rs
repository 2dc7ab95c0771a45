//! GeoJSON: RFC 7946, and the older form with a `crs` member.
//!
//! This crate knows only the syntax. `chainage_features` decides which features a document has,
//! and what a feature means.
//!
//! ```
//! use chainage_core::{Format, Input};
//! use chainage_model::Report;
//!
//! let line = br#"{"type": "LineString", "crs": null, "coordinates": [[0, 0], [30, 40]]}"#;
//! let input = Input::new(line);
//! let document = chainage_geojson::GeoJson.read(&input, &Default::default(), &mut Report::new())?;
//! assert_eq!(document.alignments[0].length(), 50.0);
//! # Ok::<(), chainage_core::Error>(())
//! ```

mod read;
mod syntax;
mod write;

use chainage_core::{Carries, Format, Input, Output, ReadOptions, Result, WriteOptions};
use chainage_model::{Document, Report};

/// The GeoJSON format.
#[derive(Debug, Clone, Copy, Default)]
pub struct GeoJson;

impl Format for GeoJson {
    fn name(&self) -> &'static str {
        "geojson"
    }

    fn description(&self) -> &'static str {
        "GeoJSON, in WGS 84 unless another CRS is asked for"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["geojson", "json"]
    }

    fn sniff(&self, input: &Input<'_>) -> bool {
        let head = input.head();
        let words = [
            "\"Feature",
            "\"features\"",
            "\"coordinates\"",
            "\"geometries\"",
        ];
        head.starts_with(['{', '\u{1e}']) && words.iter().any(|word| head.contains(word))
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        chainage_features::into_document(read::dataset(input, options, report)?, options, report)
    }

    fn carries(&self, options: &WriteOptions) -> Option<Carries> {
        Some(chainage_features::carries(
            chainage_features::CARRIED,
            options,
        ))
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        let mut needs = chainage_features::Needs::default();
        needs.default_crs = Some(chainage_crs::wgs84());
        let dataset = chainage_features::to_lazy_dataset(document, &needs, options, report)?;
        write::dataset(dataset, output)
    }
}
