//! The dataset, and its features.

mod alignment;
mod context;
mod design;
mod feature;
mod plan;

use chainage_core::xml::{Element, Ignored};
use chainage_core::{
    EMPTY_ALIGNMENT, Error, NOT_CONVERTED, ReadOptions, Result, Salvage, UNREADABLE, map,
};
use chainage_features::{Dataset, Feature, Layer};
use chainage_model::{Alignment, Code, Details, Document, LengthUnit, Report, Setting};

use self::context::Context;
use self::design::{agrees, designed, tolerance_of};
use self::feature::{add_features, feature};
use crate::read::geometry::{Geometries, Reading};

const DESIGN_OUTDATED: Code = Code::warning("design-outdated");

const IGNORED: [Ignored; 7] = [
    Ignored::new(
        "LandInfraDataset",
        "dateTime datasetVersion application author language defaultCRS datasetID",
        "it describes the file",
    ),
    Ignored::new(
        "Alignment2DHorSegment Alignment2DVertSegment",
        "tangentialContinuity",
        "it follows from the segments",
    ),
    Ignored::new(
        "Alignment2DHorizontal Alignment2DVertical",
        "location state measuredAlong",
        "the schema asks for it, and it is the same in every design",
    ),
    Ignored::new(
        "AffinePlacement",
        "inDimension outDimension refDirection",
        "the second axis is square to the first",
    ),
    Ignored::new(
        "LinearElement Referent RestartReferent PositionExpression",
        "feature defaultLRM measure ownedBy linearElement lrm",
        "it says again what the distances are measured along",
    ),
    Ignored::new(
        "startValue restartValue",
        "@lrm",
        "stations are the only other method of measuring",
    ),
    Ignored::new("Property", "valueType", "it follows from the value"),
];

/// A linear element links to an alignment, its curve or its plan, whose ids come this early.
const LINKED_DESCENDANTS: usize = 8;
/// The link comes this early in a linear element, before any number of referents.
const LINKING_CHILDREN: usize = 5;

pub(crate) fn document(
    root: &Element,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    if !root.is("LandInfraDataset") && !root.is("FeatureCollection") {
        return Err(Error::invalid(
            "this is not InfraGML: it has no LandInfraDataset",
        ));
    }
    let mut geometries = Geometries::new(root, options);
    let first_with_crs = root
        .descendants()
        .find(|each| each.attribute("srsName").is_some());
    geometries.reading(first_with_crs.unwrap_or(root), Reading::default(), report)?;
    let crs = geometries.take_crs();

    let mut sources = Vec::new();
    add_features(root, &mut sources);
    let (alignments, others): (Vec<&Element>, Vec<&Element>) = sources
        .into_iter()
        .partition(|source| source.is("Alignment"));
    let lines: Vec<&Element> = root
        .descendants()
        .filter(|each| each.is("LinearElement"))
        .collect();

    let mut salvage = Salvage::default();
    let features = plain_features(&others, &mut geometries, &mut salvage, report);
    let dataset = Dataset::new(crs.clone(), vec![Layer::new("", features)]);
    let mut with_unit = options.clone();
    with_unit.assumed_unit = stated_unit(&lines).or(options.assumed_unit);
    let mut document = chainage_features::into_document(dataset, &with_unit, report)?;
    document.source.version = root.child_text("infraVersion").map(str::to_owned);
    document.details = Details::new(
        None,
        root.child_text("name"),
        root.child_text("description"),
    );

    let crs = map::choose_crs(crs, options, &mut Report::new());
    if !alignments.is_empty() {
        super::refuse_left_handed(crs.as_ref())?;
    }
    if !alignments.is_empty() && crs.is_some_and(|crs| crs.geographic) {
        return Err(
            Error::unsupported("its alignments have lengths, and its CRS is in degrees")
                .hint("name a projected CRS")
                .mended_by(&[Setting::SourceCrs]),
        );
    }
    let mut context = Context {
        geometries: &mut geometries,
        unit: document.length_unit,
    };
    for source in alignments {
        let mut of_segments = Report::new();
        let stated = stated_alignment(source, root, &lines, &mut context, &mut of_segments);
        add_alignment(
            &mut document,
            source,
            (stated, of_segments),
            &mut salvage,
            report,
        );
    }
    salvage.finish(document.is_empty())?;
    take_our_own(root);
    root.ignore(&crate::read::IGNORED);
    root.ignore(&IGNORED);
    root.report_left(report);
    Ok(document)
}

fn stated_unit(lines: &[&Element]) -> Option<LengthUnit> {
    lines
        .iter()
        .find_map(|line| LengthUnit::from_symbol(line.child("measure")?.attribute("uom")?))
}

