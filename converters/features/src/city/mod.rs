//! The one translation between a document and city objects, for CityGML and CityJSON.
//!
//! A city object is a GIS feature with a type and with its faces in 3D. Ours have the attributes of
//! our GIS layers, so they read back as those do. Other people's get their class from their type,
//! by the table `from-city`.
//!
//! ```
//! use chainage_features::city::City;
//! use chainage_model::*;
//!
//! let signal = Element::new(Details::named("S 12"), Class::new("IfcSignal", None), Role::Physical);
//! let mut document = Document::default();
//! document.elements.push(signal);
//!
//! let city = City::of(&document, &Default::default(), &mut Report::new())?;
//! assert_eq!(city.objects[0].city_type, "CityFurniture");
//! # Ok::<(), chainage_core::Error>(())
//! ```

mod faces;
mod read;
mod types;
mod write;

use std::sync::Arc;

use chainage_core::{Carries, NOT_CONVERTED, ShapeMode, WriteOptions};
use chainage_model::{Aspect, Aspects, Body, Crs, DVec3, Details, Entry};
use rustc_hash::FxHashMap;

pub use self::faces::{Colour, Face, Level, Levels};
pub use self::types::CityType;
use crate::{Feature, Geometry};

/// The attribute of an alignment that holds the features of its design, as a JSON list.
const DESIGN: &str = "chainage:design";

/// The attribute that holds the level of detail at which an object was read.
const LOD: &str = "lod";

/// A city model, with coordinates as a file has them.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct City {
    /// The CRS, if it is known.
    pub crs: Option<Crs>,
    /// What the file says of the whole.
    pub details: Details,
    /// The objects.
    pub objects: Vec<CityObject>,
}

/// One object of a city model.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct CityObject {
    /// Its id. One that is to be written has an id that no other has.
    pub id: Option<String>,
    /// Its type, by CityJSON's name where that has one.
    pub city_type: String,
    /// The index of the object that it is a part of.
    pub parent: Option<usize>,
    /// For a group, the ids of its members.
    pub members: Vec<String>,
    /// The level of detail of its geometry, such as `2.2`.
    pub lod: Option<String>,
    /// Its attributes and its geometry.
    pub feature: Feature,
    /// Its CRS, where that is not the model's.
    pub crs: Option<Crs>,
}

impl City {
    /// The lowest and the highest corner of the box around all vertices.
    pub fn extent(&self) -> Option<[DVec3; 2]> {
        let geometries = || self.objects.iter().map(|object| &object.feature.geometry);
        let mut boxes = FxHashMap::default();
        let corners = geometries()
            .flat_map(|geometry| &geometry.instances)
            .flat_map(|body| {
                boxes
                    .entry(Arc::as_ptr(&body.shape))
                    .or_insert_with(|| body.shape.box_corners())
                    .map(|corner| body.transform.transform_point3(corner))
            });
        let vertices = geometries().flat_map(Geometry::vertices).chain(corners);
        vertices
            .map(|vertex| [vertex; 2])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// For each object, the indices of its parts.
    pub fn parts(&self) -> Vec<Vec<usize>> {
        let mut parts = vec![Vec::new(); self.objects.len()];
        for (index, object) in self.objects.iter().enumerate() {
            if let Some(parent) = object.parent {
                parts[parent].push(index);
            }
        }
        parts
    }
}

impl CityObject {
    /// Whether its faces are one closed mesh, in a type that may be a solid.
    pub fn is_solid(&self) -> bool {
        let geometry = &self.feature.geometry;
        let is_one_solid = matches!(&geometry.meshes[..], [mesh] if mesh.closed && mesh.volume() > 0.0)
            && geometry.polygons.is_empty();
        is_one_solid && CityType::named(&self.city_type).is_some_and(|found| found.has_solids)
    }
}

/// The entry for a boundary surface of this type, such as `RoofSurface`.
pub fn merged_surface(city_type: &str) -> Entry {
    let message =
        "its faces are in its owner's shape, and its type, name and attributes are left out";
    NOT_CONVERTED
        .entry(message)
        .about(format!("{city_type:.60}"))
}

/// The options for the layers: an element keeps its faces unless the caller has chosen otherwise.
fn with_faces(options: &WriteOptions) -> WriteOptions {
    let mut options = options.clone();
    if options.shape == ShapeMode::Footprint && !options.is_shape_chosen {
        options.shape = ShapeMode::Mesh;
    }
    options
}

/// What a city model carries.
pub fn carries(options: &WriteOptions) -> Carries {
    use Aspect::*;
    let options = with_faces(options);
    let mut aspects =
        crate::CARRIED.without(&[Flatness, Sections, Holes, TerrainLines, TerrainLineDetails]);
    if options.shape == ShapeMode::Mesh {
        aspects = aspects.with(&[Colours]);
    }
    let mut carries = crate::carries(aspects, &options);
    carries.reported = Aspects::of(&[Holes, TerrainLines, TerrainLineDetails]);
    carries
}

/// An instance's 4 by 4 matrix, row by row. Its origin is stated beside it.
pub fn matrix_of(instance: &Body) -> [f64; 16] {
    let rows = instance.transform.matrix3.transpose().to_cols_array_2d();
    std::array::from_fn(|index| match (index / 4, index % 4) {
        (3, 3) => 1.0,
        (3, _) | (_, 3) => 0.0,
        (row, column) => rows[row][column],
    })
}
