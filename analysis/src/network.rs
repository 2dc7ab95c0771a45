//! Alignments as links between nodes.

use crate::Locator;
use chainage_model::{Alignment, DVec2, DVec3, Distance, InvalidGeometry, PlanShape};
use rustc_hash::FxHashMap;

type Result<T> = std::result::Result<T, InvalidGeometry>;

/// A train can pass from one line to another at a kink of fewer radians. A turnout of 1 in 4 has
/// 0.245.
const STEEPEST_TURNOUT: f64 = 0.3;

/// Lines meet if they come this near in plan, in metres.
const REACH: f64 = 0.05;
/// Lines that are further apart in height cross on a bridge.
const CLEARANCE: f64 = 2.0;

/// A shorter link would have both its ends at one node.
const MIN_LINK: f64 = 2.0 * REACH;
/// The share of the tolerance for the chords. The rest is for reprojecting and rounding them.
const CHORD_SHARE: f64 = 0.8;

/// The links at a node.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Spokes {
    /// Those that start there.
    pub starting: Vec<usize>,
    /// Those that end there.
    pub ending: Vec<usize>,
}

/// A stretch of an alignment between two nodes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Link {
    /// The alignment's index.
    pub alignment: usize,
    /// Where it starts and ends along that.
    pub range: [Distance; 2],
    /// The nodes at its start and its end.
    pub nodes: [usize; 2],
    /// Its line, which ends exactly on those.
    pub vertices: Vec<DVec3>,
}

/// Tracks as links between the nodes where they end or meet.
#[derive(Debug, Clone, Default)]
pub struct Network {
    /// A `z` of NaN stands for no height.
    pub nodes: Vec<DVec3>,

    /// In order along each alignment.
    pub links: Vec<Link>,
    /// The nodes in each square of a grid.
    grid: FxHashMap<[i64; 2], Vec<usize>>,
}

fn meet(a: DVec3, b: DVec3) -> bool {
    a.truncate().distance(b.truncate()) <= REACH
        && (a.z.is_nan() || b.z.is_nan() || (a.z - b.z).abs() < CLEARANCE)
}

fn point_at(alignment: &Alignment, distance: Distance) -> DVec3 {
    let level = alignment
        .profile()
        .and_then(|profile| profile.level_at(distance));
    alignment
        .plan
        .pose_at(distance)
        .point
        .extend(level.map_or(f64::NAN, |level| level.height))
}

/// The distances of the vertices of a polyline. A designed plan has none.
fn corners(alignment: &Alignment) -> impl Iterator<Item = Distance> {
    let is_polyline = alignment
        .plan
        .segments()
        .iter()
        .all(|segment| segment.shape == PlanShape::Line);
    alignment
        .plan
        .placed_segments()
        .filter(move |_| is_polyline)
        .map(|(start, _)| start)
}

/// For each alignment, the distances at which it meets another.
fn meetings(alignments: &[Alignment]) -> Result<Vec<Vec<Distance>>> {
    let locator = Locator::new(alignments)?;
    let mut meetings = vec![Vec::new(); alignments.len()];
    for (index, alignment) in alignments.iter().enumerate() {
        let ends = [Distance(0.0), Distance(alignment.length())];
        for distance in ends.into_iter().chain(corners(alignment)) {
            let point = point_at(alignment, distance);
            for found in locator.within(point.truncate(), REACH) {
                if found.alignment == index {
                    continue;
                }
                let other = &alignments[found.alignment];
                let there = Distance(found.distance.0.clamp(0.0, other.length()));
                let is_corner = (there - other.plan.segment_at(there + REACH).0).abs() <= REACH;
                if (ends.contains(&distance) || is_corner) && meet(point, point_at(other, there)) {
                    meetings[index].push(distance);
                    meetings[found.alignment].push(there);
                }
            }
        }
    }
    Ok(meetings)
}

impl Network {
    /// Lines meet where one ends on another, and where polylines share a vertex. Those that only
    /// cross do not.
    pub fn of(alignments: &[Alignment], tolerance: f64) -> Result<Self> {
        let mut network = Self::default();
        for (index, mut cuts) in meetings(alignments)?.into_iter().enumerate() {
            let alignment = &alignments[index];
            cuts.retain(|cut| cut.0 > MIN_LINK && cut.0 < alignment.length() - MIN_LINK);
            cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
            cuts.dedup_by(|a, b| *a - *b < MIN_LINK);
            cuts.push(Distance(alignment.length()));
            let mut from = Distance(0.0);
            for to in cuts {
                network.add_link(index, [from, to], polyline(alignment, from, to, tolerance)?);
                from = to;
            }
        }
        Ok(network)
    }

    /// Whether the link is one of several that its alignment is cut into.
    pub fn is_part(&self, link: usize) -> bool {
        let neighbours = [link.wrapping_sub(1), link + 1];
        neighbours
            .iter()
            .filter_map(|other| self.links.get(*other))
            .any(|other| other.alignment == self.links[link].alignment)
    }

