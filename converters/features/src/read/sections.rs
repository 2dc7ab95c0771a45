//! An element's cross sections, from the features that we wrote for them.

use chainage_core::Result;
use chainage_model::{Body, CrossSection, Document, Shape, Station};

use super::frame::Frame;
use crate::Feature;
use crate::assets::SEPARATOR;

/// The cross section, if its alignment is there and has its station.
pub(super) fn read(
    feature: &Feature,
    document: &Document,
    frame: &Frame,
) -> Result<Option<CrossSection>> {
    let mut points: Vec<_> = frame.restore(&feature.geometry)?.vertices().collect();
    let name = feature.text("alignment");
    let station = feature
        .get("station")
        .and_then(|station| station.as_number());
    let (Some(&first), Some(station)) = (points.first(), station) else {
        return Ok(None);
    };
    let station = Station(document.length_unit.to_metres(station));

    // An equation or a namesake can give a station several places, and the section stands square to
    // one.
    let mut places = Vec::new();
    for alignment in document
        .alignments
        .iter()
        .filter(|each| Some(each.name()) == name.as_deref())
    {
        for distance in alignment.distances_at(station) {
            places.push((distance, alignment.plan.pose_at(distance)));
        }
    }
    let ahead =
        |pose: &chainage_model::Pose| (first.truncate() - pose.point).dot(pose.tangent()).abs();
    let Some((distance, pose)) = places
        .into_iter()
        .min_by(|a, b| ahead(&a.1).total_cmp(&ahead(&b.1)))
    else {
        return Ok(None);
    };

    let mut section = CrossSection::default();
    section.closed = feature.text("type").as_deref() == Some("closed");
    if section.closed {
        points.pop();
    }
    section.distance = distance;
    section.name = feature.text("name");
    section.skew = feature
        .get("skew")
        .and_then(|skew| skew.as_number())
        .unwrap_or(0.0);
    section.points = section.measure(&points, &pose);
    if let Some(codes) = feature.text("codes") {
        section.codes = codes.split(SEPARATOR).map(str::to_owned).collect();
    }
    Ok(section
        .points
        .iter()
        .all(|point| point.is_finite())
        .then_some(section))
}

/// Gives each element that has cross sections the shape through them, in place of its footprint.
pub(super) fn make_shapes(document: &mut Document, tolerance: f64) -> Result<()> {
    for element in &mut document.elements {
        let name = element
            .placement
            .chainage
            .as_ref()
            .and_then(|chainage| chainage.alignment.as_deref());
        let mut namesakes = document
            .alignments
            .iter()
            .filter(|each| Some(each.name()) == name);
        if element.sections.len() > 1
            && let (Some(alignment), None) = (namesakes.next(), namesakes.next())
        {
            let shape = Shape::through(&element.sections, alignment, tolerance)?;
            let transform = element.placement.frame.unwrap_or_default().inverse();
            element.bodies = vec![Body {
                shape: shape.into(),
                transform,
            }];
        }
    }
    Ok(())
}
