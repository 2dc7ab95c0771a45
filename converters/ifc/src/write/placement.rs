//! Where elements are placed.

use chainage_model::{Alignment, Along, DAffine3, DMat3, DVec3, Distance, Element, Property};

use super::alignment::Written;
use super::file::{File, add};
use super::object::own_length;
use super::shape::has_shape;
use crate::names::{LEANS, LENGTH};
use crate::step::{Id, Typed};

/// A placement that has been written, and its frame.
pub(super) type Placed = (Id, DAffine3);

/// The nearest frame that neither scales nor mirrors.
pub(super) fn rigid(frame: DAffine3) -> DAffine3 {
    let z = frame.z_axis.normalize_or(DVec3::Z);
    let x = frame
        .x_axis
        .reject_from_normalized(z)
        .normalize_or(z.any_orthonormal_vector());
    let axes = DMat3::from_cols(x, z.cross(x), z);
    if axes.abs_diff_eq(frame.matrix3, 1e-12) {
        frame
    } else {
        DAffine3::from_mat3_translation(axes, frame.translation)
    }
}

/// The vector without the noise of arithmetic in its components that are whole.
fn tidy(vector: DVec3, noise: f64) -> DVec3 {
    vector.map(|component| {
        if (component - component.round()).abs() < noise {
            component.round()
        } else {
            component
        }
    })
}

impl File<'_> {
    pub(super) fn local_placement(&mut self, frame: DAffine3, parent: Option<Placed>) -> Placed {
        let relative = parent.map_or(frame, |(_, base)| base.inverse() * frame);
        let position = if relative.abs_diff_eq(DAffine3::IDENTITY, 1e-12) {
            self.origin()
        } else {
            self.frame_at(
                relative.translation,
                tidy(relative.z_axis, 1e-14),
                tidy(relative.x_axis, 1e-14),
            )
        };
        (
            add!(self, "IfcLocalPlacement", PlacementRelTo: parent.map(|(id, _)| id), RelativePlacement: position),
            frame,
        )
    }

    /// Places an element that lies in `frame` along its alignment.
    ///
    /// Programs disagree on whether the axes are relative to the curve. So an element with a shape
    /// is placed upright along a curve that is level there, which all read alike, and any turn or
    /// tilt goes into its shape.
    pub(super) fn placement_along(
        &mut self,
        element: &Element,
        frame: DAffine3,
        along: Along,
        (alignment, curves): (&Alignment, &Written),
        extra: &mut Vec<Property>,
    ) -> Placed {
        let distance = Distance(along.distance.0.clamp(0.0, alignment.length()));
        let has_shape = has_shape(element);
        let has_level = alignment
            .profile()
            .is_some_and(|profile| profile.level_at(distance).is_some());
        let has_cant = along.canted
            && alignment
                .cant
                .as_ref()
                .is_some_and(|cant| cant.heights_at(distance).is_some());
        let pose = alignment.plan.pose_at(distance);
        let on_plan = DAffine3::from_mat3_translation(
            DMat3::from_rotation_z(pose.direction),
            pose.point.extend(0.0),
        );
        let in_space = curves
            .canted
            .filter(|_| has_cant)
            .or(curves.gradient)
            .filter(|_| has_level)
            .map(|curve| (curve, alignment.frame_at(distance, has_cant)));
        let (curve, base) = in_space
            .filter(|(_, base)| !has_shape || base.matrix3.abs_diff_eq(on_plan.matrix3, 1e-12))
            .unwrap_or((curves.plan, on_plan));
        let frame = if has_shape && !frame.matrix3.abs_diff_eq(base.matrix3, 1e-12) {
            DAffine3 {
                matrix3: base.matrix3,
                ..frame
            }
        } else {
            frame
        };
        let axes = base.matrix3.transpose() * frame.matrix3;
        let offsets = tidy(
            base.matrix3.transpose() * (frame.translation - base.translation),
            1e-8,
        );
        let leans = [
            distance.0 + offsets.x - along.distance.0,
            offsets.y - along.offset,
        ];
        for (name, lean) in LEANS
            .into_iter()
            .zip(leans)
            .filter(|(_, lean)| has_shape && lean.abs() > 1e-6)
        {
            extra.push(own_length(name, lean));
        }
        let fallback = self.frame(frame);
        let axes = [axes.z_axis, axes.x_axis].map(|axis| tidy(axis, 1e-12));
        (
            self.linear_placement(
                curve,
                distance.0,
                [offsets.y, offsets.z, offsets.x],
                axes,
                fallback,
            ),
            frame,
        )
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
        add!(self, "IfcLinearPlacement", PlacementRelTo: self.unplaced(), RelativePlacement: self.linear_frame(curve, distance, offsets, axes), CartesianPosition: fallback)
    }

    pub(super) fn linear_frame(
        &mut self,
        curve: Id,
        distance: f64,
        offsets: [f64; 3],
        [z, x]: [DVec3; 2],
    ) -> Id {
        let [lateral, vertical, longitudinal] =
            offsets.map(|offset| Some(self.length(offset)).filter(|offset| *offset != 0.0));
        let location = add!(self, "IfcPointByDistanceExpression", DistanceAlong: Typed(LENGTH, self.length(distance)),
            OffsetLateral: lateral, OffsetVertical: vertical, OffsetLongitudinal: longitudinal, BasisCurve: curve);
        // Without RefDirection, x is the tangent made square to Axis.
        let is_implied = DVec3::X
            .reject_from(z)
            .normalize_or_zero()
            .abs_diff_eq(x, 1e-12);
        add!(self, "IfcAxis2PlacementLinear", Location: location, Axis: self.direction(&z.to_array()), RefDirection: (!is_implied).then(|| self.direction(&x.to_array())))
    }
}
