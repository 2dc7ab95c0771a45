//! The INSPIRE rail network, version 4.0.

use std::io;

use chainage_core::{Error, Output, Result, WriteOptions};
use chainage_features::{Feature, Geometry};
use chainage_model::{Aspect, Code, Document, Report};

use crate::names::{GML, XLINK, XSI, some};
use crate::write::geometry::File;
use chainage_analysis::{Link, Network, Spokes};

const DESIGN_LOST: Code = Code::loss("design-not-carried");

const SCHEMAS: &str = "http://inspire.ec.europa.eu/schemas";
const PREFIXES: [(&str, &str); 5] = [
    ("xmlns:base", "base/3.3"),
    ("xmlns:gn", "gn/4.0"),
    ("xmlns:net", "net/4.0"),
    ("xmlns:tn", "tn/4.0"),
    ("xmlns:tn-ra", "tn-ra/4.0"),
];

/// Makes a feature's geographical name its name.
pub(crate) fn take_name(feature: &mut Feature) {
    let name = feature
        .attributes
        .extract_if(.., |(name, _)| name == "geographicalName.spelling.text")
        .last();
    if let Some((_, value)) = name
        && feature.get("name").is_none()
    {
        feature.set("name", value);
    }
}

pub(crate) fn write(
    document: &Document,
    output: &mut Output<'_>,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    if document.alignments.is_empty() {
        return Err(Error::unsupported(
            "a rail network needs alignments, and the input has none",
        ));
    }
    options.report_gis_options(report);
    let network = Network::of(&document.alignments, options.alignment_tolerance())?;
    report_plain_lines(document, &network, report);
    let mut geometries: Vec<Geometry> = network
        .links
        .iter()
        .map(|link| Geometry::line(link.vertices.clone()))
        .chain(network.nodes.iter().copied().map(Geometry::point))
        .collect();
    let crs = chainage_features::project(document, &mut geometries, options, report)?;
    let mut file = File::new(output, crs.as_ref(), report)?;
    // INSPIRE's technical guidance names a CRS by its URL.
    file.crs_name = crs.as_ref().and_then(chainage_crs::to_url);
    open_collection(&mut file)?;
    file.bounds(geometries.iter())?;
    let namespace = document.details.name.as_deref().unwrap_or("chainage");
    let (lines, points) = geometries.split_at(network.links.len());
    for (index, link) in network.links.iter().enumerate() {
        let details = &document.alignments[link.alignment].details;
        let local_id = match &details.id {
            Some(id) if network.is_part(index) => Some(format!("{id}-{}", index + 1)),
            whole => whole.clone(),
        };
        let id = format!("link{}", index + 1);
        open(&mut file, "tn-ra:RailwayLink", &id, local_id, namespace)?;
        finish_link(&mut file, link, &lines[index], details.name.as_deref())?;
    }
    for (index, spokes) in network.spokes().iter().enumerate() {
        let id = format!("node{}", index + 1);
        open(&mut file, "tn-ra:RailwayNode", &id, None, namespace)?;
        finish_node(&mut file, spokes, &points[index])?;
    }
    Ok(file.xml.finish(report)?)
}

fn report_plain_lines(document: &Document, network: &Network, report: &mut Report) {
    let message = "a link is a plain line, with no segments, cant, chainage or properties";
    let mut entry = DESIGN_LOST.entry(message).times(document.alignments.len());
    for (index, link) in network.links.iter().enumerate() {
        // A link that ends on another line's node has moved to it, and one without a whole profile
        // has no heights.
        let alignment = &document.alignments[link.alignment];
        if network.is_part(index) || network.links.len() > 1 || link.vertices[0].z.is_nan() {
            entry = entry.explaining(
                alignment.name(),
                &[Aspect::Alignments, Aspect::Plan, Aspect::Heights],
            );
        }
    }
    if network.links.len() > document.alignments.len() {
        entry = entry.explaining_all(&[Aspect::Alignments]);
    }
    report.add(entry);
}

