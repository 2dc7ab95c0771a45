//! Plan features, and what every element starts with.

use chainage_core::xml::Element as Xml;
use chainage_core::{APPROXIMATED, Result};
use chainage_model::{
    Class, DAffine3, Details, Distance, Element, MILLIMETRE, Piece, Plan, Property, Report, Role,
    Shape, StatedSpan, Station,
};

use super::{Context, MAX_LENGTH, plan};
use crate::feature::{self, ATTRIBUTES};

/// The attributes that have a place in the model, or that follow from the geometry.
const MODELLED: [&str; 9] = [
    "name",
    "desc",
    "oID",
    "state",
    "pntRef",
    "xmlns",
    "area",
    "volume",
    "closedArea",
];

/// An element with the details of `source`, of this class unless our own values name another. Those
/// come second.
pub(super) fn start(source: &Xml, class: Class, role: Role) -> (Element, Details) {
    let (mut details, own) = feature::read(source);
    for (name, _) in &source.attributes {
        if !MODELLED
            .iter()
            .any(|known| known.eq_ignore_ascii_case(name))
            && let Some(value) = source.attribute(name)
        {
            details
                .properties
                .push(Property::new(ATTRIBUTES, name, value));
        }
    }
    let mut element = Element::new(details, class, role);
    if let Some(name) = feature::own_text(&own, "class") {
        element.class = Class::new(&name, feature::own_text(&own, "predefinedType").as_deref());
    }
    element.role = feature::ROLES
        .iter()
        .find(|(name, _)| feature::own_text(&own, "role").as_deref() == Some(name))
        .map_or(role, |(_, role)| *role);
    element.placement.stated_span = stated_span(&own);
    (element, own)
}

fn stated_span(own: &Details) -> Option<Box<StatedSpan>> {
    let mut span = StatedSpan::default();
    for (end, name) in span.ends.iter_mut().zip(feature::SPAN_ENDS) {
        let number = |part: &str| {
            feature::own_number(own, &format!("{name}{part}"))
                .filter(|metres| metres.abs() < MAX_LENGTH)
        };
        end.station = Some(Station(number("Station")?));
        end.distance = number("Distance").map(Distance);
        end.offset = number("Offset");
        end.alignment = feature::own_text(own, &format!("{name}Alignment"));
    }
    Some(Box::new(span))
}

/// Gives the element its shape, in which a `z` of NaN stands for no height.
pub(super) fn set_shape(element: &mut Element, mut shape: Shape) {
    let Some(first) = shape.vertices().next() else {
        return;
    };
    let known = shape
        .vertices()
        .map(|vertex| vertex.z)
        .find(|height| !height.is_nan());
    let origin = first.with_z(known.unwrap_or(0.0));
    shape.map_vertices(|points| {
        for point in points.iter_mut() {
            *point = if point.z.is_nan() {
                point.with_z(origin.z)
            } else {
                *point
            } - origin;
        }
    });
    element.placement.frame = Some(DAffine3::from_translation(origin));
    element.placement.flat = known.is_none();
    element.bodies.push(shape.into());
}

/// A `PlanFeature`, as lines that know their arcs and spirals.
pub(super) fn plan_feature(
    source: &Xml,
    context: &Context,
    report: &mut Report,
) -> Result<Element> {
    let (mut element, own) = start(source, Class::new("IfcAnnotation", None), Role::Annotation);
    let mut shape = Shape::default();
    for geometry in source.all("CoordGeom") {
        let ring = feature::own_text(&feature::own(geometry), "ring");
        let drawn = lines_of(geometry, context, report)?;
        let Some(ring) = ring else {
            shape.append(drawn);
            continue;
        };
        if !drawn.bends.is_empty() {
            report.add(
                APPROXIMATED
                    .entry("an arc in a polygon becomes a polyline")
                    .about("polygons")
                    .size(MILLIMETRE),
            );
        }
        for line in drawn.lines {
            match shape.polygons.last_mut() {
                Some(polygon) if ring == "hole" => polygon.push(line),
                _ => shape.polygons.push(vec![line]),
            }
        }
    }
    for location in source.all("Location") {
        shape.points.extend(context.point(location)?);
    }
    if feature::own_text(&own, feature::DRAWN_FROM).is_some() {
        return Ok(element);
    }
    shape.height = feature::own_number(&own, "height")
        .filter(|height| (0.0..MAX_LENGTH).contains(height))
        .unwrap_or(0.0);
    set_shape(&mut element, shape);
    Ok(element)
}

pub(super) fn lines_of(geometry: &Xml, context: &Context, report: &mut Report) -> Result<Shape> {
    let mut shape = Shape::default();
    let parts: Vec<&Xml> = geometry
        .children
        .iter()
        .filter(|part| !part.is("Feature"))
        .collect();
    if let [only] = parts[..]
        && only.is("IrregularLine")
    {
        shape.lines.push(plan::vertices(only, context)?);
        return Ok(shape);
    }
    let mut heights = Vec::new();
    let segments = plan::read(&parts, context, &mut heights, report)?;
    // A line has no place for the details of its parts.
    for part in parts {
        part.give_back_attributes(&["name", "desc", "oID", "state"]);
        for child in &part.children {
            child.give_back_attributes(&["name"]);
            if child.is("Feature") {
                child.give_back();
            }
        }
    }
    if segments.iter().all(|segment| segment.length == 0.0) {
        return Ok(shape);
    }
    let plan = Plan::new(segments).map_err(|error| geometry.error(error.to_string()))?;
    let pieces: Vec<Piece> = plan
        .segments()
        .iter()
        .zip(heights)
        .map(|(segment, heights)| Piece::new(segment.clone(), heights))
        .collect();
    shape.add_pieces(&pieces, MILLIMETRE);
    Ok(shape)
}
