//! Solids and surfaces through a series of cross sections.

use super::Mesh;
use super::mesh::triangulate;
use crate::{DAffine3, DVec2, DVec3};

/// Points this many metres apart, or this share of a ring apart, are one point.
const SAME_POINT: f64 = 1e-9;

/// A ring is closed if its ends are this many metres apart. Its last point is often computed.
const CLOSED: f64 = 1e-7;

/// Stands in for a length of zero, so that a ring of one point has shares of zero and not NaN.
const TINY: f64 = 1e-300;

/// A cross section: an area with holes, or an open line.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// An area's outer ring and then its holes, none of which repeats its first point; or the one
    /// line.
    pub rings: Vec<Vec<DVec2>>,
    /// Whether it is an area.
    pub closed: bool,
}

impl Section {
    /// An area. Each ring keeps its first point, and is turned so that the area lies on its left.
    pub fn area(mut rings: Vec<Vec<DVec2>>) -> Self {
        for (index, ring) in rings.iter_mut().enumerate() {
            ring.dedup_by(|a, b| a.distance(*b) < SAME_POINT);
            if ring.len() > 1 && ring[0].distance(ring[ring.len() - 1]) < CLOSED {
                ring.pop();
            }
            // The shoelace formula, doubled. It is negative for a clockwise ring.
            let area: f64 = ring
                .windows(2)
                .map(|pair| (pair[0] - ring[0]).perp_dot(pair[1] - ring[0]))
                .sum();
            if (area < 0.0) == (index == 0) && ring.len() > 2 {
                ring[1..].reverse();
            }
        }
        Self {
            rings,
            closed: true,
        }
    }

    /// An open line.
    pub fn line(points: Vec<DVec2>) -> Self {
        Self {
            rings: vec![points],
            closed: false,
        }
    }

    /// Every point.
    pub fn points(&self) -> impl Iterator<Item = DVec2> {
        self.rings.iter().flatten().copied()
    }

    /// Whether `other` has a point for each of this one's.
    pub fn matches(&self, other: &Self) -> bool {
        self.closed == other.closed
            && self
                .rings
                .iter()
                .map(Vec::len)
                .eq(other.rings.iter().map(Vec::len))
    }

    /// Both sections with as many points in each ring, found at equal shares of the rings' lengths.
    /// It is `None` if they have different rings.
    pub fn paired(&self, other: &Self) -> Option<[Self; 2]> {
        if self.matches(other) {
            return Some([self.clone(), other.clone()]);
        }
        if self.closed != other.closed || self.rings.len() != other.rings.len() {
            return None;
        }

        let mut pair = [self.clone(), other.clone()];
        for index in 0..self.rings.len() {
            let walks = [self, other].map(|section| walk(&section.rings[index], self.closed));
            let mut shares: Vec<f64> = walks.iter().flatten().map(|stop| stop.share).collect();
            shares.sort_by(f64::total_cmp);
            shares.dedup_by(|a, b| *a - *b < SAME_POINT);
            if self.closed {
                // The whole way round is the first point again.
                shares.pop();
            }
            for (section, walk) in pair.iter_mut().zip(&walks) {
                let points = shares.iter().map(|share| point_at(walk, *share));
                section.rings[index] = points.collect::<Option<_>>()?;
            }
        }
        Some(pair)
    }

    /// The points in a frame whose x and y axes are the section's.
    pub fn placed(&self, frame: DAffine3) -> impl Iterator<Item = DVec3> {
        self.points()
            .map(move |point| frame.transform_point3(point.extend(0.0)))
    }

    /// The points in `frame` of the section that is `share` of the way to `last`, which matches.
    pub fn blended(&self, last: &Self, share: f64, frame: DAffine3) -> impl Iterator<Item = DVec3> {
        self.points()
            .zip(last.points())
            .map(move |(a, b)| frame.transform_point3(a.lerp(b, share).extend(0.0)))
    }
}

/// A point of a ring, with its share of the way round.
struct Stop {
    share: f64,
    point: DVec2,
}

fn walk(ring: &[DVec2], closed: bool) -> Vec<Stop> {
    let closing = if closed { ring.first() } else { None };
    let mut length = 0.0;
    let mut stops: Vec<Stop> = Vec::new();
    for &point in ring.iter().chain(closing) {
        length += stops.last().map_or(0.0, |last| last.point.distance(point));
        stops.push(Stop {
            share: length,
            point,
        });
    }
    for stop in &mut stops {
        stop.share /= length.max(TINY);
    }
    stops
}

