//! The rules for CRSs and units that hold in every format.

use std::borrow::Cow;

use chainage_crs::{Area, Fit};
use chainage_model::{
    Alignment, Code, Crs, DVec2, Distance, Document, Element, LengthUnit, MILLIMETRE, MapConversion, Report,
};

use crate::{Error, ErrorKind, ReadOptions, Result, TargetCrs, WriteOptions};

const CRS_OVERRIDDEN: Code = Code::note("crs-overridden");
const OTHER_FOOT: Code = Code::warning("foot-definition");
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
    let Some(crs) = crs.filter(|crs| crs.unit.is_other_foot(stated)) else { return stated };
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
    let Some(crs) = document.georeference.crs.as_ref().filter(|crs| crs.unit.is_other_foot(unit)) else {
        return Ok(unit);
    };
    let cause =
        format!("{} is in {}, and readers would take coordinates in {unit} for that", crs.label(), crs.unit);
    Err(Error::new(ErrorKind::Usage, cause).hint(format!("use --units {} or --units m", crs.unit)))
}

/// A few map points that stand for the document's extent.
pub fn landmarks(document: &Document) -> Vec<DVec2> {
    let along = |alignment: &Alignment| {
        [0.0, 0.5, 1.0]
            .map(|share| alignment.plan.pose_at(Distance(alignment.length() * share)).point.extend(0.0))
    };
    let some_elements =
        document.elements.iter().filter_map(Element::landmark).step_by(document.elements.len() / 200 + 1);
    let points = document.alignments.iter().flat_map(along).chain(some_elements);
    points.map(|point| document.georeference.conversion.apply(point).truncate()).collect()
}

/// The middle of the box around the points.
pub fn centre(points: impl IntoIterator<Item = DVec2>) -> Option<DVec2> {
    let corners = points.into_iter().map(|point| (point, point)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    corners.map(|(low, high)| low.midpoint(high))
}

/// Warns if the points lie outside the area of use of `crs`, and returns the error for when that is nonsense.
///
/// The caller raises that error only if it is about to transform the points.
pub fn check_area(crs: &Crs, points: &[DVec2], report: &mut Report) -> Result<Option<Error>> {
    let area = Area::of(crs)?;
    let fit = area.worst_fit(points.iter().copied());
    let Some(example) = points.iter().find(|point| fit != Fit::Inside && area.fit(**point) == fit) else {
        return Ok(None);
    };
    let shown = *example / crs.unit.metres();
    let how_far =
        if let Fit::Outside(metres) = fit { format!("{:.0} km", metres / 1e3) } else { "far".to_owned() };
    let mut cause =
        format!("({:.3}, {:.3}) lies {how_far} outside the area of {}", shown.x, shown.y, crs.label());
    if area.fit(DVec2::new(example.y, example.x)) == Fit::Inside {
        cause += ", but would be inside with easting and northing swapped";
    }
    report.add(OUTSIDE_AREA.entry(&cause).about(crs.label()));
    let hint = "name the right CRS with --source-crs, or keep the numbers with --target-crs native";
    Ok((fit == Fit::Nonsense).then(|| Error::new(ErrorKind::Crs, cause).hint(hint)))
}

/// For a format that holds design parameters: the CRS to state, after checking that the target asks for no other.
pub fn design_crs<'a>(
    document: &'a Document,
    options: &'a WriteOptions,
    format: &str,
) -> Result<Option<&'a Crs>> {
    let TargetCrs::Crs(target) = &options.target_crs else { return Ok(document.georeference.crs.as_ref()) };
    let Some(source) = &document.georeference.crs else {
        let hint = "use --source-crs to say which CRS the coordinates are in";
        return Err(Error::new(ErrorKind::Crs, "the source has no CRS to transform from").hint(hint));
    };
    if source.horizontal == target.horizontal
        && (target.vertical.is_none() || source.vertical == target.vertical)
    {
        return Ok(Some(source));
    }
    let cause = format!("{format} keeps exact design parameters, which hold in {} only", source.label());
    Err(Error::unsupported(cause).hint("leave out --target-crs, or write GeoJSON"))
}

/// The alignments in map coordinates, for a format that has no map conversion.
pub fn alignments_on_map<'a>(document: &'a Document, report: &mut Report) -> Result<Cow<'a, [Alignment]>> {
    let conversion = &document.georeference.conversion;
    if *conversion == MapConversion::IDENTITY {
        return Ok(Cow::Borrowed(&document.alignments));
    }
    let moved = document.alignments.iter().map(|alignment| {
        let drift = alignment.length() * (conversion.scale.x - 1.0);
        if drift.abs() > MILLIMETRE / 10.0 {
            let message =
                format!("lengths are scaled by {} onto the map, so the chainage drifts", conversion.scale.x);
            report.add(SCALE_APPLIED.entry(message).about(alignment.name()).size(drift));
        }
        let hint = "write IFC or GeoJSON, which keep the map conversion";
        alignment.on_map(conversion).map_err(|error| Error::unsupported(error.to_string()).hint(hint))
    });
    Ok(Cow::Owned(moved.collect::<Result<_>>()?))
}
