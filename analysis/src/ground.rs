//! The height of the ground along an alignment.

use chainage_model::{
    Alignment, Class, DAffine3, DVec2, DVec3, Details, Distance, Document, Element,
    InvalidGeometry, MICROMETRE, MILLIMETRE, Property, Role, Shape,
};
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use crate::Locator;

/// The set and the name of the property by which a line on the ground names its alignment.
const GROUND_OF: [&str; 2] = ["LandXML", "groundOf"];

/// The ground under an alignment's plan.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct GroundProfile {
    /// For each stretch between gaps, the distances and heights in order.
    pub stretches: Vec<Vec<DVec2>>,
}

fn is_ground_of(element: &Element, alignment: &Alignment) -> bool {
    let [set, name] = GROUND_OF;
    element
        .details
        .property(set, name)
        .is_some_and(|owner| owner.to_string() == alignment.name())
}

impl GroundProfile {
    /// The alignment's first ground line, or else the document's surfaces. Where those overlap, the
    /// first counts.
    pub fn of(document: &Document, alignment: &Alignment) -> Result<Self, InvalidGeometry> {
        if let Some(line) = document
            .elements
            .iter()
            .find(|element| is_ground_of(element, alignment))
        {
            return Self::of_line(line, alignment);
        }
        let mut all = Self::default();
        for surface in document.surfaces() {
            all.stretches
                .extend(Self::on_surface(surface, alignment)?.stretches);
        }
        Ok(all)
    }

    fn of_line(element: &Element, alignment: &Alignment) -> Result<Self, InvalidGeometry> {
        let locator = Locator::new(std::slice::from_ref(alignment))?;
        let level = |point: &DVec3| {
            Some(DVec2::new(
                locator.on(0, point.truncate())?.distance.0,
                point.z,
            ))
        };
        let mut stretches = Vec::new();
        for body in element.placed_bodies() {
            stretches.extend(
                body.baked()
                    .lines
                    .iter()
                    .map(|line| line.iter().filter_map(level).collect::<Vec<_>>()),
            );
        }
        Ok(Self { stretches })
    }

    /// It has a level wherever the plan crosses an edge of the surface.
    pub fn on_surface(surface: &Element, alignment: &Alignment) -> Result<Self, InvalidGeometry> {
        let plan = alignment.flatten(
            (Distance(0.0), Distance(alignment.length())),
            None,
            MILLIMETRE / 4.0,
        )?;
        let chord =
            |index: usize| [plan[index - 1], plan[index]].map(|(_, vertex)| vertex.truncate());
        let chords = (1..plan.len()).map(|index| {
            GeomWithData::new(
                Line::new(chord(index)[0].to_array(), chord(index)[1].to_array()),
                index,
            )
        });
        let chords = RTree::bulk_load(chords.collect());

        let mut pieces: Vec<[DVec2; 2]> = Vec::new();
        for body in surface.placed_bodies() {
            for tin in &body.shape.tins {
                for triangle in tin.visible_triangles() {
                    let corners = triangle.map(|corner| body.transform.transform_point3(corner));
                    let extent = AABB::from_points(&corners.map(|corner| [corner.x, corner.y]));
                    for found in chords.locate_in_envelope_intersecting(extent) {
                        let [from, to] = [plan[found.data - 1].0, plan[found.data].0];
                        let ends = crossing(chord(found.data), corners);
                        pieces.extend(
                            ends.map(|ends| {
                                ends.map(|end| end.with_x(from.0 + (to - from) * end.x))
                            }),
                        );
                    }
                }
            }
        }
        Ok(Self::joined(pieces))
    }

    fn joined(mut pieces: Vec<[DVec2; 2]>) -> Self {
        pieces.sort_by(|a, b| a[0].x.total_cmp(&b[0].x));
        let mut stretches: Vec<Vec<DVec2>> = Vec::new();
        for [start, end] in pieces {
            let reached = stretches
                .last()
                .and_then(|stretch| stretch.last())
                .map_or(f64::NEG_INFINITY, |level| level.x);
            if start.x > reached + MILLIMETRE {
                stretches.push(vec![start]);
            }
            if let Some(stretch) = stretches.last_mut()
                && end.x > reached.max(start.x) + MICROMETRE
            {
                stretch.push(end);
            }
        }
        stretches.retain(|stretch| stretch.len() > 1);
        Self { stretches }
    }

    /// The height at a distance, if there is ground.
    pub fn height_at(&self, distance: Distance) -> Option<f64> {
        self.stretches.iter().find_map(|levels| {
            let next = levels
                .partition_point(|level| level.x < distance.0)
                .min(levels.len().checked_sub(1)?)
                .max(1);
            let [from, to] = [*levels.get(next - 1)?, *levels.get(next)?];
            let share = ((distance.0 - from.x) / (to.x - from.x).max(MICROMETRE)).clamp(0.0, 1.0);
            (from.x - MICROMETRE..=to.x + MICROMETRE)
                .contains(&distance.0)
                .then_some(from.y + (to.y - from.y) * share)
        })
    }
}

/// Where a chord enters and leaves a triangle in plan, each as its share of the chord and the
/// triangle's height there.
fn crossing(chord: [DVec2; 2], corners: [DVec3; 3]) -> Option<[DVec2; 2]> {
    /// A chord along an edge is in both triangles, whatever the rounding.
    const SLACK: f64 = 1e-9;
    let [first, last] = chord.map(|point| {
        let [a, b, c] = corners.map(|corner| corner.truncate() - point);
        DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)) / (b - a).perp_dot(c - a)
    });
    let [mut enters, mut leaves] = [0.0_f64, 1.0];
    for (from, to) in first.to_array().into_iter().zip(last.to_array()) {
        match (from < -SLACK, to < -SLACK) {
            (true, true) => return None,
            (true, false) => enters = enters.max(from / (from - to)),
            (false, true) => leaves = leaves.min(from / (from - to)),
            (false, false) => {}
        }
    }
    let heights = DVec3::from_array(corners.map(|corner| corner.z));
    (first.is_finite() && enters < leaves).then(|| {
        [enters, leaves].map(|share| DVec2::new(share, first.lerp(last, share).dot(heights)))
    })
}

/// Adds a line on each surface along each alignment that crosses it, unless it is there already.
pub fn add_ground_lines(document: &mut Document) -> Result<(), InvalidGeometry> {
    let mut lines = Vec::new();
    for alignment in &document.alignments {
        for surface in document.surfaces() {
            if document
                .elements
                .iter()
                .any(|each| each.name() == surface.name() && is_ground_of(each, alignment))
            {
                continue;
            }
            let mut shape = Shape::default();
            for levels in GroundProfile::on_surface(surface, alignment)?.stretches {
                shape.lines.push(
                    levels
                        .iter()
                        .map(|level| {
                            alignment
                                .plan
                                .pose_at(Distance(level.x))
                                .point
                                .extend(level.y)
                        })
                        .collect(),
                );
            }
            if !shape.is_empty() {
                let mut line = Element::new(
                    Details::named(surface.name()),
                    Class::new("IfcAnnotation", None),
                    Role::Annotation,
                );
                line.details.properties.push(Property::new(
                    GROUND_OF[0],
                    GROUND_OF[1],
                    alignment.name(),
                ));
                line.placement.frame = Some(DAffine3::IDENTITY);
                line.bodies.push(shape.into());
                lines.push(line);
            }
        }
    }
    document.elements.extend(lines);
    Ok(())
}

/// Whether the element is such a line.
pub(crate) fn is_ground_line(element: &Element) -> bool {
    element
        .details
        .property(GROUND_OF[0], GROUND_OF[1])
        .is_some()
}
