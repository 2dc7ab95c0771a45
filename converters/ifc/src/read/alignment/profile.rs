//! Profiles from design parameters.

use chainage_core::Result;
use chainage_model::{Code, Distance, MILLIMETRE, ProfileSegment, ProfileShape, Report};

use super::Part;
use crate::entity::Entity;
use crate::names::OWN;
use crate::read::Context;

/// A curve is turned over only if it then joins the next segment this many times better.
pub(super) const CLEARLY_BETTER: f64 = 20.0;

const SENSE_REPAIRED: Code = Code::warning("vertical-curve-sense");

/// The gradient after `run` metres in plan on a curve of this curvature, which is positive in a
/// sag.
pub(super) fn gradient_after(shape: ProfileShape, gradient: f64, run: f64, curvature: f64) -> f64 {
    match shape {
        ProfileShape::Circle => (gradient.atan().sin() + run * curvature).asin().tan(),
        _ => gradient + run * curvature,
    }
}

impl<'a> Context<'a> {
    pub(super) fn profile_segments(
        &self,
        parts: &[Part<'a>],
        report: &mut Report,
    ) -> Result<Vec<ProfileSegment>> {
        let mut segments: Vec<ProfileSegment> = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let stated = part.parameters;
            let next = parts.get(index + 1).map(|next| next.parameters);
            let start = self.length(stated, "StartDistAlong")?;
            let length = self.horizontal_length(stated, report)?;
            let first = stated.number("StartGradient")?;
            let (shape, last) = match stated.name() {
                "IfcAlignmentVerticalSegment" => {
                    let shape = shape_of(stated, segments.last())?;
                    (
                        shape,
                        if shape == ProfileShape::Gradient {
                            first
                        } else {
                            stated.number("EndGradient")?
                        },
                    )
                }
                _ => self.legacy_curve(stated, next, report)?,
            };
            let height = self.length(stated, "StartHeight")?;
            let mut segment =
                ProfileSegment::new(shape, Distance(start), length, height, [first, last]);
            if let ProfileShape::Clothoid { start_share } = &mut segment.shape {
                if let Some(share) = part.own.number(OWN, "StartShare") {
                    *start_share = share;
                } else if let Some(next) = next
                    && (self.length(next, "StartDistAlong")? - start - length).abs() < MILLIMETRE
                {
                    segment = segment.clothoid_ending_at(self.length(next, "StartHeight")?);
                }
            }
            self.check_vertical(stated, &segment, report);
            segments.push(segment.with_details(part.details.clone()));
        }
        Ok(segments)
    }

    /// The shape and end gradient of a segment of IFC 4.1 and 4.2, which give a radius and its side
    /// instead.
    fn legacy_curve(
        &self,
        stated: Entity<'a>,
        next: Option<Entity<'a>>,
        report: &mut Report,
    ) -> Result<(ProfileShape, f64)> {
        let first = stated.number("StartGradient")?;
        let following = next.map(|next| next.number("StartGradient")).transpose()?;
        let (shape, radius) = match stated.name() {
            "IfcAlignment2DVerSegLine" => return Ok((ProfileShape::Gradient, first)),
            "IfcAlignment2DVerSegParabolicArc" => (
                ProfileShape::Parabola,
                self.length(stated, "ParabolaConstant")?,
            ),
            "IfcAlignment2DVerSegCircularArc" => {
                (ProfileShape::Circle, self.length(stated, "Radius")?)
            }
            "IfcAlignment2DVerSegTransition" if following.is_some() => {
                return Ok((
                    ProfileShape::Clothoid { start_share: 0.0 },
                    following.unwrap_or(first),
                ));
            }
            _ => return Err(stated.unsupported("a profile segment")),
        };
        let sag = if stated.get("IsConvex").boolean() == Some(true) {
            -1.0
        } else {
            1.0
        };
        let run = self.length(stated, "HorizontalLength")?;
        let curvature = if radius == 0.0 {
            0.0
        } else {
            sag / radius.abs()
        };
        let [last, other] =
            [curvature, -curvature].map(|curvature| gradient_after(shape, first, run, curvature));
        if following.is_some_and(|following| {
            (other - following).abs() < (last - following).abs() / CLEARLY_BETTER
        }) {
            let message = "IsConvex contradicts the next segment's gradient, which is followed";
            report.add(SENSE_REPAIRED.entry(message).at(stated));
            return Ok((shape, other));
        }
        Ok((shape, last))
    }
}

fn shape_of(stated: Entity<'_>, previous: Option<&ProfileSegment>) -> Result<ProfileShape> {
    let shape = match &*stated.word("PredefinedType") {
        "CONSTANTGRADIENT" => ProfileShape::Gradient,
        "PARABOLICARC" => ProfileShape::Parabola,
        "CIRCULARARC" => ProfileShape::Circle,
        "CLOTHOID" => clothoid_after(previous),
        word => {
            return Err(stated.error(format!("\"{word}\" is no known type of profile segment")));
        }
    };
    Ok(shape)
}

/// With nothing else to go by, a clothoid leads into a curve from a gradient, and out of one
/// otherwise.
fn clothoid_after(previous: Option<&ProfileSegment>) -> ProfileShape {
    let curved = previous.is_some_and(|previous| previous.curvatures()[1] != 0.0);
    ProfileShape::Clothoid {
        start_share: if curved { 1.0 } else { 0.0 },
    }
}
