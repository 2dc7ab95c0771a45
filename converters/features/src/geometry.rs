use chainage_core::Result;
use chainage_crs::Transformer;
use chainage_model::{Body, Crs, DMat3, DVec2, DVec3, Edge, MILLIMETRE, Mesh, Report};

/// Heights that differ by less than this are one level, which rounding has disturbed.
pub(crate) const LEVEL: f64 = MILLIMETRE / 10.0;

/// A face whose normal rises by less than this is upright.
const STEEPEST: f64 = 1e-6;

/// More than this share of a terrain's triangles face one way. A solid has as many that face the
/// other.
const MOST: f64 = 0.9;

/// A tetrahedron's.
const MIN_SOLID_FACES: usize = 4;

/// An outer ring and then its holes. Each ring ends with its first vertex.
pub type Polygon = Vec<Vec<DVec3>>;

/// What all the geometries of a layer are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Uniform {
    /// 0 for points, 1 for lines, 2 for polygons.
    pub dimension: usize,
    /// Whether any has several members.
    pub is_multi: bool,
}

impl Uniform {
    /// What the geometries have in common, if they are not mixed and not all empty, and have no
    /// arcs.
    pub fn of<'a>(geometries: impl IntoIterator<Item = &'a Geometry>) -> Option<Self> {
        let mut most = [0; 3];
        for geometry in geometries {
            if !geometry.curves.is_empty() {
                return None;
            }
            most[0] = geometry.points.len().max(most[0]);
            most[1] = geometry.lines.len().max(most[1]);
            most[2] = (geometry.polygons.len() + geometry.triangle_count()).max(most[2]);
        }
        let dimension = most.iter().position(|count| *count > 0)?;
        if most[dimension + 1..].iter().any(|count| *count > 0) {
            return None;
        }
        Some(Self {
            dimension,
            is_multi: most[dimension] > 1,
        })
    }
}

/// Any number of points, lines and polygons. A vertex whose `z` is NaN has no height.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Geometry {
    /// Points.
    pub points: Vec<DVec3>,
    /// Polylines.
    pub lines: Vec<Vec<DVec3>>,
    /// The chainage at each vertex of the lines, for formats that have measures.
    pub measures: Vec<f64>,
    /// Lines with arcs in them. They are written only where the format has arcs.
    pub curves: Vec<Vec<Edge>>,
    /// Polygons.
    pub polygons: Vec<Polygon>,
    /// Whether the file calls the polygons a triangulated surface.
    pub is_tin: bool,
    /// Triangles over shared points. They are written only where the format [needs](crate::Needs) them.
    pub meshes: Vec<Mesh>,
    /// Shapes that many features share. Each has one vertex, which is its origin.
    pub instances: Vec<Body>,
}

impl Geometry {
    /// One point.
    pub fn point(point: DVec3) -> Self {
        Self {
            points: vec![point],
            ..Self::default()
        }
    }

    /// One polyline.
    pub fn line(vertices: Vec<DVec3>) -> Self {
        Self {
            lines: vec![vertices],
            ..Self::default()
        }
    }

    /// The polyline that follows `edges` within `tolerance`. It has heights if all of them have.
    pub fn flatten(edges: &[Edge], tolerance: f64) -> Vec<DVec3> {
        let is_flat = edges.iter().any(|edge| {
            (edge.start + edge.end + edge.through.unwrap_or_default())
                .z
                .is_nan()
        });
        let level: Vec<Edge> = edges
            .iter()
            .map(|edge| edge.map(|point| if is_flat { point.with_z(0.0) } else { point }))
            .collect();
        Edge::flatten(&level, tolerance)
            .into_iter()
            .map(|vertex| {
                if is_flat {
                    vertex.with_z(f64::NAN)
                } else {
                    vertex
                }
            })
            .collect()
    }

    /// The polyline that follows `edges` within `tolerance` metres, in a file's coordinates. In a
    /// geographic CRS an arc is round on the ground, and not in degrees.
    pub fn flatten_in(crs: Option<&Crs>, edges: &[Edge], tolerance: f64) -> Result<Vec<DVec3>> {
        let (Some(crs), Some(first)) = (crs.filter(|crs| crs.geographic), edges.first()) else {
            return Ok(Self::flatten(edges, tolerance));
        };
        let grid = chainage_crs::local_grid(crs, (first.start * crs.angle_unit).with_z(0.0))?;
        let from_grid = Transformer::new(&grid, crs, DVec2::ZERO, &mut Report::new())?;
        let mut on_grid = Self {
            curves: vec![edges.to_vec()],
            ..Self::default()
        };
        for vertex in on_grid.vertices_mut() {
            from_grid.transform_back(std::slice::from_mut(vertex))?;
        }
        let mut line = Self::flatten(&on_grid.curves[0], tolerance);
        from_grid.transform(&mut line)?;
        // The ends stay exactly as they were, so that a ring stays closed.
        let last = line.len() - 1;
        line[0] = first.start;
        line[last] = edges[edges.len() - 1].end;
        Ok(line)
    }

