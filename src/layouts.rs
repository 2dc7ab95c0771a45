//! Giving profiles and cant that came without a plan to their alignments.

use chainage_core::{Error, GAUGE_ASSUMED, Result};
use chainage_model::{
    Alignment, Cant, CantPoint, CantSegment, Chainage, Code, Distance, Document, Law, LooseLayout,
    MILLIMETRE, Profile, Pvi, RailHeights, Report, Setting, segments_through,
};

const OVERLAP: Code = Code::warning("profile-overlap");
const PIVOT_ASSUMED: Code = Code::warning("cant-pivot-assumed");

/// The hand of a curve is looked for this many metres to each side of a station.
const AROUND: f64 = 0.5;

pub(crate) fn attach(document: &mut Document, report: &mut Report) -> Result<()> {
    for mut layout in std::mem::take(&mut document.loose_layouts) {
        let mut meant = document.alignments.iter_mut().filter(|each| {
            layout
                .alignment
                .as_ref()
                .is_none_or(|name| each.name() == name)
        });
        let (Some(alignment), None) = (meant.next(), meant.next()) else {
            let hint =
                "merge the horizontal table with it; a column Alignment chooses among several";
            return Err(
                Error::invalid("a profile or cant has no one plan to belong to")
                    .hint(hint)
                    .mended_by(&[Setting::Merge]),
            );
        };
        if !layout.pvis.is_empty() {
            layout.profiles.push(profile(&layout, alignment, report)?);
        }
        if !layout.cant_points.is_empty() {
            layout.cant = Some(cant(&layout, alignment, report)?);
        }
        if alignment.cant.is_some() && layout.cant.is_some() {
            return Err(Error::invalid(format!(
                "{} gets its cant twice",
                alignment.name()
            )));
        }
        alignment.profiles.extend(layout.profiles);
        alignment.cant = alignment.cant.take().or(layout.cant);
    }
    Ok(())
}

/// The distances of stations that follow one another along the alignment. The first and the last
/// may lie off its ends.
fn distances<'a>(
    places: impl Iterator<Item = &'a Chainage>,
    alignment: &Alignment,
) -> Result<Vec<Distance>> {
    let mut found: Vec<Distance> = Vec::new();
    for place in places {
        let station = place.station.unwrap_or_default();
        let mut candidates = alignment.distances_of(place);
        let sections = alignment.stationing.sections();
        candidates
            .extend(Some(sections[0].distance_at(station)).filter(|distance| distance.0 < 0.0));
        candidates.extend(
            Some(sections[sections.len() - 1].distance_at(station))
                .filter(|distance| distance.0 > alignment.length()),
        );
        let is_ahead = |distance: &Distance| {
            found
                .last()
                .is_none_or(|last| *distance - *last > -MILLIMETRE)
        };
        let Some(next) = candidates.into_iter().find(is_ahead) else {
            let cause = format!(
                "station {station} is not on {}, or lies before the row above it",
                alignment.name()
            );
            return Err(Error::invalid(cause));
        };
        found.push(next);
    }
    if found.iter().all(|distance| distance.0 <= 0.0)
        || found
            .iter()
            .all(|distance| distance.0 >= alignment.length())
    {
        return Err(Error::invalid(format!(
            "the stations of a profile or a cant all lie off {}",
            alignment.name()
        )));
    }
    Ok(found)
}

fn profile(layout: &LooseLayout, alignment: &Alignment, report: &mut Report) -> Result<Profile> {
    let mut pvis = Vec::new();
    for (stated, distance) in layout.pvis.iter().zip(distances(
        layout.pvis.iter().map(|each| &each.place),
        alignment,
    )?) {
        pvis.push(
            Pvi::plain(distance, stated.height).rounded(stated.rounding, stated.name.clone()),
        );
    }
    let (segments, overlaps) = segments_through(&pvis);
    for overlap in overlaps.iter().filter(|overlap| overlap.size > MILLIMETRE) {
        let entry = OVERLAP.entry("a vertical curve reaches into its neighbour, and is cut there");
        report.add(
            entry
                .about(alignment.name())
                .at(format_args!("PVI {}", overlap.pvi + 1))
                .size(overlap.size),
        );
    }
    let mut profile = Profile::new(segments)?;
    profile.details = layout.details.clone();
    Ok(profile)
}

fn cant(layout: &LooseLayout, alignment: &Alignment, report: &mut Report) -> Result<Cant> {
    let distances = distances(layout.cant_points.iter().map(|each| &each.place), alignment)?;
    let mut rails = Vec::new();
    for (point, distance) in layout.cant_points.iter().zip(&distances) {
        rails.push(rail_heights(point, *distance, alignment)?);
    }
    if layout.cant_points.iter().any(|point| point.rails.is_none()) {
        report.add(
            PIVOT_ASSUMED
                .entry("the table names no pivot, so the outer rail is raised")
                .about(alignment.name()),
        );
    }
    let mut segments = Vec::new();
    for (ends, rails) in distances
        .windows(2)
        .zip(rails.windows(2))
        .filter(|(ends, _)| ends[1] > ends[0])
    {
        // A ramp along a transition follows that transition's law.
        let (start, below) = alignment
            .plan
            .segment_at(ends[0] + (ends[1] - ends[0]) / 2.0);
        let is_on_transition =
            (start - ends[0]).abs() < AROUND && (start + below.length - ends[1]).abs() < AROUND;
        let law = below
            .shape
            .law()
            .filter(|_| is_on_transition)
            .unwrap_or(Law::Linear);
        segments.push(CantSegment::new(
            law,
            ends[0],
            ends[1] - ends[0],
            rails[0],
            rails[1],
        ));
    }

    let [gauge, rail_head_distance] = layout.gauge;
    let rail_head_distance = rail_head_distance.or(gauge.map(Cant::rail_head_distance_of));
    if rail_head_distance.is_none() {
        report.add(
            GAUGE_ASSUMED.entry("the table has no column gauge, so standard gauge is assumed"),
        );
    }
    let mut cant = Cant::new(
        rail_head_distance.unwrap_or(Cant::STANDARD_RAIL_HEAD_DISTANCE),
        segments,
    )?;
    cant.gauge = gauge;
    cant.details = layout.details.clone();
    Ok(cant)
}

/// The outer rail is raised. A sign counts for nothing, since tables use it for the hand of a
/// curve.
fn rail_heights(
    point: &CantPoint,
    distance: Distance,
    alignment: &Alignment,
) -> Result<RailHeights> {
    if point.rails.is_some() || point.applied == 0.0 {
        return Ok(point.rails.unwrap_or_default());
    }
    let curvature: f64 = [-AROUND, AROUND]
        .map(|step| alignment.plan.pose_at(distance + step).curvature)
        .iter()
        .sum();
    let Some(turns_left) = point
        .turns_left
        .or((curvature != 0.0).then_some(curvature > 0.0))
    else {
        let cause = format!(
            "station {} has cant on a straight, where no rail is the outer one",
            point.place.station.unwrap_or_default()
        );
        return Err(Error::invalid(cause).hint("give the columns cant_left and cant_right"));
    };
    let raised = point.applied.abs();
    Ok(if turns_left {
        RailHeights {
            left: 0.0,
            right: raised,
        }
    } else {
        RailHeights {
            left: raised,
            right: 0.0,
        }
    })
}
