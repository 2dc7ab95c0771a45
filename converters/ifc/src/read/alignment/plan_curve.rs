//! The plan from an `IfcCompositeCurve`, where a file has no design parameters.

use std::f64::consts::{PI, TAU};

use chainage_core::{APPROXIMATED, Result};
use chainage_model::{
    Cant, DVec2, Distance, Law, MICROMETRE, MILLIMETRE, Parabola, Plan, PlanSegment, PlanShape,
    Report, Roll, clothoid_chain,
};

use crate::entity::Entity;
use crate::names::TERMS;
use crate::read::{Context, frame};

/// A curve is a named transition if it stays within about half this many metres of one.
const RECOGNISED: f64 = 2e-5;
/// A smaller curvature, which is a radius of 100,000 km, is that of a straight.
const STRAIGHT: f64 = 1e-8;
/// A smaller change of tilt is the noise of arithmetic.
const NO_TILT: f64 = 1e-9;

/// Where a curve segment starts.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) point: DVec2,
    pub(super) direction: f64,
}

/// An `IfcCurveSegment`'s stretch of a parent curve whose curvature has a formula.
#[derive(Debug, Clone, Default)]
pub(super) struct Stretch {
    /// Along the parent curve.
    pub(super) from: f64,
    /// It is negative where the segment runs against the parent.
    pub(super) length: f64,
    /// The coefficient of each power of the length along the parent.
    polynomial: [f64; 8],
    cosine: f64,
    sine: f64,
}

impl Stretch {
    /// The curvature at `along` from the segment's start, in the segment's own direction.
    pub(super) fn curvature(&self, along: f64) -> f64 {
        let sense = self.length.signum();
        let s = self.from + sense * along;
        let x = s / self.length.abs();
        let waves = self.cosine * (PI * x).cos() + self.sine * (TAU * x).sin();
        sense
            * (self
                .polynomial
                .iter()
                .rev()
                .fold(0.0, |sum, coefficient| sum * s + coefficient)
                + waves)
    }
}

impl<'a> Context<'a> {
    /// Where a curve segment lies on its parent. `room` is the distance to the next segment's
    /// start, if known.
    pub(super) fn stretch(&self, segment: Entity<'a>, room: Option<f64>) -> Result<Stretch> {
        let parent = segment.entity("ParentCurve")?;
        let metres = self.units.length.metres();
        let term = |name: &str, power: i32| {
            let term = self
                .optional_length(parent, name)?
                .filter(|term| *term != 0.0);
            Ok::<_, chainage_core::Error>(
                term.map_or(0.0, |term| term.signum() / term.abs().powi(power + 1)),
            )
        };
        let mut stretch = Stretch {
            cosine: term("CosineTerm", 0)?,
            sine: term("SineTerm", 0)?,
            ..Stretch::default()
        };
        for (power, name) in TERMS.iter().enumerate() {
            stretch.polynomial[power] = term(name, power as i32)?;
        }
        // The metres in one unit of the parent's parameter.
        let mut step = metres;
        match parent.name() {
            "IfcLine" => step = self.length(parent.entity("Dir")?, "Magnitude")?,
            "IfcCircle" => {
                stretch.polynomial[0] = term("Radius", 0)?;
                step = self.length(parent, "Radius")?.abs() * self.units.angle;
            }
            "IfcClothoid" => {
                stretch.polynomial[1] = term("ClothoidConstant", 1)?;
                step = self.length(parent, "ClothoidConstant")?.abs() * PI.sqrt();
            }
            _ if parent.is("IfcSpiral") || parent.is("IfcPolynomialCurve") => {}
            _ => return Err(parent.unsupported("a segment of an alignment's curve")),
        }
        let length = segment.number("SegmentLength")?;
        // Some producers put a plain length in a parameter. The next segment's start tells, and so
        // does a full turn.
        let misfit = |step: f64| room.map_or(0.0, |room| ((length * step).abs() - room).abs());
        if misfit(metres) < misfit(step)
            || (room.is_none() && !parent.is("IfcLine") && length.abs() * self.units.angle > TAU)
        {
            step = metres;
        }
        let unit = |attribute| {
            if is_parameter(segment, attribute) {
                step
            } else {
                metres
            }
        };
        stretch.from =
            segment.optional_number("SegmentStart")?.unwrap_or(0.0) * unit("SegmentStart");
        stretch.length = length * unit("SegmentLength");
        Ok(stretch)
    }

