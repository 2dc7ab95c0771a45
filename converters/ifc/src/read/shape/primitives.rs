//! Blocks, cylinders, cones, pyramids and spheres, and what is known only by its box.

use std::f64::consts::PI;

use chainage_core::Result;
use chainage_model::{DAffine3, DVec2, DVec3, Mesh, Section, Shape, arc_steps};

use super::parametric::ellipse;
use super::{approximated, check_size};
use crate::entity::Entity;
use crate::read::Context;

/// A sphere whose chords sag by this share of its radius has its volume within 0.5 %.
const MAX_SPHERE_SAG: f64 = 1e-3;

/// The solid through a section at each height, scaled by a factor about the origin.
fn stack(section: &Section, levels: &[(f64, f64)]) -> Mesh {
    Mesh::sweep(
        section,
        levels.iter().map(|&(height, scale)| {
            DAffine3::from_translation(DVec3::Z * height)
                * DAffine3::from_scale(DVec3::splat(scale))
        }),
    )
}

fn rectangle(low: DVec2, high: DVec2) -> Section {
    Section::area(vec![vec![
        low,
        DVec2::new(high.x, low.y),
        high,
        DVec2::new(low.x, high.y),
    ]])
}

fn block(size: DVec3) -> Shape {
    stack(
        &rectangle(DVec2::ZERO, size.truncate()),
        &[(0.0, 1.0), (size.z, 1.0)],
    )
    .into()
}

impl<'a> Context<'a> {
    /// The item's shape, if it is a primitive.
    pub(super) fn primitive(&self, item: Entity<'a>) -> Result<Option<Shape>> {
        let length = |name| self.length(item, name);
        let disk = |radius: f64| Section::area(vec![ellipse(DVec2::splat(radius), self.tolerance)]);
        let mut shape: Shape = match item.name() {
            "IfcBlock" => block(DVec3::new(
                length("XLength")?,
                length("YLength")?,
                length("ZLength")?,
            )),
            "IfcRightCircularCylinder" => stack(
                &disk(length("Radius")?),
                &[(0.0, 1.0), (length("Height")?, 1.0)],
            )
            .into(),
            "IfcRightCircularCone" => stack(
                &disk(length("BottomRadius")?),
                &[(0.0, 1.0), (length("Height")?, 0.0)],
            )
            .into(),
            "IfcRectangularPyramid" => {
                let half = DVec2::new(length("XLength")?, length("YLength")?) / 2.0;
                let mut pyramid: Shape = stack(
                    &rectangle(-half, half),
                    &[(0.0, 1.0), (length("Height")?, 0.0)],
                )
                .into();
                pyramid.transform(&DAffine3::from_translation(half.extend(0.0)));
                pyramid
            }
            "IfcSphere" => self.sphere(item)?,
            "IfcBoundingBox" => {
                let mut shape = block(DVec3::new(
                    length("XDim")?,
                    length("YDim")?,
                    length("ZDim")?,
                ));
                shape.transform(&DAffine3::from_translation(
                    self.point(item.entity("Corner")?)?,
                ));
                shape
            }
            "IfcVoxelGrid" => self.voxel_grid(item)?,
            _ => return Ok(None),
        };
        shape.transform(&self.frame_in(item, "Position")?);
        Ok(Some(shape))
    }

    fn voxel_grid(&self, item: Entity<'a>) -> Result<Shape> {
        // Sizes and numbers along y and z default to those along x.
        let mut size = DVec3::splat(self.length(item, "VoxelSizeX")?);
        let mut counts = [item.number("NumberOfVoxelsX")? as usize; 3];
        for (axis, letter) in [(1, 'Y'), (2, 'Z')] {
            size[axis] = self
                .optional_length(item, &format!("VoxelSize{letter}"))?
                .unwrap_or(size.x);
            counts[axis] = item
                .optional_number(&format!("NumberOfVoxels{letter}"))?
                .map_or(counts[0], |number| number as usize);
        }
        let filled: Vec<bool> = item
            .get("Voxels")
            .items()
            .map(|voxel| voxel.boolean() == Some(true))
            .collect();
        let total = counts.into_iter().fold(1, usize::saturating_mul);
        if total != filled.len() {
            let extent = block(size * DVec3::from(counts.map(|count| count as f64)));
            return Ok(approximated(
                extent,
                &format!(
                    "a grid of {total} voxels lists {}, and is replaced by its extent",
                    filled.len()
                ),
            ));
        }
        check_size(item, 1, total)?;
        Ok(chainage_solids::voxels(counts, size, &filled).into())
    }

    fn sphere(&self, item: Entity<'a>) -> Result<Shape> {
        let radius = self.length(item, "Radius")?;
        // It is curved both ways, and each takes half of the tolerance.
        let tolerance = (self.tolerance / 2.0).min(radius * MAX_SPHERE_SAG);
        let steps = arc_steps(radius, PI, tolerance).next_multiple_of(2);
        check_size(item, steps, 2 * steps)?;
        let mut levels = Vec::new();
        for step in 0..=steps {
            let (sin, cos) = (PI * step as f64 / steps as f64).sin_cos();
            levels.push((-radius * cos, sin));
        }
        let equator = Section::area(vec![ellipse(DVec2::splat(radius), tolerance)]);
        Ok(stack(&equator, &levels).into())
    }
}
