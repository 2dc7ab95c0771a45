use chainage_model::{
    Alignment, Code, Distance, Entry, LengthUnit, MILLIMETRE, PlanShape, Report, Station,
    angle_between,
};

const PLAN_GAP: Code = Code::warning("plan-gap");
const PLAN_KINK: Code = Code::warning("plan-kink");
const PROFILE_STEP: Code = Code::warning("profile-step");
const PROFILE_GAP: Code = Code::warning("profile-gap");
const PROFILE_SHORT: Code = Code::warning("profile-short");
const PROFILE_LONG: Code = Code::warning("profile-beyond-plan");
const CANT_STEP: Code = Code::warning("cant-step");
const CANT_GAP: Code = Code::warning("cant-gap");
const CANT_SHORT: Code = Code::warning("cant-short");
const CANT_LONG: Code = Code::warning("cant-beyond-plan");

/// A kink of a milliradian is a millimetre in a metre. Rounded coordinates cause smaller ones.
const KINK: f64 = 1e-3;

/// Reports where an alignment does not hang together: gaps, kinks, steps, and layouts that do not match the plan.
/// Their stations are given in `unit`.
pub fn check_continuity(alignment: &Alignment, unit: LengthUnit, report: &mut Report) {
    discontinuities(alignment, &mut |entry, distance| {
        let station = Station(unit.express(alignment.stationing.station_at(distance).0));
        report.add(entry.at(format!("station {station}")))
    });
}

/// Gives `add` each place where the alignment does not hang together.
pub(crate) fn discontinuities(alignment: &Alignment, add: &mut dyn FnMut(Entry, Distance)) {
    let length = alignment.length();
    let mut found = |code: Code, distance: Distance, size: f64, message: &str| {
        // A kink's size is how far it puts the track aside in one metre.
        if size > MILLIMETRE {
            add(
                code.entry(message).about(alignment.name()).size(size),
                distance,
            );
        }
    };
    for ((distance, next), previous) in alignment
        .plan
        .placed_segments()
        .skip(1)
        .zip(alignment.plan.segments())
    {
        let end = previous.end();
        found(
            PLAN_GAP,
            distance,
            end.point.distance(next.start),
            "a segment does not start where the last one ends",
        );
        let kink = angle_between(end.direction, next.direction).abs();
        // Two straights that meet at an angle are a polyline, which is meant.
        if kink > KINK && (previous.shape, next.shape) != (PlanShape::Line, PlanShape::Line) {
            found(
                PLAN_KINK,
                distance,
                kink,
                &format!("the direction jumps by {:.4}°", kink.to_degrees()),
            );
        }
    }

    for profile in &alignment.profiles {
        for pair in profile.segments().windows(2) {
            let (previous, next) = (&pair[0], &pair[1]);
            let gap = next.start - previous.end();
            found(
                PROFILE_GAP,
                next.start,
                gap.abs(),
                if gap > 0.0 {
                    "the profile has a gap"
                } else {
                    "profile segments overlap"
                },
            );
            if gap.abs() <= MILLIMETRE {
                found(
                    PROFILE_STEP,
                    next.start,
                    (next.height - previous.end_level().height).abs(),
                    "the height jumps",
                );
            }
        }
        let (start, end) = profile.range();
        found(
            PROFILE_SHORT,
            Distance(0.0),
            start.0,
            "the profile starts after the plan does; there are no heights before it",
        );
        found(
            PROFILE_SHORT,
            end,
            length - end.0,
            "the profile ends before the plan does; there are no heights after it",
        );
        found(
            PROFILE_LONG,
            start,
            -start.0,
            "the profile starts before the plan does",
        );
        found(
            PROFILE_LONG,
            end,
            end.0 - length,
            "the profile runs past the end of the plan",
        );
    }

    let Some(cant) = &alignment.cant else { return };
    let unknown = |from: Distance, to: Distance| match cant.heights_at(from + (to - from) / 2.0) {
        Some(_) => 0.0,
        None => to - from,
    };
    for pair in cant.segments().windows(2) {
        let (previous, next) = (&pair[0], &pair[1]);
        found(
            CANT_GAP,
            next.start,
            previous.end() - next.start,
            "cant segments overlap",
        );
        found(
            CANT_GAP,
            next.start,
            unknown(previous.end(), next.start),
            "the cant has a gap",
        );
        if (next.start - previous.end()).abs() <= MILLIMETRE {
            found(
                CANT_STEP,
                next.start,
                previous.to.distance(next.from),
                "the cant jumps",
            );
        }
    }
    let (start, end) = cant.range();
    found(
        CANT_SHORT,
        Distance(0.0),
        unknown(Distance(0.0), start),
        "the cant starts in a curve, after the plan does",
    );
    found(
        CANT_SHORT,
        end,
        unknown(end, Distance(length)),
        "the cant ends in a curve, before the plan does",
    );
    found(
        CANT_LONG,
        start,
        -start.0,
        "the cant starts before the plan does",
    );
    found(
        CANT_LONG,
        end,
        end.0 - length,
        "the cant runs past the end of the plan",
    );
}

#[cfg(test)]
mod tests {
    use chainage_model::*;

    use super::*;

    #[test]
    fn a_gap_and_a_short_profile_are_found_with_their_sizes() {
        let line =
            |from: f64, y: f64| PlanSegment::line(DVec2::new(from, y), DVec2::new(from + 100.0, y));
        let mut alignment = Alignment::new(
            "A",
            Plan::new(vec![line(0.0, 0.0), line(100.0, 0.004)]).unwrap(),
        );
        alignment.profiles.push(
            Profile::new(vec![ProfileSegment::gradient(
                Distance(0.0),
                150.0,
                0.0,
                0.0,
            )])
            .unwrap(),
        );
        let mut report = Report::new();
        check_continuity(&alignment, LengthUnit::METRE, &mut report);
        let found: Vec<_> = report
            .entries()
            .iter()
            .map(|e| (e.code, e.place.as_deref().unwrap(), e.size.unwrap()))
            .collect();
        assert_eq!(
            found,
            [
                ("plan-gap", "station 0+100.000", 0.004),
                ("profile-short", "station 0+150.000", 50.0)
            ]
        );
    }
}
