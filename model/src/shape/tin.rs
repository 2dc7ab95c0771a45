use std::collections::{HashMap, HashSet};

use super::Mesh;
use crate::{DVec3, Details};

/// A break line's vertex is a point of the surface if both round to the same tenth of a millimetre.
const STEPS_PER_METRE: f64 = 1e4;

/// Whether a triangle is a part of the ground.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Visibility {
    /// It is.
    #[default]
    Visible,
    /// It is not, and another surface may show through.
    Hole,
    /// It is not, and nothing shows there.
    Void,
}

/// What a line on a ground surface marks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum TerrainLineKind {
    /// A change of slope, which triangles do not cross.
    Break,
    /// The outer edge.
    Outer,
    /// The edge of a void.
    Void,
    /// The edge of an island in a void.
    Island,
    /// A line of equal height.
    Contour,
}

impl TerrainLineKind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Break,
        Self::Outer,
        Self::Void,
        Self::Island,
        Self::Contour,
    ];

    /// The kind's name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Break => "break",
            Self::Outer => "outer",
            Self::Void => "void",
            Self::Island => "island",
            Self::Contour => "contour",
        }
    }

    /// The kind of this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|kind| kind.name().eq_ignore_ascii_case(name))
    }
}

/// A line on a ground surface.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TerrainLine {
    /// Id, name and properties.
    pub details: Details,
    /// What it marks.
    pub kind: TerrainLineKind,
    /// The vertices.
    pub points: Vec<DVec3>,
    /// Whether the source gave no heights, so that every `z` is a zero that means nothing.
    pub flat: bool,
}

impl TerrainLine {
    /// A line with no details.
    pub fn new(kind: TerrainLineKind, points: Vec<DVec3>) -> Self {
        Self {
            details: Details::default(),
            kind,
            points,
            flat: false,
        }
    }
}

/// A triangulated ground surface.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Tin {
    /// All points and triangles, hidden ones too.
    pub mesh: Mesh,
    /// For each triangle in order. Those past its end are visible.
    pub visibility: Vec<Visibility>,
    /// Break lines and boundaries.
    pub lines: Vec<TerrainLine>,
}

impl Tin {
    /// A surface on which every triangle is visible.
    pub fn new(mesh: Mesh) -> Self {
        Self {
            mesh,
            ..Self::default()
        }
    }

    /// Each triangle with its visibility.
    pub fn faces(&self) -> impl Iterator<Item = ([u32; 3], Visibility)> {
        let visibility = self
            .visibility
            .iter()
            .copied()
            .chain(std::iter::repeat(Visibility::Visible));
        self.mesh.triangles.iter().copied().zip(visibility)
    }

    /// The points of each triangle that is a part of the ground.
    pub fn visible_faces(&self) -> impl Iterator<Item = [u32; 3]> {
        self.faces()
            .filter(|(_, visibility)| *visibility == Visibility::Visible)
            .map(|(face, _)| face)
    }

    /// The corners of each of those triangles.
    pub fn visible_triangles(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.visible_faces()
            .map(|face| face.map(|index| self.mesh.points[index as usize]))
    }

    /// How many points no triangle uses, if there are triangles.
    pub fn unused_points(&self) -> usize {
        let mut unused = vec![!self.mesh.triangles.is_empty(); self.mesh.points.len()];
        for index in self.mesh.triangles.iter().flatten() {
            unused[*index as usize] = false;
        }
        unused.into_iter().filter(|unused| *unused).count()
    }

    /// The edges between points that break lines run along, each in both directions.
    pub fn break_edges(&self) -> HashSet<[u32; 2]> {
        let key = |point: &DVec3| (*point * STEPS_PER_METRE).round().as_i64vec3().to_array();
        let lines = || {
            self.lines
                .iter()
                .filter(|line| line.kind == TerrainLineKind::Break)
        };
        if self.lines.is_empty() {
            return Default::default();
        }
        let mut numbers: HashMap<[i64; 3], Option<u32>> = lines()
            .flat_map(|line| &line.points)
            .map(|point| (key(point), None))
            .collect();
        for (index, point) in self.mesh.points.iter().enumerate() {
            numbers
                .entry(key(point))
                .and_modify(|number| *number = Some(index as u32));
        }
        let edges = lines()
            .flat_map(|line| line.points.windows(2))
            .filter_map(|pair| numbers[&key(&pair[0])].zip(numbers[&key(&pair[1])]));
        edges.flat_map(|(a, b)| [[a, b], [b, a]]).collect()
    }

    /// Adds break lines through these edges between points, joined where they run on.
    pub fn add_break_edges(&mut self, edges: impl IntoIterator<Item = [u32; 2]>) {
        let mut edges: Vec<[u32; 2]> = edges
            .into_iter()
            .map(|[a, b]| [a.min(b), a.max(b)])
            .collect();
        edges.sort_unstable();
        edges.dedup();
        let mut neighbours: HashMap<u32, Vec<u32>> = HashMap::new();
        for [a, b] in edges.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
            neighbours.entry(a).or_default().push(b);
        }
        // Lines start at their ends, and what is left after that are loops.
        let ends: Vec<u32> = edges
            .iter()
            .flatten()
            .copied()
            .filter(|point| neighbours[point].len() != 2)
            .collect();
        for start in ends.into_iter().chain(edges.iter().map(|edge| edge[0])) {
            let mut line = vec![start];
            while let Some(next) = neighbours.get_mut(&line[line.len() - 1]).and_then(Vec::pop) {
                neighbours
                    .entry(next)
                    .or_default()
                    .retain(|point| *point != line[line.len() - 1]);
                line.push(next);
            }
            if line.len() > 1 {
                let points = line
                    .into_iter()
                    .map(|index| self.mesh.points[index as usize])
                    .collect();
                self.lines
                    .push(TerrainLine::new(TerrainLineKind::Break, points));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn break_edges_are_joined_into_lines() {
        let mut tin = Tin::new(Mesh::new(
            (0..7).map(|x| DVec3::X * f64::from(x)).collect(),
            Vec::new(),
        ));
        tin.add_break_edges([[1, 2], [1, 0], [2, 1], [2, 3], [4, 5], [5, 6], [6, 4]]);
        assert_eq!(
            tin.lines
                .iter()
                .map(|line| line.points.len())
                .collect::<Vec<_>>(),
            [4, 4]
        );
    }
}
