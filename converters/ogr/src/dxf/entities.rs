//! A feature for each entity that is made of points, straights and arcs.

use std::collections::{BTreeMap, HashSet};
use std::f64::consts::{PI, TAU};

use chainage_core::{Error, NOT_CONVERTED, Result, UNREADABLE};
use chainage_features::{Feature, Geometry, Referencing};
use chainage_model::{DMat3, DVec2, DVec3, Edge, Report};

use super::groups::{Drawing, Entity};
use super::{APPLICATION, BLOCK, HEIGHTS_MARK, HEIGHTS_OF_PLAN, LAYER};

/// The entities that GDAL reads for us.
const LEFT_TO_GDAL: [&str; 11] = [
    "ELLIPSE",
    "SPLINE",
    "MTEXT",
    "ATTDEF",
    "DIMENSION",
    "HATCH",
    "SOLID",
    "TRACE",
    "LEADER",
    "MULTILEADER",
    "MLINE",
];

/// The flags of a polyline, and of a vertex.
const CLOSED: u32 = 1;
const IN_SPACE: u32 = 8;
const GRID: u32 = 16;
const POLYFACE: u32 = 64;
const SPLINE_FRAME: u32 = 16;
const MESH_VERTEX: u32 = 64;

/// What a drawing holds.
pub(super) struct Found<'d, 'a> {
    pub(super) features: Vec<Feature>,
    /// The entities that are left to GDAL.
    pub(super) others: Vec<&'d Entity<'a>>,
}

pub(super) fn read<'d, 'a>(drawing: &'d Drawing<'a>, report: &mut Report) -> Found<'d, 'a> {
    let drawn_blocks = drawn_blocks(drawing);
    let mut found = Found {
        features: Vec::new(),
        others: Vec::new(),
    };
    let mut faces: BTreeMap<String, Feature> = BTreeMap::new();
    for entity in drawing
        .section("ENTITIES")
        .filter(|entity| entity.kind != "VIEWPORT")
    {
        if entity.value(67) == Some("1") {
            report.add(
                NOT_CONVERTED
                    .entry("it is on a sheet for plotting, and has no place on the map")
                    .about("entities in paper space"),
            );
            continue;
        }
        report_rest(entity, report);
        if is_left_to_gdal(entity) {
            found.others.push(entity);
            continue;
        }
        let mut feature = match feature(entity) {
            Ok(Some(feature)) => feature,
            Ok(None) => {
                report.add(
                    NOT_CONVERTED
                        .entry("this content is not converted")
                        .about(format!("{:.40}", entity.kind)),
                );
                continue;
            }
            Err(error) => {
                report.add(
                    error
                        .at(format_args!("line {}", entity.line))
                        .as_entry(UNREADABLE, "an entity")
                        .about(entity.kind),
                );
                continue;
            }
        };
        if let Some(block) = entity
            .value(2)
            .filter(|block| entity.kind == "INSERT" && drawn_blocks.contains(block))
        {
            report.add(
                NOT_CONVERTED
                    .entry("each insert is a point, without the block's own drawing")
                    .about(format!("block {block:.40}")),
            );
        }
        if entity.kind == "3DFACE" {
            let layer = feature.text(LAYER).unwrap_or_default();
            let all = faces.entry(layer.clone()).or_default();
            all.attributes = vec![(LAYER.into(), layer.into())];
            all.geometry.polygons.append(&mut feature.geometry.polygons);
        } else {
            found.features.push(feature);
        }
    }
    for mut surface in faces.into_values() {
        settle_faces(&mut surface.geometry);
        found.features.push(surface);
    }
    found
}

/// The names of the blocks that draw more than a point.
fn drawn_blocks<'a>(drawing: &Drawing<'a>) -> HashSet<&'a str> {
    let mut names = HashSet::new();
    let mut block = "";
    for entity in drawing.section("BLOCKS") {
        match entity.kind {
            "BLOCK" => block = entity.value(2).unwrap_or_default(),
            "ENDBLK" | "ATTDEF" | "POINT" => {}
            _ => _ = names.insert(block),
        }
    }
    names
}

/// An insert at the origin that has no attributes is a whole drawing, and an array is many.
fn is_left_to_gdal(entity: &Entity<'_>) -> bool {
    let is_whole_drawing =
        entity.parts.is_empty() && entity.point(10).is_ok_and(|point| point == DVec3::ZERO);
    let is_array = [70, 71]
        .into_iter()
        .any(|code| entity.number(code).is_ok_and(|count| count > 1.0));
    match entity.kind {
        "INSERT" => is_whole_drawing || is_array,
        "POLYLINE" => entity.flags().is_ok_and(|flags| flags & GRID != 0),
        kind => LEFT_TO_GDAL.contains(&kind),
    }
}

