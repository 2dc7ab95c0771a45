//! Where an alignment does not hang together.

use chainage_model::{
    Alignment, Cant, Code, Distance, Entry, LengthUnit, MILLIMETRE, PlanShape, Profile, Report,
    Station, angle_between,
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

/// Reports where an alignment does not hang together: gaps, kinks, steps, and layouts that do not
/// match the plan.
/// Their stations are given in `unit`.
pub fn check_continuity(alignment: &Alignment, unit: LengthUnit, report: &mut Report) {
    discontinuities(alignment, &mut |entry, distance| {
        let station = Station(unit.express(alignment.stationing.station_at(distance).0));
        report.add(entry.at(format!("station {station}")))
    });
}

/// Gives `add` each place where the alignment does not hang together.
pub(crate) fn discontinuities(alignment: &Alignment, add: &mut dyn FnMut(Entry, Distance)) {
    let mut walk = Walk { alignment, add };
    walk.plan();
    for profile in &alignment.profiles {
        walk.profile(profile);
    }
    if let Some(cant) = &alignment.cant {
        walk.cant(cant);
    }
}

struct Walk<'a> {
    alignment: &'a Alignment,
    add: &'a mut dyn FnMut(Entry, Distance),
}

impl Walk<'_> {
    /// Adds a fault, if its size is over a millimetre.
    fn note(&mut self, code: Code, distance: Distance, size: f64, message: &str) {
        if size > MILLIMETRE {
            let entry = code.entry(message).about(self.alignment.name()).size(size);
            (self.add)(entry, distance);
        }
    }

    fn plan(&mut self) {
        let plan = &self.alignment.plan;
        for (previous, (distance, next)) in
            plan.segments().iter().zip(plan.placed_segments().skip(1))
        {
            let end = previous.end();
            let message = "a segment does not start where the last one ends";
            self.note(PLAN_GAP, distance, end.point.distance(next.start), message);

            // Two straights that meet at an angle are a polyline, which is meant.
            let is_polyline = previous.shape == PlanShape::Line && next.shape == PlanShape::Line;
            let kink = angle_between(end.direction, next.direction).abs();
            if kink > KINK && !is_polyline {
                // A kink's size is how far it puts the track aside in one metre.
                let message = format!("the direction jumps by {:.4}°", kink.to_degrees());
                self.note(PLAN_KINK, distance, kink, &message);
            }
        }
    }

    fn profile(&mut self, profile: &Profile) {
        for pair in profile.segments().windows(2) {
            let previous = &pair[0];
            let next = &pair[1];
            let gap = next.start - previous.end();
            self.note(PROFILE_GAP, next.start, gap, "the profile has a gap");
            self.note(PROFILE_GAP, next.start, -gap, "profile segments overlap");
            if gap.abs() <= MILLIMETRE {
                let step = (next.height - previous.end_level().height).abs();
                self.note(PROFILE_STEP, next.start, step, "the height jumps");
            }
        }

        let (start, end) = profile.range();
        let overrun = end.0 - self.alignment.length();
        let starts_late = "the profile starts after the plan does; there are no heights before it";
        let ends_early = "the profile ends before the plan does; there are no heights after it";
        self.note(PROFILE_SHORT, Distance(0.0), start.0, starts_late);
        self.note(PROFILE_SHORT, end, -overrun, ends_early);
        self.note(
            PROFILE_LONG,
            start,
            -start.0,
            "the profile starts before the plan does",
        );
        self.note(
            PROFILE_LONG,
            end,
            overrun,
            "the profile runs past the end of the plan",
        );
    }

    fn cant(&mut self, cant: &Cant) {
        // Level track needs no segment, so only a stretch whose cant is unknown counts as a gap.
        let unknown = |from: Distance, to: Distance| match cant.heights_at(from + (to - from) / 2.0)
        {
            Some(_) => 0.0,
            None => to - from,
        };
        for pair in cant.segments().windows(2) {
            let previous = &pair[0];
            let next = &pair[1];
            let overlap = previous.end() - next.start;
            let gap = unknown(previous.end(), next.start);
            self.note(CANT_GAP, next.start, overlap, "cant segments overlap");
            self.note(CANT_GAP, next.start, gap, "the cant has a gap");
            if overlap.abs() <= MILLIMETRE {
                let step = previous.to.distance(next.from);
                self.note(CANT_STEP, next.start, step, "the cant jumps");
            }
        }

        let (start, end) = cant.range();
        let plan_start = Distance(0.0);
        let plan_end = Distance(self.alignment.length());
        let starts_late = "the cant starts in a curve, after the plan does";
        let ends_early = "the cant ends in a curve, before the plan does";
        self.note(
            CANT_SHORT,
            plan_start,
            unknown(plan_start, start),
            starts_late,
        );
        self.note(CANT_SHORT, end, unknown(end, plan_end), ends_early);
        self.note(
            CANT_LONG,
            start,
            -start.0,
            "the cant starts before the plan does",
        );
        self.note(
            CANT_LONG,
            end,
            end - plan_end,
            "the cant runs past the end of the plan",
        );
    }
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
