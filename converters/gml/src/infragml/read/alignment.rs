//! An alignment from InfraGML's own segments.

use chainage_core::xml::Element;
use chainage_core::{Result, UNORDERED, UNREADABLE};
use chainage_model::{
    Alignment, Cant, CantSegment, Code, DVec2, Details, Distance, Edge, Law, LengthUnit,
    MILLIMETRE, Parabola, Plan, PlanSegment, PlanShape, Pose, Profile, ProfileSegment,
    ProfileShape, RailHeights, Referent, ReferentKind, Report, Station, StationEquation,
    Stationing,
};

use crate::infragml::{CUBIC, LAWS};
use crate::read::geometry::{Geometries, Reading};

const TURNED: Code = Code::warning("transition-placement");
const PIVOT_ASSUMED: Code = Code::warning("pivot-assumed");

/// What an alignment is read with. Coordinates, and lengths that name no unit, are in `unit`.
pub(super) struct Context<'g, 'a> {
    pub(super) geometries: &'g mut Geometries<'a>,
    pub(super) unit: LengthUnit,
}

fn number(holder: &Element, name: &str) -> Result<f64> {
    let child = holder
        .child(name)
        .ok_or_else(|| holder.error(format!("{} has no {name}", holder.name)))?;
    child.parse(&child.text, name)
}

impl Context<'_, '_> {
    fn measure(&self, element: &Element) -> Result<f64> {
        let name = element.keyword("uom").map(|name| {
            name.replace("[ft_us]", "usft")
                .replace("[ft_i]", "ft")
                .replace("ftus", "usft")
        });
        Ok(name
            .and_then(|name| LengthUnit::from_symbol(&name))
            .unwrap_or(self.unit)
            .to_metres(element.parse(&element.text, &element.name)?))
    }

    fn length(&self, holder: &Element, name: &str) -> Result<f64> {
        self.measure(
            holder
                .child(name)
                .ok_or_else(|| holder.error(format!("{} has no {name}", holder.name)))?,
        )
    }

    /// The `distanceAlong` that a property holds or links to.
    pub(super) fn distance(&self, property: &Element) -> Result<f64> {
        let found = self
            .geometries
            .target(property)
            .and_then(|inside| inside.descendants().find(|each| each.is("distanceAlong")));
        self.measure(
            found
                .ok_or_else(|| property.error(format!("{} has no distanceAlong", property.name)))?,
        )
    }

    /// The alignment, from its curve or else from its line.
    pub(super) fn alignment(
        &mut self,
        source: &Element,
        report: &mut Report,
    ) -> Result<Option<Alignment>> {
        let curve = source
            .child("geometry")
            .and_then(|geometry| self.geometries.target(geometry));
        let layout = |name| self.geometries.target(curve?.child(name)?);
        let (horizontal, vertical) = (layout("horizontal"), layout("vertical"));
        let line = ["linestring3DRepresentation", "linestring2DRepresentation"]
            .iter()
            .find_map(|name| source.child(name)?.children.first());
        let designed = curve
            .zip(horizontal)
            .map(|(curve, horizontal)| self.plan(curve, horizontal, report));
        let mut alignment = match (designed, line) {
            (Some(Ok(plan)), _) => Alignment::new("", plan),
            (Some(Err(error)), None) => return Err(error),
            (None, None) => return Ok(None),
            (failed, Some(line)) => {
                failed.and_then(Result::err).into_iter().for_each(|error| {
                    report
                        .add(error.as_entry(UNREADABLE, "the curve, for which its line stands in,"))
                });
                let edges = self.geometries.edges(line, Reading::default(), report)?;
                Alignment::from_edges(
                    "",
                    &edges
                        .iter()
                        .map(|edge| edge.map(|point| point * self.unit.metres()))
                        .collect::<Vec<_>>(),
                )?
            }
        };
        let id = source
            .path(&["alignmentID", "ID"])
            .and_then(|id| id.child_text("identifier"))
            .or(source.attribute("id"));
        alignment.details = Details::new(
            id,
            source.child_text("name"),
            source.child_text("description"),
        );
        if let Some(vertical) = vertical.filter(|_| alignment.profiles.is_empty()) {
            match self.profile(vertical) {
                Ok(profile) => alignment.profiles.push(profile),
                Err(error) => report.add(error.as_entry(UNREADABLE, "the profile")),
            }
        }
        Ok(Some(alignment))
    }

