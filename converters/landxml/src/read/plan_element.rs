//! One `Line`, `Curve` or `Spiral`. Directions come from its points, since producers count `dir` in three ways.

use std::f64::consts::{FRAC_PI_2, TAU};

use chainage_core::xml::Element;
use chainage_core::{Result, TRANSITION_VARIANT};
use chainage_model::*;

use super::Context;
use crate::{feature, spiral_type};

const END_MISSED: Code = Code::warning("element-end");
const STATED_LENGTH: Code = Code::warning("element-length");
const STATED_TURN: Code = Code::warning("element-rotation");
const SPIRAL_UNKNOWN: Code = Code::loss("transition-unknown");
const ROLL_ASSUMED: Code = Code::warning("gravity-height-assumed");

/// The height of the centre of gravity that Viennese bends are usually designed with.
const USUAL_GRAVITY_HEIGHT: f64 = 1.8;

/// What an element says, in metres.
pub(super) struct Stated<'a> {
    element: &'a Element,
    context: &'a Context,
    start: DVec2,
    end: Option<DVec2>,
    intersection: Option<DVec2>,
    length: Option<f64>,
    /// The direction in which the previous element ends, if it ends here.
    arriving: Option<f64>,
    pub(super) heights: [f64; 2],
}

impl<'a> Stated<'a> {
    pub(super) fn read(
        element: &'a Element,
        previous: Option<Pose>,
        context: &'a Context,
    ) -> Result<Self> {
        let (start, end) = (
            context.child_point(element, "Start")?,
            context.child_point(element, "End")?,
        );
        let heights = [start, end].map(|point| point.map_or(f64::NAN, |point| point.z));
        let start = start
            .map(DVec3::truncate)
            .or(previous.map(|pose| pose.point));
        let start = start.ok_or_else(|| element.error(format!("{} has no Start", element.name)))?;
        let length = context.length(element, "length")?;
        if let Some(length) = length.filter(|length| !(0.0..1e9).contains(length)) {
            return Err(element.error(format!("a length of {length:?} is not possible")));
        }
        Ok(Self {
            element,
            context,
            start,
            end: end.map(DVec3::truncate),
            intersection: context.child_point(element, "PI")?.map(DVec3::truncate),
            length,
            arriving: previous
                .filter(|pose| pose.point.distance(start) < 0.1)
                .map(|pose| pose.direction),
            heights,
        })
    }

    /// The segment, checked against the stated End.
    pub(super) fn segment(&self, own: &Details, report: &mut Report) -> Result<PlanSegment> {
        let mut segment = match self.element.name.to_ascii_lowercase().as_str() {
            _ if self.length == Some(0.0)
                && self
                    .end
                    .is_none_or(|end| end.distance(self.start) < MILLIMETRE) =>
            {
                return Ok(PlanSegment::line(self.start, self.start));
            }
            "line" => self.line(report)?,
            "curve" => self.arc(report)?,
            "spiral" => self.spiral(own, report)?,
            _ => {
                return Err(self.element.error(format!(
                    "{} is not a kind of plan element",
                    self.element.name
                )));
            }
        };
        if segment.length == 0.0 {
            return Ok(segment);
        }
        segment
            .validate()
            .map_err(|error| self.element.error(error.to_string()))?;
        let Some(end) = self.end else {
            return Ok(segment);
        };

        // Center and PI are computed from rounded points. The chord is the better witness of the direction.
        let reached = segment.end().point;
        let (chord, miss) = (end - self.start, reached.distance(end));
        if miss > 1e-6 && chord.length() > 100.0 * miss {
            segment.direction += (reached - self.start).angle_to(chord);
        }
        let remaining = segment.end().point.distance(end);
        if remaining.max(miss / 3.0) > MILLIMETRE {
            let message = format!(
                "a {} of the stated size does not reach its stated End{}",
                segment.shape.name(),
                if remaining < miss / 2.0 {
                    "; it is turned about its Start to point there"
                } else {
                    ""
                }
            );
            report.add(
                END_MISSED
                    .entry(message)
                    .at(self.element.place())
                    .size(miss),
            );
        }
        Ok(segment)
    }

    /// The stated length if the points bear it out, and otherwise the points' own.
    fn checked_length(&self, measured: f64, report: &mut Report) -> f64 {
        match self.length {
            Some(stated) if (stated - measured).abs() < MILLIMETRE => return stated,
            Some(stated) => {
                let message =
                    "an element's stated length is not that between its points, which is used";
                report.add(
                    STATED_LENGTH
                        .entry(message)
                        .at(self.element.place())
                        .size(stated - measured),
                );
            }
            None => {}
        }
        measured
    }

    fn line(&self, report: &mut Report) -> Result<PlanSegment> {
        let Some(end) = self.end else {
            return self.continuing(PlanShape::Line, [0.0; 2]);
        };
        let mut line = PlanSegment::line(self.start, end);
        line.length = self.checked_length(line.length, report);
        // A line of a few millimetres has no direction of its own.
        let follows = |direction: &f64| {
            (DVec2::from_angle(*direction) * line.length).distance(end - self.start) < 1e-5
        };
        line.direction = self
            .arriving
            .filter(|_| line.length < 0.1)
            .filter(follows)
            .unwrap_or(line.direction);
        Ok(line)
    }

