//! A plan from InfraGML's horizontal segments.
//!
//! The standard leaves open which way a transition's curvature counts, and which of its points is
//! placed. So each transition has several candidates, and the one that joins its neighbours wins.

use std::f64::consts::{FRAC_PI_2, PI};

use chainage_core::Result;
use chainage_core::xml::Element;
use chainage_model::{
    Code, DVec2, Law, MILLIMETRE, Parabola, Plan, PlanSegment, PlanShape, Report,
};

use super::context::{Context, number};
use crate::infragml::{CUBIC, LAWS};
use crate::read::geometry::Reading;

const TURNED: Code = Code::warning("transition-placement");
/// Another candidate must halve the plain one's gaps and gain this much more, so that rounding
/// never chooses it.
const MIN_GAIN: f64 = MILLIMETRE / 10.0;
const CLOTHOID: PlanShape = PlanShape::Spiral(Law::Linear);

/// The point and direction that a transition is placed by.
#[derive(Clone, Copy)]
struct Placement {
    origin: DVec2,
    direction: f64,
}

impl Context<'_, '_> {
    pub(super) fn plan(
        &mut self,
        curve: &Element,
        horizontal: &Element,
        report: &mut Report,
    ) -> Result<Plan> {
        let reading = self.geometries.reading(curve, Reading::default(), report)?;
        let mut choices = Vec::new();
        for segment in horizontal.all("segment") {
            let geometry = segment.path(&["Alignment2DHorSegment", "geometry"]);
            let Some(source) = geometry.and_then(|holder| holder.children.first()) else {
                continue;
            };
            if source.is("TransitionSegment") {
                let placement = self.placement(source, reading, report)?;
                choices.push(self.transition(source, placement)?);
            } else if source.is("ClothoidArcSegment") {
                let placement = self.placement(source, reading, report)?;
                choices.push(self.gml_clothoid(source, placement)?);
            } else {
                let arc = source
                    .child("circularArcSegment")
                    .and_then(|holder| holder.children.first());
                for edge in self
                    .geometries
                    .edges(arc.unwrap_or(source), reading, report)?
                {
                    choices.push(vec![edge.map(|point| point * self.unit.metres()).in_plan()]);
                }
            }
        }
        Plan::new(best_joined(&choices, report))
            .map_err(|error| horizontal.error(error.to_string()))
    }

    fn placement(
        &mut self,
        source: &Element,
        reading: Reading,
        report: &mut Report,
    ) -> Result<Placement> {
        let Some(placement) = source.descendants().find(|each| each.is("AffinePlacement")) else {
            return Err(source.error("the transition has no placement"));
        };
        let missing = || placement.error("the placement has no location or no direction");
        let locations = self.geometries.positions(placement, reading, report)?;
        let origin = locations.first().ok_or_else(missing)?.truncate() * self.unit.metres();
        let axis = placement.child("refDirection").ok_or_else(missing)?;
        let ratios = axis.numbers()?;
        let tangent =
            self.geometries
                .position(axis, ratios.get(..2).ok_or_else(missing)?, reading)?;
        Ok(Placement {
            origin,
            direction: tangent.truncate().to_angle(),
        })
    }

    /// GML's own clothoid, turning left and turning right. It is placed by its point of inflection,
    /// and its scale factor is A√π.
    fn gml_clothoid(
        &self,
        source: &Element,
        Placement { origin, direction }: Placement,
    ) -> Result<Vec<PlanSegment>> {
        let scale = self.unit.to_metres(number(source, "scaleFactor")?);
        let from = number(source, "startParameter")? * scale;
        let to = number(source, "endParameter")? * scale;
        let radius = |along: f64| scale * scale / PI / along;
        let lead = PlanSegment::new(
            CLOTHOID,
            DVec2::ZERO,
            0.0,
            from.abs(),
            [0.0, radius(from.abs())],
        );
        let lead = valid(lead, source)?.end();

        let mut candidates = Vec::new();
        for side in [1.0, -1.0] {
            let to_start = lead.point * DVec2::new(1.0, side) * from.signum();
            let start = origin + DVec2::from_angle(direction).rotate(to_start);
            let heading = direction + side * lead.direction;
            let radii = [from, to].map(|along| side * radius(along));
            let candidate = PlanSegment::new(CLOTHOID, start, heading, to - from, radii);
            candidates.push(valid(candidate, source)?);
        }
        Ok(candidates)
    }

