//! What intrudes into the space that trains need.

mod cells;
mod depth;

use chainage_model::{
    Alignment, DAffine3, DVec2, DVec3, Distance, Element, Form, MILLIMETRE, Outline, Role,
};
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use self::cells::Cell;
use self::depth::Deepest;

/// A margin of more metres than this is not measured.
pub const CLEARANCE_REACH: f64 = 3.0;

/// Classes that are no obstacle: rails, and the ground as it was before it was dug.
const NO_OBSTACLES: [&str; 9] = [
    "IfcRail",
    "IfcEarthworksCut",
    "IfcUndergroundExcavation",
    "IfcGeotechnicalStratum",
    "IfcSolidStratum",
    "IfcVoidStratum",
    "IfcWaterStratum",
    "IfcGeomodel",
    "IfcVirtualElement",
];

/// An outline that is swept along a track, and that rises and tilts with its cant.
#[derive(Debug, Clone)]
pub struct Envelope<'a> {
    alignment: &'a Alignment,
    range: [Distance; 2],
    corners: Vec<DVec2>,
    widening: [f64; 2],
}

/// Where an element comes nearest to an envelope, or reaches deepest into it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Approach {
    /// The element's index.
    pub element: usize,
    /// Along the envelope's alignment.
    pub distance: Distance,
    /// To the left, in the plane of the rails.
    pub offset: f64,
    /// Above that plane.
    pub height: f64,
    /// The same place in the engineering frame.
    pub point: DVec3,
    /// From the nearest part of the outline. A margin is negative.
    pub depth: f64,
}

type Index = RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>;

impl<'a> Envelope<'a> {
    /// The outline has x to the left and y upwards. On the inside and the outside of a curve it is
    /// wider by `widening` over the radius.
    pub fn new(
        alignment: &'a Alignment,
        range: [Distance; 2],
        outline: &Outline,
        widening: [f64; 2],
    ) -> Self {
        let corners = outline
            .section(MILLIMETRE / 2.0)
            .rings
            .into_iter()
            .next()
            .unwrap_or_default();
        Self {
            alignment,
            range,
            corners,
            widening,
        }
    }

    /// The envelopes that a model has of its own in this element: a reserved zone with one outline
    /// along an alignment.
    pub fn of_zone(zone: &'a Element) -> Vec<Self> {
        let mut envelopes = Vec::new();
        if zone.class.name != "IfcSpatialZone" || zone.predefined_type() != Some("RESERVATION") {
            return envelopes;
        }
        for body in &zone.bodies {
            let frame = zone.placement.frame.unwrap_or_default() * body.transform;
            for solid in body.shape.meshes.iter().filter_map(|mesh| mesh.solid()) {
                if let Form::Sectioned {
                    alignment,
                    sections,
                    ..
                } = &solid.form
                    && (frame * solid.position).abs_diff_eq(DAffine3::IDENTITY, 1e-9)
                {
                    for pair in sections.windows(2).filter(|pair| {
                        pair[0].outline.rings == pair[1].outline.rings
                            && pair[0].offsets == pair[1].offsets
                            && pair[0].turn.is_near_identity()
                    }) {
                        let mut envelope = Self::new(
                            alignment,
                            [pair[0].distance, pair[1].distance],
                            &pair[0].outline,
                            [0.0; 2],
                        );
                        for corner in &mut envelope.corners {
                            *corner += DVec2::new(pair[0].offsets.y, pair[0].offsets.z);
                        }
                        envelopes.push(envelope);
                    }
                }
            }
        }
        envelopes
    }

