//! ISO well-known binary, in which geometry passes to and from GDAL with its arcs and measures.

use std::io::{self, Write};

use chainage_core::APPROXIMATED;
use chainage_features::{Geometry, Uniform};
use chainage_model::{Crs, DVec3, Edge, MILLIMETRE, Report};

// The type codes of ISO 13249-3.
const ANY: u32 = 0;
const POINT: u32 = 1;
const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_POINT: u32 = 4;
const COLLECTION: u32 = 7;
const CIRCULAR_STRING: u32 = 8;
const COMPOUND_CURVE: u32 = 9;
const CURVE_POLYGON: u32 = 10;
const MULTI_CURVE: u32 = 11;
const TIN: u32 = 16;
const TRIANGLE: u32 = 17;
/// What heights and measures add to a type's code.
const WITH_HEIGHTS: u32 = 1000;
const WITH_MEASURES: u32 = 2000;
/// GDAL marks a type that has heights alone with this bit instead.
const GDAL_WITH_HEIGHTS: u32 = 0x8000_0000;
const LITTLE_ENDIAN: u8 = 1;

/// A Shapefile gives a measure below this where it has none.
const NO_MEASURE: f64 = -1e38;

/// What each vertex has beside x and y.
#[derive(Clone, Copy)]
pub(crate) struct Extras {
    pub(crate) heights: bool,
    pub(crate) measures: bool,
}

impl Extras {
    pub(crate) fn of(geometry: &Geometry) -> Self {
        Self {
            heights: geometry.has_heights(),
            measures: !geometry.measures.is_empty(),
        }
    }

    fn code(self) -> u32 {
        WITH_HEIGHTS * u32::from(self.heights) + WITH_MEASURES * u32::from(self.measures)
    }
}

/// GDAL's code for the geometry type of a layer.
pub(crate) fn layer_type(uniform: Option<Uniform>, extras: Extras) -> u32 {
    let plain = match uniform {
        None => ANY,
        Some(each) if each.is_multi => MULTI_POINT + each.dimension as u32,
        Some(each) => POINT + each.dimension as u32,
    };
    if extras.heights && !extras.measures {
        plain | GDAL_WITH_HEIGHTS
    } else {
        plain + extras.code()
    }
}

/// Writes a geometry that is not empty. `is_multi` makes a collection even of one member.
pub fn write(geometry: &Geometry, is_multi: bool, sink: &mut dyn Write) -> io::Result<()> {
    /// The bytes that a plain footprint takes, and those that are passed on at once.
    const FOOTPRINT: usize = 256;
    const FULL: usize = 1 << 16;
    let mut writer = Writer {
        bytes: Vec::with_capacity(FOOTPRINT),
        extras: Extras::of(geometry),
        measures: &geometry.measures,
    };
    let faces = geometry.polygons.len() + geometry.triangle_count();
    let members = geometry.points.len() + geometry.lines.len() + geometry.curves.len() + faces;
    if is_multi || members > 1 {
        let mixed = if geometry.points.is_empty() && faces == 0 {
            MULTI_CURVE
        } else {
            COLLECTION
        };
        writer.head(
            Uniform::of([geometry]).map_or(mixed, |each| MULTI_POINT + each.dimension as u32),
        );
        writer.count(members);
    }
    for point in &geometry.points {
        writer.head(POINT);
        writer.vertex(*point);
    }
    for line in &geometry.lines {
        writer.head(LINE_STRING);
        writer.vertices(line);
    }
    for edges in &geometry.curves {
        writer.curve(edges);
    }
    for [a, b, c] in geometry.meshes.iter().flat_map(|mesh| mesh.corners()) {
        writer.polygon(&[[a, b, c, a]]);
        if writer.bytes.len() > FULL {
            sink.write_all(&writer.bytes)?;
            writer.bytes.clear();
        }
    }
    for rings in &geometry.polygons {
        writer.polygon(rings);
    }
    sink.write_all(&writer.bytes)
}

/// What stands before a single geometry to make it a collection of one member.
pub(crate) fn collection_of_one(uniform: Uniform, extras: Extras) -> Vec<u8> {
    let mut writer = Writer {
        bytes: Vec::new(),
        extras,
        measures: &[],
    };
    writer.head(MULTI_POINT + uniform.dimension as u32);
    writer.count(1);
    writer.bytes
}

struct Writer<'a> {
    bytes: Vec<u8>,
    extras: Extras,
    measures: &'a [f64],
}

impl Writer<'_> {
    fn head(&mut self, code: u32) {
        self.bytes.push(LITTLE_ENDIAN);
        self.bytes.extend((code + self.extras.code()).to_le_bytes());
    }

    fn curve(&mut self, edges: &[Edge]) {
        self.head(COMPOUND_CURVE);
        self.count(edges.len());
        for edge in edges {
            self.head(if edge.through.is_some() {
                CIRCULAR_STRING
            } else {
                LINE_STRING
            });
            self.vertices(
                &[edge.start]
                    .into_iter()
                    .chain(edge.through)
                    .chain([edge.end])
                    .collect::<Vec<_>>(),
            );
        }
    }

    fn polygon(&mut self, rings: &[impl AsRef<[DVec3]>]) {
        self.head(POLYGON);
        self.count(rings.len());
        for ring in rings {
            self.vertices(ring.as_ref());
        }
    }

    fn count(&mut self, count: usize) {
        self.bytes.extend((count as u32).to_le_bytes());
    }

    fn vertex(&mut self, point: DVec3) {
        self.bytes.extend(point.x.to_le_bytes());
        self.bytes.extend(point.y.to_le_bytes());
        if self.extras.heights {
            self.bytes.extend(point.z.to_le_bytes());
        }
        if let Some((measure, rest)) = self.measures.split_first() {
            self.measures = rest;
            self.bytes.extend(measure.to_le_bytes());
        }
    }

    fn vertices(&mut self, points: &[DVec3]) {
        self.count(points.len());
        for point in points {
            self.vertex(*point);
        }
    }
}

