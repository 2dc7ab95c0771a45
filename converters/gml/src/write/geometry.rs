//! Geometry as GML 3.2.

use std::io;

use chainage_core::xml::Writer;
use chainage_core::{CRS_NOT_STATED, Result, number};
use chainage_features::{Geometry, Polygon};
use chainage_model::{Crs, DVec3, Edge, Report, Setting};

use crate::names::some;

/// An XML file with the state that geometries are written with.
pub(crate) struct File<'a> {
    pub(crate) xml: Writer<'a>,
    pub(crate) crs_name: Option<String>,
    /// Whether northings come first.
    pub(crate) swapped: bool,
    ids: usize,
}

impl<'a> File<'a> {
    /// A file in `crs`, which it names by a URN and so in its official axis order.
    pub(crate) fn new(
        sink: &'a mut dyn io::Write,
        crs: Option<&Crs>,
        report: &mut Report,
    ) -> Result<Self> {
        let crs_name = crs.and_then(chainage_crs::to_urn);
        let mut swapped = false;
        match crs {
            Some(crs) if crs_name.is_some() => swapped = chainage_crs::is_north_first(crs)?,
            Some(crs) => {
                let message =
                    "GML names a CRS by its code, and this one has none; choose one that has";
                let entry = CRS_NOT_STATED.entry(message).about(&crs.name);
                report.add(entry.mended_by(&[Setting::TargetCrs]));
            }
            None => {}
        }
        Ok(Self {
            xml: Writer::new(sink)?,
            crs_name,
            swapped,
            ids: 0,
        })
    }

    /// A new `gml:id`.
    pub(crate) fn id(&mut self) -> (&'static str, Option<String>) {
        self.ids += 1;
        ("gml:id", some(format_args!("g{}", self.ids)))
    }

    /// Opens each of these elements inside the one before, and gives the last an id.
    pub(crate) fn open_object(&mut self, names: &[&str]) -> io::Result<()> {
        let id = self.id();
        self.xml.open_all(names, &[id])
    }

    /// Writes `text` in an element, if there is any.
    pub(crate) fn optional(&mut self, name: &str, text: Option<&str>) -> io::Result<()> {
        text.map_or(Ok(()), |text| self.xml.leaf(name, &[], text))
    }

    /// Opens a geometry that names its CRS.
    pub(crate) fn open_geometry(&mut self, name: &str, dimension: usize) -> io::Result<()> {
        let attributes = [
            self.id(),
            ("srsName", self.crs_name.clone()),
            ("srsDimension", some(dimension)),
        ];
        self.xml.open(name, &attributes)
    }

    /// The points as text, in the order of the file's axes.
    pub(crate) fn coordinates(&self, points: &[DVec3], dimension: usize) -> String {
        let mut text = String::new();
        for point in points {
            let ordered = if self.swapped {
                [point.y, point.x, point.z]
            } else {
                point.to_array()
            };
            for coordinate in &ordered[..dimension] {
                if !text.is_empty() {
                    text.push(' ');
                }
                number::push(&mut text, *coordinate);
            }
        }
        text
    }

    pub(crate) fn positions(
        &mut self,
        name: &str,
        points: &[DVec3],
        dimension: usize,
    ) -> io::Result<()> {
        let stated = (name == "gml:posList").then(|| dimension.to_string());
        self.xml.leaf(
            name,
            &[("srsDimension", stated)],
            &self.coordinates(points, dimension),
        )
    }

    /// Writes a geometry that is not empty. `is_multi` makes a collection even of one member.
    pub(crate) fn geometry(&mut self, geometry: &Geometry, is_multi: bool) -> io::Result<()> {
        let dimension = if geometry.has_heights() { 3 } else { 2 };
        let (collection, member) = match [
            geometry.points.len(),
            geometry.lines.len() + geometry.curves.len(),
            geometry.polygons.len(),
        ] {
            counts if counts.iter().sum::<usize>() == 1 && !is_multi => ("", ""),
            [_, 0, 0] => ("gml:MultiPoint", "gml:pointMember"),
            [0, _, 0] => ("gml:MultiCurve", "gml:curveMember"),
            [0, 0, _] => ("gml:MultiSurface", "gml:surfaceMember"),
            _ => ("gml:MultiGeometry", "gml:geometryMember"),
        };
        let wrappers = usize::from(!collection.is_empty());
        if wrappers > 0 {
            self.open_geometry(collection, dimension)?;
        }
        let open = |file: &mut Self, name| {
            if wrappers > 0 {
                file.open_object(&[member, name])
            } else {
                file.open_geometry(name, dimension)
            }
        };
        for point in &geometry.points {
            open(self, "gml:Point")?;
            self.positions("gml:pos", &[*point], dimension)?;
            self.xml.close_all(1 + wrappers)?;
        }
        for line in &geometry.lines {
            open(self, "gml:LineString")?;
            self.positions("gml:posList", line, dimension)?;
            self.xml.close_all(1 + wrappers)?;
        }
        for edges in &geometry.curves {
            open(self, "gml:Curve")?;
            self.segments(edges, dimension)?;
            self.xml.close_all(1 + wrappers)?;
        }
        for polygon in &geometry.polygons {
            open(self, "gml:Polygon")?;
            self.rings(polygon, dimension)?;
            self.xml.close_all(1 + wrappers)?;
        }
        self.xml.close_all(wrappers)
    }

    fn segments(&mut self, edges: &[Edge], dimension: usize) -> io::Result<()> {
        self.xml.open("gml:segments", &[])?;
        for edge in edges {
            let (name, points) = match edge.through {
                Some(through) => ("gml:Arc", vec![edge.start, through, edge.end]),
                None => ("gml:LineStringSegment", vec![edge.start, edge.end]),
            };
            self.xml.open(name, &[])?;
            self.positions("gml:posList", &points, dimension)?;
            self.xml.close()?;
        }
        self.xml.close()
    }

    pub(crate) fn rings(&mut self, polygon: &Polygon, dimension: usize) -> io::Result<()> {
        for (index, ring) in polygon.iter().enumerate() {
            self.xml.open_all(
                &[
                    if index == 0 {
                        "gml:exterior"
                    } else {
                        "gml:interior"
                    },
                    "gml:LinearRing",
                ],
                &[],
            )?;
            self.positions("gml:posList", ring, dimension)?;
            self.xml.close_all(2)?;
        }
        Ok(())
    }

    /// The box around the geometries, which is where GIS tools look for the CRS.
    pub(crate) fn bounds<'g>(
        &mut self,
        geometries: impl Iterator<Item = &'g Geometry>,
    ) -> io::Result<()> {
        let corners = geometries
            .flat_map(Geometry::vertices)
            .map(|vertex| (vertex, vertex))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let Some((low, high)) = corners else {
            return Ok(());
        };
        self.xml.open_all(
            &["gml:boundedBy", "gml:Envelope"],
            &[
                ("srsName", self.crs_name.clone()),
                ("srsDimension", some(2)),
            ],
        )?;
        self.positions("gml:lowerCorner", &[low], 2)?;
        self.positions("gml:upperCorner", &[high], 2)?;
        self.xml.close_all(2)
    }
}
