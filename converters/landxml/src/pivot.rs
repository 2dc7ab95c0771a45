//! What a cant turns about.
use chainage_model::{Distance, Plan, RailHeights};

/// The plan is looked at this far to each side, since a cant station often stands on a joint.
const AROUND: f64 = 0.5;

/// The `rotationPoint` of a cant: what stays on the profile.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Pivot {
    InsideRail,
    Centre,
    OutsideRail,
    LeftRail,
    RightRail,
}

impl Pivot {
    pub(crate) const ALL: [Self; 5] = [
        Self::InsideRail,
        Self::Centre,
        Self::OutsideRail,
        Self::LeftRail,
        Self::RightRail,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::InsideRail => "insideRail",
            Self::Centre => "center",
            Self::OutsideRail => "outsideRail",
            Self::LeftRail => "leftRail",
            Self::RightRail => "rightRail",
        }
    }

    /// Reads a lower-case name. The attribute is free text, so producers spell it in many ways.
    pub(crate) fn read(name: &str) -> Option<Self> {
        let starts = [
            ("in", Self::InsideRail),
            ("low", Self::InsideRail),
            ("cent", Self::Centre),
            ("out", Self::OutsideRail),
            ("high", Self::OutsideRail),
            ("left", Self::LeftRail),
            ("right", Self::RightRail),
        ];
        starts
            .iter()
            .find(|(start, _)| name.starts_with(start))
            .map(|(_, pivot)| *pivot)
    }

    /// The rails for a cant of `difference` (right − left) in a left or right turn.
    pub(crate) fn rails(self, difference: f64, left_turn: bool) -> RailHeights {
        let left_stays = match self {
            Self::Centre => return RailHeights::about_centre(difference, 0.0),
            Self::InsideRail => left_turn,
            Self::OutsideRail => !left_turn,
            Self::LeftRail => true,
            Self::RightRail => false,
        };
        if left_stays {
            RailHeights {
                left: 0.0,
                right: difference,
            }
        } else {
            RailHeights {
                left: -difference,
                right: 0.0,
            }
        }
    }
}

/// Which way the plan turns around `distance`, if it does.
pub(crate) fn turns_left(plan: &Plan, distance: Distance) -> Option<bool> {
    let curvature =
        plan.pose_at(distance + -AROUND).curvature + plan.pose_at(distance + AROUND).curvature;
    (curvature != 0.0).then_some(curvature > 0.0)
}
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pivot_stays_on_the_profile() {
        let rails =
            |name, difference, left_turn| Pivot::read(name).unwrap().rails(difference, left_turn);
        assert_eq!(
            rails("low rail", 0.1, true),
            RailHeights {
                left: 0.0,
                right: 0.1
            }
        );
        assert_eq!(
            rails("insiderail", -0.1, false),
            RailHeights {
                left: 0.1,
                right: 0.0
            }
        );
        assert_eq!(
            rails("centre", 0.1, true),
            RailHeights {
                left: -0.05,
                right: 0.05
            }
        );
    }
}
