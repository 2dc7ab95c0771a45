//! From text to city objects. Each is parsed on its own, so that a damaged one costs only itself.

use std::collections::BTreeMap;

use chainage_core::{
    Error, Input, NOT_CONVERTED, ReadOptions, Result, Salvage, UNREADABLE, number, text,
};
use chainage_features::city::{City, CityObject, Level, Levels};
use chainage_features::{Feature, JsonMembers, from_json, json_syntax};
use chainage_model::{Code, DVec3, Entry, Report};
use rustc_hash::FxHashMap;
use serde_json::value::RawValue;
use serde_json::{Map, Value as Json};

use crate::geometry::{Lists, Template, colours};
use crate::metadata;

const NORTH_FIRST: Code = Code::warning("axes-swapped");

/// A scale and a translation leave noise beyond this many digits of a coordinate.
const DIGITS: i32 = 14;

/// The members of a top-level object, not yet parsed.
struct Members<'a>(BTreeMap<String, &'a RawValue>);

impl Members<'_> {
    fn json(&mut self, name: &str) -> Result<Json> {
        self.0.remove(name).map_or(Ok(Json::Null), |raw| {
            serde_json::from_str(raw.get()).map_err(json_syntax)
        })
    }
}

pub(crate) fn left_out(subject: impl Into<String>) -> Entry {
    NOT_CONVERTED
        .entry("this content is not converted")
        .about(subject)
}

/// Reports the members of `owner` that have not been `taken`.
pub(crate) fn report_left<'a>(
    owner: &str,
    names: impl Iterator<Item = &'a String>,
    taken: &[&str],
    report: &mut Report,
) {
    for name in names.filter(|name| !taken.contains(&name.as_str())) {
        report.add(left_out(format!("{owner}.{name:.60}")));
    }
}

#[derive(Default)]
struct Reader {
    city: City,
    /// The scale and the translation of the vertices.
    transform: Option<[DVec3; 2]>,
    templates: Vec<Template>,
    /// For each object, the ids of its parents and of its children.
    links: Vec<[Vec<String>; 2]>,
    salvage: Salvage,
}

pub(crate) fn city(input: &Input<'_>, options: &ReadOptions, report: &mut Report) -> Result<City> {
    let text = text::decode(input.bytes(), report);
    let mut reader = Reader::default();
    for (index, object) in serde_json::Deserializer::from_str(&text)
        .into_iter::<&RawValue>()
        .enumerate()
    {
        let not_cityjson = || Error::invalid("this is JSON, but not CityJSON");
        let mut members = Members(
            serde_json::from_str(object.map_err(json_syntax)?.get()).map_err(|_| not_cityjson())?,
        );
        match (members.json("type")?.as_str(), index) {
            (Some("CityJSON"), 0) => reader.add_heading(&mut members, options, report)?,
            (Some("CityJSONFeature"), 1..) => {}
            (Some("CityJSONFeature"), 0) => {
                return Err(
                    Error::invalid("its first line, of the type CityJSON, is missing")
                        .hint("the vertices mean nothing without its transform"),
                );
            }
            (Some("CityJSON"), _) => {
                return Err(Error::invalid("it holds several city models")
                    .hint("give each a file, and merge them"));
            }
            _ => return Err(not_cityjson()),
        }
        reader.add_objects(&mut members, report)?;
        // A feature's id repeats that of its first object, and an extension only names a schema.
        report_left(
            "CityJSON",
            members.0.keys(),
            &["version", "id", "extensions"],
            report,
        );
    }
    reader.tie_up(report);
    reader.settle_axes(options, report);
    reader.salvage.finish(reader.city.objects.is_empty())?;
    Ok(reader.city)
}

fn vertices(text: &str) -> Result<Vec<DVec3>> {
    let listed = serde_json::from_str::<Vec<[f64; 3]>>(text);
    let listed = listed.map_err(|error| {
        Error::invalid(format!("the vertices are not three numbers each: {error}"))
    })?;
    Ok(listed.into_iter().map(DVec3::from).collect())
}

