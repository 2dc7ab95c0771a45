//! The arcs and spirals of a shape's lines.
//!
//! A line is always a polyline, so that all who move or draw it need know nothing else. A [`Bend`]
//! says which curve a stretch of it stands for, and counts for as long as the vertices still lie on
//! such a curve.

use std::f64::consts::PI;

use super::Shape;
use crate::{
    Alignment, DVec2, DVec3, Edge, MICROMETRE, MILLIMETRE, MapConversion, Plan, PlanSegment,
    PlanShape, Profile, ProfileShape,
};

/// A vertex lies on its curve if it is this near.
const ON_CURVE: f64 = MILLIMETRE;

/// The vertices of a bend show its hand and its change of curvature only if there are this many
/// steps.
const MIN_STEPS: usize = 3;

/// This bounds the work on one curve.
const MAX_STEPS: usize = 100_000;
const MAX_ARCS: usize = 1024;

/// A stretch of a polyline whose vertices lie at equal steps along one curve.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Bend {
    /// The index of the line among the shape's.
    pub line: usize,
    /// The index of its first vertex.
    pub first: usize,
    /// The index of its last vertex.
    pub last: usize,
    /// The curve's form. The vertices give its place, its size and its hand.
    pub form: PlanSegment,
}

/// A straight, an arc or a spiral in plan, along which the height changes evenly.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// Its course in plan.
    pub segment: PlanSegment,
    /// The heights at its start and its end. NaN stands for none.
    pub heights: [f64; 2],
}

impl Piece {
    /// The piece along `segment` between these heights.
    pub fn new(segment: PlanSegment, heights: [f64; 2]) -> Self {
        Self { segment, heights }
    }

    /// The edge as a piece, unless its height changes unevenly.
    pub fn of_edge(edge: &Edge) -> Option<Self> {
        let piece = Self::new(edge.in_plan(), [edge.start.z, edge.end.z]);
        let Some(through) = edge.through else {
            return Some(piece);
        };
        let to_through = Edge {
            start: edge.start,
            through: None,
            end: through,
        }
        .in_plan()
        .length;
        let beyond = Edge {
            start: through,
            through: None,
            end: edge.end,
        }
        .in_plan()
        .length;
        // An arc is longer than its chord by the angle that the rest of the curve shows.
        let along = match piece.segment.shape {
            PlanShape::Arc => {
                let diameter = 2.0 * piece.segment.start_radius.abs();
                let shorter = (to_through.min(beyond) / diameter).min(1.0).asin() * diameter;
                if to_through < beyond {
                    shorter
                } else {
                    piece.segment.length - shorter
                }
            }
            _ => to_through,
        };
        let misfit = (piece.point_at(along / piece.segment.length).z - through.z).abs();
        (misfit < ON_CURVE || (edge.start.z + edge.end.z).is_nan()).then_some(piece)
    }

    /// An alignment's segments as pieces, unless a height changes unevenly along one. Without a
    /// profile they are at height zero.
    pub fn of_alignment(alignment: &Alignment) -> Option<Vec<Self>> {
        let height = |distance| match alignment.profile() {
            Some(profile) => Some(profile.level_at(distance)?.height),
            None => Some(0.0),
        };
        let mut pieces = Vec::new();
        for (start, segment) in alignment.plan.placed_segments() {
            pieces.push(Self::new(
                segment.clone(),
                [height(start)?, height(start + segment.length)?],
            ));
        }
        for slope in alignment.profile().map_or(&[][..], Profile::segments) {
            let (start, segment) = alignment.plan.segment_at(slope.start + slope.length / 2.0);
            let has_joints_of_plan = (slope.start - start).abs() < MILLIMETRE
                && (slope.length - segment.length).abs() < MILLIMETRE;
            if slope.shape != ProfileShape::Gradient
                || !(has_joints_of_plan || alignment.profile()?.segments().len() == 1)
            {
                return None;
            }
        }
        Some(pieces)
    }

    /// The point at a share of its length.
    pub fn point_at(&self, share: f64) -> DVec3 {
        let [from, to] = self.heights;
        let height = if share == 0.0 {
            from
        } else if share == 1.0 {
            to
        } else {
            from + (to - from) * share
        };
        self.segment
            .pose_at(self.segment.length * share)
            .point
            .extend(height)
    }

    /// Whether straights and arcs give it exactly in plan.
    pub fn is_circular(&self) -> bool {
        matches!(self.segment.shape, PlanShape::Line | PlanShape::Arc)
    }

