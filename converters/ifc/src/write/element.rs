//! Elements, each with its placement and shape.

use chainage_core::HEIGHT_ASSUMED;
use chainage_model::{Body, Class, DAffine3, Details, Document, Element, Report, Role, Value};

use super::alignment::Written;
use super::associations::Gathered;
use super::class::Choice;
use super::file::File;
use super::object::{Object, own};
use super::placement::{Placed, rigid};
use super::relations::FEATURES;
use super::shape::{SharedShapes, has_shape};
use crate::step::Id;

/// An element that has been written.
#[derive(Clone)]
pub(super) struct Product {
    pub(super) id: Id,
    pub(super) class: String,
    /// The placement that its parts may be relative to.
    placed: Option<Placed>,
}

/// What the elements of one document are written with.
pub(super) struct Model<'a> {
    pub(super) document: &'a Document,
    pub(super) project: &'a Object,
    pub(super) alignments: &'a [Written],
    /// One for each element, once it is written.
    pub(super) products: Vec<Option<Product>>,
    pub(super) gathered: Gathered,
    shapes: SharedShapes,
}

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
    pub(super) fn elements(
        &mut self,
        document: &Document,
        project: &Object,
        alignments: &[Written],
        report: &mut Report,
    ) {
        let elements = &document.elements;
        let mut model = Model {
            document,
            project,
            alignments,
            products: vec![None; elements.len()],
            gathered: Gathered::default(),
            shapes: SharedShapes::of(elements),
        };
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
                    model.products[index] = Some(self.element(index, &mut model, report));
                }
            }
        }
        self.relations(&mut model, report);
        model.gathered.write(self, &project.guid);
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
        let document = model.document;
        let element = &model.document.elements[index];
        let (mapped, mut choice) = self.class_of(document, element, report);
        let kind = self.class(&choice.name);
        let may_have_materials = (kind.is("IfcElement") || kind.is("IfcPort"))
            && !kind.is("IfcFeatureElementSubtraction")
            && !kind.is("IfcVirtualElement");
        let (materials, others) = element.materials.split_at(if may_have_materials {
            element.materials.len()
        } else {
            0
        });
        choice.extra.extend((!others.is_empty()).then(|| {
            own(
                "Materials",
                Value::List(
                    others
                        .iter()
                        .map(|each| each.name.as_str().into())
                        .collect(),
                ),
            )
        }));
        let class = choice.name.clone();
        let stated = element.placement.frame.unwrap_or_default();
        let along = element.placement.along.and_then(|along| {
            Some((
                along,
                document
                    .alignments
                    .get(along.alignment)
                    .zip(model.alignments.get(along.alignment))?,
            ))
        });
        let parent = element
            .parent
            .and_then(|parent| model.products.get(parent.element)?.as_ref()?.placed);
        let is_placed = element.placement.frame.is_some()
            || !element.bodies.is_empty()
            || element.role == Role::Spatial
            || self.class(&class).is("IfcPositioningElement");
        let sectioned = along.and_then(|(_, (alignment, curves))| {
            self.sectioned(&element.sections, curves.plan, alignment.length())
        });
        let placed = match along {
            _ if sectioned.is_some() => self.local_placement(DAffine3::IDENTITY, parent),
            Some((along, alignment)) => {
                self.placement_along(element, rigid(stated), along, alignment, &mut choice.extra)
            }
            None if is_placed => self.local_placement(rigid(stated), parent),
            None => (self.unplaced(), DAffine3::IDENTITY),
        };
        let rest = if placed.1 == stated {
            DAffine3::IDENTITY
        } else {
            placed.1.inverse() * stated
        };
        let bodies = element.bodies.iter().map(|body| Body {
            shape: body.shape.clone(),
            transform: rest * body.transform,
        });
        let placement = is_placed.then_some(placed.0);
        let shape = sectioned
            .or_else(|| has_shape(element).then(|| self.bodies(bodies, &mut model.shapes))?);
        let key = format!(
            "{}/{class}/{:?}/{:.3}",
            model.project.guid, element.details.name, stated.translation
        );
        let id = self
            .classed(
                choice,
                &key,
                &element.details,
                &[("ObjectPlacement", &placement), ("Representation", &shape)],
                report,
            )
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
        Product {
            id,
            class,
            placed: (is_placed && (along.is_none() || shape.is_some())).then_some(placed),
        }
    }

    /// The spatial element for all that has none: a railway, or a site where there is no alignment.
    pub(super) fn default_container(&mut self, model: &mut Model<'_>, report: &mut Report) -> Id {
        self.once("container", |out| {
            let (class, name) = if model.alignments.is_empty() {
                ("IfcSite", "Site")
            } else {
                ("IfcRailway", "Railway")
            };
            let (placement, _) = out.local_placement(DAffine3::IDENTITY, None);
            let id = out
                .object(
                    class,
                    &format!("{}/container", model.project.guid),
                    (&Details::named(name), &[]),
                    &[("ObjectPlacement", &placement)],
                    report,
                )
                .id;
            model
                .gathered
                .add(super::relations::AGGREGATES, model.project.id, id);
            id
        })
    }
}
