//! Alignments as links between nodes.

use chainage_analysis::Locator;
use chainage_core::Result;
use chainage_model::{Alignment, DVec3, Distance, PlanShape};
use rustc_hash::FxHashMap;

/// Lines meet if they come this near in plan, in metres.
const REACH: f64 = 0.05;
/// Lines that are further apart in height cross on a bridge.
const CLEARANCE: f64 = 2.0;

/// A stretch of an alignment between two nodes.
pub(super) struct Link {
    pub(super) alignment: usize,
    pub(super) nodes: [usize; 2],
    pub(super) vertices: Vec<DVec3>,
}

#[derive(Default)]
pub(super) struct Network {
    /// A `z` of NaN stands for no height.
    pub(super) nodes: Vec<DVec3>,
    pub(super) links: Vec<Link>,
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

impl Network {
    /// Lines meet where one ends on another, and where polylines share a vertex. Those that only cross do not.
    pub(super) fn of(alignments: &[Alignment], tolerance: f64) -> Result<Self> {
        let (locator, mut network) = (Locator::new(alignments)?, Self::default());
        let mut cuts: Vec<Vec<Distance>> = alignments
            .iter()
            .map(|each| vec![Distance(0.0), Distance(each.length())])
            .collect();
        for (index, alignment) in alignments.iter().enumerate() {
            let ends = [Distance(0.0), Distance(alignment.length())].map(|end| (end, true));
            for (distance, is_end) in ends
                .into_iter()
                .chain(corners(alignment).map(|corner| (corner, false)))
            {
                let point = point_at(alignment, distance);
                for found in locator
                    .within(point.truncate(), REACH)
                    .into_iter()
                    .filter(|found| found.alignment != index)
                {
                    let (other, there) = (
                        &alignments[found.alignment],
                        Distance(
                            found
                                .distance
                                .0
                                .clamp(0.0, alignments[found.alignment].length()),
                        ),
                    );
                    let is_corner = (there - other.plan.segment_at(there + REACH).0).abs() <= REACH;
                    if (is_end || is_corner) && meet(point, point_at(other, there)) {
                        cuts[index].push(distance);
                        cuts[found.alignment].push(there);
                    }
                }
            }
        }
        for (index, (alignment, mut cuts)) in alignments.iter().zip(cuts).enumerate() {
            cuts.retain(|cut| cut.0 > 2.0 * REACH && cut.0 < alignment.length() - 2.0 * REACH);
            cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
            cuts.dedup_by(|a, b| *a - *b < 2.0 * REACH);
            for pair in [&[Distance(0.0)], &cuts[..], &[Distance(alignment.length())]]
                .concat()
                .windows(2)
            {
                let profile = alignment
                    .profile()
                    .filter(|profile| profile.covers(pair[0], pair[1]));
                let line = alignment.flatten((pair[0], pair[1]), profile, 0.8 * tolerance)?;
                let mut vertices: Vec<DVec3> = line
                    .into_iter()
                    .map(|(_, vertex)| {
                        if profile.is_some() {
                            vertex
                        } else {
                            vertex.with_z(f64::NAN)
                        }
                    })
                    .collect();
                vertices.resize(vertices.len().max(2), point_at(alignment, pair[1]));
                // A link must end exactly on its node.
                let nodes = [0, vertices.len() - 1].map(|end| {
                    let node = network.node_at(vertices[end]);
                    let place = network.nodes[node];
                    vertices[end] = if place.z.is_nan() || profile.is_none() {
                        place.with_z(vertices[end].z)
                    } else {
                        place
                    };
                    node
                });
                network.links.push(Link {
                    alignment: index,
                    nodes,
                    vertices,
                });
            }
        }
        Ok(network)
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
