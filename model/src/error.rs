/// No coordinate or length may pass this many metres. It is far beyond any map grid.
pub(crate) const MAX_LENGTH: f64 = 1e9;

/// Parameters that describe no real geometry, such as a negative length or a radius of 1e-300.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidGeometry(pub(crate) String);

impl InvalidGeometry {
    /// Passes if `ok`, and otherwise names the parameter and its value.
    pub(crate) fn require(ok: bool, what: &str, value: f64) -> Result<(), Self> {
        if ok {
            Ok(())
        } else {
            Err(Self(format!("{what} of {value:?} is not possible")))
        }
    }

    /// Passes if `value` is a number of a size that occurs on Earth.
    pub(crate) fn bounded(what: &str, value: f64) -> Result<(), Self> {
        Self::require(value.abs() <= MAX_LENGTH, what, value)
    }

    pub(crate) fn length(value: f64) -> Result<(), Self> {
        Self::require((0.0..=MAX_LENGTH).contains(&value), "a length", value)
    }

    pub(crate) fn in_segment(self, layout: &str, index: usize) -> Self {
        Self(format!("{layout} segment {}: {}", index + 1, self.0))
    }
}
