//! Writes LandXML 1.2.

mod cant;
mod carries;
mod corridor;
mod element;
mod native;
mod plan;
mod profile;
mod restore;
mod stationing;
mod surface;

use std::collections::HashSet;
use std::f64::consts::{FRAC_PI_2, TAU};

use chainage_core::xml::Writer;
use chainage_core::{APPROXIMATED, Output, Result, WriteOptions, map, number};
use chainage_model::{Alignment, Code, Crs, DVec2, DVec3, Distance, Document, LengthUnit, Report};

use self::native::Source;
use crate::native::Original;
use crate::units::format_angle;
use crate::{feature, parts};

pub(crate) use self::carries::CARRIES;

type Attribute<'a> = (&'a str, Option<String>);

/// A map coordinate has no more decimal places than this in 64 bits.
const COMPUTED_PLACES: i32 = 10;

const RENAMED: Code = Code::warning("name-made-unique");

const NAMESPACE: &str = "http://www.landxml.org/schema/LandXML-1.2";

/// What every part of a file is written with.
struct Context<'a> {
    xml: Writer<'a>,
    unit: LengthUnit,
    imperial: bool,
    tolerance: f64,
    /// The start station of the alignment being written.
    start: f64,
    /// The source, while the draft is written that its leftovers go into.
    source: Option<Source<'a>>,
}
impl<'a> Context<'a> {
    fn new(
        xml: Writer<'a>,
        unit: LinearUnit,
        source: Option<Source<'a>>,
        options: &WriteOptions,
    ) -> Self {
        Self {
            xml,
            unit: unit.length,
            imperial: unit.imperial,
            tolerance: options.alignment_tolerance(),
            start: 0.0,
            source,
        }
    }

    /// The source of the element at this index, if it is written as it was read.
    fn original(&self, element: usize) -> Option<&'a Original> {
        let originals = &self.source?.remainder.originals;
        let found = originals.binary_search_by_key(&element, |original| original.element);
        found.ok().map(|index| &originals[index])
    }

    /// The schema counts directions anticlockwise from north.
    fn direction(&self, direction: f64) -> Option<String> {
        let unit = self
            .source
            .and_then(Source::direction_unit)
            .unwrap_or("radians");
        Some(format_angle((direction - FRAC_PI_2).rem_euclid(TAU), unit))
    }

    /// A length in the file's unit, as an attribute value.
    fn length(&self, metres: f64) -> Option<String> {
        Some(if metres.is_infinite() {
            "INF".to_owned()
        } else {
            number::format(self.unit.express(metres))
        })
    }

    /// A length that arithmetic gave, without its noise.
    fn computed(&self, metres: f64) -> String {
        number::format(number::round(self.unit.express(metres), COMPUTED_PLACES))
    }

    /// The internal station of a distance.
    fn station(&self, distance: Distance) -> String {
        self.computed(self.start + distance.0)
    }

    /// Northing, easting and, unless `flat`, height.
    fn coordinates(&self, point: DVec3, flat: bool) -> String {
        [point.y, point.x, point.z][..if flat { 2 } else { 3 }]
            .iter()
            .map(|metres| self.computed(*metres))
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn point_list(&mut self, points: &[DVec3], flat: bool) -> std::io::Result<()> {
        let text = points
            .iter()
            .map(|point| self.coordinates(*point, flat))
            .collect::<Vec<_>>()
            .join(" ");
        self.xml
            .leaf(if flat { "PntList2D" } else { "PntList3D" }, &[], &text)
    }

    fn point(&mut self, name: &'static str, point: DVec2) -> std::io::Result<()> {
        let text = format!("{} {}", self.computed(point.y), self.computed(point.x));
        self.xml.leaf(name, &[], &text)
    }
}

fn text(value: &str) -> Option<String> {
    Some(value.to_owned())
}

pub(crate) fn document(
    original: &Document,
    output: &mut Output<'_>,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    let document = &*map::in_target_crs(original, options, report)?;
    options.report_gis_options(report);
    carries::report_exceptions(document, report);
    let unit = linear_unit(map::stated_unit(document, options)?);
    let Some(source) = Source::choose(original, document, unit, report) else {
        let context = Context::new(Writer::new(output)?, unit, None, options);
        return write_model(document, unit, context, options, report);
    };

    let mut draft = Vec::new();
    let context = Context::new(Writer::new(&mut draft)?, unit, Some(source), options);
    write_model(document, unit, context, options, report)?;
    let merged = source.merged_with(&draft, report)?;
    let mut context = Context::new(Writer::new(output)?, unit, None, options);
    native::write_merged(&merged, document, &mut context)?;
    Ok(context.xml.finish(report)?)
}

fn write_model(
    document: &Document,
    unit: LinearUnit,
    mut context: Context<'_>,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    let alignments = map::alignments_on_map(document, report)?;
    heading(&mut context.xml, document, unit, options)?;
    if !alignments.is_empty() {
        write_alignments(&alignments, document, &mut context, report)?;
    }
    element::write_all(
        document,
        options.footprint_tolerance(),
        &mut context,
        report,
    )?;
    let to_map = document.georeference.conversion.to_affine();
    let mut names = HashSet::new();
    for (index, each) in document.surfaces().enumerate() {
        if index == 0 {
            context.xml.open("Surfaces", &[])?;
        }
        surface::write(
            each,
            unique(each.name(), &mut names, report),
            to_map,
            &mut context,
        )?;
    }
    Ok(context.xml.finish(report)?)
}

