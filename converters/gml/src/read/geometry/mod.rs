//! Geometry in every spelling from GML 2 to 3.3.

mod positions;

use chainage_core::xml::Element;
use chainage_core::{APPROXIMATED, ReadOptions, Result};
use chainage_features::city::Colour;
use chainage_features::{Geometry, Polygon};
use chainage_model::{DVec3, Edge, MILLIMETRE, Report};
use rustc_hash::FxHashMap;

pub(crate) use self::positions::Reading;
use super::curve;
use super::systems::System;

const CURVES: [&str; 7] = [
    "LineString",
    "LinearRing",
    "Curve",
    "Ring",
    "CompositeCurve",
    "OrientableCurve",
    "SimpleMultiPoint",
];
const POLYGONS: [&str; 9] = [
    "Polygon",
    "PolygonPatch",
    "Triangle",
    "Rectangle",
    "SimplePolygon",
    "SimpleTriangle",
    "SimpleRectangle",
    "SimpleTrianglePatch",
    "PolyfaceMesh",
];
const COLLECTIONS: [&str; 17] = [
    "MultiPoint",
    "MultiCurve",
    "MultiLineString",
    "MultiSurface",
    "MultiPolygon",
    "MultiGeometry",
    "MultiSolid",
    "Surface",
    "CompositeSurface",
    "OrientableSurface",
    "PolyhedralSurface",
    "TriangulatedSurface",
    "Tin",
    "Solid",
    "CompositeSolid",
    "Shell",
    "GeometricComplex",
];

/// Links may repeat a file's geometry this many times over.
const MAX_REPEATS: usize = 20;

/// What reading an element takes from the budget, beside the bytes of its text. It may be read
/// twice.
const ELEMENT_COST: usize = 10;

fn is_any(element: &Element, names: &[&str]) -> bool {
    names.iter().any(|name| element.is(name))
}

pub(crate) fn is_geometry(element: &Element) -> bool {
    // Application schemas use some of these names too, but never around coordinates.
    let has_coordinates = |each: &Element| {
        is_any(each, &["pos", "posList", "coordinates", "coord"])
            || each.attribute("href").is_some()
    };
    (element.is("Point")
        || is_any(element, &CURVES)
        || is_any(element, &POLYGONS)
        || is_any(element, &COLLECTIONS))
        && element.name.starts_with(char::is_uppercase)
        && element.descendants().any(has_coordinates)
}

/// Reads the geometries of one file.
pub(crate) struct Geometries<'a> {
    by_id: FxHashMap<&'a str, &'a Element>,
    /// Each CRS that was met.
    systems: Vec<System>,
    /// The CRS that the collection names for all its members.
    default_name: Option<&'a str>,
    is_crs_given: bool,
    /// The dimension of a list that states none, where the file has one for all.
    pub(crate) dimension: Option<usize>,
    last_crs: Option<usize>,
    /// How much more may be read, in elements and in bytes of coordinates.
    budget: usize,
    /// The polygons of each geometry with an id, in the last that was read. Inner ones come first.
    named: Vec<(String, std::ops::Range<usize>)>,
}

impl<'a> Geometries<'a> {
    pub(crate) fn new(root: &'a Element, options: &ReadOptions) -> Self {
        let bounds = root
            .child("boundedBy")
            .and_then(|bounds| bounds.children.first());
        let default_name = root
            .child("defaultCRS")
            .and_then(|crs| crs.attribute("href"))
            .filter(|name| name.contains(':'));
        Self {
            by_id: root
                .descendants()
                .filter_map(|element| Some((element.attribute("id")?, element)))
                .collect(),
            systems: Vec::new(),
            default_name: default_name.or(bounds.and_then(|bounds| bounds.attribute("srsName"))),
            is_crs_given: options.source_crs.is_some(),
            last_crs: None,
            dimension: None,
            named: Vec::new(),
            budget: MAX_REPEATS
                * root
                    .descendants()
                    .map(|element| 2 * ELEMENT_COST + element.text.len())
                    .sum::<usize>(),
        }
    }

