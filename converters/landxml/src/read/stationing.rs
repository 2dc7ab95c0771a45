//! An alignment's start station, equations and referents.
use chainage_core::Result;
use chainage_core::xml::Element;
use chainage_model::*;

use super::Context;
use crate::feature;
use crate::parts::Parts;

const AS_DISTANCE: Code = Code::warning("equation-position");
const OFF_THE_PLAN: Code = Code::loss("equation-off-plan");
const STATION_BACK: Code = Code::warning("equation-station-back");

/// Reads the start station, the equations and the referents.
pub(super) fn read(
    element: &Element,
    start: f64,
    own: &Details,
    context: &Context,
    alignment: &mut Alignment,
    report: &mut Report,
) -> Result<()> {
    let mut current = StationEquation::new(Distance(0.0), Station(start));
    take_own_values(&mut current, own);
    Parts::read(element).give(Distance(0.0), &mut current.details);
    let mut equations = vec![current.clone()];
    let mut referents = Vec::new();
    for stated in Stated::all(element, context)? {
        let (details, own) = feature::read(stated.element);
        let changes_nothing = (stated.ahead - stated.internal).abs() < MILLIMETRE;
        if feature::own_text(&own, "referent").is_some() || (context.inframodel && changes_nothing)
        {
            referents.push(referent(details, &own, Distance(stated.internal - start)));
            continue;
        }
        let Some(distance) = stated.distance(start, alignment.length(), report) else {
            continue;
        };
        stated.check_back(distance, &current, context, report)?;

        current = StationEquation::new(distance, Station(stated.ahead));
        current.increasing =
            stated.element.keyword("staIncrement").as_deref() != Some("decreasing");
        current.details = details;
        take_own_values(&mut current, &own);
        equations.push(current.clone());
    }

    for holder in &element.children {
        if !feature::has_code(holder, feature::REFERENT) {
            continue;
        }
        holder.attribute("code");
        let (details, own) = feature::read(holder);
        if let Some(distance) = feature::own_number(&own, "distance") {
            referents.push(referent(details, &own, Distance(distance)));
        }
    }
    referents.retain(|referent| referent.distance.0.is_finite());
    referents.sort_by(|a, b| a.distance.0.total_cmp(&b.distance.0));
    alignment.referents = referents;
    alignment.stationing = Stationing::new(Station(start), equations)
        .map_err(|error| element.error(error.to_string()))?;
    Ok(())
}

fn take_own_values(equation: &mut StationEquation, own: &Details) {
    equation.prefix = feature::own_text(own, "stationPrefix");
    equation.scale = feature::own_number(own, "stationScale").unwrap_or(1.0);
}

/// A `StaEquation`, with its stations in metres.
struct Stated<'a> {
    element: &'a Element,
    internal: f64,
    ahead: f64,
}

impl<'a> Stated<'a> {
    fn all(alignment: &'a Element, context: &Context) -> Result<Vec<Self>> {
        let unit = context.units.length;
        let mut all = Vec::new();
        for element in alignment.all("StaEquation") {
            all.push(Self {
                element,
                internal: unit.to_metres(element.required("staInternal")?),
                ahead: unit.to_metres(element.required("staAhead")?),
            });
        }
        all.sort_by(|a, b| a.internal.total_cmp(&b.internal));
        Ok(all)
    }

    /// Where the equation stands on a plan of this length, unless it is past the end.
    fn distance(&self, start: f64, length: f64, report: &mut Report) -> Option<Distance> {
        let plan = -MILLIMETRE..length + MILLIMETRE;
        let mut distance = self.internal - start;
        if !plan.contains(&distance) && plan.contains(&self.internal) {
            distance = self.internal;
            let message = "staInternal lies off the plan as a station, and is read as a distance from the start";
            report.add(AS_DISTANCE.entry(message).at(self.element.place()));
        }
        if distance > plan.end {
            let message = "an equation lies past the end of the plan, and is left out";
            report.add(OFF_THE_PLAN.entry(message).at(self.element.place()));
            self.element.take_all();
            return None;
        }
        Some(Distance(distance))
    }

    fn check_back(
        &self,
        distance: Distance,
        before: &StationEquation,
        context: &Context,
        report: &mut Report,
    ) -> Result<()> {
        let Some(back) = context.length(self.element, "staBack")? else {
            return Ok(());
        };
        let slip = back - before.unscaled_station_at(distance).0;
        if slip.abs() > MILLIMETRE && distance.0 > MILLIMETRE {
            let message =
                "staBack is not the station that the plan reaches there; staInternal is used";
            report.add(
                STATION_BACK
                    .entry(message)
                    .at(self.element.place())
                    .size(slip),
            );
        }
        Ok(())
    }
}

/// A referent, which is a kilometre post unless our own values say otherwise. `desc` holds its
/// name.
fn referent(mut details: Details, own: &Details, distance: Distance) -> Referent {
    let name = details.description.take();
    details.name = details.name.or(name);
    details.description = feature::own_text(own, "description");
    let kind = feature::own_text(own, "referent").map_or(ReferentKind::KilometrePost, |name| {
        ReferentKind::from_name(&name)
    });
    let mut referent = Referent::new(kind, distance, details);
    referent.offset = feature::own_number(own, "offset").unwrap_or(0.0);
    referent.rise = feature::own_number(own, "rise").unwrap_or(0.0);
    referent.posted_station = feature::own_number(own, "postedStation").map(Station);
    referent
}
