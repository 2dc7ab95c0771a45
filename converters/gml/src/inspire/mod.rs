//! The INSPIRE rail network, version 4.0.

mod network;

use std::io;

use chainage_core::{Error, NOT_CONVERTED, Output, Result, WriteOptions};
use chainage_features::{Feature, Geometry};
use chainage_model::{Code, Document, Report};

use self::network::Network;
use crate::names::{GML, XLINK, XSI, some};
use crate::write::geometry::File;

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
    if let Some((_, value)) = name.filter(|_| feature.get("name").is_none()) {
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
    report.add(
        DESIGN_LOST
            .entry("a link is a plain line, with no segments, cant, chainage or properties")
            .times(document.alignments.len()),
    );
    if !document.elements.is_empty() {
        report.add(
            NOT_CONVERTED
                .entry("a rail network holds only links and nodes")
                .about("elements")
                .times(document.elements.len()),
        );
    }
    let network = Network::of(&document.alignments, options.alignment_tolerance())?;
    let mut geometries: Vec<Geometry> = network
        .links
        .iter()
        .map(|link| Geometry::line(link.vertices.clone()))
        .chain(network.nodes.iter().copied().map(Geometry::point))
        .collect();
    let crs = chainage_features::project(document, &mut geometries, options, report)?;
    let mut file = File::new(output, crs.as_ref(), report)?;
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
    file.xml.open("gml:FeatureCollection", &root)?;
    file.bounds(geometries.iter())?;
    let (namespace, mut spokes) = (
        document.details.name.as_deref().unwrap_or("chainage"),
        vec![[Vec::new(), Vec::new()]; network.nodes.len()],
    );
    for (index, (link, geometry)) in network.links.iter().zip(&geometries).enumerate() {
        let details = &document.alignments[link.alignment].details;
        let is_split = [index.wrapping_sub(1), index + 1].iter().any(|other| {
            network
                .links
                .get(*other)
                .is_some_and(|other| other.alignment == link.alignment)
        });
        let local_id = details.id.clone().map(|id| {
            if is_split {
                format!("{id}-{}", index + 1)
            } else {
                id
            }
        });
        open(
            &mut file,
            "tn-ra:RailwayLink",
            &format!("link{}", index + 1),
            local_id,
            namespace,
        )?;
        file.xml.open("net:centrelineGeometry", &[])?;
        file.geometry(geometry, false)?;
        file.xml.close()?;
        file.xml.leaf("net:fictitious", &[], "false")?;
        for (name, end) in [("net:endNode", 1), ("net:startNode", 0)] {
            file.xml.leaf(
                name,
                &[(
                    "xlink:href",
                    some(format_args!("#node{}", link.nodes[end] + 1)),
                )],
                "",
            )?;
            spokes[link.nodes[end]][end].push(index);
        }
        details
            .name
            .iter()
            .try_for_each(|name| geographical_name(&mut file, name))?;
        unknown(&mut file, &["tn:validFrom"])?;
        file.xml.close_all(2)?;
    }
    for (index, ([starting, ending], geometry)) in spokes
        .iter()
        .zip(&geometries[network.links.len()..])
        .enumerate()
    {
        open(
            &mut file,
            "tn-ra:RailwayNode",
            &format!("node{}", index + 1),
            None,
            namespace,
        )?;
        file.xml.open("net:geometry", &[])?;
        file.geometry(geometry, false)?;
        file.xml.close()?;
        for (name, link) in ending
            .iter()
            .map(|link| ("net:spokeEnd", link))
            .chain(starting.iter().map(|link| ("net:spokeStart", link)))
        {
            file.xml.leaf(
                name,
                &[("xlink:href", some(format_args!("#link{}", link + 1)))],
                "",
            )?;
        }
        unknown(&mut file, &["tn:validFrom"])?;
        let form = ["railwayEnd", "pseudoNode", "junction"]
            [(starting.len() + ending.len()).clamp(1, 3) - 1];
        file.xml.leaf(
            "tn-ra:formOfNode",
            &[(
                "xlink:href",
                some(format_args!(
                    "http://inspire.ec.europa.eu/codelist/FormOfRailwayNodeValue/{form}"
                )),
            )],
            "",
        )?;
        file.xml.close_all(2)?;
    }
    Ok(file.xml.finish(report)?)
}

/// Writes properties that must be there and that the source does not give.
fn unknown(file: &mut File<'_>, names: &[&str]) -> io::Result<()> {
    names.iter().try_for_each(|name| {
        file.xml.leaf(
            name,
            &[("xsi:nil", some("true")), ("nilReason", some("unknown"))],
            "",
        )
    })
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
