//! The report on every instance and attribute that nobody has taken.

use std::collections::BTreeMap;

use chainage_core::NOT_CONVERTED;
use chainage_model::Report;
use rayon::prelude::*;

use crate::entity::{Entities, Entity, attribute_bit};
use crate::schema::Class;

/// Attributes that are passed over on purpose: the class, its attributes, and why.
const IGNORED: [(&str, &str, &str); 21] = [
    ("IfcRelationship", "GlobalId", "a link is known by its ends"),
    (
        "IfcPropertySetDefinition",
        "GlobalId",
        "a set is known by its name",
    ),
    (
        "IfcContext",
        "RepresentationContexts",
        "each shape names its own",
    ),
    (
        "IfcProject",
        "RepresentationContexts",
        "each shape names its own",
    ),
    (
        "IfcRepresentation",
        "ContextOfItems RepresentationType RepresentationIdentifier",
        "they follow from the items",
    ),
    (
        "IfcTypeProduct",
        "RepresentationMaps",
        "each map is taken by its users, or is left itself",
    ),
    ("IfcProfileDef", "ProfileType", "it follows from the class"),
    (
        "IfcCurve",
        "SelfIntersect ClosedCurve CurveForm KnotSpec MasterRepresentation",
        "they follow from the points",
    ),
    (
        "IfcBSplineSurface",
        "SelfIntersect UClosed VClosed SurfaceForm KnotSpec",
        "they follow from the points",
    ),
    (
        "IfcSegment",
        "Transition",
        "it follows from the next segment",
    ),
    (
        "IfcCompositeCurveSegment",
        "Transition",
        "it follows from the next segment",
    ),
    (
        "IfcTessellatedFaceSet",
        "Closed Normals NormalIndex",
        "they follow from the faces",
    ),
    ("IfcFaceSurface", "SameSense", "the bounds give the side"),
    (
        "IfcAlignmentVerticalSegment",
        "RadiusOfCurvature EndGradient",
        "they follow from the gradients",
    ),
    (
        "IfcAlignment2DSegment",
        "TangentialContinuity",
        "it follows from the next segment",
    ),
    (
        "IfcCoordinateReferenceSystem",
        "Description GeodeticDatum VerticalDatum MapProjection MapZone PrimeMeridian",
        "they follow from the CRS",
    ),
    (
        "IfcCoordinateOperation",
        "SourceCRS",
        "there is one engineering frame",
    ),
    (
        "IfcPointByDistanceExpression",
        "BasisCurve",
        "where it is not read, it repeats the directrix",
    ),
    (
        "IfcChainageSystemSegment",
        "Length",
        "it follows from the next segment",
    ),
    ("IfcSurfaceStyle", "Side", "a colour shows on both sides"),
    (
        "IfcAlignmentHorizontalSegment",
        "GravityCenterLineHeight",
        "only a Viennese bend depends on it",
    ),
];

/// The first of some instances, and how many they are.
#[derive(Clone, Copy)]
struct Tally {
    first: usize,
    count: usize,
}

/// By the type's index, and the attribute's position unless whole instances are meant.
type Tallies = BTreeMap<(usize, Option<usize>), Tally>;

fn tally(tallies: &mut Tallies, key: (usize, Option<usize>), more: Tally) {
    let known = tallies.entry(key).or_insert(Tally { count: 0, ..more });
    known.first = known.first.min(more.first);
    known.count += more.count;
}

