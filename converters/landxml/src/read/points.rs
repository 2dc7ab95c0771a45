//! The points of `CgPoints` groups.

use std::collections::{HashMap, HashSet};

use chainage_core::Salvage;
use chainage_core::xml::Element as Xml;
use chainage_model::{Class, Details, Element, Property, Report, Role, Shape};

use super::Context;
use super::element::{set_shape, start};
use crate::feature::{self, ATTRIBUTES, GROUP};

const FEATURE_REFERENCE: &str = "featureRef";

/// The points of a file, as they are read.
#[derive(Default)]
pub(super) struct Points {
    pub(super) found: Vec<Element>,
    /// The index of the first point with each name.
    by_name: HashMap<String, usize>,
    /// The names of the points that a group has listed before their definition.
    awaited: HashSet<String>,
}

/// What a group says of its points.
struct Group {
    /// The group as an element, and our own values in it.
    head: Element,
    own: Details,
    /// The properties of all its points.
    shared: Vec<Property>,
    /// The properties of each feature that a point refers to, by the feature's name.
    referred: HashMap<String, Vec<Property>>,
}

impl Group {
    fn read(source: &Xml, inherited: &[Property]) -> Self {
        let (mut head, own) = start(
            source,
            Class::new("IfcAnnotation", Some("SURVEY")),
            Role::Annotation,
        );
        // A point has the name and the properties of its group, and no more.
        source.give_back_attributes(&["desc", "oID"]);
        let wanted: HashSet<&str> = source
            .all("CgPoint")
            .filter_map(|point| point.attribute(FEATURE_REFERENCE))
            .collect();
        let mut referred = HashMap::new();
        for each in source.children.iter().filter(|child| child.is("Feature")) {
            let Some((_, name)) = each
                .attributes
                .iter()
                .find(|(key, name)| key == "name" && wanted.contains(name.as_str()))
            else {
                continue;
            };
            let mut details = Details::default();
            feature::collect_one(each, &mut details);
            each.attribute("name");
            for property in &details.properties {
                if let Some(index) = head
                    .details
                    .properties
                    .iter()
                    .position(|known| known == property)
                {
                    head.details.properties.remove(index);
                }
            }
            referred.insert(name.clone(), details.properties);
        }
        let mut group = Self {
            head,
            own,
            shared: Vec::new(),
            referred,
        };
        group.shared = group.shared_with(inherited);
        group
    }

    /// A point can have no features, so ours stand on a group that holds only it.
    fn is_single(&self) -> bool {
        feature::own_text(&self.own, "single").is_some()
    }

    /// Its own properties, its name, and those of outer groups that it does not replace.
    fn shared_with(&self, inherited: &[Property]) -> Vec<Property> {
        let details = &self.head.details;
        let mut shared = details.properties.clone();
        if let Some(name) = &details.name
            && !self.is_single()
        {
            shared.push(Property::new(ATTRIBUTES, GROUP, name.as_str()));
        }
        for outer in inherited {
            let is_replaced = details.property(&outer.set, &outer.name).is_some()
                || (outer.name == GROUP && details.name.is_some());
            if !is_replaced {
                shared.push(outer.clone());
            }
        }
        shared
    }

    /// A point with its own details and the group's.
    fn point(&self, source: &Xml) -> Element {
        let (mut point, _) = start(
            source,
            Class::new("IfcAnnotation", Some("SURVEY")),
            Role::Annotation,
        );
        if self.is_single() {
            point.class = self.head.class.clone();
            point.role = self.head.role;
            point
                .placement
                .stated_span
                .clone_from(&self.head.placement.stated_span);
            point.details.name = feature::own_text(&self.own, "pointName").or(point.details.name);
        }
        if let Some(referred) = source
            .attribute(FEATURE_REFERENCE)
            .and_then(|name| self.referred.get(name))
        {
            let properties = &mut point.details.properties;
            properties.retain(|each| each.name != FEATURE_REFERENCE);
            properties.extend_from_slice(referred);
        }
        self.share_with(&mut point.details);
        point
    }

    fn share_with(&self, details: &mut Details) {
        let mut missing = self.shared.clone();
        missing.retain(|each| details.property(&each.set, &each.name).is_none());
        details.properties.extend(missing);
    }

    /// Whether the point says nothing else than the group would say of it.
    fn suits(&self, details: &Details) -> bool {
        self.shared.iter().all(|each| {
            details
                .property(&each.set, &each.name)
                .is_none_or(|value| *value == each.value)
        })
    }

    /// Gives back what inner groups have replaced for all of its points.
    fn give_back_replaced(&self, source: &Xml, points: &[Element]) {
        for property in &self.shared {
            if points
                .iter()
                .any(|point| point.details.properties.contains(property))
            {
                continue;
            }
            if property.set == ATTRIBUTES {
                let name = if property.name == GROUP {
                    "name"
                } else {
                    &property.name
                };
                source.give_back_attributes(&[name]);
            } else {
                for each in source.all("Feature") {
                    each.give_back();
                }
            }
        }
    }
}

impl Points {
    /// Adds the points of a `CgPoints`. They inherit the properties of the groups that they are in.
    pub(super) fn add(
        &mut self,
        source: &Xml,
        inherited: &[Property],
        context: &Context,
        salvage: &mut Salvage,
        report: &mut Report,
    ) {
        if source.descendants().all(|each| !each.is("CgPoint")) {
            return source.give_back();
        }
        let group = Group::read(source, inherited);
        let first = self.found.len();
        for child in &source.children {
            if child.is("CgPoints") {
                self.add(child, &group.shared, context, salvage, report);
            } else if child.is("CgPoint")
                && let Some(place) =
                    salvage.keep_from(child, context.point(child), "a point", "CgPoint", report)
            {
                let mut shape = Shape::default();
                shape.points.extend(place);
                self.add_point(child, shape, &group, context);
            }
        }
        if source.child("CgPoint").is_none() {
            group.give_back_replaced(source, &self.found[first..]);
        }
    }

    fn add_point(&mut self, source: &Xml, shape: Shape, group: &Group, context: &Context) {
        let listed = listed_point(source);
        let awaited = source
            .attribute("name")
            .map(str::trim)
            .filter(|name| listed.is_none() && self.awaited.remove(*name));
        if let Some(&index) = listed.or(awaited).and_then(|name| self.by_name.get(name))
            && group.suits(&self.found[index].details)
        {
            if awaited.is_some() {
                let shared = std::mem::take(&mut self.found[index].details.properties);
                let details = &mut self.found[index].details;
                *details = group.point(source).details;
                for property in shared {
                    if !details.properties.contains(&property) {
                        details.properties.push(property);
                    }
                }
            }
            return group.share_with(&mut self.found[index].details);
        }
        if let Some(name) = listed
            && !self.by_name.contains_key(name)
        {
            self.awaited.insert(name.to_owned());
        }
        // A point that is in another group already stands in this one a second time.
        let described = listed
            .and_then(|name| context.points.get(name))
            .unwrap_or(source);
        let mut point = group.point(described);
        set_shape(&mut point, shape);
        if let Some(name) = &point.details.name {
            self.by_name
                .entry(name.trim().to_owned())
                .or_insert(self.found.len());
        }
        self.found.push(point);
    }
}

/// The name of the point that a `CgPoint` only lists.
fn listed_point(source: &Xml) -> Option<&str> {
    let name = source.attribute("pntRef")?.trim();
    let is_bare = source
        .attributes
        .iter()
        .all(|(key, value)| ["pntRef", "name"].contains(&key.as_str()) && value.trim() == name);
    (is_bare && source.text.trim().is_empty()).then_some(name)
}
