use chainage_core::Result;
use chainage_core::xml::Element;
use chainage_model::*;

use super::Context;
use crate::feature;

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
    let mut stated = Vec::new();
    for equation in element.all("StaEquation") {
        let internal = context
            .units
            .length
            .to_metres(equation.required("staInternal")?);
        stated.push((
            equation,
            internal,
            context
                .units
                .length
                .to_metres(equation.required("staAhead")?),
        ));
    }
    stated.sort_by(|a, b| a.1.total_cmp(&b.1));

    let on_plan =
        |distance: f64| (-MILLIMETRE..alignment.plan.length() + MILLIMETRE).contains(&distance);
    let mut current = StationEquation::new(Distance(0.0), Station(start));
    current.prefix = feature::own_text(own, "stationPrefix");
    current.scale = feature::own_number(own, "stationScale").unwrap_or(1.0);
    let (mut equations, mut referents) = (vec![current.clone()], Vec::new());
    for (element, internal, ahead) in stated {
        let (details, own) = feature::read(element);
        let mut distance = Distance(internal - start);
        if feature::own_text(&own, "referent").is_some()
            || (context.inframodel && (ahead - internal).abs() < MILLIMETRE)
        {
            referents.push(referent(details, &own, distance));
            continue;
        }
        if !on_plan(distance.0) && on_plan(internal) {
            distance = Distance(internal);
            let message = "staInternal lies off the plan as a station, and is read as a distance from the start";
            report.add(AS_DISTANCE.entry(message).at(element.place()));
        }
        if distance.0 > alignment.plan.length() + MILLIMETRE {
            report.add(
                OFF_THE_PLAN
                    .entry("an equation lies past the end of the plan, and is left out")
                    .at(element.place()),
            );
            continue;
        }
        let slip = context
            .length(element, "staBack")?
            .map_or(0.0, |back| back - current.unscaled_station_at(distance).0);
        if slip.abs() > MILLIMETRE && distance.0 > MILLIMETRE {
            let message =
                "staBack is not the station that the plan reaches there; staInternal is used";
            report.add(STATION_BACK.entry(message).at(element.place()).size(slip));
        }
        current = StationEquation::new(distance, Station(ahead));
        current.increasing = element.keyword("staIncrement").as_deref() != Some("decreasing");
        (current.details, current.prefix) = (details, feature::own_text(&own, "stationPrefix"));
        current.scale = feature::own_number(&own, "stationScale").unwrap_or(1.0);
        equations.push(current.clone());
    }

    for holder in element
        .all("Feature")
        .filter(|holder| holder.attribute("code") == Some(feature::REFERENT))
    {
        let (details, own) = feature::read(holder);
        referents.extend(
            feature::own_number(&own, "distance")
                .map(|distance| referent(details, &own, Distance(distance))),
        );
    }
    referents.retain(|referent| referent.distance.0.is_finite());
    referents.sort_by(|a, b| a.distance.0.total_cmp(&b.distance.0));
    alignment.referents = referents;
    alignment.stationing = Stationing::new(Station(start), equations)
        .map_err(|error| element.error(error.to_string()))?;
    Ok(())
}

/// A referent, which is a kilometre post unless our own values say otherwise. `desc` holds its name.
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
