//! Cross sections and superelevation.

use std::io;

use chainage_model::{
    CrossSection, DVec2, Distance, Element, MICROMETRE, MapConversion, Referent, Role, Value,
};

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
    for run in elements.chunk_by(|a, b| name(a) == name(b)) {
        group(name(run[0]), run, conversion, context)?;
    }
    Ok(())
}

/// One cross section of an element.
struct Slice<'a> {
    element: &'a Element,
    section: &'a CrossSection,
    /// The element's properties go with its first section only.
    is_first: bool,
}

fn group(
    name: Option<String>,
    elements: &[&Element],
    conversion: &MapConversion,
    context: &mut Context<'_>,
) -> io::Result<()> {
    let mut slices = Vec::new();
    for element in elements {
        for (index, section) in element.sections.iter().enumerate() {
            slices.push(Slice {
                element,
                section,
                is_first: index == 0,
            });
        }
    }
    if slices.is_empty() {
        return Ok(());
    }
    slices.sort_by(|a, b| a.section.distance.0.total_cmp(&b.section.distance.0));

    context.xml.open("CrossSects", &[("name", name)])?;
    for station in slices.chunk_by_mut(|a, b| {
        b.section.distance - a.section.distance < MICROMETRE && a.section.skew == b.section.skew
    }) {
        // The schema wants the ground before the design.
        station.sort_by_key(Slice::is_design);
        let first = station[0].section;
        let distance = Distance(first.distance.0 * conversion.scale.x);
        context.xml.open(
            "CrossSect",
            &[
                ("sta", Some(context.station(distance))),
                ("name", first.name.clone()),
                (
                    "angleSkew",
                    (first.skew != 0.0).then(|| context.angle(first.skew)),
                ),
            ],
        )?;
        let mut last_point = None;
        for slice in station {
            // Single points of one name in a row would be read as one surface.
            let point = (slice.section.points.len() == 1).then(|| slice.element.name());
            slice.write(point.is_some() && point == last_point, conversion, context)?;
            last_point = point;
        }
        context.xml.close()?;
    }
    context.xml.close()
}

impl Slice<'_> {
    fn is_design(&self) -> bool {
        self.element.role == Role::Physical || self.section.closed
    }

    fn write(
        &self,
        is_apart: bool,
        conversion: &MapConversion,
        context: &mut Context<'_>,
    ) -> io::Result<()> {
        let Self {
            element, section, ..
        } = self;
        let pair = |point: &DVec2| {
            let offset = context.computed(-point.x * conversion.scale.x);
            let height = context.computed(conversion.apply(DVec2::ZERO.extend(point.y)).z);
            format!("{offset} {height}")
        };
        let pairs: Vec<String> = section.points.iter().map(pair).collect();
        let named = [
            ("name", text(element.name())),
            ("desc", element.details.description.clone()),
            ("state", feature::state(&element.details)),
        ];
        let usual_class = if self.is_design() {
            context.xml.open(
                "DesignCrossSectSurf",
                &[named, self.design_attributes()].concat(),
            )?;
            for corner in (0..pairs.len()).chain(section.closed.then_some(0)) {
                let code = ("code", section.codes.get(corner).cloned());
                context.xml.leaf("CrossSectPnt", &[code], &pairs[corner])?;
            }
            if section.closed {
                "IfcCourse"
            } else {
                "IfcBuiltElement"
            }
        } else {
            context.xml.open("CrossSectSurf", &named)?;
            context.xml.leaf("PntList2D", &[], &pairs.join(" "))?;
            "IfcGeographicElement"
        };

        let apart = ("apart", Value::from(is_apart.then_some(true)));
        if self.is_first {
            let own = [("id", element.details.id.clone().into()), apart];
            element::features(
                element,
                (usual_class, None),
                &["side", "material", GROUP],
                &own,
                context,
            )?;
        } else {
            feature::write(&mut context.xml, &Default::default(), &[apart])?;
        }
        context.xml.close()
    }

    fn design_attributes(&self) -> [(&'static str, Option<String>); 3] {
        let side = self
            .element
            .details
            .property(ATTRIBUTES, "side")
            .map(ToString::to_string)
            .filter(|side| ["left", "right", "both"].contains(&side.as_str()));
        let material = self
            .element
            .materials
            .first()
            .map(|material| material.name.clone());
        [
            ("side", side),
            ("closedArea", Some(self.section.closed.to_string())),
            ("material", material),
        ]
    }
}
