//! Walks the file, and hands each part to the module that knows it.

mod alignment;
mod cant;
mod corridor;
mod crs;
mod element;
mod intersections;
mod plan;
mod plan_element;
mod profile;
mod stationing;
mod surface;
mod units;

use std::collections::HashMap;

use chainage_core::xml::{Element, Reader};
use chainage_core::{Error, Input, NOT_CONVERTED, ReadOptions, Result, Salvage, map, text};
use chainage_model::{DVec3, Document, Report};

pub(crate) use self::cant::turns_left;
use self::units::Units;
use crate::feature;

/// Top-level elements that describe the file and hold no data.
const PREAMBLE: [&str; 4] = ["Application", "FeatureDictionary", "Settings", "Amendment"];

/// What every part of a file is read with.
struct Context {
    units: Units,
    /// Inframodel gives cant in metres, and kilometre posts as equations.
    inframodel: bool,
    /// The `CgPoint` elements by name, for `pntRef`.
    points: HashMap<String, Element>,
    mesh_tolerance: f64,
}

impl Context {
    /// A point in metres, easting first. Its `z` is NaN if it has no height, and it is `None` if it is empty.
    fn point(&self, element: &Element) -> Result<Option<DVec3>> {
        let mut holder = element;
        // A reference may lead to another, and the limit ends a loop of them.
        for _ in 0..10 {
            let Some(name) = holder
                .attribute("pntRef")
                .filter(|_| holder.text.trim().is_empty())
            else {
                break;
            };
            holder = self.named_point(name, element)?;
        }
        match holder.numbers()?[..] {
            [north, east, ref height @ ..]
                if north.is_nan()
                    || east.is_nan()
                    || north.hypot(east) > 1e12
                    || height.iter().any(|height| height.abs() > 1e12) =>
            {
                Err(element.error(format!("{} lies nowhere on Earth", element.name)))
            }
            [] if holder.attribute("pntRef").is_none() => Ok(None),
            [north, east] => Ok(Some(self.units.point(north, east, f64::NAN))),
            [north, east, height] => Ok(Some(self.units.point(north, east, height))),
            _ => Err(element.error(format!(
                "{} is not \"northing easting\" with an optional height",
                element.name
            ))),
        }
    }

    fn named_point(&self, name: &str, user: &Element) -> Result<&Element> {
        self.points
            .get(name.trim())
            .ok_or_else(|| user.error(format!("there is no CgPoint named \"{name}\"")))
    }

    /// The point in the child of this name.
    fn child_point(&self, element: &Element, name: &str) -> Result<Option<DVec3>> {
        element
            .child(name)
            .map_or(Ok(None), |child| self.point(child))
    }

    /// The points of the element's `PntList2D` and `PntList3D`.
    fn point_lists(&self, element: &Element) -> Result<Vec<DVec3>> {
        let mut points = Vec::new();
        for (name, size) in [("PntList2D", 2), ("PntList3D", 3)] {
            for list in element.all(name) {
                let numbers = list.numbers()?;
                if numbers.len() % size != 0 {
                    return Err(list.error(format!(
                        "{name} has {} numbers, which is no multiple of {size}",
                        numbers.len()
                    )));
                }
                if !numbers.iter().all(|number| number.abs() < 1e12) {
                    return Err(
                        list.error(format!("{name} has a point that lies nowhere on Earth"))
                    );
                }
                points.extend(numbers.chunks(size).map(|n| {
                    self.units
                        .point(n[0], n[1], n.get(2).copied().unwrap_or(f64::NAN))
                }));
            }
        }
        Ok(points)
    }

    /// A length attribute in metres.
    fn length(&self, element: &Element, name: &str) -> Result<Option<f64>> {
        Ok(element
            .number(name)?
            .map(|value| self.units.length.to_metres(value)))
    }
}

