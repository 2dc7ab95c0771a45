//! A `ProfAlign`, or the heights of a polyline.
use std::collections::HashSet;

use chainage_core::xml::Element;
use chainage_core::{CONTRADICTION, NOT_CONVERTED, Result, UNORDERED};
use chainage_model::{
    Code, Distance, MILLIMETRE, Plan, PlanShape, Profile, ProfileSegment, Pvi, Report, Rounding,
    segments_through,
};

use super::Context;
use crate::feature;
use crate::parts::Parts;

/// Two PVIs that are this close are one that the producer wrote twice.
const SAME_POINT: f64 = 1e-7;

/// A vertical curve's length may be rounded, and be along the arc or in plan. Either way it is
/// within this share.
const ROUNDED_LENGTH: f64 = 0.01;

const OVERLAP: Code = Code::warning("profile-overlap");
const END_CURVE: Code = Code::warning("profile-end-curve");

/// Reads a `ProfAlign`. Its stations are internal: `start` plus distance, with no equation applied.
pub(super) fn read(
    design: &Element,
    start: f64,
    context: &Context,
    report: &mut Report,
) -> Result<Profile> {
    let mut points = Vec::new();
    for element in design.children.iter().filter(|child| !child.is("Feature")) {
        points.push((element, point(element, start, context)?));
    }
    sort_by_distance(
        &mut points,
        |(element, pvi)| (element, pvi.distance),
        report,
    );
    points.dedup_by(|(_, pvi), (_, kept)| {
        let repeated = (pvi.distance - kept.distance).abs() < SAME_POINT
            && (pvi.height - kept.height).abs() < SAME_POINT;
        if repeated && kept.rounding == Rounding::None {
            kept.rounding = pvi.rounding;
        }
        repeated
    });
    let (elements, mut pvis): (Vec<&Element>, Vec<Pvi>) = points.into_iter().unzip();

    settle_roundings(&mut pvis, &elements, context, report)?;

    let (mut segments, overlaps) = segments_through(&pvis);
    let parts = Parts::read(design);
    for segment in &mut segments {
        parts.give(segment.start, &mut segment.details);
    }
    give_back_descriptions(design, &segments);
    for overlap in overlaps.iter().filter(|overlap| overlap.size > MILLIMETRE) {
        let message = "a vertical curve reaches into its neighbour, and is cut there";
        report.add(
            OVERLAP
                .entry(message)
                .at(elements[overlap.pvi].place())
                .size(overlap.size),
        );
    }
    let mut profile = Profile::new(segments).map_err(|error| design.error(error.to_string()))?;
    profile.details = feature::read(design).0;
    Ok(profile)
}

/// A PVI's description goes to the segment that starts there, so the last one's has no place.
fn give_back_descriptions(design: &Element, segments: &[ProfileSegment]) {
    let kept: HashSet<_> = segments
        .iter()
        .map(|each| each.details.description.as_deref())
        .collect();
    for element in &design.children {
        if !kept.contains(&element.attribute("desc")) {
            element.give_back_attributes(&["desc"]);
        }
    }
}

/// Drops the curves at both ends, and gives a radius to each circle that has only a length.
fn settle_roundings(
    pvis: &mut [Pvi],
    elements: &[&Element],
    context: &Context,
    report: &mut Report,
) -> Result<()> {
    for index in 0..pvis.len() {
        if index == 0 || index + 1 == pvis.len() {
            if std::mem::replace(&mut pvis[index].rounding, Rounding::None) != Rounding::None {
                let message = "a curve at the end of a profile has only one gradient, and is read as a plain point";
                report.add(END_CURVE.entry(message).at(elements[index].place()));
            }
        } else if pvis[index].rounding == Rounding::Circle(0.0) {
            // With no radius, the length is taken along the arc.
            let turn = pvis[index].gradient_to(&pvis[index + 1]).atan()
                - pvis[index - 1].gradient_to(&pvis[index]).atan();
            let radius = context.length(elements[index], "length")?.unwrap_or(0.0) / turn.abs();
            pvis[index].rounding = if radius.is_finite() {
                Rounding::Circle(radius)
            } else {
                Rounding::None
            };
        } else if let Rounding::Circle(radius) = pvis[index].rounding {
            check_length(
                elements[index],
                &pvis[index - 1..=index + 1],
                radius,
                context,
                report,
            )?;
        }
    }
    Ok(())
}

