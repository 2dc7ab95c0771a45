//! From text to features. Each is parsed on its own, so that a damaged one costs only itself.

use chainage_core::{
    Error, Input, NOT_CONVERTED, ReadOptions, Result, Salvage, map, parallel, text,
};
use chainage_features::{Dataset, Feature, Geometry, Layer, from_json, json_syntax};
use chainage_model::{Crs, DVec3, Report};
use serde_json::Value as Json;

use crate::syntax::{TopObject, parse_object};

/// Each CRS is a search in PROJ's database, and no real file has more.
const MAX_SYSTEMS: usize = 100;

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
    let mut reader = Reader {
        options,
        systems: vec![System {
            member: None,
            layer: Layer::default(),
        }],
        salvage: Salvage::default(),
        count: 0,
    };
    reader.systems[0].layer.crs = Some(chainage_crs::wgs84());
    let mut system = 0;
    let mut objects = serde_json::Deserializer::from_str(&text).into_iter::<TopObject<'_>>();
    let mut start = 0;
    while let Some(object) = objects.next() {
        let object = object.map_err(not_geojson)?;
        let end = objects.byte_offset();
        reader.add_object(object, &text[start..end], &mut system, report)?;
        start = end;
    }

    let mut layers: Vec<Layer> = reader
        .systems
        .into_iter()
        .map(|system| system.layer)
        .collect();
    let stated = layers[system].crs.clone();
    layers.retain(|layer| !layer.features.is_empty());
    reader.salvage.finish(layers.is_empty())?;
    let crs = layers.first().map_or(stated, |first| first.crs.clone());
    Ok(Dataset::new(crs, layers))
}

fn not_geojson(error: serde_json::Error) -> Error {
    if error.is_data() {
        Error::invalid("this is JSON, but not GeoJSON")
    } else {
        json_syntax(error)
    }
}

/// A feature, with its own `crs` member if it has one.
struct Parsed {
    feature: Feature,
    crs: Option<Json>,
    report: Report,
}

impl Parsed {
    fn of(text: &str) -> Result<Self> {
        let (mut object, bulk) =
            parse_object(text).map_err(|error| Error::invalid(error.to_string()))?;
        let of_geometry = object
            .get_mut("geometry")
            .and_then(Json::as_object_mut)
            .and_then(|geometry| geometry.shift_remove("crs"));
        let crs = of_geometry
            .or_else(|| object.get("crs").cloned())
            .filter(|member| !member.is_null());
        let mut report = Report::new();
        Ok(Self {
            feature: feature(object, bulk, &mut report)?,
            crs,
            report,
        })
    }
}

/// The features whose `crs` member is the same. The GeoJSON of 2008 allows one on any object.
struct System {
    member: Option<Json>,
    layer: Layer,
}

struct Reader<'a> {
    options: &'a ReadOptions,
    systems: Vec<System>,
    salvage: Salvage,
    /// How many features there have been.
    count: usize,
}

impl Reader<'_> {
    /// Adds a collection, a feature or a geometry. `system` is the index of the one in force, which
    /// the object may change.
    fn add_object(
        &mut self,
        object: TopObject<'_>,
        text: &str,
        system: &mut usize,
        report: &mut Report,
    ) -> Result<()> {
        let mut members = object.others;
        let mut take = |name: &str| serde_json::from_str::<Json>(members.remove(name)?.get()).ok();
        if let Some(member) = take("crs") {
            *system = self.system_of(member, report)?;
        }
        let name = take("name")
            .as_ref()
            .and_then(Json::as_str)
            .unwrap_or_default()
            .to_owned();
        let mut features = vec![text];
        if let Some(list) = object.features {
            features = list.iter().map(|raw| raw.get()).collect();
            report_left("FeatureCollection", members.keys(), report);
        }

        parallel::in_batches(features, Parsed::of, |parsed| {
            self.count += 1;
            let read = parsed
                .and_then(|parsed| self.add_feature(parsed, *system, report))
                .map_err(|error| error.at(format_args!("feature {}", self.count)));
            self.salvage.keep(read, "a feature", "features", report);
            Result::Ok(())
        })?;
        for each in &mut self.systems {
            each.layer.name.clone_from(&name);
        }
        Ok(())
    }

    fn add_feature(
        &mut self,
        parsed: Parsed,
        mut system: usize,
        report: &mut Report,
    ) -> Result<()> {
        if let Some(member) = parsed.crs {
            system = self.system_of(member, report)?;
        }
        report.absorb(parsed.report, None);
        self.systems[system].layer.features.push(parsed.feature);
        Ok(())
    }

    /// The index of the system for a `crs` member. A null says that there is no CRS, which differs
    /// from saying nothing.
    fn system_of(&mut self, member: Json, report: &mut Report) -> Result<usize> {
        if let Some(index) = self
            .systems
            .iter()
            .position(|known| known.member.as_ref() == Some(&member))
        {
            return Ok(index);
        }
        if self.systems.len() > MAX_SYSTEMS {
            return Err(Error::invalid(format!(
                "the file names over {MAX_SYSTEMS} CRSs"
            )));
        }
        let mut layer = Layer::default();
        if !member.is_null() {
            layer.crs = named_crs(&member, self.options, report);
        }
        self.systems.push(System {
            member: Some(member),
            layer,
        });
        Ok(self.systems.len() - 1)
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

/// The members that GeoJSON defines and that need no place: `bbox` follows from the coordinates.
const STRUCTURE: [&str; 4] = ["type", "bbox", "coordinates", "geometries"];

fn report_left<'a>(owner: &str, members: impl Iterator<Item = &'a String>, report: &mut Report) {
    for name in members.filter(|name| !STRUCTURE.contains(&name.as_str())) {
        let entry = NOT_CONVERTED.entry("this content is not converted");
        report.add(entry.about(format!("{owner}.{name}")));
    }
}

/// Adds the members that have stayed JSON to a feature.
fn feature(mut object: Json, mut feature: Feature, report: &mut Report) -> Result<Feature> {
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
    if let Json::Object(geometry) = &object["geometry"] {
        report_left("geometry", geometry.keys(), report);
    }
    let Json::Object(members) = &mut object else {
        return Ok(feature);
    };

    // Members beside the properties are kept as if they were among them.
    for (name, json) in std::mem::take(members) {
        let is_taken =
            STRUCTURE.contains(&name.as_str()) || ["geometry", "crs"].contains(&name.as_str());
        let is_empty = json.as_object().is_some_and(|object| object.is_empty())
            || json.as_array().is_some_and(Vec::is_empty);
        if is_taken || is_empty {
            continue;
        }
        let found = from_json(json);
        match feature.text(&name) {
            None => {
                feature.attributes.retain(|(known, _)| *known != name);
                feature.set(name, found);
            }
            Some(known) if known == found.to_string() => {}
            Some(_) => feature.set(format!("feature_{name}"), found),
        }
    }
    Ok(feature)
}

fn kind(object: &Json) -> String {
    object["type"]
        .as_str()
        .unwrap_or_default()
        .to_ascii_lowercase()
}

fn add_geometry(object: &Json, geometry: &mut Geometry, may_be_null: bool) -> Result<()> {
    let coordinates = &object["coordinates"];
    let line = |json: &Json| each(json, position);
    if let Some(measure) = first_position(coordinates)[3].as_f64() {
        geometry.measures.push(measure);
    }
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

fn first_position(mut coordinates: &Json) -> &Json {
    while coordinates[0].is_array() {
        coordinates = &coordinates[0];
    }
    coordinates
}
