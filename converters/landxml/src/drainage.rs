//! How a pipe network stands in the model.
//!
//! A network is a system, and each structure and pipe is an element of it. Each invert is a port,
//! so that it follows a change of CRS as all geometry does. The cross section of a pipe or a
//! structure is a property set that has the name of its element, with lengths in metres.

use chainage_model::{Details, Element};

pub(crate) const SYSTEM: &str = "IfcDistributionSystem";
pub(crate) const PIPE: &str = "IfcPipeSegment";
pub(crate) const CHAMBER: &str = "IfcDistributionChamberElement";
pub(crate) const FITTING: &str = "IfcPipeFitting";

/// Each `pipeNetType`, with the type of its system.
pub(crate) const NETWORK_TYPES: [(&str, &str); 4] = [
    ("other", "DRAINAGE"),
    ("storm", "STORMWATER"),
    ("sanitary", "SEWAGE"),
    ("water", "WATERSUPPLY"),
];

pub(crate) const PIPE_FORMS: [&str; 5] = ["CircPipe", "RectPipe", "EggPipe", "ElliPipe", "Channel"];
pub(crate) const CHAMBER_FORMS: [&str; 2] = ["CircStruct", "RectStruct"];

/// The structures that have no size, each with its type of fitting.
pub(crate) const FITTING_FORMS: [(&str, &str); 3] = [
    ("Connection", "JUNCTION"),
    ("InletStruct", "ENTRY"),
    ("OutletStruct", "EXIT"),
];

/// The attributes that are lengths.
pub(crate) const LENGTHS: [&str; 10] = [
    "diameter",
    "thickness",
    "height",
    "width",
    "span",
    "length",
    "widthTop",
    "widthBottom",
    "elevRim",
    "elevSump",
];

/// The set and the name of a port's direction of flow, and each `flowDir` with that direction.
pub(crate) const FLOW: [&str; 2] = ["IFC", "FlowDirection"];
pub(crate) const FLOWS: [(&str, &str); 3] =
    [("both", "SOURCEANDSINK"), ("in", "SINK"), ("out", "SOURCE")];

/// The first of these forms that the details have a set for.
pub(crate) fn form_of(details: &Details, forms: &[&'static str]) -> Option<&'static str> {
    forms
        .iter()
        .copied()
        .find(|form| details.properties.iter().any(|each| each.set == *form))
}

pub(crate) fn flow_of(port: &Element) -> Option<&'static str> {
    let stated = port.details.property(FLOW[0], FLOW[1])?.to_string();
    FLOWS
        .iter()
        .find(|(_, known)| *known == stated)
        .map(|(word, _)| *word)
}

/// The unit that a `diameterUnit` names.
pub(crate) fn diameter_unit(name: &str) -> Option<chainage_model::LengthUnit> {
    let symbols = [
        ("millimeter", "mm"),
        ("centimeter", "cm"),
        ("meter", "m"),
        ("kilometer", "km"),
        ("inch", "in"),
        ("foot", "ft"),
        ("ussurveyfoot", "usft"),
    ];
    chainage_model::LengthUnit::from_symbol(
        symbols
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name.trim()))?
            .1,
    )
}
