//! The start of a file: its units, its CRS and its project.

use chainage_core::xml::Writer;
use chainage_core::{Result, WriteOptions};
use chainage_model::{Crs, Document, LengthUnit};

use super::text;
use crate::feature;

const NAMESPACE: &str = "http://www.landxml.org/schema/LandXML-1.2";

/// Opens the file, and writes its units, its CRS and its project.
pub(super) fn heading(
    xml: &mut Writer<'_>,
    document: &Document,
    unit: LinearUnit,
    has_diameters: bool,
    options: &WriteOptions,
) -> Result<()> {
    let (date, time) = options.date_and_time();

    xml.open(
        "LandXML",
        &[
            ("xmlns", text(NAMESPACE)),
            ("version", text("1.2")),
            ("date", Some(date)),
            ("time", Some(time)),
        ],
    )?;
    units(xml, unit.name, unit.imperial, has_diameters)?;
    if let Some(crs) = &document.georeference.crs {
        coordinate_system(xml, &chainage_crs::with_plain_heights(crs))?;
    }
    let project = &document.details;
    if *project != Default::default() {
        let name = project.name.clone().or(text(""));
        xml.open(
            "Project",
            &[
                ("name", name),
                ("desc", project.description.clone()),
                ("state", feature::state(project)),
            ],
        )?;
        feature::write(xml, project, &[("id", project.id.clone().into())])?;
        xml.close()?;
    }
    xml.leaf(
        "Application",
        &[
            ("name", text("chainage")),
            ("version", text(env!("CARGO_PKG_VERSION"))),
        ],
        "",
    )?;
    Ok(())
}

/// A unit of length that LandXML has a name for.
#[derive(Clone, Copy)]
pub(super) struct LinearUnit {
    pub(super) length: LengthUnit,
    name: &'static str,
    pub(super) imperial: bool,
}

/// A unit that has no name in LandXML becomes the metre.
pub(super) fn linear_unit(length: LengthUnit) -> LinearUnit {
    let (length, name, imperial) = match length.to_string().as_str() {
        "mm" => (length, "millimeter", false),
        "cm" => (length, "centimeter", false),
        "km" => (length, "kilometer", false),
        "ft" => (length, "foot", true),
        "usft" => (length, "USSurveyFoot", true),
        "in" => (length, "inch", true),
        "mi" => (length, "mile", true),
        _ => (LengthUnit::METRE, "meter", false),
    };
    LinearUnit {
        length,
        name,
        imperial,
    }
}

fn units(
    xml: &mut Writer<'_>,
    linear: &str,
    imperial: bool,
    has_diameters: bool,
) -> std::io::Result<()> {
    let (system, [area, volume, temperature, pressure]) = if imperial {
        (
            "Imperial",
            ["squareFoot", "cubicFeet", "fahrenheit", "inHG"],
        )
    } else {
        ("Metric", ["squareMeter", "cubicMeter", "celsius", "HPA"])
    };
    let names = [
        "linearUnit",
        "areaUnit",
        "volumeUnit",
        "temperatureUnit",
        "pressureUnit",
        "angularUnit",
        "directionUnit",
    ];
    let values = [
        linear,
        area,
        volume,
        temperature,
        pressure,
        "radians",
        "radians",
    ];
    let mut attributes: Vec<_> = names.into_iter().zip(values.map(text)).collect();
    attributes.push(("diameterUnit", text(linear).filter(|_| has_diameters)));
    xml.open("Units", &[])?;
    xml.leaf(system, &attributes, "")?;
    xml.close()
}

fn coordinate_system(xml: &mut Writer<'_>, crs: &Crs) -> Result<()> {
    let epsg = crs.horizontal.strip_prefix("EPSG:");
    let coded = epsg.is_some() && crs.is_named_by_code();
    let attributes = [
        ("name", text(&crs.name)),
        ("epsgCode", if coded { epsg.and_then(text) } else { None }),
        (
            "ogcWktCode",
            if coded {
                None
            } else {
                Some(chainage_crs::to_wkt(crs)?)
            },
        ),
        (
            "verticalCoordinateSystemName",
            crs.vertical_code().and_then(text),
        ),
        ("compoundCoordinateSystemName", crs.compound.clone()),
    ];
    Ok(xml.leaf("CoordinateSystem", &attributes, "")?)
}
