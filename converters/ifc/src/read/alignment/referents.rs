//! Stationing, kilometre posts and design speeds: all are referents.

use chainage_analysis::Locator;
use chainage_core::{Result, UNREADABLE};
use chainage_model::{
    Alignment, DAffine3, DesignSpeed, Details, Distance, MILLIMETRE, Referent, ReferentKind,
    Report, Station, StationEquation, Stationing, Value,
};

use super::is_filler;
use crate::entity::Entity;
use crate::names::{self, OWN, REFERENTS, STATIONING};
use crate::read::Context;

/// A referent with a Cartesian placement belongs to the alignment if it is this near.
const REACH: f64 = 100.0;

/// A referent with what it says about chainage.
struct Stated {
    referent: Referent,
    own: Details,
    ahead: Option<Station>,
    back: Option<Station>,
    increasing: Option<bool>,
}

impl Stated {
    /// Whether it may set the chainage, rather than only carry a number.
    fn governs(&self) -> bool {
        self.ahead.is_some() && (self.back.is_some() || self.referent.kind == ReferentKind::Station)
    }
}

impl<'a> Context<'a> {
    /// Gives `alignment`, which lies in `frame`, the stationing, posts and speeds of its referents.
    pub(super) fn add_referents(
        &self,
        referents: &[Entity<'a>],
        frame: DAffine3,
        shift: f64,
        alignment: &mut Alignment,
        report: &mut Report,
    ) -> Result<()> {
        let mut stated = Vec::new();
        for &referent in referents {
            match self.referent(referent, frame, shift, alignment, report) {
                Ok(found) => stated.extend(Some(found).filter(|found| !is_filler(&found.own))),
                Err(error) => report.add(error.at(referent).as_entry(UNREADABLE, "a referent")),
            }
        }
        // At one place, the referent that sets the chainage comes before those that only carry it.
        stated.sort_by(|a, b| {
            a.referent
                .distance
                .0
                .total_cmp(&b.referent.distance.0)
                .then(b.governs().cmp(&a.governs()))
        });

        let is_start =
            |each: &Stated| each.governs() && each.referent.distance.0.abs() < MILLIMETRE;
        let first = stated
            .iter()
            .position(is_start)
            .or_else(|| stated.iter().position(Stated::governs));
        let first = first.or_else(|| stated.iter().position(|each| each.ahead.is_some()));
        let mut sections = alignment.stationing.sections()[..if first.is_some() {
            1
        } else {
            alignment.stationing.sections().len()
        }]
            .to_vec();
        let mut starts_with = None;
        if let Some(index) = first {
            let first = &stated[index];
            let at_start = first.referent.distance.0 < MILLIMETRE;
            let arriving = first
                .back
                .filter(|_| !at_start)
                .or(first.ahead)
                .unwrap_or_default();
            let mut start = StationEquation::new(first.referent.distance, arriving);
            start.increasing = first
                .increasing
                .unwrap_or_else(|| rises(first, &stated[index + 1..]));
            start.ahead = start.station_at(Distance(0.0));
            start.distance = Distance(0.0);
            sections[0] = start;
            starts_with = Some(index).filter(|_| at_start && first.governs());
        }

        for (index, each) in stated.into_iter().enumerate() {
            let distance = each.referent.distance;
            let running = &sections[sections.len() - 1];
            let increasing = each.increasing.unwrap_or(running.increasing);
            let differs = each
                .ahead
                .is_some_and(|ahead| (ahead.0 - running.station_at(distance).0).abs() > MILLIMETRE);
            let is_equation = each.governs()
                && (differs || each.back.is_some() || increasing != running.increasing);
            let prefix = each
                .own
                .property(OWN, "StationPrefix")
                .map(Value::to_string);
            let scale = each.own.number(OWN, "StationScale").unwrap_or(1.0);
            if let Some(speed) = each.own.number(OWN, "DesignSpeed") {
                alignment.speeds.push(DesignSpeed { distance, speed });
            } else if Some(index) == starts_with {
                sections[0].details = each.referent.details;
                sections[0].prefix = prefix;
                sections[0].scale = scale;
            } else if let Some(ahead) = each.ahead.filter(|_| is_equation) {
                let mut equation = StationEquation::new(distance, ahead);
                equation.details = each.referent.details;
                equation.increasing = increasing;
                equation.prefix = prefix;
                equation.scale = scale;
                sections.push(equation);
            } else {
                let mut referent = each.referent;
                let posted = each.own.number(OWN, "PostedStation").map(Station);
                referent.posted_station = posted.or(each.ahead.filter(|_| differs));
                alignment.referents.push(referent);
            }
        }
        alignment.stationing = Stationing::new(sections[0].ahead, sections)?;
        Ok(())
    }

    /// The stationing of a plan that starts at the distance `start`: its CRBIM chainage system, or
    /// else those distances.
    pub(super) fn chainage_system(
        &self,
        plan: Option<Entity<'a>>,
        start: f64,
    ) -> Result<Stationing> {
        let system = plan
            .map(|plan| plan.optional("ChainageSystem"))
            .transpose()?
            .flatten();
        let mut sections = Vec::new();
        for segment in system.iter().flat_map(|system| system.list("Segments")) {
            let segment = segment?;
            let mut section = StationEquation::new(
                Distance(self.length(segment, "StartDistAlong")?),
                Station(self.length(segment, "StartChainageNominal")?),
            );
            section.increasing = segment.get("IsChainageNominalIncrease").boolean() != Some(false);
            section.prefix = segment.text("Prefix").map(Into::into);
            sections.push(section);
        }
        // Distances count from the plan's start, unless the first shows that they count as the
        // plan's own do.
        if sections
            .first()
            .is_some_and(|first| (first.distance.0 - start).abs() < MILLIMETRE)
        {
            for section in sections.iter_mut() {
                section.distance.0 -= start;
            }
        }
        Ok(Stationing::new(Station(start), sections)?)
    }

    fn referent(
        &self,
        entity: Entity<'a>,
        frame: DAffine3,
        shift: f64,
        alignment: &Alignment,
        report: &mut Report,
    ) -> Result<Stated> {
        let (mut details, own) = self.details(entity, report);
        let stationing = details.take_set(STATIONING);
        // Some producers write stations as plain numbers, which are in the project's unit all the
        // same.
        let station = |name: &str| {
            let property = stationing
                .properties
                .iter()
                .find(|property| property.name == name)?;
            let is_metres = property
                .measure
                .and_then(names::unit_type)
                .is_some_and(|unit| unit == "LENGTHUNIT");
            let number = property
                .value
                .as_number()
                .or_else(|| Some(property.value.to_string().parse::<Station>().ok()?.0))?;
            Some(Station(if is_metres {
                number
            } else {
                self.units.length.to_metres(number)
            }))
        };
        let kind = names::value_of(&REFERENTS, &entity.word("PredefinedType"))
            .unwrap_or(ReferentKind::Other);
        let mut referent = Referent::new(kind, Distance(0.0), details);
        if let Some(place) = entity
            .optional("ObjectPlacement")?
            .map(|placement| self.linear_place(placement))
            .transpose()?
            .flatten()
        {
            referent.distance = Distance(place.distance - shift + place.longitudinal);
            referent.offset = place.lateral;
            referent.rise = place.vertical;
        } else if entity.get("ObjectPlacement").is_set() {
            let point = frame
                .inverse()
                .transform_point3(self.cartesian_placement(entity)?.translation);
            let found = Locator::new(std::slice::from_ref(alignment))?.nearest(point.truncate());
            match found.filter(|found| found.separation <= REACH) {
                Some(found) => {
                    (referent.distance, referent.offset) = (found.distance, found.offset)
                }
                None if point.truncate().length() < MILLIMETRE => {}
                None => return Err(entity.error("it does not lie near its alignment")),
            }
        }
        Ok(Stated {
            referent,
            own,
            ahead: station("Station").or(self
                .optional_length(entity, "RestartDistance")?
                .map(Station)),
            back: station("IncomingStation"),
            increasing: stationing
                .property(STATIONING, "HasIncreasingStation")
                .and_then(Value::as_bool),
        })
    }
}

/// Whether the chainage rises from `first` on. It falls only if the next station shows so exactly.
fn rises(first: &Stated, later: &[Stated]) -> bool {
    let falls = later.iter().find_map(|next| {
        let run = next.referent.distance - first.referent.distance;
        let change = next.back.or(next.ahead)?.0 - first.ahead?.0;
        (run > 1.0).then_some((change + run).abs() < MILLIMETRE)
    });
    falls != Some(true)
}
