//! Elements, terrain and groups as features.

use chainage_analysis::{Footprints, Locator};
use chainage_core::{
    NOT_CONVERTED, Result, SHAPE_APPROXIMATED, ShapeMode, WriteOptions, number, parallel,
};
use chainage_model::{
    Along, Class, Classification, DVec2, DVec3, Details, Distance, Document, Element, LengthUnit,
    Member, Relation, Report, Role, Tin,
};
use rayon::prelude::*;

use super::layers::Layers;
use super::projection::Projection;
use super::shape::{Figure, tin_faces};
use super::vocabulary::Vocabulary;
use crate::assets::{BREAKLINE, CLASSIFICATION, GROUP, HIDDEN, SEPARATOR, VOID, kind_of};
use crate::attributes::put_properties;
use crate::{Feature, Geometry};

/// An element that reaches further than this many metres gets a range of stations.
const LONG: f64 = 5.0;

/// Figures are made for this many elements at a time, which bounds the memory that they take.
const BATCH: usize = 2048;

/// What an element's feature says of the rest of the document.
#[derive(Default, Clone)]
struct Ties<'a> {
    has_parts: bool,
    groups: Vec<&'a str>,
    connected: Vec<usize>,
}

/// An element's place along an alignment, and the range that it covers.
type Place = (Along, Option<[Distance; 2]>);

struct Context<'a> {
    document: &'a Document,
    unit: LengthUnit,
    ties: Vec<Ties<'a>>,
    vocabulary: Vocabulary<'a>,
}

pub(super) fn add_all(
    document: &Document,
    projection: &Projection,
    footprints: &Footprints,
    options: &WriteOptions,
    layers: &mut Layers<'_>,
    report: &mut Report,
) -> Result<()> {
    if document.elements.is_empty() && document.groups.is_empty() {
        return Ok(());
    }
    let context = Context {
        document,
        unit: document.output_unit(options.units),
        ties: ties(document),
        vocabulary: Vocabulary::of(document),
    };
    let (tolerance, conversion) = (
        options.footprint_tolerance(),
        &document.georeference.conversion,
    );
    let locator = Locator::new(&document.alignments)?;
    let chosen: Vec<(usize, String)> = document
        .elements
        .iter()
        .enumerate()
        .filter_map(|(index, element)| {
            Some((
                index,
                layers.for_element(element, context.vocabulary.discipline(element))?,
            ))
        })
        .collect();
    let draw = |(index, _): &(usize, String)| {
        let element = &document.elements[*index];
        let mut figure = Figure::of(
            element,
            context.ties[*index].has_parts,
            options.shape,
            footprints,
        );
        let place = locate(element, &figure, &locator);
        figure.outline = Vec::new();
        if element.placement.flat {
            figure
                .geometry
                .vertices_mut()
                .for_each(|vertex| vertex.z = f64::NAN);
            figure.heights = None;
        }
        (figure, place)
    };
    let project = |(figure, _): &mut (Figure, _)| {
        // A vertex that is added to a triangle's edge would open the mesh.
        let bow = if figure.is_footprint {
            tolerance / 2.0
        } else {
            f64::INFINITY
        };
        projection.apply(&mut figure.geometry, conversion, bow)?;
        let heights = figure.anchor.zip(figure.heights);
        figure.heights = heights
            .map(|(anchor, heights)| projection.heights(anchor, heights, conversion))
            .transpose()?;
        Result::Ok(())
    };
    let decimals = projection.decimals[0];
    let finish =
        |((index, _), (mut figure, place)): (&(usize, String), (Figure, Option<Place>))| {
            if figure.is_footprint {
                figure.geometry.make_valid(decimals);
            }
            context.feature(*index, figure, place)
        };
    // PROJ stays on this thread, so it works on one batch while the others draw the next.
    let (mut batch, mut drawn): (&[_], Vec<_>) = Default::default();
    for next in chosen.chunks(BATCH).chain([&[][..]]) {
        let (drawn_next, projected) = parallel::overlap(
            // One rail may cost as much as a thousand sleepers, so the jobs are kept small.
            || next.par_iter().with_max_len(8).map(draw).collect(),
            || drawn.iter_mut().try_for_each(project),
        );
        projected?;
        let features: Vec<Feature> = batch.par_iter().zip(drawn).map(finish).collect();
        batch
            .iter()
            .zip(features)
            .for_each(|((_, layer), feature)| layers.push(layer, feature));
        (batch, drawn) = (next, drawn_next);
    }
    add_parts(&context, projection, options, layers, report)?;
    add_groups(document, layers);
    Ok(())
}

