//! The one place where bytes become text.

use std::borrow::Cow;

use chainage_model::{Code, Report, Setting};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, ErrorKind, Result};

/// The text is not in the encoding that its file states, or the file states none.
pub const ENCODING_ASSUMED: Code = Code::warning("encoding-assumed");

/// An XML declaration ends within this many bytes.
const DECLARATION_SIZE: usize = 300;

/// Decodes a file by its byte order mark, its pattern of zero bytes or its XML declaration, in that
/// order.
///
/// Editors save in a new encoding and leave the old declaration. So text that is valid UTF-8 is
/// read as UTF-8, which other encodings almost never are by chance. What is neither that nor
/// declared is read in the encoding that its bytes suggest, and reported. In text that is mostly
/// UTF-8, only the stray bytes are.
///
/// ```
/// let mut report = chainage_model::Report::new();
/// assert_eq!(chainage_core::text::decode(b"Z\xfcrich", &mut report), "Zürich");
/// assert!(report.find("encoding-assumed").is_some());
/// ```
pub fn decode<'a>(bytes: &'a [u8], report: &mut Report) -> Cow<'a, str> {
    let (marked, body) = marked_encoding(bytes);
    if let Some(wide) = marked
        && wide != UTF_8
    {
        return wide.decode_without_bom_handling(body).0;
    }
    if let Some(text) = decode_exactly(UTF_8, body) {
        return text;
    }
    let declared = declared_encoding(body)
        .filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8);
    if let Some(text) = declared.and_then(|encoding| decode_exactly(encoding, body)) {
        return text;
    }

    let is_mixed = declared.is_none() && is_mostly_utf8(body);
    let encoding = declared.unwrap_or_else(|| {
        if is_mixed {
            WINDOWS_1252
        } else {
            likely_encoding(body)
        }
    });
    let message = format!(
        "the text is not valid {}, and is read {}as {}; if names look wrong, name the encoding",
        declared.unwrap_or(UTF_8).name(),
        if is_mixed { "in those places " } else { "" },
        encoding.name()
    );
    report.add(
        ENCODING_ASSUMED
            .entry(message)
            .mended_by(&[Setting::Encoding])
            .at(line_at(body, Encoding::utf8_valid_up_to(body))),
    );
    if !is_mixed {
        return encoding.decode_without_bom_handling(body).0;
    }

    let mut text = String::new();
    for chunk in body.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&encoding.decode_without_bom_handling(chunk.invalid()).0);
    }
    text.into()
}

/// The encoding that a text's bytes suggest. A few accents are too few to tell the Latin ones
/// apart, and are taken as Windows-1252.
fn likely_encoding(bytes: &[u8]) -> &'static Encoding {
    const SAMPLE: usize = 1 << 18;
    const ENOUGH_ACCENTS: usize = 40;
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(DECLARATION_SIZE);
    let sample = &bytes[start..bytes.len().min(start + SAMPLE)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, start + sample.len() == bytes.len());
    let guess = detector.guess(None, Utf8Detection::Deny);

    // Other scripts have whole words beyond ASCII, and Shift-JIS starts its letters below 0xA0.
    let runs = || sample.split(u8::is_ascii).filter(|run| !run.is_empty());
    let count: usize = runs().map(<[u8]>::len).sum();
    let in_words: usize = runs()
        .filter(|run| run.len() > 1 || (guess == encoding_rs::SHIFT_JIS && run[0] < 0xA0))
        .map(<[u8]>::len)
        .sum();
    let is_other_script = in_words * 4 > count * 3;
    if is_other_script || (count >= ENOUGH_ACCENTS && guess.is_single_byte()) {
        guess
    } else {
        WINDOWS_1252
    }
}

/// The text in the encoding of this name, as UTF-8. It is `None` for bytes that say their encoding
/// themselves, as valid UTF-8 does.
pub fn recode(bytes: &[u8], name: &str) -> Result<Option<String>> {
    let Some(encoding) = Encoding::for_label(
        name.replace("cp932", "ms932")
            .replace("cp936", "gbk")
            .as_bytes(),
    ) else {
        let error = Error::new(
            ErrorKind::Usage,
            format!("there is no encoding \"{name:.40}\""),
        );
        return Err(error.hint("use a name such as gbk, shift_jis, big5, euc-kr or windows-1250"));
    };
    let is_declared =
        declared_encoding(bytes).is_some_and(|declared| decode_exactly(declared, bytes).is_some());
    if marked_encoding(bytes).0.is_some() || is_declared || str::from_utf8(bytes).is_ok() {
        return Ok(None);
    }
    match decode_exactly(encoding, bytes) {
        Some(text) => Ok(Some(text.into_owned())),
        None => Err(
            Error::invalid(format!("the text is not valid {}", encoding.name()))
                .mended_by(&[Setting::Encoding]),
        ),
    }
}

