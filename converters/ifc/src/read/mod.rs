//! From IFC entities to the model.

mod alignment;
mod associations;
mod cache;
mod conversion;
mod crs;
mod curve;
mod frame;
pub(crate) mod georeference;
mod grid;
mod placement;
mod products;
mod properties;
mod relations;
mod remainder;
mod shape;
mod site;
mod spans;
mod spline;
pub(crate) mod units;
mod world;

use chainage_core::{Error, NativeMode, ReadOptions, Result, Salvage, map, native, parallel, text};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use chainage_model::{Document, Entry, NativeKey, Report, Role};
use rustc_hash::FxHashMap;

use self::alignment::Directrix;
use self::cache::Cache;
use self::georeference::{Statement, is_georeferencing_set};
use self::units::Units;
use crate::entity::{Entities, Entity};
use crate::links::Links;
use crate::names::{ATTRIBUTES, UNNAMED_SET};
use crate::source::{FAMILY, Findings, Source};
use crate::step;

/// Shapes that are scaled up are meshed finer in steps of this factor, down to this many metres.
const FINER: f64 = 4.0;
const FINEST: f64 = 1e-8;

/// A smaller scale is the rounding of 1, or makes a shape smaller.
const UNSCALED: f64 = 1.01;

/// What every part of a file is read with.
struct Context<'a> {
    entities: &'a Entities<'a>,
    units: Units,
    /// How closely polylines and meshes follow curves.
    tolerance: f64,
    /// The height that the map conversion adds.
    map_height: f64,
    nested: Links,
    aggregated: Links,
    positioned: Links,
    property_sets: Links,
    /// The referents that are placed along each curve.
    referents_along: FxHashMap<u64, Vec<Entity<'a>>>,
    directrices: Cache<Directrix>,
    /// What was found in curves that no alignment owns. Threads meet those in any order.
    curve_reports: Arc<Mutex<BTreeMap<u64, Report>>>,
    placements: Cache<placement::Placed>,
    /// Whether the axes of linear placements are not relative to their curves.
    absolute_axes: bool,
    shapes: shape::Shapes,
    /// The same with a finer tolerance, for shapes that are scaled up.
    finer: OnceLock<Option<Box<Context<'a>>>>,
    key: NativeKey,
    findings: Mutex<Findings>,
}

impl<'a> Context<'a> {
    fn new(entities: &'a Entities<'a>, options: &ReadOptions, report: &mut Report) -> Result<Self> {
        let mut referents_along: FxHashMap<u64, Vec<Entity<'a>>> = FxHashMap::default();
        for referent in entities.all("IfcReferent") {
            if let Ok(Some((_, curve))) = referent
                .entity("ObjectPlacement")
                .and_then(placement::expression)
            {
                referents_along
                    .entry(curve.id())
                    .or_default()
                    .push(referent);
            }
        }
        Ok(Self {
            entities,
            units: Units::read(entities, report)?,
            tolerance: options.mesh_tolerance(),
            map_height: 0.0,
            nested: entities.links("IfcRelNests", "RelatingObject", "RelatedObjects"),
            aggregated: entities.links("IfcRelAggregates", "RelatingObject", "RelatedObjects"),
            positioned: entities.links(
                "IfcRelPositions",
                "RelatingPositioningElement",
                "RelatedProducts",
            ),
            property_sets: entities.links(
                "IfcRelDefinesByProperties",
                "RelatedObjects",
                "RelatingPropertyDefinition",
            ),
            referents_along,
            directrices: Cache::default(),
            curve_reports: Arc::default(),
            placements: Cache::default(),
            absolute_axes: false,
            shapes: shape::Shapes::new(entities),
            finer: OnceLock::new(),
            key: NativeKey::new_file(),
            findings: Mutex::default(),
        })
    }

    /// The context whose meshes are within this one's tolerance once they are scaled by `scale`.
    fn for_scale(&self, scale: f64) -> &Self {
        let make_finer = || {
            let mut finer =
                Self::new(self.entities, &ReadOptions::default(), &mut Report::new()).ok()?;
            finer.units = self.units.clone();
            finer.key = self.key;
            finer.tolerance = self.tolerance / FINER;
            finer.shapes.share_limit_with(&self.shapes);
            finer.curve_reports = Arc::clone(&self.curve_reports);
            Some(Box::new(finer))
        };
        if scale < UNSCALED || self.tolerance < FINEST {
            return self;
        }
        // No lock is held meanwhile. Making it waits for the pool, whose next job may need it too.
        if self.finer.get().is_none() {
            _ = self.finer.set(make_finer());
        }
        match self.finer.get().and_then(Option::as_deref) {
            Some(finer) => finer.for_scale(scale / FINER),
            None => self,
        }
    }

