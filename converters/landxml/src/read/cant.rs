//! A `Cant`: its stations, its gauge and its speeds.
use std::ops::Range;

use chainage_core::xml::Element;
use chainage_core::{GAUGE_ASSUMED, Result};
use chainage_model::*;

use super::Context;
use super::profile::sort_by_distance;
use crate::parts::Parts;
use crate::pivot::{Pivot, turns_left};
use crate::units::{METRES_PER_INCH, STANDARD_GAUGE};
use crate::{feature, spiral_type};

const UNIT_REPAIRED: Code = Code::warning("cant-unit");
const PIVOT_ASSUMED: Code = Code::warning("cant-pivot-assumed");
const SIGNED: Code = Code::warning("cant-signed");
const SIDE_ASSUMED: Code = Code::warning("cant-side-assumed");
const RAMP_UNKNOWN: Code = Code::loss("transition-unknown");

/// Every railway's gauge is in this range of metres.
const GAUGES: Range<f64> = 0.3..3.0;
/// The schema calls the gauge a "rail to rail distance", and some producers give that between the
/// centres of standard gauge rails.
const STANDARD_RAIL_CENTRES: Range<f64> = 1.49..1.515;

/// A `CantStation`, with its cant as the file has it.
struct Event<'a> {
    element: &'a Element,
    distance: Distance,
    applied: f64,
    left_turn: bool,
    adverse: bool,
}

/// Reads a `Cant` into the alignment's cant and speeds. Its stations are internal, like a
/// profile's.
pub(super) fn read(
    layout: &Element,
    start: f64,
    context: &Context,
    alignment: &mut Alignment,
    report: &mut Report,
) -> Result<()> {
    let mut events = stations(layout, start, context, alignment, report)?;
    if events.is_empty() {
        take_placeholders(layout, context, alignment.name());
        return Ok(());
    }
    sort_by_distance(&mut events, |event| (event.element, event.distance), report);

    let (details, own) = feature::read(layout);
    // No ramp starts at the last station.
    events[events.len() - 1].element.attribute("transitionType");
    let rails = rails(layout, &events, &own, context, report);
    let mut segments = segments(&events, &rails, Distance(alignment.length()), report);
    let parts = Parts::read(layout);
    for segment in &mut segments {
        parts.give(segment.start, &mut segment.details);
    }

    let gauge = gauge(layout, context, report)?;
    let usual = if STANDARD_RAIL_CENTRES.contains(&gauge) {
        gauge
    } else {
        Cant::rail_head_distance_of(gauge)
    };
    let rail_head_distance = feature::own_number(&own, "railHeadDistance").unwrap_or(usual);
    let cant = alignment.cant.insert(
        Cant::new(rail_head_distance, segments).map_err(|error| layout.error(error.to_string()))?,
    );
    cant.details = details;
    cant.gauge = Some(gauge);
    Ok(())
}

/// A `Cant` that holds only speeds must still have a name and a gauge. Those that we would write
/// say nothing.
fn take_placeholders(layout: &Element, context: &Context, alignment: &str) {
    let gauge = context.length(layout, "gauge").ok().flatten();
    let has_usual_gauge = gauge.is_some_and(|gauge| (gauge - STANDARD_GAUGE).abs() < MICROMETRE);
    let has_usual_pivot = layout.attribute("rotationPoint") == Some(Pivot::InsideRail.name());
    if layout.attribute("name") != Some(alignment) || !has_usual_gauge || !has_usual_pivot {
        layout.give_back_attributes(&["name", "gauge", "rotationPoint"]);
    }
}

/// The ramps between the stations, on a plan that ends at `end`.
fn segments(
    events: &[Event<'_>],
    rails: &[RailHeights],
    end: Distance,
    report: &mut Report,
) -> Vec<CantSegment> {
    let mut segments = Vec::new();
    for (pair, rails) in events.windows(2).zip(rails.windows(2)) {
        let name = pair[0]
            .element
            .attribute("transitionType")
            .unwrap_or("clothoid");
        let law = spiral_type::read(name)
            .map(|(law, _)| law)
            .unwrap_or_else(|| {
                let message = format!("a cant ramp of type \"{name}\" is read as linear");
                report.add(RAMP_UNKNOWN.entry(message).at(pair[0].element.place()));
                Law::Linear
            });
        segments.push(CantSegment::new(
            law,
            pair[0].distance,
            pair[1].distance - pair[0].distance,
            rails[0],
            rails[1],
        ));
    }
    // Stations mark changes, so level track before the first and after the last goes on to the
    // plan's ends.
    let first = 0;
    let last = events.len() - 1;
    for (index, from, to) in [
        (first, Distance(0.0), events[first].distance),
        (last, events[last].distance, end),
    ] {
        if to - from > MILLIMETRE && (rails[index] == RailHeights::default() || events.len() == 1) {
            segments.push(CantSegment::new(
                Law::Linear,
                from,
                to - from,
                rails[index],
                rails[index],
            ));
        }
    }
    segments
}

/// The cant stations. Their speeds, and those of the speed stations, go to the alignment.
fn stations<'a>(
    layout: &'a Element,
    start: f64,
    context: &Context,
    alignment: &mut Alignment,
    report: &mut Report,
) -> Result<Vec<Event<'a>>> {
    let mut events = Vec::new();
    for element in &layout.children {
        if !element.is("CantStation") && !element.is("SpeedStation") {
            continue;
        }
        let station = context.units.length.to_metres(element.required("station")?);
        let distance = Distance(station - start);
        if let Some(speed) = element.number("speed")?
            && speed.is_finite()
            && distance.0.is_finite()
        {
            alignment
                .speeds
                .push(DesignSpeed::from_kmh(distance, context.units.kmh(speed)));
        }
        if element.is("CantStation") {
            events.push(event(element, distance, &alignment.plan, report)?);
        }
    }
    alignment
        .speeds
        .sort_by(|a, b| a.distance.0.total_cmp(&b.distance.0));
    alignment
        .speeds
        .dedup_by(|later, earlier| later.speed == earlier.speed);
    Ok(events)
}

