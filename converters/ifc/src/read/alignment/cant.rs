//! Cant from design parameters.

use chainage_core::{CONTRADICTION, GAUGE_ASSUMED, Result};
use chainage_model::{Cant, CantSegment, Code, Distance, Law, MILLIMETRE, RailHeights, Report};

use super::Part;
use crate::entity::Entity;
use crate::names::{self, LAWS};
use crate::read::Context;

const GAUGE_FOR_RAIL_HEADS: Code = Code::warning("rail-head-distance");

impl<'a> Context<'a> {
    pub(super) fn cant_segments(
        &self,
        parts: &[Part<'a>],
        report: &mut Report,
    ) -> Result<Vec<CantSegment>> {
        let segment = |part: &Part<'a>| {
            let stated = part.parameters;
            let from = RailHeights {
                left: self.length(stated, "StartCantLeft")?,
                right: self.length(stated, "StartCantRight")?,
            };
            let to = RailHeights {
                left: self
                    .optional_length(stated, "EndCantLeft")?
                    .unwrap_or(from.left),
                right: self
                    .optional_length(stated, "EndCantRight")?
                    .unwrap_or(from.right),
            };
            let word = stated.word("PredefinedType") + stated.word("TransitionCurveType");
            if word == "CONSTANTCANT" && from.distance(to) > MILLIMETRE {
                let message = "a constant cant has other heights at its end than at its start, and is read as a linear ramp";
                report.add(
                    CONTRADICTION
                        .entry(message)
                        .at(stated)
                        .size(from.distance(to)),
                );
            }
            let law = names::value_of(&LAWS, &word).or(["", "CUBICPARABOLA"]
                .contains(&&*word)
                .then_some(Law::Linear));
            let law = law.ok_or_else(|| {
                stated.error(format!("\"{word}\" is no known type of cant segment"))
            })?;
            let start = self.length(stated, "StartDistAlong")?;
            let length = self.horizontal_length(stated, report)?;
            Ok(CantSegment::new(law, Distance(start), length, from, to)
                .with_details(part.details.clone()))
        };
        parts.iter().map(segment).collect()
    }

    pub(super) fn rail_head_distance(
        &self,
        layout: Entity<'a>,
        report: &mut Report,
    ) -> Result<f64> {
        let stated = self
            .optional_length(layout, "RailHeadDistance")?
            .unwrap_or(0.0);
        let distance = [stated, stated / 1e3, stated * 1e3]
            .into_iter()
            .find(|distance| (0.1..=100.0).contains(distance));
        let distance = distance.unwrap_or(Cant::STANDARD_RAIL_HEAD_DISTANCE);
        if distance != stated {
            report.add(
                GAUGE_ASSUMED
                    .entry(format!(
                        "a RailHeadDistance of {stated} m is taken as {distance} m"
                    ))
                    .at(layout),
            );
        } else if Cant::is_usual_gauge(stated) {
            let message = format!(
                "RailHeadDistance is {stated} m, which is a gauge; it is kept, so the cant angle may be too large"
            );
            report.add(GAUGE_FOR_RAIL_HEADS.entry(message).at(layout));
        }
        Ok(distance)
    }
}
