//! The facts of two things, side by side.

use chainage_model::{Aspect, Document, Fact, Member, Statement, Value, angle_between};

use super::{Alteration, Size};
use crate::chainage::UNPLACED_PROPERTIES;

/// Numbers that differ by this share are one number, written with fewer digits.
const SAME_NUMBER: f64 = 1e-9;
/// Angles that differ by less than this many radians are one.
const SAME_ANGLE: f64 = 2e-3;
/// Two facts are at one place along an alignment if they are this near, in metres. A format may
/// close a gap between segments, which moves their joint.
const SAME_PLACE: f64 = 0.005;

/// What is needed to compare facts of two documents.
pub(super) struct Sides<'a> {
    pub(super) documents: [&'a Document; 2],
    /// The thing of the second document that a thing of the first is.
    pub(super) partner: &'a (dyn Fn(Member) -> Option<Member> + Sync),
    pub(super) tolerance: f64,
}

impl Sides<'_> {
    /// One alteration for each key, at each place, under which the two say something different.
    pub(super) fn compare(&self, mut ours: Vec<Fact>, mut theirs: Vec<Fact>) -> Vec<Alteration> {
        ours.retain(|fact| fact.statement != Statement::Geometry);
        theirs.retain(|fact| fact.statement != Statement::Geometry);
        if ours.len() == theirs.len()
            && ours
                .iter()
                .zip(&theirs)
                .all(|(a, b)| self.is_same_fact(a, b))
        {
            return Vec::new();
        }

        let mut all: Vec<(&Fact, bool)> = ours.iter().map(|fact| (fact, true)).collect();
        all.extend(theirs.iter().map(|fact| (fact, false)));
        let place = |fact: &Fact| fact.at.map_or(f64::NEG_INFINITY, |at| at.0);
        all.sort_by(|(a, _), (b, _)| a.key.cmp(&b.key).then(place(a).total_cmp(&place(b))));

        let mut alterations = Vec::new();
        for run in all.chunk_by(|(a, _), (b, _)| a.key == b.key && self.is_same_place(a, b)) {
            let side = |wanted: bool| -> Vec<&Fact> {
                run.iter()
                    .filter(|(_, is_ours)| *is_ours == wanted)
                    .map(|(fact, _)| *fact)
                    .collect()
            };
            alterations.extend(self.alteration(&side(true), &side(false)));
        }
        alterations.sort_by_key(|alteration| alteration.aspect);
        alterations
    }

    fn is_same_place(&self, a: &Fact, b: &Fact) -> bool {
        match (a.at, b.at) {
            (Some(a), Some(b)) => (a - b).abs() <= self.tolerance.max(SAME_PLACE),
            (a, b) => a == b,
        }
    }

    fn is_same_fact(&self, ours: &Fact, theirs: &Fact) -> bool {
        ours.key == theirs.key && self.is_same_place(ours, theirs) && self.agree(ours, theirs)
    }

    /// The facts share a key and a place. How often one is stated makes no difference.
    fn alteration(&self, ours: &[&Fact], theirs: &[&Fact]) -> Option<Alteration> {
        let gone: Vec<&Fact> = ours
            .iter()
            .copied()
            .filter(|old| !theirs.iter().any(|new| self.agree(old, new)))
            .collect();
        let new: Vec<&Fact> = theirs
            .iter()
            .copied()
            .filter(|new| !ours.iter().any(|old| self.agree(old, new)))
            .collect();
        let first = gone.first().or(new.first())?;
        if gone.is_empty() && self.is_added_by_formats(first) {
            return None;
        }

        let old_text = self.spell(&gone, self.documents[0]);
        let new_text = self.spell(&new, self.documents[1]);
        let place = first
            .at
            .map_or(String::new(), |at| format!(" at {:.3} m", at.0));
        let text = format!("{}{place}: {old_text} → {new_text}", first.key);
        let mut alteration = Alteration::new(first.aspect, text);
        alteration.is_addition = gone.is_empty();
        alteration.new = Some(new_text);
        if let ([old], [new]) = (&gone[..], &new[..])
            && let (Statement::Length(old), Statement::Length(new)) =
                (&old.statement, &new.statement)
        {
            alteration.size = Some((old - new).abs());
        }
        Some(alteration)
    }

    fn is_added_by_formats(&self, fact: &Fact) -> bool {
        match fact.aspect {
            // Between two files of one format, a new attribute is a change.
            Aspect::Attributes => self.documents[0].source.attribute_sets.is_empty(),
            // A format may give every element a station, which comes back as properties off the
            // ends of an alignment.
            Aspect::Properties => UNPLACED_PROPERTIES.contains(&fact.key.as_str()),
            _ => fact.may_be_made_up,
        }
    }

    fn agree(&self, ours: &Fact, theirs: &Fact) -> bool {
        match (&ours.statement, &theirs.statement) {
            (Statement::Value(old), Statement::Value(new)) if ours.aspect == Aspect::Class => {
                old.to_string().eq_ignore_ascii_case(&new.to_string())
            }
            (Statement::Value(old), Statement::Value(new)) => is_same_value(old, new),
            (Statement::Length(old), Statement::Length(new)) => (old - new).abs() <= self.tolerance,
            (Statement::Angle(old), Statement::Angle(new)) => {
                angle_between(*old, *new).abs() <= SAME_ANGLE
            }
            (Statement::Link(old), Statement::Link(new)) => (self.partner)(*old) == Some(*new),
            _ => false,
        }
    }

    fn spell(&self, facts: &[&Fact], document: &Document) -> String {
        let mut texts: Vec<String> = facts
            .iter()
            .map(|fact| match &fact.statement {
                Statement::Value(value) => value.to_string(),
                Statement::Length(metres) => Size::of(*metres).to_string(),
                Statement::Angle(radians) => format!("{:.2}°", radians.to_degrees()),
                Statement::Link(member) => super::name_of(document, *member).to_owned(),
                _ => String::new(),
            })
            .collect();
        texts.dedup();
        if texts.is_empty() {
            "none".to_owned()
        } else {
            texts.join("; ")
        }
    }
}

/// Formats that have only text give numbers and truth values back as text, and the reverse.
fn is_same_value(old: &Value, new: &Value) -> bool {
    if old == new {
        return true;
    }
    match (old, new) {
        (Value::Text(_), Value::Text(_)) | (Value::Integer(_), Value::Integer(_)) => false,
        (Value::Boolean(truth), other) | (other, Value::Boolean(truth)) => {
            other.as_bool() == Some(*truth)
        }
        _ => match (old.as_number(), new.as_number()) {
            (Some(old), Some(new)) => (old - new).abs() <= SAME_NUMBER * old.abs(),
            _ => old.to_string() == new.to_string(),
        },
    }
}
