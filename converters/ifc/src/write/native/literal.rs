//! Numbers, texts and words of the source, spelled as the syntax demands.

use chainage_core::number;

use crate::step::{Encode, Enumeration, Parameter};

pub(super) fn separate(text: &mut String) {
    if !text.ends_with(['(', ',']) {
        text.push(',');
    }
}

/// A number as it is spelled, unless the syntax does not allow that spelling.
pub(super) fn number(value: Parameter<'_>, text: &mut String) -> Option<()> {
    let raw = value.raw();
    let found = number::parse(raw).filter(|number| number.is_finite())?;
    let digits = raw.trim_start_matches('-');
    let is_lawful = digits.starts_with(|first: char| first.is_ascii_digit())
        && digits
            .bytes()
            .all(|byte| byte.is_ascii_digit() || b".E+-".contains(&byte))
        && (digits.contains('.') || !digits.contains('E'));
    if is_lawful {
        text.push_str(raw);
    } else {
        found.encode(text);
    }
    Some(())
}

/// A literal, or a list of them.
pub(super) fn literals(value: Parameter<'_>, text: &mut String) -> Option<()> {
    if !value.is_list() {
        return literal(value, text);
    }
    text.push('(');
    for item in value.items() {
        separate(text);
        literal(item, text)?;
    }
    text.push(')');
    Some(())
}

/// A text, a word, a number or bits.
pub(super) fn literal(value: Parameter<'_>, text: &mut String) -> Option<()> {
    let raw = value.raw();
    match raw.bytes().next()? {
        b'\'' => value.text()?.encode(text),
        b'.' if value.number().is_none() => {
            let word = value.enumeration()?;
            if !word
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            {
                return None;
            }
            Enumeration(&word).encode(text);
        }
        b'"' if raw.len() > 1
            && raw.ends_with('"')
            && raw[1..raw.len() - 1]
                .bytes()
                .all(|byte| byte.is_ascii_hexdigit()) =>
        {
            text.push_str(raw)
        }
        _ => number(value, text)?,
    }
    Some(())
}
