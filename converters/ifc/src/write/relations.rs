//! The tree, groups and connections, within the rules of which classes each relation may join.

use chainage_core::NOT_CONVERTED;
use chainage_model::{DAffine3, Details, Joint, Member, Relation, Report};

use super::file::File;
use super::model::{FEATURES, Model, Product};
use crate::names::{JOINTS, RELATIONS};
use crate::step::{Enumeration, Id};

const AGGREGATES: [&str; 3] = ["IfcRelAggregates", "RelatingObject", "RelatedObjects"];
const CONTAINS: [&str; 3] = [
    "IfcRelContainedInSpatialStructure",
    "RelatingStructure",
    "RelatedElements",
];
const REFERS: [&str; 3] = [
    "IfcRelReferencedInSpatialStructure",
    "RelatingStructure",
    "RelatedElements",
];

const POSITIONS: [&str; 3] = [
    "IfcRelPositions",
    "RelatingPositioningElement",
    "RelatedProducts",
];
const ASSIGNS: [&str; 3] = ["IfcRelAssignsToGroup", "RelatingGroup", "RelatedObjects"];

const SPATIAL: &str = "IfcSpatialElement";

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
        }
        let groups = self.groups(model, report);
        self.memberships(&products, &groups, model, report);

        for (index, link) in model.document.connections.iter().enumerate() {
            let key = format!("{}/connection/{index}", model.project.guid);
            let written = match (products.get(link.from), products.get(link.to)) {
                (Some(from), Some(to)) if link.from != link.to => {
                    self.connect(link.joint, (from, to), &key)
                }
                _ => None,
            };
            if written.is_none() {
                let message = "IFC 4.3 allows no connection between these classes";
                report.add(NOT_CONVERTED.entry(message).about("connections"));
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
            && let Some(names @ [class, from, to]) = self.lawful(whole, parent.relation, product)
        {
            // Such a relation holds one element, and not a list.
            if to.ends_with("Element") {
                let guid = self
                    .guids
                    .make(&format!("{}/{class}/{index}", model.project.guid));
                self.add(
                    class,
                    &[("GlobalId", &guid), (from, &whole.id), (to, &product.id)],
                );
            } else {
                model.gathered.add(names, whole.id, product.id);
            }
        } else if self.is(product, SPATIAL) {
            model.gathered.add(AGGREGATES, model.project.id, product.id);
        } else if !self.is(product, "IfcPort") {
            let container = self.default_container(model, report);
            model.gathered.add(CONTAINS, container, product.id);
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
        let mut groups = Vec::new();
        for group in &model.document.groups {
            let class = self.nearest(&group.class, None, report);
            let choice = self.choose(&class, "IfcGroup", "IfcGroup", report);
            let key = format!("{}/group/{:?}", model.project.guid, group.details.name);
            let id = self.classed(choice, &key, &group.details, &[], report).id;
            self.associate(id, &class, &[], &mut model.gathered);
            groups.push(id);
        }
        groups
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
                } else {
                    let entry =
                        NOT_CONVERTED.entry("IFC 4.3 allows no reference between these classes");
                    report.add(entry.about("references").at(element.name()));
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

    fn connect(&mut self, joint: Joint, (from, to): (&Product, &Product), key: &str) -> Option<Id> {
        let (_, [class, first, second]) = JOINTS.iter().find(|(known, _)| *known == joint)?;
        let is_lawful = match joint {
            Joint::Ports => self.is(from, "IfcPort") && self.is(to, "IfcPort"),
            Joint::Filling => self.is(from, "IfcOpeningElement") && self.is(to, "IfcElement"),
            _ => [from, to].iter().all(|end| {
                self.is(end, "IfcElement")
                    || (joint == Joint::Interference && self.is(end, SPATIAL))
            }),
        };
        let guid = self.guids.make(key);
        let attributes = [
            ("GlobalId", &guid as _),
            (*first, &from.id as _),
            (*second, &to.id as _),
            ("ImpliedOrder", &Enumeration("U") as _),
        ];
        is_lawful.then(|| {
            self.add(
                class,
                &attributes[..if joint == Joint::Interference { 4 } else { 3 }],
            )
        })
    }
}

impl File<'_> {
    /// The spatial element for all that has none: a railway, or a site where there is no alignment.
    fn default_container(&mut self, model: &mut Model<'_>, report: &mut Report) -> Id {
        self.once("container", |out| {
            let (class, name) = if model.alignments.is_empty() {
                ("IfcSite", "Site")
            } else {
                ("IfcRailway", "Railway")
            };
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