fn open_collection(file: &mut File<'_>) -> io::Result<()> {
    let location = format!(
        "{SCHEMAS}/tn-ra/4.0 https://inspire.ec.europa.eu/schemas/tn-ra/4.0/RailwayTransportNetwork.xsd"
    );
    let mut root = vec![
        ("xmlns:gml", some(GML)),
        ("xmlns:xlink", some(XLINK)),
        ("xmlns:xsi", some(XSI)),
        ("xsi:schemaLocation", Some(location)),
        ("gml:id", some("network")),
    ];
    root.extend(PREFIXES.map(|(prefix, path)| (prefix, some(format_args!("{SCHEMAS}/{path}")))));
    file.xml.open("gml:FeatureCollection", &root)
}

fn finish_link(
    file: &mut File<'_>,
    link: &Link,
    line: &Geometry,
    name: Option<&str>,
) -> io::Result<()> {
    file.xml.open("net:centrelineGeometry", &[])?;
    file.geometry(line, false)?;
    file.xml.close()?;
    file.xml.leaf("net:fictitious", &[], "false")?;
    let [start, end] = link.nodes;
    refer(file, "net:endNode", format!("#node{}", end + 1))?;
    refer(file, "net:startNode", format!("#node{}", start + 1))?;
    if let Some(name) = name {
        geographical_name(file, name)?;
    }
    unknown(file, &["tn:validFrom"])?;
    file.xml.close_all(2)
}

fn finish_node(file: &mut File<'_>, spokes: &Spokes, point: &Geometry) -> io::Result<()> {
    file.xml.open("net:geometry", &[])?;
    file.geometry(point, false)?;
    file.xml.close()?;
    for link in &spokes.ending {
        refer(file, "net:spokeEnd", format!("#link{}", link + 1))?;
    }
    for link in &spokes.starting {
        refer(file, "net:spokeStart", format!("#link{}", link + 1))?;
    }
    unknown(file, &["tn:validFrom"])?;
    let form = match spokes.starting.len() + spokes.ending.len() {
        0 | 1 => "railwayEnd",
        2 => "pseudoNode",
        _ => "junction",
    };
    let code = format!("http://inspire.ec.europa.eu/codelist/FormOfRailwayNodeValue/{form}");
    refer(file, "tn-ra:formOfNode", code)?;
    file.xml.close_all(2)
}

fn refer(file: &mut File<'_>, name: &str, target: String) -> io::Result<()> {
    file.xml.leaf(name, &[("xlink:href", Some(target))], "")
}

/// Writes properties that must be there and that the source does not give.
fn unknown(file: &mut File<'_>, names: &[&str]) -> io::Result<()> {
    for name in names.iter() {
        file.xml.leaf(
            name,
            &[("xsi:nil", some("true")), ("nilReason", some("unknown"))],
            "",
        )?;
    }
    Ok(())
}

/// Opens a link or a node, with what all network elements have.
fn open(
    file: &mut File<'_>,
    class: &str,
    id: &str,
    local_id: Option<String>,
    namespace: &str,
) -> io::Result<()> {
    file.xml
        .open_all(&["gml:featureMember", class], &[("gml:id", some(id))])?;
    unknown(file, &["net:beginLifespanVersion"])?;
    file.xml
        .open_all(&["net:inspireId", "base:Identifier"], &[])?;
    file.xml
        .leaf("base:localId", &[], local_id.as_deref().unwrap_or(id))?;
    file.xml.leaf("base:namespace", &[], namespace)?;
    file.xml.close_all(2)?;
    unknown(file, &["net:inNetwork"])
}

fn geographical_name(file: &mut File<'_>, name: &str) -> io::Result<()> {
    file.xml
        .open_all(&["tn:geographicalName", "gn:GeographicalName"], &[])?;
    unknown(
        file,
        &[
            "gn:language",
            "gn:nativeness",
            "gn:nameStatus",
            "gn:sourceOfName",
            "gn:pronunciation",
        ],
    )?;
    file.xml
        .open_all(&["gn:spelling", "gn:SpellingOfName"], &[])?;
    file.xml.leaf("gn:text", &[], name)?;
    unknown(file, &["gn:script"])?;
    file.xml.close_all(4)
}
