//! Stationing, kilometre posts and design speeds: all are referents.

use chainage_analysis::Locator;
use chainage_core::{Result, UNREADABLE};
use chainage_model::{
    Alignment, DAffine3, DesignSpeed, Details, Distance, MILLIMETRE, Property, Referent,
    ReferentKind, Report, Station, StationEquation, Stationing, Value,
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
        (owner, referents): (u64, &[Entity<'a>]),
        frame: DAffine3,
        shift: f64,
        alignment: &mut Alignment,
        report: &mut Report,
    ) -> Result<()> {
        let mut stated = Vec::new();
        for &referent in referents {
            let read = self.referent(referent, frame, shift, alignment, report);
            if let Ok(found) = &read {
                self.findings().referent_places.insert(
                    referent.id(),
                    (owner, found.referent.distance, found.referent.offset),
                );
            }
            match read {
                Ok(found) if is_filler(&found.own) => {}
                Ok(found) => stated.push(found),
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

        let mut sections = alignment.stationing.sections().to_vec();
        let mut starts_with = None;
        if let Some(index) = first_with_station(&stated) {
            let first = &stated[index];
            sections = vec![start_section(first, &stated[index + 1..])];
            if first.referent.distance.0 < MILLIMETRE && first.governs() {
                starts_with = Some(index);
            }
        }

        for (index, each) in stated.into_iter().enumerate() {
            each.add_to(alignment, &mut sections, Some(index) == starts_with);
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
        let mut stationing = details.take_set(STATIONING);
        let is_other = |each: &mut Property| {
            !["Station", "IncomingStation", "HasIncreasingStation"].contains(&each.name.as_str())
        };
        details
            .properties
            .extend(stationing.properties.extract_if(.., is_other));
        let station = |name| self.station(&stationing, name);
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

    /// Some producers write stations as plain numbers or as text, which are in the project's unit
    /// all the same.
    fn station(&self, stationing: &Details, name: &str) -> Option<Station> {
        let property = stationing
            .properties
            .iter()
            .find(|property| property.name == name)?;
        let is_metres = property
            .measure
            .and_then(names::unit_type)
            .is_some_and(|unit| unit == "LENGTHUNIT");
        let number = match property.value.as_number() {
            Some(number) => number,
            None => property.value.to_string().parse::<Station>().ok()?.0,
        };
        Some(Station(if is_metres {
            number
        } else {
            self.units.length.to_metres(number)
        }))
    }
}

impl Stated {
    /// Adds it as what it is: a design speed, the start of the chainage, an equation or a post.
    fn add_to(
        self,
        alignment: &mut Alignment,
        sections: &mut Vec<StationEquation>,
        is_start: bool,
    ) {
        let distance = self.referent.distance;
        let running = &sections[sections.len() - 1];
        let increasing = self.increasing.unwrap_or(running.increasing);
        let differs = self
            .ahead
            .is_some_and(|ahead| (ahead.0 - running.station_at(distance).0).abs() > MILLIMETRE);
        let is_equation =
            self.governs() && (differs || self.back.is_some() || increasing != running.increasing);
        let prefix = self
            .own
            .property(OWN, "StationPrefix")
            .map(Value::to_string);
        let scale = self.own.number(OWN, "StationScale").unwrap_or(1.0);
        if let Some(speed) = self.own.number(OWN, "DesignSpeed") {
            alignment.speeds.push(DesignSpeed { distance, speed });
        } else if is_start {
            sections[0].details = self.referent.details;
            sections[0].prefix = prefix;
            sections[0].scale = scale;
        } else if let Some(ahead) = self.ahead
            && is_equation
        {
            let mut equation = StationEquation::new(distance, ahead);
            equation.details = self.referent.details;
            equation.increasing = increasing;
            equation.prefix = prefix;
            equation.scale = scale;
            sections.push(equation);
        } else {
            let mut referent = self.referent;
            let posted = self.own.number(OWN, "PostedStation").map(Station);
            referent.posted_station = if differs {
                posted.or(self.ahead)
            } else {
                posted
            };
            alignment.referents.push(referent);
        }
    }
}

/// The referent that the chainage is counted from.
fn first_with_station(stated: &[Stated]) -> Option<usize> {
    let is_start = |each: &Stated| each.governs() && each.referent.distance.0.abs() < MILLIMETRE;
    stated
        .iter()
        .position(is_start)
        .or_else(|| stated.iter().position(Stated::governs))
        .or_else(|| stated.iter().position(|each| each.ahead.is_some()))
}

/// The chainage at the start of the plan, counted back from the `first` referent.
fn start_section(first: &Stated, later: &[Stated]) -> StationEquation {
    let is_at_start = first.referent.distance.0 < MILLIMETRE;
    let arriving = if is_at_start {
        first.ahead
    } else {
        first.back.or(first.ahead)
    };
    let mut start = StationEquation::new(first.referent.distance, arriving.unwrap_or_default());
    start.increasing = first.increasing.unwrap_or_else(|| rises(first, later));
    start.ahead = start.station_at(Distance(0.0));
    start.distance = Distance(0.0);
    start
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
