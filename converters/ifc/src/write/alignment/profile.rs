//! A vertical layout and its gradient curve.

use chainage_model::{DVec2, Pose, Profile, ProfileSegment, ProfileShape};

use super::Part;
use super::curves::{Stretch, transition};
use crate::step::{Enumeration, Id};
use crate::write::file::{File, add};
use crate::write::object::{kept_attribute, own};

/// The segment's start or end as a place on a curve in the plane of distance and height.
fn pose(segment: &ProfileSegment, end: usize) -> Pose {
    let along = segment.length * end as f64;
    let level = segment.level_at(along);
    let point = DVec2::new(segment.start.0 + along, level.height);
    Pose {
        point,
        direction: level.gradient.atan(),
        curvature: segment.curvatures()[end],
    }
}

/// The profile's segments, and the one of no length with which IFC ends it.
pub(super) fn with_closing_segment(profile: &Profile) -> Vec<ProfileSegment> {
    let mut segments = profile.segments().to_vec();
    let last = &segments[segments.len() - 1];
    segments.push(ProfileSegment::gradient(
        last.end(),
        0.0,
        last.end_level().height,
        last.end_gradient,
    ));
    segments
}

impl File<'_> {
    /// The curve at height zero over a plan of this length.
    pub(in crate::write) fn datum_curve(&mut self, plan: Id, length: f64) -> Id {
        self.once(&format!("datum {plan:?}"), |out| {
            let segments = [
                (0.0, length, "CONTSAMEGRADIENTSAMECURVATURE"),
                (length, 0.0, ""),
            ]
            .map(|(start, length, joint)| {
                let placement = out.frame_2d(DVec2::X * start, 0.0);
                let line = out.line(length);
                out.curve_segment(placement, line, joint)
            });
            add!(out, "IfcGradientCurve", Segments: segments, SelfIntersect: false, BaseCurve: plan)
        })
    }

    pub(super) fn profile_parts(&mut self, profile: &Profile) -> Vec<Part> {
        let segments = with_closing_segment(profile);
        let mut parts = Vec::new();
        for (index, segment) in segments.iter().enumerate() {
            let (kind, curve) = self.profile_curve(segment, segments.get(index + 1));
            let mut extra = Vec::new();
            if let ProfileShape::Clothoid { start_share } = segment.shape {
                extra.push(own("StartShare", start_share));
            }
            let curves = vec![curve];
            let parameters = add!(self, "IfcAlignmentVerticalSegment",
                StartTag: kept_attribute(&segment.details, "StartTag"),
                EndTag: kept_attribute(&segment.details, "EndTag"),
                StartDistAlong: self.length(segment.start.0),
                HorizontalLength: self.length(segment.length),
                StartHeight: self.length(segment.height),
                StartGradient: segment.start_gradient,
                EndGradient: segment.end_gradient,
                RadiusOfCurvature: segment.radius().map(|radius| self.length(radius)),
                PredefinedType: Enumeration(kind));
            parts.push(Part {
                details: segment.details.clone(),
                extra,
                parameters,
                curves,
            });
        }
        parts
    }

    /// The predefined type and the curve segment of a segment that `next` follows.
    pub(super) fn profile_curve(
        &mut self,
        segment: &ProfileSegment,
        next: Option<&ProfileSegment>,
    ) -> (&'static str, Id) {
        let (kind, stretch) = self.profile_stretch(segment);
        let start = pose(segment, 0);
        // The rules hold a change of gradient against the precision's bare number.
        let change = self.precision.min(self.length(self.precision));
        let turn = change / (1.0 + segment.end_gradient.powi(2));
        let joint = next.map_or("", |next| transition(pose(segment, 1), pose(next, 0), turn));
        let placement = self.frame_2d(start.point, start.direction);
        (kind, self.curve_segment(placement, stretch, joint))
    }

    /// The segment's predefined type, and its stretch of a parent curve.
    fn profile_stretch(&mut self, segment: &ProfileSegment) -> (&'static str, Stretch) {
        let length = segment.slope_length();
        let [first, last] = segment.curvatures();

        match segment.shape {
            ProfileShape::Parabola => {
                let parent =
                    self.polynomial(&[segment.height, segment.start_gradient, first / 2.0]);
                (
                    "PARABOLICARC",
                    Stretch {
                        parent,
                        from: 0.0,
                        length,
                    },
                )
            }
            ProfileShape::Circle => (
                "CIRCULARARC",
                self.vertical_arc(1.0 / first, length, segment.start_gradient.atan()),
            ),
            ProfileShape::Clothoid { .. } => {
                ("CLOTHOID", self.vertical_clothoid([first, last], length))
            }
            _ => ("CONSTANTGRADIENT", self.line(length)),
        }
    }
}
