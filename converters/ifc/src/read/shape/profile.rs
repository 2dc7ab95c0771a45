//! Profiles as cross sections.

use std::sync::Arc;

use chainage_core::Result;
use chainage_model::{DAffine3, DVec2, DVec3, Edge, Outline, Section};

use super::check_size;
use super::path::is_alignment_curve;
use crate::entity::Entity;
use crate::read::Context;

/// Profiles may be derived from one another to this depth.
const MAX_DEPTH: u32 = 16;

/// Each part of a composite profile counts as this many points against the limit for a shape.
const POINTS_PER_PART: usize = 1000;

/// A profile: one section, or several if it is composite.
#[derive(Default)]
pub(super) struct Sections {
    pub(super) outlines: Vec<Arc<Outline>>,
    /// The same within the tolerance.
    pub(super) parts: Vec<Section>,
    /// Whether a polyline stands in for a curve of the outlines.
    pub(super) is_flattened: bool,
    /// The name of each point of an open cross profile.
    pub(super) tags: Vec<String>,
    /// The points of any profile that have a name, by which they may follow a string line.
    pub(super) tagged_points: Vec<(String, DVec2)>,
}

impl Sections {
    /// Whether the other has the same parts, with a point for each of these.
    pub(super) fn matches(&self, other: &Self) -> bool {
        self.tags == other.tags
            && self.parts.len() == other.parts.len()
            && self
                .parts
                .iter()
                .zip(&other.parts)
                .all(|(a, b)| a.matches(b))
    }
}

fn has_arcs(outline: &Outline) -> bool {
    outline
        .rings
        .iter()
        .flatten()
        .any(|edge| edge.through.is_some())
}

/// The area within half of `thickness` from a line.
fn thickened(line: &[DVec2], thickness: f64) -> Outline {
    let normal = |index: usize| {
        (line[(index + 1).min(line.len() - 1)] - line[index.min(line.len().saturating_sub(2))])
            .normalize_or_zero()
            .perp()
    };
    let side = |index: usize| {
        let before = normal(index.saturating_sub(1));
        let after = normal(index);
        (before + after) / (1.0 + before.dot(after)).max(0.1) * thickness / 2.0
    };
    let right = (0..line.len()).map(|index| line[index] - side(index));
    let left = (0..line.len()).rev().map(|index| line[index] + side(index));
    Outline::polygon(&right.chain(left).collect::<Vec<_>>())
}

impl<'a> Context<'a> {
    pub(super) fn sections(&self, profile: Entity<'a>, depth: u32) -> Result<Arc<Sections>> {
        if depth > MAX_DEPTH {
            return Err(profile.error("the profile is derived from itself"));
        }
        self.shapes.sections.get_or_try(profile.id(), || {
            let mut sections = self.new_sections(profile, depth)?;
            if let [only] = &mut sections.outlines[..]
                && let Some(name) = profile.peek("ProfileName").text()
            {
                Arc::make_mut(only).name = Some(name.into_owned());
            }
            sections.parts = sections
                .outlines
                .iter()
                .map(|outline| outline.section(self.tolerance))
                .collect();
            let points = sections.parts.iter().map(|part| part.points().count());
            self.shapes.spend(points.sum(), profile)?;
            Ok(sections)
        })
    }