fn decode_exactly<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Option<Cow<'a, str>> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes)
}

/// Whether more letters beyond ASCII are valid UTF-8 than bytes are not.
pub fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut letters = 0;
    let mut strays = 0;
    for chunk in bytes.utf8_chunks() {
        letters += chunk
            .valid()
            .chars()
            .filter(|letter| !letter.is_ascii())
            .count();
        strays += chunk.invalid().len();
    }
    letters > strays
}

/// Decodes well enough to recognise a format.
pub(crate) fn decode_loosely(bytes: &[u8]) -> Cow<'_, str> {
    let (marked, body) = marked_encoding(bytes);
    marked.unwrap_or(UTF_8).decode_without_bom_handling(body).0
}

fn marked_encoding(bytes: &[u8]) -> (Option<&'static Encoding>, &[u8]) {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, length)), _) => (Some(encoding), &bytes[length..]),
        (None, [1..=127, 0, 1..=127, 0, ..]) => (Some(UTF_16LE), bytes),
        (None, [0, 1..=127, 0, 1..=127, ..]) => (Some(UTF_16BE), bytes),
        _ => (None, bytes),
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(DECLARATION_SIZE)]);
    let declaration = head
        .trim_start()
        .strip_prefix("<?xml")?
        .split("?>")
        .next()?;
    let label = declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    Encoding::for_label(label.as_bytes())
}

/// Text for a cell of a table. What a spreadsheet would run as a formula gets an apostrophe, which
/// keeps it text.
pub fn cell(text: &str) -> Cow<'_, str> {
    let bare = text.trim_start_matches('\'');
    let is_formula = bare
        .trim_start_matches(' ')
        .starts_with(['=', '+', '-', '@', '\t', '\r'])
        && bare.parse::<f64>().is_err();
    if is_formula {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// The character of `byte` in part `part` of ISO 8859.
pub fn iso_8859(part: u8, byte: u8) -> char {
    let encoding =
        Encoding::for_label(format!("iso-8859-{part}").as_bytes()).unwrap_or(WINDOWS_1252);
    encoding
        .decode_without_bom_handling(&[byte])
        .0
        .chars()
        .next()
        .unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// A file's name as a part of a URI.
pub fn percent_encoded(name: &str) -> String {
    let mut encoded = String::new();
    for byte in name.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._".contains(&byte) {
            encoded.push(char::from(byte));
        } else {
            encoded += &format!("%{byte:02X}");
        }
    }
    encoded
}

/// `line N`, for the byte at `offset`.
pub fn line_at(text: &[u8], offset: usize) -> String {
    format!(
        "line {}",
        memchr::memchr_iter(b'\n', &text[..offset.min(text.len())]).count() + 1
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> (String, bool) {
        let mut report = Report::new();
        (
            decode(bytes, &mut report).into_owned(),
            report.entries().is_empty(),
        )
    }

    #[test]
    fn utf16_needs_neither_mark_nor_declaration() {
        let little: Vec<u8> = "<a>線</a>"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        let big: Vec<u8> = "\u{feff}<a>線</a>"
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect();
        assert_eq!(decoded(&little), ("<a>線</a>".to_owned(), true));
        assert_eq!(decoded(&big), decoded(&little));
    }

    #[test]
    fn a_declaration_is_followed_unless_the_bytes_are_utf8() {
        assert!(
            decoded(b"<?xml version='1.0' encoding='Shift_JIS'?>\x90\xfc")
                .0
                .ends_with('線')
        );
        assert!(
            decoded("<?xml version='1.0' encoding='ISO-8859-1'?>Zürich".as_bytes())
                .0
                .ends_with("Zürich")
        );
    }

    #[test]
    fn a_guessed_code_page_is_reported() {
        assert_eq!(decoded(b"Z\xfcrich"), ("Zürich".to_owned(), false));
        assert_eq!(
            decoded(&["Genève, Brügg, Z".as_bytes(), b"\xfcrich"].concat()),
            ("Genève, Brügg, Zürich".to_owned(), false)
        );
    }
}
