//! What runs along an alignment: cross sections, ground profiles and superelevation.

use chainage_core::xml::Element as Xml;
use chainage_core::{Result, UNREADABLE};
use chainage_model::{
    Alignment, Along, Class, Code, CrossSection, DVec2, Distance, Element, Material, Property,
    Referent, ReferentKind, Report, Role, Shape,
};
use rustc_hash::FxHashMap;

use super::{Context, element};
use crate::feature::{self, ATTRIBUTES, GROUP, SUPERELEVATION};

const RELATIVE: Code = Code::warning("section-heights-relative");

/// The pairs of numbers in the element's point lists, in metres.
fn pairs(holder: &Xml, context: &Context) -> Result<Vec<Vec<DVec2>>> {
    let list = |list: &Xml| {
        let numbers = list.numbers()?;
        match numbers.as_chunks::<2>() {
            (pairs, []) if numbers.iter().all(|number| number.abs() < 1e9) => Ok(pairs
                .iter()
                .map(|pair| DVec2::from(*pair) * context.units.length.metres())
                .collect()),
            _ => Err(list.error(format!("{} does not hold pairs of numbers", list.name))),
        }
    };
    holder.all("PntList2D").map(list).collect()
}

fn section(surface: &Xml, distance: Distance, context: &Context) -> Result<CrossSection> {
    let mut section = CrossSection::default();
    (section.distance, section.points) = (distance, pairs(surface, context)?.concat());
    for point in surface.all("CrossSectPnt") {
        let ([first, second], last) = (
            point
                .numbers()?
                .first_chunk()
                .copied()
                .filter(|pair: &[f64; 2]| pair.iter().all(|number| number.abs() < 1e9))
                .ok_or_else(|| point.error("CrossSectPnt is not two numbers"))?,
            section.points.last().copied().unwrap_or_default(),
        );
        let metres = context.units.length.metres();
        section
            .points
            .push(match point.keyword("dataFormat").as_deref() {
                Some("slope distance") => {
                    last + DVec2::new(second, second.abs() * first / 100.0) * metres
                }
                _ => DVec2::new(first, second) * metres,
            });
        section.codes.push(
            point
                .attribute("code")
                .or(point.attribute("name"))
                .unwrap_or_default()
                .to_owned(),
        );
    }
    // LandXML counts offsets to the right.
    section
        .points
        .iter_mut()
        .for_each(|point| point.x = 0.0 - point.x);
    section.closed = surface
        .keyword("closedArea")
        .is_some_and(|flag| flag == "true" || flag == "1")
        && section.points.len() > 2;
    if section.closed && section.points.first() == section.points.last() {
        section.points.pop();
    }
    section
        .codes
        .truncate(if section.codes.iter().all(String::is_empty) {
            0
        } else {
            section.points.len()
        });
    Ok(section)
}

/// One element for each surface that runs through neighbouring cross sections of the alignment at `index`.
pub(super) fn cross_sections(
    source: &Xml,
    (index, alignment): (usize, &Alignment),
    context: &Context,
    report: &mut Report,
) -> Result<Vec<Element>> {
    let (start, mut elements) = (
        context.length(source, "staStart")?.unwrap_or(0.0),
        Vec::<Element>::new(),
    );
    for group in source.all("CrossSects") {
        let mut stations = Vec::new();
        for each in group.all("CrossSect") {
            match each
                .required("sta")
                .map(|station| Distance(context.units.length.to_metres(station) - start))
            {
                Ok(distance) if (-1.0..alignment.length() + 1.0).contains(&distance.0) => {
                    stations.push((distance, each))
                }
                Ok(_) => report.add(
                    UNREADABLE
                        .entry("a cross section lies off the plan, and is left out")
                        .at(each.place()),
                ),
                Err(error) => report.add(error.as_entry(UNREADABLE, "a cross section")),
            }
        }
        stations.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let mut running = FxHashMap::default();
        for (distance, station) in stations {
            let (mut here, mut counts) = (FxHashMap::default(), FxHashMap::<_, usize>::default());
            for (surface, mut section) in surfaces(station, distance, context, report) {
                let name = (
                    surface.attribute("name"),
                    surface.keyword("side"),
                    section.closed,
                    surface.is("CrossSectSurf"),
                );
                let key = (
                    name.clone(),
                    *counts
                        .entry(name)
                        .and_modify(|count| *count += 1)
                        .or_default(),
                );
                let number = running.get(&key).copied().unwrap_or_else(|| {
                    let mut element =
                        corridor(surface, section.closed, Along::new(index, distance, 0.0));
                    element.details.properties.extend(
                        group
                            .attribute("name")
                            .map(|name| Property::new(ATTRIBUTES, GROUP, name)),
                    );
                    elements.push(element);
                    elements.len() - 1
                });
                section.name = station.attribute("name").map(str::to_owned);
                elements[number].sections.push(section);
                here.insert(key, number);
            }
            running = here;
        }
    }
    for element in &mut elements {
        if element.role == Role::Physical {
            lift_onto_profile(&mut element.sections, alignment, report);
        }
        element
            .bodies
            .push(Shape::through(&element.sections, alignment, context.mesh_tolerance)?.into());
    }
    Ok(elements)
}