/// Reports what an entity says beyond its geometry, its layer and its texts.
fn report_rest(entity: &Entity<'_>, report: &mut Report) {
    const BY_LAYER: [&str; 2] = ["256", "-1"];
    let is_polyline = entity.kind.ends_with("POLYLINE");
    for (code, value) in &entity.groups {
        let is_set = || entity.parse(value).is_ok_and(|number| number != 0.0);
        let subject = match code {
            1001 if *value != APPLICATION => format!("extended data of {value:.40}"),
            62 | 420 if !BY_LAYER.contains(value) => "colours".to_owned(),
            370 if !BY_LAYER.contains(value) => "line weights".to_owned(),
            39 if is_set() => "thicknesses".to_owned(),
            40 | 41 | 43 if is_polyline && is_set() => "widths of polylines".to_owned(),
            _ => continue,
        };
        report.add(
            NOT_CONVERTED
                .entry("this content is not converted")
                .about(subject),
        );
    }
}

/// From an entity's own plane to the drawing's axes, by DXF's arbitrary axis algorithm.
fn plane(entity: &Entity<'_>) -> Result<DMat3> {
    const NEAR_VERTICAL: f64 = 1.0 / 64.0;
    let z = entity.point(210)?.try_normalize().unwrap_or(DVec3::Z);
    let x = if z.truncate().abs().max_element() < NEAR_VERTICAL {
        DVec3::Y
    } else {
        DVec3::Z
    }
    .cross(z)
    .normalize();
    Ok(DMat3::from_cols(x, z.cross(x), z))
}

fn feature(entity: &Entity<'_>) -> Result<Option<Feature>> {
    let mut feature = Feature::default();
    feature.set(LAYER, entity.text(8).unwrap_or("0".to_owned()));
    let plane = plane(entity)?;
    let geometry = &mut feature.geometry;
    match entity.kind {
        "POINT" => geometry.points.push(entity.point(10)?),
        "TEXT" | "INSERT" => geometry.points.push(plane * entity.point(10)?),
        "LINE" => geometry
            .lines
            .push(vec![entity.point(10)?, entity.point(11)?]),
        "ARC" | "CIRCLE" => geometry.curves.push(
            arcs(entity)?
                .into_iter()
                .map(|edge| edge.map(|point| plane * point))
                .collect(),
        ),
        "3DFACE" => {
            geometry.polygons = triangles(&[
                entity.point(10)?,
                entity.point(11)?,
                entity.point(12)?,
                entity.point(if entity.value(13).is_some() { 13 } else { 12 })?,
            ])
        }
        "POLYLINE" if entity.flags()? & POLYFACE != 0 => *geometry = polyface(entity)?,
        "POLYLINE" | "LWPOLYLINE" => *geometry = polyline(entity, plane)?,
        _ => return Ok(None),
    }
    // A drawing gives a height of zero where there is none.
    if geometry.polygons.is_empty() && geometry.vertices_mut().all(|vertex| vertex.z == 0.0) {
        for vertex in geometry.vertices_mut() {
            vertex.z = f64::NAN;
        }
    }
    let is_ring = entity.kind == "CIRCLE"
        || (entity.kind.ends_with("POLYLINE") && entity.flags()? & CLOSED != 0);
    if is_ring {
        feature.set("kind", "element");
    }
    add_texts(entity, &mut feature)?;
    Ok(Some(feature))
}

fn add_texts(entity: &Entity<'_>, feature: &mut Feature) -> Result<()> {
    feature.set(
        "Linetype",
        entity
            .text(6)
            .filter(|name| !name.eq_ignore_ascii_case("ByLayer")),
    );
    feature.set("EntityHandle", entity.text(5));
    if entity.kind == "TEXT" {
        feature.set("Text", entity.text(1));
    }
    if entity.groups.contains(&(1000, HEIGHTS_OF_PLAN)) {
        feature.set(HEIGHTS_MARK, true);
    }
    if entity.kind == "INSERT" {
        // It has its place, whatever its attributes say of stations.
        feature.referencing = Referencing::Absent;
        feature.set(BLOCK, entity.text(2));
        feature.set(
            "block_angle",
            Some(entity.number(50)?).filter(|degrees| *degrees != 0.0),
        );
        for (code, name) in [
            (41, "block_scale_x"),
            (42, "block_scale_y"),
            (43, "block_scale_z"),
        ] {
            feature.set(
                name,
                Some(entity.number(code)?).filter(|scale| *scale != 0.0 && *scale != 1.0),
            );
        }
        for attribute in entity.parts.iter().filter(|part| part.kind == "ATTRIB") {
            feature.set(attribute.text(2).unwrap_or_default(), attribute.text(1));
        }
    }
    Ok(())
}

/// An arc runs anticlockwise. Three points fix one badly as it nears a full circle, so that is two.
fn arcs(entity: &Entity<'_>) -> Result<Vec<Edge>> {
    let centre = entity.point(10)?;
    let radius = entity.number(40)?;
    if radius <= 0.0 {
        return Err(Error::invalid(format!("its radius is {radius}")));
    }
    let from = entity.number(50)?.to_radians();
    let turn = (entity.number(51)?.to_radians() - from).rem_euclid(TAU);
    let turn = if turn == 0.0 { TAU } else { turn };
    let count = if turn > 1.5 * PI { 2 } else { 1 };
    let at = |step: f64| {
        centre + (DVec2::from_angle(from + turn * step / f64::from(count)) * radius).extend(0.0)
    };
    Ok((0..count)
        .map(f64::from)
        .map(|step| Edge {
            start: at(step),
            through: Some(at(step + 0.5)),
            end: at(step + 1.0),
        })
        .collect())
}

