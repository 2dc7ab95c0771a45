//! From city objects to a document.

use chainage_core::{ReadOptions, Result, UNREADABLE};
use chainage_mappings::BuiltIn;
use chainage_model::{Class, Details, Document, Report, Role, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{City, CityObject, DESIGN, LOD};
use crate::assets::{GROUP, KINDS, SEPARATOR, kind_of};
use crate::attributes::DISPLACED;
use crate::dataset::same_name;
use crate::design::ALIGNMENT;
use crate::{Dataset, Feature, Layer, Referencing, into_document};

/// The attributes that have a meaning in a feature of ours. Another program's get a set.
const OUR_NAMES: [&str; 21] = [
    "kind",
    "id",
    "class",
    "predefined_type",
    "layer",
    "parent_id",
    "type_name",
    "groups",
    "connected_to",
    "material",
    "start_station",
    "end_station",
    "container",
    "length_unit",
    "z_min",
    "z_max",
    "concept",
    "taxonomy",
    "discipline",
    "volume",
    "alignment_no",
];

/// The classes in `from-city` that hold other things.
const SPATIAL: [&str; 7] = [
    "IfcRailway",
    "IfcTunnel",
    "IfcTunnelPart",
    "IfcBridge",
    "IfcBridgePart",
    "IfcSpace",
    "IfcSpatialZone",
];

impl CityObject {
    /// Whether we have written it.
    pub fn is_ours(&self) -> bool {
        let is_our_kind = |kind: String| {
            [ALIGNMENT, GROUP].contains(&kind.as_str())
                || KINDS.iter().any(|(known, _)| *known == kind)
        };
        self.feature.get("id").is_some() && self.feature.text("kind").is_some_and(is_our_kind)
    }

    /// A railway that is only lines is a centre line.
    fn is_centre_line(&self) -> bool {
        let geometry = &self.feature.geometry;
        let line_vertices: usize = geometry.lines.iter().map(Vec::len).sum();
        self.city_type == "Railway"
            && line_vertices > 0
            && line_vertices == geometry.vertices().count()
            && !self.is_ours()
    }

    /// The kind of feature that it is, if it has this class.
    fn kind(&self, class: &Class) -> &'static str {
        let geometry = &self.feature.geometry;
        let is_surface =
            geometry.lines.is_empty() && geometry.instances.is_empty() && !geometry.is_empty();
        match class.predefined_type.as_deref() {
            _ if self.is_group() => GROUP,
            Some("TERRAIN") if is_surface => kind_of(Role::Terrain),
            _ if SPATIAL.contains(&class.name.as_str()) => kind_of(Role::Spatial),
            _ => kind_of(Role::Physical),
        }
    }

    fn is_group(&self) -> bool {
        self.city_type == "CityObjectGroup" && self.feature.geometry.is_empty()
    }
}

/// What other objects say of one.
#[derive(Default)]
struct Ties {
    id: String,
    parent: Option<(&'static str, String)>,
    groups: Vec<String>,
}

impl City {
    /// The document that the objects hold.
    pub fn into_document(self, options: &ReadOptions, report: &mut Report) -> Result<Document> {
        let mut classes = FxHashMap::default();
        for object in &self.objects {
            classes
                .entry(object.city_type.clone())
                .or_insert_with_key(|name| class_of(name));
        }
        let ties = self.ties(&classes, report);
        let mut layers: Vec<Layer> = Vec::new();
        for (mut object, ties) in self.objects.into_iter().zip(ties) {
            let crs = object.crs.take();
            if layers.last().is_none_or(|last| last.crs != crs) {
                layers.push(Layer {
                    crs,
                    ..Layer::default()
                });
            }
            let features = if object.is_ours() {
                with_design(object.feature, report)
            } else {
                let class = &classes[&object.city_type];
                vec![as_ours(object, ties, class)]
            };
            if let Some(layer) = layers.last_mut() {
                layer.features.extend(features);
            }
        }
        let mut document = into_document(Dataset::new(self.crs, layers), options, report)?;
        if document.details == Details::default() {
            document.details = self.details;
        }
        Ok(document)
    }

