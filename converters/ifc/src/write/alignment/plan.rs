//! The horizontal layout and its composite curve.

use chainage_core::APPROXIMATED;
use chainage_model::{
    Alignment, Law, Parabola, PlanSegment, PlanShape, Property, Report, clothoid_chain,
};

use super::Part;
use super::curves::{Ramp, Stretch, transition};
use crate::names::{self, LAWS};
use crate::step::{Enumeration, Id};
use crate::write::file::{File, add};
use crate::write::object::{kept_attribute, own, own_length};

/// A Viennese bend's tilt follows from the cant unless it differs by more than this noise.
const SAME_TILT: f64 = 1e-12;

impl File<'_> {
    pub(super) fn plan_parts(
        &mut self,
        alignment: &Alignment,
        tolerance: f64,
        report: &mut Report,
    ) -> Vec<Part> {
        let segments = ifc_segments(alignment, tolerance, report);

        let mut parts = Vec::new();
        for (index, (segment, extra)) in segments.iter().enumerate() {
            let curves = self.plan_curves(segment, segments.get(index + 1).map(|(next, _)| next));
            let parameters = self.plan_parameters(segment);
            parts.push(Part {
                details: segment.details.clone(),
                extra: extra.clone(),
                parameters,
                curves,
            });
        }
        parts
    }

    /// The curve segments of a segment that `next` follows.
    pub(super) fn plan_curves(
        &mut self,
        segment: &PlanSegment,
        next: Option<&PlanSegment>,
    ) -> Vec<Id> {
        let turn = self.precision.atan2(segment.length);
        let joint = next.map_or("", |next| {
            transition(segment.end(), next.pose_at(0.0), turn)
        });
        let stretches = self.plan_stretches(segment);
        let mut curves = Vec::new();
        for (half, stretch) in stretches.iter().enumerate() {
            let start = segment.pose_at(segment.length * half as f64 / 2.0);
            let joint = if half + 1 < stretches.len() {
                transition(start, start, turn)
            } else {
                joint
            };
            let placement = self.frame_2d(start.point, start.direction);
            curves.push(self.curve_segment(placement, *stretch, joint));
        }
        curves
    }

    fn plan_parameters(&mut self, segment: &PlanSegment) -> Id {
        let kind = match segment.shape {
            PlanShape::Line => "LINE",
            PlanShape::Parabola(_) => "CUBIC",
            shape => shape
                .law()
                .and_then(|law| names::word_for(&LAWS, law))
                .unwrap_or("CIRCULARARC"),
        };
        let height = if let PlanShape::Viennese(roll) = segment.shape {
            Some(self.length(roll.gravity_height))
        } else {
            None
        };
        add!(self, "IfcAlignmentHorizontalSegment",
                StartTag: kept_attribute(&segment.details, "StartTag"),
                EndTag: kept_attribute(&segment.details, "EndTag"),
                StartPoint: self.point(&segment.start.to_array()),
                StartDirection: self.angle(segment.direction % std::f64::consts::TAU),
                StartRadiusOfCurvature: self.length(finite(segment.start_radius)),
                EndRadiusOfCurvature: self.length(finite(segment.end_radius)),
                SegmentLength: self.length(segment.length),
                GravityCenterLineHeight: height,
                PredefinedType: Enumeration(kind))
    }

    fn plan_stretches(&mut self, segment: &PlanSegment) -> Vec<Stretch> {
        let [first, last] = segment.curvatures();
        let length = segment.length;
        match (segment.shape, segment.shape.law()) {
            (PlanShape::Line, _) => vec![self.line(length)],
            (_, None) => vec![self.arc(segment.start_radius, length)],
            (PlanShape::Parabola(parabola), _) => {
                // The curve is a part of y = a·x³, and its flatter end lies at a known x.
                let change = parabola.gain * (last - first) / parabola.ramp_length;
                let flat_first = first.abs() <= last.abs();
                let x = parabola.gain * if flat_first { first } else { last } / change;
                let arc = Parabola::cubic(1.0)
                    .arc_length([0.0, change], x.abs())
                    .copysign(x);
                let parent = self.polynomial(&[0.0, 0.0, 0.0, change / 6.0]);
                vec![Stretch {
                    parent,
                    from: if flat_first { arc } else { arc - length },
                    length,
                }]
            }
            (_, Some(law)) => self.spiral(&Ramp {
                law,
                length,
                first,
                change: last - first,
                swing: segment.swing(),
            }),
        }
    }
}

