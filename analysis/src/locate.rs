use std::cmp::Ordering;

use chainage_model::{Alignment, DVec2, Distance, InvalidGeometry, MICROMETRE, Plan};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

/// How far the chords in the index may lie from their curves.
const SAG: f64 = 0.05;
/// Long chords on a diagonal have large boxes, which slow the index.
const MAX_CHORD: f64 = 200.0;

/// An absurdly long straight is cut into no more chords than this.
const MAX_PARTS: f64 = 100.0;

/// A step of this many metres is rounding error.
const CONVERGED: f64 = 1e-9;

/// Newton's method needs about three steps on a chord of the index.
const MAX_STEPS: usize = 20;

/// Near the centre of curvature, 1 − κ·offset nears zero and a step would have no bound.
const MIN_ADVANCE: f64 = 0.1;

/// The index cannot order distances whose squares overflow.
const OVERFLOW: f64 = 1e100;

type Chord = GeomWithData<Line<[f64; 2]>, Stretch>;
/// The part of an alignment that a chord stands for.
#[derive(Clone, Copy)]
struct Stretch {
    alignment: usize,
    range: [f64; 2],
}

/// Where a point lies in relation to an alignment.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Location {
    /// The alignment's index.
    pub alignment: usize,
    /// The foot of the perpendicular. Off an end it lies on the straight that goes on from there.
    pub distance: Distance,
    /// To the left of the plan.
    pub offset: f64,
    /// From the nearest point of the plan. It is more than the offset only off an end.
    pub separation: f64,
}

impl Location {
    /// Whether it is nearer than `other`. Within a micrometre, the earlier alignment wins.
    fn beats(&self, other: &Self) -> bool {
        let handicap = match self.alignment.cmp(&other.alignment) {
            Ordering::Less => -MICROMETRE,
            Ordering::Equal => 0.0,
            Ordering::Greater => MICROMETRE,
        };
        self.separation + handicap < other.separation
    }
}

/// Finds the distance and offset of points, through a spatial index and then on the exact curves.
///
/// ```
/// # use chainage_model::{Alignment, DVec2, Plan, PlanSegment};
/// let east = Alignment::new("A", Plan::new(vec![PlanSegment::line(DVec2::ZERO, DVec2::X * 100.0)])?);
/// let locator = chainage_analysis::Locator::new(std::slice::from_ref(&east))?;
/// let found = locator.nearest(DVec2::new(40.0, 3.0)).unwrap();
/// assert_eq!((found.distance.0, found.offset), (40.0, 3.0));
/// # Ok::<(), chainage_model::InvalidGeometry>(())
/// ```
pub struct Locator<'a> {
    alignments: &'a [Alignment],
    chords: RTree<Chord>,
}

impl<'a> Locator<'a> {
    /// Indexes the alignments.
    pub fn new(alignments: &'a [Alignment]) -> Result<Self, InvalidGeometry> {
        let mut chords = Vec::new();
        for (index, alignment) in alignments.iter().enumerate() {
            let vertices =
                alignment.flatten((Distance(0.0), Distance(alignment.length())), None, SAG)?;
            for pair in vertices.windows(2) {
                let (from, start) = pair[0];
                let (to, end) = pair[1];
                let parts = ((to - from) / MAX_CHORD).ceil().clamp(1.0, MAX_PARTS);
                for part in 0..parts as usize {
                    let shares = [part, part + 1].map(|part| part as f64 / parts);
                    let [a, b] = shares.map(|share| start.lerp(end, share).truncate().to_array());
                    let range = shares.map(|share| from.0 + (to - from) * share);
                    chords.push(GeomWithData::new(
                        Line::new(a, b),
                        Stretch {
                            alignment: index,
                            range,
                        },
                    ));
                }
            }
        }
        Ok(Self {
            alignments,
            chords: RTree::bulk_load(chords),
        })
    }

    /// The location on the nearest alignment. Of two that are equally near, the first wins.
    pub fn nearest(&self, point: DVec2) -> Option<Location> {
        self.nearest_among(point, |_| true)
    }

    /// The location on the alignment of this index.
    pub fn on(&self, alignment: usize, point: DVec2) -> Option<Location> {
        self.nearest_among(point, |index| index == alignment)
    }

