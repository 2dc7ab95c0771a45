//! The profiles and curves of exact solids.

use std::sync::Arc;

use chainage_model::{Alignment, DVec3, Edge, MICROMETRE, Outline, PlanShape};

use super::file::{File, add};
use super::native::Curves;
use super::object::label;
use crate::step::{Enumeration, Id, Typed};

/// An alignment that has been written, so that solids can follow its curves.
pub(super) struct Track<'a> {
    pub(super) alignment: &'a Alignment,
    pub(super) curves: Curves,
}

impl Track<'_> {
    /// The curve that is the same as `directrix`, or its plan if that has no heights.
    fn curve_like(&self, directrix: &Alignment) -> Option<Id> {
        if directrix.plan.segments() != self.alignment.plan.segments() {
            return None;
        }
        match (directrix.profile(), &directrix.cant) {
            (None, None) => Some(self.curves.plan),
            (profile, _) if profile != self.alignment.profile() => None,
            (_, None) => self.curves.gradient,
            (_, cant) => self.curves.canted.filter(|_| *cant == self.alignment.cant),
        }
    }
}

/// The points of edges, and the segments over them with indices from 1.
struct Indexed {
    points: Vec<DVec3>,
    segments: Vec<Typed<'static, Vec<u32>>>,
}

impl Indexed {
    /// Edges of no length are left out, and a gap gets a straight.
    fn of(edges: &[Edge]) -> Self {
        let mut indexed = Self {
            points: Vec::from_iter(edges.first().map(|first| first.start)),
            segments: Vec::new(),
        };
        for edge in edges {
            indexed.add(None, edge.start);
            indexed.add(edge.through.filter(|_| bulges(edge)), edge.end);
        }
        indexed
    }

    fn add(&mut self, through: Option<DVec3>, end: DVec3) {
        let first = self.points.len() as u32;
        if self
            .points
            .last()
            .is_some_and(|last| last.distance(end) < MICROMETRE)
        {
            return;
        }
        self.points.extend(through);
        self.points.push(end);
        match (through, self.segments.last_mut()) {
            (Some(_), _) => self
                .segments
                .push(Typed(ARC, vec![first, first + 1, first + 2])),
            (None, Some(Typed(LINE, indices))) => indices.push(first + 1),
            (None, _) => self.segments.push(Typed(LINE, vec![first, first + 1])),
        }
    }

    /// Makes the last segment end at the first point.
    fn close(&mut self) {
        self.add(None, self.points[0]);
        if let Some(last) = self
            .segments
            .last_mut()
            .and_then(|Typed(_, indices)| indices.last_mut())
        {
            *last = 1;
            self.points.pop();
        }
    }
}

const ARC: &str = "IfcArcIndex";
const LINE: &str = "IfcLineIndex";

/// Whether the edge is an arc that three points can fix.
fn bulges(edge: &Edge) -> bool {
    let chord = (edge.end - edge.start).normalize_or_zero();
    edge.through
        .is_some_and(|through| (through - edge.start).cross(chord).length() > MICROMETRE)
}

impl File<'_> {
    pub(super) fn indexed_curve(&mut self, edges: &[Edge]) -> Id {
        let Indexed { points, segments } = Indexed::of(edges);
        add!(self, "IfcIndexedPolyCurve", Points: self.point_list(&points), Segments: segments)
    }

    fn ring(&mut self, edges: &[Edge]) -> Id {
        let mut ring = Indexed::of(edges);
        ring.close();
        let points: Vec<[f64; 2]> = ring
            .points
            .iter()
            .map(|point| [self.length(point.x), self.length(point.y)])
            .collect();
        add!(self, "IfcIndexedPolyCurve", Points: add!(self, "IfcCartesianPointList2D", CoordList: points), Segments: ring.segments)
    }

    /// The profile of an area, which is written once however many solids have it.
    pub(super) fn profile(&mut self, outline: &Arc<Outline>) -> Id {
        self.once(&format!("profile {:p}", Arc::as_ptr(outline)), |out| {
            out.held.push(outline.clone());
            let name = outline.name.as_deref().map(label);
            let outer = out.ring(&outline.rings[0]);
            let holes: Vec<Id> = outline.rings[1..].iter().map(|hole| out.ring(hole)).collect();
            if holes.is_empty() {
                add!(out, "IfcArbitraryClosedProfileDef", ProfileType: Enumeration("AREA"), ProfileName: name, OuterCurve: outer)
            } else {
                add!(out, "IfcArbitraryProfileDefWithVoids", ProfileType: Enumeration("AREA"), ProfileName: name, OuterCurve: outer, InnerCurves: holes)
            }
        })
    }

    fn written_curve(&self, directrix: &Alignment) -> Option<Id> {
        self.tracks
            .iter()
            .find_map(|track| track.curve_like(directrix))
    }

    /// Whether the directrix is one of the file's alignments, or a curve that needs no design
    /// parameters beside it.
    pub(super) fn can_state_directrix(&self, directrix: &Alignment) -> bool {
        let is_plain =
            |shape: &PlanShape| !matches!(shape, PlanShape::Parabola(_) | PlanShape::Viennese(_));
        self.written_curve(directrix).is_some()
            || (directrix.cant.is_none()
                && directrix
                    .plan
                    .segments()
                    .iter()
                    .all(|segment| is_plain(&segment.shape)))
    }

    /// The curve in space of a directrix that can be stated.
    pub(super) fn alignment_directrix(&mut self, directrix: &Arc<Alignment>) -> Id {
        self.once(&format!("directrix {:p}", Arc::as_ptr(directrix)), |out| {
            out.held.push(directrix.clone());
            let curve = out
                .written_curve(directrix)
                .unwrap_or_else(|| out.curve_in_space(directrix));
            if directrix.profile().is_some() {
                curve
            } else {
                out.datum_curve(curve, directrix.length())
            }
        })
    }
}