/// Each vertex with its bulge: the tangent of a quarter of the turn to the next.
fn vertices(entity: &Entity<'_>) -> Result<Vec<(DVec3, f64)>> {
    let mut vertices: Vec<(DVec3, f64)> = Vec::new();
    if entity.kind == "LWPOLYLINE" {
        let height = entity.number(38)?;
        for (code, value) in &entity.groups {
            match (code, vertices.last_mut()) {
                (10, _) => vertices.push((DVec3::new(entity.parse(value)?, 0.0, height), 0.0)),
                (20, Some((point, _))) => point.y = entity.parse(value)?,
                (42, Some((_, bulge))) => *bulge = entity.parse(value)?,
                _ => {}
            }
        }
    }
    let height = if entity.flags()? & IN_SPACE == 0 {
        Some(entity.number(30)?).filter(|height| *height != 0.0)
    } else {
        None
    };
    for vertex in entity.parts.iter().filter(|part| part.kind == "VERTEX") {
        if vertex.flags()? & SPLINE_FRAME == 0 {
            let point = vertex.point(10)?;
            vertices.push((point.with_z(height.unwrap_or(point.z)), vertex.number(42)?));
        }
    }
    Ok(vertices)
}

fn polyline(entity: &Entity<'_>, plane: DMat3) -> Result<Geometry> {
    let mut vertices = vertices(entity)?;
    if vertices.len() < 2 {
        return Err(Error::invalid("it has fewer than two vertices"));
    }
    if entity.flags()? & CLOSED != 0 {
        vertices.push(vertices[0]);
    }
    let plane = if entity.flags()? & IN_SPACE == 0 {
        plane
    } else {
        DMat3::IDENTITY
    };
    let mut geometry = Geometry::default();
    if vertices[..vertices.len() - 1]
        .iter()
        .all(|(_, bulge)| *bulge == 0.0)
    {
        geometry.lines.push(
            vertices
                .into_iter()
                .map(|(point, _)| plane * point)
                .collect(),
        );
        return Ok(geometry);
    }
    let edge = |pair: &[(DVec3, f64)]| {
        let [(start, bulge), (end, _)] = [pair[0], pair[1]];
        // An arc that turns left lies to the right of its chord.
        let sag = -(end - start).truncate().perp().extend(0.0) * bulge / 2.0;
        Edge {
            start,
            through: (bulge != 0.0).then(|| start.midpoint(end) + sag),
            end,
        }
        .map(|point| plane * point)
    };
    geometry.curves.push(
        vertices
            .windows(2)
            .filter(|pair| pair[0].0 != pair[1].0)
            .map(edge)
            .collect(),
    );
    Ok(geometry)
}

/// The triangles of a face of three or four corners.
fn triangles(corners: &[DVec3]) -> Vec<Vec<Vec<DVec3>>> {
    let fan = (2..corners.len()).map(|last| [corners[0], corners[last - 1], corners[last]]);
    fan.filter(|[a, b, c]| a != b && b != c && c != a)
        .map(|[a, b, c]| vec![vec![a, b, c, a]])
        .collect()
}

fn polyface(entity: &Entity<'_>) -> Result<Geometry> {
    let mut points = Vec::new();
    let mut geometry = Geometry::default();
    for vertex in entity.parts.iter().filter(|part| part.kind == "VERTEX") {
        if vertex.flags()? & MESH_VERTEX != 0 {
            points.push(vertex.point(10)?);
            continue;
        }
        let mut corners = Vec::new();
        for code in 71..=74 {
            // A negative index hides an edge.
            if let Some(index) = (vertex.number(code)?.abs() as usize).checked_sub(1) {
                corners.push(
                    *points
                        .get(index)
                        .ok_or_else(|| Error::invalid("a face has a corner that is not there"))?,
                );
            }
        }
        geometry.polygons.extend(triangles(&corners));
    }
    Ok(geometry)
}

/// Faces are ground if none is upright and none lies over another's edge. They then all face up.
fn settle_faces(geometry: &mut Geometry) {
    let area = |rings: &Vec<Vec<DVec3>>| {
        (rings[0][1] - rings[0][0])
            .truncate()
            .perp_dot((rings[0][2] - rings[0][0]).truncate())
    };
    let in_plan = |point: &DVec3| [point.x.to_bits(), point.y.to_bits()];
    let mut upwards = geometry.polygons.clone();
    for rings in upwards.iter_mut().filter(|rings| area(rings) < 0.0) {
        rings[0].reverse();
    }
    let mut seen = HashSet::new();
    let mut edges = upwards.iter().flat_map(|rings| rings[0].windows(2));
    if upwards.len() > 2
        && upwards.iter().all(|rings| area(rings) > 0.0)
        && edges.all(|edge| seen.insert([in_plan(&edge[0]), in_plan(&edge[1])]))
    {
        geometry.polygons = upwards;
        geometry.is_tin = true;
    }
}
