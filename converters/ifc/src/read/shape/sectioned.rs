//! Solids and surfaces through cross sections along an alignment.

use chainage_core::Result;
use chainage_model::{
    CrossSection, DAffine3, DMat3, DQuat, DVec2, DVec3, Distance, Mesh, Section, Shape,
};

use super::profile::Sections;
use super::{approximated, check_size};
use crate::entity::Entity;
use crate::read::Context;
use crate::read::alignment::Directrix;
use crate::read::frame::axes;
use crate::read::placement::relative_axes;

/// A profile's x lies to the left, its y is the frame's Axis, and its normal is the frame's
/// RefDirection.
pub(super) const ACROSS: DAffine3 = DAffine3::from_cols(DVec3::Y, DVec3::Z, DVec3::X, DVec3::ZERO);

/// A cant ramp is cut into this many steps.
const RAMP_STEPS: usize = 8;

/// Where a cross section stands.
struct Position {
    distance: f64,
    offsets: DVec3,
    turn: DQuat,
}

/// The curve's frame at each distance from `from` to `to` that a sweep needs. A corner gets a
/// mitre.
pub(super) fn frames(
    directrix: &Directrix,
    from: f64,
    to: f64,
    tolerance: f64,
) -> Result<Vec<(f64, DAffine3)>> {
    let alignment = &directrix.alignment;
    let shift = directrix.shift;
    let [low, high] = [from.min(to), from.max(to)]
        .map(|distance| Distance((distance - shift).clamp(0.0, alignment.length())));
    let mut distances: Vec<f64> = alignment
        .flatten((low, high), alignment.profile(), tolerance)?
        .into_iter()
        .map(|(distance, _)| distance.0)
        .collect();
    let ramps = alignment
        .cant
        .as_ref()
        .map_or(&[][..], |cant| cant.segments());
    let ramps = ramps[ramps.partition_point(|ramp| ramp.end() < low)..]
        .iter()
        .take_while(|ramp| ramp.start < high)
        .filter(|ramp| ramp.law.is_some());
    distances.extend(ramps.flat_map(|ramp| {
        (0..=RAMP_STEPS).map(|step| ramp.start.0 + ramp.length * step as f64 / RAMP_STEPS as f64)
    }));
    for distance in distances.iter_mut() {
        *distance += shift;
    }
    distances.retain(|distance| *distance > from.min(to) + 1e-4 && *distance < from.max(to) - 1e-4);
    distances.extend([from, to]);
    distances.sort_by(|a, b| {
        if from <= to {
            a.total_cmp(b)
        } else {
            b.total_cmp(a)
        }
    });
    distances.dedup_by(|a, b| (*a - *b).abs() < 1e-5 && *a != to);
    let frame = |distance: f64| {
        let mut frame = directrix.frame_at(distance);
        let at = Distance(distance - shift);
        let (start, segment) = alignment.plan.segment_at(at + 1e-6);
        if (at - start).abs() < 1e-5 && start.0 > 0.0 {
            let kink = chainage_model::angle_between(
                alignment.plan.pose_at(start + -1e-6).direction,
                segment.direction,
            );
            if kink.abs() > 1e-3 {
                let mitre =
                    DMat3::from_diagonal(DVec3::new(1.0, 1.0 / (kink / 2.0).cos().max(0.2), 1.0));
                frame.matrix3 = DMat3::from_rotation_z(-kink / 2.0)
                    * directrix.frame_at(start.0 + shift + 1e-7).matrix3
                    * mitre;
            }
        }
        (distance, frame)
    };
    Ok(distances.into_iter().map(frame).collect())
}

/// The frame with its z axis made vertical.
pub(super) fn upright(frame: DAffine3) -> DAffine3 {
    DAffine3::from_mat3_translation(
        axes(None, Some(frame.x_axis))
            * DMat3::from_diagonal(DVec3::new(1.0, frame.y_axis.length(), 1.0)),
        frame.translation,
    )
}

