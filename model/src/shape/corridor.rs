//! The shape through cross sections along an alignment.

use crate::{Alignment, CrossSection, Distance, InvalidGeometry, Mesh, Section, Shape};

/// A span between two cross sections may have this many points.
const MAX_POINTS: usize = 10_000_000;

impl CrossSection {
    /// The section in its own plane, with its points in their order.
    pub fn outline(&self) -> Section {
        Section {
            rings: vec![self.points.clone()],
            closed: self.closed,
        }
    }
}

impl Shape {
    /// The solid or surface through the sections, following the plan within `tolerance`. A lone section is a line.
    pub fn through(
        sections: &[CrossSection],
        alignment: &Alignment,
        tolerance: f64,
    ) -> Result<Self, InvalidGeometry> {
        let (mut shape, mut skin) = (Self::default(), None::<([Section; 2], Vec<_>)>);
        let finish = |shape: &mut Self, skin: Option<([Section; 2], _)>| {
            shape
                .meshes
                .extend(skin.map(|([first, last], points)| Mesh::loft(&first, &last, points)))
        };
        for pair in sections.windows(2) {
            let Some([a, b]) = pair[0].outline().paired(&pair[1].outline()) else {
                continue;
            };
            let (from, to) = (pair[0].distance, pair[1].distance);
            let [low, high] = [from, to].map(|end| Distance(end.0.clamp(0.0, alignment.length())));
            let inner = alignment
                .flatten((low, high), None, tolerance)?
                .into_iter()
                .map(|(distance, _)| distance)
                .filter(|at| *at > from + 1e-3 && *at < to + -1e-3);
            let distances: Vec<Distance> = [from].into_iter().chain(inner).chain([to]).collect();
            let count = distances.len() * a.points().count();
            InvalidGeometry::require(count <= MAX_POINTS, "a number of points", count as f64)?;
            if skin.as_ref().is_some_and(|([_, last], _)| *last != a) {
                finish(&mut shape, skin.take());
            }
            let (ends, points) = skin.get_or_insert_with(|| ([a.clone(), b.clone()], Vec::new()));
            for (step, &distance) in distances
                .iter()
                .enumerate()
                .skip(usize::from(!points.is_empty()))
            {
                let share = if step == 0 {
                    0.0
                } else if distance == to {
                    1.0
                } else {
                    (distance - from) / (to - from)
                };
                let between = a
                    .points()
                    .zip(b.points())
                    .map(|(a, b)| a.lerp(b, share))
                    .collect();
                points.extend(
                    CrossSection {
                        distance,
                        points: between,
                        ..CrossSection::default()
                    }
                    .placed(alignment),
                );
            }
            ends[1] = b;
        }
        finish(&mut shape, skin);
        shape.meshes.retain(|mesh| !mesh.triangles.is_empty());
        for mut points in sections
            .iter()
            .filter(|_| shape.meshes.is_empty())
            .map(|section| section.placed(alignment))
        {
            if points.len() == 1 {
                shape.points.append(&mut points)
            } else {
                shape.lines.push(points)
            }
        }
        Ok(shape)
    }
}
