//! All that a document says beside its geometry, as one flat list.
//!
//! Comparing two documents and counting what a format cannot carry both start from this list. Each
//! struct is taken apart here with no `..`, so a new field does not compile until it has an aspect.

mod alignment;
mod element;

use std::fmt::Display;

use crate::{
    Aspect, Aspects, Class, Classification, Details, Distance, Document, Group, Joint, Member,
    Property, PropertyKind, Source, Value,
};

/// The measures that say no more than a value's own type does.
const PLAIN_MEASURES: [&str; 7] = [
    "IfcLabel",
    "IfcText",
    "IfcIdentifier",
    "IfcReal",
    "IfcInteger",
    "IfcBoolean",
    "IfcLogical",
];

/// What a fact states.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Statement {
    /// A value.
    Value(Value),
    /// A length in metres, which is compared within a tolerance.
    Length(f64),
    /// An angle in radians.
    Angle(f64),
    /// Another thing of the document.
    Link(Member),
    /// That there is such geometry. It is compared by place, and not as a fact.
    Geometry,
}

/// One thing that is said of an alignment, an element, a group or the project.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Fact {
    /// The part of the model that it is in.
    pub aspect: Aspect,
    /// What it is called. Several facts of one thing may share a key.
    pub key: String,
    /// Where along an alignment it holds.
    pub at: Option<Distance>,
    /// What it states.
    pub statement: Statement,
    /// Whether formats make one up where there is none, as they do ids.
    pub may_be_made_up: bool,
}

/// The facts of one document, in some of its aspects.
///
/// ```
/// use chainage_model::*;
///
/// let mut document = Document::default();
/// document.elements.push(Element::new(Details::named("S 12"), Class::default(), Role::Physical));
/// document.elements[0].materials.push(Material::named("Steel"));
///
/// let facts = Facts::new(&document, Aspects::of(&[Aspect::Materials]), &[]);
/// assert_eq!(facts.of(Member::Element(0))[0].statement, Statement::Value("Steel".into()));
/// ```
pub struct Facts<'a> {
    document: &'a Document,
    wanted: Aspects,
    /// The document's source, and those that it is compared with. Each may have sets of its own.
    sources: Vec<&'a Source>,
    /// For each element, its groups and its connections.
    links: Vec<Vec<Link>>,
}

#[derive(Clone, Copy)]
struct Link {
    aspect: Aspect,
    key: &'static str,
    to: Member,
}

