//! From city objects to CityGML 3.0.

use std::io::{self, Write};
use std::sync::Arc;

use chainage_core::{Result, number};
use chainage_features::Geometry;
use chainage_features::city::{City, CityObject, CityType, Colour, matrix_of};
use chainage_model::{Body, Mesh, Report, Shape, Value};
use rustc_hash::FxHashMap;

use super::SYNONYMS;
use crate::names::{self, GML, XLINK, some};
use crate::write::geometry::File;
use crate::write::spelled;

/// The prefix of each module that is written, its name in the namespace, and how the names of its
/// types start.
const MODULES: [(&str, &str, &[&str]); 13] = [
    ("app", "appearance", &[]),
    ("pcl", "pointcloud", &[]),
    ("gen", "generics", &["Generic"]),
    ("con", "construction", &["OtherConstruction"]),
    (
        "tran",
        "transportation",
        &["Railway", "Road", "Transport", "Waterway"],
    ),
    ("tun", "tunnel", &["Tunnel"]),
    ("brid", "bridge", &["Bridge"]),
    ("bldg", "building", &["Building"]),
    ("frn", "cityfurniture", &["CityFurniture"]),
    ("dem", "relief", &["TINRelief"]),
    ("veg", "vegetation", &["PlantCover", "Solitary"]),
    ("wtr", "waterbody", &["WaterBody"]),
    ("luse", "landuse", &["LandUse"]),
];

/// How the names of a whole's parts end, in the order that the schema lists them.
const ORDER_OF_PARTS: [&str; 6] = [
    "ConstructiveElement",
    "Installation",
    "HollowSpace",
    "Room",
    "Furniture",
    "Part",
];

struct Writer<'a> {
    file: File<'a>,
    city: &'a City,
    parts: Vec<Vec<usize>>,
    /// The id of each shared shape that has been written, by its address.
    prototypes: FxHashMap<*const Shape, String>,
}

pub(super) fn city(city: &City, output: &mut dyn Write, report: &mut Report) -> Result<()> {
    let mut file = File::new(output, city.crs.as_ref(), report)?;
    let prefixes = MODULES.map(|(prefix, ..)| format!("xmlns:{prefix}"));
    let mut root = vec![
        ("xmlns:core", some("http://www.opengis.net/citygml/3.0")),
        ("xmlns:gml", some(GML)),
        ("xmlns:xlink", some(XLINK)),
    ];
    for (prefix, (_, module, _)) in prefixes.iter().zip(MODULES) {
        root.push((
            prefix,
            some(format_args!("http://www.opengis.net/citygml/{module}/3.0")),
        ));
    }
    file.xml.open("core:CityModel", &root)?;
    file.optional("gml:name", city.details.name.as_deref())?;
    if let Some([low, high]) = city.extent() {
        file.xml.open_all(
            &["gml:boundedBy", "gml:Envelope"],
            &[
                ("srsName", file.crs_name.clone()),
                ("srsDimension", some(3)),
            ],
        )?;
        file.positions("gml:lowerCorner", &[low], 3)?;
        file.positions("gml:upperCorner", &[high], 3)?;
        file.xml.close_all(2)?;
    }
    let mut writer = Writer {
        file,
        city,
        parts: city.parts(),
        prototypes: FxHashMap::default(),
    };
    for (index, object) in city.objects.iter().enumerate() {
        if object.parent.is_none() {
            writer.object("core:cityObjectMember", index)?;
        }
    }
    Ok(writer.file.xml.finish(report)?)
}

/// The prefix and the local name of an object's element.
fn tag(object: &CityObject) -> (&'static str, &str) {
    let city_type = object.city_type.as_str();
    let module = MODULES
        .iter()
        .find(|(.., starts)| starts.iter().any(|start| city_type.starts_with(start)));
    // The other synonyms are those of version 2.
    let synonym = SYNONYMS[..3]
        .iter()
        .find(|(_, synonym)| *synonym == city_type);
    (
        module.map_or("gen", |(prefix, ..)| prefix),
        synonym.map_or(city_type, |(name, _)| name),
    )
}

/// The id of an object, or of the mesh at an index in it.
fn id_of(object: &CityObject, mesh: Option<usize>) -> String {
    let id = names::escape(object.id.as_deref().unwrap_or_default());
    match mesh {
        // Escaping never spells a full stop so, and this id is therefore no object's.
        Some(index) => format!("{id}_x002E_{}", index + 1),
        None => id,
    }
}

