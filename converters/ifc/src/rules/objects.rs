//! What an object must leave to its type, and what is no longer to be written: OJT001, BLT001,
//! BLT002 and IFC102.

use chainage_model::Report;
use rustc_hash::FxHashSet;

use super::{pairs, report_broken, word_of};
use crate::entity::{Entities, Entity};

/// The classes that IFC 4.3 has deprecated.
const DEPRECATED_CLASSES: [&str; 21] = [
    "IfcBuildingSystem",
    "IfcCivilElement",
    "IfcCivilElementType",
    "IfcDoorLiningProperties",
    "IfcDoorPanelProperties",
    "IfcElectricDistributionBoard",
    "IfcElectricDistributionBoardType",
    "IfcFaceBasedSurfaceModel",
    "IfcMaterialClassificationRelationship",
    "IfcMaterialList",
    "IfcPermeableCoveringProperties",
    "IfcPostalAddress",
    "IfcRelConnectsPortToElement",
    "IfcRelCoversBldgElements",
    "IfcRelCoversSpaces",
    "IfcRelServicesBuildings",
    "IfcTelecomAddress",
    "IfcTextLiteral",
    "IfcTrapeziumProfileDef",
    "IfcWallStandardCase",
    "IfcWindowLiningProperties",
];

/// The deprecated attributes, by class.
const DEPRECATED_ATTRIBUTES: [(&str, &str); 11] = [
    (
        "IfcBuilding",
        "BuildingAddress ElevationOfRefHeight ElevationOfTerrain",
    ),
    ("IfcBuildingStorey", "Elevation"),
    ("IfcOrganization", "Addresses"),
    ("IfcPerson", "Addresses"),
    ("IfcPile", "ConstructionType"),
    ("IfcReinforcingElement", "SteelGrade"),
    ("IfcRelAssigns", "RelatedObjectsType"),
    ("IfcSite", "LandTitleNumber SiteAddress"),
    (
        "IfcStairFlight",
        "NumberOfRisers NumberOfTreads RiserHeight TreadLength",
    ),
    (
        "IfcSurfaceStyleRendering",
        "DiffuseTransmissionColour ReflectionColour TransmissionColour",
    ),
    ("IfcTendon", "NominalDiameter CrossSectionArea"),
];

/// An attribute that an object states though only its type may.
pub(crate) struct Repeated<'a> {
    pub(crate) rule: &'static str,
    pub(crate) object: Entity<'a>,
    pub(crate) shared: Entity<'a>,
    pub(crate) attribute: &'static str,
}

pub(crate) fn repeated<'a>(entities: &'a Entities<'a>) -> Vec<Repeated<'a>> {
    let mut all = Vec::new();
    for [shared, object] in pairs(entities, "IfcRelDefinesByType", "RelatingType") {
        let is_defined = !["", "NOTDEFINED"].contains(&word_of(shared, "PredefinedType").as_str());
        for (rule, attribute, is_the_types) in [
            ("OJT001", "PredefinedType", is_defined),
            ("BLT001", "OperationType", shared.is("IfcDoorType")),
            ("BLT002", "PartitioningType", shared.is("IfcWindowType")),
        ] {
            if is_the_types && object.peek(attribute).is_set() {
                all.push(Repeated {
                    rule,
                    object,
                    shared,
                    attribute,
                });
            }
        }
    }
    all
}

/// The objects and types of a user's own predefined type that do not name it, each with the
/// attribute for the name.
pub(crate) fn unnamed_types<'a>(entities: &'a Entities<'a>) -> Vec<(Entity<'a>, &'static str)> {
    let typed: FxHashSet<u64> = pairs(entities, "IfcRelDefinesByType", "RelatingType")
        .iter()
        .map(|[_, object]| object.id())
        .collect();
    let mut all = Vec::new();
    for object in entities
        .all("IfcObjectDefinition")
        .filter(|each| !typed.contains(&each.id()))
    {
        let attribute = if object.is("IfcTypeObject") {
            "ElementType"
        } else {
            "ObjectType"
        };
        let is_unnamed =
            object.class.position(attribute).is_some() && !object.peek(attribute).is_set();
        if is_unnamed && word_of(object, "PredefinedType") == "USERDEFINED" {
            all.push((object, attribute));
        }
    }
    all
}

pub(super) fn check<'a>(entities: &'a Entities<'a>, report: &mut Report) {
    for each in repeated(entities) {
        report_broken(
            each.rule,
            format!("an object states a {} beside its type's", each.attribute),
            each.object,
            report,
        );
    }
    for (object, attribute) in unnamed_types(entities) {
        report_broken(
            "OJT001",
            format!("a user's own type has no {attribute}"),
            object,
            report,
        );
    }
    for class in DEPRECATED_CLASSES {
        for entity in entities.all(class).filter(|entity| entity.name() == class) {
            report_broken("IFC102", format!("{class} is deprecated"), entity, report);
        }
    }
    for (class, attributes) in DEPRECATED_ATTRIBUTES {
        for entity in entities.all(class) {
            for attribute in attributes
                .split(' ')
                .filter(|name| entity.peek(name).is_set())
            {
                report_broken(
                    "IFC102",
                    format!("{class}.{attribute} is deprecated"),
                    entity,
                    report,
                );
            }
        }
    }
}