impl Reader {
    fn add_heading(
        &mut self,
        members: &mut Members<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()> {
        if let Json::Object(stated) = members.json("metadata")? {
            metadata::read(stated, &mut self.city, options, report);
        }
        let transform = members.json("transform")?;
        if !transform.is_null() {
            let [scale, shift] = ["scale", "translate"]
                .map(|name| serde_json::from_value::<[f64; 3]>(transform[name].clone()).ok());
            let (Some(scale), Some(shift)) = (
                scale.filter(|scale| scale.iter().all(|factor| *factor > 0.0)),
                shift,
            ) else {
                return Err(Error::invalid(
                    "the transform needs a scale and a translate of three numbers each",
                ));
            };
            self.transform = Some([scale.into(), shift.into()]);
        }
        Ok(())
    }

    fn placed(&self, vertex: DVec3) -> DVec3 {
        let Some([scale, shift]) = self.transform else {
            return vertex;
        };
        (vertex * scale + shift).map(|coordinate| {
            let before_point = coordinate.abs().max(1.0).log10() as i32 + 1;
            number::round(coordinate, DIGITS - before_point)
        })
    }

    fn add_objects(&mut self, members: &mut Members<'_>, report: &mut Report) -> Result<()> {
        let listed = members
            .0
            .remove("vertices")
            .map_or(Ok(Vec::new()), |raw| vertices(raw.get()))?;
        let listed: Vec<DVec3> = listed
            .into_iter()
            .map(|vertex| self.placed(vertex))
            .collect();
        let appearance = members.json("appearance")?;
        let colours = colours(&appearance, report);
        let theme = appearance["default-theme-material"].as_str();

        let shared = members.json("geometry-templates")?;
        if let Some(geometries) = shared["templates"].as_array() {
            let lists = Lists {
                vertices: &vertices(&shared["vertices-templates"].to_string())?,
                colours: &colours,
                templates: &[],
                theme,
            };
            for geometry in geometries {
                let mut level = Level::default();
                lists
                    .add(geometry, &mut level, report)
                    .map_err(|error| error.at("geometry-templates"))?;
                self.templates.push(Template {
                    lod: lists.lod(geometry)?,
                    shape: level.into_shape(),
                });
            }
        }

        let objects = members
            .0
            .remove("CityObjects")
            .ok_or_else(|| Error::invalid("it has no CityObjects"))?;
        let lists = Lists {
            vertices: &listed,
            colours: &colours,
            templates: &self.templates,
            theme,
        };
        for (id, raw) in serde_json::from_str::<JsonMembers<'_>>(objects.get())
            .map_err(json_syntax)?
            .members
        {
            let read = object(&id, raw, &lists, report)
                .map_err(|error| error.at(format_args!("object {id:.60}")));
            if let Some((object, links)) =
                self.salvage
                    .keep(read, "a city object", "city objects", report)
            {
                self.city.objects.push(object);
                self.links.push(links);
            }
        }
        Ok(())
    }

    /// Either end may state a tie. A group's children are its members, and stay where they are.
    fn tie_up(&mut self, report: &mut Report) {
        let objects = &mut self.city.objects;
        let indices: FxHashMap<String, usize> = objects
            .iter()
            .enumerate()
            .filter_map(|(index, object)| Some((object.id.clone()?, index)))
            .collect();
        let mut pairs = Vec::new();
        for (index, [parents, children]) in self.links.iter().enumerate() {
            for (ids, is_parent) in [(parents, true), (children, false)] {
                for id in ids {
                    match indices.get(id) {
                        Some(&other) => pairs.push(if is_parent {
                            [other, index]
                        } else {
                            [index, other]
                        }),
                        None => report.add(
                            UNREADABLE
                                .entry(format!("no object has the id \"{id:.40}\""))
                                .about("parents and children"),
                        ),
                    }
                }
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        for [parent, child] in pairs {
            if objects[parent].city_type == "CityObjectGroup" {
                let id = objects[child].id.clone();
                objects[parent].members.extend(id);
            } else if *objects[child].parent.get_or_insert(parent) != parent {
                report.add(left_out("further parents"));
            }
        }
    }

    fn settle_axes(&mut self, options: &ReadOptions, report: &mut Report) {
        let first = self
            .city
            .objects
            .iter()
            .find_map(|object| object.feature.geometry.vertices().next());
        if let Some((crs, first)) = options
            .source_crs
            .as_ref()
            .or(self.city.crs.as_ref())
            .zip(first)
            && metadata::is_north_first(crs, first)
        {
            report.add(NORTH_FIRST.entry(format!("the vertices lie in the area of {} only with their northings first, and are read so", crs.label())));
            for object in &mut self.city.objects {
                object.feature.geometry.swap_axes();
            }
        }
    }
}

/// The object, and the ids of its parents and of its children.
fn object(
    id: &str,
    raw: &RawValue,
    lists: &Lists<'_>,
    report: &mut Report,
) -> Result<(CityObject, [Vec<String>; 2])> {
    let mut members: Map<String, Json> =
        serde_json::from_str(raw.get()).map_err(|error| Error::invalid(error.to_string()))?;
    let mut take = |name: &str| members.shift_remove(name).unwrap_or_default();
    let mut object = CityObject::default();
    object.id = Some(id.to_owned());
    object.city_type = take("type")
        .as_str()
        .ok_or_else(|| Error::invalid("it has no type"))?
        .to_owned();

    let mut levels = Levels::default();
    match take("geometry") {
        Json::Null => {}
        Json::Array(geometries) => {
            for geometry in &geometries {
                lists.add(geometry, levels.at(&lists.lod(geometry)?), report)?;
            }
        }
        _ => return Err(Error::invalid("its geometry is no list")),
    }
    levels.give_to(&mut object, report);

    let ids = |list: Json| {
        list.as_array()
            .into_iter()
            .flatten()
            .map(|id| from_json(id.clone()).to_string())
            .collect::<Vec<_>>()
    };
    let links = [
        ids(take("parents")),
        [ids(take("children")), ids(take("members"))].concat(),
    ];
    // The extent follows from the geometry.
    take("geographicalExtent");
    let attributes = take("attributes");
    add_attribute(&mut object.feature, "", attributes);
    // An extension's members, and an address, are kept as if they were attributes.
    add_attribute(&mut object.feature, "", Json::Object(members));
    Ok((object, links))
}

/// What is nested becomes attributes with dotted names, and a value with a `uom` gets its unit.
fn add_attribute(feature: &mut Feature, name: &str, json: Json) {
    match json {
        Json::Object(mut members)
            if !name.is_empty()
                && members.len() == 2
                && members.contains_key("value")
                && members.contains_key("uom") =>
        {
            feature.set(name.to_owned(), from_json(members["value"].take()));
            feature.set(format!("{name}#unit"), from_json(members["uom"].take()));
        }
        Json::Object(members) => {
            for (key, json) in members {
                add_attribute(
                    feature,
                    &if name.is_empty() {
                        key
                    } else {
                        format!("{name}.{key}")
                    },
                    json,
                );
            }
        }
        other => feature.set(
            if name.is_empty() { "attributes" } else { name }.to_owned(),
            from_json(other),
        ),
    }
}
