//! Walks the file, and hands each part to the module that knows it.

mod alignment;
mod along;
mod cant;
mod context;
mod corridor;
mod crs;
mod element;
mod intersections;
mod plan;
mod plan_element;
mod profile;
mod spiral;
mod stationing;
mod surface;
#[cfg(test)]
mod tests;
mod units;

use std::collections::HashMap;

use chainage_core::xml::{Element, Reader};
use chainage_core::{Error, Input, NOT_CONVERTED, ReadOptions, Result, Salvage, map, text};
use chainage_model::{Document, Report};

use self::context::{Context, MAX_COORDINATE, MAX_LENGTH};
use self::units::Units;
use crate::feature;

/// Top-level elements that describe the file and hold no data.
const PREAMBLE: [&str; 4] = ["Application", "FeatureDictionary", "Settings", "Amendment"];

/// The top-level elements that are read whole.
const SMALL_PARTS: [&str; 7] = [
    "Units",
    "CoordinateSystem",
    "Project",
    "CgPoints",
    "Alignments",
    "PlanFeatures",
    "Feature",
];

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

    let (kept, surfaces) = parts(&mut reader, report)?;

    let mut document = Document::default();
    document
        .source
        .placeholder_sets
        .push(feature::UNNAMED.to_owned());
    document.source.version = root.attribute("version").map(str::to_owned);
    let context = read_heading(&root, &kept, &mut document, options, report)?;
    let mut salvage = Salvage::default();
    for element in kept
        .all("Alignments")
        .flat_map(|group| group.all("Alignment"))
    {
        let name = element.attribute("name").unwrap_or("unnamed");
        let mut found = Report::new();
        let added = add_alignment(element, &context, &mut document, &mut found);
        report.absorb(found, Some(name));
        salvage.keep(added, "the alignment", name, report);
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

fn add_alignment(
    element: &Element,
    context: &Context,
    document: &mut Document,
    report: &mut Report,
) -> Result<()> {
    if let Some(alignment) = alignment::read(element, context, report)? {
        let index = document.alignments.len();
        document.elements.extend(alignment::along(
            element, index, &alignment, context, report,
        )?);
        document.alignments.push(alignment);
    }
    Ok(())
}

/// Gives the document its project, CRS and unit, and returns what the other parts are read with.
fn read_heading(
    root: &Element,
    kept: &Element,
    document: &mut Document,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Context> {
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
    let inframodel = mentions(root) || kept.all("FeatureDictionary").any(mentions);
    feature::collect(kept, &mut document.details);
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
    Ok(context)
}

/// The small parts as children of one element, and the surfaces. Parts may come in any order, so
/// none is interpreted until the units and points are known.
fn parts(reader: &mut Reader<'_>, report: &mut Report) -> Result<(Element, Vec<surface::Raw>)> {
    let mut kept = Element::default();
    let mut surfaces = Vec::new();
    while let Some(part) = reader.next_child()? {
        if SMALL_PARTS
            .iter()
            .chain(&PREAMBLE)
            .any(|name| part.is(name))
        {
            kept.children.push(reader.load(part)?);
        } else if part.is("Surfaces") {
            while let Some(child) = reader.next_child()? {
                if child.is("Surface") {
                    surfaces.push(surface::Raw::read(child, reader)?);
                } else {
                    not_converted(&child, reader.skip()?, report);
                }
            }
        } else {
            not_converted(&part, reader.skip()?, report);
        }
    }
    Ok((kept, surfaces))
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
