//! From features to one table. Segments have the columns of buildingSMART's tables.

use std::io::Write;

use chainage_core::{Error, Result, number, text};
use chainage_features::{Dataset, Feature, Geometry, Layer, Uniform};
use chainage_model::{DVec3, Value};

use crate::columns::{SEGMENT_TABLES, TYPES};

pub(crate) fn dataset(dataset: Dataset, output: &mut dyn Write) -> Result<()> {
    let crs = dataset
        .crs
        .as_ref()
        .map(|crs| crs.code().map_or_else(|| chainage_crs::to_wkt(crs), Ok))
        .transpose()?;
    let mut layer = Layer::new(
        "",
        dataset
            .layers
            .into_iter()
            .flat_map(|layer| layer.features)
            .collect(),
    );
    // The first row gives the order of the columns, so segments come first.
    layer.features.sort_by_key(|feature| {
        !SEGMENT_TABLES
            .iter()
            .any(|(kind, ..)| feature.text("kind").as_deref() == Some(kind))
    });
    layer
        .features
        .iter_mut()
        .for_each(|feature| flatten(feature, crs.as_deref()));
    let (fields, rows) = layer.table();
    let (mut table, mut cells) = (
        csv::Writer::from_writer(output),
        vec![String::new(); fields.len()],
    );
    let failed = |error: csv::Error| Error::from(std::io::Error::from(error));
    let headings: Vec<_> = fields
        .iter()
        .map(|field| text::cell(&field.name).into_owned())
        .collect();
    table
        .write_record(if headings.is_empty() {
            vec!["x".to_owned(), "y".to_owned()]
        } else {
            headings
        })
        .map_err(failed)?;
    for row in rows {
        cells.iter_mut().for_each(String::clear);
        for (index, value) in row {
            cells[index] = if let Value::Real(real) = value {
                number::format(*real)
            } else {
                text::cell(&value.to_string()).into_owned()
            };
        }
        table.write_record(&cells).map_err(failed)?;
    }
    Ok(table.flush()?)
}

/// Puts a segment's attributes under their published headings, and an element's geometry in columns.
fn flatten(feature: &mut Feature, crs: Option<&str>) {
    let (kind, geometry) = (
        feature.text("kind").unwrap_or_default(),
        std::mem::take(&mut feature.geometry),
    );
    let mut rest = std::mem::take(&mut feature.attributes);
    if let Some((_, entity, columns)) = SEGMENT_TABLES.iter().find(|(known, ..)| *known == kind) {
        let mut take = |name: &str| {
            rest.extract_if(.., |(known, _)| known == name)
                .next()
                .map(|(_, value)| value)
        };
        let ours = take("type").map(|word| word.to_string());
        feature.set("Entity", *entity);
        feature.set(
            "PredefinedType",
            TYPES
                .iter()
                .find(|(_, word, _)| ours.as_deref() == Some(word))
                .map(|(.., theirs)| *theirs),
        );
        feature
            .attributes
            .push(("Name".into(), take("name").into()));
        for (name, heading) in *columns {
            feature.attributes.push((
                (*heading).into(),
                take(name)
                    .or(name.ends_with("_radius").then_some(Value::Real(0.0)))
                    .into(),
            ));
        }
    }
    let is_design = rest.iter().any(|(name, _)| name == "alignment_no");
    for (name, value) in rest {
        // A user's own attribute must not be read back as a place.
        let is_taken = !is_design
            && ["x", "y", "z", "wkt", "crs", "entity"]
                .iter()
                .any(|ours| name.eq_ignore_ascii_case(ours));
        feature.attributes.push((
            if is_taken {
                format!("Attributes.{name}").into()
            } else {
                name
            },
            value,
        ));
    }
    if is_design {
        return;
    }
    let middle = geometry.middle();
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        feature.attributes.push((
            name.into(),
            middle
                .map(|point| number::round(point[axis], 10))
                .filter(|coordinate| !coordinate.is_nan())
                .into(),
        ));
    }
    feature.set("crs", crs.filter(|_| middle.is_some()));
    if geometry.vertices().nth(1).is_some() {
        feature.set("WKT", wkt(&geometry));
    }
}

fn wkt(geometry: &Geometry) -> String {
    let (size, suffix) = if geometry.has_heights() {
        (3, " Z ")
    } else {
        (2, " ")
    };
    let list = |items: Vec<String>| format!("({})", items.join(","));
    let line = |points: &[DVec3]| {
        list(
            points
                .iter()
                .map(|point| {
                    point.to_array()[..size]
                        .iter()
                        .map(|each| number::format(*each))
                        .collect::<Vec<_>>()
                        .join(" ")
                })
                .collect(),
        )
    };
    let members: [(&str, Vec<String>); 3] = [
        (
            "POINT",
            geometry
                .points
                .iter()
                .map(|point| line(&[*point]))
                .collect(),
        ),
        (
            "LINESTRING",
            geometry.lines.iter().map(|each| line(each)).collect(),
        ),
        (
            "POLYGON",
            geometry
                .polygons
                .iter()
                .map(|rings| list(rings.iter().map(|ring| line(ring)).collect()))
                .collect(),
        ),
    ];
    let tagged = |(name, parts): (&str, Vec<String>)| match &parts[..] {
        [] => None,
        [only] => Some(format!("{name}{suffix}{only}")),
        _ => Some(format!("MULTI{name}{suffix}{}", list(parts))),
    };
    let all: Vec<String> = members.into_iter().filter_map(tagged).collect();
    if Uniform::of([geometry]).is_some() {
        all.concat()
    } else {
        format!("GEOMETRYCOLLECTION{suffix}{}", list(all))
    }
}
