//! From layouts and curves, whichever a file has, to one alignment.

use chainage_core::{APPROXIMATED, Result, Salvage, UNREADABLE};
use chainage_model::{
    Alignment, Cant, Code, Details, Distance, Edge, MILLIMETRE, Offset, Plan, Profile, Property,
    Report,
};

use super::{Part, is_filler};
use crate::entity::Entity;
use crate::names::{ATTRIBUTES, OWN};
use crate::read::Context;
use crate::read::conversion::REPAIRED;

const STATIONS_FOR_DISTANCES: Code = Code::warning("stations-for-distances");

/// Curves may be based on one another to this depth.
pub(super) const MAX_DEPTH: u32 = 8;

/// Where an alignment's geometry stands in a file.
#[derive(Default, Clone)]
pub(super) struct Sources<'a> {
    pub(super) horizontal: Option<Entity<'a>>,
    pub(super) verticals: Vec<Entity<'a>>,
    pub(super) cant: Option<Entity<'a>>,
    /// The curve that gives the plan, and the heights too unless a gradient curve stands on it.
    pub(super) base_curve: Option<Entity<'a>>,
    pub(super) gradient_curve: Option<Entity<'a>>,
    pub(super) cant_curve: Option<Entity<'a>>,
}

impl<'a> Sources<'a> {
    /// Takes `entity` in if it is a layout.
    pub(super) fn add_layout(&mut self, entity: Entity<'a>) {
        match entity.name() {
            "IfcAlignmentHorizontal" | "IfcAlignment2DHorizontal" => {
                _ = self.horizontal.get_or_insert(entity)
            }
            "IfcAlignmentVertical" | "IfcAlignment2DVertical"
                if self.verticals.iter().all(|known| known.id() != entity.id()) =>
            {
                self.verticals.push(entity);
            }
            "IfcAlignmentCant" | "IfcAlignment2DCant" => _ = self.cant.get_or_insert(entity),
            _ => {}
        }
    }

    /// Takes in `curve` and those that it is based on.
    pub(super) fn add_curve(&mut self, curve: Entity<'a>) -> Result<()> {
        let mut next = Some(curve);
        let mut gradient = false;
        for _ in 0..MAX_DEPTH {
            let Some(curve) = next else { return Ok(()) };
            for attribute in ["Horizontal", "Vertical", "Inclinating"] {
                if let Some(layout) = curve.optional(attribute)? {
                    self.add_layout(layout);
                }
            }
            next = curve
                .optional("BaseCurve")?
                .or(curve.optional("Directrix")?);
            gradient |= curve.is("IfcGradientCurve");
            match curve.name() {
                "IfcSegmentedReferenceCurve" => _ = self.cant_curve.get_or_insert(curve),
                "IfcGradientCurve" => _ = self.gradient_curve.get_or_insert(curve),
                _ if next.is_some() => {}
                // Of a footprint and a line in space, the one that more stands on says more.
                _ if gradient || self.base_curve.is_none() => self.base_curve = Some(curve),
                _ => {}
            }
        }
        Err(curve.error("the curve is based on itself"))
    }
}

/// Whether a curve is made of `IfcCurveSegment`s.
pub(in crate::read) fn is_segmented(curve: Entity<'_>) -> bool {
    curve
        .list("Segments")
        .next()
        .is_some_and(|first| first.is_ok_and(|first| first.is("IfcCurveSegment")))
}

/// Some producers put stations where a profile's or cant's distances belong, so that it misses the
/// plan.
pub(super) fn move_off_stations(alignment: &mut Alignment, report: &mut Report) -> Result<()> {
    let start = alignment.stationing.start().ahead.0;
    let length = alignment.length();
    let mut is_misplaced = |what: &str, (from, to): (Distance, Distance)| {
        let overhang = |shift: f64| (shift - from.0).max(0.0) + (to.0 - shift - length).max(0.0);
        // A layout may well be longer than its plan, so it must stick out by about the start
        // station.
        let found = overhang(0.0) > 1.0
            && overhang(0.0) > (0.9 * start.abs()).min(0.9 * (to - from))
            && overhang(start) < overhang(0.0) / 100.0;
        if found {
            let message =
                format!("the {what}'s distances lie on the plan only as stations, and are read so");
            report.add(STATIONS_FOR_DISTANCES.entry(message).size(start));
        }
        found
    };
    for profile in alignment
        .profiles
        .iter_mut()
        .filter(|profile| is_misplaced("profile", profile.range()))
    {
        *profile = profile.moved(-start, 0.0)?;
    }
    if let Some(cant) = alignment
        .cant
        .as_mut()
        .filter(|cant| is_misplaced("cant", cant.range()))
    {
        let mut segments = cant.segments().to_vec();
        for segment in segments.iter_mut() {
            segment.start.0 -= start;
        }
        let old = std::mem::replace(cant, Cant::new(cant.rail_head_distance(), segments)?);
        cant.details = old.details;
        cant.gauge = old.gauge;
    }
    Ok(())
}

