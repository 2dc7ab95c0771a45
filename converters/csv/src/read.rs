//! From rows to features.

use std::str::FromStr;

use chainage_core::{Error, GAUGE_ASSUMED, Input, ReadOptions, Result, Salvage, UNITS_ASSUMED};
use chainage_features::{DESIGN_VERSION, Dataset, Feature, Geometry, Layer};
use chainage_model::{Cant, DVec3, LengthUnit, Report};
use wkt::Wkt;
use wkt::types::{Coord, LineString, Polygon};

use crate::columns::{self, SEGMENT_TABLES, TYPES};
use crate::sheet::Sheet;

pub(crate) fn dataset(
    input: &Input<'_>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Dataset> {
    let (sheet, mut salvage) = (Sheet::read(input.bytes(), report)?, Salvage::default());
    let in_degrees = sheet.column("x").zip(sheet.column("y")).is_none()
        && sheet
            .column("longitude")
            .zip(sheet.column("latitude"))
            .is_some();
    let axes = if in_degrees {
        ["longitude", "latitude", "z"]
    } else {
        ["x", "y", "z"]
    }
    .map(|name| sheet.column(name));
    let (wkt, crs) = (sheet.column("wkt"), sheet.column("crs"));
    let place_columns: Vec<usize> = axes
        .into_iter()
        .filter(|_| axes[0].and(axes[1]).is_some())
        .chain([wkt, crs])
        .flatten()
        .collect();
    // Of two headings for one attribute, the second keeps its own name, unless each is for another kind of segment.
    let name =
        |(index, heading): (usize, &String)| match columns::attribute(heading).filter(|name| {
            sheet.column(name) == Some(index)
                || heading.contains(' ') && ["length", "distance"].contains(name)
        }) {
            Some(name) => name.to_owned(),
            None if heading.is_empty() => format!("column {}", index + 1),
            None => heading.clone(),
        };
    let (names, mut layer): (Vec<String>, _) = (
        sheet.headings.iter().enumerate().map(name).collect(),
        Layer::default(),
    );
    for row in &sheet.rows {
        let read =
            || {
                let mut feature = Feature::default();
                if row
                    .1
                    .iter()
                    .skip(names.len())
                    .any(|cell| !cell.trim().is_empty())
                {
                    return Err(Error::invalid(
                        "the row has more cells than the header; a number may have a decimal comma",
                    ));
                }
                feature.geometry = match wkt
                    .and_then(|column| row.1.get(column))
                    .filter(|text| !text.trim().is_empty())
                {
                    Some(text) => geometry(text)?,
                    None => point(&sheet, row, axes)?,
                };
                for (index, cell) in row.1.iter().enumerate().filter(|(index, cell)| {
                    !cell.trim().is_empty() && !place_columns.contains(index)
                }) {
                    feature.set(names[index].clone(), cell.as_str());
                }
                Ok(feature)
            };
        let read = read().map_err(|error: Error| error.at(format_args!("line {}", row.0)));
        // Without one of its rows an alignment would be wrong, and not only incomplete.
        if sheet.column("length").is_some()
            && sheet.column("predefined_type").is_some()
            && read.is_err()
        {
            return read.map(|_| Dataset::default());
        }
        layer
            .features
            .extend(salvage.keep(read, "a row", "rows", report));
    }
    salvage.finish(layer.features.is_empty())?;
    layer.infer_types(|cell| sheet.notation.plain(cell));
    as_design(&mut layer, input.stem(), options, report);
    let stated = crs.and_then(|column| {
        sheet
            .rows
            .iter()
            .find_map(|(_, cells)| cells.get(column).filter(|cell| !cell.trim().is_empty()))
    });
    let stated = stated
        .filter(|_| options.source_crs.is_none())
        .map(|name| chainage_crs::resolve_stated(name))
        .transpose()?;
    Ok(Dataset::new(
        stated.or(in_degrees.then(chainage_crs::wgs84)),
        vec![layer],
    ))
}

fn point(sheet: &Sheet, row: &(u64, Vec<String>), axes: [Option<usize>; 3]) -> Result<Geometry> {
    let [Some(x), Some(y), z] = axes else {
        return Ok(Geometry::default());
    };
    match (sheet.number(row, x)?, sheet.number(row, y)?) {
        (Some(x), Some(y)) => Ok(Geometry::point(DVec3::new(
            x,
            y,
            z.map_or(Ok(None), |z| sheet.number(row, z))?
                .unwrap_or(f64::NAN),
        ))),
        (None, None) => Ok(Geometry::default()),
        _ => Err(Error::invalid("it has only one of its two coordinates")),
    }
}

