//! Cross sections as sectioned solids and surfaces.

use chainage_core::NOT_CONVERTED;
use chainage_model::{Aspect, CrossSection, DVec2, DVec3, Element, Report, Section};

use super::file::{File, add};
use super::object::label;
use crate::step::{Enumeration, Id};

impl File<'_> {
    /// The product shape through the sections along `plan`, if they make a solid or a surface.
    pub(super) fn sectioned(&mut self, element: &Element, plan: Id, length: f64) -> Option<Id> {
        let sections = &element.sections;
        let is_sound = |each: &CrossSection| {
            each.skew == 0.0
                && each.points.len() > 1 + usize::from(each.closed)
                && each.closed == sections[0].closed
                && (0.0..=length).contains(&each.distance.0)
        };
        if sections.len() < 2
            || !sections.iter().all(is_sound)
            || !sections.is_sorted_by(|a, b| a.distance < b.distance)
        {
            return None;
        }
        // A directrix must be in space, and on a level one the sections stand upright for every
        // program.
        let plan = self.datum_curve(plan, length);
        // The profiles of one item must all have as many points.
        let items: Vec<Id> = if sections
            .iter()
            .all(|each| each.points.len() == sections[0].points.len())
        {
            vec![self.sectioned_item(sections.iter().map(|each| (each, each.outline())), plan)]
        } else {
            let spans: Vec<_> = sections
                .windows(2)
                .map(|pair| Some((pair, pair[0].outline().paired(&pair[1].outline())?)))
                .collect::<Option<_>>()?;
            spans
                .into_iter()
                .map(|(pair, outlines)| self.sectioned_item(pair.iter().zip(outlines), plan))
                .collect()
        };
        let representation = if sections[0].closed {
            self.representation("Body", "AdvancedSweptSolid", &items)
        } else {
            self.representation("Body", "SectionedSurface", &items)
        };
        if let Some(mesh) = element
            .bodies
            .iter()
            .flat_map(|body| &body.shape.meshes)
            .next()
        {
            for item in items {
                self.style(item, mesh);
            }
        }
        if let Some(layer) = &element.presentation_layer {
            self.layers
                .entry(layer.clone())
                .or_default()
                .push(representation);
        }
        Some(self.shape(&[representation]))
    }

    fn sectioned_item<'a>(
        &mut self,
        sections: impl Iterator<Item = (&'a CrossSection, Section)>,
        plan: Id,
    ) -> Id {
        let mut positions = Vec::new();
        let mut profiles = Vec::new();
        let mut class = "IfcSectionedSurface";
        for (section, outline) in sections {
            positions.push(self.linear_frame(
                plan,
                section.distance.0,
                [0.0; 3],
                Some([DVec3::Z, DVec3::X]),
            ));
            let points = &outline.rings[0];
            let name = section.name.as_deref().map(label);
            profiles.push(if section.closed {
                class = "IfcSectionedSolidHorizontal";
                let mut corners: Vec<Id> = points.iter().map(|point| self.point(&point.to_array())).collect();
                corners.push(corners[0]);
                add!(self, "IfcArbitraryClosedProfileDef", ProfileType: Enumeration("AREA"), ProfileName: name, OuterCurve: add!(self, "IfcPolyline", Points: corners))
            } else {
                let steps: Vec<DVec2> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
                let (widths, slopes): (Vec<f64>, Vec<f64>) = steps.iter().map(|step| (self.length(step.length()), self.angle(step.to_angle()))).unzip();
                let tags = (section.codes.len() == points.len()).then(|| section.codes.iter().map(|code| label(code)).collect::<Vec<_>>());
                add!(self, "IfcOpenCrossProfileDef", ProfileType: Enumeration("CURVE"), ProfileName: name, HorizontalWidths: false, Widths: widths, Slopes: slopes, Tags: tags, OffsetPoint: self.point(&points[0].to_array()))
            });
        }
        add!(self, class, Directrix: plan, CrossSectionPositions: positions, CrossSections: profiles)
    }
}

/// Reports what the sectioned shape of the element does not give back.
pub(super) fn report_losses(element: &Element, report: &mut Report) {
    let first = &element.sections[0];
    let mut lose = |message: &str, aspects: &[Aspect]| {
        let entry = NOT_CONVERTED
            .entry(message)
            .about(Aspect::Sections.phrase());
        report.add(entry.at(element.name()).explaining(element.name(), aspects));
    };
    if element
        .sections
        .iter()
        .any(|each| each.points.len() != first.points.len())
    {
        let message = "they differ in their numbers of points, so points are added and each span is a shape of its own";
        lose(
            message,
            &[
                Aspect::Sections,
                Aspect::Shape,
                Aspect::Solids,
                Aspect::Role,
            ],
        );
    } else if first.closed && element.sections.iter().any(|each| !each.codes.is_empty()) {
        lose(
            "a closed profile has no place for the codes of its points",
            &[Aspect::Sections],
        );
    }
}