fn write_alignments(
    alignments: &[Alignment],
    document: &Document,
    context: &mut Context<'_>,
    report: &mut Report,
) -> Result<()> {
    context.xml.open("Alignments", &[])?;
    let mut names = HashSet::new();
    for (index, each) in alignments.iter().enumerate() {
        let mut found = Report::new();
        let name = unique(each.name(), &mut names, &mut found);
        alignment(each, index, name, context, &mut found)?;
        let along: Vec<_> = document
            .elements
            .iter()
            .filter(|element| {
                !element.sections.is_empty()
                    && element
                        .placement
                        .along
                        .is_some_and(|along| along.alignment == index)
            })
            .collect();
        corridor::cross_sections(&along, &document.georeference.conversion, context)?;
        context.xml.close()?;
        report.absorb(found, Some(each.name()));
    }
    context.xml.close()?;
    Ok(())
}

/// Opens the file, and writes its units, its CRS and its project.
fn heading(
    xml: &mut Writer<'_>,
    document: &Document,
    unit: LinearUnit,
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
    units(xml, unit.name, unit.imperial)?;
    if let Some(crs) = &document.georeference.crs {
        coordinate_system(xml, crs)?;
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
struct LinearUnit {
    length: LengthUnit,
    name: &'static str,
    imperial: bool,
}

/// A unit that has no name in LandXML becomes the metre.
fn linear_unit(length: LengthUnit) -> LinearUnit {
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

fn units(xml: &mut Writer<'_>, linear: &str, imperial: bool) -> std::io::Result<()> {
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
    xml.open("Units", &[])?;
    xml.leaf(
        system,
        &names.into_iter().zip(values.map(text)).collect::<Vec<_>>(),
        "",
    )?;
    xml.close()
}

fn coordinate_system(xml: &mut Writer<'_>, crs: &Crs) -> Result<()> {
    let epsg = crs.horizontal.strip_prefix("EPSG:");
    let coded = epsg.is_some() && crs.code().is_some();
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

/// The schema wants each alignment's name to be its own.
fn unique(name: &str, taken: &mut HashSet<String>, report: &mut Report) -> String {
    let numbered = (taken.len() + 1..).map(|number| format!("{name} ({number})"));
    let free = std::iter::once(name.to_owned())
        .chain(numbered)
        .find(|candidate| !taken.contains(candidate))
        .unwrap_or_default();
    if free != name {
        report.add(
            RENAMED.entry("LandXML needs unique names, so a number is added to a repeated one"),
        );
    }
    taken.insert(free.clone());
    free
}

/// Opens an `Alignment` and writes its layouts.
fn alignment(
    alignment: &Alignment,
    index: usize,
    name: String,
    context: &mut Context<'_>,
    report: &mut Report,
) -> Result<()> {
    let details = &alignment.details;
    let start = alignment.stationing.start();
    context.start = start.ahead.0;
    let original = details.name.clone().filter(|original| *original != name);
    let attributes = [
        ("name", Some(name)),
        ("length", Some(context.computed(alignment.length()))),
        ("staStart", context.length(context.start)),
        ("desc", details.description.clone()),
        ("oID", details.id.clone()),
        ("state", feature::state(details)),
    ];
    context.xml.open("Alignment", &attributes)?;
    plan::write(&alignment.plan, context, report)?;
    stationing::write(alignment, context)?;
    write_profiles(alignment, index, context, report)?;
    cant::write(alignment, context, report)?;
    feature::write(
        &mut context.xml,
        details,
        &[
            ("name", original.into()),
            ("stationPrefix", start.prefix.clone().into()),
            (
                "stationScale",
                (start.scale != 1.0).then_some(start.scale).into(),
            ),
        ],
    )?;
    if start.increasing {
        parts::write(&mut context.xml, Distance(0.0), &start.details)?;
    }
    for referent in &alignment.referents {
        if corridor::is_superelevation(referent) {
            corridor::superelevation(referent, context)?;
        }
    }
    Ok(())
}

/// Writes the design profiles, and the source's ground profiles of the alignment at `index`.
fn write_profiles(
    alignment: &Alignment,
    index: usize,
    context: &mut Context<'_>,
    report: &mut Report,
) -> Result<()> {
    let originals = context
        .source
        .map_or(&[][..], |source| &source.remainder.originals);
    let grounds: Vec<&Original> = originals
        .iter()
        .filter(|original| original.alignment == Some(index))
        .collect();
    if alignment.profiles.is_empty() && grounds.is_empty() {
        return Ok(());
    }
    context
        .xml
        .open("Profile", &[("name", text(alignment.name()))])?;
    for ground in grounds {
        native::write_tree(&ground.source, &mut context.xml)?;
    }
    for each in &alignment.profiles {
        profile::write(each, alignment.name(), context, report)?;
    }
    Ok(context.xml.close()?)
}
