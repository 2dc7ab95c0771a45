use chainage_core::xml::Element;
use chainage_core::{GAUGE_ASSUMED, Result};
use chainage_model::*;

use super::Context;
use super::profile::sort_by_distance;
use crate::pivot::Pivot;
use crate::{feature, spiral_type};

const UNIT_REPAIRED: Code = Code::warning("cant-unit");
const PIVOT_ASSUMED: Code = Code::warning("cant-pivot-assumed");
const SIGNED: Code = Code::warning("cant-signed");
const SIDE_ASSUMED: Code = Code::warning("cant-side-assumed");
const RAMP_UNKNOWN: Code = Code::loss("transition-unknown");

/// A `CantStation`, with its cant as the file has it.
struct Event<'a> {
    element: &'a Element,
    distance: Distance,
    applied: f64,
    left_turn: bool,
    adverse: bool,
}

/// Reads a `Cant` into the alignment's cant and speeds. Its stations are internal, like a profile's.
pub(super) fn read(
    layout: &Element,
    start: f64,
    context: &Context,
    alignment: &mut Alignment,
    report: &mut Report,
) -> Result<()> {
    let mut events = Vec::new();
    for element in layout
        .children
        .iter()
        .filter(|child| child.is("CantStation") || child.is("SpeedStation"))
    {
        let distance =
            Distance(context.units.length.to_metres(element.required("station")?) - start);
        let speed = element
            .number("speed")?
            .filter(|speed| speed.is_finite() && distance.0.is_finite());
        alignment
            .speeds
            .extend(speed.map(|speed| DesignSpeed::from_kmh(distance, context.units.kmh(speed))));
        if element.is("CantStation") {
            let applied = element.required("appliedCant")?;
            let left_turn = element
                .keyword("curvature")
                .map(|sense| sense == "ccw")
                .unwrap_or_else(|| {
                    if applied != 0.0 {
                        report.add(
                            SIDE_ASSUMED
                                .entry("a cant station has no curvature; the plan's is used")
                                .at(element.place()),
                        );
                    }
                    turns_left(&alignment.plan, distance).unwrap_or(true)
                });
            let adverse = matches!(element.keyword("adverse").as_deref(), Some("true" | "1"));
            events.push(Event {
                element,
                distance,
                applied,
                left_turn,
                adverse,
            });
        }
    }
    alignment
        .speeds
        .sort_by(|a, b| a.distance.0.total_cmp(&b.distance.0));
    alignment
        .speeds
        .dedup_by(|later, earlier| later.speed == earlier.speed);
    if events.is_empty() {
        return Ok(());
    }
    sort_by_distance(&mut events, |event| (event.element, event.distance), report);

    let (details, own) = feature::read(layout);
    let rails = rails(layout, &events, &own, context, report);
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
    // Stations mark changes, so level track before the first and after the last goes on to the plan's ends.
    let (first, last) = (0, events.len() - 1);
    for (index, from, to) in [
        (first, Distance(0.0), events[first].distance),
        (last, events[last].distance, Distance(alignment.length())),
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

    let gauge = gauge(layout, context, report)?;
    // The schema calls the gauge a "rail to rail distance", and some producers give that between the centres.
    let usual = if (1.49..1.515).contains(&gauge) {
        gauge
    } else {
        Cant::rail_head_distance_of(gauge)
    };
    let rail_head_distance = feature::own_number(&own, "railHeadDistance").unwrap_or(usual);
    let cant = alignment.cant.insert(
        Cant::new(rail_head_distance, segments).map_err(|error| layout.error(error.to_string()))?,
    );
    (cant.details, cant.gauge) = (details, Some(gauge));
    Ok(())
}

/// Which way the plan turns around `distance`, if it does.
pub(crate) fn turns_left(plan: &Plan, distance: Distance) -> Option<bool> {
    let curvature =
        plan.pose_at(distance + -0.5).curvature + plan.pose_at(distance + 0.5).curvature;
    (curvature != 0.0).then_some(curvature > 0.0)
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
    let ours = feature::own_number(own, "railHeadDistance").is_some();
    // No track has a metre of cant, and none has under half a millimetre as its largest.
    let in_metres = !context.units.imperial
        && !ours
        && if context.inframodel {
            largest < 1.0
        } else {
            largest < 0.5
        };
    if largest > 0.0 && in_metres != context.inframodel && !context.units.imperial {
        let unit = if in_metres { "metres" } else { "millimetres" };
        report.add(
            UNIT_REPAIRED
                .entry(format!(
                    "a largest appliedCant of {largest} can only be {unit}"
                ))
                .at(layout.place()),
        );
    }
    let per_metre = if in_metres {
        1.0
    } else if context.units.imperial {
        1.0 / 0.0254
    } else {
        1000.0
    };

    let pivot = layout
        .keyword("rotationPoint")
        .and_then(|name| Pivot::read(&name))
        .unwrap_or_else(|| {
            if largest > 0.0 {
                report.add(
                    PIVOT_ASSUMED
                        .entry("the cant names no known rotationPoint; the inside rail is assumed")
                        .at(layout.place()),
                );
            }
            Pivot::InsideRail
        });

    // Some producers sign the cant by the hand of the curve, which says nothing new. Others mean adverse cant.
    let canted = || {
        events
            .iter()
            .filter(|event| event.applied != 0.0 && !event.adverse)
    };
    let negative = canted().find(|event| event.applied < 0.0);
    let by_hand = negative.is_some_and(|first| {
        canted().all(|event| (event.applied < 0.0) == (event.left_turn == first.left_turn))
    });
    if let Some(first) = negative {
        let meaning = if by_hand {
            "the hand of the curve"
        } else {
            "adverse cant"
        };
        report.add(
            SIGNED
                .entry(format!(
                    "a negative appliedCant is read as marking {meaning}"
                ))
                .at(first.element.place()),
        );
    }

    let lifts = feature::own_text(own, "lifts").unwrap_or_default();
    let lifts: Vec<f64> = lifts
        .split_whitespace()
        .filter_map(chainage_core::number::parse)
        .collect();
    let rails = events.iter().enumerate().map(|(index, event)| {
        let adverse = event.adverse || (event.applied < 0.0 && !by_hand);
        let difference = event.applied.abs() / per_metre
            * if event.left_turn != adverse {
                1.0
            } else {
                -1.0
            };
        match lifts.len() == events.len() {
            true => RailHeights::about_centre(difference, lifts[index]),
            false => pivot.rails(difference, event.left_turn),
        }
    });
    rails.collect()
}

fn gauge(layout: &Element, context: &Context, report: &mut Report) -> Result<f64> {
    let plausible = |metres: &f64| (0.3..3.0).contains(metres);
    let stated = layout.number("gauge")?.unwrap_or(0.0);
    if let Some(gauge) = Some(context.units.length.to_metres(stated)).filter(plausible) {
        return Ok(gauge);
    }
    let small_unit = if context.units.imperial {
        LengthUnit::INCH
    } else {
        LengthUnit::MILLIMETRE
    };
    let gauge = [small_unit.to_metres(stated), stated]
        .into_iter()
        .find(plausible)
        .unwrap_or(1.435);
    report.add(
        GAUGE_ASSUMED
            .entry(format!("a gauge of {stated} is read as {gauge:.3} m"))
            .at(layout.place()),
    );
    Ok(gauge)
}