    fn ties(&self, classes: &FxHashMap<String, Class>, report: &mut Report) -> Vec<Ties> {
        let id_of = |index: usize| {
            let object = &self.objects[index];
            let own = object
                .is_ours()
                .then(|| object.feature.text("id"))
                .flatten()
                .or(object.id.clone());
            own.unwrap_or_else(|| {
                format!("{}@{}", object.kind(&classes[&object.city_type]), index + 1)
            })
        };
        let is_element = |object: &CityObject| !object.is_centre_line() && !object.is_group();
        let elements: FxHashSet<&str> = self
            .objects
            .iter()
            .filter(|object| is_element(object))
            .filter_map(|object| object.id.as_deref())
            .collect();
        let mut groups: FxHashMap<&str, Vec<String>> = FxHashMap::default();
        for (index, group) in self.objects.iter().enumerate() {
            for member in &group.members {
                if elements.contains(member.as_str()) {
                    groups
                        .entry(member)
                        .or_default()
                        .push(group.feature.text("name").unwrap_or_else(|| id_of(index)));
                } else {
                    report.add(
                        UNREADABLE
                            .entry(format!(
                                "its member \"{member:.40}\" is no element of this file"
                            ))
                            .about("groups"),
                    );
                }
            }
        }

        let mut all = Vec::new();
        for (index, object) in self.objects.iter().enumerate() {
            // Only an element is in the tree, so any other parent is kept as a property.
            let name_for = |parent: usize| {
                if is_element(object) && is_element(&self.objects[parent]) {
                    "parent_id"
                } else {
                    "parent"
                }
            };
            all.push(Ties {
                id: id_of(index),
                parent: object
                    .parent
                    .map(|parent| (name_for(parent), id_of(parent))),
                groups: object
                    .id
                    .as_deref()
                    .and_then(|id| groups.remove(id))
                    .unwrap_or_default(),
            });
        }
        all
    }
}

fn class_of(city_type: &str) -> Class {
    BuiltIn::FROM_CITY
        .mapping()
        .class_of_feature(&Details::default(), Some(city_type))
        .unwrap_or_default()
}

/// The feature, and those of its design if it is an alignment's.
fn with_design(mut feature: Feature, report: &mut Report) -> Vec<Feature> {
    let text = feature.text(DESIGN);
    feature.attributes.retain(|(name, _)| name != DESIGN);
    let mut features = vec![feature];
    match text.map(|text| serde_json::from_str::<Vec<serde_json::Value>>(&text)) {
        Some(Ok(parts)) => features.extend(parts.into_iter().filter_map(Feature::from_json)),
        Some(Err(error)) => report.add(
            UNREADABLE
                .entry(format!("it is no JSON list: {error}"))
                .about(DESIGN),
        ),
        None => {}
    }
    features
}

/// Another program's object, as the feature that we would have written for it.
fn as_ours(object: CityObject, ties: Ties, class: &Class) -> Feature {
    let mut feature = Feature {
        referencing: Referencing::Absent,
        ..Feature::default()
    };
    if object.is_centre_line() {
        feature.set("id", object.id.clone());
    } else if object.is_group() {
        feature.set("kind", GROUP);
        feature.set("id", ties.id);
    } else {
        feature.set("kind", object.kind(class));
        feature.set("id", ties.id);
        feature.set("class", class.name.as_str());
        feature.set("predefined_type", class.predefined_type.clone());
        feature.set("layer", object.city_type);
        feature.set(
            "groups",
            (!ties.groups.is_empty()).then(|| ties.groups.join(SEPARATOR)),
        );
    }
    if let Some((name, parent)) = ties.parent {
        feature.set(name, parent);
    }
    if object.feature.get(LOD).is_none() {
        feature.set(LOD, object.lod);
    }
    for (name, value) in object.feature.attributes {
        let measured = name.split('#').next().unwrap_or_default();
        let is_taken = OUR_NAMES.iter().any(|ours| same_name(measured, ours));
        if value != Value::Null {
            feature.attributes.push((
                if is_taken {
                    format!("{DISPLACED}.{name}").into()
                } else {
                    name
                },
                value,
            ));
        }
    }
    feature.geometry = object.feature.geometry;
    feature
}
