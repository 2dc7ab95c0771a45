//! Simple features, with the application schema that gives their fields types.

pub(crate) mod geometry;

use std::io;

use chainage_core::xml::Writer;
use chainage_core::{Output, Result, number};
use chainage_features::{Dataset, Field, FieldType, Uniform};
use chainage_model::{Code, Report, Value};

use self::geometry::File;
use crate::names::{GML, XSI, escape, some};

const NO_SCHEMA: Code = Code::warning("schema-not-written");
const NAMESPACE: &str = "urn:chainage:features:1";

/// A layer as the schema describes it.
struct FeatureType {
    name: String,
    fields: Vec<Field>,
    /// The name of its geometry, which no field has.
    geometry: String,
    uniform: Option<Uniform>,
}

/// A value as XML Schema spells it.
pub(crate) fn spelled(value: &Value) -> String {
    match value {
        Value::Real(real) if real.is_infinite() => {
            if *real > 0.0 { "INF" } else { "-INF" }.to_owned()
        }
        // Without the point, a reader that has no schema would take the field for whole numbers.
        Value::Real(real) if real.fract() == 0.0 && real.abs() < 1e15 => format!("{real:.1}"),
        Value::Real(real) => number::format(*real),
        other => other.to_string(),
    }
}

pub(crate) fn dataset(
    dataset: &Dataset,
    output: &mut Output<'_>,
    report: &mut Report,
) -> Result<()> {
    let encoded = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"-._".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    let location = output.stem().map(|stem| {
        format!(
            "{NAMESPACE} {}.xsd",
            stem.bytes().map(encoded).collect::<String>()
        )
    });
    if location.is_none() {
        report.add(NO_SCHEMA.entry(
            "a stream has no application schema beside it, so GIS tools guess the fields' types",
        ));
    }
    let (mut file, mut types) = (File::new(output, dataset.crs.as_ref(), report)?, Vec::new());
    let root = [
        ("xmlns:ch", some(NAMESPACE)),
        ("xmlns:gml", some(GML)),
        ("xmlns:xsi", some(XSI)),
        ("xsi:schemaLocation", location),
        ("gml:id", some("collection")),
    ];
    file.xml.open("ch:FeatureCollection", &root)?;
    file.bounds(dataset.features().map(|feature| &feature.geometry))?;
    for layer in &dataset.layers {
        let (mut fields, rows) = layer.table();
        fields
            .iter_mut()
            .for_each(|field| field.name = escape(&field.name));
        let geometry = (0..)
            .map(|extra| format!("geometry{}", "_".repeat(extra)))
            .find(|name| fields.iter().all(|field| field.name != *name))
            .unwrap_or_default();
        let name = escape(&layer.name)
            + if layer.name == "FeatureCollection" {
                "_"
            } else {
                ""
            };
        let kind = FeatureType {
            name,
            geometry,
            uniform: Uniform::of(layer.features.iter().map(|feature| &feature.geometry)),
            fields,
        };
        let tags: Vec<String> = kind
            .fields
            .iter()
            .map(|field| format!("ch:{}", field.name))
            .collect();
        for (feature, row) in layer.features.iter().zip(rows) {
            file.open_object(&["ch:featureMember", &format!("ch:{}", kind.name)])?;
            if !feature.geometry.is_empty() {
                file.xml.open(&format!("ch:{}", kind.geometry), &[])?;
                file.geometry(
                    &feature.geometry,
                    kind.uniform.is_some_and(|uniform| uniform.is_multi),
                )?;
                file.xml.close()?;
            }
            row.into_iter()
                .try_for_each(|(index, value)| file.xml.leaf(&tags[index], &[], &spelled(value)))?;
            file.xml.close_all(2)?;
        }
        types.push(kind);
    }
    file.xml.finish(report)?;
    let mut bytes = Vec::new();
    schema(&types, &mut bytes)?;
    output.set_side_file(".xsd", Some(bytes));
    // GDAL keeps what it guessed of an earlier file in this one, and would trust it.
    output.set_side_file(".gfs", None);
    Ok(())
}

/// Opens a feature's element and its type, as far as the sequence of its properties.
fn open_type(xml: &mut Writer<'_>, name: &str, number: usize) -> io::Result<()> {
    xml.leaf(
        "xs:element",
        &[
            ("name", some(name)),
            ("type", some(format_args!("ch:Type{number}"))),
            ("substitutionGroup", some("gml:AbstractFeature")),
        ],
        "",
    )?;
    xml.open(
        "xs:complexType",
        &[("name", some(format_args!("Type{number}")))],
    )?;
    xml.open_all(
        &["xs:complexContent", "xs:extension"],
        &[("base", some("gml:AbstractFeatureType"))],
    )?;
    xml.open("xs:sequence", &[])
}

fn schema(types: &[FeatureType], sink: &mut dyn io::Write) -> io::Result<()> {
    let mut xml = Writer::new(sink)?;
    xml.open(
        "xs:schema",
        &[
            ("xmlns:xs", some("http://www.w3.org/2001/XMLSchema")),
            ("xmlns:gml", some(GML)),
            ("xmlns:ch", some(NAMESPACE)),
            ("targetNamespace", some(NAMESPACE)),
            ("elementFormDefault", some("qualified")),
        ],
    )?;
    xml.leaf(
        "xs:import",
        &[
            ("namespace", some(GML)),
            (
                "schemaLocation",
                some("http://schemas.opengis.net/gml/3.2.1/gml.xsd"),
            ),
        ],
        "",
    )?;
    open_type(&mut xml, "FeatureCollection", 0)?;
    xml.open(
        "xs:element",
        &[
            ("name", some("featureMember")),
            ("minOccurs", some(0)),
            ("maxOccurs", some("unbounded")),
        ],
    )?;
    xml.open_all(
        &["xs:complexType", "xs:complexContent", "xs:extension"],
        &[("base", some("gml:AbstractFeatureMemberType"))],
    )?;
    xml.open("xs:sequence", &[])?;
    xml.leaf("xs:element", &[("ref", some("gml:AbstractFeature"))], "")?;
    xml.close_all(9)?;
    for (index, kind) in types.iter().enumerate() {
        open_type(&mut xml, &kind.name, index + 1)?;
        let property = |xml: &mut Writer<'_>, name: &str, of: &str| {
            xml.leaf(
                "xs:element",
                &[
                    ("name", some(name)),
                    ("type", some(of)),
                    ("minOccurs", some(0)),
                ],
                "",
            )
        };
        let shape = kind.uniform.map_or("Geometry".to_owned(), |each| {
            ["", "Multi"][usize::from(each.is_multi)].to_owned()
                + ["Point", "Curve", "Surface"][each.dimension]
        });
        property(
            &mut xml,
            &kind.geometry,
            &format!("gml:{shape}PropertyType"),
        )?;
        // GDAL reads these comments, and otherwise expects arcs.
        let restrictions = [
            ("Curve", "restricted to LineString"),
            ("Surface", "restricted to Polygon"),
            ("MultiCurve", "restricted to MultiLineString"),
            ("MultiSurface", "restricted to MultiPolygon"),
        ];
        restrictions
            .iter()
            .filter(|(known, _)| *known == shape)
            .try_for_each(|(_, text)| xml.comment(text))?;
        for field in &kind.fields {
            let of = match field.kind {
                FieldType::Boolean => "xs:boolean",
                FieldType::Integer => "xs:long",
                FieldType::Real => "xs:double",
                FieldType::Text => "xs:string",
            };
            property(&mut xml, &field.name, of)?;
        }
        xml.close_all(4)?;
    }
    xml.finish(&mut Report::new())
}