/// The segments that IFC can state, each with our own values, and the closing one of no length.
fn ifc_segments(
    alignment: &Alignment,
    tolerance: f64,
    report: &mut Report,
) -> Vec<(PlanSegment, Vec<Property>)> {
    let mut segments: Vec<(PlanSegment, Vec<Property>)> = Vec::new();
    for (distance, segment) in alignment.plan.placed_segments() {
        let tilt = alignment
            .cant
            .as_ref()
            .map_or(0.0, |cant| cant.tilt_change(distance, segment.length));
        match segment.shape {
            PlanShape::Parabola(parabola) => {
                segments.extend(stand_ins(segment, parabola, tolerance, report))
            }
            PlanShape::Viennese(roll) if (roll.tilt_change - tilt).abs() > SAME_TILT => {
                segments.push((segment.clone(), vec![own("TiltChange", roll.tilt_change)]));
            }
            _ => segments.push((segment.clone(), Vec::new())),
        }
    }
    segments.push((closing_segment(alignment), Vec::new()));
    segments
}

/// The segment of no length with which IFC ends a plan.
pub(super) fn closing_segment(alignment: &Alignment) -> PlanSegment {
    let end = alignment.plan.segments()[alignment.plan.segments().len() - 1].end();
    PlanSegment::new(PlanShape::Line, end.point, end.direction, 0.0, [0.0; 2])
}

/// IFC gives a straight the radius zero.
fn finite(radius: f64) -> f64 {
    if radius.is_finite() { radius } else { 0.0 }
}

/// IFC segments for a transition that is set out from its tangent. IFC has only the plain cubic of
/// this family.
///
/// The first one carries the exact form, so that reading the file restores it.
fn stand_ins(
    segment: &PlanSegment,
    parabola: Parabola,
    tolerance: f64,
    report: &mut Report,
) -> Vec<(PlanSegment, Vec<Property>)> {
    let curvatures = segment.curvatures();
    let is_cubic = parabola.law == Law::Linear
        && (curvatures.contains(&0.0) || parabola.flat_end_abscissa(curvatures) != 0.0);
    if is_cubic && parabola == Parabola::cubic(segment.length) {
        return vec![(segment.clone(), Vec::new())];
    }
    let pieces = if is_cubic {
        vec![segment.clone()]
    } else {
        approximation(segment, parabola.law, tolerance, report)
    };
    let mut last = pieces[pieces.len() - 1].clone();
    if is_cubic {
        // This is how the parameters alone will be read.
        last.shape = PlanShape::Parabola(Parabola::cubic(segment.length));
    }
    let mut exact = vec![
        own("Law", parabola.law.name()),
        own_length("Length", segment.length),
        own_length("RampLength", parabola.ramp_length),
        own("Gain", parabola.gain),
        own_length("StartRadius", finite(segment.start_radius)),
        own_length("EndRadius", finite(segment.end_radius)),
        own("Parts", pieces.len() as i64),
        own_length("EndMiss", last.end().point.distance(segment.end().point)),
    ];
    pieces
        .into_iter()
        .map(|piece| (piece, std::mem::take(&mut exact)))
        .collect()
}

/// The true spiral of the same law if that is close enough, and otherwise a chain of clothoids.
fn approximation(
    segment: &PlanSegment,
    law: Law,
    tolerance: f64,
    report: &mut Report,
) -> Vec<PlanSegment> {
    let mut lacks = |stand_in: &str, deviation: f64| {
        let message = format!(
            "IFC lacks this form of the {} transition, so other programs see {stand_in}",
            segment.shape.name()
        );
        report.add(APPROXIMATED.entry(message).size(deviation));
    };
    let mut spiral = segment.clone();
    spiral.shape = PlanShape::spiral(law);
    let apart = |share: f64| {
        let along = share * segment.length;
        spiral
            .pose_at(along)
            .point
            .distance(segment.pose_at(along).point)
    };
    let deviation = apart(0.5).max(apart(0.75)).max(apart(1.0));
    if deviation <= tolerance / 2.0 {
        lacks("the true spiral", deviation);
        return vec![spiral];
    }

    let (chain, deviation) = clothoid_chain(
        &|at| segment.pose_at(at),
        0.0,
        segment.length,
        tolerance / 4.0,
    );
    lacks("clothoids", deviation);
    let mut pieces: Vec<PlanSegment> = chain.into_iter().map(|(_, piece)| piece).collect();
    pieces[0].details = segment.details.clone();
    pieces
}
