//! The values that a segment states twice, and whether they agree.

use chainage_core::{CONTRADICTION, number};
use chainage_model::{
    Cant, Code, Distance, MILLIMETRE, PlanSegment, PlanShape, ProfileSegment, ProfileShape, Report,
};

use crate::entity::Entity;
use crate::read::Context;

const WITHOUT_CANT: Code = Code::warning("viennese-without-cant");

/// A radius that is rounded for a drawing is within this share of the true one.
const ROUNDED_RADIUS: f64 = 0.01;

/// The same for a gradient that is given to a tenth of a per mille.
const ROUNDED_GRADIENT: f64 = 1e-4;

impl<'a> Context<'a> {
    /// Compares a vertical segment with the values that were not needed to read it.
    pub(super) fn check_vertical(
        &self,
        stated: Entity<'a>,
        segment: &ProfileSegment,
        report: &mut Report,
    ) {
        let length = segment.length;
        if segment.shape == ProfileShape::Gradient
            && stated.word("PredefinedType") == "CONSTANTGRADIENT"
        {
            let last = stated
                .peek("EndGradient")
                .number()
                .unwrap_or(segment.start_gradient);
            let apart = (last - segment.start_gradient).abs() * length;
            if apart > MILLIMETRE && (last - segment.start_gradient).abs() > ROUNDED_GRADIENT {
                let message = format!(
                    "a constant gradient starts at {} and ends at {last}; the first is used",
                    segment.start_gradient
                );
                report.add(CONTRADICTION.entry(message).at(stated).size(apart));
            }
        }

        let radius = stated
            .peek("RadiusOfCurvature")
            .number()
            .map(|radius| self.units.length.to_metres(radius));
        if let Some(radius) = radius.filter(|radius| *radius != 0.0)
            && matches!(segment.shape, ProfileShape::Parabola | ProfileShape::Circle)
        {
            let computed = segment.radius().unwrap_or(f64::INFINITY);
            // Producers sign the radius both ways, so only its size counts. A curve leaves its
            // tangent by L²/2R.
            let apart = (1.0 / radius.abs() - 1.0 / computed.abs()).abs() * length * length / 2.0;
            if apart > MILLIMETRE && (radius.abs() / computed.abs() - 1.0).abs() > ROUNDED_RADIUS {
                let message = format!(
                    "a vertical curve states a radius of {} m, and its length and gradients, which are used, give {computed:.1} m",
                    number::round(radius, 3)
                );
                report.add(CONTRADICTION.entry(message).at(stated).size(apart));
            }
        }
    }

    /// Compares a horizontal segment's radii with its type.
    pub(super) fn check_horizontal(
        &self,
        stated: Entity<'a>,
        segment: &PlanSegment,
        report: &mut Report,
    ) {
        let radii = ["StartRadiusOfCurvature", "EndRadiusOfCurvature"]
            .map(|name| stated.peek(name).number().unwrap_or(0.0));
        let [first, last] = radii.map(|radius| {
            if radius == 0.0 {
                0.0
            } else {
                1.0 / self.units.length.to_metres(radius)
            }
        });
        let (unused, message) = match &*stated.word("PredefinedType") {
            "LINE" => (
                first.abs().max(last.abs()),
                "a line states a radius, which is not used",
            ),
            "CIRCULARARC" if first != 0.0 && last != 0.0 => (
                (first.abs() - last.abs()).abs(),
                "an arc states two radii; the first is used",
            ),
            _ => return,
        };
        let apart = unused * segment.length * segment.length / 2.0;
        if apart > MILLIMETRE {
            report.add(CONTRADICTION.entry(message).at(stated).size(apart));
        }
    }
}

/// Warns of a Viennese bend that starts at `distance` and has no cant to roll with.
pub(super) fn check_roll(
    stated: Entity<'_>,
    segment: &PlanSegment,
    distance: Distance,
    cant: Option<&Cant>,
    report: &mut Report,
) {
    let middle = distance + segment.length / 2.0;
    let has_cant = cant.is_some_and(|cant| {
        cant.segments()
            .iter()
            .any(|ramp| ramp.start <= middle && middle <= ramp.end())
    });
    if let PlanShape::Viennese(roll) = segment.shape
        && roll.gravity_height != 0.0
        && !has_cant
    {
        let message = format!(
            "a Viennese bend has no cant segment, so it is computed with no roll; each 100 mm of cant would move its end by {:.0} mm",
            100.0 * roll.gravity_height / Cant::STANDARD_RAIL_HEAD_DISTANCE
        );
        report.add(WITHOUT_CANT.entry(message).at(stated));
    }
}
