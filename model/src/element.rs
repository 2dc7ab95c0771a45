//! Physical things, the spatial tree that holds them, and the groups that they form.

use std::sync::Arc;

use crate::{Alignment, Body, DAffine3, DVec2, DVec3, Details, Distance, Station};

/// What something is, in IFC's words.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Class {
    /// The entity's name, such as `IfcTrackElement`. It is empty where the source does not say.
    pub name: String,
    /// The kind within the class, such as `SLEEPER`.
    pub predefined_type: Option<String>,
    /// What other vocabularies call it.
    pub classifications: Vec<Classification>,
    /// The discipline, where a mapping has set one. Otherwise it follows from the class.
    pub discipline: Option<String>,
}

impl Class {
    /// A class with no classifications.
    pub fn new(name: &str, predefined_type: Option<&str>) -> Self {
        Self {
            name: name.to_owned(),
            predefined_type: predefined_type.map(str::to_owned),
            ..Self::default()
        }
    }
}

/// Prints `Name` or `Name.TYPE`.
impl std::fmt::Display for Class {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)?;
        self.predefined_type
            .iter()
            .try_for_each(|kind| write!(f, ".{kind}"))
    }
}

/// An entry of a classification system.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Classification {
    /// The system's name.
    pub system: String,
    /// The entry's code.
    pub code: String,
    /// The entry's name.
    pub name: Option<String>,
    /// Where the entry is defined, as a URI.
    pub location: Option<String>,
}

impl Classification {
    /// The entry `code` of `system`.
    pub fn new(system: &str, code: &str) -> Self {
        Self {
            system: system.to_owned(),
            code: code.to_owned(),
            name: None,
            location: None,
        }
    }
}

/// A material, or one layer of several.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The name.
    pub name: String,
    /// The family, such as `concrete`.
    pub category: Option<String>,
    /// A layer's thickness.
    pub thickness: Option<f64>,
}

impl Material {
    /// The material of this name.
    pub fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }
}

/// What many elements have in common. They inherit its properties, classifications and materials.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ElementType {
    /// Id, name and properties.
    pub details: Details,
    /// What it is.
    pub class: Class,
    /// What it is made of.
    pub materials: Vec<Material>,
}

/// The part that an element plays in a model.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// Something built, installed or dug.
    #[default]
    Physical,
    /// A site, a facility, a part of one, or a zone.
    Spatial,
    /// A ground surface. Its shape has a [`Tin`](crate::Tin).
    Terrain,
    /// A hole in its parent.
    Opening,
    /// A place where its parent connects to another element.
    Port,
    /// A survey point, a drawn line, a cross section: anything else that has a place.
    Annotation,
}

/// How an element belongs to its parent.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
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

/// An element's place in the tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Parent {
    /// The parent's index among the document's elements.
    pub element: usize,
    /// How the element belongs to it.
    pub relation: Relation,
}

/// Something in a document, by its index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Member {
    /// An element.
    Element(usize),
    /// An alignment.
    Alignment(usize),
    /// A group.
    Group(usize),
}

/// The place along an alignment that an element is tied to.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Along {
    /// The alignment's index.
    pub alignment: usize,
    /// Along its plan.
    pub distance: Distance,
    /// To the left, as the source states it.
    pub offset: f64,
    /// Whether the element rises and tilts with the cant.
    pub canted: bool,
}

impl Along {
    /// A place that does not follow the cant.
    pub fn new(alignment: usize, distance: Distance, offset: f64) -> Self {
        Self {
            alignment,
            distance,
            offset,
            canted: false,
        }
    }
}

/// A place as a table gives it, which becomes an [`Along`] once the alignment is at hand.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Chainage {
    /// The alignment's name or id. Without one, the nearest alignment or the only one is meant.
    pub alignment: Option<String>,
    /// The station.
    pub station: Option<Station>,
    /// The distance from the start. It counts where there is no station, or where the station names two places.
    pub distance: Option<Distance>,
    /// To the left.
    pub offset: Option<f64>,
    /// Above the profile, square to it.
    pub rise: Option<f64>,
    /// From the alignment's direction, anticlockwise.
    pub rotation: f64,
}