    /// The links at each node.
    pub fn spokes(&self) -> Vec<Spokes> {
        let mut spokes = vec![Spokes::default(); self.nodes.len()];
        for (index, link) in self.links.iter().enumerate() {
            spokes[link.nodes[0]].starting.push(index);
            spokes[link.nodes[1]].ending.push(index);
        }
        spokes
    }

    /// The pairs of links at a node between which a train can pass without reversing. Two lines
    /// that both run on through the node only cross.
    pub fn passes(&self, spokes: &Spokes, alignments: &[Alignment]) -> Vec<[usize; 2]> {
        let outwards = |link: usize, end: usize| {
            let Link {
                alignment, range, ..
            } = self.links[link];
            let sense = if end == 0 { 1.0 } else { -1.0 };
            (
                link,
                alignments[alignment]
                    .plan
                    .pose_at(range[end] + sense * REACH)
                    .tangent()
                    * sense,
            )
        };
        let ends: Vec<(usize, DVec2)> = spokes
            .starting
            .iter()
            .map(|link| outwards(*link, 0))
            .chain(spokes.ending.iter().map(|link| outwards(*link, 1)))
            .collect();
        let line_of = |link: usize| self.links[link].alignment;
        let runs_on = |link: usize| {
            ends.iter()
                .any(|(other, _)| *other != link && line_of(*other) == line_of(link))
        };
        let mut passes = Vec::new();
        for (index, &(first, one_way)) in ends.iter().enumerate() {
            for &(second, other_way) in &ends[..index] {
                let is_smooth = one_way.angle_to(-other_way).abs() < STEEPEST_TURNOUT;
                let is_crossing = runs_on(first) && runs_on(second);
                if line_of(first) == line_of(second)
                    || ends.len() == 2 && one_way.dot(other_way) < 0.0
                    || (is_smooth && !is_crossing)
                {
                    passes.push([first.min(second), first.max(second)]);
                }
            }
        }
        passes.sort_unstable();
        passes
    }

    fn add_link(&mut self, alignment: usize, range: [Distance; 2], mut vertices: Vec<DVec3>) {
        let is_flat = vertices[0].z.is_nan();
        // A link must end exactly on its node.
        let nodes = [0, vertices.len() - 1].map(|end| {
            let node = self.node_at(vertices[end]);
            let place = self.nodes[node];
            vertices[end] = if place.z.is_nan() || is_flat {
                place.with_z(vertices[end].z)
            } else {
                place
            };
            node
        });
        self.links.push(Link {
            alignment,
            range,
            nodes,
            vertices,
        });
    }

    fn node_at(&mut self, point: DVec3) -> usize {
        let [x, y] = (point.truncate() / REACH).floor().as_i64vec2().to_array();
        let near = (0..9)
            .filter_map(|cell| self.grid.get(&[x + cell % 3 - 1, y + cell / 3 - 1]))
            .flatten();
        near.copied()
            .find(|node| meet(self.nodes[*node], point))
            .unwrap_or_else(|| {
                self.grid.entry([x, y]).or_default().push(self.nodes.len());
                self.nodes.push(point);
                self.nodes.len() - 1
            })
    }
}

/// At least two vertices along a stretch, which have heights if the profile covers it.
fn polyline(
    alignment: &Alignment,
    from: Distance,
    to: Distance,
    tolerance: f64,
) -> Result<Vec<DVec3>> {
    let profile = alignment
        .profile()
        .filter(|profile| profile.covers(from, to));
    let mut vertices = Vec::new();
    for (_, vertex) in alignment.flatten((from, to), profile, CHORD_SHARE * tolerance)? {
        vertices.push(if profile.is_some() {
            vertex
        } else {
            vertex.with_z(f64::NAN)
        });
    }
    vertices.resize(vertices.len().max(2), point_at(alignment, to));
    Ok(vertices)
}

#[cfg(test)]
mod tests {
    use super::*;

    use chainage_model::{DVec2, Plan, PlanSegment};

    /// The numbers of links and nodes, for a straight along x and this one.
    fn counts(start: [f64; 2], end: [f64; 2]) -> [usize; 2] {
        let alignments = [[[0.0, 0.0], [100.0, 0.0]], [start, end]].map(|ends| {
            let [start, end] = ends.map(DVec2::from);
            Alignment::new("", Plan::new(vec![PlanSegment::line(start, end)]).unwrap())
        });
        let network = Network::of(&alignments, 0.001).unwrap();
        [network.links.len(), network.nodes.len()]
    }

    #[test]
    fn a_siding_cuts_the_line_that_it_starts_on() {
        assert_eq!(counts([40.0, 0.0], [90.0, 5.0]), [3, 4]);
    }

    #[test]
    fn lines_that_only_cross_do_not_meet() {
        assert_eq!(counts([40.0, -5.0], [90.0, 5.0]), [2, 4]);
    }
}
