use super::layout::{self, Span};
use super::{Distance, Law};
use crate::{Details, InvalidGeometry, MICROMETRE, MILLIMETRE};

/// The width of one rail head, which lies between the gauge and the distance of the rails' centres.
const RAIL_HEAD: f64 = 0.065;

/// The track gauges in use, in metres.
const USUAL_GAUGES: [f64; 16] = [
    0.6, 0.61, 0.75, 0.76, 0.762, 0.891, 0.914, 0.95, 1.0, 1.067, 1.435, 1.52, 1.524, 1.6, 1.668,
    1.676,
];

/// Miniature and crane tracks lie within this range of metres. Millimetres taken for metres do not.
const POSSIBLE_RAIL_HEAD_DISTANCES: std::ops::RangeInclusive<f64> = 0.1..=100.0;

/// Each rail's height above the profile. This covers every pivot.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RailHeights {
    /// The left rail, looking along the alignment.
    pub left: f64,
    /// The right rail. A left turn raises it.
    pub right: f64,
}

impl RailHeights {
    /// The heights that give this [`difference`](Self::difference) and this [`lift`](Self::lift).
    pub fn about_centre(difference: f64, lift: f64) -> Self {
        Self {
            left: lift - difference / 2.0,
            right: lift + difference / 2.0,
        }
    }

    /// The applied cant: positive where the right rail is the higher.
    pub fn difference(self) -> f64 {
        self.right - self.left
    }

    /// How far the centre of the track lies above the profile.
    pub fn lift(self) -> f64 {
        (self.left + self.right) / 2.0
    }

    /// The larger of the two rails' differences from `other`.
    pub fn distance(self, other: Self) -> f64 {
        (self.left - other.left)
            .abs()
            .max((self.right - other.right).abs())
    }
}

/// A stretch of constant cant, or a ramp on which each rail follows a law.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CantSegment {
    /// Id, name and properties.
    pub details: Details,
    /// The ramp's law, or `None` for constant cant.
    pub law: Option<Law>,
    /// Where it starts.
    pub start: Distance,
    /// The length in plan.
    pub length: f64,
    /// The rails at the start.
    pub from: RailHeights,
    /// The rails at the end.
    pub to: RailHeights,
}

impl CantSegment {
    /// A ramp of `law`, or constant cant if neither rail moves.
    pub fn new(law: Law, start: Distance, length: f64, from: RailHeights, to: RailHeights) -> Self {
        Self {
            details: Details::default(),
            law: (from != to).then_some(law),
            start,
            length,
            from,
            to,
        }
    }

    /// The same segment with these details.
    #[must_use]
    pub fn with_details(self, details: Details) -> Self {
        Self { details, ..self }
    }

    /// Where it ends.
    pub fn end(&self) -> Distance {
        self.start + self.length
    }

    /// The rails at `along` metres from the segment's start.
    pub fn heights_at(&self, along: f64) -> RailHeights {
        let Some(law) = self.law else {
            return self.from;
        };
        let share = law.value(along / self.length);
        let between = |from: f64, to: f64| from * (1.0 - share) + to * share;
        RailHeights {
            left: between(self.from.left, self.to.left),
            right: between(self.from.right, self.to.right),
        }
    }

    fn validate(&self, rail_head_distance: f64) -> Result<(), InvalidGeometry> {
        InvalidGeometry::bounded("a distance", self.start.0)?;
        InvalidGeometry::length(self.length)?;
        for rails in [self.from, self.to] {
            InvalidGeometry::bounded("a rail height", rails.lift())?;
            let cant = rails.difference().abs();
            InvalidGeometry::require(cant <= rail_head_distance, "a cant in metres", cant)?;
        }
        Ok(())
    }
}

impl Span for CantSegment {
    fn start(&self) -> Distance {
        self.start
    }

    fn length(&self) -> f64 {
        self.length
    }
}

/// The cant layout.
///
/// ```
/// use chainage_model::*;
///
/// let raised = RailHeights { left: 0.0, right: 0.12 };
/// let ramp = CantSegment::new(Law::Linear, Distance(100.0), 80.0, RailHeights::default(), raised);
/// let cant = Cant::new(Cant::STANDARD_RAIL_HEAD_DISTANCE, vec![ramp])?;
/// assert_eq!(cant.heights_at(Distance(140.0)).unwrap().difference(), 0.06);
/// # Ok::<(), InvalidGeometry>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(try_from = "crate::stored::layouts::CantParts")
)]
pub struct Cant {
    /// Id, name and properties.
    pub details: Details,
    /// The distance between the rails' inner faces, where the source states it.
    pub gauge: Option<f64>,
    rail_head_distance: f64,
    segments: Vec<CantSegment>,
}

impl Cant {
    /// The rail head distance of standard gauge.
    pub const STANDARD_RAIL_HEAD_DISTANCE: f64 = 1.5;