fn geometry(text: &str) -> Result<Geometry> {
    if text
        .to_ascii_uppercase()
        .matches("GEOMETRYCOLLECTION")
        .count()
        > 10
    {
        return Err(Error::invalid("its WKT is nested too deeply"));
    }
    let (mut geometry, mut open) = (
        Geometry::default(),
        vec![
            Wkt::<f64>::from_str(text)
                .map_err(|cause| Error::invalid(format!("its WKT cannot be read: {cause}")))?,
        ],
    );
    let point = |coord: &Coord<f64>| DVec3::new(coord.x, coord.y, coord.z.unwrap_or(f64::NAN));
    let line = |line: &LineString<f64>| line.coords().iter().map(point).collect::<Vec<_>>();
    let polygon = |polygon: &Polygon<f64>| polygon.rings().iter().map(line).collect::<Vec<_>>();
    while let Some(next) = open.pop() {
        match next {
            Wkt::Point(each) => geometry.points.extend(each.coord().map(point)),
            Wkt::MultiPoint(all) => geometry.points.extend(
                all.points()
                    .iter()
                    .filter_map(|each| each.coord().map(point)),
            ),
            Wkt::LineString(each) => geometry.lines.push(line(&each)),
            Wkt::MultiLineString(all) => geometry.lines.extend(all.line_strings().iter().map(line)),
            Wkt::Polygon(each) => geometry.polygons.push(polygon(&each)),
            Wkt::MultiPolygon(all) => geometry.polygons.extend(all.polygons().iter().map(polygon)),
            Wkt::GeometryCollection(all) => open.extend(all.geometries().iter().rev().cloned()),
        }
    }
    Ok(geometry)
}

/// Gives the rows of segment tables their design attributes, and an alignment to belong to if they have none.
fn as_design(layer: &mut Layer, stem: Option<String>, options: &ReadOptions, report: &mut Report) {
    let mut alignments: Vec<(Option<String>, bool)> = Vec::new();
    for (index, feature) in layer.features.iter_mut().enumerate() {
        let is_of = |(_, entity, columns): &&columns::SegmentTable| match feature.text("entity") {
            Some(stated) => stated.trim().eq_ignore_ascii_case(entity),
            None => {
                feature.get("kind").is_none()
                    && feature.get(columns[2].0).is_some()
                    && feature.get("length").is_some()
                    && feature.get(columns[0].0).is_some()
            }
        };
        let Some((kind, ..)) = SEGMENT_TABLES.iter().find(is_of) else {
            continue;
        };
        // Beside the elements' `predefined_type`, the published heading has kept its own name.
        let headings = ["PredefinedType", "predefined_type", "type"];
        let word = headings
            .iter()
            .find_map(|heading| feature.text(heading))
            .unwrap_or_default();
        let word = word.trim().trim_matches('.');
        let ours = TYPES
            .iter()
            .find(|(only, _, theirs)| {
                ["", kind].contains(only) && theirs.eq_ignore_ascii_case(word)
            })
            .map_or(word, |(_, ours, _)| ours);
        feature
            .attributes
            .retain(|(name, _)| !headings.contains(&&**name) && name != "entity" && name != "kind");
        feature.set("kind", *kind);
        feature.set("type", ours);
        if feature.get("alignment_no").is_some() {
            continue;
        }
        let name = feature.text("alignment");
        let number = alignments
            .iter()
            .position(|(known, _)| *known == name)
            .unwrap_or_else(|| {
                alignments.push((name, false));
                alignments.len() - 1
            });
        alignments[number].1 |= *kind == "segment";
        feature.set("alignment_no", -1 - number as i64);
        feature.set("index", index as i64);
        if *kind == "cant" && feature.get("rail_head_distance").is_none() {
            report.add(
                GAUGE_ASSUMED.entry(
                    "the table has no column rail_head_distance, so standard gauge is assumed",
                ),
            );
            feature.set(
                "rail_head_distance",
                Cant::STANDARD_RAIL_HEAD_DISTANCE / unit(options).metres(),
            );
        }
    }
    for (number, (name, has_plan)) in alignments.into_iter().enumerate() {
        if options.source_crs.is_none() && options.assumed_unit.is_none() {
            report.add(
                UNITS_ASSUMED
                    .entry("a segment table states no unit; metres and radians are assumed"),
            );
        }
        let mut whole = Feature::default();
        whole.set("kind", "alignment");
        whole.set("alignment_no", -1 - number as i64);
        whole.set(
            "name",
            name.clone()
                .or(has_plan.then(|| stem.clone().unwrap_or("Alignment".to_owned()))),
        );
        whole.set("alignment", name);
        whole.set("design_version", DESIGN_VERSION);
        whole.set("length_unit", unit(options).to_string());
        layer.features.push(whole);
    }
}

fn unit(options: &ReadOptions) -> LengthUnit {
    options
        .source_crs
        .as_ref()
        .map(|crs| crs.unit)
        .or(options.assumed_unit)
        .unwrap_or_default()
}
