//! The attributes of elements and groups.

use chainage_core::number;
use chainage_model::{
    Alignment, Class, Classification, Details, Document, Element, Group, LengthUnit, Member,
    Relation, Role, Span,
};

use super::place::Location;
use super::shape::Figure;
use super::vocabulary::Vocabulary;
use super::volume::Volumes;
use crate::Feature;
use crate::assets::{
    CLASSIFICATION, DRAWN, GROUP, LINE_NAMES, SEPARATOR, SOLID, SPAN_ENDS, USUAL_NAMES, VOLUME,
    kind_of,
};
use crate::attributes::put_properties;
use crate::design::ALIGNMENT;

/// An element's stations and offsets are computed, so they are given to a micrometre.
pub(super) const STATION_PLACES: i32 = 6;

/// Cubic millimetres.
const VOLUME_PLACES: i32 = 9;

/// What an element's feature says of the rest of the document.
#[derive(Default, Clone)]
struct Ties<'a> {
    has_parts: bool,
    groups: Vec<&'a str>,
    connected: Vec<usize>,
}

/// What is known of each element of a document.
pub(super) struct Records<'a> {
    document: &'a Document,
    pub(super) unit: LengthUnit,
    pub(super) vocabulary: Vocabulary<'a>,
    ties: Vec<Ties<'a>>,
    volumes: Volumes,
}

impl<'a> Records<'a> {
    pub(super) fn new(document: &'a Document, unit: LengthUnit) -> Self {
        Self {
            document,
            unit,
            vocabulary: Vocabulary::of(document),
            ties: ties(document),
            volumes: Volumes::of(document),
        }
    }

    pub(super) fn has_parts(&self, index: usize) -> bool {
        self.ties[index].has_parts
    }

    /// Whether a span is all that shows where the element is. The origin of an assembly may be
    /// anywhere.
    pub(super) fn is_drawn_as_span(&self, index: usize) -> bool {
        let element = &self.document.elements[index];
        let has_place = element.landmark().is_some()
            && (!self.has_parts(index) || element.placement.along.is_some());
        element.placement.span.is_some() && element.bodies.is_empty() && !has_place
    }

    pub(super) fn id(&self, index: usize) -> Option<String> {
        let element = self.document.elements.get(index)?;
        Some(id_of(kind_of(element.role), index, &element.details))
    }

    pub(super) fn feature(
        &self,
        index: usize,
        figure: Figure,
        location: Option<Location>,
    ) -> Feature {
        let element = &self.document.elements[index];
        let id = self.id(index).unwrap_or_default();
        let mut feature = start(kind_of(element.role), id, &element.details);
        put_class(&mut feature, &element.class, element.predefined_type());
        feature.set("discipline", self.vocabulary.discipline(element));
        if let Some(concept) = self.vocabulary.concept(element) {
            feature.set("concept", concept.term);
            feature.set("taxonomy", concept.group);
        }
        feature.set("layer", element.layer.clone());
        if let Some(location) = &location {
            self.put_location(&mut feature, location, element.placement.span.is_none());
        }
        if let Some(span) = &element.placement.span {
            self.put_span(&mut feature, span);
            feature.set(DRAWN, self.is_drawn_as_span(index).then_some("span"));
        }
        // Without a CRS, nothing else says what the coordinates are in.
        let needs_unit = location.is_some()
            || element.placement.span.is_some()
            || self.document.georeference.crs.is_none();
        if needs_unit && self.unit != LengthUnit::METRE {
            feature.set("length_unit", self.unit.to_string());
        }
        if let Some([low, high]) = figure.heights {
            feature.set("z_min", low);
            feature.set("z_max", high);
        }
        let volume = self
            .volumes
            .of_element(element)
            .map(|volume| number::round(volume, VOLUME_PLACES));
        feature.set(VOLUME, element.details.number(SOLID, VOLUME).or(volume));
        if element
            .bodies
            .iter()
            .any(|body| !body.shape.line_names.is_empty())
            && figure.geometry.points.is_empty()
        {
            let names = element.bodies.iter().flat_map(|body| {
                (0..body.shape.lines.len()).map(|index| {
                    body.shape
                        .line_names
                        .get(&index)
                        .map_or("-", String::as_str)
                })
            });
            feature.set(LINE_NAMES, joined(names));
        }
        self.put_ties(&mut feature, index);
        put_own_and_inherited(&mut feature, element);
        feature.geometry = figure.geometry;
        feature.element = Some(index);
        feature
    }

    fn put_location(
        &self,
        feature: &mut Feature,
        Location { along, range }: &Location,
        has_range: bool,
    ) {
        let Some(alignment) = self.document.alignments.get(along.alignment) else {
            return;
        };
        let stationing = &alignment.stationing;
        let length = |metres: f64| number::round(self.unit.express(metres), STATION_PLACES);
        feature.set("alignment", alignment.name());
        feature.set("station", length(stationing.station_at(along.distance).0));
        feature.set("offset", length(along.offset));
        if let Some([from, to]) = *range
            && has_range
        {
            feature.set("start_station", length(stationing.station_at(from).0));
            feature.set("end_station", length(stationing.station_back(to).0));
        }
    }

