use chainage_model::{DVec2, DVec3, Edge, MILLIMETRE};

/// Heights that differ by less than this are one level, which rounding has disturbed.
pub(crate) const LEVEL: f64 = MILLIMETRE / 10.0;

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
    /// What the geometries have in common, if they are not mixed and not all empty.
    pub fn of<'a>(geometries: impl IntoIterator<Item = &'a Geometry>) -> Option<Self> {
        let mut most = [0; 3];
        for geometry in geometries {
            most[0] = geometry.points.len().max(most[0]);
            most[1] = geometry.lines.len().max(most[1]);
            most[2] = geometry.polygons.len().max(most[2]);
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
    /// The chainage at each vertex of the only line, for formats that have measures.
    pub measures: Vec<f64>,
    /// Lines with arcs in them. They are read, and never written.
    pub curves: Vec<Vec<Edge>>,
    /// Polygons.
    pub polygons: Vec<Polygon>,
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
        self.points
            .iter()
            .chain(lines)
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
        self.points
            .iter_mut()
            .chain(lines)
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

    /// Whether there is no vertex.
    pub fn is_empty(&self) -> bool {
        self.vertices().next().is_none()
    }

    /// Whether every vertex has a height.
    pub fn has_heights(&self) -> bool {
        self.vertices().all(|vertex| !vertex.z.is_nan())
    }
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
