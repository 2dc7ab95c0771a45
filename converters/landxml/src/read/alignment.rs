//! An `Alignment`, from its layouts.
use chainage_core::xml::Element;
use chainage_core::{EMPTY_ALIGNMENT, Result, Salvage};
use chainage_model::{Alignment, Code, MILLIMETRE, Plan, PlanSegment, Profile, Property, Report};

use super::{Context, along, cant, intersections, plan, profile, stationing};
use crate::feature::{self, ATTRIBUTES, PROFILE_NAME};

const PROFILE_CHOSEN: Code = Code::note("profile-chosen");
const STATED_LENGTH: Code = Code::warning("alignment-length");

/// Reads an `Alignment`. One with no geometry is reported and gives `None`.
pub(super) fn read(
    element: &Element,
    context: &Context,
    report: &mut Report,
) -> Result<Option<Alignment>> {
    let start = context.length(element, "staStart")?.unwrap_or(0.0);
    let stated_length = context.length(element, "length")?;
    let mut heights = Vec::new();
    let segments = plan_segments(element, start, stated_length, &mut heights, context, report)?;
    if segments.iter().all(|segment| segment.length == 0.0) {
        report.add(
            EMPTY_ALIGNMENT
                .entry("the alignment has no geometry and is left out")
                .at(element.place()),
        );
        return Ok(None);
    }

    let plan = Plan::new(segments).map_err(|error| element.error(error.to_string()))?;
    let mut alignment = Alignment::new("", plan);
    let (details, own) = feature::read(element);
    alignment.details = details;
    if let Some(group) = element.child("CoordGeom") {
        alignment.plan.details = feature::read(group).0;
    }
    if let Some(excess) = stated_length
        .map(|stated| stated - alignment.length())
        .filter(|excess| excess.abs() > MILLIMETRE)
    {
        let message = "the stated length is not the sum of the elements' lengths, which is used";
        report.add(
            STATED_LENGTH
                .entry(message)
                .at(element.place())
                .size(excess),
        );
    }
    stationing::read(element, start, &own, context, &mut alignment, report)?;

    add_layouts(element, start, &heights, context, &mut alignment, report);

    Ok(Some(alignment))
}

/// Adds the profiles, the cant and the superelevation. One that is damaged costs only itself.
fn add_layouts(
    element: &Element,
    start: f64,
    heights: &[[f64; 2]],
    context: &Context,
    alignment: &mut Alignment,
    report: &mut Report,
) {
    let name = alignment.name().to_owned();
    let mut salvage = Salvage::default();
    for group in element.all("Profile") {
        feature::collect(group, &mut alignment.details);
        match (
            group.attribute("name"),
            alignment.details.property(ATTRIBUTES, PROFILE_NAME),
        ) {
            (Some(own), None) if own != name => {
                alignment
                    .details
                    .properties
                    .push(Property::new(ATTRIBUTES, PROFILE_NAME, own))
            }
            (_, Some(_)) => group.give_back_attributes(&["name"]),
            _ => {}
        }
        for design in group.all("ProfAlign") {
            let profile = profile::read(design, start, context, report);
            alignment.profiles.extend(salvage.keep_from(
                design,
                profile,
                "a profile",
                &name,
                report,
            ));
        }
    }
    choose_profile(alignment, report);
    if alignment.profiles.is_empty() {
        alignment.profiles.extend(profile::from_point_heights(
            &alignment.plan,
            heights,
            element,
            report,
        ));
    }

    if let Some(layout) = element.child("Cant") {
        let read = cant::read(layout, start, context, alignment, report);
        salvage.keep_from(layout, read, "the cant", &name, report);
    }

    for each in element.all("Superelevation") {
        if each.children.is_empty() {
            each.give_back();
            continue;
        }
        alignment.referents.extend(salvage.keep_from(
            each,
            along::superelevation(each, start, context),
            "a superelevation",
            &name,
            report,
        ));
    }
    alignment
        .referents
        .sort_by(|a, b| a.distance.0.total_cmp(&b.distance.0));
}

/// Puts first the profile that gives the heights: a proposed one, or else the first that is neither
/// existing nor given up.
fn choose_profile(alignment: &mut Alignment, report: &mut Report) {
    let rank = |profile: &Profile| match feature::state(&profile.details).as_deref() {
        Some("proposed") => 0,
        None => 1,
        Some("existing") => 2,
        Some(_) => 3,
    };
    let count = alignment.profiles.len();
    let Some(best) = (0..count)
        .min_by_key(|index| rank(&alignment.profiles[*index]))
        .filter(|_| count > 1)
    else {
        return;
    };
    alignment.profiles[..=best].rotate_right(1);
    let details = &alignment.profiles[0].details;
    let state = feature::state(details).map_or(String::new(), |state| format!("{state} "));
    let name = details.name.as_deref().unwrap_or("unnamed");
    report.add(PROFILE_CHOSEN.entry(format!(
        "of its {count} profiles, the {state}profile \"{name}\" gives the heights"
    )));
}

/// The plan in whichever of its three forms the file has. `heights` is as in [`plan::read`].
fn plan_segments(
    element: &Element,
    start: f64,
    stated_length: Option<f64>,
    heights: &mut Vec<[f64; 2]>,
    context: &Context,
    report: &mut Report,
) -> Result<Vec<PlanSegment>> {
    let geometry: Vec<&Element> = element
        .all("CoordGeom")
        .flat_map(|group| &group.children)
        .filter(|child| !child.is("Feature"))
        .collect();
    let segments =
        match intersections::from_curve_pis(&geometry, start, stated_length, context, report)? {
            Some(segments) => segments,
            None => plan::read(&geometry, context, heights, report)?,
        };
    if segments.is_empty()
        && let Some(list) = element.child("AlignPIs")
    {
        return intersections::from_align_pis(list, context, report);
    }
    Ok(segments)
}
