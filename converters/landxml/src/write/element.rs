//! Elements as points and plan features.

use std::collections::HashSet;
use std::io;

use chainage_analysis::Footprints;
use chainage_core::{NOT_CONVERTED, SHAPE_APPROXIMATED};
use chainage_model::{Body, DVec2, DVec3, Document, Element, Property, Report, Role, Shape, Value};

use super::{Context, text, unique};
use crate::feature::{self, ATTRIBUTES, GROUP, ROLES};

/// Writes the element's properties, but for the LandXML attributes `written`, and its class unless that is `usual`.
pub(super) fn features(
    element: &Element,
    usual: (&str, Option<&str>),
    written: &[&str],
    own: &[(&str, Value)],
    context: &mut Context<'_>,
) -> io::Result<()> {
    let mut details = element.details.clone();
    let inherited = element
        .element_type
        .iter()
        .flat_map(|each| &each.details.properties);
    details.properties.extend(
        inherited
            .filter(|each| element.details.property(&each.set, &each.name).is_none())
            .cloned(),
    );
    details.properties.retain(|property| {
        property.set != ATTRIBUTES || !written.contains(&property.name.as_str())
    });
    let mut own = own.to_vec();
    if (element.class.name.as_str(), element.predefined_type()) != usual {
        own.extend([
            ("class", element.class.name.as_str().into()),
            ("predefinedType", element.predefined_type().into()),
        ]);
        own.push((
            "role",
            ROLES
                .iter()
                .find(|(_, role)| *role == element.role)
                .map(|(name, _)| *name)
                .into(),
        ));
    }
    feature::write(&mut context.xml, &details, &own)
}

/// The element's points, lines and polygons on the map. Its meshes give their footprint.
fn on_map(
    element: &Element,
    document: &Document,
    footprints: &Footprints,
    report: &mut Report,
) -> Shape {
    let to_map = document.georeference.conversion.to_affine();
    let (bodies, mut shape): (Vec<Body>, _) = (
        element
            .placed_bodies()
            .map(|body| Body {
                transform: to_map * body.transform,
                ..body
            })
            .collect(),
        Shape::default(),
    );
    let footprint = footprints.of(&bodies);
    for body in &bodies {
        let baked = std::sync::Arc::unwrap_or_clone(body.baked());
        shape.height = baked.height;
        shape.append(baked);
    }
    if let Some((low, high)) = shape
        .vertices()
        .map(|vertex| (vertex.z, vertex.z))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .filter(|_| !shape.meshes.is_empty())
    {
        report.add(
            SHAPE_APPROXIMATED
                .entry("LandXML has no solids, so the footprint is written")
                .about(&element.class.name),
        );
        let level = |points: &Vec<DVec2>, closed: bool| {
            points
                .iter()
                .chain(points.first().filter(|_| closed))
                .map(|point| point.extend(low))
                .collect()
        };
        shape.polygons.extend(
            footprint
                .polygons
                .iter()
                .map(|rings| rings.iter().map(|ring| level(ring, true)).collect()),
        );
        shape
            .lines
            .extend(footprint.lines.iter().map(|line| level(line, false)));
        (shape.meshes, shape.height) = (Vec::new(), high - low);
    }
    if shape.is_empty() {
        shape.points.extend(
            element
                .landmark()
                .map(|point| to_map.transform_point3(point)),
        );
    }
    shape
}

/// Writes all elements that are neither surfaces nor cross sections.
pub(super) fn write_all(
    document: &Document,
    tolerance: f64,
    context: &mut Context<'_>,
    report: &mut Report,
) -> io::Result<()> {
    let (footprints, mut points, mut drawn) =
        (Footprints::new(tolerance / 2.0), Vec::new(), Vec::new());
    for element in document
        .elements
        .iter()
        .filter(|element| element.role != Role::Terrain && element.sections.is_empty())
    {
        let shape = on_map(element, document, &footprints, report);
        match (&shape.points[..], shape.vertices().count()) {
            (_, 0) => report.add(
                NOT_CONVERTED
                    .entry("LandXML holds nothing that has no geometry")
                    .about(&element.class.name),
            ),
            ([point], 1) if shape.height == 0.0 => points.push((element, *point)),
            _ => drawn.push((element, shape)),
        }
    }
    let has_ties = |element: &&Element| {
        element.parent.is_some()
            || !element.materials.is_empty()
            || !element.class.classifications.is_empty()
    };
    let tied = document
        .elements
        .iter()
        .filter(|element| element.sections.is_empty())
        .filter(has_ties)
        .count();
    for (what, count) in [
        ("the tree, materials and classifications", tied),
        ("groups", document.groups.len()),
        ("connections", document.connections.len()),
    ] {
        if count > 0 {
            report.add(
                NOT_CONVERTED
                    .entry("LandXML has no place for these")
                    .about(what)
                    .times(count),
            );
        }
    }
    write_points(&points, context)?;
    if drawn.is_empty() {
        return Ok(());
    }
    context.xml.open("PlanFeatures", &[])?;
    drawn
        .iter()
        .try_for_each(|(element, shape)| plan_feature(element, shape, context))?;
    context.xml.close()
}