/// The parts of two profiles, with a point in one for each point in the other.
fn paired(a: &Sections, b: &Sections) -> Option<Vec<[Section; 2]>> {
    let is_tagged = |each: &Sections| {
        each.parts.len() == 1 && each.parts[0].points().count() == each.tags.len()
    };
    if a.tags == b.tags || !is_tagged(a) || !is_tagged(b) || a.tags.len() * b.tags.len() > 1_000_000
    {
        return a
            .parts
            .iter()
            .zip(&b.parts)
            .map(|(a, b)| a.paired(b))
            .collect::<Option<_>>()
            .filter(|_| a.parts.len() == b.parts.len());
    }
    // A point whose tag the other profile lacks runs into its neighbour there.
    let mut i = 0;
    let mut j = 0;
    let mut pairs = vec![[0, 0]];
    while i + 1 < a.tags.len() || j + 1 < b.tags.len() {
        match (a.tags.get(i + 1), b.tags.get(j + 1)) {
            (Some(ours), Some(theirs)) if ours == theirs => (i, j) = (i + 1, j + 1),
            (Some(ours), _) if !b.tags[j + 1..].contains(ours) => i += 1,
            _ => j += 1,
        }
        pairs.push([i, j]);
    }
    Some(vec![[(0, a), (1, b)].map(|(side, each)| {
        Section::line(
            pairs
                .iter()
                .map(|pair| each.parts[0].rings[0][pair[side]])
                .collect(),
        )
    })])
}

impl<'a> Context<'a> {
    pub(super) fn sectioned(&self, solid: Entity<'a>) -> Result<Shape> {
        let directrix = self.guide(solid.entity("Directrix")?)?;
        let mut stations = Vec::new();
        for (position, profile) in solid
            .get("CrossSectionPositions")
            .items()
            .zip(solid.list("CrossSections"))
        {
            // One release candidate has plain distances here.
            let position = match position.number() {
                Some(distance) => Position {
                    distance: self.units.length.to_metres(distance),
                    offsets: DVec3::ZERO,
                    turn: DQuat::IDENTITY,
                },
                None => {
                    let position = solid.resolve(position, "CrossSectionPositions")?;
                    let place =
                        self.place_along(position.optional("Location")?.unwrap_or(position))?;
                    Position {
                        distance: place.distance,
                        offsets: place.offsets(),
                        turn: DQuat::from_mat3(&relative_axes(position)?),
                    }
                }
            };
            stations.push((position, self.sections(profile?, 0)?));
        }
        let Some((_, first)) = stations.first().filter(|_| stations.len() > 1) else {
            return Err(solid.error("it has fewer than two cross sections"));
        };
        let is_upright = solid.get("FixedAxisVertical").boolean() == Some(true);
        // Sections that all match make one skin. Otherwise each span is a solid of its own.
        let is_one = stations.iter().all(|(_, each)| {
            each.tags == first.tags
                && each.parts.len() == first.parts.len()
                && each
                    .parts
                    .iter()
                    .zip(&first.parts)
                    .all(|(a, b)| a.matches(b))
        });
        let mut shape = Shape::default();
        let mut skins = Vec::<([Section; 2], Vec<DVec3>)>::new();
        for span in stations.windows(2) {
            let [(from, a), (to, b)] = span else { continue };
            let parts = paired(a, b).ok_or_else(|| {
                solid.error("two neighbouring cross sections have different parts or holes")
            })?;
            let frames = frames(&directrix, from.distance, to.distance, self.tolerance)?;
            for (index, [a, b]) in parts.into_iter().enumerate() {
                if !is_one || skins.len() == index {
                    skins.push(([a.clone(), b.clone()], Vec::new()));
                }
                let last = skins.len() - 1;
                let (ends, points) = &mut skins[if is_one { index } else { last }];
                check_size(solid, frames.len(), a.points().count()).and(check_size(
                    solid,
                    1,
                    points.len(),
                ))?;
                for (step, (distance, frame)) in frames
                    .iter()
                    .enumerate()
                    .skip(usize::from(!points.is_empty()))
                {
                    let share = if step == frames.len() - 1 {
                        1.0
                    } else {
                        Some((distance - from.distance) / (to.distance - from.distance))
                            .filter(|share| share.is_finite())
                            .unwrap_or(0.0)
                    };
                    let local = DAffine3::from_rotation_translation(
                        from.turn.slerp(to.turn, share),
                        from.offsets.lerp(to.offsets, share),
                    );
                    let frame = if is_upright { upright(*frame) } else { *frame } * local * ACROSS;
                    points.extend(
                        a.points()
                            .zip(b.points())
                            .map(|(a, b)| frame.transform_point3(a.lerp(b, share).extend(0.0))),
                    );
                }
                ends[1] = b;
            }
        }
        shape.meshes.extend(
            skins
                .into_iter()
                .map(|([first, last], points)| Mesh::loft(&first, &last, points)),
        );
        Ok(shape)
    }