impl<'a> Facts<'a> {
    /// The `wanted` facts of a document that is to be compared with documents from `others`.
    pub fn new(document: &'a Document, wanted: Aspects, others: &[&'a Source]) -> Self {
        let Document {
            source,
            elements,
            groups,
            connections,
            // These are the things that have facts.
            details: _,
            alignments: _,
            // These say how the numbers are to be taken, and geometry is compared on the map.
            georeference: _,
            length_unit: _,
            // Reading empties the first, and the second reports its own losses.
            loose_layouts: _,
            native: _,
        } = document;

        let mut links = vec![Vec::new(); elements.len()];
        let mut link = |from: usize, aspect, key, to| {
            if wanted.contains(aspect)
                && let Some(list) = links.get_mut(from)
            {
                list.push(Link { aspect, key, to });
            }
        };
        for (index, group) in groups.iter().enumerate() {
            for member in &group.members {
                if let Member::Element(element) = member {
                    link(*element, Aspect::Membership, "group", Member::Group(index));
                }
            }
        }
        for connection in connections {
            let (aspect, key) = match connection.joint {
                Joint::Interference => (Aspect::Interferences, "interferes with"),
                Joint::Filling => (Aspect::Connections, "filling"),
                Joint::Ports | Joint::Elements => (Aspect::Connections, "connected to"),
            };
            link(connection.from, aspect, key, Member::Element(connection.to));
            link(connection.to, aspect, key, Member::Element(connection.from));
        }
        Self {
            document,
            wanted,
            sources: [&[source], others].concat(),
            links,
        }
    }

    /// The facts of the project.
    pub fn of_project(&self) -> Vec<Fact> {
        let mut list = self.list();
        list.part(Aspect::Project, "", &self.document.details);
        list.facts
    }

    /// The facts of one thing.
    pub fn of(&self, member: Member) -> Vec<Fact> {
        let mut list = self.list();
        self.gather(member, &mut list);
        list.facts
    }

    /// The aspects that the facts of one thing are in. This is much quicker than listing the facts.
    pub fn aspects_of(&self, member: Member) -> Aspects {
        let mut list = self.list();
        list.found = Some(Aspects::default());
        self.gather(member, &mut list);
        list.found.unwrap_or_default()
    }

    fn gather(&self, member: Member, list: &mut List<'_>) {
        match member {
            Member::Alignment(index) => list.alignment(&self.document.alignments[index]),
            Member::Group(index) => list.group(&self.document.groups[index]),
            Member::Element(index) => {
                list.element(&self.document.elements[index], self.document);
                for link in &self.links[index] {
                    list.add(link.aspect, link.key, Statement::Link(link.to));
                }
            }
        }
    }

    /// Every alignment, element and group.
    pub fn members(&self) -> impl Iterator<Item = Member> + use<> {
        let alignments = (0..self.document.alignments.len()).map(Member::Alignment);
        let elements = (0..self.document.elements.len()).map(Member::Element);
        let groups = (0..self.document.groups.len()).map(Member::Group);
        alignments.chain(elements).chain(groups)
    }

    fn list(&self) -> List<'_> {
        List {
            wanted: self.wanted,
            sources: &self.sources,
            at: None,
            facts: Vec::new(),
            found: None,
        }
    }
}

/// The facts of one thing, as they are gathered.
struct List<'a> {
    wanted: Aspects,
    sources: &'a [&'a Source],
    at: Option<Distance>,
    facts: Vec<Fact>,
    /// Where only the aspects are asked for, those that are found. They are then no longer wanted.
    found: Option<Aspects>,
}

