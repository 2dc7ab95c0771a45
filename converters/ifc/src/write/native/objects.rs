//! What of one object is still as it was read, and so is the source's to say.

use chainage_model::{Alignment, Class, Details, Element, NativeKey, Property, Relation, Role};

use super::{Original, Said};
use crate::entity::{Entity, attribute_bit};
use crate::names::{LEANS, OWN, STATIONING, plain_set_name};
use crate::read::georeference::is_georeferencing_set;
use crate::source::CurveKind;
use crate::step::{Id, Spelled};

use crate::rules::word_of;
use crate::write::file::File;
use crate::write::object::own_length;

/// The attributes that are always written from the model, or are copied by another step.
const NOT_COPIED: [&str; 9] = [
    "GlobalId",
    "Name",
    "Description",
    "ObjectPlacement",
    "Representation",
    "DesignParameters",
    "RepresentationContexts",
    "UnitsInContext",
    "HasPropertySets",
];

/// A product's own placement and shape, each if it has one.
pub(in crate::write) struct Geometry {
    pub(in crate::write) placement: Option<Id>,
    pub(in crate::write) shape: Option<Id>,
    /// Our own values that go with the placement.
    pub(in crate::write) extra: Vec<Property>,
}

/// Whether we write this set of the object anew, from what the model has made of it.
pub(super) fn is_rewritten(set: Entity<'_>, object: Entity<'_>) -> bool {
    let name = set.peek("Name").text().unwrap_or_default();
    let name = plain_set_name(&name);
    name == OWN || is_georeferencing_set(name) || (name == STATIONING && object.is("IfcReferent"))
}

impl<'a> Original<'a> {
    /// Leaves it to the source to say this of the object, if all that it says can be copied.
    fn leave_to_source(&mut self, said: Said, object: Entity<'a>) -> bool {
        let targets: Vec<_> = self.links[&said].of(object).collect(); // In other units no relation is copied, not even one to a type that is written already.
        if !self.has_units && !targets.is_empty() {
            return false;
        }
        let mut is_copyable = |target: Entity<'a>| {
            (said == Said::Properties && is_rewritten(target, object))
                || self.copier.can_copy(target)
        };
        if !targets
            .into_iter()
            .all(|target| target.is_ok_and(&mut is_copyable))
        {
            return false;
        }
        self.left_to_source.insert((said, object.id()));
        true
    }

    fn has_same_properties(&self, details: &Details) -> bool {
        let as_read = details
            .native
            .object_in(self.source.key)
            .and_then(|id| self.details.get(&id));
        as_read.is_some_and(|as_read| as_read.properties == details.properties)
    }

    /// The entity of an object that has not been written yet. A copy of its details stands for
    /// nothing.
    fn unwritten(&self, details: &Details) -> Option<Entity<'a>> {
        self.entity_of(details)
            .filter(|entity| self.copier.written(*entity).is_none())
    }

    fn can_copy_geometry(&mut self, product: Entity<'a>) -> bool {
        let is_sound = |name, class| {
            !product.peek(name).is_set()
                || matches!(product.peek_all(name)[..], [only] if only.is(class))
        };
        let parts = [
            product.peek_all("ObjectPlacement"),
            product.peek_all("Representation"),
        ]
        .concat();
        self.has_units
            && is_sound("ObjectPlacement", "IfcObjectPlacement")
            && is_sound("Representation", "IfcProductRepresentation")
            && !self.source.findings.rebuilt.contains(&product.id())
            && parts.into_iter().all(|part| self.copier.can_copy(part))
    }
}

impl<'a> File<'a> {
    /// The GlobalId that the object had.
    pub(in crate::write) fn original_guid(&self, details: &Details) -> Option<String> {
        let original = self.original.as_ref()?;
        let entity = original.unwritten(details)?;
        let is_same = original
            .details
            .get(&entity.id())
            .is_some_and(|as_read| as_read.id == details.id);
        if is_same {
            Some(entity.peek("GlobalId").text()?.into_owned())
        } else {
            None
        }
    }

