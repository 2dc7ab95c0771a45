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

/// A jump in curvature below this, a radius of 1000 km, is the rounding of the radii.
const NO_JUMP: f64 = 1e-6;

/// A jump's size is the shift, κ·L²/24, that a transition of this many metres would give the curve.
const SHORT_TRANSITION: f64 = 20.0;

/// Below this curvature, a radius of 100 km, a track has no inside rail.
const STRAIGHT: f64 = 1e-5;

/// Each cant segment is compared with the plan at this many places.
const CANT_CHECKS: u32 = 10;

/// No map projection that is used for engineering is further than this from true scale.
const MAX_SCALE_ERROR: f64 = 0.01;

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
///
/// ```
/// use chainage_model::*;
///
/// // An arc of 300 m radius that follows a straight with no transition.
/// let straight = PlanSegment::line(DVec2::ZERO, DVec2::X * 100.0);
/// let arc = PlanSegment::new(PlanShape::Arc, DVec2::X * 100.0, 0.0, 50.0, [300.0; 2]);
/// let mut document = Document::default();
/// document.alignments.push(Alignment::new("Siding", Plan::new(vec![straight, arc])?));
///
/// let findings = chainage_analysis::check(&document);
/// assert_eq!((findings[0].code, findings[0].station), ("curvature-jump", Some(100.0)));
/// # Ok::<(), InvalidGeometry>(())
/// ```
pub fn check(document: &Document) -> Vec<Finding> {
    let mut findings = Vec::new();
    for alignment in &document.alignments {
        findings.extend(along(alignment));
    }
    findings.extend(duplicate_ids(document));
    let scale = document.georeference.conversion.scale;
    if (scale - 1.0).abs().max_element() > MAX_SCALE_ERROR {
        let message = format!("the map conversion scales by {scale}, which no map projection does");
        findings.push(IMPLAUSIBLE.entry(message).into());
    }
    findings
}

fn along(alignment: &Alignment) -> Vec<Finding> {
    let mut found: Vec<(Entry, Distance)> = Vec::new();
    let mut add = |entry: Entry, distance| found.push((entry.about(alignment.name()), distance));
    discontinuities(alignment, &mut add);
    curvature_jumps(alignment, &mut add);
    gradient_kinks(alignment, &mut add);
    cant_on_inside_rail(alignment, &mut add);

    found.sort_by(|(_, a), (_, b)| a.0.total_cmp(&b.0));
    let finding = |(entry, distance): (Entry, Distance)| Finding {
        station: Some(alignment.stationing.station_at(distance).0),
        ..entry.into()
    };
    found.into_iter().map(finding).collect()
}

fn duplicate_ids(document: &Document) -> Vec<Finding> {
    let alignments = document.alignments.iter().map(|each| &each.details);
    let elements = document.elements.iter().map(|each| &each.details);
    let groups = document.groups.iter().map(|each| &each.details);
    let mut counts: HashMap<&str, usize> = HashMap::new();
    let mut findings = Vec::new();
    for details in alignments.chain(elements).chain(groups) {
        let Some(id) = &details.id else { continue };
        let count = counts.entry(id).or_default();
        *count += 1;
        if *count == 2 {
            findings.push(
                DUPLICATE_ID
                    .entry("several objects have this id")
                    .about(id)
                    .into(),
            );
        }
    }
    findings
}

fn curvature_jumps(alignment: &Alignment, add: &mut dyn FnMut(Entry, Distance)) {
    let plan = &alignment.plan;
    for (previous, (distance, next)) in plan.segments().iter().zip(plan.placed_segments().skip(1)) {
        let jump = (next.curvatures()[0] - previous.curvatures()[1]).abs();
        // A transition is there to leave no jump, so beside one a tenth as much is a fault.
        let has_transition = previous.shape.law().or(next.shape.law()).is_some();
        let allowed = if has_transition { JUMP / 10.0 } else { JUMP };
        let code = if jump > allowed {
            CURVATURE_JUMP
        } else {
            SMALL_JUMP
        };
        if jump > NO_JUMP {
            let shift = jump * (SHORT_TRANSITION * SHORT_TRANSITION) / 24.0;
            let message = format!("the curvature jumps by 1/{:.0} m", 1.0 / jump);
            add(code.entry(message).size(shift), distance);
        }
    }
}

fn gradient_kinks(alignment: &Alignment, add: &mut dyn FnMut(Entry, Distance)) {
    let plan = alignment.plan.segments();
    let is_polyline = plan.len() > 1 && plan.iter().all(|segment| segment.shape == PlanShape::Line);
    if is_polyline {
        return;
    }
    for profile in &alignment.profiles {
        for pair in profile.segments().windows(2) {
            let change = (pair[1].start_gradient - pair[0].end_gradient).abs();
            if change > GRADIENT_CHANGE {
                let message = format!("the gradient jumps by {:.1} ‰", change * 1e3);
                add(GRADIENT_KINK.entry(message).size(change), pair[1].start);
            }
        }
    }
}

fn cant_on_inside_rail(alignment: &Alignment, add: &mut dyn FnMut(Entry, Distance)) {
    let Some(cant) = &alignment.cant else { return };
    for segment in cant.segments() {
        let mut highest = 0.0;
        let mut place = segment.start;
        for step in 0..CANT_CHECKS {
            let along = segment.length * (f64::from(step) + 0.5) / f64::from(CANT_CHECKS);
            let curvature = alignment.plan.pose_at(segment.start + along).curvature;
            let inside_higher = -segment.heights_at(along).difference() * curvature.signum();
            if curvature.abs() > STRAIGHT && inside_higher >= highest {
                highest = inside_higher;
                place = segment.start + along;
            }
        }
        if highest > MILLIMETRE {
            add(
                CANT_INSIDE
                    .entry("the inside rail of the curve is the higher")
                    .size(highest),
                place,
            );
        }
    }
}
