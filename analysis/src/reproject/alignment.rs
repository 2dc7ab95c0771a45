//! The image of an alignment on another map.
//!
//! Over one segment a change of map is very nearly a turn and a scale, which keep every type of curve.

use chainage_model::{
    Alignment, Cant, DVec3, Distance, InvalidGeometry, Law, MapConversion, Plan, PlanSegment,
    PlanShape, Profile, ProfileSegment, StationEquation, Stationing,
};

use super::{Moved, Mover};

/// The share of the tolerance that one move may take, so that the way there and back stays within it.
const SHARE: f64 = 0.4;
/// A segment is split into this many parts at most.
const MAX_PARTS: usize = 1000;
/// A segment is compared with its exact image at this many steps.
const STEPS: usize = 8;

/// The old and the new distance of each joint of the new plan.
pub(super) struct Stretch(Vec<(f64, f64)>);

impl Stretch {
    /// The new distance of an old one.
    pub(super) fn at(&self, old: Distance) -> Distance {
        let next = self
            .0
            .partition_point(|(known, _)| *known < old.0)
            .clamp(1, self.0.len() - 1);
        let ((a, from), (b, to)) = (self.0[next - 1], self.0[next]);
        Distance(from + (to - from) * (old.0 - a) / (b - a).max(1e-300))
    }
}

/// The images of `count` equal parts, for the smallest count at which `image` stays within `tolerance`.
fn in_parts<T, E>(
    can_split: bool,
    tolerance: f64,
    image: impl Fn(f64, f64) -> Result<(T, f64), E>,
) -> Result<(Vec<T>, f64), E> {
    let mut count = 1;
    loop {
        let (parts, deviations): (Vec<T>, Vec<f64>) = (0..count)
            .map(|part| image(part as f64 / count as f64, (part + 1) as f64 / count as f64))
            .collect::<Result<_, E>>()?;
        let deviation = deviations.into_iter().fold(0.0, f64::max);
        if deviation <= tolerance || !can_split || count >= MAX_PARTS {
            return Ok((parts, deviation));
        }
        // The deviation falls with the square of the length.
        count = ((count as f64 * (deviation / tolerance).sqrt()).ceil() as usize)
            .clamp(count + 1, MAX_PARTS.min(count * 16));
    }
}

fn plan_image<E: From<InvalidGeometry>>(
    segment: &PlanSegment,
    [from, to]: [f64; 2],
    mover: Mover<'_, E>,
) -> Result<(PlanSegment, f64), E> {
    let mut part = segment.clone();
    if to - from < 1.0 {
        let [start, end] = [from, to].map(|share| segment.pose_at(segment.length * share));
        let radii = if segment.shape == PlanShape::Arc {
            [segment.start_radius; 2]
        } else {
            [start.curvature.recip(), end.curvature.recip()]
        };
        part = PlanSegment::new(
            segment.shape,
            start.point,
            start.direction,
            segment.length * (to - from),
            radii,
        );
        if from == 0.0 {
            part.details = segment.details.clone();
        }
    }
    let at = |segment: &PlanSegment, step: usize| {
        segment
            .pose_at(segment.length * step as f64 / STEPS as f64)
            .point
    };
    // The last point gives the turn and scale of a segment whose ends are too close together to give them.
    let is_short = at(&part, STEPS).distance(part.start) < (0.2 * part.length).max(0.1);
    let old: Vec<DVec3> = (0..=STEPS)
        .map(|step| at(&part, step))
        .chain([part.start + DVec3::X.truncate()])
        .map(|point| point.extend(f64::NAN))
        .collect();
    let mut new = old.clone();
    mover(&mut new)?;
    let [before, after] =
        [&old, &new].map(|points| (points[STEPS + usize::from(is_short)] - points[0]).truncate());
    let (scale, rotation) = (after.length() / before.length(), before.angle_to(after));
    let whole = Alignment::new("", Plan::new(vec![part])?);
    let mut moved = whole
        .on_map(&MapConversion {
            origin: DVec3::ZERO,
            rotation,
            scale: DVec3::new(scale, scale, 1.0),
        })?
        .plan
        .segments()[0]
        .clone();
    moved.start = new[0].truncate();
    let deviation = (1..=STEPS)
        .map(|step| at(&moved, step).distance(new[step].truncate()))
        .fold(0.0, f64::max);
    Ok((moved, deviation))
}

fn profile_image<E>(
    old: &Alignment,
    segment: &ProfileSegment,
    [from, to]: [f64; 2],
    stretch: &Stretch,
    mover: Mover<'_, E>,
) -> Result<(ProfileSegment, f64), E> {
    let mut moved = if to - from < 1.0 {
        segment.part(segment.length * from, segment.length * to)
    } else {
        segment.clone()
    };
    let alongs: Vec<f64> = (0..=STEPS)
        .map(|step| moved.length * step as f64 / STEPS as f64)
        .collect();
    let on_plan = |along: f64| Distance((moved.start.0 + along).clamp(0.0, old.length()));
    let mut points: Vec<DVec3> = alongs
        .iter()
        .map(|along| {
            old.plan
                .pose_at(on_plan(*along))
                .point
                .extend(moved.level_at(*along).height)
        })
        .collect();
    let rise = points[STEPS].z - points[0].z;
    mover(&mut points)?;
    let distances: Vec<Distance> = alongs
        .iter()
        .map(|along| stretch.at(moved.start + *along))
        .collect();
    let (length, tilt) = (
        distances[STEPS] - distances[0],
        points[STEPS].z - points[0].z - rise,
    );
    for gradient in [&mut moved.start_gradient, &mut moved.end_gradient] {
        *gradient = (*gradient * moved.length + tilt) / length;
    }
    (moved.start, moved.length, moved.height) = (distances[0], length, points[0].z);
    let deviation = distances
        .iter()
        .zip(&points)
        .map(|(distance, point)| (moved.level_at(*distance - moved.start).height - point.z).abs());
    let deviation = deviation.fold(0.0, f64::max);
    Ok((moved, deviation))
}

