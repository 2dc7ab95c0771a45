//! Elements, groups, connections and the track network, as Python is told of them.

use chainage::Document;
use chainage::analysis::Network;
use chainage::model::{Along, Class, DVec3, Element, MILLIMETRE, Member};
use serde_json::{Value, json};

use crate::map::Map;

/// The vertices and the triangles of a mesh as bytes, whether it is closed, and its colour.
pub(crate) type MeshBytes = (Vec<u8>, Vec<u8>, bool, Option<[f64; 4]>);

/// Everything but the details, the properties and the shapes.
pub(crate) fn described(model: &Document) -> Value {
    let elements: Vec<Value> = model
        .elements
        .iter()
        .map(|each| element(each, model))
        .collect();
    let mut groups = Vec::new();
    for group in &model.groups {
        groups.push(json!({"class": class(&group.class), "members": members(&group.members)}));
    }
    let mut connections = Vec::new();
    for each in &model.connections {
        connections.push(json!([each.from, each.to, word(each.joint)]));
    }
    json!({"elements": elements, "groups": groups, "connections": connections})
}

fn element(element: &Element, model: &Document) -> Value {
    let map = Map::of(model);
    let place = |along: Along| {
        let alignment = model.alignments.get(along.alignment)?;
        let station = alignment.stationing.station_at(along.distance);
        let lengths = [along.distance.0, station.0, along.offset].map(|each| map.length(each));
        Some((along.alignment, lengths))
    };
    let placement = &element.placement;
    let element_type = element.element_type.as_ref();
    let mut materials = &element.materials;
    if let Some(inherited) = element_type
        && materials.is_empty()
    {
        materials = &inherited.materials;
    }
    json!({
        "class": class(&element.class),
        "predefined_type": element.predefined_type(),
        "role": word(element.role),
        "type_name": element_type.map(|each| &each.details.name),
        "materials": materials.iter().map(|each| &each.name).collect::<Vec<_>>(),
        "parent": element.parent.map(|parent| (parent.element, word(parent.relation))),
        "references": members(&element.references),
        "origin": placement.frame.map(|frame| map.coordinates(frame.translation)),
        "place": placement.along.and_then(place),
        "span": placement.span.as_ref().map(|span| [span.start, span.end].map(place)),
    })
}

fn class(class: &Class) -> Value {
    let mut classifications = Vec::new();
    for each in &class.classifications {
        classifications.push((&each.system, &each.code));
    }
    json!({
        "name": class.name,
        "discipline": class.discipline,
        "classifications": classifications,
    })
}

fn members(members: &[Member]) -> Vec<(&'static str, usize)> {
    let named = |member: &Member| match *member {
        Member::Element(index) => Some(("element", index)),
        Member::Alignment(index) => Some(("alignment", index)),
        Member::Group(index) => Some(("group", index)),
        _ => None,
    };
    members.iter().filter_map(named).collect()
}

fn word(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

pub(crate) fn meshes(element: &Element, map: &Map<'_>) -> Vec<MeshBytes> {
    let mut meshes = Vec::new();
    for body in element.placed_bodies() {
        let baked = body.baked();
        let shape = baked.triangulated();
        let solids = shape.meshes.iter();
        let solids = solids.map(|mesh| (mesh, mesh.triangles.clone()));
        let grounds = shape.tins.iter();
        let grounds = grounds.map(|tin| (&tin.mesh, tin.visible_faces().collect()));
        for (mesh, mut triangles) in solids.chain(grounds) {
            if map.is_mirrored() {
                for corners in &mut triangles {
                    corners.reverse();
                }
            }
            let corners = triangles.as_flattened().iter();
            let corners = corners.flat_map(|index| index.to_ne_bytes()).collect();
            meshes.push((bytes(&mesh.points, map), corners, mesh.closed, mesh.colour));
        }
    }
    meshes
}

pub(crate) fn lines(element: &Element, map: &Map<'_>) -> Vec<Vec<u8>> {
    let mut lines = Vec::new();
    for body in element.placed_bodies() {
        lines.extend(body.baked().lines.iter().map(|line| bytes(line, map)));
    }
    lines
}

fn bytes(points: &[DVec3], map: &Map<'_>) -> Vec<u8> {
    let coordinates = points.iter().flat_map(|point| map.coordinates(*point));
    coordinates.flat_map(f64::to_ne_bytes).collect()
}

/// The nodes as bytes, and the rest as JSON.
pub(crate) fn network(model: &Document) -> chainage::Result<(Vec<u8>, String)> {
    let map = Map::of(model);
    let network = Network::of(&model.alignments, MILLIMETRE)?;
    let mut links = Vec::new();
    for link in &network.links {
        let range = link.range.map(|distance| map.length(distance.0));
        links.push(json!([link.alignment, range, link.nodes]));
    }
    let mut passes = Vec::new();
    for spokes in network.spokes() {
        passes.extend(network.passes(&spokes, &model.alignments));
    }
    let rest = json!({"links": links, "passes": passes});
    Ok((bytes(&network.nodes, &map), rest.to_string()))
}
