//! B-splines, rational or not.

use chainage_core::Result;
use chainage_model::DVec3;

use super::Context;
use crate::entity::Entity;

/// A span is cut into no more steps than this, however fine the tolerance.
const MAX_STEPS: usize = 256;

/// No real spline is larger, and a damaged one could otherwise fill the memory.
const MAX_DEGREE: usize = 25;
const MAX_KNOTS: usize = 1_000_000;

/// A point multiplied by its weight, and the weight.
pub(super) type Weighted = (DVec3, f64);

/// The knots along one direction of a spline.
pub(super) struct Knots {
    degree: usize,
    knots: Vec<f64>,
}

impl Knots {
    /// Reads the attributes that begin with `prefix`, for `count` control points.
    pub(super) fn read(spline: Entity<'_>, prefix: &str, count: usize) -> Result<Self> {
        let degree = spline.number(&format!("{prefix}Degree"))? as usize;
        let repeats = spline.numbers(&format!(
            "{}Multiplicities",
            if prefix.is_empty() { "Knot" } else { prefix }
        ))?;
        let values = spline.numbers(&format!("{prefix}Knots"))?;
        let repeated = values
            .iter()
            .zip(repeats)
            .flat_map(|(knot, times)| std::iter::repeat_n(*knot, times as usize));
        let mut knots: Vec<f64> = repeated.take(MAX_KNOTS).collect();
        if spline.class.position(&format!("{prefix}Knots")).is_none() && degree <= MAX_DEGREE {
            // IFC2X3 has only Bézier curves, whose pieces follow one another.
            let knot = |index: usize| {
                (index.saturating_sub(1) / degree.max(1))
                    .min(count.saturating_sub(1) / degree.max(1))
            };
            knots = (0..=count + degree)
                .map(|index| knot(index) as f64)
                .collect();
        }
        let sound = (1..=MAX_DEGREE).contains(&degree)
            && count > degree
            && knots.len() == count + degree + 1;
        if !sound || !knots.is_sorted() || knots[degree] == knots[count] {
            return Err(
                spline.error("the spline's knots do not suit its degree and control points")
            );
        }
        Ok(Self { degree, knots })
    }

    /// The distinct knots over which the spline is defined.
    pub(super) fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.knots[self.degree..self.knots.len() - self.degree].to_vec();
        breaks.dedup();
        breaks
    }

    /// The point at `u`, by de Boor's algorithm.
    pub(super) fn evaluate(&self, u: f64, control: impl Fn(usize) -> Weighted) -> Weighted {
        let degree = self.degree;
        let knots = &self.knots;
        let last = knots[knots.len() - degree - 1];
        let span = knots
            .partition_point(|knot| *knot <= u && *knot < last)
            .max(degree + 1)
            - 1;
        let mut points: Vec<Weighted> = (span - degree..=span).map(control).collect();
        for round in 1..=degree {
            for index in (round..=degree).rev() {
                let low = knots[span - degree + index];
                let high = knots[span + 1 + index - round];
                let share = (u - low) / (high - low);
                let a = points[index - 1];
                let b = points[index];
                points[index] = (a.0.lerp(b.0, share), a.1 + (b.1 - a.1) * share);
            }
        }
        points[degree]
    }
}

pub(super) struct Spline {
    knots: Knots,
    control: Vec<Weighted>,
}

impl Spline {
    pub(super) fn curve(context: &Context<'_>, curve: Entity<'_>) -> Result<Self> {
        let weights = curve
            .numbers("WeightsData")?
            .into_iter()
            .chain(std::iter::repeat(1.0));
        let points = curve.list("ControlPointsList").zip(weights);
        let control: Vec<Weighted> = points
            .map(|(point, weight)| Ok((context.point(point?)? * weight, weight)))
            .collect::<Result<_>>()?;
        Ok(Self {
            knots: Knots::read(curve, "", control.len())?,
            control,
        })
    }

    fn point(&self, u: f64) -> DVec3 {
        let (point, weight) = self.knots.evaluate(u, |index| self.control[index]);
        point / weight
    }

    pub(super) fn flatten(&self, tolerance: f64) -> Vec<DVec3> {
        self.vertices(tolerance)
            .into_iter()
            .map(|(_, point)| point)
            .collect()
    }

    /// A polyline within about `tolerance`, with each vertex's parameter. Each span's bow is
    /// measured, and falls with the square of the steps.
    pub(super) fn vertices(&self, tolerance: f64) -> Vec<(f64, DVec3)> {
        let breaks = self.knots.breaks();
        let mut vertices = vec![(breaks[0], self.point(breaks[0]))];
        for span in breaks.windows(2) {
            let at = |share: f64| self.point(span[0] + (span[1] - span[0]) * share);
            let probes: Vec<DVec3> = (0..=8).map(|step| at(f64::from(step) / 8.0)).collect();
            let bow = probes
                .windows(3)
                .map(|p| p[1].distance(p[0].midpoint(p[2])))
                .fold(0.0, f64::max);
            let steps = ((4.0 * (bow / tolerance).sqrt()).ceil() as usize)
                .clamp(self.knots.degree, MAX_STEPS);
            let shares = (1..=steps).map(|step| step as f64 / steps as f64);
            vertices.extend(shares.map(|share| (span[0] + (span[1] - span[0]) * share, at(share))));
        }
        vertices
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rational_quadratic_is_a_quarter_circle() {
        let weight = 0.5_f64.sqrt();
        let spline = Spline {
            knots: Knots {
                degree: 2,
                knots: vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0],
            },
            control: vec![
                (DVec3::X, 1.0),
                (DVec3::new(weight, weight, 0.0), weight),
                (DVec3::Y, 1.0),
            ],
        };
        let vertices = spline.flatten(1e-4);
        assert!(
            vertices
                .iter()
                .all(|vertex| (vertex.length() - 1.0).abs() < 1e-14)
        );
        assert!(
            vertices
                .windows(2)
                .all(|pair| 1.0 - pair[0].midpoint(pair[1]).length() < 1e-4)
        );
        assert_eq!(vertices.last(), Some(&DVec3::Y));
    }
}
