//! Which CRS and which unit a file's numbers are in.

use std::fmt::Display;

use chainage_model::{Code, Crs, Document, Entry, LengthUnit, Report, Setting};

use crate::{Error, ErrorKind, ReadOptions, Result, WriteOptions};

const CRS_OVERRIDDEN: Code = Code::note("crs-overridden");
const OTHER_FOOT: Code = Code::warning("foot-definition");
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
/// A file in one foot with a CRS in the other holds the CRS's coordinates. Converting them would
/// move the line by two parts in a million, often half a metre.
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
    Err(Error::new(ErrorKind::Usage, cause)
        .hint(format!("write in {} or in m", crs.unit))
        .mended_by(&[Setting::Units]))
}

/// The entry for a CRS that a file names and that cannot be used, with the way out.
pub fn unknown_crs(cause: impl Display) -> Entry {
    CRS_UNKNOWN
        .entry(format!("{cause}; name the CRS"))
        .mended_by(&[Setting::SourceCrs])
}
