//! Templates and their ranges in the pipeline.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use chainage_core::{Error, ErrorKind, Result};
use chainage_mappings::advice;
use chainage_model::{Document, Element, Report};
use chainage_templates::{BUILT_IN, Range, Template};

use crate::drawn::{outlines_beside, text_of};
use crate::{NativeMode, Options, Origin, Registry, select};

/// What is built along a document's alignments.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Build {
    /// The templates, in order.
    pub templates: Vec<Template>,
    /// A table of stations from and to, whose other columns set the templates' parameters.
    pub ranges: Option<PathBuf>,
    /// The name or id of the only alignment to build along.
    pub alignment: Option<String>,
}

/// The built-in template of this name, or the template in this file.
pub fn load_template(name_or_path: impl AsRef<Path>) -> Result<Template> {
    let path = name_or_path.as_ref();
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let text = match path.to_str().and_then(chainage_templates::built_in) {
        Some(text) => text.to_owned(),
        None => text_of(path).map_err(|error| {
            error.hint(format!(
                "it is no built-in template either{}",
                advice(&name, BUILT_IN.iter().map(|(name, _)| *name))
            ))
        })?,
    };
    Template::parse(&name, &text, &chainage_ifc::known_classes(), &|drawing| {
        outlines_beside(path, drawing)
    })
    .map_err(|error| error.in_file(path.display()))
}

/// Builds track, tunnel or whatever the templates describe along the document's alignments.
///
/// ```
/// let options = chainage::Options::default();
/// let (mut document, mut report) = chainage::read("samples/railway.xml", &options)?;
/// let mut plan = chainage::Build::default();
/// plan.templates.push(chainage::load_template("bored-tunnel")?);
/// chainage::build(&mut document, &plan, &options, &mut report)?;
/// assert!(document.elements.iter().any(|each| each.class.name == "IfcArchElement"));
/// # Ok::<(), chainage::Error>(())
/// ```
pub fn build(
    document: &mut Document,
    build: &Build,
    options: &Options,
    report: &mut Report,
) -> Result<()> {
    build.apply(document, options, report)
}

impl Build {
    pub(crate) fn apply(
        &self,
        document: &mut Document,
        options: &Options,
        report: &mut Report,
    ) -> Result<()> {
        let selected = select(document, self.alignment.as_deref())?;
        let chosen: Vec<usize> = (0..document.alignments.len())
            .filter(|index| {
                selected
                    .iter()
                    .any(|each| std::ptr::eq(*each, &document.alignments[*index]))
            })
            .collect();
        let ranges = match &self.ranges {
            Some(path) => self
                .read_ranges(path, document, options, report)
                .map_err(|error| error.in_file(path.display()))?,
            None => Vec::new(),
        };
        let known = document.elements.len();
        chainage_templates::build(
            document,
            &self.templates,
            &chosen,
            &ranges,
            options.for_reading().mesh_tolerance(),
            report,
        )?;
        give_ids(document, known);
        Ok(())
    }

    /// A row that names no range is an error, since the stretch that it means would be built
    /// wrongly or not at all.
    fn read_ranges(
        &self,
        path: &Path,
        document: &Document,
        options: &Options,
        report: &mut Report,
    ) -> Result<Vec<Range>> {
        let mut plain = Options::default();
        plain.read.native = NativeMode::Unreported;
        plain.read.assumed_unit = Some(document.output_unit(None));
        plain.read.table = options.read.table.clone();
        plain.read.encoding.clone_from(&options.read.encoding);
        let mut found = Report::new();
        let mut table =
            Registry::default().read_alone(Origin::Path(path), &plain, &plain.read, &mut found)?;
        for span in table
            .elements
            .iter_mut()
            .filter_map(|row| row.placement.stated_span.as_mut())
        {
            span.is_shape = false;
            for end in &mut span.ends {
                end.alignment = end.alignment.take().or(self.alignment.clone());
            }
        }
        table.alignments.clone_from(&document.alignments);
        chainage_analysis::place_by_chainage(&mut table, &mut found)?;

        let fault = found
            .entries()
            .iter()
            .find(|entry| ["unreadable", "station-not-found"].contains(&entry.code));
        if fault.is_some()
            || table.elements.is_empty()
            || table
                .elements
                .iter()
                .any(|row| row.placement.span.is_none())
        {
            let cause = fault.map_or("it needs the columns from and to".to_owned(), |entry| {
                format!(
                    "{} {}",
                    entry
                        .place
                        .as_ref()
                        .or(entry.subject.as_ref())
                        .map_or("", String::as_str),
                    entry.message
                )
            });
            return Err(Error::new(
                ErrorKind::InvalidInput,
                format!("a row is no range along an alignment: {}", cause.trim()),
            ));
        }
        report.absorb(found, None);
        Ok(table
            .elements
            .into_iter()
            .filter_map(|row| Some(Range::new(*row.placement.span?, row.details)))
            .collect())
    }
}

/// Gives the elements from index `first` on their GlobalIds, so that each has the same one in every format.
fn give_ids(document: &mut Document, first: usize) {
    let mut taken: HashSet<String> = document
        .elements
        .iter()
        .filter_map(|element| element.details.id.clone())
        .collect();
    for index in first..document.elements.len() {
        let element = &document.elements[index];
        let path: Vec<&str> = document.ancestors(element).map(Element::name).collect();
        // Names alone would give two unrelated lines the same ids, so the place counts too.
        let place = element.landmark().or_else(|| {
            Some(
                document.alignments.first()?.plan.segments()[0]
                    .start
                    .extend(0.0),
            )
        });
        let mut key = format!(
            "{path:?}/{}/{}/{:.3}",
            element.class,
            element.name(),
            document
                .georeference
                .conversion
                .apply(place.unwrap_or_default())
        );
        while !taken.insert(chainage_ifc::global_id(&key)) {
            key = format!("{key}/{index}");
        }
        document.elements[index]
            .details
            .id
            .get_or_insert(chainage_ifc::global_id(&key));
    }
}
