//! The dataset, and its features.

mod alignment;

use chainage_analysis::deviation;
use chainage_core::xml::Element;
use chainage_core::{
    EMPTY_ALIGNMENT, Error, NOT_CONVERTED, ReadOptions, Result, Salvage, UNREADABLE, map, number,
};
use chainage_features::{Dataset, Feature, Layer};
use chainage_model::{Alignment, Code, Details, Document, MILLIMETRE, Report, Value};
use serde_json::Value as Json;

use self::alignment::Context;
use super::DESIGN;
use crate::read::geometry::{Geometries, Reading};

const DESIGN_OUTDATED: Code = Code::warning("design-outdated");

/// The properties through which one feature holds others.
const HOLDERS: [&str; 12] = [
    "feature",
    "featureMember",
    "featureMembers",
    "member",
    "element",
    "part",
    "surface",
    "stringLineSet",
    "stringLine",
    "railwayElementSet",
    "roadElementSet",
    "surfaceSet",
];

/// Adds the features that `holder` holds, and those that they hold.
fn add_features<'a>(holder: &'a Element, all: &mut Vec<&'a Element>) {
    for feature in HOLDERS
        .iter()
        .flat_map(|name| holder.all(name))
        .flat_map(|property| &property.children)
    {
        all.push(feature);
        add_features(feature, all);
    }
}

/// The properties of a feature and of its property sets, each with its name.
fn properties(source: &Element) -> impl Iterator<Item = (String, &Element)> {
    let sets = source
        .all("propertySet")
        .flat_map(|holder| &holder.children);
    let in_sets = sets.flat_map(|set| {
        set.all("propertyMember").map(|member| {
            (
                set.child_text("name")
                    .map_or(String::new(), |name| format!("{name}.")),
                member,
            )
        })
    });
    let all = source
        .all("property")
        .map(|member| (String::new(), member))
        .chain(in_sets);
    all.filter_map(|(set, member)| {
        member
            .child("Property")
            .and_then(|property| Some((set + property.child_text("name")?, property)))
    })
}

fn typed(property: &Element) -> Value {
    let text = property
        .all("value")
        .map(|value| value.text.as_str())
        .collect::<Vec<_>>()
        .join(", ");
    let found = match property
        .child_text("valueType")
        .unwrap_or_default()
        .to_ascii_lowercase()
        .as_str()
    {
        "boolean" => Value::from(text.as_str()).as_bool().map(Value::Boolean),
        "integer" | "int" | "long" => text.trim().parse().ok().map(Value::Integer),
        "double" | "real" | "float" | "decimal" => number::parse(&text).map(Value::Real),
        _ => None,
    };
    found.unwrap_or(Value::Text(text))
}

/// Any feature but an alignment. It is `None` if it only holds others.
fn feature(
    source: &Element,
    geometries: &mut Geometries<'_>,
    report: &mut Report,
) -> Result<Option<Feature>> {
    let mut feature = Feature::default();
    let holders = source.children.iter().filter(|child| {
        ["spatialRepresentation", "geometry", "footprint"]
            .iter()
            .any(|name| child.is(name))
    });
    if let Some(found) = holders
        .filter_map(|holder| {
            geometries.in_property(
                holder
                    .path(&["SpatialRepresentation", "geometry"])
                    .unwrap_or(holder),
            )
        })
        .next()
    {
        feature.geometry = geometries.read(found, report)?;
    }
    for (name, property) in properties(source) {
        feature.set(name.clone(), typed(property));
        feature.set(name + "#unit", property.child_text("units"));
    }
    if feature.geometry.is_empty() && feature.attributes.is_empty() {
        return Ok(None);
    }
    ["name", "description"]
        .into_iter()
        .for_each(|name| feature.set(name, source.child_text(name)));
    if feature.get("kind").is_none() {
        let id = source
            .children
            .iter()
            .rev()
            .find_map(|child| child.child("ID")?.child_text("identifier"));
        feature.set("id", id.or(source.attribute("id")));
        let is_ground = (source.is("LandSurface") || source.is("Surface"))
            && !feature.geometry.polygons.is_empty();
        feature.set(
            "kind",
            if is_ground {
                Some("surface")
            } else if source.is("StringLine") {
                Some("stringline")
            } else {
                source.name.ends_with("Element").then_some("element")
            },
        );
        let kind = source
            .children
            .iter()
            .find(|child| child.name.ends_with("lementType"))
            .and_then(|kind| kind.attribute("title").or(kind.attribute("href")));
        feature.set("type", kind);
        feature.set("material", source.child_text("material"));
    }
    Ok(Some(feature))
}