impl<'a> Context<'a> {
    /// The plan, profiles and cant, and the distance that the file gives to the start. `None`
    /// without a plan.
    pub(super) fn geometry(
        &self,
        sources: &Sources<'a>,
        depth: u32,
        report: &mut Report,
    ) -> Result<Option<(Alignment, f64)>> {
        let parts = sources
            .horizontal
            .map(|layout| self.parts(layout, report))
            .transpose()?
            .unwrap_or_default();
        let start = sources
            .horizontal
            .map_or(Ok(None), |layout| {
                self.optional_length(layout, "StartDistAlong")
            })?
            .unwrap_or(0.0);
        let shift = self.shift(sources, &parts, start)?;
        let subject = "";
        let mut salvage = Salvage::default();
        let cant = self.cant(sources, shift, report);
        let cant = salvage.keep(cant, "the cant", subject, report).flatten();

        let mut alignment = match (
            sources.horizontal.filter(|_| !parts.is_empty()),
            sources.base_curve,
        ) {
            (Some(layout), _) => {
                let segments = self.plan_segments(&parts, cant.as_ref(), report)?;
                if segments.iter().all(|segment| segment.length == 0.0) {
                    return Ok(None);
                }
                let mut plan = Plan::new(segments).map_err(|error| layout.error(error))?;
                plan.details = self.details(layout, report).0;
                Alignment::new("", plan)
            }
            (None, Some(curve)) if !curve.is("IfcAlignmentCurve") => {
                self.of_base_curve(curve, cant.as_ref(), depth, report)?
            }
            _ => return Ok(None),
        };
        alignment.cant = cant;
        alignment.stationing = self.chainage_system(sources.horizontal, start)?;

        let mut profiles = Vec::new();
        let mut stated = false;
        for &layout in &sources.verticals {
            let profile = self.profile(layout, shift, &mut stated, report);
            profiles.extend(
                salvage
                    .keep(profile, "a profile", subject, report)
                    .flatten(),
            );
        }
        if let Some((profile, curve)) = profiles.first_mut().zip(sources.gradient_curve) {
            self.lower_to_curve(profile, curve, report)?;
        }
        if let Some(curve) = sources.gradient_curve.filter(|_| !stated) {
            let profile = self
                .profile_of_curve(curve)
                .and_then(|segments| Profile::new(segments).map_err(|error| curve.error(error)));
            profiles.extend(salvage.keep(profile, "a profile", subject, report));
        }
        if !profiles.is_empty() {
            alignment.profiles = profiles;
        }
        Ok(Some((alignment, shift)))
    }

    /// Some producers give design heights on the map, and only the curve in the engineering frame.
    fn lower_to_curve(
        &self,
        profile: &mut Profile,
        curve: Entity<'a>,
        report: &mut Report,
    ) -> Result<()> {
        let start = curve
            .list("Segments")
            .next()
            .and_then(|first| self.start_of(first.ok()?.entity("Placement").ok()?).ok());
        let above = start
            .and_then(|(point, _)| Some(profile.level_at(Distance(point.x))?.height - point.y));
        if self.map_height.abs() > 0.1
            && above.is_some_and(|above| (above - self.map_height).abs() < MILLIMETRE)
        {
            *profile = profile.moved(0.0, -self.map_height)?;
            let message = "the design heights lie above their own curve by the map conversion's height, which is not added again";
            report.add(
                REPAIRED
                    .entry(message)
                    .about("heights")
                    .at(curve)
                    .size(self.map_height),
            );
        }
        Ok(())
    }

