//! Profile and cant from an `IfcGradientCurve` and an `IfcSegmentedReferenceCurve`.

use chainage_core::{GAUGE_ASSUMED, Result};
use chainage_model::{
    Cant, CantSegment, DVec2, Distance, Law, ProfileSegment, ProfileShape, RailHeights, Report,
};

use super::profile::gradient_after;
use crate::entity::Entity;
use crate::read::{Context, frame};

impl<'a> Context<'a> {
    /// A curve's segments, and the placement of each and then of the end, where that is given.
    fn placed_parts(&self, curve: Entity<'a>) -> Result<(Vec<Entity<'a>>, Vec<Entity<'a>>)> {
        let parts: Vec<Entity<'a>> = curve.list("Segments").collect::<Result<_>>()?;
        let mut placements: Vec<Entity<'a>> = parts
            .iter()
            .map(|part| part.entity("Placement"))
            .collect::<Result<_>>()?;
        placements.extend(
            curve
                .optional("EndPoint")?
                .filter(|end| end.is("IfcPlacement")),
        );
        Ok((parts, placements))
    }

    pub(super) fn profile_of_curve(&self, curve: Entity<'a>) -> Result<Vec<ProfileSegment>> {
        let (parts, placements) = self.placed_parts(curve)?;
        let starts: Vec<_> = placements
            .iter()
            .map(|placement| self.start_of(*placement))
            .collect::<Result<_>>()?;
        let segment = |(index, part): (usize, &Entity<'a>)| {
            self.slope(*part, starts[index], starts.get(index + 1).copied())
        };
        parts.iter().enumerate().map(segment).collect()
    }

    fn slope(
        &self,
        part: Entity<'a>,
        (start, angle): (DVec2, f64),
        next: Option<(DVec2, f64)>,
    ) -> Result<ProfileSegment> {
        let parent = part.entity("ParentCurve")?;
        let stretch = self.stretch(part, next.map(|next| next.0.distance(start)))?;
        let length = stretch.length.abs();
        let gradient = angle.tan();
        let mut curvatures = [0.0, length].map(|along| {
            if length > 0.0 {
                stretch.curvature(along)
            } else {
                0.0
            }
        });
        let turn = |[first, last]: [f64; 2]| (first + last) / 2.0 * length;
        let shape = match parent.name() {
            "IfcLine" => ProfileShape::Gradient,
            "IfcCircle" => ProfileShape::Circle,
            _ if parent.is("IfcSpiral")
                && (stretch.curvature(length / 4.0) * 4.0
                    - 3.0 * curvatures[0]
                    - curvatures[1])
                    .abs()
                    < 1e-10 =>
            {
                ProfileShape::Clothoid {
                    start_share: curvatures[0] / (curvatures[0] + curvatures[1]),
                }
            }
            "IfcPolynomialCurve" => {
                let x = parent.numbers("CoefficientsX")?;
                let y = parent.numbers("CoefficientsY")?;
                let (&[_, speed], &[_, _, square]) = (&x[..], &y[..]) else {
                    return Err(parent.error(
                        "only a polynomial of the second degree is supported in a profile",
                    ));
                };
                curvatures = [2.0 * square / (speed * speed) / self.units.length.metres(); 2];
                ProfileShape::Parabola
            }
            _ => return Err(parent.unsupported("a segment of a profile")),
        };
        // Producers turn a circle round in several ways, so the next segment says whether it is a
        // crest.
        let kink = |curvatures| next.map_or(0.0, |next| (angle + turn(curvatures) - next.1).abs());
        if shape != ProfileShape::Parabola && kink(curvatures.map(|c| -c)) < kink(curvatures) / 20.0
        {
            curvatures = curvatures.map(|curvature| -curvature);
        }
        let over = |run: f64| {
            let last = match shape {
                ProfileShape::Clothoid { .. } => (angle + turn(curvatures)).tan(),
                _ => gradient_after(shape, gradient, run, curvatures[0]),
            };
            ProfileSegment::new(shape, Distance(start.x), run, start.y, [gradient, last])
        };
        if length == 0.0 {
            return Ok(ProfileSegment::gradient(
                Distance(start.x),
                0.0,
                start.y,
                gradient,
            ));
        }
        // The length should be along the slope, and some producers give it in plan.
        let mut run = length * (angle + turn(curvatures) / 2.0).cos();
        for _ in 0..8 {
            run *= length / over(run).slope_length();
        }
        let room = next
            .map(|next| next.0.x - start.x)
            .filter(|room| (run - 0.01..=length + 0.01).contains(room));
        Ok(over(room.unwrap_or(run)))
    }

