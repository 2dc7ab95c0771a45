//! Greedy insertion: the sample that lies furthest from its triangle becomes a vertex, until none
//! is beyond the tolerance.
//!
//! Each triangle keeps the samples that lie in it. A new vertex changes only the triangles around
//! it, so only their samples are looked at again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use chainage_core::{Error, Result};
use chainage_model::{DVec2, DVec3, Mesh};
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{
    ConstrainedDelaunayTriangulation, HasPosition, Point2, PositionInTriangulation, Triangulation,
};

use crate::samples::Samples;

/// Samples are worked through in bands of this many, which stay in the processor's cache.
const BAND: u32 = 1 << 17;

type Face = FixedFaceHandle<InnerTag>;

#[derive(Clone, Copy)]
struct Vertex(DVec3);

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(Point2::new(self.0.x, self.0.y))
    }
}

#[derive(Default)]
pub(crate) struct Thinned {
    pub(crate) mesh: Mesh,
    pub(crate) largest_error: f64,
    /// How many samples lie on a vertex or a break line of another height, and how far off the
    /// furthest is.
    pub(crate) overruled: usize,
    pub(crate) largest_overruled: f64,
}

/// The samples in one triangle, and the one that lies furthest from it.
#[derive(Clone, Default)]
struct Bucket {
    samples: Vec<u32>,
    worst: u32,
    error: f64,
}

#[derive(Clone, Copy)]
struct Triangle {
    face: Face,
    corners: [DVec3; 3],
}

impl Triangle {
    /// The share of each corner in a point. All are positive inside.
    fn weights(&self, point: DVec2) -> DVec3 {
        let [a, b, c] = self.corners.map(|corner| corner.truncate() - point);
        let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        areas / areas.element_sum()
    }

    /// How far the sample is from the triangle. A height needs a triangle that has heights, and no
    /// data one that has none.
    fn error(&self, sample: DVec3, weights: DVec3) -> f64 {
        let height = weights.dot(DVec3::from_array(self.corners.map(|corner| corner.z)));
        match (sample.z.is_nan(), height.is_nan()) {
            (false, false) => (sample.z - height).abs(),
            (true, true) => 0.0,
            _ => f64::INFINITY,
        }
    }
}

struct Thinning<'a> {
    points: &'a [DVec3],
    tolerance: f64,
    net: ConstrainedDelaunayTriangulation<Vertex>,
    buckets: Vec<Bucket>,
    /// The band, the bits of the error, and the triangle. An entry is stale once its triangle has
    /// another error.
    queue: BinaryHeap<(Reverse<u32>, u64, Face)>,
    result: Thinned,
}

fn refused(error: spade::InsertionError) -> Error {
    Error::invalid(format!("a point cannot be triangulated: {error}"))
}

pub(crate) fn thin(
    samples: &Samples,
    break_lines: &[Vec<DVec3>],
    tolerance: f64,
) -> Result<Thinned> {
    let seeds = samples
        .seeds
        .iter()
        .map(|index| Vertex(samples.points[*index]))
        .collect();
    let net = ConstrainedDelaunayTriangulation::bulk_load(seeds).map_err(refused)?;
    let mut thinning = Thinning {
        points: &samples.points,
        tolerance,
        net,
        buckets: Vec::new(),
        queue: BinaryHeap::new(),
        result: Thinned::default(),
    };
    for line in break_lines {
        thinning.add_break_line(line)?;
    }
    thinning.fill_buckets()?;
    while let Some((_, error, face)) = thinning.queue.pop() {
        if thinning.buckets[face.index()].error.to_bits() == error {
            thinning.insert_worst(face)?;
        }
    }
    thinning.finish()
}

