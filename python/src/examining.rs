//! `check` and `diff`, with their results as the command line's JSON.

use std::path::Path;

use chainage::{Clearance, Comparison, Document, Options, Report, Result};
use serde_json::json;

use crate::reporting::with_keywords;

/// `reading` is the report of how the document was read.
pub(crate) fn check(
    model: &Document,
    reading: &Report,
    clearance: Option<&Path>,
    alignment: Option<&str>,
) -> Result<String> {
    let mut worded = Report::new();
    for entry in reading.entries() {
        let mut entry = entry.clone();
        entry.message = with_keywords(&entry.message, entry.settings);
        worded.add(entry);
    }
    let mut findings = chainage::check(model, &worded);
    let gauge = clearance.map(chainage::load_gauge).transpose()?;
    let tracks = match gauge {
        Some(_) => chainage::select(model, alignment)?,
        None => Vec::new(),
    };
    findings.extend(Clearance::of(model, gauge.as_ref(), &tracks)?.findings);
    let unit = model.output_unit(None);
    for finding in &mut findings {
        finding.station = finding.station.map(|station| unit.express(station));
    }
    Ok(json!(findings).to_string())
}

pub(crate) fn diff(
    [first, second]: [&Document; 2],
    tolerance: f64,
    report: &mut Report,
) -> Result<String> {
    let mut options = Options::default();
    options.write.tolerance = Some(tolerance);
    options.write.validate()?;
    let difference = chainage::compare(first, second, tolerance, report)?;
    let difference = difference.with_stations_in(first.output_unit(None));
    let mut described = json!(difference);
    described["agrees"] = difference.is_none().into();
    described["text"] = Comparison(&difference).to_string().into();
    Ok(described.to_string())
}
