//! An alignment's plan, profile, stationing and cant.

use std::io;

use chainage_core::{APPROXIMATED, number};
use chainage_model::{
    Alignment, Cant, DVec2, DVec3, Distance, Law, LengthUnit, Parabola, PlanSegment, PlanShape,
    Profile, ProfileSegment, ProfileShape, ReferentKind, Report, angle_between, clothoid_chain,
};

use crate::infragml::{CUBIC, LAWS};
use crate::names::some;
use crate::write::geometry::File;

/// One alignment that is being written. Its ids begin with `id`.
pub(super) struct Context<'a, 'f> {
    pub(super) file: &'a mut File<'f>,
    pub(super) alignment: &'a Alignment,
    pub(super) id: String,
    pub(super) unit: LengthUnit,
    pub(super) tolerance: f64,
}

pub(super) fn unit_name(unit: LengthUnit) -> String {
    unit.to_string().replace(' ', "")
}

impl Context<'_, '_> {
    fn length(&mut self, name: &str, metres: f64) -> io::Result<()> {
        self.file.xml.leaf(
            name,
            &[("uom", Some(unit_name(self.unit)))],
            &number::format(self.unit.express(metres)),
        )
    }

    fn points(&mut self, name: &str, points: &[DVec2]) -> io::Result<()> {
        let points: Vec<DVec3> = points
            .iter()
            .map(|point| point.map(|metres| self.unit.express(metres)).extend(0.0))
            .collect();
        self.file.positions(name, &points, 2)
    }

    fn link(&mut self, name: &str, ending: &str) -> io::Result<()> {
        self.file.xml.leaf(
            name,
            &[("xlink:href", some(format_args!("#{}{ending}", self.id)))],
            "",
        )
    }

    fn distance(&mut self, name: &str, distance: Distance) -> io::Result<()> {
        self.file.open_object(&[name, "gmllr:DistanceExpression"])?;
        self.length("gmllr:distanceAlong", distance.0)?;
        self.file.xml.close_all(2)
    }

