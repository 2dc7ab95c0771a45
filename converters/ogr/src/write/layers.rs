//! Fitting layers and their fields to what each format can hold.

use std::collections::HashSet;

use chainage_features::{Field, Geometry, Layer};
use chainage_model::{Aspect, Code, Report};

use crate::Ogr;

/// A layer's name becomes part of a file's, so it has at most this many characters.
const MAX_LAYER_NAME: usize = 60;

/// The layer of an output that has no features. A database wants a table, and other programs want some file.
pub(super) const EMPTY_LAYER: &str = "element";

const SHORTENED: Code = Code::loss("field-name-shortened");

/// The most bytes in a Shapefile's field name.
const SHORT_NAME: usize = 10;

/// All that is held by fields whose names are not our own.
pub(super) const IN_NAMED_FIELDS: &[Aspect] = &[
    Aspect::Project,
    Aspect::PartDetails,
    Aspect::Referents,
    Aspect::Properties,
    Aspect::Attributes,
    Aspect::PropertyUnits,
    Aspect::Classifications,
    Aspect::TerrainLineDetails,
];

/// The layers as the format can hold them.
pub(super) fn fit(format: Ogr, layers: Vec<Layer>) -> Vec<Layer> {
    let mut layers = match format {
        Ogr::SHAPEFILE => layers.into_iter().flat_map(by_dimension).collect(),
        Ogr::FLATGEOBUF => vec![one_layer(layers)],
        _ => layers,
    };
    if layers.is_empty() {
        layers.push(Layer::new(EMPTY_LAYER, Vec::new()));
    }
    fit_names(layers.iter_mut().map(|layer| &mut layer.name));
    layers
}

/// Makes the names of layers distinct, and fit to be those of tables and files.
pub(super) fn fit_names<'a>(names: impl Iterator<Item = &'a mut String>) {
    let is_allowed = |letter: char| letter.is_alphanumeric() || " -".contains(letter);
    let mut taken = HashSet::new();
    for stated in names {
        let mut name: String = stated
            .chars()
            .take(MAX_LAYER_NAME)
            .map(|letter| if is_allowed(letter) { letter } else { '_' })
            .collect();
        let is_reserved = ["gpkg", "sqlite", "rtree", "_", " ", "-"]
            .iter()
            .any(|start| name.to_lowercase().starts_with(start));
        if is_reserved || name.is_empty() {
            name = format!("layer {name}");
        }
        *stated = unique(&name, usize::MAX, &mut taken);
    }
}

/// A Shapefile holds one type of geometry. The first part keeps the layer's name.
fn by_dimension(layer: Layer) -> Vec<Layer> {
    let mut parts = ["polygon", "line", "point"]
        .map(|ending| Layer::new(&format!("{}_{ending}", layer.name), Vec::new()));
    let mut bare = Vec::new();
    for mut feature in layer.features {
        let mut pieces: [Geometry; 3] = Default::default();
        let whole = std::mem::take(&mut feature.geometry);
        if whole.is_empty() {
            bare.push(feature.clone());
        }
        pieces[0].polygons = whole.polygons;
        pieces[1].lines = whole.lines;
        pieces[1].measures = whole.measures;
        pieces[2].points = whole.points;
        for (part, geometry) in parts
            .iter_mut()
            .zip(pieces)
            .filter(|(_, geometry)| !geometry.is_empty())
        {
            let mut piece = feature.clone();
            piece.geometry = geometry;
            part.features.push(piece);
        }
    }
    let mut parts: Vec<Layer> = parts
        .into_iter()
        .filter(|part| !part.features.is_empty())
        .collect();
    parts.resize_with(parts.len().max(1), Layer::default);
    parts[0].name = layer.name;
    parts[0].features.append(&mut bare);
    parts
}

/// GDAL writes no feature without geometry to FlatGeobuf. A part of a design that lies off its plan
/// gets a point, so that it stays.
fn one_layer(layers: Vec<Layer>) -> Layer {
    let mut all = Layer::new(
        "features",
        layers
            .into_iter()
            .flat_map(|layer| layer.features)
            .collect(),
    );
    let mut last = None;
    for feature in &mut all.features {
        if feature.geometry.is_empty() && feature.get("alignment_no").is_some() {
            feature.geometry.points.extend(last);
        }
        last = feature.geometry.vertices().last().or(last);
    }
    all
}

/// The name within `room` bytes, with a number at its end if it is taken.
fn unique(name: &str, room: usize, taken: &mut HashSet<String>) -> String {
    let cut = |ending: String| {
        let end = (0..=name.len().min(room - ending.len()))
            .rev()
            .find(|end| name.is_char_boundary(*end))
            .unwrap_or(0);
        name[..end].to_owned() + &ending
    };
    let mut candidates = [String::new()]
        .into_iter()
        .chain((taken.len()..).map(|number| format!("_{number}")))
        .map(cut);
    candidates
        .find(|candidate| taken.insert(candidate.to_lowercase()))
        .unwrap_or_default()
}

/// The fields' names in the file.
pub(super) fn field_names(format: Ogr, fields: &[Field], report: &mut Report) -> Vec<String> {
    let mut taken = HashSet::new();
    let name = |field: &Field| {
        if format != Ogr::SHAPEFILE {
            return field.name.clone();
        }
        let short = unique(&field.name.replace(':', "_"), SHORT_NAME, &mut taken);
        if short != field.name {
            report.add(
                SHORTENED
                    .entry(format!("the field is named {short}"))
                    .about(&field.name)
                    .explaining_all(IN_NAMED_FIELDS),
            );
        }
        short
    };
    fields.iter().map(name).collect()
}
