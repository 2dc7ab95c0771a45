use chainage_model::RailHeights;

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