/// Adds the cross sections of elements, and the voids and lines of terrain.
fn add_parts(
    context: &Context<'_>,
    projection: &Projection,
    options: &WriteOptions,
    layers: &mut Layers<'_>,
    report: &mut Report,
) -> Result<()> {
    let (document, conversion) = (context.document, &context.document.georeference.conversion);
    for (index, element) in document.elements.iter().enumerate() {
        let host = element
            .parent
            .filter(|parent| parent.relation == Relation::Void)
            .and_then(|parent| document.elements.get(parent.element));
        if let Some(host) = host.filter(|host| {
            options.shape != ShapeMode::Point
                && !host.bodies.is_empty()
                && !element.bodies.is_empty()
        }) {
            report.add(
                SHAPE_APPROXIMATED
                    .entry("its openings are features of their own, and are not cut out of it")
                    .about(host.name()),
            );
        }
        let mut parts = context.terrain_parts(index);
        if let Some(alignment) = element
            .placement
            .along
            .and_then(|along| document.alignments.get(along.alignment))
        {
            for (number, (kind, mut feature)) in super::sections::features(
                element,
                alignment,
                context.unit,
                options.alignment_tolerance(),
            )?
            .into_iter()
            .enumerate()
            {
                feature.attributes.splice(
                    ..0,
                    [
                        ("kind".into(), kind.into()),
                        (
                            "id".into(),
                            format!("{kind}@{}.{}", index + 1, number + 1).into(),
                        ),
                    ],
                );
                feature.set("parent_id", context.id(index));
                parts.push((kind, feature));
            }
        }
        let unused = element
            .bodies
            .iter()
            .flat_map(|body| &body.shape.tins)
            .map(Tin::unused_points)
            .sum();
        if unused > 0 {
            report.add(
                NOT_CONVERTED
                    .entry("a point that no triangle uses is left out")
                    .about(element.name())
                    .times(unused),
            );
        }
        for (kind, mut feature) in parts {
            projection.apply(&mut feature.geometry, conversion, f64::INFINITY)?;
            layers.add(kind, feature);
        }
    }
    Ok(())
}

fn add_groups(document: &Document, layers: &mut Layers<'_>) {
    for (index, group) in document.groups.iter().enumerate() {
        let mut feature = start(GROUP, id_of(GROUP, index, &group.details), &group.details);
        put_class(
            &mut feature,
            &group.class,
            group.class.predefined_type.as_deref(),
        );
        put_classifications(&mut feature, &group.class.classifications);
        put_properties(&mut feature, "", &group.details.properties, |_| false);
        layers.add(GROUP, feature);
    }
}

fn ties(document: &Document) -> Vec<Ties<'_>> {
    let mut ties = vec![Ties::default(); document.elements.len()];
    for parent in document
        .elements
        .iter()
        .filter_map(|element| element.parent)
        .filter(|parent| parent.relation == Relation::Part)
    {
        ties.get_mut(parent.element)
            .into_iter()
            .for_each(|ties| ties.has_parts = true);
    }
    for group in &document.groups {
        for member in &group.members {
            let (Member::Element(index), Some(name)) = (
                member,
                group
                    .details
                    .name
                    .as_deref()
                    .or(group.details.id.as_deref()),
            ) else {
                continue;
            };
            ties.get_mut(*index)
                .into_iter()
                .for_each(|ties| ties.groups.push(name));
        }
    }
    for link in document
        .connections
        .iter()
        .filter(|link| link.from.max(link.to) < document.elements.len())
    {
        ties[link.from].connected.push(link.to);
        ties[link.to].connected.push(link.from);
    }
    ties
}

