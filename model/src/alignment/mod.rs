//! Alignments as exact design parameters: plan, profile, cant and stationing.

mod cant;
mod clothoid_chain;
mod flatten;
mod frame;
mod intersection;
mod law;
mod layout;
mod measure;
mod offset;
mod parabola;
mod plan;
mod plan_segment;
mod polyline;
mod profile;
mod profile_segment;
mod pvi;
mod referent;
mod stationing;
mod transform;
mod variants;

pub use cant::{Cant, CantSegment, RailHeights};
pub use clothoid_chain::clothoid_chain;
pub use intersection::{IntersectionPoint, fit_into_corner, straight_between};
pub use law::Law;
pub use measure::{Distance, Station};
pub use offset::Offset;
pub use parabola::Parabola;
pub use plan::Plan;
pub use plan_segment::{PlanSegment, PlanShape, Pose, Roll, angle_between};
pub use profile::Profile;
pub use profile_segment::{Level, ProfileSegment, ProfileShape};
pub use pvi::{Pvi, PviOverlap, Rounding, segments_through};
pub use referent::{DesignSpeed, Referent, ReferentKind};
pub use stationing::{StationEquation, Stationing};
pub use variants::StatedEnd;

use crate::{Chainage, DVec2, Details, MILLIMETRE, MapConversion};

/// The centre line of a track or road.
///
/// ```
/// use chainage_model::*;
///
/// let ends = [DVec3::new(0.0, 0.0, 400.0), DVec3::new(300.0, 400.0, 405.0)];
/// let siding = Alignment::from_polyline("Siding", &ends)?;
/// assert_eq!(siding.length(), 500.0);
/// assert_eq!(siding.sample(Distance(100.0)).unwrap().level.unwrap().height, 401.0);
/// assert_eq!(siding.sample(Distance(600.0)), None);
/// # Ok::<(), InvalidGeometry>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Alignment {
    /// Id, name and properties.
    pub details: Details,
    /// The horizontal layout. Every [`Distance`] is measured along it.
    pub plan: Plan,
    /// The vertical layouts. The first gives the alignment its heights; any others are
    /// alternatives.
    pub profiles: Vec<Profile>,
    /// The cant layout.
    pub cant: Option<Cant>,
    /// The chainage that names places along the plan.
    pub stationing: Stationing,
    /// Kilometre posts and other named places.
    pub referents: Vec<Referent>,
    /// Design speeds, each valid up to the next.
    pub speeds: Vec<DesignSpeed>,
    /// Whether its stations name places. A plain line's are only its length, which is measured
    /// afresh on another map.
    pub has_chainage: bool,
}

/// An alignment's state at one distance.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Sample {
    /// The distance from the start, in plan.
    pub distance: Distance,
    /// The chainage there.
    pub station: Station,
    /// The position in plan.
    pub point: DVec2,
    /// Anticlockwise from the x axis.
    pub direction: f64,
    /// Positive in a left turn.
    pub curvature: f64,
    /// The profile, without cant, where there is one.
    pub level: Option<Level>,
    /// Each rail's height above the profile, where there is cant.
    pub cant: Option<RailHeights>,
}

impl Sample {
    /// The same state with its position, direction and height on the map. Distances stay the
    /// design's.
    #[must_use]
    pub fn on_map(self, conversion: &MapConversion) -> Self {
        let point = conversion.apply(
            self.point
                .extend(self.level.map_or(0.0, |level| level.height)),
        );
        let level = self.level.map(|level| Level {
            height: point.z,
            ..level
        });
        Self {
            point: point.truncate(),
            direction: conversion.direction(self.direction),
            level,
            ..self
        }
    }
}

impl Alignment {
    /// An alignment with only a plan, and stationing from zero.
    pub fn new(name: &str, plan: Plan) -> Self {
        Self {
            details: Details::named(name),
            plan,
            profiles: Vec::new(),
            cant: None,
            stationing: Stationing::default(),
            referents: Vec::new(),
            speeds: Vec::new(),
            has_chainage: true,
        }
    }

    /// The name, or the id where there is none.
    pub fn name(&self) -> &str {
        self.details
            .name
            .as_deref()
            .or(self.details.id.as_deref())
            .unwrap_or("unnamed")
    }

