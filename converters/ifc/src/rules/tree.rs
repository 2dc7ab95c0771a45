//! What may lie in what: SPS002, SPS005, SPS007 and PJS002.

use chainage_model::Report;

use super::{pairs, report_broken};
use crate::entity::{Entities, Entity};
use crate::names::RELATIONS;
use crate::schema::Class;

/// Each kind of facility, and the class of its parts.
const PARTS: [(&str, &str); 4] = [
    ("IfcBridge", "IfcBridgePart"),
    ("IfcMarineFacility", "IfcMarinePart"),
    ("IfcRailway", "IfcRailwayPart"),
    ("IfcRoad", "IfcRoadPart"),
];

const COMMON_PART: &str = "IfcFacilityPartCommon";

pub(super) fn check<'a>(entities: &'a Entities<'a>, report: &mut Report) {
    for [whole, part] in pairs(entities, "IfcRelAggregates", "RelatingObject") {
        if !may_hold(whole.class, part.class) {
            report_broken(
                "SPS002",
                format!("an {} is a part of an {}", part.name(), whole.name()),
                part,
                report,
            );
        }
    }
    check_parents(entities, report);
    for declaration in entities.all("IfcRelDeclares") {
        for product in declaration.peek_all("RelatedDefinitions") {
            if product.is("IfcProduct") {
                report_broken("PJS002", "the project declares a product", product, report);
            }
        }
    }
    for relation in entities.all("IfcRelContainedInSpatialStructure") {
        for product in relation.peek_all("RelatedElements") {
            if !may_be_contained(product) {
                report_broken(
                    "SPS007",
                    format!("an {} is contained in a spatial element", product.name()),
                    product,
                    report,
                );
            }
        }
    }
}

/// Each element lies in one other thing, and each annotation and grid in at least one.
fn check_parents<'a>(entities: &'a Entities<'a>, report: &mut Report) {
    let mut parents = vec![0_usize; entities.count()];
    for (_, [class, _, children]) in RELATIONS {
        for child in entities
            .all(class)
            .flat_map(|relation| relation.peek_all(children))
        {
            parents[child.index] += 1;
        }
    }
    for product in entities
        .all("IfcProduct")
        .filter(|each| may_be_contained(*each))
    {
        if parents[product.index] == 0 {
            report_broken(
                "SPS007",
                format!("an {} lies in no spatial element", product.name()),
                product,
                report,
            );
        } else if parents[product.index] > 1 && product.is("IfcElement") {
            report_broken(
                "SPS005",
                format!("an {} has several parents", product.name()),
                product,
                report,
            );
        }
    }
}

fn may_be_contained(product: Entity<'_>) -> bool {
    product.is("IfcElement") || product.is("IfcGrid") || product.is("IfcAnnotation")
}

/// The class that a part of this facility, or of this part of one, can always have.
pub(crate) fn class_of_parts(whole: &Class) -> Option<&'static str> {
    for (facility, part) in PARTS {
        if whole.is(facility) || whole.is(part) {
            return Some(part);
        }
    }
    (whole.is("IfcFacility") || whole.is(COMMON_PART)).then_some(COMMON_PART)
}

/// Whether the table of spatial composition allows the two as a whole and its part.
pub(crate) fn may_hold(whole: &Class, part: &Class) -> bool {
    let is_top = whole.is("IfcProject") || whole.is("IfcSite");
    let is_in_table = is_top || whole.is("IfcSpatialStructureElement");
    if part.is("IfcSpace") {
        is_in_table
    } else if part.is("IfcSite") {
        is_top
    } else if part.is("IfcExternalSpatialElement") {
        is_top || whole.is("IfcExternalSpatialElement")
    } else if part.is("IfcFacility") {
        is_top || whole.is("IfcFacility")
    } else if part.is("IfcBuildingStorey") {
        whole.is("IfcBuilding") || whole.is("IfcBuildingStorey")
    } else if part.is(COMMON_PART) {
        whole.is("IfcFacility") || whole.is(COMMON_PART)
    } else if part.is("IfcFacilityPart") {
        class_of_parts(whole) == Some(&part.name)
    } else if part.is("IfcAlignment") {
        whole.is("IfcProject") || !is_in_table
    } else {
        !is_in_table
    }
}
