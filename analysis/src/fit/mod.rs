//! Recovering a design from points.

mod join;
mod plan;
mod search;
mod solve;
mod spline;

use chainage_model::{
    Alignment, DVec2, DVec3, Distance, InvalidGeometry, Profile, ProfileSegment, ProfileShape,
};

pub use self::join::join;
use self::solve::{solve_plain, weigh};
use self::spline::{Kind, Observation};
use crate::Locator;

/// A design that was fitted to points, and how well it fits, in metres.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fit {
    /// The design.
    pub alignment: Alignment,
    /// The largest and the root mean square deviation in plan.
    pub plan: [f64; 2],
    /// The same in height, if there are heights.
    pub height: Option<[f64; 2]>,
    /// Each point that lies beyond the tolerance, with its deviation.
    pub beyond: Vec<(Distance, f64)>,
    /// Whether no track follows the points, as where they double back. The plan is then the polyline through them.
    pub is_polyline: bool,
}

/// Lines, arcs and clothoids, and gradients with parabolas, within `tolerance` of the points if that can be.
///
/// The points are in order, and a `z` of NaN stands for no height. The result has no gap and no kink, and its
/// curvature jumps only where the points show no transition. The time grows linearly with the number of points.
pub fn fit(name: &str, points: &[DVec3], tolerance: f64) -> Result<Fit, InvalidGeometry> {
    // This also refuses points that are no line.
    let polyline = Alignment::from_polyline(
        name,
        &points
            .iter()
            .map(|point| point.with_z(f64::NAN))
            .collect::<Vec<_>>(),
    )?;
    let in_plan: Vec<DVec2> = points.iter().map(|point| point.truncate()).collect();
    let found =
        plan::fit(&in_plan, tolerance).map(|(plan, feet)| (Alignment::new(name, plan), feet));
    let is_polyline = found.is_none();
    let (mut alignment, mut feet) =
        found.unwrap_or_else(|| (polyline, vec![[0.0, f64::MAX]; points.len()]));
    let locator = Locator::new(std::slice::from_ref(&alignment))?;
    for (foot, point) in feet
        .iter_mut()
        .zip(&in_plan)
        .filter(|(foot, _)| foot[1] > tolerance)
    {
        if let Some(found) = locator.nearest(*point) {
            *foot = [
                found.distance.0.clamp(0.0, alignment.length()),
                found.separation,
            ];
        }
    }
    let mut levels: Vec<Observation> = feet
        .iter()
        .zip(points)
        .filter(|(_, point)| point.z.is_finite())
        .map(|(foot, point)| Observation {
            at: foot[0],
            value: point.z,
            weight: 1.0,
        })
        .collect();
    levels.sort_by(|a, b| a.at.total_cmp(&b.at));
    alignment
        .profiles
        .extend(profile(&mut levels, alignment.length(), tolerance));
    let in_height = alignment.profile().map(|profile| {
        levels
            .iter()
            .map(|each| {
                [
                    each.at,
                    profile
                        .level_at(Distance(each.at))
                        .map_or(0.0, |level| (level.height - each.value).abs()),
                ]
            })
            .collect::<Vec<_>>()
    });
    let figures = |all: &Vec<[f64; 2]>| {
        [
            all.iter().map(|each| each[1]).fold(0.0, f64::max),
            (all.iter().map(|each| each[1] * each[1]).sum::<f64>() / all.len() as f64).sqrt(),
        ]
    };
    let mut beyond: Vec<(Distance, f64)> = feet
        .iter()
        .chain(in_height.iter().flatten())
        .filter(|each| each[1] > tolerance)
        .map(|each| (Distance(each[0]), each[1]))
        .collect();
    beyond.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    Ok(Fit {
        plan: figures(&feet),
        height: in_height.as_ref().map(figures),
        beyond,
        is_polyline,
        alignment,
    })
}

fn profile(levels: &mut [Observation], length: f64, tolerance: f64) -> Option<Profile> {
    let (first, last) = (levels.first()?.at, levels.last()?.at);
    (last - first > spline::SHORTEST).then_some(())?;
    // The first and last points lie beside the plan's ends, and the profile should reach those.
    if first < tolerance {
        levels[0].at = 0.0;
    }
    if last > length - tolerance {
        levels[levels.len() - 1].at = length;
    }
    weigh(levels, tolerance);
    let spline = solve_plain(levels, &[Kind::Line, Kind::Arc], tolerance, |_| true)?;
    let segments = spline.pieces.iter().scan(spline.origin, |state, piece| {
        let [height, gradient] = std::mem::replace(state, piece.carry(*state, piece.length()));
        Some(ProfileSegment::new(
            ProfileShape::Parabola,
            Distance(piece.from),
            piece.length(),
            height,
            [gradient, state[1]],
        ))
    });
    Profile::new(segments.collect()).ok()
}