/// The surfaces of one cross section. Some producers give each point as a surface of its own, and those are joined.
fn surfaces<'a>(
    station: &'a Xml,
    distance: Distance,
    context: &Context,
    report: &mut Report,
) -> Vec<(&'a Xml, CrossSection)> {
    let (mut found, mut is_joining): (Vec<(&Xml, CrossSection)>, _) = (Vec::new(), false);
    for surface in station
        .children
        .iter()
        .filter(|child| child.is("CrossSectSurf") || child.is("DesignCrossSectSurf"))
    {
        let read = section(surface, distance, context);
        let was_joining = std::mem::replace(
            &mut is_joining,
            read.as_ref().is_ok_and(|section| section.points.len() == 1),
        );
        match (read, found.last_mut()) {
            (Ok(section), Some((first, last)))
                if is_joining
                    && was_joining
                    && last.codes.is_empty()
                    && feature::own_text(&feature::read(surface).1, "apart").is_none()
                    && first.attribute("name") == surface.attribute("name") =>
            {
                last.points.extend(section.points)
            }
            (Ok(section), _) => {
                found.extend((!section.points.is_empty()).then_some((surface, section)))
            }
            (Err(error), _) => report.add(error.as_entry(UNREADABLE, "a part of a cross section")),
        }
    }
    found
}

fn corridor(surface: &Xml, closed: bool, along: Along) -> Element {
    let (class, role) = match (surface.is("CrossSectSurf"), closed) {
        (true, _) => ("IfcGeographicElement", Role::Annotation),
        (false, true) => ("IfcCourse", Role::Physical),
        (false, false) => ("IfcBuiltElement", Role::Physical),
    };
    let mut element = element::start(surface, Class::new(class, None), role).0;
    element
        .materials
        .extend(surface.attribute("material").map(Material::named));
    (element.placement.frame, element.placement.along) = (Some(Default::default()), Some(along));
    element
}

/// Some producers give a design section's heights above the profile.
fn lift_onto_profile(sections: &mut [CrossSection], alignment: &Alignment, report: &mut Report) {
    let level = |section: &CrossSection| alignment.frame_at(section.distance, false).translation.z;
    let misfit = |lifted: f64| {
        sections
            .iter()
            .map(|section| (section.points[0].y + (lifted - 1.0) * level(section)).abs())
            .sum::<f64>()
    };
    if alignment.profile().is_some() && misfit(1.0) < misfit(0.0) / 2.0 {
        report.add(RELATIVE.entry(
            "the heights of design cross sections fit only as heights above the profile, and are read so",
        ));
        for section in sections {
            let level = level(section);
            section.points.iter_mut().for_each(|point| point.y += level);
        }
    }
}

/// A `ProfSurf` as a line on the ground along the plan.
pub(super) fn ground_line(
    source: &Xml,
    start: f64,
    alignment: &Alignment,
    context: &Context,
) -> Result<Element> {
    let (mut line, mut shape) = (
        element::start(source, Class::new("IfcAnnotation", None), Role::Annotation).0,
        Shape::default(),
    );
    for list in pairs(source, context)? {
        let levels: Vec<DVec2> = list
            .into_iter()
            .map(|pair| pair - DVec2::X * start)
            .collect();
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
        vertices.dedup_by(|a, b| a.distance(*b) < 1e-6);
        shape.lines.extend((vertices.len() > 1).then_some(vertices));
    }
    element::set_shape(&mut line, shape);
    Ok(line)
}

/// A `Superelevation` as a referent at its start. Its stations are properties, as internal stations in metres.
pub(super) fn superelevation(source: &Xml, start: f64, context: &Context) -> Result<Referent> {
    let mut details = feature::read(source).0;
    let attributes = ["staStart", "staEnd"]
        .into_iter()
        .filter_map(|name| Some((name, source.attribute(name)?)));
    let children = source
        .children
        .iter()
        .filter(|child| !child.is("Feature") && !child.text.trim().is_empty())
        .map(|child| (child.name.as_str(), child.text.trim()));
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
                .filter(|station| station.abs() < 1e9)
                .map_or(0.0, |station| station - start),
        ),
        details,
    ))
}
