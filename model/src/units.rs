use std::fmt;

/// Files round a unit's size to about seven digits.
const ROUNDED_SIZE: f64 = 1e-7;

/// The feet that surveys use lie within this share of the international foot.
const SPREAD_OF_FEET: f64 = 2e-5;

/// A unit of length, known by its size in metres.
///
/// ```
/// use chainage_model::LengthUnit;
///
/// let foot = LengthUnit::from_symbol("ft").unwrap();
/// assert_eq!(foot.to_metres(1000.0), 304.8);
/// assert_eq!(foot.express(foot.to_metres(2600.0)), 2600.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "f64"))]
pub struct LengthUnit(f64);

const SYMBOLS: [(&str, LengthUnit); 8] = [
    ("m", LengthUnit::METRE),
    ("mm", LengthUnit::MILLIMETRE),
    ("cm", LengthUnit(0.01)),
    ("km", LengthUnit(1000.0)),
    ("ft", LengthUnit::FOOT),
    ("usft", LengthUnit::US_SURVEY_FOOT),
    ("in", LengthUnit::INCH),
    ("mi", LengthUnit(1609.344)),
];

impl LengthUnit {
    /// The metre.
    pub const METRE: Self = Self(1.0);
    /// The millimetre.
    pub const MILLIMETRE: Self = Self(0.001);
    /// The international foot, 0.3048 m.
    pub const FOOT: Self = Self(0.3048);
    /// The US survey foot, 1200/3937 m: two parts in a million longer than the foot.
    pub const US_SURVEY_FOOT: Self = Self(1200.0 / 3937.0);
    /// The inch.
    pub const INCH: Self = Self(0.0254);

    /// The unit of this many metres. A rounded size, such as 0.3048006, gives the exact known unit.
    pub fn new(metres: f64) -> Option<Self> {
        let known = SYMBOLS
            .iter()
            .map(|(_, unit)| *unit)
            .find(|unit| (metres / unit.0 - 1.0).abs() < ROUNDED_SIZE);
        known.or((1e-9..=1e6).contains(&metres).then_some(Self(metres)))
    }

    /// Reads what [`Display`](fmt::Display) prints: `m`, `mm`, `cm`, `km`, `ft`, `usft`, `in`, `mi`
    /// or a size.
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        let known = SYMBOLS
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(symbol));
        known
            .map(|(_, unit)| *unit)
            .or_else(|| Self::new(symbol.strip_suffix(" m")?.parse().ok()?))
    }

    /// The size of the unit in metres.
    pub fn metres(self) -> f64 {
        self.0
    }

    /// Converts `value` from this unit to metres.
    pub fn to_metres(self, value: f64) -> f64 {
        value * self.0
    }

    /// Converts metres to this unit, so that a radius read as 2600 ft is 2600 again and not
    /// 2600.0000000000005.
    pub fn express(self, metres: f64) -> f64 {
        if self == Self::METRE {
            return metres;
        }
        let value = metres / self.0;
        let tidy = (value * 1e6).round() / 1e6;
        if tidy * self.0 == metres { tidy } else { value }
    }

    /// Whether both units are feet, but of different definitions.
    pub fn is_other_foot(self, other: Self) -> bool {
        self != other
            && [self, other]
                .iter()
                .all(|unit| (unit.0 / 0.3048 - 1.0).abs() < SPREAD_OF_FEET)
    }
}

impl Default for LengthUnit {
    fn default() -> Self {
        Self::METRE
    }
}

impl fmt::Display for LengthUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match SYMBOLS.iter().find(|(_, unit)| unit == self) {
            Some((symbol, _)) => f.write_str(symbol),
            None => write!(f, "{} m", self.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rounded_survey_foot_is_the_survey_foot() {
        assert_eq!(LengthUnit::new(0.3048006), Some(LengthUnit::US_SURVEY_FOOT));
        assert_eq!(LengthUnit::new(0.3048), Some(LengthUnit::FOOT));
        assert_eq!(LengthUnit::new(0.0), None);
    }

    #[test]
    fn round_numbers_come_back_round() {
        for feet in 1..5000 {
            let unit = LengthUnit::US_SURVEY_FOOT;
            assert_eq!(
                unit.express(unit.to_metres(f64::from(feet))),
                f64::from(feet)
            );
        }
    }

    #[test]
    fn an_unnamed_unit_survives_as_text() {
        let link = LengthUnit::new(0.201168).unwrap();
        assert_eq!(LengthUnit::from_symbol(&link.to_string()), Some(link));
    }
}
