//! Solids and surfaces through a series of cross sections.

use super::Mesh;
use super::mesh::triangulate;
use crate::{DAffine3, DVec2, DVec3};

/// A cross section: an area with holes, or an open line.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// An area's outer ring and then its holes, none of which repeats its first point; or the one line.
    pub rings: Vec<Vec<DVec2>>,
    /// Whether it is an area.
    pub closed: bool,
}

impl Section {
    /// An area. Each ring keeps its first point, and is turned so that the area lies on its left.
    pub fn area(mut rings: Vec<Vec<DVec2>>) -> Self {
        for (index, ring) in rings.iter_mut().enumerate() {
            ring.dedup_by(|a, b| a.distance(*b) < 1e-9);
            if ring.len() > 1 && ring[0].distance(ring[ring.len() - 1]) < 1e-7 {
                ring.pop();
            }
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
            let mut shares: Vec<f64> = walks.iter().flatten().map(|(share, _)| *share).collect();
            shares.sort_by(f64::total_cmp);
            shares.dedup_by(|a, b| *a - *b < 1e-9);
            shares.truncate(shares.len().saturating_sub(usize::from(self.closed)));
            for (section, walk) in pair.iter_mut().zip(&walks) {
                let at = |share: &f64| {
                    let next = walk
                        .partition_point(|(known, _)| known < share)
                        .max(1)
                        .min(walk.len().checked_sub(1)?);
                    let ((from, a), (to, b)) = (walk[next.checked_sub(1)?], walk[next]);
                    Some(a.lerp(b, (share - from) / (to - from).max(1e-300)))
                };
                section.rings[index] = shares.iter().map(at).collect::<Option<_>>()?;
            }
        }
        Some(pair)
    }

    /// The points in a frame whose x and y axes are the section's.
    pub fn placed(&self, frame: DAffine3) -> impl Iterator<Item = DVec3> {
        self.points()
            .map(move |point| frame.transform_point3(point.extend(0.0)))
    }
}

/// Each point of a ring with its share of the way round.
fn walk(ring: &[DVec2], closed: bool) -> Vec<(f64, DVec2)> {
    let (mut length, mut walk) = (0.0, Vec::<(f64, DVec2)>::new());
    for &point in ring.iter().chain(ring.first().filter(|_| closed)) {
        length += walk.last().map_or(0.0, |(_, last)| last.distance(point));
        walk.push((length, point));
    }
    walk.iter_mut()
        .for_each(|(share, _)| *share /= f64::max(length, 1e-300));
    walk
}

impl Mesh {
    /// The skin through `points`, which are those of one placed section after another.
    ///
    /// Every section must match `first` and `last`, which are the ends and give an area its caps.
    pub fn loft(first: &Section, last: &Section, points: Vec<DVec3>) -> Self {
        let (width, mut mesh) = (first.points().count() as u32, Self::new(points, Vec::new()));
        let Some(end) = (mesh.points.len() as u32)
            .checked_sub(width)
            .filter(|_| width > 0 && first.matches(last))
        else {
            return Self::default();
        };
        for row in (0..end).step_by(width as usize) {
            let mut start = row;
            for count in first.rings.iter().map(|ring| ring.len() as u32) {
                for side in 0..count.saturating_sub(u32::from(!first.closed)) {
                    let (a, b) = (start + side, start + (side + 1) % count);
                    mesh.triangles
                        .extend([[a, b, b + width], [a, b + width, a + width]]);
                }
                start += count;
            }
        }
        if first.closed {
            mesh.triangles.extend(
                triangulate(&first.rings)
                    .into_iter()
                    .map(|[a, b, c]| [a, c, b]),
            );
            mesh.triangles.extend(
                triangulate(&last.rings)
                    .into_iter()
                    .map(|triangle| triangle.map(|index| index + end)),
            );
            mesh.closed = true;
            if mesh.volume() < 0.0 {
                mesh.turn_round();
            }
        }
        mesh
    }

    /// The skin through one section in each of these frames.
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
