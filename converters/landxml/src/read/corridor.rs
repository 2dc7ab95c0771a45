//! Cross sections, joined into the surfaces and courses that run through them.

use chainage_core::xml::Element as Xml;
use chainage_core::{HEIGHT_ASSUMED, Result, UNREADABLE};
use chainage_model::{
    Alignment, Along, Class, Code, CrossSection, DVec2, Distance, Element, Material, Property,
    Report, Role, Shape, angle_between,
};
use rustc_hash::FxHashMap;

use super::{Context, MAX_LENGTH, element};
use crate::feature::{self, ATTRIBUTES, GROUP};

const SKEWED: Code = Code::note("section-skewed");
const RELATIVE: Code = Code::warning("section-heights-relative");

/// A cross section may stand this many metres beyond an end of the plan, as at a rounded station.
const OVERHANG: f64 = 1.0;

/// A cross section is turned by less than this many radians, which is 80°.
const MAX_SKEW: f64 = 1.4;

/// The pairs of numbers in the element's point lists, in metres.
pub(super) fn pairs(holder: &Xml, context: &Context) -> Result<Vec<Vec<DVec2>>> {
    let list = |list: &Xml| {
        let numbers = list.numbers()?;
        match numbers.as_chunks::<2>() {
            (pairs, []) if numbers.iter().all(|number| number.abs() < MAX_LENGTH) => Ok(pairs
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
    section.distance = distance;
    section.points = pairs(surface, context)?.concat();
    for point in surface.all("CrossSectPnt") {
        let last = section.points.last().copied().unwrap_or_default();
        section.points.push(section_point(point, last, context)?);
        section.codes.push(
            point
                .attribute("code")
                .or(point.attribute("name"))
                .unwrap_or_default()
                .to_owned(),
        );
    }
    let has_no_codes = section.codes.iter().all(String::is_empty);
    // LandXML counts offsets to the right.
    for point in section.points.iter_mut() {
        point.x = 0.0 - point.x;
    }
    section.closed = surface
        .keyword("closedArea")
        .is_some_and(|flag| flag == "true" || flag == "1")
        && section.points.len() > 2;
    if section.closed && section.points.first() == section.points.last() {
        section.points.pop();
    }
    section.codes.truncate(section.points.len());
    if has_no_codes {
        section.codes.clear();
    }
    Ok(section)
}

/// A `CrossSectPnt`: an offset and a height, or a slope in percent and a width from the `last`
/// point.
fn section_point(point: &Xml, last: DVec2, context: &Context) -> Result<DVec2> {
    let (first, second) = match point.numbers()?[..] {
        [first, second, ..] if first.abs() < MAX_LENGTH && second.abs() < MAX_LENGTH => {
            (first, second)
        }
        _ => return Err(point.error("CrossSectPnt is not two numbers")),
    };
    let metres = context.units.length.metres();
    Ok(match point.keyword("dataFormat").as_deref() {
        Some("slope distance") => last + DVec2::new(second, second.abs() * first / 100.0) * metres,
        _ => DVec2::new(first, second) * metres,
    })
}

/// What makes the surfaces of two cross sections one.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Likeness<'a> {
    name: Option<&'a str>,
    side: Option<String>,
    is_closed: bool,
    is_ground: bool,
}

/// One element for each surface that runs through neighbouring cross sections of the alignment at
/// `index`.
pub(super) fn cross_sections(
    source: &Xml,
    index: usize,
    alignment: &Alignment,
    context: &Context,
    report: &mut Report,
) -> Result<Vec<Element>> {
    let start = context.length(source, "staStart")?.unwrap_or(0.0);
    let mut elements = Vec::<Element>::new();
    for group in source.all("CrossSects") {
        let stations = stations(group, start, alignment, context, report);
        let mut running = FxHashMap::default();
        for (distance, station) in stations {
            let skew = skew(station, context, report)?;
            let mut here = FxHashMap::default();
            let mut counts = FxHashMap::<_, usize>::default();
            for (surface, mut section) in surfaces(station, distance, context, report) {
                let likeness = Likeness {
                    name: surface.attribute("name"),
                    side: surface.keyword("side"),
                    is_closed: section.closed,
                    is_ground: surface.is("CrossSectSurf"),
                };
                // Like surfaces of one section are paired with the next section's in file order.
                let count = counts.entry(likeness.clone()).or_default();
                *count += 1;
                let key = (likeness, *count);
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
                take_repeated(surface, &elements[number]);
                section.name = station.attribute("name").map(str::to_owned);
                section.skew = skew;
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

/// The `CrossSect` elements that lie on the plan, in order.
fn stations<'a>(
    group: &'a Xml,
    start: f64,
    alignment: &Alignment,
    context: &Context,
    report: &mut Report,
) -> Vec<(Distance, &'a Xml)> {
    let mut stations = Vec::new();
    for each in group.all("CrossSect") {
        match each
            .required("sta")
            .map(|station| Distance(context.units.length.to_metres(station) - start))
        {
            Ok(distance) if (-OVERHANG..alignment.length() + OVERHANG).contains(&distance.0) => {
                stations.push((distance, each));
                continue;
            }
            Ok(_) => report.add(
                UNREADABLE
                    .entry("a cross section lies off the plan, and is left out")
                    .at(each.place()),
            ),
            Err(error) => report.add(error.as_entry(UNREADABLE, "a cross section")),
        }
        each.take_all();
    }
    stations.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    stations
}

/// How far a `CrossSect` is turned from square. The schema's angles count anticlockwise.
fn skew(station: &Xml, context: &Context, report: &mut Report) -> Result<f64> {
    let Some(stated) = station.number("angleSkew")?.filter(|angle| *angle != 0.0) else {
        return Ok(0.0);
    };
    let skew = angle_between(0.0, context.units.angle(stated));
    if skew.abs() < MAX_SKEW {
        report.add(SKEWED.entry("a cross section's angleSkew is read as anticlockwise from square to the plan, as the schema counts angles").at(station.place()));
        return Ok(skew);
    }
    // A section cannot run along the track, so the producer counts from there. The ledger reports
    // the angle.
    station.give_back_attributes(&["angleSkew"]);
    Ok(0.0)
}

/// The surfaces of one cross section. Some producers give each point as a surface of its own, and
/// those are joined.
fn surfaces<'a>(
    station: &'a Xml,
    distance: Distance,
    context: &Context,
    report: &mut Report,
) -> Vec<(&'a Xml, CrossSection)> {
    let mut found: Vec<(&Xml, CrossSection)> = Vec::new();
    let mut is_joining = false;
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
                    && feature::own_text(&feature::own(surface), "apart").is_none()
                    && first.attribute("name") == surface.attribute("name") =>
            {
                for (name, value) in &surface.attributes {
                    if first
                        .attributes
                        .iter()
                        .any(|each| each.0 == *name && each.1 == *value)
                    {
                        surface.attribute(name);
                    }
                }
                last.points.extend(section.points)
            }
            (Ok(section), _) => {
                if section.points.is_empty() {
                    surface.give_back();
                } else {
                    found.push((surface, section));
                }
            }
            (Err(error), _) => {
                surface.take_all();
                report.add(error.as_entry(UNREADABLE, "a part of a cross section"));
            }
        }
    }
    found
}

/// Takes the attributes of a later section that say what the element has from its first.
fn take_repeated(surface: &Xml, element: &Element) {
    for (name, value) in &surface.attributes {
        let known = match name.as_str() {
            "desc" => element.details.description.clone(),
            _ => element
                .details
                .property(ATTRIBUTES, name)
                .map(ToString::to_string),
        };
        if known.as_ref() == Some(value) {
            surface.attribute(name);
        }
    }
    feature::own(surface);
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
    element.placement.frame = Some(Default::default());
    element.placement.along = Some(along);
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
            if alignment
                .profile()
                .is_some_and(|profile| profile.level_at(section.distance).is_none())
            {
                let station = alignment.stationing.station_at(section.distance);
                let message = "a cross section lies beyond the profile, so its height is assumed on the extended gradient";
                report.add(
                    HEIGHT_ASSUMED
                        .entry(message)
                        .at(format_args!("station {station}")),
                );
            }
            let level = level(section);
            for point in section.points.iter_mut() {
                point.y += level;
            }
        }
    }
}
