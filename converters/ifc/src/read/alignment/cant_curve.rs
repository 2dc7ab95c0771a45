//! Cant from an `IfcSegmentedReferenceCurve`.

use chainage_core::{GAUGE_ASSUMED, Result};
use chainage_model::{Cant, CantSegment, Distance, Law, RailHeights, Report};

use super::gradient_curve::ROUNDING;
use crate::entity::Entity;
use crate::read::{Context, frame};

/// A lift within this share of half the cant shows that the track turns about its low rail.
const LOW_RAIL_SHARE: f64 = 0.01;

/// The cant where two curve segments meet.
#[derive(Clone, Copy)]
struct Joint {
    distance: Distance,
    rails: RailHeights,
}

fn law_of(parent: Entity<'_>) -> Result<Law> {
    Ok(match parent.name() {
        "IfcLine" | "IfcClothoid" => Law::Linear,
        "IfcThirdOrderPolynomialSpiral" => Law::Bloss,
        "IfcSecondOrderPolynomialSpiral" => Law::Helmert,
        "IfcCosineSpiral" | "IfcCosine" => Law::Cosine,
        "IfcSineSpiral" | "IfcSine" => Law::Sine,
        "IfcSeventhOrderPolynomialSpiral" => Law::Viennese,
        _ => return Err(parent.unsupported("a segment of cant")),
    })
}

impl<'a> Context<'a> {
    /// The cant, from the height and tilt at each joint and the kind of curve between.
    ///
    /// The curves' coefficients are not used: two conventions exist for them, a factor of the
    /// length apart.
    pub(super) fn cant_of_curve(&self, curve: Entity<'a>, report: &mut Report) -> Result<Cant> {
        let (parts, placements) = self.placed_parts(curve)?;
        let joints: Vec<Joint> = placements
            .iter()
            .map(|placement| self.cant_joint(*placement))
            .collect::<Result<_>>()?;
        let mut segments = Vec::new();
        let mut index = 0;
        while let Some(part) = parts.get(index) {
            let parent = part.entity("ParentCurve")?;
            let law = law_of(parent)?;
            // A Helmert ramp is two curve segments.
            let count = if law == Law::Helmert {
                2.min(parts.len() - index)
            } else {
                1
            };
            let start = joints[index];
            let next = joints.get(index + count);
            let room = next.map(|next| next.distance - start.distance);
            let length = self.ramp_length(&parts[index..index + count], room)?;

            let is_level =
                parent.is("IfcLine") && self.start_of(placements[index])?.direction == 0.0;
            let end = match next {
                None if !parent.is("IfcLine") && length > 0.0 => {
                    return Err(part.error("the last cant ramp has no end"));
                }
                // A level line cannot lead to another lift, so there is a step after it.
                Some(next) if !is_level || next.rails.lift() == start.rails.lift() => next.rails,
                _ => start.rails,
            };
            segments.push(CantSegment::new(
                law,
                start.distance,
                length,
                start.rails,
                end,
            ));
            index += count;
        }
        let message =
            "the cant is read from its curve, which has no rail head distance, so 1.5 m is assumed";
        report.add(GAUGE_ASSUMED.entry(message).at(curve));
        Cant::new(Cant::STANDARD_RAIL_HEAD_DISTANCE, segments).map_err(|error| curve.error(error))
    }

    /// The length of the parts, or the `room` up to the next joint if that differs only by
    /// rounding.
    fn ramp_length(&self, parts: &[Entity<'a>], room: Option<f64>) -> Result<f64> {
        let room_for_each = room.map(|room| room / parts.len() as f64);
        let mut length = 0.0;
        for part in parts {
            length += self.stretch(*part, room_for_each)?.length.abs();
        }
        Ok(match room {
            Some(room) if (room - length).abs() < ROUNDING => room,
            _ => length,
        })
    }
}

impl<'a> Context<'a> {
    fn cant_joint(&self, placement: Entity<'a>) -> Result<Joint> {
        let place = self.point_in_plan(placement, "Location")?;
        let sine = frame::direction(placement, "Axis")?
            .map_or(0.0, |axis| axis.y / axis.y.hypot(axis.z).max(1e-9));
        let from_tilt = sine * Cant::STANDARD_RAIL_HEAD_DISTANCE;
        // On the low rail's pivot the lift gives the cant exactly, whether the tilt was made with a
        // sine or a tangent.
        let on_low_rail =
            (2.0 * place.y - from_tilt.abs()).abs() <= LOW_RAIL_SHARE * from_tilt.abs();
        let cant = if on_low_rail {
            (2.0 * place.y).copysign(sine)
        } else {
            chainage_core::number::round(from_tilt, 12)
        };
        Ok(Joint {
            distance: Distance(place.x),
            rails: RailHeights::about_centre(cant, place.y),
        })
    }
}
