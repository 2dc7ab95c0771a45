//! A plan as intersection points, each rounded by its curves.

use crate::{
    DVec2, InvalidGeometry, Law, MICROMETRE, MILLIMETRE, Plan, PlanSegment, PlanShape,
    angle_between,
};

/// Two curves that are meant to touch may overlap by this many metres, from rounded values.
const TOUCHING: f64 = 0.01;

/// A corner of the tangents, with the curve that rounds it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct IntersectionPoint {
    /// Where the tangents meet.
    pub point: DVec2,
    /// The radius of the arc, without a sign. Zero leaves a kink.
    pub radius: f64,
    /// The lengths of the clothoids into and out of the arc.
    pub transitions: [f64; 2],
}

impl Plan {
    /// The plan that runs through these intersection points. The first and the last are its ends.
    ///
    /// ```
    /// use chainage_model::*;
    ///
    /// let corners = [(0.0, 0.0, 0.0), (1000.0, 0.0, 500.0), (1000.0, 1000.0, 0.0)]
    ///     .map(|(x, y, radius)| IntersectionPoint::new(DVec2::new(x, y), radius, [0.0; 2]));
    /// let plan = Plan::through(&corners)?;
    /// assert!((plan.length() - (1000.0 + 250.0 * std::f64::consts::PI)).abs() < 1e-9);
    /// # Ok::<(), InvalidGeometry>(())
    /// ```
    pub fn through(corners: &[IntersectionPoint]) -> Result<Self, InvalidGeometry> {
        let legs = IntersectionPoint::legs(corners).map_err(|(index, error)| {
            InvalidGeometry(format!("intersection point {}: {error}", index + 1))
        })?;
        Self::new(legs.concat())
    }
}

impl IntersectionPoint {
    /// A corner with its arc's radius, and the lengths of the clothoids into and out of the arc.
    pub fn new(point: DVec2, radius: f64, transitions: [f64; 2]) -> Self {
        Self {
            point,
            radius,
            transitions,
        }
    }

    /// For each corner after the first, the straight that leads to it and then its curves. An error
    /// comes with the index of the corner at fault.
    pub fn legs(corners: &[Self]) -> Result<Vec<Vec<PlanSegment>>, (usize, InvalidGeometry)> {
        let fault = |index, cause: &str| Err((index, InvalidGeometry(cause.to_owned())));
        if corners.len() < 2 {
            return fault(0, "a plan needs two intersection points");
        }
        for end in [0, corners.len() - 1] {
            if corners[end].radius != 0.0 {
                return fault(
                    end,
                    "an end of the plan has a radius, and no tangent beyond it",
                );
            }
        }
        for index in 1..corners.len() {
            if corners[index].point.distance(corners[index - 1].point) < MILLIMETRE {
                return fault(index, "the intersection point is the one before it");
            }
        }

        let mut legs = Vec::new();
        let mut reached = corners[0].point;
        for index in 1..corners.len() {
            let here = corners[index].point;
            let before = (here - corners[index - 1].point).normalize();
            let after = match corners.get(index + 1) {
                Some(next) => (next.point - here).normalize(),
                None => before,
            };
            let at_fault = |error| (index, error);
            let curves = corners[index].curves(before, after).map_err(at_fault)?;
            let curves_start = curves.first().map_or(here, |first| first.start);
            let straight = straight_between(reached, curves_start, before).map_err(at_fault)?;
            reached = curves.last().map_or(here, |last| last.end().point);
            legs.push(straight.into_iter().chain(curves).collect());
        }
        Ok(legs)
    }

    /// The curves from the tangent `before` to the tangent `after`, which are unit vectors.
    pub fn curves(&self, before: DVec2, after: DVec2) -> Result<Vec<PlanSegment>, InvalidGeometry> {
        let turn = angle_between(before.to_angle(), after.to_angle());
        if self.radius == 0.0 || (turn * self.radius).abs() < MICROMETRE {
            return Ok(Vec::new());
        }
        let radius = self.radius.abs().copysign(turn);
        let [entry, exit] = self.transitions;
        // A clothoid turns half as far as an arc of its length.
        let arc = turn * radius - (entry + exit) / 2.0;
        InvalidGeometry::require(
            arc > -TOUCHING,
            "an arc between these transitions with a length",
            arc,
        )?;

        let clothoid = PlanShape::Spiral(Law::Linear);
        let parts = [
            (clothoid, entry, [0.0, radius]),
            (PlanShape::Arc, arc, [radius; 2]),
            (clothoid, exit, [radius, 0.0]),
        ];
        let mut curves = Vec::new();
        for (shape, length, radii) in parts.into_iter().filter(|(_, length, _)| *length > 0.0) {
            let curve = PlanSegment::new(shape, DVec2::ZERO, 0.0, length, radii);
            curve.validate()?;
            curves.push(curve);
        }
        fit_into_corner(&mut curves, self.point, before, after);
        Ok(curves)
    }
}

/// Puts curves end to end, so that they leave the tangent `before` a corner and join the one
/// `after` it.
pub fn fit_into_corner(curves: &mut [PlanSegment], corner: DVec2, before: DVec2, after: DVec2) {
    let mut reached = DVec2::ZERO;
    let mut direction = before.to_angle();
    for curve in curves.iter_mut() {
        curve.start = reached;
        curve.direction = direction;
        let end = curve.end();
        reached = end.point;
        direction = end.direction;
    }
    // They start on the incoming tangent, as far back as makes them end on the outgoing one.
    let start = corner - before * reached.perp_dot(after) / before.perp_dot(after);
    for curve in curves {
        curve.start += start;
    }
}

/// The straight from one curve to the next `along` their tangent, unless they touch. It fails if
/// they need more room than the tangent has.
pub fn straight_between(
    from: DVec2,
    to: DVec2,
    along: DVec2,
) -> Result<Option<PlanSegment>, InvalidGeometry> {
    let length = (to - from).dot(along);
    InvalidGeometry::require(
        length > -TOUCHING,
        "a straight between two curves with a length",
        length,
    )?;
    Ok((length > MILLIMETRE / 10.0).then(|| PlanSegment::line(from, to)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tangent_is_that_of_the_handbooks() {
        // T = (R + p) tan(D / 2) + k, with the shift p = 0.5208 and k = 49.9935.
        let corner = IntersectionPoint {
            point: DVec2::new(1000.0, 0.0),
            radius: 800.0,
            transitions: [100.0; 2],
        };
        let curves = corner.curves(DVec2::X, DVec2::new(0.8, 0.6)).unwrap();
        assert!((curves[0].start.x - (1000.0 - 316.834)).abs() < MILLIMETRE);
        assert!((curves[1].length - 414.801).abs() < MILLIMETRE);
    }
}
