use std::collections::BTreeMap;
use std::fmt;

use chainage_analysis::Network;
use chainage_core::number;
use chainage_model::{Alignment, ColumnUse, Element, LengthUnit, Member, Role, Tin, Visibility};
use serde::Serialize;

use crate::Document;

/// A length is a sum, and beyond this many places it shows the noise of adding.
const LENGTH_DECIMALS: i32 = 9;

/// A longer name pushes its own row aside, and not the whole table.
const MAX_NAME_WIDTH: usize = 60;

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
    /// The track network, and each network of pipes.
    pub networks: Vec<NetworkSummary>,
    /// How the columns of its tables are understood.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<ColumnUse>,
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

/// One network in a [`Summary`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NetworkSummary {
    /// The name.
    pub name: String,
    /// `track` or `pipe`.
    pub kind: &'static str,
    /// The number of places where tracks end or meet, or of chambers and fittings.
    pub nodes: usize,
    /// The number of stretches of track between those, or of pipes.
    pub edges: usize,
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

impl AlignmentSummary {
    fn of(alignment: &Alignment, unit: LengthUnit) -> Self {
        Self {
            name: alignment.name().to_owned(),
            length: number::round(unit.express(alignment.length()), LENGTH_DECIMALS),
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
        }
    }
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

fn networks(document: &Document) -> Vec<NetworkSummary> {
    /// The lines are only counted.
    const ANY_TOLERANCE: f64 = 1e3;
    let mut networks = Vec::new();
    if let Ok(track) = Network::of(&document.alignments, ANY_TOLERANCE)
        && !track.links.is_empty()
    {
        networks.push(NetworkSummary {
            name: "Track".to_owned(),
            kind: "track",
            nodes: track.nodes.len(),
            edges: track.links.len(),
        });
    }
    for group in &document.groups {
        let count = |classes: &[&str]| {
            group.members.iter().filter(|member| matches!(member, Member::Element(index) if document.elements.get(*index).is_some_and(|each| classes.contains(&each.class.name.as_str())))).count()
        };
        if let edges @ 1.. = count(&["IfcPipeSegment"]) {
            let name = group.details.name.clone().unwrap_or("unnamed".to_owned());
            networks.push(NetworkSummary {
                name,
                kind: "pipe",
                nodes: count(&["IfcDistributionChamberElement", "IfcPipeFitting"]),
                edges,
            });
        }
    }
    networks
}

/// The element's class in the source's own vocabulary, where that is not IFC's.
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
    ///
    /// ```
    /// let (document, _) = chainage::read("samples/railway.xml", &Default::default())?;
    /// let summary = chainage::Summary::of(&document);
    /// assert_eq!(summary.alignments[0].start_station, 12_400.0);
    /// # Ok::<(), chainage::Error>(())
    /// ```
    pub fn of(document: &Document) -> Self {
        let unit = document.output_unit(None);
        let place = &document.georeference;
        let crs = place
            .tangent_origin
            .as_ref()
            .map(|origin| &origin.crs)
            .or(place.crs.as_ref());

        let mut elements = BTreeMap::new();
        let mut others = BTreeMap::new();
        for element in &document.elements {
            let counts = match element.role {
                Role::Terrain => continue,
                Role::Physical => &mut elements,
                _ => &mut others,
            };
            let class = match source_class(document, element) {
                "" => "unclassified",
                class => class,
            };
            *counts.entry(class.to_owned()).or_default() += 1;
        }
        let alignments = document
            .alignments
            .iter()
            .map(|each| AlignmentSummary::of(each, unit));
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
            networks: networks(document),
            columns: document.source.columns.clone(),
        }
    }

    fn write_alignments(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = "Alignment";
        let widths = self.alignments.iter().map(|each| each.name.chars().count());
        let width = widths.fold(title.len(), usize::max).min(MAX_NAME_WIDTH);
        writeln!(
            f,
            "\n{title:width$}        Length         Start  Horizontal  Vertical  Cant  Equations"
        )?;
        for each in &self.alignments {
            write!(
                f,
                "{:width$}{:14.3}{:14.3}",
                each.name, each.length, each.start_station
            )?;
            writeln!(
                f,
                "{:12}{:10}{:6}{:11}",
                each.horizontal, each.vertical, each.cant, each.equations
            )?;
        }
        Ok(())
    }

    fn write_surfaces(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "\n{:40}{:>10}{:>11}{:>8}",
            "Surface", "Points", "Triangles", "Hidden"
        )?;
        for each in &self.surfaces {
            writeln!(
                f,
                "{:40}{:10}{:11}{:8}",
                each.name, each.points, each.triangles, each.hidden
            )?;
        }
        Ok(())
    }

    fn write_columns(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for table in self
            .columns
            .chunk_by(|a, b| a.sheet == b.sheet && a.table == b.table)
        {
            let sheet = table[0]
                .sheet
                .as_ref()
                .map_or(String::new(), |name| format!(" on sheet {name}"));
            writeln!(f, "\nTable of {}{sheet}", table[0].table)?;
            writeln!(
                f,
                "{:31} {:19} {:18} First cell",
                "Column", "Read as", "Unit"
            )?;
            for column in table {
                let unit = match &column.unit {
                    Some(unit) if !column.is_unit_stated => format!("{unit} (assumed)"),
                    unit => unit.clone().unwrap_or_default(),
                };
                let role = column.role.as_deref().unwrap_or("property");
                writeln!(
                    f,
                    "{:31} {role:19} {unit:18} {}",
                    column.heading,
                    column.example.as_deref().unwrap_or("")
                )?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let format = format!("{} {}", self.format, self.version.as_deref().unwrap_or(""));
        writeln!(f, "Format  {}", format.trim_end())?;
        match (&self.crs, &self.crs_name) {
            (Some(code), Some(name)) if code != name => writeln!(f, "CRS     {code} ({name})")?,
            (code, _) => writeln!(f, "CRS     {}", code.as_deref().unwrap_or("not stated"))?,
        }
        writeln!(f, "Unit    {}", self.unit)?;

        if !self.alignments.is_empty() {
            self.write_alignments(f)?;
        }
        if !self.surfaces.is_empty() {
            self.write_surfaces(f)?;
        }
        // One track alone is no network worth a line.
        for each in self
            .networks
            .iter()
            .filter(|each| each.edges > 1 || each.kind != "track")
        {
            writeln!(
                f,
                "\nNetwork {} ({}): {} nodes, {} edges",
                each.name, each.kind, each.nodes, each.edges
            )?;
        }
        for (title, counts) in [("Elements", &self.elements), ("Others", &self.others)] {
            if !counts.is_empty() {
                writeln!(f, "\n{title}")?;
            }
            for (class, count) in counts {
                writeln!(f, "{class:40}{count:10}")?;
            }
        }
        self.write_columns(f)
    }
}
