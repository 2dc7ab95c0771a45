//! The rules for CRSs and units that hold in every format.

use std::borrow::Cow;

use chainage_analysis::Mover;
use chainage_crs::{Area, Fit, Transformer};
use chainage_model::{
    Alignment, Code, Crs, DVec2, DVec3, Distance, Document, Element, Georeference, LengthUnit,
    MILLIMETRE, MapConversion, Report,
};

use crate::{Error, ErrorKind, ReadOptions, Result, TargetCrs, WriteOptions};

const CRS_OVERRIDDEN: Code = Code::note("crs-overridden");
const OTHER_FOOT: Code = Code::warning("foot-definition");
const REPROJECTED: Code = Code::note("alignment-reprojected");
const CHAINAGE_DRIFTS: Code = Code::warning("chainage-scaled");
const OUTSIDE_AREA: Code = Code::warning("crs-outside-area");
const SCALE_APPLIED: Code = Code::loss("scale-applied");

/// The file names a CRS that cannot be used.
pub const CRS_UNKNOWN: Code = Code::warning("crs-unknown");

/// The CRS to use: the caller's if there is one, and otherwise the file's.
pub fn choose_crs(stated: Option<Crs>, options: &ReadOptions, report: &mut Report) -> Option<Crs> {
    let (Some(given), Some(stated)) = (&options.source_crs, &stated) else {
        return options.source_crs.clone().or(stated);
    };
    if given.horizontal != stated.horizontal {
        report.add(CRS_OVERRIDDEN.entry(format!(
            "{} is used in place of the file's {}",
            given.label(),
            stated.label()
        )));
    } else if given.vertical.is_none() {
        return Some(stated.clone());
    }
    Some(given.clone())
}

/// The unit that a file's map coordinates are really in.
///
/// A file in one foot with a CRS in the other holds the CRS's coordinates. Converting them would move the line by
/// two parts in a million, often half a metre.
pub fn coordinate_unit(stated: LengthUnit, crs: Option<&Crs>, report: &mut Report) -> LengthUnit {
    let Some(crs) = crs.filter(|crs| crs.unit.is_other_foot(stated)) else {
        return stated;
    };
    let message = format!(
        "the file says {stated} and {} is in {1}; the numbers are kept and read as {1}",
        crs.label(),
        crs.unit
    );
    report.add(OTHER_FOOT.entry(message));
    crs.unit
}

/// The unit for a file that states one of its own beside its CRS.
pub fn stated_unit(document: &Document, options: &WriteOptions) -> Result<LengthUnit> {
    let unit = document.output_unit(options.units);
    let Some(crs) = document
        .georeference
        .crs
        .as_ref()
        .filter(|crs| crs.unit.is_other_foot(unit))
    else {
        return Ok(unit);
    };
    let cause = format!(
        "{} is in {}, and readers would take coordinates in {unit} for that",
        crs.label(),
        crs.unit
    );
    Err(Error::new(ErrorKind::Usage, cause).hint(format!("use --units {} or --units m", crs.unit)))
}

/// A few map points that stand for the document's extent.
pub fn landmarks(document: &Document) -> Vec<DVec2> {
    let along = |alignment: &Alignment| {
        [0.0, 0.5, 1.0].map(|share| {
            alignment
                .plan
                .pose_at(Distance(alignment.length() * share))
                .point
                .extend(0.0)
        })
    };
    let runs = document.elements.chunks(document.elements.len() / 200 + 1);
    let some_elements = runs.filter_map(|run| run.iter().find_map(Element::landmark));
    let points = document
        .alignments
        .iter()
        .flat_map(along)
        .chain(some_elements);
    points
        .map(|point| document.georeference.conversion.apply(point).truncate())
        .collect()
}

/// The middle of the box around the points.
pub fn centre(points: impl IntoIterator<Item = DVec2>) -> Option<DVec2> {
    let corners = points
        .into_iter()
        .map(|point| (point, point))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    corners.map(|(low, high)| low.midpoint(high))
}

/// Warns if the points lie outside the area of use of `crs`, and returns the error for when that is nonsense.
///
/// The caller raises that error only if it is about to transform the points.
pub fn check_area(crs: &Crs, points: &[DVec2], report: &mut Report) -> Result<Option<Error>> {
    let area = Area::of(crs)?;
    let fit = area.worst_fit(points.iter().copied());
    let Some(example) = points
        .iter()
        .find(|point| fit != Fit::Inside && area.fit(**point) == fit)
    else {
        return Ok(None);
    };
    let shown = *example / crs.unit.metres();
    let how_far = if let Fit::Outside(metres) = fit {
        format!("{:.0} km", metres / 1e3)
    } else {
        "far".to_owned()
    };
    let mut cause = format!(
        "({:.3}, {:.3}) lies {how_far} outside the area of {}",
        shown.x,
        shown.y,
        crs.label()
    );
    if area.fit(DVec2::new(example.y, example.x)) == Fit::Inside {
        cause += ", but would be inside with easting and northing swapped";
    }
    report.add(OUTSIDE_AREA.entry(&cause).about(crs.label()));
    let hint = "name the right CRS with --source-crs, or keep the numbers with --target-crs native";
    Ok((fit == Fit::Nonsense).then(|| Error::new(ErrorKind::Crs, cause).hint(hint)))
}