    fn plan(&mut self, curve: &Element, horizontal: &Element, report: &mut Report) -> Result<Plan> {
        let (reading, mut choices) = (
            self.geometries.reading(curve, Reading::default(), report)?,
            Vec::<Vec<PlanSegment>>::new(),
        );
        for segment in horizontal.all("segment").filter_map(|segment| {
            segment
                .path(&["Alignment2DHorSegment", "geometry"])?
                .children
                .first()
        }) {
            if segment.is("TransitionSegment") || segment.is("ClothoidArcSegment") {
                choices.push(self.transition(segment, reading, report)?);
                continue;
            }
            let edges = self.geometries.edges(
                segment
                    .child("circularArcSegment")
                    .and_then(|arc| arc.children.first())
                    .unwrap_or(segment),
                reading,
                report,
            )?;
            choices.extend(
                edges.iter().map(|edge: &Edge| {
                    vec![edge.map(|point| point * self.unit.metres()).in_plan()]
                }),
            );
        }
        let mut segments: Vec<PlanSegment> = Vec::new();
        for (index, candidates) in choices.iter().enumerate() {
            let before = segments.last().map(|before| before.end().point);
            let misfit = |segment: &PlanSegment| {
                let next = choices.get(index + 1).and_then(|next| {
                    next.iter()
                        .map(|next| next.start.distance(segment.end().point))
                        .reduce(f64::min)
                });
                before.map_or(0.0, |end| end.distance(segment.start)) + next.unwrap_or(0.0)
            };
            let best = candidates
                .iter()
                .min_by(|a, b| misfit(a).total_cmp(&misfit(b)))
                .filter(|best| misfit(best) < misfit(&candidates[0]) / 2.0 - 1e-4);
            if best.is_some() {
                report.add(TURNED.entry("a transition joins its neighbours only with its curvature counted to the right, or placed by its end or its point of inflection"));
            }
            segments.push(best.unwrap_or(&candidates[0]).clone());
        }
        Plan::new(segments).map_err(|error| horizontal.error(error.to_string()))
    }

    /// The ways in which producers mean a transition, with the plain one first.
    fn transition(
        &mut self,
        source: &Element,
        reading: Reading,
        report: &mut Report,
    ) -> Result<Vec<PlanSegment>> {
        let placement = source
            .descendants()
            .find(|each| each.is("AffinePlacement"))
            .ok_or_else(|| source.error("the transition has no placement"))?;
        let missing = || placement.error("the placement has no location or no direction");
        let origin = self
            .geometries
            .positions(placement, reading, report)?
            .first()
            .ok_or_else(missing)?
            .truncate()
            * self.unit.metres();
        let axis = placement.child("refDirection").ok_or_else(missing)?;
        let direction = self
            .geometries
            .position(axis, axis.numbers()?.get(..2).ok_or_else(missing)?, reading)?
            .truncate()
            .to_angle();
        let valid = |segment: PlanSegment| {
            segment
                .validate()
                .map(|()| segment)
                .map_err(|error| source.error(error.to_string()))
        };
        if source.is("ClothoidArcSegment") {
            // GML's clothoid runs from its inflection point, and its scale factor is A√π.
            let scale = self.unit.to_metres(number(source, "scaleFactor")?);
            let [from, to] = [
                number(source, "startParameter")?,
                number(source, "endParameter")?,
            ]
            .map(|parameter| parameter * scale);
            let radius = |along: f64| scale * scale / std::f64::consts::PI / along;
            let lead = valid(PlanSegment::new(
                PlanShape::Spiral(Law::Linear),
                DVec2::ZERO,
                0.0,
                from.abs(),
                [0.0, radius(from.abs())],
            ))?
            .end();
            let whole = |side: f64| {
                let point = origin
                    + DVec2::from_angle(direction)
                        .rotate(lead.point * DVec2::new(1.0, side) * from.signum());
                valid(PlanSegment::new(
                    PlanShape::Spiral(Law::Linear),
                    point,
                    direction + side * lead.direction,
                    to - from,
                    [from, to].map(|along| side * radius(along)),
                ))
            };
            return [1.0, -1.0].into_iter().map(whole).collect();
        }
        let (length, name) = (
            self.length(source, "length")?,
            source.child_text("transitionType").unwrap_or("clothoid"),
        );
        let shape = match LAWS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
        {
            Some((_, law)) => PlanShape::Spiral(*law),
            None if name.eq_ignore_ascii_case(CUBIC) => {
                PlanShape::Parabola(Parabola::cubic(length))
            }
            None => return Err(source.error(format!("the transition \"{name:.40}\" is not known"))),
        };
        // Some producers give the radius INF where the curvature is zero.
        let radii = [
            number(source, "startCurvature")?,
            number(source, "endCurvature")?,
        ]
        .map(|curvature| self.unit.metres() / curvature);
        let mut candidates = Vec::new();
        for side in [1.0, -1.0] {
            let from_start = valid(PlanSegment::new(
                shape,
                origin,
                direction,
                length,
                radii.map(|radius| side * radius),
            ))?;
            let end: Pose = from_start.end();
            for heading in [direction, direction + std::f64::consts::PI] {
                let mut from_end = from_start.clone();
                from_end.direction += heading - end.direction;
                from_end.start =
                    origin - DVec2::from_angle(heading - end.direction).rotate(end.point - origin);
                candidates.push(from_end);
            }
            // A clothoid between two arcs may be placed by the point at which its curvature would be zero.
            let [first, last] = from_start.curvatures();
            if shape == PlanShape::Spiral(Law::Linear) && first * last > 0.0 && first != last {
                let (lead, sense) = (
                    length * first / (last - first),
                    (last.abs() - first.abs()).signum(),
                );
                let to_start =
                    PlanSegment::new(shape, origin, direction, lead.abs(), [0.0, sense / first]);
                let start = to_start.validate().ok().map(|()| to_start.end());
                candidates.extend(start.map(|start| {
                    PlanSegment::new(
                        shape,
                        start.point,
                        start.direction + (1.0 - sense) * std::f64::consts::FRAC_PI_2,
                        length,
                        [first, last].map(f64::recip),
                    )
                }));
            }
            candidates.insert(if side > 0.0 { 0 } else { 1 }, from_start);
        }
        Ok(candidates)
    }

