//! A `Cant`, about the pivot that best gives both rails' heights.
use std::io;

use chainage_core::number;
use chainage_model::{
    Alignment, Aspect, Cant, Code, Details, Distance, Law, MICROMETRE, MILLIMETRE, Plan,
    RailHeights, Report, Value,
};

use super::{Context, text};
use crate::pivot::{Pivot, turns_left};
use crate::units::{KILOMETRES_PER_MILE, METRES_PER_INCH, STANDARD_GAUGE};
use crate::{feature, parts, spiral_type};

const PIVOT_LOST: Code = Code::loss("cant-pivot").explaining(&[Aspect::Pivot]);
const GAP_BRIDGED: Code = Code::loss("cant-gap-bridged").explaining(&[Aspect::Cant, Aspect::Pivot]);

/// The plan's own hand stands unless the other fits better by more than this noise.
const NOISE: f64 = 1e-9;
/// Decimal places of cant and speed, which drop the noise of changing their unit.
const PLACES: i32 = 9;

/// A cant station, with the law of the ramp that starts at it.
struct Event {
    distance: Distance,
    rails: RailHeights,
    law: Option<Law>,
}

/// The hand of curve that a station states, and how far the rails then lie from their true heights.
struct Hand {
    is_left: bool,
    misfit: f64,
}

impl Event {
    /// The hand that makes `pivot` give these rails, by preference the plan's own.
    fn hand(&self, pivot: Pivot, plan: &Plan) -> Hand {
        let difference = self.rails.difference();
        let preferred = turns_left(plan, self.distance).unwrap_or(difference >= 0.0);
        let [first, second] = [preferred, !preferred].map(|is_left| Hand {
            is_left,
            misfit: pivot.rails(difference, is_left).distance(self.rails),
        });
        if second.misfit < first.misfit - NOISE {
            second
        } else {
            first
        }
    }
}

/// How badly a pivot suits a cant. Among pivots that fit, the best has the fewest stations that
/// contradict the plan.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    misfit_micrometres: u64,
    contrary_stations: usize,
}

fn score(pivot: Pivot, events: &[Event], plan: &Plan) -> Score {
    let mut misfit = 0.0_f64;
    let mut contrary_stations = 0;
    for event in events {
        let hand = event.hand(pivot, plan);
        misfit = misfit.max(hand.misfit);
        if turns_left(plan, event.distance) == Some(!hand.is_left) {
            contrary_stations += 1;
        }
    }
    Score {
        misfit_micrometres: (misfit * 1e6).round() as u64,
        contrary_stations,
    }
}

/// The best pivot. If that does not give the rails, each station's lift comes too, for our own
/// values.
fn choose_pivot(events: &[Event], plan: &Plan, report: &mut Report) -> (Pivot, Value) {
    let pivot = Pivot::ALL
        .into_iter()
        .min_by_key(|pivot| score(*pivot, events, plan))
        .unwrap_or(Pivot::InsideRail);
    let misfit = score(pivot, events, plan).misfit_micrometres as f64 / 1e6;
    if misfit == 0.0 {
        return (pivot, Value::Null);
    }
    let message = "no one rotationPoint gives these rail heights; other programs get the cant, but not the height of its pivot";
    report.add(PIVOT_LOST.entry(message).size(misfit));
    let lifts: Vec<String> = events
        .iter()
        .map(|event| number::format(event.rails.lift()))
        .collect();
    (pivot, lifts.join(" ").into())
}

pub(super) fn write(
    alignment: &Alignment,
    context: &mut Context<'_>,
    report: &mut Report,
) -> io::Result<()> {
    let cant = alignment.cant.as_ref();
    if cant.is_none() && alignment.speeds.is_empty() {
        return Ok(());
    }
    let events = cant.map_or(Vec::new(), |cant| events(cant, report));
    let (pivot, lifts) = choose_pivot(&events, &alignment.plan, report);

    let none = Details::default();
    let details = cant.map_or(&none, |cant| &cant.details);
    let attributes = [
        ("name", details.name.clone().or(text(alignment.name()))),
        ("desc", details.description.clone()),
        ("state", feature::state(details)),
        (
            "gauge",
            context.length(cant.map_or(STANDARD_GAUGE, Cant::gauge_or_usual)),
        ),
        ("rotationPoint", text(pivot.name())),
    ];
    context.xml.open("Cant", &attributes)?;
    for event in &events {
        station(event, event.hand(pivot, &alignment.plan).is_left, context)?;
    }
    let speed_unit = if context.imperial {
        KILOMETRES_PER_MILE
    } else {
        1.0
    };
    for speed in &alignment.speeds {
        let value = number::format(number::round(speed.kmh() / speed_unit, PLACES));
        context.xml.leaf(
            "SpeedStation",
            &[
                ("station", Some(context.station(speed.distance))),
                ("speed", Some(value)),
            ],
            "",
        )?;
    }
    let own = [
        ("id", details.id.clone().into()),
        (
            "railHeadDistance",
            cant.map(Cant::rail_head_distance).into(),
        ),
        ("lifts", lifts),
    ];
    feature::write(&mut context.xml, details, &own)?;
    for segment in cant.map_or(&[][..], Cant::segments) {
        parts::write(&mut context.xml, segment.start, &segment.details)?;
    }
    context.xml.close()
}

fn station(event: &Event, is_left_turn: bool, context: &mut Context<'_>) -> io::Result<()> {
    let unit = if context.imperial {
        METRES_PER_INCH
    } else {
        MILLIMETRE
    };
    let difference = event.rails.difference();
    let applied = number::round(difference.abs() / unit, PLACES);
    let is_adverse = difference != 0.0 && (difference > 0.0) != is_left_turn;
    let attributes = [
        ("station", Some(context.station(event.distance))),
        ("appliedCant", Some(number::format(applied))),
        ("curvature", text(if is_left_turn { "ccw" } else { "cw" })),
        ("adverse", is_adverse.then(|| "true".to_owned())),
        (
            "transitionType",
            event
                .law
                .and_then(|law| text(spiral_type::name(law, false))),
        ),
    ];
    context.xml.leaf("CantStation", &attributes, "")
}

/// A station at each segment's start, and at its end where the next does not carry on from it.
fn events(cant: &Cant, report: &mut Report) -> Vec<Event> {
    let mut events = Vec::new();
    for (index, segment) in cant.segments().iter().enumerate() {
        events.push(Event {
            distance: segment.start,
            rails: segment.from,
            law: segment.law,
        });
        let next = cant.segments().get(index + 1);
        let gap = next.map_or(0.0, |next| next.start - segment.end());
        if gap > 2.0 * MILLIMETRE && cant.heights_at(segment.end() + gap / 2.0).is_none() {
            report.add(
                GAP_BRIDGED
                    .entry("LandXML has no gaps in a cant, so a linear ramp bridges one")
                    .size(gap),
            );
        }
        if gap.abs() > MILLIMETRE
            || next.is_none_or(|next| next.from.distance(segment.to) > MICROMETRE)
        {
            let along = segment.length + gap.min(0.0);
            let distance = match next {
                Some(next) if gap <= MILLIMETRE => next.start,
                _ => segment.end(),
            };
            events.push(Event {
                distance,
                rails: segment.heights_at(along),
                law: None,
            });
        }
    }
    events
}
