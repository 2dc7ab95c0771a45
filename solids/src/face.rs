//! A face on a curved surface. Its loops are laid out in the plane of the parameters, and filled
//! there by a constrained Delaunay triangulation with a grid of inner points.

use chainage_model::{DVec2, DVec3, Mesh};
use spade::handles::FixedFaceHandle;
use spade::{
    ConstrainedDelaunayTriangulation, HasPosition, Point2, PositionInTriangulation, Triangulation,
};

use crate::surface::PROBES;
use crate::{Failure, Surface};

/// A face has at most this many steps along each parameter.
const MAX_STEPS: f64 = 700.0;

/// A loop's vertex lies on a chord of its edge at worst, so within this many tolerances of the
/// surface.
const REACH: f64 = 10.0;

/// Places in the grid are rounded to this many steps for each cell, so that a vertex that is met
/// twice is one.
const FINENESS: f64 = 1e7;

/// A vertex with its parameters. A loop's own points are kept, so that neighbouring faces meet
/// exactly.
#[derive(Clone, Copy)]
struct Vertex {
    at: DVec2,
    point: DVec3,
}

/// The vertices of a loop, of which the last is the first again.
type Loop = Vec<Vertex>;

/// A vertex as the triangulation has it.
struct Node {
    place: Point2<f64>,
    point: DVec3,
}

impl HasPosition for Node {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.place
    }
}

type Net = ConstrainedDelaunayTriangulation<Node>;

/// How far a loop's parameters have moved once it is back at its start. They have if it runs round
/// the surface.
fn winding(path: &Loop) -> DVec2 {
    path[path.len() - 1].at - path[0].at
}

fn bounds(path: &[Vertex]) -> [DVec2; 2] {
    let all = || path.iter().map(|vertex| vertex.at);
    [
        all().fold(DVec2::MAX, DVec2::min),
        all().fold(DVec2::MIN, DVec2::max),
    ]
}

