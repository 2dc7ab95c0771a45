//! Where elements are placed.

use chainage_model::{
    Alignment, Along, DAffine3, DMat3, DVec3, Distance, Element, MICROMETRE, Property,
};

use super::alignment::Written;
use super::file::{File, add};
use super::frame::{SAME_AXES, tidy};
use super::object::own_length;
use super::shape::has_shape;
use crate::names::{LEANS, LENGTH};
use crate::step::{Id, Typed};

/// A component of a direction that is this close to 0 or 1 is that.
const DIRECTION_NOISE: f64 = 1e-14;
/// The same for an offset, which is a difference of map coordinates.
const OFFSET_NOISE: f64 = 1e-8;

/// A placement that has been written, and its frame.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub(super) id: Id,
    pub(super) frame: DAffine3,
}

impl File<'_> {
    pub(super) fn local_placement(&mut self, frame: DAffine3, parent: Option<Placed>) -> Placed {
        let relative = parent.map_or(frame, |parent| parent.frame.inverse() * frame);
        let position = if relative.abs_diff_eq(DAffine3::IDENTITY, SAME_AXES) {
            self.origin()
        } else {
            self.frame_at(
                relative.translation,
                tidy(relative.z_axis, DIRECTION_NOISE),
                tidy(relative.x_axis, DIRECTION_NOISE),
            )
        };
        let parent = parent.map(|parent| parent.id);
        let id =
            add!(self, "IfcLocalPlacement", PlacementRelTo: parent, RelativePlacement: position);
        Placed { id, frame }
    }

    /// Places an element that lies in `frame` along its alignment.
    ///
    /// Programs disagree on whether the axes are relative to the curve. So an element with a shape
    /// is placed upright along a curve that is level there, which all read alike, and any turn or
    /// tilt goes into its shape.
    pub(super) fn placement_along(
        &mut self,
        element: &Element,
        mut frame: DAffine3,
        along: Along,
        (alignment, curves): (&Alignment, &Written),
        extra: &mut Vec<Property>,
    ) -> Placed {
        let distance = Distance(along.distance.0.clamp(0.0, alignment.length()));
        let has_shape = has_shape(element);
        let pose = alignment.plan.pose_at(distance);
        let mut curve = curves.plan;
        let mut base = DAffine3::from_mat3_translation(
            DMat3::from_rotation_z(pose.direction),
            pose.point.extend(0.0),
        );
        if let Some((in_space, there)) = curve_in_space(alignment, curves, distance, along.canted)
            && (!has_shape || there.matrix3.abs_diff_eq(base.matrix3, SAME_AXES))
        {
            curve = in_space;
            base = there;
        }
        if has_shape && !frame.matrix3.abs_diff_eq(base.matrix3, SAME_AXES) {
            frame.matrix3 = base.matrix3;
        }

        let to_curve = base.matrix3.transpose();
        let offsets = tidy(
            to_curve * (frame.translation - base.translation),
            OFFSET_NOISE,
        );
        let leans = [
            distance.0 + offsets.x - along.distance.0,
            offsets.y - along.offset,
        ];
        for (name, lean) in LEANS.into_iter().zip(leans) {
            if has_shape && lean.abs() > MICROMETRE {
                extra.push(own_length(name, lean));
            }
        }

        let fallback = self.frame(frame);
        let axes = to_curve * frame.matrix3;
        let axes = [axes.z_axis, axes.x_axis].map(|axis| tidy(axis, SAME_AXES));
        let offsets = [offsets.y, offsets.z, offsets.x];
        let id = self.linear_placement(curve, distance.0, offsets, axes, fallback);
        Placed { id, frame }
    }

    /// A placement at `distance` along `curve`, with lateral, vertical and longitudinal offsets,
    /// and z and x axes.
    pub(super) fn linear_placement(
        &mut self,
        curve: Id,
        distance: f64,
        offsets: [f64; 3],
        axes: [DVec3; 2],
        fallback: Id,
    ) -> Id {
        add!(self, "IfcLinearPlacement", PlacementRelTo: self.unplaced(), RelativePlacement: self.linear_frame(curve, distance, offsets, Some(axes)), CartesianPosition: fallback)
    }

    pub(super) fn linear_frame(
        &mut self,
        curve: Id,
        distance: f64,
        offsets: [f64; 3],
        axes: Option<[DVec3; 2]>,
    ) -> Id {
        let [lateral, vertical, longitudinal] =
            offsets.map(|offset| Some(self.length(offset)).filter(|offset| *offset != 0.0));
        let location = add!(self, "IfcPointByDistanceExpression", DistanceAlong: Typed(LENGTH, self.length(distance)),
            OffsetLateral: lateral, OffsetVertical: vertical, OffsetLongitudinal: longitudinal, BasisCurve: curve);
        let Some([z, x]) = axes else {
            return add!(self, "IfcAxis2PlacementLinear", Location: location);
        };
        // Without RefDirection, x is the tangent made square to Axis.
        let is_implied = DVec3::X
            .reject_from(z)
            .normalize_or_zero()
            .abs_diff_eq(x, SAME_AXES);
        add!(self, "IfcAxis2PlacementLinear", Location: location, Axis: self.direction(&z.to_array()), RefDirection: (!is_implied).then(|| self.direction(&x.to_array())))
    }
}

/// The curve that has the height at `distance`, and the cant if that is wanted, with its frame
/// there.
fn curve_in_space(
    alignment: &Alignment,
    curves: &Written,
    distance: Distance,
    wants_cant: bool,
) -> Option<(Id, DAffine3)> {
    alignment.profile()?.level_at(distance)?;
    let has_cant = wants_cant
        && alignment
            .cant
            .as_ref()
            .is_some_and(|cant| cant.heights_at(distance).is_some());
    let curve = match curves.canted {
        Some(canted) if has_cant => canted,
        _ => curves.gradient?,
    };
    Some((curve, alignment.frame_at(distance, has_cant)))
}
