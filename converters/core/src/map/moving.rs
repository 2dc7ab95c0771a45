//! Moving a document onto the map, and from one map to another.

use std::borrow::Cow;

use chainage_analysis::Mover;
use chainage_crs::Transformer;
use chainage_model::{
    Alignment, Aspect, Code, Crs, DVec2, DVec3, Distance, Document, Element, Georeference,
    MILLIMETRE, MapConversion, Report, Setting,
};

use super::{check_area, check_scale, landmarks, report_epoch};
use crate::{Error, ErrorKind, LINE_APPROXIMATED, Result, TargetCrs, WriteOptions};

const REPROJECTED: Code = Code::note("alignment-reprojected");
const CHAINAGE_SCALED: Code = Code::warning("chainage-scaled");
const CHAINAGE_DRIFTS: Code = Code::loss("chainage-drifts");

const SCALE_APPLIED: Code = Code::loss("scale-applied").explaining(&[
    Aspect::Chainage,
    Aspect::PartDetails,
    Aspect::Referents,
    Aspect::Speeds,
    Aspect::Along,
    Aspect::Spans,
]);

/// For a format that holds design parameters and no epoch: the document in the target CRS.
pub fn in_target_crs<'a>(
    document: &'a Document,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<Cow<'a, Document>> {
    let document = in_target_crs_at_epoch(document, options, report)?;
    report_epoch(document.georeference.crs.as_ref(), report);
    Ok(document)
}

/// The same for a format that may be able to state the epoch.
pub fn in_target_crs_at_epoch<'a>(
    document: &'a Document,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<Cow<'a, Document>> {
    let mut document = Cow::Borrowed(document);
    let own = document
        .georeference
        .projected_from
        .clone()
        .filter(|own| !own.geographic);
    let target = match &options.target_crs {
        TargetCrs::Crs(target) => Some(target),
        TargetCrs::Native => own.as_ref(),
        TargetCrs::Default => None,
    };
    if let Some(target) = target {
        if target.geographic {
            let cause = format!(
                "this format holds lengths, and {} is in degrees",
                target.label()
            );
            return Err(Error::new(ErrorKind::Usage, cause)
                .hint("choose a projected CRS")
                .mended_by(&[Setting::TargetCrs]));
        }
        if !document
            .georeference
            .crs
            .as_ref()
            .is_some_and(|source| is_in(source, target))
        {
            reproject(
                document.to_mut(),
                target,
                options.alignment_tolerance(),
                report,
            )?;
            check_scale(&document, report)?;
        }
    }

    let drift = document.alignments.iter().map(drift).fold(0.0, f64::max);
    if drift > MILLIMETRE {
        let message = "the format has no scale for chainage, so other programs get the stations exactly at each equation, and with a drift between";
        report.add(CHAINAGE_SCALED.entry(message).size(drift));
        let message = "other programs read stations that are off by more than 1 mm";
        report.add(CHAINAGE_DRIFTS.entry(message).size(drift));
    }
    Ok(document)
}

/// The document in the target CRS, for a format in which designs and elements share one unscaled,
/// projected map.
pub fn on_one_map<'a>(
    document: &'a Document,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<Cow<'a, Document>> {
    let mut document = in_target_crs(document, options, report)?;
    if !document.georeference.conversion.is_rigid() {
        move_through(
            document.to_mut(),
            &|_| Ok(()),
            options.alignment_tolerance(),
            report,
        )?;
    }
    if document.georeference.projected_from.is_some() {
        document.to_mut().georeference.projected_from = None;
    }
    Ok(document)
}

/// The furthest that the chainage drifts if its scale is passed over.
fn drift(alignment: &Alignment) -> f64 {
    let sections = alignment.stationing.sections();
    let mut furthest = 0.0_f64;
    for (index, section) in sections.iter().enumerate() {
        let end = sections
            .get(index + 1)
            .map_or(Distance(alignment.length()), |next| next.distance);
        furthest = furthest.max(((end - section.distance) * (section.scale - 1.0)).abs());
    }
    furthest
}

/// Whether coordinates in `source` are in `target` too.
pub fn is_in(source: &Crs, target: &Crs) -> bool {
    let has_same_heights = source.vertical == target.vertical
        && source.has_ellipsoidal_heights == target.has_ellipsoidal_heights;
    source.horizontal == target.horizontal && (!target.has_heights() || has_same_heights)
}

/// Whether data in `source` must move to lie with data in `target`. Heights in no known datum stay
/// as they are.
pub fn needs_reprojecting(source: &Crs, target: &Crs) -> bool {
    source.horizontal != target.horizontal || (source.has_heights() && !is_in(source, target))
}

/// The way from `source` to `target` for data at these points, after checking that they suit both.
pub fn transformer(
    source: Option<&Crs>,
    target: &Crs,
    points: &[DVec2],
    report: &mut Report,
) -> Result<Transformer> {
    let Some(source) = source else {
        let cause = format!(
            "the source has no known CRS, so it cannot be put in {}",
            target.name
        );
        return Err(Error::new(ErrorKind::Crs, cause)
            .hint("name its CRS, or keep its coordinates as they are")
            .mended_by(&[Setting::SourceCrs, Setting::NativeCrs]));
    };
    if source.horizontal != target.horizontal
        && let Some(error) = check_area(source, points, &mut Report::new())?
    {
        return Err(error);
    }
    let transformer = Transformer::covering(source, target, points, report)?;
    let mut moved: Vec<DVec3> = points.iter().map(|point| point.extend(f64::NAN)).collect();
    transformer.transform(&mut moved)?;
    let moved: Vec<_> = moved.into_iter().map(DVec3::truncate).collect();
    if !transformer.keeps_positions() && check_area(target, &moved, report)?.is_some() {
        let cause = format!("the data lies far outside the area of {}", target.label());
        return Err(Error::new(ErrorKind::Crs, cause)
            .hint("choose another CRS")
            .mended_by(&[Setting::TargetCrs]));
    }
    Ok(transformer)
}

