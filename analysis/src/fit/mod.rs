//! Recovering a design from points.
//!
//! A profile is a function of distance whose second derivative is constant in pieces. Unrolled
//! along its own length, a plan is a function whose second derivative, the curvature, is linear in
//! pieces. So one kind of `spline` serves both:
//!
//! 1. `guess` cuts the points into pieces that need not meet, by dynamic programming.
//! 2. `search` changes the pieces locally for as long as that pays.
//! 3. `solve` adjusts them by least squares from end to end, and gives more weight to the points
//!    that are still beyond the tolerance.
//! 4. `plan` does that on the true curves, starting from the line that `unroll` gives.

mod cholesky;
mod guess;
mod join;
mod plan;
mod search;
mod solve;
mod spline;
mod unroll;

use chainage_model::{
    Alignment, DVec2, DVec3, Distance, InvalidGeometry, Profile, ProfileSegment, ProfileShape,
};

pub use self::join::join;
use self::solve::{noise_beyond, solve_plain, weigh};
use self::spline::{Kind, Observation};
use crate::Locator;

/// Noise keeps within this many standard deviations.
const NOISE_BAND: f64 = 4.5;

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
    /// Whether no track follows the points, as where they double back. The plan is then the
    /// polyline through them.
    pub is_polyline: bool,
    /// The standard deviation of the points' own noise, if that is too large for the tolerance. The design then follows their course, and not each point.
    pub noise: Option<f64>,
}

/// Lines, arcs and clothoids, and gradients with parabolas, within `tolerance` of the points if
/// that can be.
///
/// The points are in order, and a `z` of NaN stands for no height. The result has no gap and no
/// kink, and its curvature jumps only where the points show no transition. The time grows linearly
/// with the number of points.
///
/// ```
/// use chainage_model::{DVec2, DVec3};
///
/// // A point every 5 m on a circle of 600 m radius.
/// let survey: Vec<DVec3> = (0..=60)
///     .map(|step| (DVec2::from_angle(f64::from(step) / 120.0) * 600.0).extend(f64::NAN))
///     .collect();
/// let found = chainage_analysis::fit("Curve", &survey, 0.001)?;
/// assert!((found.alignment.plan.segments()[0].start_radius - 600.0).abs() < 0.1);
/// # Ok::<(), chainage_model::InvalidGeometry>(())
/// ```
pub fn fit(name: &str, points: &[DVec3], tolerance: f64) -> Result<Fit, InvalidGeometry> {
    // This also refuses points that are no line.
    let level: Vec<DVec3> = points.iter().map(|point| point.with_z(f64::NAN)).collect();
    let polyline = Alignment::from_polyline(name, &level)?;

    let in_plan: Vec<DVec2> = points.iter().map(|point| point.truncate()).collect();
    let noise_in_plan = noise_beyond(&plan::unrolled(&in_plan, tolerance), tolerance);
    let attainable = |noise: Option<f64>| noise.map_or(tolerance, |noise| NOISE_BAND * noise);
    let found = plan::fit(&in_plan, attainable(noise_in_plan));
    let is_polyline = found.is_none();
    let (mut alignment, mut feet) = match found {
        Some(found) => (Alignment::new(name, found.plan), found.feet),
        None => (
            polyline,
            vec![
                Miss {
                    distance: 0.0,
                    size: f64::MAX
                };
                points.len()
            ],
        ),
    };
    find_better_feet(&alignment, &in_plan, tolerance, &mut feet)?;

    let mut levels = levels(points, &feet);
    let noise_in_height = noise_beyond(&levels, tolerance);
    alignment.profiles.extend(profile(
        &mut levels,
        alignment.length(),
        attainable(noise_in_height),
    ));
    let in_height = alignment
        .profile()
        .map(|profile| misses_in_height(profile, &levels));

    let mut beyond = Vec::new();
    for miss in feet.iter().chain(in_height.iter().flatten()) {
        if miss.size > tolerance {
            beyond.push((Distance(miss.distance), miss.size));
        }
    }
    beyond.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0));
    Ok(Fit {
        plan: largest_and_rms(&feet),
        height: in_height.as_deref().map(largest_and_rms),
        beyond,
        is_polyline,
        noise: noise_in_plan
            .into_iter()
            .chain(noise_in_height)
            .reduce(f64::max),
        alignment,
    })
}

/// Where along the design a point lies, and how far from it.
#[derive(Clone, Copy)]
struct Miss {
    distance: f64,
    size: f64,
}

fn largest_and_rms(misses: &[Miss]) -> [f64; 2] {
    let largest = misses.iter().map(|miss| miss.size).fold(0.0, f64::max);
    let squares: f64 = misses.iter().map(|miss| miss.size * miss.size).sum();
    [largest, (squares / misses.len() as f64).sqrt()]
}

/// A point that seems beyond the tolerance may lie nearer to another part of the plan.
fn find_better_feet(
    alignment: &Alignment,
    points: &[DVec2],
    tolerance: f64,
    feet: &mut [Miss],
) -> Result<(), InvalidGeometry> {
    let locator = Locator::new(std::slice::from_ref(alignment))?;
    for (foot, point) in feet.iter_mut().zip(points) {
        if foot.size > tolerance
            && let Some(found) = locator.nearest(*point)
        {
            foot.distance = found.distance.0.clamp(0.0, alignment.length());
            foot.size = found.separation;
        }
    }
    Ok(())
}

/// The points' heights, in order of distance.
fn levels(points: &[DVec3], feet: &[Miss]) -> Vec<Observation> {
    let mut levels = Vec::new();
    for (point, foot) in points.iter().zip(feet) {
        if point.z.is_finite() {
            levels.push(Observation {
                at: foot.distance,
                value: point.z,
                weight: 1.0,
            });
        }
    }
    levels.sort_by(|a, b| a.at.total_cmp(&b.at));
    levels
}

fn misses_in_height(profile: &Profile, levels: &[Observation]) -> Vec<Miss> {
    let miss = |each: &Observation| {
        let level = profile.level_at(Distance(each.at));
        Miss {
            distance: each.at,
            size: level.map_or(0.0, |level| (level.height - each.value).abs()),
        }
    };
    levels.iter().map(miss).collect()
}

fn profile(levels: &mut [Observation], length: f64, tolerance: f64) -> Option<Profile> {
    let first = levels.first()?.at;
    let last = levels.last()?.at;
    if last - first <= spline::SHORTEST {
        return None;
    }
    // The first and last points lie beside the plan's ends, and the profile should reach those.
    if first < tolerance {
        levels[0].at = 0.0;
    }
    if last > length - tolerance {
        levels[levels.len() - 1].at = length;
    }
    weigh(levels, tolerance);
    let spline = solve_plain(levels, &[Kind::Line, Kind::Arc], tolerance, |_| true)?;
    let mut segments = Vec::new();
    let mut start = spline.origin;
    for piece in &spline.pieces {
        let end = piece.carry(start, piece.length());
        segments.push(ProfileSegment::new(
            ProfileShape::Parabola,
            Distance(piece.from),
            piece.length(),
            start.value,
            [start.slope, end.slope],
        ));
        start = end;
    }
    Profile::new(segments).ok()
}
