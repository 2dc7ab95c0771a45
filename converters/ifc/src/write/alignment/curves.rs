//! Curve segments and their parent curves. Lengths and curvatures come in metres.

use std::f64::consts::TAU;

use chainage_model::{DVec2, Law, Pose, angle_between};

use crate::names::{LENGTH, TERMS};
use crate::step::{Encode, Enumeration, Id, Typed};
use crate::write::file::{File, add};

/// Two segments whose curvatures differ by less are stated to have the same.
const SAME_CURVATURE: f64 = 1e-9;

/// The share of the rules' limit for a turn that we use, since other programs round otherwise.
const SAFE_SHARE: f64 = 0.9;

/// The coefficient for a term that must be stated and should be zero.
const NEGLIGIBLE: f64 = 1e-30;

/// A stretch of a parent curve.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) parent: Id,
    pub(super) from: f64,
    pub(super) length: f64,
}

/// A transition's curvature, or anything else that follows a law.
pub(super) struct Ramp {
    pub(super) law: Law,
    pub(super) length: f64,
    pub(super) first: f64,
    pub(super) change: f64,
    /// A Viennese bend's swing.
    pub(super) swing: f64,
}

/// How smoothly a segment that ends at `end` runs into one that starts at `next`. Their directions
/// are the same if they differ by less than `turn`.
pub(super) fn transition(end: Pose, next: Pose, turn: f64) -> &'static str {
    match (
        angle_between(end.direction, next.direction).abs() < SAFE_SHARE * turn,
        (end.curvature - next.curvature).abs() < SAME_CURVATURE,
    ) {
        (true, true) => "CONTSAMEGRADIENTSAMECURVATURE",
        (true, false) => "CONTSAMEGRADIENT",
        (false, _) => "CONTINUOUS",
    }
}

