use super::{Distance, Station};
use crate::{Details, InvalidGeometry, MICROMETRE, MILLIMETRE};

/// A distance that was rounded by this many metres on its way through a file stays on its side of
/// an equation.
const ROUNDING: f64 = 1e-7;

const KILOMETRE: f64 = 1000.0;

/// Lines have been lengthened since their posts were set, but no post is this many metres from the
/// next.
const LONGEST_KILOMETRE: f64 = 2000.0;

/// No change of map stretches a line by more than this.
const POSSIBLE_SCALES: std::ops::RangeInclusive<f64> = 0.01..=100.0;

/// A place from which the chainage counts afresh.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct StationEquation {
    /// Id, name and properties.
    pub details: Details,
    /// Where it lies.
    pub distance: Distance,
    /// The station from here on.
    pub ahead: Station,
    /// Whether the chainage rises from here on.
    pub increasing: bool,
    /// The letters before the number, such as `DK`.
    pub prefix: Option<String>,
    /// The chainage for each metre of plan. It is 1, except after a change of map has stretched the
    /// plan.
    pub scale: f64,
}

impl StationEquation {
    /// Chainage that rises from `ahead` at `distance`.
    pub fn new(distance: Distance, ahead: Station) -> Self {
        Self {
            details: Details::default(),
            distance,
            ahead,
            increasing: true,
            prefix: None,
            scale: 1.0,
        }
    }

    /// The station that this equation gives to `distance`.
    pub fn station_at(&self, distance: Distance) -> Station {
        Station(self.ahead.0 + self.sense() * self.scale * (distance - self.distance))
    }

    /// The station that a program which knows no [`scale`](Self::scale) gives to `distance`.
    pub fn unscaled_station_at(&self, distance: Distance) -> Station {
        Station(self.ahead.0 + self.sense() * (distance - self.distance))
    }

    /// The distance that this equation gives to `station`.
    pub fn distance_at(&self, station: Station) -> Distance {
        self.distance + self.sense() * (station.0 - self.ahead.0) / self.scale
    }

    /// The metres of the kilometre post that it is named after, if it restarts the chainage at zero
    /// there.
    fn restarting_post(&self) -> Option<f64> {
        if self.ahead.0 != 0.0 || !self.increasing {
            return None;
        }
        let name = self
            .details
            .name
            .as_ref()
            .or(self.details.description.as_ref())?
            .to_ascii_lowercase();
        let label = name.trim().trim_end_matches("+000").trim_end_matches('+');
        let number = ["km", "pk", "k"]
            .iter()
            .find_map(|word| label.strip_prefix(word))?;
        Some(f64::from(number.trim().parse::<u32>().ok()?) * KILOMETRE)
    }

    fn sense(&self) -> f64 {
        if self.increasing { 1.0 } else { -1.0 }
    }
}

/// The chainage along an alignment: a start, and any equations after it.
///
/// ```
/// use chainage_model::*;
///
/// // After 500 m the chainage jumps from 0+500 to 0+900.
/// let jump = StationEquation::new(Distance(500.0), Station(900.0));
/// let stationing = Stationing::new(Station(0.0), vec![jump])?;
/// assert_eq!(stationing.station_at(Distance(600.0)), Station(1000.0));
/// assert_eq!(stationing.distances_at(Station(700.0), 1000.0), []);
/// # Ok::<(), InvalidGeometry>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(try_from = "crate::stored::layouts::StationingParts")
)]
pub struct Stationing {
    /// In order of distance. The first is at distance zero.
    sections: Vec<StationEquation>,
}

impl Stationing {
    /// Chainage that rises from `start` without a break.
    pub fn starting_at(start: Station) -> Self {
        Self {
            sections: vec![StationEquation::new(Distance(0.0), start)],
        }
    }

    /// Chainage from `start`, with these equations. One at or before the start sets the start
    /// instead.
    pub fn new(
        start: Station,
        mut equations: Vec<StationEquation>,
    ) -> Result<Self, InvalidGeometry> {
        InvalidGeometry::bounded("a start station", start.0)?;
        equations.sort_by(|a, b| a.distance.0.total_cmp(&b.distance.0));
        let mut sections = Self::starting_at(start).sections;
        for mut equation in equations {
            InvalidGeometry::bounded("an equation's distance", equation.distance.0)?;
            InvalidGeometry::bounded("an equation's station", equation.ahead.0)?;
            InvalidGeometry::require(
                POSSIBLE_SCALES.contains(&equation.scale),
                "a scale of the chainage",
                equation.scale,
            )?;
            if equation.distance.0 < MICROMETRE {
                equation.ahead = equation.station_at(Distance(0.0));
                equation.distance = Distance(0.0);
            }
            sections.pop_if(|last| last.distance == equation.distance);
            sections.push(equation);
        }
        Ok(Self { sections })
    }

