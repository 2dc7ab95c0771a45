//! The facts of an alignment.

use super::{List, Statement};
use crate::{
    Alignment, Aspect, Cant, DesignSpeed, PlanShape, ProfileShape, Referent, StationEquation,
};

impl List<'_> {
    pub(super) fn alignment(&mut self, alignment: &Alignment) {
        let Alignment {
            details,
            plan,
            profiles,
            cant,
            stationing,
            referents,
            speeds,
            // The stations are compared place by place, whatever they stand for.
            has_chainage: _,
        } = alignment;
        self.details(details, &[]);
        self.geometry(Aspect::Alignments);
        let mut slopes = profiles.iter().flat_map(|profile| profile.segments());
        if plan
            .segments()
            .iter()
            .any(|each| each.shape != PlanShape::Line)
            || slopes.any(|each| each.shape != ProfileShape::Gradient)
        {
            self.geometry(Aspect::Design);
        }
        if stationing.start().ahead.0 != 0.0 || !stationing.equations().is_empty() {
            self.geometry(Aspect::Chainage);
        }

        self.part(Aspect::PartDetails, "plan ", &plan.details);
        for (index, profile) in profiles.iter().enumerate() {
            self.geometry(if index == 0 {
                Aspect::Heights
            } else {
                Aspect::FurtherProfiles
            });
            self.at = None;
            self.part(Aspect::PartDetails, "profile ", &profile.details);
            for segment in profile.segments() {
                self.at = Some(segment.start);
                self.part(Aspect::PartDetails, "profile segment ", &segment.details);
            }
        }
        for (start, segment) in plan.placed_segments() {
            self.at = Some(start);
            self.part(Aspect::PartDetails, "plan segment ", &segment.details);
        }
        if let Some(cant) = cant {
            self.cant(cant);
        }
        for section in stationing.sections() {
            self.equation(section);
        }
        for referent in referents {
            self.referent(referent);
        }
        // A speed that repeats the one before says nothing.
        for run in speeds.chunk_by(|a, b| a.speed == b.speed) {
            let DesignSpeed { distance, speed: _ } = run[0];
            self.at = Some(distance);
            self.add(
                Aspect::Speeds,
                "speed in km/h",
                Statement::Value(run[0].kmh().into()),
            );
        }
    }

    fn cant(&mut self, cant: &Cant) {
        self.at = None;
        self.geometry(Aspect::Cant);
        self.part(Aspect::PartDetails, "cant ", &cant.details);
        if let Some(gauge) = cant.gauge {
            self.push(Aspect::Gauge, "gauge", Statement::Length(gauge), true);
        }
        let rail_heads = Statement::Length(cant.rail_head_distance());
        self.push(Aspect::Gauge, "rail head distance", rail_heads, true);
        for segment in cant.segments() {
            self.at = Some(segment.start);
            self.part(Aspect::PartDetails, "cant segment ", &segment.details);
        }
    }

    fn equation(&mut self, equation: &StationEquation) {
        // The station, its sense and its scale are compared place by place.
        let StationEquation {
            details,
            distance,
            prefix,
            ahead: _,
            increasing: _,
            scale: _,
        } = equation;
        self.at = Some(*distance);
        self.part(Aspect::PartDetails, "equation ", details);
        self.text(Aspect::Chainage, "station prefix", prefix.as_deref());
    }

    fn referent(&mut self, referent: &Referent) {
        let Referent {
            details,
            kind,
            distance,
            offset,
            rise,
            posted_station,
        } = referent;
        self.at = Some(*distance);
        self.text(Aspect::Referents, "referent", Some(kind.name()));
        self.part(Aspect::Referents, "referent ", details);
        self.add(
            Aspect::Referents,
            "referent offset",
            Statement::Length(*offset),
        );
        self.add(Aspect::Referents, "referent rise", Statement::Length(*rise));
        if let Some(station) = posted_station {
            self.add(
                Aspect::Referents,
                "posted station",
                Statement::Length(station.0),
            );
        }
    }
}
