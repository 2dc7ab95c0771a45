//! Exact solids, as the entities that state their recipes.

use std::sync::Arc;

use chainage_model::{
    Alignment, DAffine3, DMat3, DVec3, Directrix, Form, Operation, Outline, Solid, StationedOutline,
};

use super::file::{Attributes, File, add};
use super::frame::{SAME_AXES, is_rigid, tidy};
use super::shape::is_watertight;
use crate::names::LENGTH;
use crate::step::{Enumeration, Id, Typed};

/// An extrusion must leave its profile's plane by more than this many metres.
const LEAST_DEPTH: f64 = 1e-9;

/// The type of the representation that holds the solid.
pub(super) fn representation_type(solid: &Solid) -> &'static str {
    match &solid.form {
        Form::Extrusion { end: None, .. } | Form::Revolution { end: None, .. } => "SweptSolid",
        Form::Boolean { .. } | Form::Sphere { .. } | Form::Cone { .. } => "CSG",
        _ => "AdvancedSweptSolid",
    }
}

fn is_area(outline: &Outline) -> bool {
    outline.closed && !outline.rings.is_empty() && outline.rings.iter().all(|ring| !ring.is_empty())
}

/// Whether sections that stand plumb on the alignment are square to it too.
fn is_level(alignment: &Alignment) -> bool {
    let mut slopes = alignment
        .profile()
        .into_iter()
        .flat_map(|profile| profile.segments());
    alignment.cant.is_none()
        && slopes.all(|slope| slope.start_gradient == 0.0 && slope.end_gradient == 0.0)
}

/// The radius of a cone, or the sides of a pyramid, that IFC has a primitive for.
enum Pointed {
    Cone(f64),
    Pyramid([f64; 2]),
}

fn pointed(base: &Outline, apex: DVec3) -> Option<Pointed> {
    let radius = base.rings.first()?.first()?.start.x;
    if apex.x == 0.0 && apex.y == 0.0 && base.rings == Outline::disk([radius]).rings {
        return Some(Pointed::Cone(radius));
    }
    let size = apex.truncate() * 2.0;
    let rectangle = Outline::polygon(&[size * 0.0, size.with_y(0.0), size, size.with_x(0.0)]);
    (base.rings == rectangle.rings).then_some(Pointed::Pyramid(size.to_array()))
}

