//! The geometry that stands for an element, in the engineering frame.

use chainage_analysis::Footprints;
use chainage_core::ShapeMode;
use chainage_model::{Body, DVec2, DVec3, Element, MICROMETRE, Mesh, Role, Visibility};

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

/// Puts arcs in place of the element's polylines that have curves, within `tolerance` of a spiral.
pub(super) fn use_arcs(geometry: &mut Geometry, element: &Element, tolerance: f64) {
    for body in element.placed_bodies() {
        let shape = body.baked();
        for (index, line) in shape.lines.iter().enumerate() {
            if let Some(pieces) = shape.pieces(index)
                && let Some(place) = geometry.lines.iter().position(|known| known == line)
            {
                geometry.lines.remove(place);
                geometry.curves.push(
                    pieces
                        .iter()
                        .flat_map(|piece| piece.edges(tolerance, false))
                        .collect(),
                );
            }
        }
    }
    for edges in &mut geometry.curves {
        // A compound curve's parts must share their ends exactly.
        for next in 1..edges.len() {
            edges[next].start = edges[next - 1].end;
        }
    }
}

fn height_range(bodies: &[Body], footprints: &Footprints) -> Option<[f64; 2]> {
    let mut low = f64::MAX;
    let mut high = f64::MIN;
    for body in bodies {
        let lists = body.shape.vertex_lists().skip(body.shape.meshes.len());
        let others = lists
            .flatten()
            .map(|vertex| body.transform.transform_point3(*vertex).z);
        for level in footprints.heights(body).into_iter().flatten().chain(others) {
            low = low.min(level);
            high = high.max(level + body.shape.height);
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
        // The origin of an element that was placed by station is the point that the designer chose.
        let is_placed_by_station = element.placement.along.is_some() && element.sections.is_empty();
        let origin = match element.placement.frame {
            Some(frame) if is_placed_by_station => Some(frame.translation),
            _ => None,
        };
        let Some([low, high]) = height_range(&bodies, footprints) else {
            let landmark = if is_assembly {
                None
            } else {
                element.landmark()
            };
            return origin.or(landmark).map(Self::point).unwrap_or_default();
        };

        let mut figure = Self {
            heights: Some([low, high]),
            ..Self::default()
        };
        for body in &bodies {
            add_plain(&mut figure.geometry, body);
        }
        if element.role == Role::Terrain {
            add_terrain(&mut figure.geometry, element);
            figure.anchor = element.landmark();
            return figure;
        }

        figure.is_footprint = figure.geometry.polygons.is_empty();
        add_footprint(&mut figure.geometry, &bodies, low, footprints);
        figure.outline = figure.geometry.vertices().map(DVec3::truncate).collect();
        figure.anchor = origin.or_else(|| figure.geometry.middle());
        if mode == ShapeMode::Point {
            figure.geometry = figure.anchor.map(Geometry::point).unwrap_or_default();
        } else if mode == ShapeMode::Mesh {
            figure.geometry = triangles(&bodies);
            figure.is_footprint = false;
        }
        figure
    }

    fn point(point: DVec3) -> Self {
        Self {
            geometry: Geometry::point(point),
            anchor: Some(point),
            heights: Some([point.z; 2]),
            ..Self::default()
        }
    }
}

/// Adds the visible triangles, and the points of a surface that has no triangles.
fn add_terrain(geometry: &mut Geometry, element: &Element) {
    for body in element.placed_bodies() {
        for tin in &body.shape.tins {
            let points = tin
                .mesh
                .points
                .iter()
                .map(|point| body.transform.transform_point3(*point));
            if tin.mesh.triangles.is_empty() {
                geometry.points.extend(points);
                continue;
            }
            let mut mesh = Mesh::new(points.collect(), tin.visible_faces().collect());
            mesh.colour = tin.mesh.colour;
            mesh.drop_unused_points();
            if !mesh.triangles.is_empty() {
                geometry.meshes.push(mesh);
            }
        }
    }
}

fn add_footprint(geometry: &mut Geometry, bodies: &[Body], height: f64, footprints: &Footprints) {
    let footprint = footprints.of(bodies);
    let raised = |point: &DVec2| point.extend(height);
    let closed = |ring: &Vec<DVec2>| ring.iter().chain(ring.first()).map(raised).collect();
    for rings in &footprint.polygons {
        geometry.polygons.push(rings.iter().map(closed).collect());
    }
    for line in &footprint.lines {
        geometry.lines.push(line.iter().map(raised).collect());
    }

    // A post has no length in plan, so it is a point.
    let is_post = |line: &mut Vec<DVec3>| {
        line.iter()
            .all(|point| point.truncate().distance(line[0].truncate()) < MICROMETRE)
    };
    for post in geometry.lines.extract_if(.., is_post) {
        geometry.points.push(post[0].with_z(height));
    }
}

fn triangles(bodies: &[Body]) -> Geometry {
    let mut geometry = Geometry::default();
    for body in bodies {
        let mut shape = std::sync::Arc::unwrap_or_clone(body.baked());
        if shape.height != 0.0 {
            shape.triangulate();
        }
        for mut mesh in std::mem::take(&mut shape.meshes) {
            mesh.drop_unused_points();
            if !mesh.triangles.is_empty() {
                geometry.meshes.push(mesh);
            }
        }
        add_plain(&mut geometry, &shape.into());
    }
    geometry
}
