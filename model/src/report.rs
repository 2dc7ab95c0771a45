//! What a conversion assumed, repaired, approximated or left out.

use std::collections::HashMap;
use std::fmt;

use serde::Serialize;

use crate::details::StaticName;
use crate::{Aspect, Setting};

/// After this many subjects with one code, further ones are counted in one entry.
const MAX_SUBJECTS: usize = 25;

/// Content that is left out is named by its kind, and a schema has up to this many kinds.
const MAX_KINDS: usize = 2000;

/// How much an entry matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// A fact about the conversion, such as the transformation used.
    Note,
    /// A fault in the source, or something assumed or repaired.
    Warning,
    /// Something in the source is missing from the result, or only approximated. A strict
    /// conversion fails on it.
    Loss,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Loss => "loss",
        })
    }
}

/// A kind of entry: a name that scripts can rely on, and its severity.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Code {
    name: &'static str,
    severity: Severity,
    explains: &'static [Aspect],
}

impl Code {
    const fn new(name: &'static str, severity: Severity) -> Self {
        Self {
            name,
            severity,
            explains: &[],
        }
    }

    /// A code of [`Severity::Note`].
    pub const fn note(name: &'static str) -> Self {
        Self::new(name, Severity::Note)
    }

    /// A code of [`Severity::Warning`].
    pub const fn warning(name: &'static str) -> Self {
        Self::new(name, Severity::Warning)
    }

    /// A code of [`Severity::Loss`].
    pub const fn loss(name: &'static str) -> Self {
        Self::new(name, Severity::Loss)
    }

    /// The same code, for a writer's entries that say why their subject reads back differently in
    /// these aspects.
    #[must_use]
    pub const fn explaining(self, explains: &'static [Aspect]) -> Self {
        Self { explains, ..self }
    }

    /// An entry with this code.
    pub fn entry(self, message: impl Into<String>) -> Entry {
        Entry {
            code: self.name,
            severity: self.severity,
            subject: None,
            place: None,
            message: message.into(),
            size: None,
            count: 1,
            settings: &[],
            claims: self
                .explains
                .iter()
                .map(|aspect| Claim::new(*aspect))
                .collect(),
        }
    }
}

/// A writer's word that its output differs from the document in one aspect.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Claim {
    /// What differs.
    pub aspect: Aspect,
    /// The name or class of the things that it holds for. Without one it holds for all.
    pub subject: Option<String>,
    /// The most that geometry differs by, in metres.
    pub size: Option<f64>,
    /// The value that is read back.
    pub becomes: Option<String>,
    /// Whether it is yet to get the subject and the size of its entry.
    is_open: bool,
}

impl Claim {
    fn new(aspect: Aspect) -> Self {
        Self {
            aspect,
            subject: None,
            size: None,
            becomes: None,
            is_open: true,
        }
    }
}

/// One finding. Repeats with the same code and subject are counted, and the largest one is
/// described.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize))]
#[non_exhaustive]
pub struct Entry {
    /// The stable name of this kind of entry.
    #[cfg_attr(
        feature = "serde",
        serde(deserialize_with = "crate::stored::names::one")
    )]
    pub code: StaticName,
    /// How much it matters.
    pub severity: Severity,
    /// What it is about: an alignment's name, or a kind of content.
    pub subject: Option<String>,
    /// Where in the source: a line, an entity or a station.
    pub place: Option<String>,
    /// What happened, for people.
    pub message: String,
    /// For geometry, the size in metres.
    pub size: Option<f64>,
    /// How many times it happened.
    pub count: usize,
    /// The settings that would mend it, for a front end to name.
    #[serde(skip)]
    pub settings: &'static [Setting],
    /// The differences that it accounts for when the output is read back.
    #[serde(skip)]
    pub claims: Vec<Claim>,
}

impl Entry {
    /// Sets the subject.
    #[must_use]
    pub fn about(self, subject: impl Into<String>) -> Self {
        Self {
            subject: Some(subject.into()),
            ..self
        }
    }

