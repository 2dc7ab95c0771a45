//! An alignment's cant, as events between which it is linear.

use std::io;

use chainage_core::APPROXIMATED;
use chainage_model::{Cant, Distance, Law, MICROMETRE, Report};

use super::context::{Context, MAX_PIECES};

/// Two events at one place are a step if their cant differs by more than this noise.
const SAME_CANT: f64 = 1e-9;

struct Event {
    distance: Distance,
    /// The right rail's height over the left's.
    applied: f64,
}

impl Context<'_, '_> {
    /// Writes a `cantSpecification`.
    pub(super) fn cant(&mut self, cant: &Cant, report: &mut Report) -> io::Result<()> {
        self.file
            .open_object(&["lifrw:cantSpecification", "lifrw:CantSpecification"])?;
        self.length("lifrw:gauge", cant.gauge_or_usual())?;
        self.text(
            "lifrw:name",
            cant.details
                .name
                .as_deref()
                .unwrap_or(self.alignment.name()),
        )?;
        for Event { distance, applied } in events(cant, self.tolerance, report) {
            let side = if applied == 0.0 {
                "neither"
            } else if applied > 0.0 {
                "right"
            } else {
                "left"
            };
            self.file
                .open_object(&["lifrw:cantEvent", "lifrw:CantEvent"])?;
            self.distance("lifrw:eventAt", distance)?;
            self.length("lifrw:appliedCant", applied.abs())?;
            self.text("lifrw:cantSide", side)?;
            self.file.xml.close_all(2)?;
        }
        self.link("lifrw:locatedAlong", ".line")?;
        self.file.xml.close_all(2)
    }
}

fn events(cant: &Cant, tolerance: f64, report: &mut Report) -> Vec<Event> {
    let segments = cant.segments();
    let mut events = Vec::new();
    for (index, segment) in segments.iter().enumerate() {
        // No law bends by more than eight times its rise over its length squared, so a chord of one
        // step is off by at most the rise over the steps squared.
        let change = (segment.to.difference() - segment.from.difference()).abs();
        let steps = match segment.law {
            None | Some(Law::Linear) => 1.0,
            Some(_) => (change / tolerance).sqrt().ceil().clamp(1.0, MAX_PIECES),
        };
        if steps > 1.0 {
            let message = "InfraGML's cant is linear, so other programs see a ramp in steps";
            report.add(APPROXIMATED.entry(message).size(change / steps.powi(2)));
        }
        // Where two overlap the later one holds, and events must not run backwards.
        let end = segments
            .get(index + 1)
            .map_or(f64::INFINITY, |next| next.start.0);
        for step in 0..=steps as usize {
            let along = segment.length * step as f64 / steps;
            let distance = Distance((segment.start.0 + along).min(end));
            let applied = segment.heights_at(distance - segment.start).difference();
            events.push(Event { distance, applied });
        }
    }
    if segments.len() > 1 {
        events.dedup_by(|a, b| {
            (a.distance - b.distance).abs() < MICROMETRE
                && (a.applied - b.applied).abs() < SAME_CANT
        });
    }
    events
}

#[cfg(test)]
mod tests {
    use super::*;

    use chainage_model::{CantSegment, RailHeights};

    #[test]
    fn the_steps_of_a_bloss_ramp_stay_within_the_tolerance() {
        let full = RailHeights {
            left: 0.0,
            right: 0.15,
        };
        let ramp = CantSegment::new(
            Law::Bloss,
            Distance(0.0),
            100.0,
            RailHeights::default(),
            full,
        );
        let cant = Cant::new(1.5, vec![ramp]).unwrap();

        let events = events(&cant, 0.001, &mut Report::new());
        assert_eq!(events.last().unwrap().distance, Distance(100.0));
        for pair in events.windows(2) {
            let share = pair[0].distance.0.midpoint(pair[1].distance.0) / 100.0;
            let bloss = 0.15 * share * share * (3.0 - 2.0 * share);
            assert!((pair[0].applied.midpoint(pair[1].applied) - bloss).abs() < 0.001);
        }
    }
}
