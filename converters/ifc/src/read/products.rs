//! Everything with a place that is no part of an alignment.

use std::sync::{Arc, PoisonError};

use chainage_core::{Result, SHAPE_APPROXIMATED, UNREADABLE};
use chainage_model::{
    Along, Chainage, Class, Code, Details, Document, Element, Material, Parent, Relation, Report,
    Role, Station, Tin, Value,
};
use rayon::prelude::*;

use super::Context;
use super::alignment::Alignments;
use super::associations::Associations;
use super::georeference::is_georeferencing_set;
use crate::entity::Entity;
use crate::names::{LEANS, OWN};
use crate::vocabulary::{Kind, kind_of};

/// Slope and cant move an origin by less than its offset, so a lean of more metres is damage.
const MAX_LEAN: f64 = 1e3;

/// One rail may cost as much as a thousand sleepers, so a thread takes only a few products at once.
const PRODUCTS_PER_JOB: usize = 16;

const FALLBACK_DIFFERS: Code = Code::warning("placement-fallback-differs");
const FALLBACK_USED: Code = Code::warning("placement-fallback-used");

/// Producers compute their Cartesian fallbacks to about this many metres.
const FALLBACK_TOLERANCE: f64 = 0.01;

/// Whether the product is an alignment, or one of its layouts or segments.
pub(super) fn is_alignment_part(product: Entity<'_>) -> bool {
    product.name().starts_with("IfcAlignment")
}

impl<'a> Context<'a> {
    /// Adds the elements with their tree, groups and connections, and reports all that is left.
    pub(super) fn add_products(
        &self,
        document: &mut Document,
        alignments: &Alignments,
        report: &mut Report,
    ) {
        let is_element = |product: &Entity<'a>| {
            !is_alignment_part(*product) && !alignments.referents.contains(&product.id())
        };
        let products: Vec<Entity<'a>> =
            self.entities.all("IfcProduct").filter(is_element).collect();
        let associations = Associations::new(self, report);
        let read = |product: &Entity<'a>| {
            let mut found = Report::new();
            let element = self.element(*product, &associations, alignments, &mut found);
            (
                element,
                (!found.entries().is_empty()).then(|| Box::new(found)),
            )
        };
        let reports: Vec<_>;
        let in_small_jobs = products.par_iter().with_max_len(PRODUCTS_PER_JOB);
        (document.elements, reports) = in_small_jobs.map(read).unzip();
        let of_curves = std::mem::take(
            &mut *self
                .curve_reports
                .lock()
                .unwrap_or_else(PoisonError::into_inner),
        );
        for found in reports
            .into_iter()
            .flatten()
            .map(|found| *found)
            .chain(of_curves.into_values())
        {
            report.absorb(found, None);
        }
        self.add_relations(document, &products, alignments, &associations, report);
        self.cut_openings(document, &products);
        self.take_layers();
        for (index, product) in products.iter().enumerate() {
            if split_off_terrain(document, index) {
                self.findings().rebuilt.insert(product.id());
            }
        }
        let in_spans = self.add_spans(document, alignments);
        self.note_remainder(document, alignments, &associations, &in_spans);
    }

    /// Geometry that is damaged has been reported, and is neither named again nor copied.
    fn give_up(&self, product: Entity<'a>) {
        for attribute in ["ObjectPlacement", "Representation"] {
            for part in product.list(attribute).flatten() {
                part.take_all();
            }
        }
        self.findings().rebuilt.insert(product.id());
    }

    fn element(
        &self,
        product: Entity<'a>,
        associations: &Associations,
        alignments: &Alignments,
        report: &mut Report,
    ) -> Element {
        let (mut details, own) = self.details(product, report);
        details
            .properties
            .retain(|property| !is_georeferencing_set(&property.set));
        self.add_attributes(product, &mut details);
        let mut element = Element::new(
            details,
            associations.class(product, &own, report),
            crate::vocabulary::role(product.class),
        );
        if element.class.name != product.name()
            && let Some(Kind::Product(role)) = kind_of(&element.class.name)
            && !product.is_crbim()
        {
            element.role = role;
        }
        element.element_type = associations.type_of(product);
        element.materials = associations.materials(self, product, report);
        take_own_values(&mut element, &own);
        if let Err(error) = self.place(product, &mut element, alignments, report) {
            // A shape in the wrong place would be worse than none.
            report.add(
                error
                    .as_entry(UNREADABLE, "its place and shape")
                    .about(element.name()),
            );
            self.give_up(product);
            return element;
        }
        if let Some(along) = &mut element.placement.along {
            let [ahead, left] = LEANS.map(|name| {
                own.number(OWN, name)
                    .filter(|lean| lean.abs() < MAX_LEAN)
                    .unwrap_or(0.0)
            });
            along.distance.0 -= ahead;
            along.offset -= left;
            if [ahead, left] != [0.0; 2] {
                self.findings().leans.push((product.id(), [ahead, left]));
            }
        }
        self.add_bodies(product, &mut element, report);
        self.add_sections(product, &mut element, alignments);
        recognise_terrain(product, &mut element);
        element.shrink_to_fit();
        element
    }

    fn add_bodies(&self, product: Entity<'a>, element: &mut Element, report: &mut Report) {
        if let Err(error) = self.add_shapes(product, element) {
            report.add(
                error
                    .as_entry(UNREADABLE, "its shape")
                    .about(element.name()),
            );
            element.views.clear();
            self.give_up(product);
        }
        if let Some(how) = element
            .bodies
            .iter()
            .find_map(|body| body.shape.approximation.as_ref())
        {
            let entry = SHAPE_APPROXIMATED
                .entry(how)
                .about(element.name())
                .at(product);
            let shape = product
                .peek("Representation")
                .reference()
                .unwrap_or_default();
            self.findings().unless_put_back.push((shape, entry));
        }
        element.bodies.retain(|body| !body.shape.is_empty());
    }

    /// Keeps the cross sections of a shape that is made of them, and that its placement does not
    /// move.
    fn add_sections(&self, product: Entity<'a>, element: &mut Element, alignments: &Alignments) {
        let is_unmoved = element.placement.frame.unwrap_or_default() == Default::default();
        if is_unmoved
            && !element.bodies.is_empty()
            && let Some((owner, sections)) = self.cross_sections(product)
            && let Some(&index) = alignments.indices.get(&owner)
        {
            element.placement.along = sections
                .first()
                .map(|first| Along::new(index, first.distance, 0.0));
            element.sections = sections;
        }
    }

    fn place(
        &self,
        product: Entity<'a>,
        element: &mut Element,
        alignments: &Alignments,
        report: &mut Report,
    ) -> Result<()> {
        let Some(placement) = product.optional("ObjectPlacement")? else {
            if !product.get("Representation").is_set() {
                element.placement.chainage = stated_chainage(&element.details);
            }
            return Ok(());
        };
        let placed = self.placed(placement, 0)?;
        if !placed.frame.is_finite()
            || placed.frame.translation.abs().max_element() > super::shape::MAX_COORDINATE
        {
            return Err(placement.error("it lies nowhere on Earth"));
        }
        if placed.fell_back {
            report.add(
                FALLBACK_USED
                    .entry("its curve cannot be read, so its Cartesian fallback is used")
                    .about(element.name())
                    .at(placement),
            );
        }
        if placed.disagreement > FALLBACK_TOLERANCE {
            let message = "the Cartesian fallback lies elsewhere than the place along the curve, which is used";
            report.add(
                FALLBACK_DIFFERS
                    .entry(message)
                    .about(product.name())
                    .at(placement)
                    .size(placed.disagreement),
            );
        }
        let on_alignment = |(owner, mut along): (u64, Along)| {
            along.alignment = *alignments.indices.get(&owner)?;
            Some(along)
        };
        element.placement.frame = Some(placed.frame);
        element.placement.along = placed.along.and_then(on_alignment);
        Ok(())
    }
}

