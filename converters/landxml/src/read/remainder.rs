//! Keeps or reports all in a file that the model has not taken.

use chainage_core::xml::{Element, Ignored};
use chainage_core::{ReadOptions, native};
use chainage_model::{Document, Report};

use super::Context;
use crate::native::{FAMILY, Original, Remainder};
use crate::schema::{self, Content};

const HEADER: &str = "it describes the file";
const DERIVED: &str = "it follows from the geometry";

const IGNORED: [Ignored; 11] = [
    Ignored::new(
        "LandXML",
        "@date @time @version @language @readOnly @LandXMLId @crc Application FeatureDictionary Settings Units",
        HEADER,
    ),
    Ignored::new(
        "Metric Imperial",
        "@areaUnit @volumeUnit @temperatureUnit @pressureUnit @diameterUnit @widthUnit @heightUnit @velocityUnit @flowUnit @angularUnit @directionUnit @latLongAngularUnit @elevationUnit",
        HEADER,
    ),
    Ignored::new("Alignment", "Start/text", DERIVED),
    Ignored::new("Line IrregularLine", "@dir @length @staStart", DERIVED),
    Ignored::new(
        "Curve",
        "@chord @crvType @delta @dirEnd @dirStart @external @length @midOrd @radius @rot @staStart @tangent Center/text PI/text",
        DERIVED,
    ),
    Ignored::new(
        "Spiral",
        "@chord @constant @dirEnd @dirStart @staStart @theta @totalX @totalY @tanLong @tanShort PI/text",
        DERIVED,
    ),
    Ignored::new("StaEquation", "@staBack", DERIVED),
    Ignored::new("Profile", "@staStart", DERIVED),
    Ignored::new("CircCurve", "@length", DERIVED),
    Ignored::new(
        "Definition",
        "@surfType @area2DSurf @area3DSurf @elevMax @elevMin",
        DERIVED,
    ),
    Ignored::new(
        "Start End Center PI Location CgPoint",
        "@pntRef",
        "the point has coordinates of its own",
    ),
];

/// An element of the document that has only the polyline of its `source`.
pub(super) struct Drawn<'a> {
    pub(super) element: usize,
    pub(super) alignment: Option<usize>,
    pub(super) source: &'a Element,
    /// What the polyline lacks.
    pub(super) losses: Report,
}

/// Reports what is left of the file, or keeps it with the document for the LandXML writer.
pub(super) fn keep(
    root: &Element,
    (drawn, first_whole): (Vec<Drawn<'_>>, usize),
    context: &Context,
    document: &mut Document,
    options: &ReadOptions,
    report: &mut Report,
) {
    root.ignore(&IGNORED);
    let mut losses = Report::new();
    root.report_left(&mut losses);
    for each in &drawn {
        losses.absorb(each.losses.clone(), None);
    }
    let data = |document: &Document| remainder(root, drawn, first_whole, context, document);
    native::keep(document, FAMILY, data, losses, options, report);
}

fn remainder(
    root: &Element,
    drawn: Vec<Drawn<'_>>,
    first_whole: usize,
    context: &Context,
    document: &Document,
) -> Remainder {
    let mut originals = Vec::new();
    let mut losses = Report::new();
    for each in drawn {
        if schema::is_lawful(each.source) {
            each.source.take_all();
            originals.push(Original {
                element: each.element,
                alignment: each.alignment,
                source: each.source.clone(),
            });
        } else {
            losses.absorb(each.losses, None);
        }
    }
    for list in root
        .children
        .iter()
        .filter(|child| super::whole::WHOLE_LISTS.iter().any(|name| child.is(name)))
    {
        list.give_back();
    }
    let mut systems = root.all("Units").flat_map(|units| &units.children);
    let has_lawful_units = systems.all(|system| {
        Content::of(&system.name).is_some_and(|content| content.allows_attributes_of(system))
    });
    Remainder {
        root: root.clone(),
        document: document.clone(),
        originals,
        first_whole,
        losses,
        has_lawful_units,
        is_imperial: context.units.imperial,
    }
}