    /// Where a curve segment starts, and its direction there.
    pub(super) fn start_of(&self, placement: Entity<'a>) -> Result<Start> {
        let direction =
            frame::direction(placement, "RefDirection")?.map_or(0.0, |x| x.truncate().to_angle());
        Ok(Start {
            point: self.point_in_plan(placement, "Location")?,
            direction,
        })
    }

    pub(super) fn plan_of_curve(
        &self,
        curve: Entity<'a>,
        cant: Option<&Cant>,
        report: &mut Report,
    ) -> Result<Vec<PlanSegment>> {
        let parts: Vec<Entity<'a>> = curve.list("Segments").collect::<Result<_>>()?;
        let starts: Vec<_> = parts
            .iter()
            .map(|part| self.start_of(part.entity("Placement")?))
            .collect::<Result<_>>()?;
        let stretch = |index: usize| {
            self.stretch(
                parts[index],
                starts
                    .get(index + 1)
                    .map(|next| next.point.distance(starts[index].point)),
            )
        };
        let mut segments = Vec::new();
        let mut distance = Distance(0.0);
        let mut index = 0;
        while let Some(&part) = parts.get(index) {
            let start = starts[index];
            let first = stretch(index)?;
            let parent = part.entity("ParentCurve")?;
            let length = first.length.abs();
            index += 1;
            if length == 0.0 {
                continue;
            }
            let mut joined = None;
            if index < parts.len() && parent.is("IfcSecondOrderPolynomialSpiral") {
                joined = helmert(start, &first, &stretch(index)?);
            }
            index += usize::from(joined.is_some());
            let tilt = || cant.map_or(0.0, |cant| cant.tilt_change(distance, length));
            let found = match joined {
                _ if parent.is("IfcPolynomialCurve") => {
                    vec![self.cubic(part, parent, start, &first)?]
                }
                Some(whole) => vec![whole],
                None => match recognise(start, length, &|along| first.curvature(along), tilt()) {
                    Some(segment) => vec![segment],
                    None => follow(start, &first, part, report)?,
                },
            };
            for segment in &found {
                distance = distance + segment.length;
            }
            segments.extend(found);
        }
        Ok(segments)
    }

    fn cubic(
        &self,
        part: Entity<'a>,
        parent: Entity<'a>,
        start: Start,
        stretch: &Stretch,
    ) -> Result<PlanSegment> {
        let x = parent.numbers("CoefficientsX")?;
        let y = parent.numbers("CoefficientsY")?;
        let (&[_, speed], &[_, 0.0, 0.0, cubic]) = (&x[..], &y[..]) else {
            return Err(
                parent.error("only a polynomial of the form y = a·x³ is supported in a plan")
            );
        };
        let change = 6.0 * cubic / speed.powi(3) / self.units.length.metres().powi(2);
        let unit = Parabola::cubic(1.0);
        let bend = [0.0, change];
        let mut abscissae = [stretch.from, stretch.from + stretch.length];
        if is_parameter(part, "SegmentLength") {
            abscissae = abscissae.map(|parameter| parameter * speed);
        } else {
            abscissae = abscissae.map(|arc| unit.tangent_length(bend, arc.abs()).copysign(arc));
        }
        let [from, to] = abscissae.map(|x| unit.arc_length(bend, x.abs()).copysign(x));
        let radii = abscissae.map(|x| {
            if x.abs() < MICROMETRE {
                0.0
            } else {
                stretch.length.signum() / (change * x)
            }
        });
        let shape = PlanShape::Parabola(Parabola::cubic((abscissae[1] - abscissae[0]).abs()));
        Ok(PlanSegment::new(
            shape,
            start.point,
            start.direction,
            (to - from).abs(),
            radii,
        ))
    }
}

