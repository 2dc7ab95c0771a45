//! From CityJSON's lists of indices to points, lines and faces.

use std::sync::Arc;

use chainage_core::{Error, Result};
use chainage_features::city::{Colour, Face, Level};
use chainage_model::{DVec3, Report, Shape};
use serde_json::{Map, Value as Json};

use crate::read::{left_out, report_left};

/// A geometry for many objects, with its level of detail.
pub(crate) struct Template {
    pub(crate) lod: String,
    pub(crate) shape: Arc<Shape>,
}

/// The lists that a geometry's indices lead into.
pub(crate) struct Lists<'a> {
    pub(crate) vertices: &'a [DVec3],
    pub(crate) colours: &'a [Option<Colour>],
    pub(crate) templates: &'a [Template],
    /// The theme whose materials count. Without one, a geometry's first does.
    pub(crate) theme: Option<&'a str>,
}

fn items(json: &Json) -> Result<&Vec<Json>> {
    json.as_array().ok_or_else(|| {
        Error::invalid(format!(
            "it has {:.40} where a list belongs",
            json.to_string()
        ))
    })
}

fn at<'a, T>(list: &'a [T], index: &Json, what: &str) -> Result<&'a T> {
    let found = index
        .as_f64()
        .filter(|index| *index >= 0.0 && index.fract() == 0.0)
        .and_then(|index| list.get(index as usize));
    found.ok_or_else(|| {
        Error::invalid(format!(
            "it needs the {what} {:.20}, and there are {}",
            index.to_string(),
            list.len()
        ))
    })
}

impl Lists<'_> {
    /// The name of a geometry's level of detail.
    pub(crate) fn lod(&self, geometry: &Json) -> Result<String> {
        Ok(match &geometry["lod"] {
            _ if geometry["type"] == "GeometryInstance" => {
                at(self.templates, &geometry["template"], "template")?
                    .lod
                    .clone()
            }
            Json::String(lod) => lod.clone(),
            Json::Null => "0".to_owned(),
            other => other.to_string(),
        })
    }

    pub(crate) fn add(
        &self,
        geometry: &Json,
        level: &mut Level,
        report: &mut Report,
    ) -> Result<()> {
        let boundaries = &geometry["boundaries"];
        match geometry["type"].as_str().unwrap_or_default() {
            "MultiPoint" => level.points.extend(self.line(boundaries)?),
            "MultiLineString" => {
                for line in items(boundaries)? {
                    level.lines.push(self.line(line)?);
                }
            }
            "MultiSurface" | "CompositeSurface" => {
                self.add_faces(boundaries, 1, self.material(geometry, report), level)?
            }
            "Solid" => self.add_faces(boundaries, 2, self.material(geometry, report), level)?,
            "MultiSolid" | "CompositeSolid" => {
                self.add_faces(boundaries, 3, self.material(geometry, report), level)?
            }
            "GeometryInstance" => self.add_instance(geometry, level)?,
            other => {
                return Err(Error::invalid(format!(
                    "\"{other:.40}\" is no type of CityJSON geometry"
                )));
            }
        }
        for surface in geometry["semantics"]["surfaces"]
            .as_array()
            .into_iter()
            .flatten()
        {
            report.add(chainage_features::city::merged_surface(
                surface["type"].as_str().unwrap_or("semantics"),
            ));
        }
        let taken = [
            "type",
            "lod",
            "boundaries",
            "material",
            "semantics",
            "template",
            "transformationMatrix",
        ];
        report_left(
            "geometry",
            geometry.as_object().into_iter().flat_map(Map::keys),
            &taken,
            report,
        );
        Ok(())
    }

    /// The index of the one material, or lists of indices that nest as the faces do.
    fn material<'g>(&self, geometry: &'g Json, report: &mut Report) -> &'g Json {
        let Some(themes) = geometry["material"].as_object() else {
            return &Json::Null;
        };
        if themes.len() > 1 {
            report.add(left_out("further themes of materials"));
        }
        let theme = self
            .theme
            .and_then(|name| themes.get(name))
            .or(themes.values().next());
        theme
            .and_then(|theme| theme.get("value").or(theme.get("values")))
            .unwrap_or(&Json::Null)
    }

    fn line(&self, indices: &Json) -> Result<Vec<DVec3>> {
        items(indices)?
            .iter()
            .map(|index| at(self.vertices, index, "vertex").copied())
            .collect()
    }

    /// The faces lie `depth` lists deep.
    fn add_faces(
        &self,
        boundaries: &Json,
        depth: usize,
        material: &Json,
        level: &mut Level,
    ) -> Result<()> {
        if depth > 0 {
            for (index, inner) in items(boundaries)?.iter().enumerate() {
                self.add_faces(
                    inner,
                    depth - 1,
                    if material.is_array() {
                        &material[index]
                    } else {
                        material
                    },
                    level,
                )?;
            }
            return Ok(());
        }
        let mut rings = Vec::new();
        for indices in items(boundaries)? {
            let mut ring = self.line(indices)?;
            ring.extend(ring.first().copied());
            rings.push(ring);
        }
        let colour = if material.is_null() {
            None
        } else {
            *at(self.colours, material, "material")?
        };
        level.faces.push(Face::new(rings, colour));
        Ok(())
    }

    fn add_instance(&self, geometry: &Json, level: &mut Level) -> Result<()> {
        let template = at(self.templates, &geometry["template"], "template")?;
        let place = *at(self.vertices, &geometry["boundaries"][0], "vertex")?;
        let matrix = serde_json::from_value(geometry["transformationMatrix"].clone());
        let matrix =
            matrix.map_err(|_| Error::invalid("its transformationMatrix is not 16 numbers"))?;
        level.add_instance(template.shape.clone(), &matrix, place)
    }
}

/// The colour of each material, and a report on all else that they say.
pub(crate) fn colours(appearance: &Json, report: &mut Report) -> Vec<Option<Colour>> {
    let mut colours = Vec::new();
    for material in appearance["materials"].as_array().into_iter().flatten() {
        let opacity = 1.0 - material["transparency"].as_f64().unwrap_or(0.0);
        let diffuse = serde_json::from_value::<[f64; 3]>(material["diffuseColor"].clone()).ok();
        colours.push(diffuse.map(|[red, green, blue]| {
            [red, green, blue, opacity].map(|share| share.clamp(0.0, 1.0))
        }));
        // A material must have a name, and most are only numbered.
        let taken: &[&str] = if diffuse.is_some() {
            &["name", "diffuseColor", "transparency"]
        } else {
            &["name"]
        };
        report_left(
            "material",
            material.as_object().into_iter().flat_map(Map::keys),
            taken,
            report,
        );
    }
    let members = appearance.as_object().into_iter().flatten();
    let stated = members.filter(|(_, json)| json.as_array().is_none_or(|list| !list.is_empty()));
    report_left(
        "appearance",
        stated.map(|(name, _)| name),
        &["materials", "default-theme-material"],
        report,
    );
    colours
}
