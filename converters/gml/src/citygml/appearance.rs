//! The colours of surfaces. Textures are left to the ledger.

use chainage_core::xml::Element;
use chainage_core::{NOT_CONVERTED, UNREADABLE};
use chainage_features::city::Colour;
use chainage_model::Report;
use rustc_hash::FxHashMap;

/// The diffuse colour of a material that states none.
const GREY: [f64; 3] = [0.8; 3];

/// The colour of each geometry that has one, by its id. Of several themes the first counts.
pub(super) fn colours<'a>(root: &'a Element, report: &mut Report) -> FxHashMap<&'a str, Colour> {
    let mut colours = FxHashMap::default();
    for appearance in root
        .descendants()
        .filter(|each| each.is("Appearance") && each.name.starts_with('A'))
    {
        appearance.child_text("theme");
        let holders = appearance
            .all("surfaceDataMember")
            .chain(appearance.all("surfaceData"));
        for material in holders.flat_map(|holder| holder.all("X3DMaterial")) {
            let Some(colour) = colour_of(material) else {
                report.add(
                    UNREADABLE
                        .entry("its colour or its transparency is no number")
                        .about("X3DMaterial")
                        .at(material.place()),
                );
                material.take_all();
                continue;
            };
            for target in material.all("target") {
                if *colours
                    .entry(target.content().trim().trim_start_matches('#'))
                    .or_insert(colour)
                    != colour
                {
                    report.add(
                        NOT_CONVERTED
                            .entry("a surface keeps only its first colour")
                            .about("further themes of materials"),
                    );
                }
            }
        }
    }
    colours
}

fn colour_of(material: &Element) -> Option<Colour> {
    let [red, green, blue] = match material.child("diffuseColor") {
        Some(stated) => stated.numbers().ok()?.try_into().ok()?,
        None => GREY,
    };
    let transparency = match material.child("transparency") {
        Some(stated) => *stated.numbers().ok()?.first()?,
        None => 0.0,
    };
    let colour = [red, green, blue, 1.0 - transparency];
    colour
        .iter()
        .all(|share| share.is_finite())
        .then(|| colour.map(|share| share.clamp(0.0, 1.0)))
}
