//! Geometry from well-known text (WKT).

use std::str::FromStr;

use chainage_core::{Error, Result};
use chainage_features::Geometry;
use chainage_model::DVec3;
use wkt::Wkt;
use wkt::types::{Coord, LineString, Polygon};

/// The parser recurses, so deep nesting would overflow the stack.
const MAX_COLLECTIONS: usize = 10;

pub(crate) fn read(text: &str) -> Result<Geometry> {
    if text
        .to_ascii_uppercase()
        .matches("GEOMETRYCOLLECTION")
        .count()
        > MAX_COLLECTIONS
    {
        return Err(Error::invalid("its WKT is nested too deeply"));
    }
    let parsed = Wkt::<f64>::from_str(text)
        .map_err(|cause| Error::invalid(format!("its WKT cannot be read: {cause}")))?;
    let mut open = vec![parsed];
    let mut geometry = Geometry::default();
    let measures = std::cell::RefCell::new(Vec::new());
    let point = |coord: &Coord<f64>| {
        measures.borrow_mut().extend(coord.m);
        DVec3::new(coord.x, coord.y, coord.z.unwrap_or(f64::NAN))
    };
    let line = |line: &LineString<f64>| line.coords().iter().map(point).collect::<Vec<_>>();
    let polygon = |polygon: &Polygon<f64>| polygon.rings().iter().map(line).collect::<Vec<_>>();
    while let Some(next) = open.pop() {
        match next {
            Wkt::Point(each) => geometry.points.extend(each.coord().map(point)),
            Wkt::MultiPoint(all) => geometry.points.extend(
                all.points()
                    .iter()
                    .filter_map(|each| each.coord().map(point)),
            ),
            Wkt::LineString(each) => geometry.lines.push(line(&each)),
            Wkt::MultiLineString(all) => geometry.lines.extend(all.line_strings().iter().map(line)),
            Wkt::Polygon(each) => geometry.polygons.push(polygon(&each)),
            Wkt::MultiPolygon(all) => geometry.polygons.extend(all.polygons().iter().map(polygon)),
            Wkt::GeometryCollection(all) => open.extend(all.geometries().iter().rev().cloned()),
        }
    }
    geometry.measures = measures.take();
    Ok(geometry)
}
