//! Elements, each with its placement and shape.

use chainage_core::{HEIGHT_ASSUMED, NOT_CONVERTED};
use chainage_model::{Aspect, Class, DAffine3, Document, Element, Property, Report, Role, Value};

use super::class::Choice;
use super::file::{Attributes, File};
use super::frame::rigid;
use super::model::{FEATURES, Model, Product};
use super::native::Said;
use super::object::{Object, own};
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
        let in_draft = if self.schema == crate::schema::Schema::IFC4X4 {
            super::crbim::draft_class(element, report)
        } else {
            None
        };
        let mut class = in_draft
            .unwrap_or_else(|| self.nearest(&element.class, element.predefined_type(), report));
        if class.name.is_empty() && element.role == Role::Terrain {
            class = Class::new(fallback(Role::Terrain), Some("TERRAIN"));
        }
        let mut tins = element.bodies.iter().flat_map(|body| &body.shape.tins);
        if element.role == Role::Terrain && tins.all(|tin| tin.mesh.triangles.is_empty()) {
            let lost = NOT_CONVERTED.explaining(&[
                Aspect::Role,
                Aspect::SparePoints,
                Aspect::Terrain,
                Aspect::TerrainLines,
                Aspect::TerrainLineDetails,
            ]);
            report.add(
                lost.entry("a surface without triangles is written as plain points and lines")
                    .about(element.name()),
            );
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
            false
                if class.name == element.class.name
                    && !self.can_write(&class.name, "IfcProduct")
                    && self.can_keep_class(element) =>
            {
                Choice::of(&class)
            }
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
            if materials
                .iter()
                .any(|each| each.category.is_some() || each.thickness.is_some())
            {
                let entry = NOT_CONVERTED
                    .entry("this class can have no material, so only the names are kept");
                report.add(
                    entry
                        .about(Aspect::MaterialDetails.phrase())
                        .explaining(element.name(), &[Aspect::MaterialDetails]),
                );
            }
            materials = &[];
        }

        let is_placed = element.placement.frame.is_some()
            || !element.bodies.is_empty()
            || element.role == Role::Spatial
            || self.class(&class).is("IfcPositioningElement");
        let mut placed = None;
        let (placement, shape) = if let Some(original) = self.original_geometry(element) {
            choice.extra.extend(original.extra);
            (original.placement, original.shape)
        } else if !is_placed && model.along(element).is_none() {
            (None, None)
        } else {
            let (ours, shape) = self.place_and_shape(element, model, &mut choice.extra, report);
            // Without a shape a linear placement has turned axes, which programs read differently.
            if is_placed && (model.along(element).is_none() || shape.is_some()) {
                placed = Some(ours);
            }
            (is_placed.then_some(ours.id), shape)
        };
        let origin = element.placement.frame.unwrap_or_default().translation;
        let key = format!(
            "{}/{class}/{:?}/{origin:.3}",
            model.project.guid, element.details.name
        );
        let attributes: &Attributes<'_> =
            &[("ObjectPlacement", &placement), ("Representation", &shape)];
        let standard = super::crbim::standard_details(element, report);
        let Object { id, guid } = self.classed(
            choice,
            &key,
            standard.as_ref().unwrap_or(&element.details),
            attributes,
            report,
        );

        let mut leaves = |said| self.leaves(said, &element.details, &element.class, Some(element));
        let said = if leaves(Said::Classifications) {
            element.class.classifications.len()
        } else {
            0
        };
        if materials.len() == element.materials.len() && leaves(Said::Materials) {
            materials = &[];
        }
        let is_type_left = leaves(Said::Type);
        self.associate(
            id,
            &mapped.classifications[said..],
            materials,
            &mut model.gathered,
        );
        if let Some(shared) = &element.element_type
            && !is_type_left
        {
            self.type_object(
                (id, &class),
                shared,
                &model.project.guid,
                &mut model.gathered,
                report,
            );
        }
        Product {
            id,
            class,
            guid,
            placed,
        }
    }

    fn may_have_materials(&mut self, class: &str) -> bool {
        let class = self.class(class);
        (class.is("IfcElement") || class.is("IfcPort") || class.is("IfcStructuralMember"))
            && !class.is("IfcFeatureElementSubtraction")
            && !class.is("IfcVirtualElement")
    }

    /// Writes the placement and the shape. What the placement cannot say goes into the shape.
    fn place_and_shape(
        &mut self,
        element: &Element,

        model: &mut Model<'_>,
        extra: &mut Vec<Property>,
        report: &mut Report,
    ) -> (Placed, Option<Id>) {
        let stated = element.placement.frame.unwrap_or_default();
        let parent = element
            .parent
            .and_then(|parent| model.products.get(parent.element)?.as_ref()?.placed);
        let placed = if let Some((along, alignment, curves)) = model.along(element) {
            if let Some(shape) = self.sectioned(element, curves.plan, alignment.length()) {
                super::sections::report_losses(element, report);
                return (
                    self.local_placement(DAffine3::IDENTITY, parent),
                    Some(shape),
                );
            }
            if !element.sections.is_empty() {
                let entry = NOT_CONVERTED.entry(
                    "they make no solid or surface along the plan, so only their shape is written",
                );
                report.add(
                    entry
                        .about(Aspect::Sections.phrase())
                        .at(element.name())
                        .explaining(element.name(), &[Aspect::Sections, Aspect::Role]),
                );
            }
            self.placement_along(element, rigid(stated), along, (alignment, curves), extra)
        } else {
            self.local_placement(rigid(stated), parent)
        };
        if !has_shape(element) {
            return (placed, None);
        }
        if placed.frame == stated
            && let Some(shape) = self.original_shape(element)
        {
            return (placed, Some(shape));
        }

        super::line::report_losses(element, report);
        let rest = if placed.frame == stated {
            DAffine3::IDENTITY
        } else {
            placed.frame.inverse() * stated
        };
        (placed, self.product_shape(element, rest, &mut model.shapes))
    }
}
