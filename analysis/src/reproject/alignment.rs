//! The image of an alignment on another map.
//!
//! Over one segment a change of map is very nearly a turn and a scale, which keep every type of
//! curve.

use chainage_model::{
    Alignment, Cant, DVec2, DVec3, Distance, InvalidGeometry, Law, MILLIMETRE, MapConversion, Plan,
    PlanSegment, PlanShape, Profile, ProfileSegment, StationEquation, Stationing,
};

use super::{Moved, Mover};

/// The share of the tolerance that one move may take, so that the way there and back stays within
/// it.
const SHARE: f64 = 0.4;
/// A segment is split into this many parts at most.
const MAX_PARTS: usize = 1000;
/// A segment is compared with its exact image at this many steps.
const STEPS: usize = 8;

/// The number of parts grows at most this much in one try, in case the estimate is wild.
const MAX_GROWTH: usize = 16;

/// A profile segment of this many metres or less is not split.
const SHORT_SLOPE: f64 = 10.0;

/// A chord shows a segment's turn and scale only if it is this share of its length, and this many
/// metres.
const MIN_CHORD_SHARE: f64 = 0.2;
const MIN_CHORD: f64 = 0.1;

/// An equation that changes the station by less than this many metres was added by an earlier move.
const NO_BREAK: f64 = 1e-4;

/// How distances along the old plan become distances along the new one.
pub(super) struct Stretch(Vec<Joint>);

/// A joint of the new plan, with its distance along each.
#[derive(Clone, Copy)]
struct Joint {
    old: f64,
    new: f64,
}

impl Stretch {
    /// The new distance of an old one.
    pub(super) fn at(&self, old: Distance) -> Distance {
        let next = self
            .0
            .partition_point(|joint| joint.old < old.0)
            .clamp(1, self.0.len() - 1);
        let from = self.0[next - 1];
        let to = self.0[next];
        let old_length = (to.old - from.old).max(f64::MIN_POSITIVE);
        Distance(from.new + (to.new - from.new) * (old.0 - from.old) / old_length)
    }

    /// The old distances of the joints between two, and not at either.
    fn joints_between(&self, from: Distance, to: Distance) -> impl Iterator<Item = Distance> {
        let first = self
            .0
            .partition_point(|joint| joint.old <= from.0 + MILLIMETRE);
        let joints = self.0[first..].iter().map(|joint| Distance(joint.old));
        joints.take_while(move |joint| *joint < to + -MILLIMETRE)
    }
}

/// The images of `count` equal parts, for the smallest count at which `image` stays within
/// `tolerance`.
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
            .clamp(count + 1, MAX_PARTS.min(count * MAX_GROWTH));
    }
}

/// The part of a line, an arc or a clothoid between two shares of its length.
fn part_of(segment: &PlanSegment, from: f64, to: f64) -> PlanSegment {
    if to - from >= 1.0 {
        return segment.clone();
    }
    let start = segment.pose_at(segment.length * from);
    let end = segment.pose_at(segment.length * to);
    let radii = match segment.shape {
        PlanShape::Arc => [segment.start_radius; 2],
        _ => [start.curvature.recip(), end.curvature.recip()],
    };
    let mut part = PlanSegment::new(
        segment.shape,
        start.point,
        start.direction,
        segment.length * (to - from),
        radii,
    );
    if from == 0.0 {
        part.details = segment.details.clone();
    }
    part
}

/// The segment turned and scaled as `mover` does its chord, and how far that lies from its exact
/// image.
fn plan_image<E: From<InvalidGeometry>>(
    part: PlanSegment,
    mover: Mover<'_, E>,
) -> Result<(PlanSegment, f64), E> {
    let at = |segment: &PlanSegment, step: usize| {
        segment
            .pose_at(segment.length * step as f64 / STEPS as f64)
            .point
    };
    let mut old: Vec<DVec3> = (0..=STEPS)
        .map(|step| at(&part, step).extend(f64::NAN))
        .collect();
    // One more point, a metre to the east, stands in for the end where the chord is too short.
    old.push((part.start + DVec2::X).extend(f64::NAN));
    let mut new = old.clone();
    mover(&mut new)?;

    let is_short =
        at(&part, STEPS).distance(part.start) < (MIN_CHORD_SHARE * part.length).max(MIN_CHORD);
    let witness = if is_short { STEPS + 1 } else { STEPS };
    let before = (old[witness] - old[0]).truncate();
    let after = (new[witness] - new[0]).truncate();
    let scale = after.length() / before.length();
    let similarity = MapConversion {
        origin: DVec3::ZERO,
        rotation: before.angle_to(after),
        scale: DVec3::new(scale, scale, 1.0),
    };
    let turned = Alignment::new("", Plan::new(vec![part])?).on_map(&similarity)?;
    let mut moved = turned.plan.segments()[0].clone();
    moved.start = new[0].truncate();

    let deviation = (1..=STEPS)
        .map(|step| at(&moved, step).distance(new[step].truncate()))
        .fold(0.0, f64::max);
    Ok((moved, deviation))
}

/// The part of a profile segment between two shares, stretched and tilted onto its moved ends, and
/// how far that lies from its exact image.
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
    let length = distances[STEPS] - distances[0];
    let tilt = points[STEPS].z - points[0].z - rise;
    for gradient in [&mut moved.start_gradient, &mut moved.end_gradient] {
        *gradient = (*gradient * moved.length + tilt) / length;
    }
    moved.start = distances[0];
    moved.length = length;
    moved.height = points[0].z;
    let deviation = distances
        .iter()
        .zip(&points)
        .map(|(distance, point)| (moved.level_at(*distance - moved.start).height - point.z).abs());
    let deviation = deviation.fold(0.0, f64::max);
    Ok((moved, deviation))
}

