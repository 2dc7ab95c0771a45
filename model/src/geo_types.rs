//! To and from `geo-types`, whose geometry is in plan and has no curves.

use geo_types::{
    Coord, Geometry, GeometryCollection, LineString, MultiLineString, MultiPoint, MultiPolygon,
    Point, Polygon,
};

use crate::{Alignment, DVec3, Distance, Element, InvalidGeometry, Shape};

impl Shape {
    /// The shape seen from above. Heights are dropped, and each triangle becomes a polygon.
    ///
    /// ```
    /// use chainage_model::Shape;
    /// use geo_types::{Geometry, line_string};
    ///
    /// let fence = Geometry::from(line_string![(x: 0.0, y: 0.0), (x: 30.0, y: 40.0)]);
    /// assert_eq!(Shape::from(&fence).to_geometry(), fence);
    /// ```
    pub fn to_geometry(&self) -> Geometry {
        let points: Vec<Point> = self.points.iter().map(|at| coord(at).into()).collect();
        let lines: Vec<LineString> = self.lines.iter().map(|line| line_string(line)).collect();
        let mut polygons = Vec::new();
        for rings in &self.polygons {
            if let [outer, holes @ ..] = &rings[..] {
                let holes = holes.iter().map(|hole| line_string(hole)).collect();
                polygons.push(Polygon::new(line_string(outer), holes));
            }
        }
        let faces = self.meshes.iter().flat_map(|mesh| mesh.corners());
        let ground = self.tins.iter().flat_map(|tin| tin.visible_triangles());
        for corners in faces.chain(ground) {
            polygons.push(Polygon::new(line_string(&corners), Vec::new()));
        }

        let kinds = [
            one_or_many(points, |all| MultiPoint(all).into()),
            one_or_many(lines, |all| MultiLineString(all).into()),
            one_or_many(polygons, |all| MultiPolygon(all).into()),
        ];
        let collection = |all| Geometry::GeometryCollection(GeometryCollection(all));
        one_or_many(kinds.into_iter().flatten().collect(), collection)
            .unwrap_or_else(|| collection(Vec::new()))
    }

    fn add_geometry(&mut self, geometry: &Geometry) {
        match geometry {
            Geometry::Point(point) => self.points.push(vertex(&point.0)),
            Geometry::MultiPoint(all) => self.points.extend(all.iter().map(|at| vertex(&at.0))),
            Geometry::Line(line) => self.lines.push(vertices(&(*line).into())),
            Geometry::LineString(line) => self.lines.push(vertices(line)),
            Geometry::MultiLineString(all) => self.lines.extend(all.iter().map(vertices)),
            Geometry::Polygon(polygon) => self.polygons.push(rings(polygon)),
            Geometry::MultiPolygon(all) => self.polygons.extend(all.iter().map(rings)),
            Geometry::Rect(rectangle) => self.polygons.push(rings(&rectangle.to_polygon())),
            Geometry::Triangle(triangle) => self.polygons.push(rings(&triangle.to_polygon())),
            Geometry::GeometryCollection(members) => {
                for member in members {
                    self.add_geometry(member);
                }
            }
        }
    }
}

/// The shape lies at height zero.
impl From<&Geometry> for Shape {
    fn from(geometry: &Geometry) -> Self {
        let mut shape = Self::default();
        shape.add_geometry(geometry);
        shape
    }
}

impl From<&Shape> for Geometry {
    fn from(shape: &Shape) -> Self {
        shape.to_geometry()
    }
}

impl Element {
    /// Its bodies seen from above in the engineering frame, or its point if it has no body.
    pub fn to_geometry(&self) -> Geometry {
        let mut whole = Shape::default();
        for body in self.placed_bodies() {
            whole.append(Shape::clone(&body.baked()));
        }
        if self.bodies.is_empty() {
            whole.points.extend(self.landmark());
        }
        whole.to_geometry()
    }
}

impl Alignment {
    /// The plan as a line in the engineering frame, within `tolerance` metres.
    ///
    /// ```
    /// use chainage_model::*;
    ///
    /// let arc = PlanSegment::new(PlanShape::Arc, DVec2::ZERO, 0.0, 200.0, [500.0; 2]);
    /// let line = Alignment::new("Track 1", Plan::new(vec![arc])?).to_line_string(MILLIMETRE)?;
    /// let polyline = Alignment::from_line_string("Survey", &line)?;
    /// assert!((polyline.length() - 200.0).abs() < MILLIMETRE);
    /// # Ok::<(), InvalidGeometry>(())
    /// ```
    pub fn to_line_string(&self, tolerance: f64) -> Result<LineString, InvalidGeometry> {
        let whole = (Distance(0.0), Distance(self.length()));
        let places = self.flatten(whole, None, tolerance)?;
        Ok(places.iter().map(|(_, point)| coord(point)).collect())
    }

    /// An alignment of straights between the line's vertices, with no profile.
    pub fn from_line_string(name: &str, line: &LineString) -> Result<Self, InvalidGeometry> {
        let without_height = |at: &Coord| vertex(at).with_z(f64::NAN);
        let points: Vec<DVec3> = line.coords().map(without_height).collect();
        Self::from_polyline(name, &points)
    }
}

fn one_or_many<T: Into<Geometry>>(
    mut members: Vec<T>,
    many: impl Fn(Vec<T>) -> Geometry,
) -> Option<Geometry> {
    if members.len() > 1 {
        return Some(many(members));
    }
    members.pop().map(Into::into)
}

fn coord(point: &DVec3) -> Coord {
    (point.x, point.y).into()
}

fn vertex(coord: &Coord) -> DVec3 {
    DVec3::new(coord.x, coord.y, 0.0)
}

fn line_string(points: &[DVec3]) -> LineString {
    points.iter().map(coord).collect()
}

fn vertices(line: &LineString) -> Vec<DVec3> {
    line.coords().map(vertex).collect()
}

fn rings(polygon: &Polygon) -> Vec<Vec<DVec3>> {
    let all = std::iter::once(polygon.exterior()).chain(polygon.interiors());
    all.map(vertices).collect()
}

#[cfg(test)]
mod tests {
    use geo_types::{point, polygon};

    use super::*;
    use crate::DAffine3;

    #[test]
    fn a_collection_with_a_hole_comes_back() {
        let yard = polygon!(
            exterior: [(x: 0.0, y: 0.0), (x: 9.0, y: 0.0), (x: 0.0, y: 9.0)],
            interiors: [[(x: 1.0, y: 1.0), (x: 1.0, y: 2.0), (x: 2.0, y: 1.0)]],
        );
        let members = vec![point!(x: 3.0, y: 4.0).into(), yard.into()];
        let both = Geometry::GeometryCollection(GeometryCollection(members));
        assert_eq!(Shape::from(&both).to_geometry(), both);
    }

    #[test]
    fn an_element_is_given_where_it_is_placed() {
        let mut mast = Element::default();
        let foot = Geometry::from(point!(x: 1.0, y: 0.0));
        mast.bodies.push(Shape::from(&foot).into());
        mast.placement.frame = Some(DAffine3::from_translation(DVec3::new(10.0, 20.0, 5.0)));
        assert_eq!(mast.to_geometry(), point!(x: 11.0, y: 20.0).into());
    }
}
