//! The parts of an element that are features of their own: cross sections and string lines, and the
//! voids and lines of terrain.

use chainage_core::{Result, number};
use chainage_model::{Alignment, CrossSection, DVec3, Details, Element, Role, Shape};

use super::record::{self, Records, STATION_PLACES};
use super::shape::tin_faces;
use crate::assets::{BREAKLINE, HIDDEN, SECTION, SEPARATOR, STRING_LINE, VOID};
use crate::attributes::put_properties;
use crate::{Feature, Geometry};

/// Features, each with its kind.
type Found = Vec<(&'static str, Feature)>;

pub(super) struct Parts<'a> {
    pub(super) element: &'a Element,
    pub(super) index: usize,
    pub(super) records: &'a Records<'a>,
}

impl Parts<'_> {
    fn next_id(&self, kind: &str, found: &Found) -> String {
        format!("{kind}@{}.{}", self.index + 1, found.len() + 1)
    }

    pub(super) fn of_terrain(&self) -> Found {
        let mut found = Found::new();
        let mut add = |kind, type_name: &str, details: &Details, geometry: Geometry| {
            if geometry.is_empty() {
                return;
            }
            let id = details
                .id
                .clone()
                .unwrap_or_else(|| self.next_id(kind, &found));
            let mut feature = record::start(kind, id, details);
            feature.set("type", type_name);
            feature.set("parent_id", self.records.id(self.index));
            put_properties(&mut feature, "", &details.properties, |_| false);
            feature.geometry = geometry;
            found.push((kind, feature));
        };
        if self.element.role == Role::Terrain {
            for (type_name, visibility) in HIDDEN {
                let geometry = Geometry {
                    polygons: tin_faces(self.element, visibility),
                    ..Geometry::default()
                };
                add(VOID, type_name, &Details::default(), geometry);
            }
        }
        for body in self.element.placed_bodies() {
            for line in body.shape.tins.iter().flat_map(|tin| &tin.lines) {
                let placed = |point: &DVec3| {
                    let point = body.transform.transform_point3(*point);
                    if line.flat {
                        point.with_z(f64::NAN)
                    } else {
                        point
                    }
                };
                if line.points.len() > 1 {
                    let geometry = Geometry::line(line.points.iter().map(placed).collect());
                    add(BREAKLINE, line.kind.name(), &line.details, geometry);
                }
            }
        }
        found
    }

    pub(super) fn of_named_lines(&self) -> Found {
        let mut found = Found::new();
        for body in self.element.placed_bodies() {
            for (index, name) in &body.shape.line_names {
                let Some(line) = body.shape.lines.get(*index) else {
                    continue;
                };
                let mut feature = record::start(
                    STRING_LINE,
                    self.next_id(STRING_LINE, &found),
                    &Details::named(name),
                );
                feature.set("element", self.element.name());
                feature.set("parent_id", self.records.id(self.index));
                feature.geometry = Geometry::line(
                    line.iter()
                        .map(|point| body.transform.transform_point3(*point))
                        .collect(),
                );
                found.push((STRING_LINE, feature));
            }
        }
        found
    }

    pub(super) fn of_sections(&self, alignment: &Alignment, tolerance: f64) -> Result<Found> {
        let mut found = Found::new();
        let mut add = |kind, name: Option<&str>, first: &CrossSection, line: Vec<DVec3>| {
            let station = alignment.stationing.station_at(first.distance);
            let station = number::round(self.records.unit.express(station.0), STATION_PLACES);
            let mut feature = Feature::default();
            feature.set("kind", kind);
            feature.set("id", self.next_id(kind, &found));
            feature.attributes.push(("name".into(), name.into()));
            feature.set("element", self.element.name());
            feature.set("alignment", alignment.name());
            feature.set("station", station);
            feature.set("parent_id", self.records.id(self.index));
            if kind == SECTION {
                feature.set("type", if first.closed { "closed" } else { "open" });
                feature.set("skew", (first.skew != 0.0).then_some(first.skew));
                if !first.codes.is_empty() {
                    feature.set("codes", first.codes.join(SEPARATOR));
                }
            }
            feature.geometry = match line[..] {
                [point] => Geometry::point(point),
                _ => Geometry::line(line),
            };
            found.push((kind, feature));
        };
        for section in &self.element.sections {
            let mut line = section.placed(alignment);
            if section.closed {
                line.extend(line.first().copied());
            }
            add(SECTION, section.name.as_deref(), section, line);
        }
        // A string line runs on for as long as the sections have the same codes.
        for run in self.element.sections.chunk_by(|a, b| a.codes == b.codes) {
            for (corner, code) in run[0].codes.iter().enumerate() {
                if run.len() > 1 && !code.is_empty() {
                    let line = string_line(run, corner, alignment, tolerance)?;
                    add(STRING_LINE, Some(code), &run[0], line);
                }
            }
        }
        Ok(found)
    }
}

/// The line through one corner of each section. It is made as a ribbon of no width, so that it
/// follows the alignment as the element's own shape does.
fn string_line(
    sections: &[CrossSection],
    corner: usize,
    alignment: &Alignment,
    tolerance: f64,
) -> Result<Vec<DVec3>> {
    let mut slivers = Vec::new();
    for section in sections {
        let mut sliver = CrossSection::default();
        sliver.distance = section.distance;
        sliver.skew = section.skew;
        if let Some(point) = section.points.get(corner) {
            sliver.points = vec![*point; 2];
        }
        slivers.push(sliver);
    }
    let ribbon = Shape::through(&slivers, alignment, tolerance)?;
    Ok(ribbon.vertices().step_by(2).collect())
}
