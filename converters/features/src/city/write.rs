//! From a document to city objects.

use chainage_core::{HEIGHT_ASSUMED, NOT_CONVERTED, Result, WriteOptions};
use chainage_mappings::BuiltIn;
use chainage_model::{Aspect, Details, Document, Element, Report, Role};
use rustc_hash::{FxHashMap, FxHashSet};

use super::types::{CONSTRUCTION, GENERIC, RAILWAY, RELIEF};
use super::{City, CityObject, CityType, DESIGN, LOD, with_faces};
use crate::assets::{BREAKLINE, EDGE, NODE, SECTION, STRING_LINE, VOID};
use crate::design::{ALIGNMENT, PARTS};
use crate::write::held_by;
use crate::{Feature, Needs, to_dataset};

/// The levels of detail that both formats have a place for.
const LEVELS: [&str; 20] = [
    "0", "1", "2", "3", "0.0", "0.1", "0.2", "0.3", "1.0", "1.1", "1.2", "1.3", "2.0", "2.1",
    "2.2", "2.3", "3.0", "3.1", "3.2", "3.3",
];

impl City {
    /// The document as city objects, in the CRS that the options ask for.
    pub fn of(document: &Document, options: &WriteOptions, report: &mut Report) -> Result<Self> {
        let needs = Needs {
            meshes: true,
            instances: true,
            ..Needs::default()
        };
        let dataset = to_dataset(document, &needs, &with_faces(options), report)?;
        let mut designs: FxHashMap<Option<String>, Vec<serde_json::Value>> = FxHashMap::default();
        let mut features = Vec::new();
        for feature in dataset.layers.into_iter().flat_map(|layer| layer.features) {
            match feature.text("kind").unwrap_or_default().as_str() {
                kind if PARTS.iter().any(|(part, _)| *part == kind) => {
                    designs
                        .entry(feature.text("alignment_no"))
                        .or_default()
                        .push(feature.to_json());
                }
                VOID => report_left_out("hidden triangles", VOID, report),
                BREAKLINE => report_left_out(Aspect::TerrainLines.phrase(), BREAKLINE, report),
                // These follow from the alignments, or are reported with the cross sections.
                NODE | EDGE | STRING_LINE | SECTION => {}
                _ => features.push(feature),
            }
        }
        features.sort_by_key(|feature| feature.element);

        let details = Details::new(None, document.details.name.as_deref(), None);
        let mut city = Self {
            crs: dataset.crs,
            details,
            objects: Vec::new(),
        };
        let mut taken = FxHashSet::default();
        for mut feature in features {
            if feature.text("kind").as_deref() == Some(ALIGNMENT) {
                let parts = designs
                    .remove(&feature.text("alignment_no"))
                    .unwrap_or_default();
                feature.set(DESIGN, serde_json::Value::from(parts).to_string());
            }
            city.objects.push(object(feature, &mut taken, report));
        }
        city.give_types(document);
        Ok(city)
    }

    fn give_types(&mut self, document: &Document) {
        let mut objects_of_elements = vec![None; document.elements.len()];
        let mut types = Vec::new();
        let mut by_class = FxHashMap::default();
        for (index, object) in self.objects.iter().enumerate() {
            let found = match object.feature.element {
                Some(number) => {
                    objects_of_elements[number] = Some(index);
                    own_type(&document.elements[number], &mut by_class)
                }
                None if object.feature.get(DESIGN).is_some() => Some(RAILWAY),
                None => Some(GENERIC),
            };
            types.push(found.map(|found| {
                if found.allows(&object.feature.geometry) {
                    found
                } else {
                    GENERIC
                }
            }));
        }

        for (index, object) in self.objects.iter_mut().enumerate() {
            let element = object
                .feature
                .element
                .map(|number| &document.elements[number]);
            let lineage = element
                .into_iter()
                .flat_map(|own| [own].into_iter().chain(document.ancestors(own)));
            let mut above =
                lineage.filter_map(|each| *objects_of_elements.get(each.parent?.element)?);
            let whole = above
                .find_map(|other| Some((other, types[other].filter(|found| found.has_parts())?)));
            let whole_name = whole.map(|(_, found)| found.name);
            let mut found =
                types[index].unwrap_or_else(|| type_by_discipline(&object.feature, whole_name));
            if found.whole.is_some() && found.whole != whole_name {
                found = if found.name.ends_with("ConstructiveElement") {
                    CONSTRUCTION
                } else {
                    GENERIC
                };
            }
            if !found.allows(&object.feature.geometry) {
                found = GENERIC;
            }
            object.parent = found.whole.and(whole).map(|(other, _)| other);
            object.city_type = found.name.to_owned();
        }
    }
}

fn report_left_out(subject: &str, kind: &str, report: &mut Report) {
    let entry = NOT_CONVERTED.entry("a relief holds only the triangles that are seen");
    report.add(entry.about(subject).explaining_all(held_by(kind)));
}

/// The object of a feature, with an id that is not `taken`, and with a height for every vertex.
fn object(mut feature: Feature, taken: &mut FxHashSet<String>, report: &mut Report) -> CityObject {
    let mut id = feature.text("id").unwrap_or_default();
    while !taken.insert(id.clone()) {
        id = format!("{id}-{}", taken.len());
    }
    if !feature.geometry.has_heights() {
        let entry = HEIGHT_ASSUMED.entry("it has no heights, so it is written at height 0");
        report.add(
            entry.about(
                feature
                    .text("class")
                    .or(feature.text("name"))
                    .unwrap_or_default(),
            ),
        );
        for vertex in feature.geometry.vertices_mut() {
            if vertex.z.is_nan() {
                vertex.z = 0.0;
            }
        }
    }
    let usual = if feature.element.is_some() { "3" } else { "0" };
    let lod = feature
        .text(LOD)
        .filter(|lod| LEVELS.contains(&lod.as_str()));
    CityObject {
        id: Some(id),
        lod: lod.or(Some(usual.to_owned())),
        feature,
        ..CityObject::default()
    }
}

/// The type that the element's layer names, or that the table gives to its class.
fn own_type<'a>(
    element: &'a Element,
    by_class: &mut FxHashMap<(&'a str, Option<&'a str>), Option<CityType>>,
) -> Option<CityType> {
    if element.role == Role::Terrain {
        return Some(RELIEF);
    }
    let named = element
        .layer
        .as_deref()
        .and_then(CityType::named)
        .filter(|named| *named != RELIEF);
    let class = (element.class.name.as_str(), element.predefined_type());
    let of_class = *by_class.entry(class).or_insert_with(|| {
        BuiltIn::TO_CITY
            .mapping()
            .layer_for(class.0, class.1)
            .and_then(CityType::named)
    });
    named
        .or(of_class)
        .or((element.role != Role::Physical).then_some(GENERIC))
}

/// The type of a physical element that lies in a `whole` of this type, or in none.
fn type_by_discipline(feature: &Feature, whole: Option<&str>) -> CityType {
    let name = match (feature.text("discipline").as_deref(), whole) {
        (Some("track"), _) => RAILWAY.name.to_owned(),
        (Some("signalling" | "energy" | "telecom"), _) => "CityFurniture".to_owned(),
        (Some("tunnel"), None) => CONSTRUCTION.name.to_owned(),
        (Some("geology"), _) | (_, None) => GENERIC.name.to_owned(),
        (_, Some(whole)) => format!("{whole}ConstructiveElement"),
    };
    CityType::named(&name).unwrap_or(GENERIC)
}
