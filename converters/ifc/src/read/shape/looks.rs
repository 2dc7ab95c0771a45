//! Colours, styles and presentation layers.

use std::sync::Arc;

use chainage_model::{Mesh, Shape, Style};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::entity::{Entities, Entity};
use crate::names::TERRAIN_LAYER;
use crate::read::Context;

/// What refers to the items that it gives a look to, by the numbers of those.
pub(super) struct Looks {
    layers: FxHashMap<u64, u64>,
    colour_maps: FxHashMap<u64, u64>,
    /// The aspect that names each curve which is a string line.
    line_aspects: FxHashMap<u64, u64>,
}

impl Looks {
    pub(super) fn new<'a>(entities: &'a Entities<'a>) -> Self {
        let by_item = |class: &str, attribute: &str| {
            let mut found = FxHashMap::default();
            for holder in entities
                .all(class)
                .filter(|holder| !is_terrain_layer(*holder))
            {
                found.extend(
                    holder
                        .peek_all(attribute)
                        .into_iter()
                        .map(|item| (item.id(), holder.id())),
                );
            }
            found
        };
        let mut line_aspects = FxHashMap::default();
        for aspect in entities.all("IfcShapeAspect") {
            if let [representation] = aspect.peek_all("ShapeRepresentations")[..]
                && let [curve] = representation.peek_all("Items")[..]
                && curve.is("IfcCurve")
            {
                line_aspects.insert(curve.id(), aspect.id());
            }
        }
        Self {
            line_aspects,
            layers: by_item("IfcPresentationLayerAssignment", "AssignedItems"),
            colour_maps: by_item("IfcIndexedColourMap", "MappedTo"),
        }
    }
}

fn is_terrain_layer(layer: Entity<'_>) -> bool {
    layer
        .peek("Name")
        .text()
        .is_some_and(|name| name.starts_with(TERRAIN_LAYER))
}

impl<'a> Context<'a> {
    /// Gives the meshes of an item its colour and its style.
    pub(super) fn add_look(&self, item: Entity<'a>, shape: &mut Shape) {
        if let Some(aspect) = self
            .shapes
            .looks
            .line_aspects
            .get(&item.id())
            .and_then(|id| self.entities.by_id(*id))
            && shape.lines.len() == 1
            && let Some(name) = aspect.text("Name")
        {
            shape.line_names.insert(0, name.into_owned());
            for attribute in ["ProductDefinitional", "PartOfProductDefinitionShape"] {
                aspect.get(attribute);
            }
            for representation in aspect.list("ShapeRepresentations").flatten() {
                representation.take_all();
            }
        }
        let look = self.colour(item);
        for mesh in shape
            .meshes
            .iter_mut()
            .chain(shape.tins.iter_mut().map(|tin| &mut tin.mesh))
        {
            let mut style = Style::default();
            if let Some((colour, name)) = &look {
                mesh.colour = Some(*colour);
                mesh.style = None;
                style.name.clone_from(name);
            }
            style.face_colours = self.face_colours(item, mesh).unwrap_or_default();
            if style != Style::default() {
                mesh.style = Some(Arc::new(style));
            }
        }
    }

    /// The item's colour, and the name of the style that gives it.
    fn colour(&self, item: Entity<'a>) -> Option<([f64; 4], Option<String>)> {
        let within = |style: Entity<'a>| [style].into_iter().chain(style.list("Styles").flatten());
        let shadings = |style: Entity<'a>| {
            style
                .list("Styles")
                .flatten()
                .map(move |inner| (style, inner))
        };
        let styles = self.shapes.styles.of(item).flatten().flat_map(within);
        let (style, shading) = styles
            .flat_map(shadings)
            .find(|(_, inner)| inner.is("IfcSurfaceStyleShading"))?;
        let colour = shading.entity("SurfaceColour").ok()?;
        let [red, green, blue] = ["Red", "Green", "Blue"].map(|name| colour.get(name).number());
        let opacity = 1.0 - shading.get("Transparency").number().unwrap_or(0.0);
        let shares = [red?, green?, blue?, opacity].map(|share| share.clamp(0.0, 1.0));
        Some((shares, style.text("Name").map(Into::into)))
    }

    /// The colour of each triangle of a face set. A map that does not fit it stays in the ledger.
    fn face_colours(&self, item: Entity<'a>, mesh: &Mesh) -> Option<Vec<[f64; 4]>> {
        let map = self
            .entities
            .by_id(*self.shapes.looks.colour_maps.get(&item.id())?)?;
        let list = *map.peek_all("Colours").first()?;
        let opacity = map.peek("Opacity").number().unwrap_or(1.0);
        let mut palette = Vec::new();
        for colour in list.peek("ColourList").items() {
            let mut shares = colour.items().map(|share| share.number());
            palette.push(
                [shares.next()??, shares.next()??, shares.next()??, opacity]
                    .map(|share| share.clamp(0.0, 1.0)),
            );
        }
        let mut colours = Vec::new();
        for index in map.peek("ColourIndex").items() {
            colours.push(*palette.get(usize::try_from(index.integer()?).ok()?.checked_sub(1)?)?);
        }
        if !item.is("IfcTriangulatedFaceSet") || colours.len() != mesh.triangles.len() {
            return None;
        }
        for attribute in ["MappedTo", "Opacity", "Colours", "ColourIndex"] {
            map.get(attribute);
        }
        list.get("ColourList");
        Some(colours)
    }

    /// The layer that all of these representations are on, as wholes or item by item.
    pub(super) fn layer_of(&self, representations: &[Entity<'a>]) -> Option<String> {
        let layers = &self.shapes.looks.layers;
        if layers.is_empty() {
            return None;
        }
        let mut assigned = Vec::new();
        for representation in representations {
            if layers.contains_key(&representation.id()) {
                assigned.push(representation.id());
            } else {
                assigned.extend(
                    representation
                        .peek_all("Items")
                        .iter()
                        .map(|item| item.id()),
                );
            }
        }
        let layer = layers.get(assigned.first()?)?;
        if !assigned.iter().all(|id| layers.get(id) == Some(layer)) {
            return None;
        }
        let name = self
            .entities
            .by_id(*layer)?
            .peek("Name")
            .text()?
            .into_owned();
        self.findings().on_layers.extend(assigned);
        Some(name)
    }

    /// Takes each layer whose every member is an element's.
    pub(in crate::read) fn take_layers(&self) {
        let taken: FxHashSet<u64> = std::mem::take(&mut self.findings().on_layers)
            .into_iter()
            .collect();
        for layer in self.entities.all("IfcPresentationLayerAssignment") {
            let members = layer.peek_all("AssignedItems");
            if !members.is_empty() && members.iter().all(|member| taken.contains(&member.id())) {
                layer.get("Name");
                layer.get("AssignedItems");
            }
        }
    }
}
