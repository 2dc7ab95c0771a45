//! Which CRS the document gets, and how the file's coordinates lead into it.

use chainage_core::{ReadOptions, Result, map};
use chainage_crs::Transformer;
use chainage_model::{Code, Crs, DVec2, Document, Georeference, LengthUnit, Report, Setting};

use super::frame::Frame;
use crate::Dataset;

const WORKING_CRS: Code = Code::note("working-crs");
/// Some files count longitude from 0 to 360.
const MAX_DEGREES: DVec2 = DVec2::new(360.0, 90.0);

fn vertices(dataset: &Dataset) -> impl Iterator<Item = DVec2> {
    dataset
        .features()
        .flat_map(|feature| feature.geometry.vertices())
        .map(|vertex| vertex.truncate())
}

/// The file's CRS, unless that is in degrees and the coordinates cannot be.
fn plausible_crs(dataset: &Dataset) -> Option<Crs> {
    let are_degrees = || vertices(dataset).all(|vertex| vertex.abs().cmple(MAX_DEGREES).all());
    dataset
        .crs
        .clone()
        .filter(|crs| !crs.geographic || are_degrees())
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

    let centre = map::centre(map::landmarks(document)).unwrap_or_default();
    let mut of_transformation = Report::new();
    let frame = Frame::new(
        file_crs.as_ref(),
        document.length_unit,
        &document.georeference,
        centre,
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
    let mut centre = map::centre(vertices(dataset)).unwrap_or_default();

    let unit = if file_crs.is_some() {
        options.assumed_unit
    } else {
        stated_unit(dataset).or(options.assumed_unit)
    };
    document.georeference = Georeference::default();
    document.georeference.crs = match &file_crs {
        Some(crs) if crs.geographic && vertices(dataset).next().is_none() => None,
        Some(crs) if crs.geographic => Some(working_crs(crs, &mut centre, options, report)?),
        other => other.clone(),
    };
    document.georeference.projected_from = file_crs.clone().filter(|crs| crs.geographic);
    document.length_unit = document.output_unit(unit);
    Frame::new(
        file_crs.as_ref(),
        document.length_unit,
        &document.georeference,
        centre,
        report,
    )
}

/// The projected CRS for data around `centre` in degrees, which is moved onto it.
fn working_crs(
    geographic: &Crs,
    centre: &mut DVec2,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Crs> {
    let crs = options
        .working_crs
        .clone()
        .map_or_else(|| chainage_crs::utm_zone(*centre), Ok)?;
    let mut point = [centre.extend(f64::NAN)];
    Transformer::new(geographic, &crs, *centre, &mut Report::new())?.transform(&mut point)?;
    *centre = point[0].truncate();
    let message = format!("lengths are measured in {} ({})", crs.name, crs.label());
    let entry = if options.working_crs.is_some() {
        WORKING_CRS.entry(message)
    } else {
        WORKING_CRS
            .entry(message + "; another CRS can be chosen")
            .mended_by(&[Setting::TargetCrs])
    };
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
