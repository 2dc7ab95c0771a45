//! How shapes look, and what they are for.

use super::Body;

/// How a mesh looks, beyond its one colour.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Style {
    /// The name that its colour goes by.
    pub name: Option<String>,
    /// Red, green, blue and opacity for each triangle. They count only while there are as many.
    pub face_colours: Vec<[f64; 4]>,
}

/// What a shape shows of its element.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Purpose {
    /// The thing itself.
    #[default]
    Body,
    /// Its centre line.
    Axis,
    /// Its outline in plan.
    Footprint,
    /// The space that is kept free around it.
    Clearance,
}

impl Purpose {
    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Body => "body",
            Self::Axis => "axis",
            Self::Footprint => "footprint",
            Self::Clearance => "clearance",
        }
    }
}

/// Shapes that an element has beside its body. They have no part in its extent or its volume.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct View {
    /// What they show.
    pub purpose: Purpose,
    /// The shapes, in the element's coordinates.
    pub bodies: Vec<Body>,
}

impl View {
    /// These shapes for that purpose.
    pub fn new(purpose: Purpose, bodies: Vec<Body>) -> Self {
        Self { purpose, bodies }
    }
}