    /// The cant, from the height and tilt at each joint and the kind of curve between.
    ///
    /// The curves' coefficients are not used: two conventions exist for them, a factor of the
    /// length apart.
    pub(super) fn cant_of_curve(&self, curve: Entity<'a>, report: &mut Report) -> Result<Cant> {
        let (parts, placements) = self.placed_parts(curve)?;
        let joints: Vec<_> = placements
            .iter()
            .map(|placement| self.cant_joint(*placement))
            .collect::<Result<_>>()?;
        let mut segments = Vec::new();
        let mut index = 0;
        while let Some(part) = parts.get(index) {
            let parent = part.entity("ParentCurve")?;
            let law = match parent.name() {
                "IfcLine" | "IfcClothoid" => Law::Linear,
                "IfcThirdOrderPolynomialSpiral" => Law::Bloss,
                "IfcSecondOrderPolynomialSpiral" => Law::Helmert,
                "IfcCosineSpiral" | "IfcCosine" => Law::Cosine,
                "IfcSineSpiral" | "IfcSine" => Law::Sine,
                "IfcSeventhOrderPolynomialSpiral" => Law::Viennese,
                _ => return Err(parent.unsupported("a segment of cant")),
            };
            let count = if law == Law::Helmert {
                2.min(parts.len() - index)
            } else {
                1
            };
            let (start, from) = joints[index];
            let next = joints.get(index + count);
            let room = next.map(|next| (next.0 - start) / count as f64);
            let lengths = parts[index..index + count]
                .iter()
                .map(|part| Ok(self.stretch(*part, room)?.length.abs()));
            let length = lengths.sum::<Result<f64>>()?;
            let length = next
                .map(|next| next.0 - start)
                .filter(|room| (room - length).abs() < 0.01)
                .unwrap_or(length);
            let level = parent.is("IfcLine")
                && self.start_of(placements[index])?.1 == 0.0
                && from.lift() != next.map_or(0.0, |next| next.1.lift());
            let to = match next {
                None if !parent.is("IfcLine") && length > 0.0 => {
                    return Err(part.error("the last cant ramp has no end"));
                }
                Some(next) if !level => next.1,
                _ => from,
            };
            segments.push(CantSegment::new(law, start, length, from, to));
            index += count;
        }
        let message =
            "the cant is read from its curve, which has no rail head distance, so 1.5 m is assumed";
        report.add(GAUGE_ASSUMED.entry(message).at(curve));
        Cant::new(Cant::STANDARD_RAIL_HEAD_DISTANCE, segments).map_err(|error| curve.error(error))
    }

    fn cant_joint(&self, placement: Entity<'a>) -> Result<(Distance, RailHeights)> {
        let place = self.point_in_plan(placement, "Location")?;
        let sine = frame::direction(placement, "Axis")?
            .map_or(0.0, |axis| axis.y / axis.y.hypot(axis.z).max(1e-9));
        let from_tilt = sine * Cant::STANDARD_RAIL_HEAD_DISTANCE;
        // On the low rail's pivot the lift gives the cant exactly, whether the tilt was made with a
        // sine or a tangent.
        let on_low_rail = (2.0 * place.y - from_tilt.abs()).abs() <= 0.01 * from_tilt.abs();
        let cant = if on_low_rail {
            (2.0 * place.y).copysign(sine)
        } else {
            chainage_core::number::round(from_tilt, 12)
        };
        Ok((Distance(place.x), RailHeights::about_centre(cant, place.y)))
    }
}