    fn put_span(&self, feature: &mut Feature, span: &Span) {
        let length = |metres: f64| number::round(self.unit.express(metres), STATION_PLACES);
        for (end, names) in [span.start, span.end].into_iter().zip(&SPAN_ENDS) {
            let Some(alignment) = self.document.alignments.get(end.alignment) else {
                continue;
            };
            match feature.text("alignment") {
                None => feature.set("alignment", alignment.name()),
                Some(own) if own != alignment.name() => {
                    feature.set(names.alignment, alignment.name())
                }
                Some(_) => {}
            }
            feature.set(
                names.station,
                length(alignment.stationing.station_at(end.distance).0),
            );
            feature.set(names.offset, length(end.offset));
            if !alignment.stationing.equations().is_empty() {
                feature.set(names.distance, length(end.distance.0));
            }
        }
    }

    fn put_ties(&self, feature: &mut Feature, index: usize) {
        let element = &self.document.elements[index];
        if let Some(parent) = element.parent {
            feature.set("parent_id", self.id(parent.element));
        }
        let container = self
            .document
            .ancestors(element)
            .find(|each| each.role == Role::Spatial);
        feature.set("container", container.map(Element::name));

        let mut materials = &element.materials;
        if let Some(element_type) = &element.element_type {
            feature.set("type_name", element_type.details.name.clone());
            if materials.is_empty() {
                materials = &element_type.materials;
            }
        }
        feature.set("material", joined(materials.iter().map(|each| &each.name)));

        let ties = &self.ties[index];
        feature.set("groups", joined(&ties.groups));
        let connected = ties.connected.iter().filter_map(|other| self.id(*other));
        feature.set("connected_to", joined(connected));
    }
}

/// For each element, the feature that a GIS gets, less all that follows from its shape. This is for
/// formats that hold the shapes in their own way.
pub struct Descriptions<'a>(Records<'a>);

impl<'a> Descriptions<'a> {
    /// Those of a document, with stations in `unit`.
    pub fn new(document: &'a Document, unit: LengthUnit) -> Self {
        Self(Records::new(document, unit))
    }

    /// The feature of the element at `index`. It is made anew for each call.
    pub fn of(&self, index: usize) -> Feature {
        let along = self.0.document.elements[index].placement.along;
        let location = along.map(|along| Location { along, range: None });
        self.0.feature(index, Figure::default(), location)
    }
}

/// The id, name, class and properties of an alignment, without its design.
pub fn described_alignment(alignment: &Alignment) -> Feature {
    let mut feature = start(
        ALIGNMENT,
        alignment
            .details
            .id
            .clone()
            .unwrap_or_else(|| alignment.name().to_owned()),
        &alignment.details,
    );
    feature.set("class", "IfcAlignment");
    put_properties(&mut feature, "", &alignment.details.properties, |_| false);
    feature
}

pub(super) fn group_feature(index: usize, group: &Group) -> Feature {
    let mut feature = start(GROUP, id_of(GROUP, index, &group.details), &group.details);
    put_class(
        &mut feature,
        &group.class,
        group.class.predefined_type.as_deref(),
    );
    put_classifications(&mut feature, &group.class.classifications);
    put_properties(&mut feature, "", &group.details.properties, |_| false);
    feature
}

/// A GIS has no types, so each element repeats its type's classifications and properties.
fn put_own_and_inherited(feature: &mut Feature, element: &Element) {
    let mut classifications: Vec<_> = element.class.classifications.iter().collect();
    let mut properties: Vec<_> = element.details.properties.iter().collect();
    if element.details.number(SOLID, VOLUME).is_some() {
        properties.retain(|each| each.set != SOLID || each.name != VOLUME);
    }
    if let Some(element_type) = &element.element_type {
        classifications.extend(&element_type.class.classifications);
        for property in &element_type.details.properties {
            if element
                .details
                .property(&property.set, &property.name)
                .is_none()
            {
                properties.push(property);
            }
        }
    }
    put_classifications(feature, classifications);
    put_properties(feature, "", properties, |_| false);
}

fn ties(document: &Document) -> Vec<Ties<'_>> {
    let mut ties = vec![Ties::default(); document.elements.len()];
    for parent in document
        .elements
        .iter()
        .filter_map(|element| element.parent)
    {
        if parent.relation == Relation::Part
            && let Some(whole) = ties.get_mut(parent.element)
        {
            whole.has_parts = true;
        }
    }
    for group in &document.groups {
        let Some(name) = group.details.name.as_ref().or(group.details.id.as_ref()) else {
            continue;
        };
        for member in &group.members {
            if let Member::Element(index) = member
                && let Some(member) = ties.get_mut(*index)
            {
                member.groups.push(name);
            }
        }
    }
    for link in &document.connections {
        if link.from.max(link.to) < ties.len() {
            ties[link.from].connected.push(link.to);
            ties[link.to].connected.push(link.from);
        }
    }
    ties
}

fn id_of(kind: &str, index: usize, details: &Details) -> String {
    details
        .id
        .clone()
        .unwrap_or_else(|| format!("{kind}@{}", index + 1))
}

pub(super) fn start(kind: &str, id: String, details: &Details) -> Feature {
    let mut feature = Feature {
        attributes: Vec::with_capacity(USUAL_NAMES.len() + details.properties.len()),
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
        let codes = same.iter().map(|each| match &each.name {
            Some(name) if each.code.is_empty() => name,
            _ => &each.code,
        });
        feature.set(format!("{CLASSIFICATION}{}", same[0].system), joined(codes));
    }
}

fn joined<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> Option<String> {
    let mut texts = texts.into_iter();
    let mut all = texts.next()?.as_ref().to_owned();
    for text in texts {
        all += SEPARATOR;
        all += text.as_ref();
    }
    Some(all)
}
