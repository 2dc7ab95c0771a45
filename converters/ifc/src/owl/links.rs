//! What ties an element to other data: its label, its classifications, its station and its footprint.

use std::fmt::Write as _;
use std::io::Write;

use chainage_core::{Result, TargetCrs, WriteOptions, number};
use chainage_features::{Feature, Needs};
use chainage_model::{Classification, Code, Document, Element, Report, Setting};

use super::turtle::{in_iri, is_iri, quoted};
use crate::write::GlobalIds;

const NO_FOOTPRINTS: Code = Code::warning("footprints-left-out");

/// The attributes of a feature that are numbers along its alignment, with their terms.
const STATIONS: [(&str, &str); 4] = [
    ("station", "station"),
    ("offset", "offset"),
    ("start_station", "startStation"),
    ("end_station", "endStation"),
];

pub(super) fn write(
    document: &Document,
    guids: &GlobalIds,
    base: &str,
    output: &mut dyn Write,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    if document.is_empty() {
        return Ok(());
    }
    let has_crs = document.georeference.crs.is_some();
    if !has_crs {
        let entry = NO_FOOTPRINTS
            .entry("GeoSPARQL needs a place on Earth, and the input has no CRS; name it");
        report.add(entry.mended_by(&[Setting::SourceCrs]));
    }
    let mut of_footprints = WriteOptions::default();
    of_footprints.tolerance = options.tolerance;
    of_footprints.units = options.units;
    of_footprints.target_crs = if has_crs {
        TargetCrs::Crs(chainage_crs::wgs84())
    } else {
        TargetCrs::Native
    };
    // The instances hold all that the layers lose, so only the transformation is news.
    let mut found = Report::new();
    let dataset =
        chainage_features::to_dataset(document, &Needs::default(), &of_footprints, &mut found)?;
    for entry in found
        .entries()
        .iter()
        .filter(|entry| entry.code.starts_with("crs-"))
    {
        report.add(entry.clone());
    }

    for feature in dataset.features() {
        let guid = match feature.element {
            Some(index) => guids.of_elements.get(index),
            None => feature
                .get("design_version")
                .and(feature.get("alignment_no"))
                .and_then(|number| guids.of_alignments.get(number.as_number()? as usize - 1)),
        };
        let Some(guid) = guid else {
            continue;
        };
        let subject = format!("<{base}{}>", in_iri(guid));
        let mut text = described(&subject, feature);
        if let Some(index) = feature.element {
            text += &classified(&subject, &document.elements[index], base);
        }
        if has_crs && !feature.geometry.is_empty() {
            let footprint = format!("<{base}{}/footprint>", in_iri(guid));
            _ = writeln!(
                text,
                "{subject} a geo:Feature ; geo:hasGeometry {footprint} ."
            );
            _ = writeln!(
                text,
                "{footprint} a geo:Geometry ; geo:asWKT \"{}\"^^geo:wktLiteral .",
                feature.geometry.to_wkt(false)
            );
        }
        output.write_all(text.as_bytes())?;
    }
    Ok(())
}

fn described(subject: &str, feature: &Feature) -> String {
    let mut text = String::new();
    if let Some(name) = feature.text("name") {
        _ = writeln!(text, "{subject} rdfs:label {} .", quoted(&name));
    }
    let Some(alignment) = feature
        .text("alignment")
        .filter(|_| feature.element.is_some())
    else {
        return text;
    };
    _ = write!(text, "{subject} chainage:alignment {}", quoted(&alignment));
    for (attribute, term) in STATIONS {
        if let Some(length) = feature.get(attribute).and_then(|value| value.as_number()) {
            _ = write!(
                text,
                " ; chainage:{term} \"{}\"^^xsd:double",
                number::format(length)
            );
        }
    }
    text + " .\n"
}

fn classified(subject: &str, element: &Element, base: &str) -> String {
    let mut text = String::new();
    let inherited = element
        .element_type
        .iter()
        .flat_map(|shared| &shared.class.classifications);
    for Classification {
        system,
        code,
        name,
        location,
        ..
    } in element.class.classifications.iter().chain(inherited)
    {
        let scheme = format!("{base}classification/{}", in_iri(system));
        let key = if code.is_empty() {
            name.as_deref().unwrap_or_default()
        } else {
            code
        };
        let concept = format!("<{scheme}/{}>", in_iri(key));
        _ = writeln!(text, "{subject} dcterms:subject {concept} .");
        _ = write!(
            text,
            "{concept} a skos:Concept ; skos:inScheme <{scheme}> ; skos:notation {}",
            quoted(key)
        );
        if let Some(name) = name {
            _ = write!(text, " ; skos:prefLabel {}", quoted(name));
        }
        // Many files give the address of the whole system, so it is a pointer and no identity.
        if let Some(location) = location.as_deref().filter(|location| is_iri(location)) {
            _ = write!(text, " ; rdfs:seeAlso <{location}>");
        }
        _ = writeln!(text, " .\n<{scheme}> rdfs:label {} .", quoted(system));
    }
    text
}
