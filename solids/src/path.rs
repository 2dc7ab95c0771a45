//! The frames that a profile passes through along a curve.

use chainage_model::{
    Alignment, DAffine3, DMat3, DQuat, DVec3, Directrix, Distance, Edge, MICROMETRE,
    StationedOutline, angle_between,
};

use crate::Failure;

/// A frame this close to an end of the sweep would make a sliver, and is left out.
const SLIVER: f64 = 1e-4;

/// Two distances that differ by less than this are one place.
const SAME_PLACE: f64 = 1e-5;

/// Two vertices that are closer than this give no direction.
const SAME_POINT: f64 = 1e-7;

/// A smaller kink in radians needs no mitre.
const KINK: f64 = 1e-3;

/// A mitre widens a section by no more than the reciprocal of this, however sharp the corner.
const MITRE_LIMIT: f64 = 0.2;

/// From a profile to an alignment's frame: its x lies to the left, and its y upwards.
const ACROSS: DAffine3 = DAffine3::from_cols(DVec3::Y, DVec3::Z, DVec3::X, DVec3::ZERO);

/// A cant ramp is cut into this many steps.
const RAMP_STEPS: usize = 8;

/// The curve's frame at each distance from `from` to `to` that a sweep needs, and at the `stops`
/// between. A corner gets a mitre.
fn frames(
    alignment: &Alignment,
    from: f64,
    to: f64,
    stops: &[f64],
    tolerance: f64,
) -> Result<Vec<(f64, DAffine3)>, Failure> {
    let [low, high] = [from.min(to), from.max(to)]
        .map(|distance| Distance(distance.clamp(0.0, alignment.length())));
    let mut distances: Vec<f64> = alignment
        .flatten((low, high), alignment.profile(), tolerance)
        .map_err(|_| Failure::TooLarge)?
        .into_iter()
        .map(|(distance, _)| distance.0)
        .collect();
    let ramps = alignment
        .cant
        .as_ref()
        .map_or(&[][..], |cant| cant.segments());
    let ramps = ramps[ramps.partition_point(|ramp| ramp.end() < low)..]
        .iter()
        .take_while(|ramp| ramp.start < high)
        .filter(|ramp| ramp.law.is_some());
    distances.extend(ramps.flat_map(|ramp| {
        (0..=RAMP_STEPS).map(|step| ramp.start.0 + ramp.length * step as f64 / RAMP_STEPS as f64)
    }));

    distances.extend(stops);
    distances
        .retain(|distance| *distance > from.min(to) + SLIVER && *distance < from.max(to) - SLIVER);
    distances.extend([from, to]);
    distances.sort_by(|a, b| {
        if from <= to {
            a.total_cmp(b)
        } else {
            b.total_cmp(a)
        }
    });
    distances.dedup_by(|a, b| (*a - *b).abs() < SAME_PLACE && *a != to);
    let frame = |distance| (distance, mitred_frame(alignment, distance));
    Ok(distances.into_iter().map(frame).collect())
}

fn mitred_frame(alignment: &Alignment, distance: f64) -> DAffine3 {
    let plan = &alignment.plan;
    let at = Distance(distance);
    let mut frame = alignment.frame_at(at, true);
    let (start, segment) = plan.segment_at(at + MICROMETRE);
    if (at - start).abs() < SAME_PLACE && start.0 > 0.0 {
        let arriving = plan.pose_at(start + -MICROMETRE).direction;
        let kink = angle_between(arriving, segment.direction);
        if kink.abs() > KINK {
            let widening = 1.0 / (kink / 2.0).cos().max(MITRE_LIMIT);
            let mitre = DMat3::from_diagonal(DVec3::new(1.0, widening, 1.0));
            let leaving = alignment.frame_at(start + SAME_POINT, true).matrix3;
            frame.matrix3 = DMat3::from_rotation_z(-kink / 2.0) * leaving * mitre;
        }
    }
    frame
}

/// The frame with its z axis made vertical.
fn upright(frame: DAffine3) -> DAffine3 {
    DAffine3::from_mat3_translation(
        axes(None, Some(frame.x_axis))
            * DMat3::from_diagonal(DVec3::new(1.0, frame.y_axis.length(), 1.0)),
        frame.translation,
    )
}