    /// A segment that only its length and the previous element can place.
    fn continuing(&self, shape: PlanShape, radii: [f64; 2]) -> Result<PlanSegment> {
        let found = self.arriving.zip(self.length).map(|(direction, length)| {
            PlanSegment::new(shape, self.start, direction, length, radii)
        });
        found.ok_or_else(|| {
            self.element.error(format!(
                "{} has too few points to place it",
                self.element.name
            ))
        })
    }

    /// 1 for a left turn and −1 for a right turn, from `rot`.
    fn stated_sense(&self) -> Option<f64> {
        match self.element.keyword("rot")?.as_str() {
            "ccw" => Some(1.0),
            "cw" => Some(-1.0),
            _ => None,
        }
    }

    /// The direction at the start, from the PI or else from the previous element.
    fn start_direction(&self) -> Option<f64> {
        let towards = self
            .intersection
            .map(|pi| pi - self.start)
            .filter(|tangent| tangent.length() > 1e-6);
        towards.map(DVec2::to_angle).or(self.arriving)
    }

    /// The side to which the End lies from the start direction.
    fn apparent_sense(&self) -> Option<f64> {
        Some(
            DVec2::from_angle(self.start_direction()?)
                .perp_dot(self.end? - self.start)
                .signum(),
        )
    }

    fn sense(&self) -> Result<f64> {
        self.stated_sense()
            .or(self.apparent_sense())
            .ok_or_else(|| self.element.error("nothing says which way it turns"))
    }

    fn arc(&self, report: &mut Report) -> Result<PlanSegment> {
        let stated_radius = self
            .context
            .length(self.element, "radius")?
            .map(f64::abs)
            .filter(|r| *r > 0.0 && r.is_finite());
        let centre = self
            .context
            .child_point(self.element, "Center")?
            .map(DVec3::truncate);
        let Some((centre, end)) = centre.zip(self.end) else {
            return self.arc_from_radius(stated_radius, centre, report);
        };

        let (from, to) = (self.start - centre, end - centre);
        let radius = stated_radius
            .filter(|radius| (radius - from.length()).abs() < 0.01)
            .unwrap_or(from.length());
        if let Some(stated) = stated_radius.filter(|stated| *stated != radius) {
            let message = "an arc's stated radius is not the distance to its Center, which is used";
            report.add(
                STATED_LENGTH
                    .entry(message)
                    .at(self.element.place())
                    .size(stated - radius),
            );
        }
        let angle = from.perp_dot(to).atan2(from.dot(to));
        let measured = |sense: f64| {
            let sweep = (sense * angle).rem_euclid(TAU);
            // Only the length can tell a full circle from none.
            let laps = self
                .length
                .map_or(0.0, |length| ((length / radius - sweep) / TAU).round());
            let fits = self
                .length
                .is_some_and(|length| ((sweep + laps * TAU) * radius - length).abs() < 0.01);
            (
                if fits {
                    (sweep + laps * TAU).max(0.0)
                } else {
                    sweep
                } * radius,
                fits,
            )
        };
        let by_arrival = self
            .arriving
            .map(|direction| from.perp_dot(DVec2::from_angle(direction)).signum());
        let mut sense = self.stated_sense().or(by_arrival).unwrap_or(angle.signum());
        if !measured(sense).1 && measured(-sense).1 {
            sense = -sense;
            if self.stated_sense().is_some() {
                report.add(
                    STATED_TURN
                        .entry("rot contradicts the arc's points and length, which are used")
                        .at(self.element.place()),
                );
            }
        }
        let length = self.checked_length(measured(sense).0, report);
        Ok(PlanSegment::new(
            PlanShape::Arc,
            self.start,
            from.to_angle() + sense * FRAC_PI_2,
            length,
            [sense * radius; 2],
        ))
    }

    /// An arc that lacks its Center or its End.
    fn arc_from_radius(
        &self,
        radius: Option<f64>,
        centre: Option<DVec2>,
        report: &mut Report,
    ) -> Result<PlanSegment> {
        let sense = self.sense()?;
        let Some(end) = self.end else {
            let radius = radius.or(centre.map(|centre| centre.distance(self.start)));
            return self.continuing(
                PlanShape::Arc,
                [sense * radius.ok_or_else(|| self.element.error("Curve has no radius"))?; 2],
            );
        };
        let chord = end - self.start;
        let opening = self
            .start_direction()
            .map(|direction| angle_between(direction, chord.to_angle()).abs());
        let radius = radius.or(opening.map(|half| chord.length() / (2.0 * half.sin())));
        let radius = radius.ok_or_else(|| {
            self.element
                .error("Curve has neither a Center nor a radius")
        })?;
        let minor = (chord.length() / (2.0 * radius)).min(1.0).asin();
        let major = self
            .length
            .map(|length| length / (2.0 * radius))
            .or(opening)
            .is_some_and(|half| half > FRAC_PI_2);
        let half = if major {
            2.0 * FRAC_PI_2 - minor
        } else {
            minor
        };
        let length = self.checked_length(2.0 * half * radius, report);
        Ok(PlanSegment::new(
            PlanShape::Arc,
            self.start,
            chord.to_angle() - sense * half,
            length,
            [sense * radius; 2],
        ))
    }

