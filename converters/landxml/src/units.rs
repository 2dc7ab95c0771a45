//! The units that the schema fixes for cant and speed, whatever the file's unit of length.

pub(crate) const METRES_PER_INCH: f64 = 0.0254;
pub(crate) const KILOMETRES_PER_MILE: f64 = 1.609344;
/// The gauge where none is known, in metres.
pub(crate) const STANDARD_GAUGE: f64 = 1.435;