    fn new_sections(&self, profile: Entity<'a>, depth: u32) -> Result<Sections> {
        let mut sections = Sections::default();
        if let Some(parent) = profile.optional("ParentProfile")? {
            let transform = if profile.is("IfcMirroredProfileDef") {
                DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0))
            } else {
                self.operator(profile.entity("Operator")?)?
            };
            let parent = self.sections(parent, depth + 1)?;
            sections.outlines = parent
                .outlines
                .iter()
                .map(|part| Arc::new(part.moved(transform, self.tolerance)))
                .collect();
            sections.is_flattened = parent.is_flattened
                || (!Outline::keeps_arcs(transform)
                    && parent.outlines.iter().any(|part| has_arcs(part)));
            sections.tags = parent.tags.clone();
            let place = |point: &DVec2| transform.transform_point3(point.extend(0.0)).truncate();
            sections.tagged_points = parent
                .tagged_points
                .iter()
                .map(|(tag, point)| (tag.clone(), place(point)))
                .collect();
        } else if profile.is("IfcCompositeProfileDef") {
            for part in profile.list("Profiles") {
                let part = self.sections(part?, depth + 1)?;
                sections.outlines.extend_from_slice(&part.outlines);
                sections.is_flattened |= part.is_flattened;
                check_size(profile, sections.outlines.len(), POINTS_PER_PART)?;
            }
        } else if profile.is("IfcOpenCrossProfileDef") {
            let points = self.open_cross(profile)?;
            let vertices: Vec<DVec3> = points.iter().map(|point| point.extend(0.0)).collect();
            sections
                .outlines
                .push(Arc::new(Outline::line(Edge::polyline(&vertices).collect())));
            sections.tags = profile
                .get("Tags")
                .items()
                .map(|tag| tag.text().unwrap_or_default().into_owned())
                .collect();
            sections.tagged_points = sections.tags.iter().cloned().zip(points).collect();
        } else {
            sections.outlines.push(Arc::new(self.outline(profile)?));
            sections.is_flattened =
                profile.is("IfcEllipseProfileDef") || profile.is("IfcCenterLineProfileDef");
            sections.tagged_points = self.tagged_points(profile)?;
        }
        Ok(sections)
    }

    /// The named points of a profile whose curve runs through a list with tags.
    fn tagged_points(&self, profile: Entity<'a>) -> Result<Vec<(String, DVec2)>> {
        let curves = [profile.peek_all("OuterCurve"), profile.peek_all("Curve")].concat();
        let Some(list) = curves
            .into_iter()
            .flat_map(|curve| curve.peek_all("Points"))
            .find(|list| list.peek("TagList").is_set())
        else {
            return Ok(Vec::new());
        };
        let tags = list
            .peek("TagList")
            .items()
            .map(|tag| tag.text().unwrap_or_default().into_owned());
        Ok(tags
            .zip(self.point_list(list)?.into_iter().map(DVec3::truncate))
            .collect())
    }

    /// A profile that is given by curves or by its dimensions.
    fn outline(&self, profile: Entity<'a>) -> Result<Outline> {
        let in_plan = |curve| -> Result<Vec<Edge>> {
            let edges = if is_alignment_curve(curve) {
                Edge::polyline(&self.polyline(curve)?).collect()
            } else {
                self.edges(curve)?
            };
            Ok(edges
                .into_iter()
                .map(|edge| edge.map(|point| point.with_z(0.0)))
                .collect())
        };
        if profile.is("IfcArbitraryClosedProfileDef") {
            let mut rings = vec![in_plan(profile.entity("OuterCurve")?)?];
            for hole in profile.list("InnerCurves") {
                rings.push(in_plan(hole?)?);
            }
            return Ok(Outline::area(rings));
        }
        if profile.is("IfcArbitraryOpenProfileDef") {
            let line = Outline::line(in_plan(profile.entity("Curve")?)?);
            return Ok(match self.optional_length(profile, "Thickness")? {
                Some(thickness) => thickened(&line.section(self.tolerance).rings[0], thickness),
                None => line,
            });
        }
        Ok(self
            .parametric(profile)?
            .moved(self.frame_in(profile, "Position")?, self.tolerance))
    }

    fn open_cross(&self, profile: Entity<'a>) -> Result<Vec<DVec2>> {
        let start = profile
            .optional("OffsetPoint")?
            .map_or(Ok(DVec3::ZERO), |point| self.point(point))?;
        let mut points = vec![start.truncate()];
        let horizontal = profile.get("HorizontalWidths").boolean() == Some(true);
        for (width, slope) in profile
            .numbers("Widths")?
            .into_iter()
            .zip(profile.numbers("Slopes")?)
        {
            let step = DVec2::from_angle(slope * self.units.angle);
            let width = self.units.length.to_metres(width)
                / if horizontal {
                    step.x.abs().max(1e-9)
                } else {
                    1.0
                };
            points.push(points[points.len() - 1] + step * width);
        }
        Ok(points)
    }
}
