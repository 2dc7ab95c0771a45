//! Moving an alignment from its engineering frame onto the map.

use super::{Alignment, Cant, Distance, Plan, PlanShape, Profile, Stationing};
use crate::{InvalidGeometry, MapConversion};

impl Alignment {
    /// This alignment in map coordinates, with the same segments.
    ///
    /// A scale factor stretches every length and distance. Stations keep their values at the start and at each
    /// equation, and drift by the factor between them. Different factors along x and y are refused, since an arc
    /// would be no arc afterwards.
    pub fn on_map(&self, conversion: &MapConversion) -> Result<Self, InvalidGeometry> {
        let scale = conversion.scale;
        InvalidGeometry::require(
            conversion.is_conformal(),
            "keeping arcs under a ratio of x to y scale",
            scale.x / scale.y,
        )?;
        let stretch = |distance: &mut Distance| distance.0 *= scale.x;
        let mut moved = self.clone();

        let mut segments = self.plan.segments().to_vec();
        for segment in &mut segments {
            segment.start = conversion.apply(segment.start.extend(0.0)).truncate();
            segment.direction += conversion.rotation;
            for length in [
                &mut segment.length,
                &mut segment.start_radius,
                &mut segment.end_radius,
            ] {
                *length *= scale.x;
            }
            match &mut segment.shape {
                PlanShape::Parabola(parabola) => parabola.ramp_length *= scale.x,
                PlanShape::Viennese(roll) => roll.gravity_height *= scale.x,
                _ => {}
            }
        }
        moved.plan = Plan::new(segments)?;
        moved.plan.details = self.plan.details.clone();

        for profile in &mut moved.profiles {
            let mut segments = profile.segments().to_vec();
            for segment in &mut segments {
                stretch(&mut segment.start);
                segment.length *= scale.x;
                segment.height = segment.height * scale.z + conversion.origin.z;
                segment.start_gradient *= scale.z / scale.x;
                segment.end_gradient *= scale.z / scale.x;
            }
            let details = std::mem::take(&mut profile.details);
            *profile = Profile::new(segments)?;
            profile.details = details;
        }

        if let Some(cant) = &self.cant {
            let mut segments = cant.segments().to_vec();
            for segment in &mut segments {
                stretch(&mut segment.start);
                segment.length *= scale.x;
            }
            let stretched = moved
                .cant
                .insert(Cant::new(cant.rail_head_distance(), segments)?);
            (stretched.details, stretched.gauge) = (cant.details.clone(), cant.gauge);
        }

        let mut sections = self.stationing.sections().to_vec();
        sections
            .iter_mut()
            .for_each(|section| stretch(&mut section.distance));
        moved.stationing = Stationing::new(self.stationing.start().ahead, sections)?;
        moved
            .referents
            .iter_mut()
            .for_each(|referent| stretch(&mut referent.distance));
        moved
            .speeds
            .iter_mut()
            .for_each(|speed| stretch(&mut speed.distance));
        Ok(moved)
    }
}

#[cfg(test)]
mod tests {
    use crate::*;

    #[test]
    fn the_moved_curve_is_the_curve_of_the_moved_points() {
        let cubic = PlanShape::Parabola(Parabola::cubic(90.0));
        let plan = Plan::new(vec![PlanSegment::new(
            cubic,
            DVec2::new(5.0, 7.0),
            0.3,
            90.0,
            [400.0, 0.0],
        )])
        .unwrap();
        let conversion = MapConversion {
            origin: DVec3::new(2e6, 1e6, 400.0),
            rotation: 2.0,
            scale: DVec3::splat(0.9996),
        };
        let alignment = Alignment::new("a", plan);
        let expected = conversion
            .apply(alignment.plan.pose_at(Distance(50.0)).point.extend(0.0))
            .truncate();
        let moved = alignment.on_map(&conversion).unwrap();
        assert!(
            moved
                .plan
                .pose_at(Distance(50.0 * 0.9996))
                .point
                .distance(expected)
                < 1e-8
        );
    }
}
