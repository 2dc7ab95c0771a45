//! Walks the file, and hands each part to the module that knows it.

mod alignment;
mod along;
mod cant;
mod context;
mod corridor;
mod crs;
mod element;
mod intersections;
mod pipe_shapes;
mod pipes;
mod plan;
mod plan_element;
mod profile;
mod spiral;
mod stationing;
mod surface;
mod whole;

/// Loads the rest of the file into `root`, and returns the points and faces of each surface. Parts
/// may come in any order, so none is interpreted until the units and points are known.
fn load_parts(root: &mut Element, reader: &mut Reader<'_>) -> Result<Vec<surface::Raw>> {
    let mut meshes = Vec::new();
    while let Some(mut part) = reader.next_child()? {
        if !part.is("Surfaces") {
            root.children.push(reader.load(part)?);
            continue;
        }
        while let Some(mut child) = reader.next_child()? {
            if child.is("Surface") {
                let mut mesh = surface::Raw::default();
                mesh.read(&mut child, reader)?;
                meshes.push(mesh);
            } else {
                child = reader.load(child)?;
            }
            part.children.push(child);
        }
        root.children.push(part);
    }
    Ok(meshes)
}

mod named;
mod points;
mod remainder;
#[cfg(test)]
mod tests;
mod units;

use chainage_core::xml::{Element, Reader};
use chainage_core::{Error, Input, ReadOptions, Result, Salvage, map, text};
use chainage_model::{Document, Report};

use self::context::{Context, MAX_COORDINATE, MAX_LENGTH};
use self::named::NamedPoints;
use self::remainder::Drawn;
use self::units::Units;
use crate::feature;

pub(crate) fn document(
    input: &Input<'_>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    let text = text::decode(input.bytes(), report);
    let mut reader = Reader::new(&text);
    let root = reader.next_child()?.filter(|root| root.is("LandXML"));
    let mut root =
        root.ok_or_else(|| Error::invalid("this is not LandXML: it has no LandXML element"))?;
    let meshes = load_parts(&mut root, &mut reader)?;

    let mut document = Document::default();
    document
        .source
        .placeholder_sets
        .push(feature::UNNAMED.to_owned());
    document.source.version = root.attribute("version").map(str::to_owned);
    let context = read_heading(&root, &mut document, options, report)?;

    let mut salvage = Salvage::default();
    let mut drawn = Vec::new();
    for element in members(&root, "Alignments", "Alignment") {
        let name = element.attribute("name").unwrap_or("unnamed");
        let mut found = Report::new();
        let added = add_alignment(element, &context, &mut document, &mut drawn, &mut found);
        report.absorb(found, Some(name));
        salvage.keep_from(element, added, "the alignment", name, report);
    }
    for (source, mesh) in members(&root, "Surfaces", "Surface").zip(meshes) {
        let name = source.attribute("name").unwrap_or("unnamed");
        let surface = mesh.finish(source, &context, report);
        document
            .elements
            .extend(salvage.keep_from(source, surface, "the surface", name, report));
    }
    let mut points = points::Points::default();
    for group in root.all("CgPoints") {
        points.add(group, &[], &context, &mut salvage, report);
    }
    document.elements.extend(points.found);
    for source in members(&root, "PlanFeatures", "PlanFeature") {
        let read = element::plan_feature(source, &context, report);
        if let Some(element) =
            salvage.keep_from(source, read, "a plan feature", "PlanFeature", report)
        {
            drawn.push(Drawn {
                element: document.elements.len(),
                alignment: None,
                source,
                losses: Report::new(),
            });
            document.elements.push(element);
        }
    }
    let first_whole = document.elements.len();
    whole::add_all(&root, &context, &mut document, report);
    if !document.groups.is_empty() {
        document
            .source
            .attribute_sets
            .push(crate::drainage::FLOW[0].to_owned());
    }
    context.points.report(context.units.length, report);
    salvage.finish(document.is_empty())?;
    remainder::keep(
        &root,
        (drawn, first_whole),
        &context,
        &mut document,
        options,
        report,
    );
    Ok(document)
}

/// The members of every `list` in the element.
fn members<'a>(
    owner: &'a Element,
    list: &'a str,
    member: &'a str,
) -> impl Iterator<Item = &'a Element> {
    owner.all(list).flat_map(move |list| list.all(member))
}

fn add_alignment<'a>(
    element: &'a Element,
    context: &Context,
    document: &mut Document,
    drawn: &mut Vec<Drawn<'a>>,
    report: &mut Report,
) -> Result<()> {
    let Some(alignment) = alignment::read(element, context, report)? else {
        element.take_all();
        return Ok(());
    };
    let index = document.alignments.len();
    let start = context.length(element, "staStart")?.unwrap_or(0.0);
    let mut salvage = Salvage::default();
    let sections = corridor::cross_sections(element, index, &alignment, context, report);
    document.elements.extend(
        salvage
            .keep(sections, "the cross sections", "", report)
            .unwrap_or_default(),
    );
    for source in members(element, "Profile", "ProfSurf") {
        let mut losses = Report::new();
        let line = along::ground_line(source, start, &alignment, context, &mut losses);
        if let Some(line) = salvage.keep_from(source, line, "a ground profile", "", report) {
            drawn.push(Drawn {
                element: document.elements.len(),
                alignment: Some(index),
                source,
                losses,
            });
            document.elements.push(line);
        }
    }
    document.alignments.push(alignment);
    Ok(())
}

/// Gives the document its project, CRS and unit, and returns what the other parts are read with.
fn read_heading(
    root: &Element,
    document: &mut Document,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Context> {
    document.details = root
        .child("Project")
        .map(|project| feature::read(project).0)
        .unwrap_or_default();
    let stated = root
        .child("CoordinateSystem")
        .and_then(|system| crs::read(system, &mut document.details, report));
    document.georeference.crs = map::choose_crs(stated, options, report);
    let mut units = Units::read(root.child("Units"), report)?;
    units.length = map::coordinate_unit(units.length, document.georeference.crs.as_ref(), report);
    document.length_unit = units.length;

    let mentions = |element: &Element| {
        element
            .attributes
            .iter()
            .any(|(_, value)| value.to_lowercase().contains("inframodel"))
    };
    let inframodel = mentions(root) || root.all("FeatureDictionary").any(mentions);
    feature::collect(root, &mut document.details);
    Ok(Context {
        units,
        inframodel,
        points: NamedPoints::of(root),
        mesh_tolerance: options.mesh_tolerance(),
    })
}
