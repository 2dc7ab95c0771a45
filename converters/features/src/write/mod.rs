//! From a document to layers.

mod alignment;
mod antimeridian;
mod element;
mod layers;
mod lazy;
mod links;
mod network;
pub(crate) mod outline;
mod parts;
mod place;
mod projection;
mod record;
mod shape;
mod sharing;
mod vocabulary;
mod volume;

use std::sync::Arc;

use chainage_analysis::Footprints;
use chainage_core::{NOT_CONVERTED, Result, WriteOptions, map, parallel};
use chainage_model::{Aspect, Crs, DVec3, Document, MICROMETRE, MapConversion, Report};
use rayon::prelude::*;

pub(crate) use self::layers::held_by;
pub use self::lazy::{LazyDataset, LazyLayer};
use self::projection::Projection;
pub use self::record::{Descriptions, described_alignment};
pub use self::sharing::SharedShapes;
use crate::{Dataset, Geometry};

/// With fewer elements, a second thread would cost more than it saves.
const MANY_ELEMENTS: usize = 1000;

/// What a GIS format needs of its layers.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Needs {
    /// The CRS where the options name none. Without one, the source's is kept.
    pub default_crs: Option<Crs>,
    /// Whether lines carry their chainage as measures.
    pub measures: bool,
    /// Whether the format has circular arcs.
    pub arcs: bool,
    /// Whether the format states a coordinate epoch.
    pub epoch: bool,
    /// Whether the triangles of terrain and of solids are meshes, and not polygons.
    pub meshes: bool,
    /// Whether a shape that is worth [sharing](SharedShapes) is an instance.
    pub instances: bool,
}

/// Moves geometries from the document's engineering frame into the CRS that the options ask for,
/// and returns that.
pub fn project(
    document: &Document,
    geometries: &mut [Geometry],
    options: &WriteOptions,
    report: &mut Report,
) -> Result<Option<Crs>> {
    let projection = Projection::new(document, None, options, report)?;
    let conversion = &document.georeference.conversion;
    for geometry in geometries {
        projection.apply(geometry, conversion, options.alignment_tolerance())?;
    }
    map::report_epoch(projection.crs.as_ref(), report);
    Ok(projection.crs)
}

/// The layers of a document, one for each kind of feature that it has.
pub fn to_dataset(
    document: &Document,
    needs: &Needs,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<Dataset> {
    to_lazy_dataset(document, needs, options, report)?.into_dataset()
}

/// The same layers as [`to_dataset`] gives, for a writer that takes one feature after another. The
/// report is whole when this returns.
pub fn to_lazy_dataset<'a>(
    document: &'a Document,
    needs: &Needs,
    options: &'a WriteOptions,
    report: &mut Report,
) -> Result<LazyDataset<'a>> {
    let mut layers = layers::Layers::new(&options.layers);
    // Meshes follow their curves within the other half of the tolerance.
    let footprints = Footprints::new(options.footprint_tolerance() / 2.0);
    let mut start = || {
        let projection = Projection::new(document, needs.default_crs.clone(), options, report)?;
        add_alignments(document, &projection, needs, options, &mut layers, report)?;
        Result::Ok(Arc::new(projection))
    };
    // PROJ takes a while to choose its operation, so the other threads begin with the elements meanwhile.
    let projection = if document.elements.len() > MANY_ELEMENTS && options.layers.is_empty() {
        let outline = |body| _ = footprints.of(&[body]);
        let prepare = || {
            footprints
                .costly(&document.elements)
                .into_par_iter()
                .with_max_len(1)
                .for_each(outline)
        };
        parallel::overlap(prepare, start).1?
    } else {
        start()?
    };
    element::add_all(
        document,
        Arc::clone(&projection),
        footprints,
        (needs, options),
        &mut layers,
        report,
    )?;
    network::add_all(
        document,
        &projection,
        document.output_unit(options.units),
        options.alignment_tolerance(),
        &mut layers,
    )?;
    if document.alignments.is_empty() && document.details != Default::default() {
        let entry = NOT_CONVERTED.entry("layers hold these only beside an alignment");
        report.add(
            entry
                .about(Aspect::Project.phrase())
                .explaining_all(&[Aspect::Project]),
        );
    }
    if !needs.epoch {
        map::report_epoch(projection.crs.as_ref(), report);
    }
    Ok(LazyDataset::new(
        projection.crs.clone(),
        layers.finish(report)?,
    ))
}

fn add_alignments(
    document: &Document,
    projection: &Projection,
    needs: &Needs,
    options: &WriteOptions,
    layers: &mut layers::Layers<'_>,
    report: &mut Report,
) -> Result<()> {
    let conversion = document.georeference.conversion;
    // The design is given in map coordinates, unless that would change its lengths.
    let (alignments, frame) = if conversion.is_rigid() {
        (
            map::alignments_on_map(document, report)?,
            MapConversion::IDENTITY,
        )
    } else {
        (document.alignments[..].into(), conversion)
    };
    for (index, each) in alignments.iter().enumerate() {
        let context = alignment::Context {
            document,
            alignment: each,
            number: index + 1,
            frame,
            unit: document.output_unit(options.units),
            tolerance: options.alignment_tolerance(),
        };
        for (kind, mut feature) in context.features(report)? {
            if !needs.measures {
                drop_measures(&mut feature.geometry);
            }
            projection.apply(&mut feature.geometry, &frame, context.tolerance)?;
            layers.add(kind, feature);
        }
    }
    Ok(())
}

/// Without measures, the vertex that an equation repeats has no use. Both ends of a step in height
/// stay.
fn drop_measures(geometry: &mut Geometry) {
    geometry.measures.clear();
    let is_repeated = |a: &mut DVec3, b: &mut DVec3| {
        a.truncate() == b.truncate() && (a.z.is_nan() || (a.z - b.z).abs() < MICROMETRE)
    };
    for line in &mut geometry.lines {
        if line.len() > 2 {
            line.dedup_by(is_repeated);
        }
    }
}