/// Chainage that names the same places. An equation at a joint keeps it so for programs that know no scale.
fn stationing(
    old: &Alignment,
    stretch: &Stretch,
    tolerance: f64,
    outcome: &mut Moved,
) -> Result<Stationing, InvalidGeometry> {
    let (stationing, mut sections) = (&old.stationing, Vec::<StationEquation>::new());
    let is_real = |(index, section): &(usize, &StationEquation)| {
        let before = &stationing.sections()[index.saturating_sub(1)];
        *index == 0
            || (before.scale == 1.0 && section.scale == 1.0)
            || before.increasing != section.increasing
            || before.prefix != section.prefix
            || (before.station_at(section.distance).0 - section.ahead.0).abs() > 1e-4
    };
    let real: Vec<&StationEquation> = stationing
        .sections()
        .iter()
        .enumerate()
        .filter(is_real)
        .map(|(_, section)| section)
        .collect();
    for (index, &section) in real.iter().enumerate() {
        let end = real
            .get(index + 1)
            .map_or(Distance(old.length()), |next| next.distance);
        let first = stretch
            .0
            .partition_point(|(joint, _)| *joint <= section.distance.0 + 1e-3);
        let joints = stretch.0[first..]
            .iter()
            .map(|(joint, _)| Distance(*joint))
            .take_while(|joint| *joint < end + -1e-3);
        let mut current = section.clone();
        (current.distance, current.scale) = (stretch.at(section.distance), 1.0);
        for joint in joints.chain([end]) {
            let (distance, station) = (stretch.at(joint), stationing.station_back(joint));
            let drift = (current.unscaled_station_at(distance).0 - station.0).abs();
            if drift <= tolerance || distance - current.distance < 1e-3 {
                continue;
            }
            (current.scale, outcome.drift) = (
                (station.0 - current.ahead.0).abs() / (distance - current.distance),
                outcome.drift.max(drift),
            );
            if joint < end {
                let mut next = StationEquation::new(distance, station);
                (next.increasing, next.prefix) = (section.increasing, section.prefix.clone());
                sections.push(std::mem::replace(&mut current, next));
                outcome.equations += 1;
            }
        }
        sections.push(current);
    }
    Stationing::new(stationing.start().ahead, sections)
}

pub(super) fn image<E: From<InvalidGeometry>>(
    old: &Alignment,
    mover: Mover<'_, E>,
    tolerance: f64,
) -> Result<(Alignment, Stretch, Moved), E> {
    let (mut new, mut outcome, tolerance) = (old.clone(), Moved::default(), tolerance * SHARE);
    let mut count = |parts: usize, deviation: f64| {
        (outcome.splits, outcome.deviation) =
            (outcome.splits + parts - 1, outcome.deviation.max(deviation))
    };
    let (mut segments, mut joints) = (Vec::new(), vec![(0.0, 0.0)]);
    for (start, segment) in old.plan.placed_segments() {
        let can_split = matches!(
            segment.shape,
            PlanShape::Line | PlanShape::Arc | PlanShape::Spiral(Law::Linear)
        );
        let (parts, deviation) = in_parts(can_split, tolerance, |from, to| {
            plan_image(segment, [from, to], mover)
        })?;
        count(parts.len(), deviation);
        for (index, part) in parts.iter().enumerate() {
            joints.push((
                start.0 + segment.length * (index + 1) as f64 / parts.len() as f64,
                joints[joints.len() - 1].1 + part.length,
            ));
        }
        segments.extend(parts);
    }
    let stretch = Stretch(joints);
    new.plan = Plan::new(segments)?;
    new.plan.details = old.plan.details.clone();
    for profile in &mut new.profiles {
        let mut segments = Vec::new();
        for segment in profile.segments() {
            let (parts, deviation) = in_parts(segment.length > 10.0, tolerance, |from, to| {
                profile_image(old, segment, [from, to], &stretch, mover)
            })?;
            count(parts.len(), deviation);
            segments.extend(parts);
        }
        let details = std::mem::replace(profile, Profile::new(segments)?).details;
        profile.details = details;
    }
    if let Some(cant) = &mut new.cant {
        let mut segments = cant.segments().to_vec();
        for segment in &mut segments {
            (segment.start, segment.length) = (
                stretch.at(segment.start),
                stretch.at(segment.end()) - stretch.at(segment.start),
            );
        }
        let before = std::mem::replace(cant, Cant::new(cant.rail_head_distance(), segments)?);
        (cant.details, cant.gauge) = (before.details, before.gauge);
    }
    new.referents
        .iter_mut()
        .for_each(|referent| referent.distance = stretch.at(referent.distance));
    new.speeds
        .iter_mut()
        .for_each(|speed| speed.distance = stretch.at(speed.distance));
    new.stationing = stationing(old, &stretch, tolerance, &mut outcome)?;
    Ok((new, stretch, outcome))
}
