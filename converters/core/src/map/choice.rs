//! Which CRS and which unit a file's numbers are in.

use std::fmt::Display;

use chainage_model::{Code, Crs, Document, Entry, LengthUnit, Report, Setting};

use crate::{CRS_NOT_STATED, Error, ErrorKind, ReadOptions, Result, WriteOptions};

const CRS_OVERRIDDEN: Code = Code::note("crs-overridden");
const CODE_LEFT_OVER: Code = Code::warning("crs-code-ignored");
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
    } else if !given.has_heights() {
        let mut crs = stated.clone();
        crs.epoch = given.epoch.or(stated.epoch);
        return Some(crs);
    }
    Some(given.clone())
}

/// The CRS of a file that gives both a code and a definition. The code finds the better
/// transformations, so it stands unless the definition contradicts it.
pub fn code_or_definition(
    coded: Option<Crs>,
    defined: Option<Crs>,
    report: &mut Report,
) -> Option<Crs> {
    let (Some(code), Some(definition)) = (&coded, &defined) else {
        return coded.or(defined);
    };
    if code.geographic == definition.geographic && !chainage_crs::contradicts(definition, code) {
        if definition.has_heights() && !code.has_heights() {
            return chainage_crs::with_heights_of(code, definition)
                .ok()
                .or(coded);
        }
        return coded;
    }
    let message = format!(
        "the file defines another CRS than its code {} names, and the definition is used; if the code is right, name it",
        code.label()
    );
    report.add(
        CODE_LEFT_OVER
            .entry(message)
            .mended_by(&[Setting::SourceCrs]),
    );
    defined
}

/// For a format that has no place for a coordinate epoch.
pub fn report_epoch(crs: Option<&Crs>, report: &mut Report) {
    if let Some(epoch) = crs.and_then(|crs| crs.epoch) {
        let message = format!(
            "the coordinates hold at the epoch {epoch}, which only GeoPackage and FlatGeobuf can state"
        );
        report.add(CRS_NOT_STATED.entry(message).about("epoch"));
    }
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
