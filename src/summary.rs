use std::collections::BTreeMap;
use std::fmt;

use chainage_core::number;
use chainage_model::{Element, Role, Tin, Visibility};
use serde::Serialize;

use crate::Document;

/// What a document holds, as `chainage info` shows it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The format's name.
    pub format: String,
    /// The version or schema that the file states.
    pub version: Option<String>,
    /// The CRS's code, or its name where it has none.
    pub crs: Option<String>,
    /// The CRS's name.
    pub crs_name: Option<String>,
    /// The unit of the lengths here.
    pub unit: String,
    /// The alignments.
    pub alignments: Vec<AlignmentSummary>,
    /// The surfaces.
    pub surfaces: Vec<SurfaceSummary>,
    /// The number of physical elements of each class.
    pub elements: BTreeMap<String, usize>,
    /// The number of spatial elements, openings, ports and annotations of each class.
    pub others: BTreeMap<String, usize>,
}

/// One alignment in a [`Summary`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AlignmentSummary {
    /// The name.
    pub name: String,
    /// The length in plan.
    pub length: f64,
    /// The station at the start.
    pub start_station: f64,
    /// The number of plan segments.
    pub horizontal: usize,
    /// The number of segments in the first profile.
    pub vertical: usize,
    /// The number of cant segments.
    pub cant: usize,
    /// The number of profiles.
    pub profiles: usize,
    /// The number of station equations.
    pub equations: usize,
}

/// One ground surface in a [`Summary`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SurfaceSummary {
    /// The name.
    pub name: String,
    /// The number of points.
    pub points: usize,
    /// The number of triangles, hidden ones too.
    pub triangles: usize,
    /// The number of triangles that are holes or voids.
    pub hidden: usize,
}

impl SurfaceSummary {
    fn of(surface: &Element) -> Self {
        let count = |each: fn(&Tin) -> usize| {
            surface
                .bodies
                .iter()
                .flat_map(|body| &body.shape.tins)
                .map(each)
                .sum()
        };
        Self {
            name: surface.name().to_owned(),
            points: count(|tin| tin.mesh.points.len()),
            triangles: count(|tin| tin.mesh.triangles.len()),
            hidden: count(|tin| {
                tin.visibility
                    .iter()
                    .filter(|face| **face != Visibility::Visible)
                    .count()
            }),
        }
    }
}

fn source_class<'a>(document: &Document, element: &'a Element) -> &'a str {
    let own = element
        .class
        .classifications
        .iter()
        .find(|each| Some(&each.system) == document.source.vocabulary.as_ref());
    own.and_then(|own| own.code.split('.').next())
        .unwrap_or(&element.class.name)
}

impl Summary {
    /// The summary of `document`.
    pub fn of(document: &Document) -> Self {
        let (unit, place) = (document.output_unit(None), &document.georeference);
        let crs = place
            .tangent_origin
            .as_ref()
            .map(|origin| &origin.crs)
            .or(place.crs.as_ref());
        let alignments = document
            .alignments
            .iter()
            .map(|alignment| AlignmentSummary {
                name: alignment.name().to_owned(),
                length: number::round(unit.express(alignment.length()), 9),
                start_station: unit.express(alignment.stationing.start().ahead.0),
                horizontal: alignment.plan.segments().len(),
                vertical: alignment
                    .profile()
                    .map_or(0, |profile| profile.segments().len()),
                cant: alignment
                    .cant
                    .as_ref()
                    .map_or(0, |cant| cant.segments().len()),
                profiles: alignment.profiles.len(),
                equations: alignment.stationing.equations().len(),
            });
        let (mut elements, mut others) = (BTreeMap::new(), BTreeMap::new());
        for element in document
            .elements
            .iter()
            .filter(|element| element.role != Role::Terrain)
        {
            let counts = if element.role == Role::Physical {
                &mut elements
            } else {
                &mut others
            };
            *counts
                .entry(
                    Some(source_class(document, element))
                        .filter(|name| !name.is_empty())
                        .unwrap_or("unclassified")
                        .to_owned(),
                )
                .or_default() += 1;
        }
        Self {
            format: document.source.format.clone(),
            version: document.source.version.clone(),
            crs: crs.map(|crs| crs.label()),
            crs_name: crs.map(|crs| crs.name.clone()),
            unit: unit.to_string(),
            alignments: alignments.collect(),
            surfaces: document.surfaces().map(SurfaceSummary::of).collect(),
            elements,
            others,
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "Format  {}",
            format!("{} {}", self.format, self.version.as_deref().unwrap_or("")).trim_end()
        )?;
        match self.crs.as_ref().zip(self.crs_name.as_ref()) {
            Some((code, name)) if code != name => writeln!(f, "CRS     {code} ({name})")?,
            _ => writeln!(f, "CRS     {}", self.crs.as_deref().unwrap_or("not stated"))?,
        }
        writeln!(f, "Unit    {}", self.unit)?;
        let width = self
            .alignments
            .iter()
            .map(|each| each.name.chars().count())
            .fold(9, usize::max)
            .min(60);
        if !self.alignments.is_empty() {
            writeln!(
                f,
                "\n{:width$}        Length         Start  Horizontal  Vertical  Cant  Equations",
                "Alignment"
            )?;
        }
        for AlignmentSummary {
            name,
            length,
            start_station,
            horizontal,
            vertical,
            cant,
            equations,
            ..
        } in &self.alignments
        {
            writeln!(
                f,
                "{name:width$}{length:14.3}{start_station:14.3}{horizontal:12}{vertical:10}{cant:6}{equations:11}"
            )?;
        }
        if !self.surfaces.is_empty() {
            writeln!(
                f,
                "\n{:40}{:>10}{:>11}{:>8}",
                "Surface", "Points", "Triangles", "Hidden"
            )?;
        }
        for SurfaceSummary {
            name,
            points,
            triangles,
            hidden,
        } in &self.surfaces
        {
            writeln!(f, "{name:40}{points:10}{triangles:11}{hidden:8}")?;
        }
        for (title, counts) in [("Elements", &self.elements), ("Others", &self.others)]
            .into_iter()
            .filter(|(_, counts)| !counts.is_empty())
        {
            writeln!(f, "\n{title}")?;
            counts
                .iter()
                .try_for_each(|(class, count)| writeln!(f, "{class:40}{count:10}"))?;
        }
        Ok(())
    }
}
