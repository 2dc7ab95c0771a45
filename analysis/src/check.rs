//! Everything that an engineer would query in a design.

use std::collections::HashMap;

use chainage_model::{Alignment, Code, Distance, Document, Entry, MILLIMETRE, PlanShape, Severity};
use serde::Serialize;

use crate::continuity::discontinuities;

const CURVATURE_JUMP: Code = Code::warning("curvature-jump");
const SMALL_JUMP: Code = Code::note("curvature-jump-small");
const GRADIENT_KINK: Code = Code::warning("profile-kink");
const CANT_INSIDE: Code = Code::warning("cant-on-inside-rail");
const DUPLICATE_ID: Code = Code::warning("duplicate-id");
const IMPLAUSIBLE: Code = Code::warning("georeference-implausible");

/// Curvature may jump by this much with no transition, as from a straight into a radius of 2 km.
const JUMP: f64 = 1.0 / 2000.0;
/// A gradient may change by this much with no vertical curve.
const GRADIENT_CHANGE: f64 = 0.002;

/// One thing that is wrong or doubtful.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its code, as in a report.
    pub code: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// The alignment or other thing that it is about.
    pub subject: Option<String>,
    /// The station in metres, if it lies on an alignment.
    pub station: Option<f64>,
    /// The size in metres.
    pub size: Option<f64>,
    /// What it is, and where in the source if that is known.
    pub message: String,
}

impl From<Entry> for Finding {
    fn from(entry: Entry) -> Self {
        let times = if entry.count > 1 {
            format!(" ({} times)", entry.count)
        } else {
            String::new()
        };
        let message =
            entry.place.map_or(String::new(), |place| place + ": ") + &entry.message + &times;
        Self {
            code: entry.code,
            severity: entry.severity,
            subject: entry.subject,
            station: None,
            size: entry.size,
            message,
        }
    }
}

/// The findings, by alignment and in order along each.
pub fn check(document: &Document) -> Vec<Finding> {
    let mut findings = Vec::new();
    for alignment in &document.alignments {
        let mut found: Vec<(Entry, Distance)> = Vec::new();
        let mut add =
            |entry: Entry, distance| found.push((entry.about(alignment.name()), distance));
        discontinuities(alignment, &mut add);
        design(alignment, &mut add);
        found.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
        findings.extend(found.into_iter().map(|(entry, distance)| Finding {
            station: Some(alignment.stationing.station_at(distance).0),
            ..entry.into()
        }));
    }
    let all = document
        .alignments
        .iter()
        .map(|each| &each.details)
        .chain(document.elements.iter().map(|each| &each.details))
        .chain(document.groups.iter().map(|each| &each.details));
    let mut counts: HashMap<&str, usize> = HashMap::new();
    for id in all.filter_map(|details| details.id.as_deref()) {
        if *counts
            .entry(id)
            .and_modify(|count| *count += 1)
            .or_insert(1)
            == 2
        {
            findings.push(
                DUPLICATE_ID
                    .entry("several objects have this id")
                    .about(id)
                    .into(),
            );
        }
    }
    let conversion = &document.georeference.conversion;
    if (conversion.scale - 1.0).abs().max_element() > 0.01 {
        findings.push(
            IMPLAUSIBLE
                .entry(format!(
                    "the map conversion scales by {}, which no map projection does",
                    conversion.scale
                ))
                .into(),
        );
    }
    findings
}

fn design(alignment: &Alignment, add: &mut dyn FnMut(Entry, Distance)) {
    for ((distance, next), previous) in alignment
        .plan
        .placed_segments()
        .skip(1)
        .zip(alignment.plan.segments())
    {
        let jump = (next.curvatures()[0] - previous.curvatures()[1]).abs();
        // The size is how far a transition of 20 m would shift the curve.
        let has_transition = previous.shape.law().or(next.shape.law()).is_some();
        let code = if jump > JUMP || has_transition && jump > JUMP / 10.0 {
            CURVATURE_JUMP
        } else {
            SMALL_JUMP
        };
        if jump > 1e-6 {
            add(
                code.entry(format!("the curvature jumps by 1/{:.0} m", 1.0 / jump))
                    .size(jump * 400.0 / 24.0),
                distance,
            );
        }
    }
    let is_polyline = alignment.plan.segments().len() > 1
        && alignment
            .plan
            .segments()
            .iter()
            .all(|segment| segment.shape == PlanShape::Line);
    for pair in alignment
        .profiles
        .iter()
        .filter(|_| !is_polyline)
        .flat_map(|profile| profile.segments().windows(2))
    {
        let change = (pair[1].start_gradient - pair[0].end_gradient).abs();
        if change > GRADIENT_CHANGE {
            add(
                GRADIENT_KINK
                    .entry(format!("the gradient jumps by {:.1} ‰", change * 1e3))
                    .size(change),
                pair[1].start,
            );
        }
    }
    for segment in alignment.cant.iter().flat_map(|cant| cant.segments()) {
        let inside = |along: f64| {
            let (curvature, cant) = (
                alignment.plan.pose_at(segment.start + along).curvature,
                segment.heights_at(along).difference(),
            );
            (
                if curvature.abs() > 1e-5 {
                    -cant * curvature.signum()
                } else {
                    0.0
                },
                segment.start + along,
            )
        };
        let worst = (0..10)
            .map(|step| inside(segment.length * (f64::from(step) + 0.5) / 10.0))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((size, distance)) = worst.filter(|(size, _)| *size > MILLIMETRE) {
            add(
                CANT_INSIDE
                    .entry("the inside rail of the curve is the higher")
                    .size(size),
                distance,
            );
        }
    }
}
