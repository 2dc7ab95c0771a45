//! From city objects to text.

use std::io::Write;
use std::sync::Arc;

use chainage_core::{Result, SHAPE_APPROXIMATED, number};
use chainage_features::Geometry;
use chainage_features::city::{City, CityObject, CityType, Colour, matrix_of};
use chainage_model::{Aspect, DVec3, Entry, MILLIMETRE, Mesh, Report, Shape};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value as Json, json};

use crate::metadata;

/// The fewest and the most decimal places of a length. Within those, a vertex keeps to 32 bits, which some readers need.
const PLACES: [i32; 2] = [4, 6];

/// A degree needs this many more.
const FURTHER_PLACES_OF_DEGREES: i32 = 5;

/// The name of the one theme of materials.
const THEME: &str = "colours";

/// The number of each shared shape, by its address.
type Templates = FxHashMap<*const Shape, usize>;

/// The lists that the geometries of a file, or of one of its lines, share.
struct Lists {
    scale: DVec3,
    shift: DVec3,
    vertices: Vec<[i64; 3]>,
    numbers: FxHashMap<[i64; 3], usize>,
    materials: Vec<Json>,
    colours: FxHashMap<[u64; 4], usize>,
    /// The longest edge that is gone with a sliver, in metres.
    lost_edge: f64,
}