pub(crate) fn document(
    input: &Input<'_>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    let text = text::decode(input.bytes(), report);
    let mut reader = Reader::new(&text);
    let root = reader.next_child()?.filter(|root| root.is("LandXML"));
    let root =
        root.ok_or_else(|| Error::invalid("this is not LandXML: it has no LandXML element"))?;

    // Parts may come in any order, so the small ones are kept until the units and points are known.
    let (mut kept, mut surfaces) = (Element::default(), Vec::new());
    while let Some(part) = reader.next_child()? {
        if [
            "Units",
            "CoordinateSystem",
            "Project",
            "CgPoints",
            "Alignments",
            "PlanFeatures",
            "Feature",
        ]
        .iter()
        .chain(&PREAMBLE)
        .any(|name| part.is(name))
        {
            kept.children.push(reader.load(part)?);
        } else if part.is("Surfaces") {
            while let Some(child) = reader.next_child()? {
                match child.is("Surface") {
                    true => surfaces.push(surface::Raw::read(child, &mut reader)?),
                    false => not_converted(&child, reader.skip()?, report),
                }
            }
        } else {
            not_converted(&part, reader.skip()?, report);
        }
    }

    let mut document = Document::default();
    document.source.version = root.attribute("version").map(str::to_owned);
    document.details = kept
        .child("Project")
        .map(|project| feature::read(project).0)
        .unwrap_or_default();
    let stated = kept
        .child("CoordinateSystem")
        .and_then(|system| crs::read(system, &mut document.details, report));
    document.georeference.crs = map::choose_crs(stated, options, report);
    let mut units = Units::read(kept.child("Units"), report)?;
    units.length = map::coordinate_unit(units.length, document.georeference.crs.as_ref(), report);
    document.length_unit = units.length;

    let mentions = |element: &Element| {
        element
            .attributes
            .iter()
            .any(|(_, value)| value.to_lowercase().contains("inframodel"))
    };
    let inframodel = mentions(&root) || kept.all("FeatureDictionary").any(mentions);
    feature::collect(&kept, &mut document.details);
    let mut context = Context {
        units,
        inframodel,
        points: HashMap::new(),
        mesh_tolerance: options.mesh_tolerance(),
    };
    for point in kept
        .all("CgPoints")
        .flat_map(Element::descendants)
        .filter(|each| each.is("CgPoint"))
    {
        if let Some(name) = point.attribute("name") {
            context
                .points
                .entry(name.trim().to_owned())
                .or_insert_with(|| point.clone());
        }
    }
    let mut salvage = Salvage::default();
    for element in kept
        .all("Alignments")
        .flat_map(|group| group.all("Alignment"))
    {
        let name = element.attribute("name").unwrap_or("unnamed");
        let mut found = Report::new();
        let alignment = alignment::read(element, &context, &mut found);
        let alignment = alignment.and_then(|alignment| {
            let Some(alignment) = alignment else {
                return Ok(None);
            };
            let along = alignment::along(
                element,
                (document.alignments.len(), &alignment),
                &context,
                &mut found,
            )?;
            document.elements.extend(along);
            Ok(Some(alignment))
        });
        report.absorb(found, Some(name));
        document.alignments.extend(
            salvage
                .keep(alignment, "the alignment", name, report)
                .flatten(),
        );
    }
    for surface in surfaces {
        let name = surface
            .head
            .attribute("name")
            .unwrap_or("unnamed")
            .to_owned();
        document.elements.extend(salvage.keep(
            surface.finish(&context, report),
            "the surface",
            &name,
            report,
        ));
    }
    for group in kept.all("CgPoints") {
        element::add_points(
            group,
            &[],
            &context,
            &mut document.elements,
            &mut salvage,
            report,
        );
    }
    for source in kept
        .all("PlanFeatures")
        .flat_map(|group| group.all("PlanFeature"))
    {
        document.elements.extend(salvage.keep(
            element::plan_feature(source, &context, report),
            "a plan feature",
            "PlanFeature",
            report,
        ));
    }
    salvage.finish(document.is_empty())?;
    Ok(document)
}

fn not_converted(element: &Element, count: usize, report: &mut Report) {
    if count > 0 {
        report.add(
            NOT_CONVERTED
                .entry("this content is not converted")
                .about(&element.name)
                .at(element.place())
                .times(count),
        );
    }
}