/// China Railway BIM places equipment by a property, which its standard misspells.
fn stated_chainage(details: &Details) -> Option<Chainage> {
    let stated = |name| details.number("Pset_ChainageCommon", name);
    let mut chainage = Chainage::default();
    chainage.station = Some(Station(
        stated("CenterChinage").or(stated("CenterChainage"))?,
    ));
    chainage.rise = stated("Elevation");
    Some(chainage)
}

fn take_own_values(element: &mut Element, own: &Details) {
    if let Some(Value::List(names)) = own.property(OWN, "Materials") {
        element
            .materials
            .extend(names.iter().map(|name| Material::named(&name.to_string())));
    }
    element.layer = own.property(OWN, "Layer").map(Value::to_string);
    element.placement.flat = own.property(OWN, "NoHeights").and_then(Value::as_bool) == Some(true);
}

/// The open meshes of a terrain are TINs, and whatever has a TIN is terrain.
fn recognise_terrain(product: Entity<'_>, element: &mut Element) {
    if product.is("IfcGeographicElement") && element.predefined_type() == Some("TERRAIN") {
        for body in &mut element.bodies {
            if body.shape.meshes.iter().any(|mesh| !mesh.closed) {
                let shape = Arc::make_mut(&mut body.shape);
                shape.tins.extend(shape.meshes.drain(..).map(Tin::new));
            }
        }
    }
    if element.role != Role::Spatial
        && element
            .bodies
            .iter()
            .any(|body| !body.shape.tins.is_empty())
    {
        element.role = Role::Terrain;
    }
}

/// A site may have its ground as its own shape. That becomes a terrain within the site, and this
/// says whether it has.
fn split_off_terrain(document: &mut Document, index: usize) -> bool {
    let site = &mut document.elements[index];
    if site.role == Role::Spatial && site.bodies.iter().any(|body| !body.shape.tins.is_empty()) {
        let mut terrain = Element::new(
            Details::named(site.name()),
            Class::new("IfcGeographicElement", Some("TERRAIN")),
            Role::Terrain,
        );
        terrain.placement = site.placement.clone();
        terrain.bodies = std::mem::take(&mut site.bodies);
        terrain.views = std::mem::take(&mut site.views);
        terrain.presentation_layer = site.presentation_layer.take();
        terrain.parent = Some(Parent {
            element: index,
            relation: Relation::Contained,
        });
        document.elements.push(terrain);
        return true;
    }
    false
}