    /// The fewest equal arcs that follow it within `tolerance`. With `in_planes`, each arc is taken
    /// to lie in the plane of its three points, and otherwise to rise evenly.
    pub fn edges(&self, tolerance: f64, in_planes: bool) -> Vec<Edge> {
        if self.segment.shape == PlanShape::Line {
            return vec![Edge {
                start: self.point_at(0.0),
                through: None,
                end: self.point_at(1.0),
            }];
        }
        // Three points fix an arc badly as it nears a full circle.
        let mut count = (self.segment.length * self.segment.max_curvature() / (1.5 * PI))
            .ceil()
            .max(1.0) as usize;
        while count < MAX_ARCS
            && !(0..count).all(|index| self.misfit(index, count, in_planes) <= tolerance)
        {
            count *= 2;
        }
        (0..count).map(|index| self.arc(index, count)).collect()
    }

    fn arc(&self, index: usize, count: usize) -> Edge {
        let at = |step: f64| self.point_at((index as f64 + step) / count as f64);
        Edge {
            start: at(0.0),
            through: Some(at(0.5)),
            end: at(1.0),
        }
    }

    /// How far one of `count` arcs lies from the piece, about where that is furthest.
    fn misfit(&self, index: usize, count: usize, in_planes: bool) -> f64 {
        const WORST_SHARE: f64 = 0.21;
        let arc = self.arc(index, count);
        let exact = self.point_at((index as f64 + WORST_SHARE) / count as f64);
        let circle = arc.in_plan();
        let in_plan = circle
            .pose_at(circle.length * WORST_SHARE)
            .point
            .distance(exact.truncate());
        let normal = (arc.through.unwrap_or_default() - arc.start)
            .cross(arc.end - arc.start)
            .normalize_or_zero();
        let off_plane = (exact - arc.start).dot(normal).abs();
        if in_planes {
            in_plan.max(off_plane)
        } else {
            in_plan
        }
    }

    /// The piece of this form through the vertices, if they all lie on one.
    fn through(form: &PlanSegment, vertices: &[DVec3]) -> Option<Self> {
        let mut mirrored = form.clone();
        mirrored.start_radius = -form.start_radius;
        mirrored.end_radius = -form.end_radius;
        let steps = vertices.len().checked_sub(1).filter(|steps| *steps > 0)?;
        let heights = [vertices[0].z, vertices[steps].z];
        let misfit = |piece: &Self| {
            let apart = |(step, vertex): (usize, &DVec3)| {
                (piece.point_at(step as f64 / steps as f64) - *vertex)
                    .abs()
                    .to_array()
            };
            // The largest of a number and NaN is the number, so missing heights do not count.
            vertices
                .iter()
                .enumerate()
                .flat_map(apart)
                .fold(0.0, f64::max)
        };
        let pieces = [form, &mirrored]
            .into_iter()
            .filter_map(|form| Some(Self::new(fitted(form, vertices)?, heights)));
        pieces
            .min_by(|a, b| misfit(a).total_cmp(&misfit(b)))
            .filter(|piece| misfit(piece) < ON_CURVE)
    }
}

/// The form moved, turned and scaled onto the first vertex, and onto the last or, on a loop, the
/// middle one.
fn fitted(form: &PlanSegment, vertices: &[DVec3]) -> Option<PlanSegment> {
    let steps = vertices.len() - 1;
    let chord = |step: usize| (vertices[step] - vertices[0]).truncate();
    let witness = if chord(steps).length() >= chord(steps / 2).length() {
        steps
    } else {
        steps / 2
    };
    let own_chord: DVec2 = form
        .pose_at(form.length * witness as f64 / steps as f64)
        .point
        - form.start;
    let is_same_size = (chord(witness).length() - own_chord.length()).abs() < MICROMETRE;
    let scale = if is_same_size {
        1.0
    } else {
        chord(witness).length() / own_chord.length()
    };

    let similarity = MapConversion {
        origin: DVec3::ZERO,
        rotation: own_chord
            .perp_dot(chord(witness))
            .atan2(own_chord.dot(chord(witness))),
        scale: DVec3::new(scale, scale, 1.0),
    };
    let moved = Alignment::new("", Plan::new(vec![form.clone()]).ok()?)
        .on_map(&similarity)
        .ok()?;
    let mut segment = moved.plan.segments()[0].clone();
    segment.start = vertices[0].truncate();
    Some(segment)
}

impl Shape {
    /// Adds a line for each run of pieces that meet, within `tolerance` of them.
    pub fn add_pieces(&mut self, pieces: &[Piece], tolerance: f64) {
        let mut reached: Option<DVec2> = None;
        for piece in pieces {
            let segment = &piece.segment;
            if reached.is_none_or(|end| end.distance(segment.start) >= MILLIMETRE) {
                self.lines.push(vec![piece.point_at(0.0)]);
            }
            // A chord of length l lies κ·l²/8 from a curve of curvature κ.
            let needed = (segment.length * (segment.max_curvature() / (8.0 * tolerance)).sqrt())
                .ceil() as usize;
            let steps = if segment.shape == PlanShape::Line {
                1
            } else {
                needed.clamp(MIN_STEPS, MAX_STEPS)
            };
            self.extend_line(
                (1..=steps).map(|step| piece.point_at(step as f64 / steps as f64)),
                segment,
            );
            reached = Some(segment.end().point);
        }
    }