    /// Every vertex.
    pub fn vertices(&self) -> impl Iterator<Item = DVec3> {
        let of_curves = self
            .curves
            .iter()
            .flatten()
            .flat_map(|edge| [Some(edge.start), edge.through, Some(edge.end)]);
        let lines = self
            .lines
            .iter()
            .chain(self.polygons.iter().flatten())
            .flatten();
        let of_meshes = self.meshes.iter().flat_map(|mesh| &mesh.points);
        let origins = self
            .instances
            .iter()
            .map(|body| &body.transform.translation);
        self.points
            .iter()
            .chain(lines)
            .chain(of_meshes)
            .chain(origins)
            .copied()
            .chain(of_curves.flatten())
    }

    /// Every vertex, to be moved.
    pub fn vertices_mut(&mut self) -> impl Iterator<Item = &mut DVec3> {
        let edges = self.curves.iter_mut().flatten();
        let of_curves = edges.flat_map(
            |Edge {
                 start,
                 through,
                 end,
             }| [Some(start), through.as_mut(), Some(end)],
        );
        let lines = self
            .lines
            .iter_mut()
            .chain(self.polygons.iter_mut().flatten())
            .flatten();
        let of_meshes = self.meshes.iter_mut().flat_map(|mesh| &mut mesh.points);
        let origins = self
            .instances
            .iter_mut()
            .map(|body| &mut body.transform.translation);
        self.points
            .iter_mut()
            .chain(lines)
            .chain(of_meshes)
            .chain(origins)
            .chain(of_curves.flatten())
    }

    /// Makes level polygons valid on a grid of `decimals` places. Each keeps the height of the
    /// first vertex.
    pub(crate) fn make_valid(&mut self, decimals: i32) {
        let Some(height) = self
            .polygons
            .iter()
            .flatten()
            .flatten()
            .next()
            .map(|vertex| vertex.z)
        else {
            return;
        };
        let rings: Vec<Vec<_>> = self.polygons.iter().flat_map(in_plan).collect();
        self.polygons = at_height(chainage_analysis::union(&rings, decimals), height).collect();
        if self.is_empty() {
            self.points
                .extend(rings.concat().first().map(|point| point.extend(height)));
        }
    }

    /// Replaces each level polygon that crosses itself by the parts that a GIS draws, and says
    /// whether there was one.
    pub(crate) fn untangle(&mut self) -> bool {
        let mut was_tangled = false;
        for rings in std::mem::take(&mut self.polygons) {
            let height = rings
                .iter()
                .flatten()
                .next()
                .map_or(f64::NAN, |vertex| vertex.z);
            let is_level = !rings
                .iter()
                .flatten()
                .any(|vertex| (vertex.z - height).abs() > LEVEL);
            match is_level
                .then(|| chainage_analysis::untangle(&in_plan(&rings)))
                .flatten()
            {
                Some(parts) => {
                    self.polygons.extend(at_height(parts, height));
                    was_tangled = true;
                }
                None => self.polygons.push(rings),
            }
        }
        was_tangled
    }

    /// Makes a polygon of each triangle of the meshes.
    pub(crate) fn split_meshes(&mut self) {
        let meshes = std::mem::take(&mut self.meshes);
        let triangles = meshes.iter().flat_map(Mesh::corners);
        self.polygons
            .splice(0..0, triangles.map(|[a, b, c]| vec![vec![a, b, c, a]]));
    }

    /// A point on the geometry, near its middle.
    pub fn middle(&self) -> Option<DVec3> {
        let low = self.vertices().map(|vertex| vertex.z).reduce(f64::min)?;
        let polygons: Vec<_> = self.polygons.iter().map(in_plan).collect();
        if let Some(inside) = chainage_analysis::interior_point(&polygons) {
            return Some(inside.extend(low));
        }
        if let Some(line) = self.lines.iter().find(|line| !line.is_empty()) {
            return Some(line[(line.len() - 1) / 2].midpoint(line[line.len() / 2]));
        }
        let centre = chainage_core::map::centre(self.vertices().map(DVec3::truncate))?;
        let from_centre = |vertex: &DVec3| centre.distance(vertex.truncate());
        self.vertices()
            .min_by(|a, b| from_centre(a).total_cmp(&from_centre(b)))
    }

    /// Swaps the first two coordinates, for a file that has its northings first.
    pub fn swap_axes(&mut self) {
        let swap = DMat3::from_cols(DVec3::Y, DVec3::X, DVec3::Z);
        for vertex in self.vertices_mut() {
            std::mem::swap(&mut vertex.x, &mut vertex.y);
        }
        for body in &mut self.instances {
            body.transform.matrix3 = swap * body.transform.matrix3;
        }
    }

