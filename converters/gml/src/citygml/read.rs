//! From XML to city objects.

use std::sync::Arc;

use chainage_core::xml::{Element, Ignored};
use chainage_core::{NOT_CONVERTED, ReadOptions, Result, Salvage};
use chainage_features::city::{
    City, CityObject, CityType, Colour, Face, Level, Levels, merged_surface,
};
use chainage_features::{Feature, Geometry};
use chainage_model::{DVec3, MILLIMETRE, Property, Report, Shape};
use rustc_hash::FxHashMap;

use super::{SYNONYMS, appearance, attributes};
use crate::read::IGNORED;
use crate::read::geometry::{Geometries, is_geometry};

const IGNORED_IN_CITIES: [Ignored; 2] = [
    Ignored::new(
        "*",
        "@id",
        "an id below an object is only there to be linked to",
    ),
    Ignored::new(
        "ReliefFeature TINRelief MassPointRelief BreaklineRelief",
        "lod",
        "it is read with the geometry",
    ),
];

/// The objects that need have no geometry of their own, beside those that we write.
const CONTAINERS: [&str; 12] = [
    "Section",
    "Intersection",
    "TrafficSpace",
    "AuxiliaryTrafficSpace",
    "ClearanceSpace",
    "Hole",
    "Storey",
    "BuildingUnit",
    "CityObjectGroup",
    "MassPointRelief",
    "BreaklineRelief",
    "GenericLogicalSpace",
];

/// The properties that hold geometry, beside those whose names start with a level of detail.
const OF_RELIEF: [&str; 5] = [
    "tin",
    "reliefPoints",
    "ridgeOrValleyLines",
    "breaklines",
    "geometry",
];

struct Reader<'a> {
    geometries: Geometries<'a>,
    colours: FxHashMap<&'a str, Colour>,
    /// The shape of each relative geometry, by its address.
    prototypes: FxHashMap<*const Element, Arc<Shape>>,
    city: City,
    salvage: Salvage,
}

/// What the properties of one object give.
#[derive(Default)]
struct Found<'a> {
    object: CityObject,
    levels: Levels,
    parts: Vec<&'a Element>,
}

pub(super) fn city(root: &Element, options: &ReadOptions, report: &mut Report) -> Result<City> {
    let mut reader = Reader {
        geometries: Geometries::new(root, options),
        colours: appearance::colours(root, report),
        prototypes: FxHashMap::default(),
        city: City::default(),
        salvage: Salvage::default(),
    };
    reader.geometries.dimension = Some(3);
    for holder in root
        .all("cityObjectMember")
        .chain(root.all("featureMember"))
        .chain(root.all("featureMembers"))
    {
        for member in &holder.children {
            reader.add_object(member, None, report);
        }
    }
    let mut whole = Feature::default();
    for property in root
        .children
        .iter()
        .filter(|each| !each.name.contains("Member") && !each.is("boundedBy"))
    {
        attributes::add(property, "", &mut whole, report);
    }
    let details = &mut reader.city.details;
    for (name, value) in whole.attributes {
        match &*name {
            "name" if details.name.is_none() => details.name = Some(value.to_string()),
            "description" => details.description = Some(value.to_string()),
            _ => details.properties.push(Property::new("", &name, value)),
        }
    }
    reader.salvage.finish(reader.city.objects.is_empty())?;
    root.ignore(&IGNORED);
    root.ignore(&IGNORED_IN_CITIES);
    root.report_left(report);
    Ok(reader.city)
}

fn type_of(element: &Element) -> &str {
    SYNONYMS
        .iter()
        .find(|(name, _)| element.is(name))
        .map_or(&element.name, |(_, synonym)| synonym)
}

/// The level of detail in a name such as `lod2Solid`.
fn lod_of(property: &Element) -> Option<&str> {
    let digit = property.name.strip_prefix("lod")?.get(..1)?;
    digit
        .starts_with(|first: char| first.is_ascii_digit())
        .then_some(digit)
}

/// A wall, a roof or a door is a face of its owner. A lane or a marking is an object.
fn is_face_of_owner(element: &Element) -> bool {
    (element.name.ends_with("Surface") && !is_geometry(element))
        || element.is("Door")
        || element.is("Window")
}

fn is_object(element: &Element) -> bool {
    let has_geometry = element
        .children
        .iter()
        .any(|property| lod_of(property).is_some() && !property.children.is_empty());
    has_geometry
        || CityType::named(type_of(element)).is_some()
        || CONTAINERS.iter().any(|name| element.is(name))
}

impl<'a> Reader<'a> {
    fn add_object(&mut self, element: &'a Element, mut parent: Option<usize>, report: &mut Report) {
        let read = self.object(element, report);
        let Some(Found {
            mut object, parts, ..
        }) = self
            .salvage
            .keep_from(element, read, "a city object", &element.name, report)
        else {
            return;
        };
        // A relief must stand in a ReliefFeature, and one that says nothing else is no object.
        let is_wrapper = element.is("ReliefFeature")
            && object.id.is_none()
            && object.feature.attributes.is_empty();
        if !is_wrapper {
            let crs = self.geometries.take_crs();
            self.city.crs = self.city.crs.take().or(crs.clone());
            object.crs = crs.filter(|crs| Some(crs) != self.city.crs.as_ref());
            object.parent = parent.replace(self.city.objects.len());
            self.city.objects.push(object);
        }
        for part in parts {
            self.add_object(part, parent, report);
        }
    }

