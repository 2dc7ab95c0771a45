//! Physical things, spatial elements and terrain.

use std::sync::Arc;

use crate::{
    Alignment, Body, Class, CrossSection, DAffine3, DVec3, Details, ElementType, Material, Member,
    Parent, Placement, Purpose, Shape, View,
};

/// The part that an element plays in a model.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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

/// Anything that has a place, other than an alignment.
///
/// ```
/// use chainage_model::*;
///
/// let class = Class::new("IfcSignal", Some("VISUAL"));
/// let mut signal = Element::new(Details::named("S 12"), class, Role::Physical);
/// signal.placement.frame = Some(DAffine3::from_translation(DVec3::new(250.0, -3.2, 412.0)));
/// assert_eq!(signal.landmark(), Some(DVec3::new(250.0, -3.2, 412.0)));
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
    /// What those show. An element that has no body may have an axis or a footprint in its place.
    pub purpose: Purpose,
    /// Its shapes for other purposes.
    pub views: Vec<View>,
    /// The layer that a drawing shows it on.
    pub presentation_layer: Option<String>,
    /// The cross sections that its shape was made from, in order along the alignment of its
    /// placement.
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

    /// Gives back the spare room of its lists. A reader calls it, as a railway has many elements
    /// with short lists.
    pub fn shrink_to_fit(&mut self) {
        self.details.properties.shrink_to_fit();
        self.class.classifications.shrink_to_fit();
        self.materials.shrink_to_fit();
        self.bodies.shrink_to_fit();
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

    /// What a picture shows of it in the engineering frame: its bodies, or else its point, or else the line of its span.
    pub fn shown_bodies(&self, alignments: &[Alignment], tolerance: f64) -> Vec<Body> {
        if !self.bodies.is_empty() {
            return self.placed_bodies().collect();
        }
        if let Some(place) = self.landmark() {
            let point = Shape {
                points: vec![DVec3::ZERO],
                ..Shape::default()
            };
            return vec![Body {
                shape: point.into(),
                transform: DAffine3::from_translation(place),
            }];
        }
        let line = self
            .placement
            .span
            .as_ref()
            .and_then(|span| span.line(alignments, 0.0, tolerance).ok());
        line.map(|line| Shape::line(line).into())
            .into_iter()
            .collect()
    }

    /// A point of the element in the engineering frame: a vertex if it has a shape, and else its
    /// origin.
    pub fn landmark(&self) -> Option<DVec3> {
        for body in self.placed_bodies() {
            if let Some(vertex) = body.shape.vertices().next() {
                return Some(body.transform.transform_point3(vertex));
            }
        }
        // The origin of a site, like one at zero, is a convention and no place.
        let origin = self.placement.frame?.translation;
        (self.role != Role::Spatial && origin != DVec3::ZERO).then_some(origin)
    }

    /// Whether its body is air, as a room's or a clearance's is, which a picture shows as glass.
    pub fn is_space(&self) -> bool {
        let classes = [
            "IfcSpace",
            "IfcSpatialZone",
            "IfcUndergroundExcavation",
            "IfcEarthworksCut",
        ];
        classes.contains(&self.class.name.as_str()) || self.purpose == Purpose::Clearance
    }

    /// Whether its shapes have at most one vertex between them.
    pub fn is_at_most_a_point(&self) -> bool {
        let mut vertices = self.bodies.iter().flat_map(|body| body.shape.vertices());
        vertices.nth(1).is_none()
    }

    /// Whether the other lies in the same place with the very same shapes. Shapes that both share
    /// are not looked into.
    pub fn has_geometry_of(&self, other: &Self) -> bool {
        self.placement == other.placement && self.has_shapes_of(other)
    }

    /// Whether the other has the very same shapes in its own coordinates, wherever it lies.
    pub fn has_shapes_of(&self, other: &Self) -> bool {
        let is_same = |(ours, theirs): (&Body, &Body)| {
            ours.transform == theirs.transform
                && (Arc::ptr_eq(&ours.shape, &theirs.shape) || ours.shape == theirs.shape)
        };
        self.sections == other.sections
            && self.views == other.views
            && self.purpose == other.purpose
            && self.presentation_layer == other.presentation_layer
            && self.bodies.len() == other.bodies.len()
            && self.bodies.iter().zip(&other.bodies).all(is_same)
    }

    /// Whether it is more than a footprint between two heights can say.
    pub fn is_solid(&self) -> bool {
        let mut bodies = self
            .placed_bodies()
            .filter(|body| !body.shape.meshes.is_empty());
        let Some(body) = bodies.next() else {
            return false;
        };
        let [mesh] = &body.shape.meshes[..] else {
            return true;
        };
        let is_alone = self.bodies.len() == 1 && body.shape.vertices().count() == mesh.points.len();
        !is_alone || !mesh.is_upright_prism(&body.transform)
    }

    /// How many arcs and spirals its lines have, as they are placed.
    pub fn curve_count(&self) -> usize {
        let mut count = 0;
        if self.bodies.iter().all(|body| body.shape.bends.is_empty()) {
            return count;
        }
        for body in self.placed_bodies() {
            let shape = body.baked();
            count += shape
                .bends
                .iter()
                .filter_map(|bend| shape.piece_of(bend))
                .count();
        }
        count
    }

    /// Whether a line of it has a curve that is no circular arc.
    pub fn has_spirals(&self) -> bool {
        self.bodies
            .iter()
            .flat_map(|body| &body.shape.bends)
            .any(|bend| bend.form.shape.law().is_some())
    }
}
