//! Applying a table to a document.

use std::collections::HashMap;
use std::sync::Arc;

use chainage_model::{
    Class, Classification, Code, Details, Document, Element, Member, Parent, Relation, Report, Role,
};

use crate::rule::Subject;
use crate::{BuiltIn, Mapping, Rule};

const CLASS_ASSIGNED: Code = Code::note("class-assigned");
const ALIGNMENT: &str = "IfcAlignment";

fn subject(element: &Element) -> Subject<'_> {
    Subject {
        class: &element.class.name,
        predefined_type: element.predefined_type(),
        layer: element.layer.as_deref(),
        details: &element.details,
        inherited: element
            .element_type
            .as_ref()
            .map_or(&[], |shared| &shared.details.properties),
    }
}

/// The class of a feature that has none, but whose `class` or `type` is a term of IFC Rail or IFC Tunnel.
pub fn class_of_term(details: &Details, report: &mut Report) -> Option<Class> {
    let has_term = details.properties.iter().any(crate::rule::holds_term);
    let class = [BuiltIn::RAIL, BuiltIn::TUNNEL]
        .iter()
        .filter(|_| has_term)
        .find_map(|table| table.mapping().class_of_feature(details, None))?;
    report.add(
        CLASS_ASSIGNED
            .entry("a term of IFC Rail or IFC Tunnel gives this class")
            .about(&class.name),
    );
    Some(class)
}

impl Mapping {
    /// The class that the table gives to a GIS feature with these details in `layer`, and no class of its own.
    pub fn class_of_feature(&self, details: &Details, layer: Option<&str>) -> Option<Class> {
        let subject = Subject {
            class: "",
            predefined_type: None,
            layer,
            details,
            inherited: &[],
        };
        self.rules
            .iter()
            .filter(|rule| rule.matches(subject))
            .find_map(|rule| rule.class_for("", None))
    }

    /// Applies the rules, and returns the elements whose class they set.
    ///
    /// Every rule that matches an element as it was changes its properties. Of those that set its class, its layer
    /// or its discipline, the first wins.
    pub fn apply(&self, document: &mut Document, report: &mut Report) -> Vec<usize> {
        let (mut reclassed, mut types) = (Vec::new(), HashMap::new());
        for (index, element) in document.elements.iter_mut().enumerate() {
            let (numbers, rules): (Vec<usize>, Vec<&Rule>) = self
                .rules
                .iter()
                .enumerate()
                .filter(|(_, rule)| rule.matches(subject(element)))
                .unzip();
            let class = rules
                .iter()
                .find_map(|rule| rule.class_for(&element.class.name, element.predefined_type()));
            self.classify(element);
            let has_source = |system: &str| {
                element
                    .class
                    .classifications
                    .iter()
                    .any(|each| each.system == system)
            };
            if let Some(class) = class.filter(|class| {
                class.name != ALIGNMENT
                    && !self
                        .system()
                        .is_some_and(|system| has_source(system) && !element.class.name.is_empty())
            }) {
                if (&class.name, class.predefined_type.as_deref())
                    != (&element.class.name, element.predefined_type())
                {
                    report.add(
                        CLASS_ASSIGNED
                            .entry("a mapping gives this class")
                            .about(&class.name),
                    );
                    (element.class.name, element.class.predefined_type) =
                        (class.name, class.predefined_type);
                    reclassed.push(index);
                }
                self.classify(element);
            }
            element.layer = rules
                .iter()
                .find_map(|rule| rule.to_layer.clone())
                .or(element.layer.take());
            element.class.discipline = rules
                .iter()
                .find_map(|rule| rule.discipline.clone())
                .or(element.class.discipline.take());
            let mut change = |details: &mut Details| {
                rules
                    .iter()
                    .filter(|rule| rule.changes_properties())
                    .for_each(|rule| rule.change_properties(details, report))
            };
            change(&mut element.details);
            if let Some(shared) = element
                .element_type
                .as_mut()
                .filter(|_| rules.iter().any(|rule| rule.changes_properties()))
            {
                // The old type is kept with the new one, so that its address is not used again.
                let (_, changed) =
                    types
                        .entry((Arc::as_ptr(shared), numbers))
                        .or_insert_with(|| {
                            let mut changed = shared.clone();
                            change(&mut Arc::make_mut(&mut changed).details);
                            (shared.clone(), changed)
                        });
                *shared = changed.clone();
            }
        }
        for alignment in &mut document.alignments {
            let before = alignment.details.clone();
            let subject = Subject {
                class: ALIGNMENT,
                predefined_type: None,
                layer: None,
                details: &before,
                inherited: &[],
            };
            self.rules
                .iter()
                .filter(|rule| rule.changes_properties() && rule.matches(subject))
                .for_each(|rule| rule.change_properties(&mut alignment.details, report));
        }
        reclassed
    }

    /// Says what the element is in the table's own system, unless that is known.
    fn classify(&self, element: &mut Element) {
        let Some(system) = self.system().filter(|system| {
            element
                .class
                .classifications
                .iter()
                .all(|each| each.system != *system)
        }) else {
            return;
        };
        let rule = self.backwards(&element.class.name, element.predefined_type());
        let code = rule.and_then(|rule| rule.source().or(rule.terms.first().map(String::as_str)));
        element
            .class
            .classifications
            .extend(code.map(|code| Classification::new(system, code)));
    }

    /// Puts all that has no place in the tree into a new spatial element, if the table asks for one.
    pub fn add_container(&self, document: &mut Document) {
        let Some((class, kind)) = self
            .container
            .as_ref()
            .map(|name| crate::rule::split(name.get_ref()))
        else {
            return;
        };
        if document.is_empty()
            || document
                .elements
                .iter()
                .any(|element| element.class.name == class)
        {
            return;
        }
        let (mut container, index) = (
            Element::new(
                Details::named(class.trim_start_matches("Ifc")),
                Class::new(class, kind),
                Role::Spatial,
            ),
            document.elements.len(),
        );
        container.references = (0..document.alignments.len())
            .map(Member::Alignment)
            .collect();
        for element in document
            .elements
            .iter_mut()
            .filter(|element| element.parent.is_none())
        {
            element.parent = Some(Parent {
                element: index,
                relation: if element.role == Role::Spatial {
                    Relation::Part
                } else {
                    Relation::Contained
                },
            });
        }
        document.elements.push(container);
    }
}