    /// Sets the place in the source.
    #[must_use]
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self {
            place: Some(place.to_string()),
            ..self
        }
    }

    /// Sets the size in metres.
    #[must_use]
    pub fn size(self, metres: f64) -> Self {
        Self {
            size: Some(metres.abs()),
            ..self
        }
    }

    /// Names the settings that would mend it.
    #[must_use]
    pub fn mended_by(self, settings: &'static [Setting]) -> Self {
        Self { settings, ..self }
    }

    /// Sets the number of occurrences.
    #[must_use]
    pub fn times(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// Says that it accounts for any difference in these aspects, whatever its own subject is.
    #[must_use]
    pub fn explaining_all(mut self, aspects: &[Aspect]) -> Self {
        for aspect in aspects {
            self.claims.push(Claim {
                is_open: false,
                ..Claim::new(*aspect)
            });
        }
        self
    }

    /// Says that it accounts for any difference in these aspects of the things with this name or
    /// class.
    #[must_use]
    pub fn explaining(mut self, subject: &str, aspects: &[Aspect]) -> Self {
        for aspect in aspects {
            self.claims.push(Claim {
                is_open: false,
                subject: Some(subject.to_owned()),
                ..Claim::new(*aspect)
            });
        }
        self
    }

    /// Says which value its subject has when it is read back.
    #[must_use]
    pub fn becoming(mut self, value: impl Into<String>) -> Self {
        if let Some(claim) = self.claims.first_mut() {
            claim.becomes = Some(value.into());
        }
        self
    }

    /// Ties the claims to this subject and size, before it is counted with others.
    fn settle_claims(&mut self) {
        for claim in &mut self.claims {
            if claim.is_open {
                claim.size = claim.size.or(self.size);
                claim.subject.clone_from(&self.subject);
                claim.is_open = self.subject.is_none();
            }
        }
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} [{}] ", self.severity, self.code)?;
        for part in self.subject.iter().chain(&self.place) {
            write!(f, "{part}: ")?;
        }
        f.write_str(&self.message)?;
        let size = self.size.map(|size| {
            if size < 1.0 {
                format!("{:.1} mm", size * 1e3)
            } else {
                format!("{size:.3} m")
            }
        });
        match (size, self.count) {
            (None, 1) => Ok(()),
            (None, count) => write!(f, " ({count} times)"),
            (Some(size), 1) => write!(f, " ({size})"),
            (Some(size), count) => write!(f, " ({size}, the largest of {count})"),
        }
    }
}

/// The entries of one conversion, in order of first occurrence.
///
/// ```
/// use chainage_model::{Code, Report};
///
/// const GAP: Code = Code::warning("plan-gap");
///
/// let mut report = Report::new();
/// report.add(GAP.entry("the segments do not meet").about("Track 1").size(0.002));
/// report.add(GAP.entry("the segments do not meet").about("Track 1").size(0.005));
/// let entry = report.find("plan-gap").unwrap();
/// assert_eq!((entry.count, entry.size), (2, Some(0.005)));
/// assert!(!report.has_loss());
/// ```
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Report {
    entries: Vec<Entry>,
    #[serde(skip)]
    by_code: HashMap<&'static str, Vec<usize>>,
}

impl Report {
    /// An empty report.
    pub fn new() -> Self {
        Self::default()
    }

    /// Records an entry, or counts it with an earlier one of the same code and subject.
    pub fn add(&mut self, mut entry: Entry) {
        entry.settle_claims();
        let most = if ["not-converted", "rewritten"].contains(&entry.code) {
            MAX_KINDS
        } else {
            MAX_SUBJECTS
        };
        let same_code = self.by_code.entry(entry.code).or_default();
        let find = |entry: &Entry| {
            same_code
                .iter()
                .copied()
                .find(|&i| self.entries[i].subject == entry.subject)
        };
        if same_code.len() >= most && find(&entry).is_none() {
            let parts: Vec<String> = entry
                .subject
                .take()
                .into_iter()
                .chain(entry.place.take())
                .collect();
            entry = entry.about("others").at(parts.join(": "));
        }
        let Some(index) = find(&entry) else {
            same_code.push(self.entries.len());
            self.entries.push(entry);
            return;
        };
        let known = &mut self.entries[index];
        let count = known.count + entry.count;
        let mut claims = std::mem::take(&mut known.claims);
        for claim in entry.claims.drain(..) {
            if !claims
                .iter()
                .rev()
                .take(MAX_SUBJECTS)
                .any(|known| *known == claim)
            {
                claims.push(claim);
            }
        }
        if entry.size > known.size {
            *known = entry;
        }
        known.count = count;
        known.claims = claims;
    }

    /// Adds every entry of `other`, giving `subject` to those that have none.
    pub fn absorb(&mut self, other: Report, subject: Option<&str>) {
        for mut entry in other.entries {
            entry.subject = entry.subject.or(subject.map(str::to_owned));
            self.add(entry);
        }
    }

    /// All entries.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The first entry with this code.
    pub fn find(&self, code: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.code == code)
    }

    /// Whether anything was left out or approximated.
    pub fn has_loss(&self) -> bool {
        self.entries
            .iter()
            .any(|entry| entry.severity == Severity::Loss)
    }

    /// Takes from every entry its [`Claim`]s.
    pub fn drop_claims(&mut self) {
        for entry in &mut self.entries {
            entry.claims.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GAP: Code = Code::warning("plan-gap");

    #[test]
    fn repeats_are_counted_and_the_largest_is_kept() {
        let mut report = Report::new();
        for (line, size) in [(1, 0.002), (2, 0.005), (3, 0.003)] {
            report.add(
                GAP.entry("gap")
                    .about("A")
                    .at(format!("line {line}"))
                    .size(size),
            );
        }
        assert_eq!(report.entries().len(), 1);
        assert_eq!(
            report.entries()[0].to_string(),
            "warning [plan-gap] A: line 2: gap (5.0 mm, the largest of 3)"
        );
    }

    #[test]
    fn many_subjects_stay_a_short_list_with_the_full_count() {
        let mut report = Report::new();
        for index in 0..1000 {
            report.add(GAP.entry("gap").about(index.to_string()));
        }
        assert_eq!(report.entries().len(), MAX_SUBJECTS + 1);
        assert_eq!(
            report
                .entries()
                .iter()
                .map(|entry| entry.count)
                .sum::<usize>(),
            1000
        );
    }
}
