//! Moving an alignment from its engineering frame onto the map.

use super::{Alignment, Cant, Plan, PlanShape, Profile, Stationing};
use crate::{DVec2, InvalidGeometry, MapConversion};

impl Alignment {
    /// This alignment in map coordinates, with the same segments.
    ///
    /// A scale factor stretches every length and distance. Stations keep their values at the start
    /// and at each equation, and drift by the factor between them. Different factors along x and y
    /// are refused, since an arc would be no arc afterwards.
    pub fn on_map(&self, conversion: &MapConversion) -> Result<Self, InvalidGeometry> {
        let scale = conversion.scale;
        InvalidGeometry::require(
            conversion.is_conformal(),
            "keeping arcs under a ratio of x to y scale",
            scale.x / scale.y,
        )?;

        let mut moved = self.clone();
        moved.plan = plan_on_map(&self.plan, conversion)?;
        for profile in &mut moved.profiles {
            *profile = profile_on_map(profile, conversion)?;
        }
        if let Some(cant) = &mut moved.cant {
            *cant = stretched_cant(cant, scale.x)?;
        }

        let mut sections = self.stationing.sections().to_vec();
        for section in &mut sections {
            section.distance.0 *= scale.x;
        }
        moved.stationing = Stationing::new(self.stationing.start().ahead, sections)?;
        for referent in &mut moved.referents {
            referent.distance.0 *= scale.x;
        }
        for speed in &mut moved.speeds {
            speed.distance.0 *= scale.x;
        }
        Ok(moved)
    }
}

fn plan_on_map(plan: &Plan, conversion: &MapConversion) -> Result<Plan, InvalidGeometry> {
    let scale = conversion.scale.x;
    let mut segments = plan.segments().to_vec();
    for segment in &mut segments {
        segment.start = conversion.apply(segment.start.extend(0.0)).truncate();
        segment.direction += conversion.rotation;
        segment.length *= scale;
        segment.start_radius *= scale;
        segment.end_radius *= scale;
        match &mut segment.shape {
            PlanShape::Parabola(parabola) => parabola.ramp_length *= scale,
            PlanShape::Viennese(roll) => roll.gravity_height *= scale,
            _ => {}
        }
    }
    let mut moved = Plan::new(segments)?;
    moved.details = plan.details.clone();
    Ok(moved)
}

fn profile_on_map(
    profile: &Profile,
    conversion: &MapConversion,
) -> Result<Profile, InvalidGeometry> {
    let scale = conversion.scale;
    let mut segments = profile.segments().to_vec();
    for segment in &mut segments {
        segment.start.0 *= scale.x;
        segment.length *= scale.x;
        segment.height = segment.height * scale.z + conversion.origin.z;
        segment.start_gradient *= scale.z / scale.x;
        segment.end_gradient *= scale.z / scale.x;
    }
    let mut moved = Profile::new(segments)?;
    moved.details = profile.details.clone();
    Ok(moved)
}

/// The cant over a plan that is `scale` times as long. The rails' heights stay as they are.
fn stretched_cant(cant: &Cant, scale: f64) -> Result<Cant, InvalidGeometry> {
    let mut segments = cant.segments().to_vec();
    for segment in &mut segments {
        segment.start.0 *= scale;
        segment.length *= scale;
    }
    let mut stretched = Cant::new(cant.rail_head_distance(), segments)?;
    stretched.details = cant.details.clone();
    stretched.gauge = cant.gauge;
    Ok(stretched)
}

impl Plan {
    /// The mirror image in which x and y have changed places.
    pub fn mirrored(&self) -> Result<Self, InvalidGeometry> {
        let mut segments = self.segments().to_vec();
        for segment in &mut segments {
            segment.start = DVec2::new(segment.start.y, segment.start.x);
            segment.direction = std::f64::consts::FRAC_PI_2 - segment.direction;
            segment.start_radius = -segment.start_radius;
            segment.end_radius = -segment.end_radius;
            if let PlanShape::Viennese(roll) = &mut segment.shape {
                roll.tilt_change = -roll.tilt_change;
            }
        }
        let mut mirrored = Self::new(segments)?;
        mirrored.details = self.details.clone();
        Ok(mirrored)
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
