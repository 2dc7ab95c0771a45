//! Elements, terrain and groups as features.

use std::sync::Arc;

use chainage_analysis::{Footprints, Locator};
use chainage_core::{APPROXIMATED, LINE_APPROXIMATED, Result, ShapeMode, WriteOptions};
use chainage_model::{Document, Element, Report};
use rayon::prelude::*;

use super::layers::Layers;
use super::lazy::Member;
use super::parts::Parts;
use super::place::Location;
use super::projection::Projection;
use super::record::{Records, group_feature};
use super::shape::{Figure, use_arcs};
use super::{Needs, SharedShapes};
use crate::assets::GROUP;
use crate::{Feature, Geometry};

/// An element's figure, before it has attributes.
struct Drawn {
    figure: Figure,
    location: Option<Location>,
}

/// What every element is drawn with.
pub(super) struct Drawing<'a> {
    document: &'a Document,
    records: Records<'a>,
    projection: Arc<Projection>,
    footprints: Footprints,
    locator: Locator<'a>,
    options: &'a WriteOptions,
    /// Whether the curves of lines are written as arcs.
    has_arcs: bool,
    /// Whether triangles are written as meshes.
    has_meshes: bool,
    shared: SharedShapes,
}

pub(super) fn add_all<'a>(
    document: &'a Document,
    projection: Arc<Projection>,
    footprints: Footprints,
    (needs, options): (&Needs, &'a WriteOptions),
    layers: &mut Layers<'a>,
    report: &mut Report,
) -> Result<()> {
    if document.elements.is_empty() && document.groups.is_empty() {
        return Ok(());
    }
    // A shape in metres cannot be added to a place in degrees.
    let has_instances = needs.instances
        && options.shape == ShapeMode::Mesh
        && !projection.crs.as_ref().is_some_and(|crs| crs.geographic);
    let locate = || {
        super::links::report(document, report);
        Locator::new(&document.alignments)
    };
    let record = || Records::new(document, document.output_unit(options.units));
    let (records, locator) = rayon::join(record, locate);
    let drawing = Arc::new(Drawing {
        document,
        records,
        footprints,
        locator: locator?,
        options,
        has_meshes: needs.meshes,
        shared: if has_instances {
            SharedShapes::of(document)
        } else {
            SharedShapes::default()
        },
        has_arcs: needs.arcs && projection.keeps_arcs(&document.georeference.conversion),
        projection,
    });

    for (index, element) in document.elements.iter().enumerate() {
        let discipline = drawing.records.vocabulary.discipline(element);
        if let Some(layer) = layers.for_element(element, discipline) {
            layers.push(layer, Member::Element(index, Arc::clone(&drawing)));
        }
    }
    if needs.arcs {
        let elements = document.elements.par_iter();
        let curved: Vec<&Element> = elements.filter(|each| each.curve_count() > 0).collect();
        for element in curved {
            drawing.report_curves(element, report);
        }
    }
    let parts: Vec<Result<_>> = (0..document.elements.len())
        .into_par_iter()
        .map(|index| drawing.parts(index))
        .filter(|parts| !parts.as_ref().is_ok_and(Vec::is_empty))
        .collect();
    for of_element in parts {
        for (kind, feature) in of_element? {
            layers.add(kind, feature);
        }
    }
    for (index, group) in document.groups.iter().enumerate() {
        layers.add(GROUP, group_feature(index, group));
    }
    Ok(())
}

impl Drawing<'_> {
    fn draw(&self, index: usize) -> Drawn {
        let element = &self.document.elements[index];
        let is_assembly = self.records.has_parts(index);
        let instance = self.shared.instance_of(element);
        let mode = if instance.is_some() {
            ShapeMode::Point
        } else {
            self.options.shape
        };
        let mut figure = Figure::of(element, is_assembly, mode, &self.footprints);
        if let Some(instance) = instance {
            figure.geometry = Geometry {
                instances: vec![instance],
                ..Geometry::default()
            };
            figure.is_footprint = false;
        }
        let location = Location::of(element, &figure, &self.locator);
        figure.outline = Vec::new();
        if !self.has_meshes {
            figure.geometry.split_meshes();
        }
        if let Some(span) = element
            .placement
            .span
            .as_ref()
            .filter(|_| self.records.is_drawn_as_span(index))
        {
            figure.geometry.lines.extend(
                span.line(
                    &self.document.alignments,
                    0.0,
                    self.options.alignment_tolerance(),
                )
                .ok(),
            );
        }
        if self.has_arcs && element.curve_count() > 0 {
            use_arcs(
                &mut figure.geometry,
                element,
                self.options.alignment_tolerance(),
            );
        }
        if element.placement.flat {
            for vertex in figure.geometry.vertices_mut() {
                vertex.z = f64::NAN;
            }
            figure.heights = None;
        }
        Drawn { figure, location }
    }

    pub(super) fn feature(&self, index: usize) -> Result<Feature> {
        let projection = &self.projection;
        let Drawn {
            mut figure,
            location,
        } = self.draw(index);
        let conversion = &self.document.georeference.conversion;
        // A vertex that is added to a triangle's edge would open the mesh.
        let bow = if figure.is_footprint {
            self.options.footprint_tolerance() / 2.0
        } else {
            f64::INFINITY
        };
        projection.apply(&mut figure.geometry, conversion, bow)?;
        figure.heights = match figure.anchor.zip(figure.heights) {
            Some((anchor, heights)) => Some(projection.heights(anchor, heights, conversion)?),
            None => None,
        };
        if figure.is_footprint {
            figure.geometry.make_valid(projection.decimals[0]);
        }
        Ok(self.records.feature(index, figure, location))
    }

    /// The features beside an element's own, each with its kind.
    fn parts(&self, index: usize) -> Result<Vec<(&'static str, Feature)>> {
        let element = &self.document.elements[index];
        let parts = Parts {
            element,
            index,
            records: &self.records,
        };
        let mut features = parts.of_terrain();
        features.extend(parts.of_named_lines());
        if let Some(along) = element.placement.along
            && let Some(alignment) = self.document.alignments.get(along.alignment)
        {
            features.extend(parts.of_sections(alignment, self.options.alignment_tolerance())?);
        }
        let conversion = &self.document.georeference.conversion;
        for (_, feature) in &mut features {
            self.projection
                .apply(&mut feature.geometry, conversion, f64::INFINITY)?;
        }
        Ok(features)
    }

    /// For a format that has arcs: says what becomes of the curves that it cannot hold.
    fn report_curves(&self, element: &Element, report: &mut Report) {
        if !self.has_arcs {
            report.add(
                LINE_APPROXIMATED
                    .entry("an arc is no arc in another CRS, so it becomes a polyline")
                    .about(&element.class.name),
            );
        } else if element.has_spirals() {
            let entry = APPROXIMATED.entry("the format has no spirals, so arcs stand in for each");
            report.add(
                entry
                    .about(&element.class.name)
                    .size(self.options.alignment_tolerance()),
            );
        }
    }
}
