//! Elements from features.

use chainage_core::{Error, Result, number};
use chainage_model::{
    Chainage, Class, Classification, Code, DAffine3, Distance, Element, LengthUnit, MILLIMETRE,
    Material, Report, Role, Shape, Station, Value,
};

use super::frame::Frame;
use crate::assets::{CLASSIFICATION, KINDS, SECTIONS, SEPARATOR};
use crate::dataset::same_name;
use crate::{Feature, Geometry, attributes};

const UNTANGLED: Code = Code::warning("polygon-repaired");

/// What an element's feature says of other features.
#[derive(Default)]
pub(super) struct Ties {
    pub(super) id: Option<String>,
    pub(super) parent: Option<String>,
    pub(super) type_name: Option<String>,
    pub(super) groups: Vec<String>,
    pub(super) connected: Vec<String>,
}

/// The attributes of a feature, and which of them have been understood. All others become properties.
pub(super) struct Fields<'a> {
    feature: &'a Feature,
    taken: Vec<&'static str>,
}

impl<'a> Fields<'a> {
    pub(super) fn new(feature: &'a Feature) -> Self {
        Self {
            feature,
            taken: vec!["id", "name", "description"],
        }
    }

    /// The attribute as `read` understands it.
    pub(super) fn take<T>(
        &mut self,
        name: &'static str,
        read: impl FnOnce(&Value) -> Option<T>,
    ) -> Option<T> {
        let found = read(self.feature.get(name)?)?;
        self.taken.push(name);
        Some(found)
    }

    pub(super) fn text(&mut self, name: &'static str) -> Option<String> {
        self.take(name, |value| Some(value.to_string()))
    }

    fn list(&mut self, name: &'static str) -> Vec<String> {
        self.text(name)
            .iter()
            .flat_map(|text| text.split(SEPARATOR))
            .map(str::to_owned)
            .collect()
    }

    /// The class, if the feature names one of IFC's, and its classifications.
    pub(super) fn class(&mut self) -> Class {
        let mut class = Class::default();
        if let Some(name) = self.take("class", ifc_class) {
            class = Class::new(
                &name,
                self.text("predefined_type").as_deref().map(str::trim),
            );
        }
        for (name, value) in self
            .feature
            .attributes
            .iter()
            .filter(|(_, value)| *value != Value::Null)
        {
            let Some(system) = name.strip_prefix(CLASSIFICATION) else {
                continue;
            };
            class.classifications.extend(
                value
                    .to_string()
                    .split(SEPARATOR)
                    .map(|code| Classification::new(system, code)),
            );
        }
        class
    }

    pub(super) fn details(&self) -> chainage_model::Details {
        attributes::details(self.feature, |name| {
            name.starts_with(CLASSIFICATION) || self.taken.iter().any(|ours| same_name(name, ours))
        })
    }
}

/// The value, if it has the form of an IFC class's name.
pub(super) fn ifc_class(value: &Value) -> Option<String> {
    let name = value.to_string().trim().to_owned();
    (name.len() > 3
        && name.bytes().all(|letter| letter.is_ascii_alphanumeric())
        && name[..3].eq_ignore_ascii_case("ifc"))
    .then_some(name)
}

/// The role that a feature's kind names.
pub(super) fn role_of(kind: &Value) -> Option<Role> {
    KINDS
        .into_iter()
        .chain(SECTIONS.map(|kind| (kind, Role::Annotation)))
        .find(|(known, _)| known.eq_ignore_ascii_case(&kind.to_string()))
        .map(|(_, role)| role)
}

/// A number, also with a decimal comma.
fn decimal(value: &Value) -> Option<f64> {
    value.as_number().or_else(|| {
        number::parse(&value.to_string().replacen(',', ".", 1)).filter(|number| number.is_finite())
    })
}

fn chainage(fields: &mut Fields<'_>, unit: LengthUnit) -> Option<Chainage> {
    let station = fields.take("station", |value| {
        decimal(value).or_else(|| {
            Some(
                value
                    .to_string()
                    .replacen(',', ".", 1)
                    .parse::<Station>()
                    .ok()?
                    .0,
            )
        })
    });
    let is_placed = station.is_some()
        || (fields.feature.geometry.is_empty() && fields.feature.get("offset").is_some());
    let distance = is_placed
        .then(|| fields.take("distance", decimal))
        .flatten();
    station.or(distance)?;
    let unit = fields
        .take("length_unit", |symbol| {
            LengthUnit::from_symbol(&symbol.to_string())
        })
        .unwrap_or(unit);
    let mut chainage = Chainage::default();
    (chainage.station, chainage.distance) = (
        station.map(|station| Station(unit.to_metres(station))),
        distance.map(|distance| Distance(unit.to_metres(distance))),
    );
    [chainage.offset, chainage.rise] = ["offset", "rise"].map(|name| {
        fields
            .take(name, decimal)
            .filter(|length| length.abs() < 1e9)
            .map(|length| unit.to_metres(length))
    });
    (chainage.alignment, chainage.rotation) = (
        fields.text("alignment"),
        fields.take("rotation", decimal).unwrap_or(0.0),
    );
    Some(chainage)
}

