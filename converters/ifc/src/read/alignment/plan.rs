//! The plan from design parameters.

use std::f64::consts::PI;

use chainage_core::{Result, settle_segment};
use chainage_model::{
    Cant, Code, Details, Distance, Law, MILLIMETRE, Parabola, PlanSegment, PlanShape, Report, Roll,
};

use super::Part;
use super::contradictions::check_roll;
use crate::entity::Entity;
use crate::names::{self, LAWS, OWN};
use crate::read::Context;

/// A clothoid ends straight if less than this share of its change of curvature is left.
const STRAIGHT_SHARE: f64 = 1e-6;

/// Another unit is taken only if it makes the gaps this many times smaller.
const CLEARLY_BETTER: f64 = 50.0;

/// Gaps of more metres than this in all are no rounding.
const LARGE_GAPS: f64 = 0.1;

const UNIT_REPAIRED: Code = Code::warning("angle-unit");

impl<'a> Context<'a> {
    /// The segments of a horizontal layout. A Viennese bend needs the cant.
    pub(super) fn plan_segments(
        &self,
        parts: &[Part<'a>],
        cant: Option<&Cant>,
        report: &mut Report,
    ) -> Result<Vec<PlanSegment>> {
        let mut stated: Vec<PlanSegment> = parts
            .iter()
            .map(|part| self.plan_segment(part.parameters))
            .collect::<Result<_>>()?;
        settle_angle_unit(&mut stated, self.units.angle, report);
        let mut segments = Vec::new();
        let mut distance = Distance(0.0);
        let mut index = 0;
        while let Some(part) = parts.get(index) {
            let mut segment = stated[index].clone();
            self.check_horizontal(part.parameters, &segment, report);
            if part.own.number(OWN, "TiltChange").is_none() {
                check_roll(part.parameters, &segment, distance, cant, report);
            }
            if let PlanShape::Viennese(roll) = segment.shape {
                let from_cant = cant.map_or(0.0, |cant| cant.tilt_change(distance, segment.length));
                let tilt_change = part.own.number(OWN, "TiltChange").unwrap_or(from_cant);
                let shape = PlanShape::Viennese(Roll {
                    tilt_change,
                    ..roll
                });
                let radii = [segment.start_radius, segment.end_radius];
                segment = PlanSegment::new(
                    shape,
                    segment.start,
                    segment.direction,
                    segment.length,
                    radii,
                );
            }
            let count = match restored(&stated[index..], &part.own) {
                Some((exact, count)) => {
                    segment = exact;
                    count
                }
                None => {
                    if let Some(next) = stated.get(index + 1) {
                        segment = settle_segment(segment, next, part.parameters, report);
                    }
                    1
                }
            };
            distance = distance + segment.length;
            index += count;
            segments.push(segment.with_details(part.details.clone()));
        }
        Ok(segments)
    }

    fn plan_segment(&self, parameters: Entity<'a>) -> Result<PlanSegment> {
        if !parameters.is("IfcAlignmentHorizontalSegment") {
            return self.legacy_plan_segment(parameters);
        }
        let radius = |key| {
            Ok::<_, chainage_core::Error>(self.optional_length(parameters, key)?.unwrap_or(0.0))
        };
        let mut radii = [
            radius("StartRadiusOfCurvature")?,
            radius("EndRadiusOfCurvature")?,
        ];
        let mut shape = self.plan_shape(parameters, "PredefinedType")?;
        if shape == PlanShape::Arc && radii[0] == 0.0 {
            radii[0] = radii[1];
        }
        if let PlanShape::Viennese(roll) = &mut shape {
            // The tilt is set once the segment's distance is known. Until then it keeps the bend
            // from becoming an arc.
            *roll = Roll {
                gravity_height: radius("GravityCenterLineHeight")?,
                tilt_change: f64::EPSILON,
            };
        }
        self.anchored(parameters, shape, radii)
    }

    /// A segment of IFC 4.1 and 4.2.
    pub(in crate::read) fn legacy_plan_segment(&self, segment: Entity<'a>) -> Result<PlanSegment> {
        let radius = |key, sense| {
            let size = self.optional_length(segment, key)?.unwrap_or(0.0).abs();
            Ok::<_, chainage_core::Error>(if segment.get(sense).boolean() == Some(false) {
                -size
            } else {
                size
            })
        };
        let (shape, radii) = match segment.name() {
            "IfcLineSegment2D" => (PlanShape::Line, [0.0; 2]),
            "IfcCircularArcSegment2D" => (PlanShape::Arc, [radius("Radius", "IsCCW")?; 2]),
            "IfcClothoidalArcSegment2D" => {
                let start = radius("StartRadius", "IsCCW")?;
                let constant = radius("ClothoidConstant", "IsCCW")?;
                let sense = if segment.get("IsEntry").boolean() == Some(false) {
                    -1.0
                } else {
                    1.0
                };
                let change =
                    sense * self.length(segment, "SegmentLength")? / (constant * constant.abs());
                let end = if start == 0.0 {
                    change
                } else {
                    1.0 / start + change
                };
                let end = if end.abs() < STRAIGHT_SHARE * change.abs() {
                    0.0
                } else {
                    1.0 / end
                };
                (PlanShape::Spiral(Law::Linear), [start, end])
            }
            _ if segment.class.position("TransitionCurveType").is_some() => {
                let radii = if segment.get("IsCCW").is_set() {
                    [
                        radius("StartRadius", "IsCCW")?,
                        radius("EndRadius", "IsCCW")?,
                    ]
                } else {
                    [
                        radius("StartRadius", "IsStartRadiusCCW")?,
                        radius("EndRadius", "IsEndRadiusCCW")?,
                    ]
                };
                (self.plan_shape(segment, "TransitionCurveType")?, radii)
            }
            _ => return Err(segment.unsupported("a plan segment")),
        };
        self.anchored(segment, shape, radii)
    }

    fn plan_shape(&self, segment: Entity<'a>, attribute: &str) -> Result<PlanShape> {
        Ok(match &*segment.word(attribute) {
            "LINE" => PlanShape::Line,
            "CIRCULARARC" => PlanShape::Arc,
            "CUBIC" | "CUBICSPIRAL" | "CUBICPARABOLA" | "CUBICPARABOLAS" => PlanShape::Parabola(
                Parabola::cubic(self.length(segment, "SegmentLength")?.abs()),
            ),
            word => match names::value_of(&LAWS, word) {
                Some(law) => PlanShape::spiral(law),
                None => {
                    return Err(
                        segment.error(format!("\"{word}\" is no known type of plan segment"))
                    );
                }
            },
        })
    }

    fn anchored(
        &self,
        segment: Entity<'a>,
        shape: PlanShape,
        radii: [f64; 2],
    ) -> Result<PlanSegment> {
        let start = self.point_in_plan(segment, "StartPoint")?;
        let direction = self.angle(segment, "StartDirection")?;
        Ok(PlanSegment::new(
            shape,
            start,
            direction,
            self.length(segment, "SegmentLength")?.abs(),
            radii,
        ))
    }
}

/// The national form of transition that our own values describe, and how many of `stated` stand in
/// for it.
///
/// Another tool may have edited the segments and kept the values, so they count only if the ends
/// still agree.
fn restored(stated: &[PlanSegment], own: &Details) -> Option<(PlanSegment, usize)> {
    let number = |name| own.number(OWN, name);
    let law = Law::from_name(&own.property(OWN, "Law")?.to_string())?;
    let shape = PlanShape::Parabola(Parabola {
        law,
        ramp_length: number("RampLength")?,
        gain: number("Gain")?,
    });
    let parts = stated.get(..number("Parts")? as usize)?;
    let first = parts.first()?;
    let last = parts.last()?;
    let radii = [number("StartRadius")?, number("EndRadius")?];
    let exact = PlanSegment::new(
        shape,
        first.start,
        first.direction,
        number("Length")?,
        radii,
    );
    exact.validate().and(last.validate()).ok()?;
    let miss = exact.end().point.distance(last.end().point);
    ((miss - number("EndMiss")?).abs() < MILLIMETRE / 10.0).then_some((exact, parts.len()))
}

/// Some producers declare one unit of angle and write another. The gaps between the segments show
/// it.
fn settle_angle_unit(segments: &mut [PlanSegment], declared: f64, report: &mut Report) {
    let gaps = |unit: f64| {
        let pairs = segments
            .windows(2)
            .filter(|pair| pair[0].validate().is_ok());
        let turned = |segment: &PlanSegment| {
            let mut turned = segment.clone();
            turned.direction *= unit / declared;
            turned
        };
        pairs
            .map(|pair| turned(&pair[0]).end().point.distance(pair[1].start))
            .sum::<f64>()
    };
    let miss = gaps(declared);
    let units = [
        (1.0, "radians"),
        (PI / 180.0, "degrees"),
        (PI / 200.0, "grads"),
    ];
    if let Some((unit, name)) = units
        .into_iter()
        .find(|(unit, _)| miss > LARGE_GAPS && gaps(*unit) < miss / CLEARLY_BETTER)
    {
        for segment in segments.iter_mut() {
            segment.direction *= unit / declared;
        }
        report.add(UNIT_REPAIRED.entry(format!(
            "the segments join only if their directions are in {name}, so they are read so"
        )));
    }
}