    /// Whether the object's class in the source has an attribute of this name.
    pub(in crate::write) fn is_original_attribute(&self, details: &Details, name: &str) -> bool {
        let entity = self
            .original
            .as_ref()
            .and_then(|original| original.entity_of(details));
        entity.is_some_and(|entity| entity.class.position(name).is_some())
    }

    /// Whether the object's properties are the source's to say.
    pub(in crate::write) fn leaves_properties(&mut self, details: &Details) -> bool {
        let Some(original) = &mut self.original else {
            return false;
        };
        original.unwritten(details).is_some_and(|entity| {
            !entity.is("IfcTypeObject")
                && original.has_same_properties(details)
                && original.leave_to_source(Said::Properties, entity)
        })
    }

    /// Whether the classifications, the materials or the type of an element or a group are the
    /// source's to say.
    pub(in crate::write) fn leaves(
        &mut self,
        said: Said,
        details: &Details,
        class: &Class,
        element: Option<&Element>,
    ) -> bool {
        let Some(original) = &mut self.original else {
            return false;
        };
        let Some(entity) = original.entity_of(details) else {
            return false;
        };
        let then = original.elements.get(&entity.id()).copied();
        let class_then = then
            .map(|each| &each.class)
            .or(original.groups.get(&entity.id()).map(|each| &each.class));
        let is_unchanged = match (said, element.zip(then)) {
            // A class that was restored from a classification writes that anew.
            (Said::Classifications, _) => {
                class.name == entity.name()
                    && !entity.is_crbim()
                    && class_then.is_some_and(|then| then.classifications == class.classifications)
            }
            (Said::Materials, Some((now, then))) => {
                now.materials == then.materials && !original.reclassed.contains(&entity.id())
            }
            (Said::Materials, None) => true,
            (Said::Type, Some((now, then))) => {
                now.element_type == then.element_type && !original.reclassed.contains(&entity.id())
            }
            _ => false,
        };
        is_unchanged && original.leave_to_source(said, entity)
    }

    /// Whether the element can keep its class because the source has all that the class asks for,
    /// as a grid's axes.
    pub(in crate::write) fn can_keep_class(&mut self, element: &Element) -> bool {
        let Some(original) = &mut self.original else {
            return false;
        };
        let Some(entity) = original.unwritten(&element.details) else {
            return false;
        };
        let is_unchanged = original
            .elements
            .get(&entity.id())
            .is_some_and(|then| then.has_geometry_of(element));
        is_unchanged
            && original.can_copy_geometry(entity)
            && self.can_keep_attributes(&element.details, &element.class.name)
    }

    /// Whether the object had this class, and every attribute that the class requires can be
    /// copied.
    pub(in crate::write) fn can_keep_attributes(&mut self, details: &Details, class: &str) -> bool {
        let class = self.class(class).clone();
        let Some(original) = &mut self.original else {
            return false;
        };
        let Some(entity) = original.unwritten(details) else {
            return false;
        };
        if !original.has_units
            || !original.has_same_properties(details)
            || entity.name() != class.name
            || class.is_abstract
        {
            return false;
        }
        let mut required = class
            .attributes
            .iter()
            .filter(|each| !each.optional && !NOT_COPIED.contains(&each.name));
        required.all(|attribute| original.copier.attribute(entity, attribute, None).is_some())
    }

