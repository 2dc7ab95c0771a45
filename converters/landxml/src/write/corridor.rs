//! Cross sections and superelevation.

use std::io;

use chainage_model::{CrossSection, DVec2, Distance, Element, MapConversion, Referent, Role};

use super::{Context, element, text};
use crate::feature::{self, ATTRIBUTES, GROUP, SUPERELEVATION};

/// The children of a `Superelevation`.
const EVENTS: [&str; 8] = [
    "BeginRunoutSta",
    "BeginRunoffSta",
    "FullSuperSta",
    "FullSuperelev",
    "RunoffSta",
    "StartofRunoutSta",
    "EndofRunoutSta",
    "AdverseSE",
];

/// Whether the referent stands for a `Superelevation`.
pub(super) fn is_superelevation(referent: &Referent) -> bool {
    EVENTS
        .iter()
        .any(|name| referent.details.property(SUPERELEVATION, name).is_some())
}

pub(super) fn superelevation(referent: &Referent, context: &mut Context<'_>) -> io::Result<()> {
    let mut details = referent.details.clone();
    let values = details.take_set(SUPERELEVATION);
    let station = |context: &Context<'_>, name: &str| {
        values
            .number(SUPERELEVATION, name)
            .map(|metres| context.computed(metres))
    };
    context.xml.open(
        "Superelevation",
        &["staStart", "staEnd"].map(|name| (name, station(context, name))),
    )?;
    for name in EVENTS {
        let value = match name {
            "AdverseSE" => values
                .property(SUPERELEVATION, name)
                .map(ToString::to_string)
                .filter(|word| word.ends_with("adverse")),
            "FullSuperelev" => values
                .number(SUPERELEVATION, name)
                .map(chainage_core::number::format),
            _ => station(context, name),
        };
        value.map_or(Ok(()), |value| context.xml.leaf(name, &[], &value))?;
    }
    feature::write(
        &mut context.xml,
        &details,
        &[
            ("id", details.id.clone().into()),
            ("name", details.name.clone().into()),
        ],
    )?;
    context.xml.close()
}

/// Writes the cross sections of the elements that run along one alignment, in their groups.
pub(super) fn cross_sections(
    elements: &[&Element],
    conversion: &MapConversion,
    context: &mut Context<'_>,
) -> io::Result<()> {
    let name = |element: &Element| {
        element
            .details
            .property(ATTRIBUTES, GROUP)
            .map(ToString::to_string)
    };
    elements
        .chunk_by(|a, b| name(a) == name(b))
        .try_for_each(|run| group(name(run[0]), run, conversion, context))
}

fn group(
    name: Option<String>,
    elements: &[&Element],
    conversion: &MapConversion,
    context: &mut Context<'_>,
) -> io::Result<()> {
    let mut all: Vec<(&Element, usize, &CrossSection)> = elements
        .iter()
        .flat_map(|element| {
            element
                .sections
                .iter()
                .enumerate()
                .map(|(index, section)| (*element, index, section))
        })
        .collect();
    if all.is_empty() {
        return Ok(());
    }
    let is_design = |element: &Element, section: &CrossSection| {
        element.role == Role::Physical || section.closed
    };
    all.sort_by(|a, b| a.2.distance.0.total_cmp(&b.2.distance.0));
    context.xml.open("CrossSects", &[("name", name)])?;
    for station in all.chunk_by_mut(|a, b| b.2.distance - a.2.distance < 1e-6) {
        station.sort_by_key(|(element, _, section)| is_design(element, section));
        let first = station[0].2;
        context.xml.open(
            "CrossSect",
            &[
                (
                    "sta",
                    Some(context.station(Distance(first.distance.0 * conversion.scale.x))),
                ),
                ("name", first.name.clone()),
            ],
        )?;
        let mut last_point = None;
        for &mut (element, index, section) in station {
            let details = &element.details;
            // Single points of one name in a row would be read as one surface.
            let point = (section.points.len() == 1).then(|| element.name());
            let follows_its_like =
                std::mem::replace(&mut last_point, point) == point && point.is_some();
            let apart = ("apart", follows_its_like.then_some(true).into());
            let pair = |context: &Context<'_>, point: &DVec2| {
                format!(
                    "{} {}",
                    context.computed(-point.x * conversion.scale.x),
                    context.computed(conversion.apply(DVec2::ZERO.extend(point.y)).z)
                )
            };
            let named = [
                ("name", text(element.name())),
                ("desc", details.description.clone()),
                ("state", feature::state(details)),
            ];
            let usual = if is_design(element, section) {
                let side = details
                    .property(ATTRIBUTES, "side")
                    .map(ToString::to_string)
                    .filter(|side| ["left", "right", "both"].contains(&side.as_str()));
                let more = [
                    ("side", side),
                    ("closedArea", Some(section.closed.to_string())),
                    (
                        "material",
                        element
                            .materials
                            .first()
                            .map(|material| material.name.clone()),
                    ),
                ];
                context
                    .xml
                    .open("DesignCrossSectSurf", &[named, more].concat())?;
                for corner in (0..section.points.len()).chain(section.closed.then_some(0)) {
                    context.xml.leaf(
                        "CrossSectPnt",
                        &[("code", section.codes.get(corner).cloned())],
                        &pair(context, &section.points[corner]),
                    )?;
                }
                if section.closed {
                    "IfcCourse"
                } else {
                    "IfcBuiltElement"
                }
            } else {
                context.xml.open("CrossSectSurf", &named)?;
                context.xml.leaf(
                    "PntList2D",
                    &[],
                    &section
                        .points
                        .iter()
                        .map(|point| pair(context, point))
                        .collect::<Vec<_>>()
                        .join(" "),
                )?;
                "IfcGeographicElement"
            };
            if index == 0 {
                element::features(
                    element,
                    (usual, None),
                    &["side", "material", GROUP],
                    &[("id", details.id.clone().into()), apart],
                    context,
                )?;
            } else {
                feature::write(&mut context.xml, &Default::default(), &[apart])?;
            }
            context.xml.close()?;
        }
        context.xml.close()?;
    }
    context.xml.close()
}
