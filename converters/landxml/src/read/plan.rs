//! The elements of a `CoordGeom`, in order.

use std::ops::Range;

use chainage_core::Result;
use chainage_core::xml::Element;
use chainage_model::{Code, DVec3, MICROMETRE, MILLIMETRE, PlanSegment, Property, Report};

use super::Context;
use super::plan_element::Stated;
use crate::feature;

const STATED_STATION: Code = Code::warning("element-station");

/// Some producers apply the equations to an element's station and some do not, so only a small slip
/// is surely a fault.
const SLIPS: Range<f64> = 2.0 * MILLIMETRE..0.1;

/// Reads the elements. `heights` gets the start and end height of each segment of some length, or
/// NaN for none.
pub(super) fn read(
    elements: &[&Element],
    context: &Context,
    heights: &mut Vec<[f64; 2]>,
    report: &mut Report,
) -> Result<Vec<PlanSegment>> {
    let mut segments: Vec<PlanSegment> = Vec::new();
    let mut last_station: Option<(f64, f64)> = None;
    let mut distance = 0.0;
    for element in elements {
        let first = segments.len();
        let (details, own) = feature::read(element);
        if element.is("IrregularLine") || element.is("Chain") {
            for pair in vertices(element, context)?.windows(2) {
                segments.push(PlanSegment::line(pair[0].truncate(), pair[1].truncate()));
                heights.push([pair[0].z, pair[1].z]);
            }
        } else {
            let previous = segments
                .iter()
                .rfind(|segment| segment.length > 0.0)
                .map(PlanSegment::end);
            let stated = Stated::read(element, previous, context)?;
            segments.push(stated.segment(&own, report)?);
            heights.push(stated.heights);
        }
        let Some(segment) = segments.get_mut(first) else {
            continue;
        };
        segment.details = details;
        add_point_names(element, segment);

        if let Some(station) = context.length(element, "staStart")? {
            let slip = last_station.map_or(0.0, |(last, at)| {
                ((station - last).abs() - (distance - at)).abs()
            });
            if SLIPS.contains(&slip) {
                let message = "an element's staStart does not follow from the lengths before it, which are used";
                report.add(STATED_STATION.entry(message).at(element.place()).size(slip));
            }
            last_station = Some((station, distance));
        }
        distance += segments[first..]
            .iter()
            .map(|segment| segment.length)
            .sum::<f64>();
    }
    let mut lengths = segments.iter().map(|segment| segment.length);
    heights.retain(|_| lengths.next() != Some(0.0));
    Ok(segments)
}

fn add_point_names(element: &Element, segment: &mut PlanSegment) {
    for (child, name) in [("Start", "startName"), ("End", "endName")] {
        let point_name = element
            .child(child)
            .and_then(|point| point.attribute("name"));
        segment
            .details
            .properties
            .extend(point_name.map(|text| Property::new(feature::ATTRIBUTES, name, text)));
    }
}

/// The vertices of an `IrregularLine` or a `Chain`.
pub(super) fn vertices(element: &Element, context: &Context) -> Result<Vec<DVec3>> {
    let mut vertices = Vec::new();
    for name in element.content().split_whitespace() {
        vertices.extend(context.point(context.named_point(name, element)?)?);
    }
    vertices.extend(context.point_lists(element)?);
    // The list should include both ends, but need not.
    let differs = |end: &DVec3, listed: Option<&DVec3>| {
        listed.is_none_or(|p| p.truncate().distance(end.truncate()) > MICROMETRE)
    };
    if let Some(start) = context
        .child_point(element, "Start")?
        .filter(|start| differs(start, vertices.first()))
    {
        vertices.insert(0, start);
    }
    let end = context
        .child_point(element, "End")?
        .filter(|end| differs(end, vertices.last()));
    vertices.extend(end);
    Ok(vertices)
}
