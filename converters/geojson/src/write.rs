//! From features to text, one feature a line.

use std::io::Write;

use chainage_core::{Result, number};
use chainage_features::{Feature, Geometry, LazyDataset};
use chainage_model::{DVec3, Value};

/// Most features fit this many bytes.
const USUAL_LINE: usize = 1000;

pub(crate) fn dataset(dataset: LazyDataset<'_>, output: &mut dyn Write) -> Result<()> {
    let mut text = r#"{"type":"FeatureCollection","#.to_owned();
    match &dataset.crs {
        Some(crs) if crs.horizontal == "EPSG:4326" && !crs.has_heights() => {}
        Some(crs) => {
            text += r#""crs":{"type":"name","properties":{"name":"#;
            string(&mut text, &chainage_crs::to_urn_or_wkt(crs)?);
            text += "}},";
        }
        None => text += r#""crs":null,"#,
    }
    text += r#""features":["#;
    output.write_all(text.as_bytes())?;
    let mut separator = "\n";
    for layer in dataset.layers {
        layer.for_each(line, |line| {
            output.write_all(separator.as_bytes())?;
            separator = ",\n";
            Ok(output.write_all(line.as_bytes())?)
        })?;
    }
    Ok(output.write_all(b"\n]}\n")?)
}

fn line(mut each: Feature) -> String {
    each.geometry.wind_rings();
    let mut text = String::with_capacity(USUAL_LINE);
    feature(&mut text, &each);
    text
}

fn feature(text: &mut String, feature: &Feature) {
    *text += r#"{"type":"Feature","properties":{"#;
    for (index, (name, each)) in feature.attributes.iter().enumerate() {
        if index > 0 {
            text.push(',');
        }
        string(text, name);
        text.push(':');
        value(text, each);
    }
    *text += r#"},"geometry":"#;
    geometry(text, &feature.geometry);
    text.push('}');
}

fn string(text: &mut String, content: &str) {
    if content
        .bytes()
        .any(|byte| byte < b' ' || byte == b'"' || byte == b'\\')
    {
        *text += &serde_json::Value::from(content).to_string();
    } else {
        text.extend(["\"", content, "\""]);
    }
}

fn value(text: &mut String, content: &Value) {
    match content {
        Value::Real(real) if real.is_finite() => {
            let start = text.len();
            number::push(text, *real);
            // Without the point, GIS tools would make the field an integer.
            if !text[start..].contains(['.', 'e']) {
                *text += ".0";
            }
        }
        Value::Null | Value::Real(_) => *text += "null",
        Value::Boolean(_) | Value::Integer(_) => *text += &content.to_string(),
        Value::Text(content) => string(text, content),
        Value::List(members) => list(text, members, value),
        other => string(text, &other.to_string()),
    }
}

fn list<T>(text: &mut String, items: &[T], mut write: impl FnMut(&mut String, &T)) {
    text.push('[');
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            text.push(',');
        }
        write(text, item);
    }
    text.push(']');
}

fn geometry(text: &mut String, geometry: &Geometry) {
    let dimensions = if geometry.has_heights() { 3 } else { 2 };
    let position = |text: &mut String, point: &DVec3| {
        list(text, &point.to_array()[..dimensions], |text, c| {
            number::push(text, *c)
        })
    };
    let line = |text: &mut String, line: &Vec<DVec3>| list(text, line, position);
    let kinds = [
        geometry.points.len(),
        geometry.lines.len(),
        geometry.polygons.len(),
    ]
    .iter()
    .filter(|count| **count > 0)
    .count();
    if kinds == 0 {
        *text += "null";
    } else if kinds > 1 {
        *text += r#"{"type":"GeometryCollection","geometries":["#;
    }
    members(text, "Point", &geometry.points, position);
    members(text, "LineString", &geometry.lines, line);
    members(text, "Polygon", &geometry.polygons, |text, rings| {
        list(text, rings, line)
    });
    if kinds > 1 {
        *text += "]}";
    }
}

/// Writes one geometry of `kind`, or a multi-geometry for several.
fn members<T>(
    text: &mut String,
    kind: &str,
    members: &[T],
    mut write: impl FnMut(&mut String, &T),
) {
    if members.is_empty() {
        return;
    }
    let comma = if text.ends_with('}') { "," } else { "" };
    let multi = if members.len() > 1 { "Multi" } else { "" };
    text.extend([comma, r#"{"type":""#, multi, kind, r#"","coordinates":"#]);
    match members {
        [only] => write(text, only),
        _ => list(text, members, write),
    }
    text.push('}');
}