    /// Before IFC 4.3 a plan may start at a distance other than zero. Some profiles count from
    /// there, and some from zero.
    fn shift(&self, sources: &Sources<'a>, plan: &[Part<'a>], start: f64) -> Result<f64> {
        let Some(&vertical) = sources.verticals.first().filter(|_| start != 0.0) else {
            return Ok(start);
        };
        let slopes = self.parts(vertical, &mut Report::new())?;
        let Some((first, last)) = slopes.first().zip(slopes.last()) else {
            return Ok(start);
        };
        let length = plan
            .iter()
            .map(|part| self.length(part.parameters, "SegmentLength"))
            .sum::<Result<f64>>()?;
        let from = self.length(first.parameters, "StartDistAlong")?;
        let to = self.length(last.parameters, "StartDistAlong")?
            + self.length(last.parameters, "HorizontalLength")?;
        let misfit = |shift: f64| (from - shift).abs() + (to - shift - length).abs();
        Ok(if misfit(0.0) < misfit(start) {
            0.0
        } else {
            start
        })
    }

    fn profile(
        &self,
        layout: Entity<'a>,
        shift: f64,
        stated: &mut bool,
        report: &mut Report,
    ) -> Result<Option<Profile>> {
        let (details, own) = self.details(layout, report);
        let mut segments = self.profile_segments(&self.parts(layout, report)?, report)?;
        let empty = segments.iter().all(|segment| segment.length == 0.0);
        *stated |= !empty || is_filler(&own);
        if empty || is_filler(&own) {
            return Ok(None);
        }
        for segment in segments.iter_mut() {
            segment.start.0 -= shift;
        }
        let mut profile = Profile::new(segments).map_err(|error| layout.error(error))?;
        profile.details = details;
        Ok(Some(profile))
    }

    fn cant(&self, sources: &Sources<'a>, shift: f64, report: &mut Report) -> Result<Option<Cant>> {
        let parts = sources
            .cant
            .map(|layout| self.parts(layout, report))
            .transpose()?
            .unwrap_or_default();
        let mut segments = self.cant_segments(&parts)?;
        let Some(layout) = sources
            .cant
            .filter(|_| segments.iter().any(|segment| segment.length != 0.0))
        else {
            return sources
                .cant_curve
                .map(|curve| self.cant_of_curve(curve, report))
                .transpose();
        };
        for segment in segments.iter_mut() {
            segment.start.0 -= shift;
        }
        let mut cant = Cant::new(self.rail_head_distance(layout, report)?, segments)
            .map_err(|error| layout.error(error))?;
        let (details, own) = self.details(layout, report);
        cant.details = details;
        cant.gauge = own.number(OWN, "Gauge");
        Ok(Some(cant))
    }

    /// A layout's segments in order, less those that we added only to fill a gap.
    fn parts(&self, layout: Entity<'a>, report: &mut Report) -> Result<Vec<Part<'a>>> {
        let mut parts = Vec::new();
        for segment in layout.list("Segments").chain(self.nested.of(layout)) {
            let segment = segment?;
            let (mut details, own) = match segment.is("IfcRoot") {
                true if !segment.is("IfcAlignmentSegment") => continue,
                true => self.details(segment, report),
                false => (Details::default(), Details::default()),
            };
            let parameters = segment
                .optional("DesignParameters")?
                .or(segment.optional("CurveGeometry")?);
            let parameters = match parameters {
                None if segment.is("IfcRoot") => return Ok(Vec::new()),
                found => found.unwrap_or(segment),
            };
            if let Err(error) = parameters.check_length() {
                // Without one of its segments a plan has wrong distances, while a profile or cant
                // has only a gap.
                if layout.name().ends_with("Horizontal") {
                    return Err(error);
                }
                report.add(error.as_entry(UNREADABLE, "a segment"));
                continue;
            }
            for tag in ["StartTag", "EndTag"] {
                let text = parameters.text(tag).or(segment.text(tag));
                details
                    .properties
                    .extend(text.map(|text| Property::new(ATTRIBUTES, tag, &*text)));
            }
            parts.extend((!is_filler(&own)).then_some(Part {
                parameters,
                details,
                own,
            }));
        }
        Ok(parts)
    }

    fn of_base_curve(
        &self,
        curve: Entity<'a>,
        cant: Option<&Cant>,
        depth: u32,
        report: &mut Report,
    ) -> Result<Alignment> {
        if is_segmented(curve) {
            let plan = Plan::new(self.plan_of_curve(curve, cant, report)?);
            return Ok(Alignment::new(
                "",
                plan.map_err(|error| curve.error(error))?,
            ));
        }
        if !curve.is("IfcOffsetCurve") {
            let mut edges: Vec<Edge> = self.edges(curve)?;
            if !self.has_heights(curve) {
                for edge in edges.iter_mut() {
                    *edge = edge.map(|point| point.with_z(f64::NAN));
                }
            }
            return Alignment::from_edges("", &edges).map_err(|error| curve.error(error));
        }
        let basis = self.directrix(curve.entity("BasisCurve")?, depth + 1, report)?;
        let mut offsets = Vec::new();
        for value in curve.list("OffsetValues") {
            let place = self.place_along(value?)?;
            offsets.push(Offset {
                distance: Distance(place.distance - basis.shift),
                lateral: place.lateral,
                vertical: place.vertical,
            });
        }
        let constant = self.optional_length(curve, "Distance")?;
        offsets.extend(constant.map(|lateral| Offset {
            distance: Distance(0.0),
            lateral,
            vertical: 0.0,
        }));
        let (alignment, deviation) = basis
            .alignment
            .offset("", &offsets, MILLIMETRE / 10.0)
            .map_err(|error| curve.error(error))?;
        if deviation > 1e-6 {
            report.add(
                APPROXIMATED
                    .entry("an offset curve is followed by clothoids")
                    .at(curve)
                    .size(deviation),
            );
        }
        Ok(alignment)
    }
}
