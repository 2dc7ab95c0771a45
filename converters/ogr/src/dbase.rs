//! A Shapefile's table: its encoding, and the width of its numbers.

use chainage_core::text::{ENCODING_ASSUMED, is_mostly_utf8};
use chainage_model::Report;

/// Where the header has the language driver, and the driver for "the current ANSI code page", which
/// GDAL takes for Latin-1.
const LANGUAGE_DRIVER: usize = 29;
const ANSI: u8 = 0x57;

/// The header, and then each field, is described in this many bytes. A field's name takes the first
/// of them.
const BLOCK: usize = 32;
const NAME: usize = 11;
const END_OF_FIELDS: u8 = b'\r';

/// The width and the decimal places of most real fields, and the widest that GDAL writes.
const USUAL_REAL: [usize; 2] = [32, 15];
const MAX_WIDTH: usize = 120;

/// A number may change by this share of itself, which is its last digit.
const LAST_DIGIT: f64 = 1e-15;

const WINDOWS_LATIN: &str = "CP1252";

/// The names of the fields, from the start of a table.
pub(crate) fn field_names(table: &[u8]) -> impl Iterator<Item = &[u8]> {
    let fields = table
        .chunks_exact(BLOCK)
        .skip(1)
        .take_while(|field| field[0] != END_OF_FIELDS);
    fields.filter_map(|field| field[..NAME].split(|byte| *byte == 0).next())
}

/// The code page to read a table in, where that is not the one that GDAL would take from `stated`,
/// which is the text of its `.cpg`.
pub(crate) fn code_page(
    table: &[u8],
    stated: Option<&str>,
    name: &str,
    report: &mut Report,
) -> Option<&'static str> {
    let names: Vec<&[u8]> = field_names(table).collect();
    let records = table.get(BLOCK * (names.len() + 1)..)?;
    let text = [&names.join(&b' ')[..], records].concat();
    if text.is_ascii() {
        return None;
    }
    // Other encodings are almost never valid UTF-8 by chance.
    if str::from_utf8(&text).is_ok() {
        return Some("UTF-8");
    }

    let stated = stated
        .map(|page| {
            page.trim()
                .to_ascii_uppercase()
                .replace(['-', '_', ' '], "")
        })
        .filter(|page| !page.is_empty());
    let fault = match (stated.as_deref(), *table.get(LANGUAGE_DRIVER)?) {
        // Windows programs say Latin-1 and mean their own superset of it.
        (Some("ISO88591" | "88591" | "LATIN1" | "ANSI1252" | "WINDOWS1252"), _) | (None, ANSI) => {
            return Some(WINDOWS_LATIN);
        }
        (Some("UTF8" | "65001"), _) => "the text is not the UTF-8 that the .cpg says",
        (None, 0) => "there is no .cpg, and the text is not UTF-8",
        _ => return None,
    };
    let (page, called) = if is_mostly_utf8(&text) {
        ("UTF-8", "UTF-8 where it can be")
    } else {
        (WINDOWS_LATIN, "windows-1252")
    };
    report.add(ENCODING_ASSUMED.entry(format!("{fault}, so it is read as {called}; if names look wrong, name the encoding in the .cpg")).about(name));
    Some(page)
}

/// The width and the decimal places of a field that holds these numbers. A table keeps them as
/// text, with no exponent.
pub(crate) fn real_size(numbers: impl Iterator<Item = f64>) -> [usize; 2] {
    let [usual_width, mut places] = USUAL_REAL;
    let mut before_point = 1;
    for number in numbers.filter(|number| number.is_finite()) {
        let plain = number.to_string();
        let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
        before_point = before_point.max(whole.len());
        if !holds(USUAL_REAL, number) {
            places = places.max(fraction.len());
        }
    }
    let width = (before_point + 1 + places).clamp(usual_width, MAX_WIDTH);
    [width, places.min(width.saturating_sub(before_point + 1))]
}

/// Whether a field of this size gives the number back.
pub(crate) fn holds([width, places]: [usize; 2], number: f64) -> bool {
    let text = format!("{number:.places$}");
    text.len() <= width
        && text
            .parse()
            .is_ok_and(|back: f64| (back - number).abs() <= LAST_DIGIT * number.abs())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_grows_to_hold_its_numbers() {
        assert_eq!(real_size([2_600_000.125, 0.5].into_iter()), USUAL_REAL);
        let numbers = [2.5e-17, -1.5e40];
        let size = real_size(numbers.into_iter());
        assert!(numbers.iter().all(|number| holds(size, *number)));
        assert!(!holds(real_size([1e-300].into_iter()), 1e-300));
    }
}