/// A frame at each vertex, with z along the line and a mitre at each corner. Without a `reference`
/// for x, the frames do not twist.
fn mitred(line: &[DVec3], reference: Option<DVec3>) -> Vec<DAffine3> {
    let mut line = line.to_vec();
    line.dedup_by(|a, b| a.distance(*b) < SAME_POINT);
    let tangents: Vec<DVec3> = line
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).normalize())
        .collect();
    let Some(&first) = tangents.first() else {
        return Vec::new();
    };
    // A line that closes has a mitre where its ends meet.
    let last = tangents[tangents.len() - 1];
    let is_closed = line.len() > 3 && line[0].distance(line[line.len() - 1]) < SAME_POINT;
    let [before_start, after_end] = if is_closed {
        [last, first]
    } else {
        [first, last]
    };
    let mut x = axes(Some(before_start), Some(DVec3::Z)).x_axis;
    let frame = |(index, point): (usize, &DVec3)| {
        let arriving = index
            .checked_sub(1)
            .map_or(before_start, |previous| tangents[previous]);
        let leaving = tangents.get(index).copied().unwrap_or(after_end);
        let square = axes(Some(arriving), reference.or(Some(x)));
        x = DQuat::from_rotation_arc(arriving, leaving) * square.x_axis;
        let normal = (arriving + leaving).normalize_or(arriving);
        let slide = |axis: DVec3| {
            axis - arriving * axis.dot(normal) / arriving.dot(normal).max(MITRE_LIMIT)
        };
        DAffine3::from_cols(slide(square.x_axis), slide(square.y_axis), normal, *point)
    };
    line.iter().enumerate().map(frame).collect()
}

/// Two directions that differ by less than this many radians span no plane.
const PARALLEL: f64 = 1e-9;

/// The right-handed axes with this z, and with x as near to `x` as it can be.
pub fn axes(z: Option<DVec3>, x: Option<DVec3>) -> DMat3 {
    let z = z.unwrap_or(DVec3::Z);
    let square = |x: DVec3| {
        Some(x.reject_from_normalized(z))
            .filter(|x| x.length() > PARALLEL)
            .map(DVec3::normalize)
    };
    let x = x
        .and_then(square)
        .or_else(|| square(DVec3::X))
        .unwrap_or(DVec3::Y);
    DMat3::from_cols(x, z.cross(x), z)
}

/// The frames of a profile that stays square to a directrix, with its x axis nearest to
/// `reference`.
pub(crate) fn along(
    directrix: &Directrix,
    reference: Option<DVec3>,
    follows_cant: bool,
    tolerance: f64,
) -> Result<Vec<DAffine3>, Failure> {
    let (alignment, [from, to]) = match directrix {
        Directrix::Alignment(alignment, range) => (alignment, range),
        Directrix::Edges(edges) => return Ok(mitred(&Edge::flatten(edges, tolerance), reference)),
        _ => return Err(Failure::Degenerate),
    };
    let place = |(_, frame): (f64, DAffine3)| {
        let Some(reference) = reference else {
            return frame * ACROSS;
        };
        let mut square = axes(Some(frame.x_axis), Some(reference));
        if follows_cant {
            // It tilts as the curve's own frame does against a level one.
            let level = axes(Some(frame.x_axis), Some(DVec3::Z)).x_axis;
            square = DMat3::from_quat(DQuat::from_rotation_arc(level, frame.z_axis.normalize()))
                * square;
        }
        DAffine3::from_mat3_translation(square, frame.translation)
    };
    Ok(frames(alignment, from.0, to.0, &[], tolerance)?
        .into_iter()
        .map(place)
        .collect())
}

/// Each step from one cross section to the next: its share of the way, and the profile's frame.
/// There is a step at each of the distances in `stops`.
pub fn span(
    alignment: &Alignment,
    [from, to]: [&StationedOutline; 2],
    stops: &[f64],
    plumb: bool,
    tolerance: f64,
) -> Result<Vec<(f64, DAffine3)>, Failure> {
    let frames = frames(alignment, from.distance.0, to.distance.0, stops, tolerance)?;
    let mut steps = Vec::new();
    for (index, &(distance, frame)) in frames.iter().enumerate() {
        let mut share = (distance - from.distance.0) / (to.distance - from.distance);
        if index + 1 == frames.len() {
            share = 1.0;
        } else if !share.is_finite() {
            share = 0.0;
        }
        let on_curve = if plumb { upright(frame) } else { frame };
        let beside = DAffine3::from_rotation_translation(
            from.turn.slerp(to.turn, share),
            from.offsets.lerp(to.offsets, share),
        );
        steps.push((share, on_curve * beside * ACROSS));
    }
    Ok(steps)
}
