use std::io;

use chainage_model::{Code, MILLIMETRE, Profile, ProfileSegment, ProfileShape, Report};

use super::{APPROXIMATED, Context, text};
use crate::feature;
use crate::pvi::{self, Pvi, Rounding};

const GAP_BRIDGED: Code = Code::loss("profile-gap-bridged");
const PROFILE_MOVED: Code = Code::loss("profile-moved");

/// The end of a curve needs no PVI of its own if it lies this close to the gradient.
const ON_GRADIENT: f64 = 0.2 * MILLIMETRE;

pub(super) fn write(
    profile: &Profile,
    default_name: &str,
    context: &mut Context<'_>,
    report: &mut Report,
) -> io::Result<()> {
    let pvis = intersections(
        &without_clothoids(profile, context.tolerance, report),
        report,
    );
    verify(profile, &pvis, context.tolerance, report);

    let details = &profile.details;
    let name = details.name.clone().or(text(default_name));
    context.xml.open(
        "ProfAlign",
        &[
            ("name", name),
            ("desc", details.description.clone()),
            ("state", feature::state(details)),
        ],
    )?;
    for (index, pvi) in pvis.iter().enumerate() {
        let length = |metres| Some(context.computed(metres));
        let (name, mut attributes) = match pvi.rounding {
            Rounding::None => ("PVI", Vec::new()),
            Rounding::Parabola(back, ahead) if back == ahead => {
                ("ParaCurve", vec![("length", length(back + ahead))])
            }
            Rounding::Parabola(back, ahead) => (
                "UnsymParaCurve",
                vec![("lengthIn", length(back)), ("lengthOut", length(ahead))],
            ),
            Rounding::Circle(radius) => {
                let turn = pvi.gradient_to(&pvis[index + 1]).atan()
                    - pvis[index - 1].gradient_to(pvi).atan();
                let radius = chainage_core::number::round(context.unit.express(radius), 6);
                let radius_in_metres = context.unit.to_metres(radius);
                (
                    "CircCurve",
                    vec![
                        ("length", length(radius_in_metres * turn.abs())),
                        ("radius", length(radius_in_metres)),
                    ],
                )
            }
        };
        attributes.push(("desc", pvi.description.clone()));
        let point = format!(
            "{} {}",
            context.station(pvi.distance),
            context.computed(pvi.height)
        );
        context.xml.leaf(name, &attributes, &point)?;
    }
    feature::write(
        &mut context.xml,
        details,
        &[("id", details.id.clone().into())],
    )?;
    context.xml.close()
}

/// LandXML has no vertical clothoid, so parabolas stand in for each.
fn without_clothoids(
    profile: &Profile,
    tolerance: f64,
    report: &mut Report,
) -> Vec<ProfileSegment> {
    let mut segments = Vec::new();
    for segment in profile.segments() {
        if !matches!(segment.shape, ProfileShape::Clothoid { .. }) {
            segments.push(segment.clone());
            continue;
        }
        for pairs in (0..12).map(|doublings| 1 << doublings) {
            let step = segment.length / f64::from(pairs);
            let pair = |from: f64| {
                ProfileSegment::parabola_pair(
                    segment.start + from,
                    step,
                    segment.level_at(from),
                    segment.level_at(from + step),
                )
            };
            let parabolas: Vec<_> = (0..pairs)
                .flat_map(|index| pair(f64::from(index) * step))
                .collect();
            let deviation = largest_difference(&parabolas, profile);
            if deviation <= tolerance / 4.0 || pairs == 1 << 11 {
                report.add(
                    APPROXIMATED
                        .entry("LandXML has no vertical clothoid, so parabolas stand in for it")
                        .size(deviation),
                );
                segments.extend(parabolas);
                break;
            }
        }
    }
    segments
}

fn largest_difference(segments: &[ProfileSegment], profile: &Profile) -> f64 {
    let places = segments.iter().flat_map(|segment| {
        [0.05, 0.33, 0.5, 0.67, 0.95].map(|share| (segment, segment.length * share))
    });
    let differences = places.filter_map(|(s, along)| {
        Some((profile.level_at(s.start + along)?.height - s.level_at(along).height).abs())
    });
    differences.fold(0.0, f64::max)
}