    fn open_layout(&mut self, names: &[&str], ending: &str) -> io::Result<()> {
        self.file.xml.open_all(
            names,
            &[("gml:id", some(format_args!("{}{ending}", self.id)))],
        )?;
        [
            ("lia:location", "centre line"),
            ("lia:description", ""),
            ("lia:state", "proposed"),
        ]
        .iter()
        .try_for_each(|(name, text)| self.file.xml.leaf(name, &[], text))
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
                    .is_some_and(|before| angle_between(before, piece.direction).abs() < 1e-4);
                self.file
                    .xml
                    .leaf("lia:tangentialContinuity", &[], &is_smooth.to_string())?;
                self.segment(&piece)?;
                self.file.xml.close_all(2)?;
            }
        }
        self.file.xml.close_all(2)?;
        self.alignment
            .profile()
            .map_or(Ok(()), |profile| self.profile(profile, report))?;
        self.file.xml.close_all(2)
    }

    /// The segment, or what stands in for one that InfraGML lacks.
    fn pieces(&self, segment: &PlanSegment, report: &mut Report) -> Vec<PlanSegment> {
        let is_known = match segment.shape {
            PlanShape::Arc => (segment.length / segment.start_radius).abs() < 6.0,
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
        let at = |share: f64| segment.pose_at(segment.length * share).point;
        let Some(law) = segment.shape.law() else {
            let names: &[&str] = if segment.shape == PlanShape::Line {
                &["lia:geometry", "lia:LineSegment"]
            } else {
                &[
                    "lia:geometry",
                    "lia:CircularArcSegment",
                    "lia:circularArcSegment",
                    "lia:CircularArc",
                ]
            };
            self.file.xml.open_all(names, &[])?;
            self.points(
                "gml:posList",
                &if names.len() == 2 {
                    vec![at(0.0), at(1.0)]
                } else {
                    vec![at(0.0), at(0.5), at(1.0)]
                },
            )?;
            return self.file.xml.close_all(names.len());
        };
        self.file
            .open_object(&["lia:geometry", "lia:TransitionSegment"])?;
        self.file
            .xml
            .open_all(&["lia:referenceLocation", "gml:AffinePlacement"], &[])?;
        self.points("gml:location", &[segment.start])?;
        let tangent = DVec2::from_angle(segment.direction);
        [tangent, tangent.perp()].iter().try_for_each(|axis| {
            self.file
                .positions("gml:refDirection", &[axis.extend(0.0)], 2)
        })?;
        ["gml:inDimension", "gml:outDimension"]
            .iter()
            .try_for_each(|name| self.file.xml.leaf(name, &[], "2"))?;
        self.file.xml.close_all(2)?;
        self.length("lia:length", segment.length)?;
        for (name, curvature) in ["lia:startCurvature", "lia:endCurvature"]
            .into_iter()
            .zip(segment.curvatures())
        {
            self.file
                .xml
                .leaf(name, &[], &number::format(curvature * self.unit.metres()))?;
        }
        let name = LAWS
            .iter()
            .find(|(_, known)| *known == law)
            .filter(|_| matches!(segment.shape, PlanShape::Spiral(_)));
        self.file.xml.leaf(
            "lia:transitionType",
            &[],
            name.map_or(CUBIC, |(name, _)| name),
        )?;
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
                .is_some_and(|before: f64| (before - segment.start_gradient).abs() < 1e-5);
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

    /// Writes the `linearElement`: distances from the start, with the chainage as a second method of measuring.
    pub(super) fn linear_element(&mut self) -> io::Result<()> {
        let (alignment, unit) = (self.alignment, self.unit);
        self.file.xml.open_all(
            &["linearElement", "LinearElement"],
            &[("gml:id", some(format_args!("{}.line", self.id)))],
        )?;
        self.link("gmllr:feature", "")?;
        self.file.xml.open_all(
            &["gmllr:defaultLRM", "gmllr:LinearReferencingMethod"],
            &[("gml:id", some(format_args!("{}.distance", self.id)))],
        )?;
        [
            ("gmllr:name", "distance"),
            ("gmllr:type", "absolute"),
            ("gmllr:units", &unit_name(unit)),
        ]
        .iter()
        .try_for_each(|(name, text)| self.file.xml.leaf(name, &[], text))?;
        self.file.xml.close_all(2)?;
        self.length("gmllr:measure", alignment.length())?;
        let station = |file: &mut File<'_>, name, metres| {
            file.xml.leaf(
                name,
                &[("uom", Some(unit_name(unit))), ("lrm", some("#chainage"))],
                &number::format(unit.express(metres)),
            )
        };
        station(
            self.file,
            "gmllr:startValue",
            alignment.stationing.start().ahead.0,
        )?;
        let equations = alignment.stationing.equations().iter().map(|each| {
            (
                &each.details,
                each.distance,
                ReferentKind::Marker,
                Some(each.ahead),
            )
        });
        for (details, distance, kind, ahead) in equations.chain(
            alignment
                .referents
                .iter()
                .map(|each| (&each.details, each.distance, each.kind, None)),
        ) {
            self.file.open_object(&[
                "referent",
                if ahead.is_some() {
                    "RestartReferent"
                } else {
                    "gmllr:Referent"
                },
            ])?;
            self.file.xml.leaf(
                "gmllr:name",
                &[],
                details.name.as_deref().unwrap_or_default(),
            )?;
            let is_listed = [
                ReferentKind::Intersection,
                ReferentKind::Boundary,
                ReferentKind::Landmark,
            ]
            .contains(&kind);
            self.file.xml.leaf(
                "gmllr:type",
                &[],
                if is_listed {
                    kind.name()
                } else {
                    "referenceMarker"
                },
            )?;
            self.file
                .open_object(&["gmllr:location", "gmllr:PositionExpression"])?;
            self.link("gmllr:linearElement", ".line")?;
            self.link("gmllr:lrm", ".distance")?;
            self.distance("gmllr:distanceExpression", distance)?;
            self.file.xml.close_all(2)?;
            self.link("gmllr:ownedBy", "")?;
            ahead.map_or(Ok(()), |ahead| station(self.file, "restartValue", ahead.0))?;
            self.file.xml.close_all(2)?;
        }
        self.file.xml.close_all(2)
    }

    /// Writes a `cantSpecification`. Cant is linear between its events.
    pub(super) fn cant(&mut self, cant: &Cant, report: &mut Report) -> io::Result<()> {
        self.file
            .open_object(&["lifrw:cantSpecification", "lifrw:CantSpecification"])?;
        self.length("lifrw:gauge", cant.gauge_or_usual())?;
        self.file.xml.leaf(
            "lifrw:name",
            &[],
            cant.details
                .name
                .as_deref()
                .unwrap_or(self.alignment.name()),
        )?;
        let mut events: Vec<(Distance, f64)> = Vec::new();
        for (index, segment) in cant.segments().iter().enumerate() {
            // Where two overlap the later one holds, and events must not run backwards.
            let end = cant
                .segments()
                .get(index + 1)
                .map_or(f64::INFINITY, |next| next.start.0);
            let change = (segment.to.difference() - segment.from.difference()).abs();
            // No law bends by more than eight times its rise over its length squared.
            let steps = if segment.law.is_some_and(|law| law != Law::Linear) {
                (change / self.tolerance).sqrt().ceil().clamp(1.0, 1000.0)
            } else {
                1.0
            };
            if steps > 1.0 {
                report.add(
                    APPROXIMATED
                        .entry("InfraGML's cant is linear, so other programs see a ramp in steps")
                        .size(change / steps.powi(2)),
                );
            }
            let alongs = (0..=steps as usize).map(|step| segment.length * step as f64 / steps);
            let distances = alongs.map(|along| Distance((segment.start.0 + along).min(end)));
            events.extend(
                distances.map(|at| (at, segment.heights_at(at - segment.start).difference())),
            );
        }
        events.dedup_by(|a, b| {
            (a.0 - b.0).abs() < 1e-6 && (a.1 - b.1).abs() < 1e-9 && cant.segments().len() > 1
        });
        for (distance, applied) in events {
            self.file
                .open_object(&["lifrw:cantEvent", "lifrw:CantEvent"])?;
            self.distance("lifrw:eventAt", distance)?;
            self.length("lifrw:appliedCant", applied.abs())?;
            self.file.xml.leaf(
                "lifrw:cantSide",
                &[],
                if applied == 0.0 {
                    "neither"
                } else if applied > 0.0 {
                    "right"
                } else {
                    "left"
                },
            )?;
            self.file.xml.close_all(2)?;
        }
        self.link("lifrw:locatedAlong", ".line")?;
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
        .clamp(1.0, 1000.0);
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
