//! Where an element lies along an alignment.

use chainage_analysis::Locator;
use chainage_model::{Along, DVec2, Distance, Element, Role};

use super::shape::Figure;

/// An element that reaches further than this many metres gets a range of stations.
const LONG: f64 = 5.0;

pub(super) struct Location {
    pub(super) along: Along,
    /// The first and the last distance of a long element.
    pub(super) range: Option<[Distance; 2]>,
}

impl Location {
    /// The element's own place along an alignment, or else its place along the nearest one.
    pub(super) fn of(element: &Element, figure: &Figure, locator: &Locator<'_>) -> Option<Self> {
        let along = match element.placement.along {
            Some(along) => Along::new(
                along.alignment,
                along.distance,
                lone_offset(element).unwrap_or(along.offset),
            ),
            None if element.role == Role::Terrain => return None,
            None => {
                let nearest = locator.nearest(figure.anchor?.truncate())?;
                Along::new(nearest.alignment, nearest.distance, nearest.offset)
            }
        };
        Some(Self {
            along,
            range: range(&figure.outline, along.alignment, locator),
        })
    }
}

/// The offset of an element that is one point of one cross section. A reader moves a point to the
/// offset that it states.
fn lone_offset(element: &Element) -> Option<f64> {
    match &element.sections[..] {
        [section] if element.is_at_most_a_point() => Some(section.points.first()?.x),
        _ => None,
    }
}

fn range(outline: &[DVec2], alignment: usize, locator: &Locator<'_>) -> Option<[Distance; 2]> {
    let low = outline.iter().copied().reduce(DVec2::min)?;
    let high = outline.iter().copied().reduce(DVec2::max)?;
    if low.distance(high) <= LONG {
        return None;
    }
    let mut distances = outline
        .iter()
        .filter_map(|point| Some(locator.on(alignment, *point)?.distance.0));
    let mut first = distances.next()?;
    let mut last = first;
    for distance in distances {
        first = first.min(distance);
        last = last.max(distance);
    }
    Some([Distance(first), Distance(last)])
}
