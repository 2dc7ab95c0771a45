//! Verifying: the difference between a document and its output, less what the report has stated.

use std::collections::HashMap;

use chainage_analysis::{Alteration, Scope};
use chainage_core::{Carries, Result};
use chainage_model::{Aspect, Aspects, Claim, Code, Document, Report};

use crate::Options;
use crate::compare::{compare_within, word};

const VERIFIED: Code = Code::note("verified");
pub(crate) const DIFFERS: Code = Code::loss("verify-differs");

/// The differences that a writer has stated, by their aspect and subject.
pub(crate) struct Stated<'a> {
    carries: Carries,
    claims: HashMap<(Aspect, Option<&'a str>), Vec<&'a Claim>>,
}

impl<'a> Stated<'a> {
    /// What the format declares, and what its writer has reported. A format that declares nothing
    /// is expected to give back the geometry, classes, names and properties.
    pub(crate) fn new(carries: Option<Carries>, report: &'a Report) -> Self {
        use Aspect::*;
        let undeclared = Aspects::of(&[
            Unit,
            Alignments,
            Plan,
            Heights,
            Cant,
            Chainage,
            Elements,
            ShapelessElements,
            Extent,
            Class,
            Name,
            Properties,
        ]);
        let mut claims: HashMap<_, Vec<&Claim>> = HashMap::new();
        for claim in report.entries().iter().flat_map(|entry| &entry.claims) {
            claims
                .entry((claim.aspect, claim.subject.as_deref()))
                .or_default()
                .push(claim);
        }
        Self {
            carries: carries.unwrap_or(Carries::new(undeclared)),
            claims,
        }
    }

    /// Whether the writer has said that the output does not state its unit.
    pub(crate) fn lacks_unit(&self) -> bool {
        self.claims.contains_key(&(Aspect::Unit, None))
    }

    fn explains(&self, alteration: &Alteration, subjects: &[&str], tolerance: f64) -> bool {
        if !self.carries.aspects.contains(alteration.aspect) {
            return true;
        }
        let fits = |claim: &&Claim| {
            let is_small_enough = claim
                .size
                .zip(alteration.size)
                .is_none_or(|(stated, found)| found <= stated + tolerance);
            let is_as_stated = claim.becomes.as_ref().is_none_or(|stated| {
                alteration
                    .new
                    .as_ref()
                    .is_some_and(|new| new.eq_ignore_ascii_case(stated))
            });
            is_small_enough && is_as_stated
        };
        let subjects = subjects.iter().copied().map(Some).chain([None]);
        subjects
            .filter_map(|subject| self.claims.get(&(alteration.aspect, subject)))
            .any(|claims| claims.iter().any(fits))
    }
}

/// Reports each way in which the document that was read `again` differs from the one that was
/// `written`, unless that was stated.
pub(crate) fn verify(
    written: &Document,
    again: &Document,
    stated: &Stated<'_>,
    options: &Options,
    report: &mut Report,
) -> Result<()> {
    let tolerance = options.write.alignment_tolerance();
    let mut scope = Scope::new(tolerance);
    scope.shape_tolerance = options.write.footprint_tolerance();
    scope.aspects = stated.carries.aspects;
    scope.are_points = stated.carries.shapes_as_points;
    let difference = compare_within(written, again, &scope, &mut Report::new())?
        .with_stations_in(written.output_unit(None));

    let mut differences = Vec::new();
    for each in &difference.alignments {
        let mut alterations = each.alterations(tolerance);
        alterations.retain(|alteration| !stated.explains(alteration, &[&each.name], tolerance));
        if !alterations.is_empty() {
            let phrases: Vec<&str> = alterations
                .iter()
                .map(|alteration| alteration.text.as_str())
                .collect();
            differences.push(
                DIFFERS
                    .entry(format!("read back, it differs: {}", phrases.join(", ")))
                    .about(&each.name),
            );
        }
    }
    for each in &difference.elements {
        // The schema may ask for an attribute that the source lacks.
        let is_unstated = |alteration: &&Alteration| {
            let is_required = alteration.is_addition && alteration.aspect == Aspect::Attributes;
            !is_required && !stated.explains(alteration, &[&each.name, &each.class], tolerance)
        };
        let Some(first) = each.alterations.iter().find(is_unstated) else {
            continue;
        };
        let mut message = format!("read back, it is {}", word(each.change));
        if !each.details.is_empty() {
            message += &format!(" ({})", first.text);
        }
        let mut entry = DIFFERS.entry(message).about(&each.class).at(&each.name);
        entry.size = first.size;
        differences.push(entry);
    }

    if differences.is_empty() {
        report.add(VERIFIED.entry(summary(written, &scope, report.has_loss())));
    }
    for entry in differences {
        report.add(entry);
    }
    Ok(())
}

/// What was compared, and how closely.
fn summary(written: &Document, scope: &Scope, has_loss: bool) -> String {
    let counted =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let mut parts = Vec::new();
    if !written.alignments.is_empty() {
        parts.push(format!(
            "{} within {} mm",
            counted(written.alignments.len(), "alignment"),
            scope.tolerance * 1e3
        ));
    }
    if !written.elements.is_empty() && scope.aspects.contains(Aspect::Elements) {
        parts.push(format!(
            "{} within {} mm",
            counted(written.elements.len(), "element"),
            scope.shape_tolerance * 1e3
        ));
    }
    if !written.groups.is_empty() && scope.aspects.contains(Aspect::Groups) {
        parts.push(counted(written.groups.len(), "group"));
    }
    if scope.aspects.contains(Aspect::Properties) {
        parts.push("names and properties".to_owned());
    }
    if scope.aspects.contains(Aspect::Tree) && !written.elements.is_empty() {
        parts.push("relations".to_owned());
    }
    let exception = if has_loss {
        ", but for the losses in this report"
    } else {
        ""
    };
    format!(
        "read back, the output agrees{exception}: {}",
        parts.join("; ")
    )
}