    /// How many triangles the meshes have.
    pub fn triangle_count(&self) -> usize {
        self.meshes.iter().map(|mesh| mesh.triangles.len()).sum()
    }

    /// Whether there is no vertex.
    pub fn is_empty(&self) -> bool {
        self.vertices().next().is_none()
    }

    /// Whether it is a triangulated surface with one height for each place, as the ground is. A
    /// building's may be triangulated too.
    pub(crate) fn is_terrain(&self) -> bool {
        if !self.is_tin || self.polygons.is_empty() || !self.has_heights() {
            return false;
        }
        let mut facing = [0, 0];
        for rings in &self.polygons {
            let normal = normal(&rings[0]);
            if normal.z.abs() < STEEPEST * normal.length() {
                continue;
            }
            facing[usize::from(normal.z > 0.0)] += 1;
        }
        let is_too_small_for_a_solid =
            self.polygons.len() < MIN_SOLID_FACES && facing[0] + facing[1] == self.polygons.len();
        is_too_small_for_a_solid
            || facing[0].max(facing[1]) as f64 > MOST * self.polygons.len() as f64
    }

    /// Whether the polygons are the faces of a solid, whose order of vertices says which side is
    /// outside.
    fn is_solid(&self) -> bool {
        let mut heights = self
            .polygons
            .iter()
            .flatten()
            .flatten()
            .map(|vertex| vertex.z);
        let first = heights.next().unwrap_or_default();
        let is_level = !heights.any(|height| (height - first).abs() > LEVEL);
        let faces_up = |rings: &Polygon| rings.first().is_some_and(|ring| normal(ring).z > 0.0);
        !is_level
            && self.polygons.len() >= MIN_SOLID_FACES
            && self.polygons.iter().any(faces_up)
            && !self.polygons.iter().all(faces_up)
    }

    /// Makes outer rings run anticlockwise and holes clockwise, unless they are a solid's.
    pub fn wind_rings(&mut self) {
        if self.is_solid() {
            return;
        }
        for rings in &mut self.polygons {
            for (index, ring) in rings.iter_mut().enumerate() {
                let area = normal(ring).z;
                if area != 0.0 && (area < 0.0) == (index == 0) {
                    ring.reverse();
                }
            }
        }
    }

    /// Whether every vertex has a height.
    pub fn has_heights(&self) -> bool {
        self.vertices().all(|vertex| !vertex.z.is_nan())
    }
}

/// Newell's normal of a ring, which is twice its area long. Missing heights count as level.
pub(crate) fn normal(ring: &[DVec3]) -> DVec3 {
    let from_first = |vertex: DVec3| {
        let step = vertex - ring[0];
        if step.z.is_nan() {
            step.with_z(0.0)
        } else {
            step
        }
    };
    ring.windows(2)
        .map(|pair| from_first(pair[0]).cross(from_first(pair[1])))
        .sum()
}

fn in_plan(rings: &Polygon) -> Vec<Vec<DVec2>> {
    rings
        .iter()
        .map(|ring| ring.iter().map(|vertex| vertex.truncate()).collect())
        .collect()
}

fn at_height(
    polygons: Vec<chainage_analysis::Polygon>,
    height: f64,
) -> impl Iterator<Item = Polygon> {
    let closed = move |ring: &Vec<DVec2>| {
        ring.iter()
            .chain(ring.first())
            .map(|point| point.extend(height))
            .collect()
    };
    polygons
        .into_iter()
        .map(move |rings| rings.iter().map(closed).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ring(corners: [[f64; 2]; 4]) -> Geometry {
        let closed = corners
            .iter()
            .chain(&corners[..1])
            .map(|[x, y]| DVec3::new(*x, *y, 5.0));
        Geometry {
            polygons: vec![vec![closed.collect()]],
            ..Geometry::default()
        }
    }

    #[test]
    fn a_bow_tie_becomes_its_two_triangles() {
        let mut square = ring([[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]);
        assert!(!square.untangle());

        let mut bow_tie = ring([[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]);
        assert!(bow_tie.untangle());
        assert_eq!(bow_tie.polygons.len(), 2);
        assert!(bow_tie.vertices().all(|vertex| vertex.z == 5.0));
    }

    #[test]
    fn points_and_lines_together_are_not_uniform() {
        let point = Geometry::point(DVec3::ZERO);
        let line = Geometry::line(vec![DVec3::ZERO, DVec3::X]);
        assert_eq!(Uniform::of([&line]).map(|found| found.dimension), Some(1));
        assert_eq!(Uniform::of([&point, &line]), None);
    }
}
