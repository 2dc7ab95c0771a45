//! What a writer carries, and the report on the rest.

use chainage_model::{Aspect, Aspects, Document, Facts, Report, Setting};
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
        let mut found: Vec<Aspects> = members
            .par_iter()
            .map(|member| facts.aspects_of(*member))
            .collect();
        let of_project: Vec<Aspect> = facts.of_project().iter().map(|fact| fact.aspect).collect();
        found.push(Aspects::of(&of_project));

        for &aspect in Aspect::ALL {
            if self.aspects.contains(aspect) || self.reported.contains(aspect) {
                continue;
            }
            let count = found.iter().filter(|each| each.contains(aspect)).count();
            if count == 0 {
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