/// Moves the document into the projected CRS `target`, with its alignments still parametric.
pub fn reproject(
    document: &mut Document,
    target: &Crs,
    tolerance: f64,
    report: &mut Report,
) -> Result<()> {
    let points = landmarks(document);
    let source = document.georeference.crs.clone();
    let mut target = target.clone();
    if !points.is_empty() {
        let forward = transformer(source.as_ref(), &target, &points, report)?;
        let reverse = match &source {
            Some(source) => reverse_to_undo(source, &target, &forward, &points)?,
            None => None,
        };
        let to_target = |points: &mut [DVec3]| match &reverse {
            Some(reverse) => Ok(reverse.transform_back(points)?),
            None => Ok(forward.transform(points)?),
        };
        move_through(document, &to_target, tolerance, report)?;

        if let Some(source) = &source {
            target = as_reached(&target, source, &forward)?;
        }
    }
    document.georeference = Georeference::default();
    document.length_unit = target.unit;
    document.georeference.crs = Some(target);
    Ok(())
}

/// The CRS that coordinates are in once `transformer` has taken them from `source` to `target`.
fn as_reached(target: &Crs, source: &Crs, transformer: &Transformer) -> Result<Crs> {
    let mut reached = target.clone();
    // Heights that were not transformed keep their own datum.
    if source.has_heights() && !target.has_heights() && !transformer.changes_heights() {
        reached = chainage_crs::with_heights_of(target, source)?;
    }
    Ok(with_epoch_of(reached, source))
}

/// `target` with the epoch of `source`, if that still matters there.
pub fn with_epoch_of(mut target: Crs, source: &Crs) -> Crs {
    if target.epoch.is_none() && source.epoch.is_some() && chainage_crs::is_dynamic(&target) {
        target.epoch = source.epoch;
    }
    target
}

/// The way back from `target`, if the way there is to be found by undoing it.
///
/// PROJ's inverse of a datum shift is not exact. So of the two directions between two CRSs one is
/// computed and the other undoes it, and the order of their names says which.
fn reverse_to_undo(
    source: &Crs,
    target: &Crs,
    forward: &Transformer,
    points: &[DVec2],
) -> Result<Option<Transformer>> {
    if source.horizontal <= target.horizontal {
        return Ok(None);
    }
    let mut moved: Vec<DVec3> = points.iter().map(|point| point.extend(f64::NAN)).collect();
    forward.transform(&mut moved)?;
    let moved: Vec<DVec2> = moved.into_iter().map(DVec3::truncate).collect();
    Ok(Some(Transformer::covering(
        target,
        source,
        &moved,
        &mut Report::new(),
    )?))
}

/// Moves the document onto its map and from there by `onward`, after which it has no map
/// conversion.
pub fn move_through(
    document: &mut Document,
    onward: Mover<'_, Error>,
    tolerance: f64,
    report: &mut Report,
) -> Result<()> {
    let conversion = std::mem::take(&mut document.georeference.conversion);
    let mover = |points: &mut [DVec3]| {
        for point in points.iter_mut() {
            *point = conversion.apply(*point);
        }
        onward(points)
    };
    let curve_counts: Vec<usize> = document.elements.iter().map(Element::curve_count).collect();
    let outcomes = chainage_analysis::reproject(document, &mover, tolerance)?;
    for (element, before) in document.elements.iter().zip(curve_counts) {
        if element.curve_count() < before {
            report.add(
                LINE_APPROXIMATED
                    .entry("a curve has another form on the new map, and becomes a polyline")
                    .about(element.name()),
            );
        }
    }
    for (moved, alignment) in outcomes.iter().zip(&document.alignments) {
        let message = format!(
            "it keeps its segments' types, with {} splits and {} added equations, and deviates from its exact image",
            moved.splits, moved.equations
        );
        let code = if moved.deviation > tolerance {
            crate::APPROXIMATED
        } else {
            REPROJECTED
        };
        let mut entry = code
            .entry(message)
            .about(alignment.name())
            .size(moved.deviation);
        if !alignment.has_chainage {
            entry.message += "; it states no chainage, so its stations are its new length";
            entry = entry
                .explaining(alignment.name(), &[Aspect::Chainage])
                .explaining_all(&[Aspect::Along, Aspect::Spans]);
        }
        report.add(entry);
    }
    Ok(())
}

/// The alignments in map coordinates, for a format that has no map conversion.
pub fn alignments_on_map<'a>(
    document: &'a Document,
    report: &mut Report,
) -> Result<Cow<'a, [Alignment]>> {
    let conversion = &document.georeference.conversion;
    if *conversion == MapConversion::IDENTITY {
        return Ok(Cow::Borrowed(&document.alignments));
    }

    let mut moved = Vec::new();
    for alignment in &document.alignments {
        let drift = alignment.length() * (conversion.scale.x - 1.0);
        if drift.abs() > MILLIMETRE / 10.0 {
            let message = format!(
                "lengths are scaled by {} onto the map, so the chainage drifts",
                conversion.scale.x
            );
            report.add(
                SCALE_APPLIED
                    .entry(message)
                    .about(alignment.name())
                    .size(drift),
            );
        }
        let hint = "write IFC or GeoJSON, which keep the map conversion";
        let on_map = alignment
            .on_map(conversion)
            .map_err(|error| Error::unsupported(error.to_string()).hint(hint))?;
        moved.push(on_map);
    }
    Ok(Cow::Owned(moved))
}
