//! What the layers carry of a document.

use chainage_core::{Carries, ShapeMode, WriteOptions};
use chainage_model::Aspect::*;
use chainage_model::Aspects;

/// What the layers carry, in a format that holds all their features and attributes.
pub const CARRIED: Aspects = Aspects::of(&[
    Project,
    Unit,
    Alignments,
    Plan,
    Design,
    Heights,
    FurtherProfiles,
    Cant,
    Pivot,
    Gauge,
    Chainage,
    Referents,
    Speeds,
    PartDetails,
    Elements,
    ShapelessElements,
    Groups,
    Id,
    Name,
    Description,
    Properties,
    Attributes,
    PropertyUnits,
    Class,
    Role,
    Discipline,
    Classifications,
    Type,
    Materials,
    Tree,
    Membership,
    Connections,
    Interferences,
    Along,
    Spans,
    LineNames,
    Flatness,
    Layer,
    Extent,
    Shape,
    Sections,
    Terrain,
    Holes,
    TerrainLines,
    TerrainLineDetails,
]);

/// What a format that holds these `aspects` of the layers carries, with the shapes that the options
/// choose.
pub fn carries(aspects: Aspects, options: &WriteOptions) -> Carries {
    let mut carries = Carries::new(aspects);
    match options.shape {
        ShapeMode::Mesh => carries.aspects = aspects.with(&[Solids]),
        ShapeMode::Point => {
            carries.aspects = aspects.without(&[Shape, Curves, LineNames]);
            carries.waived = Aspects::of(&[Solids, Shape, Curves, LineNames]);
            carries.shapes_as_points = true;
        }
        _ if options.is_shape_chosen => carries.waived = Aspects::of(&[Solids]),
        _ => {}
    }
    carries
}
