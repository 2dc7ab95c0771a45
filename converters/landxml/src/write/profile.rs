//! A profile as a `ProfAlign`.
use std::io;

use chainage_core::NOT_CONVERTED;
use chainage_model::{
    Aspect, Code, Details, MICROMETRE, MILLIMETRE, Profile, ProfileSegment, ProfileShape, Pvi,
    Report, Rounding, segments_through,
};

use super::{APPROXIMATED, Context, text};

use crate::{feature, parts};

/// Two parabolas that were one curve join up to within this.
const NOISE: f64 = 1e-9;

const HEIGHTS: &[Aspect] = &[
    Aspect::Heights,
    Aspect::FurtherProfiles,
    Aspect::PartDetails,
];

const GAP_BRIDGED: Code = Code::loss("profile-gap-bridged").explaining(HEIGHTS);
const PROFILE_MOVED: Code = Code::loss("profile-moved").explaining(HEIGHTS);

/// The end of a curve needs no PVI of its own if it lies this close to the gradient.
const ON_GRADIENT: f64 = 0.2 * MILLIMETRE;

/// A narrower gap between two segments comes from rounding.
const GAP: f64 = 2.0 * MILLIMETRE;
/// A shorter segment only bridges a step, so it is not compared with the source.
const SLIVER: f64 = 40.0 * MILLIMETRE;
/// A vertical clothoid is halved no more often than this.
const MAX_DOUBLINGS: u32 = 11;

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
    for index in 0..pvis.len() {
        write_pvi(&pvis, index, context)?;
    }
    feature::write(
        &mut context.xml,
        details,
        &[("id", details.id.clone().into())],
    )?;
    write_details(profile, &pvis, context, report)?;
    context.xml.close()
}

/// Writes the details of the segments, where their PVIs do not give them back.
fn write_details(
    profile: &Profile,
    pvis: &[Pvi],
    context: &mut Context<'_>,
    report: &mut Report,
) -> io::Result<()> {
    let written = segments_through(pvis).0;
    let mut next = 0;
    for segment in profile.segments() {
        while written
            .get(next)
            .is_some_and(|each| each.start - segment.start < -MILLIMETRE)
        {
            next += 1;
        }
        let counterpart = written
            .get(next)
            .filter(|each| each.start - segment.start < MILLIMETRE);
        next += usize::from(counterpart.is_some());
        match counterpart {
            Some(same) if same.details == segment.details => {}
            Some(other) => parts::write(&mut context.xml, other.start, &segment.details)?,
            None if segment.details == Details::default() => {}
            None => {
                let message = "no segment between PVIs starts where this one does, so its id and name are left out";
                report.add(
                    NOT_CONVERTED
                        .explaining(&[Aspect::PartDetails])
                        .entry(message),
                );
            }
        }
    }
    Ok(())
}

