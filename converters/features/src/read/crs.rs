//! Which CRS the document gets, and how the file's coordinates lead into it.

use chainage_core::{ReadOptions, Result, map};
use chainage_crs::{Area, Fit, Transformer};
use chainage_model::{
    Code, Crs, DVec2, DVec3, Document, Georeference, LengthUnit, Report, Setting,
};

use super::frame::Frame;
use crate::Dataset;

const WORKING_CRS: Code = Code::note("working-crs");
/// Some files count longitude from 0 to 360.
const MAX_DEGREES: DVec2 = DVec2::new(360.0, 90.0);

/// This many vertices, beside the outermost, show where a dataset lies.
pub(super) const MAX_LANDMARKS: usize = 200;

fn vertices(dataset: &Dataset) -> impl Iterator<Item = DVec2> {
    dataset
        .features()
        .flat_map(|feature| feature.geometry.vertices())
        .map(|vertex| vertex.truncate())
}

/// A few points that stand for the extent of a dataset in `crs`, in the model's terms.
fn landmarks(dataset: &Dataset, crs: &Crs) -> Vec<DVec2> {
    let mut points: Vec<DVec2> = vertices(dataset)
        .step_by(vertices(dataset).count() / MAX_LANDMARKS + 1)
        .collect();
    for outwards in [DVec2::X, -DVec2::X, DVec2::Y, -DVec2::Y] {
        points.extend(vertices(dataset).max_by(|a, b| a.dot(outwards).total_cmp(&b.dot(outwards))));
    }
    for point in &mut points {
        *point = crs.to_model(point.extend(0.0)).truncate();
    }
    points
}

/// The file's CRS, unless that is in degrees and the coordinates cannot be.
fn plausible_crs(dataset: &Dataset) -> Option<Crs> {
    let are_angles = |crs: &Crs| {
        vertices(dataset).all(|vertex| (vertex.abs() * crs.angle_unit).cmple(MAX_DEGREES).all())
    };
    dataset
        .crs
        .clone()
        .filter(|crs| !crs.geographic || are_angles(crs))
}

/// Gives the document the CRS of its design. `has_plain` says that the file has other features too,
/// whose place depends on the transformation.
pub(super) fn settle_by_design(
    document: &mut Document,
    dataset: &Dataset,
    design_crs: Option<&str>,
    has_plain: bool,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Frame> {
    let stated = plausible_crs(dataset);
    let designed = match design_crs.map(chainage_crs::resolve_stated).transpose() {
        // A Shapefile cuts WKT short. If the file's CRS is another, the geometry will be seen not
        // to match.
        Err(_) if stated.as_ref().is_some_and(|crs| !crs.geographic) => {
            report.add(
                map::CRS_UNKNOWN.entry("the design_crs cannot be read, so the file's CRS is used"),
            );
            stated.clone()
        }
        found => found?,
    };
    let file_crs = designed
        .as_ref()
        .map(|designed| stated.unwrap_or_else(|| designed.clone()));
    document.georeference.crs = designed.clone();

    let points = map::landmarks(document);
    let mut of_transformation = Report::new();
    let frame = Frame::new(
        file_crs.as_ref(),
        document.length_unit,
        &document.georeference,
        &points,
        &mut of_transformation,
    )?;
    if has_plain {
        report.absorb(of_transformation, None);
    }
    if options
        .source_crs
        .as_ref()
        .is_none_or(|given| !given.geographic)
    {
        document.georeference.crs = map::choose_crs(designed, options, report);
    }
    Ok(frame)
}

/// Gives the document the file's CRS, or one that suits the file's longitude and latitude.
pub(super) fn settle_by_file(
    document: &mut Document,
    dataset: &Dataset,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Frame> {
    let stated = plausible_crs(dataset);
    if dataset.crs.is_some() && stated.is_none() && options.source_crs.is_none() {
        report.add(map::unknown_crs(
            "the coordinates are no longitudes and latitudes",
        ));
    }
    let file_crs = map::choose_crs(stated, options, report).or(options.assumed_crs.clone());
    let mut points = file_crs
        .as_ref()
        .map_or(Vec::new(), |crs| landmarks(dataset, crs));

    let unit = if file_crs.is_some() {
        options.assumed_unit
    } else {
        stated_unit(dataset).or(options.assumed_unit)
    };
    document.georeference = Georeference::default();
    match &file_crs {
        Some(crs) if crs.geographic && points.is_empty() => {
            document.georeference.projected_from = Some(crs.clone())
        }
        Some(crs) if crs.geographic || is_world_map(crs, &points) => {
            document.georeference.crs = Some(working_crs(crs, &mut points, options, report)?);
            document.georeference.projected_from = Some(crs.clone());
        }
        other => document.georeference.crs = other.clone(),
    }
    document.length_unit = document.output_unit(unit);
    let frame = Frame::new(
        file_crs.as_ref(),
        document.length_unit,
        &document.georeference,
        &points,
        &mut Report::new(),
    )?;
    // Projecting on the file's own datum is exact, and would hide the writer's transformation,
    // which has the same subject.
    if options.working_crs.is_some()
        && let Some((ours, theirs)) = document.georeference.crs.as_ref().zip(file_crs.as_ref())
        && ours != theirs
    {
        Transformer::covering(theirs, ours, &landmarks(dataset, theirs), report)?;
    }
    Ok(frame)
}

/// Whether the points lie on a map of the whole world, where lengths are not those on the ground.
fn is_world_map(crs: &Crs, points: &[DVec2]) -> bool {
    Area::of(crs).is_ok_and(|area| {
        area.is_worldwide()
            && !points.is_empty()
            && area.worst_fit(points.iter().copied()) != Fit::Nonsense
    })
}

/// The projected CRS in which to measure data at these `points` of the file's CRS. They are moved
/// onto it.
fn working_crs(
    file_crs: &Crs,
    points: &mut Vec<DVec2>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Crs> {
    let given = options
        .working_crs
        .as_ref()
        .filter(|given| !Area::of(given).is_ok_and(|area| area.is_worldwide()));
    let crs = match given {
        Some(given) if given.has_heights() || !file_crs.has_heights() => given.clone(),
        Some(given) => chainage_crs::with_heights_of(given, file_crs)?,
        None => chainage_crs::fit_projection(file_crs, points)?,
    };
    let crs = map::with_epoch_of(crs, file_crs);

    let mut moved: Vec<DVec3> = points.iter().map(|point| point.extend(f64::NAN)).collect();
    Transformer::covering(file_crs, &crs, points, &mut Report::new())?.transform(&mut moved)?;
    *points = moved.into_iter().map(DVec3::truncate).collect();

    let mut entry = WORKING_CRS.entry(format!("lengths are measured in {}", crs.name));
    if let Some(code) = crs.code() {
        entry.message += &format!(" ({code})");
    }
    if given.is_none() {
        entry.message += "; another CRS can be chosen";
        entry = entry.mended_by(&[Setting::TargetCrs]);
    }
    report.add(entry);
    Ok(crs)
}

/// The unit that our own features state.
fn stated_unit(dataset: &Dataset) -> Option<LengthUnit> {
    let mut ours = dataset
        .features()
        .filter(|feature| feature.get("kind").is_some());
    ours.find_map(|feature| LengthUnit::from_symbol(&feature.text("length_unit")?))
}
