//! Users' text in Turtle's syntax.

use std::fmt::Write;

/// A literal, in its quotes.
pub(super) fn quoted(text: &str) -> String {
    let mut literal = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => literal.extend(['\\', character]),
            _ if character.is_control() => _ = write!(literal, "\\u{:04X}", u32::from(character)),
            _ => literal.push(character),
        }
    }
    literal + "\""
}

/// Text as one segment of an IRI's path. A GlobalId stays as it is.
pub(super) fn in_iri(text: &str) -> String {
    let mut segment = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-_$".contains(&byte) {
            segment.push(char::from(byte));
        } else {
            _ = write!(segment, "%{byte:02X}");
        }
    }
    segment
}

/// Whether the text is an absolute IRI that may stand between angle brackets.
pub(super) fn is_iri(text: &str) -> bool {
    let is_forbidden = |character: char| {
        character.is_control() || character.is_whitespace() || "<>\"{}|^`\\".contains(character)
    };
    let is_scheme =
        |scheme: &str| scheme.len() > 1 && scheme.bytes().all(|byte| byte.is_ascii_alphabetic());
    !text.contains(is_forbidden)
        && text
            .split_once(':')
            .is_some_and(|(scheme, _)| is_scheme(scheme))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_end_its_literal_or_its_iri() {
        assert_eq!(quoted("a\" .\n\\"), r#""a\" .\u000A\\""#);
        assert_eq!(in_iri("a> ../é"), "a%3E%20%2E%2E%2F%C3%A9");
        assert!(
            is_iri("https://example.org/é#")
                && !is_iri("https://example.org/> .")
                && !is_iri("C:/codes")
        );
    }
}