fn event<'a>(
    element: &'a Element,
    distance: Distance,
    plan: &Plan,
    report: &mut Report,
) -> Result<Event<'a>> {
    let applied = element.required("appliedCant")?;
    let left_turn = match element.keyword("curvature") {
        Some(sense) => sense == "ccw",
        None => {
            if applied != 0.0 {
                let message = "a cant station has no curvature; the plan's is used";
                report.add(SIDE_ASSUMED.entry(message).at(element.place()));
            }
            turns_left(plan, distance).unwrap_or(true)
        }
    };
    let adverse = matches!(element.keyword("adverse").as_deref(), Some("true" | "1"));
    Ok(Event {
        element,
        distance,
        applied,
        left_turn,
        adverse,
    })
}

/// Each station's rail heights in metres.
fn rails(
    layout: &Element,
    events: &[Event<'_>],
    own: &Details,
    context: &Context,
    report: &mut Report,
) -> Vec<RailHeights> {
    let largest = events
        .iter()
        .map(|event| event.applied.abs())
        .fold(0.0, f64::max);
    let is_ours = feature::own_number(own, "railHeadDistance").is_some();
    let per_metre = units_per_metre(layout, largest, is_ours, context, report);
    let pivot = layout
        .keyword("rotationPoint")
        .and_then(|name| Pivot::read(&name));
    if pivot.is_none() && largest > 0.0 {
        let message = "the cant names no known rotationPoint; the inside rail is assumed";
        report.add(PIVOT_ASSUMED.entry(message).at(layout.place()));
    }
    let pivot = pivot.unwrap_or(Pivot::InsideRail);
    let sign_means_adverse = sign_means_adverse(events, report);
    let lifts = feature::own_text(own, "lifts").unwrap_or_default();
    let lifts: Vec<f64> = lifts
        .split_whitespace()
        .filter_map(chainage_core::number::parse)
        .collect();

    let mut rails = Vec::new();
    for (index, event) in events.iter().enumerate() {
        let is_adverse = event.adverse || (event.applied < 0.0 && sign_means_adverse);
        let size = event.applied.abs() / per_metre;
        let difference = if event.left_turn == is_adverse {
            -size
        } else {
            size
        };
        if lifts.len() == events.len() {
            rails.push(RailHeights::about_centre(difference, lifts[index]));
        } else {
            rails.push(pivot.rails(difference, event.left_turn));
        }
    }
    rails
}

/// The schema has millimetres or inches, and Inframodel metres. The largest cant shows when a file
/// keeps to neither.
fn units_per_metre(
    layout: &Element,
    largest: f64,
    is_ours: bool,
    context: &Context,
    report: &mut Report,
) -> f64 {
    if context.units.imperial {
        return 1.0 / METRES_PER_INCH;
    }
    // No track has a metre of cant, and none has under half a millimetre as its largest.
    let limit = if context.inframodel { 1.0 } else { 0.5 };
    let in_metres = !is_ours && largest < limit;
    if largest > 0.0 && in_metres != context.inframodel {
        let unit = if in_metres { "metres" } else { "millimetres" };
        let message = format!("a largest appliedCant of {largest} can only be {unit}");
        report.add(UNIT_REPAIRED.entry(message).at(layout.place()));
    }
    if !in_metres {
        return 1000.0;
    } // Design values in metres would be wrong beside the millimetres that we write.
    for station in layout.all("CantStation") {
        station.attribute("transitionType");
        station.report_left(report);
        station.take_all();
    }
    1.0
}

/// Some producers sign the cant by the hand of the curve, which says nothing new. Others mean
/// adverse cant.
fn sign_means_adverse(events: &[Event<'_>], report: &mut Report) -> bool {
    let canted = || {
        events
            .iter()
            .filter(|event| event.applied != 0.0 && !event.adverse)
    };
    let Some(first) = canted().find(|event| event.applied < 0.0) else {
        return true;
    };
    let by_hand =
        canted().all(|event| (event.applied < 0.0) == (event.left_turn == first.left_turn));
    let meaning = if by_hand {
        "the hand of the curve"
    } else {
        "adverse cant"
    };
    let message = format!("a negative appliedCant is read as marking {meaning}");
    report.add(SIGNED.entry(message).at(first.element.place()));
    !by_hand
}

fn gauge(layout: &Element, context: &Context, report: &mut Report) -> Result<f64> {
    let plausible = |metres: &f64| GAUGES.contains(metres);
    let stated = layout.number("gauge")?.unwrap_or(0.0);
    let in_file_unit = context.units.length.to_metres(stated);
    // A gauge of 1.435 feet is possible, and is meant as metres all the same.
    let is_metres = context.units.imperial && Cant::is_usual_gauge(stated);
    if plausible(&in_file_unit) && !is_metres {
        return Ok(in_file_unit);
    }
    let small_unit = if context.units.imperial {
        LengthUnit::INCH
    } else {
        LengthUnit::MILLIMETRE
    };
    let gauge = [small_unit.to_metres(stated), stated]
        .into_iter()
        .find(plausible)
        .unwrap_or(STANDARD_GAUGE);
    report.add(
        GAUGE_ASSUMED
            .entry(format!("a gauge of {stated} is read as {gauge:.3} m"))
            .at(layout.place()),
    );
    Ok(gauge)
}