/// A `CgPoint` can have no features. So a point that needs any gets a group of its own, which has them.
fn write_points(points: &[(&Element, DVec3)], context: &mut Context<'_>) -> io::Result<()> {
    let (mut names, mut groups) = (HashSet::new(), HashSet::new());
    let attribute = |element: &Element, name: &str| {
        element
            .details
            .property(ATTRIBUTES, name)
            .map(Value::to_string)
    };
    for run in points.chunk_by(|a, b| attribute(a.0, GROUP) == attribute(b.0, GROUP)) {
        let group =
            attribute(run[0].0, GROUP).map(|name| unique(&name, &mut groups, &mut Report::new()));
        context.xml.open("CgPoints", &[("name", group)])?;
        let is_attribute = |property: &Property| {
            property.set == ATTRIBUTES && ["code", GROUP].contains(&property.name.as_str())
        };
        let is_plain = |element: &Element| {
            element.predefined_type() == Some("SURVEY")
                && element.details.properties.iter().all(is_attribute)
        };
        let mut members: Vec<_> = run
            .iter()
            .map(|(element, point)| {
                let name = element
                    .details
                    .name
                    .as_deref()
                    .map(|name| unique(name, &mut names, &mut Report::new()));
                (
                    !is_plain(element) || name != element.details.name,
                    *element,
                    *point,
                    name,
                )
            })
            .collect();
        members.sort_by_key(|(needs_group, ..)| *needs_group);
        for (needs_group, element, point, name) in members {
            let (details, original) = (
                &element.details,
                element
                    .details
                    .name
                    .clone()
                    .filter(|original| Some(original) != name.as_ref()),
            );
            if needs_group {
                context.xml.open("CgPoints", &[])?;
            }
            let attributes = [
                ("name", name),
                ("desc", details.description.clone()),
                ("oID", details.id.clone()),
                ("code", attribute(element, "code")),
                ("state", feature::state(details)),
            ];
            context.xml.leaf(
                "CgPoint",
                &attributes,
                &context.coordinates(point, element.placement.flat),
            )?;
            if needs_group {
                features(
                    element,
                    ("IfcAnnotation", Some("SURVEY")),
                    &["code", GROUP],
                    &[("single", true.into()), ("pointName", original.into())],
                    context,
                )?;
                context.xml.close()?;
            }
        }
        context.xml.close()?;
    }
    Ok(())
}

fn plan_feature(element: &Element, shape: &Shape, context: &mut Context<'_>) -> io::Result<()> {
    let (details, flat) = (&element.details, element.placement.flat);
    context.xml.open(
        "PlanFeature",
        &[
            ("name", details.name.clone()),
            ("desc", details.description.clone()),
            ("state", feature::state(details)),
        ],
    )?;
    let rings = shape.polygons.iter().flat_map(|rings| {
        rings
            .iter()
            .enumerate()
            .map(|(index, ring)| (ring, text(if index == 0 { "outer" } else { "hole" })))
    });
    for (line, ring) in shape
        .lines
        .iter()
        .map(|line| (line, None))
        .chain(rings)
        .filter(|(line, _)| line.len() > 1)
    {
        context.xml.open_all(&["CoordGeom", "IrregularLine"], &[])?;
        context
            .xml
            .leaf("Start", &[], &context.coordinates(line[0], flat))?;
        context
            .xml
            .leaf("End", &[], &context.coordinates(line[line.len() - 1], flat))?;
        context.point_list(line, flat)?;
        context.xml.close()?;
        feature::write(
            &mut context.xml,
            &Default::default(),
            &[("ring", ring.into())],
        )?;
        context.xml.close()?;
    }
    for point in &shape.points {
        context
            .xml
            .leaf("Location", &[], &context.coordinates(*point, flat))?;
    }
    features(
        element,
        ("IfcAnnotation", None),
        &[],
        &[
            ("id", details.id.clone().into()),
            (
                "height",
                (shape.height > 0.0).then_some(shape.height).into(),
            ),
        ],
        context,
    )?;
    context.xml.close()
}
