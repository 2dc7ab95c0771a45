//! Elements, each with its placement and shape.

use chainage_core::HEIGHT_ASSUMED;
use chainage_model::{Body, Class, DAffine3, Document, Element, Property, Report, Role, Value};

use super::class::Choice;
use super::file::{Attributes, File};
use super::frame::rigid;
use super::model::{FEATURES, Model, Product};
use super::object::own;
use super::placement::Placed;
use super::shape::has_shape;
use crate::step::Id;

/// The class for an element that has none that can be written.
fn fallback(role: Role) -> &'static str {
    match role {
        Role::Spatial => "IfcFacility",
        Role::Terrain => "IfcGeographicElement",
        Role::Opening => "IfcOpeningElement",
        Role::Port => "IfcDistributionPort",
        Role::Physical => "IfcBuildingElementProxy",
        _ => "IfcAnnotation",
    }
}

impl File<'_> {
    pub(super) fn elements(&mut self, model: &mut Model<'_>, report: &mut Report) {
        let elements = &model.document.elements;
        for start in 0..elements.len() {
            // A placement is relative to the parent's, so parents come first.
            let parent = |index: &usize| {
                Some(elements[*index].parent?.element).filter(|parent| *parent < elements.len())
            };
            let waiting: Vec<usize> = std::iter::successors(Some(start), parent)
                .take_while(|index| model.products[*index].is_none())
                .take(elements.len())
                .collect();
            for index in waiting.into_iter().rev() {
                if model.products[index].is_none() {
                    model.products[index] = Some(self.element(index, model, report));
                }
            }
        }
    }

    fn class_of(
        &mut self,
        document: &Document,
        element: &Element,
        report: &mut Report,
    ) -> (Class, Choice) {
        let mut class = self.nearest(&element.class, element.predefined_type(), report);
        if class.name.is_empty() && element.role == Role::Terrain {
            class = Class::new(fallback(Role::Terrain), Some("TERRAIN"));
        }
        // A feature must have an element that it belongs to.
        let host = element.parent.filter(|parent| {
            document
                .elements
                .get(parent.element)
                .is_some_and(|host| [Role::Physical, Role::Terrain].contains(&host.role))
        });
        let is_loose = FEATURES.iter().any(|(relation, kind)| {
            self.class(&class.name).is(kind) && host.is_none_or(|host| host.relation != *relation)
        });
        let mut choice = match is_loose && self.schema != crate::schema::Schema::IFC4X4 {
            // A cut that is cut out of nothing is a void in the ground.
            true if class.name == "IfcEarthworksCut" => Choice {
                predefined_type: Some("VOID".to_owned()),
                ..self.choose(&class, "", "IfcGeotechnicalStratum", &mut Report::new())
            },
            true => self.choose(&class, "", fallback(Role::Physical), report),
            false => self.choose(&class, "IfcProduct", fallback(element.role), report),
        };
        choice
            .extra
            .extend(element.layer.as_deref().map(|layer| own("Layer", layer)));
        if element.placement.flat {
            report.add(
                HEIGHT_ASSUMED
                    .entry("an element has no height, so other programs see it at height 0")
                    .about("elements"),
            );
            choice.extra.push(own("NoHeights", true));
        }
        choice.extra.extend(
            class
                .discipline
                .as_deref()
                .map(|discipline| own("Discipline", discipline)),
        );
        (class, choice)
    }

    fn element(&mut self, index: usize, model: &mut Model<'_>, report: &mut Report) -> Product {
        let element = &model.document.elements[index];
        let (mapped, mut choice) = self.class_of(model.document, element, report);
        let class = choice.name.clone();
        let mut materials = &element.materials[..];
        if !materials.is_empty() && !self.may_have_materials(&class) {
            let names = materials.iter().map(|each| each.name.as_str().into());
            choice
                .extra
                .push(own("Materials", Value::List(names.collect())));
            materials = &[];
        }

        let is_placed = element.placement.frame.is_some()
            || !element.bodies.is_empty()
            || element.role == Role::Spatial
            || self.class(&class).is("IfcPositioningElement");
        let (placed, shape) = self.place_and_shape(element, is_placed, model, &mut choice.extra);
        let placement = is_placed.then_some(placed.id);
        let origin = element.placement.frame.unwrap_or_default().translation;
        let key = format!(
            "{}/{class}/{:?}/{origin:.3}",
            model.project.guid, element.details.name
        );
        let attributes: &Attributes<'_> =
            &[("ObjectPlacement", &placement), ("Representation", &shape)];
        let id = self
            .classed(choice, &key, &element.details, attributes, report)
            .id;

        self.associate(id, &mapped, materials, &mut model.gathered);
        if let Some(shared) = &element.element_type {
            self.type_object(
                (id, &class),
                shared,
                &model.project.guid,
                &mut model.gathered,
                report,
            );
        }
        // Without a shape a linear placement has turned axes, which programs read differently.
        let can_hold_parts = is_placed && (model.along(element).is_none() || shape.is_some());
        Product {
            id,
            class,
            placed: can_hold_parts.then_some(placed),
        }
    }

    fn may_have_materials(&mut self, class: &str) -> bool {
        let class = self.class(class);
        (class.is("IfcElement") || class.is("IfcPort"))
            && !class.is("IfcFeatureElementSubtraction")
            && !class.is("IfcVirtualElement")
    }

    /// Writes the placement and the shape. What the placement cannot say goes into the shape.
    fn place_and_shape(
        &mut self,
        element: &Element,
        is_placed: bool,
        model: &mut Model<'_>,
        extra: &mut Vec<Property>,
    ) -> (Placed, Option<Id>) {
        let stated = element.placement.frame.unwrap_or_default();
        let parent = element
            .parent
            .and_then(|parent| model.products.get(parent.element)?.as_ref()?.placed);
        let placed = if let Some((along, alignment, curves)) = model.along(element) {
            if let Some(shape) = self.sectioned(&element.sections, curves.plan, alignment.length())
            {
                return (
                    self.local_placement(DAffine3::IDENTITY, parent),
                    Some(shape),
                );
            }
            self.placement_along(element, rigid(stated), along, (alignment, curves), extra)
        } else if is_placed {
            self.local_placement(rigid(stated), parent)
        } else {
            Placed {
                id: self.unplaced(),
                frame: DAffine3::IDENTITY,
            }
        };
        if !has_shape(element) {
            return (placed, None);
        }

        let rest = if placed.frame == stated {
            DAffine3::IDENTITY
        } else {
            placed.frame.inverse() * stated
        };
        let bodies = element.bodies.iter().map(|body| Body {
            shape: body.shape.clone(),
            transform: rest * body.transform,
        });
        (placed, self.bodies(bodies, &mut model.shapes))
    }
}
