//! Checking one document, and comparing two.

use std::fmt;

use chainage_analysis::{AlignmentDifference, Change, Difference, Finding, Largest};
use chainage_core::{Result, map};
use chainage_model::{
    Code, Document, MICROMETRE, MILLIMETRE, MapConversion, Report, Severity, Station,
};

use crate::Options;

const VERIFIED: Code = Code::note("verified");
const DIFFERS: Code = Code::loss("verify-differs");
const CRS_ASSUMED: Code = Code::warning("compared-without-crs");

/// What we leave out or approximate is no fault of the file's.
const OUR_OWN_LOSSES: [&str; 3] = ["not-converted", "shape-approximated", "curve-approximated"];

/// Reprojecting is this many times finer than the tolerance, so that its own error never shows as a
/// difference.
const REPROJECTION_FINENESS: f64 = 20.0;

/// A deviation below this is printed as 0.0 mm, and needs no station.
const PRINTED_DEVIATION: f64 = 0.05 * MILLIMETRE;

/// A length below this would be printed as 0.000 m.
const PRINTED_LENGTH: f64 = 0.5 * MILLIMETRE;

/// What is wrong or doubtful in a document, with the faults of its source that `report` names.
pub fn check(document: &Document, report: &Report) -> Vec<Finding> {
    let mut findings = chainage_analysis::check(document);
    // A finding has its station, so it says more than the report's entry for the same fault.
    let found: Vec<&str> = findings.iter().map(|finding| finding.code).collect();
    for entry in report.entries() {
        let is_fault = entry.severity > Severity::Note && !OUR_OWN_LOSSES.contains(&entry.code);
        if is_fault && !found.contains(&entry.code) {
            findings.push(entry.clone().into());
        }
    }
    findings
}

/// What differs between two documents, in any two CRSs. They are compared on the first one's map.
///
/// ```
/// let (design, _) = chainage::read("samples/railway.xml", &Default::default())?;
/// let mut built = design.clone();
/// built.alignments[0].profiles[0] = design.alignments[0].profiles[0].moved(0.0, 0.004)?;
///
/// let difference = chainage::compare(&design, &built, 0.001, &mut chainage::Report::new())?;
/// assert!((difference.alignments[0].height.unwrap().size - 0.004).abs() < 1e-9);
/// # Ok::<(), chainage::Error>(())
/// ```
pub fn compare(
    first: &Document,
    second: &Document,
    tolerance: f64,
    report: &mut Report,
) -> Result<Difference> {
    let mut first = first.clone();
    let mut second = second.clone();
    let reprojection_tolerance = (tolerance / REPROJECTION_FINENESS).max(MICROMETRE);

    let mut on_the_way = Report::new();
    match (&first.georeference.crs, &second.georeference.crs) {
        (Some(ours), Some(theirs)) if map::needs_reprojecting(theirs, ours) => {
            map::reproject(&mut second, ours, reprojection_tolerance, &mut on_the_way)?;
        }
        (Some(_), None) | (None, Some(_)) => {
            report.add(
                CRS_ASSUMED.entry("only one side has a CRS, so the other is taken to be in it too"),
            );
        }
        _ => {}
    }
    // The transformation bears on the result. What reprojecting did to the segments does not.
    for entry in on_the_way.entries() {
        if entry.code.starts_with("crs-") {
            report.add(entry.clone());
        }
    }

    if first.georeference.conversion != second.georeference.conversion {
        for document in [&mut first, &mut second] {
            if document.georeference.conversion != MapConversion::IDENTITY {
                map::move_through(
                    document,
                    &|_| Ok(()),
                    reprojection_tolerance,
                    &mut on_the_way,
                )?;
            }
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
    let fine = options.write.alignment_tolerance();
    let coarse = options.write.footprint_tolerance();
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
                    deviations(each, fine).join(", ")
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
        let mut entry = entry.about(&each.class).at(&each.name);
        entry.size = each.size;
        report.add(entry);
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
            for line in deviations(each, f64::NEG_INFINITY).iter() {
                writeln!(f, "    {line}")?;
            }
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
            for line in each.details.iter() {
                writeln!(f, "    {line}")?;
            }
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

/// A phrase for each deviation above `least`.
fn deviations(each: &AlignmentDifference, least: f64) -> Vec<String> {
    let mut phrases = Vec::new();
    let sizes = [
        ("plan", Some(each.plan)),
        ("height", each.height),
        ("cant", each.cant),
        ("chainage", Some(each.chainage)),
    ];
    for (what, largest) in sizes {
        if let Some(Largest { size, station, .. }) = largest
            && size > least
        {
            let mut phrase = format!("{what} {:.1} mm", size * 1e3);
            if size >= PRINTED_DEVIATION {
                phrase += &format!(" at {}", Station(station));
            }
            phrases.push(phrase);
        }
    }
    let unshared = [
        ("plan", each.unshared_plan),
        ("heights", each.unshared_height),
        ("cant", each.unshared_cant),
    ];
    for (what, length) in unshared {
        if length > least.max(PRINTED_LENGTH) {
            phrases.push(format!("{what} on one side only over {length:.3} m"));
        }
    }
    phrases
}
