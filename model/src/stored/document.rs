//! A document is stored with a version. Its native data stays behind, and its losses say so.

use std::borrow::Cow;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{
    Alignment, Connection, Details, Document, Element, Entry, Georeference, Group, LengthUnit,
    LooseLayout, Member, Native, Source,
};

const VERSION: u32 = 1;

/// No writer is of this family, so each of them reports the losses.
const LEFT_BEHIND: &str = "stored";

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    details: Cow<'a, Details>,
    source: Cow<'a, Source>,
    georeference: Cow<'a, Georeference>,
    length_unit: LengthUnit,
    alignments: Cow<'a, [Alignment]>,
    elements: Cow<'a, [Element]>,
    groups: Cow<'a, [Group]>,
    connections: Cow<'a, [Connection]>,
    loose_layouts: Cow<'a, [LooseLayout]>,
    losses: Vec<Entry>,
}

fn known_version<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
    let version = u32::deserialize(from)?;
    if version != VERSION {
        let cause = format!("the document is of version {version}, and only {VERSION} is known");
        return Err(Error::custom(cause));
    }
    Ok(version)
}

impl Serialize for Document {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let losses = self.native.iter().flat_map(|native| &native.losses);
        let stored = Stored {
            version: VERSION,
            details: Cow::Borrowed(&self.details),
            source: Cow::Borrowed(&self.source),
            georeference: Cow::Borrowed(&self.georeference),
            length_unit: self.length_unit,
            alignments: Cow::Borrowed(&self.alignments),
            elements: Cow::Borrowed(&self.elements),
            groups: Cow::Borrowed(&self.groups),
            connections: Cow::Borrowed(&self.connections),
            loose_layouts: Cow::Borrowed(&self.loose_layouts),
            losses: losses.cloned().collect(),
        };
        stored.serialize(to)
    }
}

impl<'de> Deserialize<'de> for Document {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let stored = Stored::deserialize(from)?;
        let mut document = Self {
            details: stored.details.into_owned(),
            source: stored.source.into_owned(),
            georeference: stored.georeference.into_owned(),
            length_unit: stored.length_unit,
            alignments: stored.alignments.into_owned(),
            elements: stored.elements.into_owned(),
            groups: stored.groups.into_owned(),
            connections: stored.connections.into_owned(),
            loose_layouts: stored.loose_layouts.into_owned(),
            native: Vec::new(),
        };
        if !stored.losses.is_empty() {
            let left_behind = Native::new(LEFT_BEHIND, (), stored.losses);
            document.native.push(left_behind);
        }
        for member in references(&document) {
            if !holds(&document, member) {
                return Err(Error::custom(format!("the document has no {member:?}")));
            }
        }
        if let Some(index) = document.break_cycles().first() {
            return Err(Error::custom(format!(
                "element {index} is its own ancestor"
            )));
        }
        Ok(document)
    }
}

/// Everything that the document refers to by an index.
fn references(document: &Document) -> Vec<Member> {
    let mut members = Vec::new();
    for element in &document.elements {
        members.extend(&element.references);
        if let Some(parent) = element.parent {
            members.push(Member::Element(parent.element));
        }
        if let Some(along) = element.placement.along {
            members.push(Member::Alignment(along.alignment));
        }
        if let Some(span) = &element.placement.span {
            members.extend([span.start, span.end].map(|end| Member::Alignment(end.alignment)));
        }
    }
    for group in &document.groups {
        members.extend(&group.members);
    }
    for connection in &document.connections {
        members.extend([connection.from, connection.to].map(Member::Element));
    }
    members
}

fn holds(document: &Document, member: Member) -> bool {
    match member {
        Member::Element(index) => index < document.elements.len(),
        Member::Alignment(index) => index < document.alignments.len(),
        Member::Group(index) => index < document.groups.len(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::{DVec2, Plan, PlanSegment};

    fn refusal(pointer: &str, value: serde_json::Value) -> String {
        let straight = PlanSegment::line(DVec2::ZERO, DVec2::X);
        let mut document = Document::default();
        let plan = Plan::new(vec![straight]).unwrap();
        document.alignments.push(Alignment::new("Track 1", plan));
        document.elements.push(Element::default());
        let mut stored = json!(document);
        assert_eq!(Document::deserialize(&stored).unwrap(), document);
        *stored.pointer_mut(pointer).unwrap() = value;
        Document::deserialize(stored).unwrap_err().to_string()
    }

    #[test]
    fn what_could_not_be_built_in_code_is_refused() {
        let parent = |index| json!({"element": index, "relation": "Part"});
        assert!(refusal("/version", json!(2)).contains("version 2"));
        assert!(refusal("/length_unit", json!(0)).contains("a unit of 0 m"));
        assert!(refusal("/alignments/0/plan/segments", json!([])).contains("no segment"));
        assert!(refusal("/elements/0/parent", parent(7)).contains("no Element(7)"));
        assert!(refusal("/elements/0/parent", parent(0)).contains("own ancestor"));
    }
}
