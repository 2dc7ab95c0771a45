//! Elements as points and plan features.

use std::collections::HashSet;
use std::io;

use chainage_analysis::{Footprint, Footprints};
use chainage_core::{NOT_CONVERTED, SHAPE_APPROXIMATED};
use chainage_model::{
    Aspect, Body, DVec2, DVec3, Document, Element, Property, Report, Role, Shape, Value,
};

use super::{Context, plan, unique};
use crate::feature::{self, ATTRIBUTES, GROUP, ROLES};

/// Writes the element's properties, but for the LandXML attributes `written`, and its class unless
/// that is `usual`.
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
    let span = span_values(element, context.alignments);
    let mut own = own.to_vec();
    own.extend(
        span.iter()
            .map(|(name, value)| (name.as_str(), value.clone())),
    );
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

fn span_values(
    element: &Element,
    alignments: &[chainage_model::Alignment],
) -> Vec<(String, Value)> {
    let mut values = Vec::new();
    for (end, name) in element
        .placement
        .span
        .iter()
        .flat_map(|span| [span.start, span.end])
        .zip(feature::SPAN_ENDS)
    {
        let Some(alignment) = alignments.get(end.alignment) else {
            continue;
        };
        let parts = [
            ("Alignment", alignment.name().into()),
            (
                "Station",
                alignment.stationing.station_at(end.distance).0.into(),
            ),
            ("Distance", end.distance.0.into()),
            ("Offset", end.offset.into()),
        ];
        values.extend(parts.map(|(part, value)| (format!("{name}{part}"), value)));
    }
    values
}

fn is_only_a_span(element: &Element) -> bool {
    element.placement.span.is_some() && element.bodies.is_empty() && element.landmark().is_none()
}

