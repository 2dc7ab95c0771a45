//! One `Line`, `Curve` or `Spiral`. Directions come from its points, since producers count `dir` in
//! three ways.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use chainage_core::xml::Element;
use chainage_core::{CONTRADICTION, Result};
use chainage_model::*;

use super::{Context, MAX_LENGTH};

const CENTRE_ON_ARC: Code = Code::note("center-on-arc");
const END_MISSED: Code = Code::warning("element-end");
const STATED_LENGTH: Code = Code::warning("element-length");
pub(super) const STATED_TURN: Code = Code::warning("element-rotation");

/// Two statements of one length may differ by this much from rounding alone.
pub(super) const ROUNDING: f64 = 10.0 * MILLIMETRE;
/// An element carries on from the one before if it starts within this many metres of that one's
/// end.
const JOINED: f64 = 0.1;
/// A shorter line has no direction of its own. It takes the one before, if that leads as close to
/// its End as [`SHORT_LINE_MISS`].
const SHORT_LINE: f64 = 0.1;
const SHORT_LINE_MISS: f64 = 1e-5;
/// An element is turned to point at its End only if its chord is this many times the miss.
const CHORD_PER_MISS: f64 = 100.0;

/// What an element says, in metres.
pub(super) struct Stated<'a> {
    pub(super) element: &'a Element,
    pub(super) context: &'a Context,
    pub(super) start: DVec2,
    pub(super) end: Option<DVec2>,
    pub(super) intersection: Option<DVec2>,
    pub(super) length: Option<f64>,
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
        let start = context.child_point(element, "Start")?;
        let end = context.child_point(element, "End")?;
        let heights = [start, end].map(|point| point.map_or(f64::NAN, |point| point.z));
        let start = start
            .map(DVec3::truncate)
            .or(previous.map(|pose| pose.point));
        let start = start.ok_or_else(|| element.error(format!("{} has no Start", element.name)))?;
        let length = context.length(element, "length")?;
        if let Some(length) = length.filter(|length| !(0.0..MAX_LENGTH).contains(length)) {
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
                .filter(|pose| pose.point.distance(start) < JOINED)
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

        self.aim_at(end, &mut segment, report);
        Ok(segment)
    }

    /// Turns the segment about its start to point at the End, and reports a miss.
    fn aim_at(&self, end: DVec2, segment: &mut PlanSegment, report: &mut Report) {
        // Center and PI are computed from rounded points. The chord is the better witness of the
        // direction.
        let reached = segment.end().point;
        let chord = end - self.start;
        let miss = reached.distance(end);
        if miss > MICROMETRE && chord.length() > CHORD_PER_MISS * miss {
            segment.direction += (reached - self.start).angle_to(chord);
        }
        let remaining = segment.end().point.distance(end);
        if remaining.max(miss / 3.0) > MILLIMETRE {
            let message = format!(
                "the {} of the stated size does not reach its stated End{}",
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
        if line.length < SHORT_LINE
            && let Some(direction) = self.arriving
            && (DVec2::from_angle(direction) * line.length).distance(end - self.start)
                < SHORT_LINE_MISS
        {
            line.direction = direction;
        }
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
    pub(super) fn start_direction(&self) -> Option<f64> {
        let towards = self
            .intersection
            .map(|pi| pi - self.start)
            .filter(|tangent| tangent.length() > MICROMETRE);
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

    pub(super) fn sense(&self) -> Result<f64> {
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

        if let Some(arc) = self.arc_through(centre, end, stated_radius, report) {
            return Ok(arc);
        }
        let from = self.start - centre;
        let to = end - centre;
        let radius = self.checked_radius(stated_radius, from.length(), report);
        let angle = from.perp_dot(to).atan2(from.dot(to));
        let sweep = |sense: f64| (sense * angle).rem_euclid(TAU);
        let fitting = |sense: f64| self.fitting_length(sweep(sense), radius);
        let by_arrival = self
            .arriving
            .map(|direction| from.perp_dot(DVec2::from_angle(direction)).signum());
        let mut sense = self.stated_sense().or(by_arrival).unwrap_or(angle.signum());
        if fitting(sense).is_none() && fitting(-sense).is_some() {
            sense = -sense;
            if self.stated_sense().is_some() {
                report.add(
                    STATED_TURN
                        .entry("rot contradicts the arc's points and length, which are used")
                        .at(self.element.place()),
                );
            }
        }
        let measured = fitting(sense).unwrap_or(sweep(sense) * radius);
        let length = self.checked_length(measured, report);
        self.check_arc(length, radius, report)?;
        Ok(PlanSegment::new(
            PlanShape::Arc,
            self.start,
            from.to_angle() + sense * FRAC_PI_2,
            length,
            [sense * radius; 2],
        ))
    }

    /// The arc through a Center that is no centre but a point on the arc, as Civil 3D writes it in
    /// feature lines.
    fn arc_through(
        &self,
        point: DVec2,
        end: DVec2,
        stated_radius: Option<f64>,
        report: &mut Report,
    ) -> Option<PlanSegment> {
        let to_start = point.distance(self.start);
        let is_centre = (to_start - point.distance(end)).abs() < ROUNDING
            && stated_radius.is_none_or(|radius| (radius - to_start).abs() < ROUNDING);
        let arc = Edge {
            start: self.start.extend(0.0),
            through: Some(point.extend(0.0)),
            end: end.extend(0.0),
        }
        .in_plan();
        if is_centre || arc.shape != PlanShape::Arc {
            return None;
        }

        let arc = match (stated_radius, self.length) {
            // Three rounded points fix a flat arc's radius badly, so the stated one is tried on
            // them.
            (Some(radius), _) => with_radius(&arc, end, radius)?,
            (None, Some(length)) if (length - arc.length).abs() < ROUNDING => arc,
            (None, None)
                if self.stated_sense().is_none()
                    && (to_start - point.distance(end)).abs() > JOINED =>
            {
                arc
            }
            _ => return None,
        };
        report.add(
            CENTRE_ON_ARC
                .entry("an arc's Center lies on the arc, and is read as a point of it")
                .at(self.element.place()),
        );
        Some(arc)
    }

    /// Compares an arc with the values that were not needed to read it.
    fn check_arc(&self, length: f64, radius: f64, report: &mut Report) -> Result<()> {
        let chord = (2.0 * radius * (length / radius / 2.0).sin()).abs();
        if let Some(stated) = self.context.length(self.element, "chord")?
            && stated != 0.0
            && (stated.abs() - chord).abs() > ROUNDING
        {
            let message = format!(
                "an arc states a chord of {stated:.3} m, and its points, which are used, give {chord:.3} m"
            );
            report.add(
                CONTRADICTION
                    .entry(message)
                    .at(self.element.place())
                    .size(stated.abs() - chord),
            );
        }
        Ok(())
    }

    /// The stated radius if the Center bears it out, and otherwise the distance to the Center.
    fn checked_radius(&self, stated: Option<f64>, measured: f64, report: &mut Report) -> f64 {
        let Some(stated) = stated else {
            return measured;
        };
        if (stated - measured).abs() < ROUNDING {
            return stated;
        }
        let message = "an arc's stated radius is not the distance to its Center, which is used";
        report.add(
            STATED_LENGTH
                .entry(message)
                .at(self.element.place())
                .size(stated - measured),
        );
        measured
    }

    /// The length of an arc of this sweep, with any full turns, if that is the stated length.
    fn fitting_length(&self, sweep: f64, radius: f64) -> Option<f64> {
        let stated = self.length?;
        // Only the length can tell a full circle from none.
        let laps = ((stated / radius - sweep) / TAU).round();
        let whole = sweep + laps * TAU;
        ((whole * radius - stated).abs() < ROUNDING).then_some(whole.max(0.0) * radius)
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
}

/// The arc between the same ends that has this radius, if it lies within rounding of `arc`.
fn with_radius(arc: &PlanSegment, end: DVec2, radius: f64) -> Option<PlanSegment> {
    let chord = end - arc.start;
    let sense = arc.start_radius.signum();
    let minor = (chord.length() / (2.0 * radius)).min(1.0).asin();
    let half = if arc.length > PI * arc.start_radius.abs() {
        PI - minor
    } else {
        minor
    };
    let stated = PlanSegment::new(
        PlanShape::Arc,
        arc.start,
        chord.to_angle() - sense * half,
        2.0 * half * radius,
        [sense * radius; 2],
    );
    let middle = |segment: &PlanSegment| segment.pose_at(segment.length / 2.0).point;
    if middle(&stated).distance(middle(arc)) < MILLIMETRE {
        return Some(stated);
    }
    // Near a half circle it is the radius that fixes the arc badly.
    let agrees = middle(&stated).distance(middle(arc)) < ROUNDING
        || (arc.start_radius.abs() - radius).abs() < ROUNDING;
    agrees.then(|| arc.clone())
}