impl Surface<'_> {
    /// The triangles within the `rings`, which follow the surface within `tolerance`. With no ring
    /// they cover all of it.
    ///
    /// The face lies to the left of its first ring, seen from the side that the parameters' own
    /// normal points to, wherever it could lie to either.
    pub fn face(&self, rings: &[Vec<DVec3>], tolerance: f64) -> Result<Mesh, Failure> {
        let mut closed = Vec::new();
        let mut winding_round = Vec::new();
        for ring in rings.iter().filter(|ring| !ring.is_empty()) {
            let path = self
                .lay_out(ring, REACH * tolerance)
                .ok_or(Failure::BadLoops)?;
            if self.beside(path[0].at, path[path.len() - 1].at) == path[path.len() - 1].at {
                closed.push(path);
            } else {
                winding_round.push(path);
            }
        }
        match &winding_round[..] {
            [] if closed.is_empty() => closed.push(self.border(tolerance)),
            [] => {}
            [only] => closed.insert(0, self.band(only, &self.pole_beside(only)?, tolerance)),
            [first, second] => closed.insert(0, self.band(first, second, tolerance)),
            _ => return Err(Failure::BadLoops),
        }
        self.fill(&closed, tolerance)
    }

    /// The ring with parameters that run on from each vertex to the next.
    fn lay_out(&self, ring: &[DVec3], reach: f64) -> Option<Loop> {
        let mut found: Loop = Vec::new();
        for &point in ring {
            found.push(Vertex {
                at: self.locate(point, found.last().map(|last| last.at), reach)?,
                point,
            });
        }
        let start = found
            .iter()
            .position(|vertex| self.idle_axis(vertex.at).is_none())?;
        found.rotate_left(start);
        found.push(found[0]);

        let mut path = vec![found[0]];
        for (index, vertex) in found.iter().enumerate().skip(1) {
            let last = path[path.len() - 1].at;
            let mut at = self.beside(last, vertex.at);
            // A pole is a whole side of the plane, which is reached and left square to it.
            if let Some(axis) = self.idle_axis(at) {
                at[axis] = last[axis];
                path.push(Vertex { at, ..*vertex });
                at[axis] = self.beside(last, found[index + 1].at)[axis];
            }
            path.push(Vertex { at, ..*vertex });
        }
        Some(path)
    }

    /// The vertices from one place towards another, without that one.
    fn walk(&self, from: Vertex, to: DVec2, tolerance: f64) -> Loop {
        let steps = self.steps(from.at, to, tolerance).max_element() as usize;
        let inner = (1..steps).map(|step| from.at.lerp(to, step as f64 / steps as f64));
        [from]
            .into_iter()
            .chain(inner.map(|at| Vertex {
                at,
                point: self.point(at),
            }))
            .collect()
    }

    /// The loop around all parameters.
    fn border(&self, tolerance: f64) -> Loop {
        let corners = [
            self.low,
            self.low.with_x(self.high.x),
            self.high,
            self.low.with_y(self.high.y),
            self.low,
        ];
        let mut path = Vec::new();
        for side in corners.windows(2) {
            path.extend(self.walk(
                Vertex {
                    at: side[0],
                    point: self.point(side[0]),
                },
                side[1],
                tolerance,
            ));
        }
        path.push(path[0]);
        path
    }

    /// The pole that closes a face which has only one loop round the surface, as a loop of its own.
    fn pole_beside(&self, path: &Loop) -> Result<Loop, Failure> {
        let round = winding(path);
        let across = usize::from(round.x.abs() > round.y.abs());
        let mut sides = [self.high[across], self.low[across]];
        if round.perp()[across] < 0.0 {
            sides.reverse();
        }
        for side in sides {
            let mut at = path[0].at;
            at[across] = side;
            if self.idle_axis(at).is_some() {
                return Ok([at, at + round]
                    .map(|at| Vertex {
                        at,
                        point: self.point(at),
                    })
                    .to_vec());
            }
        }
        Err(Failure::BadLoops)
    }

    /// One loop of two that run round the surface, by a seam between them that is passed both ways.
    fn band(&self, first: &Loop, second: &Loop, tolerance: f64) -> Loop {
        let round = winding(first);
        let mut other = second.clone();
        if winding(&other).dot(round) < 0.0 {
            other.reverse();
        }
        // The other loop is made to start beside the first one's start.
        let apart = |vertex: &Vertex| {
            (self.beside(first[0].at, vertex.at) - first[0].at)
                .dot(round)
                .abs()
        };
        let start = (0..other.len() - 1)
            .min_by(|a, b| apart(&other[*a]).total_cmp(&apart(&other[*b])))
            .unwrap_or(0);
        let passed: Loop = other[1..=start]
            .iter()
            .map(|vertex| Vertex {
                at: vertex.at + round,
                ..*vertex
            })
            .collect();
        other.drain(..start);
        other.extend(passed);
        let mut shift = self.beside(first[0].at, other[0].at) - other[0].at;
        // On a torus either way leads to the other loop, and the face lies to the left.
        let leftwards = round.perp().normalize();
        if (other[0].at + shift - first[0].at).dot(leftwards) <= 0.0 {
            shift += (leftwards * self.period).map(|part| {
                if part.abs() > self.period.max_element() / 2.0 {
                    part
                } else {
                    0.0
                }
            });
        }
        for vertex in &mut other {
            vertex.at += shift;
        }

        let seam = self.walk(first[0], other[0].at, tolerance);
        let mut path = first.clone();
        path.extend(seam[1..].iter().map(|vertex| Vertex {
            at: vertex.at + round,
            ..*vertex
        }));
        path.extend(other.iter().rev());
        path.extend(seam.iter().rev());
        path
    }

    /// How many steps along each parameter follow the surface between two corners. A chord's bow
    /// falls with the square of its length.
    fn steps(&self, low: DVec2, high: DVec2, tolerance: f64) -> DVec2 {
        let at = |u: usize, v: usize| {
            self.point(low + (high - low) * DVec2::new(u as f64, v as f64) / PROBES as f64)
        };
        let grid: Vec<Vec<DVec3>> = (0..=PROBES)
            .map(|u| (0..=PROBES).map(|v| at(u, v)).collect())
            .collect();
        let mut bow = DVec2::ZERO;
        let mut twist = 0.0_f64;
        for u in 1..PROBES {
            for v in 0..=PROBES {
                bow.x = bow
                    .x
                    .max(off_chord(grid[u - 1][v], grid[u][v], grid[u + 1][v]));
                bow.y = bow
                    .y
                    .max(off_chord(grid[v][u - 1], grid[v][u], grid[v][u + 1]));
                if v > 0 {
                    let [a, b, c, d] = [
                        grid[u - 1][v - 1],
                        grid[u][v - 1],
                        grid[u][v],
                        grid[u - 1][v],
                    ];
                    twist = twist.max((c - a).cross(d - b).normalize_or_zero().dot(b - a).abs());
                }
            }
        }
        // The bows are over two probes, and each parameter takes half of the tolerance.
        let for_bow = (bow * 2.0 / tolerance).map(f64::sqrt) * PROBES as f64 / 2.0;
        let for_twist = (twist * 2.0 / tolerance).sqrt() * PROBES as f64;
        for_bow
            .max(DVec2::splat(for_twist))
            .ceil()
            .max(DVec2::ONE)
            .min(DVec2::splat(MAX_STEPS))
    }

    fn fill(&self, loops: &[Loop], tolerance: f64) -> Result<Mesh, Failure> {
        let [low, high] = bounds(&loops[0]);
        let steps = self.steps(low, high, tolerance);
        let node = |at: DVec2, point: DVec3| {
            let place = ((at - low) / (high - low) * steps * FINENESS).round() / FINENESS;
            Node {
                place: Point2::new(place.x, place.y),
                point,
            }
        };

        let mut net = Net::new();
        for path in loops {
            let [own_low, own_high] = bounds(path);
            let middle = own_low.midpoint(own_high);
            let shift = self.beside(low.midpoint(high), middle) - middle;
            add_loop(
                &mut net,
                path.iter()
                    .map(|vertex| node(vertex.at + shift, vertex.point)),
            )?;
        }
        for u in 0..steps.x as usize {
            for v in 0..steps.y as usize {
                let at = low + (high - low) * (DVec2::new(u as f64, v as f64) + 0.5) / steps;
                let inner = node(at, self.point(at));
                // A point on a loop would split an edge that the neighbouring face keeps whole.
                let is_free = match net.locate(inner.place) {
                    PositionInTriangulation::OnFace(_) => true,
                    PositionInTriangulation::OnEdge(edge) => {
                        !net.is_constraint_edge(edge.as_undirected())
                    }
                    _ => false,
                };
                if is_free {
                    net.insert(inner).map_err(|_| Failure::BadLoops)?;
                }
            }
        }
        let mesh = inside(&net);
        if mesh.triangles.is_empty() {
            Err(Failure::BadLoops)
        } else {
            Ok(mesh)
        }
    }
}

