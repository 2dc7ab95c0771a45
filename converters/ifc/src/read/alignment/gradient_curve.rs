//! A profile from an `IfcGradientCurve`.

use chainage_core::Result;
use chainage_model::{Distance, ProfileSegment, ProfileShape};

use super::plan_curve::{Start, Stretch};
use super::profile::{CLEARLY_BETTER, gradient_after};
use crate::entity::Entity;
use crate::read::Context;

/// Two statements of one length may differ by this many metres from rounding alone.
pub(super) const ROUNDING: f64 = 0.01;
/// A spiral is a clothoid if its curvature is this close to linear.
const LINEAR: f64 = 1e-10;
/// The length in plan is found by fixed-point iteration, which gains several digits in each round.
const ROUNDS: usize = 8;

impl<'a> Context<'a> {
    /// A curve's segments, and the placement of each and then of the end, where that is given.
    pub(super) fn placed_parts(
        &self,
        curve: Entity<'a>,
    ) -> Result<(Vec<Entity<'a>>, Vec<Entity<'a>>)> {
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

    /// The segment's shape, and its curvature at both ends.
    fn vertical_shape(
        &self,
        parent: Entity<'a>,
        stretch: &Stretch,
    ) -> Result<(ProfileShape, [f64; 2])> {
        let length = stretch.length.abs();
        let [first, last] = if length > 0.0 {
            [0.0, length].map(|along| stretch.curvature(along))
        } else {
            [0.0; 2]
        };
        let is_linear = (stretch.curvature(length / 4.0) * 4.0 - 3.0 * first - last).abs() < LINEAR;
        let shape = match parent.name() {
            "IfcLine" => ProfileShape::Gradient,
            "IfcCircle" => ProfileShape::Circle,
            _ if parent.is("IfcSpiral") && is_linear => ProfileShape::Clothoid {
                start_share: first / (first + last),
            },
            "IfcPolynomialCurve" => {
                let x = parent.numbers("CoefficientsX")?;
                let y = parent.numbers("CoefficientsY")?;
                let (&[_, speed], &[_, _, square]) = (&x[..], &y[..]) else {
                    return Err(parent.error(
                        "only a polynomial of the second degree is supported in a profile",
                    ));
                };
                let curvature = 2.0 * square / (speed * speed) / self.units.length.metres();
                return Ok((ProfileShape::Parabola, [curvature; 2]));
            }
            _ => return Err(parent.unsupported("a segment of a profile")),
        };
        Ok((shape, [first, last]))
    }

    fn slope(
        &self,
        part: Entity<'a>,
        Start { point, direction }: Start,
        next: Option<Start>,
    ) -> Result<ProfileSegment> {
        let parent = part.entity("ParentCurve")?;
        let stretch = self.stretch(part, next.map(|next| next.point.distance(point)))?;
        let (shape, mut curvatures) = self.vertical_shape(parent, &stretch)?;
        let start = Distance(point.x);
        let length = stretch.length.abs();
        let gradient = direction.tan();
        if length == 0.0 {
            return Ok(ProfileSegment::gradient(start, 0.0, point.y, gradient));
        }

        // Producers turn a circle round in several ways, so the next segment says whether it is a
        // crest.
        let mut turn = (curvatures[0] + curvatures[1]) / 2.0 * length;
        let kink = |turn: f64| next.map_or(0.0, |next| (direction + turn - next.direction).abs());
        if shape != ProfileShape::Parabola && kink(-turn) < kink(turn) / CLEARLY_BETTER {
            curvatures = curvatures.map(|curvature| -curvature);
            turn = -turn;
        }
        let over = |run: f64| {
            let last = match shape {
                ProfileShape::Clothoid { .. } => (direction + turn).tan(),
                _ => gradient_after(shape, gradient, run, curvatures[0]),
            };
            ProfileSegment::new(shape, start, run, point.y, [gradient, last])
        };

        // The length should be along the slope, and some producers give it in plan.
        let mut run = length * (direction + turn / 2.0).cos();
        for _ in 0..ROUNDS {
            run *= length / over(run).slope_length();
        }
        let room = next
            .map(|next| next.point.x - point.x)
            .filter(|room| (run - ROUNDING..=length + ROUNDING).contains(room));
        Ok(over(room.unwrap_or(run)))
    }
}
