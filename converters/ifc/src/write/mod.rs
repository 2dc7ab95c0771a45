//! From the model to IFC4X3_ADD2, by the rules of buildingSMART's validation service.

mod alignment;
mod associations;
mod class;
mod crbim;
mod element;
mod file;
mod frame;
mod history;
mod line;
mod mend;
mod model;
mod native;
mod object;
mod outline;
mod placement;
mod precision;
mod project;
mod property;
mod relations;
mod sections;
mod shape;
mod solid;
mod spans;
mod standard;
mod style;

use std::io::Write;

use chainage_core::{Result, WriteOptions, map};
use chainage_model::{Document, Report};

use self::file::File;
use self::model::Model;
use self::native::{Curves, Original};
use self::outline::Track;
use crate::entity::Entities;
use crate::source::{FAMILY, Source};

/// The GlobalIds that a document's things have in the file.
#[derive(Default)]
pub(crate) struct GlobalIds {
    pub(crate) of_alignments: Vec<String>,
    pub(crate) of_elements: Vec<String>,
}

pub(crate) fn document(
    document: &Document,
    schema: crate::schema::Schema,
    sink: &mut dyn Write,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<GlobalIds> {
    let document = &*map::in_target_crs_at_epoch(document, options, report)?;
    let crs = document.georeference.crs.as_ref();
    let source = first_source(document, report);
    let entities = source.map(index_again).transpose()?;
    // Without a unit that the caller names, numbers stay in the source's, so that they can be
    // copied.
    let unit = match source {
        Some(source)
            if options.units.is_none()
                && !crs.is_some_and(|crs| crs.unit.is_other_foot(source.units.length)) =>
        {
            source.units.length
        }
        _ => map::stated_unit(document, options)?,
    };
    options.report_gis_options(report);
    let view = if document.alignments.is_empty() {
        "ReferenceView"
    } else {
        "Alignment-basedView"
    };
    let precision = precision::covering(&document.alignments);

    let mut out = File::new(&mut *sink, schema, (unit, precision), view, options);
    if let Some((source, entities)) = source.zip(entities.as_ref()) {
        out.original = Some(Original::new(source, entities, document, schema, unit));
    }
    if out.text_with_epoch(crs).is_none() {
        map::report_epoch(crs, report);
    }
    // Names alone would give two unrelated files the same GlobalIds, so the place counts too.
    let place = map::centre(map::landmarks(document))
        .unwrap_or_default()
        .round();
    let project = out.project(
        document,
        &format!("{:?} {place}", document.details.name),
        report,
    );
    out.georeference(document, crs.map(chainage_crs::with_plain_heights).as_ref())?;

    if source.is_none() && !document.alignments.is_empty() {
        // Mending would add it too, at the cost of a second pass over the whole file.
        out.history = Some(history::add(
            |class, attributes| out.add(class, attributes),
            None,
            options.seconds(),
        ));
    }
    let mut alignments = Vec::new();
    let span_ends = spans::ends(document);
    for (alignment, ends) in document.alignments.iter().zip(&span_ends) {
        let mut found = Report::new();
        let written = out.alignment(alignment, ends, options.alignment_tolerance(), &mut found);
        let curves = Curves {
            plan: written.plan,
            gradient: written.gradient,
            canted: written.canted,
        };
        out.tracks.push(Track { alignment, curves });
        alignments.push(written);
        report.absorb(found, Some(alignment.name()));
    }
    let mut model = Model::new(document, &project, &alignments);
    for alignment in &alignments {
        model
            .gathered
            .add(relations::AGGREGATES, project.id, alignment.object.id);
    }
    out.elements(&mut model, report);
    let global_ids = GlobalIds {
        of_alignments: alignments
            .iter()
            .map(|each| each.object.guid.clone())
            .collect(),
        of_elements: model
            .products
            .iter_mut()
            .flatten()
            .map(|product| std::mem::take(&mut product.guid))
            .collect(),
    };
    out.presentation_layers();
    out.relations(&mut model, report);
    out.put_back_relations(&mut model.gathered, report);
    model.gathered.write(&mut out, &project.guid);
    out.put_back_rest(report);
    let last_number = out.step.count() as u64;
    let (text, guids) = out.finish()?;
    // Mending indexes the output, and needs the room.
    drop(entities);

    let precision = (!document.alignments.is_empty()).then(|| unit.express(precision));
    mend::write(
        text,
        mend::Draft {
            schema,
            guids,
            last_number,
            precision,
            timestamp: options.seconds(),
        },
        sink,
        report,
    )?;
    Ok(global_ids)
}

/// The first IFC file that the document was read from. What any other holds beyond the model is
/// lost.
fn first_source<'a>(document: &'a Document, report: &mut Report) -> Option<&'a Source> {
    let mut sources = document
        .native
        .iter()
        .filter(|native| native.family == FAMILY);
    let first = sources.next()?;
    for other in sources {
        chainage_core::native::report_lost(other, report);
    }
    first.data()
}

fn index_again(source: &Source) -> Result<Entities<'_>> {
    let mut entities = Entities::index(&source.text, &mut Report::new())?;
    entities.require_objects()?;
    entities.restore_marks(&source.marks);
    Ok(entities)
}
