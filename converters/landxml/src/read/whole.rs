//! Pipe networks and parcels. The model takes what it can of them, and they are put back whole from
//! the source while nothing has changed.

use chainage_core::Result;
use chainage_core::xml::Element as Xml;
use chainage_model::{Class, Code, Document, Element, MILLIMETRE, Property, Report, Role, Shape};

use super::{Context, element, members, pipes};
use crate::feature::ATTRIBUTES;

const NOT_READ: Code = Code::warning("part-not-understood");

/// The lists of the file that are read here.
pub(crate) const WHOLE_LISTS: [&str; 2] = ["Parcels", "PipeNetworks"];

pub(super) fn add_all(root: &Xml, context: &Context, document: &mut Document, report: &mut Report) {
    let is_parcel =
        |each: &&Xml| each.is("Parcel") && each.children.iter().any(|child| child.is("CoordGeom"));
    for source in root
        .children
        .iter()
        .filter(|child| child.is("Parcels"))
        .flat_map(Xml::descendants)
        .filter(is_parcel)
    {
        let read = parcel(source, context, report);
        document.elements.extend(or_left(read, source, report));
    }
    for source in members(root, "PipeNetworks", "PipeNetwork") {
        let read = pipes::network(source, root, context, report);
        if let Some(network) = or_left(read, source, report) {
            document.append(network);
        }
    }
}

/// What cannot be read stays in the ledger, which keeps it or reports it.
fn or_left<T>(read: Result<T>, source: &Xml, report: &mut Report) -> Option<T> {
    read.map_err(|error| {
        source.give_back();
        report.add(
            NOT_READ
                .entry(error.cause())
                .about(&source.name)
                .at(source.place()),
        );
    })
    .ok()
}

fn parcel(source: &Xml, context: &Context, report: &mut Report) -> Result<Element> {
    let mut parcel = element::start(
        source,
        Class::new("IfcAnnotation", Some("PARCEL")),
        Role::Annotation,
    )
    .0;
    parcel.details.properties.extend(
        source
            .attribute("area")
            .map(|area| Property::new(ATTRIBUTES, "area", area)),
    );
    let mut shape = Shape::default();
    for geometry in source.all("CoordGeom") {
        for mut line in element::lines_of(geometry, context, report)?.lines {
            match line[..] {
                [first, _, _, .., last]
                    if first.truncate().distance(last.truncate()) < 10.0 * MILLIMETRE =>
                {
                    line.pop();
                    line.push(first);
                    shape.polygons.push(vec![line]);
                }
                _ => shape.lines.push(line),
            }
        }
    }
    element::set_shape(&mut parcel, shape);
    Ok(parcel)
}
