//! Building: the spatial tree, and the parts in it.

use std::sync::Arc;

use chainage_core::{HEIGHT_ASSUMED, Result};
use chainage_model::{
    Alignment, Class, Code, Details, Distance, Document, Element, MILLIMETRE, Member, Parent,
    Relation, Report, Role,
};

use crate::parts::{Catalogue, Site};
use crate::ranges::{self, Stretch};
use crate::template::class_of;
use crate::{Range, Template};

const BEYOND_PROFILE: Code = Code::warning("built-within-profile");

/// Adds the parts of each template along the alignments at these indices. Meshes are within
/// `tolerance`.
pub fn build(
    document: &mut Document,
    templates: &[Template],
    alignments: &[usize],
    ranges: &[Range],
    tolerance: f64,
    report: &mut Report,
) -> Result<()> {
    ranges::check(ranges, templates, report)?;
    let mut catalogue = Catalogue::default();
    for template in templates {
        let stretches = ranges::stretches(
            template,
            templates,
            ranges,
            alignments,
            &document.alignments,
            report,
        )?;
        let mut directrices = None;
        for mut stretch in stretches {
            let alignment = &document.alignments[stretch.alignment];
            if !keep_within_profile(&mut stretch, alignment, report) {
                continue;
            }
            directrices.take_if(|(index, _)| *index != stretch.alignment);
            let (_, [canted, level]) =
                directrices.get_or_insert_with(|| (stretch.alignment, bare(alignment)));
            let site = Site {
                template,
                stretch: &stretch,
                canted,
                level,
                tolerance,
            };
            let mut elements = Vec::new();
            for part in &template.parts {
                let built = site
                    .build(part, &mut catalogue)
                    .map_err(|fault| template.error(fault));
                elements.extend(built.map_err(|error| {
                    error.hint(format!("this is in the range {}", stretch.label(alignment)))
                })?);
            }

            let container = add_container(document, template, &stretch);
            for mut element in elements {
                element.parent = container.map(|element| Parent {
                    element,
                    relation: Relation::Contained,
                });
                document.elements.push(element);
            }
        }
    }
    Ok(())
}

/// The alignment's geometry alone, with its cant and without.
fn bare(alignment: &Alignment) -> [Arc<Alignment>; 2] {
    let mut level = Alignment::new(alignment.name(), alignment.plan.clone());
    level.profiles.extend(alignment.profile().cloned());
    let mut canted = level.clone();
    canted.cant.clone_from(&alignment.cant);
    [canted, level].map(Arc::new)
}

/// Shortens the stretch to where the track has heights, and says whether any of it is left.
fn keep_within_profile(stretch: &mut Stretch, alignment: &Alignment, report: &mut Report) -> bool {
    let Some((start, end)) = alignment.profile().map(|profile| profile.range()) else {
        report.add(
            HEIGHT_ASSUMED
                .entry("it has no profile, so it is built at height 0")
                .about(alignment.name()),
        );
        return true;
    };
    let length = stretch.to - stretch.from;
    stretch.from = Distance(stretch.from.0.max(start.0).max(0.0));
    stretch.to = Distance(stretch.to.0.min(end.0).min(alignment.length()));
    let kept = (stretch.to - stretch.from).max(0.0);
    if length - kept > MILLIMETRE {
        report.add(
            BEYOND_PROFILE
                .entry("nothing is built where it has no profile")
                .about(alignment.name())
                .size(length - kept),
        );
    }
    kept > MILLIMETRE
}

/// The index of the spatial element that holds the parts of this stretch.
fn add_container(document: &mut Document, template: &Template, stretch: &Stretch) -> Option<usize> {
    let facility = template
        .facility
        .as_ref()
        .map(|name| facility(document, class_of(name), stretch.alignment));
    let Some(class) = template.container.as_ref().map(class_of) else {
        return facility;
    };
    let alignment = &document.alignments[stretch.alignment];
    let mut container = Element::new(stretch.details.clone(), class, Role::Spatial);
    container.details.name.get_or_insert_with(|| {
        format!(
            "{}, {}, {}",
            alignment.name(),
            template.name(),
            stretch.label(alignment)
        )
    });
    container.parent = facility.map(|element| Parent {
        element,
        relation: Relation::Part,
    });
    container.placement.span = Some(Box::new(stretch.span()));
    document.elements.push(container);
    Some(document.elements.len() - 1)
}

/// The index of the document's first facility of this class, which is added if there is none.
fn facility(document: &mut Document, class: Class, alignment: usize) -> usize {
    let known = document
        .elements
        .iter()
        .position(|element| element.class.name == class.name);
    let index = known.unwrap_or(document.elements.len());
    if known.is_none() {
        let details = Details::named(class.name.trim_start_matches("Ifc"));
        document
            .elements
            .push(Element::new(details, class, Role::Spatial));
    }
    let references = &mut document.elements[index].references;
    if !references.contains(&Member::Alignment(alignment)) {
        references.push(Member::Alignment(alignment));
    }
    index
}