    /// A layout of these segments in order of distance, less those of zero length.
    pub fn new(
        rail_head_distance: f64,
        mut segments: Vec<CantSegment>,
    ) -> Result<Self, InvalidGeometry> {
        let plausible = POSSIBLE_RAIL_HEAD_DISTANCES.contains(&rail_head_distance);
        InvalidGeometry::require(
            plausible,
            "a rail head distance in metres",
            rail_head_distance,
        )?;
        for (index, segment) in segments.iter().enumerate() {
            segment
                .validate(rail_head_distance)
                .map_err(|error| error.in_segment("cant", index))?;
        }
        layout::tidy(&mut segments);
        if segments.is_empty() {
            return Err(InvalidGeometry(
                "the cant has no segment of any length".to_owned(),
            ));
        }
        Ok(Self {
            details: Details::default(),
            gauge: None,
            rail_head_distance,
            segments,
        })
    }

    /// The usual rail head distance of a gauge: 1.500 for 1.435.
    pub fn rail_head_distance_of(gauge: f64) -> f64 {
        to_nanometres(gauge + RAIL_HEAD)
    }

    /// Whether railways are built to a gauge of so many metres.
    pub fn is_usual_gauge(metres: f64) -> bool {
        USUAL_GAUGES
            .iter()
            .any(|gauge| (gauge - metres).abs() < MILLIMETRE / 2.0)
    }

    /// The stated gauge, or else the usual one for the rail head distance.
    pub fn gauge_or_usual(&self) -> f64 {
        self.gauge
            .unwrap_or(to_nanometres(self.rail_head_distance - RAIL_HEAD))
    }

    /// The distance between the centres of the rail heads.
    pub fn rail_head_distance(&self) -> f64 {
        self.rail_head_distance
    }

    /// The segments. There is at least one.
    pub fn segments(&self) -> &[CantSegment] {
        &self.segments
    }

    /// Where the first segment starts and the last one ends.
    pub fn range(&self) -> (Distance, Distance) {
        (
            self.segments[0].start,
            self.segments[self.segments.len() - 1].end(),
        )
    }

    /// The rails at `distance`. Outside the segments the track stays level if it was level on both
    /// sides; otherwise the cant there is unknown.
    pub fn heights_at(&self, distance: Distance) -> Option<RailHeights> {
        if let Some((segment, along)) = layout::find(&self.segments, distance) {
            return Some(segment.heights_at(along));
        }
        let (behind, ahead) = self
            .segments
            .split_at(self.segments.partition_point(|s| s.start <= distance));
        let mut ends = behind
            .last()
            .map(|s| s.to)
            .into_iter()
            .chain(ahead.first().map(|s| s.from));
        ends.all(|rails| rails == RailHeights::default())
            .then(RailHeights::default)
    }

    /// The cant angle of these rail heights, positive where the right rail is the higher.
    pub fn angle(&self, rails: RailHeights) -> f64 {
        (rails.difference() / self.rail_head_distance)
            .clamp(-1.0, 1.0)
            .asin()
    }

    /// The change of (right − left) / rail head distance over `length` from `start`, for a Viennese
    /// bend.
    pub fn tilt_change(&self, start: Distance, length: f64) -> f64 {
        // Just inside the bend, so that a step at either end is not counted.
        let inset = (length / 4.0).min(MICROMETRE);
        let cant = |distance| self.heights_at(distance).unwrap_or_default().difference();
        (cant(start + (length - inset)) - cant(start + inset)) / self.rail_head_distance
    }
}

/// Rounds, so that 1.435 + 0.065 is 1.5 and not a neighbour of it.
fn to_nanometres(metres: f64) -> f64 {
    (metres * 1e9).round() / 1e9
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn level_track_continues_but_cant_is_not_invented() {
        let raised = RailHeights {
            left: 0.0,
            right: 0.16,
        };
        let ramp = CantSegment::new(
            Law::Bloss,
            Distance(100.0),
            80.0,
            RailHeights::default(),
            raised,
        );
        let cant = Cant::new(1.5, vec![ramp]).unwrap();
        assert_eq!(
            cant.heights_at(Distance(120.0)),
            Some(RailHeights {
                left: 0.0,
                right: 0.025
            })
        );
        assert_eq!(cant.heights_at(Distance(0.0)), Some(RailHeights::default()));
        assert_eq!(cant.heights_at(Distance(200.0)), None);
    }

    #[test]
    fn millimetres_taken_for_metres_are_refused() {
        let rails = RailHeights {
            left: 0.0,
            right: 150.0,
        };
        assert!(
            Cant::new(
                1.5,
                vec![CantSegment::new(
                    Law::Linear,
                    Distance(0.0),
                    9.0,
                    rails,
                    rails
                )]
            )
            .is_err()
        );
    }
}
