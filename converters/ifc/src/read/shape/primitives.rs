//! Blocks, cylinders, cones, pyramids and spheres, and what is known only by its box.

use std::sync::Arc;

use chainage_core::Result;
use chainage_model::{DAffine3, DVec2, DVec3, Form, Outline, Shape};

use super::{approximated, check_size};
use crate::entity::Entity;
use crate::read::Context;

/// No part is round with a radius of more metres, and its face would take many seconds to triangulate.
pub(super) const MAX_RADIUS: f64 = 1e4;

fn rectangle(size: DVec2) -> Outline {
    Outline::polygon(&[DVec2::ZERO, size.with_y(0.0), size, size.with_x(0.0)])
}

fn prism(base: Outline, height: f64) -> Form {
    Form::Extrusion {
        outline: Arc::new(base),
        end: None,
        along: DVec3::Z * height,
    }
}

fn block(size: DVec3) -> Form {
    prism(rectangle(size.truncate()), size.z)
}

impl<'a> Context<'a> {
    /// The radius of a round profile or primitive.
    pub(super) fn radius(&self, item: Entity<'a>, name: &str) -> Result<f64> {
        let radius = self.length(item, name)?;
        if radius.abs() > MAX_RADIUS {
            return Err(item.error(format!("its {name} is over {MAX_RADIUS} m")));
        }
        Ok(radius)
    }

    /// The item's shape, if it is a primitive.
    pub(super) fn primitive(&self, item: Entity<'a>) -> Result<Option<Shape>> {
        let length = |name| self.length(item, name);
        let radius = |name| self.radius(item, name);
        let form = match item.name() {
            "IfcBlock" => block(DVec3::new(
                length("XLength")?,
                length("YLength")?,
                length("ZLength")?,
            )),
            "IfcRightCircularCylinder" => {
                prism(Outline::disk([radius("Radius")?]), length("Height")?)
            }
            "IfcRightCircularCone" => Form::Cone {
                base: Arc::new(Outline::disk([radius("BottomRadius")?])),
                apex: DVec3::Z * length("Height")?,
            },
            "IfcRectangularPyramid" => {
                let size = DVec2::new(length("XLength")?, length("YLength")?);
                Form::Cone {
                    base: Arc::new(rectangle(size)),
                    apex: (size / 2.0).extend(length("Height")?),
                }
            }
            "IfcSphere" => Form::Sphere {
                radius: radius("Radius")?,
            },
            "IfcBoundingBox" => {
                let size = DVec3::new(length("XDim")?, length("YDim")?, length("ZDim")?);
                let mut shape = self.meshed(item, block(size), true)?;
                shape.transform(&DAffine3::from_translation(
                    self.point(item.entity("Corner")?)?,
                ));
                return Ok(Some(shape));
            }
            "IfcVoxelGrid" => return self.voxel_grid(item).map(Some),
            _ => return Ok(None),
        };
        self.meshed(item, form, true).map(Some)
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
            let extent = self.meshed(
                item,
                block(size * DVec3::from(counts.map(|count| count as f64))),
                false,
            )?;
            return Ok(approximated(
                extent,
                &format!(
                    "a grid of {total} voxels lists {}, and is replaced by its extent",
                    filled.len()
                ),
            ));
        }
        check_size(item, 1, total)?;
        let mut shape = Shape::from(chainage_solids::voxels(counts, size, &filled));
        shape.transform(&self.frame_in(item, "Position")?);
        Ok(shape)
    }
}
