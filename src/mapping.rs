//! Mappings in the pipeline.

use std::path::Path;

use chainage_core::{Error, ErrorKind, Result, text};
use chainage_mappings::{BuiltIn, Mapping};
use chainage_model::{Details, Document, Group, Member, Report, Role};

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
    Mapping::parse(
        &text::decode(&bytes, &mut Report::new()),
        &chainage_ifc::known_classes(),
    )
    .map_err(|error| {
        Error::new(ErrorKind::InvalidInput, error.cause)
            .in_file(path.display())
            .at(format_args!("line {}", error.line))
    })
}

/// Applies the user's table, and then gives a class to what has none but says in railway or tunnel terms what it is.
pub(crate) fn apply(document: &mut Document, mapping: Option<&Mapping>, report: &mut Report) {
    let mut reclassed = mapping.map_or(Vec::new(), |mapping| mapping.apply(document, report));
    for (index, element) in document
        .elements
        .iter_mut()
        .enumerate()
        .filter(|(_, element)| element.class.name.is_empty())
    {
        if let Some(class) = chainage_mappings::class_of_term(&element.details, report) {
            (element.class.name, element.class.predefined_type) =
                (class.name, class.predefined_type);
            reclassed.push(index);
        }
    }
    let is_foreign = |index: &usize| {
        document.source.format != "ifc"
            && document.elements[*index].role == Role::Physical
            && document.elements[*index].parent.is_none()
    };
    reclassed.extend((0..document.elements.len()).filter(is_foreign));
    let mut roles = std::collections::HashMap::new();
    for index in reclassed {
        let element = &mut document.elements[index];
        match *roles
            .entry(element.class.name.clone())
            .or_insert_with(|| chainage_ifc::kind_of(&element.class.name))
        {
            Some(chainage_ifc::Kind::Product(role))
                if element.role != Role::Terrain && element.sections.is_empty() =>
            {
                element.role = role
            }
            // A system has no shape, so the element becomes a member of one.
            Some(chainage_ifc::Kind::Group) => {
                let mut group = Group::default();
                (group.class.name, group.class.predefined_type) = (
                    std::mem::take(&mut element.class.name),
                    element.class.predefined_type.take(),
                );
                group.details = Details::named(&group.class.to_string());
                let position = document
                    .groups
                    .iter()
                    .position(|known| known.details == group.details)
                    .unwrap_or_else(|| {
                        document.groups.push(group);
                        document.groups.len() - 1
                    });
                document.groups[position]
                    .members
                    .push(Member::Element(index));
            }
            _ => {}
        }
    }
    mapping
        .into_iter()
        .for_each(|mapping| mapping.add_container(document));
}
