//! One binary glTF file, as it is put together.

use std::collections::BTreeMap;

use chainage_core::{Error, Result};
use chainage_model::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use crate::figure::{Colour, Figure, extent_of};

/// From axes with z upwards to glTF's, which has y upwards.
pub(crate) const Y_UP: DAffine3 =
    DAffine3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y, DVec3::ZERO);

/// glTF's numbers for types of component, for uses of a buffer, and for points, edges and triangles.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;
const MODES: [u32; 3] = [0, 1, 4];

/// Numbers of 64 bits in a table of properties must start at a multiple of this.
const ALIGNMENT: usize = 8;

const MESHOPT: &str = "EXT_meshopt_compression";

/// The lists of the JSON by their names, and the buffer.
#[derive(Default)]
pub(crate) struct File {
    lists: BTreeMap<&'static str, Vec<Json>>,
    materials: FxHashMap<[u64; 4], usize>,
    buffer: Vec<u8>,
    /// If the meshes are compressed, the size that they have so far when they are unpacked.
    unpacked: Option<usize>,
}

/// Vertices of one colour and kind: each has its position, its normal and the number of its feature.
#[derive(Default)]
struct Primitive {
    numbers: FxHashMap<[u32; 7], u32>,
    vertices: Vec<[f32; 7]>,
    indices: Vec<u32>,
}

impl Primitive {
    fn add(&mut self, figure: &Figure, origin: DVec3, feature: usize) {
        for corners in figure.vertices.chunks(figure.corners) {
            let normal = match *corners {
                [a, b, c] => (b - a).cross(c - a).try_normalize(),
                _ => Some(DVec3::ZERO),
            };
            let Some(normal) = normal.map(|normal| Y_UP.transform_vector3(normal).as_vec3()) else {
                continue;
            };
            for corner in corners {
                let point = Y_UP.transform_vector3(*corner - origin).as_vec3();
                let vertex = [
                    point.x,
                    point.y,
                    point.z,
                    normal.x,
                    normal.y,
                    normal.z,
                    feature as f32,
                ];
                let number = *self
                    .numbers
                    .entry(vertex.map(f32::to_bits))
                    .or_insert(self.vertices.len() as u32);
                if number as usize == self.vertices.len() {
                    self.vertices.push(vertex);
                }
                self.indices.push(number);
            }
        }
    }
}

/// The extension knows only version 0 of meshoptimizer's encoding.
fn packed_vertices(numbers: &[f32], columns: usize) -> Option<Vec<u8>> {
    let packed = match columns {
        1 => meshopt::encode_vertex_buffer_level(numbers, 0, Some(0)),
        _ => meshopt::encode_vertex_buffer_level(numbers.as_chunks::<3>().0, 0, Some(0)),
    };
    packed.ok()
}

/// glTF's colours are linear, and a screen's are sRGB.
fn linear(share: f64) -> f64 {
    if share <= 0.04045 {
        share / 12.92
    } else {
        ((share + 0.055) / 1.055).powf(2.4)
    }
}

impl File {
    pub(crate) fn new(is_compressed: bool) -> Self {
        Self {
            unpacked: is_compressed.then_some(0),
            ..Self::default()
        }
    }

    /// Adds to the list of this name, and returns the index there.
    pub(crate) fn add(&mut self, list: &'static str, member: Json) -> usize {
        let list = self.lists.entry(list).or_default();
        list.push(member);
        list.len() - 1
    }

    pub(crate) fn view(&mut self, bytes: impl IntoIterator<Item = u8>) -> usize {
        let view = self.append(bytes);
        self.add("bufferViews", view)
    }

    /// Adds to the buffer, and says where the bytes are.
    fn append(&mut self, bytes: impl IntoIterator<Item = u8>) -> Json {
        let start = self.buffer.len();
        self.buffer.extend(bytes);
        let place =
            json!({"buffer": 0, "byteOffset": start, "byteLength": self.buffer.len() - start});
        self.buffer
            .resize(self.buffer.len().next_multiple_of(ALIGNMENT), 0);
        place
    }

    /// The view of `count` vertices or indices, which have these bytes.
    fn mesh_view(
        &mut self,
        bytes: Vec<u8>,
        count: usize,
        target: u32,
        pack: impl FnOnce() -> Option<Vec<u8>>,
    ) -> usize {
        let length = bytes.len();
        let mut view = match self
            .unpacked
            .and_then(|start| Some((start, pack().filter(|packed| packed.len() < length)?)))
        {
            Some((start, packed)) => {
                let mut place = self.append(packed);
                place["byteStride"] = (length / count).into();
                place["count"] = count.into();
                place["mode"] = if target == VERTICES {
                    "ATTRIBUTES"
                } else {
                    "TRIANGLES"
                }
                .into();
                self.unpacked = Some(start + length);
                json!({"buffer": 1, "byteOffset": start, "byteLength": length, "extensions": {MESHOPT: place}})
            }
            None => self.append(bytes),
        };
        view["target"] = target.into();
        self.add("bufferViews", view)
    }

    fn material(&mut self, colour: Colour) -> usize {
        let key = colour.map(f64::to_bits);
        if !self.materials.contains_key(&key) {
            let [red, green, blue, opacity] = colour.map(|share| share.clamp(0.0, 1.0));
            let surface = json!({"baseColorFactor": [linear(red), linear(green), linear(blue), opacity], "metallicFactor": 0});
            let mode = if opacity < 1.0 { "BLEND" } else { "OPAQUE" };
            let index = self.add(
                "materials",
                json!({"pbrMetallicRoughness": surface, "alphaMode": mode, "doubleSided": true}),
            );
            self.materials.insert(key, index);
        }
        self.materials[&key]
    }