/// The alignment that its design attributes give, if it has them.
fn designed(source: &Element, report: &mut Report) -> Result<Option<Document>> {
    let Some((_, property)) = properties(source).find(|(name, _)| name == DESIGN) else {
        return Ok(None);
    };
    let row = |value: &Element| {
        let Ok(Json::Object(members)) = serde_json::from_str(&value.text) else {
            return Err(value.error("the design attributes are no JSON object"));
        };
        let mut feature = Feature::default();
        for (name, json) in members {
            feature.set(
                name,
                match json {
                    Json::Bool(truth) => Value::Boolean(truth),
                    Json::Number(number) => number
                        .as_i64()
                        .map_or(number.as_f64().into(), Value::Integer),
                    other => other.as_str().into(),
                },
            );
        }
        Ok(feature)
    };
    let dataset = Dataset::new(
        None,
        vec![Layer::new(
            "",
            property.all("value").map(row).collect::<Result<_>>()?,
        )],
    );
    chainage_features::to_document(&dataset, &ReadOptions::default(), report).map(Some)
}

/// Whether the design is what InfraGML's own segments and events say.
fn agrees(design: &Alignment, stated: &Alignment, tolerance: f64) -> bool {
    let apart = deviation(design, stated, (design.length() / 2000.0).max(10.0));
    // Across a gap InfraGML's cant runs on, where the design has none.
    let cant = Some(apart.cant.size)
        .filter(|size| size.is_finite() || design.cant.is_some() != stated.cant.is_some());
    let station = Some(apart.station.size).filter(|_| {
        !design.stationing.is_scaled()
            && design
                .stationing
                .sections()
                .iter()
                .all(|each| each.increasing)
    });
    [
        Some(apart.plan.size),
        Some(apart.height.size),
        Some(apart.length),
        cant,
        station,
    ]
    .into_iter()
    .flatten()
    .all(|size| size <= tolerance)
}