/// For a format that holds design parameters: the document in the target CRS.
pub fn in_target_crs<'a>(
    document: &'a Document,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<Cow<'a, Document>> {
    let mut document = Cow::Borrowed(document);
    if let TargetCrs::Crs(target) = &options.target_crs {
        if target.geographic {
            let cause = format!(
                "this format holds lengths, and {} is in degrees",
                target.label()
            );
            return Err(Error::new(ErrorKind::Usage, cause).hint("give a projected --target-crs"));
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
        }
    }
    if let Some(drift) = document
        .alignments
        .iter()
        .map(drift)
        .reduce(f64::max)
        .filter(|drift| *drift > MILLIMETRE)
    {
        let message = "the chainage has a scale that only chainage reads; for other programs it is exact at each equation and drifts between";
        report.add(CHAINAGE_DRIFTS.entry(message).size(drift));
    }
    Ok(document)
}

/// The document in the target CRS, for a format in which designs and elements share one unscaled, projected map.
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
    let ends = alignment
        .stationing
        .equations()
        .iter()
        .map(|equation| equation.distance)
        .chain([Distance(alignment.length())]);
    alignment
        .stationing
        .sections()
        .iter()
        .zip(ends)
        .map(|(section, end)| ((end - section.distance) * (section.scale - 1.0)).abs())
        .fold(0.0, f64::max)
}

/// Whether coordinates in `source` are in `target` too.
pub fn is_in(source: &Crs, target: &Crs) -> bool {
    source.horizontal == target.horizontal
        && (target.vertical.is_none() || source.vertical == target.vertical)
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
        return Err(Error::new(ErrorKind::Crs, cause).hint(
            "name its CRS with --source-crs, or keep its coordinates with --target-crs native",
        ));
    };
    if source.horizontal != target.horizontal {
        check_area(source, points, &mut Report::new())?.map_or(Ok(()), Err)?;
    }
    let transformer = Transformer::new(
        source,
        target,
        centre(points.iter().copied()).unwrap_or_default(),
        report,
    )?;
    let mut moved: Vec<DVec3> = points.iter().map(|point| point.extend(f64::NAN)).collect();
    transformer.transform(&mut moved)?;
    let moved: Vec<_> = moved.into_iter().map(DVec3::truncate).collect();
    if !transformer.keeps_positions() && check_area(target, &moved, report)?.is_some() {
        let cause = format!("the data lies far outside the area of {}", target.label());
        return Err(Error::new(ErrorKind::Crs, cause).hint("choose another --target-crs"));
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
    let (points, source) = (landmarks(document), document.georeference.crs.clone());
    let mut target = target.clone();
    if !points.is_empty() {
        let transformer = transformer(source.as_ref(), &target, &points, report)?;
        // PROJ's inverse of a datum shift is not exact. So between two CRSs one direction is computed, and the other undoes it.
        let reverse = source
            .as_ref()
            .filter(|source| source.horizontal > target.horizontal)
            .map(|source| {
                let mut middle = [centre(points.iter().copied())
                    .unwrap_or_default()
                    .extend(f64::NAN)];
                transformer.transform(&mut middle)?;
                Transformer::new(&target, source, middle[0].truncate(), &mut Report::new())
            });
        let reverse = reverse.transpose()?;
        let to_target = |points: &mut [DVec3]| {
            Ok(reverse
                .as_ref()
                .map(|reverse| reverse.transform_back(points))
                .unwrap_or_else(|| transformer.transform(points))?)
        };
        move_through(document, &to_target, tolerance, report)?;
        if let Some(vertical) = source
            .and_then(|source| source.vertical)
            .filter(|_| !transformer.changes_heights())
        {
            target =
                chainage_crs::with_vertical(&chainage_crs::resolve(&target.horizontal)?, &vertical)
                    .unwrap_or(target);
        }
    }
    document.georeference = Georeference::default();
    (document.length_unit, document.georeference.crs) = (target.unit, Some(target));
    Ok(())
}

/// Moves the document onto its map and from there by `onward`, after which it has no map conversion.
pub fn move_through(
    document: &mut Document,
    onward: Mover<'_, Error>,
    tolerance: f64,
    report: &mut Report,
) -> Result<()> {
    let conversion = std::mem::take(&mut document.georeference.conversion);
    let mover = |points: &mut [DVec3]| {
        points
            .iter_mut()
            .for_each(|point| *point = conversion.apply(*point));
        onward(points)
    };
    for (moved, alignment) in chainage_analysis::reproject(document, &mover, tolerance)?
        .iter()
        .zip(&document.alignments)
    {
        let message = format!(
            "it keeps its segments' types, with {} splits and {} added equations, and deviates from its exact image",
            moved.splits, moved.equations
        );
        let code = if moved.deviation > tolerance {
            crate::APPROXIMATED
        } else {
            REPROJECTED
        };
        report.add(
            code.entry(message)
                .about(alignment.name())
                .size(moved.deviation),
        );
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
    let moved = document.alignments.iter().map(|alignment| {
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
        alignment
            .on_map(conversion)
            .map_err(|error| Error::unsupported(error.to_string()).hint(hint))
    });
    Ok(Cow::Owned(moved.collect::<Result<_>>()?))
}
