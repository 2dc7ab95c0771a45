//! ifcOWL as Turtle: the IFC 4.3 that we write, instance by instance, with links to other data.

mod instances;
mod links;
mod turtle;

use std::io::Write;

use chainage_core::{Carries, Error, ErrorKind, Format, Output, Result, WriteOptions};
use chainage_model::{Document, Report};

use crate::entity::Entities;
use crate::schema::Schema;
use crate::source::Source;

/// A domain that is kept for examples, so that no IRI claims to be anyone's until the user says.
const DEFAULT_BASE: &str = "https://example.org/ifc/";

const PREFIXES: [(&str, &str); 10] = [
    ("ifc", "https://w3id.org/ifc/IFC4X3_ADD2#"),
    ("express", "https://w3id.org/express#"),
    ("list", "https://w3id.org/list#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
    ("geo", "http://www.opengis.net/ont/geosparql#"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    // Users keep queries with these terms, so a change of meaning needs a new number.
    ("chainage", "urn:chainage:terms:1:"),
];

/// IFC as linked data.
#[derive(Debug, Clone, Copy, Default)]
pub struct IfcOwl;

impl Format for IfcOwl {
    fn name(&self) -> &'static str {
        "ifcowl"
    }

    fn description(&self) -> &'static str {
        "IFC 4.3 as ifcOWL in Turtle, with stations and GeoSPARQL footprints; written only"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["ttl"]
    }

    fn carries(&self, _: &WriteOptions) -> Option<Carries> {
        Some(crate::CARRIES)
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        let base = base_iri(options)?;
        let mut written = Vec::new();
        let mut guids = crate::write::GlobalIds::default();
        // A file of loose entities gives an empty document, and is translated as it is.
        let text = match document
            .native
            .iter()
            .find_map(|native| native.data::<Source>())
        {
            Some(source) if document.is_empty() && document.details.id.is_none() => &source.text,
            _ => {
                guids = crate::write::document(
                    document,
                    Schema::IFC4X3_ADD2,
                    &mut written,
                    options,
                    report,
                )?;
                str::from_utf8(&written).map_err(std::io::Error::other)?
            }
        };
        let entities = Entities::index(text, &mut Report::new())?;

        // What has no GlobalId is known by its number, which holds only within its project's file.
        let project = entities
            .all("IfcProject")
            .find_map(|project| project.text("GlobalId"));
        let numbered = project.map_or(base.to_owned(), |guid| {
            format!("{base}{}/", turtle::in_iri(&guid))
        });
        for (prefix, iri) in PREFIXES.into_iter().chain([("inst", numbered.as_str())]) {
            writeln!(output, "@prefix {prefix}: <{iri}> .")?;
        }
        writeln!(output, "\ninst: a owl:Ontology ; owl:imports ifc: .")?;
        instances::write(&entities, base, output, report)?;
        links::write(document, &guids, base, output, options, report)
    }
}

fn base_iri(options: &WriteOptions) -> Result<&str> {
    let base = options.base_iri.as_deref().unwrap_or(DEFAULT_BASE);
    if !turtle::is_iri(base) || !base.ends_with(['/', '#', ':']) {
        let error = Error::new(ErrorKind::Usage, format!("\"{base}\" is no base for IRIs"));
        return Err(error.hint("give an absolute IRI without spaces that ends with /, # or :"));
    }
    Ok(base)
}