    /// The line that it runs along.
    pub fn alignment(&self) -> &'a Alignment {
        self.alignment
    }

    /// Each obstacle among the elements that intrudes or lies within [`CLEARANCE_REACH`], in their
    /// order.
    pub fn approaches(&self, elements: &[Element]) -> Vec<Approach> {
        if self.corners.is_empty() {
            return Vec::new();
        }
        let cells = self.cells();
        let boxed = |(index, cell): (usize, &Cell)| {
            GeomWithData::new(
                Rectangle::from_corners(cell.extent[0].to_array(), cell.extent[1].to_array()),
                index,
            )
        };
        let index: Index = RTree::bulk_load(cells.iter().enumerate().map(boxed).collect());
        let obstacles = elements
            .par_iter()
            .enumerate()
            .filter(|(_, element)| is_obstacle(element) && !element.placement.flat);
        obstacles
            .filter_map(|(number, element)| approach(number, element, &cells, &index))
            .collect()
    }
}

/// Whether a train could hit it. Rails and sleepers carry the train, and a volume of ground is dug
/// out where it runs.
pub fn is_obstacle(element: &Element) -> bool {
    let is_thing = match element.role {
        Role::Physical | Role::Terrain => true,
        // A city model gives a bridge its body as a whole.
        Role::Spatial => element.class.name.starts_with("IfcBridge") && !element.bodies.is_empty(),
        Role::Annotation => {
            element.is_at_most_a_point()
                || element.predefined_type() == Some("SURVEY")
                || !element.sections.is_empty()
        }
        _ => false,
    };
    is_thing
        && !NO_OBSTACLES.contains(&element.class.name.as_str())
        && element.predefined_type() != Some("SLEEPER")
        && !crate::ground::is_ground_line(element)
}

fn approach(number: usize, element: &Element, cells: &[Cell], index: &Index) -> Option<Approach> {
    let mut best = Deepest {
        place: DVec3::ZERO,
        depth: -CLEARANCE_REACH,
    };
    let mut point = None;
    for_each_figure(element, |figure| {
        let reach = (-best.depth).max(0.0) + MILLIMETRE;
        let low = figure
            .iter()
            .fold(DVec3::INFINITY, |low, corner| low.min(*corner))
            - reach;
        let high = figure
            .iter()
            .fold(DVec3::NEG_INFINITY, |high, corner| high.max(*corner))
            + reach;
        for found in index
            .locate_in_envelope_intersecting(AABB::from_corners(low.to_array(), high.to_array()))
        {
            let cell = &cells[found.data];
            let places: Vec<DVec3> = cell
                .clip(figure)
                .into_iter()
                .map(|corner| cell.measure(corner))
                .collect();
            let before = best.place;
            for last in 2..places.len() {
                cell.ring
                    .deepen([places[0], places[last - 1], places[last]], &mut best);
            }
            if best.place != before {
                point = Some(cell.point(best.place));
            }
        }
    });
    Some(Approach {
        element: number,
        distance: Distance(best.place.z),
        offset: best.place.x,
        height: best.place.y,
        point: point?,
        depth: best.depth,
    })
}

/// Visits each triangle of the element. A line's edge or a point is one that has no area.
fn for_each_figure(element: &Element, mut visit: impl FnMut(&[DVec3; 3])) {
    if element.bodies.is_empty()
        && let Some(point) = element.landmark()
    {
        visit(&[point; 3]);
    }
    for mut body in element.placed_bodies() {
        if body.shape.height != 0.0 || !body.shape.polygons.is_empty() {
            std::sync::Arc::make_mut(&mut body.shape).triangulate();
        }
        let shape = &body.shape;
        let mut place = |corners: [DVec3; 3]| {
            visit(&corners.map(|corner| body.transform.transform_point3(corner)))
        };
        shape
            .meshes
            .iter()
            .flat_map(|mesh| mesh.corners())
            .for_each(&mut place);
        for tin in &shape.tins {
            for corners in tin.visible_triangles() {
                place(corners);
            }
        }
        for edge in shape.lines.iter().flat_map(|line| line.windows(2)) {
            place([edge[0], edge[1], edge[1]]);
        }
        let loose = shape
            .tins
            .iter()
            .filter(|tin| tin.mesh.triangles.is_empty())
            .flat_map(|tin| &tin.mesh.points);
        for point in shape.points.iter().chain(loose) {
            place([*point; 3]);
        }
    }
}