    /// Adds a line within `tolerance` of the edges, whose arcs may lie in any plane.
    pub fn add_edges(&mut self, edges: &[Edge], tolerance: f64) {
        let Some(first) = edges.first() else {
            return;
        };
        self.lines.push(vec![first.start]);
        for edge in edges {
            let vertices = Edge::flatten(&[*edge], tolerance);
            let line = self.lines.len() - 1;
            if self.lines[line]
                .last()
                .is_some_and(|end| end.distance(edge.start) > MICROMETRE)
            {
                self.lines[line].push(edge.start);
            }
            self.extend_line(vertices.into_iter().skip(1), &edge.in_plan());
        }
    }

    /// Adds vertices to the last line, as a bend if they lie on the curve `form`.
    fn extend_line(&mut self, vertices: impl Iterator<Item = DVec3>, form: &PlanSegment) {
        let line = self.lines.len() - 1;
        let first = self.lines[line].len() - 1;
        self.lines[line].extend(vertices);
        if form.shape != PlanShape::Line
            && Piece::through(form, &self.lines[line][first..]).is_some()
        {
            let mut form = form.clone();
            form.details = Default::default();
            self.bends.push(Bend {
                line,
                first,
                last: self.lines[line].len() - 1,
                form,
            });
        }
    }

    /// The curve of a bend, where its vertices are now.
    pub fn piece_of(&self, bend: &Bend) -> Option<Piece> {
        Piece::through(
            &bend.form,
            self.lines.get(bend.line)?.get(bend.first..=bend.last)?,
        )
    }

    /// The line at this index as straights and curves. It is `None` for a plain polyline.
    pub fn pieces(&self, line: usize) -> Option<Vec<Piece>> {
        let vertices = self.lines.get(line)?;
        let straights = |from: usize, to: usize| {
            Edge::polyline(&vertices[from..=to]).filter_map(|edge| Piece::of_edge(&edge))
        };
        let mut pieces = Vec::new();
        let mut reached = 0;
        let first = self.bends.partition_point(|bend| bend.line < line);
        for bend in self.bends[first..]
            .iter()
            .take_while(|bend| bend.line == line)
        {
            if bend.first >= reached
                && let Some(curve) = self.piece_of(bend)
            {
                pieces.extend(straights(reached, bend.first));
                pieces.push(curve);
                reached = bend.last;
            }
        }
        if pieces.is_empty() {
            return None;
        }
        pieces.extend(straights(reached, vertices.len() - 1));
        Some(pieces)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{DAffine3, Law};

    fn shape_of(shape: PlanShape, length: f64, radii: [f64; 2]) -> Shape {
        let mut found = Shape::default();
        found.add_pieces(
            &[Piece::new(
                PlanSegment::new(shape, DVec2::ZERO, 0.0, length, radii),
                [10.0, 11.0],
            )],
            MILLIMETRE,
        );
        found
    }

    #[test]
    fn a_spiral_follows_its_vertices_when_they_are_scaled_and_mirrored() {
        let mut shape = shape_of(PlanShape::Spiral(Law::Linear), 80.0, [0.0, 300.0]);
        shape.transform(&DAffine3::from_scale(DVec3::new(-2.0, 2.0, 1.0)));
        let segment = &shape.pieces(0).unwrap()[0].segment;
        assert!((segment.length - 160.0).abs() < 1e-9);
        assert!((segment.end_radius + 600.0).abs() < 1e-9);
    }

    #[test]
    fn a_circle_that_is_squashed_is_no_arc() {
        let mut shape = shape_of(PlanShape::Arc, 20.0 * PI, [10.0; 2]);
        assert_eq!(shape.pieces(0).unwrap()[0].segment.start_radius, 10.0);
        shape.transform(&DAffine3::from_scale(DVec3::new(1.0, 0.9, 1.0)));
        assert_eq!(shape.pieces(0), None);
    }

    #[test]
    fn an_arc_that_rises_evenly_lies_in_no_plane() {
        let piece = &shape_of(PlanShape::Arc, 100.0, [200.0; 2])
            .pieces(0)
            .unwrap()[0];
        assert_eq!(piece.edges(MILLIMETRE, false).len(), 1);
        // It leaves the plane of three points by √3/216 of its rise times its turn squared, which
        // is 2 mm here, and an eighth of that for each half.
        assert_eq!(piece.edges(MILLIMETRE, true).len(), 2);
    }
}
