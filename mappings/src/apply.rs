//! Applying a table to a document.

use std::collections::HashMap;
use std::sync::Arc;

use chainage_model::{
    Class, Classification, Code, Details, Document, Element, ElementType, Member, Parent, Relation,
    Report, Role,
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
        is_in_the_open: false,
    }
}

/// The class of a feature that has none, but whose `class` or `type` is a term of IFC Rail or IFC
/// Tunnel. A common word such as "ramp" has its sense in a tunnel.
pub fn class_of_term(details: &Details, report: &mut Report) -> Option<Class> {
    by_term(details, [BuiltIn::TUNNEL, BuiltIn::RAIL], false, report)
}

/// The same for a feature in the open, where a common word has its common sense or none.
pub fn class_of_common_term(details: &Details, report: &mut Report) -> Option<Class> {
    by_term(details, [BuiltIn::RAIL, BuiltIn::TUNNEL], true, report)
}

fn by_term(
    details: &Details,
    tables: [BuiltIn; 2],
    is_in_the_open: bool,
    report: &mut Report,
) -> Option<Class> {
    // This spares reading the tables for a file that has no terms.
    term_of(details)?;
    let subject = Subject {
        class: "",
        predefined_type: None,
        layer: None,
        details,
        inherited: &[],
        is_in_the_open,
    };
    let class = tables
        .iter()
        .find_map(|table| table.mapping().class_of(subject))?;
    report.add(
        CLASS_ASSIGNED
            .entry("a term of IFC Rail or IFC Tunnel gives this class")
            .about(&class.name),
    );
    Some(class)
}

/// The word by which a feature says what it is.
pub fn term_of(details: &Details) -> Option<&chainage_model::Value> {
    details
        .properties
        .iter()
        .find(|property| crate::rule::holds_term(property))
        .map(|property| &property.value)
}

impl Mapping {
    /// The class that the table gives to a GIS feature with these details in `layer`, and no class
    /// of its own.
    pub fn class_of_feature(&self, details: &Details, layer: Option<&str>) -> Option<Class> {
        let subject = Subject {
            class: "",
            predefined_type: None,
            layer,
            details,
            inherited: &[],
            is_in_the_open: false,
        };
        self.class_of(subject)
    }

    fn class_of(&self, subject: Subject<'_>) -> Option<Class> {
        self.rules
            .iter()
            .filter(|rule| rule.matches(subject))
            .find_map(|rule| rule.class_for("", None))
    }

    /// The element's details, with the changes that the rules make to properties.
    pub fn details_of(&self, element: &Element, report: &mut Report) -> Details {
        let mut details = element.details.clone();
        change_properties(&self.rules_for(subject(element)), &mut details, report);
        details
    }

    /// Applies the rules, and returns the elements whose class they set.
    ///
    /// Every rule that matches an element as it was changes its properties. Of those that set its
    /// class, its layer or its discipline, the first wins.
    pub fn apply(&self, document: &mut Document, report: &mut Report) -> Vec<usize> {
        let mut reclassed = Vec::new();
        let mut types = ChangedTypes::default();
        for (index, element) in document.elements.iter_mut().enumerate() {
            let rules = self.rules_for(subject(element));
            if self.set_class(element, &rules, report) {
                reclassed.push(index);
            }
            if let Some(layer) = rules.iter().find_map(|rule| rule.to_layer.clone()) {
                element.layer = Some(layer);
            }
            if let Some(discipline) = rules.iter().find_map(|rule| rule.discipline.clone()) {
                element.class.discipline = Some(discipline);
            }
            change_properties(&rules, &mut element.details, report);
            if let Some(shared) = &mut element.element_type {
                types.change(shared, &rules, report);
            }
        }
        for alignment in &mut document.alignments {
            let rules = self.rules_for(Subject {
                class: ALIGNMENT,
                predefined_type: None,
                layer: None,
                details: &alignment.details,
                inherited: &[],
                is_in_the_open: false,
            });
            change_properties(&rules, &mut alignment.details, report);
        }
        reclassed
    }

    fn rules_for(&self, subject: Subject<'_>) -> Vec<&Rule> {
        self.rules
            .iter()
            .filter(|rule| rule.matches(subject))
            .collect()
    }

    /// Gives the element the class of the first rule that has one, and says whether that changed
    /// it.
    fn set_class(&self, element: &mut Element, rules: &[&Rule], report: &mut Report) -> bool {
        let class = rules
            .iter()
            .find_map(|rule| rule.class_for(&element.class.name, element.predefined_type()));
        self.classify(element);
        let Some(class) = class else { return false };
        // A class that the table's own system knows is classified, and not replaced.
        if class.name == ALIGNMENT
            || (self.has_classified(element) && !element.class.name.is_empty())
        {
            return false;
        }

        let is_new = class.name != element.class.name
            || class.predefined_type.as_deref() != element.predefined_type();
        if is_new {
            report.add(
                CLASS_ASSIGNED
                    .entry("a mapping gives this class")
                    .about(&class.name),
            );
            element.class.name = class.name;
            element.class.predefined_type = class.predefined_type;
        }
        self.classify(element);
        is_new
    }

    /// Whether the element has a classification in the table's own system.
    fn has_classified(&self, element: &Element) -> bool {
        let classifications = &element.class.classifications;
        classifications
            .iter()
            .any(|each| Some(each.system.as_str()) == self.system())
    }

    /// Says what the element is in the table's own system, unless that is known.
    fn classify(&self, element: &mut Element) {
        let Some(system) = self.system() else { return };
        if self.has_classified(element) {
            return;
        }
        let rule = self.backwards(&element.class.name, element.predefined_type());
        let code = rule.and_then(|rule| rule.source().or(rule.terms.first().map(String::as_str)));
        element
            .class
            .classifications
            .extend(code.map(|code| Classification::new(system, code)));
    }

    /// Puts all that has no place in the tree into a new spatial element, if the table asks for
    /// one.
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
        let details = Details::named(class.trim_start_matches("Ifc"));
        let mut container = Element::new(details, Class::new(class, kind), Role::Spatial);
        let index = document.elements.len();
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

fn change_properties(rules: &[&Rule], details: &mut Details, report: &mut Report) {
    for rule in rules {
        rule.changes().apply(details, report);
    }
}

/// Types after their properties were changed, so that elements which shared a type and match the
/// same rules still share one.
#[derive(Default)]
struct ChangedTypes(HashMap<(*const ElementType, Vec<*const Rule>), ChangedType>);

struct ChangedType {
    /// Holding the old type keeps its address from being used again.
    _old: Arc<ElementType>,
    new: Arc<ElementType>,
}

impl ChangedTypes {
    fn change(&mut self, shared: &mut Arc<ElementType>, rules: &[&Rule], report: &mut Report) {
        if rules.iter().all(|rule| rule.changes().is_empty()) {
            return;
        }
        let addresses = rules.iter().map(|rule| std::ptr::from_ref(*rule)).collect();
        let changed = self
            .0
            .entry((Arc::as_ptr(shared), addresses))
            .or_insert_with(|| {
                let mut new = ElementType::clone(shared);
                change_properties(rules, &mut new.details, report);
                ChangedType {
                    _old: shared.clone(),
                    new: Arc::new(new),
                }
            });
        *shared = changed.new.clone();
    }
}
