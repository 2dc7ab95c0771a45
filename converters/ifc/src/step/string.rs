//! The escapes of strings.

use std::borrow::Cow;
use std::fmt::Write;

use chainage_core::text;

/// The text between a string's quotes. A backslash that starts no escape is taken as itself, as in
/// a Windows path.
pub(super) fn decode(raw: &str) -> Cow<'_, str> {
    if !raw.contains(['\\', '\'', '\n', '\r']) {
        return Cow::Borrowed(raw);
    }
    // A writer may break a line anywhere, and the break is no part of the string.
    let joined = raw.replace(['\n', '\r'], "");
    let mut rest = joined.as_str();
    let mut decoded = String::new();
    let mut page = 1;
    while let Some(first) = rest.chars().next() {
        rest = escape(rest, &mut page, &mut decoded).unwrap_or_else(|| {
            decoded.push(first);
            &rest[first.len_utf8()..]
        });
    }
    Cow::Owned(decoded)
}

/// Decodes the escape at the start of `rest`, if there is one, and returns what follows it.
fn escape<'a>(rest: &'a str, page: &mut u8, decoded: &mut String) -> Option<&'a str> {
    let hex = |digits: &[u8]| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    let length = match rest.as_bytes() {
        [b'\\', b'S', b'\\', b'\'', b'\'', ..] => {
            decoded.push(text::iso_8859(*page, b'\'' + 128));
            5
        }
        [b'\\', b'S', b'\\', low @ b' '..=b'~', ..] => {
            decoded.push(text::iso_8859(*page, low + 128));
            4
        }
        [first @ (b'\'' | b'\\'), second, ..] if first == second => {
            decoded.push(char::from(*first));
            2
        }
        [b'\\', b'P', letter @ b'A'..=b'I', b'\\', ..] => {
            *page = letter - b'A' + 1;
            4
        }
        [b'\\', b'X' | b'x', b'\\', high, low, ..] => {
            decoded.push(char::from_u32(hex(&[*high, *low])?)?);
            5
        }
        [b'\\', b'X' | b'x', width @ (b'2' | b'4'), b'\\', tail @ ..] => {
            let digits = tail
                .iter()
                .take_while(|byte| byte.is_ascii_hexdigit())
                .count();
            tail.get(digits..digits + 4)
                .filter(|end| end.eq_ignore_ascii_case(b"\\X0\\"))?;
            let codes = tail[..digits]
                .chunks(usize::from(width - b'0') * 2)
                .filter_map(hex);
            if *width == b'2' {
                let characters = char::decode_utf16(codes.map(|code| code as u16));
                decoded.extend(
                    characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)),
                );
            } else {
                decoded.extend(
                    codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)),
                );
            }
            digits + 8
        }
        _ => return None,
    };
    rest.get(length..)
}

/// Appends `text` in quotes, with everything but printable ASCII escaped.
pub(super) fn encode(text: &str, out: &mut String) {
    out.push('\'');
    let mut open = None;
    for character in text.chars() {
        let width = match character {
            ' '..='~' => None,
            ..='\u{ffff}' => Some(2),
            _ => Some(4),
        };
        if open != width {
            out.extend(open.map(|_| "\\X0\\"));
            out.extend(width.map(|width| format!("\\X{width}\\")));
            open = width;
        }
        match (width, character) {
            (Some(width), _) => _ = write!(out, "{:01$X}", character as u32, width * 2),
            (None, '\'' | '\\') => out.extend([character; 2]),
            (None, _) => out.push(character),
        }
    }
    out.extend(open.map(|_| "\\X0\\"));
    out.push('\'');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_escape_is_decoded() {
        for (raw, text) in [
            (r"Don''t", "Don't"),
            (r"\S\Drger", "Ärger"),
            (r"\S\' 12", "§ 12"),
            (r"\PE\\S\*\S\U\S\b", "Њет"),
            (r"see \X\A7 4", "see § 4"),
            (r"\X2\03B103B2\X0\", "αβ"),
            (r"\X2\D83DDE86\X0\ \X4\0001F686\X0\", "🚆 🚆"),
            (r"C:\Users\X2\a\\b", r"C:\Users\X2\a\b"),
            ("wrap\r\nped", "wrapped"),
        ] {
            assert_eq!(decode(raw), text);
        }
    }

    #[test]
    fn any_text_comes_back() {
        let text = "a'b\\S\\c\n\u{1}Ä中🚆z";
        let mut encoded = String::new();
        encode(text, &mut encoded);
        assert!(encoded.bytes().all(|byte| (b' '..=b'~').contains(&byte)));
        assert_eq!(decode(&encoded[1..encoded.len() - 1]), text);
    }
}
