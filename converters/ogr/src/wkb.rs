//! ISO well-known binary, in which geometry passes to and from GDAL with its arcs and measures.

use chainage_features::{Geometry, Uniform};
use chainage_model::{DVec3, Edge, MILLIMETRE};

/// The code of a geometry type with heights and measures as given.
pub(crate) fn type_code(uniform: Option<Uniform>, has_heights: bool, has_measures: bool) -> u32 {
    uniform.map_or(0, |each| {
        1 + each.dimension as u32 + 3 * u32::from(each.is_multi)
    }) + 1000 * u32::from(has_heights)
        + 2000 * u32::from(has_measures)
}

/// A geometry that is not empty. `is_multi` makes a collection even of one member.
pub(crate) fn encode(geometry: &Geometry, is_multi: bool) -> Vec<u8> {
    let (size, has_measures) = (
        if geometry.has_heights() { 3 } else { 2 },
        !geometry.measures.is_empty(),
    );
    let head = |bytes: &mut Vec<u8>, code: u32| {
        bytes.extend(
            [1].into_iter()
                .chain((code + type_code(None, size == 3, has_measures)).to_le_bytes()),
        )
    };
    let count = |bytes: &mut Vec<u8>, count: usize| bytes.extend((count as u32).to_le_bytes());
    let vertices = |bytes: &mut Vec<u8>, points: &[DVec3]| {
        for (index, point) in points.iter().enumerate() {
            bytes.extend(
                point.to_array()[..size]
                    .iter()
                    .chain(geometry.measures.get(index))
                    .flat_map(|number| number.to_le_bytes()),
            );
        }
    };
    let (mut bytes, members) = (
        Vec::new(),
        geometry.points.len() + geometry.lines.len() + geometry.polygons.len(),
    );
    if is_multi || members > 1 {
        head(
            &mut bytes,
            Uniform::of([geometry]).map_or(7, |each| 4 + each.dimension as u32),
        );
        count(&mut bytes, members);
    }
    for point in &geometry.points {
        head(&mut bytes, 1);
        vertices(&mut bytes, &[*point]);
    }
    for (code, rings) in geometry
        .lines
        .iter()
        .map(|line| (2, std::slice::from_ref(line)))
        .chain(geometry.polygons.iter().map(|rings| (3, &rings[..])))
    {
        head(&mut bytes, code);
        if code == 3 {
            count(&mut bytes, rings.len());
        }
        for ring in rings {
            count(&mut bytes, ring.len());
            vertices(&mut bytes, ring);
        }
    }
    bytes
}

/// The rest of what GDAL has encoded, which is always little-endian.
struct Reader<'a>(&'a [u8]);

/// The geometry, with arcs in polygons followed within a millimetre, given that one unit is so many `metres`.
pub(crate) fn decode(bytes: &[u8], metres: f64) -> Option<Geometry> {
    let mut geometry = Geometry::default();
    Reader(bytes).add(&mut geometry, MILLIMETRE / metres)?;
    Some(geometry)
}

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (first, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(*first)
    }

    fn count(&mut self) -> Option<u32> {
        self.take().map(u32::from_le_bytes)
    }

    /// The type, and which of heights and measures it has.
    fn head(&mut self) -> Option<(u32, u32)> {
        self.take::<1>().filter(|order| *order == [1])?;
        self.count().map(|code| (code % 1000, code / 1000))
    }

    fn vertex(&mut self, extras: u32) -> Option<DVec3> {
        let mut number = |is_there: bool| {
            if is_there {
                self.take().map(f64::from_le_bytes)
            } else {
                Some(f64::NAN)
            }
        };
        let vertex = DVec3::new(number(true)?, number(true)?, number(extras % 2 == 1)?);
        number(extras >= 2).map(|_| vertex)
    }

    fn vertices(&mut self, extras: u32) -> Option<Vec<DVec3>> {
        (0..self.count()?).map(|_| self.vertex(extras)).collect()
    }

    /// A line string, a circular string or a compound curve.
    fn edges(&mut self, (code, extras): (u32, u32)) -> Option<Vec<Edge>> {
        Some(match code {
            2 => Edge::polyline(&self.vertices(extras)?).collect(),
            8 => self
                .vertices(extras)?
                .windows(3)
                .step_by(2)
                .map(|three| Edge {
                    start: three[0],
                    through: Some(three[1]),
                    end: three[2],
                })
                .collect(),
            _ => (0..self.count()?)
                .map(|_| self.head().and_then(|head| self.edges(head)))
                .collect::<Option<Vec<_>>>()?
                .concat(),
        })
    }

    fn add(&mut self, geometry: &mut Geometry, tolerance: f64) -> Option<()> {
        let (code, extras) = self.head()?;
        match code {
            1 => geometry
                .points
                .extend(Some(self.vertex(extras)?).filter(|point| !point.x.is_nan())),
            2 => geometry
                .lines
                .extend(Some(self.vertices(extras)?).filter(|line| !line.is_empty())),
            3 | 17 => geometry.polygons.push(
                (0..self.count()?)
                    .map(|_| self.vertices(extras))
                    .collect::<Option<_>>()?,
            ),
            8 | 9 => geometry.curves.push(self.edges((code, extras))?),
            10 => geometry.polygons.push(
                (0..self.count()?)
                    .map(|_| {
                        Some(Geometry::flatten(
                            &self.head().and_then(|head| self.edges(head))?,
                            tolerance,
                        ))
                    })
                    .collect::<Option<_>>()?,
            ),
            _ => (0..self.count()?).try_for_each(|_| self.add(geometry, tolerance))?,
        }
        Some(())
    }
}
