//! Surfaces.

use std::fmt::Write as _;
use std::io;
use std::sync::Arc;

use chainage_model::{
    Body, DAffine3, Element, MICROMETRE, Shape, TerrainLine, TerrainLineKind, Tin, Visibility,
};

use super::{Attribute, Context, element, text};
use crate::feature;

pub(super) fn write(
    surface: &Element,
    name: String,
    to_map: DAffine3,
    context: &mut Context<'_>,
) -> io::Result<()> {
    let shapes = on_map(surface, to_map);
    let tins = tins(&shapes);
    let details = &surface.details;
    let original = details.name.clone().filter(|original| *original != name);
    context.xml.open(
        "Surface",
        &[
            ("name", Some(name)),
            ("desc", details.description.clone()),
            ("OID", details.id.clone()),
            ("state", feature::state(details)),
        ],
    )?;
    let has_faces = tins.iter().any(|tin| !tin.mesh.triangles.is_empty());
    source_data(&tins, has_faces, context)?;
    if has_faces {
        definition(&tins, context)?;
    }
    element::features(
        surface,
        ("IfcGeographicElement", Some("TERRAIN")),
        &[],
        &[("name", original.into())],
        context,
    )?;
    context.xml.close()
}

pub(super) fn on_map(surface: &Element, to_map: DAffine3) -> Vec<Arc<Shape>> {
    let moved = |body: Body| {
        Body {
            transform: to_map * body.transform,
            ..body
        }
        .baked()
    };
    surface.placed_bodies().map(moved).collect()
}

pub(super) fn tins(shapes: &[Arc<Shape>]) -> Vec<&Tin> {
    shapes.iter().flat_map(|shape| &shape.tins).collect()
}

/// Writes the lines, and the points of a surface that has no faces.
fn source_data(tins: &[&Tin], has_faces: bool, context: &mut Context<'_>) -> io::Result<()> {
    let lines: Vec<&TerrainLine> = tins
        .iter()
        .flat_map(|tin| &tin.lines)
        .filter(|line| line.points.len() > 1)
        .collect();
    if !has_faces || !lines.is_empty() {
        context.xml.open("SourceData", &[])?;
        for group in ["Boundaries", "Breaklines", "Contours"] {
            let members: Vec<&&TerrainLine> = lines
                .iter()
                .filter(|line| group_of(line) == group)
                .collect();
            if members.is_empty() {
                continue;
            }
            context.xml.open(group, &[])?;
            for line in members {
                write_line(line, context)?;
            }
            context.xml.close()?;
        }
        for tin in tins
            .iter()
            .filter(|tin| !has_faces && !tin.mesh.points.is_empty())
        {
            context.xml.open("DataPoints", &[])?;
            context.point_list(&tin.mesh.points, false)?;
            context.xml.close()?;
        }
        context.xml.close()?;
    }
    Ok(())
}

fn group_of(line: &TerrainLine) -> &'static str {
    match line.kind {
        TerrainLineKind::Contour
            if line
                .points
                .iter()
                .all(|point| (point.z - line.points[0].z).abs() < MICROMETRE) =>
        {
            "Contours"
        }
        TerrainLineKind::Outer | TerrainLineKind::Void | TerrainLineKind::Island => "Boundaries",
        _ => "Breaklines",
    }
}

fn write_line(line: &TerrainLine, context: &mut Context<'_>) -> io::Result<()> {
    let details = &line.details;
    let group = group_of(line);
    let named = [
        ("name", details.name.clone()),
        ("desc", details.description.clone()),
        ("state", feature::state(details)),
    ];
    match group {
        "Contours" => context
            .xml
            .open("Contour", &[("elev", context.length(line.points[0].z))])?,
        "Boundaries" => context.xml.open(
            "Boundary",
            &[
                &[
                    ("bndType", text(line.kind.name())),
                    ("edgeTrim", text("true")),
                ],
                &named[..],
            ]
            .concat(),
        )?,
        _ => context.xml.open("Breakline", &named)?,
    }
    context.point_list(&line.points, line.flat || group == "Contours")?;
    let mut own = vec![("id", details.id.clone().into())];
    if group == "Contours" {
        own.push(("name", details.name.clone().into()));
        own.push(("desc", details.description.clone().into()));
    }
    feature::write(&mut context.xml, details, &own)?;
    context.xml.close()
}

fn definition(tins: &[&Tin], context: &mut Context<'_>) -> io::Result<()> {
    context
        .xml
        .open("Definition", &[("surfType", text("TIN"))])?;
    // A draft gets its points and faces when it is written out.
    let tins = if context.source.is_some() { &[] } else { tins };
    write_points(tins, &[], context)?;
    write_faces(tins, &[], context)?;
    context.xml.close()
}
pub(super) fn write_points(
    tins: &[&Tin],
    attributes: &[Attribute<'_>],
    context: &mut Context<'_>,
) -> io::Result<()> {
    context.xml.open("Pnts", attributes)?;
    for (index, point) in tins.iter().flat_map(|tin| &tin.mesh.points).enumerate() {
        context.xml.leaf(
            "P",
            &[("id", Some((index + 1).to_string()))],
            &context.coordinates(*point, false),
        )?;
    }
    context.xml.close()
}
pub(super) fn write_faces(
    tins: &[&Tin],
    attributes: &[Attribute<'_>],
    context: &mut Context<'_>,
) -> io::Result<()> {
    context.xml.open("Faces", attributes)?;
    let mut first = 1;
    let mut corners = String::new();
    for tin in tins {
        for ([a, b, c], visibility) in tin.faces() {
            corners.clear();
            _ = write!(corners, "{} {} {}", a + first, b + first, c + first);
            context.xml.leaf(
                "F",
                &[(
                    "i",
                    (visibility != Visibility::Visible).then(|| "1".to_owned()),
                )],
                &corners,
            )?;
        }
        first += tin.mesh.points.len() as u32;
    }
    context.xml.close()
}
