//! The lines of shapes, with their arcs and spirals.

use chainage_core::APPROXIMATED;
use chainage_model::{
    Alignment, DVec3, Distance, Edge, Element, MILLIMETRE, Piece, Plan, PlanShape, Profile,
    ProfileSegment, Report, Shape,
};

use super::file::{File, add};
use crate::step::{Id, Stream};

/// An arc of IFC lies in a plane, and one that rises evenly does not. Arcs follow it this closely.
const TOLERANCE: f64 = MILLIMETRE / 2.0;

impl File<'_> {
    pub(super) fn point_list(&mut self, points: &[DVec3]) -> Id {
        let unit = self.unit;
        add!(self, "IfcCartesianPointList3D", CoordList: Stream(points.len(), |index: usize| points[index].to_array().map(|metres| unit.express(metres))))
    }

    pub(super) fn polyline(&mut self, points: &[DVec3]) -> Id {
        add!(self, "IfcIndexedPolyCurve", Points: self.point_list(points))
    }

    /// The shape's line at this index, unless it is only a point.
    pub(super) fn drawn_line(&mut self, shape: &Shape, index: usize) -> Option<Id> {
        let Some(pieces) = shape.pieces(index) else {
            let vertices = &shape.lines[index];
            return (vertices.len() > 1).then(|| self.polyline(vertices));
        };
        if !pieces.iter().all(Piece::is_circular)
            && let Some(design) = as_design(&pieces)
        {
            return Some(self.curve_in_space(&design));
        }
        let edges: Vec<Edge> = pieces
            .iter()
            .flat_map(|piece| piece.edges(TOLERANCE, true))
            .collect();
        Some(self.indexed_curve(&edges))
    }
}

/// The pieces as a plan with a profile, if IFC's curves can state each exactly.
fn as_design(pieces: &[Piece]) -> Option<Alignment> {
    let mut gradients = Vec::new();
    let mut distance = Distance(0.0);
    for Piece {
        segment,
        heights: [from, to],
        ..
    } in pieces
    {
        if segment.length == 0.0
            || matches!(
                segment.shape,
                PlanShape::Parabola(_) | PlanShape::Viennese(_)
            )
        {
            return None;
        }
        gradients.push(ProfileSegment::gradient(
            distance,
            segment.length,
            *from,
            (to - from) / segment.length,
        ));
        distance = distance + segment.length;
    }
    let mut design = Alignment::new(
        "",
        Plan::new(pieces.iter().map(|piece| piece.segment.clone()).collect()).ok()?,
    );
    design.profiles.push(Profile::new(gradients).ok()?);
    Some(design)
}

/// Reports the lines of the element whose spirals become arcs.
pub(super) fn report_losses(element: &Element, report: &mut Report) {
    for shape in element
        .bodies
        .iter()
        .map(|body| &body.shape)
        .filter(|shape| !shape.bends.is_empty())
    {
        for pieces in (0..shape.lines.len()).filter_map(|line| shape.pieces(line)) {
            if !pieces.iter().all(Piece::is_circular) && as_design(&pieces).is_none() {
                report.add(
                    APPROXIMATED
                        .entry("IFC lacks the form of a line's transition, so arcs stand in for it")
                        .about(&element.class.name)
                        .size(TOLERANCE),
                );
            }
        }
    }
}
