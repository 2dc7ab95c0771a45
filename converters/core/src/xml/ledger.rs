//! Which parts of an XML tree a reader has taken.
//!
//! Each accessor of an [`Element`] marks what it gives out. What is unmarked at the end is left
//! over, and is reported without anyone having to remember it.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use chainage_model::Report;

use super::Element;
use crate::NOT_CONVERTED;

pub(super) const ENTERED: u64 = 1;
pub(super) const TEXT: u64 = 2;
/// The bits after these are for the attributes, in order.
const OWN_BITS: usize = 2;

/// One bit for the element, one for its text, and one for each attribute.
#[derive(Debug, Default)]
pub(super) struct Marks(AtomicU64);

impl Marks {
    pub(super) fn set(&self, bits: u64) {
        if !self.has(bits) {
            self.0.fetch_or(bits, Relaxed);
        }
    }

    fn has(&self, bits: u64) -> bool {
        self.0.load(Relaxed) & bits == bits
    }

    pub(super) fn clear(&self, bits: u64) {
        self.0.fetch_and(!bits, Relaxed);
    }
}

impl Clone for Marks {
    fn clone(&self) -> Self {
        Self(AtomicU64::new(self.0.load(Relaxed)))
    }
}

/// Marks are no part of what an element says.
impl PartialEq for Marks {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// An attribute past the last bit cannot be marked, so it always counts as left over.
pub(super) fn attribute_bit(index: usize) -> u64 {
    1_u64.checked_shl((index + OWN_BITS) as u32).unwrap_or(0)
}

/// Content that a reader passes over on purpose.
#[derive(Debug, Clone, Copy)]
pub struct Ignored {
    owners: &'static str,
    names: &'static str,
}

impl Ignored {
    /// The `names` in each of the `owners`. Both are lists that spaces separate, `@` marks an
    /// attribute, `/text` after a name leaves all but its text to the ledger, and `*` is any owner.
    /// The reason is for those who read the table.
    pub const fn new(owners: &'static str, names: &'static str, _reason: &'static str) -> Self {
        Self { owners, names }
    }
}

impl Element {
    /// Whether anything of it, or in it, has been taken.
    pub fn is_taken(&self) -> bool {
        self.marks.0.load(Relaxed) != 0 || self.children.iter().any(Self::is_taken)
    }

    /// Marks it with all that is in it, because it is kept whole or has been reported.
    pub fn take_all(&self) {
        for each in self.descendants() {
            each.marks.set(u64::MAX);
        }
    }

    /// Gives back all that was taken of it, because that went unused.
    pub fn give_back(&self) {
        for each in self.descendants() {
            each.marks.clear(u64::MAX);
        }
    }

    /// Gives back these attributes.
    pub fn give_back_attributes(&self, names: &[&str]) {
        for (index, (name, _)) in self.attributes.iter().enumerate() {
            if names.iter().any(|given| given.eq_ignore_ascii_case(name)) {
                self.marks.clear(attribute_bit(index));
            }
        }
    }

    /// The attributes that say something and have not been taken.
    pub fn attributes_left(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes
            .iter()
            .enumerate()
            .filter_map(|(index, (name, value))| {
                let bit = attribute_bit(index);
                let is_taken = bit != 0 && self.marks.has(bit);
                let is_syntax = name == "xmlns" || name.ends_with("chemaLocation");
                (!is_taken && !is_syntax && !value.trim().is_empty())
                    .then_some((name.as_str(), value.as_str()))
            })
    }

    /// Whether it has text that has not been taken.
    pub fn has_text_left(&self) -> bool {
        !self.marks.has(TEXT) && !self.text.trim().is_empty()
    }

    /// Whether it and all in it hold neither text nor an attribute.
    pub fn is_blank(&self) -> bool {
        let is_blank = |each: &Self| {
            each.text.trim().is_empty()
                && each
                    .attributes
                    .iter()
                    .all(|(name, value)| name == "xmlns" || value.trim().is_empty())
        };
        self.descendants().all(is_blank)
    }

    /// Marks what the rules name, in the element and in all that has been taken below it.
    pub fn ignore(&self, rules: &[Ignored]) {
        let mut by_owner = Vec::new();
        for rule in rules {
            by_owner.extend(rule.owners.split([' ']).map(|owner| (owner, rule.names)));
        }
        self.ignore_by_owner(&by_owner);
    }

    fn ignore_by_owner(&self, rules: &[(&str, &str)]) {
        if !self.is_taken() {
            return;
        }
        for &(owner, names) in rules {
            if owner == "*" || self.is(owner) {
                self.take_named(names);
            }
        }
        for child in &self.children {
            child.ignore_by_owner(rules);
        }
    }

    fn take_named(&self, names: &str) {
        for name in names.split([' ']) {
            if let Some(attribute) = name.strip_prefix('@') {
                self.attribute(attribute);
                continue;
            }
            if let Some(name) = name.strip_suffix("/text") {
                for child in self.all(name) {
                    child.content();
                }
                continue;
            }
            for child in self.all(name) {
                child.take_all();
            }
        }
    }

    /// Reports each attribute, text and child that has not been taken, by its name and its owner's.
    pub fn report_left(&self, report: &mut Report) {
        for (name, _) in self.attributes_left() {
            self.report_attribute(name, report);
        }
        if self.has_text_left() {
            self.report_as(format!("{} text", self.name), report);
        }
        for child in &self.children {
            if child.is_taken() {
                child.report_left(report);
            } else {
                child.report_whole(report);
            }
        }
    }

    /// Reports it as left out, with all that is in it.
    pub fn report_whole(&self, report: &mut Report) {
        // An element without content may be a flag, but an empty list says nothing.
        if !self.is_blank() || !self.name.ends_with('s') {
            self.report_as(self.name.clone(), report);
        }
    }

    /// Reports one of its attributes as left out.
    pub fn report_attribute(&self, name: &str, report: &mut Report) {
        self.report_as(format!("{}.{name}", self.name), report);
    }

    fn report_as(&self, subject: String, report: &mut Report) {
        report.add(
            NOT_CONVERTED
                .entry("this content is not converted")
                .about(subject)
                .at(self.place()),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::xml::Reader;

    #[test]
    fn what_nobody_asks_for_is_reported_by_name_and_count() {
        let text =
            "<Line length='5' dir='1' note='a'><End x='1'>1 2</End><Tag/><Tag>b</Tag></Line>";
        let mut reader = Reader::new(text);
        let line = reader.next_child().unwrap().unwrap();
        let line = reader.load(line).unwrap();
        line.number("length").unwrap();
        line.child("End").unwrap().numbers().unwrap();
        line.ignore(&[Ignored::new("Line", "@dir", "it follows from the points")]);

        let mut report = Report::new();
        line.report_left(&mut report);
        let left: Vec<_> = report
            .entries()
            .iter()
            .map(|entry| (entry.subject.as_deref().unwrap(), entry.count))
            .collect();
        assert_eq!(left, [("Line.note", 1), ("End.x", 1), ("Tag", 2)]);
    }
}