    /// The element inside a property, or the one in this file that it links to.
    pub(crate) fn target<'e>(&self, property: &'e Element) -> Option<&'e Element>
    where
        'a: 'e,
    {
        property.children.first().or_else(|| {
            self.by_id
                .get(property.attribute("href")?.trim().trim_start_matches('#'))
                .copied()
        })
    }

    /// The geometry that a property holds or links to.
    pub(crate) fn in_property<'e>(&self, property: &'e Element) -> Option<&'e Element>
    where
        'a: 'e,
    {
        self.target(property).filter(|target| is_geometry(target))
    }

    pub(crate) fn read(&mut self, element: &Element, report: &mut Report) -> Result<Geometry> {
        let mut geometry = Geometry::default();
        self.named.clear();
        self.add(element, Reading::default(), &mut geometry, report)?;
        Ok(geometry)
    }

    /// The geometry, and for each polygon the colour of the innermost id around it.
    pub(crate) fn read_coloured(
        &mut self,
        element: &Element,
        colours: &FxHashMap<&str, Colour>,
        report: &mut Report,
    ) -> Result<(Geometry, Vec<Option<Colour>>)> {
        let geometry = self.read(element, report)?;
        let mut found = vec![None; geometry.polygons.len()];
        for (id, polygons) in self.named.drain(..).rev() {
            if let Some(colour) = colours.get(id.as_str()) {
                found[polygons].fill(Some(*colour));
            }
        }
        Ok((geometry, found))
    }

    fn add(
        &mut self,
        element: &Element,
        outer: Reading,
        geometry: &mut Geometry,
        report: &mut Report,
    ) -> Result<()> {
        let known = geometry.polygons.len();
        if element.is("Point") || element.is("SimpleMultiPoint") {
            geometry
                .points
                .extend(self.positions(element, outer, report)?);
        } else if is_any(element, &CURVES) && is_empty(element) {
            geometry.lines.push(Vec::new());
        } else if is_any(element, &CURVES) {
            let edges = self.edges(element, outer, report)?;
            let is_plain = edges.iter().all(|edge| edge.through.is_none());
            if is_plain {
                geometry.lines.extend(edges.chunk_by(runs_on).map(vertices))
            } else {
                geometry.curves.push(edges)
            }
        } else if element.is("PolyfaceMesh") {
            geometry
                .polygons
                .extend(self.polyface(element, outer, report)?);
        } else if is_any(element, &POLYGONS) {
            geometry
                .polygons
                .push(self.polygon(element, outer, report)?);
        } else {
            geometry.is_tin |= is_any(element, &["TriangulatedSurface", "Tin"])
                || element.child("trianglePatches").is_some();
            let reading = self.reading(element, outer, report)?;
            for holder in element.children.iter().filter(|holder| {
                !is_any(
                    holder,
                    &[
                        "name",
                        "description",
                        "tinElement",
                        "controlPoint",
                        "breakLines",
                        "stopLines",
                    ],
                )
            }) {
                for member in self.members(holder)? {
                    self.add(member, reading, geometry, report)?;
                }
            }
            if element
                .attribute("orientation")
                .is_some_and(|sign| sign.trim() == "-")
            {
                for ring in geometry.polygons[known..].iter_mut().flatten() {
                    ring.reverse();
                }
            }
        }
        if let Some(id) = element.attribute("id") {
            self.named
                .push((id.to_owned(), known..geometry.polygons.len()));
        }
        Ok(())
    }

    /// What a property holds or links to.
    fn members<'e>(&self, holder: &'e Element) -> Result<Vec<&'e Element>>
    where
        'a: 'e,
    {
        match holder.attribute("href") {
            Some(link) if holder.children.is_empty() => {
                Ok(vec![self.target(holder).ok_or_else(|| {
                    holder.error(format!(
                        "the link \"{link:.60}\" leads to nothing in this file"
                    ))
                })?])
            }
            _ => Ok(holder.children.iter().collect()),
        }
    }

    fn polygon(
        &mut self,
        element: &Element,
        outer: Reading,
        report: &mut Report,
    ) -> Result<Polygon> {
        let reading = self.reading(element, outer, report)?;
        let mut rings = Vec::new();
        for boundary in ["exterior", "outerBoundaryIs", "interior", "innerBoundaryIs"]
            .iter()
            .flat_map(|name| element.all(name))
        {
            for ring in self.members(boundary)? {
                rings.push(self.ring(ring, reading, report)?);
            }
        }
        if rings.is_empty() {
            rings.push(self.positions(element, outer, report)?);
        }
        for ring in &mut rings {
            if let [first, .., last] = ring[..]
                && first.truncate() != last.truncate()
            {
                ring.push(first);
            }
        }
        Ok(rings)
    }

    fn ring(
        &mut self,
        ring: &Element,
        reading: Reading,
        report: &mut Report,
    ) -> Result<Vec<DVec3>> {
        if is_empty(ring) {
            return Ok(Vec::new());
        }
        let edges = self.edges(ring, reading, report)?;
        if edges.iter().all(|edge| edge.through.is_none()) {
            return Ok(Geometry::flatten(&edges, MILLIMETRE));
        }
        report.add(
            APPROXIMATED
                .entry("an arc in a polygon becomes a polyline")
                .about("polygons")
                .size(MILLIMETRE),
        );
        let crs = reading
            .crs
            .and_then(|index| self.systems[index].crs.as_ref());
        Geometry::flatten_in(crs, &edges, MILLIMETRE)
    }

    /// InfraGML's faces over numbered points.
    fn polyface(
        &mut self,
        mesh: &Element,
        outer: Reading,
        report: &mut Report,
    ) -> Result<Vec<Polygon>> {
        let reading = self.reading(mesh, outer, report)?;
        let mut points = FxHashMap::default();
        for point in mesh.descendants().filter(|each| each.is("IndexedPoint")) {
            let place = point
                .child("coordinates")
                .map(|list| self.list(list, reading, true, report))
                .transpose()?
                .and_then(|list| list.first().copied());
            points.extend(point.child_text("index").zip(place));
        }
        let face = |list: &Element| {
            let corners = list
                .content()
                .split_whitespace()
                .chain(list.text.split_whitespace().take(1));
            Ok(vec![
                corners
                    .map(|index| {
                        points
                            .get(index)
                            .copied()
                            .ok_or_else(|| list.error(format!("there is no point {index:.20}")))
                    })
                    .collect::<Result<_>>()?,
            ])
        };
        mesh.descendants()
            .filter(|each| each.is("pointIndex"))
            .map(face)
            .collect()
    }

    /// The edges of a curve or of one of its segments.
    pub(crate) fn edges(
        &mut self,
        curve: &Element,
        outer: Reading,
        report: &mut Report,
    ) -> Result<Vec<Edge>> {
        let reading = self.reading(curve, outer, report)?;
        let mut edges = Vec::new();
        for holder in ["segments", "curveMember", "curveMembers", "baseCurve"]
            .iter()
            .flat_map(|name| curve.all(name))
        {
            for part in self.members(holder)? {
                edges.extend(self.edges(part, reading, report)?);
            }
        }
        if curve
            .attribute("orientation")
            .is_some_and(|sign| sign.trim() == "-")
        {
            edges = edges.iter().rev().map(|edge| edge.reversed()).collect();
        }
        let points = self.positions(curve, outer, report)?;
        if points.is_empty() && edges.is_empty() {
            return Err(curve.error(format!(
                "{} has no coordinates that can be used",
                curve.name
            )));
        }
        edges.extend(curve::edges(
            curve,
            &points,
            reading.crs.map(|index| &self.systems[index]),
            report,
        )?);
        Ok(edges)
    }
}