    /// The accessor of `count` values of this kind, which are no vertices.
    pub(crate) fn numbers(&mut self, numbers: &[f32], kind: &str, count: usize) -> usize {
        let view = self.view(numbers.iter().flat_map(|number| number.to_le_bytes()));
        self.add(
            "accessors",
            json!({"bufferView": view, "componentType": FLOAT, "count": count, "type": kind}),
        )
    }

    /// The accessor of these columns of the vertices.
    fn attribute(&mut self, vertices: &[[f32; 7]], columns: std::ops::Range<usize>) -> usize {
        let numbers: Vec<f32> = vertices
            .iter()
            .flat_map(|vertex| &vertex[columns.clone()])
            .copied()
            .collect();
        let bytes = numbers
            .iter()
            .flat_map(|number| number.to_le_bytes())
            .collect();
        let view = self.mesh_view(bytes, vertices.len(), VERTICES, || {
            packed_vertices(&numbers, columns.len())
        });
        let kind = if columns.len() == 1 { "SCALAR" } else { "VEC3" };
        let mut accessor = json!({"bufferView": view, "componentType": FLOAT, "count": vertices.len(), "type": kind});
        if columns.start == 0 {
            let [low, high] = extent_of(
                vertices
                    .iter()
                    .map(|[x, y, z, ..]| DVec3::from([*x, *y, *z].map(f64::from))),
            );
            accessor["min"] = json!(low.to_array());
            accessor["max"] = json!(high.to_array());
        }
        self.add("accessors", accessor)
    }

    /// A mesh about `origin` of figures, each with the number of its feature. It has those numbers if it `is_picked` by them.
    pub(crate) fn mesh<'a>(
        &mut self,
        figures: impl IntoIterator<Item = (usize, &'a Figure)>,
        origin: DVec3,
        is_picked: bool,
    ) -> Option<usize> {
        let mut gathered: BTreeMap<(usize, usize), Primitive> = BTreeMap::new();
        for (feature, figure) in figures {
            gathered
                .entry((self.material(figure.colour), figure.corners))
                .or_default()
                .add(figure, origin, feature);
        }
        let mut primitives = Vec::new();
        for (
            (material, corners),
            Primitive {
                vertices, indices, ..
            },
        ) in gathered
        {
            if indices.is_empty() {
                continue;
            }
            let bytes = indices
                .iter()
                .flat_map(|index| index.to_le_bytes())
                .collect();
            let pack = || {
                (corners == 3)
                    .then(|| meshopt::encode_index_buffer(&indices, vertices.len()).ok())?
            };
            let view = self.mesh_view(bytes, indices.len(), INDICES, pack);
            let indices = self.add("accessors", json!({"bufferView": view, "componentType": UNSIGNED_INT, "count": indices.len(), "type": "SCALAR"}));
            let mut primitive = json!({"attributes": {"POSITION": self.attribute(&vertices, 0..3)}, "indices": indices, "material": material, "mode": MODES[corners - 1]});
            if corners == 3 {
                primitive["attributes"]["NORMAL"] = self.attribute(&vertices, 3..6).into();
            }
            if is_picked {
                let count = vertices
                    .iter()
                    .map(|vertex| vertex[6].to_bits())
                    .collect::<rustc_hash::FxHashSet<_>>()
                    .len();
                primitive["attributes"]["_FEATURE_ID_0"] = self.attribute(&vertices, 6..7).into();
                primitive["extensions"] = json!({"EXT_mesh_features": {"featureIds": [{"featureCount": count, "attribute": 0, "propertyTable": 0}]}});
            }
            primitives.push(primitive);
        }
        (!primitives.is_empty()).then(|| self.add("meshes", json!({"primitives": primitives})))
    }

    /// The bytes of the file, whose scene has the nodes `roots`, and whose JSON has the members of `root` too.
    pub(crate) fn finish(mut self, roots: &[usize], mut root: Json) -> Result<Vec<u8>> {
        const HEADERS: usize = 20;
        root["asset"]["version"] = "2.0".into();
        root["asset"]["generator"] = "chainage".into();
        if !roots.is_empty() {
            root["scene"] = self.add("scenes", json!({"nodes": roots})).into();
        }
        if !self.buffer.is_empty() {
            root["buffers"] = json!([{"byteLength": self.buffer.len()}]);
        }
        if let Some(length @ 1..) = self.unpacked {
            root["buffers"] = json!([root["buffers"][0], {"byteLength": length, "extensions": {MESHOPT: {"fallback": true}}}]);
            let used = root["extensionsUsed"]
                .as_array()
                .into_iter()
                .flatten()
                .cloned();
            root["extensionsUsed"] = used.chain([MESHOPT.into()]).collect();
            root["extensionsRequired"] = json!([MESHOPT]);
        }
        for (name, list) in self.lists {
            root[name] = list.into();
        }
        let mut text = root.to_string().into_bytes();
        text.resize(
            (text.len() + HEADERS).next_multiple_of(ALIGNMENT) - HEADERS,
            b' ',
        );

        let too_large = |_| {
            Error::unsupported("a glTF file holds at most 4 GB")
                .hint("write 3D Tiles, or give a coarser tolerance")
        };
        let mut bytes = b"glTF\x02\0\0\0\0\0\0\0".to_vec();
        for (kind, chunk) in [(b"JSON", text), (b"BIN\0", self.buffer)] {
            if !chunk.is_empty() {
                bytes.extend(u32::try_from(chunk.len()).map_err(too_large)?.to_le_bytes());
                bytes.extend(kind);
                bytes.extend(chunk);
            }
        }
        let length = u32::try_from(bytes.len()).map_err(too_large)?;
        bytes[8..12].copy_from_slice(&length.to_le_bytes());
        Ok(bytes)
    }
}
