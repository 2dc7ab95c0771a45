//! Where an element lies: by coordinates, or along an alignment.

use crate::{Alignment, DAffine3, DVec2, DVec3, Distance, Pose, Span, StatedSpan, Station};

/// The place along an alignment that an element is tied to.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Along {
    /// The alignment's index.
    pub alignment: usize,
    /// Along its plan.
    pub distance: Distance,
    /// To the left, as the source states it.
    pub offset: f64,
    /// Whether the element rises and tilts with the cant.
    pub canted: bool,
}

impl Along {
    /// A place that does not follow the cant.
    pub fn new(alignment: usize, distance: Distance, offset: f64) -> Self {
        Self {
            alignment,
            distance,
            offset,
            canted: false,
        }
    }
}

/// A place as a table gives it, which becomes an [`Along`] once the alignment is at hand.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Chainage {
    /// The alignment's name or id. Without one, the nearest alignment or the only one is meant.
    pub alignment: Option<String>,
    /// The station.
    pub station: Option<Station>,
    /// The distance from the start. It counts where there is no station, or where the station names
    /// two places.
    pub distance: Option<Distance>,
    /// To the left.
    pub offset: Option<f64>,
    /// Above the profile, square to it.
    pub rise: Option<f64>,
    /// From the alignment's direction, anticlockwise.
    pub rotation: f64,
    /// The height above the datum, in place of a rise.
    pub height: Option<f64>,
    /// The letters before the station that name its chainage, such as `DK`.
    pub prefix: Option<String>,
    /// The metres of the kilometre post that the station counts from, if it is written so.
    pub post: Option<f64>,
    /// Where it ends, if it is a range.
    pub end: Option<Box<Chainage>>,
}

/// Where an element lies.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Placement {
    /// From the element's own coordinates to the engineering frame. It is `None` for an element
    /// with no place.
    pub frame: Option<DAffine3>,
    /// The alignment that it is placed along, if any. The frame holds in either case.
    pub along: Option<Along>,
    /// A place along an alignment that is yet to be found.
    pub chainage: Option<Chainage>,
    /// The range of chainage that it is said to cover.
    pub span: Option<Box<Span>>,
    /// A range that is yet to be found.
    pub stated_span: Option<Box<StatedSpan>>,
    /// Whether the source gave no heights, so that every `z` is a zero that means nothing.
    pub flat: bool,
}

/// One cross section of an element that runs along an alignment. It stands upright.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CrossSection {
    /// The name, if it has one.
    pub name: Option<String>,
    /// Along the plan.
    pub distance: Distance,
    /// For each point, the offset to the left and the height.
    pub points: Vec<DVec2>,
    /// The code of each point, if they have any. Points of one code make a string line.
    pub codes: Vec<String>,
    /// Whether it is an area. The first point is not repeated.
    pub closed: bool,
    /// How far it is turned from square to the plan, in radians anticlockwise.
    pub skew: f64,
}

impl CrossSection {
    /// The points in the engineering frame.
    pub fn placed(&self, alignment: &Alignment) -> Vec<DVec3> {
        let pose = alignment.plan.pose_at(self.distance);
        self.points
            .iter()
            .map(|point| (pose.point + self.leftwards(&pose) * point.x).extend(point.y))
            .collect()
    }

    /// The offsets and heights of points that lie in the section, which stands at `pose`.
    pub fn measure(&self, points: &[DVec3], pose: &Pose) -> Vec<DVec2> {
        points
            .iter()
            .map(|point| {
                DVec2::new(
                    self.leftwards(pose).dot(point.truncate() - pose.point),
                    point.z,
                )
            })
            .collect()
    }

    /// The direction in which its offsets count.
    pub fn leftwards(&self, pose: &Pose) -> DVec2 {
        DVec2::from_angle(self.skew).rotate(pose.tangent().perp())
    }
}
