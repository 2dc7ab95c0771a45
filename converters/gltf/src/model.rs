//! A whole document as one glTF file.

use std::io::Write;
use std::sync::Arc;

use chainage_core::{Output, Result, WriteOptions, map};
use chainage_model::{Body, DAffine3, DVec3, Document, Report, Shape};
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use crate::figure::{self, Colour, Figure};
use crate::file::{File, Y_UP};
use crate::things::{self, Thing};

/// No mesh is wider than this many metres, so 32 bits hold its vertices within 0.04 mm.
const WIDEST: f64 = 1024.0;

/// The version of what the file says of its place on the map.
const PLACE_VERSION: u32 = 1;

/// A mesh, and the point of its shape that is its origin.
type Part = (usize, DVec3);

#[derive(Default)]
struct Model {
    file: File,
    origin: DVec3,
    shared: FxHashMap<(*const Shape, [u64; 4]), Vec<Part>>,
}

pub(crate) fn write(
    document: &Document,
    output: &mut Output<'_>,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    let document = map::in_target_crs(document, options, report)?;
    let things = things::all(&document, options.alignment_tolerance(), report)?;
    let first_vertex = |body: &Body| {
        Some(
            body.transform
                .transform_point3(body.shape.vertices().next()?),
        )
    };
    let origin = things
        .iter()
        .flat_map(|thing| &thing.bodies)
        .find_map(first_vertex)
        .unwrap_or_default()
        .round();
    let mut model = Model {
        file: File::new(options.compress),
        origin,
        ..Model::default()
    };
    let roots: Vec<usize> = things.iter().map(|thing| model.node(thing)).collect();

    let crs = document.georeference.crs.as_ref();
    let place = json!({"version": PLACE_VERSION, "crs": crs.map(|crs| crs.label()), "origin": origin.to_array(), "unit": "m"});
    Ok(output.write_all(
        &model
            .file
            .finish(&roots, json!({"asset": {"extras": {"chainage": place}}}))?,
    )?)
}

/// Whether a node can state the transform, as a scale, a turn and a shift.
fn has_no_shear(transform: DAffine3) -> bool {
    let (scale, turn, shift) = transform.to_scale_rotation_translation();
    scale.abs().min_element() > 1e-9
        && DAffine3::from_scale_rotation_translation(scale, turn, shift)
            .abs_diff_eq(transform, 1e-9)
}

impl Model {
    fn node(&mut self, thing: &Thing<'_>) -> usize {
        let mut nodes: Vec<Json> = thing
            .bodies
            .iter()
            .flat_map(|body| self.nodes_of(body, thing.colour))
            .collect();
        let mut node = match nodes.len() {
            0 => json!({}),
            1 => nodes.remove(0),
            _ => {
                json!({"children": nodes.into_iter().map(|child| self.file.add("nodes", child)).collect::<Vec<_>>()})
            }
        };
        node["name"] = thing.name.into();
        node["extras"] = thing
            .attributes()
            .iter()
            .map(|(name, value)| (name.clone(), chainage_features::to_json(value)))
            .collect();
        self.file.add("nodes", node)
    }

    fn nodes_of(&mut self, body: &Body, colour: Colour) -> Vec<Json> {
        if !has_no_shear(body.transform) {
            let parts = self.parts(figure::of(&body.baked(), colour));
            return parts
                .into_iter()
                .map(|part| self.placed(part, DAffine3::IDENTITY))
                .collect();
        }
        let key = (Arc::as_ptr(&body.shape), colour.map(f64::to_bits));
        if !self.shared.contains_key(&key) {
            let parts = self.parts(figure::of(&body.shape, colour));
            self.shared.insert(key, parts);
        }
        self.shared[&key]
            .iter()
            .map(|part| self.placed(*part, body.transform))
            .collect()
    }

    fn parts(&mut self, figures: Vec<Figure>) -> Vec<Part> {
        let mut parts = Vec::new();
        for cell in figure::cut(figures, WIDEST) {
            let [low, high] = figure::extent(&cell);
            let middle = low.midpoint(high);
            parts.extend(
                self.file
                    .mesh(cell.iter().map(|figure| (0, figure)), middle, false)
                    .map(|mesh| (mesh, middle)),
            );
        }
        parts
    }

    fn placed(&self, (mesh, middle): Part, to_map: DAffine3) -> Json {
        let to_model =
            DAffine3::from_translation(-self.origin) * to_map * DAffine3::from_translation(middle);
        let (scale, turn, shift) =
            (Y_UP * to_model * Y_UP.inverse()).to_scale_rotation_translation();
        let mut node = json!({"mesh": mesh, "translation": shift.to_array()});
        if turn.xyz() != DVec3::ZERO {
            node["rotation"] = json!(turn.normalize().to_array());
        }
        if !scale.abs_diff_eq(DVec3::ONE, 1e-12) {
            node["scale"] = json!(scale.to_array());
        }
        node
    }
}
