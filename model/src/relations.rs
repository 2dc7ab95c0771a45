//! How elements belong together: the tree, groups and connections.

use crate::{Class, Details, Role};

/// How an element belongs to its parent.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Relation {
    /// The parent is the spatial element that it lies in.
    Contained,
    /// It is a part of the parent.
    Part,
    /// It is attached to the parent, as a port is.
    Nested,
    /// It is cut out of the parent.
    Void,
    /// It juts out of the parent.
    Projection,
    /// It lies on the parent's surface.
    Adhering,
}

impl Relation {
    /// How a child usually belongs to a parent, by their roles.
    pub fn usual(parent: Role, child: Role) -> Self {
        match (parent, child) {
            (_, Role::Opening) => Self::Void,
            (_, Role::Port) => Self::Nested,
            (Role::Spatial, Role::Spatial) => Self::Part,
            (Role::Spatial, _) => Self::Contained,
            _ => Self::Part,
        }
    }
}

/// An element's place in the tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Parent {
    /// The parent's index among the document's elements.
    pub element: usize,
    /// How the element belongs to it.
    pub relation: Relation,
}

/// Something in a document, by its index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Member {
    /// An element.
    Element(usize),
    /// An alignment.
    Alignment(usize),
    /// A group.
    Group(usize),
}

/// A system, a zone, an asset or any other set of things.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Group {
    /// Id, name and properties.
    pub details: Details,
    /// What it is.
    pub class: Class,
    /// What is in it.
    pub members: Vec<Member>,
}

/// What joins two elements.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Joint {
    /// Both are ports.
    Ports,
    /// They touch or are fastened together.
    Elements,
    /// The first is an opening that the second fills.
    Filling,
    /// They cross or overlap.
    Interference,
}

/// A link between two elements, by their indices.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Connection {
    /// The first element.
    pub from: usize,
    /// The second element.
    pub to: usize,
    /// What joins them.
    pub joint: Joint,
}
