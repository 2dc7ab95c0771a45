//! Geometry in every spelling from GML 2 to 3.3.

use std::f64::consts::TAU;

use chainage_core::xml::Element;
use chainage_core::{APPROXIMATED, ReadOptions, Result, map};
use chainage_features::{Geometry, Polygon};
use chainage_model::{Crs, DVec2, DVec3, Edge, MILLIMETRE, Report};
use rustc_hash::FxHashMap;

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

/// Geometries may hold or link to one another to this depth.
const MAX_DEPTH: u32 = 30;
/// Links may repeat a file's geometry this many times over.
const MAX_REPEATS: usize = 20;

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

/// How the coordinates inside an element are to be read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    /// The index of the CRS among those that were met.
    crs: Option<usize>,
    dimension: Option<usize>,
    depth: u32,
}

/// Reads the geometries of one file.
pub(crate) struct Geometries<'a> {
    by_id: FxHashMap<&'a str, &'a Element>,
    /// Each name of a CRS that was met, with that CRS and whether northings come first.
    systems: Vec<(String, Option<Crs>, bool)>,
    /// The CRS that the collection names for all its members.
    default_name: Option<&'a str>,
    is_crs_given: bool,
    last_crs: Option<usize>,
    /// How much more may be read, in elements and in bytes of coordinates.
    budget: usize,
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
            budget: MAX_REPEATS
                * root
                    .descendants()
                    .map(|element| 20 + element.text.len())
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

    /// The CRS of what was read since the last call.
    pub(crate) fn take_crs(&mut self) -> Option<Crs> {
        self.systems[self.last_crs.take()?].1.clone()
    }

    /// How to read what is inside `element`, which lies where `outer` holds.
    pub(crate) fn reading(
        &mut self,
        element: &Element,
        outer: Reading,
        report: &mut Report,
    ) -> Result<Reading> {
        self.budget = self
            .budget
            .checked_sub(10 + element.text.len())
            .filter(|_| outer.depth < MAX_DEPTH)
            .ok_or_else(|| element.error("the geometry holds itself, or its links multiply"))?;
        let name = element
            .attribute("srsName")
            .or(self.default_name.filter(|_| outer.crs.is_none()))
            .map(str::trim);
        let crs = name
            .map(|name| self.system(element, name, report))
            .transpose()?
            .or(outer.crs);
        self.last_crs = crs.or(self.last_crs);
        let dimension = element
            .attribute("srsDimension")
            .or(element.attribute("dimension"))
            .and_then(|text| text.trim().parse().ok())
            .filter(|size| (2..=4).contains(size));
        Ok(Reading {
            crs,
            dimension: dimension.or(outer.dimension),
            depth: outer.depth + 1,
        })
    }

    fn system(&mut self, element: &Element, name: &str, report: &mut Report) -> Result<usize> {
        if let Some(index) = self.systems.iter().position(|(known, ..)| known == name) {
            return Ok(index);
        }
        if self.systems.len() > 100 {
            return Err(element.error("the file names over 100 CRSs"));
        }
        let crs = chainage_crs::resolve_stated(name).inspect_err(|error| {
            if !self.is_crs_given {
                report.add(
                    map::CRS_UNKNOWN.entry(format!("{error}; name the CRS with --source-crs")),
                );
            }
        });
        let lower = name.to_ascii_lowercase();
        let is_official = (lower.starts_with("urn:") || lower.contains("/def/crs"))
            && !lower.ends_with("crs84")
            && !lower.ends_with("crs84h");
        let swapped = crs
            .as_ref()
            .ok()
            .filter(|_| is_official)
            .map(chainage_crs::is_north_first)
            .transpose()?;
        self.systems
            .push((name.to_owned(), crs.ok(), swapped == Some(true)));
        Ok(self.systems.len() - 1)
    }

    pub(crate) fn read(&mut self, element: &Element, report: &mut Report) -> Result<Geometry> {
        let mut geometry = Geometry::default();
        self.add(element, Reading::default(), &mut geometry, report)?;
        Ok(geometry)
    }

    fn add(
        &mut self,
        element: &Element,
        outer: Reading,
        geometry: &mut Geometry,
        report: &mut Report,
    ) -> Result<()> {
        if element.is("Point") || element.is("SimpleMultiPoint") {
            geometry
                .points
                .extend(self.positions(element, outer, report)?);
        } else if is_any(element, &CURVES) {
            let edges = self.edges(element, outer, report)?;
            let is_plain = edges.iter().all(|edge| edge.through.is_none());
            if is_plain {
                geometry.lines.push(vertices(&edges))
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
        }
        Ok(())
    }

    /// What a property holds or links to.
    fn members<'e>(&self, holder: &'e Element) -> Result<Vec<&'e Element>>
    where
        'a: 'e,
    {
        match holder
            .attribute("href")
            .filter(|_| holder.children.is_empty())
        {
            Some(link) => Ok(vec![self.target(holder).ok_or_else(|| {
                holder.error(format!(
                    "the link \"{link:.60}\" leads to nothing in this file"
                ))
            })?]),
            None => Ok(holder.children.iter().collect()),
        }
    }

    fn polygon(
        &mut self,
        element: &Element,
        outer: Reading,
        report: &mut Report,
    ) -> Result<Polygon> {
        let (reading, mut rings) = (self.reading(element, outer, report)?, Vec::new());
        for boundary in ["exterior", "outerBoundaryIs", "interior", "innerBoundaryIs"]
            .iter()
            .flat_map(|name| element.all(name))
        {
            for ring in self.members(boundary)? {
                let edges = self.edges(ring, reading, report)?;
                if edges.iter().any(|edge| edge.through.is_some()) {
                    report.add(
                        APPROXIMATED
                            .entry("an arc in a polygon becomes a polyline")
                            .about("polygons")
                            .size(MILLIMETRE),
                    );
                }
                let in_degrees = reading
                    .crs
                    .and_then(|index| self.systems[index].1.as_ref())
                    .is_some_and(|crs| crs.geographic);
                rings.push(Geometry::flatten(
                    &edges,
                    if in_degrees {
                        MILLIMETRE / 1e5
                    } else {
                        MILLIMETRE
                    },
                ));
            }
        }
        if rings.is_empty() {
            rings.push(self.positions(element, outer, report)?);
        }
        for ring in &mut rings {
            ring.extend(
                ring.first().copied().filter(|first| {
                    Some(first.truncate()) != ring.last().map(|last| last.truncate())
                }),
            );
        }
        Ok(rings)
    }

    /// InfraGML's faces over numbered points.
    fn polyface(
        &mut self,
        mesh: &Element,
        outer: Reading,
        report: &mut Report,
    ) -> Result<Vec<Polygon>> {
        let (reading, mut points) = (self.reading(mesh, outer, report)?, FxHashMap::default());
        for point in mesh.descendants().filter(|each| each.is("IndexedPoint")) {
            let place = point
                .child("coordinates")
                .map(|list| self.list(list, reading, true))
                .transpose()?
                .and_then(|list| list.first().copied());
            points.extend(point.child_text("index").zip(place));
        }
        let face = |list: &Element| {
            let corners = list
                .text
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
        let (reading, mut edges) = (self.reading(curve, outer, report)?, Vec::new());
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
        let (points, name) = (
            self.positions(curve, outer, report)?,
            curve.name.to_ascii_lowercase(),
        );
        let number = |name: &str| {
            curve
                .child(name)
                .map(|child| child.parse(&child.text, name))
                .transpose()
        };
        match &points[..] {
            [] if edges.is_empty() => {
                return Err(curve.error(format!(
                    "{} has no coordinates that can be used",
                    curve.name
                )));
            }
            [centre] if name.ends_with("centerpoint") => {
                let radius = number("radius")?.ok_or_else(|| curve.error("it has no radius"))?;
                let in_radians = curve
                    .child("startAngle")
                    .and_then(|angle| angle.attribute("uom"))
                    .is_some_and(|unit| unit.contains("rad") && !unit.contains("grad"));
                let [from, to] = [number("startAngle")?, number("endAngle")?].map(|angle| {
                    angle.map(|angle| {
                        if in_radians {
                            angle
                        } else {
                            angle.to_radians()
                        }
                    })
                });
                let (from, sweep) = from
                    .zip(to)
                    .map_or((0.0, TAU), |(from, to)| (from, to - from));
                let at = |share: f64| {
                    *centre + (DVec2::from_angle(from + sweep * share) * radius).extend(0.0)
                };
                let parts = if sweep.abs() > 0.75 * TAU { 2.0 } else { 1.0 };
                edges.extend((0..parts as u8).map(f64::from).map(|part| Edge {
                    start: at(part / parts),
                    through: Some(at((part + 0.5) / parts)),
                    end: at((part + 1.0) / parts),
                }));
            }
            _ if name.ends_with("bulge") => {
                for (pair, (bulge, normal)) in points
                    .windows(2)
                    .zip(curve.all("bulge").zip(curve.all("normal")))
                {
                    let height = bulge.parse(&bulge.text, "bulge")?
                        * normal.numbers()?.last().map_or(1.0, |side| side.signum());
                    let through = pair[0].midpoint(pair[1])
                        + ((pair[1] - pair[0]).truncate().perp().normalize_or_zero() * height)
                            .extend(0.0);
                    edges.push(Edge {
                        start: pair[0],
                        through: Some(through),
                        end: pair[1],
                    });
                }
            }
            &[start, through, end] if name == "circle" => {
                let arc = Edge {
                    start,
                    through: Some(through),
                    end,
                };
                let plan = arc.in_plan();
                let opposite = plan
                    .pose_at(plan.length / 2.0 + plan.start_radius.abs() * TAU / 2.0)
                    .point;
                edges.extend([
                    arc,
                    Edge {
                        start: end,
                        through: Some(opposite.extend(start.z)),
                        end: start,
                    },
                ]);
            }
            _ if name.contains("arc") && points.len() % 2 == 1 => {
                edges.extend(points.windows(3).step_by(2).map(|three| Edge {
                    start: three[0],
                    through: Some(three[1]),
                    end: three[2],
                }));
            }
            _ => {
                if ["arc", "spline", "bezier"]
                    .iter()
                    .any(|kind| name.contains(kind))
                {
                    report.add(
                        APPROXIMATED
                            .entry("it is replaced by straights through its points")
                            .about(&curve.name),
                    );
                }
                edges.extend(Edge::polyline(&points));
            }
        }
        Ok(edges)
    }

    /// The positions that an element lists.
    pub(crate) fn positions(
        &mut self,
        element: &Element,
        outer: Reading,
        report: &mut Report,
    ) -> Result<Vec<DVec3>> {
        let (reading, mut points) = (self.reading(element, outer, report)?, Vec::new());
        for child in &element.children {
            if is_any(child, &["pos", "posList", "coordinates", "location"]) {
                let reading = self.reading(child, reading, report)?;
                points.extend(self.list(
                    child,
                    reading,
                    child.is("pos") || child.is("location"),
                )?);
            } else if child.is("coord") {
                let numbers: Vec<f64> = child
                    .children
                    .iter()
                    .map(|axis| axis.parse(&axis.text, &axis.name))
                    .collect::<Result<_>>()?;
                points.push(self.position(child, &numbers, reading)?);
            } else if is_any(child, &["pointProperty", "pointRep"]) {
                for point in self.members(child)? {
                    points.extend(self.positions(point, reading, report)?);
                }
            }
        }
        Ok(points)
    }

    /// The position of two or more numbers in the file's axis order.
    pub(crate) fn position(
        &self,
        holder: &Element,
        numbers: &[f64],
        reading: Reading,
    ) -> Result<DVec3> {
        let (Some(&[first, second]), true) = (
            numbers.first_chunk(),
            numbers.iter().all(|number| number.abs() < 1e12),
        ) else {
            return Err(holder.error(format!("{} does not hold positions", holder.name)));
        };
        let (x, y) = if reading.crs.is_some_and(|index| self.systems[index].2) {
            (second, first)
        } else {
            (first, second)
        };
        Ok(DVec3::new(
            x,
            y,
            numbers.get(2).copied().unwrap_or(f64::NAN),
        ))
    }

    fn list(&self, list: &Element, reading: Reading, is_single: bool) -> Result<Vec<DVec3>> {
        let (within, between) = (list.attribute("cs").unwrap_or(","), list.attribute("ts"));
        if list.is("coordinates") && list.text.contains(within) {
            // Space around the separator of numbers does not end a position.
            let tight = list
                .text
                .split(within)
                .map(str::trim)
                .collect::<Vec<_>>()
                .join(within);
            let tuples: Vec<&str> = between.map_or_else(
                || tight.split_whitespace().collect(),
                |between| {
                    tight
                        .split(between)
                        .filter(|tuple| !tuple.trim().is_empty())
                        .collect()
                },
            );
            let number = |word: &str| {
                list.parse(
                    &word.replace(list.attribute("decimal").unwrap_or("."), "."),
                    "coordinates",
                )
            };
            return tuples
                .iter()
                .map(|tuple| {
                    self.position(
                        list,
                        &tuple
                            .split(within)
                            .map(number)
                            .collect::<Result<Vec<_>>>()?,
                        reading,
                    )
                })
                .collect();
        }
        let numbers = list.numbers()?;
        // Read with the wrong dimension, a line leaps about.
        let length = |size: &usize| {
            numbers
                .chunks(*size)
                .zip(numbers.chunks(*size).skip(1))
                .map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]))
                .sum::<f64>()
        };
        let guess = || {
            if numbers.len() % 3 == 0 && (numbers.len() % 2 == 1 || length(&2) > 3.0 * length(&3)) {
                3
            } else {
                2
            }
        };
        let size = if is_single {
            numbers.len().max(2)
        } else {
            reading.dimension.unwrap_or_else(guess)
        };
        if numbers.len() % size != 0 {
            return Err(list.error(format!(
                "{} has {} numbers, which is no multiple of {size}",
                list.name,
                numbers.len()
            )));
        }
        numbers
            .chunks(size)
            .map(|numbers| self.position(list, numbers, reading))
            .collect()
    }
}

/// The vertices of straight edges.
fn vertices(edges: &[Edge]) -> Vec<DVec3> {
    let mut line: Vec<DVec3> = Vec::new();
    for edge in edges {
        line.extend(Some(edge.start).filter(|start| {
            line.last()
                .is_none_or(|last| last.truncate() != start.truncate())
        }));
        line.push(edge.end);
    }
    line
}