/// The element's points, lines and polygons on the map. Its meshes give their footprint.
fn on_map(
    element: &Element,
    document: &Document,
    footprints: &Footprints,
    report: &mut Report,
) -> Shape {
    let to_map = document.georeference.conversion.to_affine();
    let bodies: Vec<Body> = element
        .placed_bodies()
        .map(|body| Body {
            transform: to_map * body.transform,
            ..body
        })
        .collect();
    let mut shape = Shape::default();

    for body in &bodies {
        let baked = std::sync::Arc::unwrap_or_clone(body.baked());
        shape.height = baked.height;
        shape.append(baked);
    }
    if !shape.meshes.is_empty() && shape.vertices().next().is_some() {
        let message = "LandXML has no solids, so the footprint is written";
        report.add(SHAPE_APPROXIMATED.entry(message).about(&element.class.name));
        replace_meshes(&mut shape, &footprints.of(&bodies));
    }
    if let Some(span) = element
        .placement
        .span
        .as_ref()
        .filter(|_| is_only_a_span(element))
    {
        let line = span
            .line(&document.alignments, 0.0, chainage_model::MILLIMETRE)
            .unwrap_or_default();
        shape.lines.push(
            line.into_iter()
                .map(|point| {
                    to_map.transform_point3(if point.z.is_nan() {
                        point.with_z(0.0)
                    } else {
                        point
                    })
                })
                .collect(),
        );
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

/// Puts the footprint at the shape's lowest height in place of its meshes.
fn replace_meshes(shape: &mut Shape, footprint: &Footprint) {
    let low = shape
        .vertices()
        .map(|vertex| vertex.z)
        .fold(f64::INFINITY, f64::min);
    let high = shape.vertices().map(|vertex| vertex.z).fold(low, f64::max);
    let raised = |point: &DVec2| point.extend(low);
    let closed = |ring: &Vec<DVec2>| ring.iter().chain(ring.first()).map(raised).collect();
    for rings in &footprint.polygons {
        shape.polygons.push(rings.iter().map(closed).collect());
    }
    for line in &footprint.lines {
        shape.lines.push(line.iter().map(raised).collect());
    }
    shape.meshes.clear();
    shape.height = high - low;
}

/// What a `PlanFeature` is written from.
enum Drawn<'a> {
    Original(&'a chainage_core::xml::Element),
    Shape(&'a Element, Shape),
}

/// Writes all elements that are neither surfaces nor cross sections, nor written `elsewhere`.
pub(super) fn write_all(
    document: &Document,
    elsewhere: &HashSet<usize>,
    tolerance: f64,
    context: &mut Context<'_>,
    report: &mut Report,
) -> io::Result<()> {
    let footprints = Footprints::new(tolerance / 2.0);
    let mut points = Vec::new();
    let mut drawn = Vec::new();
    for (index, element) in document.elements.iter().enumerate() {
        if element.role == Role::Terrain
            || !element.sections.is_empty()
            || elsewhere.contains(&index)
        {
            continue;
        }
        if let Some(original) = context.original(index) {
            if original.alignment.is_none() {
                drawn.push(Drawn::Original(&original.source));
            }
            continue;
        }
        let shape = on_map(element, document, &footprints, report);
        match (&shape.points[..], shape.vertices().count()) {
            (_, 0) => report.add(
                NOT_CONVERTED
                    .explaining(&[Aspect::ShapelessElements, Aspect::Elements])
                    .entry("LandXML holds nothing that has no geometry")
                    .about(&element.class.name),
            ),
            ([point], 1) if shape.height == 0.0 => points.push((element, *point)),
            _ => drawn.push(Drawn::Shape(element, shape)),
        }
    }

    write_points(&points, context)?;
    if drawn.is_empty() {
        return Ok(());
    }
    context.xml.open("PlanFeatures", &[])?;
    for each in drawn {
        match each {
            Drawn::Original(source) => super::native::write_tree(source, &mut context.xml)?,
            Drawn::Shape(element, shape) => plan_feature(element, &shape, context, report)?,
        }
    }
    context.xml.close()
}

fn attribute(element: &Element, name: &str) -> Option<String> {
    element
        .details
        .property(ATTRIBUTES, name)
        .map(Value::to_string)
}

fn write_points(points: &[(&Element, DVec3)], context: &mut Context<'_>) -> io::Result<()> {
    let mut names = HashSet::new();
    let mut groups = HashSet::new();
    for run in points.chunk_by(|a, b| attribute(a.0, GROUP) == attribute(b.0, GROUP)) {
        let group =
            attribute(run[0].0, GROUP).map(|name| unique(&name, &mut groups, &mut Report::new()));
        let mut members = Vec::new();
        for &(element, place) in run {
            let name = element
                .details
                .name
                .as_deref()
                .map(|name| unique(name, &mut names, &mut Report::new()));
            members.push(Point {
                element,
                place,
                name,
            });
        }
        // The schema wants a group's points before its groups.
        members.sort_by_key(Point::needs_features);

        context.xml.open("CgPoints", &[("name", group)])?;
        for point in members {
            point.write(context)?;
        }
        context.xml.close()?;
    }
    Ok(())
}

/// An element as a `CgPoint`, with a name that no other has.
struct Point<'a> {
    element: &'a Element,
    place: DVec3,
    name: Option<String>,
}

impl Point<'_> {
    fn needs_features(&self) -> bool {
        let is_attribute = |property: &Property| {
            property.set == ATTRIBUTES && ["code", GROUP].contains(&property.name.as_str())
        };
        let details = &self.element.details;
        self.element.placement.span.is_some()
            || self.element.predefined_type() != Some("SURVEY")
            || self.name != details.name
            || !details.properties.iter().all(is_attribute)
    }

    /// A `CgPoint` can have no features. So a point that needs any gets a group of its own, which
    /// has them.
    fn write(&self, context: &mut Context<'_>) -> io::Result<()> {
        let Self {
            element,
            place,
            name,
        } = self;
        let details = &element.details;
        let attributes = [
            ("name", name.clone()),
            ("desc", details.description.clone()),
            ("oID", details.id.clone()),
            ("code", attribute(element, "code")),
            ("state", feature::state(details)),
        ];
        let coordinates = context.coordinates(*place, element.placement.flat);
        if !self.needs_features() {
            return context.xml.leaf("CgPoint", &attributes, &coordinates);
        }
        context.xml.open("CgPoints", &[])?;
        context.xml.leaf("CgPoint", &attributes, &coordinates)?;
        let original = if *name == details.name {
            None
        } else {
            details.name.clone()
        };
        let own = [("single", true.into()), ("pointName", original.into())];
        features(
            element,
            ("IfcAnnotation", Some("SURVEY")),
            &["code", GROUP],
            &own,
            context,
        )?;
        context.xml.close()
    }
}

fn plan_feature(
    element: &Element,
    shape: &Shape,
    context: &mut Context<'_>,
    report: &mut Report,
) -> io::Result<()> {
    let details = &element.details;
    let flat = element.placement.flat;
    context.xml.open(
        "PlanFeature",
        &[
            ("name", details.name.clone()),
            ("desc", details.description.clone()),
            ("state", feature::state(details)),
        ],
    )?;
    for (index, line) in shape.lines.iter().enumerate() {
        match shape.pieces(index) {
            Some(pieces) => plan::write_pieces(&pieces, flat, context, report)?,
            None => write_line(line, None, flat, context)?,
        }
    }
    for rings in &shape.polygons {
        for (index, ring) in rings.iter().enumerate() {
            let part = if index == 0 { "outer" } else { "hole" };
            write_line(ring, Some(part), flat, context)?;
        }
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
                feature::DRAWN_FROM,
                is_only_a_span(element).then_some("span").into(),
            ),
            (
                "height",
                (shape.height > 0.0).then_some(shape.height).into(),
            ),
        ],
        context,
    )?;
    context.xml.close()
}

/// Writes a line, or the `ring` of a polygon that this names.
fn write_line(
    line: &[DVec3],
    ring: Option<&str>,
    flat: bool,
    context: &mut Context<'_>,
) -> io::Result<()> {
    let [start, .., end] = *line else {
        return Ok(());
    };
    context.xml.open_all(&["CoordGeom", "IrregularLine"], &[])?;
    context
        .xml
        .leaf("Start", &[], &context.coordinates(start, flat))?;
    context
        .xml
        .leaf("End", &[], &context.coordinates(end, flat))?;
    context.point_list(line, flat)?;
    context.xml.close()?;
    feature::write(
        &mut context.xml,
        &Default::default(),
        &[("ring", ring.into())],
    )?;
    context.xml.close()
}
