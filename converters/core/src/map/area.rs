//! Where a document lies, and whether its CRS can hold it.

use chainage_crs::{Area, Fit};
use chainage_model::{Code, Crs, DVec2, Distance, Document, Element, Report, Setting};

use crate::{Error, ErrorKind, Result};

const OFF_SCALE: Code = Code::warning("crs-scale");
const OUTSIDE_AREA: Code = Code::warning("crs-outside-area");

/// This many elements show where a model lies as well as all of them would.
const MAX_LANDMARKS: usize = 200;

/// National grids and UTM zones stay within this share of true scale.
const MAX_SCALE_ERROR: f64 = 0.005;

/// A few map points that stand for the document's extent.
pub fn landmarks(document: &Document) -> Vec<DVec2> {
    let mut points = Vec::new();
    for alignment in &document.alignments {
        for share in [0.0, 0.5, 1.0] {
            let pose = alignment.plan.pose_at(Distance(alignment.length() * share));
            points.push(pose.point.extend(0.0));
        }
    }
    for run in document
        .elements
        .chunks(document.elements.len() / MAX_LANDMARKS + 1)
    {
        points.extend(run.iter().find_map(Element::landmark));
    }
    let conversion = &document.georeference.conversion;
    points
        .into_iter()
        .map(|point| conversion.apply(point).truncate())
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

/// Warns if the points lie outside the area of use of `crs`, and returns the error for when that is
/// nonsense.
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
    if fit != Fit::Nonsense {
        return Ok(None);
    }
    let error = Error::new(ErrorKind::Crs, cause)
        .hint("name the right CRS, or keep the numbers as they are")
        .mended_by(&[Setting::SourceCrs, Setting::NativeCrs]);
    Ok(Some(error))
}

/// Warns if the lengths of the document's alignments on its map are far from those on the ground.
pub fn check_scale(document: &Document, report: &mut Report) -> Result<()> {
    let Some(crs) = document
        .georeference
        .crs
        .as_ref()
        .filter(|_| !document.alignments.is_empty())
    else {
        return Ok(());
    };
    let area = Area::of(crs)?;
    let points = landmarks(document);
    let mut worst = 1.0_f64;
    for point in points.iter().step_by(points.len() / MAX_LANDMARKS + 1) {
        if area.fit(*point) != Fit::Nonsense
            && let Some(scale) = area.scale_at(*point)
            && (scale - 1.0).abs() > (worst - 1.0).abs()
        {
            worst = scale;
        }
    }
    if (worst - 1.0).abs() > MAX_SCALE_ERROR {
        let message = format!(
            "a metre on the ground is up to {worst:.3} m on this map, so lengths and stations are not true; choose a CRS that is made for the place"
        );
        report.add(
            OFF_SCALE
                .entry(message)
                .about(crs.label())
                .mended_by(&[Setting::TargetCrs]),
        );
    }
    Ok(())
}
