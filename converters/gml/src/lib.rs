//! Four kinds of GML: simple features, OGC InfraGML, the INSPIRE rail network, and CityGML.
//!
//! | Format | What it holds |
//! |---|---|
//! | [`Gml`] | The layers of `chainage_features`, with an application schema beside them |
//! | [`InfraGml`] | Alignments in InfraGML's own segments, with their design attributes as a property |
//! | [`Inspire`] | Plain lines, cut into links where they meet |
//! | [`CityGml`] | The same layers as city objects, with their faces in 3D |
//!
//! All share one reader and one writer of geometry. A CRS that is named by a URN has its
//! official axis order, and one with a short name has its eastings first.
//!
//! ```
//! use chainage_core::{Format, Input};
//! use chainage_model::Report;
//!
//! let track = br#"<Track><axis><LineString><posList>0 0 30 40</posList></LineString></axis></Track>"#;
//! let input = Input::new(track);
//! let document = chainage_gml::Gml.read(&input, &Default::default(), &mut Report::new())?;
//! assert_eq!(document.alignments[0].length(), 50.0);
//! # Ok::<(), chainage_core::Error>(())
//! ```

mod citygml;
mod infragml;
mod inspire;
mod names;
mod read;
mod write;

use chainage_core::{Carries, Format, Input, Output, ReadOptions, Result, WriteOptions, xml};
use chainage_model::{Aspect, Aspects, Document, Report};

pub use self::citygml::CityGml;

/// Simple features: GML 2, 3.1 and 3.2 in, and 3.2 with an application schema out.
pub struct Gml;

/// OGC InfraGML 1.0: alignments, railways and land surfaces.
pub struct InfraGml;

/// The INSPIRE rail network: links and nodes.
pub struct Inspire;

/// Whether the input is XML that names this namespace.
fn mentions(input: &Input<'_>, namespace: &str) -> bool {
    let head = input.head();
    head.contains(namespace) && xml::root_name(&head).is_some()
}

/// Whether a file with this ending describes simple features.
fn is_schema(ending: &str) -> bool {
    [".xsd", ".gfs"].contains(&ending)
}

impl Format for Gml {
    fn name(&self) -> &'static str {
        "gml"
    }

    fn description(&self) -> &'static str {
        "GML 2 to 3.2 simple features; writes 3.2 with an application schema"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["gml"]
    }

    fn sniff(&self, input: &Input<'_>) -> bool {
        mentions(input, "opengis.net/gml")
            && xml::root_name(&input.head())
                .is_some_and(|root| !["schema", "kml"].contains(&root.as_str()))
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        let dataset = read::dataset(&read::tree(input, report)?, options, report)?;
        chainage_features::into_document(dataset, options, report)
    }

    fn carries(&self, options: &WriteOptions) -> Option<Carries> {
        Some(chainage_features::carries(
            chainage_features::CARRIED.with(&[Aspect::Curves]),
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
        needs.arcs = true;
        write::dataset(
            &chainage_features::to_dataset(document, &needs, options, report)?,
            output,
            report,
        )
    }
}

impl Format for InfraGml {
    fn name(&self) -> &'static str {
        "infragml"
    }

    fn description(&self) -> &'static str {
        "OGC InfraGML 1.0: alignments, railways and land surfaces"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &[]
    }

    fn output_extension(&self) -> &'static str {
        "gml"
    }

    fn sniff(&self, input: &Input<'_>) -> bool {
        xml::root_name(&input.head()).is_some_and(|root| {
            root.eq_ignore_ascii_case("LandInfraDataset") || mentions(input, "opengis.net/infragml")
        })
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        infragml::read::document(&read::tree(input, report)?, options, report)
    }

    fn carries(&self, options: &WriteOptions) -> Option<Carries> {
        Some(chainage_features::carries(
            chainage_features::CARRIED,
            options,
        ))
    }

    fn may_have_left(&self, ending: &str) -> bool {
        is_schema(ending)
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        infragml::write::document(document, output, options, report)
    }
}

impl Format for Inspire {
    fn name(&self) -> &'static str {
        "inspire"
    }

    fn description(&self) -> &'static str {
        "INSPIRE rail network: railway links and nodes"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &[]
    }

    fn output_extension(&self) -> &'static str {
        "gml"
    }

    fn sniff(&self, input: &Input<'_>) -> bool {
        Gml.sniff(input)
            && (mentions(input, "inspire.ec.europa.eu/schemas/tn-ra")
                || mentions(input, "gmlas:RailwayTransportNetwork"))
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        let mut dataset = read::dataset(&read::tree(input, report)?, options, report)?;
        for layer in &mut dataset.layers {
            for feature in &mut layer.features {
                inspire::take_name(feature);
            }
        }
        chainage_features::into_document(dataset, options, report)
    }

    fn carries(&self, _: &WriteOptions) -> Option<Carries> {
        use Aspect::*;

        Some(Carries::new(Aspects::of(&[
            Unit, Alignments, Plan, Heights,
        ])))
    }

    fn may_have_left(&self, ending: &str) -> bool {
        is_schema(ending)
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        inspire::write(document, output, options, report)
    }
}
