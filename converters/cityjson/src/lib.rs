//! CityJSON 1.0 to 2.0 in, and 2.0 out, as one object or as one feature a line.
//!
//! This crate knows only the syntax. `chainage_features::city` decides which objects a document
//! has, and what an object means.
//!
//! ```
//! use chainage_core::{Format, Input};
//! use chainage_model::Report;
//!
//! let tree = br#"{"type": "CityJSON", "version": "2.0", "vertices": [[1, 2, 3]], "CityObjects": {"Oak":
//!     {"type": "SolitaryVegetationObject", "geometry": [{"type": "MultiPoint", "lod": "0", "boundaries": [0]}]}}}"#;
//! let document = chainage_cityjson::CityJson.read(&Input::new(tree), &Default::default(), &mut Report::new())?;
//! assert_eq!(document.elements[0].class.to_string(), "IfcGeographicElement.VEGETATION");
//! # Ok::<(), chainage_core::Error>(())
//! ```

mod geometry;
mod metadata;
mod read;
mod write;

use chainage_core::{Carries, Format, Input, Output, ReadOptions, Result, WriteOptions};
use chainage_features::city::{self, City};
use chainage_model::{Document, Report};

/// The CityJSON format.
#[derive(Debug, Clone, Copy, Default)]
pub struct CityJson;

impl Format for CityJson {
    fn name(&self) -> &'static str {
        "cityjson"
    }

    fn description(&self) -> &'static str {
        "CityJSON 1.0 to 2.0, as .city.json or line by line as .city.jsonl; writes 2.0"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["cityjson", "cityjsonl"]
    }

    fn output_extension(&self) -> &'static str {
        "city.json"
    }

    fn takes_file_name(&self, name: &str) -> bool {
        name.ends_with(".city.json") || name.ends_with(".city.jsonl")
    }

    fn sniff(&self, input: &Input<'_>) -> bool {
        // The members may come in any order, and the vertices alone may fill the head.
        let head = input.head();
        let has = |words: &[&str]| words.iter().any(|word| head.contains(word));
        let has_sign = has(&[
            "\"CityJSON",
            "\"CityObjects\"",
            "\"vertices\"",
            "\"geometry-templates\"",
            "\"vertices-texture\"",
        ]);
        head.starts_with('{') && has_sign && !has(&["\"Feature\"", "\"FeatureCollection\""])
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        read::city(input, options, report)?.into_document(options, report)
    }

    fn carries(&self, options: &WriteOptions) -> Option<Carries> {
        Some(city::carries(options))
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        let is_by_line = output.extension().ends_with("jsonl");
        write::city(
            &City::of(document, options, report)?,
            is_by_line,
            output,
            report,
        )
    }
}
