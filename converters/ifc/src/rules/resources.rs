//! Shapes, units and whatever else has no GlobalId: BBX001, GEM111, SPS008, PJS001 and IFC106.

use chainage_model::Report;

use super::{report_broken, word_of};
use crate::entity::{Entities, Entity};

/// The spatial elements that are only containers.
const SHAPELESS: [&str; 6] = [
    "IfcBridge",
    "IfcBuildingStorey",
    "IfcMarineFacility",
    "IfcRailway",
    "IfcRoad",
    "IfcSite",
];

/// The names that the standard has for converted units, by the type of unit.
const UNIT_NAMES: [(&str, &str); 4] = [
    ("LENGTHUNIT", "inch,foot,US survey foot,yard,mile"),
    (
        "AREAUNIT",
        "square inch,square foot,square yard,acre,square mile",
    ),
    (
        "VOLUMEUNIT",
        "cubic inch,cubic foot,cubic yard,litre,fluid ounce UK,fluid ounce US,pint UK,pint US,gallon UK,gallon US",
    ),
    ("PLANEANGLEUNIT", "degree"),
];

/// The classes that refer to what they describe, and so need nothing that refers to them.
const DESCRIPTIONS: [&str; 11] = [
    "IfcCoordinateOperation",
    "IfcExtendedProperties",
    "IfcGeometricRepresentationSubContext",
    "IfcIndexedColourMap",
    "IfcMaterialDefinitionRepresentation",
    "IfcPresentationLayerAssignment",
    "IfcResourceLevelRelationship",
    "IfcRoot",
    "IfcShapeAspect",
    "IfcTextureCoordinate",
    "IfcWellKnownText",
];

pub(super) fn check<'a>(entities: &'a Entities<'a>, report: &mut Report) {
    for representation in entities.all("IfcShapeRepresentation") {
        let is_named_box = word_of(representation, "RepresentationIdentifier") == "Box";
        if is_named_box != (word_of(representation, "RepresentationType") == "BoundingBox") {
            report_broken(
                "BBX001",
                "a bounding box is not named Box, or another shape is",
                representation,
                report,
            );
        }
    }
    for class in SHAPELESS {
        for container in entities
            .all(class)
            .filter(|each| each.peek("Representation").is_set())
        {
            report_broken(
                "SPS008",
                format!("an {class} has a shape of its own"),
                container,
                report,
            );
        }
    }
    for polyline in entities
        .all("IfcPolyline")
        .filter(|each| repeats_a_point(*each))
    {
        report_broken(
            "GEM111",
            "a polyline has two points in one place",
            polyline,
            report,
        );
    }
    check_units(entities, report);
    check_unused(entities, report);
}

/// Whether two neighbours are in one place, or the two ends are without being one instance.
fn repeats_a_point(polyline: Entity<'_>) -> bool {
    let points = polyline.peek_all("Points");
    let place = |point: &Entity<'_>| -> Vec<Option<f64>> {
        point
            .peek("Coordinates")
            .items()
            .map(|each| each.number())
            .collect()
    };
    let places: Vec<_> = points.iter().map(place).collect();
    let [first, .., last] = &points[..] else {
        return false;
    };
    places.windows(2).any(|pair| pair[0] == pair[1])
        || (places.first() == places.last() && first.id() != last.id())
}

fn check_units<'a>(entities: &'a Entities<'a>, report: &mut Report) {
    let units = entities
        .all("IfcUnitAssignment")
        .flat_map(|all| all.peek_all("Units"));
    for unit in units.filter(|unit| unit.is("IfcConversionBasedUnit")) {
        let name = word_of(unit, "Name");
        let names = crate::names::value_of(&UNIT_NAMES, &word_of(unit, "UnitType"));
        if names.is_some_and(|names| {
            !names
                .split(',')
                .any(|known| known.eq_ignore_ascii_case(&name))
        }) {
            report_broken(
                "PJS001",
                format!("the standard has no unit named \"{name}\""),
                unit,
                report,
            );
        }
    }
}

fn check_unused<'a>(entities: &'a Entities<'a>, report: &mut Report) {
    let mut is_part = vec![false; entities.count()];
    let mut ids = Vec::new();
    for index in 0..entities.count() {
        entities.at(index).add_references(&mut ids);
        for part in ids.drain(..).filter_map(|id| entities.by_id(id)) {
            is_part[part.index] = true;
        }
    }
    for (class, instances) in entities.by_class() {
        if DESCRIPTIONS.iter().any(|name| class.is(name)) {
            continue;
        }
        // A styled item belongs to the item that it refers to.
        for unused in instances.filter(|each| !is_part[each.index] && !each.peek("Item").is_set()) {
            report_broken("IFC106", "no object refers to an instance", unused, report);
        }
    }
}