    fn spiral(&self, own: &Details, report: &mut Report) -> Result<PlanSegment> {
        let mut sense = self.sense()?;
        let radius = |name| {
            Ok::<_, chainage_core::Error>(
                self.context
                    .length(self.element, name)?
                    .unwrap_or(0.0)
                    .abs(),
            )
        };
        let radii = [radius("radiusStart")?, radius("radiusEnd")?];
        let from_constant = self
            .context
            .length(self.element, "constant")?
            .map(|constant| {
                let [first, last] =
                    radii.map(|radius| if radius == 0.0 { 0.0 } else { 1.0 / radius });
                constant * constant * (last - first).abs()
            });
        let length = self
            .length
            .or(from_constant)
            .ok_or_else(|| self.element.error("Spiral has no length"))?;
        let (shape, exact) = shape(self.element, length, own, report);
        let direction = self
            .start_direction()
            .or(self.end.map(|end| (end - self.start).to_angle()));
        let direction =
            direction.ok_or_else(|| self.element.error("Spiral has too few points to place it"))?;
        let build = |sense: f64| {
            PlanSegment::new(
                shape,
                self.start,
                direction,
                length,
                radii.map(|radius| sense * radius),
            )
        };
        let Some(end) = self.end.filter(|_| build(sense).validate().is_ok()) else {
            return Ok(build(sense));
        };

        let leaving = self
            .intersection
            .map(|pi| end - pi)
            .filter(|tangent| tangent.length() > 1e-6);
        let known = self.start_direction().is_some();
        let stated = StatedEnd {
            point: end,
            direction: leaving.map(DVec2::to_angle),
            start_direction_known: known,
        };
        let misfit = stated.misfit(&build(sense));
        if !exact
            && self.intersection.is_some()
            && misfit > 0.01
            && stated.misfit(&build(-sense)) < misfit / 10.0
        {
            sense = -sense;
            report.add(
                STATED_TURN
                    .entry("rot contradicts the spiral's points, which are used")
                    .at(self.element.place()),
            );
        }
        let mut spiral = build(sense);
        if !exact && spiral.shape.law() == Some(Law::Viennese) {
            // LandXML has no attribute for the roll, but the swing that it causes shows in the End.
            let swing = DVec2::from_angle(direction).perp_dot(spiral.end().point - end);
            let swing = if known && (MILLIMETRE..1.0).contains(&swing.abs()) {
                swing
            } else {
                0.0
            };
            let tilt_change = swing / USUAL_GRAVITY_HEIGHT;
            spiral.shape = PlanShape::Viennese(Roll {
                gravity_height: USUAL_GRAVITY_HEIGHT,
                tilt_change,
            });
            report.add(
                ROLL_ASSUMED
                    .entry("a Viennese bend's roll is taken from its End")
                    .at(self.element.place())
                    .size(swing),
            );
        } else if let Some(variant) = spiral.variant_ending_at(&stated).filter(|_| !exact) {
            let message = format!(
                "a {} is read in the national form that reaches its stated End",
                spiral.shape.name()
            );
            report.add(
                TRANSITION_VARIANT
                    .entry(message)
                    .at(self.element.place())
                    .size(spiral.end().point.distance(end)),
            );
            spiral = variant;
        }
        if !known {
            spiral.direction += (spiral.end().point - self.start).angle_to(end - self.start);
        }
        Ok(spiral)
    }
}

/// The shape of a `Spiral`, and whether our own feature gives it exactly.
pub(super) fn shape(
    element: &Element,
    length: f64,
    own: &Details,
    report: &mut Report,
) -> (PlanShape, bool) {
    let name = element.attribute("spiType").unwrap_or("none");
    let (law, cubic) = spiral_type::read(name).unwrap_or_else(|| {
        report.add(
            SPIRAL_UNKNOWN
                .entry(format!("a spiral of type \"{name}\" is read as a clothoid"))
                .at(element.place()),
        );
        (Law::Linear, false)
    });
    let pair =
        |first, second| feature::own_number(own, first).zip(feature::own_number(own, second));
    match (
        pair("rampLength", "gain"),
        pair("gravityHeight", "tiltChange"),
    ) {
        (Some((ramp_length, gain)), _) => (
            PlanShape::Parabola(Parabola {
                law,
                ramp_length,
                gain,
            }),
            true,
        ),
        (_, Some((gravity_height, tilt_change))) => (
            PlanShape::Viennese(Roll {
                gravity_height,
                tilt_change,
            }),
            true,
        ),
        _ if cubic => (PlanShape::Parabola(Parabola::cubic(length)), false),
        _ => (PlanShape::spiral(law), false),
    }
}