fn locate(element: &Element, figure: &Figure, locator: &Locator<'_>) -> Option<Place> {
    let nearest = || {
        locator.nearest(
            figure
                .anchor
                .filter(|_| element.role != Role::Terrain)?
                .truncate(),
        )
    };
    let along = element.placement.along.or_else(|| {
        nearest().map(|found| Along::new(found.alignment, found.distance, found.offset))
    })?;
    let [low, high] = [DVec2::min, DVec2::max].map(|pick| {
        figure
            .outline
            .iter()
            .copied()
            .reduce(pick)
            .unwrap_or_default()
    });
    let outline = figure.outline.iter().filter(|_| low.distance(high) > LONG);
    let distances = outline
        .filter_map(|point| locator.on(along.alignment, *point))
        .map(|found| [found.distance.0; 2]);
    Some((
        along,
        distances
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .map(|range| range.map(Distance)),
    ))
}

fn id_of(kind: &str, index: usize, details: &Details) -> String {
    details
        .id
        .clone()
        .unwrap_or_else(|| format!("{kind}@{}", index + 1))
}

fn start(kind: &str, id: String, details: &Details) -> Feature {
    let mut feature = Feature {
        attributes: Vec::with_capacity(14 + details.properties.len()),
        ..Feature::default()
    };
    feature.set("kind", kind);
    feature.set("id", id);
    feature
        .attributes
        .push(("name".into(), details.name.clone().into()));
    feature.set("description", details.description.clone());
    feature
}

fn put_class(feature: &mut Feature, class: &Class, predefined_type: Option<&str>) {
    if !class.name.is_empty() {
        feature.set("class", class.name.as_str());
        feature
            .attributes
            .push(("predefined_type".into(), predefined_type.into()));
    }
}

/// One attribute for each system, with the codes, or the names where there are none.
fn put_classifications<'a>(
    feature: &mut Feature,
    classifications: impl IntoIterator<Item = &'a Classification>,
) {
    let mut all: Vec<&Classification> = classifications.into_iter().collect();
    all.sort_by_key(|each| &each.system);
    all.dedup();
    for same in all.chunk_by(|a, b| a.system == b.system) {
        let codes = same.iter().map(|each| {
            each.name
                .as_deref()
                .filter(|_| each.code.is_empty())
                .unwrap_or(&each.code)
        });
        feature.set(format!("{CLASSIFICATION}{}", same[0].system), joined(codes));
    }
}

fn joined<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> Option<String> {
    texts.into_iter().fold(None, |all, text| {
        Some(all.map_or(String::new(), |all: String| all + SEPARATOR) + text.as_ref())
    })
}

