//! Mappings in the pipeline.

use std::collections::HashMap;
use std::path::Path;

use chainage_core::{Error, ErrorKind, Result, text};
use chainage_ifc::{Kind, kind_of, known_classes};
use chainage_mappings::{
    BuiltIn, Mapping, class_of_common_term, class_of_term, discipline, term_of,
};
use chainage_model::{Class, Code, Details, Document, Element, Group, Member, Report, Role, Value};

const UNKNOWN_TERM: Code = Code::note("term-unknown");

/// The built-in table of this name, or the table in this file.
pub fn load_mapping(name_or_path: impl AsRef<Path>) -> Result<Mapping> {
    let path = name_or_path.as_ref();
    if let Some(table) = path.to_str().and_then(BuiltIn::named) {
        return Ok(table.mapping().clone());
    }
    let names = BuiltIn::ALL
        .iter()
        .map(|table| table.name())
        .collect::<Vec<_>>()
        .join(", ");
    let bytes = std::fs::read(path).map_err(|error| {
        Error::from(error)
            .in_file(path.display())
            .hint(format!("the built-in tables are {names}"))
    })?;
    Mapping::parse(&text::decode(&bytes, &mut Report::new()), &known_classes()).map_err(|error| {
        Error::new(ErrorKind::InvalidInput, error.cause)
            .in_file(path.display())
            .at(format_args!("line {}", error.line))
    })
}

/// Applies the user's table, and then gives a class to what has none but says in railway or tunnel
/// terms what it is.
pub(crate) fn apply(document: &mut Document, mapping: Option<&Mapping>, report: &mut Report) {
    let mut reclassed = mapping.map_or(Vec::new(), |mapping| mapping.apply(document, report));
    reclassed.extend(class_by_terms(document, report));
    if !document.source.states_roles {
        for (index, element) in document.elements.iter().enumerate() {
            if element.role == Role::Physical && element.parent.is_none() {
                reclassed.push(index);
            }
        }
    }
    set_roles(document, &reclassed);
    if let Some(mapping) = mapping {
        mapping.add_container(document);
    }
}

/// Returns the elements that get a class. A word has its tunnel sense only if something else shows
/// that the document has a tunnel.
fn class_by_terms(document: &mut Document, report: &mut Report) -> Vec<usize> {
    let has_term =
        |element: &Element| element.class.name.is_empty() && term_of(&element.details).is_some();
    if !document.elements.iter().any(has_term) {
        return Vec::new();
    }
    let is_of_tunnel = |class: &Class| {
        class.name.starts_with("IfcTunnel")
            || discipline(&class.name, class.predefined_type.as_deref()) == Some("tunnel")
    };
    let mut known = HashMap::new();
    let mut shows_tunnel = |details: &Details, class: &Class| {
        *known
            .entry((class.to_string(), term_of(details).map(ToString::to_string)))
            .or_insert_with(|| {
                is_of_tunnel(class)
                    || class_of_common_term(details, &mut Report::new())
                        .is_some_and(|class| is_of_tunnel(&class))
            })
    };
    let has_tunnel = document
        .elements
        .iter()
        .any(|each| shows_tunnel(&each.details, &each.class))
        || document
            .alignments
            .iter()
            .any(|each| shows_tunnel(&each.details, &Class::default()));
    let class_of = if has_tunnel {
        class_of_term
    } else {
        class_of_common_term
    };

    let mut classed = Vec::new();
    for (index, element) in document
        .elements
        .iter_mut()
        .enumerate()
        .filter(|(_, element)| has_term(element))
    {
        if let Some(class) = class_of(&element.details, report) {
            element.class.name = class.name;
            element.class.predefined_type = class.predefined_type;
            classed.push(index);
        } else if let Some(Value::Text(term)) = term_of(&element.details) {
            report.add(
                UNKNOWN_TERM
                    .entry("this word gives no class; a mapping can give it one")
                    .about(format!("{term:.60}")),
            );
        }
    }
    classed
}

/// Gives each of these elements the role that its class has.
fn set_roles(document: &mut Document, indices: &[usize]) {
    let mut kinds = HashMap::new();
    for &index in indices {
        let element = &mut document.elements[index];
        let class = &element.class.name;
        match *kinds.entry(class.clone()).or_insert_with(|| kind_of(class)) {
            Some(Kind::Product(role))
                if element.role != Role::Terrain && element.sections.is_empty() =>
            {
                element.role = role
            }
            Some(Kind::Group) => move_class_to_group(document, index),
            _ => {}
        }
    }
}

/// A system has no shape, so an element that is classed as one becomes a member of one.
fn move_class_to_group(document: &mut Document, index: usize) {
    let class = &mut document.elements[index].class;
    let mut group = Group::default();
    group.class.name = std::mem::take(&mut class.name);
    group.class.predefined_type = class.predefined_type.take();
    group.details = Details::named(&group.class.to_string());
    match document
        .groups
        .iter_mut()
        .find(|known| known.details == group.details)
    {
        Some(known) => known.members.push(Member::Element(index)),
        None => {
            group.members.push(Member::Element(index));
            document.groups.push(group);
        }
    }
}
