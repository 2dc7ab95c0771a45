//! Points and plan features.

use chainage_core::xml::Element as Xml;
use chainage_core::{APPROXIMATED, Result, Salvage};
use chainage_model::{
    Alignment, Class, DAffine3, DVec3, Details, Distance, Element, MILLIMETRE, Plan, PlanShape,
    Property, Report, Role, Shape,
};

use super::{Context, MAX_LENGTH, plan};
use crate::feature::{self, ATTRIBUTES, GROUP};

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
    let others = source.attributes.iter().filter(|(name, value)| {
        !value.trim().is_empty()
            && !MODELLED
                .iter()
                .any(|known| known.eq_ignore_ascii_case(name))
    });
    details
        .properties
        .extend(others.map(|(name, value)| Property::new(ATTRIBUTES, name, value.as_str())));
    let mut element = Element::new(details, class, role);
    if let Some(name) = feature::own_text(&own, "class") {
        element.class = Class::new(&name, feature::own_text(&own, "predefinedType").as_deref());
    }
    element.role = feature::ROLES
        .iter()
        .find(|(name, _)| feature::own_text(&own, "role").as_deref() == Some(name))
        .map_or(role, |(_, role)| *role);
    (element, own)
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

/// Adds the points of a `CgPoints`. They inherit the properties of the groups that they are in.
pub(super) fn add_points(
    group: &Xml,
    inherited: &[Property],
    context: &Context,
    found: &mut Vec<Element>,
    salvage: &mut Salvage,
    report: &mut Report,
) {
    let (head, own) = start(group, Class::default(), Role::Annotation);
    let is_single = feature::own_text(&own, "single").is_some();
    let shared = shared_properties(&head.details, is_single, inherited);
    for child in &group.children {
        if child.is("CgPoints") {
            add_points(child, &shared, context, found, salvage, report);
        }
        if !child.is("CgPoint") {
            continue;
        }
        let (mut point, _) = start(
            child,
            Class::new("IfcAnnotation", Some("SURVEY")),
            Role::Annotation,
        );
        // A point can have no features, so ours stand on a group that holds only it.
        if is_single {
            let (whole, _) = start(group, point.class.clone(), Role::Annotation);
            point.class = whole.class;
            point.role = whole.role;
            point.details.name = feature::own_text(&own, "pointName").or(point.details.name);
        }
        let missing: Vec<Property> = shared
            .iter()
            .filter(|each| point.details.property(&each.set, &each.name).is_none())
            .cloned()
            .collect();
        point.details.properties.extend(missing);
        let Some(place) = salvage.keep(context.point(child), "a point", "CgPoint", report) else {
            continue;
        };
        let mut shape = Shape::default();
        shape.points.extend(place);
        set_shape(&mut point, shape);
        found.push(point);
    }
}

/// The properties that a group gives its points: its own, its name, and those of outer groups that
/// it does not replace.
fn shared_properties(group: &Details, is_single: bool, inherited: &[Property]) -> Vec<Property> {
    let mut shared = group.properties.clone();
    if let Some(name) = &group.name
        && !is_single
    {
        shared.push(Property::new(ATTRIBUTES, GROUP, name.as_str()));
    }
    for outer in inherited {
        let is_replaced = group.property(&outer.set, &outer.name).is_some()
            || (outer.name == GROUP && group.name.is_some());
        if !is_replaced {
            shared.push(outer.clone());
        }
    }
    shared
}

pub(super) fn plan_feature(
    source: &Xml,
    context: &Context,
    report: &mut Report,
) -> Result<Element> {
    let (mut element, own) = start(source, Class::new("IfcAnnotation", None), Role::Annotation);
    let mut shape = Shape::default();
    for geometry in source.all("CoordGeom") {
        for line in lines_of(geometry, context, report)? {
            match (
                feature::own_text(&feature::read(geometry).1, "ring").as_deref(),
                shape.polygons.last_mut(),
            ) {
                (Some("hole"), Some(polygon)) => polygon.push(line),
                (Some(_), _) => shape.polygons.push(vec![line]),
                (None, _) => shape.lines.push(line),
            }
        }
    }
    for location in source.all("Location") {
        shape.points.extend(context.point(location)?);
    }
    shape.height = feature::own_number(&own, "height")
        .filter(|height| (0.0..MAX_LENGTH).contains(height))
        .unwrap_or(0.0);
    set_shape(&mut element, shape);
    Ok(element)
}

fn lines_of(geometry: &Xml, context: &Context, report: &mut Report) -> Result<Vec<Vec<DVec3>>> {
    let parts: Vec<&Xml> = geometry
        .children
        .iter()
        .filter(|part| !part.is("Feature"))
        .collect();
    if let [only] = parts[..]
        && only.is("IrregularLine")
    {
        return Ok(vec![plan::vertices(only, context)?]);
    }
    let mut heights = Vec::new();
    let segments = plan::read(&parts, context, &mut heights, report)?;
    if segments.iter().all(|segment| segment.length == 0.0) {
        return Ok(Vec::new());
    }
    let plan = Plan::new(segments).map_err(|error| geometry.error(error.to_string()))?;
    polylines(&plan, &heights, report)
}

/// One polyline for each run of segments that meet. Heights change evenly along each segment.
fn polylines(plan: &Plan, heights: &[[f64; 2]], report: &mut Report) -> Result<Vec<Vec<DVec3>>> {
    let mut lines: Vec<Vec<DVec3>> = Vec::new();
    for (segment, [from, to]) in plan.segments().iter().zip(heights) {
        if segment.shape != PlanShape::Line {
            report.add(
                APPROXIMATED
                    .entry("a curve of a plan feature becomes a polyline")
                    .about("PlanFeature")
                    .size(MILLIMETRE),
            );
        }
        let vertices = Alignment::new("", Plan::new(vec![segment.clone()])?).flatten(
            (Distance(0.0), Distance(segment.length)),
            None,
            MILLIMETRE,
        )?;
        let vertices = vertices.into_iter().map(|(distance, vertex)| {
            vertex.with_z(from + (to - from) * distance.0 / segment.length)
        });
        match lines
            .last_mut()
            .filter(|line| line[line.len() - 1].truncate().distance(segment.start) < MILLIMETRE)
        {
            Some(line) => line.extend(vertices.skip(1)),
            None => lines.push(vertices.collect()),
        }
    }
    Ok(lines)
}
