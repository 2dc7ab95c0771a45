//! Placing elements by their station and offset.

use chainage_model::{
    Alignment, Along, Chainage, Code, DAffine3, DMat3, DVec3, Distance, Document, Element,
    InvalidGeometry, Property, Report,
};

use crate::Locator;

const UNPLACED: Code = Code::warning("station-not-found");
const DISAGREES: Code = Code::warning("station-disagrees");
const AMBIGUOUS: Code = Code::warning("station-ambiguous");
const HEIGHT_FROM_PROFILE: Code = Code::note("height-from-profile");

/// A point this near to the place that its station names is that place, and is the more exact of the two.
const AGREEMENT: f64 = 0.1;

/// Ties every element that has a [`Chainage`] to its alignment.
///
/// An element with no geometry, or only a point, goes where its station says. Lines and polygons stay where they
/// are. What has no heights is put on the profile. A station that names no place stays as a property.
pub fn place_by_chainage(
    document: &mut Document,
    report: &mut Report,
) -> Result<(), InvalidGeometry> {
    if document
        .elements
        .iter()
        .all(|element| element.placement.chainage.is_none())
    {
        return Ok(());
    }
    let locator = Locator::new(&document.alignments)?;
    for element in &mut document.elements {
        let Some(chainage) = element.placement.chainage.take() else {
            continue;
        };
        match find(&document.alignments, &locator, element, &chainage, report) {
            Ok(along) => place(
                &document.alignments[along.alignment],
                &locator,
                element,
                along,
                &chainage,
                report,
            ),
            Err(cause) => {
                let result = if element.placement.frame.is_some() {
                    "its coordinates are used"
                } else {
                    "it has no place"
                };
                report.add(
                    UNPLACED
                        .entry(format!("{cause}, so {result}"))
                        .about(element.name()),
                );
                let lengths = [
                    ("station", chainage.station.map(|station| station.0)),
                    ("offset", chainage.offset),
                ];
                let properties = &mut element.details.properties;
                properties.extend(
                    chainage
                        .alignment
                        .map(|name| Property::new("", "alignment", name)),
                );
                properties.extend(lengths.into_iter().filter_map(|(name, metres)| {
                    Some(Property::new(
                        "",
                        name,
                        document.length_unit.express(metres?),
                    ))
                }));
            }
        }
    }
    Ok(())
}

/// The middle of the element's vertices.
fn middle(element: &Element) -> Option<DVec3> {
    let (sum, count) = element
        .placed_bodies()
        .fold((DVec3::ZERO, 0.0), |total, body| {
            body.shape.vertices().fold(total, |(sum, count), vertex| {
                (sum + body.transform.transform_point3(vertex), count + 1.0)
            })
        });
    (count > 0.0).then(|| sum / count)
}

