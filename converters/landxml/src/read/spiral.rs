//! A `Spiral`, in the form of its law that reaches the stated End.

use chainage_core::xml::Element;
use chainage_core::{CONTRADICTION, Result, TRANSITION_VARIANT};
use chainage_model::{
    Code, DVec2, Details, Law, MICROMETRE, MILLIMETRE, Parabola, PlanSegment, PlanShape, Report,
    Roll, StatedEnd,
};

use super::plan_element::{ROUNDING, STATED_TURN, Stated};
use crate::{feature, spiral_type};

const SPIRAL_UNKNOWN: Code = Code::loss("transition-unknown");

const ROLL_ASSUMED: Code = Code::warning("gravity-height-assumed");

/// The height of the centre of gravity that Viennese bends are usually designed with.
const USUAL_GRAVITY_HEIGHT: f64 = 1.8;

/// A Viennese bend swings out by less than this many metres. A larger miss has another cause.
const MAX_SWING: f64 = 1.0;

/// A constant that is rounded for a drawing is within this share of the true one.
const ROUNDED_CONSTANT: f64 = 0.02;

/// The points overrule `rot` only if the other hand fits this many times better.
const CLEARLY_BETTER: f64 = 10.0;

impl Stated<'_> {
    pub(super) fn spiral(&self, own: &Details, report: &mut Report) -> Result<PlanSegment> {
        let sense = self.sense()?;
        let radii = [self.radius("radiusStart")?, self.radius("radiusEnd")?];
        let length = self.spiral_length(radii)?;
        let (shape, is_exact) = shape(self.element, length, own, report);
        if shape == PlanShape::Spiral(Law::Linear) {
            self.check_constant(length, radii, report)?;
        }
        let chord = self.end.map(|end| (end - self.start).to_angle());
        let Some(direction) = self.start_direction().or(chord) else {
            return Err(self.element.error("Spiral has too few points to place it"));
        };
        let turning = |sense: f64| {
            PlanSegment::new(
                shape,
                self.start,
                direction,
                length,
                radii.map(|radius| sense * radius),
            )
        };

        let mut spiral = turning(sense);
        let (Some(end), Ok(())) = (self.end, spiral.validate()) else {
            return Ok(spiral);
        };
        let stated = self.stated_end(end);
        if !is_exact {
            let misfit = stated.misfit(&spiral);
            if self.intersection.is_some()
                && misfit > ROUNDING
                && stated.misfit(&turning(-sense)) < misfit / CLEARLY_BETTER
            {
                let message = "rot contradicts the spiral's points, which are used";
                report.add(STATED_TURN.entry(message).at(self.element.place()));
                spiral = turning(-sense);
            }
            self.choose_form(&mut spiral, &stated, report);
        }
        if !stated.start_direction_known {
            spiral.direction += (spiral.end().point - self.start).angle_to(end - self.start);
        }
        Ok(spiral)
    }

    fn radius(&self, name: &str) -> Result<f64> {
        Ok(self
            .context
            .length(self.element, name)?
            .unwrap_or(0.0)
            .abs())
    }

    /// The stated length, or that of a clothoid with the stated constant A: A² times the change of
    /// curvature.
    fn spiral_length(&self, radii: [f64; 2]) -> Result<f64> {
        let [first, last] = radii.map(|radius| if radius == 0.0 { 0.0 } else { 1.0 / radius });
        match (self.length, self.context.length(self.element, "constant")?) {
            (Some(length), _) => Ok(length),
            (None, Some(constant)) => Ok(constant * constant * (last - first).abs()),
            (None, None) => Err(self.element.error("Spiral has no length")),
        }
    }

    /// Compares a clothoid's stated constant A with its length and radii.
    fn check_constant(&self, length: f64, radii: [f64; 2], report: &mut Report) -> Result<()> {
        let [first, last] = radii.map(|radius| if radius == 0.0 { 0.0 } else { 1.0 / radius });
        let computed = (length / (last - first).abs()).sqrt();
        if let Some(stated) = self.context.length(self.element, "constant")?
            && stated != 0.0
            && computed.is_finite()
            && (stated.abs() / computed - 1.0).abs() > ROUNDED_CONSTANT
        {
            let message = format!(
                "a clothoid states a constant of {stated:.3} m, and its length and radii, which are used, give {computed:.3} m"
            );
            report.add(CONTRADICTION.entry(message).at(self.element.place()));
        }
        Ok(())
    }

    fn stated_end(&self, end: DVec2) -> StatedEnd {
        let leaving = self
            .intersection
            .map(|pi| end - pi)
            .filter(|tangent| tangent.length() > MICROMETRE);
        StatedEnd {
            point: end,
            direction: leaving.map(DVec2::to_angle),
            start_direction_known: self.start_direction().is_some(),
        }
    }

    /// Takes from the End what LandXML has no attribute for: a Viennese bend's roll, or a national
    /// form of a law.
    fn choose_form(&self, spiral: &mut PlanSegment, stated: &StatedEnd, report: &mut Report) {
        let miss = spiral.end().point - stated.point;
        if spiral.shape.law() == Some(Law::Viennese) {
            let mut swing = DVec2::from_angle(spiral.direction).perp_dot(miss);
            if !stated.start_direction_known || !(MILLIMETRE..MAX_SWING).contains(&swing.abs()) {
                swing = 0.0;
            }
            spiral.shape = PlanShape::Viennese(Roll {
                gravity_height: USUAL_GRAVITY_HEIGHT,
                tilt_change: swing / USUAL_GRAVITY_HEIGHT,
            });
            let message = "a Viennese bend's roll is taken from its End";
            report.add(
                ROLL_ASSUMED
                    .entry(message)
                    .at(self.element.place())
                    .size(swing),
            );
        } else if let Some(variant) = spiral.variant_ending_at(stated) {
            let message = format!(
                "a {} is read in the national form that reaches its stated End",
                spiral.shape.name()
            );
            report.add(
                TRANSITION_VARIANT
                    .entry(message)
                    .at(self.element.place())
                    .size(miss.length()),
            );
            *spiral = variant;
        }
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
