use std::f64::consts::{PI, TAU};

/// The shape of a transition: a function that rises from 0 to 1 as ξ = s/L does.
///
/// One law serves both curvature and cant.
///
/// These are the laws of IFC 4.3's `IfcAlignmentHorizontalSegmentTypeEnum`.
///
/// ```
/// use chainage_model::Law;
///
/// // A quarter of the way along, a Bloss curve has 5/32 of its final curvature.
/// assert_eq!(Law::Bloss.value(0.25), 5.0 / 32.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Law {
    /// ξ: the clothoid, and the linear cant ramp.
    Linear,
    /// 3ξ² − 2ξ³.
    Bloss,
    /// Two parabolas that meet in the middle; also called Schramm or biquadratic.
    Helmert,
    /// (1 − cos πξ)/2.
    Cosine,
    /// ξ − sin(2πξ)/2π; also called Klein.
    Sine,
    /// 35ξ⁴ − 84ξ⁵ + 70ξ⁶ − 20ξ⁷.
    Viennese,
}

impl Law {
    /// Every law.
    pub const ALL: &[Self] = &[
        Self::Linear,
        Self::Bloss,
        Self::Helmert,
        Self::Cosine,
        Self::Sine,
        Self::Viennese,
    ];

    /// The law's name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Bloss => "bloss",
            Self::Helmert => "helmert",
            Self::Cosine => "cosine",
            Self::Sine => "sine",
            Self::Viennese => "viennese",
        }
    }

    /// The law of this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|law| law.name().eq_ignore_ascii_case(name))
    }

    /// f(ξ).
    pub fn value(self, x: f64) -> f64 {
        match self {
            Self::Linear => x,
            Self::Bloss => x * x * (3.0 - 2.0 * x),
            Self::Helmert if x <= 0.5 => 2.0 * x * x,
            Self::Helmert => 1.0 - 2.0 * (1.0 - x).powi(2),
            Self::Cosine => (1.0 - (PI * x).cos()) / 2.0,
            Self::Sine => x - (TAU * x).sin() / TAU,
            Self::Viennese => x.powi(4) * (35.0 + x * (-84.0 + x * (70.0 - 20.0 * x))),
        }
    }

    /// f′(ξ).
    pub fn slope(self, x: f64) -> f64 {
        match self {
            Self::Linear => 1.0,
            Self::Bloss => 6.0 * x * (1.0 - x),
            Self::Helmert => 4.0 * x.min(1.0 - x),
            Self::Cosine => PI / 2.0 * (PI * x).sin(),
            Self::Sine => 1.0 - (TAU * x).cos(),
            Self::Viennese => 140.0 * (x * (1.0 - x)).powi(3),
        }
    }

    /// The integral of f from 0 to ξ. It is ½ at ξ = 1 for every law.
    pub fn integral(self, x: f64) -> f64 {
        match self {
            Self::Linear => x * x / 2.0,
            Self::Bloss => x.powi(3) * (1.0 - x / 2.0),
            Self::Helmert if x <= 0.5 => 2.0 / 3.0 * x.powi(3),
            Self::Helmert => x - 0.5 + 2.0 / 3.0 * (1.0 - x).powi(3),
            Self::Cosine => (x - (PI * x).sin() / PI) / 2.0,
            Self::Sine => x * x / 2.0 + ((TAU * x).cos() - 1.0) / (TAU * TAU),
            Self::Viennese => x.powi(5) * (7.0 + x * (-14.0 + x * (10.0 - 2.5 * x))),
        }
    }

    /// Where, on a ramp of `length`, the law changes formula. An integration must stop there.
    pub(crate) fn corner(self, length: f64) -> Option<f64> {
        (self == Self::Helmert).then_some(length / 2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slope_and_integral_belong_to_the_value() {
        for &law in Law::ALL {
            assert!(law.value(0.0).abs() < 1e-15 && (law.value(1.0) - 1.0).abs() < 1e-15);
            assert!((law.integral(1.0) - 0.5).abs() < 1e-15);
            for x in [0.1, 0.3, 0.7, 0.95] {
                let derivative =
                    |f: fn(Law, f64) -> f64| (f(law, x + 1e-6) - f(law, x - 1e-6)) / 2e-6;
                assert!(
                    (derivative(Law::value) - law.slope(x)).abs() < 1e-7,
                    "{law:?}"
                );
                assert!(
                    (derivative(Law::integral) - law.value(x)).abs() < 1e-7,
                    "{law:?}"
                );
            }
        }
    }
}
