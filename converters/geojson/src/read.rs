//! From text to features. Each is parsed on its own, so that a damaged one costs only itself.

use chainage_core::{Error, Input, ReadOptions, Result, Salvage, map, text};
use chainage_features::{Dataset, Feature, Geometry, Layer};
use chainage_model::{Crs, DVec3, Report, Value};
use serde::Deserialize;
use serde_json::Value as Json;
use serde_json::value::RawValue;

/// What is needed of a top-level object before its features are read.
#[derive(Deserialize)]
struct Head<'a> {
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
    name: Option<Json>,
    /// A null says that there is no CRS, which differs from saying nothing.
    #[serde(default, deserialize_with = "stated")]
    crs: Option<Json>,
}

fn stated<'de, D: serde::Deserializer<'de>>(
    member: D,
) -> std::result::Result<Option<Json>, D::Error> {
    Json::deserialize(member).map(Some)
}

pub(crate) fn dataset(
    input: &Input<'_>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Dataset> {
    let mut text = text::decode(input.bytes(), report);
    // RFC 8142 puts a record separator before each of several objects.
    if text.contains('\u{1e}') {
        text = text.replace('\u{1e}', " ").into();
    }
    let mut layer = Layer::default();
    let mut crs = Some(chainage_crs::wgs84());
    let mut salvage = Salvage::default();
    let mut count = 0;
    for object in serde_json::Deserializer::from_str(&text).into_iter::<&RawValue>() {
        let object = object.map_err(syntax)?;
        let head: Head<'_> = serde_json::from_str(object.get())
            .map_err(|_| Error::invalid("this is JSON, but not GeoJSON"))?;
        if let Some(member) = head.crs {
            crs = if member.is_null() {
                None
            } else {
                named_crs(&member, options, report)
            };
        }
        layer.name = head
            .name
            .as_ref()
            .and_then(Json::as_str)
            .unwrap_or_default()
            .to_owned();
        for raw in head.features.unwrap_or_else(|| vec![object]) {
            count += 1;
            let read = serde_json::from_str(raw.get())
                .map_err(|error| Error::invalid(error.to_string()))
                .and_then(feature);
            let read = read.map_err(|error| error.at(format_args!("feature {count}")));
            layer
                .features
                .extend(salvage.keep(read, "a feature", "features", report));
        }
    }
    salvage.finish(layer.features.is_empty())?;
    Ok(Dataset::new(crs, vec![layer]))
}

fn syntax(error: serde_json::Error) -> Error {
    if error.is_eof() {
        Error::truncated("its last bracket").at(format_args!("line {}", error.line()))
    } else {
        Error::invalid(format!("this is not valid JSON: {error}"))
    }
}

fn named_crs(member: &Json, options: &ReadOptions, report: &mut Report) -> Option<Crs> {
    let properties = member.get("properties").unwrap_or(member);
    let name = ["name", "code", "urn"]
        .iter()
        .find_map(|key| properties.get(key))
        .unwrap_or(properties);
    let resolved = chainage_crs::resolve_stated(
        &name
            .as_str()
            .map_or_else(|| name.to_string(), str::to_owned),
    );
    if let (Err(error), None) = (&resolved, &options.source_crs) {
        report.add(map::unknown_crs(error));
    }
    resolved.ok()
}

fn feature(mut object: Json) -> Result<Feature> {
    let mut feature = Feature::default();
    let is_feature = kind(&object) == "feature" || object.get("geometry").is_some();
    add_geometry(
        if is_feature {
            &object["geometry"]
        } else {
            &object
        },
        &mut feature.geometry,
        is_feature,
    )?;
    if let Some(Json::Object(properties)) = object.get_mut("properties").map(Json::take) {
        feature.attributes = properties
            .into_iter()
            .map(|(name, json)| (name.into(), value(json)))
            .collect();
    }
    if feature.get("id").is_none() {
        feature.attributes.retain(|(name, _)| name != "id");
        feature.set("id", object.get_mut("id").map(Json::take).map(value));
    }
    Ok(feature)
}

fn kind(object: &Json) -> String {
    object["type"]
        .as_str()
        .unwrap_or_default()
        .to_ascii_lowercase()
}

fn value(json: Json) -> Value {
    match json {
        Json::Null => Value::Null,
        Json::Bool(truth) => truth.into(),
        Json::Number(number) if number.is_u64() && !number.is_i64() => number.to_string().into(),
        Json::Number(number) => number
            .as_i64()
            .map_or(number.as_f64().into(), Value::Integer),
        Json::String(text) => text.into(),
        Json::Array(items) => Value::List(items.into_iter().map(value).collect()),
        object => object.to_string().into(),
    }
}

fn add_geometry(object: &Json, geometry: &mut Geometry, may_be_null: bool) -> Result<()> {
    let coordinates = &object["coordinates"];
    let line = |json: &Json| each(json, position);
    let polygon = |json: &Json| each(json, line);
    match kind(object).as_str() {
        _ if object.is_null() && may_be_null => {}
        _ if coordinates.as_array().is_some_and(Vec::is_empty) => {}
        "point" => geometry.points.push(position(coordinates)?),
        "multipoint" => geometry.points.extend(line(coordinates)?),
        "linestring" => geometry.lines.push(line(coordinates)?),
        "multilinestring" => geometry.lines.extend(polygon(coordinates)?),
        "polygon" => geometry.polygons.push(polygon(coordinates)?),
        "multipolygon" => geometry.polygons.extend(each(coordinates, polygon)?),
        "geometrycollection" => {
            _ = each(&object["geometries"], |member| {
                add_geometry(member, geometry, true)
            })?
        }
        _ => {
            return Err(Error::invalid(format!(
                "{:.40} is no type of GeoJSON geometry",
                object["type"].to_string()
            )));
        }
    }
    Ok(())
}

fn each<T>(list: &Json, read: impl FnMut(&Json) -> Result<T>) -> Result<Vec<T>> {
    list.as_array()
        .ok_or_else(|| misplaced(list, "a list"))?
        .iter()
        .map(read)
        .collect()
}

fn position(json: &Json) -> Result<DVec3> {
    let number = |index: usize| {
        json[index]
            .as_f64()
            .or_else(|| json[index].as_str()?.trim().parse().ok())
            .filter(|n: &f64| n.is_finite())
    };
    match (number(0), number(1), number(2)) {
        (Some(x), Some(y), z) if z.is_some() || json[2].is_null() => {
            Ok(DVec3::new(x, y, z.unwrap_or(f64::NAN)))
        }
        _ => Err(misplaced(json, "a position")),
    }
}

fn misplaced(json: &Json, wanted: &str) -> Error {
    Error::invalid(format!(
        "it has {:.40} where {wanted} belongs",
        json.to_string()
    ))
}
