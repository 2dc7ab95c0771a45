//! Moving a whole document to another map, with its alignments still parametric.

mod alignment;

use chainage_model::{
    Alignment, Body, CrossSection, DAffine3, DMat3, DVec3, Document, Element, InvalidGeometry,
    Shape,
};
use std::sync::Arc;

use self::alignment::Image;

/// An origin that lies further than this many metres from its shape says nothing of how the map
/// turns there.
const NEAR_ORIGIN: f64 = 1000.0;

/// The map's turn and scale at a point are measured over this many metres.
const PROBE: f64 = 10.0;

/// Only a shape that reaches less than this many metres from its origin may move as a whole.
const SMALL: f64 = 100.0;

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

impl Moved {
    /// Takes in a segment that became `parts` segments.
    fn add_segment(&mut self, parts: usize, deviation: f64) {
        self.splits += parts - 1;
        self.deviation = self.deviation.max(deviation);
    }
}

/// Moves everything in `document` by `mover`, within `tolerance`, and says what that did to each
/// alignment.
///
/// Segments keep their types, and stations name the same places. The georeference is the caller's
/// to change.
pub fn reproject<E: From<InvalidGeometry>>(
    document: &mut Document,
    mover: Mover<'_, E>,
    tolerance: f64,
) -> Result<Vec<Moved>, E> {
    let mut images = Vec::new();
    for old in &document.alignments {
        images.push(alignment::image(old, mover, tolerance)?);
    }
    for element in &mut document.elements {
        move_element(element, mover, tolerance)?;
        for end in element
            .placement
            .span
            .iter_mut()
            .flat_map(|span| span.ends_mut())
        {
            end.distance = images
                .get(end.alignment)
                .map_or(end.distance, |image| image.stretch.at(end.distance));
        }
        if let Some(along) = &mut element.placement.along
            && let Some(image) = images.get(along.alignment)
        {
            along.distance = image.stretch.at(along.distance);
            for section in &mut element.sections {
                move_section(section, &document.alignments[along.alignment], image, mover)?;
            }
        }
    }
    let outcomes = images.iter().map(|image| image.outcome).collect();
    document.alignments = images.into_iter().map(|image| image.alignment).collect();
    Ok(outcomes)
}

fn move_section<E>(
    section: &mut CrossSection,
    old: &Alignment,
    image: &Image,
    mover: Mover<'_, E>,
) -> Result<(), E> {
    let mut points = section.placed(old);
    mover(&mut points)?;
    section.distance = image.stretch.at(section.distance);
    let pose = image.alignment.plan.pose_at(section.distance);
    section.points = section.measure(&points, &pose);
    Ok(())
}

/// A small shape moves as a whole, so that it stays shared. A large one moves vertex by vertex.
fn move_element<E>(element: &mut Element, mover: Mover<'_, E>, tolerance: f64) -> Result<(), E> {
    let Some(landmark) = element.landmark() else {
        // The origin of what has no shape may lie anywhere, even off the map.
        element.placement.frame = None;
        return Ok(());
    };
    let old = element.placement.frame.unwrap_or_default();
    let origin = if old.translation.distance(landmark) < NEAR_ORIGIN {
        old.translation
    } else {
        landmark
    };

    // The turn and the shift that the change of map is at the origin.
    let mut probe = [origin, origin + DVec3::X * PROBE, origin + DVec3::Y * PROBE];
    mover(&mut probe)?;
    let east = (probe[1] - probe[0]).truncate() / PROBE;
    let north = (probe[2] - probe[0]).truncate() / PROBE;
    // A map that keeps areas or distances also shears.
    let distortion = (east.length() - 1.0)
        .abs()
        .max(north.distance(east.normalize().perp()));
    let flat_height = element.placement.flat.then_some(origin.z);
    let new_origin = probe[0].with_z(flat_height.unwrap_or(probe[0].z));
    let motion =
        DAffine3::from_mat3_translation(DMat3::from_rotation_z(east.to_angle()), new_origin)
            * DAffine3::from_translation(-origin);
    let frame = motion
        * DAffine3 {
            translation: origin,
            ..old
        };
    let to_local = frame.inverse();

    let of_views = element.views.iter_mut().flat_map(|view| &mut view.bodies);
    for body in element.bodies.iter_mut().chain(of_views) {
        let placed = old * body.transform;
        let reach = body
            .shape
            .vertices()
            .map(|vertex| placed.transform_point3(vertex).distance(origin))
            .fold(0.0, f64::max);
        let is_rigid_enough = reach < SMALL && reach * distortion < tolerance;
        if !is_rigid_enough {
            let mut shape = Arc::unwrap_or_clone(
                Body {
                    transform: placed,
                    ..body.clone()
                }
                .baked(),
            );
            move_vertices(&mut shape, mover, flat_height)?;
            shape.transform(&to_local);
            *body = shape.into();
        } else if origin != old.translation {
            body.transform = to_local * motion * placed;
        }
    }
    element.placement.frame = Some(frame);
    Ok(())
}

/// A shape without heights keeps its `flat_height`, whatever the change of datum.
fn move_vertices<E>(
    shape: &mut Shape,
    mover: Mover<'_, E>,
    flat_height: Option<f64>,
) -> Result<(), E> {
    let mut result = Ok(());
    shape.map_vertices(|points| {
        if result.is_ok() {
            result = mover(points);
        }
        if let Some(height) = flat_height {
            for point in points {
                point.z = height;
            }
        }
    });
    result
}