    /// Copies the object's attributes for `class`: all while its properties are unchanged, and
    /// otherwise those that the model has never held.
    pub(in crate::write) fn original_attributes(
        &mut self,
        class: &str,
        details: &Details,
    ) -> Vec<(&'static str, Spelled)> {
        let mut copied = Vec::new();
        if self.original.is_none() {
            return copied;
        }
        let wanted = self.class(class).attributes.clone();
        let Some((original, mut target)) = self.copying() else {
            return copied;
        };
        let Some(entity) = original.unwritten(details) else {
            return copied;
        };
        let is_unchanged = original.has_same_properties(details);
        for attribute in wanted
            .iter()
            .filter(|each| !NOT_COPIED.contains(&each.name))
        {
            let Some(position) = entity.class.position(attribute.name) else {
                continue;
            };
            let is_modelled = entity.marks() & attribute_bit(position) != 0;
            let is_class =
                attribute.name == "PredefinedType" && entity.peek(attribute.name).says_something();
            if (!is_modelled || (is_unchanged && !is_class))
                && let Some(value) = original
                    .copier
                    .attribute(entity, attribute, Some(&mut target))
            {
                copied.push((attribute.name, value));
            }
        }
        copied
    }

    /// Lets an object that has been written as `class` stand for the entity that it was read from.
    pub(in crate::write) fn bind_object(&mut self, details: &Details, class: &str, id: Id) {
        if let Some(original) = &mut self.original
            && let Some(entity) = original.unwritten(details)
        {
            original.bind(entity, id);
            if entity.name() != class {
                original.reclassed.insert(entity.id());
            }
        }
    }

