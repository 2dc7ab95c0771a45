//! Sizes for people to read.

use std::fmt;

/// A length in metres that prints in a fitting unit: `3.2 mm`, `82.489 m`, `14,000 m`.
///
/// ```
/// use chainage_analysis::Size;
///
/// assert_eq!(Size::of(0.0032).to_string(), "3.2 mm");
/// assert_eq!(Size::of(82.4888).to_string(), "82.489 m");
/// assert_eq!(Size::roughly(14_000.2).to_string(), "14,000 m");
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Size {
    metres: f64,
    is_rough: bool,
}

impl Size {
    /// A deviation, to a tenth of a millimetre if it is under a metre.
    pub fn of(metres: f64) -> Self {
        Self {
            metres,
            is_rough: false,
        }
    }

    /// A stretch of track, in whole metres.
    pub fn roughly(metres: f64) -> Self {
        Self {
            metres,
            is_rough: true,
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.metres.abs() < 1.0 {
            return write!(f, "{:.1} mm", self.metres * 1e3);
        }
        if !self.is_rough {
            return write!(f, "{:.3} m", self.metres);
        }
        let digits = format!("{:.0}", self.metres);
        for (index, digit) in digits.char_indices() {
            if index > 0 && (digits.len() - index).is_multiple_of(3) {
                f.write_str(",")?;
            }
            write!(f, "{digit}")?;
        }
        f.write_str(" m")
    }
}

/// A volume with three significant digits at least.
pub(super) fn volume(cubic_metres: f64) -> String {
    let places = (2.0 - cubic_metres.log10().floor()).clamp(0.0, 9.0) as usize;
    format!("{cubic_metres:.places$} m³")
}
