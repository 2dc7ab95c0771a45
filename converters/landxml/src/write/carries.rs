//! What LandXML carries, and the report on what it carries only in some places.

use std::collections::HashSet;

use chainage_core::{Carries, NOT_CONVERTED};
use chainage_model::{Aspect, Aspects, Document, Facts, Member, Report, Role};

use super::pipes::Network;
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
        Spans,
    ]);
    let mut carries = Carries::new(aspects).with_native(FAMILY);
    carries.reported = Aspects::of(&OF_NETWORKS).with(&[Solids]);
    carries
};

/// What only a pipe network has.
const OF_NETWORKS: [Aspect; 4] = [
    Aspect::Groups,
    Aspect::Membership,
    Aspect::Connections,
    Aspect::Tree,
];

/// Only a superelevation has measures, and only a cross section, a pipe or a structure has a
/// material.
pub(super) fn report_exceptions(document: &Document, networks: &[Network], report: &mut Report) {
    let in_networks: HashSet<Member> = networks
        .iter()
        .flat_map(|each| {
            each.elements()
                .map(Member::Element)
                .chain([Member::Group(each.group)])
        })
        .collect();
    let mut counts = Vec::new();
    for aspect in OF_NETWORKS {
        let facts = Facts::new(document, Aspects::of(&[aspect]), &[]);
        let is_port = |member: Member| matches!(member, Member::Element(index) if document.elements[index].role == Role::Port);
        let is_kept = |member: Member| {
            in_networks.contains(&member) && (aspect != Aspect::Tree || is_port(member))
        };
        counts.push((
            aspect,
            facts
                .members()
                .filter(|member| !is_kept(*member) && !facts.of(*member).is_empty())
                .count(),
        ));
    }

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
    for (index, element) in document.elements.iter().enumerate() {
        let room = usize::from(
            !element.sections.is_empty() || in_networks.contains(&Member::Element(index)),
        );
        let inherited = element
            .element_type
            .as_ref()
            .map_or(0, |shared| shared.materials.len());
        if element.materials.len() > room || inherited > 0 {
            with_materials += 1;
        }
    }
    counts.extend([
        (Aspect::Measures, measured),
        (Aspect::Materials, with_materials),
    ]);
    for (aspect, count) in counts {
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
