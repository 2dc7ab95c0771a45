//! A mesh is stored with its exact solid, if that still counts.

use std::borrow::Cow;
use std::sync::Arc;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{DVec3, Mesh, Solid, Style};

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    points: Cow<'a, [DVec3]>,
    triangles: Cow<'a, [[u32; 3]]>,
    closed: bool,
    colour: Option<[f64; 4]>,
    style: Option<Arc<Style>>,
    solid: Option<Cow<'a, Solid>>,
}

impl Serialize for Mesh {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let stored = Stored {
            points: Cow::Borrowed(&self.points),
            triangles: Cow::Borrowed(&self.triangles),
            closed: self.closed,
            colour: self.colour,
            style: self.style.clone(),
            solid: self.solid().map(Cow::Borrowed),
        };
        stored.serialize(to)
    }
}

impl<'de> Deserialize<'de> for Mesh {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let stored = Stored::deserialize(from)?;
        for corner in stored.triangles.as_flattened() {
            if *corner as usize >= stored.points.len() {
                return Err(Error::custom(format!("the mesh has no point {corner}")));
            }
        }
        let mut mesh = Self::new(stored.points.into_owned(), stored.triangles.into_owned());
        mesh.closed = stored.closed;
        mesh.colour = stored.colour;
        mesh.style = stored.style;
        mesh.set_solid(stored.solid.map(Cow::into_owned));
        Ok(mesh)
    }
}