fn plain_features(
    sources: &[&Element],
    geometries: &mut Geometries<'_>,
    salvage: &mut Salvage,
    report: &mut Report,
) -> Vec<Feature> {
    let mut features = Vec::new();
    for source in sources {
        let read = feature(source, geometries, report);
        let is_only_holder = source.is("Railway") || source.name.ends_with("Set");
        match salvage.keep_from(source, read, "a feature", &source.name, report) {
            Some(Some(feature)) => features.push(feature),
            Some(None) if !is_only_holder => {
                source.take_all();
                let message = "a feature with neither geometry nor properties is left out";
                report.add(
                    NOT_CONVERTED
                        .entry(message)
                        .about(&source.name)
                        .at(source.place()),
                );
            }
            _ => {}
        }
    }
    features
}

/// Adds the alignment of the design attributes if that agrees with the one that the segments state,
/// and else the stated one with its findings.
fn add_alignment(
    document: &mut Document,
    source: &Element,
    (stated, mut findings): (Result<Option<Alignment>>, Report),
    salvage: &mut Salvage,
    report: &mut Report,
) {
    let name = source
        .child_text("name")
        .or(source.attribute("id"))
        .unwrap_or("unnamed");
    let design = match designed(source, report) {
        Ok(design) => design.filter(|design| design.alignments.len() == 1),
        Err(error) => {
            report.add(
                error
                    .as_entry(UNREADABLE, "the design attributes")
                    .about(name),
            );
            None
        }
    };
    let stated = match salvage.keep_from(source, stated, "the alignment", name, report) {
        Some(None) => {
            source.take_all();
            let message = "the alignment has no geometry and is left out";
            report.add(
                EMPTY_ALIGNMENT
                    .entry(message)
                    .about(name)
                    .at(source.place()),
            );
            return;
        }
        found => found.flatten(),
    };
    if let Some(mut design) = design {
        if let Some(stated) = &stated
            && agrees(&design.alignments[0], stated, tolerance_of(source))
        {
            document.details = design.details;
            document.georeference.crs =
                document.georeference.crs.take().or(design.georeference.crs);
            document.alignments.append(&mut design.alignments);
            return;
        }
        findings.add(DESIGN_OUTDATED.entry("its segments were changed after its design attributes were written, so the segments are used"));
    }
    report.absorb(findings, Some(name));
    document.alignments.extend(stated);
}

/// The alignment in InfraGML's own terms, with the stationing and cant that link to it.
fn stated_alignment(
    source: &Element,
    root: &Element,
    lines: &[&Element],
    context: &mut Context<'_, '_>,
    report: &mut Report,
) -> Result<Option<Alignment>> {
    let Some(mut alignment) = context.alignment(source, report)? else {
        return Ok(None);
    };
    let is_ours = |line: &Element| links_to(line, source);
    let Some(line) = lines.iter().find(|line| is_ours(line)) else {
        return Ok(Some(alignment));
    };
    context.add_stationing(line, &mut alignment)?;
    let specifications = root
        .children
        .iter()
        .flat_map(|holder| &holder.children)
        .flat_map(|railway| railway.all("cantSpecification"))
        .flat_map(|holder| &holder.children);
    for specification in specifications.filter(|each| {
        each.child("locatedAlong")
            .and_then(|along| context.geometries.target(along))
            .is_some_and(is_ours)
    }) {
        match context.cant(specification, context.origin(line)?, report) {
            Ok(cant) if alignment.cant.is_none() => alignment.cant = Some(cant),
            Ok(_) => report.add(
                NOT_CONVERTED
                    .entry("only an alignment's first cant is converted")
                    .at(specification.place()),
            ),
            Err(error) => report.add(error.as_entry(UNREADABLE, "the cant")),
        }
    }
    Ok(Some(alignment))
}

/// Whether the linear element measures along this alignment.
fn links_to(line: &Element, alignment: &Element) -> bool {
    let mut targets = vec![alignment];
    if let Some(geometry) = alignment.child("geometry") {
        targets.extend(geometry.descendants().take(LINKED_DESCENDANTS));
    }
    let is_target = |link: &str| {
        let id = link.trim_start_matches('#');
        targets.iter().any(|each| each.attribute("id") == Some(id))
    };
    line.children
        .iter()
        .take(LINKING_CHILDREN)
        .filter_map(|child| child.attribute("href"))
        .any(is_target)
}

/// Marks what we write only because the schema asks for it. A feature's properties say all of that
/// too.
fn take_our_own(root: &Element) {
    let is_ours = root
        .child_text("application")
        .is_some_and(|name| name.starts_with("chainage"));
    if !is_ours {
        return;
    }
    let required = Ignored::new(
        "Railway RailwayElement LandSurface Alignment2DHorizontal Alignment2DVertical",
        "facilityPartID type status railwayID railwayElementID railwayElementType state landSurfaceID description",
        "it repeats the properties",
    );
    root.ignore(&[required]);
}
