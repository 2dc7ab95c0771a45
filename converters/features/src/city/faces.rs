//! The geometry of a city object, from its faces at each level of detail.

use std::sync::Arc;

use chainage_core::{Error, NOT_CONVERTED, Result};
use chainage_model::{Body, DAffine3, DVec3, Mesh, Report, Shape, Style};
use rustc_hash::{FxHashMap, FxHashSet};

use super::CityObject;
use crate::geometry::LEVEL;
use crate::{Geometry, Polygon};

/// Red, green, blue and opacity.
pub type Colour = [f64; 4];

/// The colour that both formats give to a material that states none.
const GREY: Colour = [0.8, 0.8, 0.8, 1.0];

/// A cubic millimetre. A closed skin with less inside is a sheet with two sides.
const LEAST_VOLUME: f64 = 1e-9;

/// No number in a shared shape or in its matrix is this large.
const MAX_RELATIVE: f64 = 1e8;

/// A flat face.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Face {
    /// Its outer ring, and then its holes.
    pub rings: Polygon,
    /// Its colour.
    pub colour: Option<Colour>,
}

impl Face {
    /// The face with these rings.
    pub fn new(rings: Polygon, colour: Option<Colour>) -> Self {
        Self { rings, colour }
    }

    fn vertices(&self) -> impl Iterator<Item = DVec3> {
        self.rings.iter().flatten().copied()
    }
}

/// Adding zero gives -0.0 the bits of 0.0.
fn bits(vertex: DVec3) -> [u64; 3] {
    (vertex + 0.0).to_array().map(f64::to_bits)
}

/// All that an object has at one level of detail.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Level {
    /// Points.
    pub points: Vec<DVec3>,
    /// Polylines.
    pub lines: Vec<Vec<DVec3>>,
    /// Faces.
    pub faces: Vec<Face>,
    /// Shapes that many objects share.
    pub instances: Vec<Body>,
}

impl Level {
    /// The level as a shape that objects can share.
    pub fn into_shape(self) -> Arc<Shape> {
        let mut shape = Shape::default();
        shape.points = self.points;
        shape.lines = self.lines;
        shape.meshes = meshes(&self.faces);
        Arc::new(shape)
    }

    /// Adds a shared shape. `matrix` is 4 by 4, row by row, and its result is added to `place`.
    pub fn add_instance(
        &mut self,
        shape: Arc<Shape>,
        matrix: &[f64; 16],
        place: DVec3,
    ) -> Result<()> {
        let column = |index: usize| DVec3::new(matrix[index], matrix[index + 4], matrix[index + 8]);
        let transform = DAffine3::from_cols(column(0), column(1), column(2), column(3) + place);
        if !matrix.iter().all(|number| number.abs() < MAX_RELATIVE)
            || transform.matrix3.determinant() == 0.0
        {
            return Err(Error::invalid(
                "its transformationMatrix leaves no shape, or one beyond any city",
            ));
        }
        if !shape
            .vertices()
            .all(|vertex| vertex.abs().max_element() < MAX_RELATIVE)
        {
            return Err(Error::invalid("its template has a point beyond any city"));
        }
        self.instances.push(Body { shape, transform });
        Ok(())
    }

    /// A solid may link to the faces of its own boundary surfaces, which are then read twice.
    fn drop_repeated_faces(&mut self) {
        let mut known = FxHashSet::default();
        self.faces
            .retain(|face| known.insert(face.vertices().map(bits).collect::<Vec<_>>()));
    }
}

/// An object's geometry at each level of detail.
#[derive(Debug, Default)]
pub struct Levels(std::collections::BTreeMap<String, Level>);

impl Levels {
    /// The level of this name, such as `2.2`.
    pub fn at(&mut self, lod: &str) -> &mut Level {
        self.0.entry(lod.to_owned()).or_default()
    }

    /// Gives the object its finest faces, its finest lines and its finest points, and reports the
    /// coarser ones.
    pub fn give_to(self, object: &mut CityObject, report: &mut Report) {
        let geometry = &mut object.feature.geometry;
        for (lod, mut level) in self.0.into_iter().rev() {
            level.drop_repeated_faces();
            let has_faces = !geometry.meshes.is_empty()
                || !geometry.polygons.is_empty()
                || !geometry.instances.is_empty();
            if !has_faces {
                add_faces(geometry, std::mem::take(&mut level.faces));
                geometry.instances.append(&mut level.instances);
            }
            if geometry.lines.is_empty() {
                geometry.lines.append(&mut level.lines);
            }
            if geometry.points.is_empty() {
                geometry.points.append(&mut level.points);
            }
            if level.faces.len() + level.instances.len() + level.lines.len() + level.points.len()
                > 0
            {
                let entry =
                    NOT_CONVERTED.entry("only an object's finest level of detail is converted");
                report.add(entry.about(format!("geometry of LoD {lod:.10}")));
            }
            if !geometry.is_empty() {
                object.lod.get_or_insert(lod);
            }
        }
    }
}

/// Level polygons are areas of a map, and stay polygons. All other faces become meshes.
fn add_faces(geometry: &mut Geometry, faces: Vec<Face>) {
    const CLOSED_TRIANGLE: usize = 4;
    let heights = || faces.iter().flat_map(Face::vertices).map(|vertex| vertex.z);
    let first = heights().next().unwrap_or_default();
    let is_level = heights().all(|height| (height - first).abs() < LEVEL);
    let are_triangles = faces
        .iter()
        .all(|face| face.vertices().count() == CLOSED_TRIANGLE);
    let has_colour = faces.iter().any(|face| face.colour.is_some());
    if heights().any(f64::is_nan) || (is_level && !are_triangles && !has_colour) {
        geometry
            .polygons
            .extend(faces.into_iter().map(|face| face.rings));
    } else {
        geometry.meshes = meshes(&faces);
    }
}

