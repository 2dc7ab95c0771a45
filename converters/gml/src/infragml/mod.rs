//! OGC InfraGML 1.0: Part 3 alignments, Part 5 railways and Part 1 land surfaces.
//!
//! An alignment is written in InfraGML's own terms. Its design attributes go with it in one
//! property, since InfraGML has no pivot, no law for a cant ramp and no second profile.

pub(crate) mod read;
pub(crate) mod write;

use chainage_core::{Error, ErrorKind, Result};
use chainage_model::{Crs, Law, Setting};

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

/// InfraGML does not say which way a curve turns where the axes are a mirror image.
fn refuse_left_handed(crs: Option<&Crs>) -> Result<()> {
    let Some(crs) = crs.filter(|crs| crs.is_left_handed) else {
        return Ok(());
    };
    let cause = format!(
        "the axes of {} are left-handed, and InfraGML does not say which way curves turn there",
        crs.label()
    );
    Err(Error::new(ErrorKind::Crs, cause)
        .hint("use the CRS's twin with eastings and northings, such as EPSG:5514 for EPSG:5513")
        .mended_by(&[Setting::SourceCrs, Setting::TargetCrs]))
}
