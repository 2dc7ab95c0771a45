//! The units of headings and cells.

use std::f64::consts::PI;
use std::fmt;

use chainage_model::LengthUnit;

use crate::role::Quantity;
use crate::vocabulary::narrow;

/// The unit of a column or a cell.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Unit {
    /// A unit of length.
    Length(LengthUnit),
    /// Radians.
    Radian,
    /// Decimal degrees, or degrees, minutes and seconds with marks between them.
    Degree,
    /// Degrees, minutes and seconds as one number: 45.3015 is 45° 30′ 15″.
    PackedDegree,
    /// A four hundredth of a turn.
    Gon,
    /// The rise over the run.
    Ratio,
    /// Per cent.
    PerCent,
    /// Per mille.
    PerMille,
    /// The run over the rise, as in 1:80.
    OneIn,
}

/// The other spellings of each unit of length that the model has a symbol for.
const LENGTHS: [(&str, &[&str]); 8] = [
    (
        "m",
        &[
            "metre", "metres", "meter", "meters", "mètres", "metri", "metros", "米", "müm", "münn",
            "münhn", "mod", "maod", "masl", "moh",
        ],
    ),
    ("mm", &["millimetres", "millimeters", "millimeter", "毫米"]),
    ("cm", &["centimetres", "centimeters", "厘米"]),
    (
        "km",
        &["kilometres", "kilometers", "kilometer", "公里", "千米"],
    ),
    ("ft", &["feet", "foot", "'", "′"]),
    (
        "usft",
        &["ftus", "ussurveyfeet", "ussurveyfoot", "surveyfeet", "sft"],
    ),
    ("in", &["inch", "inches", "\"", "″"]),
    ("mi", &["mile", "miles"]),
];

const OTHERS: [(Unit, &[&str]); 8] = [
    (Unit::Radian, &["rad", "radian", "radians", "弧度"]),
    (
        Unit::Degree,
        &[
            "degrees", "deg", "degree", "°", "º", "dd", "degrés", "gradi", "grados", "度", "°'\"",
            "°′″",
        ],
    ),
    (
        Unit::PackedDegree,
        &["dd.mmss", "ddmmss", "dmmss", "dms", "度分秒"],
    ),
    (Unit::Gon, &["gon", "gons", "g", "gr", "grads", "grades"]),
    (Unit::Ratio, &["m/m", "ft/ft", "ratio"]),
    (Unit::PerCent, &["%", "percent", "pct", "prozent"]),
    (
        Unit::PerMille,
        &[
            "‰", "permille", "promille", "permil", "mm/m", "m/km", "o/oo", "0/00",
        ],
    ),
    (
        Unit::OneIn,
        &["1:n", "1:x", "1inn", "1inx", "1in", "1/n", "1:"],
    ),
];

const YARD: f64 = 0.9144;
const CHAIN: f64 = 22.0 * YARD;

impl Unit {
    /// The unit that a text spells.
    pub fn parse(text: &str) -> Option<Self> {
        let word: String = text
            .chars()
            .map(narrow)
            .filter(|letter| !" ._".contains(*letter))
            .flat_map(char::to_lowercase)
            .collect();
        let word = word.as_str();
        if let Some((symbol, _)) = LENGTHS
            .iter()
            .find(|(symbol, others)| *symbol == word || others.contains(&word))
        {
            return LengthUnit::from_symbol(symbol).map(Self::Length);
        }
        match word {
            "yd" | "yds" | "y" | "yards" => LengthUnit::new(YARD).map(Self::Length),
            "ch" | "chains" => LengthUnit::new(CHAIN).map(Self::Length),
            _ => OTHERS
                .iter()
                .find(|(_, spellings)| spellings.contains(&word))
                .map(|(unit, _)| *unit),
        }
    }

    pub(crate) fn measures(self, quantity: Quantity) -> bool {
        match self {
            Self::Length(_) => matches!(quantity, Quantity::Length | Quantity::Station),
            Self::Radian | Self::Degree | Self::PackedDegree | Self::Gon => {
                quantity == Quantity::Angle
            }
            Self::Ratio | Self::PerCent | Self::PerMille | Self::OneIn => {
                quantity == Quantity::Gradient
            }
        }
    }

    /// A number of this unit in metres, radians or as a ratio.
    pub fn to_plain(self, number: f64) -> f64 {
        match self {
            Self::Length(unit) => unit.to_metres(number),
            Self::Radian | Self::Ratio => number,
            Self::Degree => number.to_radians(),
            Self::PackedDegree => crate::angle::unpacked(number).to_radians(),
            Self::Gon => number * PI / 200.0,
            Self::PerCent => number / 100.0,
            Self::PerMille => number / 1000.0,
            // Tables give a level stretch as 1 in 0.
            Self::OneIn if number == 0.0 => 0.0,
            Self::OneIn => 1.0 / number,
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length(unit) => unit.fmt(f),
            _ => f.write_str(
                OTHERS
                    .iter()
                    .find(|(unit, _)| unit == self)
                    .map_or("", |(_, spellings)| spellings[0]),
            ),
        }
    }
}