impl List<'_> {
    fn push(
        &mut self,
        aspect: Aspect,
        key: impl Display,
        statement: Statement,
        may_be_made_up: bool,
    ) {
        if self.needs_fact(aspect) {
            self.facts.push(Fact {
                aspect,
                key: key.to_string(),
                at: self.at,
                statement,
                may_be_made_up,
            });
        }
    }

    /// Notes that there is a fact in this aspect, and says whether it is to be listed.
    fn needs_fact(&mut self, aspect: Aspect) -> bool {
        if self.wanted.contains(aspect)
            && let Some(found) = &mut self.found
        {
            *found = found.with(&[aspect]);
            self.wanted = self.wanted.without(&[aspect]);
        }
        self.wanted.contains(aspect)
    }

    fn add(&mut self, aspect: Aspect, key: impl Display, statement: Statement) {
        self.push(aspect, key, statement, false);
    }

    fn geometry(&mut self, aspect: Aspect) {
        self.add(aspect, "", Statement::Geometry);
    }

    fn text(&mut self, aspect: Aspect, key: impl Display, text: Option<&str>) {
        if let Some(text) = text
            && self.needs_fact(aspect)
        {
            self.add(aspect, key, Statement::Value(text.into()));
        }
    }

    /// A text that formats make up where there is none.
    fn label(&mut self, aspect: Aspect, key: impl Display, text: Option<&str>) {
        if let Some(text) = text
            && self.needs_fact(aspect)
        {
            self.push(aspect, key, Statement::Value(text.into()), true);
        }
    }

    /// The details of an alignment, an element or a group, with the properties that it inherits.
    fn details(&mut self, details: &Details, inherited: &[Property]) {
        let Details {
            id,
            name,
            description,
            properties,
            native: _,
        } = details;
        self.label(Aspect::Id, "id", id.as_deref());
        self.label(Aspect::Name, "name", name.as_deref());
        self.text(Aspect::Description, "description", description.as_deref());
        for property in properties {
            self.property(None, "", property);
        }
        for property in inherited {
            if details.property(&property.set, &property.name).is_none() {
                self.property(None, "", property);
            }
        }
    }

    /// The details of something smaller, which are all in one aspect. Each key starts with `owner`.
    fn part(&mut self, aspect: Aspect, owner: &str, details: &Details) {
        self.label(aspect, format_args!("{owner}id"), details.id.as_deref());
        self.label(aspect, format_args!("{owner}name"), details.name.as_deref());
        self.text(
            aspect,
            format_args!("{owner}description"),
            details.description.as_deref(),
        );
        for property in &details.properties {
            self.property(Some(aspect), owner, property);
        }
    }

    fn property(&mut self, within: Option<Aspect>, owner: &str, property: &Property) {
        let Property {
            set,
            name,
            value,
            measure,
            unit,
            kind,
        } = property;
        // A table has no other way to leave a cell empty.
        if matches!(value, Value::Null) || matches!(value, Value::Text(text) if text.is_empty()) {
            return;
        }
        let is_attribute = self
            .sources
            .iter()
            .any(|source| source.attribute_sets.contains(set));
        let has_no_set = set.is_empty()
            || is_attribute
            || self
                .sources
                .iter()
                .any(|source| source.placeholder_sets.contains(set));
        let (set, point) = if has_no_set {
            ("", "")
        } else {
            (set.as_str(), ".")
        };
        let key = format_args!("{owner}{set}{point}{name}");

        let aspect = within.unwrap_or(if is_attribute {
            Aspect::Attributes
        } else {
            Aspect::Properties
        });
        if self.needs_fact(aspect) {
            self.push(aspect, key, Statement::Value(value.clone()), is_attribute);
        }
        self.text(
            Aspect::PropertyUnits,
            format_args!("unit of {key}"),
            unit.as_deref(),
        );
        // The schema gives an attribute its measure, so that is never lost.
        if !is_attribute {
            let measure = measure.filter(|measure| !PLAIN_MEASURES.contains(measure));
            self.label(Aspect::Measures, format_args!("measure of {key}"), measure);
            let kind = match kind {
                PropertyKind::Plain => None,
                PropertyKind::Enumerated => Some("choice"),
                PropertyKind::Quantity => Some("quantity"),
            };
            self.label(Aspect::Measures, format_args!("kind of {key}"), kind);
        }
    }

    /// `predefined_type` is the class's own, or one that it inherits.
    fn class(&mut self, class: &Class, predefined_type: Option<&str>) {
        let Class {
            name,
            classifications,
            discipline,
            predefined_type: _,
        } = class;
        if !name.is_empty() && self.wanted.contains(Aspect::Class) {
            self.label(
                Aspect::Class,
                "class",
                Some(&Class::new(name, predefined_type).to_string()),
            );
        }
        self.label(Aspect::Discipline, "discipline", discipline.as_deref());
        for classification in classifications {
            self.classification(classification);
        }
    }

    fn classification(&mut self, classification: &Classification) {
        let Classification {
            system,
            code,
            name,
            location,
        } = classification;
        // An entry without a code is known by its name.
        let (code, title) = match name {
            Some(name) if code.is_empty() => (name, None),
            _ => (code, name.as_deref()),
        };
        if !code.is_empty() {
            self.text(
                Aspect::Classifications,
                format_args!("code in \"{system}\""),
                Some(code),
            );
        }
        self.text(
            Aspect::ClassificationDetails,
            format_args!("title of {code}"),
            title,
        );
        self.text(
            Aspect::ClassificationDetails,
            format_args!("address of {code}"),
            location.as_deref(),
        );
    }

    fn group(&mut self, group: &Group) {
        let Group {
            details,
            class,
            members,
        } = group;
        self.geometry(Aspect::Groups);
        self.details(details, &[]);
        self.class(class, class.predefined_type.as_deref());
        for member in members {
            if !matches!(member, Member::Element(_)) {
                self.add(Aspect::OtherMembership, "member", Statement::Link(*member));
            }
        }
    }
}
