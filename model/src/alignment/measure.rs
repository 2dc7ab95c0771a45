//! The two ways to name a place along an alignment, as types that cannot be mixed.

use std::fmt;
use std::ops::{Add, Sub};
use std::str::FromStr;

/// Metres from the start of an alignment, measured in plan, with no chainage in them.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Distance(pub f64);

impl Add<f64> for Distance {
    type Output = Self;
    fn add(self, length: f64) -> Self {
        Self(self.0 + length)
    }
}

impl Sub for Distance {
    type Output = f64;
    fn sub(self, other: Self) -> f64 {
        self.0 - other.0
    }
}

/// Chainage in metres: the number on the drawings, after the start value and every equation.
///
/// ```
/// use chainage_model::Station;
///
/// assert_eq!("DK12+345.5".parse(), Ok(Station(12_345.5)));
/// assert_eq!(Station(5430.0).to_string(), "5+430.000");
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Station(pub f64);

/// Prints kilometres and metres, as in `5+430.000`.
impl fmt::Display for Station {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let millimetres = (self.0.abs() * 1e3).round();
        let sign = if self.0 < 0.0 && millimetres > 0.0 {
            "-"
        } else {
            ""
        };
        write!(
            f,
            "{sign}{}+{:07.3}",
            (millimetres / 1e6).floor(),
            millimetres % 1e6 / 1e3
        )
    }
}

/// Reads `5430`, `5+430.0`, `DK12+345.678` and `21+03.72`. The number keeps the unit that the text
/// is in.
///
/// Two digits after the plus make hundreds, as in American stationing; any other number makes
/// thousands.
impl FromStr for Station {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match parse_station(text) {
            Some(station) if station.is_finite() => Ok(Self(station)),
            _ => Err(format!(
                "\"{text}\" is not a station; write it as 5430.0 or 5+430.0"
            )),
        }
    }
}

fn parse_station(text: &str) -> Option<f64> {
    let number = text
        .trim()
        .trim_start_matches(|letter: char| letter.is_alphabetic() || letter == ' ');
    if let Ok(plain) = number.parse::<f64>() {
        return Some(plain);
    }
    let (sign, unsigned) = match number.strip_prefix('-') {
        Some(rest) => (-1.0, rest),
        None => (1.0, number),
    };
    let (major, minor) = unsigned.split_once('+')?;
    let is_american = minor.split('.').next()?.len() == 2;
    let step = if is_american { 100.0 } else { 1000.0 };
    let major = f64::from(major.parse::<u32>().ok()?);
    let minor = minor.parse::<f64>().ok().filter(|minor| *minor >= 0.0)?;
    Some(sign * (major * step + minor))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_stations_as_engineers_write_them() {
        let cases = [
            ("5430", 5430.0),
            ("5+430.5", 5430.5),
            ("DK12+345.25", 12345.25),
            ("21+03.5", 2103.5),
        ];
        for (text, value) in cases
            .into_iter()
            .chain([("-0+153.5", -153.5), ("1e+3", 1000.0)])
        {
            assert_eq!(text.parse(), Ok(Station(value)), "{text}");
        }
        for text in ["", "NaN", "5+", "5+-3", "1e999"] {
            assert!(text.parse::<Station>().is_err(), "{text}");
        }
    }

    #[test]
    fn rounds_before_it_splits_off_the_kilometres() {
        assert_eq!(Station(1999.9999).to_string(), "2+000.000");
        assert_eq!(Station(-153.1).to_string(), "-0+153.100");
    }
}
