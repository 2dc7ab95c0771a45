//! Moving a whole document to another map, with its alignments still parametric.

mod alignment;

use chainage_model::{Body, DAffine3, DMat3, DVec3, Document, Element, InvalidGeometry};

/// Moves points in place. It must keep angles, as map projections do.
pub type Mover<'a, E> = &'a dyn Fn(&mut [DVec3]) -> Result<(), E>;

/// What moving did to one alignment, in metres.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Moved {
    /// The furthest that it lies from the exact image of the old one.
    pub deviation: f64,
    /// How many segments were added by splitting.
    pub splits: usize,
    /// How many equations were added to keep the chainage.
    pub equations: usize,
    /// The furthest that the chainage drifts between equations for a program that knows no scale.
    pub drift: f64,
}

/// Moves everything in `document` by `mover`, within `tolerance`, and says what that did to each alignment.
///
/// Segments keep their types, and stations name the same places. The georeference is the caller's to change.
pub fn reproject<E: From<InvalidGeometry>>(
    document: &mut Document,
    mover: Mover<'_, E>,
    tolerance: f64,
) -> Result<Vec<Moved>, E> {
    let mut images = Vec::new();
    for each in &mut document.alignments {
        let (moved, stretch, outcome) = alignment::image(each, mover, tolerance)?;
        images.push((std::mem::replace(each, moved), stretch, outcome));
    }
    for element in &mut document.elements {
        move_element(element, mover, tolerance)?;
        let Some((along, (old, stretch, _))) = element.placement.along.as_mut().and_then(|along| {
            Some(images.get(along.alignment))
                .flatten()
                .map(|image| (along, image))
        }) else {
            continue;
        };
        along.distance = stretch.at(along.distance);
        for section in &mut element.sections {
            let mut points = section.placed(old);
            mover(&mut points)?;
            section.distance = stretch.at(section.distance);
            let pose = document.alignments[along.alignment]
                .plan
                .pose_at(section.distance);
            section.points = points
                .iter()
                .map(|point| {
                    (
                        pose.tangent().perp_dot(point.truncate() - pose.point),
                        point.z,
                    )
                        .into()
                })
                .collect();
        }
    }
    Ok(images.into_iter().map(|(.., outcome)| outcome).collect())
}

/// A small shape moves as a whole, so that it stays shared. A large one moves vertex by vertex.
fn move_element<E>(element: &mut Element, mover: Mover<'_, E>, tolerance: f64) -> Result<(), E> {
    let Some(landmark) = element.landmark() else {
        // The origin of what has no shape may lie anywhere, even off the map.
        element.placement.frame = None;
        return Ok(());
    };
    let old = element.placement.frame.unwrap_or_default();
    let origin = if old.translation.distance(landmark) < 1000.0 {
        old.translation
    } else {
        landmark
    };
    let mut probe = [origin, origin + DVec3::X * 10.0];
    mover(&mut probe)?;
    let step = (probe[1] - probe[0]).truncate() / 10.0;
    let new_origin = if element.placement.flat {
        probe[0].with_z(origin.z)
    } else {
        probe[0]
    };
    let motion =
        DAffine3::from_mat3_translation(DMat3::from_rotation_z(step.to_angle()), new_origin)
            * DAffine3::from_translation(-origin);
    let frame = motion
        * DAffine3 {
            translation: origin,
            ..old
        };
    let (local, is_flat) = (frame.inverse(), element.placement.flat);
    for body in &mut element.bodies {
        let placed = old * body.transform;
        let reach = body
            .shape
            .vertices()
            .map(|vertex| placed.transform_point3(vertex).distance(origin))
            .fold(0.0, f64::max);
        if reach < 100.0 && reach * (step.length() - 1.0).abs() < tolerance {
            if origin != old.translation {
                body.transform = local * motion * placed;
            }
            continue;
        }
        let (mut shape, mut result) = (
            std::sync::Arc::unwrap_or_clone(
                Body {
                    transform: placed,
                    ..body.clone()
                }
                .baked(),
            ),
            Ok(()),
        );
        shape.map_vertices(|points| {
            result = std::mem::replace(&mut result, Ok(())).and_then(|()| mover(points));
            points
                .iter_mut()
                .filter(|_| is_flat)
                .for_each(|point| point.z = new_origin.z);
        });
        result?;
        shape.transform(&local);
        *body = shape.into();
    }
    element.placement.frame = Some(frame);
    Ok(())
}
