//! The shape through cross sections along an alignment.

use crate::{
    Alignment, CrossSection, DVec3, Distance, InvalidGeometry, MILLIMETRE, Mesh, Section, Shape,
};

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
    /// The solid or surface through the sections, following the plan within `tolerance`. A lone
    /// section is a line.
    pub fn through(
        sections: &[CrossSection],
        alignment: &Alignment,
        tolerance: f64,
    ) -> Result<Self, InvalidGeometry> {
        let mut skins: Vec<Skin> = Vec::new();
        for pair in sections.windows(2) {
            let Some([start, end]) = pair[0].outline().paired(&pair[1].outline()) else {
                continue;
            };
            let distances = steps(alignment, pair[0].distance, pair[1].distance, tolerance)?;
            let count = distances.len() * start.points().count();
            InvalidGeometry::require(count <= MAX_POINTS, "a number of points", count as f64)?;

            let mut skin = skins
                .pop_if(|skin| skin.last == start)
                .unwrap_or_else(|| Skin {
                    first: start.clone(),
                    last: start,
                    points: Vec::new(),
                });
            skin.extend_to(end, &distances, [pair[0].skew, pair[1].skew], alignment);
            skins.push(skin);
        }

        let mut shape = Self::default();
        for skin in skins {
            let mesh = Mesh::loft(&skin.first, &skin.last, skin.points);
            if !mesh.triangles.is_empty() {
                shape.meshes.push(mesh);
            }
        }
        if shape.meshes.is_empty() {
            for section in sections {
                let mut points = section.placed(alignment);
                if points.len() == 1 {
                    shape.points.append(&mut points);
                } else {
                    shape.lines.push(points);
                }
            }
        }
        Ok(shape)
    }
}

/// A run of sections that have a point for each of one another's.
struct Skin {
    first: Section,
    last: Section,
    /// The points of one placed section after another.
    points: Vec<DVec3>,
}

impl Skin {
    /// Adds a section at each distance, changing evenly from the last one to `end`.
    fn extend_to(
        &mut self,
        end: Section,
        distances: &[Distance],
        skews: [f64; 2],
        alignment: &Alignment,
    ) {
        let from = distances[0];
        let to = distances[distances.len() - 1];
        // Each span but the first starts with the section that the one before ended with.
        let known = usize::from(!self.points.is_empty());
        for (step, &distance) in distances.iter().enumerate().skip(known) {
            let share = match step {
                0 => 0.0,
                _ if distance == to => 1.0,
                _ => (distance - from) / (to - from),
            };
            let points = self
                .last
                .points()
                .zip(end.points())
                .map(|(a, b)| a.lerp(b, share))
                .collect();
            let between = CrossSection {
                distance,
                points,
                skew: skews[0] + share * (skews[1] - skews[0]),
                ..CrossSection::default()
            };
            self.points.extend(between.placed(alignment));
        }
        self.last = end;
    }
}

/// Both distances, and as many between them as it takes to follow the plan within `tolerance`.
fn steps(
    alignment: &Alignment,
    from: Distance,
    to: Distance,
    tolerance: f64,
) -> Result<Vec<Distance>, InvalidGeometry> {
    let [low, high] = [from, to].map(|end| Distance(end.0.clamp(0.0, alignment.length())));
    let mut distances = vec![from];
    for (distance, _) in alignment.flatten((low, high), None, tolerance)? {
        if distance > from + MILLIMETRE && distance < to + -MILLIMETRE {
            distances.push(distance);
        }
    }
    distances.push(to);
    Ok(distances)
}
