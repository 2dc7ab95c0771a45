//! What a writer carries, and the report on the rest.

use std::collections::BTreeMap;

use chainage_model::{Aspect, Aspects, Document, Fact, Facts, Report, Setting};
use rayon::prelude::*;

use crate::{APPROXIMATED, LEFT_OUT_ON_REQUEST, NOT_CONVERTED};

/// What a format's writer carries. All else that a document has is reported as a loss.
///
/// ```
/// use chainage_core::Carries;
/// use chainage_model::*;
///
/// let mut mast = Element::default();
/// mast.materials.push(Material::named("Steel"));
/// let mut document = Document::default();
/// document.elements.push(mast);
///
/// let mut report = Report::new();
/// Carries::new(Aspects::of(&[Aspect::ShapelessElements, Aspect::Role])).report_rest(&document, &mut report);
/// assert_eq!(report.entries()[0].subject.as_deref(), Some("materials"));
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Carries {
    /// The parts of the model that read back as they were written.
    pub aspects: Aspects,
    /// The parts that the caller's options leave out. Those are noted, and are no loss.
    pub waived: Aspects,
    /// The parts that it does not carry, and that the writer reports in words of its own.
    pub reported: Aspects,
    /// The family of formats whose native data the writer puts back, and itself reports on.
    pub native: Option<&'static str>,
    /// Whether an element's shape is written as one point.
    pub shapes_as_points: bool,
}

impl Carries {
    /// These aspects, and no native data.
    pub const fn new(aspects: Aspects) -> Self {
        Self {
            aspects,
            waived: Aspects::of(&[]),
            reported: Aspects::of(&[]),
            native: None,
            shapes_as_points: false,
        }
    }

    /// The same, with the native data of a family of formats.
    #[must_use]
    pub const fn with_native(self, family: &'static str) -> Self {
        Self {
            native: Some(family),
            ..self
        }
    }

    /// Reports each aspect that the document has and the format lacks, with the number of things
    /// that have it.
    pub fn report_rest(&self, document: &Document, report: &mut Report) {
        let facts = Facts::new(document, self.aspects.others(), &[]);
        let members: Vec<_> = facts.members().collect();
        let mut found: Vec<Aspect> = members
            .par_iter()
            .flat_map_iter(|member| aspects_of(&facts.of(*member)))
            .collect();
        found.extend(aspects_of(&facts.of_project()));
        let mut counts: BTreeMap<Aspect, usize> = BTreeMap::new();
        for aspect in found {
            *counts.entry(aspect).or_default() += 1;
        }

        for (aspect, count) in counts {
            if self.reported.contains(aspect) {
                continue;
            }
            let entry = if self.waived.contains(aspect) {
                LEFT_OUT_ON_REQUEST.entry("the chosen options leave these out")
            } else if aspect == Aspect::Curves {
                APPROXIMATED.entry("each becomes a polyline")
            } else if aspect == Aspect::Solids {
                NOT_CONVERTED
                    .entry("each is written as its footprint between two heights")
                    .mended_by(&[Setting::Shape])
            } else {
                NOT_CONVERTED.entry("the output's format has no place for these")
            };
            report.add(entry.about(aspect.phrase()).times(count));
        }
    }
}

/// Each aspect of these facts, once.
fn aspects_of(facts: &[Fact]) -> Vec<Aspect> {
    let mut aspects: Vec<Aspect> = facts.iter().map(|fact| fact.aspect).collect();
    aspects.sort_unstable();
    aspects.dedup();
    aspects
}
