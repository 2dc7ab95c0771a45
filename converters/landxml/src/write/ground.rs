//! Ground profiles, from the lines that stand for them.

use std::io;

use chainage_analysis::Locator;
use chainage_model::{
    Alignment, DAffine3, DVec2, DVec3, Distance, Document, Element, MICROMETRE, MILLIMETRE,
};

use super::{Context, element, text};
use crate::feature::{self, ATTRIBUTES, GROUND_OF};

/// A line is a ground profile only while its vertices lie this near to the plan.
const ON_PLAN: f64 = 5.0 * MILLIMETRE;

/// A vertex this near to the gradient between its neighbours only follows the plan.
const ON_GRADIENT: f64 = 100.0 * MICROMETRE;

/// An element that is written as a `ProfSurf`.
pub(super) struct Ground {
    pub(super) element: usize,
    pub(super) alignment: usize,
    /// For each stretch between gaps, the distances and heights.
    levels: Vec<Vec<DVec2>>,
}

/// The elements that name one of the `alignments`, which are on the map, and still run along it.
pub(super) fn find(document: &Document, alignments: &[Alignment]) -> Vec<Ground> {
    let to_map = document.georeference.conversion.to_affine();
    let mut grounds = Vec::new();
    for (index, element) in document.elements.iter().enumerate() {
        let Some(name) = element
            .details
            .property(ATTRIBUTES, GROUND_OF)
            .map(ToString::to_string)
        else {
            continue;
        };
        if let Some(alignment) = alignments.iter().position(|each| each.name() == name)
            && let Some(levels) = levels(element, to_map, &alignments[alignment])
        {
            grounds.push(Ground {
                element: index,
                alignment,
                levels,
            });
        }
    }
    grounds
}

fn levels(element: &Element, to_map: DAffine3, alignment: &Alignment) -> Option<Vec<Vec<DVec2>>> {
    let locator = Locator::new(std::slice::from_ref(alignment)).ok()?;
    let mut lists = Vec::new();
    for body in element.placed_bodies() {
        let level = |vertex: &DVec3| {
            let point = (to_map * body.transform).transform_point3(*vertex);
            let found = locator
                .on(0, point.truncate())
                .filter(|found| found.separation < ON_PLAN)?;
            Some(DVec2::new(found.distance.0, point.z))
        };
        if body.shape.lines.iter().map(Vec::len).sum::<usize>() < body.shape.vertices().count() {
            return None;
        }
        for line in &body.shape.lines {
            lists.push(without_implied(
                &line.iter().map(level).collect::<Option<Vec<_>>>()?,
            ));
        }
    }
    let is_in_order = lists
        .iter()
        .all(|list| list.is_sorted_by(|a, b| a.x <= b.x + MICROMETRE));
    (is_in_order && !lists.is_empty() && !element.placement.flat).then_some(lists)
}

fn without_implied(levels: &[DVec2]) -> Vec<DVec2> {
    let mut kept: Vec<DVec2> = Vec::new();
    for (index, level) in levels.iter().enumerate() {
        if let (Some(last), Some(next)) = (kept.last(), levels.get(index + 1)) {
            let implied = last.y + (next.y - last.y) * (level.x - last.x) / (next.x - last.x);
            if (implied - level.y).abs() < ON_GRADIENT {
                continue;
            }
        }
        kept.push(*level);
    }
    kept
}

pub(super) fn write(
    ground: &Ground,
    element: &Element,
    context: &mut Context<'_>,
) -> io::Result<()> {
    let details = &element.details;
    context.xml.open(
        "ProfSurf",
        &[
            ("name", text(element.name())),
            ("desc", details.description.clone()),
            ("state", feature::state(details)),
        ],
    )?;
    for list in &ground.levels {
        let pairs: Vec<String> = list
            .iter()
            .map(|level| {
                format!(
                    "{} {}",
                    context.station(Distance(level.x)),
                    context.computed(level.y)
                )
            })
            .collect();
        context.xml.leaf("PntList2D", &[], &pairs.join(" "))?;
    }
    element::features(
        element,
        ("IfcAnnotation", None),
        &[GROUND_OF],
        &[("id", details.id.clone().into())],
        context,
    )?;
    context.xml.close()
}