/// How far the `middle` point lies from the chord between two others.
fn off_chord(start: DVec3, middle: DVec3, end: DVec3) -> f64 {
    (middle - start)
        .reject_from_normalized((end - start).normalize_or_zero())
        .length()
}

fn add_loop(net: &mut Net, nodes: impl Iterator<Item = Node>) -> Result<(), Failure> {
    let mut last = None;
    for node in nodes {
        let next = net.insert(node).map_err(|_| Failure::BadLoops)?;
        if let Some(last) = last
            && last != next
        {
            if !net.can_add_constraint(last, next) {
                return Err(Failure::BadLoops);
            }
            net.add_constraint(last, next);
        }
        last = Some(next);
    }
    Ok(())
}

/// The triangles that an odd number of loops lie around.
fn inside(net: &Net) -> Mesh {
    let mut mesh = Mesh::new(
        net.vertices().map(|vertex| vertex.data().point).collect(),
        Vec::new(),
    );
    let mut is_seen = vec![false; net.num_all_faces()];
    let mut open: Vec<(FixedFaceHandle<_>, bool)> = Vec::new();
    for edge in net.convex_hull() {
        open.extend(
            edge.rev()
                .face()
                .as_inner()
                .map(|face| (face.fix(), edge.is_constraint_edge())),
        );
    }
    while let Some((handle, is_inside)) = open.pop() {
        if std::mem::replace(&mut is_seen[handle.index()], true) {
            continue;
        }
        let face = net.face(handle);
        if is_inside {
            mesh.triangles
                .push(face.vertices().map(|vertex| vertex.index() as u32));
        }
        for edge in face.adjacent_edges() {
            open.extend(
                edge.rev()
                    .face()
                    .as_inner()
                    .map(|next| (next.fix(), is_inside != edge.is_constraint_edge())),
            );
        }
    }
    mesh.drop_unused_points();
    mesh
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_PI_2, PI, TAU};

    use super::*;

    fn sphere() -> Surface<'static> {
        let point = |at: DVec2| (DVec2::from_angle(at.x) * at.y.cos()).extend(at.y.sin());
        Surface::new(
            point,
            DVec2::new(0.0, -FRAC_PI_2),
            DVec2::new(TAU, FRAC_PI_2),
        )
    }

    fn circle(height: f64) -> Vec<DVec3> {
        (0..120)
            .map(|step| {
                (DVec2::from_angle(TAU * f64::from(step) / 120.0) * (1.0 - height * height).sqrt())
                    .extend(height)
            })
            .collect()
    }

    fn assert_area(rings: &[Vec<DVec3>], expected: f64) {
        let area: f64 = sphere()
            .face(rings, 5e-4)
            .unwrap()
            .corners()
            .map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0)
            .sum();
        assert!((area / expected - 1.0).abs() < 2e-3, "{area} {expected}");
    }

    #[test]
    fn a_zone_of_a_sphere_has_the_area_of_its_cylinder() {
        assert_area(&[circle(-0.2), circle(0.5)], TAU * 0.7);
        assert_area(&[circle(0.5)], TAU * 0.5);
        assert_area(&[circle(0.5).into_iter().rev().collect()], TAU * 1.5);
        assert_area(&[], 2.0 * TAU);
    }

    #[test]
    fn an_octant_reaches_its_pole() {
        let side = |from: DVec3, to: DVec3| {
            (0..30).map(move |step| {
                let (sin, cos) = (FRAC_PI_2 * f64::from(step) / 30.0).sin_cos();
                from * cos + to * sin
            })
        };
        assert_area(
            &[side(DVec3::Z, DVec3::X)
                .chain(side(DVec3::X, DVec3::Y))
                .chain(side(DVec3::Y, DVec3::Z))
                .collect()],
            PI / 2.0,
        );
    }

    #[test]
    fn a_loop_off_the_surface_is_refused() {
        assert_eq!(
            sphere().face(&[vec![DVec3::X, DVec3::Y, DVec3::splat(2.0)]], 1e-3),
            Err(Failure::BadLoops)
        );
    }
}
