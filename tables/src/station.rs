//! Stations as each country writes them.

use chainage_core::number;
use chainage_model::LengthUnit;

use crate::Unit;

const KILOMETRE: f64 = 1000.0;
const MILE: f64 = 1609.344;

/// Japanese survey points stand this many metres apart, unless a project says otherwise.
pub(crate) const SURVEY_PITCH: f64 = 20.0;

/// Words before a station that say only that it is one.
const PLAIN_PREFIXES: [&str; 11] = [
    "k", "km", "pk", "kp", "sta", "stn", "st", "ch", "no", "pr", "p",
];

/// A station as a cell gives it.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Stated {
    pub(crate) metres: f64,
    /// The letters that name its chainage, such as `DK`.
    pub(crate) prefix: Option<String>,
    /// The metres of the kilometre post that it counts from.
    pub(crate) post: Option<f64>,
}

/// What a column says of its stations.
pub(crate) struct Manner {
    /// The unit of a plain number.
    pub(crate) unit: LengthUnit,
    /// Whether a station of the column has three digits after its plus.
    pub(crate) has_thousands: bool,
}

/// The letters before the number, which may have a digit among them as `D1K` has, and the rest.
pub(crate) fn split_prefix(text: &str) -> (&str, &str) {
    if !text.starts_with(char::is_alphabetic) {
        return ("", text);
    }
    let before_plus = text.split('+').next().unwrap_or(text);
    let without_unit = if text.contains('+') {
        before_plus
    } else {
        before_plus.trim_end_matches(char::is_alphabetic)
    };
    let end = without_unit
        .char_indices()
        .rfind(|(_, letter)| letter.is_alphabetic())
        .map_or(0, |(at, letter)| at + letter.len_utf8());
    (
        &text[..end],
        text[end..].trim_start_matches([' ', '.', ':']),
    )
}

/// How many digits follow the plus, before any decimal mark.
pub(crate) fn digits_after_plus(text: &str) -> Option<usize> {
    let (major, minor) = text.split_once('+')?;
    (!major.is_empty()).then(|| {
        minor
            .trim()
            .chars()
            .take_while(char::is_ascii_digit)
            .count()
    })
}

/// A number in which a point or a comma can only be the decimal mark.
fn decimal(text: &str) -> Option<f64> {
    let text = text.trim();
    let is_plain = text
        .chars()
        .all(|letter| letter.is_ascii_digit() || ".,".contains(letter));
    number::parse(&text.replace(',', ".")).filter(|_| is_plain)
}

/// The station in a text. `plain` reads a number in the table's own notation.
pub(crate) fn parse(
    text: &str,
    manner: &Manner,
    plain: impl Fn(&str) -> Option<f64>,
) -> Option<Stated> {
    const LONGEST_PREFIX: usize = 8;
    let (prefix, rest) = split_prefix(text);
    let word = prefix.to_lowercase().replace(['.', ' '], "");
    if word.chars().count() > LONGEST_PREFIX {
        return None;
    }
    let is_in_kilometres = word.ends_with('k') || word == "km" || word == "kp";
    let (sign, unsigned) = rest
        .strip_prefix('-')
        .map_or((1.0, rest), |rest| (-1.0, rest));

    let mut post = None;
    let metres = if let Some((major, minor)) = unsigned
        .split_once('+')
        .filter(|(major, _)| !major.is_empty())
    {
        let whole = decimal(major)?;
        let beyond = decimal(minor.trim_end_matches(['m', ' ']))?;
        // Only a kilometre has a decimal, as in the German 12,6+50.
        let is_kilometre =
            is_in_kilometres || major.contains(['.', ',']) || manner.unit.metres() == KILOMETRE;
        let unit = if is_kilometre {
            LengthUnit::METRE
        } else {
            manner.unit
        };
        let is_hundreds =
            !is_kilometre && !manner.has_thousands && digits_after_plus(unsigned) == Some(2);
        let step = match word.as_str() {
            "no" => SURVEY_PITCH,
            _ if is_hundreds => 100.0,
            _ => KILOMETRE,
        };
        if step == KILOMETRE && unit == LengthUnit::METRE && whole.fract() == 0.0 && sign > 0.0 {
            post = Some(whole * KILOMETRE);
        }
        sign * unit.to_metres(number::round(whole * step + beyond, 9))
    } else if word == "no" {
        sign * decimal(unsigned)? * SURVEY_PITCH
    } else if is_in_kilometres {
        sign * number::round(decimal(unsigned)? * KILOMETRE, 9)
    } else if let Some(metres) = with_units(unsigned, &plain) {
        sign * metres
    } else if word.is_empty() || PLAIN_PREFIXES.contains(&word.as_str()) {
        number::round(manner.unit.to_metres(plain(rest)?), 9)
    } else {
        return None;
    };
    let is_named = !word.is_empty() && !PLAIN_PREFIXES.contains(&word.as_str());
    Some(Stated {
        metres,
        prefix: is_named.then(|| prefix.to_owned()),
        post,
    })
}

