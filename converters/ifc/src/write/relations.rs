//! The tree, groups and connections, within the rules of which classes each relation may join.

use std::collections::BTreeMap;

use chainage_core::NOT_CONVERTED;
use chainage_model::{Aspect, Code, DAffine3, Details, Element, Joint, Member, Relation, Report};

use super::class::Choice;
use super::file::File;
use super::model::{FEATURES, Model, Product};
use super::native::Said;
use crate::names::{JOINTS, RELATIONS};
use crate::step::Id;

const TIE_CHANGED: Code =
    Code::loss("relation-changed").explaining(&[Aspect::Tree, Aspect::Attachment]);

const CONTAINER_ADDED: Code = Code::note("container-added").explaining(&[Aspect::Tree]);

pub(super) const AGGREGATES: [&str; 3] = ["IfcRelAggregates", "RelatingObject", "RelatedObjects"];
const CONTAINS: [&str; 3] = [
    "IfcRelContainedInSpatialStructure",
    "RelatingStructure",
    "RelatedElements",
];
pub(super) const REFERS: [&str; 3] = [
    "IfcRelReferencedInSpatialStructure",
    "RelatingStructure",
    "RelatedElements",
];

pub(super) const POSITIONS: [&str; 3] = [
    "IfcRelPositions",
    "RelatingPositioningElement",
    "RelatedProducts",
];
const ASSIGNS: [&str; 3] = ["IfcRelAssignsToGroup", "RelatingGroup", "RelatedObjects"];

const SPATIAL: &str = "IfcSpatialElement";

/// The parts that cannot stand alone, each with the facility that is added for it.
const FACILITIES: [(&str, &str); 3] = [
    ("IfcRailwayPart", "IfcRailway"),
    ("IfcRoadPart", "IfcRoad"),
    ("IfcFacilityPartCommon", "IfcFacility"),
];

