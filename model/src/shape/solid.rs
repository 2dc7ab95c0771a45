//! Exact solids: the recipes that meshes are made from.

use std::sync::Arc;

use super::{Mesh, Outline};
use crate::{Alignment, DAffine3, DQuat, DVec3, Distance, Edge, NativeKey};

/// How a solid is made. `chainage_solids::mesh` makes its triangles at any tolerance.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Solid {
    /// The recipe, in the solid's own coordinates.
    pub form: Form,
    /// From those coordinates to the shape's.
    pub position: DAffine3,
    /// The object of the source that this says all of.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub native: NativeKey,
}

impl Solid {
    /// The solid of this form at a position.
    pub fn new(form: Form, position: DAffine3) -> Self {
        Self {
            form,
            position,
            native: NativeKey::default(),
        }
    }

    /// An outline in the plane of x and y, moved `along` a vector.
    pub fn extrusion(outline: Outline, along: DVec3) -> Self {
        Form::Extrusion {
            outline: Arc::new(outline),
            end: None,
            along,
        }
        .into()
    }

    /// The same solid after a transform.
    #[must_use]
    pub fn moved(mut self, transform: DAffine3) -> Self {
        self.position = transform * self.position;
        self
    }

    /// What the operation makes of two sets of meshes, if neither is empty.
    pub fn of_boolean(first: &[Mesh], second: &[Mesh], operation: Operation) -> Option<Self> {
        let first = Arc::new(Self::of_union(first)?);
        let second = Arc::new(Self::of_union(second)?);
        Some(
            Form::Boolean {
                operation,
                first,
                second,
            }
            .into(),
        )
    }

    /// By halves, so that the tree stays shallow.
    fn of_union(meshes: &[Mesh]) -> Option<Self> {
        match meshes {
            [] => None,
            [only] => Some(
                only.solid()
                    .cloned()
                    .unwrap_or_else(|| Form::Faces(Arc::new(only.clone())).into()),
            ),
            _ => {
                let (first, second) = meshes.split_at(meshes.len() / 2);
                Self::of_boolean(first, second, Operation::Union)
            }
        }
    }
}

impl From<Form> for Solid {
    fn from(form: Form) -> Self {
        Self::new(form, DAffine3::IDENTITY)
    }
}

/// The kinds of solid.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Form {
    /// An outline in the plane of x and y that moves in a straight line.
    Extrusion {
        /// The profile.
        outline: Arc<Outline>,
        /// The profile at the far end, if it tapers.
        end: Option<Arc<Outline>>,
        /// From the first end to the other.
        along: DVec3,
    },
    /// An outline in the plane of x and y that turns about an axis.
    Revolution {
        /// The profile.
        outline: Arc<Outline>,
        /// The profile at the far end, if it tapers.
        end: Option<Arc<Outline>>,
        /// A point of the axis.
        origin: DVec3,
        /// The unit vector along the axis.
        axis: DVec3,
        /// The turn in radians.
        angle: f64,
    },
    /// An outline that stays square to a directrix.
    Sweep {
        /// The profile.
        outline: Arc<Outline>,
        /// The curve that its origin follows.
        directrix: Directrix,
        /// The direction that its x axis stays nearest to. Without one, it does not twist.
        reference: Option<DVec3>,
        /// Whether it also tilts with the cant of its directrix.
        follows_cant: bool,
    },
    /// A bar or a pipe.
    SweptDisk {
        /// Its centre line.
        directrix: Directrix,
        /// The outer radius.
        radius: f64,
        /// The radius of its bore.
        inner_radius: Option<f64>,
    },
    /// Outlines along an alignment, with x to the left and y upwards, that change evenly from each
    /// to the next. They rise and tilt with the alignment's cant.
    Sectioned {
        /// The line that they stand on.
        alignment: Arc<Alignment>,
        /// Two or more, in order.
        sections: Vec<StationedOutline>,
        /// Whether they stand plumb, and not square to the gradient and the cant.
        plumb: bool,
    },
    /// A cone or a pyramid.
    Cone {
        /// Its base, in the plane of x and y.
        base: Arc<Outline>,
        /// Its tip.
        apex: DVec3,
    },
    /// A ball about the origin.
    Sphere {
        /// Its radius.
        radius: f64,
    },
    /// Two solids made into one.
    Boolean {
        /// What becomes of them.
        operation: Operation,
        /// The first.
        first: Arc<Solid>,
        /// The second.
        second: Arc<Solid>,
    },
    /// An operand of a boolean that has no recipe.
    Faces(Arc<Mesh>),
}