pub(crate) fn document(
    root: &Element,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    if !root.is("LandInfraDataset") && !root.is("FeatureCollection") {
        return Err(Error::invalid(
            "this is not InfraGML: it has no LandInfraDataset",
        ));
    }
    let (mut geometries, mut sources, mut salvage) = (
        Geometries::new(root, options),
        Vec::new(),
        Salvage::default(),
    );
    add_features(root, &mut sources);
    geometries.reading(
        root.descendants()
            .find(|each| each.attribute("srsName").is_some())
            .unwrap_or(root),
        Reading::default(),
        report,
    )?;
    let stated = geometries.take_crs();
    let (alignments, others): (Vec<&Element>, Vec<&Element>) = sources
        .into_iter()
        .partition(|source| source.is("Alignment"));
    let mut features = Vec::new();
    for source in others {
        match salvage.keep(
            feature(source, &mut geometries, report),
            "a feature",
            &source.name,
            report,
        ) {
            Some(None) if !source.is("Railway") && !source.name.ends_with("Set") => report.add(
                NOT_CONVERTED
                    .entry("a feature with neither geometry nor properties is left out")
                    .about(&source.name)
                    .at(source.place()),
            ),
            found => features.extend(found.flatten()),
        }
    }
    let lines: Vec<&Element> = root
        .descendants()
        .filter(|each| each.is("LinearElement"))
        .collect();
    let stated_unit = lines.iter().find_map(|line| {
        chainage_model::LengthUnit::from_symbol(line.child("measure")?.attribute("uom")?)
    });
    let mut reading = options.clone();
    reading.assumed_unit = stated_unit.or(options.assumed_unit);
    let mut document = chainage_features::to_document(
        &Dataset::new(stated.clone(), vec![Layer::new("", features)]),
        &reading,
        report,
    )?;
    if !alignments.is_empty()
        && map::choose_crs(stated, options, &mut Report::new()).is_some_and(|crs| crs.geographic)
    {
        return Err(
            Error::unsupported("its alignments have lengths, and its CRS is in degrees")
                .hint("name a projected CRS with --source-crs"),
        );
    }
    (document.source.version, document.details) = (
        root.child_text("infraVersion").map(str::to_owned),
        Details::new(
            None,
            root.child_text("name"),
            root.child_text("description"),
        ),
    );
    let mut context = Context {
        geometries: &mut geometries,
        unit: document.length_unit,
    };
    for source in alignments {
        let (name, mut found) = (
            source
                .child_text("name")
                .or(source.attribute("id"))
                .unwrap_or("unnamed"),
            Report::new(),
        );
        let read = stated_alignment(source, root, &lines, &mut context, &mut found);
        let design = designed(source, report).unwrap_or_else(|error| {
            report.add(
                error
                    .as_entry(UNREADABLE, "the design attributes")
                    .about(name),
            );
            None
        });
        match (
            salvage.keep(read, "the alignment", name, report),
            design.filter(|design| design.alignments.len() == 1),
        ) {
            (Some(None), _) => report.add(
                EMPTY_ALIGNMENT
                    .entry("the alignment has no geometry and is left out")
                    .about(name)
                    .at(source.place()),
            ),
            (Some(Some(stated)), Some(mut design))
                if agrees(&design.alignments[0], &stated, tolerance_of(source)) =>
            {
                document.details = design.details;
                document.georeference.crs =
                    document.georeference.crs.take().or(design.georeference.crs);
                document.alignments.append(&mut design.alignments);
            }
            (stated, design) => {
                if design.is_some() {
                    found.add(DESIGN_OUTDATED.entry("its segments were changed after its design attributes were written, so the segments are used"));
                }
                report.absorb(found, Some(name));
                document.alignments.extend(stated.flatten());
            }
        }
    }
    salvage.finish(document.is_empty())?;
    Ok(document)
}

/// How far the segments may lie from the design attributes that they were written with.
fn tolerance_of(source: &Element) -> f64 {
    let whole = properties(source)
        .find(|(name, _)| name == DESIGN)
        .and_then(|(_, property)| serde_json::from_str::<Json>(property.child_text("value")?).ok());
    whole
        .and_then(|whole| whole["tolerance"].as_f64())
        .unwrap_or(MILLIMETRE)
        .max(MILLIMETRE)
}

/// The alignment in InfraGML's own terms, with the stationing and cant that link to it.
fn stated_alignment(
    source: &Element,
    root: &Element,
    lines: &[&Element],
    context: &mut Context<'_, '_>,
    report: &mut Report,
) -> Result<Option<Alignment>> {
    let Some(mut alignment) = context.alignment(source, report)? else {
        return Ok(None);
    };
    let own: Vec<&str> = [source]
        .into_iter()
        .chain(
            source
                .child("geometry")
                .into_iter()
                .flat_map(|geometry| geometry.descendants().take(8)),
        )
        .filter_map(|each| each.attribute("id"))
        .collect();
    let is_ours = |line: &Element| {
        line.children
            .iter()
            .take(5)
            .filter_map(|child| child.attribute("href"))
            .any(|link| own.contains(&link.trim_start_matches('#')))
    };
    let Some(line) = lines.iter().find(|line| is_ours(line)) else {
        return Ok(Some(alignment));
    };
    context.add_stationing(line, &mut alignment)?;
    let specifications = root
        .children
        .iter()
        .flat_map(|holder| &holder.children)
        .flat_map(|railway| railway.all("cantSpecification"))
        .flat_map(|holder| &holder.children);
    for specification in specifications.filter(|each| {
        each.child("locatedAlong")
            .and_then(|along| context.geometries.target(along))
            .is_some_and(is_ours)
    }) {
        match context.cant(specification, context.origin(line)?, report) {
            Ok(cant) if alignment.cant.is_none() => alignment.cant = Some(cant),
            Ok(_) => report.add(
                NOT_CONVERTED
                    .entry("only an alignment's first cant is converted")
                    .at(specification.place()),
            ),
            Err(error) => report.add(error.as_entry(UNREADABLE, "the cant")),
        }
    }
    Ok(Some(alignment))
}