impl Writer<'_> {
    fn object(&mut self, property: &str, index: usize) -> io::Result<()> {
        let object = &self.city.objects[index];
        let is_relief = CityType::named(&object.city_type).is_some_and(CityType::is_relief);
        let lod = object
            .lod
            .as_deref()
            .and_then(|lod| lod.get(..1))
            .unwrap_or("3");
        self.file.xml.open(property, &[])?;
        if is_relief {
            self.file.xml.open("dem:ReliefFeature", &[])?;
            self.file.xml.leaf("dem:lod", &[], lod)?;
            self.file.xml.open("dem:reliefComponent", &[])?;
        }
        let (prefix, name) = tag(object);
        self.file.xml.open(
            &format!("{prefix}:{name}"),
            &[("gml:id", Some(id_of(object, None)))],
        )?;
        self.file.optional(
            "gml:description",
            object.feature.text("description").as_deref(),
        )?;
        self.file
            .optional("gml:name", object.feature.text("name").as_deref())?;
        self.appearance(object, &object.feature.geometry.meshes)?;
        for (name, value) in &object.feature.attributes {
            if *value != Value::Null && name != "name" && name != "description" {
                self.attribute(name, value)?;
            }
        }
        if is_relief {
            self.relief(object, lod)?;
        } else {
            self.geometry(object, lod)?;
        }
        self.parts_of(index)?;
        self.file.xml.close_all(if is_relief { 4 } else { 2 })
    }

    fn parts_of(&mut self, index: usize) -> io::Result<()> {
        let mut parts = std::mem::take(&mut self.parts[index]);
        parts.sort_by_key(|part| {
            ORDER_OF_PARTS
                .iter()
                .position(|ending| self.city.objects[*part].city_type.ends_with(ending))
        });
        for part in parts {
            let (prefix, name) = tag(&self.city.objects[part]);
            self.object(
                &format!("{prefix}:{}{}", name[..1].to_lowercase(), &name[1..]),
                part,
            )?;
        }
        Ok(())
    }

    fn attribute(&mut self, name: &str, value: &Value) -> io::Result<()> {
        let kind = match value {
            Value::Integer(_) => "gen:IntAttribute",
            Value::Real(_) => "gen:DoubleAttribute",
            _ => "gen:StringAttribute",
        };
        self.file
            .xml
            .open_all(&["core:genericAttribute", kind], &[])?;
        self.file.xml.leaf("gen:name", &[], name)?;
        self.file.xml.leaf("gen:value", &[], &spelled(value))?;
        self.file.xml.close_all(2)
    }

    fn appearance(&mut self, object: &CityObject, meshes: &[Mesh]) -> io::Result<()> {
        let meshes = meshes.iter().enumerate();
        let coloured: Vec<(usize, Colour)> = meshes
            .filter_map(|(index, mesh)| Some((index, mesh.colour?)))
            .collect();
        if coloured.is_empty() {
            return Ok(());
        }
        let xml = &mut self.file.xml;
        xml.open_all(&["core:appearance", "app:Appearance"], &[])?;
        xml.leaf("app:theme", &[], "colours")?;
        for (index, colour) in coloured {
            let [red, green, blue, opacity] = colour.map(|share| share.clamp(0.0, 1.0));
            xml.open_all(&["app:surfaceData", "app:X3DMaterial"], &[])?;
            xml.leaf(
                "app:diffuseColor",
                &[],
                &[red, green, blue].map(number::format).join(" "),
            )?;
            xml.leaf("app:transparency", &[], &number::format(1.0 - opacity))?;
            xml.leaf(
                "app:target",
                &[],
                &format!("#{}", id_of(object, Some(index))),
            )?;
            xml.close_all(2)?;
        }
        xml.close_all(2)
    }

    fn relief(&mut self, object: &CityObject, lod: &str) -> io::Result<()> {
        self.file.xml.leaf("dem:lod", &[], lod)?;
        let attributes = [
            ("gml:id", Some(id_of(object, Some(0)))),
            ("srsName", self.file.crs_name.clone()),
            ("srsDimension", some(3)),
        ];
        self.file
            .xml
            .open_all(&["dem:tin", "gml:TriangulatedSurface"], &attributes)?;
        self.file.xml.open("gml:patches", &[])?;
        for mesh in &object.feature.geometry.meshes {
            self.triangles(mesh, &["gml:Triangle"])?;
        }
        self.file.xml.close_all(3)
    }

    /// One triangle a line, each inside these elements.
    fn triangles(&mut self, mesh: &Mesh, holders: &[&str]) -> io::Result<()> {
        let names = [holders, &["gml:exterior", "gml:LinearRing", "gml:posList"]].concat();
        for [a, b, c] in mesh.corners() {
            let text = self.file.coordinates(&[a, b, c, a], 3);
            self.file.xml.nested(&names, &text)?;
        }
        Ok(())
    }

    /// The schema has the point first, then the faces, the lines and the cloud of points.
    fn geometry(&mut self, object: &CityObject, lod: &str) -> io::Result<()> {
        let geometry = &object.feature.geometry;
        if let [point] = geometry.points[..] {
            self.plain(&["core:lod0Point"], &Geometry::point(point), false)?;
        }
        // At LoD 1 a space has only a solid.
        let lod_of_others = if lod == "1" { "2" } else { lod };
        if object.is_solid() && lod != "0" {
            self.solid(object, lod)?;
        } else if !geometry.meshes.is_empty() || !geometry.polygons.is_empty() {
            self.surfaces(
                object,
                if object.city_type == "LandUse" {
                    lod
                } else {
                    lod_of_others
                },
            )?;
        }
        if !geometry.lines.is_empty() {
            let mut lines = Geometry::default();
            lines.lines.clone_from(&geometry.lines);
            self.plain(
                &[&format!("core:lod{lod_of_others}MultiCurve")],
                &lines,
                true,
            )?;
        }
        if geometry.points.len() > 1 {
            let mut points = Geometry::default();
            points.points = geometry.points.clone();
            self.plain(
                &["core:pointCloud", "pcl:PointCloud", "pcl:points"],
                &points,
                true,
            )?;
        }
        for instance in &geometry.instances {
            self.implicit(object, instance)?;
        }
        Ok(())
    }

    /// The first use of a shape holds it, and the others link to that.
    fn implicit(&mut self, object: &CityObject, instance: &Body) -> io::Result<()> {
        self.file.xml.open_all(
            &["core:lod3ImplicitRepresentation", "core:ImplicitGeometry"],
            &[],
        )?;
        let mut matrix = matrix_of(instance);
        if self.file.swapped {
            super::swap_axes(&mut matrix);
        }
        self.file.xml.leaf(
            "core:transformationMatrix",
            &[],
            &matrix.map(number::format).join(" "),
        )?;
        self.plain(
            &["core:referencePoint"],
            &Geometry::point(instance.transform.translation),
            false,
        )?;
        if let Some(id) = self.prototypes.get(&Arc::as_ptr(&instance.shape)) {
            self.file.xml.leaf(
                "core:relativeGeometry",
                &[("xlink:href", some(format_args!("#{id}")))],
                "",
            )?;
            return self.file.xml.close_all(2);
        }
        let meshes = &instance.shape.meshes;
        let id = id_of(object, Some(meshes.len()));
        self.file.xml.open_all(
            &["core:relativeGeometry", "gml:MultiSurface"],
            &[("gml:id", some(&id)), ("srsDimension", some(3))],
        )?;
        self.prototypes.insert(Arc::as_ptr(&instance.shape), id);
        for (index, mesh) in meshes.iter().enumerate() {
            self.mesh(object, index, mesh)?;
        }
        self.file.xml.close_all(2)?;
        self.appearance(object, meshes)?;
        self.file.xml.close_all(2)
    }

    fn plain(&mut self, holders: &[&str], geometry: &Geometry, is_multi: bool) -> io::Result<()> {
        self.file.xml.open_all(holders, &[])?;
        self.file.geometry(geometry, is_multi)?;
        self.file.xml.close_all(holders.len())
    }

    fn solid(&mut self, object: &CityObject, lod: &str) -> io::Result<()> {
        self.file.xml.open(&format!("core:lod{lod}Solid"), &[])?;
        self.file.open_geometry("gml:Solid", 3)?;
        self.file
            .xml
            .open_all(&["gml:exterior", "gml:Shell"], &[])?;
        self.mesh(object, 0, &object.feature.geometry.meshes[0])?;
        self.file.xml.close_all(4)
    }

    fn surfaces(&mut self, object: &CityObject, lod: &str) -> io::Result<()> {
        self.file
            .xml
            .open(&format!("core:lod{lod}MultiSurface"), &[])?;
        self.file.open_geometry("gml:MultiSurface", 3)?;
        for polygon in &object.feature.geometry.polygons {
            self.file
                .xml
                .open_all(&["gml:surfaceMember", "gml:Polygon"], &[])?;
            self.file.rings(polygon, 3)?;
            self.file.xml.close_all(2)?;
        }
        for (index, mesh) in object.feature.geometry.meshes.iter().enumerate() {
            self.mesh(object, index, mesh)?;
        }
        self.file.xml.close_all(2)
    }

    /// A mesh is one surface, which a material can name.
    fn mesh(&mut self, object: &CityObject, index: usize, mesh: &Mesh) -> io::Result<()> {
        self.file.xml.open_all(
            &["gml:surfaceMember", "gml:CompositeSurface"],
            &[("gml:id", Some(id_of(object, Some(index))))],
        )?;
        self.triangles(mesh, &["gml:surfaceMember", "gml:Polygon"])?;
        self.file.xml.close_all(2)
    }
}
