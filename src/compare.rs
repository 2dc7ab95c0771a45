//! Checking one document, and comparing two.

use std::borrow::Cow;
use std::fmt;

use chainage_analysis::{Change, Difference, ElementDifference, Finding, Scope, Size};
use chainage_core::{Result, map};
use chainage_model::{Code, Document, MICROMETRE, MILLIMETRE, MapConversion, Report, Severity};

/// No more changes than this are printed for one thing.
const MAX_LINES: usize = 12;

const CRS_ASSUMED: Code = Code::warning("compared-without-crs");

/// What we leave out or approximate is no fault of the file's.
const OUR_OWN_LOSSES: [&str; 3] = ["not-converted", "shape-approximated", "curve-approximated"];

/// Reprojecting is this many times finer than the tolerance, so that its own error never shows as a
/// difference.
const REPROJECTION_FINENESS: f64 = 20.0;

/// What is wrong or doubtful in a document, with the faults of its source that `report` names.
///
/// ```
/// let options = chainage::Options::default().for_checking(false);
/// let (document, report) = chainage::read("samples/railway.xml", &options)?;
/// assert_eq!(chainage::check(&document, &report), []);
/// # Ok::<(), chainage::Error>(())
/// ```
pub fn check(document: &Document, report: &Report) -> Vec<Finding> {
    let mut findings = chainage_analysis::check(document);
    // A finding has its station, so it says more than the report's entry for the same fault.
    let found: Vec<&str> = findings.iter().map(|finding| finding.code).collect();
    for entry in report.entries() {
        let is_fault = entry.severity > Severity::Note && !OUR_OWN_LOSSES.contains(&entry.code);
        if (is_fault || entry.code == "ifc-practice") && !found.contains(&entry.code) {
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
    compare_within(first, second, &Scope::new(tolerance), report)
}

pub(crate) fn compare_within(
    first: &Document,
    second: &Document,
    scope: &Scope,
    report: &mut Report,
) -> Result<Difference> {
    let [first, second] = on_one_map(first, second, scope.tolerance, report)?;
    Ok(chainage_analysis::diff_within(&first, &second, scope)?)
}

/// Both documents in one frame. They are copied only if they move.
pub(crate) fn on_one_map<'a>(
    first: &'a Document,
    second: &'a Document,
    tolerance: f64,
    report: &mut Report,
) -> Result<[Cow<'a, Document>; 2]> {
    let mut first = Cow::Borrowed(first);
    let mut second = Cow::Borrowed(second);
    let reprojection_tolerance = (tolerance / REPROJECTION_FINENESS).max(MICROMETRE);

    let mut on_the_way = Report::new();
    match (&first.georeference.crs, &second.georeference.crs) {
        (Some(ours), Some(theirs)) if map::needs_reprojecting(theirs, ours) => {
            map::reproject(
                second.to_mut(),
                ours,
                reprojection_tolerance,
                &mut on_the_way,
            )?;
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
                    document.to_mut(),
                    &|_| Ok(()),
                    reprojection_tolerance,
                    &mut on_the_way,
                )?;
            }
        }
    }
    Ok([first, second])
}

/// Moves a document onto its map, after which its coordinates are the map's.
pub fn onto_map(document: &mut Document) -> Result<()> {
    map::move_through(document, &|_| Ok(()), MILLIMETRE, &mut Report::new())
}

pub(crate) fn word(change: Change) -> String {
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
                format!(
                    "differs over {} of {}",
                    Size::roughly(each.differing()),
                    Size::roughly(each.length)
                )
            };
            writeln!(f, "{}{other}: {verdict}", each.name)?;
            for alteration in each.alterations(f64::NEG_INFINITY) {
                writeln!(f, "    {}", alteration.text)?;
            }
        }
        for each in elements {
            write_change(f, each)?;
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

fn write_change(f: &mut fmt::Formatter<'_>, each: &ElementDifference) -> fmt::Result {
    write!(f, "{:8} {} {}", word(each.change), each.class, each.name)?;
    if each.change == Change::Moved
        && let Some(size) = each.size
    {
        write!(f, " by {}", Size::of(size))?;
    }
    writeln!(f)?;
    for line in each.details.iter().take(MAX_LINES) {
        writeln!(f, "    {line}")?;
    }
    if each.details.len() > MAX_LINES {
        writeln!(f, "    and {} more", each.details.len() - MAX_LINES)?;
    }
    Ok(())
}
