//! Any text as an XML name, and back. A character that a name cannot hold is spelled `_xHHHH_`, as
//! in SQL/XML.

pub(crate) const GML: &str = "http://www.opengis.net/gml/3.2";
pub(crate) const XLINK: &str = "http://www.w3.org/1999/xlink";
pub(crate) const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

pub(crate) fn escape(text: &str) -> String {
    let mut name = String::new();
    for (index, character) in text.char_indices() {
        // Older parsers know the letters of Unicode 2 only, and these blocks are safe in all of
        // them.
        let is_letter = character.is_ascii_alphabetic()
            || (character.is_alphabetic()
                && matches!(character, 'À'..='ÿ' | 'А'..='я' | 'ぁ'..='ん' | 'ァ'..='ヶ' | '一'..='龥'));
        match character {
            '_' if unescaped(&text[index..]).is_none() => name.push('_'),
            '0'..='9' | '.' | '-' if index > 0 => name.push(character),
            _ if is_letter => name.push(character),
            _ => name += &format!("_x{:04X}_", u32::from(character)),
        }
    }
    if name.is_empty() {
        "_".to_owned()
    } else {
        name
    }
}

/// The character that `text` begins by spelling, and the length of that.
fn unescaped(text: &str) -> Option<(char, usize)> {
    let digits = text.strip_prefix("_x")?.split_once('_')?.0;
    let is_code =
        (4..=6).contains(&digits.len()) && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    if !is_code {
        return None;
    }
    let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    Some((character, "_x_".len() + digits.len()))
}

pub(crate) fn unescape(mut name: &str) -> String {
    let mut text = String::new();
    while let Some((character, length)) =
        unescaped(name).or_else(|| name.chars().next().map(|first| (first, first.len_utf8())))
    {
        text.push(character);
        name = &name[length..];
    }
    text
}

/// An attribute's value.
pub(crate) fn some(text: impl ToString) -> Option<String> {
    Some(text.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_comes_back_from_its_name() {
        assert_eq!(escape("Pset_A.Flow rate"), "Pset_A.Flow_x0020_rate");
        for text in ["plan:id", "1st", "_x0020_", "Höhe 🚂", "a<b>"] {
            assert_eq!(unescape(&escape(text)), text);
        }
    }
}
