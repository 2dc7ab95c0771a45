//! The tree, groups and connections, within the rules of which classes each relation may join.

use chainage_core::NOT_CONVERTED;
use chainage_model::{Joint, Member, Relation, Report};

use super::element::{Model, Product};
use super::file::File;
use crate::names::{JOINTS, RELATIONS};
use crate::step::{Enumeration, Id};

pub(super) const AGGREGATES: [&str; 3] = ["IfcRelAggregates", "RelatingObject", "RelatedObjects"];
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
/// The relations that tie a feature to its element, and the class that each is for.
pub(super) const FEATURES: [(Relation, &str); 3] = [
    (Relation::Void, "IfcFeatureElementSubtraction"),
    (Relation::Projection, "IfcFeatureElementAddition"),
    (Relation::Adhering, "IfcSurfaceFeature"),
];
const SPATIAL: &str = "IfcSpatialElement";

impl File<'_> {
    fn is(&mut self, product: &Product, class: &str) -> bool {
        self.class(&product.class).is(class)
    }

    pub(super) fn relations(&mut self, model: &mut Model<'_>, report: &mut Report) {
        let document = model.document;
        let key = &model.project.guid;
        let products: Vec<Product> = std::mem::take(&mut model.products)
            .into_iter()
            .flatten()
            .collect();
        for (index, (element, product)) in document.elements.iter().zip(&products).enumerate() {
            let parent = element
                .parent
                .and_then(|parent| Some((products.get(parent.element)?, parent.relation)));
            match parent.and_then(|(parent, relation)| {
                Some((parent.id, self.lawful(parent, relation, product)?))
            }) {
                Some((parent, [class, from, to])) if to.ends_with("Element") => {
                    let guid = self.guids.make(&format!("{key}/{class}/{index}"));
                    self.add(
                        class,
                        &[("GlobalId", &guid), (from, &parent), (to, &product.id)],
                    );
                }
                Some((parent, names)) => model.gathered.add(names, parent, product.id),
                None if self.is(product, SPATIAL) => {
                    model.gathered.add(AGGREGATES, model.project.id, product.id)
                }
                None if self.is(product, "IfcPort") => {}
                None => {
                    let container = self.default_container(model, report);
                    model.gathered.add(CONTAINS, container, product.id);
                }
            }
            if let Some(alignment) = element
                .placement
                .along
                .and_then(|along| model.alignments.get(along.alignment))
            {
                model.gathered.add(
                    [
                        "IfcRelPositions",
                        "RelatingPositioningElement",
                        "RelatedProducts",
                    ],
                    alignment.object.id,
                    product.id,
                );
            }
        }
        let mut groups = Vec::new();
        for group in &document.groups {
            let class = self.nearest(&group.class, None, report);
            let choice = self.choose(&class, "IfcGroup", "IfcGroup", report);

            let id = self
                .classed(
                    choice,
                    &format!("{key}/group/{:?}", group.details.name),
                    &group.details,
                    &[],
                    report,
                )
                .id;
            self.associate(id, &class, &[], &mut model.gathered);
            groups.push(id);
        }
        let id_of = |member: &Member| match *member {
            Member::Element(index) => products.get(index).map(|product| product.id),
            Member::Alignment(index) => model
                .alignments
                .get(index)
                .map(|alignment| alignment.object.id),
            Member::Group(index) => groups.get(index).copied(),
            _ => None,
        };
        for (group, &id) in document.groups.iter().zip(&groups) {
            for member in group
                .members
                .iter()
                .filter_map(id_of)
                .filter(|member| *member != id)
            {
                model.gathered.add(
                    ["IfcRelAssignsToGroup", "RelatingGroup", "RelatedObjects"],
                    id,
                    member,
                );
            }
        }
        for (element, product) in document.elements.iter().zip(&products) {
            for (member, id) in element
                .references
                .iter()
                .filter_map(|member| Some((*member, id_of(member)?)))
            {
                let may_refer = match member {
                    Member::Element(index) => {
                        !self.is(&products[index], "IfcSpatialStructureElement")
                            || self.is(&products[index], "IfcSpace")
                    }
                    _ => true,
                };
                if may_refer && self.is(product, SPATIAL) {
                    model.gathered.add(REFERS, product.id, id)
                } else {
                    report.add(
                        NOT_CONVERTED
                            .entry("IFC 4.3 allows no reference between these classes")
                            .about("references")
                            .at(element.name()),
                    )
                }
            }
        }
        for (index, link) in document.connections.iter().enumerate() {
            let ends = products
                .get(link.from)
                .zip(products.get(link.to))
                .filter(|_| link.from != link.to);
            if ends
                .and_then(|ends| {
                    self.connect(link.joint, ends, &format!("{key}/connection/{index}"))
                })
                .is_none()
            {
                report.add(
                    NOT_CONVERTED
                        .entry("IFC 4.3 allows no connection between these classes")
                        .about("connections"),
                );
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