/// The geometry in `crs`, with arcs in polygons followed within a millimetre, which is reported.
pub fn decode(bytes: &[u8], crs: Option<&Crs>, report: &mut Report) -> Option<Geometry> {
    let mut geometry = Geometry::default();
    let mut reader = Reader {
        rest: bytes,
        measures: Vec::new(),
        crs,
        has_arcs_in_rings: false,
    };
    reader.add(&mut geometry)?;
    if reader.has_arcs_in_rings {
        report.add(
            APPROXIMATED
                .entry("an arc in a polygon becomes a polyline")
                .about("polygons")
                .size(MILLIMETRE),
        );
    }
    geometry.measures = reader.measures;
    Some(geometry)
}

/// The rest of what GDAL has encoded, which is always little-endian.
struct Reader<'a> {
    rest: &'a [u8],
    measures: Vec<f64>,
    crs: Option<&'a Crs>,
    has_arcs_in_rings: bool,
}

/// The start of a geometry.
#[derive(Clone, Copy)]
struct Head {
    code: u32,
    extras: Extras,
}

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (first, rest) = self.rest.split_first_chunk()?;
        self.rest = rest;
        Some(*first)
    }

    fn count(&mut self) -> Option<u32> {
        self.take().map(u32::from_le_bytes)
    }

    fn number(&mut self) -> Option<f64> {
        self.take().map(f64::from_le_bytes)
    }

    /// A count, and then that many of what `read` reads.
    fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.count()?).map(|_| read(self)).collect()
    }

    fn head(&mut self) -> Option<Head> {
        if self.take()? != [LITTLE_ENDIAN] {
            return None;
        }
        let code = self.count()?;
        Some(Head {
            code: code % WITH_HEIGHTS,
            extras: Extras {
                heights: code % WITH_MEASURES >= WITH_HEIGHTS,
                measures: code >= WITH_MEASURES,
            },
        })
    }

    fn vertex(&mut self, extras: Extras) -> Option<DVec3> {
        let mut vertex = DVec3::new(self.number()?, self.number()?, f64::NAN);
        if extras.heights {
            vertex.z = self.number()?;
        }
        if extras.measures {
            let measure = self.number()?;
            if measure > NO_MEASURE {
                self.measures.push(measure);
            }
        }
        Some(vertex)
    }

    fn vertices(&mut self, extras: Extras) -> Option<Vec<DVec3>> {
        self.list(|reader| reader.vertex(extras))
    }

    /// A line string, a circular string or a compound curve.
    fn edges(&mut self, Head { code, extras }: Head) -> Option<Vec<Edge>> {
        let arc = |three: &[DVec3]| Edge {
            start: three[0],
            through: Some(three[1]),
            end: three[2],
        };
        Some(match code {
            LINE_STRING => Edge::polyline(&self.vertices(extras)?).collect(),
            CIRCULAR_STRING => self
                .vertices(extras)?
                .windows(3)
                .step_by(2)
                .map(arc)
                .collect(),
            _ => self.list(Self::curve)?.concat(),
        })
    }

    fn curve(&mut self) -> Option<Vec<Edge>> {
        let head = self.head()?;
        self.edges(head)
    }

    fn ring(&mut self) -> Option<Vec<DVec3>> {
        let edges = self.curve()?;
        if edges.iter().all(|edge| edge.through.is_none()) {
            return Some(Geometry::flatten(&edges, MILLIMETRE));
        }
        self.has_arcs_in_rings = true;
        Geometry::flatten_in(self.crs, &edges, MILLIMETRE).ok()
    }

    fn add(&mut self, geometry: &mut Geometry) -> Option<()> {
        let head = self.head()?;
        match head.code {
            POINT => {
                let point = self.vertex(head.extras)?;
                // An empty point has coordinates that are NaN.
                if !point.x.is_nan() {
                    geometry.points.push(point);
                }
            }
            LINE_STRING => {
                let line = self.vertices(head.extras)?;
                if !line.is_empty() {
                    geometry.lines.push(line);
                }
            }
            POLYGON | TRIANGLE => {
                let rings = self.list(|reader| reader.vertices(head.extras))?;
                if !rings.is_empty() {
                    geometry.polygons.push(rings);
                }
            }
            CIRCULAR_STRING | COMPOUND_CURVE => geometry.curves.push(self.edges(head)?),
            CURVE_POLYGON => {
                let rings = self.list(Self::ring)?;
                geometry.polygons.push(rings);
            }
            _ => {
                geometry.is_tin |= head.code == TIN;
                for _ in 0..self.count()? {
                    self.add(geometry)?;
                }
            }
        }
        Some(())
    }
}
