//! KML 2.2, with a folder and a schema for each layer.

use std::io::{self, Write};

use chainage_core::xml::Writer;
use chainage_core::{Result, number};
use chainage_features::{Field, FieldType, Geometry, Layer, Row};
use chainage_model::{DVec3, Report, Value};

/// The attributes that are a placemark's own elements, in their order.
const OWN: [&str; 2] = ["name", "description"];

fn some(text: impl ToString) -> Option<String> {
    Some(text.to_string())
}

pub(super) fn write(layers: &[Layer], output: &mut dyn Write, report: &mut Report) -> Result<()> {
    let mut xml = Writer::new(output)?;
    xml.open("kml", &[("xmlns", some("http://www.opengis.net/kml/2.2"))])?;
    xml.open("Document", &[])?;
    let tables: Vec<_> = layers.iter().map(Layer::table).collect();
    for (index, (layer, (fields, rows))) in layers.iter().zip(&tables).enumerate() {
        xml.open(
            "Schema",
            &[
                ("name", some(&layer.name)),
                ("id", some(format_args!("schema{index}"))),
            ],
        )?;
        for (field, kind) in fields.iter().zip(types(fields, rows)) {
            if !OWN.contains(&field.name.as_str()) {
                xml.leaf(
                    "SimpleField",
                    &[("name", some(&field.name)), ("type", some(kind))],
                    "",
                )?;
            }
        }
        xml.close()?;
    }
    for (index, (layer, (fields, rows))) in layers.iter().zip(&tables).enumerate() {
        xml.open("Folder", &[])?;
        xml.leaf("name", &[], &layer.name)?;
        for (feature, row) in layer.features.iter().zip(rows) {
            placemark(&mut xml, index, fields, row, &feature.geometry)?;
        }
        xml.close()?;
    }
    Ok(xml.finish(report)?)
}

/// KML's integers have 32 bits, so a field with a longer one is text.
fn types(fields: &[Field], rows: &[Row<'_>]) -> Vec<&'static str> {
    let name = |field: &Field| match field.kind {
        FieldType::Boolean => "bool",
        FieldType::Integer => "int",
        FieldType::Real => "double",
        FieldType::Text => "string",
    };
    let mut types: Vec<&str> = fields.iter().map(name).collect();
    for (column, value) in rows.iter().flatten() {
        if types[*column] == "int"
            && matches!(value, Value::Integer(number) if i32::try_from(*number).is_err())
        {
            types[*column] = "string";
        }
    }
    types
}

fn placemark(
    xml: &mut Writer<'_>,
    schema: usize,
    fields: &[Field],
    row: &Row<'_>,
    geometry: &Geometry,
) -> io::Result<()> {
    xml.open("Placemark", &[])?;
    for name in OWN {
        if let Some((_, value)) = row.iter().find(|(column, _)| fields[*column].name == name) {
            xml.leaf(name, &[], &value.to_string())?;
        }
    }
    if !geometry.lines.is_empty() || !geometry.polygons.is_empty() {
        // A viewer would fill polygons in white.
        xml.open("Style", &[])?;
        xml.nested(&["LineStyle", "color"], "ff0000ff")?;
        xml.nested(&["PolyStyle", "fill"], "0")?;
        xml.close()?;
    }
    xml.open_all(
        &["ExtendedData", "SchemaData"],
        &[("schemaUrl", some(format_args!("#schema{schema}")))],
    )?;
    for (column, value) in row {
        let field = &fields[*column];
        let text = match value {
            Value::Boolean(truth) if field.kind == FieldType::Boolean => {
                u8::from(*truth).to_string()
            }
            Value::Real(real) if field.kind == FieldType::Real => number::format(*real),
            other => other.to_string(),
        };
        if !OWN.contains(&field.name.as_str()) {
            xml.leaf("SimpleData", &[("name", some(&field.name))], &text)?;
        }
    }
    xml.close_all(2)?;
    shape(xml, geometry)?;
    xml.close()
}

fn shape(xml: &mut Writer<'_>, geometry: &Geometry) -> io::Result<()> {
    let dimension = if geometry.has_heights() { 3 } else { 2 };
    let position = |point: &DVec3| point.to_array().map(number::format)[..dimension].join(",");
    let list = |points: &[DVec3]| points.iter().map(position).collect::<Vec<_>>().join(" ");
    let open = |xml: &mut Writer<'_>, name: &str| {
        xml.open(name, &[])?;
        if dimension == 3 {
            xml.leaf("altitudeMode", &[], "absolute")
        } else {
            Ok(())
        }
    };
    let is_multi = geometry.points.len() + geometry.lines.len() + geometry.polygons.len() > 1;
    if is_multi {
        xml.open("MultiGeometry", &[])?;
    }
    let points = geometry
        .points
        .iter()
        .map(|point| ("Point", std::slice::from_ref(point)));
    for (name, vertices) in
        points.chain(geometry.lines.iter().map(|line| ("LineString", &line[..])))
    {
        open(xml, name)?;
        xml.leaf("coordinates", &[], &list(vertices))?;
        xml.close()?;
    }
    for rings in &geometry.polygons {
        open(xml, "Polygon")?;
        for (index, ring) in rings.iter().enumerate() {
            xml.nested(
                &[
                    if index == 0 {
                        "outerBoundaryIs"
                    } else {
                        "innerBoundaryIs"
                    },
                    "LinearRing",
                    "coordinates",
                ],
                &list(ring),
            )?;
        }
        xml.close()?;
    }
    xml.close_all(usize::from(is_multi))
}
