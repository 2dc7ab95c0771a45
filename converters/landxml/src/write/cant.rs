use std::io;

use chainage_core::number;
use chainage_model::{
    Alignment, Cant, Code, Details, Distance, Law, MILLIMETRE, RailHeights, Report, Value,
};

use super::{Context, text};
use crate::pivot::Pivot;
use crate::read::turns_left;
use crate::{feature, spiral_type};

const PIVOT_LOST: Code = Code::loss("cant-pivot");
const GAP_BRIDGED: Code = Code::loss("cant-gap-bridged");

/// A cant station, with the law of the ramp that starts at it.
struct Event {
    distance: Distance,
    rails: RailHeights,
    law: Option<Law>,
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
    // The hand of the curve that makes `pivot` give these rails, by preference the plan's own, and what is left over.
    let hand = |pivot: Pivot, event: &Event| {
        let difference = event.rails.difference();
        let preferred = turns_left(&alignment.plan, event.distance).unwrap_or(difference >= 0.0);
        let [first, second] = [preferred, !preferred]
            .map(|left| (left, pivot.rails(difference, left).distance(event.rails)));
        if second.1 < first.1 - 1e-9 {
            second
        } else {
            first
        }
    };
    // Among pivots that fit, the best needs the fewest stations to contradict the plan.
    let score = |pivot: &Pivot| {
        let misfit = events
            .iter()
            .map(|event| hand(*pivot, event).1)
            .fold(0.0, f64::max);
        let contrary = events.iter().filter(|e| {
            turns_left(&alignment.plan, e.distance).is_some_and(|left| left != hand(*pivot, e).0)
        });
        ((misfit * 1e6).round() as u64, contrary.count())
    };
    let pivot = Pivot::ALL
        .into_iter()
        .min_by_key(score)
        .unwrap_or(Pivot::InsideRail);
    let misfit = score(&pivot).0 as f64 / 1e6;
    let mut lifts = Value::Null;
    if misfit > 0.0 {
        let message = "no one rotationPoint gives these rail heights; other programs get the cant, but not the height of its pivot";
        report.add(PIVOT_LOST.entry(message).size(misfit));
        lifts = events
            .iter()
            .map(|event| number::format(event.rails.lift()))
            .collect::<Vec<_>>()
            .join(" ")
            .into();
    }

    let none = Details::default();
    let details = cant.map_or(&none, |cant| &cant.details);
    let attributes = [
        ("name", details.name.clone().or(text(alignment.name()))),
        ("desc", details.description.clone()),
        ("state", feature::state(details)),
        (
            "gauge",
            context.length(cant.map_or(1.435, Cant::gauge_or_usual)),
        ),
        ("rotationPoint", text(pivot.name())),
    ];
    context.xml.open("Cant", &attributes)?;
    let (cant_unit, speed_unit) = if context.imperial {
        (0.0254, 1.609344)
    } else {
        (0.001, 1.0)
    };
    for event in &events {
        let (left_turn, difference) = (hand(pivot, event).0, event.rails.difference());
        let attributes = [
            ("station", Some(context.station(event.distance))),
            (
                "appliedCant",
                Some(number::format(number::round(
                    difference.abs() / cant_unit,
                    9,
                ))),
            ),
            ("curvature", text(if left_turn { "ccw" } else { "cw" })),
            (
                "adverse",
                text("true").filter(|_| difference != 0.0 && (difference > 0.0) != left_turn),
            ),
            (
                "transitionType",
                event
                    .law
                    .and_then(|law| text(spiral_type::name(law, false))),
            ),
        ];
        context.xml.leaf("CantStation", &attributes, "")?;
    }
    for speed in &alignment.speeds {
        let value = number::format(number::round(speed.kmh() / speed_unit, 9));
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
    context.xml.close()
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
        if gap.abs() > MILLIMETRE || next.is_none_or(|next| next.from.distance(segment.to) > 1e-6) {
            let along = segment.length + gap.min(0.0);
            let distance = next
                .filter(|_| gap <= MILLIMETRE)
                .map_or(segment.end(), |next| next.start);
            events.push(Event {
                distance,
                rails: segment.heights_at(along),
                law: None,
            });
        }
    }
    events
}