fn write_pvi(pvis: &[Pvi], index: usize, context: &mut Context<'_>) -> io::Result<()> {
    let pvi = &pvis[index];
    let length = |metres| Some(context.computed(metres));
    let (name, mut attributes) = match pvi.rounding {
        Rounding::Parabola(back, ahead) if back == ahead => {
            ("ParaCurve", vec![("length", length(back + ahead))])
        }
        Rounding::Parabola(back, ahead) => (
            "UnsymParaCurve",
            vec![("lengthIn", length(back)), ("lengthOut", length(ahead))],
        ),
        Rounding::Circle(radius) => {
            let turn =
                pvi.gradient_to(&pvis[index + 1]).atan() - pvis[index - 1].gradient_to(pvi).atan();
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
        _ => ("PVI", Vec::new()),
    };
    attributes.push(("desc", pvi.description.clone()));
    let point = format!(
        "{} {}",
        context.station(pvi.distance),
        context.computed(pvi.height)
    );
    context.xml.leaf(name, &attributes, &point)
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
        for pairs in (0..=MAX_DOUBLINGS).map(|doublings| 1 << doublings) {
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
            if deviation <= tolerance / 4.0 || pairs == 1 << MAX_DOUBLINGS {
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

/// A PVI that may be needed.
struct Candidate {
    pvi: Pvi,
    /// Whether it is left out if the gradients on both sides already give it.
    is_optional: bool,
}

impl Candidate {
    fn required(pvi: Pvi) -> Self {
        Self {
            pvi,
            is_optional: false,
        }
    }
}

/// The PVIs of the segments.
fn intersections(segments: &[ProfileSegment], report: &mut Report) -> Vec<Pvi> {
    let mut candidates = Vec::new();
    let mut index = 0;
    while let Some(segment) = segments.get(index) {
        let (curve, used) = curve(&segments[index..]);
        let mut start = Candidate::required(Pvi::plain(segment.start, segment.height));
        if curve.is_none() {
            start.pvi.description = segment.details.description.clone();
        }
        if let Some(previous) = segments[..index].last() {
            candidates.extend(loose_end(previous, segment, report).map(Candidate::required));
            start.is_optional = curve.is_some() || previous.shape != ProfileShape::Gradient;
        }
        candidates.push(start);
        candidates.extend(curve.map(Candidate::required));
        index += used;
    }
    if let Some(last) = segments.last() {
        candidates.push(Candidate::required(Pvi::plain(
            last.end(),
            last.end_level().height,
        )));
    }
    without_implied(&candidates)
}

/// The end of `previous`, if `next` does not carry on from there.
fn loose_end(previous: &ProfileSegment, next: &ProfileSegment, report: &mut Report) -> Option<Pvi> {
    let gap = next.start - previous.end();
    let end = previous.end_level();
    let step = (end.height + end.gradient * gap - next.height).abs();
    if gap > GAP {
        let message = "LandXML has no gaps in a profile, so a gradient bridges one";
        report.add(GAP_BRIDGED.entry(message).size(gap));
    } else if step <= 2.0 * ON_GRADIENT {
        return None;
    }
    let along = previous.length + gap.min(0.0);
    Some(Pvi::plain(
        previous.start + along,
        previous.level_at(along).height,
    ))
}

fn without_implied(candidates: &[Candidate]) -> Vec<Pvi> {
    let mut pvis: Vec<Pvi> = Vec::new();
    for (index, Candidate { pvi, is_optional }) in candidates.iter().enumerate() {
        if *is_optional
            && let Some(last) = pvis.last()
            && let Some(next) = candidates[index + 1..]
                .iter()
                .find(|next| !next.is_optional)
        {
            let implied =
                last.height + last.gradient_to(&next.pvi) * (pvi.distance - last.distance);
            if (implied - pvi.height).abs() <= ON_GRADIENT {
                continue;
            }
        }
        pvis.push(pvi.clone());
    }
    pvis
}

/// The PVI of the curve with which `segments` begin, if they do, and how many segments it stands
/// for.
fn curve(segments: &[ProfileSegment]) -> (Option<Pvi>, usize) {
    let first = &segments[0];
    let at = |back: f64, rounding| {
        Pvi::plain(
            first.start + back,
            first.height + first.start_gradient * back,
        )
        .rounded(rounding, first.details.description.clone())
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

/// Whether two parabolas of different lengths join smoothly right under the intersection of their
/// outer gradients.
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
        && (first.length - second.length).abs() > MICROMETRE
        && misfits.iter().all(|misfit| misfit.abs() < NOISE)
}

/// Reads the PVIs back. Segments that overlap in the source cannot all be kept.
fn verify(profile: &Profile, pvis: &[Pvi], tolerance: f64, report: &mut Report) {
    let mut written = segments_through(pvis).0;
    written.retain(|segment| segment.length > SLIVER);
    let moved = largest_difference(&written, profile);
    if moved > tolerance.max(MILLIMETRE) {
        report.add(
            PROFILE_MOVED
                .entry("the profile's segments do not join up, so PVIs cannot give it exactly")
                .size(moved),
        );
    }
}
