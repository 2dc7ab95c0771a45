//! Features of any application schema. The schema itself is never opened.

mod curve;
pub(crate) mod geometry;
mod numbers;
mod systems;
pub(crate) mod units;

use chainage_core::xml::{Element, Ignored, Reader};
use chainage_core::{Error, Input, NOT_CONVERTED, ReadOptions, Result, Salvage, text};
use chainage_features::{Dataset, Feature, Layer};
use chainage_model::{Report, Value};

use self::geometry::{Geometries, is_geometry};
use crate::names;

/// What no GML reader takes, in any application schema.
pub(crate) const IGNORED: [Ignored; 4] = [
    Ignored::new(
        "*",
        "boundedBy @count @axisLabels @uomLabels @numArc @interpolation @numDerivativesAtStart @numDerivativesAtEnd @numDerivativeInterior",
        "it follows from the coordinates and the CRS",
    ),
    Ignored::new("*", "@nil @nilReason", "it says that there is no value"),
    Ignored::new(
        "*",
        "@type @owns @show @actuate",
        "it says how XML links or types are handled",
    ),
    Ignored::new(
        "FeatureCollection",
        "@timeStamp @numberMatched @numberReturned @numberOfFeatures @next @previous",
        "it describes a server's answer",
    ),
];

/// A repeated property follows its like closely, so only the latest attributes are searched.
const RECENT_ATTRIBUTES: usize = 20;

/// Only the latest layers are searched, so that a file with thousands of types is still quick.
const RECENT_LAYERS: usize = 100;

/// The whole file, since a link may lead anywhere in it.
pub(crate) fn tree(input: &Input<'_>, report: &mut Report) -> Result<Element> {
    let text = text::decode(input.bytes(), report);
    let mut reader = Reader::new(&text);
    let root = reader
        .next_child()?
        .ok_or_else(|| Error::invalid("this is not GML: it has no element"))?;
    reader.load(root)
}

fn is_member(element: &Element) -> bool {
    let name = element.name.to_ascii_lowercase();
    name.ends_with("member") || name.ends_with("members")
}

/// Adds the features of a collection, and of those inside it.
fn add_members<'a>(collection: &'a Element, features: &mut Vec<&'a Element>) {
    for member in collection
        .children
        .iter()
        .filter(|child| is_member(child))
        .flat_map(|holder| &holder.children)
    {
        if member
            .children
            .iter()
            .any(|child| is_member(child) && !child.children.is_empty())
            && !is_geometry(member)
        {
            add_members(member, features)
        } else {
            features.push(member)
        }
    }
}

pub(crate) fn dataset(
    root: &Element,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Dataset> {
    let mut members = Vec::new();
    let mut salvage = Salvage::default();
    add_members(root, &mut members);
    if !root.children.iter().any(is_member) && !root.name.ends_with("Collection") {
        members.push(root);
    }
    let mut geometries = Geometries::new(root, options);
    let mut dataset = Dataset::default();
    for member in members {
        let read = feature(member, &mut geometries, report);
        let Some(feature) = salvage.keep_from(member, read, "a feature", &member.name, report)
        else {
            continue;
        };
        let name = names::unescape(&member.name);
        let crs = geometries.take_crs();
        dataset.crs = dataset.crs.take().or(crs.clone());
        let crs = crs.filter(|crs| Some(crs) != dataset.crs.as_ref());
        match dataset
            .layers
            .iter_mut()
            .rev()
            .take(RECENT_LAYERS)
            .find(|layer| layer.name == name && layer.crs == crs)
        {
            Some(layer) => layer.features.push(feature),
            None => {
                let mut layer = Layer::new(&name, vec![feature]);
                layer.crs = crs;
                dataset.layers.push(layer);
            }
        }
    }
    salvage.finish(dataset.layers.is_empty())?;
    root.attribute("id");
    for holder in root
        .children
        .iter()
        .filter(|child| is_member(child) && child.is_blank())
    {
        holder.take_all();
    }
    root.ignore(&IGNORED);
    root.report_left(report);
    for layer in dataset.layers.iter_mut() {
        layer.infer_types(str::to_owned);
    }
    Ok(dataset)
}

pub(crate) fn feature(
    member: &Element,
    geometries: &mut Geometries<'_>,
    report: &mut Report,
) -> Result<Feature> {
    let mut feature = Feature::default();
    if is_geometry(member) {
        feature.geometry = geometries.read(member, report)?;
    }
    for property in member
        .children
        .iter()
        .filter(|child| !child.is("boundedBy") && !is_geometry(member))
    {
        add_property(
            property,
            names::unescape(&property.name),
            &mut feature,
            geometries,
            report,
        )?;
    }
    if feature.get("id").is_none() {
        feature.set("id", member.attribute("id").or(member.attribute("fid")));
    }
    Ok(feature)
}

/// What is nested becomes attributes with dotted names, and what is repeated becomes a list.
fn add_property(
    property: &Element,
    name: String,
    feature: &mut Feature,
    geometries: &mut Geometries<'_>,
    report: &mut Report,
) -> Result<()> {
    if let Some(found) = geometries.in_property(property) {
        if feature.geometry.is_empty() {
            feature.geometry = geometries.read(found, report)?;
        } else {
            property.take_all();
            report.add(
                NOT_CONVERTED
                    .entry("only a feature's first geometry is converted")
                    .about(name)
                    .at(property.place()),
            );
        }
        return Ok(());
    }
    for child in &property.children {
        // GML wraps each value in an element for its type, which adds nothing to the name.
        let is_type = !child.children.is_empty() && child.name.starts_with(char::is_uppercase);
        add_property(
            child,
            if is_type {
                name.clone()
            } else {
                format!("{name}.{}", names::unescape(&child.name))
            },
            feature,
            geometries,
            report,
        )?;
    }
    add_value(property, name, feature);
    Ok(())
}

fn add_value(property: &Element, name: String, feature: &mut Feature) {
    let text = Some(property.content())
        .filter(|text| !text.trim().is_empty())
        .or_else(|| property.attribute("href"));
    let Some(value) = text.map(|text| {
        Value::from(if text.contains('\n') {
            text.trim()
        } else {
            text
        })
    }) else {
        return;
    };
    match feature
        .attributes
        .iter_mut()
        .rev()
        .take(RECENT_ATTRIBUTES)
        .find(|(known, _)| *known == name)
    {
        Some((_, Value::List(values))) => values.push(value),
        Some((_, first)) => *first = Value::List(vec![first.clone(), value]),
        None => feature.set(name.clone(), value),
    }
    feature.set(format!("{name}#unit"), property.attribute("uom"))
}