/// The PVIs of the segments. A joint gets one only where the gradients on both sides do not already give it.
fn intersections(segments: &[ProfileSegment], report: &mut Report) -> Vec<Pvi> {
    // Each PVI, and whether it may be left out.
    let mut points: Vec<(Pvi, bool)> = Vec::new();
    let mut index = 0;
    while let Some(segment) = segments.get(index) {
        let previous = index.checked_sub(1).map(|before| &segments[before]);
        let (curve, used) = curve(&segments[index..]);
        let mut start = Pvi::plain(segment.start, segment.height);
        start.description = segment
            .details
            .description
            .clone()
            .filter(|_| curve.is_none());
        if let Some(previous) = previous {
            let (gap, end) = (segment.start - previous.end(), previous.end_level());
            if gap > 2.0 * MILLIMETRE {
                report.add(
                    GAP_BRIDGED
                        .entry("LandXML has no gaps in a profile, so a gradient bridges one")
                        .size(gap),
                );
            }
            if gap > 2.0 * MILLIMETRE
                || (end.height + end.gradient * gap - segment.height).abs() > 2.0 * ON_GRADIENT
            {
                let along = previous.length + gap.min(0.0);
                points.push((
                    Pvi::plain(previous.start + along, previous.level_at(along).height),
                    false,
                ));
            }
        }
        let beside_curve = previous
            .is_some_and(|previous| curve.is_some() || previous.shape != ProfileShape::Gradient);
        points.push((start, beside_curve));
        points.extend(curve.map(|curve| (curve, false)));
        index += used;
    }
    points.extend(
        segments
            .last()
            .map(|last| (Pvi::plain(last.end(), last.end_level().height), false)),
    );

    let mut pvis: Vec<Pvi> = Vec::new();
    for (index, (pvi, optional)) in points.iter().enumerate() {
        let next = points[index + 1..]
            .iter()
            .find(|(_, optional)| !optional)
            .map(|(next, _)| next);
        let implied = pvis
            .last()
            .zip(next)
            .filter(|_| *optional)
            .is_some_and(|(last, next)| {
                (last.height + last.gradient_to(next) * (pvi.distance - last.distance) - pvi.height)
                    .abs()
                    <= ON_GRADIENT
            });
        if !implied {
            pvis.push(pvi.clone());
        }
    }
    pvis
}

/// The PVI of the curve with which `segments` begin, if they do, and how many segments it stands for.
fn curve(segments: &[ProfileSegment]) -> (Option<Pvi>, usize) {
    let first = &segments[0];
    let at = |back: f64, rounding| Pvi {
        distance: first.start + back,
        height: first.height + first.start_gradient * back,
        rounding,
        description: first.details.description.clone(),
    };
    match (first.shape, first.radius(), segments.get(1)) {
        (ProfileShape::Parabola, _, Some(second)) if is_unsymmetrical_pair(first, second) => (
            Some(at(
                first.length,
                Rounding::Parabola(first.length, second.length),
            )),
            2,
        ),
        (ProfileShape::Parabola, ..) => (
            Some(at(
                first.length / 2.0,
                Rounding::Parabola(first.length / 2.0, first.length / 2.0),
            )),
            1,
        ),
        (ProfileShape::Circle, Some(radius), _) => {
            let [before, after] = [first.start_gradient, first.end_gradient]
                .map(|gradient| 1.0 / gradient.hypot(1.0));
            (
                Some(at(
                    first.length * before / (before + after),
                    Rounding::Circle(radius.abs()),
                )),
                1,
            )
        }
        _ => (None, 1),
    }
}

/// Whether two parabolas of different lengths join smoothly right under the intersection of their outer gradients.
fn is_unsymmetrical_pair(first: &ProfileSegment, second: &ProfileSegment) -> bool {
    let middle = (first.start_gradient * first.length + second.end_gradient * second.length)
        / (first.length + second.length);
    let misfits = [
        first.end_gradient - middle,
        second.start_gradient - middle,
        second.start - first.end(),
        second.height - first.end_level().height,
    ];
    second.shape == ProfileShape::Parabola
        && (first.length - second.length).abs() > 1e-6
        && misfits.iter().all(|misfit| misfit.abs() < 1e-9)
}

/// Reads the PVIs back. Segments that overlap in the source cannot all be kept.
fn verify(profile: &Profile, pvis: &[Pvi], tolerance: f64, report: &mut Report) {
    let mut written = pvi::segments(pvis).0;
    written.retain(|segment| segment.length > 40.0 * MILLIMETRE);
    let moved = largest_difference(&written, profile);
    if moved > tolerance.max(MILLIMETRE) {
        report.add(
            PROFILE_MOVED
                .entry("the profile's segments do not join up, so PVIs cannot give it exactly")
                .size(moved),
        );
    }
}
