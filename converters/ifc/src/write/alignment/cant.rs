//! The cant layout and its segmented reference curve.

use chainage_model::{Cant, CantSegment, DVec3, Distance, Law, MILLIMETRE, RailHeights};

use super::Part;
use super::curves::Ramp;
use crate::names::{self, LAWS};
use crate::step::Enumeration;
use crate::write::file::{File, add};
use crate::write::object::{filler, kept_attribute};

/// A ramp's curve gives its lift, and evaluators take the tilt's progress from that. So a ramp
/// about the centre of the track, which has no lift, is given this much.
const LEAST_LIFT: f64 = 1e-6;

impl File<'_> {
    pub(super) fn cant_parts(&mut self, cant: &Cant, plan_length: f64) -> Vec<Part> {
        let segments = without_gaps(cant, plan_length);

        let mut parts = Vec::new();
        for (index, (segment, is_filler)) in segments.iter().enumerate() {
            let next = segments.get(index + 1).map(|(next, _)| next);
            let kinked = [Some(segment), next]
                .iter()
                .flatten()
                .any(|each| each.law == Some(Law::Linear));
            let curves = self.cant_curves(
                cant,
                segment,
                if kinked {
                    "CONTINUOUS"
                } else {
                    "CONTSAMEGRADIENT"
                },
            );
            let kind = match segment.law {
                Some(Law::Linear) => "LINEARTRANSITION",
                law => law
                    .and_then(|law| names::word_for(&LAWS, law))
                    .unwrap_or("CONSTANTCANT"),
            };
            let parameters = add!(self, "IfcAlignmentCantSegment",
                StartTag: kept_attribute(&segment.details, "StartTag"),
                EndTag: kept_attribute(&segment.details, "EndTag"),
                StartDistAlong: self.length(segment.start.0),
                HorizontalLength: self.length(segment.length),
                StartCantLeft: self.length(segment.from.left),
                EndCantLeft: self.length(segment.to.left),
                StartCantRight: self.length(segment.from.right),
                EndCantRight: self.length(segment.to.right),
                PredefinedType: Enumeration(kind));
            let extra = is_filler.then(filler).into_iter().collect();
            parts.push(Part {
                details: segment.details.clone(),
                extra,
                parameters,
                curves,
            });
        }
        parts
    }

    /// The lift is the parent's curvature times the square of the curve segment's length, as
    /// IfcOpenShell has it.
    fn cant_curves(
        &mut self,
        cant: &Cant,
        segment: &CantSegment,
        joint: &str,
    ) -> Vec<crate::step::Id> {
        let length = segment.length;
        let rise = segment.to.lift() - segment.from.lift();
        let mut stretches = match segment.law {
            None => vec![self.line(length)],
            Some(law) => {
                let scale = if law == Law::Helmert {
                    length / 2.0
                } else {
                    length
                }
                .powi(2);
                let change = if rise.abs() < LEAST_LIFT {
                    LEAST_LIFT
                } else {
                    rise
                } / scale;
                self.spiral(&Ramp {
                    law,
                    length,
                    first: segment.from.lift() / scale,
                    change,
                    swing: 0.0,
                })
            }
        };
        stretches[0].from = 0.0;
        let mut curves = Vec::new();
        for (half, stretch) in stretches.iter().enumerate() {
            let share = half as f64 / 2.0;
            let rails = segment.heights_at(length * share);
            let (sin, cos) = cant.angle(rails).sin_cos();
            let slope = segment
                .law
                .map_or(0.0, |law| law.slope(share) * rise / length);
            let point = DVec3::new(segment.start.0 + length * share, rails.lift(), 0.0);
            let placement = self.frame_at(
                point,
                DVec3::new(0.0, sin, cos),
                DVec3::new(1.0, slope, 0.0).normalize(),
            );
            curves.push(self.curve_segment(
                placement,
                *stretch,
                if half + 1 < stretches.len() {
                    "CONTSAMEGRADIENT"
                } else {
                    joint
                },
            ));
        }
        curves
    }
}

/// The segments, each with whether it only fills a gap, and the closing one of no length.
fn without_gaps(cant: &Cant, plan_length: f64) -> Vec<(CantSegment, bool)> {
    let constant =
        |start, length, rails| CantSegment::new(Law::Linear, start, length, rails, rails);
    // A curve can have no gaps, so level track between the segments is spelled out.
    let level = |from: Distance, to: Distance| {
        let known = to - from > MILLIMETRE && cant.heights_at(from + (to - from) / 2.0).is_some();
        known.then(|| (constant(from, to - from, RailHeights::default()), true))
    };
    let mut segments = Vec::new();
    let mut end = Distance(0.0);
    for segment in cant.segments() {
        segments.extend(
            level(end, segment.start)
                .into_iter()
                .chain([(segment.clone(), false)]),
        );
        end = segment.end();
    }
    segments.extend(level(end, Distance(plan_length)));
    let (last, _) = &segments[segments.len() - 1];
    segments.push((constant(last.end(), 0.0, last.to), false));
    segments
}
