//! A track in slices, each so short that it is a prism within half a millimetre.

use chainage_model::{Alignment, DAffine3, DVec2, DVec3, Distance, MILLIMETRE, Mesh};

use super::Envelope;
use super::depth::Ring;

const LONGEST: f64 = 20.0;
const SHORTEST: f64 = 0.02;

/// A slice may bow by this many metres, and twist by this many radians.
const BOW: f64 = MILLIMETRE / 2.0;
const TWIST: f64 = 1e-3;

/// The space between two cross sections.
pub(super) struct Cell {
    distances: [f64; 2],
    /// From the engineering frame to each cross section's: ahead, left and up.
    to_sections: [DAffine3; 2],
    pub(super) ring: Ring,
    /// The box around the outline at both ends.
    pub(super) extent: [DVec3; 2],
}

impl Envelope<'_> {
    pub(super) fn cells(&self) -> Vec<Cell> {
        let [from, to] = self.range.map(|end| end.0);
        let mut joints = self.alignment.joints();
        joints.retain(|joint| *joint > from && *joint < to);
        joints.extend([from, to]);
        joints.sort_by(f64::total_cmp);
        let mut waiting: Vec<[f64; 2]> = joints
            .windows(2)
            .rev()
            .map(|pair| [pair[0], pair[1]])
            .filter(|[from, to]| to > from)
            .collect();
        let mut cells = Vec::new();
        while let Some([from, to]) = waiting.pop() {
            if to - from > SHORTEST && !self.is_prism([from, to]) {
                waiting.extend([[from.midpoint(to), to], [from, from.midpoint(to)]]);
            } else {
                cells.push(self.cell([from, to]));
            }
        }
        cells
    }

    /// The skin of the space, open at its ends.
    pub fn mesh(&self) -> Mesh {
        let mut mesh = Mesh::default();
        for cell in self.cells() {
            let [first, last] = cell.distances.map(|distance| {
                mesh.add_points(
                    cell.ring
                        .0
                        .iter()
                        .map(|corner| cell.point(corner.extend(distance))),
                )
            });
            for here in 0..first.len() {
                let next = (here + 1) % first.len();
                mesh.triangles.extend([
                    [first[here], first[next], last[next]],
                    [first[here], last[next], last[here]],
                ]);
            }
        }
        mesh
    }

    fn frame(&self, distance: f64) -> DAffine3 {
        self.alignment.frame_at(Distance(distance), true)
    }

    /// How much wider the outline is on the left and on the right.
    fn widening_at(&self, alignment: &Alignment, distance: f64) -> DVec2 {
        let curvature = alignment.plan.pose_at(Distance(distance)).curvature;
        let [inside, outside] = self.widening;
        curvature.abs()
            * if curvature > 0.0 {
                DVec2::new(inside, outside)
            } else {
                DVec2::new(outside, inside)
            }
    }

    fn is_prism(&self, [from, to]: [f64; 2]) -> bool {
        // Just inside its ends, a slice does not see a step at a joint.
        let [from, to] = [from + 1e-6, to - 1e-6];
        let [first, middle, last] =
            [from, from.midpoint(to), to].map(|distance| self.frame(distance));
        let widens = self
            .widening_at(self.alignment, from)
            .distance(self.widening_at(self.alignment, to));
        to - from < LONGEST
            && middle
                .translation
                .distance(first.translation.midpoint(last.translation))
                < BOW
            && (first.y_axis.z - last.y_axis.z).abs() < TWIST
            && widens < 2.0 * BOW
    }

    fn cell(&self, distances: [f64; 2]) -> Cell {
        let [left, right] = self
            .widening_at(self.alignment, distances[0].midpoint(distances[1]))
            .to_array();
        let widened = |corner: &DVec2| match corner.x {
            0.0 => *corner,
            offset => corner.with_x(if offset > 0.0 {
                offset + left
            } else {
                offset - right
            }),
        };
        let ring = Ring(self.corners.iter().map(widened).collect());
        let frames = distances.map(|distance| self.frame(distance));
        let mut extent = [DVec3::INFINITY, DVec3::NEG_INFINITY];
        for frame in frames {
            for point in ring
                .0
                .iter()
                .map(|corner| frame.transform_point3(DVec3::new(0.0, corner.x, corner.y)))
            {
                extent = [extent[0].min(point), extent[1].max(point)];
            }
        }
        Cell {
            distances,
            to_sections: frames.map(|frame| frame.inverse()),
            ring,
            extent,
        }
    }
}

impl Cell {
    /// The part of a convex figure between the two cross sections.
    pub(super) fn clip(&self, figure: &[DVec3]) -> Vec<DVec3> {
        let ahead = keep(figure, |point| {
            self.to_sections[0].transform_point3(point).x
        });
        keep(&ahead, |point| {
            -self.to_sections[1].transform_point3(point).x
        })
    }

    /// A point's offset, height and distance along the track.
    pub(super) fn measure(&self, point: DVec3) -> DVec3 {
        let [first, last] = self
            .to_sections
            .map(|to_section| to_section.transform_point3(point));
        let share = (first.x / (first.x - last.x).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        let between = first.lerp(last, share);
        DVec3::new(
            between.y,
            between.z,
            self.distances[0] + (self.distances[1] - self.distances[0]) * share,
        )
    }

    pub(super) fn point(&self, place: DVec3) -> DVec3 {
        let [first, last] = self.to_sections.map(|to_section| {
            to_section
                .inverse()
                .transform_point3(DVec3::new(0.0, place.x, place.y))
        });
        first.lerp(
            last,
            (place.z - self.distances[0]) / (self.distances[1] - self.distances[0]),
        )
    }
}

/// The part of a convex figure where `height` is not below zero.
fn keep(figure: &[DVec3], height: impl Fn(DVec3) -> f64) -> Vec<DVec3> {
    let mut kept = Vec::new();
    for (from, to) in figure.iter().zip(figure.iter().cycle().skip(1)) {
        let [first, second] = [*from, *to].map(&height);
        if first >= 0.0 {
            kept.push(*from);
        }
        if (first >= 0.0) != (second >= 0.0) {
            kept.push(from.lerp(*to, first / (first - second)));
        }
    }
    kept
}
