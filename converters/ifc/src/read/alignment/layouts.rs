//! From layouts and curves, whichever a file has, to one alignment.

use chainage_core::{APPROXIMATED, Result, Salvage, UNREADABLE};
use chainage_model::{
    Alignment, Cant, Code, Details, Distance, Edge, MICROMETRE, MILLIMETRE, Offset, Plan, Profile,
    Property, Report,
};

use super::plan_curve::Start;
use super::repair::{keep_sound, repair_millimetres};
use super::sources::Sources;
use super::{Part, is_filler};
use crate::entity::Entity;
use crate::names::{ATTRIBUTES, OWN};
use crate::read::Context;
use crate::read::conversion::REPAIRED;

/// A smaller lift in metres could match the heights' difference by chance.
const MIN_LIFT: f64 = 0.1;

const STATIONS_FOR_DISTANCES: Code = Code::warning("stations-for-distances");

/// A layout has stations for distances if it sticks out of the plan by more than this many metres,
/// by most of the start station or of its own length, and many times less once it is moved.
const MIN_OVERHANG: f64 = 1.0;
const MOST: f64 = 0.9;
const CLEARLY_BETTER: f64 = 100.0;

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
        let sticks_out = overhang(0.0) > (MOST * start.abs()).min(MOST * (to - from));
        let found = overhang(0.0) > MIN_OVERHANG
            && sticks_out
            && overhang(start) < overhang(0.0) / CLEARLY_BETTER;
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

        let cant = self.cant(sources, shift, report);
        let cant = Salvage::default()
            .keep(cant, "the cant", "", report)
            .flatten();

        let mut alignment = match (sources.horizontal, sources.base_curve) {
            (Some(layout), _) if !parts.is_empty() => {
                let segments = self.plan_segments(&parts, cant.as_ref(), report)?;
                if segments.iter().all(|segment| segment.length == 0.0) {
                    return Ok(None);
                }
                let mut plan = Plan::new(segments).map_err(|error| layout.error(error))?;
                plan.details = self.details(layout, report).0;
                Alignment::new("", plan)
            }
            (_, Some(curve)) if !curve.is("IfcAlignmentCurve") => {
                self.of_base_curve(curve, cant.as_ref(), depth, report)?
            }
            _ => return Ok(None),
        };
        alignment.cant = cant;
        alignment.stationing = self.chainage_system(sources.horizontal, start)?;

        let profiles = self.profiles(sources, shift, report)?;
        if !profiles.is_empty() {
            alignment.profiles = profiles;
        }
        Ok(Some((alignment, shift)))
    }

    /// The profiles of the vertical layouts, or that of the gradient curve where no layout states
    /// one.
    fn profiles(
        &self,
        sources: &Sources<'a>,
        shift: f64,
        report: &mut Report,
    ) -> Result<Vec<Profile>> {
        let mut salvage = Salvage::default();
        let mut profiles = Vec::new();
        let mut stated = false;
        for &layout in &sources.verticals {
            let profile = self.profile(layout, shift, &mut stated, report);
            profiles.extend(salvage.keep(profile, "a profile", "", report).flatten());
        }
        if let Some((profile, curve)) = profiles.first_mut().zip(sources.gradient_curve) {
            self.lower_to_curve(profile, curve, report)?;
        }
        if let Some(curve) = sources.gradient_curve
            && !stated
        {
            let profile = self
                .profile_of_curve(curve)
                .and_then(|segments| Profile::new(segments).map_err(|error| curve.error(error)));
            profiles.extend(salvage.keep(profile, "a profile", "", report));
        }
        Ok(profiles)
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
        let above = start.and_then(|Start { point, .. }| {
            Some(profile.level_at(Distance(point.x))?.height - point.y)
        });
        if self.map_height.abs() > MIN_LIFT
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
        let vertical = match sources.verticals.first() {
            Some(&vertical) if start != 0.0 => vertical,
            _ => return Ok(start),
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
        keep_sound(
            &mut segments,
            |segment| {
                Profile::new(vec![segment.clone()])
                    .err()
                    .filter(|_| segment.length != 0.0)
            },
            layout,
            report,
        );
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
        let mut segments = self.cant_segments(&parts, report)?;
        let has_length = segments.iter().any(|segment| segment.length != 0.0);
        let (Some(layout), true) = (sources.cant, has_length) else {
            return sources
                .cant_curve
                .map(|curve| self.cant_of_curve(curve, report))
                .transpose();
        };
        for segment in segments.iter_mut() {
            segment.start.0 -= shift;
        }
        let rail_heads = self.rail_head_distance(layout, report)?;
        repair_millimetres(&mut segments, rail_heads, layout, report);
        keep_sound(
            &mut segments,
            |segment| {
                Cant::new(rail_heads, vec![segment.clone()])
                    .err()
                    .filter(|_| segment.length != 0.0)
            },
            layout,
            report,
        );
        let mut cant = Cant::new(rail_heads, segments).map_err(|error| layout.error(error))?;
        let (details, own) = self.details(layout, report);
        cant.details = details;
        let stated =
            Some(cant.rail_head_distance()).filter(|distance| Cant::is_usual_gauge(*distance));
        cant.gauge = own.number(OWN, "Gauge").or(stated);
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
            if !is_filler(&own) {
                parts.push(Part {
                    parameters,
                    details,
                    own,
                });
            }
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
        self.of_offset_curve(curve, depth, report)
    }

    fn of_offset_curve(
        &self,
        curve: Entity<'a>,
        depth: u32,
        report: &mut Report,
    ) -> Result<Alignment> {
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
        if deviation > MICROMETRE {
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