impl File<'_> {
    /// Whether IFC can state the solid after the transform `outer`.
    pub(super) fn can_state(&self, solid: &Solid, outer: DAffine3) -> bool {
        let position = outer * solid.position;
        let is_unmoved = position.abs_diff_eq(DAffine3::IDENTITY, SAME_AXES);
        let can_follow = |directrix: &Directrix| match directrix {
            Directrix::Alignment(alignment, [from, to]) => {
                from < to && self.can_state_directrix(alignment)
            }
            Directrix::Edges(edges) => edges.iter().any(|edge| edge.start != edge.end),
            _ => false,
        };
        match &solid.form {
            Form::Boolean { first, second, .. } => {
                self.can_state(first, position) && self.can_state(second, position)
            }
            Form::Faces(mesh) => is_watertight(mesh),
            _ if !is_rigid(position) => false,
            Form::Extrusion {
                outline,
                end,
                along,
            } => {
                is_area(outline)
                    && end.as_deref().is_none_or(is_area)
                    && along.z.abs() > LEAST_DEPTH
            }
            Form::Revolution {
                outline,
                end,
                origin,
                axis,
                angle,
            } => {
                is_area(outline)
                    && end.as_deref().is_none_or(is_area)
                    && origin.z == 0.0
                    && axis.z == 0.0
                    && *angle > 0.0
            }
            Form::Sweep {
                outline,
                directrix,
                reference,
                ..
            } => is_area(outline) && reference.is_some() && can_follow(directrix),
            Form::SweptDisk { directrix, .. } => {
                can_follow(directrix) && (is_unmoved || matches!(directrix, Directrix::Edges(_)))
            }
            Form::Sectioned {
                alignment,
                sections,
                plumb,
            } => {
                let are_sound = sections
                    .iter()
                    .all(|each| is_area(&each.outline) && each.offsets.x == 0.0)
                    && sections.is_sorted_by(|a, b| a.distance < b.distance);
                is_unmoved
                    && are_sound
                    && (!plumb || is_level(alignment))
                    && self.can_state_directrix(alignment)
            }
            Form::Cone { base, apex } => apex.z > 0.0 && pointed(base, *apex).is_some(),
            Form::Sphere { .. } => true,
            _ => false,
        }
    }

    /// Writes a solid that [`can_state`](Self::can_state) has passed.
    pub(super) fn solid(&mut self, solid: &Solid, outer: DAffine3) -> Option<Id> {
        let position = outer * solid.position;
        self.note_stated(solid.native);
        Some(match &solid.form {
            Form::Extrusion {
                outline,
                end,
                along,
            } => {
                let direction = self.direction(&along.normalize().to_array());
                let way: &Attributes<'_> = &[
                    ("ExtrudedDirection", &direction),
                    ("Depth", &self.length(along.length())),
                ];
                self.swept_area("IfcExtrudedAreaSolid", outline, end.as_ref(), position, way)
            }
            Form::Revolution {
                outline,
                end,
                origin,
                axis,
                angle,
            } => {
                let axis = add!(self, "IfcAxis1Placement", Location: self.point(&origin.to_array()), Axis: self.direction(&axis.to_array()));
                let way: &Attributes<'_> = &[("Axis", &axis), ("Angle", &self.angle(*angle))];
                self.swept_area("IfcRevolvedAreaSolid", outline, end.as_ref(), position, way)
            }
            Form::Sweep {
                outline,
                directrix,
                reference,
                follows_cant,
            } => {
                let class = if *follows_cant {
                    "IfcDirectrixDerivedReferenceSweptAreaSolid"
                } else {
                    "IfcFixedReferenceSweptAreaSolid"
                };
                let (curve, range) = self.directrix(directrix, DAffine3::IDENTITY)?;
                let [from, to] = range.map(|end| end.map(|length| Typed(LENGTH, length)));
                let reference = self.direction(&(*reference)?.to_array());
                let way: &Attributes<'_> = &[
                    ("Directrix", &curve),
                    ("StartParam", &from),
                    ("EndParam", &to),
                    ("FixedReference", &reference),
                ];
                self.swept_area(class, outline, None, position, way)
            }
            Form::SweptDisk {
                directrix,
                radius,
                inner_radius,
            } => {
                let (curve, [from, to]) = self.directrix(directrix, position)?;
                add!(self, "IfcSweptDiskSolid", Directrix: curve, Radius: self.length(*radius), InnerRadius: inner_radius.map(|inner| self.length(inner)), StartParam: from, EndParam: to)
            }
            Form::Sectioned {
                alignment,
                sections,
                ..
            } => self.sectioned_solid(alignment, sections),
            Form::Cone { base, apex } => match pointed(base, *apex)? {
                Pointed::Cone(radius) => {
                    add!(self, "IfcRightCircularCone", Position: self.frame(position), Height: self.length(apex.z), BottomRadius: self.length(radius))
                }
                Pointed::Pyramid([x, y]) => {
                    add!(self, "IfcRectangularPyramid", Position: self.frame(position), XLength: self.length(x), YLength: self.length(y), Height: self.length(apex.z))
                }
            },
            Form::Sphere { radius } => {
                add!(self, "IfcSphere", Position: self.frame(position), Radius: self.length(*radius))
            }
            Form::Boolean {
                operation,
                first,
                second,
            } => {
                let operator = match operation {
                    Operation::Union => "UNION",
                    Operation::Intersection => "INTERSECTION",
                    _ => "DIFFERENCE",
                };
                add!(self, "IfcBooleanResult", Operator: Enumeration(operator), FirstOperand: self.solid(first, position)?, SecondOperand: self.solid(second, position)?)
            }
            Form::Faces(_) => {
                let mut mesh = chainage_solids::mesh(
                    &Solid::new(solid.form.clone(), position),
                    self.precision,
                )
                .ok()?;
                mesh.closed = true;
                self.face_set(&mesh, None)
            }
            _ => return None,
        })
    }

    /// A solid of `class`, or of its tapered form, that moves its profile in this `way`.
    fn swept_area(
        &mut self,
        class: &str,
        outline: &Arc<Outline>,
        end: Option<&Arc<Outline>>,
        position: DAffine3,
        way: &Attributes<'_>,
    ) -> Id {
        let profile = self.profile(outline);
        let position = if position == DAffine3::IDENTITY {
            self.origin()
        } else {
            self.frame(position)
        };
        let mut attributes = way.to_vec();
        attributes.push(("SweptArea", &profile));
        attributes.push(("Position", &position));
        let Some(end) = end else {
            return self.add(class, &attributes);
        };
        let end = self.profile(end);
        attributes.push(("EndSweptArea", &end));
        self.add(&format!("{class}Tapered"), &attributes)
    }

    /// The curve, and the lengths along it at which a sweep starts and ends.
    fn directrix(
        &mut self,
        directrix: &Directrix,
        position: DAffine3,
    ) -> Option<(Id, [Option<f64>; 2])> {
        match directrix {
            Directrix::Edges(edges) => {
                let placed: Vec<_> = edges
                    .iter()
                    .map(|edge| edge.map(|point| position.transform_point3(point)))
                    .collect();
                Some((self.indexed_curve(&placed), [None; 2]))
            }
            Directrix::Alignment(alignment, range) => Some((
                self.alignment_directrix(alignment),
                range.map(|end| Some(self.length(end.0))),
            )),
            _ => None,
        }
    }

    fn sectioned_solid(&mut self, alignment: &Arc<Alignment>, sections: &[StationedOutline]) -> Id {
        let curve = self.alignment_directrix(alignment);
        let mut profiles = Vec::new();
        let mut positions = Vec::new();
        for section in sections {
            let turn = DMat3::from_quat(section.turn);
            let axes = [turn.z_axis, turn.x_axis].map(|axis| tidy(axis, SAME_AXES));
            let offsets = [section.offsets.y, section.offsets.z, 0.0];
            profiles.push(self.profile(&section.outline));
            // IfcOpenShell takes a stated axis as a fixed one, and would leave out the gradient and
            // the cant.
            let axes = Some(axes).filter(|axes| *axes != [DVec3::Z, DVec3::X]);
            positions.push(self.linear_frame(curve, section.distance.0, offsets, axes));
        }
        add!(self, "IfcSectionedSolidHorizontal", Directrix: curve, CrossSections: profiles, CrossSectionPositions: positions)
    }
}
