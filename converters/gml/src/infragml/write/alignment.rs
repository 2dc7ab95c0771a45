//! An alignment's plan and profile.

use std::io;

use chainage_core::{APPROXIMATED, number};
use chainage_model::{
    DVec2, Law, Parabola, PlanSegment, PlanShape, Profile, ProfileSegment, ProfileShape, Report,
    angle_between, clothoid_chain,
};

use super::context::{Context, MAX_PIECES};
use crate::infragml::{CUBIC, LAWS};

/// Three points fix an arc badly as it nears a full circle.
const MAX_ARC_ANGLE: f64 = 6.0;

/// The same for the difference of two gradients.
const SMOOTH_GRADIENT: f64 = 1e-5;

/// Segments that meet at less than this many radians are stated to be tangential.
const SMOOTH_BEND: f64 = 1e-4;

impl Context<'_, '_> {
    fn open_layout(&mut self, names: &[&str], ending: &str) -> io::Result<()> {
        self.open_named(names, ending)?;
        self.text("lia:location", "centre line")?;
        self.text("lia:description", "")?;
        self.text("lia:state", "proposed")
    }

    /// Writes the `geometry` of the `Alignment`.
    pub(super) fn curve(&mut self, report: &mut Report) -> io::Result<()> {
        self.file.xml.open("lia:geometry", &[])?;
        self.file.open_geometry("lia:AlignmentCurve", 2)?;
        self.open_layout(&["lia:horizontal", "lia:Alignment2DHorizontal"], ".plan")?;
        let mut arriving = None;
        for segment in self.alignment.plan.segments() {
            for piece in self.pieces(segment, report) {
                self.file
                    .xml
                    .open_all(&["lia:segment", "lia:Alignment2DHorSegment"], &[])?;
                let is_smooth = arriving
                    .replace(piece.end().direction)
                    .is_some_and(|before| {
                        angle_between(before, piece.direction).abs() < SMOOTH_BEND
                    });
                self.file
                    .xml
                    .leaf("lia:tangentialContinuity", &[], &is_smooth.to_string())?;
                self.segment(&piece)?;
                self.file.xml.close_all(2)?;
            }
        }
        self.file.xml.close_all(2)?;
        if let Some(profile) = self.alignment.profile() {
            self.profile(profile, report)?;
        }
        self.file.xml.close_all(2)
    }

    /// The segment, or what stands in for one that InfraGML lacks.
    fn pieces(&self, segment: &PlanSegment, report: &mut Report) -> Vec<PlanSegment> {
        let is_known = match segment.shape {
            PlanShape::Arc => (segment.length / segment.start_radius).abs() < MAX_ARC_ANGLE,
            PlanShape::Parabola(parabola) => parabola == Parabola::cubic(segment.length),
            shape => !matches!(shape, PlanShape::Viennese(_)),
        };
        if is_known {
            return vec![segment.clone()];
        }
        let (pieces, deviation) = clothoid_chain(
            &|along| segment.pose_at(along),
            0.0,
            segment.length,
            self.tolerance / 10.0,
        );
        report.add(
            APPROXIMATED
                .entry(format!(
                    "InfraGML lacks this form of {}, so other programs see clothoids",
                    segment.shape.name()
                ))
                .size(deviation),
        );
        pieces.into_iter().map(|(_, piece)| piece).collect()
    }

    fn segment(&mut self, segment: &PlanSegment) -> io::Result<()> {
        if let Some(law) = segment.shape.law() {
            return self.transition(segment, law);
        }
        let at = |share: f64| segment.pose_at(segment.length * share).point;
        if segment.shape == PlanShape::Line {
            self.file
                .xml
                .open_all(&["lia:geometry", "lia:LineSegment"], &[])?;
            self.points("gml:posList", &[at(0.0), at(1.0)])?;
            return self.file.xml.close_all(2);
        }
        let names = [
            "lia:geometry",
            "lia:CircularArcSegment",
            "lia:circularArcSegment",
            "lia:CircularArc",
        ];
        self.file.xml.open_all(&names, &[])?;
        self.points("gml:posList", &[at(0.0), at(0.5), at(1.0)])?;
        self.file.xml.close_all(names.len())
    }

