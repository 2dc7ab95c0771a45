//! Geometry as well-known text (WKT).

use chainage_core::number;
use chainage_model::DVec3;

use crate::{Geometry, Uniform};

impl Geometry {
    /// The points, lines and polygons as WKT, with or without their heights.
    pub fn to_wkt(&self, has_heights: bool) -> String {
        let (size, suffix) = if has_heights { (3, " Z ") } else { (2, " ") };
        let position = |point: &DVec3| point.to_array().map(number::format)[..size].join(" ");
        let point = |point: &DVec3| list([position(point)]);
        let line = |points: &Vec<DVec3>| list(points.iter().map(position));
        let polygon = |rings: &Vec<Vec<DVec3>>| list(rings.iter().map(line));

        let mut members = Vec::new();
        let mut add = |name: &str, parts: Vec<String>| match &parts[..] {
            [] => {}
            [only] => members.push(format!("{name}{suffix}{only}")),
            _ => members.push(format!("MULTI{name}{suffix}{}", list(parts))),
        };
        add("POINT", self.points.iter().map(point).collect());
        add("LINESTRING", self.lines.iter().map(line).collect());
        add("POLYGON", self.polygons.iter().map(polygon).collect());
        if Uniform::of([self]).is_some() {
            members.concat()
        } else {
            format!("GEOMETRYCOLLECTION{suffix}{}", list(members))
        }
    }
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    format!("({})", items.join(","))
}