/// What becomes of two solids.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Operation {
    /// What is in either.
    Union,
    /// What is in the first and not in the second.
    Difference,
    /// What is in both.
    Intersection,
}

/// The curve that a sweep follows.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Directrix {
    /// Straights and arcs in space.
    Edges(Vec<Edge>),
    /// An alignment from one distance to another.
    Alignment(Arc<Alignment>, [Distance; 2]),
}

/// One cross section of a sectioned solid.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct StationedOutline {
    /// The profile.
    pub outline: Arc<Outline>,
    /// Along the plan.
    pub distance: Distance,
    /// Ahead, to the left and upwards.
    pub offsets: DVec3,
    /// Its turn against the alignment's frame.
    pub turn: DQuat,
}

impl StationedOutline {
    /// An outline whose origin is on the alignment.
    pub fn new(outline: Arc<Outline>, distance: Distance) -> Self {
        Self {
            outline,
            distance,
            offsets: DVec3::ZERO,
            turn: DQuat::IDENTITY,
        }
    }
}

/// A solid, with the checksum of the mesh that was made from it.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Recipe {
    solid: Solid,
    checksum: u64,
}

impl Mesh {
    /// The solid that the mesh stands for. It has none once its points or triangles are changed by
    /// anything but [`Shape::transform`](super::Shape::transform).
    pub fn solid(&self) -> Option<&Solid> {
        let recipe = self.recipe.as_deref()?;
        (recipe.checksum == self.checksum()).then_some(&recipe.solid)
    }

    /// Says which solid the mesh stands for, as it is now.
    pub fn set_solid(&mut self, solid: Option<Solid>) {
        self.recipe = solid.map(|solid| {
            Arc::new(Recipe {
                solid,
                checksum: self.checksum(),
            })
        });
    }

    fn checksum(&self) -> u64 {
        // The golden ratio's bits, which spread each word over the sum.
        const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;
        let coordinates = self
            .points
            .iter()
            .flat_map(|point| point.to_array().map(f64::to_bits));
        let corners = self
            .triangles
            .as_flattened()
            .iter()
            .map(|corner| u64::from(*corner));
        coordinates.chain(corners).fold(SPREAD, |sum, word| {
            (sum.rotate_left(23) ^ word).wrapping_mul(SPREAD)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::{DVec2, Shape};

    fn block() -> Shape {
        let outline = Outline::polygon(&[DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y]);
        let mut mesh = Mesh::sweep(
            &outline.section(1.0),
            [DAffine3::IDENTITY, DAffine3::from_translation(DVec3::Z)],
        );
        mesh.set_solid(Some(Solid::extrusion(outline, DVec3::Z)));
        mesh.into()
    }

    #[test]
    fn a_solid_moves_with_its_mesh() {
        let mut shape = block();
        let mirror = DAffine3::from_scale(DVec3::new(-2.0, 1.0, 1.0));
        shape.transform(&mirror);
        assert_eq!(shape.meshes[0].solid().unwrap().position, mirror);
    }

    #[test]
    fn an_edited_mesh_stands_for_no_solid() {
        let mut shape = block();
        shape.meshes[0].points[3].x += 1e-6;
        assert_eq!(shape.meshes[0].solid(), None);
        shape.transform(&DAffine3::from_translation(DVec3::X));
        assert_eq!(shape.meshes[0].solid(), None);
    }
}