/// Where an element lies.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// From the element's own coordinates to the engineering frame. It is `None` for an element with no place.
    pub frame: Option<DAffine3>,
    /// The alignment that it is placed along, if any. The frame holds in either case.
    pub along: Option<Along>,
    /// A place along an alignment that is yet to be found.
    pub chainage: Option<Chainage>,
    /// Whether the source gave no heights, so that every `z` is a zero that means nothing.
    pub flat: bool,
}

/// One cross section of an element that runs along an alignment. It stands upright, square to the plan.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct CrossSection {
    /// The name, if it has one.
    pub name: Option<String>,
    /// Along the plan.
    pub distance: Distance,
    /// For each point, the offset to the left and the height.
    pub points: Vec<DVec2>,
    /// The code of each point, if they have any. Points of one code make a string line.
    pub codes: Vec<String>,
    /// Whether it is an area. The first point is not repeated.
    pub closed: bool,
}

impl CrossSection {
    /// The points in the engineering frame.
    pub fn placed(&self, alignment: &Alignment) -> Vec<DVec3> {
        let pose = alignment.plan.pose_at(self.distance);
        self.points
            .iter()
            .map(|point| (pose.point + pose.tangent().perp() * point.x).extend(point.y))
            .collect()
    }
}

/// Anything that has a place, other than an alignment.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Element {
    /// Id, name and its own properties.
    pub details: Details,
    /// What it is.
    pub class: Class,
    /// The part that it plays.
    pub role: Role,
    /// The type that it inherits from.
    pub element_type: Option<Arc<ElementType>>,
    /// What it is made of, where that is not its type's.
    pub materials: Vec<Material>,
    /// Its place in the tree. No element is its own ancestor.
    pub parent: Option<Parent>,
    /// For a spatial element, what passes through it or serves it without being contained.
    pub references: Vec<Member>,
    /// Where it lies.
    pub placement: Placement,
    /// Its shapes, in its own coordinates.
    pub bodies: Vec<Body>,
    /// The cross sections that its shape was made from, in order along the alignment of its placement.
    pub sections: Vec<CrossSection>,
    /// The GIS layer that it came from or belongs in.
    pub layer: Option<String>,
}

impl Element {
    /// An element with no place and no shape.
    pub fn new(details: Details, class: Class, role: Role) -> Self {
        Self {
            details,
            class,
            role,
            ..Self::default()
        }
    }

    /// The name, or the id where there is none.
    pub fn name(&self) -> &str {
        self.details
            .name
            .as_deref()
            .or(self.details.id.as_deref())
            .unwrap_or("unnamed")
    }

    /// Its own predefined type, or else its type's.
    pub fn predefined_type(&self) -> Option<&str> {
        self.class
            .predefined_type
            .as_deref()
            .or_else(|| self.element_type.as_ref()?.class.predefined_type.as_deref())
    }

    /// The bodies with their transforms into the engineering frame.
    pub fn placed_bodies(&self) -> impl Iterator<Item = Body> {
        let frame = self.placement.frame.unwrap_or_default();
        self.bodies.iter().map(move |body| Body {
            shape: body.shape.clone(),
            transform: frame * body.transform,
        })
    }

    /// A point of the element in the engineering frame: a vertex if it has a shape, and else its origin.
    pub fn landmark(&self) -> Option<DVec3> {
        let vertex = self.placed_bodies().find_map(|body| {
            Some(
                body.transform
                    .transform_point3(body.shape.vertices().next()?),
            )
        });
        vertex.or(self
            .placement
            .frame
            .filter(|_| self.role != Role::Spatial)
            .map(|frame| frame.translation)
            .filter(|origin| *origin != DVec3::ZERO))
    }
}

/// A system, a zone, an asset or any other set of things.
#[derive(Debug, Clone, Default, PartialEq)]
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
pub struct Connection {
    /// The first element.
    pub from: usize,
    /// The second element.
    pub to: usize,
    /// What joins them.
    pub joint: Joint,
}
