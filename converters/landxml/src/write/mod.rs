//! Writes LandXML 1.2.

mod cant;
mod carries;
mod corridor;
mod element;
mod ground;
mod heading;
mod native;
mod pipes;
mod plan;
mod profile;
mod restore;
mod stationing;
mod surface;

use std::collections::HashSet;
use std::f64::consts::{FRAC_PI_2, TAU};

use chainage_core::xml::Writer;
use chainage_core::{APPROXIMATED, Output, Result, WriteOptions, map, number};
use chainage_model::{Alignment, Code, DVec3, Distance, Document, Element, LengthUnit, Report};

use self::ground::Ground;
use self::heading::{LinearUnit, heading, linear_unit};
use self::native::Source;
use crate::feature::{ATTRIBUTES, PROFILE_NAME};
use crate::native::Original;
use crate::units::format_angle;
use crate::{feature, parts};

pub(crate) use self::carries::CARRIES;

type Attribute<'a> = (&'a str, Option<String>);

/// A map coordinate has no more decimal places than this in 64 bits.
const COMPUTED_PLACES: i32 = 10;

const RENAMED: Code = Code::warning("name-made-unique");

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
    /// The alignments that spans lie along.
    alignments: &'a [Alignment],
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
            alignments: &[],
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
            .and_then(|source| source.unit("directionUnit"))
            .unwrap_or("radians");
        Some(format_angle((direction - FRAC_PI_2).rem_euclid(TAU), unit))
    }

    /// An angle, which the schema has between zero and a full turn.
    fn angle(&self, radians: f64) -> String {
        let unit = self.source.and_then(|source| source.unit("angularUnit"));
        format_angle(radians.rem_euclid(TAU), unit.unwrap_or("radians"))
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

    /// Writes a point, with its height unless that is NaN.
    fn point(&mut self, name: &'static str, point: DVec3) -> std::io::Result<()> {
        self.xml
            .leaf(name, &[], &self.coordinates(point, point.z.is_nan()))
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
    let networks = pipes::find(document);
    carries::report_exceptions(document, &networks, report);
    let unit = linear_unit(map::stated_unit(document, options)?);
    let Some(source) = Source::choose(original, document, unit, report) else {
        let context = Context::new(Writer::new(output)?, unit, None, options);
        return write_model(document, &networks, unit, context, options, report);
    };

    let mut draft = Vec::new();
    let context = Context::new(Writer::new(&mut draft)?, unit, Some(source), options);
    write_model(document, &networks, unit, context, options, report)?;
    let merged = source.merged_with(&draft, report)?;
    let mut context = Context::new(Writer::new(output)?, unit, None, options);
    native::write_merged(&merged, document, &mut context)?;
    Ok(context.xml.finish(report)?)
}

fn write_model<'a>(
    document: &'a Document,
    networks: &[pipes::Network],
    unit: LinearUnit,
    mut context: Context<'a>,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    let alignments = map::alignments_on_map(document, report)?;
    let mut grounds = ground::find(document, &alignments);
    grounds.retain(|ground| context.original(ground.element).is_none());
    let has_diameters = !networks.is_empty() && context.source.is_none();
    heading(&mut context.xml, document, unit, has_diameters, options)?;
    if !alignments.is_empty() {
        write_alignments(&alignments, &grounds, document, &mut context, report)?;
    }
    context.alignments = &document.alignments;
    let mut elsewhere = write_networks(networks, document, &mut context, report)?;
    elsewhere.extend(grounds.iter().map(|ground| ground.element));
    element::write_all(
        document,
        &elsewhere,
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

/// Writes the pipe networks that the source does not put back. It returns the elements of all networks, and the parcels that are put back.
fn write_networks(
    networks: &[pipes::Network],
    document: &Document,
    context: &mut Context<'_>,
    report: &mut Report,
) -> Result<HashSet<usize>> {
    let mut elements: HashSet<usize> = networks.iter().flat_map(pipes::Network::elements).collect();
    let mut first_new = 0;
    if let Some(Source { remainder, .. }) = context.source {
        elements.extend(remainder.first_whole..remainder.document.elements.len());
        first_new = remainder.document.groups.len();
    }
    let new: Vec<_> = networks
        .iter()
        .filter(|network| network.group >= first_new)
        .collect();
    pipes::write_all(&new, document, context, report)?;
    Ok(elements)
}

fn write_alignments(
    alignments: &[Alignment],
    grounds: &[Ground],
    document: &Document,
    context: &mut Context<'_>,
    report: &mut Report,
) -> Result<()> {
    context.xml.open("Alignments", &[])?;
    let mut names = HashSet::new();
    for (index, each) in alignments.iter().enumerate() {
        let mut found = Report::new();
        let name = unique(each.name(), &mut names, &mut found);
        let own_grounds = grounds.iter().filter(|ground| ground.alignment == index);
        let own_grounds: Vec<_> = own_grounds
            .map(|ground| (ground, &document.elements[ground.element]))
            .collect();
        alignment(each, index, name, &own_grounds, context, &mut found)?;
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
    grounds: &[(&Ground, &Element)],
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
    let has_profiles = write_profiles(alignment, index, grounds, context, report)?;
    cant::write(alignment, context, report)?;
    let mut details = details.clone();
    if has_profiles {
        details
            .properties
            .retain(|each| each.set != ATTRIBUTES || each.name != PROFILE_NAME);
    }
    feature::write(
        &mut context.xml,
        &details,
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

/// Writes the ground profiles and the design profiles of the alignment at `index`, and says whether
/// it has any.
fn write_profiles(
    alignment: &Alignment,
    index: usize,
    grounds: &[(&Ground, &Element)],
    context: &mut Context<'_>,
    report: &mut Report,
) -> Result<bool> {
    let originals = context
        .source
        .map_or(&[][..], |source| &source.remainder.originals);
    let originals: Vec<&Original> = originals
        .iter()
        .filter(|original| original.alignment == Some(index))
        .collect();
    if alignment.profiles.is_empty() && originals.is_empty() && grounds.is_empty() {
        return Ok(false);
    }
    let name = alignment
        .details
        .property(ATTRIBUTES, PROFILE_NAME)
        .map(ToString::to_string);
    context
        .xml
        .open("Profile", &[("name", name.or(text(alignment.name())))])?;
    for original in originals {
        native::write_tree(&original.source, &mut context.xml)?;
    }
    for (found, element) in grounds {
        ground::write(found, element, context)?;
    }
    for each in &alignment.profiles {
        profile::write(each, alignment.name(), context, report)?;
    }
    context.xml.close()?;
    Ok(true)
}