    /// The length in plan.
    pub fn length(&self) -> f64 {
        self.plan.length()
    }

    /// The profile that gives the alignment its heights.
    pub fn profile(&self) -> Option<&Profile> {
        self.profiles.first()
    }

    /// The state at `distance`, or `None` off the ends. Less than a millimetre past an end is that
    /// end.
    ///
    /// The cost is a binary search and bounded work, wherever the distance lies.
    pub fn sample(&self, distance: Distance) -> Option<Sample> {
        let distance = self.plan.snap(distance)?;
        let Pose {
            point,
            direction,
            curvature,
        } = self.plan.pose_at(distance);
        Some(Sample {
            distance,
            station: self.stationing.station_at(distance),
            point,
            direction,
            curvature,
            level: self
                .profile()
                .and_then(|profile| profile.level_at(distance)),
            cant: self
                .cant
                .as_ref()
                .and_then(|cant| cant.heights_at(distance)),
        })
    }

    /// The distances at which a segment of the plan, the profile or the cant starts or ends, or an
    /// equation lies. They are in no order, and some may lie off the plan.
    pub fn joints(&self) -> Vec<f64> {
        let mut joints: Vec<f64> = self
            .plan
            .placed_segments()
            .map(|(start, _)| start.0)
            .collect();
        if let Some(profile) = self.profile() {
            for segment in profile.segments() {
                joints.extend([segment.start.0, segment.end().0]);
            }
        }
        if let Some(cant) = &self.cant {
            for segment in cant.segments() {
                joints.extend([segment.start.0, segment.end().0]);
            }
        }
        for equation in self.stationing.equations() {
            joints.push(equation.distance.0);
        }
        joints
    }

    /// Every distance that `station` names: none in a skipped range, several in a repeated one.
    pub fn distances_at(&self, station: Station) -> Vec<Distance> {
        self.stationing.distances_at(station, self.length())
    }

    /// Every place that a station names, with regard to its prefix and its kilometre post.
    pub fn distances_of(&self, chainage: &Chainage) -> Vec<Distance> {
        let Some(station) = chainage.station else {
            return Vec::from_iter(
                chainage
                    .distance
                    .and_then(|distance| self.plan.snap(distance)),
            );
        };
        let mut found = self.distances_at(station);
        let has_prefixes = self
            .stationing
            .sections()
            .iter()
            .any(|section| section.prefix.is_some());
        if let Some(prefix) = chainage.prefix.as_ref().filter(|_| has_prefixes) {
            // A station on an equation belongs to the chainage behind it too.
            let sections = |distance: Distance| {
                [distance, distance + -MILLIMETRE].map(|at| self.stationing.section_at(at))
            };
            found.retain(|distance| {
                sections(*distance).iter().any(|section| {
                    section
                        .prefix
                        .as_ref()
                        .is_some_and(|own| own.eq_ignore_ascii_case(prefix))
                })
            });
        }
        let Some(post) = chainage.post else {
            return found;
        };
        if found.len() > 1
            && found
                .iter()
                .any(|distance| self.stationing.post_at(*distance) == Some(post))
        {
            found.retain(|distance| self.stationing.post_at(*distance) == Some(post));
        }
        if found.is_empty() {
            let is_meant = |each: &&Referent| {
                each.kilometre()
                    .is_some_and(|number| number * 1000.0 == post)
            };
            found.extend(
                self.referents
                    .iter()
                    .filter(is_meant)
                    .filter_map(|each| self.plan.snap(each.distance + (station.0 - post))),
            );
        }
        found
    }

    /// The details of each layout, segment, equation and referent.
    pub fn part_details(&self) -> Vec<&Details> {
        let mut all = vec![&self.plan.details];
        all.extend(self.plan.segments().iter().map(|each| &each.details));
        for profile in &self.profiles {
            all.push(&profile.details);
            all.extend(profile.segments().iter().map(|each| &each.details));
        }
        if let Some(cant) = &self.cant {
            all.push(&cant.details);
            all.extend(cant.segments().iter().map(|each| &each.details));
        }
        all.extend(self.stationing.sections().iter().map(|each| &each.details));
        all.extend(self.referents.iter().map(|each| &each.details));
        all
    }
}