/// Whether a curve or a ring has neither coordinates nor a link to any. It is taken if so.
fn is_empty(curve: &Element) -> bool {
    let is_empty = curve.descendants().all(|each| {
        each.text.trim().is_empty() && each.attributes.iter().all(|(name, _)| name != "href")
    });
    if is_empty {
        curve.take_all();
    }
    is_empty
}

/// Whether an edge starts where the last one ends. A gap that is small beside both is rounding, and is bridged.
fn runs_on(last: &Edge, next: &Edge) -> bool {
    const SMALL: f64 = 0.01;
    let length = |edge: &Edge| edge.start.truncate().distance(edge.end.truncate());
    last.end.truncate().distance(next.start.truncate()) <= SMALL * length(last).min(length(next))
}

/// The vertices of straight edges.
fn vertices(edges: &[Edge]) -> Vec<DVec3> {
    let mut line: Vec<DVec3> = Vec::new();
    for edge in edges {
        if line
            .last()
            .is_none_or(|last| last.truncate() != edge.start.truncate())
        {
            line.push(edge.start);
        }
        line.push(edge.end);
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    use chainage_core::Input;

    fn read(text: &str) -> Result<Geometry> {
        let mut report = Report::new();
        let root = crate::read::tree(&Input::new(text.as_bytes()), &mut report)?;
        Geometries::new(&root, &ReadOptions::default()).read(&root, &mut report)
    }

    #[test]
    fn only_an_official_name_has_latitude_first() {
        for (name, position) in [
            ("urn:ogc:def:crs:EPSG::4326", "47 8"),
            ("EPSG:4326", "8 47"),
        ] {
            let point = read(&format!(
                "<Point srsName='{name}'><pos>{position} 5</pos></Point>"
            ));
            assert_eq!(point.unwrap().points, [DVec3::new(8.0, 47.0, 5.0)]);
        }
    }

    #[test]
    fn gml_2_may_choose_its_own_separators() {
        let point = read("<Point><coordinates cs=';' decimal=','>1,5 ; 2;3</coordinates></Point>");
        assert_eq!(point.unwrap().points, [DVec3::new(1.5, 2.0, 3.0)]);
    }

    #[test]
    fn a_circle_has_its_whole_circumference() {
        let circle = "<Circle><posList srsDimension='2'>10 0 0 10 -10 0</posList></Circle>";
        let found = read(&format!("<Curve><segments>{circle}</segments></Curve>")).unwrap();
        let length: f64 = found.curves[0].iter().map(|arc| arc.in_plan().length).sum();
        assert!((length - 20.0 * std::f64::consts::PI).abs() < 1e-9);
    }

    #[test]
    fn a_curve_that_holds_itself_is_an_error() {
        let error = read("<CompositeCurve id='a'><curveMember href='#a'/></CompositeCurve>");
        assert!(error.unwrap_err().cause().contains("holds itself"));
    }
}
