//! An element's cross sections and string lines.

use chainage_core::{Result, number};
use chainage_model::{Alignment, CrossSection, DVec3, Element, LengthUnit, Shape};

use crate::assets::SECTIONS;
use crate::{Feature, Geometry};

/// The features, each with its kind. They do not yet have ids.
pub(super) fn features(
    element: &Element,
    alignment: &Alignment,
    unit: LengthUnit,
    tolerance: f64,
) -> Result<Vec<(&'static str, Feature)>> {
    let mut found = Vec::new();
    let mut add = |kind, name: Option<&str>, first: &CrossSection, line: Vec<DVec3>| {
        let mut feature = Feature {
            geometry: if let [point] = line[..] {
                Geometry::point(point)
            } else {
                Geometry::line(line)
            },
            ..Feature::default()
        };
        feature.attributes.push(("name".into(), name.into()));
        feature.set("element", element.name());
        feature.set("alignment", alignment.name());
        feature.set(
            "station",
            number::round(
                unit.express(alignment.stationing.station_at(first.distance).0),
                6,
            ),
        );
        found.push((kind, feature));
    };
    for section in &element.sections {
        let mut line = section.placed(alignment);
        line.extend(line.first().copied().filter(|_| section.closed));
        add(SECTIONS[0], section.name.as_deref(), section, line);
    }
    // A string line runs through the points of one number, for as long as the sections have the same codes.
    for run in element
        .sections
        .chunk_by(|a, b| a.codes == b.codes)
        .filter(|run| run.len() > 1)
    {
        for (corner, code) in run[0]
            .codes
            .iter()
            .enumerate()
            .filter(|(_, code)| !code.is_empty())
        {
            let single = |section: &CrossSection| {
                let mut single = CrossSection::default();
                (single.distance, single.points) = (
                    section.distance,
                    section
                        .points
                        .get(corner)
                        .map(|point| vec![*point; 2])
                        .unwrap_or_default(),
                );
                single
            };
            let ribbon = Shape::through(
                &run.iter().map(single).collect::<Vec<_>>(),
                alignment,
                tolerance,
            )?;
            add(
                SECTIONS[1],
                Some(code),
                &run[0],
                ribbon.vertices().step_by(2).collect(),
            );
        }
    }
    Ok(found)
}