impl File<'_> {
    pub(super) fn curve_segment(
        &mut self,
        placement: Id,
        stretch: Stretch,
        transition: &str,
    ) -> Id {
        add!(self, "IfcCurveSegment",
            Transition: Enumeration(if stretch.length == 0.0 { "DISCONTINUOUS" } else { transition }),
            Placement: placement,
            SegmentStart: Typed(LENGTH, self.length(stretch.from)),
            SegmentLength: Typed(LENGTH, self.length(stretch.length)),
            ParentCurve: stretch.parent)
    }

    pub(super) fn line(&mut self, length: f64) -> Stretch {
        let parent = self.once("line", |out| {
            add!(out, "IfcLine",
                Pnt: out.point(&DVec2::ZERO.to_array()),
                Dir: add!(out, "IfcVector", Orientation: out.direction(&DVec2::X.to_array()), Magnitude: 1.0))
        });
        Stretch {
            parent,
            from: 0.0,
            length,
        }
    }

    /// An arc that turns left for a positive radius. A right turn runs against its circle.
    pub(super) fn arc(&mut self, radius: f64, length: f64) -> Stretch {
        let parent =
            add!(self, "IfcCircle", Position: self.origin_2d(), Radius: self.length(radius.abs()));
        Stretch {
            parent,
            from: 0.0,
            length: length.copysign(radius),
        }
    }

    /// An arc of a profile. Its circle already has the right slope at the start, since IfcOpenShell
    /// does not turn it.
    pub(super) fn vertical_arc(&mut self, radius: f64, length: f64, angle: f64) -> Stretch {
        let position = self.frame_2d(DVec2::from_angle(angle).perp() * radius, 0.0);
        let parent = add!(self, "IfcCircle", Position: position, Radius: self.length(radius.abs()));
        let quarters = if radius > 0.0 { 3.0 } else { 1.0 };
        Stretch {
            parent,
            from: radius.abs() * (angle + quarters * TAU / 4.0),
            length: length.copysign(radius),
        }
    }

    /// A clothoid of a profile, as a spiral of the second order whose quadratic term is too small
    /// to matter.
    ///
    /// IfcOpenShell 0.9 evaluates an `IfcClothoid` in a profile as kilometres of noise, and this
    /// form correctly.
    pub(super) fn vertical_clothoid(&mut self, [first, last]: [f64; 2], length: f64) -> Stretch {
        let parent = add!(self, "IfcSecondOrderPolynomialSpiral",
            Position: self.origin_2d(),
            QuadraticTerm: self.term(NEGLIGIBLE, 2),
            LinearTerm: self.term((last - first) / length, 1),
            ConstantTerm: self.term(first, 0));
        Stretch {
            parent,
            from: 0.0,
            length,
        }
    }

    /// The curve y = Σ cₙ·xⁿ.
    pub(super) fn polynomial(&mut self, coefficients: &[f64]) -> Id {
        let scaled: Vec<f64> = (-1..)
            .zip(coefficients)
            .map(|(power, c)| c * self.unit.metres().powi(power))
            .collect();
        add!(self, "IfcPolynomialCurve", Position: self.origin_2d(), CoefficientsX: [0.0, 1.0], CoefficientsY: scaled)
    }

    /// The spiral whose curvature is `ramp`. A Helmert curve takes two.
    pub(super) fn spiral(&mut self, ramp: &Ramp) -> Vec<Stretch> {
        let Ramp {
            length,
            first,
            change,
            ..
        } = *ramp;
        let mut curve = |class, coefficients: &[f64], wave| {
            self.spiral_curve(class, length, coefficients, wave)
        };
        // Each law is expanded in powers of the share of the length.
        let parent = match ramp.law {
            Law::Bloss => {
                let coefficients = [first, 0.0, 3.0 * change, -2.0 * change];
                curve("IfcThirdOrderPolynomialSpiral", &coefficients, None)
            }
            Law::Helmert => {
                let class = "IfcSecondOrderPolynomialSpiral";
                let rising = curve(class, &[first, 0.0, 2.0 * change], None);
                let easing = curve(class, &[first - change, 4.0 * change, -2.0 * change], None);
                let half = |parent, from| Stretch {
                    parent,
                    from,
                    length: length / 2.0,
                };
                return vec![half(rising, 0.0), half(easing, length / 2.0)];
            }
            Law::Cosine => {
                let wave = ("CosineTerm", -change / 2.0);
                curve("IfcCosineSpiral", &[first + change / 2.0], Some(wave))
            }
            Law::Sine => {
                let wave = ("SineTerm", -change / TAU);
                curve("IfcSineSpiral", &[first, change], Some(wave))
            }
            Law::Viennese => curve(
                "IfcSeventhOrderPolynomialSpiral",
                &viennese_coefficients(ramp),
                None,
            ),
            _ => {
                let parent = add!(self, "IfcClothoid", Position: self.origin_2d(), ClothoidConstant: self.term(change / length, 1));
                return vec![Stretch {
                    parent,
                    from: first / change * length,
                    length,
                }];
            }
        };
        vec![Stretch {
            parent,
            from: 0.0,
            length,
        }]
    }

    /// A spiral whose curvature has these coefficients of the share of `length`, and perhaps a wave
    /// with its attribute and amplitude. IFC asks for the wave, or else for the last coefficient.
    fn spiral_curve(
        &mut self,
        class: &str,
        length: f64,
        coefficients: &[f64],
        wave: Option<(&str, f64)>,
    ) -> Id {
        let mut terms: Vec<(&str, Option<f64>)> = Vec::new();
        for (power, mut coefficient) in (0..).zip(coefficients.iter().copied()) {
            let is_required = wave.is_none() && power as usize + 1 == coefficients.len();
            if is_required && coefficient == 0.0 {
                coefficient = NEGLIGIBLE;
            }
            let term = self.term(coefficient / length.powi(power), power);
            terms.push((TERMS[power as usize], term));
        }
        if let Some((name, amplitude)) = wave {
            terms.push((name, self.term(amplitude, 0)));
        }
        let position = self.origin_2d();
        let mut attributes: Vec<(&str, &dyn Encode)> = vec![("Position", &position)];
        attributes.extend(
            terms
                .iter()
                .map(|(name, term)| (*name, term as &dyn Encode)),
        );
        self.add(class, &attributes)
    }

    /// IFC gives the coefficient of sⁿ as the length A for which it is ±1/|A|ⁿ⁺¹.
    fn term(&self, coefficient: f64, power: i32) -> Option<f64> {
        (coefficient != 0.0).then(|| {
            self.length(
                coefficient
                    .abs()
                    .powf(-1.0 / f64::from(power + 1))
                    .copysign(coefficient),
            )
        })
    }
}

/// The law 35ξ⁴ − 84ξ⁵ + 70ξ⁶ − 20ξ⁷, less the swing times its second derivative.
fn viennese_coefficients(ramp: &Ramp) -> [f64; 8] {
    let change = ramp.change;
    let sway = 420.0 * ramp.swing / (ramp.length * ramp.length);
    [
        ramp.first,
        0.0,
        -sway,
        4.0 * sway,
        35.0 * change - 5.0 * sway,
        2.0 * sway - 84.0 * change,
        70.0 * change,
        -20.0 * change,
    ]
}