impl Context<'_> {
    fn id(&self, index: usize) -> Option<String> {
        self.document
            .elements
            .get(index)
            .map(|element| id_of(kind_of(element.role), index, &element.details))
    }

    fn feature(&self, index: usize, figure: Figure, place: Option<Place>) -> Feature {
        let (element, ties) = (&self.document.elements[index], &self.ties[index]);
        let inherited = element.element_type.as_deref();
        let mut feature = start(
            kind_of(element.role),
            self.id(index).unwrap_or_default(),
            &element.details,
        );
        put_class(&mut feature, &element.class, element.predefined_type());
        let concept = self.vocabulary.concept(element);
        feature.set("discipline", self.vocabulary.discipline(element));
        feature.set("concept", concept.map(|concept| concept.term));
        feature.set("taxonomy", concept.and_then(|concept| concept.group));
        feature.set("layer", element.layer.clone());
        if let Some((along, range, alignment)) = place.and_then(|(along, range)| {
            Some((along, range, self.document.alignments.get(along.alignment)?))
        }) {
            let length = |metres: f64| number::round(self.unit.express(metres), 6);
            feature.set("alignment", alignment.name());
            feature.set(
                "station",
                length(alignment.stationing.station_at(along.distance).0),
            );
            feature.set("offset", length(along.offset));
            feature.set(
                "start_station",
                range.map(|[from, _]| length(alignment.stationing.station_at(from).0)),
            );
            feature.set(
                "end_station",
                range.map(|[_, to]| length(alignment.stationing.station_back(to).0)),
            );
            feature.set(
                "length_unit",
                (self.unit != LengthUnit::METRE).then(|| self.unit.to_string()),
            );
        }
        feature.set("z_min", figure.heights.map(|[low, _]| low));
        feature.set("z_max", figure.heights.map(|[_, high]| high));
        feature.set(
            "parent_id",
            element.parent.and_then(|parent| self.id(parent.element)),
        );
        feature.set(
            "container",
            self.document
                .ancestors(element)
                .find(|each| each.role == Role::Spatial)
                .map(Element::name),
        );
        feature.set(
            "type_name",
            inherited.and_then(|each| each.details.name.clone()),
        );
        let materials = inherited
            .filter(|_| element.materials.is_empty())
            .map_or(&element.materials, |each| &each.materials);
        feature.set(
            "material",
            joined(materials.iter().map(|material| &material.name)),
        );
        feature.set("groups", joined(&ties.groups));
        feature.set(
            "connected_to",
            joined(ties.connected.iter().filter_map(|other| self.id(*other))),
        );
        put_classifications(
            &mut feature,
            element.class.classifications.iter().chain(
                inherited
                    .iter()
                    .flat_map(|each| &each.class.classifications),
            ),
        );
        let of_type = inherited
            .iter()
            .flat_map(|each| &each.details.properties)
            .filter(|property| {
                element
                    .details
                    .property(&property.set, &property.name)
                    .is_none()
            });
        put_properties(
            &mut feature,
            "",
            element.details.properties.iter().chain(of_type),
            |_| false,
        );
        feature.geometry = figure.geometry;
        feature
    }

    /// The voids and lines of a surface, each with its kind.
    fn terrain_parts(&self, index: usize) -> Vec<(&'static str, Feature)> {
        let (element, mut parts) = (&self.document.elements[index], Vec::new());
        let mut add = |kind, name: &str, details: &Details, geometry: Geometry| {
            let mut feature = start(
                kind,
                details
                    .id
                    .clone()
                    .unwrap_or_else(|| format!("{kind}@{}.{}", index + 1, parts.len() + 1)),
                details,
            );
            feature.set("type", name);
            feature.set("parent_id", self.id(index));
            put_properties(&mut feature, "", &details.properties, |_| false);
            parts.extend((!geometry.is_empty()).then_some((
                kind,
                Feature {
                    geometry,
                    ..feature
                },
            )));
        };
        for (name, visibility) in HIDDEN.into_iter().filter(|_| element.role == Role::Terrain) {
            add(
                VOID,
                name,
                &Details::default(),
                Geometry {
                    polygons: tin_faces(element, visibility),
                    ..Geometry::default()
                },
            );
        }
        for body in element.placed_bodies() {
            for line in body
                .shape
                .tins
                .iter()
                .flat_map(|tin| &tin.lines)
                .filter(|line| line.points.len() > 1)
            {
                let points: Vec<DVec3> = line
                    .points
                    .iter()
                    .map(|point| body.transform.transform_point3(*point))
                    .map(|point| {
                        if line.flat {
                            point.with_z(f64::NAN)
                        } else {
                            point
                        }
                    })
                    .collect();
                add(
                    BREAKLINE,
                    line.kind.name(),
                    &line.details,
                    Geometry::line(points),
                );
            }
        }
        parts
    }
}
