use super::{Alignment, Distance, Level};
use crate::{DAffine3, DMat3, DVec3};

impl Alignment {
    /// The frame at `distance` with x along the track, y to its left, and z square to both.
    ///
    /// If `canted`, it rises by the mean of the rails' heights and tilts with them. Off an end of
    /// the plan or the profile the track goes straight on, and with no profile it is level at
    /// height zero.
    pub fn frame_at(&self, distance: Distance, canted: bool) -> DAffine3 {
        let pose = self.plan.pose_at(distance);
        let Level { height, gradient } = self.extended_level_at(distance);
        let cant = if canted { self.cant.as_ref() } else { None };
        let rails = cant
            .and_then(|cant| cant.heights_at(distance))
            .unwrap_or_default();
        let (sin, cos) = cant.map_or(0.0, |cant| cant.angle(rails)).sin_cos();

        // The cant turns the level axis to the left about the track's own direction.
        let ahead = pose.tangent().extend(gradient).normalize();
        let level_left = pose.tangent().perp().extend(0.0);
        let left = level_left * cos - ahead.cross(level_left) * sin;
        let origin = pose.point.extend(height) + DVec3::Z * rails.lift();
        DAffine3::from_mat3_translation(DMat3::from_cols(ahead, left, ahead.cross(left)), origin)
    }

    /// The level at `distance`, with the last gradient carried on where the profile has none.
    fn extended_level_at(&self, distance: Distance) -> Level {
        let Some(profile) = self.profile() else {
            return Level {
                height: 0.0,
                gradient: 0.0,
            };
        };
        let segments = profile.segments();
        let ahead = segments.partition_point(|segment| segment.start <= distance);
        let segment = &segments[ahead.saturating_sub(1)];
        let along = distance - segment.start;
        let within = along.clamp(0.0, segment.length);
        let level = segment.level_at(within);
        Level {
            height: level.height + level.gradient * (along - within),
            ..level
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::RailHeights;
    use crate::{Cant, CantSegment, Law};

    #[test]
    fn a_canted_frame_passes_through_both_rails() {
        let mut track =
            Alignment::from_polyline("north", &[DVec3::Z * 9.0, DVec3::new(0.0, 100.0, 9.0)])
                .unwrap();
        let rails = RailHeights {
            left: 0.0,
            right: 0.15,
        };
        track.cant = Some(
            Cant::new(
                1.5,
                vec![CantSegment::new(
                    Law::Linear,
                    Distance(0.0),
                    100.0,
                    rails,
                    rails,
                )],
            )
            .unwrap(),
        );
        let [left, right] = [0.75, -0.75].map(|y| {
            track
                .frame_at(Distance(40.0), true)
                .transform_point3(DVec3::Y * y)
        });
        assert!((left.z - 9.0).abs() < 1e-12 && (right.z - 9.15).abs() < 1e-12 && right.x > 0.7);
    }
}