    fn profile(&self, vertical: &Element) -> Result<Profile> {
        let (sources, mut segments): (Vec<&Element>, _) = (
            vertical
                .descendants()
                .filter(|each| each.is("Alignment2DVertSegment"))
                .collect(),
            Vec::new(),
        );
        let raised = vertical
            .child("alignmentOffset")
            .map_or(Ok(0.0), |offset| self.measure(offset))?;
        if raised != 0.0 {
            return Err(vertical.error("it is measured beside the plan, at an alignmentOffset"));
        }
        for source in sources {
            let start = self.distance(
                source
                    .child("startDistAlong")
                    .ok_or_else(|| source.error("the segment has no startDistAlong"))?,
            )?;
            let (length, gradient) = (
                self.length(source, "horizontalLength")?,
                number(source, "startGradient")? / 100.0,
            );
            let sense = if matches!(source.child_text("isConvex"), Some("true" | "1")) {
                -1.0
            } else {
                1.0
            };
            let (shape, last) = match (source.child("radius"), source.child("constant")) {
                (Some(radius), _) => {
                    let sine = gradient.atan().sin() + sense * length / self.measure(radius)?.abs();
                    // Rounding can take the end of a curve into a shaft past the vertical.
                    let is_upright = (sine.abs() - 1.0).abs() < f64::EPSILON * 4.0;
                    (
                        ProfileShape::Circle,
                        if is_upright {
                            1e8_f64.copysign(sine)
                        } else {
                            sine.asin().tan()
                        },
                    )
                }
                (None, Some(constant)) => {
                    // The constant is the radius at the vertex. One that no curve can have is percent per 100 units.
                    let (radius, rate) = (
                        self.measure(constant)?.abs(),
                        number(source, "constant")?.abs() / 100.0 / self.unit.to_metres(100.0),
                    );
                    (
                        ProfileShape::Parabola,
                        gradient
                            + sense
                                * length
                                * if length < radius {
                                    radius.recip()
                                } else {
                                    rate
                                },
                    )
                }
                (None, None) => (ProfileShape::Gradient, gradient),
            };
            segments.push(ProfileSegment::new(
                shape,
                Distance(start),
                length,
                self.length(source, "startHeight")?,
                [gradient, last],
            ));
        }
        Profile::new(segments).map_err(|error| vertical.error(error.to_string()))
    }

