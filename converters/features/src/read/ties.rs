//! What features say of one another: the tree, types, groups, connections, and the parts of a surface.

use std::sync::Arc;

use chainage_core::{NOT_CONVERTED, Result};
use chainage_model::{
    Body, Connection, DVec3, Details, Document, ElementType, Group, Joint, Member, Parent,
    Relation, Report, Role, Shape, TerrainLine, TerrainLineKind, Tin, Visibility,
};
use rustc_hash::FxHashMap;

use super::element::{Fields, Ties};
use super::frame::Frame;
use crate::assets::{GROUP, HIDDEN, VOID};
use crate::{Feature, Polygon};

/// A TIN that is being put together from polygons.
#[derive(Default)]
struct Patchwork {
    tin: Tin,
    numbers: FxHashMap<[u64; 3], u32>,
}

impl Patchwork {
    fn add(&mut self, polygons: &[Polygon], visibility: Visibility) {
        for rings in polygons {
            let mut number = |point: &DVec3| {
                let point = point.with_z(if point.z.is_nan() { 0.0 } else { point.z });
                *self
                    .numbers
                    .entry((point + 0.0).to_array().map(f64::to_bits))
                    .or_insert_with(|| self.tin.mesh.add_points([point])[0])
            };
            let rings: Vec<Vec<u32>> = rings
                .iter()
                .map(|ring| {
                    ring[..ring.len().saturating_sub(1)]
                        .iter()
                        .map(&mut number)
                        .collect()
                })
                .collect();
            self.tin.mesh.add_face(&rings);
            self.tin
                .visibility
                .resize(self.tin.mesh.triangles.len(), visibility);
        }
    }
}

/// Ties up the document's elements. Each came from the feature at its index in `sources`. `parts` are the groups, voids and break lines.
pub(super) fn tie_up(
    document: &mut Document,
    sources: &[(&Feature, Ties)],
    parts: &[&Feature],
    frame: &Frame,
    report: &mut Report,
) -> Result<()> {
    let indices: FxHashMap<&str, usize> = sources
        .iter()
        .enumerate()
        .rev()
        .filter_map(|(index, (_, ties))| Some((ties.id.as_deref()?, index)))
        .collect();
    let (mut surfaces, mut groups, mut types) = (
        FxHashMap::<usize, Patchwork>::default(),
        FxHashMap::default(),
        FxHashMap::default(),
    );
    for (index, (feature, _)) in sources
        .iter()
        .enumerate()
        .filter(|(index, _)| document.elements[*index].role == Role::Terrain)
    {
        let (surface, geometry) = (
            surfaces.entry(index).or_default(),
            frame.restore(&feature.geometry)?,
        );
        surface.add(&geometry.polygons, Visibility::Visible);
        surface
            .tin
            .mesh
            .points
            .extend(geometry.points.iter().filter(|point| point.is_finite()));
    }
    for part in parts {
        let mut fields = Fields::new(part);
        let kind = fields.text("kind").unwrap_or_default();
        if kind == GROUP {
            let mut group = Group::default();
            (group.class, group.details) = (fields.class(), fields.details());
            groups
                .entry(group.details.name.clone().or(group.details.id.clone()))
                .or_insert(document.groups.len());
            document.groups.push(group);
            continue;
        }
        let (name, geometry) = (
            fields.text("type").unwrap_or_default(),
            frame.restore(&part.geometry)?,
        );
        match fields
            .text("parent_id")
            .and_then(|id| surfaces.get_mut(indices.get(id.as_str())?))
        {
            Some(surface) if kind == VOID => surface.add(
                &geometry.polygons,
                HIDDEN
                    .iter()
                    .find(|(known, _)| *known == name)
                    .map_or(Visibility::Void, |(_, hidden)| *hidden),
            ),
            Some(surface) => {
                for points in geometry.lines {
                    let mut line = TerrainLine::new(
                        TerrainLineKind::from_name(&name).unwrap_or(TerrainLineKind::Break),
                        points
                            .iter()
                            .map(|point| point.with_z(if point.z.is_nan() { 0.0 } else { point.z }))
                            .collect(),
                    );
                    (line.details, line.flat) = (
                        fields.details(),
                        points.iter().any(|point| point.z.is_nan()),
                    );
                    surface.tin.lines.push(line);
                }
            }
            None => report.add(
                NOT_CONVERTED
                    .entry("the surface that it belongs to is not there")
                    .about(kind),
            ),
        }
    }
    for (index, surface) in surfaces {
        let (element, mut shape) = (&mut document.elements[index], Shape::default());
        shape.tins.push(surface.tin);
        (element.bodies, element.placement.frame) =
            (vec![Body::from(shape)], Some(Default::default()));
    }
    for (index, (_, ties)) in sources.iter().enumerate() {
        let role_of = |index: usize| document.elements[index].role;
        let relation = |parent: usize| match (role_of(parent), role_of(index)) {
            (_, Role::Opening) => Relation::Void,
            (_, Role::Port) => Relation::Nested,
            (Role::Spatial, role) if role != Role::Spatial => Relation::Contained,
            _ => Relation::Part,
        };
        let parent = ties
            .parent
            .as_deref()
            .and_then(|id| indices.get(id))
            .map(|&element| Parent {
                element,
                relation: relation(element),
            });
        for &to in ties
            .connected
            .iter()
            .filter_map(|id| indices.get(id.as_str()))
        {
            let is_mutual = ties
                .id
                .as_ref()
                .is_some_and(|id| sources[to].1.connected.contains(id));
            let (from, to, joint) = match (role_of(index), role_of(to)) {
                _ if to <= index && is_mutual => continue,
                (Role::Port, Role::Port) => (index, to, Joint::Ports),
                (Role::Opening, _) => (index, to, Joint::Filling),
                (_, Role::Opening) => (to, index, Joint::Filling),
                _ => (index, to, Joint::Elements),
            };
            document.connections.push(Connection { from, to, joint });
        }
        for name in &ties.groups {
            let group = *groups.entry(Some(name.clone())).or_insert_with(|| {
                document.groups.push(Group::default());
                document.groups.len() - 1
            });
            document.groups[group]
                .details
                .name
                .get_or_insert_with(|| name.clone());
            document.groups[group].members.push(Member::Element(index));
        }
        let element = &mut document.elements[index];
        element.parent = parent;
        element.element_type = ties.type_name.as_ref().map(|name| {
            let new = || {
                let mut found = ElementType::default();
                (found.details, found.class.predefined_type) =
                    (Details::named(name), element.class.predefined_type.clone());
                Arc::new(found)
            };
            Arc::clone(
                types
                    .entry((
                        name,
                        element.class.name.clone(),
                        element.class.predefined_type.clone(),
                    ))
                    .or_insert_with(new),
            )
        });
    }
    document.break_cycles();
    Ok(())
}
