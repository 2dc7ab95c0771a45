//! Bringing the written file into line with buildingSMART's rules.
//!
//! The rules are about the file as a whole, and hold for what is copied from a source as for what
//! is written from the model. So they are applied to the finished text. No value is lost, and
//! reading undoes each change of name or class.

mod contexts;
mod edits;
mod objects;
mod sets;
mod tree;

use std::io::Write;

use chainage_core::{Error, Result};
use chainage_model::{Code, Report};

use self::edits::Edits;
use crate::entity::Entities;
use crate::guid::Guids;
use crate::schema::Schema;

pub(super) const MENDED: Code = Code::note("ifc-rule-met");

/// The classes that no rule looks at. They are most of a large file, so they are written at once
/// and never held in memory.
pub(super) const BULK: [&str; 6] = [
    "IfcCartesianPointList2D",
    "IfcCartesianPointList3D",
    "IfcIndexedPolygonalFace",
    "IfcIndexedPolygonalFaceWithVoids",
    "IfcTriangulatedFaceSet",
    "IfcTriangulatedIrregularNetwork",
];

const END_OF_HEADER: &str = "\nENDSEC;\nDATA;\n";

/// What mending needs to know beyond the text.
pub(super) struct Draft {
    pub(super) schema: Schema,
    pub(super) guids: Guids,
    /// The highest number of an instance.
    pub(super) last_number: u64,
    /// The least precision that the alignments need, in the file's unit.
    pub(super) precision: Option<f64>,
    /// The seconds since 1970.
    pub(super) timestamp: i64,
}

/// One round of changes. It sees the file as the rounds before it have left it.
type Round = for<'a> fn(&'a Entities<'a>, &mut Edits<'a, '_>, &mut Report);

/// Writes the text after its header, with its faults mended, and reports those that are the
/// source's to mend.
pub(super) fn write(
    text: Vec<u8>,
    mut draft: Draft,
    sink: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let mut text = String::from_utf8(text).map_err(|error| Error::invalid(error.to_string()))?;
    // The sets that an object may have depend on its class, so classes come first.
    let rounds: [Round; 2] = [mend_objects, sets::mend];
    let mut rounds = rounds.into_iter();
    loop {
        let entities = Entities::index(&text, &mut Report::new())?;
        let mut edits = Edits::new(&entities, &mut draft);
        for round in rounds.by_ref() {
            round(&entities, &mut edits, report);
            if !edits.is_empty() {
                break;
            }
        }
        if edits.is_empty() {
            crate::rules::check(&entities, report);
            let (_, data) = text.split_once(END_OF_HEADER).unwrap_or_default();
            return Ok(sink.write_all(data.as_bytes())?);
        }
        text = edits.apply(&text);
    }
}

fn mend_objects<'a>(entities: &'a Entities<'a>, edits: &mut Edits<'a, '_>, report: &mut Report) {
    contexts::mend(entities, edits);
    objects::mend(entities, edits, report);
    if edits.draft.schema != Schema::IFC4X4 {
        tree::mend(entities, edits, report);
    }
}