/// The point at a share of the way round, if the ring has any edge.
fn point_at(stops: &[Stop], share: f64) -> Option<DVec2> {
    if stops.len() < 2 {
        return None;
    }
    let next = stops
        .partition_point(|stop| stop.share < share)
        .clamp(1, stops.len() - 1);
    let from = &stops[next - 1];
    let to = &stops[next];
    Some(from.point.lerp(
        to.point,
        (share - from.share) / (to.share - from.share).max(TINY),
    ))
}

impl Mesh {
    /// The skin through `points`, which are those of one placed section after another.
    ///
    /// Every section must match `first` and `last`, which are the ends and give an area its caps.
    pub fn loft(first: &Section, last: &Section, points: Vec<DVec3>) -> Self {
        let width = first.points().count() as u32;
        if width == 0 || points.len() < width as usize || !first.matches(last) {
            return Self::default();
        }
        let last_row = points.len() as u32 - width;
        let mut mesh = Self::new(points, Vec::new());
        for row in (0..last_row).step_by(width as usize) {
            let mut start = row;
            for ring in &first.rings {
                let count = ring.len() as u32;
                let sides = if first.closed {
                    count
                } else {
                    count.saturating_sub(1)
                };
                for side in 0..sides {
                    let a = start + side;
                    let b = start + (side + 1) % count;
                    mesh.triangles
                        .extend([[a, b, b + width], [a, b + width, a + width]]);
                }
                start += count;
            }
        }
        if mesh.is_ring(width) {
            // The last section is the first, so the two are one, and nothing needs a cap.
            mesh.points.truncate(last_row as usize);
            for corner in mesh.triangles.as_flattened_mut() {
                *corner %= last_row;
            }
        } else if first.closed {
            for [a, b, c] in triangulate(&first.rings) {
                mesh.triangles.push([a, c, b]);
            }
            for triangle in triangulate(&last.rings) {
                mesh.triangles.push(triangle.map(|index| index + last_row));
            }
        }
        mesh.closed = first.closed;
        if mesh.closed && mesh.volume() < 0.0 {
            mesh.turn_round();
        }
        mesh
    }

    /// Whether rows of `width` points lead away and back to where they started.
    fn is_ring(&self, width: u32) -> bool {
        let rows: Vec<&[DVec3]> = self.points.chunks(width as usize).collect();
        let coincide =
            |a: &[DVec3], b: &[DVec3]| a.iter().zip(b).all(|(a, b)| a.distance(*b) < CLOSED);
        rows.len() > 3 && coincide(rows[0], rows[rows.len() - 1]) && !coincide(rows[0], rows[1])
    }

    /// The skin through one section in each of these frames.
    ///
    /// ```
    /// use chainage_model::*;
    ///
    /// let corners = [(0.0, 0.0), (2.0, 0.0), (2.0, 1.0), (0.0, 1.0)].map(DVec2::from);
    /// let ends = [DAffine3::IDENTITY, DAffine3::from_translation(DVec3::Z * 3.0)];
    /// let block = Mesh::sweep(&Section::area(vec![corners.to_vec()]), ends);
    /// assert_eq!(block.volume(), 6.0);
    /// ```
    pub fn sweep(section: &Section, frames: impl IntoIterator<Item = DAffine3>) -> Self {
        Self::loft(
            section,
            section,
            frames
                .into_iter()
                .flat_map(|frame| section.placed(frame))
                .collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_swept_tube_has_its_volume_whichever_way_its_rings_run() {
        let square = |size: f64| {
            [DVec2::X, DVec2::NEG_Y, DVec2::NEG_X, DVec2::Y]
                .map(|corner| corner * size)
                .to_vec()
        };
        let section = Section::area(vec![square(2.0), square(1.0)]);
        for depth in [5.0, -5.0] {
            let mesh = Mesh::sweep(
                &section,
                [0.0, 0.4, 1.0].map(|share| DAffine3::from_translation(DVec3::Z * depth * share)),
            );
            assert!(mesh.closed && (mesh.volume() - 30.0).abs() < 1e-12);
        }
    }
}