pub(super) fn is_parameter(segment: Entity<'_>, attribute: &str) -> bool {
    segment
        .get(attribute)
        .typed()
        .is_some_and(|(name, _)| name.eq_ignore_ascii_case("IfcParameterValue"))
}

/// The Helmert curve of which these stretches are the halves.
fn helmert(start: Start, first: &Stretch, second: &Stretch) -> Option<PlanSegment> {
    let half = first.length.abs();
    let curvature = |along: f64| {
        if along <= half {
            first.curvature(along)
        } else {
            second.curvature(along - half)
        }
    };
    let whole = recognise(start, half + second.length.abs(), &curvature, 0.0)?;
    (whole.shape == PlanShape::Spiral(Law::Helmert)).then_some(whole)
}

/// The line, arc or named transition that has this curvature, to a hundredth of a millimetre.
fn recognise(
    Start { point, direction }: Start,
    length: f64,
    curvature: &dyn Fn(f64) -> f64,
    tilt: f64,
) -> Option<PlanSegment> {
    let noise = RECOGNISED / (length * length);
    let [first, last] = [0.0, length].map(curvature);
    let radii = [first, last].map(|end| {
        if end.abs() < noise.min(STRAIGHT) {
            0.0
        } else {
            1.0 / end
        }
    });
    let shares = [0.1, 0.25, 0.4, 0.6, 0.75, 0.9];
    Law::ALL.iter().find_map(|&law| {
        let rest = |x: f64| curvature(x * length) - first - (last - first) * law.value(x);
        let sway = |x: f64| -420.0 * (x * (1.0 - x) / length).powi(2) * (1.0 - 2.0 * x);
        let swing = if law == Law::Viennese {
            rest(0.25) / sway(0.25)
        } else {
            0.0
        };
        let shape = match law {
            Law::Viennese if tilt.abs() > NO_TILT => PlanShape::Viennese(Roll {
                gravity_height: swing / tilt,
                tilt_change: tilt,
            }),
            Law::Viennese => PlanShape::Viennese(Roll {
                gravity_height: 1.0,
                tilt_change: swing,
            }),
            _ => PlanShape::Spiral(law),
        };
        let fits = shares
            .iter()
            .all(|&x| (rest(x) - swing * sway(x)).abs() <= noise);
        fits.then(|| PlanSegment::new(shape, point, direction, length, radii))
    })
}

/// Clothoids that follow a spiral which is none of the named transitions.
fn follow(
    start: Start,
    stretch: &Stretch,
    part: Entity<'_>,
    report: &mut Report,
) -> Result<Vec<PlanSegment>> {
    const STEPS: usize = 2000;
    let length = stretch.length.abs();
    let Start {
        mut point,
        mut direction,
    } = start;
    let step = length / STEPS as f64;
    let mut fine = Vec::new();
    for index in 0..STEPS {
        let radii = [index, index + 1].map(|index| 1.0 / stretch.curvature(step * index as f64));
        let piece = PlanSegment::new(
            PlanShape::Spiral(Law::Linear),
            point,
            direction,
            step,
            radii,
        );
        piece.validate().map_err(|error| part.error(error))?;
        point = piece.end().point;
        direction = piece.end().direction;
        fine.push(piece);
    }
    let plan = Plan::new(fine).map_err(|error| part.error(error))?;
    let (pieces, deviation) = clothoid_chain(
        &|at| plan.pose_at(Distance(at)),
        0.0,
        length,
        MILLIMETRE / 10.0,
    );
    report.add(
        APPROXIMATED
            .entry("a spiral that is no named transition becomes clothoids")
            .at(part)
            .size(deviation),
    );
    Ok(pieces.into_iter().map(|(_, piece)| piece).collect())
}
