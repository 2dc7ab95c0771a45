use chainage_model::{DVec2, DVec3, Edge};

/// An outer ring and then its holes. Each ring ends with its first vertex.
pub type Polygon = Vec<Vec<DVec3>>;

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
        Self { points: vec![point], ..Self::default() }
    }

    /// One polyline.
    pub fn line(vertices: Vec<DVec3>) -> Self {
        Self { lines: vec![vertices], ..Self::default() }
    }

    /// Every vertex.
    pub fn vertices(&self) -> impl Iterator<Item = DVec3> {
        let of_curves =
            self.curves.iter().flatten().flat_map(|edge| [Some(edge.start), edge.through, Some(edge.end)]);
        let lines = self.lines.iter().chain(self.polygons.iter().flatten()).flatten();
        self.points.iter().chain(lines).copied().chain(of_curves.flatten())
    }

    /// Every vertex, to be moved.
    pub fn vertices_mut(&mut self) -> impl Iterator<Item = &mut DVec3> {
        let edges = self.curves.iter_mut().flatten();
        let of_curves =
            edges.flat_map(|Edge { start, through, end }| [Some(start), through.as_mut(), Some(end)]);
        let lines = self.lines.iter_mut().chain(self.polygons.iter_mut().flatten()).flatten();
        self.points.iter_mut().chain(lines).chain(of_curves.flatten())
    }

    /// Makes level polygons valid on a grid of `decimals` places. Each keeps the height of the first vertex.
    pub(crate) fn make_valid(&mut self, decimals: i32) {
        let Some(height) = self.polygons.iter().flatten().flatten().next().map(|vertex| vertex.z) else {
            return;
        };
        let rings: Vec<Vec<_>> = self
            .polygons
            .iter()
            .flatten()
            .map(|ring| ring.iter().map(|vertex| vertex.truncate()).collect())
            .collect();
        let closed =
            |ring: &Vec<DVec2>| ring.iter().chain(ring.first()).map(|point| point.extend(height)).collect();
        self.polygons = chainage_analysis::union(&rings, decimals)
            .iter()
            .map(|rings| rings.iter().map(closed).collect())
            .collect();
        if self.is_empty() {
            self.points.extend(rings.concat().first().map(|point| point.extend(height)));
        }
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