    /// The product's alignment and cross sections, if its shape is one item of upright sections on
    /// an alignment's plan.
    pub(in crate::read) fn cross_sections(
        &self,
        product: Entity<'a>,
    ) -> Option<(u64, Vec<CrossSection>)> {
        let mut items = product
            .optional("Representation")
            .ok()??
            .list("Representations")
            .flatten()
            .flat_map(|each| each.list("Items"));
        let solid = items
            .next()?
            .ok()
            .filter(|item| item.get("CrossSectionPositions").is_set() && items.next().is_none())?;
        let directrix = self
            .guide(solid.optional("Directrix").ok()??)
            .ok()
            .filter(|directrix| directrix.alignment.cant.is_none())?;
        let mut slopes = directrix
            .alignment
            .profiles
            .iter()
            .flat_map(|profile| profile.segments());
        slopes
            .all(|slope| [slope.height, slope.start_gradient, slope.end_gradient] == [0.0; 3])
            .then_some(())?;
        let section = |(position, profile): (Result<Entity<'a>>, Result<Entity<'a>>)| {
            let position = position
                .ok()
                .filter(|each| relative_axes(*each).is_ok_and(|axes| axes == DMat3::IDENTITY))?;
            let profile = profile.ok()?;
            let place = self
                .place_along(position.optional("Location").ok()??)
                .ok()?;
            let found = self.sections(profile, 0).ok()?;
            let ([part], mut section) = (&found.parts[..], CrossSection::default()) else {
                return None;
            };
            let [ring] = &part.rings[..] else { return None };
            section.points = ring
                .iter()
                .map(|point| *point + DVec2::new(place.lateral, place.vertical))
                .collect();
            section.distance = Distance(place.distance - directrix.shift);
            section.closed = part.closed;
            section.name = profile.text("ProfileName").map(Into::into);
            section.codes = found.tags.clone();
            Some(section)
        };
        let (owner, _) = directrix
            .owner
            .filter(|(_, frame)| *frame == DAffine3::IDENTITY)?;
        Some((
            owner,
            solid
                .list("CrossSectionPositions")
                .zip(solid.list("CrossSections"))
                .map(section)
                .collect::<Option<_>>()?,
        ))
    }

    /// An `IfcSectionedSpine`, whose sections have Cartesian positions.
    pub(super) fn spine(&self, solid: Entity<'a>) -> Result<Shape> {
        let placed = solid
            .list("CrossSectionPositions")
            .zip(solid.list("CrossSections"));
        let placed = placed
            .map(|(position, profile)| Ok((self.frame(position?)?, self.sections(profile?, 0)?)))
            .collect::<Result<Vec<_>>>()?;
        let mut shape = Shape::default();
        for span in placed.windows(2) {
            for [a, b] in paired(&span[0].1, &span[1].1)
                .ok_or_else(|| solid.error("two neighbouring cross sections differ in kind"))?
            {
                shape.meshes.push(Mesh::loft(
                    &a,
                    &b,
                    a.placed(span[0].0).chain(b.placed(span[1].0)).collect(),
                ));
            }
        }
        Ok(approximated(
            shape,
            "its cross sections are joined by straight lines",
        ))
    }
}
