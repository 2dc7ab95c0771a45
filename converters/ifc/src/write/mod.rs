//! From the model to IFC4X3_ADD2, by the rules of buildingSMART's validation service.

mod alignment;
mod associations;
mod class;
mod element;
mod file;
mod guid;
mod object;
mod placement;
mod project;
mod relations;
mod sections;
mod shape;

use std::io::Write;

use chainage_core::{Result, WriteOptions, map};
use chainage_model::{Document, Report};

use self::file::File;

pub(crate) fn document(
    document: &Document,
    schema: crate::schema::Schema,
    sink: &mut dyn Write,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    let document = &*map::in_target_crs(document, options, report)?;
    let crs = document.georeference.crs.as_ref();
    options.report_gis_options(report);
    let view = if document.elements.is_empty() {
        "Alignment-basedView"
    } else {
        "ReferenceView, Alignment-basedView"
    };
    let mut out = File::new(
        sink,
        schema,
        map::stated_unit(document, options)?,
        view,
        options,
    );
    // Names alone would give two unrelated files the same GlobalIds, so the place counts too.
    let place = map::centre(map::landmarks(document))
        .unwrap_or_default()
        .round();
    let project = out.project(
        document,
        &format!("{:?} {place}", document.details.name),
        report,
    );
    out.georeference(document, crs)?;

    let mut alignments = Vec::new();
    for alignment in &document.alignments {
        let mut found = Report::new();
        alignments.push(out.alignment(alignment, options.alignment_tolerance(), &mut found));
        report.absorb(found, Some(alignment.name()));
    }
    let ids: Vec<_> = alignments
        .iter()
        .map(|alignment| alignment.object.id)
        .collect();
    out.decompose("IfcRelAggregates", &project.guid, project.id, &ids);
    out.elements(document, &project, &alignments, report);
    out.finish()
}
