//! From the model to IFC4X3_ADD2, by the rules of buildingSMART's validation service.

mod alignment;
mod associations;
mod class;
mod element;
mod file;
mod frame;
mod guid;
mod model;
mod object;
mod placement;
mod project;
mod property;
mod relations;
mod sections;
mod shape;

use std::io::Write;

use chainage_core::{Result, WriteOptions, map};
use chainage_model::{Document, Report};

use self::file::File;
use self::model::Model;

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
    let mut model = Model::new(document, &project, &alignments);
    out.elements(&mut model, report);
    out.relations(&mut model, report);
    model.gathered.write(&mut out, &project.guid);
    out.finish()
}