/// Reports what is left, by class and attribute. An instance that is only a part of another that is
/// left is named only `with_parts`.
pub(crate) fn report_left<'a>(entities: &'a Entities<'a>, with_parts: bool, report: &mut Report) {
    let wanted: Vec<u32> = entities.classes().iter().map(wanted_bits).collect();
    let of_one = |mut tallies: Tallies, index: usize| {
        let entity = entities.at(index);
        let missing = wanted[entity.kind()] & !entity.marks();
        if entity.marks() != 0 && missing != 0 {
            add_attributes(entity, missing, entities, &mut tallies);
        }
        tallies
    };
    let merge = |mut all: Tallies, more: Tallies| {
        for (key, each) in more {
            tally(&mut all, key, each);
        }
        all
    };
    let mut tallies = (0..entities.count())
        .into_par_iter()
        .fold(Tallies::new, of_one)
        .reduce(Tallies::new, merge);

    let untouched: Vec<Entity<'a>> = (0..entities.count())
        .into_par_iter()
        .map(|index| entities.at(index))
        .filter(|entity| entity.marks() == 0)
        .collect();
    let named = if with_parts {
        untouched
    } else {
        wholes(untouched, entities.count())
    };
    for entity in named {
        tally(
            &mut tallies,
            (entity.kind(), None),
            Tally {
                first: entity.index,
                count: 1,
            },
        );
    }

    for ((_, position), Tally { first, count }) in tallies {
        let first = entities.at(first);
        let mut subject = if first.name().is_empty() {
            "complex instances".to_owned()
        } else {
            first.name().to_owned()
        };
        match position.map(|position| first.class.attributes.get(position).map(|each| each.name)) {
            None => {}
            Some(None | Some("?")) => subject += ", an attribute that no schema has",
            Some(Some(name)) => subject += &format!(".{name}"),
        }
        let entry = NOT_CONVERTED.entry("this content is not converted");
        report.add(entry.about(subject).at(first).times(count));
    }
}

/// The bits of the attributes that must be taken.
fn wanted_bits(class: &Class) -> u32 {
    let mut bits = (0..class.attributes.len()).map(attribute_bit).sum::<u32>();
    for (owner, names, _reason) in IGNORED {
        if class.is(owner) {
            for position in names.split(' ').filter_map(|name| class.position(name)) {
                bits &= !attribute_bit(position);
            }
        }
    }
    // The bit after the last attribute stands for any parameters beyond those.
    if class.is("IfcRoot") {
        bits | attribute_bit(class.attributes.len())
    } else {
        bits
    }
}

fn add_attributes<'a>(
    entity: Entity<'a>,
    missing: u32,
    entities: &'a Entities<'a>,
    tallies: &mut Tallies,
) {
    for (position, value) in entity.parameters().enumerate() {
        // An instance that nothing has taken is named itself.
        let is_named = value
            .reference()
            .and_then(|id| entities.by_id(id))
            .is_some_and(|part| part.marks() == 0 && !is_primitive(part));
        if missing & attribute_bit(position) != 0 && value.says_something() && !is_named {
            tally(
                tallies,
                (entity.kind(), Some(position)),
                Tally {
                    first: entity.index,
                    count: 1,
                },
            );
        }
    }
}

/// Those of the instances that are objects, or are no part of another among them. They are in the
/// file's order.
fn wholes(untouched: Vec<Entity<'_>>, count: usize) -> Vec<Entity<'_>> {
    let parts_of: Vec<Vec<Entity<'_>>> = untouched.par_iter().map(|each| each.parts()).collect();
    let mut is_part = vec![false; count];
    for part in parts_of.iter().flatten() {
        is_part[part.index] = !part.is("IfcRoot");
    }

    // Parts that only refer to one another have no whole, so they are named too.
    let mut is_reached = vec![false; count];
    let mut open: Vec<usize> = (0..untouched.len())
        .filter(|place| !is_part[untouched[*place].index])
        .collect();
    while let Some(place) = open.pop() {
        for part in &parts_of[place] {
            if part.marks() == 0 && !std::mem::replace(&mut is_reached[part.index], true) {
                open.push(untouched.partition_point(|each| each.index < part.index));
            }
        }
    }
    untouched
        .into_iter()
        .filter(|entity| !is_part[entity.index] || !is_reached[entity.index])
        .filter(|entity| !is_primitive(*entity))
        .collect()
}

/// Whether the instance says nothing by itself. Many programs leave such instances unused.
fn is_primitive(entity: Entity<'_>) -> bool {
    let classes = [
        "IfcDirection",
        "IfcPlacement",
        "IfcLocalPlacement",
        "IfcDimensionalExponents",
        "IfcSIUnit",
    ];
    classes.iter().any(|class| entity.is(class))
}
