//! A surface by its two parameters, and the way back from a point to those.

use chainage_model::{DVec2, DVec3};

/// A surface is probed at this many steps along each parameter.
pub(crate) const PROBES: usize = 24;

/// Slopes are measured over this share of a parameter's range.
const NUDGE: f64 = 1e-6;

/// Gauss and Newton's method needs a few steps where it works at all.
const MAX_ITERATIONS: usize = 20;

/// Points that are this many metres apart are one.
pub(crate) const SAME_POINT: f64 = 1e-7;

/// A curved surface.
///
/// ```
/// use std::f64::consts::TAU;
///
/// use chainage_model::DVec2;
/// use chainage_solids::Surface;
///
/// let torus = |at: DVec2| (DVec2::from_angle(at.x) * (3.0 + at.y.cos())).extend(at.y.sin());
/// let mesh = Surface::new(torus, DVec2::ZERO, DVec2::splat(TAU)).face(&[], 0.001)?;
/// // Pappus's rule.
/// assert!((mesh.volume() / (0.5 * TAU * 3.0 * TAU) - 1.0).abs() < 0.002);
/// # Ok::<(), chainage_solids::Failure>(())
/// ```
pub struct Surface<'a> {
    point: Box<dyn Fn(DVec2) -> DVec3 + 'a>,
    pub(crate) low: DVec2,
    pub(crate) high: DVec2,
    /// The range of each parameter in which the surface closes on itself, and otherwise zero.
    pub(crate) period: DVec2,
}

impl<'a> Surface<'a> {
    /// The surface that `point` gives for parameters from `low` to `high`.
    pub fn new(point: impl Fn(DVec2) -> DVec3 + 'a, low: DVec2, high: DVec2) -> Self {
        let mut period = DVec2::ZERO;
        for axis in 0..2 {
            let closes = [0.0, 0.3, 0.5, 1.0].into_iter().all(|share| {
                let [mut start, mut end] = [low.lerp(high, share); 2];
                start[axis] = low[axis];
                end[axis] = high[axis];
                point(start).distance(point(end)) < SAME_POINT
            });
            if closes {
                period[axis] = high[axis] - low[axis];
            }
        }
        Self {
            point: Box::new(point),
            low,
            high,
            period,
        }
    }

    /// The point at parameters that may be any number of periods away.
    pub(crate) fn point(&self, mut at: DVec2) -> DVec3 {
        for axis in 0..2 {
            if self.period[axis] > 0.0 {
                at[axis] =
                    self.low[axis] + (at[axis] - self.low[axis]).rem_euclid(self.period[axis]);
            }
        }
        (self.point)(at.clamp(self.low, self.high))
    }

    /// Of all the parameters that name the same point as `at`, those nearest to `neighbour`.
    pub(crate) fn beside(&self, neighbour: DVec2, mut at: DVec2) -> DVec2 {
        for axis in 0..2 {
            let period = self.period[axis];
            if period > 0.0 {
                at[axis] += ((neighbour[axis] - at[axis]) / period).round() * period;
            }
        }
        at
    }

    /// The parameter that makes no difference at `at`, as longitude makes none at a pole.
    pub(crate) fn idle_axis(&self, at: DVec2) -> Option<usize> {
        (0..2).find(|&axis| {
            [0.3, 0.7].into_iter().all(|share| {
                let mut other = at;
                other[axis] = self.low.lerp(self.high, share)[axis];
                self.point(other).distance(self.point(at)) < 100.0 * SAME_POINT
            })
        })
    }

    /// The parameters of the nearest point, if that is within `reach` metres. The search starts at
    /// `guess`.
    pub(crate) fn locate(&self, point: DVec3, guess: Option<DVec2>, reach: f64) -> Option<DVec2> {
        let miss = |at: &DVec2| self.point(*at).distance(point);
        let found = guess.map(|guess| self.descend(point, guess));
        if found.is_some_and(|at| miss(&at) < reach / 10.0) {
            return found;
        }
        // The middles of the cells, since a search cannot leave a pole.
        let cells = (0..PROBES * PROBES)
            .map(|index| DVec2::new((index % PROBES) as f64, (index / PROBES) as f64) + 0.5);
        let probes = cells.map(|cell| self.low + (self.high - self.low) * cell / PROBES as f64);
        let (_, nearest) = probes
            .map(|at| (miss(&at), at))
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        let best = found
            .into_iter()
            .chain([self.descend(point, nearest)])
            .min_by(|a, b| miss(a).total_cmp(&miss(b)))?;
        (miss(&best) < reach).then_some(best)
    }

    fn descend(&self, point: DVec3, mut at: DVec2) -> DVec2 {
        let range = self.high - self.low;
        for _ in 0..MAX_ITERATIONS {
            let slope = |step: DVec2| {
                (self.point(at + step) - self.point(at - step))
                    / (self.bounded(at + step) - self.bounded(at - step)).length()
            };
            let along_u = slope(DVec2::X * range * NUDGE);
            let along_v = slope(DVec2::Y * range * NUDGE);
            let miss = point - self.point(at);
            let across = along_u.dot(along_v);
            let determinant = along_u.length_squared() * along_v.length_squared() - across * across;
            let pull = DVec2::new(miss.dot(along_u), miss.dot(along_v));
            let step = DVec2::new(
                pull.x * along_v.length_squared() - pull.y * across,
                pull.y * along_u.length_squared() - pull.x * across,
            ) / determinant;
            if !step.is_finite() || miss.length() < SAME_POINT / 100.0 {
                break;
            }
            let next = self.bounded(at + step.clamp(-range / 8.0, range / 8.0));
            if (next - at).abs().cmplt(range * NUDGE * NUDGE).all() {
                break;
            }
            at = next;
        }
        at
    }

    /// The parameters within their ranges, where those do not repeat.
    fn bounded(&self, at: DVec2) -> DVec2 {
        DVec2::select(
            self.period.cmpgt(DVec2::ZERO),
            at,
            at.clamp(self.low, self.high),
        )
    }
}