impl File<'_> {
    fn is(&mut self, product: &Product, class: &str) -> bool {
        self.class(&product.class).is(class)
    }

    pub(super) fn relations(&mut self, model: &mut Model<'_>, report: &mut Report) {
        let products: Vec<Product> = std::mem::take(&mut model.products)
            .into_iter()
            .flatten()
            .collect();
        for index in 0..products.len() {
            self.put_in_tree(index, &products, model, report);
            self.position_span(&model.document.elements[index], products[index].id, model);
        }
        let groups = self.groups(model, report);
        self.memberships(&products, &groups, model, report);

        for link in &model.document.connections {
            let ends = products.get(link.from).zip(products.get(link.to));
            if let Some((from, to)) = ends
                && link.from != link.to
                && let Some(names) = self.joining(link.joint, from, to)
            {
                model.gathered.add(names, from.id, to.id);
            } else if ends.is_none_or(|(from, to)| !self.is_related_as_original(from.id, to.id)) {
                let entry =
                    NOT_CONVERTED.entry("IFC 4.3 allows no connection between these classes");
                report.add(
                    entry
                        .about("connections")
                        .explaining_all(&[Aspect::Connections, Aspect::Interferences]),
                );
            }
        }
    }

    /// Ties an element to its parent, or to a default one, and to the alignment that positions it.
    fn put_in_tree(
        &mut self,
        index: usize,
        products: &[Product],
        model: &mut Model<'_>,
        report: &mut Report,
    ) {
        let element = &model.document.elements[index];
        let product = &products[index];
        if let Some(parent) = element.parent
            && let Some(whole) = products.get(parent.element)
            && let Some(names) = self.lawful(whole, parent.relation, product)
        {
            model.gathered.add(names, whole.id, product.id);
            let is_kept = RELATIONS.contains(&(parent.relation, names));
            if !is_kept && !self.is_related_as_original(whole.id, product.id) {
                report.add(
                    TIE_CHANGED
                        .entry("IFC 4.3 allows it in its parent only by another relation")
                        .about(element.name()),
                );
            }
        } else if let Some(whole) = element
            .parent
            .and_then(|parent| products.get(parent.element))
            && self.is_related_as_original(whole.id, product.id)
        {
            // The source's own relation is copied.
        } else if let Some((_, class)) = FACILITIES.iter().find(|(part, _)| *part == product.class)
            && element.parent.is_none()
            && !self.is_related_as_original(product.id, product.id)
        {
            let entry = CONTAINER_ADDED.entry("IFC needs a facility for it, so one is added");
            report.add(
                entry
                    .about(&element.class.name)
                    .explaining(container_name(class), &[Aspect::ShapelessElements]),
            );
            let facility = self.container(class, model, report);
            model.gathered.add(AGGREGATES, facility, product.id);
        } else if self.is(product, SPATIAL) {
            report_lost_parent(element, report);
            model.gathered.add(AGGREGATES, model.project.id, product.id);
        } else if self.is(product, "IfcPort") {
            report_lost_parent(element, report);
        } else {
            report_lost_parent(element, report);
            if !self.is_related_as_original(product.id, product.id) {
                let container = self.default_container(model, report);
                if model.has_spatial_elements {
                    let entry =
                        CONTAINER_ADDED.entry("IFC needs a container for it, so one is added");
                    report.add(entry.about(&element.class.name).explaining(
                        container_name(container_class(model)),
                        &[Aspect::ShapelessElements],
                    ));
                }
                model.gathered.add(CONTAINS, container, product.id);
            }
        }

        if let Some(along) = element.placement.along
            && let Some(alignment) = model.alignments.get(along.alignment)
        {
            model
                .gathered
                .add(POSITIONS, alignment.object.id, product.id);
        }
    }

    fn groups(&mut self, model: &mut Model<'_>, report: &mut Report) -> Vec<Id> {
        // An analysis model names other groups in its attributes, so those are written first.
        let mut order: Vec<_> = model.document.groups.iter().enumerate().collect();
        order.sort_by_key(|(_, group)| group.class.name == "IfcStructuralAnalysisModel");
        let mut groups = BTreeMap::new();
        for (index, group) in order {
            let class = self.nearest(&group.class, None, report);
            let choice = if !self.can_write(&class.name, "IfcGroup")
                && self.can_keep_attributes(&group.details, &class.name)
            {
                Choice::of(&class)
            } else {
                self.choose(&class, "IfcGroup", "IfcGroup", report)
            };
            let key = format!("{}/group/{:?}", model.project.guid, group.details.name);
            let id = self.classed(choice, &key, &group.details, &[], report).id;
            let is_left = self.leaves(Said::Classifications, &group.details, &group.class, None);
            let said = if is_left {
                group.class.classifications.len()
            } else {
                0
            };
            self.associate(id, &class.classifications[said..], &[], &mut model.gathered);
            self.leaves(Said::Materials, &group.details, &group.class, None);
            groups.insert(index, id);
        }
        groups.into_values().collect()
    }

    /// The members of groups, and what spatial elements refer to.
    fn memberships(
        &mut self,
        products: &[Product],
        groups: &[Id],
        model: &mut Model<'_>,
        report: &mut Report,
    ) {
        let id_of = |member: &Member| match *member {
            Member::Element(index) => products.get(index).map(|product| product.id),
            Member::Alignment(index) => model
                .alignments
                .get(index)
                .map(|alignment| alignment.object.id),
            Member::Group(index) => groups.get(index).copied(),
            _ => None,
        };
        for (group, &id) in model.document.groups.iter().zip(groups) {
            for member in group.members.iter().filter_map(id_of) {
                if member != id {
                    model.gathered.add(ASSIGNS, id, member);
                }
            }
        }
        for (element, product) in model.document.elements.iter().zip(products) {
            for member in &element.references {
                let Some(id) = id_of(member) else { continue };
                let may_refer = match *member {
                    Member::Element(index) => {
                        !self.is(&products[index], "IfcSpatialStructureElement")
                            || self.is(&products[index], "IfcSpace")
                    }
                    _ => true,
                };
                if may_refer && self.is(product, SPATIAL) {
                    model.gathered.add(REFERS, product.id, id);
                } else if !self.is_related_as_original(product.id, id) {
                    let entry =
                        NOT_CONVERTED.entry("IFC 4.3 allows no reference between these classes");
                    report.add(
                        entry
                            .about("references")
                            .at(element.name())
                            .explaining(element.name(), &[Aspect::References]),
                    );
                }
            }
        }
    }

    /// The relation that the schema allows between the two classes, as near to `relation` as can
    /// be.
    fn lawful(
        &mut self,
        parent: &Product,
        relation: Relation,
        child: &Product,
    ) -> Option<[&'static str; 3]> {
        let needs = FEATURES
            .iter()
            .chain(&[(Relation::Nested, "IfcProduct")])
            .find(|(known, _)| *known == relation)
            .map_or("", |(_, class)| class);
        match (self.is(parent, SPATIAL), self.is(child, SPATIAL)) {
            (true, false) if self.is(child, "IfcPort") => None,
            (true, false) => Some(CONTAINS),
            (false, true) => None,
            _ if self.is(child, needs) && self.is(parent, "IfcElement") => RELATIONS
                .iter()
                .find(|(known, _)| *known == relation)
                .map(|(_, names)| *names),
            _ => Some(AGGREGATES),
        }
    }

    /// The relation that joins the two, if the schema allows one.
    fn joining(&mut self, joint: Joint, from: &Product, to: &Product) -> Option<[&'static str; 3]> {
        let (_, names) = JOINTS.iter().find(|(known, _)| *known == joint)?;
        let is_lawful = match joint {
            Joint::Ports => self.is(from, "IfcPort") && self.is(to, "IfcPort"),
            Joint::Filling => self.is(from, "IfcOpeningElement") && self.is(to, "IfcElement"),
            _ => [from, to].iter().all(|end| {
                self.is(end, "IfcElement")
                    || (joint == Joint::Interference && self.is(end, SPATIAL))
            }),
        };
        is_lawful.then_some(*names)
    }
}

impl File<'_> {
    /// The spatial element for all that has none: a railway, or a site where there is no alignment
    /// or no CRS.
    fn default_container(&mut self, model: &mut Model<'_>, report: &mut Report) -> Id {
        self.container(container_class(model), model, report)
    }

    fn container(&mut self, class: &str, model: &mut Model<'_>, report: &mut Report) -> Id {
        self.once(&format!("container {class}"), |out| {
            let name = container_name(class);
            let placement = out.local_placement(DAffine3::IDENTITY, None).id;
            let id = out
                .object(
                    class,
                    &format!("{}/container", model.project.guid),
                    (&Details::named(name), &[]),
                    &[("ObjectPlacement", &placement)],
                    report,
                )
                .id;
            model.gathered.add(AGGREGATES, model.project.id, id);
            id
        })
    }
}

fn report_lost_parent(element: &Element, report: &mut Report) {
    if element.parent.is_some() {
        report.add(
            TIE_CHANGED
                .entry("IFC 4.3 does not allow it in its parent")
                .about(element.name()),
        );
    }
}

/// The class of the container that is added.
fn container_class(model: &Model<'_>) -> &'static str {
    // The rules ask for a CRS wherever there is a facility.
    if model.alignments.is_empty() || model.document.georeference.crs.is_none() {
        "IfcSite"
    } else {
        "IfcRailway"
    }
}

/// A container that is added is named after its class.
fn container_name(class: &str) -> &str {
    class.trim_start_matches("Ifc")
}