    /// The value that the element's default method of measuring has at its start.
    pub(super) fn origin(&self, line: &Element) -> Result<f64> {
        let method = line
            .child("defaultLRM")
            .and_then(|method| self.geometries.target(method)?.attribute("id"));
        let is_default = |value: &&Element| {
            method.is_none_or(|id| {
                value
                    .attribute("lrm")
                    .is_none_or(|link| link.trim_start_matches('#') == id)
            })
        };
        line.all("startValue")
            .find(is_default)
            .map_or(Ok(0.0), |value| self.measure(value))
    }

    /// Gives the alignment the stationing and referents of its `LinearElement`.
    pub(super) fn add_stationing(&self, line: &Element, alignment: &mut Alignment) -> Result<()> {
        let (origin, mut equations) = (self.origin(line)?, Vec::new());
        for referent in line
            .all("referent")
            .filter_map(|referent| self.geometries.target(referent))
        {
            let Some(location) = referent.child("location") else {
                continue;
            };
            let (distance, details) = (
                Distance(self.distance(location)? - origin),
                Details::new(
                    None,
                    referent.child_text("name"),
                    referent.child_text("description"),
                ),
            );
            match referent.child("restartValue") {
                Some(value) => {
                    let mut equation =
                        StationEquation::new(distance, Station(self.measure(value)?));
                    equation.details = details;
                    equations.push(equation);
                }
                None => {
                    let kind = Some(ReferentKind::from_name(
                        referent.child_text("type").unwrap_or_default(),
                    ))
                    .filter(|kind| *kind != ReferentKind::Other);
                    alignment.referents.extend(distance.0.is_finite().then(|| {
                        Referent::new(kind.unwrap_or(ReferentKind::Marker), distance, details)
                    }));
                }
            }
        }
        alignment.stationing = Stationing::new(
            Station(
                line.all("startValue")
                    .last()
                    .map_or(Ok(0.0), |value| self.measure(value))?,
            ),
            equations,
        )?;
        // A profile that starts at the start value counts from there.
        for profile in alignment
            .profiles
            .iter_mut()
            .filter(|profile| (profile.range().0.0 - origin).abs() < profile.range().0.0.abs())
        {
            *profile = profile.moved(-origin, 0.0)?;
        }
        Ok(())
    }

    /// A `CantSpecification` whose distances count from `origin`.
    pub(super) fn cant(&self, source: &Element, origin: f64, report: &mut Report) -> Result<Cant> {
        let mut events = Vec::new();
        for event in source
            .all("cantEvent")
            .filter_map(|event| self.geometries.target(event))
        {
            let (at, applied) = (
                self.distance(
                    event
                        .child("eventAt")
                        .ok_or_else(|| event.error("the event has no eventAt"))?,
                )?,
                self.length(event, "appliedCant")?,
            );
            events.push((
                Distance(at - origin),
                match event.child_text("cantSide") {
                    Some("left") => RailHeights {
                        left: applied,
                        right: 0.0,
                    },
                    Some("right") => RailHeights {
                        left: 0.0,
                        right: applied,
                    },
                    Some("both") => RailHeights {
                        left: applied,
                        right: applied,
                    },
                    _ => RailHeights::default(),
                },
            ));
        }
        // The two events of a step may be a rounding error apart, and must keep their order.
        if events
            .windows(2)
            .any(|pair| pair[0].0 - pair[1].0 > MILLIMETRE)
        {
            report.add(
                UNORDERED
                    .entry("cant events are out of order, and are sorted")
                    .at(source.place()),
            );
            events.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        }
        report.add(
            PIVOT_ASSUMED
                .entry("InfraGML has no pivot, so the cant raises the rail on its stated side"),
        );
        let (gauge, segments) = (
            self.length(source, "gauge")?,
            events.windows(2).map(|pair| {
                CantSegment::new(
                    Law::Linear,
                    pair[0].0,
                    (pair[1].0 - pair[0].0).max(0.0),
                    pair[0].1,
                    pair[1].1,
                )
            }),
        );
        let mut cant = Cant::new(Cant::rail_head_distance_of(gauge), segments.collect())
            .map_err(|error| source.error(error.to_string()))?;
        (cant.gauge, cant.details.name) =
            (Some(gauge), source.child_text("name").map(str::to_owned));
        Ok(cant)
    }
}
