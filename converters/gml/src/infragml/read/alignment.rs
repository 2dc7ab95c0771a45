//! An alignment from InfraGML's own segments.

use chainage_core::xml::Element;
use chainage_core::{Result, UNORDERED, UNREADABLE};
use chainage_model::{
    Alignment, Cant, CantSegment, Code, Details, Distance, Law, MILLIMETRE, Profile,
    ProfileSegment, ProfileShape, RailHeights, Referent, ReferentKind, Report, Station,
    StationEquation, Stationing,
};

use super::context::{Context, number};
use crate::read::geometry::Reading;

const PIVOT_ASSUMED: Code = Code::warning("pivot-assumed");

/// InfraGML's gradients are in percent.
const PERCENT: f64 = 100.0;
/// The gradient that stands for a vertical shaft, since a true one is infinite.
const UPRIGHT: f64 = 1e8;

struct CantEvent {
    distance: Distance,
    rails: RailHeights,
}

impl Context<'_, '_> {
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
        let horizontal = layout("horizontal");
        let vertical = layout("vertical");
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
                if let Some(Err(error)) = failed {
                    report.add(
                        error.as_entry(UNREADABLE, "the curve, for which its line stands in,"),
                    );
                }
                self.polyline(line, report)?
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
        if let Some(vertical) = vertical
            && alignment.profiles.is_empty()
        {
            match self.profile(vertical) {
                Ok(profile) => alignment.profiles.push(profile),
                Err(error) => report.add(error.as_entry(UNREADABLE, "the profile")),
            }
        }
        Ok(Some(alignment))
    }

    fn polyline(&mut self, line: &Element, report: &mut Report) -> Result<Alignment> {
        let edges = self.geometries.edges(line, Reading::default(), report)?;
        let in_metres: Vec<_> = edges
            .iter()
            .map(|edge| edge.map(|point| point * self.unit.metres()))
            .collect();
        Ok(Alignment::from_edges("", &in_metres)?)
    }

    fn profile(&self, vertical: &Element) -> Result<Profile> {
        if let Some(offset) = vertical.child("alignmentOffset")
            && self.measure(offset)? != 0.0
        {
            return Err(vertical.error("it is measured beside the plan, at an alignmentOffset"));
        }
        let mut segments = Vec::new();
        for source in vertical.descendants() {
            if source.is("Alignment2DVertSegment") {
                segments.push(self.profile_segment(source)?);
            }
        }
        Profile::new(segments).map_err(|error| vertical.error(error.to_string()))
    }

    fn profile_segment(&self, source: &Element) -> Result<ProfileSegment> {
        let start = source
            .child("startDistAlong")
            .ok_or_else(|| source.error("the segment has no startDistAlong"))?;
        let start = Distance(self.distance(start)?);
        let length = self.length(source, "horizontalLength")?;
        let gradient = number(source, "startGradient")? / PERCENT;
        let is_crest = matches!(source.child_text("isConvex"), Some("true" | "1"));
        let signed_length = if is_crest { -length } else { length };

        let (shape, end_gradient) = if let Some(radius) = source.child("radius") {
            let sine = gradient.atan().sin() + signed_length / self.measure(radius)?.abs();
            (ProfileShape::Circle, gradient_of_sine(sine))
        } else if let Some(constant) = source.child("constant") {
            // The constant is the radius at the vertex. One that no curve can have is percent per
            // 100 units.
            let radius = self.measure(constant)?.abs();
            let per_hundred = number(source, "constant")?.abs() / PERCENT;
            let rate = if length < radius {
                radius.recip()
            } else {
                per_hundred / self.unit.to_metres(100.0)
            };
            (ProfileShape::Parabola, gradient + signed_length * rate)
        } else {
            (ProfileShape::Gradient, gradient)
        };
        let height = self.length(source, "startHeight")?;
        Ok(ProfileSegment::new(
            shape,
            start,
            length,
            height,
            [gradient, end_gradient],
        ))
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
        let origin = self.origin(line)?;
        let mut equations = Vec::new();
        for referent in line
            .all("referent")
            .filter_map(|referent| self.geometries.target(referent))
        {
            let Some(location) = referent.child("location") else {
                continue;
            };
            let distance = Distance(self.distance(location)? - origin);
            let details = Details::new(
                None,
                referent.child_text("name"),
                referent.child_text("description"),
            );
            if let Some(value) = referent.child("restartValue") {
                let mut equation = StationEquation::new(distance, Station(self.measure(value)?));
                equation.details = details;
                equations.push(equation);
            } else if distance.0.is_finite() {
                let kind = match ReferentKind::from_name(
                    referent.child_text("type").unwrap_or_default(),
                ) {
                    ReferentKind::Other => ReferentKind::Marker,
                    known => known,
                };
                alignment
                    .referents
                    .push(Referent::new(kind, distance, details));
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
            events.push(self.cant_event(event, origin)?);
        }
        // The two events of a step may be a rounding error apart, and must keep their order.
        if events
            .windows(2)
            .any(|pair| pair[0].distance - pair[1].distance > MILLIMETRE)
        {
            report.add(
                UNORDERED
                    .entry("cant events are out of order, and are sorted")
                    .at(source.place()),
            );
            events.sort_by(|a, b| a.distance.0.total_cmp(&b.distance.0));
        }
        let message = "InfraGML has no pivot, so the cant raises the rail on its stated side";
        report.add(PIVOT_ASSUMED.entry(message));

        let mut segments = Vec::new();
        for (from, to) in events.iter().zip(events.iter().skip(1)) {
            let length = (to.distance - from.distance).max(0.0);
            segments.push(CantSegment::new(
                Law::Linear,
                from.distance,
                length,
                from.rails,
                to.rails,
            ));
        }
        let gauge = self.length(source, "gauge")?;
        let mut cant = Cant::new(Cant::rail_head_distance_of(gauge), segments)
            .map_err(|error| source.error(error.to_string()))?;
        cant.gauge = Some(gauge);
        cant.details.name = source.child_text("name").map(str::to_owned);
        Ok(cant)
    }

    fn cant_event(&self, event: &Element, origin: f64) -> Result<CantEvent> {
        let place = event
            .child("eventAt")
            .ok_or_else(|| event.error("the event has no eventAt"))?;
        let distance = Distance(self.distance(place)? - origin);
        let applied = self.length(event, "appliedCant")?;
        let side = event.child_text("cantSide");
        let mut rails = RailHeights::default();
        if matches!(side, Some("left" | "both")) {
            rails.left = applied;
        }
        if matches!(side, Some("right" | "both")) {
            rails.right = applied;
        }
        Ok(CantEvent { distance, rails })
    }
}

fn gradient_of_sine(sine: f64) -> f64 {
    // Rounding can take the end of a curve into a shaft past the vertical.
    let is_upright = (sine.abs() - 1.0).abs() < f64::EPSILON * 4.0;
    if is_upright {
        UPRIGHT.copysign(sine)
    } else {
        sine.asin().tan()
    }
}
