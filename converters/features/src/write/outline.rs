//! The geometry that stands for a stretch of an alignment. The reader makes it again, to see
//! whether it was edited.

use chainage_core::Result;
use chainage_model::{Alignment, Distance, MICROMETRE, Profile};

use crate::Geometry;

/// The share of a tolerance for the chords. The rest is for reprojecting and rounding them.
const CHORD_SHARE: f64 = 0.8;

/// The line between two distances, with chainage in metres as its measures. It has heights if
/// `profile` covers it.
///
/// A stretch that lies wholly off the plan has no line.
pub(crate) fn line(
    alignment: &Alignment,
    (from, to): (Distance, Distance),
    profile: Option<&Profile>,
    tolerance: f64,
) -> Result<Geometry> {
    let [from, to] = [from, to].map(|distance| Distance(distance.0.clamp(0.0, alignment.length())));
    if to - from < MICROMETRE {
        return Ok(Geometry::default());
    }
    let profile = profile.filter(|profile| profile.covers(from, to));
    let stationing = &alignment.stationing;
    let breaks = stationing
        .equations()
        .iter()
        .map(|equation| equation.distance)
        .filter(|at| *at > from && *at < to);
    let cuts: Vec<Distance> = [from].into_iter().chain(breaks).chain([to]).collect();
    let mut vertices = Vec::new();
    let mut measures = Vec::new();
    for cut in cuts.windows(2) {
        // At an equation the vertex is repeated, with the station back and then the station ahead.
        let mut part = alignment.flatten((cut[0], cut[1]), profile, tolerance * CHORD_SHARE)?;
        if part.len() == 1 {
            part.push((
                cut[1],
                alignment.plan.pose_at(cut[1]).point.extend(part[0].1.z),
            ));
        }
        for (distance, vertex) in part {
            vertices.push(if profile.is_some() {
                vertex
            } else {
                vertex.with_z(f64::NAN)
            });
            measures.push(stationing.section_at(cut[0]).station_at(distance).0);
        }
    }
    Ok(Geometry {
        measures,
        ..Geometry::line(vertices)
    })
}

/// The point at a distance, to the left and above.
pub(crate) fn point(alignment: &Alignment, distance: Distance, offset: f64, rise: f64) -> Geometry {
    let pose = alignment.plan.pose_at(distance);
    let level = alignment
        .profile()
        .and_then(|profile| profile.level_at(distance));
    Geometry::point(
        (pose.point + pose.tangent().perp() * offset)
            .extend(level.map_or(f64::NAN, |level| level.height + rise)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    use chainage_model::{DVec2, Plan, PlanSegment, Station, StationEquation, Stationing};

    #[test]
    fn an_equation_repeats_its_vertex_with_both_stations() {
        let straight = PlanSegment::line(DVec2::ZERO, DVec2::new(100.0, 0.0));
        let mut track = Alignment::new("Track", Plan::new(vec![straight]).unwrap());
        let jump = StationEquation::new(Distance(40.0), Station(2000.0));
        track.stationing = Stationing::new(Station(500.0), vec![jump]).unwrap();

        let found = line(&track, (Distance(0.0), Distance(100.0)), None, 0.001).unwrap();
        assert_eq!(found.measures, [500.0, 540.0, 2000.0, 2060.0]);
        assert!(!found.has_heights());
    }
}