impl Thinning<'_> {
    fn triangle(&self, face: Face) -> Triangle {
        Triangle {
            face,
            corners: self.net.face(face).vertices().map(|vertex| vertex.data().0),
        }
    }

    fn add_break_line(&mut self, line: &[DVec3]) -> Result<()> {
        for pair in line.windows(2) {
            let from = self.net.insert(Vertex(pair[0])).map_err(refused)?;
            let to = self.net.insert(Vertex(pair[1])).map_err(refused)?;
            let at = |place: Point2<f64>| {
                let place = DVec2::new(place.x, place.y);
                let share = place.distance(pair[0].truncate())
                    / pair[1].truncate().distance(pair[0].truncate());
                Vertex(place.extend(pair[0].z + (pair[1].z - pair[0].z) * share))
            };
            if from != to {
                // A seed that lies on the line takes the line's height.
                for edge in self.net.add_constraint_and_split(from, to, at) {
                    let vertex = self.net.directed_edge(edge).to().fix();
                    *self.net.vertex_data_mut(vertex) = at(self.net.vertex(vertex).position());
                }
            }
        }
        Ok(())
    }

    fn fill_buckets(&mut self) -> Result<()> {
        let mut hint = FixedVertexHandle::from_index(0);
        let mut outside = Vec::new();
        self.buckets = vec![Bucket::default(); self.net.num_all_faces()];
        let points = if self.net.num_inner_faces() > 0 {
            self.points
        } else {
            &[]
        };
        for (index, point) in (0..).zip(points) {
            let (face, is_fixed) = match self.net.locate_with_hint(Vertex(*point).position(), hint)
            {
                PositionInTriangulation::OnFace(face) => (Some(face), false),
                PositionInTriangulation::OnEdge(edge) => {
                    let edge = self.net.directed_edge(edge);
                    let inner = edge.face().as_inner().or(edge.rev().face().as_inner());
                    (inner.map(|face| face.fix()), edge.is_constraint_edge())
                }
                PositionInTriangulation::OnVertex(vertex) => {
                    (self.faces_around(vertex).next(), false)
                }
                _ => (None, false),
            };
            let Some(face) = face else {
                outside.push(index);
                continue;
            };
            hint = self.net.face(face).vertices()[0].fix();
            let triangle = self.triangle(face);
            self.put(
                index,
                &triangle,
                triangle.weights(point.truncate()),
                is_fixed,
            );
        }
        for face in self.net.fixed_inner_faces() {
            self.enqueue(face);
        }
        for index in outside {
            self.insert(index, hint)?;
        }
        Ok(())
    }

    fn faces_around(&self, vertex: FixedVertexHandle) -> impl Iterator<Item = Face> {
        self.net
            .vertex(vertex)
            .out_edges()
            .filter_map(|edge| Some(edge.face().as_inner()?.fix()))
    }

    /// Puts a sample into its triangle's bucket, unless the height at its place `is_fixed` already.
    fn put(&mut self, index: u32, triangle: &Triangle, weights: DVec3, is_fixed: bool) {
        let sample = self.points[index as usize];
        let corner = triangle
            .corners
            .iter()
            .find(|corner| corner.truncate() == sample.truncate());
        let error = corner.map_or_else(
            || triangle.error(sample, weights),
            |corner| (corner.z - sample.z).abs(),
        );
        if is_fixed || corner.is_some() {
            if error > self.tolerance && error.is_finite() {
                self.result.overruled += 1;
                self.result.largest_overruled = self.result.largest_overruled.max(error);
            }
            return;
        }
        let bucket = &mut self.buckets[triangle.face.index()];
        bucket.samples.push(index);
        if error > bucket.error {
            bucket.error = error;
            bucket.worst = index;
        }
    }

    fn enqueue(&mut self, face: Face) {
        let bucket = &self.buckets[face.index()];
        if bucket.error > self.tolerance {
            self.queue
                .push((Reverse(bucket.worst / BAND), bucket.error.to_bits(), face));
        }
    }

    fn insert_worst(&mut self, face: Face) -> Result<()> {
        self.insert(
            self.buckets[face.index()].worst,
            self.net.face(face).vertices()[0].fix(),
        )
    }

    fn insert(&mut self, new: u32, hint: FixedVertexHandle) -> Result<()> {
        let vertex = self
            .net
            .insert_with_hint(Vertex(self.points[new as usize]), hint)
            .map_err(refused)?;
        self.buckets
            .resize(self.net.num_all_faces(), Bucket::default());
        let fan: Vec<Triangle> = self
            .faces_around(vertex)
            .map(|face| self.triangle(face))
            .collect();
        let emptied: Vec<Bucket> = fan
            .iter()
            .map(|each| std::mem::take(&mut self.buckets[each.face.index()]))
            .collect();
        let mut last = 0;
        for index in emptied
            .into_iter()
            .flat_map(|bucket| bucket.samples)
            .filter(|index| *index != new)
        {
            let weights;
            (last, weights) = holder(&fan, last, self.points[index as usize].truncate());
            self.put(index, &fan[last], weights, false);
        }
        for triangle in fan {
            self.enqueue(triangle.face);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Thinned> {
        let mut numbers = Vec::new();
        for vertex in self.net.vertices() {
            numbers.push(self.result.mesh.points.len() as u32);
            self.result
                .mesh
                .points
                .extend(Some(vertex.data().0).filter(|point| !point.z.is_nan()));
        }
        for corners in self.net.inner_faces().map(|face| face.vertices()) {
            if corners.iter().all(|corner| !corner.data().0.z.is_nan()) {
                self.result
                    .mesh
                    .triangles
                    .push(corners.map(|corner| numbers[corner.index()]));
            }
        }
        if self.result.mesh.triangles.is_empty() {
            return Err(Error::invalid(
                "there are no three heights that make a triangle",
            ));
        }
        self.result.largest_error = self
            .buckets
            .iter()
            .map(|bucket| bucket.error)
            .fold(0.0, f64::max);
        Ok(self.result)
    }
}

/// The index of the triangle that holds the point, or that rounding leaves nearest to it, and the
/// point's weights there.
fn holder(fan: &[Triangle], first: usize, point: DVec2) -> (usize, DVec3) {
    let mut best = (first, DVec3::NEG_INFINITY);
    for index in (first..fan.len()).chain(0..first) {
        let weights = fan[index].weights(point);
        if weights.min_element() >= 0.0 {
            return (index, weights);
        }
        if weights.min_element() > best.1.min_element() {
            best = (index, weights);
        }
    }
    best
}