fn find(
    alignments: &[Alignment],
    locator: &Locator<'_>,
    element: &Element,
    chainage: &Chainage,
    report: &mut Report,
) -> Result<Along, String> {
    let name = chainage.alignment.as_deref();
    let is_meant = |each: &Alignment| {
        name.is_none_or(|name| {
            each.name().trim() == name.trim() || each.details.id.as_deref() == Some(name)
        })
    };
    let mut meant: Vec<usize> = (0..alignments.len())
        .filter(|index| is_meant(&alignments[*index]))
        .collect();
    let (offset, middle) = (
        chainage.offset.unwrap_or(0.0),
        middle(element).map(DVec3::truncate),
    );
    if let Some(nearest) = middle
        .filter(|_| name.is_none())
        .and_then(|point| locator.nearest(point))
        .filter(|_| meant.len() > 100)
    {
        meant = vec![nearest.alignment];
    }
    let distances = |alignment: &Alignment| match chainage.station {
        Some(station) => alignment.distances_at(station),
        None => chainage
            .distance
            .and_then(|distance| alignment.plan.snap(distance))
            .into_iter()
            .collect(),
    };
    let mut places: Vec<Along> = meant
        .iter()
        .flat_map(|&index| {
            distances(&alignments[index])
                .into_iter()
                .map(move |distance| Along::new(index, distance, offset))
        })
        .collect();
    let misfit = |along: &Along| match (middle, chainage.distance) {
        (Some(point), _) => {
            let pose = alignments[along.alignment].plan.pose_at(along.distance);
            point.distance(pose.point + pose.tangent().perp() * offset)
        }
        (None, distance) => distance.map_or(0.0, |distance| (distance - along.distance).abs()),
    };
    places.sort_by(|a, b| misfit(a).total_cmp(&misfit(b)));
    match (&places[..], name) {
        ([], Some(name)) if meant.is_empty() => Err(format!(
            "there is no alignment \"{name}\"; --merge can add one"
        )),
        ([], None) if meant.is_empty() => {
            Err("there is no alignment for its station; --merge can add one".to_owned())
        }
        ([], _) => Err("its station is not on the alignment".to_owned()),
        ([first, others @ ..], _)
            if middle.is_none()
                && others
                    .iter()
                    .any(|other| other.alignment != first.alignment) =>
        {
            Err(
                "its station is on several alignments, and no attribute \"alignment\" says which"
                    .to_owned(),
            )
        }
        ([first, others @ ..], _) => {
            if !others.is_empty() && middle.is_none() && chainage.distance.is_none() {
                report.add(AMBIGUOUS.entry("its station names several places, and the first is taken; an attribute \"distance\" would choose").about(element.name()));
            }
            Ok(*first)
        }
    }
}

fn place(
    alignment: &Alignment,
    locator: &Locator<'_>,
    element: &mut Element,
    mut along: Along,
    chainage: &Chainage,
    report: &mut Report,
) {
    let is_point = element
        .bodies
        .iter()
        .flat_map(|body| body.shape.vertices())
        .nth(1)
        .is_none();
    let at = |along: &Along| {
        alignment
            .frame_at(along.distance, false)
            .transform_point3(DVec3::new(0.0, along.offset, chainage.rise.unwrap_or(0.0)))
    };
    let (old, mut origin) = (element.placement.frame, at(&along));
    if let Some((point, found)) = middle(element)
        .filter(|_| is_point)
        .and_then(|point| Some((point, locator.on(along.alignment, point.truncate())?)))
    {
        along.offset = chainage.offset.unwrap_or(found.offset);
        origin = at(&along);
        let apart = origin.truncate().distance(point.truncate());
        if apart <= AGREEMENT {
            (along.distance, along.offset) = (
                Distance(found.distance.0.clamp(0.0, alignment.length())),
                found.offset,
            );
            origin = point.with_z(at(&along).z);
        } else if (found.distance - along.distance).hypot(found.offset - along.offset) <= AGREEMENT
        {
            // Outside a kink, one station and offset name a whole arc of points.
            return;
        } else {
            report.add(
                DISAGREES
                    .entry("its point lies elsewhere than its station and offset, which are used")
                    .about(element.name())
                    .size(apart),
            );
        }
    }
    let is_flat = old.is_none() || element.placement.flat;
    let has_profile = alignment
        .profile()
        .is_some_and(|profile| profile.level_at(along.distance).is_some());
    if is_flat && has_profile && old.is_some() {
        report.add(
            HEIGHT_FROM_PROFILE
                .entry("it has a station and no height, so it is put on the profile"),
        );
    }
    if let Some(old) = old.filter(|_| !is_flat) {
        origin.z = old.translation.z;
    } else if !has_profile {
        origin.z = 0.0;
    }
    let turn = alignment.plan.pose_at(along.distance).direction + chainage.rotation;
    let frame = DAffine3::from_mat3_translation(DMat3::from_rotation_z(turn), origin);
    if let Some(old) = old.filter(|_| !is_point) {
        let kept = frame.inverse()
            * DAffine3::from_translation(DVec3::Z * (origin.z - old.translation.z))
            * old;
        element
            .bodies
            .iter_mut()
            .for_each(|body| body.transform = kept * body.transform);
    }
    (
        element.placement.frame,
        element.placement.along,
        element.placement.flat,
    ) = (Some(frame), Some(along), is_flat && !has_profile);
}
