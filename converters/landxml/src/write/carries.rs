//! What LandXML carries, and the report on what it carries only in some places.

use chainage_core::{Carries, NOT_CONVERTED};
use chainage_model::{Aspect, Aspects, Document, Facts, Report};

use crate::feature::SUPERELEVATION;
use crate::native::FAMILY;

pub(crate) const CARRIES: Carries = {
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
        Id,
        Name,
        Description,
        Properties,
        Attributes,
        Measures,
        Class,
        Role,
        Discipline,
        Materials,
        Flatness,
        Extent,
        Shape,
        Curves,
        Sections,
        Terrain,
        SparePoints,
        TerrainLines,
        TerrainLineDetails,
    ]);
    let mut carries = Carries::new(aspects).with_native(FAMILY);
    carries.reported = Aspects::of(&[Solids]);
    carries
};

/// Only a superelevation has measures, and only a cross section has a material.
pub(super) fn report_exceptions(document: &Document, report: &mut Report) {
    let facts = Facts::new(document, Aspects::of(&[Aspect::Measures]), &[]);
    let mut measured = 0;
    for list in facts
        .members()
        .map(|member| facts.of(member))
        .chain([facts.of_project()])
    {
        if list.iter().any(|fact| !fact.key.contains(SUPERELEVATION)) {
            measured += 1;
        }
    }
    let mut with_materials = 0;
    for element in &document.elements {
        let room = usize::from(!element.sections.is_empty());
        let inherited = element
            .element_type
            .as_ref()
            .map_or(0, |shared| shared.materials.len());
        if element.materials.len() > room || inherited > 0 {
            with_materials += 1;
        }
    }
    for (aspect, count) in [
        (Aspect::Measures, measured),
        (Aspect::Materials, with_materials),
    ] {
        if count > 0 {
            let entry = NOT_CONVERTED.entry("the output's format has no place for these");
            report.add(
                entry
                    .about(aspect.phrase())
                    .times(count)
                    .explaining_all(&[aspect]),
            );
        }
    }
}