/// The element of a feature in `layer`, with its stations in `unit`.
pub(super) fn read(
    feature: &Feature,
    layer: &str,
    frame: &Frame,
    unit: LengthUnit,
    report: &mut Report,
) -> Result<(Element, Ties)> {
    let (mut fields, mut element, mut ties) = (
        Fields::new(feature),
        Element::default(),
        Ties {
            id: feature.text("id"),
            ..Ties::default()
        },
    );
    let role = fields.take("kind", role_of);
    (element.role, element.class) = (role.unwrap_or_default(), fields.class());
    element.layer = Some(layer.to_owned()).filter(|layer| role.is_none() && !layer.is_empty());
    element.placement.chainage = chainage(&mut fields, unit);
    if role.is_some() {
        (element.layer, ties.parent, ties.type_name) = (
            fields.text("layer"),
            fields.text("parent_id"),
            fields.text("type_name"),
        );
        (ties.groups, ties.connected) = (fields.list("groups"), fields.list("connected_to"));
        element.materials = fields
            .list("material")
            .iter()
            .map(|name| Material::named(name))
            .collect();
        // These follow from the rest.
        fields
            .taken
            .extend(["start_station", "end_station", "container"]);
        fields.taken.extend(
            ["concept", "taxonomy"]
                .into_iter()
                .filter(|_| !element.class.name.is_empty()),
        );
        element.class.discipline = fields.text("discipline").filter(|stated| {
            Some(stated.as_str())
                != chainage_mappings::discipline(
                    &element.class.name,
                    element.class.predefined_type.as_deref(),
                )
        });
    }
    let mut geometry = frame.restore(&feature.geometry)?;
    if !geometry.vertices().all(|vertex| {
        vertex.truncate().length() < 1e9 && (vertex.z.is_nan() || vertex.z.abs() < 1e9)
    }) {
        return Err(Error::invalid("it has a point that lies nowhere on Earth"));
    }
    if geometry.untangle() {
        let entry =
            UNTANGLED.entry("a polygon's rings cross, so it is read as the parts that a GIS draws");
        report.add(
            entry.about("features").at(feature
                .text("name")
                .or(ties.id.clone())
                .unwrap_or(layer.to_owned())),
        );
    }
    let first = feature.geometry.vertices().next();
    if let Some(first) = first {
        let mut height = |name| {
            fields
                .take(name, decimal)
                .filter(|height| height.abs() < 1e9)
                .map(|height| frame.height(first.with_z(height)))
                .transpose()
        };
        let (low, high) = (height("z_min")?, height("z_max")?);
        let mut shape = Shape::default();
        let arcs = geometry
            .curves
            .iter()
            .map(|edges| Geometry::flatten(edges, MILLIMETRE));
        (shape.points, shape.polygons) = (geometry.points.clone(), geometry.polygons.clone());
        shape.lines = geometry.lines.iter().cloned().chain(arcs).collect();
        let own = geometry
            .vertices()
            .map(|vertex| vertex.z)
            .filter(|height| !height.is_nan())
            .reduce(f64::min);
        // Geometry that is not level is the shape itself, and the two heights only describe it.
        let is_level = geometry.vertices().all(|vertex| {
            vertex.z.is_nan()
                || Some(vertex.z)
                    .zip(own)
                    .is_some_and(|(z, own)| z - own < MILLIMETRE / 10.0)
        });
        let base = low.filter(|_| is_level).or(own).or(high);
        shape.height = high
            .zip(base)
            .filter(|_| is_level)
            .map_or(0.0, |(high, base)| (high - base).max(0.0));
        let origin = geometry
            .vertices()
            .next()
            .unwrap_or_default()
            .with_z(base.unwrap_or(0.0));
        shape.map_vertices(|points| {
            points.iter_mut().for_each(|point| {
                *point = point.with_z(if point.z.is_nan() || (is_level && low.is_some()) {
                    origin.z
                } else {
                    point.z
                }) - origin
            })
        });
        (element.placement.frame, element.placement.flat) =
            (Some(DAffine3::from_translation(origin)), base.is_none());
        element.bodies.push(shape.into());
    }
    element.details = fields.details();
    Ok((element, ties))
}