/// The metres in `12.650 km`, `12k650m`, `12 mi 345 yd` or `12m 34ch`.
fn with_units(text: &str, plain: &impl Fn(&str) -> Option<f64>) -> Option<f64> {
    let mut parts: Vec<(&str, &str)> = Vec::new();
    let mut rest = text.trim();
    while !rest.is_empty() {
        let (size, after) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
        let (unit, after) = after.split_at(
            after
                .find(|letter: char| !letter.is_alphabetic())
                .unwrap_or(after.len()),
        );
        parts.push((size, unit));
        rest = after.trim();
    }
    let length = |word: &str| match Unit::parse(word) {
        Some(Unit::Length(unit)) => Some(unit.metres()),
        _ => word.eq_ignore_ascii_case("k").then_some(KILOMETRE),
    };
    match parts[..] {
        [(size, unit)] if length(unit)? >= KILOMETRE => {
            Some(number::round(decimal(size)? * length(unit)?, 9))
        }
        [(size, unit)] => Some(plain(size)? * length(unit)?),
        [(major, large), (minor, small)] => {
            let small = if small.is_empty() && length(large)? == KILOMETRE {
                1.0
            } else {
                length(small)?
            };
            // Before chains or yards, an m is a mile.
            let large = if length(large)? == 1.0 && small != 1.0 {
                MILE
            } else {
                length(large)?
            };
            (large > small).then_some(decimal(major)? * large + decimal(minor)? * small)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, unit: LengthUnit) -> Option<Stated> {
        parse(
            text,
            &Manner {
                unit,
                has_thousands: false,
            },
            number::parse,
        )
    }

    #[test]
    fn each_country_is_read() {
        for text in [
            "12650",
            "12+650",
            "K12+650",
            "DK12+650.000",
            "D1K12+650",
            "km 12,650",
            "PK 12.650",
            "12,6+50",
            "12k650m",
            "12.650 km",
            "126+50",
            "No.632+10",
            "Ch. 12650",
        ] {
            assert_eq!(
                read(text, LengthUnit::METRE).map(|found| found.metres),
                Some(12_650.0),
                "{text}"
            );
        }
        assert_eq!(read("K12+50", LengthUnit::METRE).unwrap().metres, 12_050.0);
        assert_eq!(
            read("Sta. 12+50.00", LengthUnit::FOOT).unwrap().metres,
            381.0
        );
        assert_eq!(
            read("1m 40ch", LengthUnit::METRE).unwrap().metres,
            1.5 * MILE
        );
        assert_eq!(
            read("D1K12+650", LengthUnit::METRE)
                .unwrap()
                .prefix
                .as_deref(),
            Some("D1K")
        );
    }

    #[test]
    fn words_are_no_station() {
        for text in [
            "near the bridge",
            "bridge 12",
            "12+",
            "12+650+3",
            "n/a",
            "12-650",
            "12+650 to 12+900",
        ] {
            assert_eq!(read(text, LengthUnit::METRE), None, "{text}");
        }
    }
}
