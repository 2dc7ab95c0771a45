//! The geometry that stands for an element, in the engineering frame.

use chainage_analysis::Footprints;
use chainage_core::ShapeMode;
use chainage_model::{Body, DVec2, DVec3, Element, Mesh, Role, Visibility};

use crate::{Geometry, Polygon};

/// An element as a GIS sees it.
#[derive(Default)]
pub(super) struct Figure {
    pub(super) geometry: Geometry,
    /// Whether the polygons are a footprint, which must be valid.
    pub(super) is_footprint: bool,
    /// The point that stands for it.
    pub(super) anchor: Option<DVec3>,
    /// The lowest and the highest point's height.
    pub(super) heights: Option<[f64; 2]>,
    /// The vertices of its outline.
    pub(super) outline: Vec<DVec2>,
}

fn triangle([a, b, c]: [DVec3; 3]) -> Polygon {
    vec![vec![a, b, c, a]]
}

/// The triangles of the element's TINs that have this visibility.
pub(super) fn tin_faces(element: &Element, visibility: Visibility) -> Vec<Polygon> {
    let mut faces = Vec::new();
    for body in element.placed_bodies() {
        for tin in &body.shape.tins {
            let corners = |face: [u32; 3]| {
                face.map(|index| {
                    body.transform
                        .transform_point3(tin.mesh.points[index as usize])
                })
            };
            faces.extend(
                tin.faces()
                    .filter(|(_, found)| *found == visibility)
                    .map(|(face, _)| triangle(corners(face))),
            );
        }
    }
    faces
}

/// Adds the body's points, lines and polygons as they are.
fn add_plain(geometry: &mut Geometry, body: &Body) {
    let moved = |points: &Vec<DVec3>| {
        points
            .iter()
            .map(|point| body.transform.transform_point3(*point))
            .collect::<Vec<_>>()
    };
    geometry.points.extend(moved(&body.shape.points));
    geometry.lines.extend(
        body.shape
            .lines
            .iter()
            .filter(|line| line.len() > 1)
            .map(moved),
    );
    geometry.polygons.extend(
        body.shape
            .polygons
            .iter()
            .map(|rings| rings.iter().map(moved).collect()),
    );
}

fn height_range(bodies: &[Body], footprints: &Footprints) -> Option<[f64; 2]> {
    let (mut low, mut high) = (f64::MAX, f64::MIN);
    for body in bodies {
        let lists = body.shape.vertex_lists().skip(body.shape.meshes.len());
        let others = lists
            .flatten()
            .map(|vertex| body.transform.transform_point3(*vertex).z);
        for level in footprints.heights(body).into_iter().flatten().chain(others) {
            (low, high) = (low.min(level), high.max(level + body.shape.height));
        }
    }
    (low <= high).then_some([low, high])
}

impl Figure {
    /// `is_assembly` says that the element has parts, so that its own origin may be anywhere.
    pub(super) fn of(
        element: &Element,
        is_assembly: bool,
        mode: ShapeMode,
        footprints: &Footprints,
    ) -> Self {
        let bodies: Vec<Body> = element.placed_bodies().collect();
        let origin = element
            .placement
            .frame
            .filter(|_| element.placement.along.is_some() && element.sections.is_empty())
            .map(|frame| frame.translation);
        let Some([low, high]) = height_range(&bodies, footprints) else {
            let anchor = origin.or(element.landmark().filter(|_| !is_assembly));
            return Self {
                geometry: anchor.map(Geometry::point).unwrap_or_default(),
                anchor,
                heights: anchor.map(|point| [point.z; 2]),
                ..Self::default()
            };
        };
        let mut figure = Self {
            heights: Some([low, high]),
            ..Self::default()
        };
        let geometry = &mut figure.geometry;
        bodies.iter().for_each(|body| add_plain(geometry, body));
        if element.role == Role::Terrain {
            geometry
                .polygons
                .extend(tin_faces(element, Visibility::Visible));
            for body in &bodies {
                let loose = body
                    .shape
                    .tins
                    .iter()
                    .filter(|tin| tin.mesh.triangles.is_empty())
                    .flat_map(|tin| &tin.mesh.points);
                geometry
                    .points
                    .extend(loose.map(|point| body.transform.transform_point3(*point)));
            }
            figure.anchor = element.landmark();
            return figure;
        }
        let footprint = footprints.of(&bodies);
        figure.is_footprint = geometry.polygons.is_empty();
        let ring = |ring: &Vec<DVec2>| {
            ring.iter()
                .chain(ring.first())
                .map(|point| point.extend(low))
                .collect()
        };
        geometry.polygons.extend(
            footprint
                .polygons
                .iter()
                .map(|rings| rings.iter().map(ring).collect()),
        );
        geometry.lines.extend(
            footprint
                .lines
                .iter()
                .map(|line| line.iter().map(|point| point.extend(low)).collect()),
        );
        // A post has no length in plan.
        for post in geometry.lines.extract_if(.., |line| {
            line.iter()
                .all(|point| point.truncate().distance(line[0].truncate()) < 1e-6)
        }) {
            geometry.points.push(post[0].with_z(low));
        }
        figure.outline = geometry.vertices().map(DVec3::truncate).collect();
        figure.anchor = origin.or_else(|| geometry.middle());
        match mode {
            ShapeMode::Point => *geometry = figure.anchor.map(Geometry::point).unwrap_or_default(),
            ShapeMode::Mesh => {
                (*geometry, figure.is_footprint) = (Geometry::default(), false);
                for body in &bodies {
                    let mut shape = std::sync::Arc::unwrap_or_clone(body.baked());
                    if shape.height != 0.0 {
                        shape.triangulate();
                    }
                    geometry
                        .polygons
                        .extend(shape.meshes.iter().flat_map(Mesh::corners).map(triangle));
                    add_plain(geometry, &shape.into());
                }
            }
            _ => {}
        }
        figure
    }
}
