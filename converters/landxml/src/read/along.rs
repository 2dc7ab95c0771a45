//! Ground profiles and superelevation, which run along an alignment.

use chainage_core::xml::Element as Xml;
use chainage_core::{NOT_CONVERTED, Result};
use chainage_model::{
    Alignment, Class, DVec2, Distance, Element, MICROMETRE, MILLIMETRE, Property, Referent,
    ReferentKind, Report, Role, Shape,
};

use super::corridor::pairs;
use super::{Context, MAX_LENGTH, element};
use crate::feature::{self, ATTRIBUTES, GROUND_OF, SUPERELEVATION};

/// A `ProfSurf` as a line on the ground along the plan.
pub(super) fn ground_line(
    source: &Xml,
    start: f64,
    alignment: &Alignment,
    context: &Context,
    losses: &mut Report,
) -> Result<Element> {
    let mut line = element::start(source, Class::new("IfcAnnotation", None), Role::Annotation).0;
    line.details
        .properties
        .push(Property::new(ATTRIBUTES, GROUND_OF, alignment.name()));
    let mut shape = Shape::default();
    for list in pairs(source, context)? {
        let levels: Vec<DVec2> = list
            .into_iter()
            .map(|pair| pair - DVec2::X * start)
            .collect();
        let plan = -MILLIMETRE..alignment.length() + MILLIMETRE;
        if levels.iter().any(|level| !plan.contains(&level.x)) {
            let message =
                "ground levels beyond the ends of the plan have no place, and are left out";
            losses.add(
                NOT_CONVERTED
                    .entry(message)
                    .about("ProfSurf")
                    .at(source.place()),
            );
        }
        let mut vertices = Vec::new();
        for span in levels.windows(2) {
            let [from, to] = [span[0].x, span[1].x]
                .map(|distance| Distance(distance.clamp(0.0, alignment.length())));
            let height = |distance: f64| {
                span[0].y
                    + (span[1].y - span[0].y) * (distance - span[0].x) / (span[1].x - span[0].x)
            };
            let part = if to > from {
                alignment.flatten((from, to), None, context.mesh_tolerance)?
            } else {
                Vec::new()
            };
            vertices.extend(
                part.into_iter()
                    .map(|(distance, vertex)| vertex.with_z(height(distance.0))),
            );
        }
        vertices.dedup_by(|a, b| a.distance(*b) < MICROMETRE);
        if vertices.len() > 1 {
            shape.lines.push(vertices);
        }
    }
    element::set_shape(&mut line, shape);
    Ok(line)
}

/// A `Superelevation` as a referent at its start. Its stations are properties, as internal stations
/// in metres.
pub(super) fn superelevation(source: &Xml, start: f64, context: &Context) -> Result<Referent> {
    let mut details = feature::read(source).0;
    let attributes = ["staStart", "staEnd"]
        .into_iter()
        .filter_map(|name| Some((name, source.attribute(name)?)));
    let children = source
        .children
        .iter()
        .filter(|child| !child.is("Feature") && !child.text.trim().is_empty())
        .map(|child| (child.name.as_str(), child.content().trim()));
    for (name, text) in attributes.chain(children) {
        details
            .properties
            .push(match name.to_ascii_lowercase().as_str() {
                "adversese" => Property::new(SUPERELEVATION, name, text),
                "fullsuperelev" => Property::new(SUPERELEVATION, name, source.parse(text, name)?),
                _ => Property::new(
                    SUPERELEVATION,
                    name,
                    context.units.length.to_metres(source.parse(text, name)?),
                )
                .measuring("IfcLengthMeasure"),
            });
    }
    let station = details
        .properties
        .iter()
        .filter(|property| property.measure.is_some())
        .find_map(|property| property.value.as_number());
    Ok(Referent::new(
        ReferentKind::SuperelevationEvent,
        Distance(
            station
                .filter(|station| station.abs() < MAX_LENGTH)
                .map_or(0.0, |station| station - start),
        ),
        details,
    ))
}
