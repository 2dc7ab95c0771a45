//! Colours, styles and presentation layers.

use chainage_model::Mesh;
use rustc_hash::FxHashMap;

use super::file::{File, add};
use super::object::label;
use crate::step::{Enumeration, Id};

impl File<'_> {
    /// Gives the item that stands for a mesh that mesh's colour.
    pub(super) fn style(&mut self, item: Id, mesh: &Mesh) {
        let Some([red, green, blue, opacity]) = mesh.colour else {
            return;
        };
        let name = mesh
            .style
            .as_ref()
            .and_then(|style| style.name.as_deref())
            .map(label);
        let style = self.once(&format!("style {:?} {name:?}", mesh.colour), |out| {
            let colour = add!(out, "IfcColourRgb", Red: red, Green: green, Blue: blue);
            let shading = add!(out, "IfcSurfaceStyleShading", SurfaceColour: colour, Transparency: 1.0 - opacity);
            add!(out, "IfcSurfaceStyle", Name: name, Side: Enumeration("BOTH"), Styles: [shading])
        });
        add!(self, "IfcStyledItem", Item: item, Styles: [style]);
    }

    /// Gives each triangle of a face set its colour. IFC has one opacity for them all.
    pub(super) fn face_colours(&mut self, set: Id, colours: &[[f64; 4]]) {
        let mut palette: Vec<[f64; 3]> = Vec::new();
        let mut known = FxHashMap::default();
        let mut indices = Vec::new();
        for &[red, green, blue, _] in colours {
            let index = known
                .entry([red, green, blue].map(f64::to_bits))
                .or_insert_with(|| {
                    palette.push([red, green, blue]);
                    palette.len()
                });
            indices.push(*index);
        }
        let palette = add!(self, "IfcColourRgbList", ColourList: palette);
        add!(self, "IfcIndexedColourMap", MappedTo: set, Opacity: colours[0][3], Colours: palette, ColourIndex: indices);
    }

    pub(super) fn presentation_layers(&mut self) {
        for (name, representations) in std::mem::take(&mut self.layers) {
            add!(self, "IfcPresentationLayerAssignment", Name: label(&name), AssignedItems: representations);
        }
    }
}
