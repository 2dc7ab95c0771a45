//! The application schema, which gives each layer's fields their types.

use std::io;

use chainage_core::xml::Writer;
use chainage_features::{Field, FieldType, Layer, Uniform};
use chainage_model::Report;

use crate::names::{GML, escape, some};

pub(super) const NAMESPACE: &str = "urn:chainage:features:1";

/// A layer as the schema describes it. All names are XML names.
pub(super) struct FeatureType {
    pub(super) name: String,
    pub(super) fields: Vec<Field>,
    /// The name of its geometry, which no field has.
    pub(super) geometry: String,
    pub(super) uniform: Option<Uniform>,
}

impl FeatureType {
    pub(super) fn new(layer: &Layer, mut fields: Vec<Field>) -> Self {
        for field in &mut fields {
            field.name = escape(&field.name);
        }
        let mut geometry = "geometry".to_owned();
        while fields.iter().any(|field| field.name == geometry) {
            geometry.push('_');
        }
        let mut name = escape(&layer.name);
        if name == "FeatureCollection" {
            name.push('_');
        }
        let uniform = Uniform::of(layer.features.iter().map(|feature| &feature.geometry));
        Self {
            name,
            fields,
            geometry,
            uniform,
        }
    }

    fn write_properties(&self, xml: &mut Writer<'_>) -> io::Result<()> {
        if let Some(Uniform {
            dimension,
            is_multi,
        }) = self.uniform
        {
            let multi = if is_multi { "Multi" } else { "" };
            let shape = ["Point", "Curve", "Surface"][dimension];
            property(
                xml,
                &self.geometry,
                &format!("gml:{multi}{shape}PropertyType"),
            )?;
            // GDAL reads these comments, and otherwise expects arcs.
            match (shape, is_multi) {
                ("Curve", false) => xml.comment("restricted to LineString")?,
                ("Curve", true) => xml.comment("restricted to MultiLineString")?,
                ("Surface", false) => xml.comment("restricted to Polygon")?,
                ("Surface", true) => xml.comment("restricted to MultiPolygon")?,
                _ => {}
            }
        } else {
            property(xml, &self.geometry, "gml:GeometryPropertyType")?;
        }
        for field in &self.fields {
            let of = match field.kind {
                FieldType::Boolean => "xs:boolean",
                FieldType::Integer => "xs:long",
                FieldType::Real => "xs:double",
                FieldType::Text => "xs:string",
            };
            property(xml, &field.name, of)?;
        }
        Ok(())
    }
}

fn property(xml: &mut Writer<'_>, name: &str, of: &str) -> io::Result<()> {
    xml.leaf(
        "xs:element",
        &[
            ("name", some(name)),
            ("type", some(of)),
            ("minOccurs", some(0)),
        ],
        "",
    )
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

pub(super) fn schema(types: &[FeatureType], sink: &mut dyn io::Write) -> io::Result<()> {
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
    collection_type(&mut xml)?;
    for (index, kind) in types.iter().enumerate() {
        open_type(&mut xml, &kind.name, index + 1)?;
        kind.write_properties(&mut xml)?;
        xml.close_all(4)?;
    }
    xml.finish(&mut Report::new())
}

fn collection_type(xml: &mut Writer<'_>) -> io::Result<()> {
    open_type(xml, "FeatureCollection", 0)?;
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
    xml.close_all(9)
}