/// A mesh for each colour, unless that would cut a solid into open pieces.
fn meshes(faces: &[Face]) -> Vec<Mesh> {
    let mut groups: Vec<Vec<&Face>> = Vec::new();
    let mut by_colour = FxHashMap::default();
    for face in faces {
        let index = *by_colour
            .entry(face.colour.map(|colour| colour.map(f64::to_bits)))
            .or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(face);
    }
    let mut pieces: Vec<Mesh> = groups.iter().map(|group| mesh(group)).collect();
    pieces.retain(|piece| !piece.triangles.is_empty());
    if pieces.len() > 1 && !pieces.iter().any(|piece| piece.closed) {
        let whole = mesh(&Vec::from_iter(faces));
        if whole.closed {
            return vec![whole];
        }
    }
    pieces
}

/// The triangles of the faces, with one point for each place.
fn mesh(faces: &[&Face]) -> Mesh {
    let mut mesh = Mesh::default();
    let mut numbers = FxHashMap::default();
    let mut colours = Vec::new();
    for face in faces {
        let mut rings = Vec::new();
        for ring in &face.rings {
            let mut number = |vertex: &DVec3| {
                *numbers
                    .entry(bits(*vertex))
                    .or_insert_with(|| mesh.add_points([*vertex])[0])
            };
            let mut corners: Vec<u32> = ring.iter().map(&mut number).collect();
            corners.dedup();
            if corners.first() == corners.last() {
                corners.pop();
            }
            rings.push(corners);
        }
        add_face(&mut mesh, &rings);
        colours.resize(mesh.triangles.len(), face.colour.unwrap_or(GREY));
    }
    mesh.drop_unused_points();
    mesh.closed = is_solid(&mesh);
    if faces.iter().all(|face| face.colour == faces[0].colour) {
        mesh.colour = faces.first().and_then(|face| face.colour);
    } else {
        let mut style = Style::default();
        style.face_colours = colours;
        mesh.style = Some(Arc::new(style));
    }
    mesh
}

/// About the metres in a degree.
const METRES_PER_DEGREE: f64 = 1e5;

/// The scale for a face at `point` that is `extent` wide. In degrees and metres, a roof would seem
/// to stand upright.
fn stretch(point: DVec3, extent: f64) -> DVec3 {
    let may_be_degrees = point.x.abs() <= 360.0 && point.y.abs() <= 90.0 && extent < 1.0;
    if may_be_degrees {
        DVec3::new(METRES_PER_DEGREE, METRES_PER_DEGREE, 1.0)
    } else {
        DVec3::ONE
    }
}

/// Triangles stay valid when a flat face is stretched, so it is triangulated in like units.
fn add_face(mesh: &mut Mesh, rings: &[Vec<u32>]) {
    let corners = rings.concat();
    let Some(first) = corners.first().map(|index| mesh.points[*index as usize]) else {
        return;
    };
    let steps = || {
        corners
            .iter()
            .map(|index| mesh.points[*index as usize] - first)
    };
    let scale = stretch(
        first,
        steps()
            .map(|step| step.truncate().length())
            .fold(0.0, f64::max),
    );
    let mut alone = Mesh::new(steps().map(|step| step * scale).collect(), Vec::new());
    let mut numbers = 0..;
    let renumbered: Vec<Vec<u32>> = rings
        .iter()
        .map(|ring| numbers.by_ref().take(ring.len()).collect())
        .collect();
    alone.add_face(&renumbered);
    for triangle in alone.triangles {
        mesh.triangles
            .push(triangle.map(|corner| corners[corner as usize]));
    }
}

fn is_solid(mesh: &Mesh) -> bool {
    let least = LEAST_VOLUME / (METRES_PER_DEGREE * METRES_PER_DEGREE);
    chainage_solids::volume(mesh).is_some_and(|volume| volume > least)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tetrahedron(colours: [Option<Colour>; 4]) -> Vec<Face> {
        let [o, x, y, z] = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z].map(|corner| corner * 6.0);
        let rings = [[o, y, x, o], [o, x, z, o], [x, y, z, x], [y, o, z, y]];
        rings
            .into_iter()
            .zip(colours)
            .map(|(ring, colour)| Face::new(vec![ring.to_vec()], colour))
            .collect()
    }

    #[test]
    fn a_solid_of_two_colours_stays_closed() {
        let found = meshes(&tetrahedron([None, None, Some([1.0, 0.0, 0.0, 1.0]), None]));
        assert_eq!(
            (found.len(), found[0].closed, found[0].volume()),
            (1, true, 36.0)
        );
        assert_eq!(found[0].face_colours().unwrap()[2], [1.0, 0.0, 0.0, 1.0]);
    }

    #[test]
    fn the_finest_level_counts_and_a_linked_face_counts_once() {
        let mut levels = Levels::default();
        levels.at("1").faces = tetrahedron([None; 4]);
        levels.at("2.2").faces = [tetrahedron([None; 4]), tetrahedron([None; 4])].concat();
        let mut object = CityObject::default();
        let mut report = Report::new();
        levels.give_to(&mut object, &mut report);
        assert_eq!(
            (
                object.lod.as_deref(),
                object.feature.geometry.meshes[0].triangles.len()
            ),
            (Some("2.2"), 4)
        );
        assert_eq!(
            report.entries()[0].subject.as_deref(),
            Some("geometry of LoD 1")
        );
    }
}
