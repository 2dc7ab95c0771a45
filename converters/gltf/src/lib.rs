//! Models to look at in 3D: one glTF file, or 3D Tiles on the globe.
//!
//! glTF has numbers of 32 bits, so every mesh is small and has an origin of its own.
//!
//! ```
//! use chainage_core::{Format, Output};
//! use chainage_model::*;
//!
//! let ends = [DVec3::new(0.0, 0.0, 400.0), DVec3::new(300.0, 0.0, 403.0)];
//! let mut document = Document::default();
//! document.alignments.push(Alignment::from_polyline("Track 1", &ends)?);
//!
//! let mut file = Vec::new();
//! chainage_gltf::Glb.write(&document, &mut Output::new(&mut file, "glb"), &Default::default(), &mut Report::new())?;
//! assert!(file.starts_with(b"glTF"));
//! # Ok::<(), chainage_core::Error>(())
//! ```

mod archive;
mod figure;
mod file;
mod globe;
mod instances;
mod metadata;
mod model;
mod things;
mod tiles;

use chainage_core::{Carries, Format, Output, Result, WriteOptions};
use chainage_model::{Aspect, Aspects, Document, Report};

/// What both formats hold of a thing that has a place.
const CARRIED: Aspects = {
    use Aspect::*;
    Aspects::of(&[
        Unit,
        Alignments,
        Plan,
        Heights,
        Elements,
        ShapelessElements,
        Id,
        Name,
        Description,
        Properties,
        Attributes,
        Class,
        Role,
        Classifications,
        Type,
        Materials,
        Tree,
        Discipline,
        PropertyUnits,
        Membership,
        Connections,
        Along,
        Spans,
        Layer,
        Extent,
        Shape,
        Solids,
        Colours,
        Terrain,
    ])
};

/// Binary glTF 2.0, with a node for each element and alignment.
#[derive(Debug, Clone, Copy, Default)]
pub struct Glb;

/// 3D Tiles 1.1: a `tileset.json` with its tiles beside it, or all of them in a `.3tz`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Tiles;

impl Format for Glb {
    fn name(&self) -> &'static str {
        "glb"
    }

    fn description(&self) -> &'static str {
        "A 3D model in glTF 2.0, with properties; written only"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["glb"]
    }

    fn carries(&self, _: &WriteOptions) -> Option<Carries> {
        Some(Carries::new(CARRIED))
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        options.report_gis_options(report);
        model::write(document, output, options, report)
    }
}

impl Format for Tiles {
    fn name(&self) -> &'static str {
        "3dtiles"
    }

    fn description(&self) -> &'static str {
        "3D Tiles 1.1 for a globe, as tileset.json and its tiles or as one .3tz; written only"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["3tz"]
    }

    fn takes_file_name(&self, name: &str) -> bool {
        name == "tileset.json"
    }

    fn fills_folder(&self, extension: &str) -> bool {
        extension != "3tz"
    }

    fn output_extension(&self) -> &'static str {
        "json"
    }

    fn carries(&self, _: &WriteOptions) -> Option<Carries> {
        Some(Carries::new(CARRIED))
    }

    fn may_have_left(&self, ending: &str) -> bool {
        tiles::is_tile(ending)
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        options.report_gis_options(report);
        tiles::write(document, output, options, report)
    }
}
