//! Checking one document, and comparing two.

use std::fmt;

use chainage_analysis::{Change, Difference, Finding, Largest};
use chainage_core::{Result, map};
use chainage_model::{Code, Document, MapConversion, Report, Severity, Station};

use crate::Options;

const VERIFIED: Code = Code::note("verified");
const DIFFERS: Code = Code::loss("verify-differs");
const CRS_ASSUMED: Code = Code::warning("compared-without-crs");

/// What is wrong or doubtful in a document, with the faults of its source that `report` names.
pub fn check(document: &Document, report: &Report) -> Vec<Finding> {
    let mut findings = chainage_analysis::check(document);
    // What we do not convert is no fault of the file's.
    let is_fault = |entry: &&chainage_model::Entry| {
        entry.severity > Severity::Note
            && !["not-converted", "shape-approximated", "curve-approximated"].contains(&entry.code)
    };
    let of_source: Vec<Finding> = report
        .entries()
        .iter()
        .filter(is_fault)
        .filter(|entry| findings.iter().all(|known| known.code != entry.code))
        .map(|entry| entry.clone().into())
        .collect();
    findings.extend(of_source);
    findings
}

/// What differs between two documents, in any two CRSs. They are compared on the first one's map.
pub fn compare(
    first: &Document,
    second: &Document,
    tolerance: f64,
    report: &mut Report,
) -> Result<Difference> {
    let (mut first, mut second, fine) =
        (first.clone(), second.clone(), (tolerance / 20.0).max(1e-6));
    let mut quiet = Report::new();
    match (first.georeference.crs.clone(), &second.georeference.crs) {
        (Some(ours), Some(theirs))
            if ours.horizontal != theirs.horizontal
                || (theirs.vertical.is_some() && !map::is_in(theirs, &ours)) =>
        {
            map::reproject(&mut second, &ours, fine, &mut quiet)?
        }
        (Some(_), None) | (None, Some(_)) => report.add(
            CRS_ASSUMED.entry("only one side has a CRS, so the other is taken to be in it too"),
        ),
        _ => {}
    }
    quiet
        .entries()
        .iter()
        .filter(|entry| entry.code.starts_with("crs-"))
        .for_each(|entry| report.add(entry.clone()));
    if first.georeference.conversion != second.georeference.conversion {
        for document in [&mut first, &mut second]
            .into_iter()
            .filter(|document| document.georeference.conversion != MapConversion::IDENTITY)
        {
            map::move_through(document, &|_| Ok(()), fine, &mut quiet)?;
        }
    }
    Ok(chainage_analysis::diff(&first, &second, tolerance)?)
}

/// Reports how the document that was read back differs from the one that was written.
pub(crate) fn verify(
    written: &Document,
    again: &Document,
    options: &Options,
    report: &mut Report,
) -> Result<()> {
    // A footprint lies within a coarser tolerance than an alignment.
    let (fine, coarse) = (
        options.write.alignment_tolerance(),
        options.write.footprint_tolerance(),
    );
    let mut difference = compare(written, again, fine, &mut Report::new())?
        .with_stations_in(written.output_unit(None));
    difference
        .elements
        .retain(|each| each.size.is_none_or(|size| size > coarse));
    for each in difference
        .alignments
        .iter()
        .filter(|each| !each.is_within(fine))
    {
        report.add(
            DIFFERS
                .entry(format!(
                    "read back, it differs: {}",
                    Comparison::describe(each, fine).join(", ")
                ))
                .about(&each.name),
        );
    }
    for each in &difference.elements {
        let entry = DIFFERS.entry(format!(
            "read back, it is {}{}",
            word(each.change),
            each.details
                .first()
                .map_or(String::new(), |first| format!(" ({first})"))
        ));
        report.add(
            each.size
                .into_iter()
                .fold(entry.about(&each.class).at(&each.name), |entry, size| {
                    entry.size(size)
                }),
        );
    }
    if difference.is_none() {
        report.add(VERIFIED.entry("read back, the output has the same alignments and elements"));
    }
    Ok(())
}

fn word(change: Change) -> String {
    format!("{change:?}").to_lowercase()
}

/// A [`Difference`] as `chainage diff` shows it.
pub struct Comparison<'a>(pub &'a Difference);

impl Comparison<'_> {
    /// The deviations above `least`.
    fn describe(each: &chainage_analysis::AlignmentDifference, least: f64) -> Vec<String> {
        let largest = |(what, largest): (&str, Option<Largest>)| {
            let Largest { size, station, .. } = largest.filter(|largest| largest.size > least)?;
            Some(format!(
                "{what} {:.1} mm{}",
                size * 1e3,
                if size < 5e-5 {
                    String::new()
                } else {
                    format!(" at {}", Station(station))
                }
            ))
        };
        let unshared = [
            ("plan", each.unshared_plan),
            ("heights", each.unshared_height),
            ("cant", each.unshared_cant),
        ]
        .into_iter()
        .filter(|(_, length)| *length > least.max(5e-4));
        let sizes = [
            ("plan", Some(each.plan)),
            ("height", each.height),
            ("cant", each.cant),
            ("chainage", Some(each.chainage)),
        ]
        .into_iter()
        .filter_map(largest);
        sizes
            .chain(
                unshared
                    .map(|(what, length)| format!("{what} on one side only over {length:.3} m")),
            )
            .collect()
    }
}

impl fmt::Display for Comparison<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Difference {
            tolerance,
            alignments,
            elements,
            ..
        } = self.0;
        for each in alignments {
            let other = if each.name == each.other_name {
                String::new()
            } else {
                format!(" / {}", each.other_name)
            };
            let verdict = if each.is_within(*tolerance) {
                "agrees".to_owned()
            } else {
                format!("DIFFERS, but for {:.0} m", each.agreeing)
            };
            writeln!(f, "{}{other}: {verdict}", each.name)?;
            Self::describe(each, -1.0)
                .iter()
                .try_for_each(|line| writeln!(f, "    {line}"))?;
        }
        for each in elements {
            writeln!(
                f,
                "{:8} {} {}{}",
                word(each.change),
                each.class,
                each.name,
                each.size
                    .map_or(String::new(), |size| format!(" by {:.1} mm", size * 1e3))
            )?;
            each.details
                .iter()
                .try_for_each(|line| writeln!(f, "    {line}"))?;
        }
        writeln!(
            f,
            "{} {} mm",
            if self.0.is_none() {
                "No difference above"
            } else {
                "They differ; the tolerance is"
            },
            tolerance * 1e3
        )
    }
}