pub(crate) fn city(
    city: &City,
    is_by_line: bool,
    output: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let extent = city.extent();
    let is_in_degrees = city.crs.as_ref().is_some_and(|crs| crs.geographic);
    let scale = scale(
        extent.map_or(DVec3::ONE, |[low, high]| high - low.floor()),
        is_in_degrees,
    );
    let shift = extent.map_or(DVec3::ZERO, |[low, _]| low.floor());
    let transform = json!({"scale": scale.to_array(), "translate": shift.to_array()});
    let metadata = metadata::write(city, extent, report)?;
    write!(
        output,
        r#"{{"type":"CityJSON","version":"2.0","transform":{transform},"metadata":{metadata},"#
    )?;

    let (templates, shared) = templates(city, output)?;
    let mut shared = Some(shared);
    let parts = city.parts();
    let mut write_objects = |heading: &str, indices: &[usize]| {
        // The materials of templates are in the first list.
        let mut lists = Lists::new(scale, shift);
        if let Some(shared) = shared.take() {
            lists.materials = shared.materials;
            lists.colours = shared.colours;
        }
        write!(output, r#"{heading}"CityObjects":{{"#)?;
        for (place, &index) in indices.iter().enumerate() {
            let comma = if place == 0 { "" } else { "," };
            let text = lists
                .object(city, index, &parts[index], &templates)
                .to_string();
            if let lost @ MILLIMETRE.. = std::mem::take(&mut lists.lost_edge) {
                report.add(sliver_lost(&city.objects[index], lost));
            }
            write!(output, "{comma}{}:{text}", json!(city.objects[index].id))?;
        }
        lists.finish(output)
    };
    if !is_by_line {
        return write_objects("", &Vec::from_iter(0..city.objects.len()));
    }
    write_objects("", &[])?;
    for (index, object) in city.objects.iter().enumerate() {
        if object.parent.is_none() {
            let heading = format!(r#"{{"type":"CityJSONFeature","id":{},"#, json!(object.id));
            write_objects(&heading, &[&[index], &parts[index][..]].concat())?;
        }
    }
    Ok(())
}

impl Lists {
    fn new(scale: DVec3, shift: DVec3) -> Self {
        Self {
            scale,
            shift,
            vertices: Vec::new(),
            numbers: FxHashMap::default(),
            materials: Vec::new(),
            colours: FxHashMap::default(),
            lost_edge: 0.0,
        }
    }

    /// Writes the lists, after the objects that have filled them.
    fn finish(self, output: &mut dyn Write) -> Result<()> {
        write!(output, r#"}},"vertices":"#)?;
        output.write_all(&serde_json::to_vec(&self.vertices).map_err(std::io::Error::from)?)?;
        if !self.materials.is_empty() {
            write!(
                output,
                r#","appearance":{}"#,
                json!({"materials": self.materials, "default-theme-material": THEME})
            )?;
        }
        Ok(writeln!(output, "}}")?)
    }

    fn indices(&mut self, vertices: &[DVec3]) -> Vec<usize> {
        let mut indices = Vec::with_capacity(vertices.len());
        for vertex in vertices {
            let steps = ((*vertex - self.shift) / self.scale)
                .round()
                .as_i64vec3()
                .to_array();
            let index = *self.numbers.entry(steps).or_insert(self.vertices.len());
            if index == self.vertices.len() {
                self.vertices.push(steps);
            }
            indices.push(index);
        }
        indices
    }

    fn material(&mut self, colour: Colour) -> usize {
        let index = *self
            .colours
            .entry(colour.map(f64::to_bits))
            .or_insert(self.materials.len());
        if index == self.materials.len() {
            let [red, green, blue, opacity] = colour.map(|share| share.clamp(0.0, 1.0));
            self.materials.push(json!({"name": format!("Colour {}", index + 1), "diffuseColor": [red, green, blue], "transparency": 1.0 - opacity}));
        }
        index
    }

    fn object(
        &mut self,
        city: &City,
        index: usize,
        parts: &[usize],
        templates: &Templates,
    ) -> Json {
        let object = &city.objects[index];
        let mut json = json!({"type": object.city_type, "attributes": object.feature.to_json()});
        if let Some(parent) = object.parent {
            json["parents"] = json!([city.objects[parent].id]);
        }
        if !parts.is_empty() {
            json["children"] = parts
                .iter()
                .map(|part| json!(city.objects[*part].id))
                .collect();
        }
        let mut geometries = self.geometries(object);
        for body in &object.feature.geometry.instances {
            let place = self.indices(&[body.transform.translation]);
            geometries.push(json!({"type": "GeometryInstance", "template": templates[&Arc::as_ptr(&body.shape)], "boundaries": place, "transformationMatrix": matrix_of(body)}));
        }
        json["geometry"] = geometries.into();
        json
    }

    fn geometries(&mut self, object: &CityObject) -> Vec<Json> {
        let geometry = &object.feature.geometry;
        let mut all = Vec::from_iter(self.faces(geometry, object));
        if !geometry.lines.is_empty() {
            let lines: Vec<Vec<usize>> = geometry
                .lines
                .iter()
                .map(|line| self.indices(line))
                .collect();
            all.push(json!({"type": "MultiLineString", "lod": object.lod, "boundaries": lines}));
        }
        if !geometry.points.is_empty() {
            all.push(json!({"type": "MultiPoint", "lod": object.lod, "boundaries": self.indices(&geometry.points)}));
        }
        all
    }

    /// The triangles by the `indices` of their points, less the slivers of which rounding has joined two corners.
    fn triangles(&mut self, mesh: &Mesh, indices: &[usize]) -> Vec<[usize; 3]> {
        let renumbered = mesh
            .triangles
            .iter()
            .map(|triangle| triangle.map(|corner| indices[corner as usize]));
        let (kept, slivers): (Vec<_>, Vec<_>) =
            renumbered.partition(|[a, b, c]| a != b && b != c && c != a);
        if !slivers.is_empty() {
            let used: FxHashSet<&usize> = kept.iter().flatten().collect();
            for sliver in slivers
                .iter()
                .filter(|sliver| !sliver.iter().all(|corner| used.contains(corner)))
            {
                let [a, b, c] = sliver
                    .map(|corner| DVec3::from(self.vertices[corner].map(|steps| steps as f64)));
                self.lost_edge = self
                    .lost_edge
                    .max(a.distance(b).max(a.distance(c)) * self.scale.z);
            }
        }
        kept
    }

    fn faces(&mut self, geometry: &Geometry, object: &CityObject) -> Option<Json> {
        let mut faces = Vec::new();
        let mut materials = Vec::new();
        for polygon in &geometry.polygons {
            faces.push(
                polygon
                    .iter()
                    .map(|ring| self.indices(&ring[..ring.len().saturating_sub(1)]))
                    .collect(),
            );
        }
        materials.resize(faces.len(), None);
        for mesh in &geometry.meshes {
            let indices = self.indices(&mesh.points);
            for corners in self.triangles(mesh, &indices) {
                faces.push(Json::Array(vec![json!(corners)]));
            }
            materials.resize(faces.len(), mesh.colour.map(|colour| self.material(colour)));
        }
        let first = *materials.first()?;

        let mut json = json!({"type": "MultiSurface", "lod": object.lod});
        json["boundaries"] = Json::Array(faces);
        if object.is_solid() {
            json["type"] = "Solid".into();
            json["boundaries"] = Json::Array(vec![json["boundaries"].take()]);
        } else if CityType::named(&object.city_type).is_some_and(CityType::is_relief) {
            json["type"] = "CompositeSurface".into();
        }
        if materials.iter().any(|material| *material != first) {
            json["material"] = json!({THEME: {"values": materials}});
        } else if first.is_some() {
            json["material"] = json!({THEME: {"value": first}});
        }
        Some(json)
    }
}

/// The step of the vertices, for a model of this size.
fn scale(size: DVec3, is_in_degrees: bool) -> DVec3 {
    let further = if is_in_degrees {
        FURTHER_PLACES_OF_DEGREES
    } else {
        0
    };
    let fitting = |reach: f64| (f64::from(i32::MAX) / reach).log10().floor() as i32;
    let places = fitting(size.x.max(size.y))
        .saturating_sub(further)
        .min(fitting(size.z))
        .clamp(PLACES[0], PLACES[1]);
    DVec3::from(
        [places + further, places + further, places]
            .map(|places| number::round(10_f64.powi(-places), places)),
    )
}

fn sliver_lost(object: &CityObject, length: f64) -> Entry {
    let name = object
        .feature
        .text("name")
        .or(object.feature.text("id"))
        .unwrap_or_default();
    let code = SHAPE_APPROXIMATED.explaining(&[
        Aspect::Shape,
        Aspect::Solids,
        Aspect::Terrain,
        Aspect::Extent,
    ]);
    code.entry("a spike that is thinner than 0.1 mm is left out")
        .about(name)
        .size(length)
}

/// Writes the shapes that objects share, and returns their numbers and the lists that hold their materials.
fn templates(city: &City, output: &mut dyn Write) -> Result<(Templates, Lists)> {
    let [_, places] = PLACES;
    let mut lists = Lists::new(DVec3::splat(10_f64.powi(-places)), DVec3::ZERO);
    let mut numbers = Templates::default();
    let mut geometries = Vec::new();
    for object in &city.objects {
        for body in &object.feature.geometry.instances {
            numbers.entry(Arc::as_ptr(&body.shape)).or_insert_with(|| {
                let mut geometry = Geometry::default();
                geometry.meshes.clone_from(&body.shape.meshes);
                let empty = json!({"type": "MultiPoint", "lod": object.lod, "boundaries": [0]});
                geometries.push(lists.faces(&geometry, object).unwrap_or(empty));
                geometries.len() - 1
            });
        }
    }
    if !geometries.is_empty() {
        let in_metres = |steps: &[i64; 3]| steps.map(|count| count as f64 / 10_f64.powi(places));
        let vertices: Vec<[f64; 3]> = lists.vertices.iter().map(in_metres).collect();
        write!(
            output,
            r#""geometry-templates":{},"#,
            json!({"templates": geometries, "vertices-templates": vertices})
        )?;
    }
    Ok((numbers, lists))
}