    /// The object's set of this name in the source, if no other has taken its place.
    pub(in crate::write) fn original_set(
        &self,
        details: &Details,
        name: &str,
        class: &str,
    ) -> Option<Entity<'a>> {
        let original = self.original.as_ref()?;
        let object = original.unwritten(details)?;
        let is_wanted = |set: &Entity<'a>| {
            set.name() == class
                && is_rewritten(*set, object)
                && set.peek("Name").text().is_some_and(|found| found == name)
                && original.copier.written(*set).is_none()
        };
        original.links[&Said::Properties]
            .of(object)
            .flatten()
            .find(is_wanted)
    }

    /// Copies the element's placement and shape, if they are unchanged.
    pub(in crate::write) fn original_geometry(&mut self, element: &Element) -> Option<Geometry> {
        let original = self.original.as_ref()?;
        let entity = original.unwritten(&element.details)?;
        if !original
            .elements
            .get(&entity.id())?
            .has_geometry_of(element)
        {
            return None;
        }
        self.copy_geometry(entity)
    }

    /// Copies the shape of an element that has moved as a whole.
    pub(in crate::write) fn original_shape(&mut self, element: &Element) -> Option<Id> {
        let original = self.original.as_ref()?;
        let entity = original.unwritten(&element.details)?;
        let as_read = original.elements.get(&entity.id())?;
        let [shape] = entity.peek_all("Representation")[..] else {
            return None;
        };
        // A host's shape is cut by its openings, and each of those may have moved on its own.
        let relations = original
            .relations_from
            .get(&entity.id())
            .into_iter()
            .flatten();
        let is_cut = element.role == Role::Opening
            || relations
                .copied()
                .any(|relation| relation.is("IfcRelVoidsElement"))
            || element
                .parent
                .is_some_and(|parent| parent.relation == Relation::Part);
        if is_cut
            || !as_read.has_shapes_of(element)
            || !shape.is("IfcProductRepresentation")
            || original.source.findings.rebuilt.contains(&entity.id())
        {
            return None;
        }
        self.copy(shape)
    }

    /// Notes that a solid of the source has been written exactly.
    pub(in crate::write) fn note_stated(&mut self, solid: NativeKey) {
        if let Some(original) = &mut self.original {
            original.stated.extend(solid.object_in(original.source.key));
        }
    }

    /// Copies the placement and shape of a referent that has a shape, if its alignment is
    /// unchanged.
    pub(in crate::write) fn original_marker(
        &mut self,
        details: &Details,
        alignment: &Alignment,
    ) -> Option<Geometry> {
        let original = self.original.as_ref()?;
        let entity = original
            .unwritten(details)
            .filter(|entity| entity.peek("Representation").is_set())?;
        if !original.source.as_read.alignments.contains(alignment) {
            return None;
        }
        let geometry = self.copy_geometry(entity)?;
        entity.get("Representation");
        Some(geometry)
    }

    fn copy_geometry(&mut self, product: Entity<'a>) -> Option<Geometry> {
        let original = self.original.as_mut()?;
        if !original.can_copy_geometry(product) {
            return None;
        }
        let leans = original
            .leans
            .get(&product.id())
            .copied()
            .unwrap_or_default();
        let extra = LEANS
            .into_iter()
            .zip(leans)
            .filter(|(_, lean)| *lean != 0.0)
            .map(|(name, lean)| own_length(name, lean))
            .collect();
        let [placement, shape] = ["ObjectPlacement", "Representation"]
            .map(|name| self.copy(*product.peek_all(name).first()?));
        Some(Geometry {
            placement,
            shape,
            extra,
        })
    }

    /// The details of the segment that closed a layout.
    pub(in crate::write) fn closing_details(&self, layout: &Details) -> Option<Details> {
        let original = self.original.as_ref()?;
        let id = layout.native.object_in(original.source.key)?;
        let (_, details) = original
            .source
            .findings
            .closing_segments
            .iter()
            .find(|(layout, _)| *layout == id)?;
        Some(details.clone())
    }

    /// Lets our representation of an alignment or a segment stand for the source's of the same
    /// name, and its curves for those in that, so that their styles and layers are copied.
    pub(in crate::write) fn bind_axis(
        &mut self,
        details: &Details,
        identifier: &str,
        ours: Id,
        curves: &[Id],
    ) {
        let Some(original) = &mut self.original else {
            return;
        };
        let Some(product) = original.unwritten(details) else {
            return;
        };
        let shapes = product.peek_all("Representation");
        let mut representations = shapes
            .iter()
            .flat_map(|shape| shape.peek_all("Representations"));
        let is_wanted = |each: &Entity<'a>| {
            // A plan beside a curve in space is a footprint, whatever the source calls it.
            let is_plan =
                identifier == "FootPrint" && word_of(*each, "RepresentationType") == "Curve2D";
            let is_free = original.copier.written(*each).is_none();
            is_free
                && (is_plan || word_of(*each, "RepresentationIdentifier") == identifier)
                && each
                    .peek_all("Items")
                    .iter()
                    .all(|item| item.is("IfcCurve") || item.is("IfcSegment"))
        };
        let Some(representation) = representations.find(is_wanted) else {
            return;
        };
        original.copier.bind(representation, ours);
        for (item, curve) in representation.peek_all("Items").into_iter().zip(curves) {
            if item.is("IfcSegment") {
                original.copier.bind(item, *curve);
            }
        }
    }

    /// Lets our curves of an unchanged alignment stand for the source's, so that what lies along
    /// those can be copied.
    pub(in crate::write) fn bind_curves(&mut self, alignment: &Alignment, curves: &Curves) {
        let Some(original) = &mut self.original else {
            return;
        };
        let Some(owner) = original.entity_of(&alignment.details) else {
            return;
        };
        let is_this = |each: &&Alignment| {
            each.details.native.object_in(original.source.key) == Some(owner.id())
        };
        if original.source.as_read.alignments.iter().find(is_this) != Some(alignment) {
            return;
        }
        for &(curve, place) in &original.source.findings.curves {
            let ours = match place {
                Some((id, CurveKind::Plan)) if id == owner.id() => Some(curves.plan),
                Some((id, CurveKind::Gradient)) if id == owner.id() => curves.gradient,
                Some((id, CurveKind::Canted)) if id == owner.id() => curves.canted,
                _ => None,
            };
            if let Some(ours) = ours
                && let Some(curve) = original.entities.by_id(curve)
            {
                original.copier.bind(curve, ours);
            }
        }
    }
}

/// The curves that we have written for an alignment.
pub(in crate::write) struct Curves {
    pub(in crate::write) plan: Id,
    pub(in crate::write) gradient: Option<Id>,
    pub(in crate::write) canted: Option<Id>,
}