    fn transition(&mut self, segment: &PlanSegment, law: Law) -> io::Result<()> {
        self.file
            .open_object(&["lia:geometry", "lia:TransitionSegment"])?;
        self.file
            .xml
            .open_all(&["lia:referenceLocation", "gml:AffinePlacement"], &[])?;
        self.points("gml:location", &[segment.start])?;
        let tangent = DVec2::from_angle(segment.direction);
        for axis in [tangent, tangent.perp()] {
            self.file
                .positions("gml:refDirection", &[axis.extend(0.0)], 2)?;
        }
        self.text("gml:inDimension", "2")?;
        self.text("gml:outDimension", "2")?;
        self.file.xml.close_all(2)?;

        self.length("lia:length", segment.length)?;
        let [start, end] = segment
            .curvatures()
            .map(|curvature| number::format(curvature * self.unit.metres()));
        self.text("lia:startCurvature", &start)?;
        self.text("lia:endCurvature", &end)?;
        let name = match LAWS.iter().find(|(_, known)| *known == law) {
            Some((name, _)) if segment.shape == PlanShape::Spiral(law) => name,
            _ => CUBIC,
        };
        self.text("lia:transitionType", name)?;
        self.file.xml.close_all(2)
    }

    fn profile(&mut self, profile: &Profile, report: &mut Report) -> io::Result<()> {
        self.open_layout(&["lia:vertical", "lia:Alignment2DVertical"], ".profile")?;
        let mut arriving = None;
        let tolerance = self.tolerance;
        for segment in profile
            .segments()
            .iter()
            .flat_map(|segment| parabolas(segment, tolerance, report))
        {
            self.file
                .xml
                .open_all(&["lia:segments", "lia:Alignment2DVertSegment"], &[])?;
            let is_smooth = arriving
                .replace(segment.end_gradient)
                .is_some_and(|before: f64| {
                    (before - segment.start_gradient).abs() < SMOOTH_GRADIENT
                });
            self.file
                .xml
                .leaf("lia:tangentialContinuity", &[], &is_smooth.to_string())?;
            self.distance("lia:startDistAlong", segment.start)?;
            self.length("lia:startHeight", segment.height)?;
            self.file.xml.leaf(
                "lia:startGradient",
                &[],
                &number::format(100.0 * segment.start_gradient),
            )?;
            self.length("lia:horizontalLength", segment.length)?;
            if let Some(radius) = segment.radius() {
                self.file
                    .xml
                    .leaf("lia:isConvex", &[], &(radius < 0.0).to_string())?;
                match segment.shape {
                    ProfileShape::Circle => self.length("lia:radius", radius.abs())?,
                    _ => self.file.xml.leaf(
                        "lia:constant",
                        &[],
                        &number::format(self.unit.express(radius.abs())),
                    )?,
                }
            }
            self.file.xml.close_all(2)?;
        }
        self.link("lia:measuredAlong", ".plan")?;
        self.file.xml.close_all(2)
    }
}

/// The segment, or the parabolas that stand in for a vertical clothoid.
fn parabolas(segment: &ProfileSegment, tolerance: f64, report: &mut Report) -> Vec<ProfileSegment> {
    if !matches!(segment.shape, ProfileShape::Clothoid { .. }) {
        return vec![segment.clone()];
    }
    let count = ((segment.end_gradient - segment.start_gradient).abs() * segment.length
        / tolerance)
        .cbrt()
        .ceil()
        .clamp(1.0, MAX_PIECES);
    report.add(
        APPROXIMATED.entry("InfraGML has no vertical clothoid, so other programs see parabolas"),
    );
    let step = segment.length / count;
    let alongs = (0..count as usize).map(|part| part as f64 * step);
    alongs
        .flat_map(|along| {
            ProfileSegment::parabola_pair(
                segment.start + along,
                step,
                segment.level_at(along),
                segment.level_at(along + step),
            )
        })
        .collect()
}