    /// Adds a finding about a curve or a shape, which any thread may meet.
    fn note(&self, entity: Entity<'_>, entry: Entry) {
        let mut report = Report::new();
        report.add(entry.at(entity));
        self.curve_reports
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(entity.id(), report);
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) fn document(
    bytes: &[u8],
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    let text = text::decode(bytes, report);
    if !step::starts_file(&text) {
        return Err(Error::invalid(
            "this is not IFC: it does not start with ISO-10303-21",
        ));
    }
    let entities = Entities::index(&text, report)?;
    // Loose entities make no model, but linked data can say them.
    let may_be_loose = options.native == NativeMode::For(FAMILY)
        && entities
            .classes()
            .iter()
            .any(|class| !class.lineage.is_empty());
    if !may_be_loose {
        entities.require_objects()?;
    }
    if options.check_rules {
        crate::rules::check(&entities, report);
    }
    // PROJ takes a while to open its database, so the other threads link the entities meanwhile.
    let has_crs = entities
        .all("IfcCoordinateReferenceSystem")
        .next()
        .is_some();
    let open_database = || has_crs.then(chainage_crs::open_database);
    let link = || Context::new(&entities, options, report);
    let mut context = parallel::overlap(link, open_database).0?;
    let statement = Statement::read(&context, options, report)?;
    let unit = map::coordinate_unit(context.units.length, statement.crs.as_ref(), report);
    context.findings().is_unit_repaired = unit != context.units.length;
    context.units.length = unit;
    context.map_height = statement.height(&context)?;

    let mut document = context.heading(report);
    let mut salvage = Salvage::default();
    let mut alignments = context.alignments(&mut salvage, report);
    document.alignments = std::mem::take(&mut alignments.all);
    context.absolute_axes = context.has_absolute_axes(report);
    context.add_products(&mut document, &alignments, report);
    salvage.finish(
        document.alignments.is_empty()
            && document
                .elements
                .iter()
                .all(|each| each.role == Role::Spatial),
    )?;
    document.georeference = statement.finish(&context, &map::landmarks(&document), report)?;
    conversion::check_heights(&document, report);
    context.keep_the_rest(&mut document, &text, options, report);
    Ok(document)
}

impl Context<'_> {
    /// A document that has only its source, its unit and its project.
    fn heading(&self, report: &mut Report) -> Document {
        let entities = self.entities;
        let mut document = Document::default();
        document.source.version = entities.stated_schema().map(str::to_owned);
        document.source.vocabulary = entities.is_crbim.then(|| "CRBIM".to_owned());
        document.source.states_roles = true;
        document
            .source
            .placeholder_sets
            .push(UNNAMED_SET.to_owned());
        document.source.attribute_sets.push(ATTRIBUTES.to_owned());
        document.length_unit = self.units.length;
        if let Some(project) = entities.all("IfcProject").next() {
            document.details = self.details(project, report).0;
            document
                .details
                .properties
                .retain(|property| !is_georeferencing_set(&property.set));
        }
        document
    }

    /// Reports what the model has not taken, and keeps the file for a writer of IFC.
    fn keep_the_rest(
        &self,
        document: &mut Document,
        text: &str,
        options: &ReadOptions,
        report: &mut Report,
    ) {
        let mut findings = std::mem::take(&mut *self.findings());
        findings.has_absolute_axes = self.absolute_axes;
        findings.is_crs_given = options.source_crs.is_some();
        findings.unless_put_back.sort_by_key(|(id, _)| *id);

        let mut losses = Report::new();
        for (_, entry) in &findings.unless_put_back {
            losses.add(entry.clone());
        }
        if options.native != NativeMode::Unreported {
            crate::ledger::report_left(self.entities, false, &mut losses);
        }
        let source = |as_read: &Document| Source {
            key: self.key,
            text: text.to_owned(),
            marks: self.entities.marks(),
            as_read: as_read.clone(),
            units: self.units.clone(),
            findings,
        };
        native::keep(document, FAMILY, source, losses, options, report);
    }
}