    /// The location on each alignment that comes within `reach` of the point.
    pub fn within(&self, point: DVec2, reach: f64) -> Vec<Location> {
        let chords = self
            .chords
            .locate_within_distance(point.to_array(), (reach + SAG).powi(2));
        let mut found: Vec<Location> = chords
            .map(|chord| Location {
                alignment: chord.data.alignment,
                ..foot(
                    &self.alignments[chord.data.alignment].plan,
                    chord.data.range,
                    point,
                )
            })
            .collect();
        found.retain(|location| location.separation <= reach);
        found.sort_by(|a, b| {
            a.alignment
                .cmp(&b.alignment)
                .then(a.separation.total_cmp(&b.separation))
        });
        found.dedup_by_key(|location| location.alignment);
        found
    }

    fn nearest_among(&self, point: DVec2, counts: impl Fn(usize) -> bool) -> Option<Location> {
        let mut best: Option<Location> = None;
        if !point.is_finite() || point.abs().max_element() >= OVERFLOW {
            return None;
        }
        for (chord, squared) in self
            .chords
            .nearest_neighbor_iter_with_distance_2(point.to_array())
        {
            if best.is_some_and(|best| squared.sqrt() > best.separation + SAG) {
                break;
            }
            let Stretch { alignment, range } = chord.data;
            if !counts(alignment) {
                continue;
            }
            let found = Location {
                alignment,
                ..foot(&self.alignments[alignment].plan, range, point)
            };
            if best.is_none_or(|best| found.beats(&best)) {
                best = Some(found);
            }
        }
        best
    }
}

/// The nearest place between two distances, by Newton's method.
fn foot(plan: &Plan, [from, to]: [f64; 2], point: DVec2) -> Location {
    // At a joint of segments, rounding can put the two out of order.
    let to = to.max(from);
    let mut distance = (from + to) / 2.0;
    let mut steps = 0;
    loop {
        let pose = plan.pose_at(Distance(distance));
        let tangent = pose.tangent();
        let apart = point - pose.point;
        let ahead = apart.dot(tangent);
        let offset = tangent.perp_dot(apart);
        let next =
            (distance + ahead / (1.0 - pose.curvature * offset).max(MIN_ADVANCE)).clamp(from, to);
        steps += 1;
        if (next - distance).abs() < CONVERGED || steps == MAX_STEPS {
            let off_end = (distance < CONVERGED && ahead < 0.0)
                || (distance > plan.length() - CONVERGED && ahead > 0.0);
            // Outside a corner of a polyline there is no perpendicular, and the corner itself is
            // nearest.
            let (distance, offset) = if off_end {
                (distance + ahead, offset)
            } else {
                (distance, apart.length().copysign(offset))
            };
            return Location {
                alignment: 0,
                distance: Distance(distance),
                offset,
                separation: apart.length(),
            };
        }
        distance = next;
    }
}

#[cfg(test)]
mod tests {
    use chainage_model::{PlanSegment, PlanShape};

    use super::*;

    #[test]
    fn a_range_that_rounding_has_turned_round_has_a_foot() {
        let plan = Plan::new(vec![PlanSegment::line(DVec2::ZERO, DVec2::X * 200.0)]).unwrap();
        assert_eq!(
            foot(&plan, [100.0, 100_f64.next_down()], DVec2::new(100.0, 3.0)).offset,
            3.0
        );
    }

    #[test]
    fn a_point_near_a_circle_is_located_by_its_polar_coordinates() {
        let arc = PlanSegment::new(
            PlanShape::Arc,
            DVec2::new(300.0, 0.0),
            90f64.to_radians(),
            900.0,
            [300.0; 2],
        );
        let alignments = [Alignment::new("arc", Plan::new(vec![arc]).unwrap())];
        let locator = Locator::new(&alignments).unwrap();
        for (angle, radius) in [(0.3, 290.0), (1.234, 300.0), (2.9, 1000.0), (2.0, 100.0)] {
            let found = locator.nearest(DVec2::from_angle(angle) * radius).unwrap();
            assert!((found.distance.0 - 300.0 * angle).abs() < 1e-6, "{found:?}");
            assert!((found.offset - (300.0 - radius)).abs() < 1e-8);
        }
        let before = locator.nearest(DVec2::new(303.0, -4.0)).unwrap();
        assert!(
            (before.distance.0 + 4.0).abs()
                + (before.offset + 3.0).abs()
                + (before.separation - 5.0).abs()
                < 1e-9
        );
    }
}