/// Compares a `CircCurve`'s length with what its radius gives between the PVIs around it.
fn check_length(
    curve: &Element,
    around: &[Pvi],
    radius: f64,
    context: &Context,
    report: &mut Report,
) -> Result<()> {
    let turn = around[1].gradient_to(&around[2]).atan() - around[0].gradient_to(&around[1]).atan();
    let computed = radius * turn.abs();
    let Some(stated) = context
        .length(curve, "length")?
        .filter(|length| *length > 0.0)
    else {
        return Ok(());
    };
    // A curve passes its PVI at an eighth of its length times its turn.
    let apart = (stated - computed).abs() * turn.abs() / 8.0;
    if apart > MILLIMETRE && (stated / computed - 1.0).abs() > ROUNDED_LENGTH {
        let message = format!(
            "a vertical curve states a length of {stated:.3} m, and its radius and gradients, which are used, give {computed:.3} m"
        );
        report.add(CONTRADICTION.entry(message).at(curve.place()).size(apart));
    }
    Ok(())
}

/// Puts stations in order, and says so if they were not.
pub(super) fn sort_by_distance<T>(
    items: &mut [T],
    key: impl Fn(&T) -> (&Element, Distance),
    report: &mut Report,
) {
    if let Some(pair) = items
        .windows(2)
        .find(|pair| key(&pair[0]).1 - key(&pair[1]).1 > MILLIMETRE)
    {
        report.add(
            UNORDERED
                .entry("stations are out of order, and are sorted")
                .at(key(&pair[1]).0.place()),
        );
    }
    items.sort_by(|a, b| key(a).1.0.total_cmp(&key(b).1.0));
}

fn point(element: &Element, start: f64, context: &Context) -> Result<Pvi> {
    let unit = context.units.length;
    let (station, height) = match element.numbers()?[..] {
        [station, height, ..] if station.is_finite() && height.is_finite() => (station, height),
        _ => return Err(element.error(format!("{} is not \"station height\"", element.name))),
    };
    let length = |name| match unit.to_metres(element.required(name)?).abs() {
        length if length.is_finite() => Ok(length),
        _ => Err(element.error(format!("{name} is infinite"))),
    };
    let rounding = match element.name.to_ascii_lowercase().as_str() {
        "pvi" => Rounding::None,
        "paracurve" => Rounding::Parabola(length("length")? / 2.0, length("length")? / 2.0),
        "unsymparacurve" => Rounding::Parabola(length("lengthIn")?, length("lengthOut")?),
        "circcurve" => Rounding::Circle(
            context
                .length(element, "radius")?
                .filter(|r| r.is_finite())
                .unwrap_or(0.0)
                .abs(),
        ),
        _ => {
            return Err(element.error(format!("{} is not a kind of profile element", element.name)));
        }
    };
    let pvi = Pvi::plain(
        Distance(unit.to_metres(station) - start),
        unit.to_metres(height),
    );
    Ok(pvi.rounded(rounding, element.attribute("desc").map(str::to_owned)))
}

/// The profile of a 3D polyline. Heights that are all zero are a producer's way to write none.
pub(super) fn from_point_heights(
    plan: &Plan,
    heights: &[[f64; 2]],
    element: &Element,
    report: &mut Report,
) -> Option<Profile> {
    if heights
        .iter()
        .flatten()
        .all(|height| height.is_nan() || *height == 0.0)
    {
        return None;
    }
    let straight = plan
        .segments()
        .iter()
        .all(|segment| segment.shape == PlanShape::Line);
    if !straight || heights.len() != plan.segments().len() {
        let message = "heights on the ends of plan elements do not define a profile along curves, and are not converted";
        report.add(NOT_CONVERTED.entry(message).at(element.place()));
        return None;
    }
    let known = plan
        .placed_segments()
        .zip(heights)
        .filter(|(_, [from, to])| !(to - from).is_nan());
    let gradients = known.map(|((start, line), [from, to])| {
        ProfileSegment::gradient(start, line.length, *from, (to - from) / line.length)
    });
    Profile::new(gradients.collect()).ok()
}
