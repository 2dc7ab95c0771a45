//! What features say of one another: the tree, types, groups, connections, and the parts of a
//! surface.

use std::sync::Arc;

use chainage_core::{NOT_CONVERTED, Result};
use chainage_model::{
    Connection, Details, Document, Element, ElementType, Group, Joint, Member, Parent, Relation,
    Report, Role,
};
use rustc_hash::FxHashMap;

use super::element::Ties;
use super::fields::Fields;
use super::frame::Frame;
use super::surface::Patchwork;
use crate::Feature;
use crate::assets::{BREAKLINE, GROUP, SECTION, VOID};

/// The index of the first element with each id.
type Indices<'a> = FxHashMap<&'a str, usize>;

/// Ties up the document's elements. Each has the ties at its index. `attached` are the
/// groups, voids and break lines.
pub(super) fn tie_up(
    document: &mut Document,
    all_ties: &[Ties],
    attached: &[Feature],
    frame: &Frame,
    report: &mut Report,
) -> Result<()> {
    let mut indices = Indices::default();
    for (index, ties) in all_ties.iter().enumerate() {
        if let Some(id) = &ties.id {
            indices.entry(id).or_insert(index);
        }
    }
    let of_kinds = |kinds: &[&str]| -> Vec<&Feature> {
        let is_wanted = |feature: &&Feature| {
            feature
                .text("kind")
                .is_some_and(|kind| kinds.contains(&&*kind))
        };
        attached.iter().filter(is_wanted).collect()
    };
    let groups = of_kinds(&[GROUP]);
    let of_surfaces = of_kinds(&[VOID, BREAKLINE]);
    // String lines follow from the sections.
    add_sections(document, &of_kinds(&[SECTION]), &indices, frame, report)?;
    report_loose_ends(all_ties, &indices, report);

    build_surfaces(
        &mut document.elements,
        all_ties,
        &of_surfaces,
        &indices,
        frame,
        report,
    )?;
    add_groups(document, all_ties, &groups);
    add_connections(document, all_ties, &indices);
    set_types(&mut document.elements, all_ties);
    set_parents(&mut document.elements, all_ties, &indices);
    document.break_cycles();
    Ok(())
}

fn build_surfaces(
    elements: &mut [Element],
    all_ties: &[Ties],
    parts: &[&Feature],
    indices: &Indices<'_>,
    frame: &Frame,
    report: &mut Report,
) -> Result<()> {
    let mut surfaces = FxHashMap::default();
    for (index, ties) in all_ties.iter().enumerate() {
        if let Some(surface) = &ties.surface {
            surfaces.insert(index, Patchwork::new(&frame.restore(surface)?));
        }
    }
    for part in parts {
        let mut fields = Fields::new(part);
        let kind = fields.text("kind").unwrap_or_default();
        let type_name = fields.text("type").unwrap_or_default();
        let geometry = frame.restore(&part.geometry)?;
        let owner = fields
            .text("parent_id")
            .and_then(|id| indices.get(id.as_str()));
        let Some(surface) = owner.and_then(|owner| surfaces.get_mut(owner)) else {
            let message = "the surface that it belongs to is not there";
            report.add(NOT_CONVERTED.entry(message).about(kind));
            continue;
        };
        if kind == VOID {
            surface.add_void(&geometry.polygons, &type_name);
        } else {
            for line in &geometry.lines {
                surface.add_line(line, &type_name, fields.details());
            }
        }
    }
    for (index, surface) in surfaces {
        surface.give_to(&mut elements[index]);
    }
    Ok(())
}