    fn object(&mut self, element: &'a Element, report: &mut Report) -> Result<Found<'a>> {
        let mut found = Found::default();
        found.object.id = element.attribute("id").map(str::to_owned);
        found.object.city_type = type_of(element).to_owned();
        for property in &element.children {
            if !self.add_geometry_or_part(element, property, &mut found, report)? {
                attributes::add(property, "", &mut found.object.feature, report);
            }
        }
        std::mem::take(&mut found.levels).give_to(&mut found.object, report);
        Ok(found)
    }

    /// Returns false if the property is an attribute.
    fn add_geometry_or_part(
        &mut self,
        owner: &Element,
        property: &'a Element,
        found: &mut Found<'a>,
        report: &mut Report,
    ) -> Result<bool> {
        let inner = property.children.first();
        if property.name.contains("TerrainIntersection")
            || property.is("extent")
            || property.is("grid")
        {
            property.take_all();
            property.report_whole(report);
        } else if lod_of(property).is_some() || OF_RELIEF.iter().any(|name| property.is(name)) {
            let lod = lod_of(property)
                .or_else(|| owner.child_text("lod"))
                .unwrap_or("0");
            return self.add_geometry(property, found.levels.at(lod), report);
        } else if let Some(points) = property.path(&["PointCloud", "points"]) {
            return self.add_geometry(points, found.levels.at("0"), report);
        } else if let Some(surface) = inner.filter(|inner| is_face_of_owner(inner)) {
            for own in &surface.children {
                self.add_geometry_or_part(surface, own, found, report)?;
            }
            // One entry stands for its kind, its name and its attributes.
            for rest in surface.children.iter().filter(|own| {
                own.children
                    .first()
                    .is_none_or(|inner| !is_object(inner) && !inner.is("Appearance"))
            }) {
                rest.take_all();
            }
            surface.attribute("id");
            report.add(merged_surface(&surface.name).at(surface.place()));
        } else if property.is("groupMember") {
            let holder = property.path(&["Role", "groupMember"]).unwrap_or(property);
            let member = holder.children.first();
            let id = member
                .and_then(|member| member.attribute("id"))
                .or_else(|| holder.attribute("href"));
            found
                .object
                .members
                .extend(id.map(|id| id.trim_start_matches('#').to_owned()));
            found.parts.extend(member);
        } else if let Some(part) = inner.filter(|inner| is_object(inner)) {
            found.parts.push(part);
        } else {
            // The ledger takes an envelope, and reports what is left of an appearance.
            return Ok(property.is("lod")
                || inner.is_some_and(|inner| inner.is("Envelope") || inner.is("Appearance")));
        }
        Ok(true)
    }

    /// Returns false if the property holds no geometry after all.
    fn add_geometry(
        &mut self,
        property: &'a Element,
        level: &mut Level,
        report: &mut Report,
    ) -> Result<bool> {
        match self.geometries.target(property) {
            Some(implicit) if implicit.is("ImplicitGeometry") => {
                self.add_implicit(implicit, level, report)?
            }
            Some(geometry) if is_geometry(geometry) => {
                self.add_explicit(geometry, level, report)?
            }
            None if property.attribute("href").is_some() => {
                return Err(property.error("its link leads to nothing in this file"));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn add_explicit(
        &mut self,
        element: &Element,
        level: &mut Level,
        report: &mut Report,
    ) -> Result<()> {
        let (mut geometry, colours) =
            self.geometries
                .read_coloured(element, &self.colours, report)?;
        level.points.append(&mut geometry.points);
        level.lines.append(&mut geometry.lines);
        for edges in &geometry.curves {
            report.add(
                chainage_core::LINE_APPROXIMATED
                    .entry("an arc becomes a polyline")
                    .about("lines")
                    .size(MILLIMETRE),
            );
            level.lines.push(Geometry::flatten(edges, MILLIMETRE));
        }
        for (rings, colour) in geometry.polygons.into_iter().zip(colours) {
            level.faces.push(Face::new(rings, colour));
        }
        Ok(())
    }

    fn add_implicit(
        &mut self,
        implicit: &'a Element,
        level: &mut Level,
        report: &mut Report,
    ) -> Result<()> {
        let holder = implicit
            .child("relativeGeometry")
            .or_else(|| implicit.child("relativeGMLGeometry"));
        let mut anchor = Level::default();
        let shape = match holder.and_then(|holder| self.geometries.target(holder)) {
            Some(relative) => Some(self.prototype(relative, report)?),
            None => None,
        };
        if let Some(point) = implicit.child("referencePoint") {
            self.add_geometry(point, &mut anchor, report)?;
        }
        let place = *anchor
            .points
            .first()
            .ok_or_else(|| implicit.error("it has no referencePoint"))?;
        let Some(shape) = shape else {
            implicit.take_all();
            report.add(
                NOT_CONVERTED
                    .entry(
                        "a shape in another file is not read, so its reference point stands for it",
                    )
                    .about("libraryObject"),
            );
            level.points.push(place);
            return Ok(());
        };
        let mut matrix = match implicit.child("transformationMatrix") {
            Some(stated) => stated
                .numbers()?
                .try_into()
                .map_err(|_| stated.error("it is not 16 numbers"))?,
            None => std::array::from_fn(|index| f64::from(index % 5 == 0)),
        };
        if self.geometries.is_north_first() {
            super::swap_axes(&mut matrix);
        }
        level
            .add_instance(shape, &matrix, place)
            .map_err(|error| error.at(implicit.place()))
    }

    fn prototype(&mut self, relative: &Element, report: &mut Report) -> Result<Arc<Shape>> {
        if let Some(known) = self.prototypes.get(&std::ptr::from_ref(relative)) {
            return Ok(known.clone());
        }
        let mut level = Level::default();
        self.add_explicit(relative, &mut level, report)?;
        let shape = level.into_shape();
        if !shape.vertices().all(DVec3::is_finite) {
            return Err(
                relative.error("a relative geometry needs three coordinates for each point")
            );
        }
        self.prototypes.insert(relative, shape.clone());
        Ok(shape)
    }
}