/// The start and the equations, without those that only an earlier move has added.
fn real_sections(stationing: &Stationing) -> Vec<&StationEquation> {
    let mut real = vec![stationing.start()];
    for pair in stationing.sections().windows(2) {
        let before = &pair[0];
        let section = &pair[1];
        let is_real = (before.scale == 1.0 && section.scale == 1.0)
            || before.increasing != section.increasing
            || before.prefix != section.prefix
            || (before.station_at(section.distance).0 - section.ahead.0).abs() > NO_BREAK;
        if is_real {
            real.push(section);
        }
    }
    real
}

/// Chainage that names the same places. An equation at a joint keeps it so for programs that know
/// no scale.
fn stationing(
    old: &Alignment,
    stretch: &Stretch,
    tolerance: f64,
    outcome: &mut Moved,
) -> Result<Stationing, InvalidGeometry> {
    let real = real_sections(&old.stationing);
    let mut sections = Vec::new();
    for (index, &section) in real.iter().enumerate() {
        let end = real
            .get(index + 1)
            .map_or(Distance(old.length()), |next| next.distance);
        let mut current = section.clone();
        current.distance = stretch.at(section.distance);
        current.scale = 1.0;
        for joint in stretch.joints_between(section.distance, end).chain([end]) {
            let distance = stretch.at(joint);
            let station = old.stationing.station_back(joint);
            let drift = (current.unscaled_station_at(distance).0 - station.0).abs();
            if drift <= tolerance || distance - current.distance < MILLIMETRE {
                continue;
            }
            current.scale = (station.0 - current.ahead.0).abs() / (distance - current.distance);
            outcome.drift = outcome.drift.max(drift);
            if joint < end {
                let mut next = StationEquation::new(distance, station);
                next.increasing = section.increasing;
                next.prefix = section.prefix.clone();
                sections.push(current);
                current = next;
                outcome.equations += 1;
            }
        }
        sections.push(current);
    }
    Stationing::new(old.stationing.start().ahead, sections)
}

/// An alignment on the new map.
pub(super) struct Image {
    pub(super) alignment: Alignment,
    pub(super) stretch: Stretch,
    pub(super) outcome: Moved,
}

pub(super) fn image<E: From<InvalidGeometry>>(
    old: &Alignment,
    mover: Mover<'_, E>,
    tolerance: f64,
) -> Result<Image, E> {
    let tolerance = tolerance * SHARE;
    let mut outcome = Moved::default();
    let mut new = old.clone();
    let (plan, stretch) = moved_plan(&old.plan, mover, tolerance, &mut outcome)?;
    new.plan = plan;

    for profile in &mut new.profiles {
        let mut segments = Vec::new();
        for segment in profile.segments() {
            let image = |from, to| profile_image(old, segment, [from, to], &stretch, mover);
            let (parts, deviation) = in_parts(segment.length > SHORT_SLOPE, tolerance, image)?;
            outcome.add_segment(parts.len(), deviation);
            segments.extend(parts);
        }
        let details = std::mem::take(&mut profile.details);
        *profile = Profile::new(segments)?;
        profile.details = details;
    }
    if let Some(cant) = &mut new.cant {
        *cant = stretched_cant(cant, &stretch)?;
    }
    for referent in &mut new.referents {
        referent.distance = stretch.at(referent.distance);
    }
    for speed in &mut new.speeds {
        speed.distance = stretch.at(speed.distance);
    }
    if old.has_chainage {
        new.stationing = stationing(old, &stretch, tolerance, &mut outcome)?;
    }
    Ok(Image {
        alignment: new,
        stretch,
        outcome,
    })
}

fn moved_plan<E: From<InvalidGeometry>>(
    old: &Plan,
    mover: Mover<'_, E>,
    tolerance: f64,
    outcome: &mut Moved,
) -> Result<(Plan, Stretch), E> {
    let mut segments = Vec::new();
    let mut joints = vec![Joint { old: 0.0, new: 0.0 }];
    let mut length = 0.0;
    for (start, segment) in old.placed_segments() {
        // A part of any other transition is no transition of its type.
        let can_split = matches!(
            segment.shape,
            PlanShape::Line | PlanShape::Arc | PlanShape::Spiral(Law::Linear)
        );
        let image = |from, to| plan_image(part_of(segment, from, to), mover);
        let (parts, deviation) = in_parts(can_split, tolerance, image)?;
        outcome.add_segment(parts.len(), deviation);
        for (index, part) in parts.iter().enumerate() {
            length += part.length;
            let old = start.0 + segment.length * (index + 1) as f64 / parts.len() as f64;
            joints.push(Joint { old, new: length });
        }
        segments.extend(parts);
    }
    let mut plan = Plan::new(segments)?;
    plan.details = old.details.clone();
    Ok((plan, Stretch(joints)))
}

fn stretched_cant(old: &Cant, stretch: &Stretch) -> Result<Cant, InvalidGeometry> {
    let mut segments = old.segments().to_vec();
    for segment in &mut segments {
        let end = stretch.at(segment.end());
        segment.start = stretch.at(segment.start);
        segment.length = end - segment.start;
    }
    let mut cant = Cant::new(old.rail_head_distance(), segments)?;
    cant.details = old.details.clone();
    cant.gauge = old.gauge;
    Ok(cant)
}