/// Adds the groups that have features, and those that elements only name.
fn add_groups(document: &mut Document, all_ties: &[Ties], features: &[&Feature]) {
    let groups = &mut document.groups;
    let mut by_name = FxHashMap::default();
    for feature in features {
        let mut fields = Fields::new(feature);
        fields.pass_over_derived(&["kind"]);
        let mut group = Group::default();
        group.class = fields.class();
        group.details = fields.details();
        if let Some(name) = group.details.name.as_ref().or(group.details.id.as_ref()) {
            by_name.entry(name.clone()).or_insert(groups.len());
        }
        groups.push(group);
    }
    for (index, ties) in all_ties.iter().enumerate() {
        for name in &ties.groups {
            let number = *by_name.entry(name.clone()).or_insert(groups.len());
            if number == groups.len() {
                groups.push(Group::default());
            }
            groups[number]
                .details
                .name
                .get_or_insert_with(|| name.clone());
            groups[number].members.push(Member::Element(index));
        }
    }
}

fn add_connections(document: &mut Document, all_ties: &[Ties], indices: &Indices<'_>) {
    for (index, ties) in all_ties.iter().enumerate() {
        for &other in ties
            .connected
            .iter()
            .filter_map(|id| indices.get(id.as_str()))
        {
            let is_mutual = ties
                .id
                .as_ref()
                .is_some_and(|id| all_ties[other].connected.contains(id));
            if is_mutual && other <= index {
                continue;
            }
            let (from, to, joint) =
                match (document.elements[index].role, document.elements[other].role) {
                    (Role::Port, Role::Port) => (index, other, Joint::Ports),
                    (Role::Opening, _) => (index, other, Joint::Filling),
                    (_, Role::Opening) => (other, index, Joint::Filling),
                    _ => (index, other, Joint::Elements),
                };
            document.connections.push(Connection { from, to, joint });
        }
    }
}

/// Elements of one class that name one type share that type.
fn set_types(elements: &mut [Element], all_ties: &[Ties]) {
    let mut types = FxHashMap::default();
    for (element, ties) in elements.iter_mut().zip(all_ties) {
        let Some(name) = &ties.type_name else {
            continue;
        };
        let class = &element.class;
        let key = (name, class.name.clone(), class.predefined_type.clone());
        let shared = types.entry(key).or_insert_with(|| {
            let mut new = ElementType::default();
            new.details = Details::named(name);
            new.class.predefined_type = class.predefined_type.clone();
            Arc::new(new)
        });
        element.element_type = Some(Arc::clone(shared));
    }
}

fn set_parents(elements: &mut [Element], all_ties: &[Ties], indices: &Indices<'_>) {
    for (index, ties) in all_ties.iter().enumerate() {
        let Some(&parent) = ties.parent.as_deref().and_then(|id| indices.get(id)) else {
            continue;
        };
        let relation = Relation::usual(elements[parent].role, elements[index].role);
        elements[index].parent = Some(Parent {
            element: parent,
            relation,
        });
    }
}

fn add_sections(
    document: &mut Document,
    features: &[&Feature],
    indices: &Indices<'_>,
    frame: &Frame,
    report: &mut Report,
) -> Result<()> {
    for feature in features {
        let owner = feature
            .text("parent_id")
            .and_then(|id| indices.get(id.as_str()));
        if let Some(&owner) = owner
            && let Some(section) = super::sections::read(feature, document, frame)?
        {
            document.elements[owner].sections.push(section);
        } else {
            let message = "its station is on no alignment of the file";
            report.add(NOT_CONVERTED.entry(message).about(SECTION));
        }
    }
    for element in &mut document.elements {
        element
            .sections
            .sort_by(|a, b| a.distance.0.total_cmp(&b.distance.0));
    }
    Ok(())
}

fn report_loose_ends(all_ties: &[Ties], indices: &Indices<'_>, report: &mut Report) {
    for ties in all_ties {
        for (attribute, ids) in [
            ("parent_id", ties.parent.as_slice()),
            ("connected_to", &ties.connected),
        ] {
            for id in ids {
                if !indices.contains_key(id.as_str()) {
                    let message = format!("no feature has the id \"{id:.40}\"");
                    report.add(NOT_CONVERTED.entry(message).about(attribute));
                }
            }
        }
    }
}
