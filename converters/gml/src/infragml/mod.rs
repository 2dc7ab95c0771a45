//! OGC InfraGML 1.0: Part 3 alignments, Part 5 railways and Part 1 land surfaces.
//!
//! An alignment is written in InfraGML's own terms. Its design attributes go with it in one
//! property, since InfraGML has no pivot, no law for a cant ramp and no second profile.

pub(crate) mod read;
pub(crate) mod write;

use chainage_model::Law;

/// The property that holds an alignment's design attributes, each feature's as one JSON object.
const DESIGN: &str = "chainage:design";

/// The transitions, other than the cubic parabola.
const LAWS: [(&str, Law); 5] = [
    ("clothoid", Law::Linear),
    ("bloss", Law::Bloss),
    ("biquadratic", Law::Helmert),
    ("cosine", Law::Cosine),
    ("sine", Law::Sine),
];
const CUBIC: &str = "cubicParabola";