    /// The ways in which producers mean a transition, with the plain one first.
    fn transition(&self, source: &Element, placement: Placement) -> Result<Vec<PlanSegment>> {
        let length = self.length(source, "length")?;
        let name = source.child_text("transitionType").unwrap_or("clothoid");
        let shape = match LAWS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
        {
            Some((_, law)) => PlanShape::Spiral(*law),
            None if name.eq_ignore_ascii_case(CUBIC) => {
                PlanShape::Parabola(Parabola::cubic(length))
            }
            None => return Err(source.error(format!("the transition \"{name:.40}\" is not known"))),
        };
        let curvatures = [
            number(source, "startCurvature")?,
            number(source, "endCurvature")?,
        ];

        let mut from_start = Vec::new();
        let mut others = Vec::new();
        for side in [1.0, -1.0] {
            let radii = curvatures.map(|curvature| side * (self.unit.metres() / curvature));
            let plain =
                PlanSegment::new(shape, placement.origin, placement.direction, length, radii);
            let plain = valid(plain, source)?;
            others.push(placed_by_end(&plain, placement.direction));
            others.push(placed_by_end(&plain, placement.direction + PI));
            others.extend(placed_by_inflection(&plain, placement));
            from_start.push(plain);
        }
        Ok([from_start, others].concat())
    }
}

fn valid(segment: PlanSegment, source: &Element) -> Result<PlanSegment> {
    match segment.validate() {
        Ok(()) => Ok(segment),
        Err(error) => Err(source.error(error.to_string())),
    }
}

/// The same curve, ending with this heading where `plain` starts.
fn placed_by_end(plain: &PlanSegment, heading: f64) -> PlanSegment {
    let end = plain.end();
    let turn = heading - end.direction;
    let mut moved = plain.clone();
    moved.direction += turn;
    moved.start = plain.start - DVec2::from_angle(turn).rotate(end.point - plain.start);
    moved
}

/// A clothoid between two arcs may be placed by the point at which its curvature would be zero.
fn placed_by_inflection(
    plain: &PlanSegment,
    Placement { origin, direction }: Placement,
) -> Option<PlanSegment> {
    let [first, last] = plain.curvatures();
    let is_between_arcs = first * last > 0.0 && first != last;
    if plain.shape != CLOTHOID || !is_between_arcs {
        return None;
    }
    let lead = plain.length * first / (last - first);
    let sense = (last.abs() - first.abs()).signum();
    let to_start = PlanSegment::new(
        CLOTHOID,
        origin,
        direction,
        lead.abs(),
        [0.0, sense / first],
    );
    to_start.validate().ok()?;
    let start = to_start.end();
    let heading = start.direction + (1.0 - sense) * FRAC_PI_2;
    Some(PlanSegment::new(
        CLOTHOID,
        start.point,
        heading,
        plain.length,
        [first, last].map(f64::recip),
    ))
}

/// One of each segment's candidates: the first, unless another leaves much smaller gaps.
fn best_joined(choices: &[Vec<PlanSegment>], report: &mut Report) -> Vec<PlanSegment> {
    let mut segments: Vec<PlanSegment> = Vec::new();
    for (index, candidates) in choices.iter().enumerate() {
        let arriving = segments.last().map(|before| before.end().point);
        let following = choices.get(index + 1).map_or(&[][..], Vec::as_slice);
        let gaps = |segment: &PlanSegment| {
            let before = arriving.map_or(0.0, |end| end.distance(segment.start));
            let after = following
                .iter()
                .map(|next| next.start.distance(segment.end().point))
                .reduce(f64::min);
            before + after.unwrap_or(0.0)
        };
        let mut chosen = &candidates[0];
        if let Some(best) = candidates.iter().min_by(|a, b| gaps(a).total_cmp(&gaps(b)))
            && gaps(best) < gaps(chosen) / 2.0 - MIN_GAIN
        {
            report.add(TURNED.entry("a transition joins its neighbours only with its curvature counted to the right, or placed by its end or its point of inflection"));
            chosen = best;
        }
        segments.push(chosen.clone());
    }
    segments
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_transition_turns_the_way_that_joins_the_next_segment() {
        let [left, right] = [300.0, -300.0]
            .map(|radius| PlanSegment::new(CLOTHOID, DVec2::ZERO, 0.0, 60.0, [0.0, radius]));
        // A clothoid's offset is nearly L² / 6R, which is 2 m here.
        let next = PlanSegment::line(DVec2::new(59.94, -2.0), DVec2::new(100.0, -6.0));

        let mut report = Report::new();
        let chosen = best_joined(&[vec![left, right], vec![next]], &mut report);
        assert_eq!(chosen[0].end_radius, -300.0);
        assert!(report.find("transition-placement").is_some());
    }
}
