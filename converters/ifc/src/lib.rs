//! IFC in every dialect from 2x3 to the 4.4 tunnel drafts in; IFC4X3_ADD2 out.
//!
//! | Layer | Job |
//! |---|---|
//! | `step` | The file syntax. It finds each instance, and parses parameters only when they are asked for |
//! | `schema` | The tables of each dialect, and which dialect a file really follows |
//! | `entity`, `links` | Instances with their classes, so that an attribute has one name in every dialect, and what relations lead to |
//! | `ledger`, `source` | What the model has not taken, and the file itself as native data |
//! | `rules` | buildingSMART's rules beyond the schema, for any file and for our own |
//! | `owl` | What is written, once more as linked data |
//! | `read`, `write` | The meaning: alignments, elements, properties and georeferencing |
//!
//! An alignment's design parameters are the truth. Its curves are read only where it has none, and
//! both are written.
//!
//! ```
//! use chainage_core::{Format, Input, Output};
//! use chainage_ifc::Ifc;
//! use chainage_model::*;
//!
//! let arc = PlanSegment::new(PlanShape::Arc, DVec2::ZERO, 0.0, 200.0, [500.0; 2]);
//! let mut document = Document::default();
//! document.alignments.push(Alignment::new("Track 1", Plan::new(vec![arc])?));
//!
//! let mut file = Vec::new();
//! let mut report = Report::new();
//! Ifc.write(&document, &mut Output::new(&mut file, "ifc"), &Default::default(), &mut report)?;
//! let back = Ifc.read(&Input::new(&file), &Default::default(), &mut report)?;
//! assert_eq!(back.alignments[0].plan.segments()[0].start_radius, 500.0);
//! # Ok::<(), chainage_core::Error>(())
//! ```

mod archive;
mod entity;
mod guid;
mod ledger;
mod links;
mod names;
mod owl;
mod read;
mod rules;
mod schema;
mod source;
mod step;
mod vocabulary;
mod write;

use chainage_core::{Carries, Format, Input, Output, ReadOptions, Result, WriteOptions};
use chainage_model::{Aspect, Aspects, Document, Report};

pub use self::guid::global_id;
pub use self::owl::IfcOwl;
use self::schema::Schema;
pub use self::vocabulary::{Kind, kind_of, known_classes};

const CARRIES: Carries = {
    use Aspect::*;
    let aspects = Aspects::of(&[
        Project,
        Unit,
        Alignments,
        Plan,
        Design,
        Heights,
        FurtherProfiles,
        Cant,
        Pivot,
        Gauge,
        Chainage,
        Referents,
        Speeds,
        PartDetails,
        Elements,
        ShapelessElements,
        Groups,
        Id,
        Name,
        Description,
        Properties,
        Attributes,
        PropertyUnits,
        Measures,
        Class,
        Role,
        Discipline,
        Classifications,
        ClassificationDetails,
        Type,
        TypeDetails,
        Materials,
        MaterialDetails,
        Tree,
        Attachment,
        References,
        Membership,
        OtherMembership,
        Connections,
        Interferences,
        Along,
        Orientation,
        Flatness,
        Layer,
        Extent,
        Shape,
        Solids,
        Curves,
        Colours,
        Sections,
        Terrain,
        Holes,
        SparePoints,
        TerrainLines,
        Styles,
        PresentationLayer,
        Views,
        Spans,
        LineNames,
    ]);
    Carries::new(aspects).with_native(source::FAMILY)
};

/// The IFC format, as `.ifc` or `.ifczip`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Ifc;

impl Format for Ifc {
    fn name(&self) -> &'static str {
        "ifc"
    }

    fn description(&self) -> &'static str {
        "IFC 2x3 to 4.3 and the 4.4 tunnel drafts; writes IFC4X3_ADD2"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["ifc", "ifczip"]
    }

    fn is_placed_by_world_file(&self) -> bool {
        true
    }

    fn sniff(&self, input: &Input<'_>) -> bool {
        step::starts_file(&input.head()) || archive::holds_ifc(input.bytes())
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        read::document(&archive::unpack(input.bytes(), report)?, options, report)
    }

    fn carries(&self, _: &WriteOptions) -> Option<Carries> {
        Some(CARRIES)
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        write_as(Schema::IFC4X3_ADD2, document, output, options, report)
    }
}

/// IFC with the tunnel draft's own classes, which few programs open. [`Ifc`] reads it.
pub struct TunnelDraft;

impl Format for TunnelDraft {
    fn name(&self) -> &'static str {
        "ifc4x4"
    }

    fn is_placed_by_world_file(&self) -> bool {
        true
    }

    fn description(&self) -> &'static str {
        "IFC with the classes of the 4.4 tunnel draft"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &[]
    }

    fn output_extension(&self) -> &'static str {
        "ifc"
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        Ifc.read(input, options, report)
    }

    fn carries(&self, _: &WriteOptions) -> Option<Carries> {
        Some(CARRIES)
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        write_as(Schema::IFC4X4, document, output, options, report)
    }
}

fn write_as(
    schema: Schema,
    document: &Document,
    output: &mut Output<'_>,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    match output.extension() {
        "ifczip" => archive::pack(output, |sink| {
            write::document(document, schema, sink, options, report).map(drop)
        }),
        _ => write::document(document, schema, output, options, report).map(drop),
    }
}
