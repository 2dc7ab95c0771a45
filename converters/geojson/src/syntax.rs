//! The bulky parts of a file, parsed without a tree of JSON values in between.

use std::collections::BTreeMap;
use std::fmt;

use chainage_features::{Feature, Geometry, JsonAttributes, JsonMembers};
use chainage_model::DVec3;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;
use serde_json::{Map, Value as Json};

/// An object at the top of a file, with its members not yet parsed. One pass finds it and each of
/// its features.
#[derive(Default)]
pub(crate) struct TopObject<'a> {
    pub(crate) features: Option<Vec<&'a RawValue>>,
    pub(crate) others: BTreeMap<String, &'a RawValue>,
}

impl<'a> Visitor<'a> for TopObject<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(name) = map.next_key::<String>()? {
            if name == "features" {
                let features: Vec<&RawValue> = map.next_value()?;
                self.features.get_or_insert_default().extend(features);
            } else {
                self.others.insert(name, map.next_value()?);
            }
        }
        Ok(self)
    }
}

impl<'a> Deserialize<'a> for TopObject<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

/// A feature as most are: its properties are an object, and its geometry has a vertex and is written
/// just as RFC 7946 says.
#[derive(Default)]
struct OrdinaryFeature {
    bulk: Feature,
    others: Map<String, Json>,
}

/// Parses a feature or a geometry. Its properties and an ordinary geometry go straight into a
/// feature, and all other members stay JSON for the lenient reader.
pub(crate) fn parse_object(text: &str) -> serde_json::Result<(Json, Feature)> {
    if let Ok(OrdinaryFeature { bulk, others }) = serde_json::from_str(text) {
        return Ok((Json::Object(others), bulk));
    }
    let mut bulk = Feature::default();
    let Ok(object) = serde_json::from_str::<JsonMembers<'_>>(text) else {
        return Ok((serde_json::from_str(text)?, bulk));
    };
    let mut others = Map::new();
    for (name, raw) in object.members {
        if name == "properties" && raw.get().starts_with('{') {
            let properties: JsonAttributes = serde_json::from_str(raw.get())?;
            bulk.attributes.extend(properties.attributes);
        } else {
            others.insert(name, serde_json::from_str(raw.get())?);
        }
    }
    Ok((Json::Object(others), bulk))
}

impl<'a> Visitor<'a> for OrdinaryFeature {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        let unusual = || A::Error::custom("the feature is not ordinary");
        while let Some(name) = map.next_key::<String>()? {
            match name.as_str() {
                "properties" if self.bulk.attributes.is_empty() => {
                    self.bulk.attributes = map.next_value::<JsonAttributes>()?.attributes;
                }
                "geometry" if self.bulk.geometry.is_empty() => {
                    self.bulk.geometry = map.next_value::<GeometryObject>()?.0;
                    self.others.insert(name, Json::Null);
                }
                "properties" | "geometry" => return Err(unusual()),
                _ => _ = self.others.insert(name, map.next_value()?),
            }
        }
        if self.bulk.geometry.is_empty() {
            return Err(unusual());
        }
        Ok(self)
    }
}

impl<'a> Deserialize<'a> for OrdinaryFeature {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

/// An ordinary geometry that is an object. By itself, serde would take `["Point", [1, 2]]` too.
#[derive(Default)]
struct GeometryObject(Geometry);

impl<'a> Visitor<'a> for GeometryObject {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, map: A) -> Result<Self, A::Error> {
        let ordinary = Ordinary::deserialize(MapAccessDeserializer::new(map))?;
        Ok(Self(ordinary.into_geometry()))
    }
}

impl<'a> Deserialize<'a> for GeometryObject {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

#[derive(Deserialize)]
#[serde(tag = "type", content = "coordinates", deny_unknown_fields)]
enum Ordinary {
    Point(Position),
    MultiPoint(Vec<Position>),
    LineString(Vec<Position>),
    MultiLineString(Vec<Vec<Position>>),
    Polygon(Vec<Vec<Position>>),
    MultiPolygon(Vec<Vec<Vec<Position>>>),
}

impl Ordinary {
    fn into_geometry(self) -> Geometry {
        let line = |positions: Vec<Position>| positions.iter().map(|each| each.0).collect();
        let lines = |lines: Vec<Vec<Position>>| {
            let mut lines: Vec<Vec<DVec3>> = lines.into_iter().map(line).collect();
            lines.shrink_to_fit();
            lines
        };
        let mut geometry = Geometry::default();
        match self {
            Self::Point(position) => geometry.points = vec![position.0],
            Self::MultiPoint(positions) => geometry.points = line(positions),
            Self::LineString(positions) => geometry.lines = vec![line(positions)],
            Self::MultiLineString(members) => geometry.lines = lines(members),
            Self::Polygon(rings) => geometry.polygons = vec![lines(rings)],
            Self::MultiPolygon(members) => {
                geometry.polygons = members.into_iter().map(lines).collect();
            }
        }
        geometry
    }
}

/// Two or three numbers.
#[derive(Default)]
struct Position(DVec3);

impl<'a> Visitor<'a> for Position {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a position")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut numbers: A) -> Result<Self, A::Error> {
        let (Some(x), Some(y)) = (numbers.next_element()?, numbers.next_element()?) else {
            return Err(A::Error::custom("it has too few numbers"));
        };
        let z = numbers.next_element()?.unwrap_or(f64::NAN);
        Ok(Self(DVec3::new(x, y, z)))
    }
}

impl<'a> Deserialize<'a> for Position {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ordinary_geometry(geometry: &str) -> Option<Geometry> {
        let (_, feature) = parse_object(&format!(r#"{{"geometry": {geometry}}}"#)).unwrap();
        Some(feature.geometry).filter(|geometry| !geometry.is_empty())
    }

    #[test]
    fn both_of_two_properties_with_one_name_are_kept() {
        for geometry in ["null", r#"{"type": "Point", "coordinates": [1, 2]}"#] {
            let text = format!(r#"{{"properties": {{"a": 1, "a": 2}}, "geometry": {geometry}}}"#);
            let (_, feature) = parse_object(&text).unwrap();
            let expected = [1, 2].map(|number: i64| ("a".into(), number.into()));
            assert_eq!(feature.attributes, expected);
        }
    }

    #[test]
    fn the_members_of_a_geometry_may_come_in_any_order() {
        for text in [
            r#"{"type": "Point", "coordinates": [1, 2.5, -3e0]}"#,
            r#"{"coordinates": [1, 2.5, -3e0], "type": "Point"}"#,
        ] {
            let expected = Geometry::point(DVec3::new(1.0, 2.5, -3.0));
            assert_eq!(ordinary_geometry(text), Some(expected));
        }
    }

    #[test]
    fn whatever_may_need_a_report_is_not_ordinary() {
        for text in [
            r#"{"type": "Point", "coordinates": [1, 2, 3, 4]}"#,
            r#"{"coordinates": [1, 2, 3, 4], "type": "Point"}"#,
            r#"{"type": "Point", "coordinates": [1]}"#,
            r#"{"type": "Point", "coordinates": [1, 2], "crs": null}"#,
            r#"{"coordinates": [1, 2], "note": 1, "type": "Point"}"#,
            r#"{"type": "Polygon", "coordinates": []}"#,
            r#"["Point", [1, 2]]"#,
        ] {
            assert_eq!(ordinary_geometry(text), None, "{text}");
        }
    }
}
