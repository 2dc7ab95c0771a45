//! Fixed-order integration and root finding for smooth functions.

use std::ops::{Add, Mul};

/// The positive nodes of the 16-point Gauss-Legendre rule, with their weights, as in Abramowitz and
/// Stegun, table 25.4.
const RULE: [(f64, f64); 8] = [
    (0.095_012_509_837_637_44, 0.189_450_610_455_068_5),
    (0.281_603_550_779_258_9, 0.182_603_415_044_923_58),
    (0.458_016_777_657_227_4, 0.169_156_519_395_002_54),
    (0.617_876_244_402_643_8, 0.149_595_988_816_576_74),
    (0.755_404_408_355_003, 0.124_628_971_255_533_88),
    (0.865_631_202_387_831_8, 0.095_158_511_682_492_79),
    (0.944_575_023_073_232_6, 0.062_253_523_938_647_894),
    (0.989_400_934_991_649_9, 0.027_152_459_411_754_096),
];

/// The secant method gains 60 % more digits a step, so a search that takes this many has failed.
const MAX_SECANT_STEPS: usize = 30;

/// A step of this share of the root is rounding error.
const CONVERGED: f64 = 1e-14;

/// How far the second guess of [`secant`] lies from a good first one, for an unknown of about 1.
pub(crate) const SECANT_STEP: f64 = 1e-3;

/// Integrates `f` from `from` to `to` over `panels` equal parts.
///
/// Each panel is exact to degree 31, which reaches rounding error for a track that turns up to a
/// radian in it.
pub(crate) fn integrate<T>(from: f64, to: f64, panels: usize, f: impl Fn(f64) -> T) -> T
where
    T: Default + Add<Output = T> + Mul<f64, Output = T>,
{
    let half = (to - from) / (2 * panels) as f64;
    let mut sum = T::default();
    for panel in 0..panels {
        let middle = from + half * (2 * panel + 1) as f64;
        for (node, weight) in RULE {
            sum = sum + (f(middle - half * node) + f(middle + half * node)) * weight;
        }
    }
    sum * half
}

/// Integrates from 0 to `to`, in two parts if the integrand has a corner at `corner` on the way.
pub(crate) fn integrate_past<T>(
    corner: Option<f64>,
    to: f64,
    panels: usize,
    f: impl Fn(f64) -> T,
) -> T
where
    T: Default + Add<Output = T> + Mul<f64, Output = T>,
{
    match corner.filter(|&corner| corner < to) {
        Some(corner) => integrate(0.0, corner, panels, &f) + integrate(corner, to, panels, &f),
        None => integrate(0.0, to, panels, f),
    }
}

/// Finds a root of `f` by the secant method, from two guesses near it. The work is bounded.
pub(crate) fn secant(mut a: f64, mut b: f64, f: impl Fn(f64) -> f64) -> f64 {
    let mut at_a = f(a);
    let mut at_b = f(b);
    for _ in 0..MAX_SECANT_STEPS {
        let step = at_b * (b - a) / (at_b - at_a);
        if !step.is_finite() {
            break;
        }
        (a, at_a) = (b, at_b);
        b -= step;
        if step.abs() <= CONVERGED * (1.0 + b.abs()) {
            break;
        }
        at_b = f(b);
    }
    b
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integrates_degree_31_exactly() {
        assert!((integrate(0.0, 1.0, 1, |x: f64| 32.0 * x.powi(31)) - 1.0).abs() < 1e-14);
    }

    #[test]
    fn finds_the_square_root_of_two() {
        assert!((secant(1.0, 2.0, |x| x * x - 2.0) - std::f64::consts::SQRT_2).abs() < 1e-14);
    }
}