    /// The start, as an equation at distance zero.
    pub fn start(&self) -> &StationEquation {
        &self.sections[0]
    }

    /// The equations after the start.
    pub fn equations(&self) -> &[StationEquation] {
        &self.sections[1..]
    }

    /// Whether any section has a scale.
    pub fn is_scaled(&self) -> bool {
        self.sections.iter().any(|section| section.scale != 1.0)
    }

    /// The start and then the equations.
    pub fn sections(&self) -> &[StationEquation] {
        &self.sections
    }

    /// The start or equation in force at `distance`. On an equation it is that equation.
    pub fn section_at(&self, distance: Distance) -> &StationEquation {
        &self.sections[self
            .equations()
            .partition_point(|equation| equation.distance.0 <= distance.0 + ROUNDING)]
    }

    /// The station at `distance`. On an equation it is the station ahead.
    pub fn station_at(&self, distance: Distance) -> Station {
        self.section_at(distance).station_at(distance)
    }

    /// The station on arriving at `distance`. On an equation it is the station back.
    pub fn station_back(&self, distance: Distance) -> Station {
        self.section_at(distance + -MICROMETRE).station_at(distance)
    }

    /// Every distance on an alignment of `length` that `station` names, in order.
    ///
    /// Where the chainage restarts at each kilometre post, 26+236 is 236 m after the post that is
    /// named `KM26`.
    pub fn distances_at(&self, station: Station, length: f64) -> Vec<Distance> {
        let ends = self
            .equations()
            .iter()
            .map(|equation| equation.distance.0.min(length))
            .chain([length]);
        let mut found = Vec::new();
        for (index, (section, end)) in self.sections.iter().zip(ends).enumerate() {
            if section.distance.0 > end {
                continue;
            }
            let from_post = self.post(index).map(|post| Station(station.0 - post));
            for meant in [station].into_iter().chain(from_post) {
                let distance = section.distance_at(meant).0;
                let inside = distance.clamp(section.distance.0, end);
                if (inside - distance).abs() < MILLIMETRE {
                    found.push(Distance(inside));
                }
            }
        }
        found.dedup_by(|a, b| *a - *b < MILLIMETRE);
        found
    }

    /// The metres of the kilometre post from which the chainage at `distance` counts afresh, if it
    /// does.
    pub fn post_at(&self, distance: Distance) -> Option<f64> {
        self.post(
            self.equations()
                .partition_point(|equation| equation.distance.0 <= distance.0 + ROUNDING),
        )
    }

    /// The metres of the kilometre post from which the section at this index counts afresh, if it
    /// does.
    fn post(&self, index: usize) -> Option<f64> {
        let section = &self.sections[index];
        let own = section.restarting_post();
        if index > 0 || own.is_some() {
            return own;
        }
        // A start between two posts counts from the one before the first equation's.
        let next = self.sections.get(1)?.restarting_post()?;
        (section.ahead.0 < LONGEST_KILOMETRE).then_some(next - KILOMETRE)
    }
}

impl Default for Stationing {
    fn default() -> Self {
        Self::starting_at(Station(0.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_equation(distance: f64, ahead: f64, increasing: bool) -> Stationing {
        let equation = StationEquation {
            increasing,
            ..StationEquation::new(Distance(distance), Station(ahead))
        };
        Stationing::new(Station(-100.0), vec![equation]).unwrap()
    }

    #[test]
    fn a_skipped_station_is_nowhere_and_a_repeated_one_is_in_two_places() {
        assert_eq!(
            with_equation(500.0, 900.0, true).distances_at(Station(600.0), 1000.0),
            []
        );
        let repeated = with_equation(500.0, 350.0, true);
        assert_eq!(
            repeated.distances_at(Station(375.0), 1000.0),
            [Distance(475.0), Distance(525.0)]
        );
        assert_eq!(repeated.station_at(Distance(500.0)), Station(350.0));
        assert_eq!(repeated.station_back(Distance(500.0)), Station(400.0));
    }

    #[test]
    fn an_equation_at_the_start_can_make_the_chainage_fall() {
        let falling = with_equation(0.0, 2000.0, false);
        assert!(falling.equations().is_empty());
        assert_eq!(falling.station_at(Distance(150.0)), Station(1850.0));
    }

    #[test]
    fn a_station_counts_from_the_post_at_which_the_chainage_restarts() {
        let post = |name, distance| StationEquation {
            details: Details::named(name),
            ..StationEquation::new(Distance(distance), Station(0.0))
        };
        let stationing = Stationing::new(
            Station(800.0),
            vec![post("KM26+", 200.0), post("km 27", 1203.0)],
        )
        .unwrap();
        for (station, distance) in [(25_900.0, 100.0), (26_236.0, 436.0), (27_100.0, 1303.0)] {
            assert_eq!(
                stationing.distances_at(Station(station), 1500.0),
                [Distance(distance)]
            );
        }
    }
}
